r"""The weight, the inertia and the cohesion of each zone above a log spiral and its tangent.

The axes and corners are those of `spiral`. The zone DBE is swept by rays from the pole, each from
the level of E down to the spiral. They sweep the triangle BJD too, which is on the wall's side of
AB and is no soil.

    O.
     \ ' . A                   F
      \    +-.-----------------+
       \   |   ' .   AEF   . '
      J +--+ D - - ' . . '
         \ |  DBE   _.- E
          \|__..--''
           B
"""

from typing import NamedTuple

from sympy import Eq, Expr, Integral, Symbol, cot

from derivant.derivations.mechanics import spiral, waves
from derivant.derivations.mechanics.spiral import (
    AD,
    AE,
    AF,
    EF,
    A,
    B,
    D,
    E,
    F,
    O,
    onward,
    r,
    ray,
    theta,
    theta_1,
    theta_2,
)
from derivant.derivations.mechanics.waves import H, c, g, gamma, z
from derivant.deriving import area

d = spiral.d.extend("The zones above the spiral")

x = d.unknown("x", "distance along a ray to the level of E", "m")
on_level = d.premise("A ray crosses the level of E", (O + ray(theta) * x - E).y)
d.solve(on_level, x, "Find where the ray enters the zone DBE")
d.rewrite(x, spiral.r_0 * ray(0).y / ray(theta).y, "That level lies r_0 sin θ_2 below the pole")
dip = d.define("h", (x - r) * ray(theta).y, "depth of the spiral below E", "m")
rho = d.variable("r_s", "distance from the pole", "m", above=0)
fan = d.define("A_s", Integral(rho, (rho, x, r)), "area that a ray sweeps in a radian", "m^2")
d.integrate(fan, "A thin strip along a ray widens with its distance from the pole")

# Weights

JD = d.define("JD", (H - AD) * cot(theta_1 + theta_2), "distance of J from the wall", "m")
J = D - waves.right * JD
d.prove("J lies on OB", Eq((J - O).cross(ray(theta_1)), 0))
W_ADE = d.define("W_ADE", gamma * area(A, D, E), "weight of ADE", "kN/m")
W_AEF = d.define("W_AEF", gamma * area(A, E, F), "weight of AEF", "kN/m")
W_BJD = d.define("W_BJD", gamma * area(B, D, J), "weight that BJD would have", "kN/m")
W_DBE = d.define(
    "W_DBE", gamma * Integral(d[fan].rhs, (theta, 0, theta_1)) - W_BJD, "weight of DBE", "kN/m"
)
swept_weight = d[W_DBE]
d.integrate(W_DBE, "Add up the strips")
W_ABE = d.define("W_ABE", W_ADE + W_DBE, "weight of ABE", "kN/m")

# Inertia


class Inertia(NamedTuple):
    """One component, on each zone. `strip` is the mean acceleration of a strip of DBE."""

    ADE: Symbol
    AEF: Symbol
    BJD: Symbol
    BDE: Symbol
    ABE: Symbol
    strip: Symbol


def inertia(axis: str, word: str, acceleration: Symbol) -> Inertia:
    def of_zone(zone: str, value: Expr) -> Symbol:
        return d.define(f"Q_{axis}_{zone}", value, f"{word} inertia of {zone}", "kN/m")

    def by_layers(width: Expr, top: Expr, bottom: Expr) -> Expr:
        return Integral(gamma / g * width * acceleration, (z, top, bottom))

    ADE = of_zone("ADE", by_layers(z * cot(theta_2), 0, AD))
    AEF = of_zone("AEF", by_layers(AF * (1 - z / AD), 0, AD))
    BJD = of_zone("BJD", by_layers((H - z) * cot(theta_1 + theta_2), AD, H))
    on_ray = d[acceleration].rhs.subs(z, -(O + ray(theta) * rho).y)
    strip = d.define(
        f"a_{axis}s",
        Integral(rho * on_ray, (rho, x, r)) / fan,
        f"mean {word} acceleration of a strip",
        "m/s^2",
    )
    d.integrate(strip, "Each point of a strip has the phase of its own depth")
    BDE = of_zone("BDE", Integral(gamma / g * fan * strip, (theta, 0, theta_1)) - BJD)
    return Inertia(ADE, AEF, BJD, BDE, of_zone("ABE", ADE + BDE), strip)


Q_h, Q_v = inertia("h", "horizontal", waves.a_h), inertia("v", "upward", waves.a_v)
layers = {zone: d[zone] for Q in (Q_h, Q_v) for zone in (Q.ADE, Q.AEF, Q.BJD)}
for zone in layers:
    d.integrate(zone, "The layers of a triangle add up in closed form; the strips of BDE do not")

# Cohesion, which acts against the slip on each surface

C_AE = d.define("C_AE", c * AE, "cohesion on AE", "kN/m")
C_EF = d.define("C_EF", c * EF, "cohesion on EF", "kN/m")
C_h, C_v = (
    d.define(name, Integral(c * part, (theta, 0, theta_1)), f"{way} cohesion on the spiral", "kN/m")
    for name, part, way in (("C_h_BE", onward.x, "horizontal"), ("C_v_BE", onward.y, "downward"))
)
for total, chord in zip((C_h, C_v), E - B, strict=True):
    d.rewrite(total, c * chord, "Cohesion along any curve adds up to c times its chord")
