import json
import math
import threading

import pytest

import derivant
from derivant import check


@pytest.mark.parametrize(
    ("latex", "given", "conditions"),
    [
        (r"\sqrt{L^2} + a = L + a", [], ["L > 0"]),
        (r"\sin(180 - \alpha) = \sin\alpha", [], ["180 is in degrees"]),
        (r"\frac{x^2-1}{x-1} = x+1", [], ["x - 1 ≠ 0"]),
        (r"\ln x^2 = 2\ln x", [], ["x > 0"]),
        (r"\cos n\pi = (-1)^n", [], ["n is a whole number"]),
        (r"\sum_{k=0}^\infty x^k = \frac{1}{1-x}", [], ["it converges"]),
        (r"\log 1000 = 3", [], ["log is to base 10"]),
        (r"\sin x \approx x", [], ["x is small"]),
        (r"9.81 \times 70 = 687", [], ["its decimals are rounded"]),
        ("P = v^2/R", ["P = i^2 R", "v = iR"], []),
        ("b = c", ["ab = ac"], ["a ≠ 0"]),
        (r"(a+b)^2 = a^2 + 2ab + b^2", [], []),
        (r"\frac{1}{w(u-v)} = \frac{1}{wu - wv}", [], []),
    ],
)
def test_a_claim_that_needs_a_condition_states_it(latex, given, conditions):
    finding = check(latex, given)
    assert finding.verdict.holds
    assert finding.conditions == conditions


@pytest.mark.parametrize(
    ("latex", "given", "repair"),
    [
        (r"K_{aq} = P_a/\gamma H", ["P_a = K_{aq} q H"], "K_{aq} = P_a/q H"),
        (r"(a+b)^2 = a^2 + ab + b^2 = (a+b)(a+b)", [], r"(a+b)^2 = a^2 + 2 ab + b^2 = (a+b)(a+b)"),
        (r"\cos 2x = \cos^2 x + \sin^2 x", [], r"\cos 2x = \cos^2 x - \sin^2 x"),
        (r"\int_0^L x^3 dx = \frac{L^4}{14}", [], r"\int_0^L x^3 dx = \frac{L^4}{4}"),
        (r"12 \times 12 = 154", [], r"12 \times 12 = 144"),
        (r"\sqrt{2} \approx 1.514", [], r"\sqrt{2} \approx 1.414"),
        ("y = e^{3x}", ["y' = 2y"], "y = e^{2x}"),
        ("x > -2", ["-3x > 6"], "x < -2"),
        ("x + y = u^2 + v^2", ["x = 0.6u + 0.8v", "y = 0.8u - 0.6v"], "x^2 + y^2 = u^2 + v^2"),
    ],
)
def test_the_repair_is_the_authors_latex_with_an_edit(latex, given, repair):
    finding = check(latex, given)
    assert finding.verdict == "refuted"
    assert repair in [one.latex for one in finding.repairs]
    assert all(check(one.latex, given).verdict.holds for one in finding.repairs)


def test_the_first_link_that_breaks_is_named():
    finding = check(r"2(x+1) = 2x + 2 = 2x + 3 = 5x")
    assert finding.reason.startswith("in link 2 of 3, 2·x + 2 = 2·x + 3,")


def test_a_counterexample_meets_the_givens_and_can_be_checked_by_hand():
    at = check(r"v = \sqrt{gh}", [r"mgh = \frac12 mv^2"]).counterexample
    assert at["g"] * at["h"] == pytest.approx(at["v"] ** 2 / 2)
    assert at["v"] != pytest.approx(math.sqrt(at["g"] * at["h"]))
    assert min(at.values()) > 0


def test_the_fault_is_marked_in_the_latex():
    finding = check(r"K = P/\gamma H", "P = KqH")
    assert finding.printed[slice(*finding.latex_mark)] == r"\gamma"


@pytest.mark.parametrize(
    ("latex", "words"),
    [
        (r"\mathbf{A}x = \lambda x", "may be a law"),
        (r"\mathbf{a}\cdot\mathbf{b} = \mathbf{a}\times\mathbf{b}", "do not fit"),
        (r"\det(-A) = -\det A", "some sizes"),
        (r"g_{\mu\nu}x^\mu x^\nu = 2x^\mu x_\mu", "tensors"),
        ("x = " + "x+" * 10_000 + "x", "20,000 characters"),
        ("x = " + "(" * 101 + "x" + ")" * 101, "100 levels"),
        ("9^{9^{9^{9}}} = 1", "too large"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_beyond_it_is_undecided_with_the_reason(latex, words):
    finding = check(latex)
    assert finding.verdict == "undecided"
    assert words in finding.reason


def test_a_formula_at_the_limits_is_still_decided():
    assert check("x = " + "(" * 100 + "x" + ")" * 100).verdict == "proved"
    assert check("+".join("x" * 9000) + " = 9000x", time_limit=120).verdict == "proved"


def test_givens_that_contradict_each_other_prove_nothing():
    for givens in (["x = 1", "x = 2"], ["x > 1", "x < 0"], ["x^2 + 1 = 0"], ["1 = 2"]):
        finding = check("x + x = 2x", givens)
        assert finding.verdict == "undecided"
        assert "contradict" in finding.reason


def test_a_given_that_cannot_be_read_is_named_unless_it_is_not_needed():
    assert check("2y = 3x", [r"y \propto x"]).reason.startswith("given 1 could not be used")
    assert check("y + y = 2y", [r"y \propto x"]).verdict == "proved"


def test_the_time_limit_works_from_a_thread():
    findings = []
    slow = r"\int_0^1\int_0^1\int_0^1 \sin(e^{xyz})\,dx\,dy\,dz = a + a"
    worker = threading.Thread(target=lambda: findings.append(check(slow, time_limit=0.2)))
    worker.start()
    worker.join()
    assert findings[0].verdict == "undecided"
    assert "0.2 s" in findings[0].reason


@pytest.mark.parametrize("arguments", [(None,), ("x = x", [1])])
def test_what_is_not_text_is_an_error(arguments):
    with pytest.raises(derivant.DerivantError, match="must be text"):
        check(*arguments)


def test_the_command(run):
    code, out, _ = run("check", r"-K = -P/\gamma H", "--given", "P = KqH")
    assert code == 1
    assert out.startswith("refuted\n")
    assert "(q for γ)" in out
    code, out, _ = run("check", "γH²/2 = 0.5·γ·H·H", "--format", "json")
    assert (code, json.loads(out)["verdict"]) == (0, "proved")
    code, _, error = run("check", "x = x", "--time-limit", "0")
    assert (code, error) == (2, "derivant: the time limit must be above 0 seconds, not 0.0\n")


def test_an_equivalence_is_shown_as_printed_or_in_the_direction_that_fails():
    assert check(r"x + 1 = 2 \iff x = 1").text == "x + 1 = 2  ⇔  x = 1"
    failed = check(r"x > 2 \iff x > 1")
    assert failed.verdict == "refuted"
    assert failed.text == "x > 1  ⇒  x > 2"


def test_the_variables_of_a_multiple_integral_need_no_conditions():
    finding = check(r"\int_0^1\int_0^1\int_0^1 e^{x+y+z}\,dx\,dy\,dz = (e-1)^3")
    assert finding.verdict.holds
    assert not finding.conditions
