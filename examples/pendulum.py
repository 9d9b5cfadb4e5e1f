"""A bob on a string swings round in a level circle. How fast must it go to hold its angle?"""

from sympy import Eq, pi, sin

from derivant.deriving import Derivation, Force, FreeBody, Vector, deg, direction
from derivant.teaching import Lesson, Sketch, Slider

d = Derivation("The conical pendulum")
m = d.input("m", "mass of the bob", "kg", above=0)
L = d.input("L", "length of the string", "m", above=0)
g = d.input("g", "acceleration of gravity", "m/s^2", above=0, default=9.81)
theta = d.input("theta", "angle from the vertical", "deg", above=0, below=90 * deg)
T = d.unknown("T", "tension", "N")
F = d.unknown("F", "inertia of the bob, outward", "N")
v = d.unknown("v", "speed", "m/s", above=0)

pivot, bob = Vector(0, 0), direction(theta - pi / 2) * L
body = FreeBody(
    Force(T, direction(theta + pi / 2), bob),
    Force(m * g, Vector(0, -1), bob),
    Force(F, Vector(1, 0), bob),
)
balance = [
    d.premise("The forces on the bob balance", total) for total in (body.sum_x(), body.sum_y())
]
d.solve_together(balance, [T, F], "Find the tension and the inertia")
circling = d.law(
    "Motion in a circle needs a force to its centre", Eq(m * v**2 / (L * sin(theta)), F)
)
d.expand(d.solve(circling, v, "Solve for the speed"), "The mass cancels")


def swing(sketch: Sketch) -> None:
    sketch.line(pivot, bob)
    sketch.point(pivot, "O")
    sketch.angle(pivot, -pi / 2, theta - pi / 2, theta, radius=44)
    for force, name in zip(body.forces, ("T", "mg", "F"), strict=True):
        sketch.force(force, name, pulls=True)


lesson = Lesson(d, __doc__, example={m: 2, L: 1.5, theta: 30}, results=[T, v])
lesson.figure(
    "The bob, and its forces laid tip to tail.",
    swing,
    lambda sketch: sketch.force_polygon(body, "T", "mg", "F"),
    slider=Slider(theta, 10 * deg, 65 * deg, plot=v),
)
lesson.section("Forces", "Seen from the bob, three forces are in balance.", [T, F])
lesson.section("Speed", "The inertia is that of motion in a circle.", [v])
