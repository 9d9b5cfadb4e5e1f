"""The one sampler: seeded points inside a setting's range, and columns of generic values."""

import math
import random
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
import sympy as sp

from derivant.checking.budget import (
    spend,
)
from derivant.checking.functions import Root
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.setting import Range, Setting
from derivant.checking.undefined import OutOfReach, Undefined

_TRIES_PER_POINT = 40
_UNBOUNDED_SPAN = 6.0
_TRIES_IF_BRIEF = 4
_TRIES_NEARBY = 120
_SPECIAL_VALUES = [Fraction(n, 2) for n in (0, 0, 2, 2, -2, 4, -4, 1, 6)]
_STEPS = [Fraction(m) * Fraction(10) ** e for e in range(9, -10, -1) for m in (5, 1)]
_ROUND_STEPS = [(step, float(step)) for step in _STEPS]

COLUMNS = 64
_PLACES = np.arange(COLUMNS)
POSITIVE = _PLACES < 48
MODERATE = (_PLACES < 36) | ~POSITIVE
"""The rest range over several powers of ten, for formulas that have no value near 1."""

Manner = Literal["usual", "small", "special"] | int
"""How a symbol with no typical range is drawn. A number is how many powers of ten to roam over."""


@lru_cache(maxsize=4096)
def column_of(number: int, is_whole: bool) -> Any:
    """The values of the symbol that is met in this place, so that its name plays no part."""
    draw = np.random.default_rng(number)
    if is_whole:
        return draw.integers(2, 8, COLUMNS).astype(float)
    small, larger = draw.uniform(0.15, 0.95, 18), draw.uniform(0.3, 3, 18)
    signed = draw.uniform(0.2, 2.5, 16) * draw.choice([-1, 1], 16)
    return np.concatenate([small, larger, 10 ** draw.uniform(-2, 3.5, 12), signed])


def points(
    setting: Setting,
    *expressions: sp.Basic,
    count: int,
    rounded: bool = False,
    manner: Manner = "usual",
) -> Iterator[Point]:
    """Up to `count` points at which the expressions can be evaluated, the same on every run.

    Rounded points are typical values that a reader can type into a calculator. The others have
    no special values, and every second one leaves the typical range for the whole of it.
    """
    symbols = setting.free(*expressions, *setting.constraints)
    parts = (*expressions, *setting.definitions.values()) if manner != "usual" else ()
    sums = {node for part in parts for node in part.atoms(sp.Sum, sp.Product)}
    count_decades = (4, 2.2, 1.3)[min(len(sums), 2)]  # A whole number may be a count of terms.
    is_brief = manner != "usual" or any(setting.involves(rule, Root) for rule in setting.conditions)
    attempts = max(count, 10) * (_TRIES_IF_BRIEF if is_brief else _TRIES_PER_POINT)
    drawn, found = _drawn(_region(setting, symbols), rounded, count_decades), 0
    for attempt in range(attempts if symbols else 1):
        if attempt == _TRIES_NEARBY and not found and manner == "usual":
            manner = 7  # The conditions hold nowhere near the origin.
        if (attempt, manner) not in drawn:
            drawn[attempt, manner] = _draw(
                setting, symbols, attempt, rounded, manner, count_decades
            )
        if (point := drawn[attempt, manner]) is not None:
            yield point
            found += 1
            if found == count:
                return


def _region(setting: Setting, symbols: list[sp.Symbol]) -> Hashable:
    """All that decides which points are drawn. Most steps of a derivation share it."""
    ranges = tuple((symbol, setting.ranges.get(symbol)) for symbol in symbols)
    typical = (end for _, own in ranges if own for end in (*(own.typical or ()), *own.bounds))
    reached = {
        symbol for part in (*setting.constraints, *typical) for symbol in setting.reach(part)
    }
    definitions = frozenset(
        (s, setting.definitions[s]) for s in reached & setting.definitions.keys()
    )
    return ranges, setting.constraints, definitions, setting.is_complex


@lru_cache(maxsize=256)
def _drawn(*key: Hashable) -> dict[tuple[int, Manner], Point | None]:
    return {}


def _draw(
    setting: Setting,
    symbols: list[sp.Symbol],
    attempt: int,
    rounded: bool,
    manner: Manner,
    count_decades: float,
) -> Point | None:
    spend(10 + 5 * len(symbols))
    draw = random.Random(2 * attempt + rounded)
    point: dict[sp.Symbol, Any] = {}
    value_of = Evaluator(setting, point)
    for symbol in symbols:
        limits = setting.ranges.get(symbol, Range())
        low, high = interval(limits, value_of, typical=rounded or attempt % 2 == 0)
        if low > high:
            return None
        if limits.family:
            point[symbol] = partial(_pick_member, draw.getrandbits(32), low, high, limits, rounded)
        elif manner == "usual" or limits.typical or limits.angle:
            point[symbol] = _pick(draw, low, high, limits, rounded)
        else:
            edges = _edges(limits, value_of)
            point[symbol] = _pick_unusual(draw, edges, limits, manner, rounded, count_decades)
    return point if is_valid(value_of) else None


def is_valid(value_of: Evaluator) -> bool:
    """Whether a point meets every bound and condition of its setting."""
    try:
        return all(value_of(rule) for rule in value_of.setting.constraints)
    except OutOfReach:  # Floats overflow where high precision does not.
        precise = Evaluator(value_of.setting, value_of.point, 20)
        return precise.ctx is not value_of.ctx and is_valid(precise)
    except Undefined:
        return False


def interval(limits: Range, value_of: Evaluator, typical: bool) -> tuple[float, float]:
    """A finite interval within a symbol's bounds at a point, with angles in degrees."""
    low, high = _edges(limits, value_of)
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


def _edges(limits: Range, value_of: Evaluator) -> tuple[float, float]:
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
    return low, high


@lru_cache(maxsize=4096)
def _pick_member(
    seed: int, low: float, high: float, limits: Range, rounded: bool, *indices: int
) -> Fraction:
    return _pick(random.Random(" ".join(map(str, (seed, *indices)))), low, high, limits, rounded)


def _pick_unusual(
    draw: random.Random,
    edges: tuple[float, float],
    limits: Range,
    manner: Manner,
    rounded: bool,
    count_decades: float,
) -> Fraction:
    low, high = edges
    if manner == "special":
        value = draw.choice([*_SPECIAL_VALUES, *(Fraction(e) for e in edges if math.isfinite(e))])
    else:
        exponents = (-2.0, -0.5) if isinstance(manner, str) else (-manner, manner)
        size = 10 ** draw.uniform(
            *((0, min(abs(exponents[1]), count_decades)) if limits.integer else exponents)
        )
        starts = [(edge, way) for edge, way in ((low, 1), (high, -1)) if math.isfinite(edge)]
        start, way = draw.choice(starts or [(0.0, 1), (0.0, -1)])
        size = size % (high - low) if low < high else 0
        value = Fraction(start) + way * Fraction(
            f"{size:.1g}" if rounded and not limits.integer else size
        )
    return Fraction(round(value)) if limits.integer else value


def _pick(draw: random.Random, low: float, high: float, limits: Range, rounded: bool) -> Fraction:
    value = draw.uniform(low, high)
    if limits.integer:
        return Fraction(draw.randint(math.ceil(low), max(math.ceil(low), math.floor(high))))
    if rounded:
        for step, size in _ROUND_STEPS:
            count = round(value / size)
            if 3 * size <= high - low and count and low < count * step < high:
                return count * step
    return Fraction(value)
