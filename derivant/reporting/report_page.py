"""A report as a page to send: a summary, then each finding typeset."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from derivant.auditing.finding import Document, Finding, Report
from derivant.checking.verdict import Verdict
from derivant.reporting.cards import card, statement
from derivant.reporting.cells import key_to_cells, table_blocks
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.as_html import page_html
from derivant.reporting.pages.as_markdown import page_markdown
from derivant.reporting.pages.wording import prose, sentence
from derivant.reporting.places import counted, place_of, table_of, worst
from derivant.reporting.spread import spread_blocks

_KINDS = {"equation": "equation", "cell": "table cell", "claim": "claim"}
_CARDS_UNFOLDED = 12
_LONGEST_EDIT = 40
_FAULTS_BESIDE_THE_TALLY = 8
_OUTCOMES = {
    Verdict.REFUTED: "refutes {}",
    Verdict.SUSPECT: "suspects {}",
    Verdict.PREMISE: "takes {} as given",
    Verdict.UNDECIDED: "cannot settle {}",
    Verdict.UNREADABLE: "cannot read {} in this copy",
}
_RESTATED = "A claim is no quotation. It is restated so that it can be computed."
_MEANINGS = {
    Verdict.PROVED: "Exact algebra shows it.",
    Verdict.CONFIRMED: "It holds at many points in high precision, or agrees to its printed digits.",
    Verdict.PREMISE: "A law, definition or assumption, taken as given.",
    Verdict.CLOSE: "It is off by more than its digits, but by no more than 1%.",
    Verdict.UNDECIDED: "No answer was reached. This says nothing against it.",
    Verdict.UNREADABLE: "The text is damaged, lost or beyond the reader. That is no error of its authors.",
    Verdict.SUSPECT: "It does not follow from what is around it, and a small edit would make it follow; or it clashes with the units in the text.",
    Verdict.REFUTED: "There is a counterexample, a clash of dimensions, or a number off by more than 1%.",
}


def report_html(report: Report) -> str:
    return page_html(report_page(report))


def report_markdown(report: Report) -> str:
    return page_markdown(report_page(report))


def report_page(report: Report) -> b.Page:
    documents = report.documents
    present = {finding.verdict for finding in report.findings}
    key: list[list[b.Text]] = [
        [[b.Badge(verdict)], [words]] for verdict, words in _MEANINGS.items() if verdict in present
    ]
    closing: list[b.Block] = [
        b.Heading(2, ["What the verdicts mean"], "verdicts"),
        b.Table([["Verdict"], ["Meaning"]], key),
    ] * bool(key)
    if any(finding.kind == "claim" for finding in report.findings):
        closing.append(b.Paragraph([_RESTATED], "aside"))
    if len(documents) == 1:
        blocks = [*_Chapter(documents[0], 2, "").blocks(), *closing]
        return b.Page(
            documents[0].title or documents[0].id,
            f"An audit of {documents[0].id}, by Derivant",
            blocks,
        )
    rows: list[list[b.Text]] = [
        [[b.Link(one.id, f"d{n}")], [_outcome(one)]] for n, one in enumerate(documents, 1)
    ]
    blocks = [b.Heading(2, ["Summary"], "summary"), b.Table([["Document"], ["Outcome"]], rows)]
    for number, document in enumerate(documents, 1):
        blocks += [
            b.Heading(2, [document.id], f"d{number}"),
            b.Paragraph([document.title], "aside"),
        ]
        blocks += _Chapter(document, 3, f"d{number}-").blocks()
    return b.Page(
        f"An audit of {counted(len(documents), 'document')}", "By Derivant", [*blocks, *closing]
    )


class _Chapter:
    """One document's part of the page."""

    def __init__(self, document: Document, level: int, prefix: str) -> None:
        self._document, self._level, self._prefix = document, level, prefix
        self._tables: dict[str, list[Finding]] = {}
        self._others: dict[str, Finding] = {}
        for number, finding in enumerate(document.findings, 1):
            if finding.kind == "cell":
                self._tables.setdefault(table_of(finding), []).append(finding)
            else:
                self._others[f"{prefix}finding-{number}"] = finding
        self._faults = {at: f for at, f in self._others.items() if f.verdict.accuses}

    def blocks(self) -> Iterator[b.Block]:
        parts = {
            "Summary": list(self._summary()),
            "What does not hold": self._cards(Verdict.REFUTED),
            "What is suspect": self._cards(Verdict.SUSPECT),
            "What rests on a wrong equation": spread_blocks(self._document.findings),
            "Tables": list(self._cells()),
            "What is close": _folded(self._cards(Verdict.CLOSE)),
            "What is not settled": _folded(self._cards(Verdict.UNDECIDED)),
            "What cannot be read": _folded(self._cards(Verdict.UNREADABLE)),
            "What is taken as given": self._listed(lambda verdict: verdict == Verdict.PREMISE),
            "What holds": self._listed(lambda verdict: verdict.holds),
        }
        for title, blocks in parts.items():
            if blocks:
                yield b.Heading(
                    self._level, [title], self._prefix + title.lower().replace(" ", "-")
                )
                yield from blocks

    def _summary(self) -> Iterator[b.Block]:
        findings = self._document.findings
        yield b.Paragraph([_outcome(self._document)], "lead")
        if not findings:
            return
        counts: Counter[tuple[str, Verdict]] = Counter(
            (finding.kind, finding.verdict) for finding in findings
        )
        kinds = [kind for kind in _KINDS if any(finding.kind == kind for finding in findings)]
        rows: list[list[b.Text]] = [
            [[b.Badge(verdict)], *([str(counts[kind, verdict] or "–")] for kind in kinds)]
            for verdict in Verdict
            if any(counts[kind, verdict] for kind in kinds)
        ]
        header = [["Verdict"], *([f"{_KINDS[kind].split()[-1].capitalize()}s"] for kind in kinds)]
        briefs: dict[tuple[str, str], str] = {}
        for anchor, fault in self._faults.items():
            briefs.setdefault((place_of(fault), _in_brief(fault)), anchor)
        faults = [
            [b.Link(place, at), ": ", *prose(words, letters=True)]
            for (place, words), at in briefs.items()
        ]
        for number, (name, cells) in enumerate(self._tables.items(), 1):
            if wrong := sum(cell.verdict.accuses for cell in cells):
                words = f": the derivation differs in {wrong} of its {counted(len(cells), 'cell')}."
                faults.append([b.Link(name, f"{self._prefix}table-{number}"), words])
        tally: list[b.Block] = [b.Table(header, rows, 1)]
        if len(faults) > _FAULTS_BESIDE_THE_TALLY:
            yield from (*tally, b.Bullets(faults))
        else:
            yield b.side_by_side(tally, [b.Bullets(faults)] * bool(faults))
        for note in self._document.notes:
            yield b.Paragraph(prose(sentence(note)), "aside")

    def _cards(self, verdict: Verdict) -> list[b.Block]:
        return [
            card(f, self._level + 1, at) for at, f in self._others.items() if f.verdict == verdict
        ]

    def _cells(self) -> Iterator[b.Block]:
        if self._tables:
            yield key_to_cells(cell for cells in self._tables.values() for cell in cells)
        for number, (name, cells) in enumerate(self._tables.items(), 1):
            heading = b.Heading(self._level + 1, [name, " ", b.Badge(worst(cells))])
            yield b.Group("card", [heading, *table_blocks(cells)], f"{self._prefix}table-{number}")

    def _listed(self, wanted: Callable[[Verdict], bool]) -> list[b.Block]:
        rows = [(prose(place_of(f)), _held(f)) for f in self._others.values() if wanted(f.verdict)]
        return [b.Facts(rows)] * bool(rows)


