"""The figures and Eq 28 are lost from our copy, so the geometry is inferred from Eqs 7 and 11."""

from functools import cache
from pathlib import Path
from typing import Any

from sympy import Eq, Expr, cos, pi, sqrt

from derivant.auditing import Always, Case, Paper, Rises, Value, grid
from derivant.checking.calculus import Differential
from derivant.derivations.mechanics import spiral as s
from derivant.derivations.mechanics import spiral_forces as f
from derivant.derivations.mechanics import spiral_zones as zones
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral_zones import C_h, C_v, Q_h, Q_v
from derivant.derivations.mechanics.waves import (
    H,
    H_over_eta,
    H_over_lambda,
    adhesion,
    c,
    delta,
    gamma,
    kh,
    kv,
    phi,
)
from derivant.derivations.papers.seismic_passive import terms
from derivant.deriving import computed, deg
from derivant.generated import classical, seismic_passive

d = terms.d.extend(terms.d.title)

paper = Paper(
    "seismic-passive",
    "Ghosh and Pal (2014): pseudo-dynamic passive resistance of a c-φ backfill",
    d,
    Path(__file__).with_name("equations.md"),
    symbols=[
        *(H, gamma, phi, delta, c, adhesion, kh, kv),
        *(
            w.g,
            w.G,
            w.rho,
            w.nu,
            w.t,
            w.T,
            w.omega,
            w.z,
            w.shear_length,
            w.V_s,
            w.V_p,
            w.a_h,
            w.a_v,
        ),
        *(s.theta, s.theta_1, s.theta_2, s.r, s.r_0, s.r_1, s.AD, zones.x),
        *(zones.W_ADE, zones.W_AEF, zones.W_DBE, zones.W_ABE, zones.C_AE),
        *(f.N_2, f.N_3, f.R, f.R_H, f.R_V, f.k_pw, f.k_pc),
        *(terms.hi, terms.xi_1, terms.xi_2, terms.mass, terms.M, terms.N, terms.S),
    ],
    notation={
        **{rf"Q_{{h\_{zone}}}": getattr(Q_h, zone) for zone in Q_h._fields[:5]},
        **{rf"Q_{{v\_{zone}}}": getattr(Q_v, zone) for zone in Q_v._fields[:5]},
        r"C_{h\_BE}": C_h,
        r"C_{v\_BE}": C_v,
        "P_{pe}": f.P,
        # Other spellings that extraction has made.
        r"\mathcal{Q}_{h\_ADE}": Q_h.ADE,
        r"Q_{h\_AEF(t)}": Q_h.AEF,
        r"k_\nu": kv,
        r"Q_{\nu\_ADE}": Q_v.ADE,
        r"C_{\nu\_BE}": C_v,
    },
    functions=[r"\mathcal{Q}_{h\_ADE}", "a_h", "a_v", "m", "P_{pe}", r"Q_{\nu\_ADE}", r"Q_{v\_ADE}"]
    + [rf"Q_{{h\_{zone}}}" for zone in ("ADE", "BDE", "AEF")],
)

on_a_strip, with_T = {"a_h": Q_h.strip}, {"T": f.T}
paper.equations(
    {"V_s": w.shear_speed, "V_p": w.primary_speed},
    notation={"V_s": w.shear_speed, "V_p": w.primary_speed},
)
paper.equations(
    {
        "1": w.horizontal_wave,
        "2": w.vertical_wave,
        "3": Q_h.ABE,
        "4": Q_v.ABE,
        "5": zones.layers[Q_h.ADE],
        "6": Q_h.ADE,
        "7": [s.AD, s.first_radius, terms.hi],
        "8": [terms.xi_1, terms.xi_2, w.V_s],
        "9": zones.layers[Q_v.ADE],
    }
)
paper.equations({"10": Q_h.BDE}, notation=on_a_strip)
paper.equations({"m": terms.mass}, notation={"m": terms.mass * Differential.step(s.theta)})
paper.equations({"11": zones.x})
paper.equations({"12": d[Q_h.strip].inputs[0]}, notation=on_a_strip)
paper.equations({"13": zones.layers[Q_h.AEF], "14": Q_h.AEF, "15": zones.W_ADE}, given=[f.rankine])
paper.equations(
    {
        "16": zones.swept_weight,
        "x": zones.x,
        "17": zones.W_DBE,
        "18": C_h,
        "19": C_h,
        "20": C_v,
        "21": C_v,
    }
)
paper.equations(
    dict(zip(("22", "23", "24", "25"), (*f.on_block, *f.on_zone), strict=True)), given=[f.rankine]
)
paper.equations({"26": f.R_H, "27": f.R_V, "28": terms.eq_28}, notation=with_T)
paper.equations({"M": terms.M, "N": terms.N, "S": terms.S, "T": f.T}, notation=with_T)

