import pytest
from support import (
    audited,
    errata_are_listed,
    labelled,
    labels,
    of_kind,
    outside,
    squeezed,
    verdicts,
)

PAPER = "combined-load"


def test_four_equations_are_refuted_and_damage_is_not_held_against_the_authors():
    equations = of_kind(audited(PAPER), "equation")
    assert labels(equations, "refuted") == ["9", "20", "28", "29"]
    assert set(labels(equations, "unreadable")) == {
        "1",
        "10",
        "11",
        "17",
        "19",
        "22",
        "23",
        "24",
        "25",
        "26",
        "27",
        "30",
    }
    assert {finding.verdict for finding in equations} == {"proved", "refuted", "unreadable"}
    assert all(finding.derived for finding in equations)


@pytest.mark.parametrize(
    ("label", "latex"),
    [
        ("9", r"R = \frac{1}{2} \gamma H^2 \frac{\sin(\alpha_{cr} - \phi)}{\sin^2 \alpha_{cr}}"),
        ("20", r"K_a = \frac{2P_{a\gamma}}{\gamma H^2}"),
        ("28", r"h = X \sin(\theta)"),
        ("29", r"K_{aq} = \frac{P_{aq}}{q H}"),
    ],
)
def test_the_first_repair(label, latex):
    assert squeezed(labelled(audited(PAPER), label).repairs[0].latex) == squeezed(latex)


def test_the_loads_are_found_and_one_cell_is_wrong():
    document = audited(PAPER)
    (wrong,) = (
        cell for cell in of_kind(document, "cell") if cell.verdict not in ("confirmed", "close")
    )
    assert (wrong.verdict, wrong.printed, wrong.derived) == (
        "refuted",
        1.291,
        pytest.approx(1.2626, abs=1e-3),
    )
    assert all("γH²/2 ≈ 1 and qH ≈ 1.414" in note for note in document.notes)


def test_claims():
    claims = of_kind(audited(PAPER), "claim")
    assert labels(claims, "proved") == ["Section 10"]
    assert labels(claims, "refuted") == ["Section 12 (mid-height)", "Fig 13", "Section 12 (range)"]
    assert labelled(audited(PAPER), "Fig 13").derived == pytest.approx(0.431, abs=5e-4)


def test_the_paper_as_extracted_gets_the_same_verdicts():
    assert verdicts(audited(PAPER, outside("papers", f"{PAPER}.md"))) == verdicts(audited(PAPER))


def test_the_errata_page_is_up_to_date():
    assert errata_are_listed(PAPER), "run python docs/errata.py"
