"""The parts of a lesson on the active wedge that its two papers share."""

from dataclasses import replace

from sympy import pi, sin

from derivant.derivations.lessons._notes import explain, reword
from derivant.derivations.lessons._planes import ATAN2, force_polygon, friction, ground_and_wall
from derivant.derivations.mechanics import wedge as w
from derivant.derivations.mechanics.wedge import A, B, C, H, alpha, beta, delta, phi, theta
from derivant.deriving import Vector
from derivant.teaching import Lesson, Sketch, Slider

thrust, reaction, weight, surcharge = w.wedge.forces


def problem(sketch: Sketch) -> None:
    beyond = ground_and_wall(sketch, A, B, C, beta)
    if sketch.value(w.q):
        sketch.load(A, beyond, w.q)
    left = min(sketch.value(A.x), 0)
    sketch.dimension(Vector(left, 0), Vector(left, H), H, offset=62)
    sketch.angle(B, 0, alpha, alpha)
    sketch.angle(B, pi, pi - theta, theta, radius=30)
    sketch.angle(A, 0, beta, beta, radius=62)
    for corner, name, side in ((A, "A", 0.8 * pi), (B, "B", -pi / 2), (C, "C", -pi / 4)):
        sketch.point(corner, name, side)


def free_body(sketch: Sketch) -> None:
    """The balance of forces does not ask where the thrust acts, so it is drawn at mid-height."""
    sketch.region(A, B, C)
    friction(sketch, replace(thrust, at=A / 2), pi / 2 - theta, delta, delta)
    friction(sketch, reaction, pi / 2 + alpha, -phi, phi)
    sketch.force(weight, pulls=True)
    sketch.force(surcharge)
    sketch.angle(B, 0, alpha, alpha, radius=22)


def levers(sketch: Sketch) -> None:
    sketch.region(A, B, C)
    for force in (thrust, reaction, surcharge):
        sketch.force(force)
    sketch.force(weight, pulls=True)
    sketch.point(B, "B", -pi / 2)
    sketch.dimension(B, reaction.at, w.r, offset=-16)
    sketch.dimension(B, thrust.at, w.X, offset=14)
    over_heel = Vector(0, surcharge.at.y)
    sketch.line(B, over_heel + Vector(0, H / 6), dashed=True)
    sketch.dimension(over_heel, surcharge.at, w.Y, offset=30)
    left = min(sketch.value(A.x), 0)
    sketch.dimension(Vector(left, 0), Vector(left, w.h), w.h, offset=66)


def pressure(sketch: Sketch) -> None:
    """Kötter's pressure on the plane. That at the ground is the surcharge's share of R."""
    at_top = w.R * w.Q / (w.W + w.Q) / w.BC
    at_heel = at_top + w.gamma * w.BC * sin(alpha - phi)
    away = -reaction.along * (H / 4 / at_heel)
    sketch.region(A, B, C)
    for share in (n / 8 for n in range(9)):
        foot = C * share
        sketch.arrow(foot + away * (at_heel + (at_top - at_heel) * share), foot)
    sketch.line(B + away * at_heel, C + away * at_top)
    sketch.label(C / 2 + away * (at_heel + at_top) / 2, w.p, -pi / 4)
    sketch.dimension(C * 0.7, C, w.s, offset=14)


def teach_the_thrust(lesson: Lesson) -> None:
    """From the wedge's sides to the thrust on a trial plane."""
    lesson.figure("The wall AB, the ground AC, and a plane BC on which the soil may slip.", problem)
    lesson.section(
        "One trial wedge",
        """
        We do not yet know where the soil will slip, so we try a plane at any angle α. Put the heel
        B at the origin, with x into the soil and y up. Then C can be reached in two ways: up the
        wall and along the ground, or straight along the plane.
        """,
        [w.ground_length, w.plane_length, w.W, w.Q],
    )
    lesson.section(
        "The forces on it",
        """
        The wedge is about to slide down, so friction is fully used on both of its faces. That
        fixes the directions of the wall's push P and the soil's reaction R, and leaves only their
        sizes to find. Two equations of balance are enough.
        """,
        [w.trial],
    )
    lesson.figure(
        "The free body, and its forces laid tip to tail. They close because it is at rest.",
        free_body,
        lambda sketch: force_polygon(sketch, w.wedge),
    )
    lesson.merge(w.W)
    explain(
        lesson,
        {
            w.meet[
                0
            ]: "The wall's top A lies H cot θ to the left of the heel. The first equation compares the two routes across, and the second upward.",
            w.ground_length: "Solve the two equations together. The result is the sine rule in ABC.",
            w.W: "Its area is half the ground's length times its distance from the heel.",
            w.horizontal: "P leans at θ − δ from the vertical, and R leans at α − φ the other way.",
            w.trial: "Collect the terms in P, and use the formula for the sine of a sum.",
        },
    )


def teach_the_worst_plane(lesson: Lesson) -> None:
    d = lesson.derivation
    slope = d.differentiate(w.in_t, w.t, "At a maximum the slope is zero, so find the slope")
    lesson.section(
        "The worst plane",
        """
        A flat plane cuts off a large wedge, but friction holds nearly all of it. A steep plane
        slides easily, but cuts off very little. Between them lies the plane that needs the most
        from the wall, and the soil will find it. A change of variable turns the search into a
        quadratic. The worked example has used this plane from the start.
        """,
        [w.in_t, slope, w.critical, w.largest, w.plane_from_t],
    )
    flattest, steepest = alpha - 0.5 * (alpha - phi), alpha + 0.75 * (pi - theta - alpha)
    lesson.figure(
        "The wedge, its forces and its thrust, as the trial plane turns.",
        free_body,
        lambda sketch: force_polygon(sketch, w.wedge),
        slider=Slider(alpha, flattest, steepest, plot=w.P),
    )
    lesson.merge(w.largest)
    reword(
        lesson,
        {
            w.level: "Square that and turn it round, so that no root is needed",
            w.largest.inputs[0]: "Put it in the coefficient, which is then at its largest",
            w.plane_from_t: "Turn t back into the angle of the plane",
        },
    )
    explain(
        lesson,
        {
            w.t: "It runs from 0, on a plane that is too flat to slide, to ∞ at the wall.",
            w.in_t: "Divide above and below by the square of sin(θ + α). The sine of α plus any fixed angle is a multiple of sin(α − φ) plus a multiple of sin(θ + α), so α drops out.",
            slope: "Use the quotient rule. Only the bracket that holds t² can be zero.",
            w.critical: "Set that bracket to zero, and take the positive root.",
            w.largest.inputs[
                0
            ]: "One bracket below the line becomes a multiple of the other, and the t above cancels.",
            w.plane_from_t: f"Expand both sines in the definition of t, and solve for tan α. {ATAN2}",
        },
    )


def teach_the_levers(lesson: Lesson) -> None:
    explain(
        lesson,
        {
            w.kotter: "It joins the balance of a small piece of soil to the condition that it is about to slip.",
            w.r_q: "It is the moment of the pressure about the heel, over its sum. The point at s is BC − s from the heel.",
            w.Y: "The surcharge acts at the middle of AC. This is how far that lies to the right of the heel.",
            w.X_W: "The weight acts at the centroid, which is the mean of the corners A, B and C.",
            w.moments: "Both faces pass through the heel, so only the part of P or R that is square to its face has a moment.",
            w.h: "X runs along the sloping back, so take its upright part.",
        },
    )
