"""The elastic pressure of a line load and of a strip."""

import re

from sympy import atan2, pi, sqrt

from derivant.derivations.lessons._notes import explain
from derivant.derivations.mechanics import elastic as m
from derivant.derivations.mechanics.elastic import H, Q, a, b, omega, q, r, x, z
from derivant.deriving import Force, Vector
from derivant.teaching import Lesson, Sketch

lesson = Lesson(
    m.d,
    """
    A smooth wall that does not yield at all holds up elastic soil. What pressure does a line load,
    or a loaded strip, put on it? The soil's own weight is left out, and can be added afterwards.

    We first find the stress that a line load spreads through a half-space with no wall. An equal
    load, mirrored in the wall's plane, then keeps that plane still, just as the wall would.
    """,
    example={
        H: 6,
        z: H / 4,
        Q: 60,
        x: 2,
        q: 50,
        a: 1,
        b: 2,
        r: sqrt(x**2 + z**2),
        omega: atan2(x, z),
    },
    results=[m.line_pressure, m.line_thrust, m.strip_pressure, m.strip_thrust],
    names={
        symbol: re.sub(r"\{d", r"{\\partial", quantity.latex)
        for symbol, quantity in m.d.quantities.items()
        if m.d.order_of(symbol)
    },
)
explain(
    lesson,
    {
        m.airy: "Here ω is in radians, and the constant C is still to be found.",
        m.no_hoop.inputs[
            0
        ]: "This is the hoop stress. It is zero, so nothing presses on the ground beside the load.",
        m.sigma_r: "This is how a stress function gives it, in polar coordinates.",
        m.compatible: "An elastic body needs the sum of its normal stresses to satisfy Laplace's equation. Here that sum is σ_r alone.",
        m.ring: "Cut out a half circle under the load, and add up the upright part of the stress around it.",
        m.from_ray: "The rays across one radian cut a length r over cos ω out of the ground, and q presses on it.",
        m.strip_thrust: "Each length of the strip is a line load, whose thrust was found above.",
    },
)
top, heel, on_wall = Vector(0, 0), Vector(0, -H), Vector(0, -z)


def wall(sketch: Sketch, far: Vector) -> None:
    sketch.support(heel, top)
    sketch.line(top, far + Vector(H / 6, 0))
    sketch.dimension(on_wall, top, z, offset=28)
    sketch.point(on_wall, "")


def line_load(sketch: Sketch) -> None:
    at = Vector(x, 0)
    wall(sketch, at)
    sketch.force(Force(Q, Vector(0, -1), at))
    sketch.dimension(heel, top, H, offset=62)
    sketch.dimension(top, at, x, offset=20)
    sketch.line(at, on_wall, dashed=True)
    sketch.label((at + on_wall) / 2, r, 0.75 * pi)
    sketch.angle(at, -pi / 2, -pi / 2 - atan2(x, z), omega)


def strip(sketch: Sketch) -> None:
    near, far = Vector(a, 0), Vector(a + b, 0)
    wall(sketch, far)
    sketch.load(near, far, q)
    sketch.dimension(top, near, a, offset=50)
    sketch.dimension(near, far, b, offset=50)
    for edge, angle in ((near, m.near), (far, m.far)):
        sketch.line(edge, on_wall, dashed=True)
        sketch.angle(edge, -pi / 2, -pi / 2 - angle, angle, radius=22)


lesson.figure("A line load and a strip, each seen from a point of the wall.", line_load, strip)
lesson.section(
    "The stress from a line load",
    "Stresses that come from the derivatives of a stress function are in balance, whatever the function. So we guess one, and check that it leaves the ground free and that its strains fit together.",
    [m.no_hoop, m.no_shear, m.spreading, m.compatible, m.C],
)
lesson.section(
    "A line load beside the wall",
    "The level part of the stress along a ray is a share sin²ω of it. The mirrored load doubles that.",
    [m.on_wall, m.line_pressure, m.line_thrust],
)
lesson.section(
    "A strip",
    "A strip is a row of line loads. Taking them by the angle at which they are seen makes the distance cancel.",
    [m.strip_pressure, m.strip_thrust],
)
lesson.chart(
    "The pressure down the wall.",
    ("pressure, kN/m²", {"line load": m.line_pressure, "strip": m.strip_pressure}),
    (z, 0, H),
    points=81,
    downward=True,
)
