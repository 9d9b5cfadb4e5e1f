"""Claims about vectors, matrices, indices, fields and moments."""

import json
import random

import pytest
from support import DATA, squeezed

import derivant
from derivant.auditing.claims.claim import follows
from derivant.auditing.equations import FAILED

EXPECTATIONS = {
    "holds": lambda verdict: verdict.holds,
    "refuted": lambda verdict: verdict == "refuted",
    "never holds": lambda verdict: not verdict.holds,
    "never accused": lambda verdict: not verdict.accuses,
    "no verdict": lambda verdict: not (verdict.holds or verdict.accuses),
}
CASES = [json.loads(line) for line in (DATA / "typed.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["latex"][:60])
def test_the_expected_verdict(case):
    finding = derivant.check(case["latex"], case["given"], time_limit=60)
    assert EXPECTATIONS[case["expect"]](finding.verdict), finding.reason
    assert FAILED not in finding.reason
    assert finding.evidence or not finding.verdict.accuses


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("(AB)^T = A^T B^T", "(AB)^T = B^T A^T"),
        ("x^T A y = y^T A x", r"x^T A y = y^T A^\top x"),
        (r"\epsilon_{ijk} = \epsilon_{jik}", r"\epsilon_{ijk} = -\epsilon_{jik}"),
        (r"\nabla(fg) = f\nabla g - g\nabla f", r"\nabla(fg) = f\nabla g + g\nabla f"),
        (r"\mathrm{Var}(aX) = a\mathrm{Var}(X)", r"\mathrm{Var}(aX) = a^2\mathrm{Var}(X)"),
    ],
)
def test_one_slip_is_repaired(wrong, right):
    repairs = derivant.check(wrong, time_limit=60).repairs
    assert squeezed(right) in [squeezed(repair.latex) for repair in repairs]


def test_a_counterexample_has_whole_arrays_of_small_numbers():
    finding = derivant.check(r"\mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A}")
    assert finding.evidence.startswith("at 𝐀 = [[")
    assert len(finding.counterexample) == 8
    assert all(value == int(value) for value in finding.counterexample.values())


def test_what_was_taken_for_granted_is_a_condition():
    assert derivant.check(r"\nabla\cdot(k\nabla T) = k\nabla^2 T").conditions == ["k is constant"]


def test_a_limit_may_be_of_a_name():
    given = r"f = \frac{x}{x+1}"
    assert derivant.check(r"f \to 1 \text{ as } x \to \infty", given).verdict.holds
    assert derivant.check(r"f \to 2 \text{ as } x \to \infty", given).verdict.accuses


def reversed_product(draw, off):
    names = draw.sample("ABCFGKLMRS", draw.randint(2, 4))
    mark = draw.choice([r"\top", "{-1}", r"\dagger"])
    order = names[::-1]
    if off:
        place = draw.randrange(len(order) - 1)
        order[place : place + 2] = order[place + 1], order[place]
    right = "".join(rf"\mathbf{{{name}}}^{mark} " for name in order)
    return "(" + "".join(rf"\mathbf{{{name}}}" for name in names) + f")^{mark} = {right}"


def written_matrices(draw, off):
    size = draw.randint(2, 3)
    a, b = ([[draw.randint(-9, 9) for _ in range(size)] for _ in range(size)] for _ in "ab")
    c = [[sum(row[k] * b[k][j] for k in range(size)) for j in range(size)] for row in a]
    c[draw.randrange(size)][draw.randrange(size)] += off

    def written(rows):
        body = r"\\".join("&".join(map(str, row)) for row in rows)
        return rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"

    return f"{written(a)}{written(b)} = {written(c)}"


def cross_products(draw, off):
    a, b = (rf"\vec{{{name}}}" for name in draw.sample("abcpquvwFG", 2))
    p, q, r, s = draw.sample(range(2, 12), 4)
    return rf"({p}{a} + {q}{b})\times({r}{a} - {s}{b}) = {p * s + q * r + off}\,{b}\times{a}"


def contractions(draw, off):
    i, j, k, m = draw.sample("ijklmn", 4)
    p = draw.randint(2, 9)
    return rf"{p}\epsilon_{{{i}{j}{k}}}\epsilon_{{{j}{m}{i}}} = {2 * p + off}\delta_{{{k}{m}}}"


def divergences(draw, off):
    f, u = draw.choice(["f", "g", r"\psi"]), rf"\mathbf{{{draw.choice('uvwEJ')}}}"
    n = draw.randint(3, 6)
    return (
        rf"\nabla\cdot({f}^{n}{u}) = {f}^{n}\nabla\cdot{u} + {n + off}{f}^{n - 1}{u}\cdot\nabla {f}"
    )


def variances(draw, off):
    x, y = draw.sample("XYZWST", 2)
    p, q = draw.sample(range(2, 9), 2)
    var, cov = r"\operatorname{Var}", r"\operatorname{Cov}"
    right = f"{p * p}{var}({x}) + {q * q}{var}({y}) - {(2 - off) * p * q}{cov}({x}, {y})"
    return f"{var}({p}{x} - {q}{y}) = {right}"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind",
    [reversed_product, written_matrices, cross_products, contractions, divergences, variances],
)
def test_a_random_claim_holds_in_any_letters_and_a_disturbed_one_is_refuted(kind, seed):
    true, false = (
        follows(kind(random.Random(seed), off), [], seconds=60, repair=False).finding
        for off in (0, 1)
    )
    assert true.verdict.holds, true.printed
    assert false.verdict == "refuted", false.printed
