"""Compares two expressions at a point, raising the precision until the answer is stable."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from derivant.checking.functions import Limit, Root
from derivant.checking.numeric import Evaluator, Number, Point
from derivant.checking.setting import Setting
from derivant.checking.special import Special
from derivant.checking.undefined import OutOfReach, Undefined

_MOST_DIGITS = 3000
_MOST_IN_INTEGRALS = 150
_BITS_PER_DIGIT = 3.32
_LABORIOUS_AGREEMENT = 1e-14
UNORDERED = 2
SIFTING = 1e-9
_ORDERS = {"==": (0,), "!=": (-1, 1, UNORDERED), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


@dataclass(frozen=True)
class Comparison:
    """Both sides at a point. `order` is the sign of left minus right, or `UNORDERED` if complex."""

    point: Point
    left: Number
    right: Number
    order: int

    @property
    def is_half_infinite(self) -> bool:
        return bool((abs(self.left) == math.inf) != (abs(self.right) == math.inf))

    def satisfies(self, operator: str) -> bool:
        return self.order in _ORDERS[operator]


def compare(left: sp.Expr, right: sp.Expr, setting: Setting, point: Point) -> Comparison:
    """Raises `Undefined` where a side has no value, or where more digits keep changing it."""
    coarse = Evaluator(setting, point, 20)
    before = coarse(left), coarse(right)
    if not all(map(coarse.ctx.isfinite, before)):
        return Comparison(point, *before, _order(*before))
    approximate = is_costly(left, setting) or is_costly(right, setting)
    is_near = abs(before[0] - before[1]) <= _LABORIOUS_AGREEMENT * max(map(abs, before))
    if is_near and is_laborious(sp.Tuple(left, right), setting):
        return Comparison(point, *before, 0)
    # Twice the spread of the magnitudes, so that cos(1e-40) is not taken for 1.
    digits = (24 if approximate else 50) + 2 * spread(coarse)
    most = (
        _MOST_IN_INTEGRALS if setting.involves(sp.Tuple(left, right), sp.Integral) else _MOST_DIGITS
    )
    if digits > most:
        if abs(before[0] - before[1]) < 1e-6 * max(map(abs, before)) or 0 in before:
            raise OutOfReach("its numbers differ too much in size to be compared")
        digits = most
    trusted = digits * 7 // 10 if approximate else digits - 20
    for _ in range(3):
        fine = Evaluator(setting, point, digits)
        after = fine(left), fine(right)
        gap, earlier_gap = after[0] - after[1], before[0] - before[1]
        if gap != 0 and abs(gap - earlier_gap) < 1e-6 * abs(gap):
            return Comparison(point, *after, _order(*after))
        size = max(map(abs, after)) if 0 not in after else _largest(fine, approximate)
        if abs(gap) <= size * fine.ctx.mpf(10) ** -trusted:
            return Comparison(point, *after, 0)
        before, digits = after, digits * 3 // 2
    raise Undefined("its value does not settle as the precision rises")


def is_costly(expression: sp.Basic, setting: Setting) -> bool:
    """Whether its value takes an integral, a series, a limit, a search or a special function."""
    return setting.involves(expression, sp.Integral, Limit, Root, Special, sp.oo, -sp.oo)


def is_laborious(expression: sp.Basic, setting: Setting) -> bool:
    """Whether its value takes hundreds of values of a special function."""
    is_repeated = setting.involves(expression, sp.Integral, sp.oo, -sp.oo)
    return is_repeated and setting.involves(expression, Special)


def _order(left: Number, right: Number) -> int:
    if left != right and (left.imag or right.imag):
        return UNORDERED
    return 0 if left == right else 1 if left > right else -1


def nearly_equal(left: float, right: float, tolerance: float = SIFTING) -> bool:
    """Agreement in floats: enough to sift, never enough for a verdict."""
    return left == right or abs(left - right) <= tolerance * min(abs(left), abs(right))


def satisfied(operator: str, left: float, right: float, tolerance: float = SIFTING) -> bool:
    """Whether two floats stand in a relation, with near values taken as equal."""
    return (0 if nearly_equal(left, right, tolerance) else _order(left, right)) in _ORDERS[operator]


def holds_in_floats(relation: sp.Rel, value_of: Evaluator, tolerance: float = SIFTING) -> bool:
    """A quick sieve. Raises `Undefined` where a side has no value."""
    return satisfied(relation.rel_op, value_of(relation.lhs), value_of(relation.rhs), tolerance)


def _magnitudes(value_of: Evaluator) -> list[Number]:
    values = (value for value in value_of.values.values() if not isinstance(value, bool))
    return [
        abs(value)
        for value in (*values, *value_of.peaks)
        if value != 0 and value_of.ctx.isfinite(value)
    ]


def _largest(value_of: Evaluator, approximate: bool) -> Number:
    """What a difference from zero is to be measured against."""
    if approximate:
        terms = (term for node in list(value_of.values) if node.is_Add for term in node.args)
        return max((abs(value_of(term)) for term in terms), default=0)
    return max(_magnitudes(value_of), default=0)


def spread(value_of: Evaluator) -> int:
    """The digits between 1 and the value that is furthest from it."""
    bits = (abs(value_of.ctx.mag(value)) for value in _magnitudes(value_of))
    return int(min(max((0, *bits, *_hidden_bits(value_of))), 10**6) / _BITS_PER_DIGIT)


def _hidden_bits(value_of: Evaluator) -> Iterator[Number]:
    """How near each function that levels off at 1 has come to it."""
    for node in list(value_of.values):
        if isinstance(node, sp.tanh | sp.coth | sp.erf | sp.erfc | sp.zeta):
            size = abs(value_of(node.args[0]))
            yield 1.5 * size**2 if isinstance(node, sp.erf | sp.erfc) else 3 * size
