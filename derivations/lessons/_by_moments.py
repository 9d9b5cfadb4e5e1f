"""The log spiral by moments about its pole, which is the method to design with."""

from sympy import Min, pi

from derivant.derivations.lessons import _spiral
from derivant.derivations.mechanics import spiral as s
from derivant.derivations.mechanics import spiral_moments as m
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral import theta_1, theta_2
from derivant.derivations.mechanics.spiral_slices import arc, kappa, rise, u, x_u, z_u
from derivant.deriving import Vector, deg
from derivant.teaching import Lesson, Sketch, Slider

lesson = Lesson(
    m.d,
    """
    The balance of forces had to guess how the reaction is spread along the spiral, and the guess
    errs on the unsafe side. On a smooth wall at rest it gives 3.37 where Rankine's exact value is 3.

    Moments about the pole need no guess, because every reaction on the spiral points there. That is
    why the spiral was chosen. Both angles are now free, and the worked example is the surface that
    a search finds weakest.
    """,
    title="By moments about the pole: the method to design with",
    example=_spiral.GROUND | {u: 0.5, m.s: w.H / 3, m.b_x: 2, m.b_y: -20},
    search=lambda given: _spiral.weakest(given, "moment"),
    results=[m.P_w, m.P_c, m.P, m.K],
)


def surface(sketch: Sketch) -> None:
    _spiral.zones(sketch, sketch.trace(Vector(x_u, -z_u), u, 0, 1))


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
lesson.section(
    "The spiral, from the heel",
    "The geometry is as before. But on a smooth wall the spiral straightens and its pole goes to infinity, so we measure from the heel, and divide each moment by OB.",
    [s.AD, s.theta_3, kappa, arc, x_u, z_u, rise, m.arm_w, m.arm_c],
)
lesson.section(
    "The stress on AE",
    "The zone AEF is cut into strips parallel to EF. The balance of one strip gives the stress at its foot.",
    [m.sigma, m.beyond],
)
lesson.section(
    "Weight and inertia",
    "The body force depends on the depth alone, so we add up level slices. The moment of the inertia is a sinusoid in time, and two snapshots give its amplitude.",
    [m.M_W, m.M_Q, m.P_w],
)
lesson.section(
    "Cohesion and adhesion",
    "These do not depend on the depth, and have closed forms.",
    [m.P_c, m.P, m.K],
)
lesson.figure(
    "The slip surface and its thrust, as the spiral curls. The soil gives way on the weakest surface.",
    surface,
    slider=Slider(theta_1, theta_1 - 12 * deg, Min(theta_1 + 20 * deg, pi / 2 - theta_2), plot=m.P),
)