def _held(finding: Finding) -> list[b.Block]:
    taking = f", taking it that {' and '.join(finding.conditions)}" * bool(finding.conditions)
    why = prose(sentence(finding.reason + taking), letters=True)
    return [statement(finding), b.Paragraph([b.Badge(finding.verdict), " ", *why], "aside")]


def _folded(cards: list[b.Block]) -> list[b.Block]:
    many = len(cards) > _CARDS_UNFOLDED
    return [b.Reveal(f"Show all {len(cards)} of them", cards)] if many else cards


def _in_brief(finding: Finding) -> str:
    if finding.inherits:
        return f"it carries the error of Eq {finding.inherits[0]}."
    if finding.kind == "claim":
        return f"it does not hold that {_uncapitalised(finding.text)}."
    if finding.repairs:
        edit = finding.repairs[0].edit
        mends = "would mend it" if finding.verdict == Verdict.SUSPECT else "mends it"
        left = ", but it still rests on a wrong premise" * bool(finding.cause)
        return f"a small change {mends}{f' ({edit})' * (len(edit) <= _LONGEST_EDIT)}{left}."
    return f"{finding.reason}."


def _uncapitalised(words: str) -> str:
    """Only a word that is surely no name loses its capital."""
    return re.sub(
        r"^(?:The|An?|At|On|In|For|With|What|Past|Each)(?= [^=<>])",
        lambda word: word[0].lower(),
        words,
    )


def _outcome(document: Document) -> str:
    if document.error:
        return f"It could not be audited: {document.error}."
    findings = document.findings
    if not findings:
        return "It has nothing to check."
    said = [f"The audit covers {_tally(findings)}."]
    for verdict, words in _OUTCOMES.items():
        if some := [finding for finding in findings if finding.verdict == verdict]:
            said.append(f"It {words.format(_tally(some))}.")
    if not any(finding.verdict.accuses for finding in findings):
        said.insert(1, "It finds no error.")
    return " ".join(said)


def _tally(findings: Sequence[Finding]) -> str:
    counts: Counter[str] = Counter(finding.kind for finding in findings)
    return b.plain(
        b.joined([[counted(counts[k], noun)] for k, noun in _KINDS.items() if counts[k]])
    )
