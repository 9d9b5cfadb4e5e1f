"""The paper is the weightless case of the wedge, and names its corners as the wedge does.

It adds three points: N, on the plane and level with A; P, on the ground above the heel; and Q,
the middle of AC.
"""

from collections.abc import Iterable
from pathlib import Path

from sympy import Eq, Expr, Rational, cos, pi, sin

from derivant.auditing import Always, Case, Falls, Holds, Paper, Rises, Spans, grid
from derivant.derivations.mechanics import wedge as w
from derivant.derivations.mechanics.wedge import AC, H, alpha, beta, delta, gamma, phi, q, theta
from derivant.deriving import deg, direction

d = w.d.extend("The thrust of a surcharge on an inclined wall")
weightless = d.assume(gamma, 0, "The soil's own weight is left out")

BN = d.unknown("BN", "distance along the plane to the level of A", "m")
N = direction(alpha) * BN
d.solve(d.premise("N is level with A", Eq(N.y, w.A.y)), BN)
AN = d.define("AN", (N - w.A).x, "width of the wedge at the level of A", "m")
width = d.substitute(AN, BN)
sine_rule = d.prove("The sine rule in CAN", Eq(AC / sin(pi - alpha), AN / sin(alpha - beta)))
by_sine_rule = d.solve(sine_rule, AC)

AP = d.unknown("AP", "length of ground between the wall's top and the heel", "m")
d.solve(d.premise("P is above the heel", (w.A + direction(beta) * AP).x), AP)
PQ = d.define("PQ", AC / 2 - AP, "length of ground from above the heel to the load's centre", "m")
load_offset = d[PQ]
lever_arm = d.prove("The lever arm is the level part of PQ", Eq(w.Y, PQ * cos(beta)))

along_curve = d.substitute(w.kotter, weightless, why="Kötter's equation with no weight")
even_pressure = d.substitute(w.pressure, weightless, why="With no weight the pressure is even")
middle = d.expand(w.r, "So the reaction acts at the middle", keep=[w.BC], given=[weightless])
coefficient = d.solve(d.substitute(w.total, weightless), w.K_q)
H_r = d.define("H_r", w.h / H, "height of the thrust, as a share of the wall's")

K_own = d.input("K_own", "coefficient that the paper prints", above=0)
K_other = d.input("K_other", "coefficient of Soubra and Macuh", above=0)
difference = 100 * (K_own - K_other) / K_other

paper = Paper(
    "inclined-surcharge",
    "Dewaikar, Pandey and Dixit (2012): active thrust on an inclined wall under surcharge",
    d,
    Path(__file__).with_name("equations.md"),
    symbols=[
        H,
        q,
        gamma,
        phi,
        delta,
        theta,
        beta,
        alpha,
        AC,
        w.BC,
        AN,
        AP,
        PQ,
        w.R,
        w.X,
        w.Y,
        w.r,
        w.h,
        w.p,
        w.s,
        H_r,
    ],
    notation={"P_a": w.P, r"\alpha_{cr}": alpha, "K_{aq}": w.K_q, "W": w.Q},
)
worst = [weightless, w.critical]

paper.equations(
    {
        "1": w.horizontal,
        "2": w.reaction,
        "3": w.vertical,
        "4": w.without_reaction,
        "5": w.without_reaction,
        "6": w.trial,
        "7": sine_rule,
        "8": by_sine_rule,
        "9": width,
        "10": w.ground_length,
        "11": d.expand(w.trial, "The thrust on a trial plane", given=[weightless]),
    },
    given=[weightless],
)
paper.equations({"12": w.kotter, "13": along_curve, "14": along_curve, "15": even_pressure})
paper.equations(
    {
        "16": d.expand(w.reaction, "The reaction on the plane", given=[weightless]),
        "17": w.moments,
        "18": lever_arm,
        "19": load_offset,
        "20": AP,
        "21": d.substitute(load_offset, w.ground_length, AP),
        "22": d.substitute(lever_arm, PQ),
        "23": middle,
        "24": w.plane_length,
        "25": w.moments,
        "26": w.along_wall,
        "27": w.height,
        "28": coefficient,
    },
    given=worst,
    notation={r"\alpha_{cr}": alpha},  # The name to prefer from here on.
)

