"""The audit on a paper from another field, in which each fault is planted on purpose."""

import math

import pytest
from support import labelled, labels, of_kind
from sympy import Eq, pi, sqrt

from derivant.auditing import Always, Falls, Holds, Paper, Rises, Spans, Value, grid
from derivant.auditing.digits import Printed
from derivant.auditing.scripted.auditor import audit_paper
from derivant.deriving import Derivation
from derivant.errors import InputError

d = Derivation("Spring")
m = d.input("m", "mass", "kg", above=0)
k = d.input("k", "stiffness", "N/m", above=0)
omega = d.define("omega", sqrt(k / m), "angular frequency", "1/s")
T = d.define("T", 2 * pi / omega, "period", "s")
f = d.define("f", 1 / T, "frequency", "1/s")

SOUND = [
    r"\omega = \sqrt{k/m} \tag{1}",
    r"T = 2\pi/\omega \tag{2}",
    r"f = \frac{\omega}{2\pi} \tag{3}",
]


def spring(tmp_path, equations=SOUND):
    path = tmp_path / "equations.md"
    path.write_text("\n\n".join(f"$${latex}$$" for latex in equations))
    paper = Paper("spring", "Spring", d, path, symbols=[m, k, omega, T, f])
    paper.equations({"1": omega, "2": T, "3": f})
    return paper


def audit(paper):
    return audit_paper(paper, None, 20)


def tabled(tmp_path, row, **options):
    rows = [f"{mass},{row(math.sqrt(8 / mass))}" for mass in range(1, 9)]
    (tmp_path / "table.csv").write_text("\n".join(["m,T,f", *rows]))
    paper = spring(tmp_path)
    options = {"cells": {"T": T, "f": f}, "stated": {k: 8}} | options
    paper.table("1", "table.csv", inputs={"m": m}, **options)
    return paper


def test_an_error_that_is_carried_forward_names_its_source(tmp_path):
    wrong = [r"\omega = 2\sqrt{k/m} \tag{1}", r"T = \pi\sqrt{m/k} \tag{2}", r"f = 3/T \tag{3}"]
    findings = audit(spring(tmp_path, wrong)).findings
    assert [(finding.verdict, finding.inherits) for finding in findings] == [
        ("refuted", []),
        ("refuted", ["1"]),
        ("refuted", []),
    ]


def test_a_lost_equation_shows_what_belongs_there(tmp_path):
    lost = labelled(audit(spring(tmp_path, [SOUND[0], SOUND[2]])), "2")
    assert (lost.verdict, lost.derived) == ("unreadable", r"T = \frac{2 \pi}{\omega}")


def test_an_equation_that_lost_its_number_is_paired_by_its_place(tmp_path):
    document = audit(spring(tmp_path, [SOUND[0], r"T = \pi/\omega", SOUND[2]]))
    assert labels(document.findings, "refuted") == ["2"]


def test_an_equation_that_the_script_does_not_know_is_not_accused(tmp_path):
    document = audit(spring(tmp_path, [*SOUND, r"k = 4 m \omega^2 \tag{9}", r"k = 4 \tag{10}"]))
    assert [labelled(document, n).verdict for n in ("9", "10")] == ["undecided", "premise"]


def test_a_new_symbol_is_accused_only_if_one_edit_explains_it(tmp_path):
    document = audit(
        spring(tmp_path, [r"\omega = \sqrt{k/n} \tag{1}", r"T = u + v + w \tag{2}", SOUND[2]])
    )
    assert labelled(document, "1").repairs[0].edit == "m for n"
    assert labelled(document, "2").verdict == "undecided"


def test_a_mark_of_damage_lapses_when_the_text_changes(tmp_path):
    for latex, verdict in [(r"T = 2n/\omega", "unreadable"), (r"T = 3\pi/\omega", "refuted")]:
        paper = spring(tmp_path, [SOUND[0], latex + r"\tag{2}", SOUND[2]])
        paper.damaged("2", "2n/", "π has become n")
        assert labelled(audit(paper), "2").verdict == verdict


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (
            lambda w: f"{w / math.tau:.4f},{math.tau / w:.4f}",
            "the column T is swapped with the column f",
        ),
        (lambda w: f"{math.tau / w:.4f},{w:.4f}", "the column f holds ω, the angular frequency"),
        (
            lambda w: f"{math.tau / w:.4f},{60 * w / math.tau:.2f}",
            "the column f is the derived value times 60, a factor that is not stated",
        ),
    ],
    ids=["swapped", "another quantity", "factor"],
)
def test_the_cause_of_a_failing_block_is_found(tmp_path, row, cause):
    assert cause in {cell.cause for cell in audit(tabled(tmp_path, row)).findings}


