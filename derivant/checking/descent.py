"""Searches for worst cases: where an inequality comes nearest to failing, or an error is largest."""

import random
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

import sympy as sp

from derivant.checking.numeric import Evaluator, Point
from derivant.checking.sampling import is_valid
from derivant.checking.setting import Range, Setting
from derivant.checking.undefined import Undefined

_STARTS = 4
_STEPS = 150


def tightest(gap: sp.Expr, setting: Setting, starts: Iterable[Point]) -> list[tuple[Point, float]]:
    """Points where the gap is least nearby, each with the share of its first size that is left.

    The share is 1 on an edge of the range, where a strict inequality is free to come to nothing.
    """

    def size(point: Point) -> float:
        value_of = Evaluator(setting, point)
        try:
            return float(value_of(gap)) if is_valid(value_of) else float("inf")
        except (Undefined, TypeError):
            return float("inf")

    draw, found = random.Random(0), []
    for point in sorted(starts, key=size)[:_STARTS]:
        ranges = {symbol: setting.ranges.get(symbol, Range()) for symbol in point}
        movable = [symbol for symbol, own in ranges.items() if not (own.integer or own.family)]
        first = least = size(point)
        step = 0.5
        for _ in range(_STEPS if movable and 0 < first < float("inf") else 0):
            moves = {
                s: float(point[s]) + draw.gauss(0, step) * max(abs(point[s]), 0.1) for s in movable
            }
            trial = {**point, **{symbol: Fraction(value) for symbol, value in moves.items()}}
            if (reached := size(trial)) < least:
                point, least, step = trial, reached, min(step * 1.5, 1)
            else:
                step *= 0.85
            if least < -first:
                break
        nudged = (
            {**point, s: point[s] + way * max(abs(point[s]), 1) / 50}
            for s in movable
            for way in (1, -1)
        )
        is_inside = all(least <= size(one) < float("inf") for one in nudged)
        found.append((point, least / first if is_inside and 0 < first < float("inf") else 1))
    return found


def lowest_on_a_grid(
    height: Callable[[Sequence[float]], float], axes: int, steps: int
) -> Sequence[float]:
    """A seeded global search among the whole numbers from 0 to `steps` on each axis."""
    from scipy.optimize import differential_evolution  # Slow to load, and few audits need it.

    bounds = [(0, steps)] * axes
    found = differential_evolution(
        height, bounds, integrality=True, rng=0, popsize=10, maxiter=40, tol=1e-3, polish=False
    )
    return list(found.x)