angles = {"phi": phi, "delta": delta, "beta": beta}
paper.unstated({"qH": q * H})
table_1 = paper.table(
    "1", "table1.csv", inputs={"theta": theta, **angles}, cells={"H_r": H_r}, given=worst
)
table_2 = paper.table(
    "2",
    "table2.csv",
    inputs={**angles, "K_aq": K_own, "Soubra and Macuh": K_other},
    cells={"P_a": w.P, "K_aq": w.K_q, "% difference": difference},
    stated={theta: 80},
    given=worst,
)

# The figures are lost from our copy. These are the values that the text and the tables name.
frictions, walls = (25, 30, 35, 40), (65, 70, 75, 80, 85, 90)
slopes = (0.4 * phi, 0.6 * phi, 0.8 * phi)


def charted(walls: Iterable[float], slopes: Iterable[Expr]) -> list[Case]:
    return grid({theta: walls, phi: frictions, delta: 2 * phi / 3, beta: slopes})


alike = [theta, beta / phi]
steep_ground, all_charts = charted(walls, slopes[1:]), charted(walls, slopes)
rough_walls = grid({theta: walls, phi: 40, delta: (0, 10, 20, 30, 40), beta: 16})
above_other = w.K_q / K_other - 1

paper.claims(
    {
        "Figs 4, 5 (θ)": ("H_r falls as θ rises", Falls(H_r, theta, steep_ground)),
        "Figs 4, 5 (φ)": ("H_r rises with φ", Rises(H_r, phi, steep_ground, alike)),
        "Figs 6-8 (β)": (
            "H_r rises with β, at θ = 65°, 70°, 75°",
            Rises(H_r, beta, charted(walls[:3], slopes)),
        ),
        "Figs 6-8 (φ)": (
            "H_r rises with φ, at θ = 65°, 70°, 75°",
            Rises(H_r, phi, charted(walls[:3], slopes), alike),
        ),
        "Fig 9 (δ)": ("H_r rises with δ, at φ = 40° and β = 16°", Rises(H_r, delta, rough_walls)),
        "Fig 9 (β)": (
            "H_r rises with β, at φ = 40°",
            Rises(
                H_r, beta, grid({theta: walls, phi: 40, delta: (0, 10, 20, 30), beta: (16, 24, 32)})
            ),
        ),
        "Fig 10": ("H_r rises with β on a vertical wall", Rises(H_r, beta, charted([90], slopes))),
        "Fig 11, section 6": (
            "H_r = 0.5 at every φ, for a smooth vertical wall behind level ground",
            Holds(Eq(H_r, Rational(1, 2)), where={theta: 90 * deg, delta: 0, beta: 0}),
        ),
        "Figs 12-14 (φ)": ("K_aq falls as φ rises", Falls(w.K_q, phi, all_charts, alike)),
        "Figs 12-14 (θ)": ("K_aq falls as θ rises", Falls(w.K_q, theta, all_charts)),
        "Section 5 (higher)": (
            "K_aq is above Soubra and Macuh's values",
            Always(above_other > 0, table_2.cases),
        ),
        "Section 5 (largest)": (
            "The largest difference from Soubra and Macuh's values is 7.57%",
            Spans(difference, None, "7.57", table_2.cases),
        ),
        "Section 5 (β)": (
            "The difference from Soubra and Macuh's values rises with β",
            Rises(above_other, beta, table_2.cases, [phi]),
        ),
        "Section 5 (φ)": (
            "The difference from Soubra and Macuh's values rises with φ",
            Rises(above_other, phi, table_2.cases, [beta / phi]),
        ),
        "Section 6": (
            "H_r runs from 0.427 to 0.814",
            Spans(H_r, "0.427", "0.814", all_charts, beside=(table_1, "H_r")),
        ),
    },
    given=worst,
)
