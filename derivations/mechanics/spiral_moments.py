r"""Passive resistance from the moments on the block ABE about the spiral's pole.

The axes and corners are those of `spiral`. Every reaction on the spiral points at the pole, and so
does the shear on AE, so neither has a moment. Moments are anticlockwise, and each is divided by OB,
which keeps it finite on a plane. The thrust that weight and inertia need acts H/3 above the heel,
and the thrust that cohesion and adhesion need acts at H/2.

    O.     A                   F
       ' . +-.-----------------+
     P_c ↘ |   ' .  ↙ σ  / / '     strips
     P_w ↘ |  ↓ W  ' . /./'
           |        _.- E
           |__..--''  ↖ towards O
           B
"""

from collections.abc import Callable

from sympy import Eq, Expr, Integral, Symbol, pi, sin, tan, trigsimp

from derivant.derivations.mechanics import spiral_slices
from derivant.derivations.mechanics.spiral import (
    AD,
    AE,
    A,
    B,
    E,
    O,
    on_spiral,
    onward,
    r_1,
    ray,
    theta,
    theta_1,
    theta_2,
    theta_3,
)
from derivant.derivations.mechanics.spiral_slices import arc, kappa, rise, u, x_u, z_u
from derivant.derivations.mechanics.waves import (
    H,
    adhesion,
    at_worst,
    c,
    delta,
    down,
    gamma,
    phi,
    right,
    shaking,
    up,
)
from derivant.deriving import Exprel, Force, FreeBody, Vector, direction

d = spiral_slices.d.extend("Passive resistance by moments about the pole")

# The zone AEF, as strips parallel to EF. Forces are for each unit of length along AE.

s = d.variable("s", "distance along AE", "m", at_least=0, typical=(0, 3))
b_x = d.variable("b_x", "horizontal body force, summed down to a depth", "kN/m^2", typical=(0, 20))
b_y = d.variable("b_y", "upward body force, summed down to a depth", "kN/m^2", typical=(-90, 0))
sigma = d.unknown("sigma", "normal stress on AE", "kN/m^2")
sides = d.unknown("n", "net reaction of a strip's two neighbours", "kN/m^2")
foot = ray(0) * s
middle = foot + direction(theta_3) * (s * sin(theta_2) / sin(theta_3) / 2)
breadth = trigsimp(ray(0).cross(direction(theta_3))) / sin(theta_3)
strip = FreeBody(
    Force(sigma, ray(-pi / 2), foot),
    Force(c + sigma * tan(phi), ray(0), foot),
    Force(sides, direction(pi / 2 + theta_3 + phi), middle),
    Force(c * sin(theta_2) / sin(theta_3), -direction(theta_3), middle),
    Force(b_x * breadth, right, middle),
    Force(b_y * breadth, up, middle),
)
on_strip = [
    d.premise("A strip parallel to EF slips on its foot and on both its sides", total)
    for total in (strip.sum_x(), strip.sum_y())
]
d.solve_together(on_strip, [sigma, sides], "The strip's balance gives the stress on AE")
stress = d.expand(
    sigma, "Only what acts square to AE loads it: the rest goes to the strip's sides"
).rhs

# Levers


def lever(point: Vector, along: Vector) -> Expr:
    """The moment about the pole of a unit force, over OB."""
    return (ray(theta_1) + (point - B) * kappa).cross(along)


d.prove(
    "A lever about the pole, over OB, can be found from the heel and needs no pole",
    Eq(lever(foot, direction(theta)), (foot - O).cross(direction(theta)) / r_1),
)
pushing = direction(-delta)
low, halfway = B + (A - B) / 3, B + (A - B) / 2
arm_w = d.define("l_w", lever(low, pushing), "lever of a thrust at H/3")
arm_c = d.define("l_c", lever(halfway, pushing), "lever of a thrust at H/2")
d.require((arm_w > 0) & (arm_c > 0), "the wall must turn the block away from itself")

