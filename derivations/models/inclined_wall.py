"""The active wedge as a solver."""

from sympy import Eq, pi, sin, tan

from derivant.derivations.mechanics import wedge as w
from derivant.derivations.mechanics.wedge import (
    H,
    K_gamma,
    K_q,
    P,
    alpha,
    beta,
    delta,
    gamma,
    h,
    phi,
    q,
    theta,
)
from derivant.deriving import Model, Property, changed, deg

SIGNS = """
Angles are in degrees, and other units are any consistent set. theta is below 90 where soil rests
on the wall's back, and beta is positive for ground that rises from the wall.
"""

smooth_and_level = {delta: 0, theta: 90 * deg, beta: 0}
rankine = tan(pi / 4 - phi / 2) ** 2

model = Model(
    "inclined_wall", "Active thrust on an inclined wall, from soil weight and a uniform surcharge."
)
model.function(
    "solve",
    "The largest thrust of a plane wedge of cohesionless soil, and where it acts.",
    w.d,
    inputs=[H, gamma, q, phi, delta, theta, beta],
    results={
        "thrust": P,
        "height": h,
        "conventional_height": w.h_0,
        "on_wall": (h >= 0) & (h <= H),
        "failure_angle": alpha,
        "K_gamma": K_gamma,
        "K_q": K_q,
    },
    given=[w.critical],
    notes=SIGNS
    + """
The thrust is the resultant, at delta to the wall's normal, and equals
K_gamma·gamma·H²/2 + K_q·q·H. The surcharge acts per unit length of sloping ground.

Kötter's method does not put the thrust where designers usually do. Its height can leave the wall,
and has no bound as beta nears phi. Compare it with conventional_height, and see on_wall.
""",
    cautions={
        "on_wall": "the height by Kötter's method is off the wall, so use the conventional one"
    },
    properties=[
        Property("scales with the wall", Eq(changed(P, {H: 2 * H, q: 2 * q}), 4 * P)),
        Property("height scales with the wall", Eq(changed(h, {H: 2 * H, q: 2 * q}), 2 * h)),
        Property("adds its two loads", Eq(changed(P, {q: 0}) + changed(P, {gamma: 0}), P)),
        Property("falls as friction rises", changed(P, {phi: phi + deg}) <= P),
        Property("grows with a rising slope", changed(P, {beta: beta + deg}) >= P, {q: 0}),
        Property("plane is steeper than phi", alpha >= phi),
        Property("plane stays in the soil", alpha <= pi - theta),
        Property("gives Rankine's coefficient", Eq(K_gamma, rankine), smooth_and_level),
        Property("gives Rankine's plane", Eq(alpha, pi / 4 + phi / 2), smooth_and_level),
        Property("gives the usual height on a smooth wall", Eq(h, w.h_0), smooth_and_level),
        Property(
            "coefficients differ by the geometry", Eq(K_gamma * sin(theta), K_q * sin(theta + beta))
        ),
    ],
)
