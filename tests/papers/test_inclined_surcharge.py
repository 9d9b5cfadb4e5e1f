import pytest
from support import (
    ROOT,
    audited,
    errata_are_listed,
    labelled,
    labels,
    of_kind,
    outside,
    squeezed,
    verdicts,
)

import derivant

PAPER = "inclined-surcharge"
EQUATIONS = ROOT / "derivations" / "papers" / "inclined_surcharge" / "equations.md"


def test_two_equations_are_refuted_and_the_rest_proved():
    equations = of_kind(audited(PAPER), "equation")
    assert labels(equations, "refuted") == ["12", "28"]
    assert len(labels(equations, "proved")) == 26


def test_eq_28_needs_q_for_gamma():
    finding = labelled(audited(PAPER), "28")
    assert finding.reason == "K_aq is a pure number, but the right side has the unit m"
    assert (finding.repairs[0].latex, finding.repairs[0].edit) == ("K_{aq} = P_a / q H.", "q for γ")
    assert finding.text[slice(*finding.mark)] == "γ"


def test_eq_12_has_a_stray_s():
    assert squeezed(labelled(audited(PAPER), "12").repairs[0].latex).endswith(
        r"=\gamma\sin(\alpha-\phi),"
    )


def test_the_bare_180_is_said_to_be_degrees():
    assert labelled(audited(PAPER), "7").conditions == ["180 is in degrees"]


def test_half_of_table_1_holds_the_coefficient():
    cells = [cell for cell in of_kind(audited(PAPER), "cell") if cell.label.startswith("Table 1")]
    assert all("θ = 80° block of H_r holds K_aq" in cell.cause for cell in cells[:12])
    assert [cell.derived for cell in cells[:3]] == pytest.approx([0.5828, 0.6437, 0.7685], abs=1e-4)
    assert all(
        0.004 < 1 - cell.printed / cell.derived < 0.017 and not cell.cause for cell in cells[12:]
    )


def test_table_2_holds_once_its_load_is_found():
    document = audited(PAPER)
    cells = [cell for cell in of_kind(document, "cell") if cell.label.startswith("Table 2")]
    assert len(cells) == 36
    assert {cell.verdict for cell in cells} <= {"confirmed", "close"}
    assert "qH ≈ 1.414" in document.notes[0]
    assert all(
        ("qH ≈ 1.414" in "".join(cell.conditions)) == (", P_a at" in cell.label) for cell in cells
    )


def test_claims():
    claims = of_kind(audited(PAPER), "claim")
    assert labels(claims, "refuted") == ["Fig 9 (δ)", "Section 6"]
    assert labels(claims, "proved") == ["Fig 11, section 6"]


def test_the_paper_as_extracted_gets_the_same_verdicts():
    assert verdicts(audited(PAPER, outside("papers", f"{PAPER}.md"))) == verdicts(audited(PAPER))


def test_the_corrected_paper_holds(tmp_path):
    corrected = tmp_path / "corrected.md"
    text = (
        EQUATIONS.read_text("utf-8").replace(r"/ \gamma H", "/ q H").replace(r"\phi)s,", r"\phi),")
    )
    corrected.write_text(text, "utf-8")
    found = dict(verdicts(derivant.audit(PAPER, document=corrected).documents[0]))
    assert (found["12"], found["28"]) == ("premise", "proved")


def test_the_errata_page_is_up_to_date():
    assert errata_are_listed(PAPER), "run python docs/errata.py"
