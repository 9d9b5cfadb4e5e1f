"""The thrust of `spiral_forces` as published, in forms that a search can evaluate anywhere.

The closed forms subtract near numbers as θ₁ → 0 and as H/λ → 0, and lose every digit there. The
integrals that they came from do not, once a strip's depth is measured from E.
"""

from sympy import Integral, cos, pi, sin, tan

from derivant.derivations.mechanics import spiral_forces, waves
from derivant.derivations.mechanics.spiral import r, r_0, theta, theta_1, theta_2
from derivant.derivations.mechanics.spiral_forces import P_Q, P_W, T, U, as_published
from derivant.derivations.mechanics.spiral_zones import (
    W_BJD,
    dip,
    fan,
    layers,
    swept_weight,
    x,
)
from derivant.derivations.mechanics.waves import at_worst, gamma, phi
from derivant.deriving import Exprel, Sinc

d = spiral_forces.d.extend("The published method, ready for a search")

d.rewrite(
    swept_weight,
    gamma * Integral(fan, (theta, 0, theta_1)) - W_BJD,
    "Go back to the integral over the strips, which subtracts nothing",
)
for integral in layers.values():
    d.rewrite(integral, integral.rhs, "And to those over the layers of each triangle")

steepness = sin(theta_2 + theta)
shrinking = tan(phi) * Exprel(-theta * tan(phi)) * steepness
d.rewrite(
    dip,
    r_0 * theta * (cos(theta_2 + theta / 2) * Sinc(theta / 2) - shrinking),
    "Measure the spiral from E, so that no two long radii are subtracted",
)
d.rewrite(fan, dip / steepness * (r + x) / 2, "A strip's area is its length times its mean radius")
chord = 2 * sin(theta_1 / 2)
d.rewrite(T, chord * cos(theta_2 + theta_1 / 2), "The reaction acts along the bisector of θ₁")
d.rewrite(U, chord * sin(theta_2 + theta_1 / 2), "Its upward part shows the same")

P_s = d.unknown("P_s", "thrust that the inertia needs at a quarter of a period", "kN/m")
P_0 = d.unknown("P_0", "thrust that the inertia needs at the start of a period", "kN/m")
d.at(P_Q, {waves.phase: pi / 2}, P_s, "Take one snapshot of the shaking", as_published)
d.at(P_Q, {waves.phase: 0}, P_0, "And another, a quarter of a period before it", as_published)
least, when = at_worst(P_s, P_0)
worst_phase = d.define("tau_w", when, "phase at which the shaking helps the wall most", "deg")
P_w = d.define("P_w", P_W + least, "thrust that weight and inertia need", "kN/m")
