"""Finds a document's tables, in each of the ways that they are typed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from derivant.reading.documents.dialect import argument, outermost
from derivant.reading.tree import Span

_PIPED = re.compile(r"(?:^[ \t>]*(?:[^\n|]*\|[^\n]*|\+[-=+:]{3,}[ \t]*)(?:\n|\Z)){2,}", re.M)
_RULE = re.compile(r"[ \t>]*[-=+|: \t]*[-=]{2}[-=+|: \t]*|[ \t>]*(?:\|[ :]*-[ :]*)+\|?\s*")
_BAR = re.compile(r"\$[^$\n]*\$|\\.|(\|)")
_TABULAR = re.compile(r"\\begin\{(tabular[*xy]?|longtable|tblr)\}(?:\[\w\])?")
_LINES = re.compile(
    r"(?:\s|\[[-\d.]+\w\w\]|\\(?:hline|(?:top|mid|bottom)rule|endhead|endfirsthead|addlinespace)\b"
    r"|\\(?:cline|cmidrule(?:\(\w*\))?|rowcolor|noalign|caption|label)\{[^{}]*\})*"
)
_SPANNING = re.compile(r"\s*\\multicolumn\s*\{(\d\d?)\}")
_HTML = re.compile(r"<table\b")
_HTML_PART = re.compile(r"<tr\b|<t[dh]\b[^<>]*>((?:[^<]|<(?!/?t[dhr]\b))*+)|(</table>)")
_RULED = re.compile(r"^[ \t]*={2,}(?: +={2,})+[ \t]*\n((?:[^\n]+\n){2,})", re.M)
_LISTED = re.compile(r"(?:^[ \t]*\* +- [^\n]*\n(?:[ \t]+-(?: [^\n]*)?(?:\n|\Z))+\n?){2,}", re.M)


@dataclass(frozen=True)
class Cell:
    """`start` is the place of `text` in the manuscript."""

    text: str
    start: int


@dataclass(frozen=True)
class Grid:
    """Its rows, the headings among them. A cell over several columns is in each of them."""

    rows: list[list[Cell]]
    span: Span


def grids(text: str) -> list[Grid]:
    found = [*_piped(text), *_tabular(text), *_html(text), *_ruled(text), *_listed(text)]
    return sorted((grid for grid in found if grid.rows[1:]), key=lambda grid: grid.span)


def _cell(text: str, start: int, end: int) -> Cell:
    content = text[start:end]
    return Cell(content.strip(), start + len(content) - len(content.lstrip()))


def _lines(text: str, start: int, end: int) -> Iterator[re.Match[str]]:
    return re.compile(r"[^\n]+").finditer(text, start, end)


def _piped(text: str) -> Iterator[Grid]:
    for table in _PIPED.finditer(text) if "|" in text else ():
        lines = list(_lines(text, *table.span()))
        filled = [line for line in lines if not _RULE.fullmatch(line[0])]
        if len(filled) < len(lines):
            yield Grid([_between_bars(text, *line.span()) for line in filled], table.span())


def _between_bars(text: str, start: int, end: int) -> list[Cell]:
    bars = [start - 1, *(bar.start() for bar in _BAR.finditer(text, start, end) if bar[1]), end]
    cells = [_cell(text, left + 1, right) for left, right in pairwise(bars)]
    return cells[not cells[0].text.strip("> ") : len(cells) - (not cells[-1].text)]


def _tabular(text: str) -> Iterator[Grid]:
    position = 0
    while opening := _TABULAR.search(text, position):
        start, end = opening.end(), text.find(rf"\end{{{opening[1]}}}", opening.end())
        if end < 0:
            return
        for _ in range(1 + (opening[1][-1] in "*xy")):
            start = (argument(text, start) or (0, 0, start))[2]
        rows = [_of_a_row(text, *row) for row in _cut(text, start, end, r"\\\\|\\tabularnewline")]
        yield Grid([row for row in rows if row[1:]], (opening.start(), end))
        position = end


def _cut(text: str, start: int, end: int, pattern: str) -> Iterator[Span]:
    for cut in outermost(pattern, text[(first := start) : end]):
        yield start, first + cut.start()
        start = first + cut.end()
    yield start, end


def _of_a_row(text: str, start: int, end: int) -> list[Cell]:
    lines = _LINES.match(text, start, end)
    cells = []
    for first, last in _cut(text, lines.end() if lines else start, end, "&"):
        spanning = _SPANNING.match(text, first, last)
        layout = spanning and argument(text, spanning.end())
        if spanning and layout and (content := argument(text, layout[2])):
            cells += [_cell(text, *content[:2])] * int(spanning[1])
        else:
            cells.append(_cell(text, first, last))
    return cells


def _html(text: str) -> Iterator[Grid]:
    position = 0
    while opening := _HTML.search(text, position):
        rows: list[list[Cell]] = []
        position = opening.end()
        for part in _HTML_PART.finditer(text, position):
            position = part.end()
            if part[2]:
                break
            if part[1] is None:
                rows.append([])
            elif rows:
                count = re.search(r'colspan="?(\d\d?)', part[0])
                rows[-1] += [_cell(text, *part.span(1))] * (int(count[1]) if count else 1)
        yield Grid([row for row in rows if row], (opening.start(), position))


def _ruled(text: str) -> Iterator[Grid]:
    """Its columns have moved with the markup of its formulas, so wide spaces part them."""
    cell = re.compile(r"(?:\$[^$\n]*\$|\S| (?! ))+")
    for table in _RULED.finditer(text) if "== " in text else ():
        lines = (line for line in _lines(text, *table.span(1)) if not _RULE.fullmatch(line[0]))
        rows = [
            [_cell(text, *one.span()) for one in cell.finditer(text, *line.span())]
            for line in lines
        ]
        yield Grid([[one for one in row if one.text] for row in rows], table.span())


def _listed(text: str) -> Iterator[Grid]:
    for table in _LISTED.finditer(text) if "* -" in text else ():
        rows: list[list[Cell]] = []
        for line in _lines(text, *table.span()):
            rows += [[]] * line[0].lstrip().startswith("*")
            rows[-1].append(_cell(text, line.start() + line[0].index("-") + 1, line.end()))
        yield Grid(rows, table.span())
