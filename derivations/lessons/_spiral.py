"""What the two lessons on the log spiral share: their numbers, their search and their outline."""

import math
from collections.abc import Mapping
from typing import Any

from sympy import Expr, Symbol, pi

from derivant.derivations.mechanics import spiral as s
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral import A, B, E, F, O, theta_1, theta_2
from derivant.derivations.mechanics.waves import H, delta, phi
from derivant.deriving import Vector
from derivant.errors import InputError
from derivant.generated import seismic_passive
from derivant.teaching import Sketch

GROUND = {H: 6, w.gamma: 18, phi: 30, delta: 2 * phi / 3, w.c: 5, w.adhesion: w.c / 2}
GROUND |= {w.kh: 0.15, w.kv: w.kh / 2, w.H_over_lambda: 0.3, w.H_over_eta: 0.16}


def weakest(given: Mapping[Symbol, float], method: str) -> dict[Symbol, float]:
    """The slip surface and the instant that the solver finds, and a ray half way along."""
    inputs: dict[str, Any] = {own.name: given[own] for own in GROUND}
    try:
        found = seismic_passive.solve(**inputs, method=method)
    except ValueError as error:
        raise InputError(str(error)) from error
    # A plane has no pole to draw or to measure from. A spiral this slight has the same figures.
    angle = math.copysign(max(abs(float(found.theta_1)), 1e-3), found.theta_1)
    phase = (360 * float(found.t_over_T) + 180) % 360 - 180
    return {theta_1: angle, theta_2: float(found.theta_2), s.theta: angle / 2, w.phase: phase}


def zones(sketch: Sketch, spiral: list[Vector]) -> None:
    """The wall and the two zones. `spiral` runs from B to E."""
    sketch.support(B, A)
    sketch.region(A, *spiral)
    sketch.region(A, E, F, darker=True)
    for corner, name, side in (
        (A, "A", pi / 3),
        (B, "B", -pi / 2),
        (E, "E", -pi / 3),
        (F, "F", pi / 2),
    ):
        sketch.point(corner, name, side)


def pole(sketch: Sketch) -> None:
    sketch.line(A, O, B, dashed=True)
    sketch.point(O, "O", 0.75 * pi)
    sketch.angle(O, -theta_2, -theta_2 - theta_1, theta_1, radius=20)


def slopes(sketch: Sketch, rise: Expr) -> None:
    sketch.angle(A, 0, -theta_2, theta_2, radius=44)
    sketch.angle(F, pi, pi + s.theta_3, rise, radius=44)
