"""A line load behind a vertical wall."""

from dataclasses import replace

from sympy import Add, Max, Min, Piecewise, Pow, cos, cot, fraction, pi, sin, sqrt

from derivant.derivations.lessons._notes import explain, first, reword
from derivant.derivations.lessons._planes import ATAN2, force_polygon, friction
from derivant.derivations.mechanics import elastic
from derivant.derivations.mechanics import line_load as m
from derivant.derivations.mechanics.line_load import H, L, Q, delta, gamma, heel, phi, top, x, z
from derivant.derivations.papers.line_load import audit
from derivant.deriving import Force, Vector
from derivant.teaching import Lesson, Sketch, Slider

d = audit.d.extend(audit.d.title)
needed = d.define(
    "P_L",
    Piecewise((m.P_i, x <= L), (m.P_0, True)),
    "thrust that a plane needs, loaded or not",
    "kN/m",
)

worst_loaded, _ = d[m.L_3].rhs.args
leeway = d.define(
    "N",
    worst_loaded.cond.lhs,
    "margin that a loaded wedge needs if its thrust is to have a peak",
    "kN/m",
)
_, below = fraction(worst_loaded.expr)
[radicand] = {s for root in below.atoms(Pow) for s in root.base.atoms(Add) if s.has(Q)}
under_root = d.define("M", radicand, "recurring sum that will stand under a root", "kN/m")

lesson = Lesson(
    d,
    """
    A vertical wall holds up level, cohesionless soil. A line load Q, such as a rail or the foot of
    another wall, runs along the ground at a distance x behind it. How much does the load add to the
    thrust, and how far away must it be to add nothing?

    A wedge of soil carries the load only if it is wide enough to reach it. So the thrust jumps as
    the trial plane passes the load, and the worst plane can be any one of three.
    """,
    paper=audit.paper,
    example={H: 6, gamma: 18, phi: 30, delta: 2 * phi / 3, Q: 60, x: 2, L: Max(x, 3 * H / 4)},
    results=[m.P_a, m.P, m.P_Q, m.beta_cr, m.K_as, m.reach, m.p],
)
thrust, reaction, weight, load = m.wedge.forces


def problem(sketch: Sketch) -> None:
    far = Vector(Max(x, L) + H / 6, H)
    sketch.support(heel, top)
    sketch.region(heel, m.exit, top)
    sketch.line(top, far)
    sketch.force(load)
    sketch.dimension(heel, top, H, offset=34)
    sketch.dimension(top, load.at, x, offset=24)
    sketch.dimension(heel, Vector(L, 0), L, offset=-22)
    sketch.line(Vector(L, 0), m.exit, dashed=True)
    sketch.angle(heel, 0, m.beta, m.beta)


def carried(sketch: Sketch) -> Sketch:
    """With no load, if the wedge does not reach it."""
    return sketch if sketch.value(x <= L) else sketch.where({Q: 0})


def free_body(sketch: Sketch) -> None:
    sketch.region(heel, m.exit, top)
    sketch.line(top, load.at, dashed=True)
    sketch.force(load)
    friction(carried(sketch), thrust, 0, delta, delta)
    friction(carried(sketch), replace(reaction, at=m.exit / 2), pi / 2 + m.beta, -phi, phi)
    sketch.force(weight, pulls=True)
    sketch.angle(heel, 0, m.beta, m.beta, radius=22)


def polygon(sketch: Sketch) -> None:
    force_polygon(carried(sketch), m.wedge)


def three_planes(sketch: Sketch) -> None:
    sketch.support(heel, top)
    sketch.region(heel, Vector(H * cot(m.beta_cr), H), top)
    sketch.line(top, Vector(Max(x, m.reach) + H / 10, H))
    sketch.force(Force(Q, m.down, load.at))
    for width in (m.L_3, x, m.L_1, m.reach):
        sketch.line(heel, Vector(width, H), dashed=True)
        sketch.point(Vector(width, H), width)