def test_an_unstated_input_is_found_despite_a_misprint(tmp_path):
    paper = tabled(
        tmp_path, lambda w: f"{math.tau / w + (w == 1):.4f},{w / math.tau:.4f}", stated={}
    )
    assert {cell.verdict for cell in of_kind(audit(paper), "cell")} == {"undecided"}
    paper.unstated({"k": k})
    document = audit(paper)
    assert "k ≈ 8" in document.notes[0]
    assert labels(document.findings, "refuted") == ["Table 1, T at m = 8"]


def test_a_quoted_column_is_never_refuted(tmp_path):
    paper = tabled(tmp_path, lambda w: f"{math.tau / w:.3f},9", cells={"T": T}, quoted={"f": f})
    assert {cell.verdict for cell in of_kind(audit(paper), "cell")} == {"confirmed", "undecided"}


def test_a_cell_that_is_no_number_is_placed(tmp_path):
    with pytest.raises(InputError, match="line 2: 'n/a' is not a number"):
        audit(tabled(tmp_path, lambda w: "1,n/a"))


@pytest.mark.parametrize(
    ("printed", "computed", "verdict"),
    [
        ("0.58", 0.5751, "confirmed"),
        ("0.57", 0.5799, "confirmed"),
        ("-0.57", -0.5799, "confirmed"),
        ("0.570", 0.5749, "close"),
        ("0.58", 0.5749, "close"),
        ("0.570", 0.58, "refuted"),
        ("0.57", -0.57, "refuted"),
    ],
)
def test_a_number_may_be_rounded_or_cut(printed, computed, verdict):
    assert Printed.of(printed).verdict(computed) == verdict


CASES = grid({m: (1, 2, 4), k: (1, 4)})


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (Rises(T, m, CASES), "confirmed"),
        (Falls(T, m, CASES), "refuted"),
        (Rises(T * omega, m, CASES), "refuted"),
        (Rises((m - 2) ** 2, m, CASES), "undecided"),
        (Rises((m - 2) ** 2, m, CASES, stated=True), "refuted"),
        (Spans(omega, "0.50", "2.00", CASES), "confirmed"),
        (Spans(omega, "0.50", "2.10", CASES), "refuted"),
        (Value(T, "6.28", grid({m: (1, 2), k: m})), "confirmed"),
        (Value(T, "6.28", CASES), "refuted"),
        (Value(T, "6.28", [{m: 1}]), "undecided"),
        (Always(omega <= 2, CASES), "confirmed"),
        (Always(omega < 1, CASES), "refuted"),
        (Holds(Eq(T, 2 * pi), where={k: m}), "proved"),
        (Holds(Eq(T, 2 * pi)), "refuted"),
    ],
)
def test_claims(tmp_path, claim, verdict):
    paper = spring(tmp_path)
    paper.claims({"claim": ("words", claim)})
    assert labelled(audit(paper), "claim").verdict == verdict


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (Always(omega <= 2, CASES[:2]), "it holds in both cases"),
        (Always(omega < 2, CASES), "the two are equal, at 2"),
        (Always(omega >= 1.00001, CASES[:1]), "it would need 1 ≥ 1.00001"),
        (Rises((m - 2) ** 2, m, CASES, stated=True), "the other way in 2 of the 4 steps tried"),
    ],
)
def test_a_claims_verdict_says_what_was_seen(tmp_path, claim, words):
    paper = spring(tmp_path)
    paper.claims({"claim": ("words", claim)})
    finding = labelled(audit(paper), "claim")
    assert words in f"{finding.reason} {finding.evidence}"


def test_a_table_may_say_what_a_failing_column_should_follow_from(tmp_path):
    def row(rate):
        return f"{(2 + rate / 9) * math.pi / rate:.3f},{rate if rate > 2.5 else rate / 2 / math.pi:.3f}"

    explained = {"sources": {"T": "Eq 2"}, "instead": {"f": {"it is in radians": omega}}}
    cells = of_kind(audit(tabled(tmp_path, row, **explained)), "cell")
    assert all("“T” does not follow from Eq 2" in cell.cause for cell in cells[::2])
    assert [cell.cause for cell in cells[1::2]] == ["it is in radians"] + [""] * 7


def table_of(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    return spring(tmp_path).table("1", "table.csv", inputs={"m": m}, cells={"T": T})


@pytest.mark.parametrize("text", ["m;T\n2;3.14\n;\n", "m\tT\n2\t3.14", "\n m , T \n  \n2,3.14,\n"])
def test_a_table_is_read_as_spreadsheets_save_it(tmp_path, text):
    (row,) = table_of(tmp_path, text).rows
    assert (row.case, row.numbers["T"].text) == ({m: 2}, "3.14")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("m,T\n2,3,14", "line 2: it has more cells"),
        ("m,T,T\n2,3,4", "more than one column 'T'"),
        ("m,t\n2,3", "no column 'T'; its first line has 'm', 't'"),
        ("m,T\n", "and a row below it"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, text).cases  # noqa: B018
