"""Finds the values that tables were computed with and do not state."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

from derivant.auditing.digits import Printed
from derivant.auditing.scripted.cases import Calculator, Case, value_at
from derivant.auditing.scripted.tables import Cell, Table, cells_of
from derivant.checking.roots import nearest_root
from derivant.checking.verdict import Verdict

_CELLS_FITTED = 24
_STEPS = 30
_EXPLAINED_SHARE = 0.8
_PRICE_OF_A_DIGIT = 0.1


def implied_values(
    groups: Mapping[str, sp.Expr], tables: Sequence[Table]
) -> tuple[Case, dict[str, float]] | None:
    """Inputs that reproduce the tables, and the value that each named group then has.

    A group is a product such as qH. One symbol in each is fitted, and the others are set to 1.
    Returns None unless the fit explains most of the cells that need it.
    """
    # The first table that pins the values down is the surest, as later ones often build on it.
    fits = (
        _fitted(groups, sources, tables) for sources in (*([table] for table in tables), tables)
    )
    return next(filter(None, fits), None)


def _fitted(
    groups: Mapping[str, sp.Expr], sources: Sequence[Table], tables: Sequence[Table]
) -> tuple[Case, dict[str, float]] | None:
    symbols = {s for group in groups.values() for s in group.free_symbols}
    fitted = [_own_symbol(group, groups) for group in groups.values()]
    ones = dict.fromkeys(sorted(symbols, key=str), 1.0)
    cells = [
        cell
        for table in tables
        for cell in cells_of(table, ones)
        if not cell.is_quoted and cell.lacks_input
    ]
    usable = [
        cell
        for cell in cells
        if cell.row.table in sources and np.isfinite(cell.computed) and cell.printed.value
    ]
    if len(usable) <= 2 * len(fitted):
        return None
    # An odd stride meets every column of a table that has two.
    sample = usable[:: len(usable) // _CELLS_FITTED | 1]

    def misses(logarithms: np.ndarray) -> np.ndarray:
        case = ones | dict(zip(fitted, np.exp(logarithms).tolist(), strict=True))
        values = [
            Calculator(c.row.table.scope, {**case, **c.row.case}).or_nan(c.quantity) for c in sample
        ]
        return np.array(
            [_miss(value, cell.printed) for value, cell in zip(values, sample, strict=True)]
        )

    logarithms = nearest_root(misses, np.zeros(len(fitted)), _STEPS)
    case = ones | dict(zip(fitted, np.exp(logarithms).tolist(), strict=True))
    named = {name: float(f"{value_at(case, group):.4g}") for name, group in groups.items()}

    def case_of(values: Mapping[str, float]) -> Case:
        pairs = zip(fitted, groups.items(), strict=True)
        return ones | {s: values[name] / value_at(ones, group) for s, (name, group) in pairs}

    def merit(values: Mapping[str, float]) -> float:
        """The share of cells that agree to their digits, less a price for each digit of a value."""
        agreeing = sum(
            Cell(cell.row, cell.column, case_of(values)).verdict.holds for cell in sample
        )
        digits = sum(len(f"{value:g}".replace(".", "").strip("0")) for value in values.values())
        return agreeing / len(sample) - _PRICE_OF_A_DIGIT * digits

    for name in groups:
        nearby = (
            float(f"{named[name] * (1 + step / 2000):.4g}") for step in (0, 1, -1, 2, -2, 3, -3)
        )
        # Digits that were cut make a table low, so a tie goes to the larger value.
        named = max(({**named, name: v} for v in sorted(set(nearby), reverse=True)), key=merit)
    case = dict(case_of(named))
    wanted = {(cell.row, cell.column) for cell in cells}
    again = [
        cell
        for table in tables
        for cell in cells_of(table, case)
        if (cell.row, cell.column) in wanted
    ]
    explained = sum(cell.verdict in (Verdict.CONFIRMED, Verdict.CLOSE) for cell in again)
    return (case, named) if explained >= _EXPLAINED_SHARE * len(again) else None


def _miss(value: float, printed: Printed) -> float:
    """In last digits, from the middle of all that could be rounded or cut to the printed number."""
    middle = printed.value + math.copysign(printed.unit / 4, printed.value)
    return (value - middle) / max(printed.unit, abs(middle) / 1000)


def _own_symbol(group: sp.Expr, groups: Mapping[str, sp.Expr]) -> sp.Symbol:
    others = {s for other in groups.values() if other != group for s in other.free_symbols}
    return max((s for s in group.free_symbols - others if not group.diff(s).has(s)), key=str)
