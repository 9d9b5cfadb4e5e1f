"""The paper tries planes at whole degrees, and sorts the load's distance into three modes."""

from pathlib import Path

from sympy import Eq, Max, atan2, ceiling, cot, floor

from derivant.auditing import Case, Falls, Paper, Rises, Spans, Value, grid
from derivant.derivations.mechanics import elastic
from derivant.derivations.mechanics import line_load as m
from derivant.derivations.mechanics.line_load import H, L, P, P_a, Q, delta, gamma, phi, x, z
from derivant.deriving import deg

d = m.d.extend("A line load behind a vertical wall")

beta_1 = d.define("beta_1", atan2(H, m.L_1), "angle of the worst plane with no load", "deg")
beta_2 = d.define("beta_2", atan2(H, x), "angle of the plane through the load", "deg")
beta_3 = d.define("beta_3", atan2(H, m.L_3), "angle of the worst plane under the load", "deg")
added = d.define("P_aq", m.P_3 - P_a, "thrust that a load inside the wedge adds", "kN/m")
loaded = d.prove("The loaded thrust is the two together", Eq(m.P_3, P_a + added))

share = d.unknown(
    "S_2",
    "load's share of the thrust on the plane through the load, which is not the worst plane",
    "kN/m",
)
d.at(m.share, {L: x}, share, "Take the load's share on the plane through it")
whole_degrees = (
    m.trial.rhs.subs(L, H * cot(way(m.beta_cr / deg) * deg)) for way in (floor, ceiling)
)
d.define(
    "P_whole",
    Max(*whole_degrees, evaluate=False),
    "thrust on the worst plane at a whole degree",
    "kN/m",
)

roughness = d.input("δ/φ", "wall friction, as a share of the soil's", at_least=0, at_most=1)
in_step = d.assume(delta, roughness * phi, "The wall's friction is a share of the soil's")

paper = Paper(
    "line-load",
    "Ahmadabadi and Faghirizadeh (2017): active pressure on retaining walls with a line surcharge",
    d,
    Path(__file__).with_name("equations.md"),
    symbols=[H, gamma, phi, delta, x, P, P_a, beta_1, beta_2, beta_3, m.K_a, m.K_as, m.K_aq],
    notation={"q": Q, "P_{as}": P, "P_{aq}": m.P_Q, r"\beta": m.beta_cr},
)
sample_wall = {H: 10, gamma: 20}
paper.design_value(
    P, unsafe="low", over={**sample_wall, phi: (20, 40), delta: (0, 40), Q: (0, 500), x: (0, 20)}
)

paper.equations(
    {"1": [m.horizontal, m.vertical, m.moments]},
    notation={"P_i": m.P_i, "F_i": m.F, "W_i": m.W, "x_{F_i}": m.x_F, r"\beta_i": m.beta},
)
paper.equations(
    {"2": loaded}, notation={r"\vec{P}_{as}": m.P_3, r"\vec{P}_a": P_a, r"\vec{P}_{aq}": added}
)
paper.equations(
    {"3": m.thrust, "4": beta_2, "5": m.thrust, "6": m.thrust},
    notation={"P_{as}": m.P_3, "P_{a_{surcharge}}": m.P_3, "P_{aq}": added, r"P_{\beta_2}": m.P_2},
)
paper.equations({"7": [m.K_a, m.K_as, m.K_aq]})

# Table 1 gives these ranges. The fits leave out x, so they are for a load inside the wedge.
frictions, loads = (20, 25, 30, 35, 40), (0, 100, 200)
wall_frictions = [0, phi / 3, phi / 2, 2 * phi / 3, phi]
for label in ("8", "9"):
    cases = grid({**sample_wall, phi: frictions, Q: loads})
    paper.fit(
        label, beta_3, cases, open_inputs={delta: wall_frictions}, notation={r"\beta": beta_3}
    )

others = ("Ghanbari and Taheri", "Motta")
paper.table(
    "2",
    "table2.csv",
    inputs={"q": Q, "phi": phi},
    cells={"P_as": P, "β": m.beta_cr},
    quoted={
        f"{name} ({who})": own for who in others for name, own in (("P_as", P), ("β", m.beta_cr))
    },
    stated={**sample_wall, delta: 10, x: 4},
)
# The codes take no account of the soil, so they are set beside the elastic thrust on a rigid wall.
on_rigid_wall = elastic.d[elastic.line_thrust].rhs
paper.table(
    "3",
    "table3.csv",
    inputs={"q": Q, "phi": phi, "delta/phi": roughness},
    cells={"P_aq": m.P_Q},
    quoted={
        others[0]: m.P_Q,
        **dict.fromkeys(("Beton Kalender", "USACE", "AASHTO"), on_rigid_wall),
    },
    stated={**sample_wall, x: 4},
    given=[in_step],
)

# The figures are lost from our copy, so these cases are taken from Table 1's ranges.
shares = (0, 1 / 3, 2 / 3, 1)
walls = grid({**sample_wall, phi: frictions, roughness: shares, Q: (50, 100, 200), x: (0, 4, 8)})
near_loads = [case for case in walls if case[x] == 0]
distances = grid(
    {**sample_wall, phi: frictions, roughness: shares[2], Q: (100, 200), x: range(0, 21, 2)}
)


def unstated_at(friction: float) -> list[Case]:
    return grid({**sample_wall, phi: friction, roughness: shares, Q: (100, 200)})


paper.claims(
    {
        "Fig 3 (φ)": ("K_as falls as φ rises", Falls(m.K_as, phi, walls)),
        "Fig 3 (q)": ("K_as rises with the load", Rises(m.K_as, Q, walls)),
        "Fig 4": (
            "K_as falls as δ rises, up to φ = 35° and δ = 2φ/3",
            Falls(
                m.K_as,
                roughness,
                [case for case in walls if case[phi] <= 35 and case[roughness] < 1],
            ),
        ),
        "Figs 5, 6 (x)": ("K_as falls as the load moves away", Falls(m.K_as, x, distances)),
        "Figs 5, 6 (range)": (
            "At φ = 20°, K_as runs from 0.43 to 0.49",
            Spans(m.K_as, "0.43", "0.49", grid({**sample_wall, phi: 20, x: (0, 20)})),
        ),
        "Figs 5, 6 (reach)": ("The load's reach falls as φ rises", Falls(m.reach, phi, near_loads)),
        "Figs 5, 6 (φ = 20°)": (
            "The load adds nothing past 7 m",
            Value(m.reach, "7", unstated_at(20), any_case=True),
        ),
        "Figs 5, 6 (φ = 40°)": (
            "The load adds nothing past 4 m",
            Value(m.reach, "4", unstated_at(40), any_case=True),
        ),
        "Fig 8 (q)": ("The slip plane steepens with the load", Rises(beta_3, Q, near_loads)),
        "Fig 8 (φ)": ("The slip plane steepens with φ", Rises(beta_3, phi, near_loads)),
    },
    given=[in_step],
)
depths = grid(
    {gamma: 20, phi: frictions, roughness: shares[2], Q: (0, 100, 200), x: 4, z: range(1, 11)}
)
paper.claims(
    {
        "Figs 9, 10": ("The pressure, as we read it, falls as φ rises", Falls(m.p, phi, depths)),
        "Figs 11-13": ("The pressure, as we read it, rises with the load", Rises(m.p, Q, depths)),
    },
    given=[in_step, m.at_depth],
)
