"""One finding as blocks: what is printed with its fault marked, the evidence and the repair."""

import re
from collections.abc import Iterator
from itertools import takewhile

from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.formulas import marked
from derivant.reporting.places import place_of

Fact = tuple[str, list[b.Block]]

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[\d.]+|.", re.S)


def card(finding: Finding, level: int = 3, anchor: str = "") -> b.Group:
    heading: list[b.Inline] = b.prose(place_of(finding)) if finding.label or finding.line else []
    facts = b.Facts(list(facts_of(finding)))
    return b.Group(
        "card", [b.Heading(level, [*heading, " ", b.Badge(finding.verdict)]), facts], anchor
    )


def facts_of(finding: Finding) -> Iterator[Fact]:
    if finding.kind == "claim":
        yield "Claim", [statement(finding)]
    elif finding.printed != "":
        yield "Printed", [statement(finding)]
    yield from _said("Why", finding.reason)
    yield from _said("Evidence", finding.evidence)
    yield from _said("Taking", "; ".join(finding.conditions))
    for repair in finding.repairs:
        span = _difference(repair.latex, str(finding.printed))
        formula = b.Formula(marked(repair.latex, span if span[0] < span[1] else None), "repair")
        fits = repair.verdict == Verdict.PREMISE
        outcome: b.Text = (
            ["It then fits the units"] if fits else ["It is then ", b.Badge(repair.verdict)]
        )
        edit = [*outcome, " (", *b.prose(repair.edit), ")."]
        yield "Repair", [formula, b.Paragraph(edit, "aside")]
    if finding.kind == "equation" and finding.derived and not finding.repairs:
        yield "Derived", [b.Formula(marked(str(finding.derived), None))]
    if finding.file:
        yield "Place", [b.Paragraph([b.Code(f"{finding.file}:{finding.line}")])]


def statement(finding: Finding, with_fault: bool = True) -> b.Block:
    """What the document says."""
    if finding.kind != "equation":
        return b.Paragraph(b.prose(finding.text or str(finding.printed)))
    latex = str(finding.printed)
    span = finding.latex_mark
    if span is None and finding.repairs:
        span = _difference(latex, finding.repairs[0].latex)
    faulty = with_fault and (finding.verdict.accuses or finding.verdict == Verdict.CLOSE)
    return b.Formula(marked(latex, span if faulty else None), "fault")


def _said(name: str, words: str) -> Iterator[Fact]:
    if words:
        yield name, [b.Paragraph(b.prose(b.sentence(words)))]


def _difference(latex: str, other: str) -> tuple[int, int]:
    """The part of some LaTeX that is not in another, between what both start and end with."""
    ours, theirs = _TOKEN.findall(latex), _TOKEN.findall(other)
    head = _shared(ours, theirs)
    tail = _shared(ours[len(head) :][::-1], theirs[len(head) :][::-1])
    start, end = len("".join(head)), len(latex) - len("".join(tail))
    while end < len(latex) and latex.count("{", start, end) > latex.count("}", start, end):
        end += 1
    return start, end


def _shared(ours: list[str], theirs: list[str]) -> list[str]:
    pairs = zip(ours, theirs, strict=False)
    return [token for token, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
