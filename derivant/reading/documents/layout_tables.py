"""Tables that only lay a formula out, as MathML and Word have in place of aligned rows."""

import re

from derivant.reading.documents.breaks import continues, has_relation, runs_on
from derivant.reading.documents.dialect import RELATION, outermost

_OPENING = r"\\begin\{(?:array\}\{[^{}]*|matrix|aligned|gathered|split)\}"
_EDGE = re.compile(r"\\(begin|end)\{\w+\}")
_TABLE = re.compile(rf"\s*(?P<brace>\\left\s*\\\{{\s*)?{_OPENING}")
_REST = re.compile(r"\s*(?P<brace>\\right\s*\.)?(?P<marks>[\s.,;]*(?:\\tag\{[^{}]*\})?)\s*")
_ONE_CELL = re.compile(
    rf"{_OPENING}((?:(?!\\\\|\\begin|\\end)[^&])*+)(?:\\\\\s*)?\\end\{{\w+\}}(?!\s*\\right\s*[^.\s])"
)
_CASES = re.compile(
    rf"(?<==)\s*\\left\s*\\\{{\s*{_OPENING}((?:(?!\\begin|\\end).)*+)\\end\{{\w+\}}\s*\\right\s*\.",
    re.S,
)
_OTHER_RELATION = re.compile(r"\\(?:sim|propto|in|neq|(?:long)?rightarrow)(?![A-Za-z])")
_ENDS_IN_RELATION = re.compile(rf"(?:{RELATION.pattern}|{_OTHER_RELATION.pattern})\Z")
_MOST_LEVELS = 10


def without_layout(latex: str) -> str:
    latex = _ONE_CELL.sub(r" \1 ", latex)
    rows = [_CASES.sub(r" \\begin{cases}\1\\end{cases}", row) for row in _rows(latex, 0)]
    if len(rows) < 2:
        return "".join(rows)
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"


def _rows(latex: str, level: int) -> list[str]:
    """The rows of a table that is the whole formula and states something, or else the formula."""
    table = _TABLE.match(latex)
    end = _closing(latex, table.end()) if table and level < _MOST_LEVELS else None
    rest = _REST.fullmatch(latex, end.end()) if end else None
    if not (table and end and rest) or bool(table["brace"]) != bool(rest["brace"]):
        return [latex]
    content = latex[table.end() : end.start()]
    lines = [_split("&", row) for row in _split(r"\\\\", content)]
    is_one_cell = sum(map(len, lines)) == 1
    if not (is_one_cell or has_relation(content) or _OTHER_RELATION.search(content)):
        return [latex]
    rows = [row for cells in lines if cells for row in _rows(_in_a_row(cells), level + 1)]
    return [*rows[:-1], "".join(rows[-1:]) + rest["marks"]]


def _closing(latex: str, start: int) -> re.Match[str] | None:
    depth = 1
    for edge in _EDGE.finditer(latex, start):
        depth += 1 if edge[1] == "begin" else -1
        if not depth:
            return edge
    return None


def _split(pattern: str, latex: str) -> list[str]:
    cuts = [0, *(edge for cut in outermost(pattern, latex) for edge in cut.span()), len(latex)]
    parts = (latex[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True))
    return [part for part in parts if part]


def _in_a_row(cells: list[str]) -> str:
    """Cells that are not parts of one formula stay apart, as a condition does from its equation."""
    row = cells[0]
    for cell in cells[1:]:
        are_one = continues(cell) or runs_on(row, cell) or not has_relation(row)
        row += f" {cell}" if are_one or _ENDS_IN_RELATION.search(row) else rf" \quad {cell}"
    return row
