import re

import pytest
from markdown_it import MarkdownIt
from support import audited

from derivant import Finding, Repair, Report, Verdict
from derivant.auditing.finding import Document
from derivant.reporting.pages.formulas import fit_to_show, marked
from derivant.reporting.report_page import report_html, report_markdown

MARKUP = "<b>x</b> [a](b) ![c](d) *e*"


def equation(label, latex, verdict="proved", **more):
    return Finding("equation", label, latex, Verdict(verdict), "for a reason", line=1, **more)


def report(*findings, title="A note"):
    return Report([Document("note.md", title, list(findings))])


def test_a_papers_report_has_its_summary_faults_and_tables():
    text = report_markdown(Report([audited("inclined-surcharge")]))
    headings = re.findall("^## (.*)", text, re.M)
    assert headings[:4] == [
        "Summary",
        "What does not hold",
        "What rests on a wrong equation",
        "Tables",
    ]
    assert r"P_a / {\boxed{\gamma}} H" in text and r"P_a / {\boxed{q}} H" in text
    assert (
        "**Eq 12** leads to Eq 13, Eq 14 and Eq 15. Its error was not found to be carried there."
        in text
    )
    assert "| 80° | 40° | 26.667° | 16° | **✗ 0.336** | 0.5828 |" in text


def test_the_graph_tells_an_error_that_is_carried_from_one_that_is_not():
    page = report_html(
        report(
            equation("1", "a = b", "refuted"),
            equation("2", "c = b", "refuted", inherits=["1"], follows_from=["1"]),
            equation("3", "d = c", follows_from=["2"]),
            equation("4", "e = f"),
        )
    )
    (graph,) = re.findall("<svg.*</svg>", page)
    assert re.findall(r'"name">Eq (\d)', graph) == ["1", "2", "3"]
    assert re.findall(r'<g class="(\w+)"', graph) == ["follows", "carries"]


def test_what_is_only_assumed_is_not_said_to_hold():
    text = report_markdown(report(equation("1", "a = b", "premise")))
    assert "What is taken as given" in text and "What holds" not in text


def test_a_document_with_nothing_or_with_an_error_is_told():
    text = report_markdown(
        Report([Document("a.md", "", []), Document("b.md", "", [], error="no such file")])
    )
    assert "nothing to check" in text and "could not be audited: no such file" in text


@pytest.mark.parametrize(
    "latex",
    [
        rf"x = \text{{{MARKUP}}}",
        MARKUP,
        r"\href{a}{b}",
        "x $$\n\n<b>y</b>",
        "`x` <b>y</b> \\oops",
        r"x \tag{<b>}",
    ],
)
def test_a_documents_markup_stays_text(latex):
    repair = Repair(latex, MARKUP, MARKUP, Verdict.PROVED)
    shown = report(
        equation(MARKUP, latex, "refuted", repairs=[repair], evidence=MARKUP, file=MARKUP),
        equation("2", "y = x", follows_from=[MARKUP]),
        Finding("cell", f"Table {MARKUP}, {MARKUP} at a = |", 1.0, Verdict.REFUTED, MARKUP),
        title=MARKUP,
    )
    assert "<b>" not in report_html(shown)
    rendered = MarkdownIt().enable("table").render(report_markdown(shown))
    assert not re.search(r'<(b|a|em)[ >]|<img src="(?!data:)', rendered)


@pytest.mark.parametrize(
    "latex",
    [
        r"\input{a}",
        r"\def\a{b}\a",
        r"\newcommand{\a}{b}",
        "x^^41",
        "{x",
        r"\frac{1}{" * 500 + "2" + "}" * 500,
    ],
)
def test_only_mathematics_is_typeset(latex):
    assert fit_to_show(latex) is None


def test_a_mark_that_cuts_a_bracket_is_dropped_and_the_formula_kept():
    latex = r"\left( a \right) b"
    assert fit_to_show(marked(latex, (0, 8))).split() == latex.split()


def test_both_faults_of_a_repair_of_two_edits_are_marked():
    repair = Repair("a = b - c d", "− for +, and d for e", "a = b − c·d", Verdict.PROVED)
    wrong = equation("1", "a = b + c e", "refuted", repairs=[repair], latex_mark=(6, 7))
    assert re.findall(r"\\boxed\{(.)\}", report_markdown(report(wrong))) == list("+e-d")


def test_damage_to_a_copy_is_not_called_printed():
    text = report_markdown(report(equation("1", "a = b", "unreadable")))
    assert "This copy" in text and "Printed" not in text


@pytest.mark.parametrize(("form", "start"), [("html", "<!doctype html>"), ("markdown", "# ")])
def test_the_command_writes_both_forms(run, form, start, tmp_path):
    (tmp_path / "note.md").write_text("$$(a + b)^2 = a^2 + 2ab + b^2$$\n")
    code, output, _ = run("audit", tmp_path / "note.md", "--format", form, "--jobs", 1)
    assert code == 0 and output.startswith(start) and "✓ proved" in output
