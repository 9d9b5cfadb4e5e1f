"""A simply supported beam under an even load. x runs along it, and y is down.

w ↓ ↓ ↓ ↓ ↓ ↓ ↓ ↓
  ===============  → x
  △      L      △
"""

from pathlib import Path

from sympy import Eq, Integral

from derivant.auditing import Paper
from derivant.deriving import Derivation, Model, Property, changed

d = Derivation("A simply supported beam under an even load")
L = d.input("L", "span", "m", above=0, typical=(2, 12))
w = d.input("w", "load on each unit of length", "N/m", at_least=0, typical=(1e3, 5e4))
E = d.input("E", "Young's modulus", "Pa", above=0, typical=(1e10, 2e11), default=2.1e11)
I = d.input("I", "second moment of area", "m^4", above=0, typical=(1e-5, 1e-3))  # noqa: E741
x = d.variable("x", "distance from the left support", "m", at_least=0, at_most=L)
s = d.variable("s", "place of a part of the load", "m", at_least=0, at_most=x)

R = d.unknown("R", "reaction at each support", "N")
balance = d.premise("The two supports carry the load", Eq(2 * R, w * L))
d.solve(balance, R)

M = d.define("M", R * x - Integral(w * (x - s), (s, 0, x)), "bending moment", "N*m")
moment = d.expand(d.integrate(M, "Add up the load to the left of x"), "Put in the reaction")

y = d.unknown("y", "deflection", "m")
bending = d.law("Plane sections stay plane", Eq(E * I * d.rate(y, x, 2), -M))
shape = d.solve_ode(
    d.substitute(bending, moment),
    y,
    x,
    {(y, 0): 0, (y, L): 0},
    "Integrate twice. The supports do not move",
)
sag = d.unknown("y_max", "deflection at midspan", "m")
d.at(shape, {x: L / 2}, sag, "By symmetry it is largest at midspan")

paper = Paper(
    "beam", d.title, d, Path(__file__).with_suffix(".md"), symbols=[L, w, E, I, x, R, M, y, sag]
)
paper.equations({"1": R, "2": moment, "3": shape, "4": sag})

model = Model("beam", "A simply supported beam under an even load.")
model.function(
    "solve",
    "The deflection and the bending moment at a point, and the largest deflection.",
    d,
    inputs=[L, w, E, I, x],
    results={"deflection": y, "moment": M, "sag": sag},
    notes="Deflections are positive downwards, and small beside the span.",
    properties=[
        Property("is symmetric", Eq(changed(y, {x: L - x}), y)),
        Property("is largest at midspan", y <= sag),
        Property("rests on its supports", Eq(y, 0), {x: L}),
    ],
)
