import math
import re

import pytest
from support import audited, errata_are_listed, labelled, labels, of_kind, outside, verdicts

PAPER = "line-load"


def test_only_the_third_mode_and_the_unit_of_the_load_are_refuted():
    equations = of_kind(audited(PAPER), "equation")
    assert labels(equations, "refuted") == ["6", "8", "8", "8"]
    assert labels(equations, "proved") == ["1", "1", "1", "2", "4", "7", "7", "7"]
    assert labels(equations, "confirmed") == ["3", "5"]


def test_the_counterexample_to_eq_6_can_be_checked_by_hand():
    at = labelled(audited(PAPER), "6").counterexample
    phi, delta, plane = math.radians(at["φ"]), math.radians(at["δ"]), math.atan(at["H"] / at["x"])
    load = at["γ"] * at["H"] * at["x"] / 2 + at["q"]
    assert load * math.sin(plane - phi) / math.cos(plane - phi - delta) == pytest.approx(at["P"])
    assert at["P"] > 1.01 * at["P_a"]


def test_eq_6_is_unsafe_by_up_to_half():
    finding = labelled(audited(PAPER), "6")
    assert (
        48
        <= int(re.search(r"unsafe side: P comes out up to (\d+)% too low", finding.reason)[1])
        <= 52
    )
    assert finding.repairs == []


def test_the_fits_suit_a_rough_wall_and_eq_9_needs_radians():
    fits = [finding for finding in audited(PAPER).findings if finding.label in ("8", "9")]
    assert all("δ = 2φ/3, which is not stated" in finding.conditions for finding in fits)
    assert [finding.repairs[0].edit for finding in fits[:3]] == ["kN/m for kN/m²"] * 3
    assert (fits[3].verdict, fits[3].conditions[0]) == ("close", "φ is in radians")


def cells(start):
    return [cell for cell in of_kind(audited(PAPER), "cell") if cell.label.startswith(start)]


def test_table_2_is_reproduced_by_whole_degrees():
    thrusts = cells("Table 2, P_as at")
    assert [cell.derived for cell in thrusts] == pytest.approx(
        [457.97, 318.40, 475.46, 333.84, 506.53, 361.07], abs=0.006
    )
    assert all(cell.verdict == "confirmed" or "at a whole degree" in cell.cause for cell in thrusts)
    assert {cell.verdict for cell in cells("Table 2, β at")} == {"confirmed"}


def test_table_3_holds_the_share_on_the_plane_through_the_load():
    own = cells("Table 3, P_aq at")
    assert [cell.derived for cell in own[:3]] == pytest.approx([36.98, 30.82, 24.54], abs=0.006)
    assert len(own) == 12
    assert all(cell.verdict == "refuted" and "plane through the load" in cell.cause for cell in own)


def test_other_authors_are_never_refuted():
    assert labels(cells("Table"), "refuted") == [cell.label for cell in cells("Table 3, P_aq at")]


def test_the_paper_as_extracted_gets_the_same_verdicts():
    assert verdicts(audited(PAPER, outside("papers", f"{PAPER}.md"))) == verdicts(audited(PAPER))


def test_the_errata_page_is_up_to_date():
    assert errata_are_listed(PAPER), "run python docs/errata.py"


def test_a_repair_of_eq_8_starts_at_its_condition():
    repairs = [
        one
        for finding in audited(PAPER).findings
        if finding.label == "8"
        for one in finding.repairs
    ]
    assert repairs
    assert all(repair.latex.startswith("q = ") for repair in repairs)
