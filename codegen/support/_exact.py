"""The derivation in 50 digits, and how far from it code in floats may rightly be."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import mpmath

Reference = Callable[..., Mapping[str, Any]]

DIGITS = 50

_NUDGE = 1e-15
_UNDERFLOW = 1e-290
_LARGEST_EXPONENT = 300
_ROUGH = ((50, 1), (51, 0), (51, 2), (52, 3))
"""Precisions a few bits short of a float's, each with a shift that takes round inputs off their
round values."""


class BeyondFloats(Exception):
    """An exponential in the formula is too large or too small to be worked with in floats."""


class Exact:
    """The results for one case. Raises AssertionError if the derivation has no value there."""

    def __init__(self, reference: Reference, case: Mapping[str, float]) -> None:
        self._reference, self._case = reference, case
        self._nudged: dict[str, list[Mapping[str, Any]]] = {}
        values = self._at({})
        if values is None:  # An edge that is worked out in floats may lie just outside the range.
            values = next((near for name in case for near in self._near(name)), None)
        assert values is not None, "the derivation has no real value here"
        self.values = values

    def error(self, name: str, miss: Any, enough: float) -> float:
        """A miss, as a share of |f| + Σ|x·∂f/∂x|. The sum stops once the share is small enough.

        The sum is what the rounding of the inputs does to the result, which no code can undo.
        """
        if not miss:
            return 0.0
        if not mpmath.isfinite(miss):
            return float("inf")
        scale = abs(self.values[name]) + _UNDERFLOW
        for sensitivity in self._sensitivities(name):
            if miss <= enough * scale:
                break
            scale += sensitivity
        return float(miss / scale)

    def scale(self, name: str) -> float:
        return float(abs(self.values[name]) + sum(self._sensitivities(name)))

    def miss(self, name: str, value: Any) -> Any:
        exact = self.values[name]
        with mpmath.workdps(DIGITS):
            return (
                0 if value in (exact, float(exact)) and mpmath.isinf(value) else abs(value - exact)
            )

    def noise(self, name: str) -> Any:
        """How far rounding moves a result, found by working the formula in fewer bits."""
        if mpmath.isinf(self.values[name]):
            return 0
        return max((self.miss(name, rough[name]) for rough in self._rough), default=mpmath.inf)

    def _sensitivities(self, name: str) -> Iterator[Any]:
        for moved in self._case:
            misses = [self.miss(name, near[name]) for near in self._near(moved)]
            yield max(filter(mpmath.isfinite, misses), default=0) / _NUDGE

    def _near(self, name: str) -> list[Mapping[str, Any]]:
        if name not in self._nudged:
            found = (self._at({name: nudge}) for nudge in (-_NUDGE, _NUDGE))
            self._nudged[name] = [values for values in found if values is not None]
        return self._nudged[name]

    @cached_property
    def _rough(self) -> list[Mapping[str, Any]]:
        found = (self._at(dict.fromkeys(self._case, -n * 3e-16), bits) for bits, n in _ROUGH)
        return [values for values in found if values is not None]

    def _at(self, nudges: Mapping[str, float], bits: int = 0) -> Mapping[str, Any] | None:
        with mpmath.workdps(DIGITS):
            inputs = {name: mpmath.mpf(value) for name, value in self._case.items()}
            for name, nudge in nudges.items():
                if not isinstance(self._case[name], int):
                    inputs[name] += inputs[name] * nudge
            try:
                with mpmath.workprec(bits or mpmath.mp.prec):
                    inputs = {name: +value for name, value in inputs.items()}  # Rounds them.
                    values = {k: mpmath.mpmathify(v) for k, v in self._reference(**inputs).items()}
            except (ArithmeticError, AttributeError, TypeError, ValueError):
                return None
        # In few bits, a root on an edge of the range may be of a number just below zero.
        if any(mpmath.isnan(value) or (value.imag and not bits) for value in values.values()):
            return None
        return {name: value.real for name, value in values.items()}


def moderate(exponent: Any) -> Any:
    if abs(exponent) > _LARGEST_EXPONENT:
        raise BeyondFloats
    return exponent


def power(base: Any, exponent: Any) -> Any:
    if base:
        moderate(exponent * mpmath.log(abs(base)))
    return mpmath.power(base, exponent)


def gamma_of(x: Any) -> Any:
    moderate(mpmath.loggamma(x).real)
    return mpmath.gamma(x)


def pole(residue: Any, distance: Any) -> Any:
    if distance:
        return residue / distance
    return 0 if abs(residue) < 1e-13 else mpmath.sign(residue) * mpmath.inf


def exprel(x: Any) -> Any:
    return mpmath.expm1(moderate(x)) / x if x else mpmath.mpf(1)


def integral(integrand: Callable[[Any], Any], start: Any, stop: Any) -> Any:
    with mpmath.workdps(20):
        return mpmath.quad(integrand, [start, stop], method="gauss-legendre")
