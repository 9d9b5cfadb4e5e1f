"""Passive resistance under travelling waves as a solver, by three methods."""

from pathlib import Path

from sympy import Abs, Eq, Expr, Rel, atan, cos, pi, sin, sqrt, tan

from derivant.derivations import searches
from derivant.derivations.mechanics import passive_plane as plane
from derivant.derivations.mechanics import spiral_forces as forces
from derivant.derivations.mechanics import spiral_moments as moments
from derivant.derivations.mechanics import spiral_search_forms as published
from derivant.derivations.mechanics import spiral_slices as slices
from derivant.derivations.mechanics.spiral import AE, AF, theta_1, theta_2
from derivant.derivations.mechanics.spiral_moments import K, P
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
from derivant.deriving import Model, Property, changed, deg

MOMENT, PAPER, PLANAR = range(3)

d = moments.d.extend("The weakest slip surface, at the weakest instant")
method = d.choice("method", "way to find the thrust", ("moment", "paper", "planar"))
d.require(
    (method < PLANAR) | (phi + delta < pi / 2),
    "no plane wedge can slide unless phi + delta is below 90; use the moment method",
    blame=delta,
)
d.require(
    (method < PAPER) | (method > PAPER) | (kh <= (1 - Abs(kv)) * tan(phi)),
    "the paper's method minimises friction apart from cohesion, and by friction alone the ground "
    "cannot stand this shaking; use the moment method",
    blame=kh,
)
k_pw = d.unknown("k_pw", "coefficient of weight and inertia")
k_pc = d.unknown("k_pc", "coefficient of cohesion and adhesion")
instant = d.unknown("t_over_T", "critical instant, as a share of the period")
surface = d.unknown("surface", "slip surface, as rows of x and y from the wall's top, y up", "m")
sound, converged = d.unknown("sound", "a flag"), d.unknown("converged", "a flag")

NOTES = """
The wall is vertical, and the ground level and dry. Angles are in degrees, and other units are any
consistent set. The thrust is the resultant, at delta to the wall's normal; adhesion acts beside it.
It is K·γH²/2, and also k_pw·γH²/2 + k_pc·cH. At a depth z the soil is thrown away from the wall by
kh·sin 2π[t/T − (H − z)/λ], and upward by kv·sin 2π[t/T − (H − z)/η]. With H/λ = H/η = 0 the shaking
is pseudo-static. Both half cycles are tried, so a negative kv only puts the two out of step.

"moment" is the method to design with. It takes moments about the pole of a log spiral, which is
followed by its tangent. It is a limit equilibrium and no bound: the thrust from weight and inertia
is put H/3 above the heel, and the rest at H/2.

"planar" is a plane wedge. It is never below "moment", and far above it on a rough wall.

WARNING: "paper" is unsafe. It is the force balance of Ghosh and Pal (2014), with their typos mended
and their modelling kept, and it overestimates the resistance: K is 3.37 where Rankine's is 3. It
minimises k_pw and k_pc on separate surfaces, and that of k_pw is returned.

The surface runs from the heel to the ground. Its spiral turns through theta_1, which is 0 on a
plane and negative where it bends the other way, and ends on the line that dips at theta_2 from the
wall's top. A search that does not converge gives a ConvergenceWarning.
"""

model = Model(
    "seismic_passive",
    "Passive resistance of a c-φ soil to a vertical wall, under travelling waves.",
    search=Path(searches.__file__).with_name("seismic_passive.py"),
)
ground = [H, gamma, phi, delta, c, adhesion, kh, kv, H_over_lambda, H_over_eta]
model.kernel(
    "by_moments",
    "The thrust on a trial spiral and its tangent, by moments about the pole.",
    moments.d,
    inputs=[*ground, theta_2, theta_1],
    results=[moments.P_w, moments.P_c, moments.worst_phase, moments.arm_w, moments.arm_c, AE],
)
model.kernel(
    "by_forces",
    "The thrust on a trial spiral and Rankine's zone, as published.",
    published.d,
    inputs=[*ground, theta_1],
    results=[published.P_w, forces.P_c, published.worst_phase, theta_2],
    given=forces.as_published,
)
model.kernel(
    "on_plane",
    "The thrust on a trial plane.",
    plane.d,
    inputs=[*ground, plane.alpha],
    results=[plane.P_w, plane.P_c, plane.worst_phase],
)
model.kernel(
    "outline",
    "A point of the spiral, and where its tangent meets the ground.",
    slices.d,
    inputs=[H, phi, delta, theta_2, theta_1, slices.u],
    results=[slices.x_u, slices.z_u, AF],
)

slack = 1e-6 * P


def agrees_with(thrust: Expr) -> Rel:
    return Abs(P - thrust) <= slack


K_p = tan(pi / 4 + phi / 2) ** 2
rankine = agrees_with(K_p * gamma * H**2 / 2 + 2 * c * H * sqrt(K_p))
smooth_and_still = {delta: 0, adhesion: 0, kh: 0, kv: 0}
psi = atan(kh / (1 - kv))
root = sqrt(sin(phi + delta) * sin(phi - psi) / cos(delta + psi))
K_pe = cos(phi - psi) ** 2 / (cos(psi) * cos(delta + psi) * (1 - root) ** 2)

model.function(
    "solve",
    "The least thrust that pushes the soil away, with its slip surface and its instant.",
    d,
    inputs=[*ground, method],
    results={
        "thrust": P,
        "K": K,
        "k_pw": k_pw,
        "k_pc": k_pc,
        "theta_1": theta_1,
        "theta_2": theta_2,
        "t_over_T": instant,
        "surface": surface,
        "sound_method": sound,
        "converged": converged,
    },
    notes=NOTES,
    cautions={
        "sound_method": "the paper's method overestimates the resistance, which is unsafe",
        "converged": "the search did not converge, so the thrust may be too high",
    },
    properties=[
        Property("by moments gives Rankine's thrust", rankine, smooth_and_still | {method: MOMENT}),
        Property("on a plane gives Rankine's thrust", rankine, smooth_and_still | {method: PLANAR}),
        Property(
            "on a plane tends to Mononobe-Okabe",
            agrees_with((1 - kv) * K_pe * gamma * H**2 / 2),
            {c: 0, adhesion: 0, H_over_lambda: 1e-7, H_over_eta: 1e-7, method: PLANAR},
            when=kv >= 0,
        ),
        Property(
            "by moments never exceeds the plane",
            changed(P, {method: PLANAR}) >= P - slack,
            {method: MOMENT},
        ),
        Property("grows with friction", changed(P, {phi: phi + deg}) > P),
        Property("grows with wall friction", changed(P, {delta: delta + deg}) > P),
        Property("grows with cohesion", changed(P, {c: c + 1}) > P),
        Property("falls with shaking", changed(P, {kh: kh + 0.02}) < P, {kv: 0}),
        Property("is the sum of its parts", Eq(P, k_pw * gamma * H**2 / 2 + k_pc * c * H)),
        Property(
            "scales with the square of the height",
            Abs(changed(P, {H: 2 * H, c: 2 * c, adhesion: 2 * adhesion}) - 4 * P) <= slack,
        ),
    ],
)
