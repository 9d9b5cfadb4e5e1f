"""A report as a page to send: a summary, then each finding typeset."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from derivant.auditing.finding import Document, Finding, Report
from derivant.checking.verdict import Verdict
from derivant.reporting.cards import card, statement
from derivant.reporting.cells import table_blocks
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.as_html import page_html
from derivant.reporting.pages.as_markdown import page_markdown
from derivant.reporting.places import counted, needs_a_word, place_of, table_of, worst
from derivant.reporting.spread import spread_blocks

_KINDS = {"equation": "equation", "cell": "table cell", "claim": "claim"}
_CARDS_UNFOLDED = 12
_LONGEST_EDIT = 40
_OUTCOMES = {
    "refutes {}": [Verdict.REFUTED],
    "suspects {}": [Verdict.SUSPECT],
    "takes {} as given": [Verdict.PREMISE],
    "cannot settle {}": [Verdict.UNDECIDED, Verdict.UNREADABLE],
}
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
            "What does not hold": self._cards(self._faults),
            "What rests on a wrong equation": spread_blocks(self._document.findings),
            "Tables": list(self._cells()),
            "What is not settled": self._unsettled(),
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
            [b.Link(place, at), ": ", *b.prose(words)] for (place, words), at in briefs.items()
        ]
        for number, (name, cells) in enumerate(self._tables.items(), 1):
            if wrong := sum(cell.verdict.accuses for cell in cells):
                words = f": the derivation differs in {wrong} of its {counted(len(cells), 'cell')}."
                faults.append([b.Link(name, f"{self._prefix}table-{number}"), words])
        yield b.side_by_side([b.Table(header, rows, 1)], [b.Bullets(faults)] * bool(faults))
        for note in self._document.notes:
            yield b.Paragraph(b.prose(b.sentence(note)), "aside")

    def _cards(self, findings: dict[str, Finding]) -> list[b.Block]:
        return [card(finding, self._level + 1, anchor) for anchor, finding in findings.items()]

    def _cells(self) -> Iterator[b.Block]:
        for number, (name, cells) in enumerate(self._tables.items(), 1):
            heading = b.Heading(self._level + 1, [name, " ", b.Badge(worst(cells))])
            yield b.Group("card", [heading, *table_blocks(cells)], f"{self._prefix}table-{number}")

    def _unsettled(self) -> list[b.Block]:
        cards = self._cards(
            {at: f for at, f in self._others.items() if needs_a_word(f) and at not in self._faults}
        )
        return (
            cards
            if len(cards) <= _CARDS_UNFOLDED
            else [b.Reveal(f"All {len(cards)} of them", cards)]
        )

    def _listed(self, wanted: Callable[[Verdict], bool]) -> list[b.Block]:
        rows = [(place_of(f), _held(f)) for f in self._others.values() if wanted(f.verdict)]
        return [b.Facts(rows)] * bool(rows)


def _held(finding: Finding) -> list[b.Block]:
    taking = f", taking it that {' and '.join(finding.conditions)}" * bool(finding.conditions)
    why = b.prose(b.sentence(finding.reason + taking))
    return [statement(finding), b.Paragraph([*why, " ", b.Badge(finding.verdict)], "aside")]


def _in_brief(finding: Finding) -> str:
    if finding.inherits:
        return f"it carries the error of Eq {finding.inherits[0]}."
    if finding.kind == "claim":
        return f"“{finding.text}” does not hold."
    if finding.repairs:
        edit = finding.repairs[0].edit
        mends = "would mend it" if finding.verdict == Verdict.SUSPECT else "mends it"
        left = ", but it still rests on a wrong premise" * bool(finding.cause)
        return f"a small change {mends}{f' ({edit})' * (len(edit) <= _LONGEST_EDIT)}{left}."
    return f"{finding.reason}."


def _outcome(document: Document) -> str:
    if document.error:
        return f"It could not be audited: {document.error}."
    findings = document.findings
    if not findings:
        return "It has nothing to check."
    said = [f"The audit covers {_tally(findings)}."]
    for words, verdicts in _OUTCOMES.items():
        if some := [finding for finding in findings if finding.verdict in verdicts]:
            said.append(f"It {words.format(_tally(some))}.")
    if not any(finding.verdict.accuses for finding in findings):
        said.insert(1, "It finds no error.")
    return " ".join(said)


def _tally(findings: Sequence[Finding]) -> str:
    counts: Counter[str] = Counter(finding.kind for finding in findings)
    return b.plain(
        b.joined([[counted(counts[k], noun)] for k, noun in _KINDS.items() if counts[k]])
    )
