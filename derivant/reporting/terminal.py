"""A report as a compiler would give it: what was checked, the errors, and what holds in a line."""

from __future__ import annotations

import os
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from derivant.auditing.finding import Document, Finding, Report
from derivant.checking.verdict import Verdict
from derivant.reporting.coverage import (
    CAUTION,
    Coverage,
    Standing,
    has_no_script,
    standing,
    worth_a_look,
)
from derivant.reporting.dependencies import Dependencies
from derivant.reporting.places import (
    column_and_place,
    counted,
    grounds_of,
    in_ranges,
    listed,
    location_of,
    needs_a_word,
    place_of,
    table_of,
    titles,
    worst,
)

_COLOURS = {Verdict.REFUTED: "bold red", Verdict.SUSPECT: "bold red"}
_DIFFERS = {
    Verdict.REFUTED: "off by more than 1%, for no cause that was found",
    Verdict.UNDECIDED: "quoted from other work, so only compared; these differ by more than 1%",
}
_INDENT = 12
_LONGEST_NAME = 24
_LONGEST_PATH = 40
_PLURALS = {"equation": "equations", "cell": "cells", "claim": "claims"}


def report_text(report: Report, width: int) -> Text:
    blocks = [
        block
        for document in report.documents
        for block in _Writer(document, width).blocks()
        if block
    ]
    return Text("\n\n").join(Text("\n").join(block) for block in blocks)


def finding_text(finding: Finding, width: int) -> Text:
    """One finding by itself, whatever its verdict."""
    _, *rows = _Writer(Document("", "", [finding]), width).single(finding)
    return Text("\n").join([Text(finding.verdict, _COLOURS.get(finding.verdict, "bold")), *rows])