lesson.figure("The wall, the load, and a trial plane that meets the ground at L.", problem)
lesson.section(
    "A wedge that carries the load",
    "The wedge is about to slide down, so friction is fully used on the wall and on the plane. That fixes the directions of the wall's push and of the soil's reaction, and leaves their sizes to find.",
    [m.beta, m.W, m.horizontal, m.vertical, m.F, m.x_F, m.trial],
)
lesson.figure(
    "The free body, and its forces laid tip to tail. They close because it is at rest.",
    free_body,
    polygon,
)
lesson.note(
    m.moments,
    "The paper takes the thrust to act a third of the way up. Only the place of the reaction rests on that.",
)
lesson.section(
    "With no load",
    "A wedge that is too narrow to reach the load is Coulomb's. Its thrust is a parabola over a line, so its peak is the root of a quadratic.",
    [m.L_1, m.P_a],
)
slant = sin(phi) * sin(phi + delta)
steepness = cos(phi) * sin(phi + delta) / (slant + sqrt(slant * cos(delta)))
lesson.shorten(m.d[m.L_1].inputs[0], H * steepness)
lesson.shorten(m.u, steepness)
lesson.section(
    "Three planes compete",
    """
    If the worst loaded wedge reaches past the load, it wins. If it falls short, the best that a
    loaded wedge can do is to pass just through the load. That plane wins unless the load is so far
    off that the unloaded wedge needs more.
    """,
    [
        leeway,
        under_root,
        m.L_3,
        m.P_3,
        m.P_2,
        m.P_x,
        m.P,
        m.largest,
        m.beta_cr,
        m.P_Q,
        m.K_a,
        m.K_as,
        m.K_aq,
    ],
)
lesson.shorten(
    m.L_3, Piecewise((-leeway / below.subs(radicand, under_root), leeway > 0), (0, True))
)
widest = Min(Max(1.6 * m.L_1, 1.25 * x), 0.95 * H * cot(phi))
lesson.figure(
    "The thrust jumps where the trial wedge takes in the load. The wall must hold the highest point of the curve.",
    free_body,
    polygon,
    slider=Slider(L, Min(H / 8, m.L_1 / 2), widest, plot=needed, start=H * cot(m.beta_cr)),
)
lesson.section(
    "How far the load reaches",
    "It is tempting to think that a load outside the unloaded wedge does nothing. But near its peak that wedge's thrust hardly changes with the plane, so a flatter plane can take in the load at little cost.",
    [m.share, m.shortfall, m.e, m.reach, m.tie],
)
lesson.figure(
    "The planes that compete, with the winner shaded. The load's reach lies beyond the unloaded wedge.",
    three_planes,
)
lesson.section(
    "The pressure down the wall",
    "The wall above any depth is a wall of that height, so the pressure there is how fast the thrust grows with H. At a peak the plane can be held still, since moving it changes nothing to first order. The example is at the heel.",
    [m.p],
)
for step, width, its_thrust in ((m.growth, L, m.P_i), (m.p_3, m.L_3, m.P_3), (m.p_2, x, m.P_2)):
    pushing = 2 * (gamma * H * width + Q) * cos(phi) - gamma * width**2 * sin(phi)
    below = H * sin(phi + delta) + width * cos(phi + delta)
    lesson.shorten(step, (pushing - 2 * its_thrust * sin(phi + delta)) / below / 2)
