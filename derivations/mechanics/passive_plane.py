r"""Passive resistance on a plane, under the shaking of `waves`.

The wall's top is A = (0, 0), its heel B = (0, −H), and y is up. The plane BC rises at α. The wedge
is pushed up it, so friction and cohesion act down the plane, and adhesion down the wall.

           A                   C
           +-------------------+
       P ↘ |   ↓ W  → Q   . '
           |        . '  ↖ R
           |  . ' α
           B
"""

from sympy import Expr, Integral, Symbol, pi

from derivant.derivations.mechanics import waves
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
    z,
)
from derivant.deriving import Force, FreeBody, Vector, area, centroid, deg, direction

d = waves.d.extend("Passive resistance on a plane")
d.require(phi + delta < pi / 2, "no plane wedge can slide on so rough a wall", blame=delta)

alpha = d.variable(
    "alpha",
    "slope of the plane",
    "deg",
    above=0,
    below=pi / 2 - phi - delta,
    typical=(10 * deg, 30 * deg),
)
AC = d.unknown("AC", "width of ground that heaves", "m")
BC = d.unknown("BC", "length of the plane", "m")
A, B, C = Vector(0, 0), down * H, right * AC
meet = [d.premise("The plane meets the ground at C", gap) for gap in B + direction(alpha) * BC - C]
d.solve_together(meet, [AC, BC], "Find the sides of the wedge")

W = d.define("W", gamma * area(A, B, C), "weight of the wedge", "kN/m")
Q_h, Q_v = (
    d.define(name, Integral(gamma * AC * (1 - z / H) * part, (z, 0, H)), meaning, "kN/m")
    for name, part, meaning in (
        ("Q_h", shaking(z).x, "horizontal inertia of the wedge"),
        ("Q_v", shaking(z).y, "upward inertia of the wedge"),
    )
)
for inertia in (Q_h, Q_v):
    layers = d[inertia]
    d.integrate(layers, "The layers add up in closed form")
    d.rewrite(layers, layers.rhs, "That form is 0/0 for long waves, so compute the integral itself")
C_BC = d.define("C_BC", c * BC, "cohesion on the plane", "kN/m")
C_a = d.define("C_a", adhesion * H, "adhesion on the whole wall", "kN/m")

P_t = d.unknown("P_t", "thrust at any instant", "kN/m")
R = d.unknown("R", "reaction on the plane", "kN/m")
centre = centroid(A, B, C)
wedge = FreeBody(
    Force(P_t, direction(-delta), B * 2 / 3),
    Force(C_a, down, B / 2),
    Force(R, direction(pi / 2 + alpha + phi), B + (C - B) / 3),
    Force(C_BC, -direction(alpha), (B + C) / 2),
    Force(W, down, centre),
    Force(Q_h, right, centre),
    Force(Q_v, up, centre),
)
forces = [d.premise("Forces balance", total) for total in (wedge.sum_x(), wedge.sum_y())]
thrust, _ = d.solve_together(forces, [P_t, R], "Find the thrust and the reaction")


def due_to(*loads: Symbol) -> Expr:
    return sum(load * thrust.rhs.diff(load) for load in loads)


P_Q = d.define("P_Q", due_to(Q_h, Q_v), "thrust that the inertia needs", "kN/m")
P_s = d.unknown("P_s", "its value at a quarter of a period", "kN/m")
P_0 = d.unknown("P_0", "its value at the start of a period", "kN/m")
d.at(P_Q, {waves.phase: pi / 2}, P_s, "Take one snapshot of the shaking")
d.at(P_Q, {waves.phase: 0}, P_0, "And another, a quarter of a period before it")
least, when = at_worst(P_s, P_0)
worst_phase = d.define("tau_w", when, "phase at which the shaking helps the wall most", "deg")
P_w = d.define("P_w", due_to(W) + least, "thrust that weight and inertia need", "kN/m")
P_c = d.define("P_c", due_to(C_BC, C_a), "thrust that cohesion and adhesion need", "kN/m")
P = d.define("P", P_w + P_c, "passive thrust on the wall", "kN/m")