paper.damaged("V_p", r"^{\overline{2}}", "the exponent has lost its numerator")
paper.damaged(
    "8", r"\right\rfloor", "its brackets have become floors, and its last part a subscript"
)
paper.in_pieces(
    "13",
    r"Q_{h\_AEF}(t) = \int_{0}^{AD} z \cot \theta_2 a_h",
    r"\sin \omega \left( t - \frac{H - z}{V_s} \right) dz",
)
paper.in_pieces(
    "22",
    r"-Q_{h_{-}ABE} + R_{H} + N_{3}\sin(\theta_{2} + \phi) +",
    r"C_{h_{-}BE} + C_{AE}\cos\theta_{2} = P_{pe}(t)\cos\delta",
)
paper.in_pieces(
    "23",
    r"R_{V} - P_{pe}(t)\sin\delta - C_{v_{-}BE} - c_{a}AD +",
    r"C_{AE}\sin\theta_{2} = N_{3}\cos(\theta_{2} + \phi) +",
    r"W_{ABE} - Q_{V_{-}ABE}",
    r"N_{ABE} = \mathcal{Q}_{\nu_{-}ABE}",
)
paper.in_pieces(
    "25",
    r"N_{2}\cos(\theta_{2} + \phi) + N_{3}\cos(\theta_{2} + \phi)",
    r"-2C_{AE}\sin\theta_{2} = W_{AEF} - Q_{V_{-AEF}}",
)
paper.in_pieces("26", r"R_{H} = \int_{0}^{\theta} R\cos(\theta_{1} + \theta_{2} - \theta)d\theta =")
paper.in_pieces(
    "27",
    r"R_{V} = \int_{0}^{\theta} R\sin(\theta_{1} + \theta_{2} - \theta)d\theta =",
    r"R[\cos\theta_{2} - \cos(\theta_{1} + \theta_{2})]",
)
paper.in_pieces(
    "28", "Or,", r"\left[\cos\phi\cos\theta_{2} - \sin\theta_{2}\sin(\phi - \theta_{2})\right]"
)

# Table 1. Its coefficients are horizontal parts, as its Mononobe-Okabe column shows. The columns of
# other authors come from methods that are not derived here, so only their ratios are judged.

soil = {"phi": phi / deg, "delta": delta / deg, "kh": kh, "kv": kv}


@cache
def solution(**inputs: Any) -> seismic_passive.Solution:
    return seismic_passive.solve(H=1, gamma=2, **inputs)


def solved(method: str, result: str = "K", **changes: Expr) -> Expr:
    return computed(
        lambda **inputs: getattr(solution(**inputs, method=method), result), **soil | changes
    )


roughness = d.input("δ/φ", "wall friction, as a share of the soil's", at_least=0, at_most=1)
in_step = d.assume(delta, roughness * phi, "The wall's friction is a share of the soil's")
AUTHORS = ("Morrison and Ebeling", "Chen", "Soubra", "Kumar", "Subba Rao and Choudhury")
printed = {
    column: d.input(column, "number that Table 1 prints")
    for column in ("Mononobe-Okabe", *AUTHORS, "present study")
}
own, plane = printed["present study"], printed["Mononobe-Okabe"]
k_pw, k_pc = solved("paper", "k_pw"), solved("paper", "k_pc")
mononobe_okabe = computed(classical.mononobe_okabe_passive, **soil) * cos(delta)
LEFT_OUT = "the Mononobe-Okabe column leaves out the factor 1 − k_v, which k_pw includes"

table = paper.table(
    "1",
    "table1.csv",
    inputs={"delta/phi": roughness, "kh": kh, "kv": kv} | printed,
    cells={
        "present study": k_pw * cos(delta),
        "Mononobe-Okabe": mononobe_okabe,
        "Mononobe-Okabe ratio": (1 - kv) * plane / own,
        **{f"{name} ratio": printed[name] / own for name in AUTHORS},
    },
    stated={phi: 30},
    given=[in_step],
    sources={"present study": "the paper's equations, even with their typos mended"},
    instead={"Mononobe-Okabe ratio": {LEFT_OUT: plane / own}},
)
rows = [{s: case[s] for s in (phi, roughness, kh, kv)} for case in table.cases]

# What the paper's own premises do to its results, on its critical surface at its critical instant


