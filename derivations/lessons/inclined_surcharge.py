"""The thrust of a surcharge on an inclined wall, and where it acts."""

from sympy import pi

from derivant.derivations.lessons import _wedge
from derivant.derivations.lessons._notes import reword
from derivant.derivations.mechanics import wedge as w
from derivant.derivations.mechanics.wedge import H, K_q, alpha, beta, delta, phi, q, theta
from derivant.derivations.papers.inclined_surcharge import audit
from derivant.derivations.papers.inclined_surcharge.audit import H_r, frictions, paper, walls
from derivant.deriving import direction
from derivant.teaching import Lesson, Sketch

lesson = Lesson(
    audit.d.extend(audit.d.title),
    """
    A wall with a sloping back holds up cohesionless soil, and the ground behind it carries an even
    surcharge q. The wall yields a little, and a wedge of soil starts to slide down behind it. How
    hard does the surcharge make the wedge push, and at what height?

    Coulomb's balance of forces answers the first question, but not the second: that needs to know
    how the soil presses along the slip plane. Kötter's equation supplies it.
    """,
    paper=paper,
    given=audit.worst,
    example={H: 6, q: 20, phi: 30, delta: 2 * phi / 3, theta: 80, beta: 0.4 * phi, w.s: H / 3},
    results=[w.critical, alpha, w.largest, w.total, w.X, w.h, H_r],
)
_wedge.teach_the_thrust(lesson)
lesson.section(
    "The coefficient",
    "The thrust is proportional to q and to H. What is left when both are divided out is a pure number that can be charted.",
    [w.surcharge_thrust, w.in_t.inputs[0], w.total],
)
_wedge.teach_the_worst_plane(lesson)
lesson.section(
    "Where the reaction acts",
    "Moments can place the thrust only once the reaction has been placed. For that we need the pressure p along the plane, at a distance s down from the ground.",
    [audit.along_curve, w.gradient, w.pressure, audit.middle],
)
_wedge.teach_the_levers(lesson)
reword(
    lesson,
    {
        audit.along_curve: "The paper drops the weight first, and comes to the same end",
        w.gradient: "So the term for curvature drops out, and with no weight nothing else is left",
        w.total: "The thrust is the coefficient times its scale",
        w.arm: "With no weight, that is the whole reaction",
        w.surcharge_thrust: "Put in the surcharge and the length of ground",
        w.surcharge_thrust.inputs[0]: "With no weight, the whole thrust is the surcharge's",
        paper.pairings["11"].steps[0]: "Write out the thrust on a trial plane in full",
        paper.pairings["16"].steps[0]: "Do the same for the reaction",
    },
)
lesson.figure(
    "With no weight, the pressure on the slip plane is the same all along it.", _wedge.pressure
)
lesson.section(
    "Where the thrust acts",
    "Every force is now known, and every lever but one. Designers usually put the thrust of a surcharge at mid-height. This method agrees with them for a smooth vertical wall behind level ground, but not in general.",
    [w.height, H_r],
)
lesson.figure("The forces at their true places, for moments about the heel B.", _wedge.levers)


def other_points(sketch: Sketch) -> None:
    above_heel, middle = w.A + direction(beta) * audit.AP, (w.A + w.C) / 2
    sketch.support(w.B, w.A)
    sketch.region(w.A, w.B, w.C)
    sketch.line(w.A, audit.N, dashed=True)
    sketch.line(w.B, above_heel, dashed=True)
    corners = {"A": w.A, "B": w.B, "C": w.C, "N": audit.N, "P": above_heel, "Q": middle}
    for name, corner in corners.items():
        sketch.point(corner, name, -pi / 4 if name in "BN" else pi / 2)


lesson.section(
    "The paper's route",
    "The paper reaches the same lengths through three more points: N is level with A, P is above the heel, and Q is the middle of AC. It also writes out the reaction and the coefficient.",
    [step for pairing in paper.pairings.values() for step in pairing.steps],
)
lesson.figure("The points N, P and Q.", other_points)

# The design charts

rough, by_friction = {delta: 2 * phi / 3}, {phi: frictions}
chart = lesson.chart
for n, share in ((4, 4 * phi / 5), (5, 3 * phi / 5)):
    caption, stated = "The height, against the wall's angle.", rough | {beta: share}
    chart(caption, H_r, (theta, 65, 90), label=f"Fig {n}", curves=by_friction, stated=stated)
by_slope, slopes = "The height, against the ground's slope.", (beta, 0, 0.8 * phi)
for n, wall in ((6, 65), (7, 70), (8, 75)):
    chart(by_slope, H_r, slopes, label=f"Fig {n}", curves=by_friction, stated=rough | {theta: wall})
chart(
    "The height, against the wall's friction.",
    H_r,
    (delta, 0, 40),
    label="Fig 9",
    curves={theta: walls},
    stated={phi: 40, beta: 16},
)
chart(by_slope, H_r, slopes, label="Fig 10", curves=by_friction, stated=rough | {theta: 90})
chart(
    "The height on a smooth vertical wall.",
    H_r,
    (phi, 25, 40),
    label="Fig 11",
    stated={theta: 90, beta: 0, delta: 0},
)
for n, fifths in ((12, 2), (13, 3), (14, 4)):
    caption, stated = (
        "The coefficient, against the soil's friction.",
        rough | {beta: fifths * phi / 5},
    )
    chart(caption, K_q, (phi, 25, 40), label=f"Fig {n}", curves={theta: walls}, stated=stated)
chart(
    "The coefficient, against the ground's slope. The other authors' values that the paper sets beside it are in its Table 2.",
    K_q,
    slopes,
    label="Fig 15",
    curves=by_friction,
    stated=rough | {theta: 80},
)
