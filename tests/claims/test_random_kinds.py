"""Random true claims of each kind hold, disturbed ones never do, and letters make no difference."""

import math
import random
import re

import pytest
import sympy as sp

from derivant.auditing.claims.claim import follows
from derivant.auditing.equations import FAILED
from derivant.letters import Role

# A claim is a template. @1 and @2 are symbols, and `off` is 0 where it is true and 1 where not.
LETTERS = [("a", "b"), (r"\alpha ", r"\chi ")]
LENGTHS = {"mm": 0.001, "m": 1, "km": 1000, "ft": 0.3048, "in": 0.0254}
PRESSURES = {"kPa": 1e3, "MPa": 1e6, "psi": 6894.757293, "psf": 47.880259, "ksi": 6894757.293}


def quantities(draw, off):
    (length, size), (pressure, stress) = (
        draw.choice(list(t.items())) for t in (LENGTHS, PRESSURES)
    )
    p, q = draw.randint(2, 90), draw.randint(2, 90)
    mantissa, exponent = f"{p * stress * q * size * (1 + off / 5):.3e}".split("e")
    left = rf"({p}\,\text{{{pressure}}})({q}\,\text{{{length}}})"
    return rf"@1 = {left} = {mantissa}\times 10^{{{int(exponent)}}}\,\text{{N/m}}", []


def dimensions(draw, off):
    p, q = draw.randint(2, 9), draw.randint(2, 9)
    unit = draw.choice(["kN", "kPa", "kW"]) if off else "kJ"
    return rf"@1 = ({p}\,\text{{kN}})({q}\,\text{{m}}) = {p * q}\,\text{{{unit}}}", []


def temperatures(draw, off):
    celsius = 5 * draw.randint(-9, 30)
    return rf"{celsius}^\circ\text{{C}} = {celsius * 9 // 5 + 32 - 32 * off}^\circ\text{{F}}", []


def _series(draw, off):
    x = sp.Symbol("Z")
    function = draw.choice([sp.exp(x), sp.log(1 + x), sp.sqrt(1 + x), 1 / (1 - x)])
    function = function.subs(x, draw.randint(1, 3) * x)
    terms = [function.diff(x, n).subs(x, 0) / math.factorial(n) * x**n for n in range(4)]
    terms[-1] *= 1 + off
    text = " + ".join(sp.latex(term) for term in terms if term).replace("+ -", "-")
    return sp.latex(function, ln_notation=True).replace("Z", "@1"), text.replace("Z", "@1")


def approximations(draw, off):
    return r" \approx ".join(_series(draw, off)), []


def remainders(draw, off):
    return " = ".join(_series(draw, off)) + draw.choice(
        [" + O(@1^4)", " + o(@1^3)", r" + \cdots"]
    ), []


def differences(draw, off):
    p, q = draw.randint(1, 4), draw.randint(1, 4)
    return rf"f'(x) = \frac{{f(x+{p}@1) - f(x-{q}@1)}}{{{p + q + off}@1}} + O(@1)", []


def ellipses(draw, off):
    p = draw.randint(2, 6)
    return rf"{p} + {2 * p} + \dots + {p}n = \frac{{{p}n(n+{1 + off})}}{{2}}", []


def recurrences(draw, off):
    p, q = draw.randint(2, 5), draw.randint(1, 5)
    return rf"@1_n = {q + off}\cdot {p}^n", [rf"@1_{{n+1}} = {p}@1_n", f"@1_0 = {q}"]


def complex_numbers(draw, off):
    p = draw.randint(2, 6)
    product = r"@1 @2" if off else r"@1\overline{@2}"
    right = rf"|@1|^2 + {p * p}|@2|^2 + {2 * p}\operatorname{{Re}}({product})"
    return rf"|@1 + {p}@2|^2 = {right}", [r"@1, @2 \in \mathbb{C}"]


def phasors(draw, off):
    size, angle = draw.randint(2, 20), draw.randint(10, 80)
    real, imaginary = (size * f(math.radians(angle)) for f in (math.cos, math.sin))
    return rf"{size}\angle {angle}^\circ = {real:.3f} {'+-'[off]} j{imaginary:.3f}", []


def transforms(draw, off):
    p = draw.randint(1, 3)
    return rf"\mathcal{{L}}\{{@1 t^{p}\}} = \frac{{{math.factorial(p)}@1}}{{s^{p + 1 + off}}}", []


def cases(draw, off):
    p = draw.randint(1, 9)
    rows = rf"@1 - {p} & @1 > {p} \\ {off} & @1 = {p} \\ {p} - @1 & @1 < {p}"
    return rf"|@1 - {p}| = \begin{{cases}} {rows} \end{{cases}}", []


def partials(draw, off):
    p = draw.randint(2, 5)
    left = r"\left(\frac{\partial V}{\partial T}\right)_P"
    return rf"{left} = \frac{{V}}{{{p + off}T}}", [f"P V^{p} = @1 T"]


def inverses(draw, off):
    p, q = draw.randint(2, 9), draw.randint(1, 9)
    return rf"f^{{-1}}(@1) = \frac{{@1 {'-+'[off]} {q}}}{{{p}}}", [f"f(x) = {p}x + {q}"]


def special_functions(draw, off):
    p = draw.randint(1, 4)
    return draw.choice(
        [
            rf"J_{p - 1}(@1) + J_{p + 1}(@1) = \frac{{{2 * p + off}}}{{@1}} J_{p}(@1)",
            rf"H_{p + 1}(@1) = 2@1 H_{p}(@1) - {2 * p + off}H_{p - 1}(@1)",
            rf"\Gamma({p + 1}, @1) = {p + off}\Gamma({p}, @1) + @1^{p} e^{{-@1}}",
        ]
    ), []


def unknown_terms(draw, off):
    term = draw.choice([r"\mathcal{D}[@1]", r"\overline{@1 @2}", r"\int_V @1\,dV"])
    p, q = draw.randint(2, 9), draw.randint(2, 9)
    return rf"{p}\left({term} + {q}\right) - {p * q + off} = {p}{term}", []


KINDS = [quantities, dimensions, temperatures, approximations, remainders, differences, ellipses]
KINDS += [recurrences, complex_numbers, phasors, transforms, cases, partials, inverses]
KINDS += [special_functions, unknown_terms]


def verdict(kind, seed, off, letters):
    claim, givens = kind(random.Random(seed), off)
    claim, *givens = (
        re.sub(r"@(\d)", lambda found: letters[int(found[1]) - 1], text)
        for text in (claim, *givens)
    )
    finding = follows(claim, givens, seconds=60, repair=False).finding
    assert FAILED not in finding.reason, claim
    return finding.verdict, f"{claim}: {finding.reason}"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_a_true_claim_holds_and_a_disturbed_one_does_not(kind, seed):
    true, renamed = (verdict(kind, seed, 0, letters) for letters in LETTERS)
    assert true[0].holds, true[1]
    assert renamed[0] == true[0], renamed[1]
    false, renamed = (verdict(kind, seed, 1, letters) for letters in LETTERS)
    assert renamed[0] == false[0], renamed[1]
    # What may be the author's own, or has unknown laws, is never the ground of an accusation.
    assert not false[0].holds, false[1]
    assert false[0].accuses or kind in (special_functions, unknown_terms), false[1]
    assert not (false[0].accuses and kind is unknown_terms), false[1]


def test_the_renamed_letters_have_no_customary_meaning():
    roles = set(Role) - {Role.COEFFICIENT}  # Which bears only on fields and means.
    assert not any(letter in role for role in roles for letter in "abαχ")