class _Writer:
    def __init__(self, document: Document, width: int) -> None:
        self._document = document
        self._width = max(width - _INDENT, 30)
        self._dependencies = Dependencies(document.findings)

    def blocks(self) -> Iterator[list[Text]]:
        document = self._document
        if not document.findings:
            words = "not audited" if document.error else "; ".join(document.notes)
            yield [Text(f"{visible(document.id)}  ", "bold").append(visible(words), "not bold")]
            return
        if title := textwrap.wrap(visible(document.title), self._width + _INDENT):
            yield [Text(line, "bold") for line in title]
        yield from self._with_no_script() if has_no_script(document) else self._with_a_script()

    def _with_a_script(self) -> Iterator[list[Text]]:
        yield list(self._tallies())
        groups: dict[object, list[Finding]] = {}
        for index, finding in enumerate(self._document.findings):
            if needs_a_word(finding) or finding.priority:
                key = (
                    (table_of(finding), finding.cause or (finding.verdict, finding.derived is None))
                    if finding.kind == "cell"
                    else index
                )
                groups.setdefault(key, []).append(finding)
        for group in sorted(groups.values(), key=lambda group: -worst(group).severity):
            yield list(self._cells(group) if group[0].kind == "cell" else self.single(group[0]))

    def _with_no_script(self) -> Iterator[list[Text]]:
        findings = self._document.findings
        coverage = Coverage(findings)
        yield list(self._coverage(coverage))
        yield from (list(self.single(f)) for f in findings if standing(f) == Standing.FLAGGED)
        slips = [f for f in findings if f.verdict == Verdict.CLOSE and f.rule]
        looks = [list(self.single(finding)) for finding in worth_a_look(findings)]
        damaged = [f for f in findings if f.verdict == Verdict.UNREADABLE]
        unread = [f for f in self._with(Standing.UNREAD) if f.verdict != Verdict.UNREADABLE]
        holding = self._with(Standing.FOLLOWS, Standing.CARRIES, Standing.CLOSE)
        holding = [f for f in holding if f not in slips]
        if any(finding.kind == "claim" for finding in holding):
            files = list(dict.fromkeys(finding.file for finding in findings))
            holding.sort(key=lambda finding: (files.index(finding.file), finding.line or 0))
        sections = {
            "Slightly off (by more than their digits, but by no more than 1%)": [
                list(self.single(finding)) for finding in slips
            ],
            "Worth a look, the likeliest first (these are no accusations)": looks,
            "Could not be read": [*map(list, map(self.single, damaged)), *self._by_reason(unread)],
            "Could not be settled": self._by_reason(self._with(Standing.UNSETTLED)),
            "What follows": [list(self._outline(holding))] * bool(holding),
            "Tables": [list(self._columns(cells)) for cells in self._tables()],
            "Taken as given": [list(self._folded(self._with(Standing.GIVEN)))],
        }
        for title, blocks in sections.items():
            if any(blocks):
                yield [Text(title, "bold underline"), *blocks[0]]
                yield from blocks[1:]
        yield [Text(visible(f"{self._document.id}: {coverage.in_brief}"), "bold")]

    def _with(self, *wanted: Standing) -> list[Finding]:
        return [f for f in self._document.findings if standing(f) in wanted and f.kind != "cell"]

    def _tables(self) -> Iterator[list[Finding]]:
        cells = (finding for finding in self._document.findings if finding.kind == "cell")
        return (
            list(own) for _, own in groupby(cells, key=lambda cell: (cell.file, table_of(cell)))
        )

    def _columns(self, cells: list[Finding]) -> Iterator[Text]:
        """A line for each column, and one for each cell that could not be settled."""
        yield Text(visible(f"{location_of(cells[0])}: {counted(len(cells), 'cell')}"), "bold")
        columns: dict[tuple[str, str], list[Finding]] = {}
        for cell in cells:
            columns.setdefault((column_and_place(cell)[0], grounds_of(cell)), []).append(cell)
        for (column, grounds), own in columns.items():
            share = f"{sum(cell.verdict.holds for cell in own)} of {len(own)}"
            yield from self._row("column", f"{column}: {share} agree with {grounds}")
            yield from self._row("taking", "; ".join(own[0].conditions))
            yield from self._carried(own[0])
            for cell in own:
                if cell.verdict == Verdict.UNDECIDED:
                    yield from self._row("unsettled", f"line {cell.line}: {cell.reason}")

    def _coverage(self, coverage: Coverage) -> Iterator[Text]:
        yield Text(f"{visible(self._document.id)}  summary", "bold")
        checked = f"{coverage.share}, inline ones included: {coverage.of_checked}"
        yield from self._row("checked", checked.rstrip(": "))
        if coverage.unchecked:
            yield from self._row("unchecked", f"{coverage.of_unchecked}; {CAUTION}")
        yield from self._row("numbers", coverage.of_numbers)
        for note in self._document.notes:
            yield from self._row("note", note)

    def _by_reason(self, findings: Sequence[Finding]) -> list[list[Text]]:
        """A line for each, with a reason that several share given once."""
        groups: dict[str, list[Text]] = {}
        for finding in findings:
            line = self._heading(self._place(finding), finding.verdict).append("  ")
            room = max(self._width + _INDENT - line.cell_len, _LONGEST_NAME)
            groups.setdefault(finding.reason, []).append(
                line.append(_cut(finding.text, room), "not bold")
            )
        return [[*lines, *self._row("why", reason)] for reason, lines in groups.items()]

    def _outline(self, findings: Sequence[Finding]) -> Iterator[Text]:
        """A line for each step, with what it follows from and what had to be assumed."""
        places = [visible(f"{location_of(f)}:") for f in findings]
        places = [os.path.basename(one) if len(one) > _LONGEST_PATH else one for one in places]
        names = [
            visible(f"Eq {f.label}") if f.label else _cut(f.text, _LONGEST_NAME) for f in findings
        ]
        widths = [max(map(cell_len, column), default=0) for column in (places, names)]
        for finding, place, name in zip(findings, places, names, strict=True):
            line = Text(f"{set_cell_size(place, widths[0])} {set_cell_size(name, widths[1])}  ")
            line.append(f"{finding.verdict:<11}", "yellow" if finding.inherits else "green")
            grounds = visible(finding.reason.partition(": ")[0])
            grounds = grounds.removeprefix("it follows ").removeprefix("it holds ")
            if line.cell_len + cell_len(grounds) <= self._width + _INDENT:
                yield line.append(grounds)
            else:
                line.rstrip()
                yield from (line, *self._row("why", grounds))
            yield from self._row("taking", "; ".join(finding.conditions))
            yield from self._carried(finding)

    def _folded(self, findings: Sequence[Finding]) -> Iterator[Text]:
        for file, group in groupby(findings, key=lambda finding: finding.file):
            own = list(group)
            if file != self._document.id:
                yield from self._row("in", file)
            yield from self._row("equations", in_ranges(f.label for f in own if f.label))
            lines = dict.fromkeys(str(f.line) for f in own if not f.label and f.page is None)
            yield from self._row("on lines", ", ".join(lines))
            pages = dict.fromkeys(str(f.page) for f in own if not f.label and f.page is not None)
            yield from self._row("on pages", ", ".join(pages))

    def _carried(self, finding: Finding) -> Iterator[Text]:
        if finding.inherits:
            yield from self._row("carries", f"the error in {titles(finding.inherits)}")

    def _place(self, finding: Finding) -> str:
        if not finding.file:
            return f"{self._document.id}  {place_of(finding)}"
        if finding.kind == "cell":
            return f"{location_of(finding)}: {finding.label.partition(', ')[2]}"
        return f"{location_of(finding)}:" + f" Eq {finding.label}" * bool(finding.label)

    def _heading(self, place: str, verdict: Verdict) -> Text:
        return Text(f"{visible(place)}  ", "bold").append(verdict, _COLOURS.get(verdict, "yellow"))

    def single(self, finding: Finding) -> Iterator[Text]:
        heading = self._heading(self._place(finding), finding.verdict)
        yield heading.append(f"  [{finding.rule}]" * bool(finding.rule), "not bold")
        if finding.kind == "claim":
            yield from self._row("claim", finding.text)
        elif finding.text:
            yield from self._formula("printed", finding.text, finding.mark)
        yield from self._row("why", finding.reason)
        yield from self._row("evidence", finding.evidence)
        yield from self._row("taking", "; ".join(finding.conditions))
        for repair in finding.repairs:
            status = "a suggestion" if repair.verdict == Verdict.PREMISE else repair.verdict
            yield from self._formula("repair", f"{repair.text}    {status}", None, "green")
            yield from self._row("", f"({repair.edit})")
        if finding.kind == "equation" and not finding.repairs:
            yield from self._row("derived", finding.derived_text)
        yield from self._carried(finding)
        equation = self._dependencies.of(finding) if finding.verdict.accuses else None
        if carriers := equation and equation.carriers():
            yield from self._row("spreads", f"to {listed(place_of(one.chief) for one in carriers)}")

    def _cells(self, cells: list[Finding]) -> Iterator[Text]:
        first = cells[0]
        count = f"{len(cells)} cell{'s' * (len(cells) > 1)}"
        yield self._heading(f"{self._document.id}  {table_of(first)}, {count}", worst(cells))
        yield from self._row(
            "why", first.cause or (_DIFFERS[first.verdict] if first.derived is not None else "")
        )
        for cell in cells:
            if cell.derived is None:
                outcome = cell.reason
            else:
                outcome = f"printed {cell.text}, derived {cell.derived_text}"
                outcome += f" ({cell.verdict})" * (cell.verdict != worst(cells))
            yield from self._row(
                "cells" if cell is first else "", f"{cell.label.partition(', ')[2]}: {outcome}"
            )

    def _tallies(self) -> Iterator[Text]:
        yield Text(f"{visible(self._document.id)}  summary", "bold")
        for kind, plural in _PLURALS.items():
            counts = Counter(
                finding.verdict for finding in self._document.findings if finding.kind == kind
            )
            yield from self._row(
                plural, ", ".join(f"{counts[v]} {v}" for v in Verdict if counts[v])
            )
        readings: dict[str, list[str]] = {}
        for finding in self._document.findings:
            for condition in (
                finding.conditions if finding.kind != "cell" and finding.verdict.holds else ()
            ):
                readings.setdefault(condition, []).append(place_of(finding))
        for condition, places in readings.items():
            yield from self._row(
                "note", f"{', '.join(dict.fromkeys(places))}: taking it that {condition}"
            )
        for note in self._document.notes:
            yield from self._row("note", note)

    def _row(self, name: str, text: str) -> Iterator[Text]:
        for index, line in enumerate(
            textwrap.wrap(visible(text), self._width, break_on_hyphens=False)
        ):
            yield _labelled(name if index == 0 else "").append(line)

    def _formula(
        self, name: str, text: str, mark: tuple[int, int] | None, style: str = ""
    ) -> Iterator[Text]:
        start = 0
        lines = textwrap.wrap(
            visible(text), self._width, drop_whitespace=False, break_on_hyphens=False
        )
        for line in lines:
            yield _labelled(name if start == 0 else "").append(line.rstrip(), style)
            if mark and mark[0] < start + len(line) + (line is lines[-1]) and mark[1] > start:
                first, last = max(mark[0] - start, 0), mark[1] - start
                carets = "^" * max(cell_len(line[first:last]), 1)
                yield _labelled("").append(" " * cell_len(line[:first])).append(carets, "bold red")
            start += len(line)


def _cut(text: str, width: int) -> str:
    text = visible(text)
    return text if cell_len(text) <= width else f"{set_cell_size(text, width - 1).rstrip()}…"


def _labelled(name: str) -> Text:
    return Text().append(f"  {name}".ljust(_INDENT), "dim")


def visible(text: str) -> str:
    """A document's text with no control code left in it to drive the terminal."""
    return "".join("�" if unicodedata.category(c) in ("Cc", "Cf") else c for c in text)
