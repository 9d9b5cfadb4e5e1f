"""The report on a document with no script says what was checked, and what was not."""

import random
import re

import pytest

from derivant import Finding, Repair, Report, Verdict
from derivant.auditing.finding import Document
from derivant.reporting.dependencies import Dependencies
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.formulas import fit_to_show
from derivant.reporting.pages.map_html import lanes
from derivant.reporting.places import in_ranges
from derivant.reporting.report_page import report_html, report_markdown
from derivant.reporting.terminal import report_text


def equation(label, verdict, reason="for a reason", **more):
    latex = f"x = {label}"
    fields = {"line": 10 * int(label), "text": latex, "file": "a.md", **more}
    return Finding("equation", label, latex, Verdict(verdict), reason, **fields)


def report(*findings):
    return Report([Document("a.md", "", list(findings))])


def terminal(shown):
    return report_text(shown, 200).plain


def words(shown):
    return re.sub("<[^>]*>", "", report_html(shown).partition("<main>")[2])


GUESS = Repair("x = 0", "0 for 6", "x = 0", Verdict.PREMISE)
MIXED = report(
    equation("1", "premise"),
    equation("2", "suspect", rule="some-rule", follows_from=["1"]),
    equation("3", "proved", follows_from=["2"], inherits=["2"], conditions=["c = 0"]),
    equation("4", "proved", follows_from=["1"]),
    equation("5", "premise", "the less likely", priority=2),
    equation("6", "undecided", "the more likely", priority=1, mark=(4, 5), repairs=[GUESS]),
    equation("7", "undecided", mark=(0, 1)),
    equation("8", "undecided"),
)
FORMS = pytest.mark.parametrize("form", [terminal, report_markdown, words])


@FORMS
def test_it_goes_from_the_counts_to_the_flags_to_the_short_list(form):
    text = form(MIXED).replace("\\", "")
    in_order = [
        "3 of 8 equations",
        "1 follows but carries an error on, and 1 is flagged",
        "2 are worth a look, 1 is taken as given, 1 could not be settled, and 1 could not be read",
        "some-rule",
        "Worth a look",
        "he more likely",
        "suggestion",
        "he less likely",
        "the error in Eq 2",
    ]
    assert re.search(".*".join(map(re.escape, in_order)), text, re.S)


@FORMS
def test_a_document_of_which_little_was_checked_is_not_called_right(form):
    text = form(report(equation("1", "premise"), equation("2", "unreadable")))
    assert "0 of 2 equations" in text and "does not show that the document is right" in text
    assert "no error" not in text.partition("What the verdicts mean")[0]


def test_the_terminal_keeps_a_step_with_its_conditions_and_an_error_with_its_spread():
    text = terminal(MIXED)
    assert re.search(r"Eq 3 +proved.*\n  taking    c = 0\n  carries   the error in Eq 2\n", text)
    assert "  spreads   to Eq 3\n" in text
    assert text.endswith("a.md: 3 of 8 equations checked, 1 flagged, 2 worth a look")


def test_a_page_is_the_place_in_a_pdf():
    assert "a.md, page 3: Eq 1  suspect" in terminal(report(equation("1", "suspect", page=3)))


def test_every_link_of_the_map_leads_to_a_finding():
    page = report_html(MIXED)
    links = set(re.findall(r'href="#(finding-\d+)"', page))
    assert len(links) == 8 and links == set(re.findall(r'id="(finding-\d+)"', page))
    assert sorted(re.findall(r'<g class="(\w+)"', page)) == ["carries", "fails", "follows"]


def test_a_repeated_number_means_the_last_one_before():
    findings = [equation(n, "proved", follows_from=["1"] * (n == "2")) for n in "1212"]
    chains = Dependencies(findings).chains()
    assert [[one.place for one in chain] for chain in chains] == [[0, 1], [2, 3]]


def test_no_arrow_runs_through_a_node():
    draw = random.Random(1)
    for _ in range(200):
        arrows = [b.Arrow(*draw.sample(range(9), 2), "follows") for _ in range(draw.randrange(14))]
        placed = lanes(b.Chain([b.Node("", "", "", "")] * 9, arrows))
        for start, end, _ in arrows:
            assert placed[start] not in placed[min(start, end) + 1 : max(start, end)]


def test_runs_of_numbers_are_folded():
    assert in_ranges(["1", "2", "2", "3", "5", "6", "A.1", "A.2", "A.3"]) == "1–3, 5, 6, A.1–A.3"


def test_a_macro_with_no_definition_is_typeset_by_its_name():
    assert fit_to_show(r"h^\old = \textup{a}") == r"h^{\texttt{old}} = \text{a}"
