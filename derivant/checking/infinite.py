"""Limits, infinite series and roots, by processes that refuse to answer unless they have settled.

Each takes a function that works in `ctx`, which has far more digits than the `digits` asked for.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any

Function = Callable[[Any], Any]

_MOST_TERMS = 3000
_FAR_TERMS = (300, 3000, 30_000)
_OFFSETS = (1.0471975, 1.6180339, 2.7182818, 3.3166247, 4.1231056, 5.1961524, 6.2449979, 7.5498344)
"""Multiples that share no period, so that an oscillation shows."""
_SCAN = sorted(
    {s * 1.0137 * 10 ** (n / 4) for n in range(-32, 41) for s in (1, -1)}
    | {0.2031 * n + 0.013 for n in range(-50, 50)}
)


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


def crossings(function: Callable[[float], float]) -> Iterator[float]:
    """Where a function of floats passes through zero, as far as a scan shows."""

    def value(x: float) -> float:
        try:
            return function(x)
        except ArithmeticError:
            return math.nan

    for (low, at_low), (high, at_high) in pairwise((x, value(x)) for x in _SCAN):
        if math.isnan(at_low) == math.isnan(at_high) and not at_low * at_high < 0:
            continue
        if math.isnan(at_low):  # A root may lie just inside the edge of the domain.
            low, at_low, high, at_high = high, at_high, low, at_low
        size = abs(at_low)
        for _ in range(45):
            middle = (low + high) / 2
            at_middle = value(middle)
            if at_middle * at_low > 0:
                low, at_low = middle, at_middle
            else:
                high, at_high = middle, at_middle
        if abs(at_low) + abs(at_high) < size / 1000:  # At a pole it grows instead.
            yield low


def polished(ctx: Any, function: Function, rough: float) -> Any:
    """A root to all the digits of the context."""
    if abs(rough) < 1e-12:
        return ctx.zero
    root = ctx.findroot(function, (ctx.mpf(rough), ctx.mpf(rough) * (1 + 1e-12)), verify=False)
    if not abs(root - rough) < 1e-6 * abs(rough):
        raise Unsettled("a root of what is given could not be found to full precision")
    return root