lesson.merge(m.P_a)
reword(
    lesson,
    {
        first(d, m.P_a): "Put that width in, and take out the height. The thrust is Coulomb's",
        m.P_3: "The thrust on that plane, which counts if the load lies inside its wedge",
        m.p_3: "That is the pressure, if the load lies inside the wedge",
        m.p_2: "Or this, on the plane through the load",
    },
)
explain(
    lesson,
    {
        m.horizontal: "The thrust leans at δ from the horizontal, and the reaction at β − φ from the vertical.",
        m.trial: "Put in the weight, expand the sine and the cosine, and use tan β = H/L.",
        m.L_1: "Set the slope of P_0 against L to zero, and take the positive root of the quadratic.",
        m.L_3: "Find the peak of P_i in the same way. Under a load so heavy that there is none, the thrust is largest at L = 0.",
        m.P_x: "A plane that is flatter than φ is held by friction alone.",
        m.P: "The first case that applies is the one to take.",
        m.largest: "That holds whether the plane carries the load or not.",
        m.L_cr: "The cases are those of the thrust.",
        m.beta_cr: ATAN2,
        m.shortfall: "The square is zero at the peak, and small near it.",
        m.balance: "Take the plane through a load at L = L_1 + e. The first term is the load's share there, and the second is the shortfall.",
        m.growth: "Use the quotient rule, and write P_i again where it comes up.",
        m.p: "The cases are those of the thrust. The last is the slope of P_a against H.",
    },
)
lesson.chart(
    "The pressure down the wall. It jumps at the depth where the load comes into reach. Lower down it can be less than with no load, since the load then adds a little less to a taller wall.",
    ("p, kN/m²", {"with the load": m.p, "without": m.p_a}),
    (z, 0, H),
    given=[m.at_depth],
    points=241,
    downward=True,
)

# The design charts

wall = {H: 10, gamma: 20}
rough, near, table = {delta: 2 * phi / 3}, {x: 0}, {x: 4}
frictions, loads = {phi: (20, 25, 30, 35, 40)}, {Q: (0, 50, 100, 150, 200)}
by_phi = (phi, 20, 40)
chart = lesson.chart

chart(
    "The coefficient, for some loads.",
    m.K_as,
    by_phi,
    label="Fig 3",
    curves=loads,
    stated=wall,
    chosen=rough | table,
)
chart(
    "The coefficient, for some wall frictions.",
    m.K_as,
    by_phi,
    label="Fig 4",
    curves={delta: (0, phi / 3, 2 * phi / 3, phi)},
    stated=wall,
    chosen={Q: 100} | table,
)
for n, size in ((5, 100), (6, 200)):
    caption = "The coefficient, as the load moves away."
    chart(
        caption,
        m.K_as,
        (x, 0, 20),
        label=f"Fig {n}",
        curves=frictions,
        stated=wall | {Q: size},
        chosen=rough,
        points=101,
    )
chart(
    "The coefficient lies between the curve of its load, when that is at the wall, and the curve of no load.",
    m.K_as,
    by_phi,
    label="Fig 7",
    curves=loads,
    stated=wall,
    chosen=rough | near,
)
chart(
    "The angle of the slip plane.",
    m.beta_cr,
    by_phi,
    label="Fig 8",
    curves=loads,
    stated=wall,
    chosen=rough | near,
)

added = ("added p, kN/m²", {"": m.p - m.p_a})
beside_elastic = (added[0], {"wedge": m.p - m.p_a, "elastic": elastic.d[elastic.line_pressure].rhs})
for n, caption, y, curves, stated, chosen in (
    (9, "The whole pressure.", m.p, frictions, {}, {Q: 100}),
    (10, "The pressure that the load adds.", added, frictions, {}, {Q: 100}),
    (11, "The whole pressure.", m.p, loads, {phi: 30}, {}),
    (12, "The whole pressure.", m.p, loads, {phi: 40}, {}),
    (13, "The pressure that the load adds.", added, loads, {}, {phi: 30}),
    (
        14,
        "The added pressure, beside the elastic one on a rigid wall, which stands in for the paper's two elastic curves.",
        beside_elastic,
        {},
        {},
        {phi: 30, Q: 100},
    ),
):
    chart(
        caption,
        y,
        (z, 0, 10),
        label=f"Fig {n}",
        curves=curves,
        stated={gamma: 20, **stated},
        chosen={**chosen, **rough, **table},
        given=[m.at_depth],
        points=161,
        downward=True,
    )
