r"""Passive resistance from the forces alone on ABE and AEF, as Ghosh and Pal find it.

The axes and corners are those of `spiral`. AEF is Rankine's zone, so it is isosceles. Forces alone
cannot say how the reaction is spread over the spiral, so it is taken as the same on every radian.
That is what makes the method unsafe: `spiral_moments` needs no such guess.

           A                   F
           +-.-----------------+
       P ↘ |   ' .  ↗ N₃   . ' ↖ N₂
           |  ↙ N₃ ' . . '
           |        _.- E
           |__..--''  ↖ R
           B
"""

from sympy import Eq, Expr, Integral, Symbol, pi

from derivant.derivations.mechanics import spiral_zones
from derivant.derivations.mechanics.spiral import (
    AD,
    A,
    B,
    E,
    F,
    radius,
    ray,
    theta,
    theta_1,
    theta_2,
    theta_3,
)
from derivant.derivations.mechanics.spiral_zones import (
    C_AE,
    C_EF,
    W_ABE,
    W_AEF,
    W_BJD,
    C_h,
    C_v,
    Q_h,
    Q_v,
    dip,
)
from derivant.derivations.mechanics.waves import (
    H,
    adhesion,
    c,
    delta,
    down,
    g,
    gamma,
    phi,
    right,
    shaking,
    up,
)
from derivant.deriving import Force, FreeBody, centroid, direction

d = spiral_zones.d.extend("Passive resistance by forces alone")
d.require(theta_1 > 0, "the reaction needs a spiral to act on")
d.require(theta_1 > 2 * (delta - theta_2), "the thrust must be flatter than the reaction")

rankine = d.assume(theta_2, pi / 4 - phi / 2, "AE is a slip line of Rankine's passive zone")
isosceles = [
    d.prove("So EF rises as steeply as AE dips", Eq(theta_3, theta_2), [rankine]),
    d.prove("And the two have the same cohesion", Eq(C_EF, C_AE), [rankine]),
]

# The zone AEF

N_2 = d.unknown("N_2", "reaction on EF", "kN/m")
N_3 = d.unknown("N_3", "reaction on AE", "kN/m")
across_AE = direction(pi / 2 - theta_2 - phi)
centre = centroid(A, E, F)
zone = FreeBody(
    Force(N_3, across_AE, E * 2 / 3),
    Force(C_AE, ray(0), E / 2),
    Force(N_2, direction(pi / 2 + theta_3 + phi), E + (F - E) / 3),
    Force(C_EF, -direction(theta_3), (E + F) / 2),
    Force(W_AEF, down, centre),
    Force(Q_h.AEF, right, centre),
    Force(Q_v.AEF, up, centre),
)
on_zone = [
    d.substitute(d.premise("Forces on AEF balance", total), *isosceles, why="AEF is isosceles")
    for total in (zone.sum_x(), zone.sum_y())
]
_, on_AE = d.solve_together(on_zone, [N_2, N_3], "Find the reaction between the two zones")

# The block ABE

P = d.unknown("P", "passive thrust on the wall", "kN/m")
R = d.unknown("R", "reaction on each radian of the spiral", "kN/m")
T, U = (
    d.define(name, Integral(part, (theta, 0, theta_1)), f"{way} part of a unit reaction")
    for name, part, way in (("T_R", ray(theta).x, "horizontal"), ("U_R", -ray(theta).y, "upward"))
)
for part in (T, U):
    d.integrate(part, "Friction turns every reaction on the spiral towards the pole")
R_H = d.define("R_H", R * T, "horizontal reaction on the spiral", "kN/m")
R_V = d.define("R_V", R * U, "upward reaction on the spiral", "kN/m")
C_a = d.define("C_a", adhesion * H, "adhesion on the whole wall", "kN/m")
centre, on_BE = centroid(A, B, E), (B + E) / 2
block = FreeBody(
    Force(P, direction(-delta), B * 2 / 3),
    Force(C_a, down, B / 2),
    Force(N_3, -across_AE, E * 2 / 3),
    Force(C_AE, -ray(0), E / 2),
    Force(R * T, -right, on_BE),
    Force(R * U, up, on_BE),
    Force(C_h, -right, on_BE),
    Force(C_v, down, on_BE),
    Force(W_ABE, down, centre),
    Force(Q_h.ABE, right, centre),
    Force(Q_v.ABE, up, centre),
)
on_block = [d.premise("Forces on ABE balance", total) for total in (block.sum_x(), block.sum_y())]
thrust, _ = d.solve_together(on_block, [P, R], "Resolve square to the reaction, which removes it")
thrust = d.substitute(thrust, on_AE, why="Put in the reaction from AEF")


def due_to(*loads: Symbol) -> Expr:
    return sum(load * thrust.rhs.diff(load) for load in loads)


P_W = d.define("P_W", due_to(W_ABE, W_AEF), "thrust that the weight needs", "kN/m")
P_Q = d.define(
    "P_Q", due_to(Q_h.ABE, Q_v.ABE, Q_h.AEF, Q_v.AEF), "thrust that the inertia needs", "kN/m"
)
P_c = d.define("P_c", due_to(C_AE, C_h, C_v, C_a), "thrust that cohesion and adhesion need", "kN/m")
k_pw = d.define("k_pw", 2 * (P_W + P_Q) / (gamma * H**2), "coefficient of weight and inertia")
k_pc = d.define("k_pc", P_c / (c * H), "coefficient of cohesion and adhesion")

# Where Ghosh and Pal model the zones in another way than `spiral_zones` does

deepest_phase = [
    d.assume(Q.strip, g * part, "Each strip of BDE has the phase of its deepest point")
    for Q, part in zip((Q_h, Q_v), shaking(AD + dip), strict=True)
]
upside_down = [
    d.assume(Q.AEF, 2 * Q.ADE, "The zone AEF is upside down, widest at E and not at the ground")
    for Q in (Q_h, Q_v)
]
with_BJD = d.assume(W_BJD, 0, "The triangle BJD, which is no soil, stays in the weight")
as_a_circle = [
    d.assume(
        total,
        Integral(c * radius(theta) * part, (theta, 0, theta_1)),
        "Cohesion acts square to each radius, as on a circle, with the radii in reverse order",
    )
    for total, part in zip((C_h, C_v), ray(theta_1 - theta - pi / 2), strict=True)
]
short_wall = d.assume(C_a, adhesion * AD, "Adhesion acts only as far down as D")
as_published = [rankine, *deepest_phase, *upside_down, with_BJD, *as_a_circle, short_wall]
