"""Coulomb's and Mononobe-Okabe's lessons, which are one derivation in two special cases."""

from dataclasses import replace

from sympy import pi

from derivant.derivations.lessons._planes import force_polygon, friction, ground_and_wall
from derivant.derivations.mechanics.shaken_wedge import (
    H,
    Wedge,
    beta,
    delta,
    gamma,
    kh,
    kv,
    phi,
    theta,
)
from derivant.deriving import Vector
from derivant.teaching import Lesson, Sketch, Slider

_ACTIVE = """
A wall yields a little, and a wedge of cohesionless soil starts to slide down behind it on a plane.
Each plane needs some thrust from the wall to hold its wedge. The wall must be ready for the plane
that needs the most.
"""
_PASSIVE = """
Now the wall is pushed into the soil, and a wedge starts to slide up its plane. Friction turns the
other way on both faces, and the soil gives way on the plane that resists the least. Behind a rough
wall the true slip surface is curved, and a plane overestimates the resistance, which is unsafe.
"""
_SHAKING = """
An earthquake is taken as a steady acceleration, in the worse direction. Weight and inertia then
make one body force, which leans at ψ from the vertical. The thrust is K times (1 − k_v)γH²/2, for
the soil's true unit weight.
"""


def wedge_lesson(wedge: Wedge, title: str, shaking: bool) -> Lesson:
    d, trial = wedge.d, wedge.trial
    alpha, (A, B, C), is_active = trial.alpha, trial.corners, trial.sense == 1
    thrust, reaction, weight = trial.body.forces
    case = wedge.shaken if shaking else wedge.still
    worst = case[0]
    lesson = Lesson(
        d.extend(title),
        (_ACTIVE if is_active else _PASSIVE) + _SHAKING * shaking,
        given=case,
        example={H: 6, gamma: 18, phi: 30, delta: phi / 2, theta: 85, beta: phi / 6}
        | ({kh: 0.15, kv: 0} if shaking else {}),
        results=[worst, wedge.K, thrust.size, alpha],
    )

    def problem(sketch: Sketch) -> None:
        ground_and_wall(sketch, A, B, C, beta)
        left = min(sketch.value(A.x), 0)
        sketch.dimension(Vector(left, 0), Vector(left, H), H, offset=62)
        sketch.angle(B, 0, alpha, alpha, radius=34)
        sketch.angle(B, pi, pi - theta, theta, radius=30)
        sketch.angle(A, 0, beta, beta, radius=70)
        for corner, name, side in ((A, "A", 0.8 * pi), (B, "B", -pi / 2), (C, "C", pi / 2)):
            sketch.point(corner, name, side)

    def free_body(sketch: Sketch) -> None:
        sketch.region(A, B, C)
        friction(sketch, thrust, pi / 2 - theta, trial.sense * delta, delta)
        friction(sketch, replace(reaction, at=C * 0.55), pi / 2 + alpha, -trial.sense * phi, phi)
        sketch.force(weight, pulls=True)

    def polygon(sketch: Sketch) -> None:
        force_polygon(sketch, trial.body)

    lesson.figure("The wall AB, the ground AC, and a plane BC on which the soil may slip.", problem)
    lesson.section(
        "One trial wedge",
        "Put the heel B at the origin, with x into the soil and y up. Friction is fully used on both faces of the wedge, so the directions of P and R are known, and two equations give their sizes.",
        [*case[1:], trial.coefficient],
    )
    lesson.figure("The free body, and its forces laid tip to tail.", free_body, polygon)
    lesson.merge(weight.size)
    lesson.note(
        d[weight.size].inputs[0],
        "Its area is half the ground's length times its distance from the heel.",
    )
    in_rho, largest = worst.inputs[0], d.givers(worst.assumptions)[wedge.K]
    lesson.note(largest.inputs[0].inputs[1], why="Turn that round, so that no root is needed")
    slope = lesson.derivation.differentiate(
        in_rho, worst.lhs, "Where K turns its slope is zero, so find the slope"
    )
    lesson.section(
        "The worst plane" if is_active else "The weakest plane",
        "A change of variable turns the search into a quadratic. The worked example has used this plane from the start.",
        [in_rho, slope, worst, largest],
    )
    low, high = (bound.rhs for bound in d.quantities[alpha].range.bounds)
    lesson.figure(
        "The wedge, its forces and its thrust, as the trial plane turns.",
        free_body,
        polygon,
        slider=Slider(
            alpha,
            alpha - (0.45 if is_active else 0.25) * (alpha - low),
            alpha + 0.55 * (high - alpha),
            plot=thrust.size,
        ),
    )
    return lesson
