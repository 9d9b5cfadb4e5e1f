"""Random derivations in each kind of mathematics. A, B, C, P, Q and R stand for any letters."""

import random
import re

import pytest
import sympy as sp

from derivant.auditing.unscripted import audit_document

LETTERS = ["a", "b", "c", "w", "W", "M", r"\alpha", r"\beta", r"\kappa", r"\rho", r"\eta", "b_0"]
PLACES = "ABCPQR"
A, B, C, P, Q, R, x, t = sp.symbols("<A> <B> <C> <P> <Q> <R> x t")


def tex(expression):
    return sp.latex(expression, mul_symbol=" ")


def polynomial(draw, *symbols):
    terms = (draw.randint(2, 9) * symbol ** draw.randint(1, 3) for symbol in symbols)
    return sum(terms) + draw.randint(1, 5) * sp.Mul(*symbols)


# Each kind gives its laws, a step with # in the place of a number, and the true number.


def substitution(draw, m, n):
    inner, outer = polynomial(draw, A, B), m * P**2 + n * C * P
    step = tex(sp.expand(outer.subs(P, inner)))
    return [f"<P> = {tex(inner)}", f"<Q> = {tex(outer)}"], f"<Q> + # <A> = {step} + {n} <A>", n


def elimination(draw, m, n):
    laws = [f"{m} <P> + <A> <Q> = <B>", f"<P> - {n} <Q> = <C>"]
    return laws, rf"<Q> = \frac{{<B> - {m} <C>}}{{<A> + #}}", m * n


def vectors(draw, m, n):
    laws = [rf"[P] = {m} [A] \times [B] + {n} [A]"]
    return laws, r"[P] \cdot [B] = # [A] \cdot [B]", n


def matrices(draw, m, n):
    laws = [rf"\mathbf{{K}} [P] = {m} [A]", rf"[Q] = {n} \mathbf{{G}}^T [P]"]
    return laws, r"[Q] = # \mathbf{G}^T \mathbf{K}^{-1} [A]", m * n


def indices(draw, m, n):
    laws = [rf"s_{{ij}} = {m} <A> e_{{kk}} \delta_{{ij}} + {n} <B> e_{{ij}}"]
    return laws, f"s_{{kk}} = (# <A> + {n} <B>) e_{{kk}}", 3 * m


def derivatives(draw, m, n):
    value = polynomial(draw, x, A) * sp.exp(-m * x)
    step = rf"\frac{{d <P>}}{{d x}} + # <P> = {tex(sp.expand(value.diff(x) + n * value))}"
    return [f"<P> = {tex(value)}"], step, n


def fields(draw, m, n):
    laws = [rf"[Q] = -{m} \nabla <P>", rf"\nabla \cdot [Q] = {n} <R>"]
    return laws, rf"{m} \nabla^2 <P> = -# <R>", n


def solutions(draw, m, n):
    laws = [rf"\frac{{d <P>}}{{d t}} = -{m} <A> <P>", f"<P>(0) = {n} <B>"]
    return laws, f"<P>(t) = {n} <B> e^{{-# <A> t}}", m


def integrals(draw, m, n):
    laws = [f"<P>(x) = {m * (n + 1)} <A> x^{n}", r"<Q> = \int_0^{<B>} <P>(x) \, dx"]
    return laws, f"<Q> = # <A> <B>^{{{n + 1}}}", m


def phasors(draw, m, n):
    laws = [rf"Z = ({m} <A> + {n} i <B>) e^{{i \omega t}}", "<P> = |Z|^2"]
    return laws, f"<P> = {m * m} <A>^2 + # <B>^2", n * n


def transforms(draw, m, n):
    laws = [f"f(t) = {m} e^{{-{n} t}}"]
    return laws, rf"\mathcal{{L}}\{{f(t)\}} = \frac{{{m}}}{{s + #}}", n


