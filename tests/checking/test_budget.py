"""Work is counted, so whatever is asked ends, and ends in the same way on every machine."""

from contextlib import suppress

import mpmath
import pytest
import sympy as sp

import derivant
from derivant.checking import deadline
from derivant.checking.budget import (
    TOO_MUCH_WORK,
    OverBudget,
    allowance,
    operations_left,
    remembered,
    spend,
)
from derivant.checking.deadline import OutOfTime, dispensable, within
from derivant.checking.entailment import entail
from derivant.checking.metering import metered
from derivant.checking.question import Context
from derivant.checking.reach import limit_passed
from derivant.checking.setting import Setting

x, y, k = sp.symbols("x y k", real=True)
PLAIN = Context(setting=Setting())


def equal(left, right):
    return sp.Eq(left, right, evaluate=False)


def ones(size):
    return r"\begin{pmatrix}" + r"\\".join(["&".join("1" * size)] * size) + r"\end{pmatrix}"


@pytest.mark.parametrize(
    ("latex", "words"),
    [
        ("2^{" * 40 + "2" + "}" * 40 + " = 3", "too large"),
        ("((100!)!)! = 2", "too large"),
        (r"\binom{10^{30}}{10^{15}} = 3", "too large"),
        (r"\frac{d^{1000000}}{dx^{1000000}} \sin x = \sin x", "above 12"),
        (r"\sum_{k=1}^{10^{12}} \sin(k^2) = 1", "20,000"),
        (r"\prod_{k=1}^{10^{9}} (1+k^2) = 2", "20,000"),
        (r"\sum_{i=1}^{9000}\sum_{j=1}^{9000}\sum_{k=1}^{9000} \sin(ijk) = 1", "100,000"),
        (r"\sum_{i=1}^{300}\sum_{j=1}^{300} \sin(ij) = 1", TOO_MUCH_WORK),
        (r"\int_0^1\int_0^1\int_0^1\int_0^1 \sin(e^{xyzw})\,dx\,dy\,dz\,dw = 2", "100,000"),
        (r"\frac{d^9}{dx^9} " + r"\sin(x " * 8 + "x" + ")" * 8 + " = x", TOO_MUCH_WORK),
    ],
    ids=lambda value: value[:16],
)
def test_a_huge_claim_is_undecided_and_names_the_limit(latex, words, monkeypatch):
    monkeypatch.setattr(deadline, "USUAL_OPERATIONS", 300_000)
    finding = derivant.check(latex)
    assert finding.verdict == "undecided"
    assert words in finding.reason


@pytest.mark.parametrize(
    ("latex", "words"),
    [
        ("(" * 150 + "x" + ")" * 150 + " = x", "100 levels"),
        (rf"\det{ones(12)} = 1", "6 rows"),
        (f"{ones(21)}^2 = 1", "400 entries"),
        ("9^{9^{9^{9}}} = 1", "too large"),
        ("(10^{10})! = 1", "too large"),
        (r"\sum_{k=1}^{10^{12}} \sin(k^2) = 1", "20,000"),
        (r"\sin(" * 90 + "x" + ")" * 90 + " = x", "the limit is 20"),
    ],
    ids=["nesting", "determinant", "matrix", "tower", "factorial", "sum", "functions"],
)
def test_a_huge_equation_in_a_document_names_the_limit(latex, words, tmp_path):
    (tmp_path / "paper.md").write_text(f"We find\n\n$$ {latex} \\tag{{1}} $$\n")
    (finding,) = derivant.audit(tmp_path / "paper.md").findings
    assert finding.verdict == "undecided"
    assert words in finding.reason


def test_a_claim_with_no_value_says_which_limit_it_passed():
    tower = sp.Pow(9, sp.Pow(9, sp.Pow(9, 9), evaluate=False), evaluate=False)
    assert "too large" in limit_passed([equal(tower, 1)])
    assert "too large" in limit_passed([equal(sp.factorial(10**10, evaluate=False), 1)])
    assert "20,000" in limit_passed([equal(sp.Sum(sp.sin(k * x), (k, 1, 10**12)), 1)])
    assert not limit_passed([equal(y, sp.sqrt(-1 - x**2)), equal(y, sp.exp(10**6 * x))])


def test_entail_keeps_to_its_budget():
    claim = equal(sp.Integral(sp.exp(sp.sin(k * x)), (k, 0, 1)), 1)
    assert entail([], [claim], PLAIN, budget=500).decision.reason == TOO_MUCH_WORK
    assert entail([], [claim], PLAIN).verdict == "refuted"
    with pytest.raises(OverBudget), allowance(500):
        entail([], [claim], PLAIN)


def test_in_a_setting_a_claim_must_hold_in_every_case_of_the_premises():
    assert entail([equal(x**2, 4)], [equal(x, 2)], PLAIN).verdict == "refuted"
    assert entail([equal(x**2, 4), x > 0], [equal(x, 2)], PLAIN).verdict == "proved"
    assert entail([equal(x, 1), equal(x, 2)], [equal(x, 3)], PLAIN).verdict == "undecided"


def test_an_inner_allowance_is_paid_from_the_outer():
    with allowance(100):
        with suppress(OverBudget), allowance(10):
            spend(30)
        assert operations_left() == 70


def cost_of(work):
    with allowance(10**9):
        work()
        return 10**9 - operations_left()


def test_a_statement_pays_once_for_what_is_remembered_whatever_came_before():
    computed = []

    @remembered
    def fibonacci(n):
        computed.append(n)
        spend(10)
        return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

    assert [cost_of(lambda n=n: fibonacci(n)) for n in (5, 30, 30, 5)] == [60, 310, 310, 60]
    assert sorted(computed) == list(range(31))
    with pytest.raises(OverBudget), allowance(300):
        fibonacci(30)


@pytest.mark.parametrize(
    ("latex", "given", "slack"),
    [
        (r"(p + 17)^3 = p^3 + 51 p^2 + 867 p + 4913", [], 0),
        (r"\int_0^1 t e^{3 t} dt = \frac{2 e^3 + 1}{9}", [], 1500),
        (r"\sin(23 u + 23 w) = \sin 23u \cos 23w + \cos 23u \sin 23w", [], 0),
        (r"z < 29", [r"z + e^z = 29 c", "0 < c < 1"], 1500),
    ],
)
def test_a_claim_costs_the_same_the_second_time(latex, given, slack):
    first, second = (cost_of(lambda: derivant.check(latex, given)) for _ in range(2))
    assert first > 1000
    # SymPy keeps what it has deduced of each number, which may save it one batch of calls.
    assert second == pytest.approx(first, abs=slack + 0.001)


def test_sympy_is_stopped_by_the_count_and_not_by_the_clock():
    with pytest.raises(OverBudget), allowance(20_000):
        metered(lambda: sp.integrate(sp.exp(sp.sin(x**2)) / (1 + x**7), x))


def test_the_time_limit_leaves_precision_as_it_was():
    def stubborn():
        mpmath.mp.prec += 100
        while True:
            pass

    before = mpmath.mp.prec
    with pytest.raises(OutOfTime):
        within(0.01, stubborn)
    assert mpmath.mp.prec == before


def test_the_time_limit_only_cuts_short_what_can_be_done_without():
    def work():
        with dispensable():
            while True:
                spend(1)
        spend(1)
        return "the verdict"

    assert within(0.2, work) == "the verdict"
