"""Coulomb's and Mononobe-Okabe's lessons, which are one derivation in two special cases."""

from dataclasses import replace

from sympy import pi

from derivant.derivations.lessons._notes import explain, first, reword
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
make one body force, which leans at ψ from the vertical. Here γ stands for the soil's unit weight
times 1 − k_v, so K does not have that factor in it.
"""


def wedge_lesson(wedge: Wedge, title: str, shaking: bool) -> Lesson:
    d, trial = wedge.d, wedge.trial
    alpha, (A, B, C), is_active = trial.alpha, trial.corners, trial.sense == 1
    thrust, reaction, weight = trial.body.forces
    case = wedge.shaken if shaking else wedge.still
    worst = case[0]
    in_rho, largest = worst.inputs[0], d.givers(worst.assumptions)[wedge.K]
    taught = d.extend(title)
    slope = taught.differentiate(
        in_rho, worst.lhs, "Find the slope of K, which is zero where K turns"
    )
    total = taught.solve(
        first(d, wedge.K), thrust.size, "The thrust is the coefficient times its scale"
    )
    lesson = Lesson(
        taught,
        (_ACTIVE if is_active else _PASSIVE) + _SHAKING * shaking,
        given=case,
        example={H: 6, gamma: 18, phi: 30, delta: phi / 2, theta: 85, beta: phi / 6}
        | ({kh: 0.15, kv: 0} if shaking else {}),
        results=[worst, wedge.K, total],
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
    lesson.merge(largest)
    extreme = "largest" if is_active else "least"
    reword(
        lesson,
        {
            first(d, weight.size): "The weight and the inertia of the wedge"
            if shaking
            else "The weight of the wedge",
            largest.inputs[0].inputs[1]: "Square that and turn it round, so that no root is needed",
            largest.inputs[0]: f"Put it in the coefficient, which is then at its {extreme}",
        },
    )
    ground_length = next(step for step in d.steps if step.rule == "solve")
    explain(
        lesson,
        {
            ground_length.inputs[
                0
            ]: "C can be reached up the wall and along the ground, or straight along the plane. The first equation compares the two routes across, and the second upward.",
            ground_length: "Solve the two equations together. The result is the sine rule in ABC.",
            weight.size: "Its area is half the ground's length times its distance from the heel."
            + " The weight is the upright part of the body force, so divide by cos ψ." * shaking,
            worst.lhs: "It runs from 0 to ∞ as the plane turns from the flattest that can slide to the steepest. Its two fixed sines only shorten the result.",
            in_rho: "The sine of α plus any fixed angle is a sum of multiples of the two sines of α that ρ has. Divide above and below by the square of the lower one, and α drops out.",
            slope: "Use the quotient rule. Only the bracket that holds ρ² can be zero.",
            worst: "Set that bracket to zero, and take the positive root.",
        },
    )
    lesson.section(
        "The worst plane" if is_active else "The weakest plane",
        "A change of variable turns the search into a quadratic. The worked example has used this plane from the start.",
        [in_rho, slope, worst, largest, total],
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
