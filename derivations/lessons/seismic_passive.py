"""Passive resistance under travelling waves: by the paper's forces, and then by moments."""

from sympy import Integral, cos, cot, exp, pi, sin, tan

from derivant.derivations.lessons import _by_moments, _spiral
from derivant.derivations.lessons._notes import explain, first, reword
from derivant.derivations.mechanics import spiral as s
from derivant.derivations.mechanics import spiral_forces as f
from derivant.derivations.mechanics import spiral_zones as z
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral import A, E, F, theta, theta_1, theta_2
from derivant.derivations.mechanics.spiral_zones import Q_h, Q_v
from derivant.derivations.mechanics.waves import H, kh, kv, phi
from derivant.derivations.papers.seismic_passive import audit, terms
from derivant.derivations.papers.seismic_passive.audit import roughness, solved
from derivant.deriving import Force, Vector
from derivant.teaching import Course, Lesson, Sketch

d = audit.d.extend("By forces alone, as the paper does it")
divisor = d.define(
    "D_R",
    f.U * cos(w.delta) - f.T * sin(w.delta),
    "part of a unit reaction that is square to the thrust",
)

lesson = Lesson(
    d,
    """
    A vertical wall is pushed into level soil that has both friction and cohesion, while waves from
    an earthquake rise through it. How hard can the wall push before the soil gives way?

    Behind a rough wall the slip surface is curved. We take a log spiral BE and its tangent EF, find
    the weight, the inertia and the cohesion of each zone, and balance the forces. The worked example
    is on the surface, and at the instant, that the paper's method finds weakest.

    This method overestimates the resistance. The second part shows why, and what to use.
    """,
    paper=audit.paper,
    given=[f.rankine],
    example=_spiral.GROUND
    | {w.g: 9.81, w.T: 0.1, w.rho: 1.8, w.G: 72_000, w.nu: 0.3, w.stiffness: w.G, w.z: H / 4},
    search=lambda given: _spiral.weakest(given, "paper"),
    results=[f.P, f.k_pw, f.k_pc],
)


def spiral(sketch: Sketch) -> list[Vector]:
    return sketch.trace(s.on_spiral(theta), theta, theta_1, 0)


def problem(sketch: Sketch) -> None:
    _spiral.zones(sketch, spiral(sketch))
    _spiral.pole(sketch)
    _spiral.slopes(sketch, s.theta_3)
    sketch.line(s.D, E, dashed=True)
    sketch.point(s.D, "D", -pi / 4)


def swept(sketch: Sketch) -> None:
    _spiral.zones(sketch, spiral(sketch))
    _spiral.pole(sketch)
    sketch.line(z.J, E, dashed=True)
    sketch.line(s.O + s.ray(theta) * z.x, s.on_spiral(theta))
    sketch.line(s.O, s.O + s.ray(theta) * z.x, dashed=True)
    sketch.label(s.O + s.ray(theta) * (z.x + s.r) / 2, "strip", -theta_2 - theta + pi / 2)
    sketch.point(z.J, "J", pi)
    sketch.point(s.D, "D", pi / 4)


def zone(sketch: Sketch) -> None:
    across_AE, _, across_EF, _, weight, inertia, _ = f.zone.forces
    sketch.region(A, E, F, darker=True)
    sketch.force(across_AE)
    sketch.force(across_EF)
    sketch.force(weight, "W", pulls=True)
    sketch.force(inertia, "Q_h", pulls=True)


def block(sketch: Sketch) -> None:
    thrust, _, from_zone, *_, weight, inertia, _ = f.block.forces
    sketch.region(A, *spiral(sketch))
    sketch.force(thrust)
    sketch.force(from_zone)
    sketch.force(weight, "W", pulls=True)
    sketch.force(inertia, "Q_h", pulls=True)
    for angle in (theta_1 * sixths / 6 for sixths in (1, 3, 5)):
        sketch.force(Force(f.R, -s.ray(angle), s.on_spiral(angle)))


