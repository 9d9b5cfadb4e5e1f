"""A pendulum paper with a premise of its own, which is good for small swings and bad for large."""

import pytest
from support import labelled
from sympy import sin

from derivant.auditing import Paper, grid
from derivant.auditing.scripted.auditor import audit_paper
from derivant.deriving import Derivation, deg

d = Derivation("Pendulum")
m = d.input("m", "mass", "kg", above=0)
g = d.input("g", "gravity", "m/s^2", above=0)
L = d.input("L", "length", "m", above=0)
theta = d.input("theta", "swing", "deg", above=0, below=90 * deg)
F = d.define("F", m * g * sin(theta), "restoring force", "N")
M = d.define("M", 2 * F * L, "moment of two bobs", "N*m")
small = d.assume(F, m * g * theta, "The sine is its angle")


def audited(tmp_path, *blocks, swing=5, approximation=False, pieces=()):
    path = tmp_path / "equations.md"
    path.write_text("\n\n".join(f"$${latex}$$" for latex in blocks))
    paper = Paper("pendulum", "Pendulum", d, path, symbols=[m, g, L, theta, F, M])
    paper.equations({"1": F, "2": F, "3": M})
    cases = {"in its range": grid({m: 1, g: 10, L: 2, theta: (1, swing)})}
    paper.departure(["1", "2"], [small], [small], M, cases, approximation=approximation)
    paper.in_pieces("3", *pieces)
    return audit_paper(paper, None, 20)


@pytest.mark.parametrize(
    ("swing", "approximation", "verdict", "size"),
    [(5, True, "close", "0.1%"), (30, True, "refuted", "4.7%"), (5, False, "refuted", "0.1%")],
)
def test_an_approximation_is_close_only_if_its_effect_is_small(
    tmp_path, swing, approximation, verdict, size
):
    document = audited(
        tmp_path, r"F = m g \theta \tag{1}", swing=swing, approximation=approximation
    )
    finding = labelled(document, "1")
    assert (finding.verdict, finding.cause) == (verdict, "the sine is its angle")
    assert f"M up to {size} too high in its range" in finding.reason


def test_an_equation_that_does_not_use_the_premise_is_judged_as_any_other(tmp_path):
    document = audited(tmp_path, r"F = m g \sin\theta \tag{1}", r"F = m g \cos\theta \tag{2}")
    sound, slip = labelled(document, "1"), labelled(document, "2")
    assert (sound.verdict, sound.cause) == ("proved", "")
    assert (slip.verdict, slip.cause, slip.repairs[0].edit) == ("refuted", "", "sin for cos")


def test_a_slip_on_the_premise_is_mended_and_what_follows_names_it(tmp_path):
    document = audited(tmp_path, r"F = m L \theta \tag{1}", r"F/m = g \theta \tag{2}")
    slip, later = labelled(document, "1"), labelled(document, "2")
    assert slip.repairs[0].edit == "g for L"
    assert "once mended, it still rests on a wrong premise" in slip.reason
    assert (later.inherits, later.repairs) == (["1"], [])


def test_one_symbol_may_stand_for_a_product(tmp_path):
    finding = labelled(audited(tmp_path, r"M = \theta L \sin\theta \tag{3}"), "3")
    assert finding.repairs[0].latex == r"M = 2 m g L \sin\theta"


def test_the_pieces_of_an_equation_are_one_finding_until_they_are_joined(tmp_path):
    pieces = ("M = 2", "F L")
    broken = labelled(audited(tmp_path, *pieces, pieces=pieces), "3")
    assert (broken.verdict, broken.line) == ("unreadable", 1)
    assert labelled(audited(tmp_path, r"M = 2 F L \tag{3}", pieces=pieces), "3").verdict == "proved"
