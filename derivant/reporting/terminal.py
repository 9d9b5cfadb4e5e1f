"""A report as a compiler would give it: the errors first, and what holds in a line."""

from __future__ import annotations

import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from derivant.auditing.finding import Document, Finding, Report
from derivant.checking.verdict import Verdict
from derivant.reporting.places import needs_a_word, place_of, table_of, worst

_COLOURS = {Verdict.REFUTED: "bold red", Verdict.SUSPECT: "bold red"}
_DIFFERS = {
    Verdict.REFUTED: "off by more than 1%, for no cause that was found",
    Verdict.UNDECIDED: "quoted from other work, so only compared; these differ by more than 1%",
}
_INDENT = 12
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
        self._is_inferred = all(f.file and f.derived is None for f in document.findings)

    def blocks(self) -> Iterator[list[Text]]:
        document = self._document
        if not document.findings:
            words = "not audited" if document.error else "; ".join(document.notes)
            yield [Text(f"{visible(document.id)}  ", "bold").append(visible(words), "not bold")]
            return
        if title := textwrap.wrap(visible(document.title), self._width + _INDENT):
            yield [Text(line, "bold") for line in title]
        groups: dict[object, list[Finding]] = {}
        for index, finding in enumerate(self._document.findings):
            if needs_a_word(finding) and not self._is_unread(finding):
                key = (
                    (table_of(finding), finding.cause or (finding.verdict, finding.derived is None))
                    if finding.kind == "cell"
                    else index
                )
                groups.setdefault(key, []).append(finding)
        for group in sorted(groups.values(), key=lambda group: -worst(group).severity):
            yield list(self._cells(group) if group[0].kind == "cell" else self.single(group[0]))
        if self._is_inferred:
            yield list(self._outline())
        yield list(self._summary())

    def _is_unread(self, finding: Finding) -> bool:
        """What is beyond the reader is common in a whole document, and gets one line."""
        return self._is_inferred and finding.verdict == Verdict.UNDECIDED and bool(finding.mark)

    def _outline(self) -> Iterator[Text]:
        """Each equation that needs no more than a line, and what it follows from."""
        findings = [f for f in self._document.findings if not needs_a_word(f) or self._is_unread(f)]
        places = [visible(f"{f.file}:{f.line}:") for f in findings]
        labels = [visible(f"Eq {f.label}" * bool(f.label)) for f in findings]
        widths = [max(map(cell_len, column), default=0) for column in (places, labels)]
        for finding, place, label in zip(findings, places, labels, strict=True):
            line = Text(f"{place:<{widths[0]}} {label:<{widths[1]}}  ")
            line.append(
                f"{finding.verdict:<11}",
                "green" if finding.verdict.holds else "yellow" * self._is_unread(finding),
            )
            line.append(visible(_in_brief(finding)))
            line.rstrip()
            yield line

    def _heading(self, place: str, verdict: Verdict) -> Text:
        return Text(f"{visible(place)}  ", "bold").append(verdict, _COLOURS.get(verdict, "yellow"))

    def single(self, finding: Finding) -> Iterator[Text]:
        place = f"{self._document.id}  {place_of(finding)}"
        if finding.file:
            place = f"{finding.file}:{finding.line}:" + f" Eq {finding.label}" * bool(finding.label)
        yield self._heading(place, finding.verdict)
        if finding.kind == "claim":
            yield from self._row("claim", finding.text)
        elif finding.text:
            yield from self._formula("printed", finding.text, finding.mark)
        yield from self._row("why", finding.reason)
        yield from self._row("evidence", finding.evidence)
        yield from self._row("taking", "; ".join(finding.conditions))
        for repair in finding.repairs:
            status = "fits the units" if repair.verdict == Verdict.PREMISE else repair.verdict
            yield from self._formula("repair", f"{repair.text}    {status}", None, "green")
            yield from self._row("", f"({repair.edit})")
        if finding.kind == "equation" and not finding.repairs:
            yield from self._row("derived", finding.derived_text)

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

    def _summary(self) -> Iterator[Text]:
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


def _in_brief(finding: Finding) -> str:
    if finding.verdict == Verdict.UNDECIDED:
        return finding.reason
    if not finding.follows_from:
        return "on its own" * finding.verdict.holds
    sources = (name if name.startswith("line ") else f"Eq {name}" for name in finding.follows_from)
    carried = f"; it carries the slip in {', '.join(finding.inherits)}" * bool(finding.inherits)
    return f"from {', '.join(sources)}{carried}"


def _labelled(name: str) -> Text:
    return Text().append(f"  {name}".ljust(_INDENT), "dim")


def visible(text: str) -> str:
    """A document's text with no control code left in it to drive the terminal."""
    return "".join("�" if unicodedata.category(c) in ("Cc", "Cf") else c for c in text)