lesson.figure("The spiral BE has its pole at O, and the plane EF carries on from it.", problem)
lesson.section(
    "How fast the waves travel",
    "Two waves rise through the soil: a shear wave that shakes it sideways, and a faster primary wave that shakes it up and down. A soil's stiffness fixes their speeds, and so their lengths. The later steps take those lengths as given.",
    [w.shear_speed, w.confined, w.primary_speed],
)
lesson.merge(w.confined)
explain(
    lesson,
    {
        w.motion: "So ρ times its acceleration is E_w times the second derivative of its displacement with depth. Try a sine wave of frequency ω that rises at the speed V. Each side brings out a factor, and the sine cancels.",
        w.hooke[
            0
        ]: "A unit vertical strain needs the stress E_c, with E_l on each side. The right side is Young's modulus.",
    },
)
lesson.section(
    "The shaking",
    "The shaking starts at the level of the heel and takes time to climb. So the layers are out of step, and are never all at their worst together.",
    [w.horizontal_wave, w.a_h, w.vertical_wave, w.a_v],
)
reword(
    lesson,
    {
        w.a_h: "Put in t, ω and V_s. The lag then depends on H/λ alone",
        w.a_v: "And its lag depends on H/η alone",
    },
)
explain(
    lesson,
    {
        w.t: "An instant is known by the phase τ that the shaking has at the heel.",
        w.shear_length: "The input is the ratio H/λ, since only that matters in the end.",
        w.V_s: "A wave travels its own length in each period.",
    },
)
lesson.chart(
    "The acceleration down the wall, at the instant of the example. Positive is away from the wall, or upward.",
    ("acceleration, m/s²", {"a_h": w.a_h, "a_v": w.a_v}),
    (w.z, 0, H),
    downward=True,
)
lesson.section(
    "The slip surface",
    "A log spiral meets every ray from its pole at the same angle. With the right growth, friction then turns each reaction on it towards the pole.",
    [f.rankine, s.first_radius, s.r_0, s.r, s.theta_3, s.AD, s.AF],
)
explain(
    lesson,
    {
        s.to_heel[
            0
        ]: "The pole O lies on EA, beyond A. Go from A to O, and then along the radius OB, to end H below A. The first equation is across, and the second upward.",
        s.r_0: "In each radian the logarithm of the radius grows by tan φ. From B to E the ray turns through θ_1.",
        s.r: "This is on the ray that lies at θ below OE.",
        s.theta_3: "EF is the spiral's tangent at E, so the angle AEF is 90° + φ.",
        s.to_ground[0]: "Go down AE and up EF, to end on the ground at F.",
    },
)
lesson.section(
    "The weights",
    "Two zones are triangles. The third, DBE, is added up in thin strips along rays from the pole.",
    [z.W_ADE, z.W_AEF, z.fan, z.W_DBE, z.W_ABE],
)
lesson.shorten(z.W_BJD, w.gamma * (H - s.AD) * z.JD / 2)
under_spiral = s.r_1**2 * (exp(2 * theta_1 * tan(phi)) - 1) / (2 * tan(phi))
above_level = s.r_0**2 * sin(theta_1) * sin(theta_2) / sin(theta_1 + theta_2)
lesson.shorten(z.W_DBE, (under_spiral - above_level) * w.gamma / 2 - z.W_BJD)
explain(
    lesson,
    {
        z.W_ADE: "This triangle has the height AD, and the base DE.",
        z.W_AEF: "This one has the base AF, and the same height.",
        z.on_level: "The point at x along the ray is as far below the pole as E is.",
        z.fan: "The strip runs from the level of E, at x, out to the spiral, at r.",
        z.JD: "J is where OB crosses the level of E.",
        z.swept_weight: "Add up the strips from OE to OB, and take off BJD.",
    },
)
reword(lesson, {z.W_DBE: "Put in r and x, and integrate"})
lesson.figure(
    "One strip, on the ray at θ below OE. The rays also sweep the triangle BJD, which is no soil, so its share is taken off.",
    swept,
)
lesson.section(
    "The inertia",
    "Each layer's inertia is its mass times the acceleration at its own depth. The upward inertia is found in the same way as the horizontal.",
    [
        *(terms.xi_1, terms.xi_2, Q_h.ADE, Q_h.AEF, d[Q_h.strip].inputs[0], Q_h.BDE, Q_h.ABE),
        *(z.layers[Q_v.ADE], z.layers[Q_v.AEF], d[Q_v.strip].inputs[0], Q_v.ABE),
    ],
)
reach, deep, shallow = w.shear_length / (2 * pi), 2 * pi * terms.xi_1, 2 * pi * terms.xi_2
swing = reach**2 * (sin(deep) - sin(shallow))
lesson.shorten(Q_h.ADE, w.gamma * kh * cot(theta_2) * (swing - reach * s.AD * cos(deep)))
lesson.shorten(Q_h.AEF, w.gamma * kh * s.AF * (reach * cos(shallow) - swing / s.AD))
reword(
    lesson,
    {
        Q_h.ADE: "Put in the acceleration, and integrate by parts",
        Q_h.AEF: "Integrate by parts again",
    },
)
explain(
    lesson,
    {
        terms.xi_1: "This and the next shorten the results below.",
        Q_h.ADE: "The layer at the depth z is z cot θ_2 wide, and its density is γ/g.",
        Q_h.AEF: "This zone is AF wide at the ground, and narrows to nothing at E.",
        Q_h.strip: "Each point of a strip has the phase of its own depth, which is the fraction inside the sine. The strip widens outward, so each point counts by its distance r_s.",
        Q_h.BJD: "The strips sweep this triangle too, so it must be taken off.",
        Q_h.BDE: "Add up each strip's mass times its mean acceleration. This has no closed form.",
        Q_v.ADE: "The next six steps repeat the last ones, with a_v for a_h.",
    },
)
lesson.section(
    "The cohesion",
    "Cohesion acts along each surface, against the slip.",
    [z.C_AE, z.C_EF, z.C_h, z.C_v],
)
for total, part in zip((z.C_h, z.C_v), s.onward, strict=True):
    lesson.shorten(
        first(d, total),
        Integral(w.c * s.r * (part / s.radius(theta)).expand(), (theta, 0, theta_1)),
    )
