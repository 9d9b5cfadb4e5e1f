"""Steady laminar flow along a pipe with a core on its axis. ρ is a radius over the pipe's."""

from pathlib import Path

from sympy import Eq, Integral, pi

from derivant.auditing import Paper
from derivant.deriving import Derivation, Form, Model, Property, changed

d = Derivation("Laminar flow between a pipe and its core")
G = d.input("G", "fall in pressure per unit length", "Pa/m", at_least=0, typical=(1, 100))
mu = d.input("mu", "viscosity", "Pa*s", above=0, typical=(0.001, 1))
R = d.input("R", "radius of the pipe", "m", above=0, typical=(0.01, 0.1))
k = d.input("k", "radius of the core, over the pipe's", above=0, below=1)
rho = d.variable("rho", "distance from the axis, over the pipe's radius", at_least=k, at_most=1)

# The speed is U·f, so that f is a shape that rests on k alone.
U = d.define("U", G * R**2 / (4 * mu), "speed on the axis with no core", "m/s")
f = d.unknown("f", "shape of the flow")
balance = d.law(
    "Shear on a ring balances the pressure", Eq(d.rate(f, rho, 2) + d.rate(f, rho) / rho, -4)
)
shape = d.solve_ode(
    balance, f, rho, {(f, k): 0, (f, 1): 0}, "Integrate twice. The fluid sticks to both walls"
)

F = d.define("F", Integral(4 * f * rho, (rho, k, 1)), "share of the flow that the core leaves")
share = d.integrate(F, "Add up the rings")
Q = d.define("Q", F * U * pi * R**2 / 2, "rate of flow", "m^3/s")

paper = Paper(
    "pipe", d.title, d, Path(__file__).with_suffix(".md"), symbols=[G, mu, R, k, rho, U, f, F, Q]
)
paper.equations({"1": U, "2": shape, "3": share, "4": Q})

# In a narrow gap the terms of F cancel to the third order, and floats would lose every digit.
gap = d.define("epsilon", 1 - k, "width of the gap, over the pipe's radius")
narrow = share.rhs.subs(k, 1 - gap).series(gap, 0, 22)

model = Model("pipe", "Steady laminar flow between a pipe and its core.")
model.function(
    "flow",
    "The rate of flow.",
    d,
    inputs=[G, mu, R, k],
    results={"Q": Q},
    forms=[Form(F, narrow, "In a narrow gap, use a series", where=gap < 0.2)],
    notes="The flow is taken to be laminar, which the Reynolds number must confirm.",
    properties=[
        Property("scales with the fourth power", Eq(changed(Q, {R: 2 * R}), 16 * Q)),
        Property("is below Poiseuille's", pi * G * R**4 / (8 * mu) >= Q),
        Property("falls as the core grows", changed(Q, {k: (1 + k) / 2}) <= Q),
    ],
)
