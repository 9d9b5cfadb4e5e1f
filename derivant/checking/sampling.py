"""Seeded points inside a setting's range."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import sympy as sp

from derivant.checking.numeric import Evaluator, Point, Undefined
from derivant.checking.setting import Range, Setting

_TRIES_PER_POINT = 40
_UNBOUNDED_SPAN = 6.0
_ROUND_STEPS = [Fraction(m) * Fraction(10) ** e for e in range(9, -10, -1) for m in (5, 1)]


def points(
    setting: Setting, *expressions: sp.Basic, count: int, rounded: bool = False
) -> Iterator[Point]:
    """Up to `count` points at which the expressions can be evaluated, the same on every run.

    Rounded points are typical values that a reader can type into a calculator. The others have
    no special values, and every second one leaves the typical range for the whole of it.
    """
    symbols = setting.free(*expressions, *setting.constraints)
    found = 0
    for attempt in range(max(count, 10) * _TRIES_PER_POINT):
        draw = random.Random(2 * attempt + rounded)
        point: dict[sp.Symbol, Any] = {}
        value_of = Evaluator(setting, point)
        for symbol in symbols:
            limits = setting.ranges.get(symbol, Range())
            low, high = interval(limits, value_of, typical=rounded or attempt % 2 == 0)
            if low > high:
                break
            if limits.family:
                point[symbol] = partial(
                    _pick_member, draw.getrandbits(32), low, high, limits, rounded
                )
            else:
                point[symbol] = _pick(draw, low, high, limits, rounded)
        else:
            if is_valid(value_of):
                yield point
                found += 1
                if found == count:
                    return


def is_valid(value_of: Evaluator) -> bool:
    """Whether a point meets every bound and condition of its setting."""
    try:
        return all(value_of(rule) for rule in value_of.setting.constraints)
    except Undefined:
        return False


def interval(limits: Range, value_of: Evaluator, typical: bool) -> tuple[float, float]:
    """A finite interval within a symbol's bounds at a point, with angles in degrees."""
    low, high = -math.inf, math.inf
    for bound in limits.bounds:
        try:
            edge = value_of(bound.rhs)
        except Undefined:
            continue  # It rests on a symbol that is drawn later, and is checked at the end.
        if bound.rel_op in (">", ">="):
            low = max(low, edge)
        else:
            high = min(high, edge)
    if limits.typical:
        usual_low, usual_high = map(value_of, limits.typical)
        if typical and max(low, usual_low) < min(high, usual_high):
            low, high = max(low, usual_low), min(high, usual_high)
        span = 2 * (usual_high - usual_low)
    else:
        span = _UNBOUNDED_SPAN
    if math.isinf(low):
        low = -span / 2 if math.isinf(high) else high - span
    if math.isinf(high):
        high = low + span
    return (math.degrees(low), math.degrees(high)) if limits.angle else (low, high)


@lru_cache(maxsize=4096)
def _pick_member(
    seed: int, low: float, high: float, limits: Range, rounded: bool, index: int
) -> Fraction:
    return _pick(random.Random(f"{seed} {index}"), low, high, limits, rounded)


def _pick(draw: random.Random, low: float, high: float, limits: Range, rounded: bool) -> Fraction:
    value = draw.uniform(low, high)
    if limits.integer:
        return Fraction(draw.randint(math.ceil(low), max(math.ceil(low), math.floor(high))))
    if rounded:
        for step in _ROUND_STEPS:
            nearest = round(value / step) * step
            if 3 * step <= high - low and low < nearest < high and nearest != 0:
                return nearest
    return Fraction(value)
