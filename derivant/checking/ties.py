"""Finds the relations that hold among some symbols on a variety, whatever those relations are."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import sympy as sp

from derivant.checking.budget import spend
from derivant.checking.on_arrays import Array, tape
from derivant.checking.sampling import MODERATE, POSITIVE
from derivant.checking.terms import in_order
from derivant.checking.variety import Variety, gap_of

_STEP = 1e-5
_NOISE = 1e-6
"""Central differences of that step are good to about 1e-9, and a true slope is seldom so small."""


def ties(symbols: Sequence[sp.Symbol], variety: Variety) -> tuple[int, frozenset[sp.Symbol]]:
    """How many independent relations there are among the symbols, and which take part in one."""
    variety.draw(symbols)
    columns = np.flatnonzero(variety.valid & MODERATE & POSITIVE)[:3]
    found = [_at(symbols, variety, column) for column in columns]
    return min(filter(None, found), key=lambda one: one[0], default=(0, frozenset()))


def _at(
    symbols: Sequence[sp.Symbol], variety: Variety, column: int
) -> tuple[int, frozenset[sp.Symbol]] | None:
    slopes = _slopes([*symbols, *map(gap_of, variety.constraints)], variety, column)
    if not np.isfinite(slopes).all():
        return None
    ours, rules = slopes[: len(symbols)], _in_units(slopes[len(symbols) :])
    sizes = np.array([abs(variety.values[symbol][column]) for symbol in symbols])
    # A constant has slopes of mere rounding, which must stay small.
    ours = ours / np.maximum(np.linalg.norm(ours, axis=1), 1e-3 * sizes).clip(1e-300)[:, None]
    if len(rules):  # Only moves along the variety count.
        ours = ours - ours @ np.linalg.pinv(rules, _NOISE) @ rules
    spend(ours.size * len(ours) / 50)
    left, values, _ = np.linalg.svd(ours)
    relations = left[:, (values > _NOISE).sum() :]
    weights = np.linalg.norm(relations, axis=1)
    tied = (
        symbol for symbol, weight in zip(symbols, weights, strict=True) if weight > 1e3 * _NOISE
    )
    return relations.shape[1], frozenset(tied)


def _slopes(expressions: Sequence[sp.Expr], variety: Variety, column: int) -> Array:
    """A row for each expression, and a column for a relative change of each free symbol."""
    reached = variety.reach(s for one in expressions for s in in_order(one))
    free = [s for s in variety.values if s in reached and s not in variety.definitions]
    moves = np.diag([float(s not in variety.whole) for s in free]).reshape(len(free), len(free))
    steps = 1 + _STEP * np.hstack([moves, -moves, np.zeros((len(free), 2))])
    values = {s: variety.values[s][column] * row for s, row in zip(free, steps, strict=True)}

    def value_of(expression: sp.Expr) -> Array:
        for symbol in in_order(expression):
            if symbol not in values:
                values[symbol] = value_of(variety.definitions[symbol])
        return tape(expression)(values)[0] + np.zeros(2 * len(free) + 2)

    rows, count = np.array([value_of(one) for one in expressions]), len(free)
    with np.errstate(all="ignore"):
        slopes = (rows[:, :count] - rows[:, count : 2 * count]) / (2 * _STEP)
    return np.pad(slopes, ((0, 0), (0, 1)))


def _in_units(rows: Array) -> Array:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-300)
