"""Passive resistance under travelling waves: by the paper's forces, and then by moments."""

from sympy import cos, cot, pi, sin, tan

from derivant.derivations.lessons import _by_moments, _spiral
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
    sketch.point(z.J, "J", pi)
    sketch.point(s.D, "D", pi / 4)


def zone(sketch: Sketch) -> None:
    across_AE, _, across_EF, _, weight, inertia, _ = f.zone.forces
    sketch.region(A, E, F, darker=True)
    sketch.force(across_AE)
    sketch.force(across_EF)
    sketch.force(weight, pulls=True)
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
    "The shaking",
    "The shaking starts at the level of the heel and takes time to climb. So the layers are out of step, and are never all at their worst together.",
    [w.shear_speed, w.confined, w.primary_speed, w.horizontal_wave, w.vertical_wave, w.a_h, w.a_v],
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
lesson.section(
    "The weights",
    "Two zones are triangles. The third, DBE, is added up in thin strips along rays from the pole.",
    [z.W_ADE, z.W_AEF, z.W_DBE, z.W_ABE],
)
lesson.figure(
    "One strip. The rays also sweep the triangle BJD, which is no soil, so its share is taken off.",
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
lesson.note(Q_h.ADE, why="Integrate by parts")
lesson.note(Q_h.AEF, why="Integrate by parts again; this zone is widest at the ground")
lesson.section(
    "The cohesion",
    "Cohesion acts along each surface, against the slip.",
    [z.C_AE, z.C_EF, z.C_h, z.C_v],
)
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
    "The main forces on the block and on the zone. Cohesion, adhesion and the upward inertia are left out of the picture.",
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
lesson.note(f.P_W, "Put in N_3 from the zone AEF, and collect the terms by their cause.")

lesson.section(
    "Where the paper differs",
    "The paper models five things in another way than the steps above do. Its design charts and its closed form for the cohesion rest on these.",
    [*f.as_published, terms.eq_28[-1]],
)

# The design charts

lift = d.input("k_v/k_h", "vertical shaking, as a share of the horizontal", latex="k_v/k_h")
in_ratios = [audit.in_step, d.assume(kv, lift * kh, "The charts are drawn in ratios")]
waves = {w.H_over_lambda: 0.3, w.H_over_eta: 0.16}
by_roughness, by_phi = {roughness: (0, 0.5, 1)}, (phi, 20, 40)
UNSAFE = "By the paper's method with its typos mended, which is unsafe."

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
