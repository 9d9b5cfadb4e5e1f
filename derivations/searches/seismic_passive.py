"""Finds the weakest slip surface of each method. All the mechanics is in the kernels.

Every wall is scaled to H = 1, γ = 2 and c = 1, so that the two thrusts of a kernel are k_pw and
k_pc. Angles are in radians.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from derivant.generated import _minimising as minimising
from derivant.generated import _seismic_passive_kernels as kernels

_RIGHT_ANGLE = np.pi / 2
_SLIVER = 1e-9
"""How far a search keeps from a bound at which the mechanism vanishes."""
_IN_STEP = 0.25
"""The share of a period by which the two waves may part at the ground, and still add."""
_FRICTIONLESS = np.radians(5)
"""Below this, the weight needs nearly the same thrust on every surface, and hollows abound."""
_ALONG_SPIRAL = np.linspace(0, 1, 17)


class Walls(NamedTuple):
    """One array for each input. `cohesion` is 2c/γH, and `grip` is the adhesion over c."""

    phi: Any
    delta: Any
    grip: Any
    kh: Any
    kv: Any
    H_over_lambda: Any
    H_over_eta: Any
    cohesion: Any

    def among(self, cases: Any) -> Walls:
        return Walls(*(column[cases] for column in self))

    @property
    def out_of_step(self) -> Any:
        """Where the two waves can cancel, each half cycle has a weakest surface of its own."""
        lag = abs(self.H_over_lambda - self.H_over_eta)
        return (self.kh * self.kv != 0) & ((self.kv < 0) | (lag > _IN_STEP))

    def tried(self, kernel: Callable[..., list[Any]], *angles: Any) -> list[Any]:
        shaking = self.kh, self.kv, self.H_over_lambda, self.H_over_eta
        return kernel(1.0, 2.0, self.phi, self.delta, 1.0, self.grip, *shaking, *angles)


class Weakest(NamedTuple):
    k_pw: Any
    k_pc: Any
    phase: Any
    theta_1: Any
    theta_2: Any
    converged: Any


def solve(
    H: Any,
    gamma: Any,
    phi: Any,
    delta: Any,
    c: Any,
    adhesion: Any,
    kh: Any,
    kv: Any,
    H_over_lambda: Any,
    H_over_eta: Any,
    method: Any,
) -> list[Any]:
    grip = np.where(c > 0, adhesion / c, 0.0)
    shaking = kh, kv, H_over_lambda, H_over_eta
    walls = Walls(np.radians(phi), np.radians(delta), grip, *shaking, 2 * c / (gamma * H))
    columns = np.empty((len(Weakest._fields), len(H)))
    for index, search in enumerate(_METHODS):
        if (chosen := method == index).any():
            columns[:, chosen] = search(walls.among(chosen))
    found = Weakest(*columns)
    K = found.k_pw + found.k_pc * walls.cohesion
    # Rounding keeps a phase of −1e-17 from coming out as a whole period.
    instant = np.where((kh == 0) & (kv == 0), 0.0, np.round(found.phase / (2 * np.pi), 12) % 1)
    return [
        K * gamma * H**2 / 2,
        K,
        found.k_pw,
        found.k_pc,
        np.degrees(found.theta_1),
        np.degrees(found.theta_2),
        instant,
        _surface(walls, found) * H[:, None, None],
        method != _METHODS.index(_as_published),
        found.converged.astype(bool),
    ]


def _by_moments(walls: Walls) -> Weakest:
    """The search is over the dips of AE and of OB, whose bounds are a box."""

    def coefficient(dips: Any, cases: Any) -> Any:
        some = walls.among(cases)
        k_pw, k_pc, _, *lengths = some.tried(kernels.by_moments, dips[0], dips[1] - dips[0])
        return np.where(np.min(lengths, axis=0) > 0, k_pw + k_pc * some.cohesion, np.inf)

    low = np.array([np.full_like(walls.phi, _SLIVER), walls.delta])
    high = np.array([_RIGHT_ANGLE - walls.phi - _SLIVER, np.full_like(walls.phi, _RIGHT_ANGLE)])
    ridged = walls.out_of_step | (walls.phi < _FRICTIONLESS)
    (theta_2, dip), converged = minimising.minimise(coefficient, low, high, 6, ridged)
    k_pw, k_pc, phase, *_ = walls.tried(kernels.by_moments, theta_2, dip - theta_2)
    return Weakest(k_pw, k_pc, phase, dip - theta_2, theta_2, converged)


def _as_published(walls: Walls) -> Weakest:
    theta_2 = walls.tried(kernels.by_forces, _SLIVER)[3]
    low = np.maximum(2 * (walls.delta - theta_2), 0) + _SLIVER

    def least(part: int) -> tuple[Any, Any]:
        return minimising.minimise(
            lambda angles, cases: walls.among(cases).tried(kernels.by_forces, *angles)[part],
            low[None],
            (_RIGHT_ANGLE - theta_2)[None],
            12,
            walls.out_of_step,
        )

    ((for_weight,), first), ((for_cohesion,), second) = least(0), least(1)
    k_pw, _, phase, _ = walls.tried(kernels.by_forces, for_weight)
    k_pc = walls.tried(kernels.by_forces, for_cohesion)[1]
    return Weakest(k_pw, k_pc, phase, for_weight, theta_2, first & second)


def _on_plane(walls: Walls) -> Weakest:
    def coefficient(slopes: Any, cases: Any) -> Any:
        some = walls.among(cases)
        k_pw, k_pc, _ = some.tried(kernels.on_plane, *slopes)
        return k_pw + k_pc * some.cohesion

    steepest = (_RIGHT_ANGLE - walls.phi - walls.delta)[None]
    low, high = _SLIVER * steepest, (1 - _SLIVER) * steepest
    (alpha,), converged = minimising.minimise(coefficient, low, high, 16, walls.out_of_step)
    k_pw, k_pc, phase = walls.tried(kernels.on_plane, alpha)
    return Weakest(k_pw, k_pc, phase, 0 * alpha, _RIGHT_ANGLE - walls.phi - alpha, converged)


def _surface(walls: Walls, found: Weakest) -> Any:
    """Its axes are (case, point, coordinate)."""
    angles = walls.phi, walls.delta, found.theta_2, found.theta_1
    x, depth, outcrop = kernels.outline(1.0, *angles, _ALONG_SPIRAL[:, None])
    return np.stack([np.vstack([x, outcrop]).T, np.vstack([-depth, 0 * outcrop]).T], axis=-1)


_METHODS = (_by_moments, _as_published, _on_plane)
