import re

import pytest
from support import audited, errata_are_listed, labelled, labels, of_kind, outside, squeezed

from derivant.auditing.scripted.paired import equation_findings
from derivant.checking.numeric import Evaluator
from derivant.reading.documents import Display

PAPER = "seismic-passive"
TYPOS = ["6", "8", "8", "23", "M", "S"]
TYPOS_ON_A_WRONG_PREMISE = ["13", "14", "18", "20"]
RIGHTLY_WORKED = ["16", "17", "19", "21"]


def equations(*document):
    return of_kind(audited(PAPER, *document), "equation")


def test_what_is_sound_is_proved_and_nothing_is_left_undecided():
    assert labels(equations(), "proved") == (
        "V_s V_p 3 4 5 7 7 7 8 9 10 m 11 15 x 22 24 25 27 N T".split()
    )
    assert labels(equations(), "premise") == ["1", "2"]
    assert labels(equations(), "close") == ["12"]
    assert labels(equations(), "unreadable") == ["26", "28"]
    assert len(labels(equations(), "refuted")) == len(equations()) - 26


def test_typos_are_told_from_wrong_premises():
    kinds = {}
    for finding in equations():
        if finding.verdict == "refuted":
            assert finding.counterexample
            kinds.setdefault((bool(finding.repairs), bool(finding.cause)), []).append(finding.label)
    assert kinds == {
        (True, False): TYPOS,
        (True, True): TYPOS_ON_A_WRONG_PREMISE,
        (False, True): RIGHTLY_WORKED,
    }
    carried = {finding.label: finding.inherits for finding in equations() if finding.inherits}
    assert carried == {"17": ["16"], "19": ["18"], "21": ["20"]}


@pytest.mark.parametrize(
    ("label", "pieces"),
    [
        ("6", [r"\xi_2\right\}-\left(", r"\cos2\pi\xi_1\right]"]),
        ("8", [r"\frac{t}{T}-\frac{H}{\lambda}"]),
        ("13", [r"2\gammak_h\sin"]),
        ("14", [r"4k_h\cot\theta_2", r"\xi_2\right\}-\left("]),
        ("18", [r"e^{(\theta_1-\theta)\tan\phi}"]),
        ("20", [r"e^{(\theta_1-\theta)\tan\phi}"]),
        ("23", ["c_aH"]),
        ("M", [r"\sin(\phi-\theta_1)"]),
        ("S", [r"+\cos(\phi-\theta_1)"]),
    ],
)
def test_each_typo_gets_all_its_edits(label, pieces):
    wrong = [f for f in equations() if f.label == label and f.verdict == "refuted"]
    assert wrong
    for finding in wrong:
        assert finding.repairs[0].verdict == "proved"
        assert all(piece in squeezed(finding.repairs[0].latex) for piece in pieces)


def test_the_approximation_and_the_upside_down_zone_have_their_sizes():
    def sizes(label):
        return re.findall(r"up to ([\d.]+)% too (\w+)", labelled(audited(PAPER), label).reason)

    assert sizes("12") == [("0.7", "high"), ("3.5", "high")]
    assert sizes("14") == [("3.5", "low")]


def test_the_lost_equation_is_recovered():
    derived = squeezed(labelled(audited(PAPER), "28").derived)
    assert all(name in derived for name in ("P_{pe}=", "k_{pw}=", "k_{pc}=", "M", "N", "S"))


def test_the_derived_values_are_those_of_an_independent_check():
    from derivant.derivations.papers.seismic_passive import audit as script

    w, s, zones, terms = script.w, script.s, script.zones, script.terms
    point = {w.phi: 30, s.theta_2: 30, s.theta_1: 40, w.kh: 0.2, w.H_over_lambda: 0.3}
    point |= {w.phase: 144, w.H: 1, w.gamma: 1, w.c: 1}
    sound = Evaluator(script.d.setting(), point)
    theirs = Evaluator(script.d.setting(script.d.case(script.f.as_published)), point)
    differing = (2 * zones.Q_h.AEF, zones.W_DBE, zones.C_h, zones.C_v)
    assert list(map(sound, differing)) == pytest.approx([0.320, 0.267, 1.285, 0.258], abs=6e-4)
    assert list(map(theirs, differing)) == pytest.approx([0.361, 0.279, 0.887, 0.709], abs=6e-4)
    shared = (2 * zones.Q_h.ADE, terms.M, terms.S)
    assert list(map(sound, shared)) == pytest.approx([0.181, 1.815, 1.746], abs=6e-4)


def judged_alone(latex, label):
    from derivant.derivations.papers.seismic_passive.audit import paper

    findings = equation_findings(paper, [Display(latex, label, 1)], 60)
    return next(finding for finding in findings if finding.label == label)


def test_an_equation_that_drops_the_wrong_premise_is_proved_and_a_slip_in_it_is_repaired():
    chord = r"C_{v\_BE} = c (H %s AD)"
    assert judged_alone(chord % "-", "21").verdict == "proved"
    slip = judged_alone(chord % "+", "21")
    assert (slip.verdict, slip.cause, slip.repairs[0].latex) == ("refuted", "", chord % "-")


def test_table_1_does_not_follow_from_the_equations():
    cells = of_kind(audited(PAPER), "cell")
    own = [cell for cell in cells if "present study at" in cell.label]
    assert len(own) == 10
    assert all("does not follow from the paper's equations" in cell.reason for cell in own)
    assert all(
        cell.verdict == "refuted" and 1.05 < cell.derived / cell.printed < 1.18 for cell in own
    )
    others = [cell for cell in cells if cell.verdict == "refuted" and cell not in own]
    assert [cell.printed for cell in others] == [1.14, 1.26]
    assert all("leaves out the factor 1 − k_v" in cell.reason for cell in others)
    assert labels(cells, "undecided") == []


def test_the_claims():
    claims = of_kind(audited(PAPER), "claim")
    assert labels(claims, "refuted") == [
        "Section II (amplification)",
        "Section II (method)",
        "Fig 11",
        "Section IV (Chen)",
        "Section V (cohesion)",
    ]
    assert len(labels(claims, "confirmed")) == len(claims) - 5
    assert "would need 3.37 ≤ 3" in labelled(audited(PAPER), "Section II (method)").evidence


def test_the_paper_as_extracted_is_never_refuted_where_it_is_damaged():
    found = equations(outside("papers", f"{PAPER}.md"))
    assert labels(found, "refuted") == "6 14 16 17 18 19 20 21 M S".split()
    damaged = [label for label in dict.fromkeys(labels(found, "unreadable")) if label != "T"]
    assert damaged == "V_p 8 13 22 23 25 26 27 28".split()
    assert all(finding.derived and finding.label for finding in found)
    assert labels(found, "undecided") == []


def test_the_errata_page_is_up_to_date():
    assert errata_are_listed(PAPER), "run python docs/errata.py"
