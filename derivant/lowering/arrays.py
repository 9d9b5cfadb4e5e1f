"""The algebra of vectors and matrices whose entries are scalar expressions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from derivant.checking import terms
from derivant.checking.budget import spend

MOST_ENTRIES = 400
_LARGEST_INVERTED = 6
_LARGEST_POWER = 12


class ShapeError(Exception):
    """An operation does not suit the shapes of its operands, or they are too large for it."""


@dataclass(frozen=True)
class Scaling:
    """A multiple of the identity, which takes its size from whatever it meets."""

    factor: sp.Expr = terms.ONE


Value = Any
"""A scalar expression, a `Scaling`, or an array of expressions. A row has the shape (1, n)."""


def is_scalar(value: Value) -> bool:
    return isinstance(value, sp.Basic)


def described(value: Value) -> str:
    if is_scalar(value) or isinstance(value, Scaling):
        return "a scalar" if is_scalar(value) else "a square matrix"
    return "a vector" if value.ndim == 1 else "a row" if len(value) == 1 else "a matrix"


def built(shape: Sequence[int], entry: Callable[..., sp.Expr]) -> Value:
    if (count := int(np.prod(shape))) > MOST_ENTRIES:
        raise ShapeError(f"a matrix in it has more than {MOST_ENTRIES} entries")
    spend(10 * count)
    array = np.empty(shape, object)
    for place in np.ndindex(*shape):
        array[place] = entry(*place)
    return array.item() if count == 1 else array


def each(value: Value, change: Callable[[sp.Expr], sp.Expr]) -> Value:
    if isinstance(value, Scaling):
        return Scaling(change(value.factor))
    return change(value) if is_scalar(value) else built(value.shape, lambda *at: change(value[at]))


def entries(value: Value) -> list[sp.Expr]:
    return (
        [value.factor]
        if isinstance(value, Scaling)
        else [value]
        if is_scalar(value)
        else [*value.flat]
    )


def alike(values: Sequence[Value]) -> list[Value]:
    """The values in one shape, which a zero and an identity take from the others."""
    arrays = [value for value in values if isinstance(value, np.ndarray)]
    model = arrays[0] if arrays else next((v for v in values if isinstance(v, Scaling)), None)
    return list(values) if model is None else [_shaped(value, model) for value in values]


def _shaped(value: Value, model: Value) -> Value:
    if value is terms.ZERO:
        return each(model, lambda _: terms.ZERO)
    if isinstance(value, Scaling):
        if isinstance(model, Scaling):
            return value
        return built((_order(model),) * 2, lambda i, j: value.factor if i == j else terms.ZERO)
    if is_scalar(value) or np.squeeze(value).shape != np.squeeze(model).shape:
        is_size = described(value) == described(model)
        other = "one of another size" if is_size else described(value)
        raise ShapeError(f"it sets {described(model)} beside {other}")
    return value.reshape(model.shape)


def total(values: Sequence[Value]) -> Value:
    first, *_ = values = alike(values)
    if isinstance(first, np.ndarray):
        return built(first.shape, lambda *at: terms.add(*(value[at] for value in values)))
    added = terms.add(*(entries(value)[0] for value in values))
    return Scaling(added) if isinstance(first, Scaling) else added


def product(left: Value, right: Value, joint: str = "") -> Value:
    if is_scalar(left) and is_scalar(right):
        return terms.multiply(left, right)
    if joint in ("∘", ":") and not (is_scalar(left) or is_scalar(right)):
        left, right = alike([left, right])
        _require_array(left)
        paired = built(left.shape, lambda *at: terms.multiply(left[at], right[at]))
        return paired if joint == "∘" else terms.add(*entries(paired))
    for factor, other in ((left, right), (right, left)):
        if is_scalar(factor) or (isinstance(factor, Scaling) and not is_scalar(other)):
            return each(other, partial(terms.multiply, entries(factor)[0]))
    if left.ndim == right.ndim == 1 and joint == "×":
        return _cross(left, right)
    if left.ndim == 1 and joint != "·" and (right.ndim == 1 or len(right) == 1):
        return built((left.size, right.size), lambda i, j: terms.multiply(left[i], right.flat[j]))
    fits = left.shape[-1] == len(right) > 0
    if not fits or (left.ndim == 1 and joint != "·") or joint == "⊗":
        raise ShapeError(
            f"it multiplies {described(left)} by {described(right)} that does not fit it"
        )
    rows, columns = left.reshape(-1, len(right)), right.reshape(len(right), -1).T
    result = built(
        (len(rows), len(columns)), lambda i, j: terms.add(*map(terms.multiply, rows[i], columns[j]))
    )
    return result if is_scalar(result) or left.ndim == right.ndim else result.ravel()


def _cross(left: Value, right: Value) -> Value:
    if not len(left) == len(right) == 3:
        raise ShapeError("a cross product needs two vectors of three components")
    return rotation(lambda i, j: terms.multiply(left[i], right[j]))


def rotation(pair: Callable[[int, int], sp.Expr]) -> Value:
    """The vector ε_ijk·pair(j, k)."""
    return built((3,), lambda i: terms.subtract(pair(i - 2, i - 1), pair(i - 1, i - 2)))


def transpose(value: Value) -> Value:
    if not isinstance(value, np.ndarray):
        return value
    return value[None, :] if value.ndim == 1 else value[0] if len(value) == 1 else value.T


def trace(value: Value) -> sp.Expr:
    return terms.add(*(value[i, i] for i in range(_order(value))))


def determinant(value: Value) -> sp.Expr:
    every = tuple(range(_order(value)))
    return _minors(value)(every, every)


def _minors(value: Value) -> Callable[[tuple[int, ...], tuple[int, ...]], sp.Expr]:
    if len(value) > _LARGEST_INVERTED:
        raise ShapeError(
            f"it takes the inverse or determinant of more than {_LARGEST_INVERTED} rows"
        )

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> sp.Expr:
        if not rows:
            return terms.ONE
        rests = (minor(rows[1:], columns[:n] + columns[n + 1 :]) for n in range(len(columns)))
        parts = (
            terms.multiply(value[rows[0], c], rest) for c, rest in zip(columns, rests, strict=True)
        )
        return terms.add(*(terms.negate(part) if n % 2 else part for n, part in enumerate(parts)))

    return minor


def power(value: Value, exponent: sp.Expr) -> Value:
    if isinstance(value, Scaling) or is_scalar(value):
        return each(value, lambda entry: terms.power(entry, exponent))
    if value.ndim == 1 and exponent == 2:
        return product(value, value, "·")
    if not exponent.is_Integer or abs(exponent) > _LARGEST_POWER:
        raise ShapeError(f"it raises {described(value)} to a power that is no small whole number")
    _order(value)
    base, result = _inverse(value) if exponent < 0 else value, Scaling()
    for _ in range(abs(int(exponent))):
        result = product(result, base)
    return result


def _inverse(value: Value) -> Value:
    minor, every = _minors(value), tuple(range(len(value)))
    scale = terms.power(minor(every, every), -1)

    def entry(i: int, j: int) -> sp.Expr:
        cofactor = minor(every[:j] + every[j + 1 :], every[:i] + every[i + 1 :])
        return terms.multiply(terms.negate(cofactor) if (i + j) % 2 else cofactor, scale)

    return built(value.shape, entry)


def from_blocks(grid: Sequence[Sequence[Value]]) -> Value:
    """A matrix of its entries, or of its blocks. A single column is a vector."""
    heights = [_extent(row, 0) for row in grid]
    widths = [_extent(column, 1) for column in zip(*grid, strict=True)]
    for place in range(len(grid)) if len(heights) == len(widths) else ():
        if isinstance(grid[place][place], Scaling):  # It is square, and has no size of its own.
            heights[place] = widths[place] = max(heights[place], widths[place])
    if sum(heights) * sum(widths) > MOST_ENTRIES:
        raise ShapeError(f"a matrix in it has more than {MOST_ENTRIES} entries")
    rows = [
        [_block(block, height, width) for block, width in zip(row, widths, strict=True)]
        for row, height in zip(grid, heights, strict=True)
    ]
    whole = np.block(rows)
    return whole.item() if whole.size == 1 else whole[:, 0] if whole.shape[1] == 1 else whole


def _extent(line: Sequence[Value], axis: int) -> int:
    sizes = ((*block.shape, 1)[axis] for block in line if isinstance(block, np.ndarray))
    return next(sizes, 1)


def _block(block: Value, height: int, width: int) -> Value:
    model = np.empty((height, width), object)
    if model.size > 1:
        return _shaped(block, model)
    if isinstance(block, np.ndarray):
        raise ShapeError("the blocks of a matrix in it do not fit together")
    model[0, 0] = entries(block)[0]
    return model


def _order(value: Value) -> int:
    _require_array(value)
    if value.ndim != 2 or value.shape[0] != value.shape[1]:
        raise ShapeError(f"it needs a square matrix where it has {described(value)}")
    return len(value)


def _require_array(value: Value) -> None:
    if not isinstance(value, np.ndarray):
        raise ShapeError(f"it needs a matrix of a known size where it has {described(value)}")
