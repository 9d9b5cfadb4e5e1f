"""Limits and infinite series, by processes that refuse to answer unless they have settled.

Each takes a function that works in `ctx`, which has far more digits than the `digits` asked for.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from typing import Any

from derivant.checking.budget import (
    spend,
)

Function = Callable[[Any], Any]

_MOST_TERMS = 3000
_FAR_TERMS = (300, 3000, 30_000)
_OFFSETS = (1.0471975, 1.6180339, 2.7182818, 3.3166247, 4.1231056, 5.1961524, 6.2449979, 7.5498344)
"""Multiples that share no period, so that an oscillation shows."""


class Unsettled(ArithmeticError):
    """The process did not converge. The message says how."""


def limit(ctx: Any, function: Function, target: Any, side: int, whole: bool, digits: int) -> Any:
    """The limit from one side. `whole` keeps to whole numbers on the way to infinity."""

    def values(exponent: int, count: int) -> list[Any]:
        scale = ctx.mpf(10) ** exponent
        if ctx.isfinite(target):
            return [function(target + side * offset / scale) for offset in _OFFSETS[:count]]
        places = (scale + n if whole else scale * ctx.sqrt(_OFFSETS[n]) for n in range(count))
        return [function(ctx.sign(target) * place) for place in places]

    near, nearer = values(digits * 3 // 2, 2), values(digits * 3, 2)
    value, largest = nearer[0], max(map(abs, near))
    if value == 0 and abs(values(8, 1)[0]) > abs(values(3, 1)[0]) / 2:
        raise Unsettled("its limit is lost in cancellation")
    if all(abs(other - value) <= abs(value) / 10 ** (digits * 7 // 10) for other in near + nearer):
        return value
    if largest < 1e-8 and max(map(abs, nearer)) < largest / 1e8:
        return ctx.zero
    if largest > 1e8 and not isinstance(value, ctx.mpc):
        growing = values(digits * 3, len(_OFFSETS)) + values(digits * 2, len(_OFFSETS))
        if all(other * ctx.sign(value) > 1e3 * largest for other in growing):
            return ctx.sign(value) * ctx.inf
    raise Unsettled("a limit in it does not settle")


def series(ctx: Any, term: Callable[[int], Any], digits: int, is_smooth: bool) -> Any:
    """The sum over 0, 1, 2, … A divergent series is never given a value.

    Only if the terms follow one smooth law can the first few stand for the rest.
    """
    terms = [term(n) for n in range(digits * 3 // 2 + 12)]
    small = max(map(abs, terms)) / ctx.mpf(10) ** (digits + 8)
    far: list[list[Any]] = []
    with suppress(ArithmeticError):
        for start in _FAR_TERMS:
            far.append([term(start + n) for n in range(4)])
            if max(map(abs, far[-1])) <= small:
                break
    if not far:
        raise Unsettled("the later terms of a series in it cannot be computed")
    sizes = [max(map(abs, group)) for group in (terms[-4:], *far)]
    if sizes[-1] > small:
        places = (len(terms), *_FAR_TERMS)[: len(sizes)]
        decay = ctx.log(sizes[-2] / sizes[-1]) / math.log(places[-1] / places[-2])
        alternates = abs(ctx.fsum(far[-1])) < sizes[-1] / 10
        if decay < (0.2 if alternates else 1.2):
            raise Unsettled("a series in it diverges, or converges too slowly to be summed")
    is_falling = sizes[1] < sizes[0] <= max(map(abs, terms[-12:-4]))
    if (
        is_smooth
        and is_falling
        and sizes[1] > small
        and (accelerated := _accelerated(ctx, terms, digits)) is not None
    ):
        return accelerated
    while sizes[-1] <= small and len(terms) < _MOST_TERMS:
        if max(map(abs, terms[-8:])) <= small and (small or len(terms) > _FAR_TERMS[0]):
            total = ctx.fsum(terms)
            return total if abs(total) > 100 * small else ctx.zero
        terms.append(term(len(terms)))
    raise Unsettled("a series in it converges too slowly to be summed")


def _accelerated(ctx: Any, terms: list[Any], digits: int) -> Any:
    """Levin's u-transform, if it gives the same from all the terms as from most of them."""
    terms = [term for term in terms if term]
    sums = list(accumulate(terms))

    def estimate(count: int) -> Any:
        spend(10 * count)
        weights = [
            (-1) ** n * math.comb(count - 1, n) * (n + 1) ** (count - 3) / terms[n]
            for n in range(count)
        ]
        return ctx.fdot(weights, sums[:count]) / ctx.fsum(weights)

    if len(terms) < 12:
        return None
    with suppress(ZeroDivisionError):
        value, rough = estimate(len(terms)), estimate(len(terms) * 5 // 6)
        tolerance = ctx.mpf(10) ** -(digits * 3 // 4)
        if abs(value - rough) <= tolerance * abs(value):
            return value
        if max(abs(value), abs(rough)) <= tolerance * max(map(abs, terms)):
            return ctx.zero
    return None
