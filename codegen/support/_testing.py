"""What the generated tests share: drawing valid cases, and comparing numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import mpmath
from hypothesis import HealthCheck, assume, settings
from hypothesis import strategies as st

DIGITS = 50
TOLERANCE = 1e-9
QUADRATURE_TOLERANCE = 1e-6

seeded = settings(
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.filter_too_much],
)
few = settings(seeded, max_examples=20)
"""For what takes a search or a quadrature in 50 digits."""

_STEPS = 100_000
_NUDGE = 1e-13


def between(
    draw: st.DrawFn,
    *,
    span: float,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
    within: tuple[float, float] = (-math.inf, math.inf),
    integer: bool = False,
) -> float:
    """A value within the bounds, and often on a closed one. `span` stands in for a missing bound."""
    low, high = max(above, at_least, within[0]), min(below, at_most, within[1])
    if math.isinf(low):
        low = -span if math.isinf(high) else high - span
    if math.isinf(high):
        high = max(low, 0) + span
    assume(low <= high)
    if integer:
        value: float = draw(st.integers(math.ceil(low), math.floor(high)))
    else:
        inside = st.integers(1, _STEPS - 1).map(lambda step: low + (high - low) * step / _STEPS)
        edges = [edge for edge in (at_least, at_most) if edge in (low, high)]
        spread = st.randoms(use_true_random=True).map(lambda chance: chance.uniform(low, high))
        value = draw(st.one_of(spread, inside, *([st.sampled_from(edges)] if edges else [])))
    assume(above < value < below)
    return value


def pole(residue: Any, distance: Any) -> Any:
    if distance:
        return residue / distance
    return 0 if abs(residue) < _NUDGE else mpmath.sign(residue) * mpmath.inf


def exprel(x: Any) -> Any:
    return mpmath.expm1(x) / x if x else 1


def sinc(x: Any) -> Any:
    return mpmath.sinc(x)


def integral(integrand: Callable[[Any], Any], start: Any, stop: Any) -> Any:
    with mpmath.workdps(20):
        return mpmath.quad(integrand, [start, stop], method="gauss-legendre")


def assert_slopes(
    got: Sequence[float],
    reference: Callable[..., Mapping[str, Any]],
    case: Mapping[str, float],
    variables: Sequence[str],
) -> None:
    """Each derivative is the central difference of the reference, taken in 50 digits."""
    with mpmath.workdps(DIGITS):
        exact, step = {name: mpmath.mpf(value) for name, value in case.items()}, mpmath.mpf(1e-20)
        moved = [
            [reference(**{**exact, v: exact[v] + h}) for h in (step, -step)] for v in variables
        ]
        expected = [
            (up[name] - down[name]) / (2 * step) for name in moved[0][0] for up, down in moved
        ]
        size = max(map(abs, expected))
        for slope, right in zip(got, expected, strict=True):
            assert abs(slope - right) <= TOLERANCE * size, f"a slope is {slope}, not {right}"


def assert_matches(
    got: Mapping[str, Any],
    reference: Callable[..., Mapping[str, Any]],
    case: Mapping[str, float],
    tolerance: float = TOLERANCE,
) -> None:
    """Each result is the reference's, to the tolerance and the rounding of the inputs."""
    with mpmath.workdps(DIGITS):
        exact = {name: mpmath.mpf(value) for name, value in case.items()}
        wanted = reference(**exact)
        # A result that is the difference of two others is known only to their last digits.
        floor = (_NUDGE if tolerance == TOLERANCE else tolerance) * max(
            (abs(value) for value in wanted.values() if mpmath.isfinite(value)), default=0
        )
        for name, expected in wanted.items():
            if holds("==", got[name], expected, tolerance) or abs(got[name] - expected) < floor:
                continue
            nearby = [expected]
            for moved in exact:
                for factor in (1 - _NUDGE, 1 + _NUDGE):
                    # A nudge past an edge of the range has no real value.
                    with suppress(AttributeError, TypeError, ZeroDivisionError):
                        nearby.append(reference(**{**exact, moved: exact[moved] * factor})[name])
            real = [value for value in nearby if not isinstance(value, mpmath.mpc)]
            assert min(real) <= got[name] <= max(real), f"{name} is {got[name]}, not {expected}"


def holds(operator: str, left: Any, right: Any, tolerance: float = TOLERANCE) -> bool:
    """Whether a relation holds, up to the rounding of floats."""
    if math.isclose(left, right, rel_tol=tolerance, abs_tol=tolerance * 1e-3):
        return operator != "!="
    return bool(
        ("<" in operator and left < right) or (">" in operator and left > right) or operator == "!="
    )
