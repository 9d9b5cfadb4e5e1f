r"""Rankine's states: an endless slope of cohesionless soil that is about to fail everywhere.

x is level and y is up; compression is positive. Nothing changes along the slope, so the stress on
a vertical cut is parallel to the ground, and the plane below a column carries just its weight.

            _.-'|
       _.-' β   |
      |    γ ↓  | ↙ p
    p ↗   z _.-'
      |_.-' ↑
"""

from sympy import Eq, cos, sin, sqrt, tan

from derivant.deriving import Derivation, deg, direction

d = Derivation("Rankine's active and passive states")

phi = d.input(
    "phi",
    "friction angle of the soil",
    "deg",
    at_least=0,
    below=90 * deg,
    typical=(20 * deg, 45 * deg),
)
beta = d.input(
    "beta",
    "slope of the ground",
    "deg",
    at_least=-phi,
    at_most=phi,
    typical=(0, 20 * deg),
    default=0,
)
K = d.variable("K", "stress on a vertical cut, as a share of γz", above=0)

on_cut = direction(beta) * K
sigma_x = d.define("sigma_x", on_cut.x, "level stress, as a share of γz")
tau = d.define("tau", on_cut.y, "shear stress, as a share of γz")
sigma_y = d.unknown("sigma_y", "vertical stress, as a share of γz")
column = d.premise("The plane below a column carries its weight", Eq(sigma_y - tau * tan(beta), 1))
d.solve(column, sigma_y, "That fixes the vertical stress")

excess = d.define(
    "f",
    (sigma_x - sigma_y) ** 2 + 4 * tau**2 - ((sigma_x + sigma_y) * sin(phi)) ** 2,
    "measure of how far Mohr's circle crosses the line of friction",
)
in_K = d.expand(excess, "Put in the three stresses, which leaves K as the only unknown")
yielding = d.rewrite(
    in_K, ((K + cos(beta)) * cos(phi) / cos(beta)) ** 2 - 4 * K * cos(beta), "Complete the square"
)

K_a = d.unknown("K_a", "coefficient of active pressure", at_most=cos(beta))
K_p = d.unknown("K_p", "coefficient of passive pressure", at_least=cos(beta))
for state, why in (
    (K_a, "The smaller root is the active state"),
    (K_p, "The larger root is the passive state"),
):
    d.solve(
        d.law("At failure Mohr's circle touches the line of friction", yielding.rhs.subs(K, state)),
        state,
        why,
    )

root = d.define("s", sqrt(sin(phi + beta) * sin(phi - beta)), "root that both states share")
d.rewrite(
    K_a,
    cos(beta) * cos(phi) ** 2 / (cos(beta) + root) ** 2,
    "Write the active state so that it subtracts nothing",
)
d.rewrite(
    K_p,
    cos(beta) * (cos(beta) + root) ** 2 / cos(phi) ** 2,
    "And the passive state in the same way",
)