explain(
    lesson,
    {
        z.C_h: "In each radian the spiral goes r square to its ray, and r tan φ along it. Take the level part of both.",
        z.C_v: "Take the upright part of the same two lengths.",
    },
)
reword(lesson, {z.C_v: "So this is c times the rise from B to E"})
lesson.section(
    "The balance of forces",
    "The zone AEF gives the force on AE. The block ABE then has two unknowns, the thrust and the reaction, if we take that to be the same on every radian of the spiral.",
    [
        *f.on_zone,
        f.on_AE,
        f.R_H,
        f.R_V,
        *f.on_block,
        divisor,
        f.thrust,
        f.k_pw,
        f.k_pc,
        terms.eq_28[0],
    ],
)
lesson.figure(
    "The main forces on the block ABE and on the zone AEF, each to its own scale. Cohesion, adhesion and the upward inertia are left out of the picture.",
    block,
    zone,
)

sinking = (z.W_AEF - Q_v.AEF + 2 * z.C_AE * sin(theta_2)) / (2 * cos(phi + theta_2))
for reaction, way in zip(d.steps[d.steps.index(f.on_AE) - 1 :], (1, -1), strict=False):
    lesson.shorten(reaction, sinking + way * Q_h.AEF / (2 * sin(phi + theta_2)))

T, U, slant = f.T, f.U, phi + theta_2
level = z.C_AE * cos(theta_2) + z.C_h + f.N_3 * sin(slant) - Q_h.ABE
upright = z.W_ABE + f.C_a + z.C_v + f.N_3 * cos(slant) - z.C_AE * sin(theta_2) - Q_v.ABE
from_AEF = (T + U * tan(slant)) / 2
inertia = (U * Q_h.ABE + T * Q_v.ABE, from_AEF * (Q_h.AEF * cot(slant) + Q_v.AEF))
cohesion = z.C_AE * U * cos(phi) / cos(slant) + U * z.C_h + T * (z.C_v + f.C_a)
for step, form in (
    (f.thrust, U * level / divisor + T * upright / divisor),
    (f.R, (f.P * cos(w.delta) - level) / T),
    (f.P_W, (T * z.W_ABE + from_AEF * z.W_AEF) / divisor),
    (f.P_Q, -sum(part / divisor for part in inertia)),
    (f.P_c, cohesion / divisor),
    (f.k_pw, d[f.k_pw].inputs[0].rhs),
):
    lesson.shorten(step, form)
