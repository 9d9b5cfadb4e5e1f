"""Looks for the one cause behind a block of failing cells."""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import sympy as sp

from derivant.auditing.scripted.tables import Cell
from derivant.checking.verdict import Verdict

_SMALLEST_BLOCK = 3
_AGREES = (Verdict.CONFIRMED, Verdict.CLOSE)
_OFF = (Verdict.CLOSE, Verdict.REFUTED)
_SMALLEST_FACTOR = 0.03
"""A factor nearer to 1 than this is a drift, which explains nothing."""


def causes(cells: Sequence[Cell], quantities: Mapping[sp.Symbol, str]) -> dict[Cell, str]:
    """The cause for each cell that has one. `quantities` describes what a column could hold."""
    found = {cell: words for cell in cells if (words := _stated_cause(cell))}
    found |= _without_source([cell for cell in cells if cell not in found])
    for name, block in _blocks(cells):
        off = [cell for cell in block if cell.verdict in _OFF and cell not in found]
        if len(off) < max(_SMALLEST_BLOCK, len(block) / 2):
            continue
        # Cells that are merely close are explained only by something that fits them better.
        far = sum(cell.verdict.accuses for cell in off) >= len(off) / 2
        fits = partial(_fit, accepted=_AGREES if far else _AGREES[:1])
        if cause := next(_explanations(block, cells, quantities, fits), None):
            found |= dict.fromkeys(off, f"{name} {cause}")
    return found


def _stated_cause(cell: Cell) -> str:
    others = cell.row.table.instead.get(cell.column, {}) if cell.verdict in _OFF else {}
    return next((words for words, other in others.items() if cell.verdict_as(other).holds), "")


def _without_source(cells: Sequence[Cell]) -> dict[Cell, str]:
    """A column that fails for the most part does not follow from what it is said to."""
    found: dict[Cell, str] = {}
    for column, source in cells[0].row.table.sources.items() if cells else ():
        own = [cell for cell in cells if cell.column == column]
        off = [cell for cell in own if cell.verdict.accuses and cell.printed.value]
        if len(off) >= max(_SMALLEST_BLOCK, len(own) / 2):
            shares = [cell.computed / cell.printed.value - 1 for cell in off]
            found |= dict.fromkeys(
                off,
                f"the column “{column}” does not follow from {source}: the derived values differ "
                f"from it by {min(shares):+.0%} to {max(shares):+.0%}",
            )
    return found


def _blocks(cells: Sequence[Cell]) -> list[tuple[str, list[Cell]]]:
    """Each column, and each part of one that shares the value of an input; the largest first."""
    blocks: dict[str, list[Cell]] = {}
    for cell in cells:
        table = cell.row.table
        blocks.setdefault(f"the column {cell.column}", []).append(cell)
        for symbol in table.inputs.values():
            if symbol in cell.row.case:
                place = table.scope.place({symbol: cell.row.case[symbol]})
                blocks.setdefault(f"the {place} block of {cell.column}", []).append(cell)
    return sorted(blocks.items(), key=lambda named: -len(named[1]))


def _explanations(
    block: list[Cell],
    cells: Sequence[Cell],
    quantities: Mapping[sp.Symbol, str],
    fits: Callable[..., bool],
) -> Iterator[str]:
    rows, own = {cell.row for cell in block}, block[0].quantity
    for column, quantity in block[0].row.table.cells.items():
        others = [cell for cell in cells if cell.column == column and cell.row in rows]
        if quantity != own and others and fits(block, quantity) and fits(others, own):
            yield f"is swapped with the column {column}"
    matches = [quantity for quantity in quantities if quantity != own and fits(block, quantity)]
    if matches:
        best = max(matches, key=lambda q: sum(cell.verdict_as(q).holds for cell in block))
        yield f"holds {quantities[best]}"
    if all(cell.computed for cell in block):
        factor = statistics.median(cell.printed.value / cell.computed for cell in block)
        if abs(factor - 1) > _SMALLEST_FACTOR and fits(block, own, factor):
            yield f"is the derived value times {factor:.4g}, a factor that is not stated"


def _fit(
    block: list[Cell], quantity: sp.Expr, factor: float = 1.0, *, accepted: Sequence[Verdict]
) -> bool:
    return all(cell.verdict_as(quantity, factor) in accepted for cell in block)
