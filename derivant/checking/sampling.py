"""The one sampler. Every value is picked from a `Span` by a seeded generator.

A point has one value of each symbol, from the span that its range leaves. A column has many values
of one symbol, of which nothing is known.
"""

import math
import random
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
import sympy as sp

from derivant.checking.budget import Store, recalled, spend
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

Manner = Literal["usual", "small", "special"] | int
"""How a symbol with no typical range is drawn. A number is how many powers of ten to roam over."""


@dataclass(frozen=True)
class Span:
    """Values are spread evenly over it, or by the `decades` of their distance from an end.

    With no finite end, that is the distance from zero. Round values can be typed by a reader.
    """

    low: float = -math.inf
    high: float = math.inf
    is_whole: bool = False
    is_round: bool = False
    decades: tuple[float, float] | None = None
    is_special: bool = False
    """Whether only its ends, and values such as 0 and 1, are wanted."""

    def pick(self, draw: random.Random) -> Fraction:
        low, high = self.low, self.high
        ends = [(end, way) for end, way in ((low, 1), (high, -1)) if math.isfinite(end)]
        if self.is_special:
            value = draw.choice([*_SPECIAL_VALUES, *(Fraction(end) for end, _ in ends)])
        elif self.decades:
            size = 10 ** draw.uniform(*self.decades)
            start, way = draw.choice(ends or [(0.0, 1), (0.0, -1)])
            size = size % (high - low) if low < high else 0
            is_cut = self.is_round and not self.is_whole
            value = Fraction(start) + way * Fraction(f"{size:.1g}" if is_cut else size)
        else:
            value = self._rounded(draw.uniform(low, high))
            if self.is_whole:
                return Fraction(draw.randint(math.ceil(low), max(math.ceil(low), math.floor(high))))
        return Fraction(round(value)) if self.is_whole else value

    def _rounded(self, value: float) -> Fraction:
        for step, size in _ROUND_STEPS if self.is_round else ():
            count = round(value / size)
            if 3 * size <= self.high - self.low and count and self.low < count * step < self.high:
                return count * step
        return Fraction(value)


_GENERIC = (
    *[Span(0.15, 0.95)] * 18,
    *[Span(0.3, 3)] * 18,
    *[Span(0, decades=(-2, 3.5))] * 12,
    *[Span(decades=(-0.6, 0.45))] * 16,
)
COLUMNS = len(_GENERIC)
POSITIVE = np.array([span.low >= 0 for span in _GENERIC])
MODERATE = np.array([span.low != 0 for span in _GENERIC])
"""The rest range over several powers of ten, for formulas that have no value near 1."""


def _column(seed: str, spans: Sequence[Span]) -> Any:
    draw = random.Random(seed)
    return np.array([float(span.pick(draw)) for span in spans])


@lru_cache(maxsize=4096)
def column_of(number: int, is_whole: bool) -> Any:
    """The values of the symbol that is met in this place, so that its name plays no part."""
    return _column(f"{number}", [Span(2, 7, is_whole=True)] * COLUMNS if is_whole else _GENERIC)


@lru_cache(maxsize=4096)
def factors_near_one(number: int, attempt: int) -> Any:
    """A column that takes the values of a symbol to others nearby."""
    return _column(f"{number} {attempt}", [Span(0.85, 1.15)] * COLUMNS)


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
        draw = partial(_draw, setting, symbols, attempt, rounded, manner, count_decades)
        if (point := recalled(drawn, (attempt, manner), draw)) is not None:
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
def _drawn(*key: Hashable) -> Store:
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
        span = Span(low, high, limits.integer, rounded)
        if limits.family:
            point[symbol] = partial(_member, draw.getrandbits(32), span)
            continue
        if manner != "usual" and not limits.typical and not limits.angle:
            decades = (-2.0, -0.5) if isinstance(manner, str) else (-manner, manner)
            decades = (0, min(abs(decades[1]), count_decades)) if limits.integer else decades
            edges = _edges(limits, value_of)
            span = Span(*edges, limits.integer, rounded, decades, manner == "special")
        point[symbol] = span.pick(draw)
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
def _member(seed: int, span: Span, *indices: int) -> Fraction:
    return span.pick(random.Random(" ".join(map(str, (seed, *indices)))))