lesson.merge(f.thrust, terms.M, terms.N, terms.S)
reword(
    lesson,
    {
        f.on_zone[0].inputs[0]: "Horizontal forces on AEF balance",
        f.on_zone[0]: "AEF is isosceles, so its two cohesions cancel across",
        f.on_zone[1].inputs[0]: "Vertical forces on AEF balance",
        f.on_zone[1]: "There the two cohesions add",
        f.T: "Integrate",
        f.U: "Integrate",
        f.on_block[0]: "Horizontal forces on ABE balance",
        f.on_block[1]: "Vertical forces on ABE balance",
    },
)
explain(
    lesson,
    {
        f.on_zone[0].inputs[
            0
        ]: "Each of the reactions N_2 and N_3 leans at φ from the normal to its face.",
        f.T: "Friction turns the reaction on each radian towards the pole, along its ray. Add up those directions over the spiral.",
        f.U: "Do the same upward.",
        first(
            d, f.P
        ): "Multiply the horizontal balance by U_R and the vertical by T_R, and add them. The horizontal balance then gives R.",
        f.P_W: "Put N_3 from the zone AEF into the thrust, and collect the terms by their cause. These have a weight in them.",
        f.P_Q: "These have an inertia. They are negative when the shaking helps the wall to push.",
        f.P_c: "These are the rest.",
    },
)

lesson.section(
    "Where the paper differs",
    "The paper models five things in another way than the steps above do. Its design charts and its closed form for the cohesion rest on these. The example shows what each would give, and the results do not use them.",
    f.as_published,
)
lesson.section(
    "The paper's closed form",
    "With those five, the coefficient of cohesion can be written in the angles alone. The paper's Eq 28 does so, but is lost from our copy. Only its abbreviations are left, and we infer what they stand for.",
    [terms.hi, terms.M, terms.N, terms.S, terms.eq_28[2]],
)
explain(
    lesson,
    {
        terms.M: "It is the factor of C_AE in the thrust, times D_R, over the sine of θ_2.",
        terms.N: "The reaction and the cohesion on the spiral are each a difference of values at B and at E, so their product has four terms. These are the two that take both from the same end.",
        terms.S: "These are the two that take one from each end.",
    },
)
reword(
    lesson, {terms.eq_28[2]: "Together they give the coefficient of cohesion, as the paper has it"}
)

# The design charts

lift = d.input("k_v/k_h", "vertical shaking, as a share of the horizontal", latex="k_v/k_h")
in_ratios = [audit.in_step, d.assume(kv, lift * kh, "The charts are drawn in ratios")]
waves = {w.H_over_lambda: 0.3, w.H_over_eta: 0.16}
by_roughness, by_phi = {roughness: (0, 0.5, 1)}, (phi, 20, 40)
UNSAFE = "It is by the paper's method, with its typos mended. That method errs on the unsafe side."

for number, shaking in enumerate((0, 0.1, 0.2, 0.3), 6):
    lesson.chart(
        f"The coefficient of weight. {UNSAFE}",
        ("k_pw", {"": audit.k_pw}),
        by_phi,
        label=f"Fig {number}",
        curves=by_roughness,
        stated={lift: 0.5} | waves,
        chosen={kh: shaking},
        given=in_ratios,
        points=9,
    )
lesson.chart(
    f"The coefficient of cohesion. {UNSAFE}",
    ("k_pc", {"": audit.k_pc}),
    by_phi,
    label="Fig 10",
    curves=by_roughness,
    chosen={kh: 0, lift: 0, w.adhesion: 0},
    given=in_ratios,
    points=9,
)
lesson.chart(
    "The coefficient of weight falls as the vertical shaking grows. The paper's text has it rise.",
    ("k_pw", {"": audit.k_pw}),
    (lift, 0, 1),
    label="Fig 11",
    curves=by_roughness,
    stated=waves,
    chosen={phi: 30, kh: 0.2},
    given=in_ratios,
    points=5,
)
lesson.chart(
    "A plane beside the spiral, by the paper's forces and by moments.",
    ("K", {"plane": solved("planar"), "forces": solved("paper"), "moments": solved("moment")}),
    (roughness, 0, 1),
    label="Fig 12",
    stated=waves,
    chosen={phi: 30, kh: 0.2, lift: 0.5, w.c: 0},
    given=in_ratios,
    points=9,
)

course = Course("Passive resistance in an earthquake", [lesson, _by_moments.lesson])
