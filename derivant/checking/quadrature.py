"""Numeric integration that refuses to answer unless it has converged."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import combinations, pairwise
from typing import Any

import mpmath
import sympy as sp
from numpy.polynomial.legendre import leggauss

from derivant.checking.infinite import Function, Unsettled
from derivant.checking.roots import bisected

_SIFTING_NODES = 24
_SCANNED = 97
_MOST_CORNERS = 40
_LONGEST = 1e9
_ROUGHLY = 1e-9
_PROBES = (0.0123, 0.137, 0.382, 0.618, 0.863, 0.9877)


class NotConverged(Unsettled):
    """Every rule was tried."""


def integral(ctx: Any, integrand: Function, start: Any, stop: Any, is_smooth: bool) -> Any:
    """The integral to about three quarters of the context's digits.

    Floats serve only to sift candidates, so there one fixed rule is used and nothing is checked.
    """
    if start == stop:
        return ctx.zero
    if ctx is mpmath.fp:
        middle, half = (start + stop) / 2, (stop - start) / 2
        terms = [weight * integrand(middle + half * node) for node, weight in _rule()]
        return half * sum(terms) if abs(sum(terms)) > 1e-11 * max(map(abs, terms)) else 0.0
    finite = ctx.isfinite(stop - start)
    if finite and abs(stop - start) > _LONGEST:
        raise Unsettled("an integral in it is too long for its nodes to see all of it")
    middle = (start + stop) / 2 if finite else ctx.zero
    # A symmetric rule would cancel a pole in the middle, as in 1/x from −1 to 1.
    if start == -stop if not finite else not _is_defined(integrand, middle):
        halves = [
            _converged(ctx, integrand, *ends, False) for ends in ((start, middle), (middle, stop))
        ]
        return _unless_cancelled(ctx, sum(halves), max(map(abs, halves)))
    return _converged(ctx, integrand, start, stop, is_smooth)


@lru_cache(maxsize=1024)
def switches(body: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """The expressions at whose zeros an integrand has a corner or a jump."""
    found = [node.args[0] for node in body.atoms(sp.Abs, sp.sign, sp.Heaviside)]
    pairs = [pair for node in body.atoms(sp.Max, sp.Min) for pair in combinations(node.args, 2)]
    pairs += [rule.args for rule in body.atoms(sp.Rel)]
    found += [sp.Add(a, sp.Mul(-1, b, evaluate=False), evaluate=False) for a, b in pairs]
    steps = (sp.Mul(sp.pi, n.args[0], evaluate=False) for n in body.atoms(sp.floor, sp.ceiling))
    found += [sp.sin(step, evaluate=False) for step in steps]
    return sorted((switch for switch in found if variable in switch.free_symbols), key=str)


def corners(ctx: Any, functions: Sequence[Function], start: Any, stop: Any) -> list[Any]:
    """Where they change sign, in order from the start; or nowhere, if that is too often."""
    if not functions:
        return []
    is_finite = abs(stop - start) < float("inf")
    low, high = (start, stop) if is_finite else (ctx.atan(start), ctx.atan(stop))
    shares = (1e-9, *((n + 0.318) / _SCANNED for n in range(_SCANNED)), 1 - 1e-9)
    places = [low + (high - low) * share for share in shares]
    places = places if is_finite else [ctx.tan(place) for place in places[:-1]]
    brackets = []
    for function in functions:
        with suppress(ArithmeticError, TypeError):
            signs = pairwise((place, function(place) > 0) for place in places)
            brackets += [(function, a, b) for (a, at_a), (b, at_b) in signs if at_a != at_b]
    if len(brackets) > _MOST_CORNERS:
        return []
    return sorted({_corner(ctx, *bracket) for bracket in brackets}, reverse=bool(stop < start))


def _corner(ctx: Any, function: Function, low: Any, high: Any) -> Any:
    is_above = function(low) > 0
    low, high = bisected(lambda x: (function(x) > 0) == is_above, low, high, ctx.prec + 30)
    return ctx.zero if low * high <= 0 else high


def _converged(ctx: Any, integrand: Function, start: Any, stop: Any, is_smooth: bool) -> Any:
    finite = ctx.isfinite(stop - start)
    for end in filter(ctx.isinf, (start, stop)):
        _require_decay(ctx, integrand, ctx.sign(end))
    length = stop - start if finite else ctx.one
    for end, inward in ((start, ctx.sign(stop - start)), (stop, ctx.sign(start - stop))):
        if _is_steep(integrand, end):
            _require_mild_pole(ctx, integrand, end, inward * abs(length))
    origin, away = (start, ctx.sign(stop)) if ctx.isfinite(start) else (stop, ctx.sign(start))
    probes = (start + length * p if finite else origin + away * p / (1 - p) for p in _PROBES)
    # mpmath's tolerance is absolute, so a small or narrow integrand would pass for zero.
    size = max(abs(integrand(place) * length) for place in probes) or ctx.one
    tolerance = ctx.eps**0.75

    def scaled(x: Any) -> Any:
        return integrand(x) / size

    def is_accurate(value: Any, error: Any) -> bool:
        # mpmath caps its estimate at 1, which says nothing of a large or divergent value.
        return bool(error < 1 and error <= tolerance * max(abs(value), ctx.one))

    # Cut off centre, so that no two poles cancel; and off 1, where many integrands have a gap.
    cut = start + length * _PROBES[2] if finite else origin + away * _PROBES[3]
    parts, open_ended = [start, cut, stop], _open_ended(ctx, scaled, start, stop)
    if finite:
        value, error = ctx.quad(
            scaled, [start, stop], method="gauss-legendre", error=True, maxdegree=4
        )
        # Its estimate compares rules that can all miss one corner, so another kind must agree.
        if is_accurate(value, error) and (
            is_smooth
            or abs(ctx.quad(open_ended, parts, maxdegree=3) - value) < _ROUGHLY * max(abs(value), 1)
        ):
            return _unless_cancelled(ctx, value, ctx.one) * size
    with ctx.extraprec(ctx.prec * _is_steep(scaled, start, stop)):
        value, error = ctx.quad(open_ended, parts, error=True, maxdegree=7)
    if is_accurate(value, error):
        return _unless_cancelled(ctx, value, ctx.one) * size
    raise NotConverged("an integral in it diverges, or could not be computed to full precision")


def _open_ended(ctx: Any, integrand: Function, start: Any, stop: Any) -> Function:
    """The integrand, but zero where a node is so near an end that it has no value."""

    def function(x: Any) -> Any:
        try:
            if ctx.isinf(value := integrand(x)):
                raise ZeroDivisionError
            return value
        except ArithmeticError:
            gap = min(abs(x - start), abs(x - stop))
            if gap < 1e-15 * max(abs(x), 1) or (abs(x) > 1e9 and ctx.isinf(stop - start)):
                return ctx.zero
            raise

    return function


def _is_steep(integrand: Function, *ends: Any) -> bool:
    """Whether it has a pole at an end, where half of the digits are lost."""
    return any(abs(end) < float("inf") and not _is_defined(integrand, end) for end in ends)


def _require_mild_pole(ctx: Any, integrand: Function, end: Any, length: Any) -> None:
    """From x^(−¾) on, the digits run out before the nodes are near enough."""
    is_mild = True
    with ctx.extraprec(100), suppress(ArithmeticError):
        far, near = (abs(integrand(end + length * share)) * share for share in (1e-12, 1e-24))
        is_mild = near <= far / 2000 or near == ctx.inf  # Then digits were lost on the way.
    if not is_mild:
        raise Unsettled("an integral in it diverges, or has too strong a pole at an end")


def _require_decay(ctx: Any, integrand: Function, direction: int) -> None:
    near, far = (
        max(abs(integrand(direction * ctx.mpf(x) * m)) * x for m in (1, 1.37)) for x in (1e4, 1e8)
    )
    if far > near / 2:
        raise Unsettled("an integral in it diverges, or converges too slowly to be computed")


def _is_defined(integrand: Function, x: Any) -> bool:
    try:
        return bool(abs(integrand(x)) < float("inf"))
    except ArithmeticError:
        return False


def _unless_cancelled(ctx: Any, value: Any, size: Any) -> Any:
    return value if abs(value) > size * ctx.eps**0.85 else ctx.zero


@cache
def _rule() -> list[tuple[float, float]]:
    nodes, weights = leggauss(_SIFTING_NODES)
    return list(zip(nodes.tolist(), weights.tolist(), strict=True))
