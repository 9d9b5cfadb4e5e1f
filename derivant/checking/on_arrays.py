"""The tape's instructions for arrays that hold many points.

Where a point gives no value the result is NaN. Floats only sift: they never give a verdict.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, partial, reduce
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from derivant.checking.budget import spend
from derivant.checking.exact import binder
from derivant.checking.numeric import Evaluator
from derivant.checking.operations import CONSTANTS, FUNCTIONS
from derivant.checking.setting import Setting
from derivant.checking.tape import Instruction, Known, Tape
from derivant.checking.terms import in_order
from derivant.checking.undefined import Undefined

Array = Any  # A NumPy array or number.
Values = Mapping[sp.Symbol, Array]

_STEP = 1 / 8
_REACH = 3.2
"""With the step, a tanh-sinh rule of 51 nodes that gives about 11 digits of a smooth integral."""
_MOST_NODES = 200_000
_MOST_TERMS = 200
_MOST_SINGLY = 128
"""At how many points a function that NumPy lacks is handed to the evaluator, one at a time."""

_STRUCTURES: dict[Any, Callable[..., Array]] = {
    sp.atan2: np.atan2,
    sp.floor: np.floor,
    sp.ceiling: np.ceil,
    sp.Heaviside: lambda x, *_: (np.sign(x) + 1) / 2,
    sp.Max: lambda *xs: reduce(np.maximum, xs),
    sp.Min: lambda *xs: reduce(np.minimum, xs),
    sp.Pow: np.power,
    sp.And: lambda *xs: reduce(np.logical_and, xs),
    sp.Or: lambda *xs: reduce(np.logical_or, xs),
    sp.Not: np.logical_not,
    sp.Eq: np.isclose,
    sp.Ne: lambda a, b: ~np.isclose(a, b),
    sp.Lt: np.less,
    sp.Le: np.less_equal,
    sp.Gt: np.greater,
    sp.Ge: np.greater_equal,
}
_TRUTHS = {sp.true: True, sp.false: False, sp.zoo: np.nan, sp.nan: np.nan}


class ArrayTape(Tape):
    def __call__(self, values: Values) -> list[Array]:
        with np.errstate(all="ignore"):
            return self.run(values.__getitem__)


@lru_cache(maxsize=8192)
def tape(*expressions: sp.Basic) -> ArrayTape:
    with np.errstate(all="ignore"):
        return ArrayTape(expressions, _instruction)


def glanced(node: sp.Basic, known: Known) -> Array:
    """The value of an expression that is mostly among the `known`, to which the rest is added."""
    with np.errstate(all="ignore"):
        return Tape([node], _instruction, known).resume(known.__getitem__, known, 2)[0]


@lru_cache(maxsize=1 << 16)
def _instruction(node: sp.Basic) -> Instruction | None:
    if node.is_Symbol:
        return None
    if node in CONSTANTS:
        return Instruction(lambda: getattr(mpmath.fp, CONSTANTS[node]))
    if node in _TRUTHS:
        return Instruction(lambda: _TRUTHS[node])
    if node.is_Number:
        is_plain = node.is_Rational and abs(node.p) < 2**999
        return Instruction(lambda: np.float64(node.p / node.q if is_plain else node))
    if node.is_Add or node.is_Mul:
        pair = operator.add if node.is_Add else operator.mul
        return Instruction(pair if len(node.args) == 2 else lambda *xs: reduce(pair, xs), node.args)
    operation, parts = _operation(node)

    def guarded(*values: Array) -> Array:
        try:
            return operation(*values)
        except TypeError:  # A function of real numbers only, at a complex one.
            return np.nan

    return Instruction(guarded, parts)


def _operation(node: sp.Basic) -> tuple[Callable[..., Array], Sequence[sp.Basic]]:
    if node.func in _STRUCTURES:
        return _STRUCTURES[node.func], node.args
    if node.func in FUNCTIONS and (function := FUNCTIONS[node.func].on_arrays):
        return function, node.args
    if isinstance(node, sp.Piecewise):
        return _first_case, [part for case in node.args for part in case.args]
    if isinstance(node, sp.Integral | sp.Sum | sp.Product) and all(
        len(limits) == 3 for limits in node.args[1:]
    ):
        body, *inner, (variable, start, stop) = node.args
        for limits in inner:  # SymPy writes a sum of a sum as one.
            body = binder(node.func, body, limits)
        others = [symbol for symbol in in_order(body) if symbol != variable]
        rule = _integral if isinstance(node, sp.Integral) else partial(_terms, node.func)
        return partial(rule, tape(body), variable, others), [start, stop, *others]
    return partial(_point_by_point, node), in_order(node)


def _first_case(*parts: Array) -> Array:
    conditions = np.broadcast_arrays(*parts)[1::2]
    return np.select([c.astype(bool) for c in conditions], parts[::2], np.nan)


def _integral(
    body: ArrayTape, variable: sp.Symbol, others: list[sp.Symbol], *parts: Array
) -> Array:
    start, stop, *values = (np.asarray(part)[..., None] for part in parts)
    start, stop = start.real, stop.real
    share, rest, weights = _rule()
    if np.broadcast(start, stop, *values[:30]).size * len(weights) > _MOST_NODES:
        return np.nan
    if np.isinf(start).all() and np.isinf(stop).all():
        nodes = np.sign(stop) * (1 / rest - 1 / share) / 4
        weights = weights * np.sign(stop) * (rest**-2 + share**-2) / 4
    elif np.isinf(start).all() or np.isinf(stop).all():
        end, way = (start, np.sign(stop)) if np.isinf(stop).all() else (stop, np.sign(start))
        nodes, weights = end + way * share / rest, weights * np.sign(stop - start) / rest**2
    else:
        nodes, weights = start + (stop - start) * share, weights * (stop - start)
    spend(8 * len(body))
    terms = body({**dict(zip(others, values, strict=True)), variable: nodes})[0] * weights
    # Next to an end, rounding or overflow may spoil a term that adds nothing.
    terms = np.where(np.isfinite(terms) | (np.minimum(share, rest) > 1e-4), terms, 0)
    total, coarse = terms.sum(axis=-1), 2 * terms[..., ::2].sum(axis=-1)
    return np.where(abs(total - coarse) <= 1e-3 * abs(terms).sum(axis=-1), total, np.nan)


@cache
def _rule() -> tuple[Array, Array, Array]:
    """Nodes between 0 and 1, what each lacks of 1, and their weights."""
    steps = np.arange(-int(_REACH / _STEP), int(_REACH / _STEP) + 1) * _STEP
    stretch = np.pi * np.sinh(steps)
    share, rest = 1 / (1 + np.exp(-stretch)), 1 / (1 + np.exp(stretch))
    return share, rest, _STEP * np.pi * np.cosh(steps) * share * rest


def _terms(
    kind: type[sp.Expr], body: ArrayTape, index: sp.Symbol, others: list[sp.Symbol], *parts: Array
) -> Array:
    start, stop, *values = (np.asarray(part)[..., None] for part in parts)
    count = (stop - start + 1).real
    is_whole = (count == np.round(count)) & (count >= 0) & (count <= _MOST_TERMS)
    steps = np.arange(np.max(count, where=is_whole, initial=0))
    size = np.broadcast(start, stop, *values[:30]).size * len(steps)
    if size > _MOST_NODES:
        return np.nan
    spend(size * len(body) / 1000)
    terms = body({**dict(zip(others, values, strict=True)), index: start + steps})[0]
    terms = np.where(steps < count, terms, float(kind is sp.Product))
    total = terms.sum(axis=-1) if kind is sp.Sum else terms.prod(axis=-1)
    return np.where(is_whole[..., 0], total, np.nan)


def _point_by_point(node: sp.Basic, *parts: Array) -> Array:
    columns = np.broadcast_arrays(*parts)
    result = np.full(columns[0].shape if parts else (), np.nan)
    for place in np.ndindex(result.shape) if result.size <= _MOST_SINGLY else ():
        numbers = [column[place] for column in columns]
        if all(np.isfinite(number) and not number.imag for number in numbers):
            point = dict(zip(in_order(node), (float(n.real) for n in numbers), strict=True))
            try:
                result[place] = Evaluator(Setting(), point)(node)
            except Undefined:
                continue
    return result
