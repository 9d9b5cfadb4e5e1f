"""The balance of `blocks`, written as sums over any number n of them.

The areas, lengths and speeds are left free, as the sums hold whatever they are. The velocities
are scaled so that the load falls at unit speed, and the whole strip is on the last block.
"""

from sympy import Eq, Le, Sum, sign

from derivant.derivations.mechanics import blocks as one
from derivant.derivations.mechanics.blocks import H, b, c, down, gamma, heading, phi, q
from derivant.deriving import deg

d = one.d.extend("The energy balance of n blocks")
d.require(phi > 0, "the adhesion is defined through tan φ")
d.require(b > 0, "the strip has a width")
d.rewrite(one.adhesion, d[one.adhesion].rhs.args[0].expr, "The soil has friction")

n = d.input("n", "number of blocks", at_least=1, at_most=6, integer=True, typical=(2, 3))
i = d.variable("i", "index of a block", at_least=0, integer=True)
alpha = d.family("alpha", "slope of each base", "deg", above=phi - 20 * deg, below=85 * deg)
A = d.family("A", "area of each block", "m^2", above=0, typical=(5, 30))
base = d.family("l", "length of each base", "m", above=0, typical=(2, 8), latex="A_L")
ray = d.family("r", "length of each inner ray", "m", above=0, typical=(2, 8), latex="A_R")
speed = d.family("u", "speed of each block, to any scale", above=0, typical=(0.5, 2))
jump = d.family("J", "jump in velocity on each inner ray", above=0, typical=(0.1, 1), latex="[V]")
d.require(alpha[n - 1] > phi, "the load falls")

falling = (heading(alpha[n - 1]) * speed[n - 1]).dot(down)
V = d.define_family("V", i, speed[i] / falling, "speed of each block")
V_F = d.define("V_F", (heading(alpha[n - 1]) * V[n - 1]).dot(down), "speed at which the load falls")
way = d.define("s_0", sign(alpha[0] - phi), "way that the soil slips on the wall")
each = {
    one.A_i: A[i],
    one.alpha_i: alpha[i],
    one.V_i: V[i],
    one.l_i: base[i],
    one.r_j: ray[i],
    one.J_i: jump[i],
}

P = d.unknown("P_a", "thrust at which the wall gives way", "kN/m")
soil_work = d.define(
    "W_soil",
    Sum(one.weight_work.xreplace(each), (i, 0, n - 1)),
    "work of the soil's weight",
    "kN/m",
)
strip_work = d.define("W_q", one.load_work(b, alpha[n - 1], V[n - 1]), "work of the load", "kN/m")
thrust_work = d.define("W_Pa", one.wall_work(P, alpha[0], V[0], way), "work of the thrust", "kN/m")
external = d.define("Ex", thrust_work + strip_work + soil_work, "work of all the forces", "kN/m")
internal = d.define(
    "Int",
    Sum(one.base_dissipation.xreplace(each), (i, 0, n - 1))
    + Sum(one.ray_dissipation.xreplace(each), (i, 0, n - 2))
    + one.wall_dissipation(alpha[0], V[0], way),
    "dissipation on the bases, the rays and the wall",
    "kN/m",
)

excess = d.variable(
    "epsilon", "excess of the dissipation over the work", "kN/m", at_least=0, typical=(0, 20)
)
upper_bound = d.law(
    "No admissible mechanism does more work than it dissipates", Eq(internal - external, excess)
)
limit = d.solve(d.substitute(upper_bound, external, thrust_work), P, "The true thrust")
bounded = d.prove("So the work is at most the dissipation", Le(external, internal))

# The bound is linear in γ, q and c, so each has its own factor.
F, G, R = (
    d.unknown(name, f"factor of the {of}")
    for name, of in zip("FGR", ("weight", "load", "cohesion"), strict=True)
)
scales = {F: (gamma, gamma * H**2), G: (q, q * H), R: (c, -c * H)}
for factor, (cause, scale) in scales.items():
    part = d.unknown(f"P_{factor}", f"part of the thrust that goes with {factor}", "kN/m")
    d.at(
        limit,
        {other: 0 for other in (gamma, q, c, excess) if other != cause},
        part,
        "Take one cause alone",
    )
    d.solve(d.premise("Divide by its scale", Eq(part, factor * scale)), factor)
bound = d.confirm(
    "Each mechanism bounds the thrust from below",
    sum(factor * scale for factor, (_, scale) in scales.items()) <= P,
)
