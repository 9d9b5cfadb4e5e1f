"""An inclined wall under the soil's weight and a surcharge together."""

from sympy import Float, cos, sin

from derivant.derivations.lessons import _wedge
from derivant.derivations.lessons._notes import explain, reword
from derivant.derivations.mechanics import wedge as w
from derivant.derivations.mechanics.wedge import H, alpha, beta, delta, gamma, phi, q, theta
from derivant.derivations.papers.combined_load import audit
from derivant.derivations.papers.combined_load.audit import H_r, paper
from derivant.teaching import Lesson

lesson = Lesson(
    audit.d.extend(audit.d.title),
    """
    A wall with a sloping back holds up level, cohesionless soil that carries an even surcharge q.
    The wall yields a little, and a wedge of soil starts to slide down behind it, driven by its own
    weight and by the surcharge. How hard does it push on the wall, and at what height?

    The paper solves for each load alone and adds the two. That is allowed only if both slip on the
    same plane, so here they are kept together, and we prove that they do.
    """,
    paper=paper,
    given=audit.worst,
    example={H: 6, gamma: 18, q: 20, phi: 30, delta: 2 * phi / 3, theta: 80, w.s: H / 3},
    results=[w.critical, alpha, w.largest, w.K_gamma, w.total, w.lift_by_angles, w.h, H_r],
)
_wedge.teach_the_thrust(lesson)
lesson.section(
    "Each load's share",
    "The thrust is proportional to W + Q, so it splits into a part for each. Dividing each part by its own scale leaves a pure number, which can be charted.",
    [
        w.surcharge_thrust,
        w.weight_thrust,
        w.in_t.inputs[0],
        w.shared_plane,
        w.K_gamma,
        w.total,
        audit.together,
    ],
)
_wedge.teach_the_worst_plane(lesson)
lesson.section(
    "Where the reaction acts",
    "Moments can place the thrust only once the reaction has been placed. For that we need the pressure p along the plane, at a distance s down from the ground.",
    [
        w.pressure,
        audit.triangle,
        audit.reaction,
        w.weight_arm,
        w.surcharge_arm,
        w.arm,
        w.reactions_agree,
    ],
)
lesson.figure(
    "The pressure on the slip plane: an even part from the surcharge, and a triangle from the weight.",
    _wedge.pressure,
)
lesson.section(
    "Where the thrust acts",
    "Every force is now known, and every lever but one. Designers usually put the weight's thrust at a third of the height and the surcharge's at a half. This method scales both by one ratio, λ.",
    [w.height, H_r, w.lift_by_angles, audit.mean_height],
)
lesson.figure("The forces at their true places, for moments about the heel B.", _wedge.levers)

_wedge.teach_the_levers(lesson)
lesson.shorten(
    w.lift_by_angles,
    cos(theta) * sin(theta + alpha - phi - delta) / (sin(alpha - phi) * cos(delta))
    - sin(theta + beta) * cos(theta + alpha - delta) / (sin(alpha - beta) * cos(delta)),
)
reword(
    lesson,
    {
        w.surcharge_thrust: "Put in the loads, and the thrust on the trial plane",
        w.weight_thrust: "Do the same for the weight's share",
        w.total: "So the thrust has one term for each load",
        audit.together: "That is the sum of the two thrusts that the paper finds apart",
        audit.free_surface: "Under the weight alone there is no pressure at the ground",
        w.kotter_moment: "Work out the moment of the pressure about the heel",
        w.weight_arm: "So a triangle of pressure acts a third of the way along",
        audit.mean_height: "The moments of the two thrusts add, as the thrusts do",
    },
)
explain(
    lesson,
    {
        w.P_q: "Each load has the same share of the thrust as it has of W + Q.",
        w.p_gamma: "It is the part of p that grows with s. The even part, p_0, is the surcharge's.",
        w.R_gamma: "It is the sum of that pressure over the whole plane.",
        w.r_gamma: "It is the moment of the pressure about the heel, over its sum. The point at s is BC − s from the heel.",
        w.r_q: "Do the same for the even part.",
        w.arm: "So the arm of the whole is the mean of the two arms, weighted by the loads.",
        w.reactions_agree: "The two sides were found by separate routes, so this is a check on both.",
        w.lift_by_angles: "Write every force and length of h in terms of the inputs. By hand that takes a page, and at the end γ, q and H are gone.",
    },
)

# The design charts. The paper gives no loads, and this is the ratio that its tables imply.

loads = {q: Float("0.707", 3) * gamma * H}
frictions, walls = (20, 25, 30, 35, 40), (65, 70, 75, 80, 85, 90)
shares = ({delta: 0}, {delta: phi / 3}, {delta: 2 * phi / 3})
for n, share in enumerate(shares, 7):
    misprint = " The text repeats δ = 0 for this one, which we take for a slip." * (n == 9)
    lesson.chart(
        f"The height, against the soil's friction.{misprint}",
        H_r,
        (phi, 20, 40),
        label=f"Fig {n}",
        curves={theta: walls},
        stated={} if misprint else share,
        chosen=loads | (share if misprint else {}),
    )
for n, share in enumerate(shares, 10):
    caption = "The height, against the wall's angle."
    lesson.chart(
        caption,
        H_r,
        (theta, 65, 90),
        label=f"Fig {n}",
        curves={phi: frictions},
        stated=share,
        chosen=loads,
    )
lesson.chart(
    "The height on a smooth vertical wall. The paper reports 0.5, which holds for a surcharge alone.",
    H_r,
    (phi, 20, 40),
    label="Fig 13",
    stated={theta: 90, delta: 0},
    chosen=loads,
)
