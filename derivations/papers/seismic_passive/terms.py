"""The paper's own abbreviations, and the lost Eq 28 that they stand in.

M, N, S and T are printed only as the terms of Eq 28. Solving Eqs 22 to 27 gives a cohesion part that
falls into four such terms, and that is the meaning which each has here.
"""

from sympy import Eq, Expr, Symbol, cos, cot, pi, sin, tan

from derivant.derivations.mechanics import spiral_forces as f
from derivant.derivations.mechanics import waves as w
from derivant.derivations.mechanics.spiral import AD, radius, ray, theta, theta_1, theta_2
from derivant.derivations.mechanics.spiral_zones import C_AE, W_ABE, W_AEF, Q_h, Q_v, fan
from derivant.derivations.mechanics.waves import H, adhesion, c, delta, gamma, phi

d = f.d.extend("Pseudo-dynamic passive resistance on a log spiral and a plane")

hi = d.define("hi", AD / H, "depth of E, as a share of the wall's height", latex="hi")
xi_1, xi_2 = (
    d.define(name, w.t / w.T - (H - depth) / w.shear_length, f"periods since the start, at {place}")
    for name, depth, place in (("xi_1", AD, "the level of E"), ("xi_2", 0, "the ground"))
)
mass = d.define("m", gamma / w.g * fan, "mass of a radian of strips", "t/m")
d.rate(mass, theta)

square_to_thrust = f.U * cos(delta) - f.T * sin(delta)
divisor = cos(theta_2 - delta) - cos(theta_1 + theta_2 - delta)
d.prove("The reaction's part square to the thrust is the divisor", Eq(square_to_thrust, divisor))


def resolved(load: Symbol) -> Expr:
    """The part of a unit load that is square to the reaction, and that the thrust must match."""
    return (f.thrust.rhs.diff(load) * square_to_thrust).cancel().expand()


def ends(reaction: Expr, cohesion: Expr) -> Expr:
    """The reaction and the cohesion are each the difference of an antiderivative's two ends."""
    drag = -ray(cohesion + phi) * radius(theta_1 - cohesion) * cos(phi)
    return ray(reaction - pi / 2).cross(drag) / H


M = d.define("M", resolved(C_AE) / sin(theta_2), "term for the cohesion of AEF")
N = d.define("N", (ends(0, 0) + ends(theta_1, theta_1)) / cos(phi) ** 2, "term for like ends of BE")
S = d.define("S", ends(0, theta_1) + ends(theta_1, 0), "term for unlike ends of BE")
for term in (M, N, S):
    d.expand(term, "It depends on the angles alone")

slant = phi + theta_2
from_ABE = sum(load * resolved(load) for load in (W_ABE, Q_h.ABE, Q_v.ABE))
from_AEF = (f.T + f.U * tan(slant)) * (W_AEF - Q_v.AEF - Q_h.AEF * cot(slant)) / 2
scale = gamma * H**2 * divisor / 2
eq_28 = [
    d.prove(
        "The thrust has a part from weight and a part from cohesion",
        Eq(f.P, gamma * H**2 * f.k_pw / 2 + c * H * f.k_pc),
        [f.rankine],
    ),
    d.rewrite(f.k_pw, from_ABE / scale + from_AEF / scale, "The first part"),
    d.prove(
        "The second part, with cohesion and adhesion as the paper has them",
        Eq(f.k_pc, (hi * M + N * cos(phi) ** 2 - S + adhesion / c * hi * f.T) / divisor),
        f.as_published,
    ),
    d.rewrite(f.U, d[f.U].rhs, "The paper has no name for this part of the reaction"),
]
