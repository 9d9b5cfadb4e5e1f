"""The spiral measured from the heel, in forms that stay exact as it straightens into a plane.

The axes and corners are those of `spiral`. A point is known by u, its share of the way from B to E.

     O.
       ' .  A
           +-------------------
           |                  E
       z_u +- - - x_u - -._.-'
           |__..--''  u
           B
"""

from sympy import cos, pi, tan

from derivant.derivations.mechanics import spiral
from derivant.derivations.mechanics.spiral import (
    B,
    on_spiral,
    onward,
    r_1,
    ray,
    theta,
    theta_1,
    theta_2,
)
from derivant.derivations.mechanics.waves import H, phi
from derivant.deriving import Exprel, Sinc, Vector

d = spiral.d.extend("The spiral, measured from the heel")

kappa = d.define("kappa", 1 / r_1, "reciprocal of OB", "1/m")
d.expand(kappa, "A plane has its pole at infinity, and then 1/OB is simply zero")
arc = d.define("L", r_1 * theta_1, "arc that OB would sweep", "m")
d.rewrite(arc, H * cos(theta_2) / Sinc(theta_1), "The arc too stays finite on a plane")

u = d.variable("u", "share of the way along", at_least=0, at_most=1)
turn, offset = u * theta_1, on_spiral((1 - u) * theta_1) - B
growth, chord = tan(phi) * Exprel(turn * tan(phi)), Sinc(turn / 2)
along = d.define("p_u", ray(theta_1).dot(offset), "offset of a point of the spiral along OB", "m")
d.rewrite(
    along,
    arc * u * (growth - turn * chord**2 * (1 + turn * growth) / 2),
    "Measure the spiral from the heel, so that no two long radii are subtracted",
)
across = d.define("q_u", ray(theta_1).cross(offset), "offset of that point from OB", "m")
d.rewrite(across, arc * u * (1 + turn * growth) * chord * cos(turn / 2), "Do the same square to OB")

place = B + ray(theta_1) * along + ray(theta_1 - pi / 2) * across
x_u = d.define("x_u", place.x, "distance of that point from the wall", "m")
z_u = d.define("z_u", -place.y, "depth of that point", "m")
rise = d.define(
    "y_u", theta_1 * onward.y.subs(theta, (1 - u) * theta_1), "rate at which the spiral rises", "m"
)
spoke = ray(theta_1) * arc + (Vector(x_u, -z_u) - B) * theta_1
d.rewrite(rise, spoke.x + spoke.y * tan(phi), "The spiral's slope follows from its place")