def sums(draw, m, n):
    laws = [f"y_i = {m} <A> x_i + {n} <B>", r"<P> = \sum_{i=1}^{N} y_i"]
    return laws, rf"<P> = {m} <A> \sum_{{i=1}}^{{N}} x_i + # N <B>", n


def recurrences(draw, m, n):
    laws = [f"u_{{k+1}} = {m} u_k + {n} <A>"]
    return laws, f"u_{{k+2}} = {m * m} u_k + # <A>", m * n + n


def moments(draw, m, n):
    laws = [f"Y = {m} X + {n} <A>", r"\operatorname{Var}[X] = <B>^2"]
    return laws, r"\operatorname{Var}[Y] = # <B>^2", m * m


def limiting_cases(draw, m, n):
    laws = [rf"<P> = \frac{{{m * n} <C> <A>}}{{{n} <B> + <A>}}"]
    return laws, r"$<A> \ll <B>$|<P> \approx \frac{# <C> <A>}{<B>}", m


def cases(draw, m, n):
    both = rf"\begin{{cases}} @ <A> & x < 0 \\ {n} <B> & x \ge 0 \end{{cases}}"
    laws = ["<P> = " + both.replace("@", str(m)), "<Q> = 2 <P>"]
    return laws, "<Q> = " + both.replace("@", "#").replace(f"{n} <B>", f"{2 * n} <B>"), 2 * m


def units(draw, m, n):
    laws = [rf"<P> = {m} \, \mathrm{{km}}", rf"<Q> = {n} <P>"]
    return laws, r"<Q> = #000 \, \mathrm{m}", m * n


def special_functions(draw, m, n):
    laws = [rf"<P> = {m} \operatorname{{erf}}(<A>)", rf"<Q> = {m} \operatorname{{erfc}}(<A>)"]
    return laws, f"{n} <P> + {n} <Q> = #", m * n


def unknown_operators(draw, m, n):
    laws = [rf"{m} \llbracket <P> \rrbracket = <A> <Q>", f"<Q> = {m * n} <B>"]
    return laws, r"\llbracket <P> \rrbracket = # <A> <B>", n


KINDS = [
    *(substitution, elimination, vectors, matrices, indices, derivatives, fields, solutions),
    *(integrals, phasors, transforms, sums, recurrences, moments, limiting_cases, cases, units),
    *(special_functions, unknown_operators),
]


def document(laws, step, letters):
    words, _, step = step.rpartition("|")
    blocks = [f"We take\n\n$$ {law} $$" for law in laws]
    text = "\n\n".join(
        [*blocks, f"{f'For {words}, t' if words else 'T'}his gives\n\n$$ {step} $$\n"]
    )
    spelt = dict(zip(PLACES, letters, strict=True))
    bold = dict(zip(PLACES, random.Random(str(letters)).sample("dfghpqu", 6), strict=True))
    text = re.sub(r"\[([ABCPQR])\]", lambda place: rf"\mathbf{{{bold[place[1]]}}}", text)
    return re.sub(r"<([A-Z])>", lambda place: f"{{{spelt[place[1]]}}}", text)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_true_steps_hold_and_disturbed_ones_never_do(kind, tmp_path_factory, seed):
    seeded = random.Random(seed)
    m, n = seeded.sample(range(2, 8), 2)
    laws, step, number = kind(seeded, m, n)
    path = tmp_path_factory.mktemp("derivation") / "paper.md"

    def verdicts(value, letters):
        path.write_text(document(laws, step.replace("#", str(value)), letters), encoding="utf-8")
        return [finding.verdict for finding in audit_document(path, (), 60).findings]

    first, second = (seeded.sample(LETTERS, len(PLACES)) for _ in range(2))
    wrong = number + seeded.randint(1, 3)
    true, disturbed = verdicts(number, first), verdicts(wrong, first)
    assert true[-1].holds, document(laws, step.replace("#", str(number)), first)
    assert not any(verdict.accuses for verdict in true)
    assert not disturbed[-1].holds
    before, after = [*true, *disturbed], [*verdicts(number, second), *verdicts(wrong, second)]
    assert after == before