beyond = d.define(
    "l_AE",
    Integral(lever(foot, ray(pi / 2)), (s, u * AE, AE)),
    "moment of a unit stress on AE, below a depth",
    "m",
)
d.integrate(beyond, "A layer of AEF weighs on every strip whose foot is deeper than it")


def slices(axis: str, way: Vector, load: Symbol) -> tuple[Symbol, Symbol]:
    """The moments of a unit body force on a level slice below E, and on one above it."""
    below = x_u * rise * lever(Vector(x_u / 2, -z_u), way)
    width = u * E.x
    above = AD * (width * lever(Vector(width / 2, -u * AD), way) + beyond * stress.diff(load))
    moment = f"moment of a unit {'horizontal' if axis == 'x' else 'vertical'} body force"
    return (
        d.define(f"m_{axis}1", below, f"{moment} on a slice from the wall to the spiral", "m^2"),
        d.define(f"m_{axis}2", above, f"{moment} on a slice above E, out to EF", "m^2"),
    )


lower, upper = (
    Vector(*pair) for pair in zip(slices("x", right, b_x), slices("y", up, b_y), strict=True)
)


def moment_of(body_force: Callable[[Expr], Vector]) -> Expr:
    """Of a body force that varies with depth alone, given for each unit of weight."""
    return gamma * Integral(body_force(z_u).dot(lower) + body_force(u * AD).dot(upper), (u, 0, 1))


# Weight and inertia

M_W = d.define("M_W", moment_of(lambda _: down), "moment of the weight", "kN/m")
M_s, M_c = (
    d.define(name, moment_of(snapshot), f"moment of the inertia {when}", "kN/m")
    for name, snapshot, when in (
        ("M_s", lambda depth: shaking(depth, pi / 2), "at a quarter of a period"),
        ("M_c", lambda depth: shaking(depth, 0), "at the start of a period"),
    )
)
least, when = at_worst(-M_s, -M_c)
M_Q = d.define("M_Q", -least, "largest moment of the inertia", "kN/m")
worst_phase = d.define("tau_w", when, "phase at which the shaking helps the wall most", "deg")

P_w = d.unknown("P_w", "thrust that weight and inertia need", "kN/m")
by_weight = d.premise(
    "Moments about the pole balance, and the unknown reaction on the spiral has none",
    P_w * arm_w + M_W + M_Q,
)
d.solve(by_weight, P_w, "The wall must lift the weight, less what the shaking does for it")

# Cohesion and adhesion

swept = d.define(
    "m_c",
    (on_spiral(theta) - O).cross(onward),
    "moment of a unit drag on a radian of spiral",
    "m^2",
)
d.simplify(swept, "That moment is the square of the radius")
M_BE = d.define(
    "M_BE",
    Integral(-c * swept / r_1, (theta, 0, theta_1)),
    "moment of the cohesion on the spiral",
    "kN/m",
)
d.integrate(M_BE, "Cohesion drags along the whole spiral")
d.rewrite(
    M_BE,
    -c * arc * Exprel(2 * theta_1 * tan(phi)),
    "This form holds on a plane and on a circle too",
)
M_AE = d.define(
    "M_AE",
    stress.subs({b_x: 0, b_y: 0}) * d[beyond].rhs.subs(u, 0),
    "moment of the stress that cohesion puts on AE",
    "kN/m",
)
P_c = d.unknown("P_c", "thrust that cohesion and adhesion need", "kN/m")
wall = FreeBody(
    Force(P_w, pushing, low), Force(P_c, pushing, halfway), Force(adhesion * H, down, halfway)
)
by_cohesion = d.premise(
    "The moments of cohesion balance too, and adhesion holds the rising soil down",
    P_c * arm_c + adhesion * H * lever(halfway, down) + M_BE + M_AE,
)
d.solve(by_cohesion, P_c, "The thrust that overcomes them")
P = d.define("P", P_w + P_c, "passive thrust on the wall", "kN/m")
K = d.define("K", 2 * P / (gamma * H**2), "coefficient of passive resistance")
