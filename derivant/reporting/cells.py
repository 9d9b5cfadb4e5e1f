"""A printed table beside the derived one, cell by cell."""

from collections.abc import Iterator, Sequence

from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict
from derivant.reporting.pages import blocks as b
from derivant.reporting.places import counted, worst

_COLUMNS_AT_ONCE = 4
_ROWS_UNFOLDED = 30


def table_blocks(cells: Sequence[Finding]) -> Iterator[b.Block]:
    """The causes that were found, and then the cells."""
    causes: dict[str, list[Finding]] = {}
    for cell in cells:
        if cause := cell.cause or (cell.reason if cell.derived is None else ""):
            causes.setdefault(cause, []).append(cell)
    notes = [
        [b.Badge(worst(own), counted(len(own), "cell")), " ", *b.prose(b.sentence(cause))]
        for cause, own in causes.items()
    ]
    if any(
        cell.verdict == Verdict.UNDECIDED and cell.derived is not None and not cell.cause
        for cell in cells
    ):
        notes.append(["Values that are quoted from other work are compared, and never refuted."])
    conditions = dict.fromkeys(condition for cell in cells for condition in cell.conditions)
    notes += [b.prose(f"Taking {condition}.") for condition in conditions]
    if notes:
        yield b.Bullets(notes)
    rows: dict[tuple[int | None, str], dict[str, Finding]] = {}
    for cell in cells:
        column, place = _column_and_place(cell)
        rows.setdefault((cell.line, place), {})[column] = cell
    if len(rows) <= _ROWS_UNFOLDED:
        yield from _tables(rows)
        return
    differing = {
        key: row
        for key, row in rows.items()
        if worst(row.values()).severity > Verdict.CLOSE.severity
    }
    if differing:
        yield b.Paragraph(["These rows have a cell that differs by more than 1%."])
        yield from _tables(differing)
    yield b.Reveal(f"All {len(rows)} rows", list(_tables(rows)))


def _column_and_place(cell: Finding) -> tuple[str, str]:
    column, at, place = cell.label.partition(", ")[2].rpartition(" at ")
    return (column, place) if at else (place, "")


def _tables(rows: dict[tuple[int | None, str], dict[str, Finding]]) -> Iterator[b.Table]:
    inputs = [dict(part.partition(" = ")[::2] for part in place.split(", ")) for _, place in rows]
    names = list(dict.fromkeys(name for row in inputs for name in row))
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    size = _COLUMNS_AT_ONCE if len(columns) % _COLUMNS_AT_ONCE != 1 else _COLUMNS_AT_ONCE - 1
    for start in range(0, len(columns), size):
        shown = columns[start : start + size]
        header: list[b.Text] = [b.prose(name) for name in names]
        header += [part for name in shown for part in ([*b.prose(name), ", printed"], ["derived"])]
        lines = [
            [
                *([given.get(name, "")] for name in names),
                *(t for c in shown for t in _pair(row.get(c))),
            ]
            for given, row in zip(inputs, rows.values(), strict=True)
            if row.keys() & shown
        ]
        yield b.Table(header, lines, numbers_from=0)


def _pair(cell: Finding | None) -> tuple[b.Text, b.Text]:
    if cell is None:
        return [], []
    return [b.Badge(cell.verdict, cell.text or str(cell.printed))], [cell.derived_text]
