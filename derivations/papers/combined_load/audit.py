"""The paper is the wedge behind level ground: first under its weight, then under a surcharge.

It calls the heel A and the slip plane AB.
"""

from pathlib import Path

from sympy import Eq, Rational

from derivant.auditing import Falls, Holds, Paper, Rises, Spans, Value, grid
from derivant.derivations.mechanics import wedge as w
from derivant.derivations.mechanics.wedge import H, alpha, beta, delta, gamma, phi, q, theta
from derivant.deriving import deg

d = w.d.extend("An inclined wall under weight and surcharge together")
level = d.assume(beta, 0, "The ground is level")
unloaded = d.assume(q, 0, "First there is no surcharge")
free_surface = d.assume(w.p_0, 0, "So there is no pressure at the ground")
weightless = d.assume(gamma, 0, "Then the soil's weight is left out")

triangle = d.substitute(w.pressure, free_surface, why="The pressure is a triangle")
plane_length = d.simplify(d.substitute(w.plane_length, level, why="The plane ends on level ground"))
reaction = d.substitute(w.kotter_reaction, plane_length, why="Put in the plane's length")
h_gamma = d.define("h_gamma", w.lift * H / 3, "height of the weight's thrust", "m")
h_q = d.define("h_q", w.lift * H / 2, "height of the surcharge's thrust", "m")
together = d.prove("The thrusts add", Eq(w.P, w.P_q + w.P_gamma))
mean_height = d.prove("So do their moments", Eq(w.h, (w.P_q * h_q + w.P_gamma * h_gamma) / w.P))
H_r = d.define("H_r", w.h / H, "height of the thrust, as a share of the wall's")

roughness = d.input("δ/φ", "wall friction, as a share of the soil's", at_least=0, at_most=1)
in_step = d.assume(delta, roughness * phi, "The wall's friction is a share of the soil's")

paper = Paper(
    "combined-load",
    "Dewaikar, Dixit, Pandey and Mutgi: active thrust on an inclined wall under surcharge and self-weight",
    d,
    Path(__file__).with_name("equations.md"),
    symbols=[H, q, gamma, phi, delta, theta, w.p, w.s, w.W, w.Q, w.R, w.r, w.X, w.h, H_r],
    notation={
        r"\alpha_{cr}": alpha,
        r"\alpha": alpha,
        "AB": w.BC,
        "c_1": w.p_0,
        "X_2": w.X_W,
        r"P_{a\gamma}": w.P_gamma,
        "P_{aq}": w.P_q,
        r"P_{a\gamma q}": w.P,
        r"P_{aq\gamma}": w.P,
        "K_a": w.K_gamma,
        "K_{aq}": w.K_q,
        r"h_{a\gamma}": h_gamma,
        "h_{aq}": h_q,
    },
)
worst = [level, w.critical]

paper.equations({"1": w.kotter, "2": w.gradient, "3": w.pressure}, given=[level])
paper.equations(
    {
        "4": triangle,
        "5": w.pressure_sum,
        "6": w.pressure_sum,
        "7": w.kotter_reaction,
        "8": plane_length,
        "9": reaction,
        "10": w.pressure_moment,
        "11": w.pressure_moment,
        "12": w.pressure_moment,
        "13": w.pressure_moment,
        "14": w.kotter_moment,
        "15": w.kotter_moment,
        "16": w.weight_arm,
    },
    given=[*worst, unloaded, free_surface],
    notation={"R": w.R_gamma, "r": w.r_gamma},
)
paper.equations(
    {"17": w.moments, "18": w.along_wall, "19": w.height},
    given=[*worst, unloaded],
    notation={r"P_{a\gamma}": w.P, "P_a": w.P, "X_1": w.X},
)
paper.equations({"20": w.weight_coefficient, "21": w.surcharge_thrust}, given=worst)
paper.equations(
    {
        "22": w.reaction,
        "23": w.kotter,
        "24": w.gradient,
        "25": w.surcharge_arm,
        "26": w.moments,
        "27": w.along_wall,
        "28": w.height,
    },
    given=[*worst, weightless],
    notation={"P_{aq}": w.P, "r": w.r},
)
paper.equations({"29": w.surcharge_coefficient, "30": together}, given=worst)
paper.equations({"h_aγq": mean_height}, given=worst, notation={r"h_{a\gamma q}": w.h})

paper.damaged("1", r"\sin^2(\alpha_{cr} - \theta)}{\dots}", "it has fallen into two pieces")
paper.damaged("1", r"ds \sin(\alpha - \phi) = \gamma ds", "it has fallen into two pieces")
paper.damaged("10", r"\phi R \cos \phi =", "it has a stray φ, and has lost r")
paper.damaged("17", r"\gamma \cos \delta \cdot X_a", "only the subscripts are left of P_aγ")
paper.damaged("19", r"}{(19)}", "its number has become a denominator")
paper.damaged("27", r"\cos(\alpha) \sin(\alpha)}{2 \cos(\alpha)}", "most of it is lost or garbled")
paper.damaged("30", "P_{ay}", "the subscript γ has become y")

paper.unstated({"γH²/2": gamma * H**2 / 2, "qH": q * H})
paper.table(
    "1",
    "table1.csv",
    inputs={"theta": theta, "phi": phi, "delta": delta},
    cells={"P_aγ": w.P_gamma, "α_cr (weight)": alpha, "P_aq": w.P_q, "α_cr (surcharge)": alpha},
    given=worst,
)
table_2 = paper.table(
    "2",
    "table2.csv",
    inputs={"phi": phi, "theta": theta, "delta/phi": roughness},
    cells={"P_aγq": w.P, "H_r": H_r},
    given=[*worst, in_step],
)

paper.claims(
    {
        "Section 10": (
            "The plane that is worst for the surcharge is the worst for the weight too",
            Holds(Eq(w.weight_thrust.rhs.diff(alpha), 0, evaluate=False)),
        ),
        "Section 12 (mid-height)": (
            "On a smooth vertical wall the thrust of both loads acts at mid-height",
            Holds(Eq(H_r, Rational(1, 2)), where={theta: 90 * deg, delta: 0}),
        ),
    },
    given=worst,
)
paper.claims(
    {
        "Figs 7-12 (φ)": ("H_r rises with φ", Rises(H_r, phi, table_2.cases, stated=True)),
        "Figs 7-12 (θ)": ("H_r falls as θ rises", Falls(H_r, theta, table_2.cases, stated=True)),
        "Fig 13": (
            "H_r = 0.5 at every φ, for a smooth vertical wall under the paper's loads",
            Value(H_r, "0.5", grid({phi: (20, 25, 30, 35, 40), theta: 90, roughness: 0})),
        ),
        "Section 12 (range)": (
            "H_r runs from 0.534 to 0.773",
            Spans(H_r, "0.534", "0.773", table_2.cases, beside=(table_2, "H_r")),
        ),
    },
    given=[*worst, in_step],
)
