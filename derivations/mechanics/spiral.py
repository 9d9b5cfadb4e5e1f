r"""A passive slip surface behind a vertical wall: a log spiral BE, and its tangent EF.

The wall's top is A = (0, 0), its heel B = (0, −H), and y is up. The pole O lies on EA, beyond A.
AE dips at θ₂, OB dips at θ₁ + θ₂, and EF rises at θ₃. D is on the wall, level with E. With θ₁ = 0
the surface is a plane. With θ₁ < 0 it bends the other way, and the radii are negative.

    O.
     \ ' . A                   F
      \ θ₁ +-.-----------------+
       \   |   ' . θ₂   θ₃ . '
        \  + D     ' . . '
         \ |        _.- E
          \|__..--''
           B
"""

from sympy import Eq, Expr, cos, exp, pi, sin, tan

from derivant.derivations.mechanics import waves
from derivant.derivations.mechanics.waves import H, delta, down, phi, right
from derivant.deriving import Exprel, Sinc, Vector, deg, direction

d = waves.d.extend("A log spiral and its tangent")

theta_2 = d.variable(
    "theta_2", "dip of AE", "deg", above=0, below=pi / 2 - phi, typical=(20 * deg, 40 * deg)
)
theta_1 = d.variable(
    "theta_1",
    "angle of the spiral",
    "deg",
    above=delta - theta_2,
    at_most=pi / 2 - theta_2,
    typical=(20 * deg, 50 * deg),
)
theta = d.variable("theta", "angle of a ray, down from OE", "deg", at_least=0, at_most=theta_1)


def ray(angle: Expr) -> Vector:
    """The direction from the pole, at an angle down from OE."""
    return direction(-theta_2 - angle)


# The corners

OA, r_1 = d.unknown("OA", "distance of the pole from A", "m"), d.unknown("r_1", "radius OB", "m")
A, B, O = Vector(0, 0), Vector(0, -H), -ray(0) * OA  # noqa: E741
to_heel = [d.premise("The spiral starts at the heel", gap) for gap in O + ray(theta_1) * r_1 - B]
_, first_radius = d.solve_together(to_heel, [OA, r_1], "The two angles fix the pole")


def radius(angle: Expr) -> Expr:
    return r_1 * exp((theta_1 - angle) * tan(phi))


def on_spiral(angle: Expr) -> Vector:
    """The point at an angle down from OE: E at 0, and B at θ₁."""
    point: Vector = O + ray(angle) * radius(angle)
    return point


r_0 = d.define("r_0", radius(0), "radius OE", "m")
r = d.define("r", radius(theta), "radius of the spiral", "m")
onward = -Vector(*(part.diff(theta) for part in on_spiral(theta)))
d.prove(
    "The spiral leans at φ from a circle, so friction turns each reaction on it towards the pole",
    Eq(onward.dot(ray(theta)), ray(theta).cross(onward) * tan(phi)),
)
theta_3 = d.define("theta_3", pi / 2 - phi - theta_2, "slope of EF", "deg")
d.prove(
    "The plane EF carries on where the spiral ends, with no kink",
    Eq(onward.cross(direction(theta_3)).subs(theta, 0), 0),
)
AE = d.define("AE", r_0 - OA, "length of AE", "m")
AD = d.define("AD", AE * sin(theta_2), "depth of E", "m")
EF, AF = d.unknown("EF", "length of EF", "m"), d.unknown("AF", "width of ground that heaves", "m")
D, E, F = down * AD, ray(0) * AE, right * AF
to_ground = [
    d.premise("The plane meets the ground", gap) for gap in E + direction(theta_3) * EF - F
]
d.solve_together(to_ground, [EF, AF], "Find where the slip surface comes out")

d.rewrite(
    AE,
    H
    * (
        tan(phi) * Exprel(theta_1 * tan(phi)) * cos(theta_2)
        + Sinc(theta_1 / 2) * sin(theta_2 + theta_1 / 2)
    )
    / Sinc(theta_1),
    "On a plane the pole is at infinity, so write AE without subtracting two long radii",
)
