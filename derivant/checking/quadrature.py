"""Numeric integration that refuses to answer unless it has converged."""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath
from numpy.polynomial.legendre import leggauss

_SIFTING_NODES = 24


def integral(ctx: Any, integrand: Callable[[Any], Any], start: Any, stop: Any) -> Any:
    """The integral to about three quarters of the context's digits.

    Floats serve only to sift candidates, so there one fixed rule is used and nothing is checked.
    """
    finite = abs(stop - start) < ctx.inf
    if ctx is mpmath.fp and finite:
        middle, half = (start + stop) / 2, (stop - start) / 2
        return half * sum(weight * integrand(middle + half * node) for node, weight in _rule())
    tolerance = ctx.eps**0.75
    for method in ("gauss-legendre", "tanh-sinh") if finite else ("tanh-sinh",):
        degree = 4 if method == "gauss-legendre" else 7
        value, error = ctx.quad(
            integrand, [start, stop], method=method, error=True, maxdegree=degree
        )
        # mpmath caps its estimate at 1, which says nothing of a large or divergent value.
        if error < 1 and error <= tolerance * max(abs(value), ctx.one):
            return value
    raise mpmath.libmp.NoConvergence


@cache
def _rule() -> list[tuple[float, float]]:
    nodes, weights = leggauss(_SIFTING_NODES)
    return list(zip(nodes.tolist(), weights.tolist(), strict=True))
