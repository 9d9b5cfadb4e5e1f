"""Rankine's active and passive states."""

from sympy import Symbol, cos, pi, sin, sqrt

from derivant.derivations.lessons._notes import explain, first, reword
from derivant.derivations.mechanics import rankine as m
from derivant.derivations.mechanics.rankine import K, K_a, K_p, beta, phi
from derivant.deriving import Force, Vector, direction
from derivant.teaching import Lesson, Sketch, Slider

d = m.d.extend(m.d.title)
active, passive = first(d, K_a), first(d, K_p)
on_level = d.unknown("K_level", "coefficient of active pressure under level ground")
d.at(active, {beta: 0}, on_level, "Level ground gives the form that is best known")

lesson = Lesson(
    d,
    """
    An endless slope of cohesionless soil is stretched, or squeezed, until every point of it is
    about to slip. What is then the stress on a vertical cut? A wall that takes the place of the soil
    on one side of the cut must supply just that.

    Nothing changes along the slope, so the stress on the cut is parallel to the ground. It grows in
    proportion to the depth z, and we write it as K times γz.
    """,
    example={phi: 30, beta: phi / 3, K: 0.5},
    results=[active, passive],
)
along, origin, turn = direction(beta), Vector(0, 0), Symbol("turn")


def column(sketch: Sketch) -> None:
    left, right, depth = -along * 0.45, along * 0.45, Vector(0, -1.5)
    sketch.region(left, right, right + depth, left + depth)
    sketch.line(-along * 1.4, along * 1.4)
    sketch.angle(-along * 1.4, 0, beta, beta, radius=60)
    sketch.force(Force(1, along, left + depth * 0.7), "Kγz")
    sketch.force(Force(1, -along, right + depth * 0.7), "Kγz")
    sketch.force(Force(1, Vector(0, -1), depth * 0.35), "weight", pulls=True)
    sketch.force(Force(1, Vector(0, 1), depth), "reaction")
    sketch.dimension(right, right + depth, "z", offset=100)


def mohr(sketch: Sketch) -> None:
    centre = Vector((m.sigma_x + m.sigma_y) / 2, 0)
    radius = sqrt((m.sigma_x - m.sigma_y) ** 2 / 4 + m.tau**2)
    end = 1.2 * K_p
    sketch.region(*sketch.trace(centre + direction(turn) * radius, turn, 0, 2 * pi))
    sketch.line(origin, Vector(end, 0), dashed=True)
    sketch.line(direction(phi) * end * 0.8, origin, direction(-phi) * end * 0.8)
    sketch.label(Vector(end, 0), "σ", 0)
    sketch.label(direction(phi) * end * 0.6, "τ = σ tan φ", phi + pi / 2)
    sketch.point(Vector(m.sigma_x, m.tau), "", 0)


lesson.figure("A column of the slope. The forces on its two sides cancel.", column)
lesson.section(
    "The stresses at a depth",
    "Balance alone gives all three stresses in terms of K. Compression is positive, and each stress is a share of γz.",
    [m.sigma_x, m.tau, m.sigma_y],
)
lesson.section(
    "When the soil slips",
    """
    No plane may carry more shear than friction allows, so Mohr's circle must stay between the two
    lines of friction. The measure f compares the circle's diameter with the largest that fits, both
    squared. It is a parabola in K, and is zero twice.
    """,
    [m.yielding, active, passive, on_level],
)
lesson.figure(
    "Mohr's circle, with the stress on the vertical cut as a dot. It touches the lines where f is zero: at the active state, and again at the passive.",
    mohr,
    slider=Slider(K, K_a / 2, 1.1 * K_p, plot=m.excess, start=K_a),
)
lesson.merge(m.yielding)
root = sqrt(cos(beta) ** 2 - cos(phi) ** 2)
for state, sign in ((active, -1), (passive, 1)):
    lesson.shorten(state, cos(beta) * (cos(beta) + sign * root) / (cos(beta) - sign * root))
lesson.shorten(on_level, (1 - sin(phi)) / (1 + sin(phi)))
reword(lesson, {passive.inputs[0]: "It touches again when the soil is squeezed"})
explain(
    lesson,
    {
        m.sigma_x: "The stress on the cut is K, and runs parallel to the ground. This is its part square to the cut.",
        m.tau: "This is its part along the cut.",
        m.column: "That plane slopes at β, so the shear has a share in holding the column up.",
        m.excess: "The first two terms are the square of the circle's diameter. The last is the square of the largest diameter that friction allows.",
        active: "Multiply out, and use the formula for a quadratic.",
    },
)
