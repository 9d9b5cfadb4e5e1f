"""The log spiral by moments about its pole, which is the method to design with."""

from sympy import Integral, Min, Symbol, cos, exp, pi, sin, tan

from derivant.derivations.lessons import _spiral
from derivant.derivations.mechanics import spiral as s
from derivant.derivations.mechanics import spiral_moments as m
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral import theta_1, theta_2
from derivant.derivations.mechanics.spiral_slices import across, along, kappa, rise, u, x_u, z_u
from derivant.deriving import Step, Vector, deg
from derivant.teaching import Lesson, Sketch, Slider

d = m.d.extend("By moments about the pole: the method to design with")
climbs = {
    depth: d.define(
        f"xi_{n}",
        2 * pi * (1 - depth / w.H),
        f"climb of a wave to a slice {place}, as 2π for the whole wall",
    )
    for n, depth, place in ((1, z_u, "below E"), (2, u * s.AD, "above E"))
}

lesson = Lesson(
    d,
    """
    The balance of forces had to guess how the reaction is spread along the spiral, and the guess
    errs on the unsafe side. On a smooth wall at rest, with φ = 30°, it gives 3.37 where Rankine's exact value is 3.

    Moments about the pole need no guess, because every reaction on the spiral points there. That is
    why the spiral was chosen. Both angles are now free, and the worked example is the surface that
    a search finds weakest.
    """,
    example=_spiral.GROUND | {u: 0.5, m.s: w.H / 3, m.b_x: 2, m.b_y: -20},
    search=lambda given: _spiral.weakest(given, "moment"),
    results=[m.P_w, m.P_c, m.P, m.K],
)


def surface(sketch: Sketch) -> None:
    _spiral.zones(sketch, sketch.trace(Vector(x_u, -z_u), u, 1e-3, 1))


def thrusts(sketch: Sketch) -> None:
    surface(sketch)
    if sketch.value(theta_1 > 20 * deg):  # Else the pole is far off the page.
        _spiral.pole(sketch)
    _spiral.slopes(sketch, s.theta_3)
    for force in m.wall.forces[:2]:
        sketch.force(force)


lesson.figure(
    "The thrust for weight acts a third of the way up, and that for cohesion half way.", thrusts
)


def first(symbol: Symbol) -> Step:
    """As it is defined. Its later forms are for the solver, and stay exact on a plane."""
    return next(step for step in m.d.steps if step.lhs == symbol)


lesson.section(
    "The spiral, from the heel",
    "The geometry is as before. A point of the spiral is known by u, its share of the way from B to E. Each moment is divided by OB, so that it stays finite as the spiral straightens into a plane.",
    [s.AD, s.theta_3, *map(first, (kappa, along, across, x_u, z_u, rise)), m.arm_w, m.arm_c],
)
turn = u * theta_1
radius = s.r_1 * exp(turn * tan(w.phi))
lesson.shorten(first(along), radius * cos(turn) - s.r_1)
lesson.shorten(first(across), radius * sin(turn))
lesson.shorten(first(rise), theta_1 * radius * cos(theta_1 + theta_2 + w.phi - turn) / cos(w.phi))
lesson.section(
    "The stress on AE",
    "The zone AEF is cut into strips parallel to EF. The balance of one strip gives the stress at its foot.",
    [m.sigma, m.beyond],
)
lever = kappa * w.H * sin(theta_2) - cos(theta_1)
lesson.merge(m.sigma)
lesson.shorten(m.sides, w.c + m.b_x - m.b_y * tan(w.phi + theta_2))
lesson.shorten(m.beyond, (1 - u) * s.AE * (lever - (1 + u) * kappa * s.AE / 2))
lesson.section(
    "Weight and inertia",
    "The body force depends on the depth alone, so we add up level slices. The moment of the inertia is a sinusoid in time, and two snapshots give its amplitude.",
    [m.M_W, *climbs.values(), m.M_Q, m.P_w],
)
for snapshot, wave in ((m.M_s, cos), (m.M_c, lambda lag: -sin(lag))):
    inertia = (
        Vector(w.kh * wave(w.H_over_lambda * climb), w.kv * wave(w.H_over_eta * climb)).dot(slice)
        for climb, slice in zip(climbs.values(), (m.lower, m.upper), strict=True)
    )
    lesson.shorten(snapshot, sum(w.gamma * Integral(part, (u, 0, 1)) for part in inertia))
lesson.section(
    "Cohesion and adhesion",
    "These do not depend on the depth, and have closed forms.",
    [m.swept, m.d[m.M_BE].inputs[0], m.P_c],
)
lesson.shorten(m.swept, s.r**2)
lesson.merge(m.swept)
lesson.note(first(m.swept), "It is the square of the radius.")
lesson.section(
    "The weakest surface",
    "The thrust is that of one trial surface. A search over both angles finds the least.",
    [m.P, m.K],
)
lesson.figure(
    "The slip surface and its thrust, as the spiral curls. The soil gives way on the weakest surface.",
    surface,
    slider=Slider(theta_1, theta_1 - 12 * deg, Min(theta_1 + 20 * deg, pi / 2 - theta_2), plot=m.P),
)
