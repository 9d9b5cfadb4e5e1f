"""The log spiral by moments about its pole, which is the method to design with."""

from sympy import Integral, Min, cos, exp, pi, sin, tan

from derivant.derivations.lessons import _spiral
from derivant.derivations.lessons._notes import explain, first, reword
from derivant.derivations.mechanics import spiral as s
from derivant.derivations.mechanics import spiral_moments as m
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral import theta_1, theta_2
from derivant.derivations.mechanics.spiral_slices import across, along, kappa, rise, u, x_u, z_u
from derivant.deriving import Force, Vector, deg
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


def slices(sketch: Sketch) -> None:
    surface(sketch)
    on_spiral, on_AE = Vector(x_u, -z_u), s.E * u
    for end in (on_spiral, on_AE):
        sketch.line(Vector(0, end.y), end)
    sketch.line(on_AE, on_AE + Vector((1 - u) * s.AF, 0), dashed=True)
    sketch.point(on_spiral, "x_u, z_u", -pi / 4)
    sketch.label(Vector(x_u / 2, -z_u), "1")
    sketch.label(Vector(on_AE.x / 2, on_AE.y), "2")


def strip(sketch: Sketch) -> None:
    near, far, reach = s.E * 0.6, s.E * 0.7, s.F - s.E
    sketch.region(s.A, s.E, s.F)
    sketch.region(near, far, far + reach * 0.7, near + reach * 0.6, darker=True)
    sketch.force(Force(m.sigma, s.ray(-pi / 2), (near + far) / 2))
    sketch.dimension(s.A, near, m.s, offset=-14)
    for corner, name, side in ((s.A, "A", pi / 2), (s.E, "E", -pi / 2), (s.F, "F", pi / 2)):
        sketch.point(corner, name, side)


lesson.section(
    "The spiral, from the heel",
    "The geometry is as before. A point of the spiral is known by u, its share of the way from B to E. Each moment is divided by OB, so that it stays finite as the spiral straightens into a plane.",
    [
        s.AD,
        s.theta_3,
        *(first(d, own) for own in (kappa, along, across, x_u, z_u, rise)),
        m.arm_w,
        m.arm_c,
    ],
)
explain(
    lesson,
    {
        kappa: "Every lever below is multiplied by this.",
        along: "Seen from the pole, the point is turned by uθ_1 from OB. Resolve its radius along OB, and take off OB itself.",
        across: "Resolve the same radius square to OB.",
        x_u: "OB dips at θ_1 + θ_2, so turn the two offsets into a level part and an upright one.",
        rise: "It is the rise for each unit of u, which gives a level slice its thickness.",
        m.arm_w: "The thrust dips at δ. Its level part acts below the pole and turns the block up, and its downward part turns it back.",
        m.arm_c: "Only the height differs.",
    },
)
turn = u * theta_1
radius = s.r_1 * exp(turn * tan(w.phi))
lesson.shorten(first(d, along), radius * cos(turn) - s.r_1)
lesson.shorten(first(d, across), radius * sin(turn))
lesson.shorten(
    first(d, rise), theta_1 * radius * cos(theta_1 + theta_2 + w.phi - turn) / cos(w.phi)
)
lesson.section(
    "The stress on AE",
    "The zone AEF is cut into strips parallel to EF. The balance of one strip gives the stress at its foot.",
    [m.sigma, m.beyond],
)
lesson.figure("One strip of AEF, at s along AE.", strip)
explain(
    lesson,
    {
        m.on_strip[
            0
        ]: "Its foot carries the normal stress σ and the shear c + σ tan φ. The body force on it is summed in b_x and b_y, and its two neighbours leave a net reaction n and a net cohesion. The first equation is across, and the second upward.",
        m.beyond: "A layer of AEF weighs on every strip whose foot is deeper than it. So add up the lever of the stress from that depth down to E. The shear on AE points at the pole, and has no moment.",
    },
)
reword(lesson, {m.beyond: "Integrate"})
lever = kappa * w.H * sin(theta_2) - cos(theta_1)
lesson.merge(m.sigma)
lesson.shorten(m.sides, w.c + m.b_x - m.b_y * tan(w.phi + theta_2))
lesson.shorten(first(d, m.beyond), Integral(lever - kappa * m.s, (m.s, u * s.AE, s.AE)))
lesson.shorten(m.beyond, (1 - u) * s.AE * (lever - (1 + u) * kappa * s.AE / 2))
lesson.section(
    "Weight and inertia",
    "The body force depends on the depth alone, so we add up level slices. The moment of the inertia is a sinusoid in time, and two snapshots give its amplitude.",
    [m.M_W, *climbs.values(), m.M_Q, m.P_w],
)
lesson.figure(
    "The slices at one value of u. Slice 1 runs from the wall to the spiral. Slice 2 runs from the wall to AE, and the rest of its layer, in AEF, acts through the stress on AE.",
    slices,
)
explain(
    lesson,
    {
        m.lower.y: "It is the slice's width, times its thickness, times the lever of its middle.",
        m.upper.y: "The first term is the slice itself, out to AE. The second is the rest of the layer: the factor of b_y in σ, times l_AE.",
        m.M_W: "Add up both kinds of slice. The weight acts downward, so its moment is negative.",
        climbs[z_u]: "Times H/λ or H/η, it is the phase by which that slice lags behind the heel.",
        m.lower.x: "It is the same slice, with the lever that a level force has.",
        m.upper.x: "Here the rest of the layer acts through the factor of b_x in σ.",
        m.M_s: "Take the phase at the heel to be 90°, and weight each slice by its own two accelerations.",
        m.M_c: "Do the same at the phase 0.",
        m.M_Q: "At the phase τ the moment is M_s sin τ plus M_c cos τ, and this is its peak. So time needs no search.",
    },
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
lesson.shorten(
    d[m.M_BE].inputs[0], -w.c * s.r_1 * (exp(2 * theta_1 * tan(w.phi)) - 1) / (2 * tan(w.phi))
)
explain(
    lesson,
    {
        m.swept: "A radian of spiral has the length r over cos φ, and a force along it has the lever r cos φ.",
        m.M_BE: "Add that up from E to B, and divide by OB as for every moment. Cohesion resists the turn, so it is negative.",
        m.M_AE: "With no body force σ is the same all along AE. Multiply it by l_AE for the whole of AE, at u = 0.",
    },
)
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