def critical(case: Case, shear: float, primary: float) -> Case:
    inputs = {
        "phi": case[phi],
        "delta": case[roughness] * case[phi],
        "kh": case[kh],
        "kv": case[kv],
    }
    found = solution(**inputs, H_over_lambda=shear, H_over_eta=primary, method="paper")
    wall = {H: 1, gamma: 2, c: 1, adhesion: 0, w.g: 1, H_over_lambda: shear, H_over_eta: primary}
    return {**case, **wall, s.theta_1: float(found.theta_1), w.phase: 360 * float(found.t_over_T)}


shaken = [row for row in rows if row[kh] == 0.3] + [row for row in rows if row[kv] == 0.2]
tabled = {"at the strongest shaking of Table 1": [critical(row, 0.3, 0.16) for row in shaken]}
short_waves = {"at H/λ = 1": [critical(row, 1, 0.535) for row in shaken]}
model = [*f.as_published, in_step]
paper.departure(["12"], f.deepest_phase, model, f.k_pw, tabled | short_waves, approximation=True)
paper.departure(["13", "14"], f.upside_down, model, f.k_pw, tabled)
paper.departure(["16", "17"], [f.with_BJD], model, f.k_pw, tabled)
paper.departure(["18", "19", "20", "21"], f.as_a_circle, model, f.k_pc, tabled)

# The claims


def amplitude(depth: Expr) -> Expr:
    return sqrt(w.shaking(depth, 0).x ** 2 + w.shaking(depth, pi / 2).x ** 2)


def added_by_cohesion(**shaking: Expr) -> Expr:
    return solved("moment", c=0.2, **shaking) - solved("moment", **shaking)


chart = grid({phi: (20, 30, 40), roughness: (0.5, 1), kh: 0.2, kv: 0.1})
excess = solved("planar") / solved("moment")
rankine = computed(classical.rankine_passive, phi=phi / deg)
strongest = [
    row | {printed["Chen"]: case[printed["Chen"]]}
    for row, case in zip(rows, table.cases, strict=True)
    if row[kh] == 0.3
]

paper.claims(
    {
        "Section II (amplification)": (
            "The shaking is amplified from the wall's base to its top, so the peak of Eq 1 is greater there",
            Always(amplitude(0) > amplitude(H), grid({kh: 0.2, H_over_lambda: 0.3})),
        ),
        "Section II (1.87)": (
            "V_p/V_s = 1.87, if ν = 0.3, which is not stated",
            Value(w.primary_speed / w.shear_speed, "1.87", [{w.nu: 0.3}]),
        ),
        "Section II (wavelengths)": (
            "H/λ = 0.3 and H/η = 0.16 keep that ratio",
            Value(w.V_p / w.V_s, "1.87", grid({H_over_lambda: 0.3, H_over_eta: 0.16})),
        ),
        "Section II (method)": (
            "The method gives the passive resistance, so on a smooth wall at rest k_pw is no more "
            "than Rankine's exact value; any more is on the unsafe side",
            Always(k_pw <= rankine, grid({phi: 30, roughness: 0, kh: 0, kv: 0})),
        ),
        "Figs 6-9 (φ)": ("k_pw rises with φ", Rises(k_pw, phi, chart)),
        "Figs 6-9 (δ)": ("k_pw rises with δ/φ", Rises(k_pw, roughness, chart)),
        "Fig 11": ("k_pw rises with k_v/k_h", Rises(k_pw, kv, rows, stated=True)),
        "Section IV (Chen)": (
            "The column headed Chen is a horizontal part like the rest, and not a total thrust; "
            "coming from a curved surface, it is then no more than Mononobe-Okabe's plane gives",
            Always(printed["Chen"] <= mononobe_okabe, strongest),
        ),
        "Section V (k_pc, φ)": ("k_pc rises with φ", Rises(k_pc, phi, chart)),
        "Section V (k_pc, δ)": ("k_pc rises with δ/φ", Rises(k_pc, roughness, chart)),
        "Section V (k_pc, shaking)": (
            "k_pc, minimised on a surface of its own, does not depend on the shaking",
            Always(Eq(k_pc, solved("paper", "k_pc", kh=0, kv=0)), chart[2:4]),
        ),
        "Section V (cohesion)": (
            "What cohesion adds to K, on the one surface that fails, does not depend on the shaking (here at c = γH/10)",
            Always(Eq(added_by_cohesion(), added_by_cohesion(kh=0, kv=0)), shaken),
        ),
        "Section V (plane)": ("A plane overestimates the resistance", Always(excess > 1, chart)),
        "Section V (plane, φ)": (
            "A plane overestimates the resistance the more as φ rises",
            Rises(excess, phi, chart),
        ),
    },
    given=[in_step],
)
