r"""The elastic pressure on a smooth, rigid, vertical wall from a line load and from a strip.

z is the depth, and compression is positive. A point is at r from the load, at ω from the
vertical. An equal load mirrored in the wall keeps the wall's plane still, and doubles the stress.

     Q ↓      |<- x ->↓ Q
    - - - - - +-------------
              |      /| ω
              |    r  |
            z | /
"""

from sympy import Eq, Expr, Integral, atan2, cos, pi, sin, sqrt

from derivant.deriving import Derivation, deg

d = Derivation("Elastic pressure on a rigid wall")

H = d.input("H", "height of the wall", "m", above=0, typical=(2, 12))
z = d.input("z", "depth below the ground", "m", at_least=0, typical=(1, 12))
Q = d.input("Q", "line load", "kN/m", at_least=0, typical=(20, 500))
x = d.input("x", "distance of the load from the wall", "m", above=0, typical=(1, 10))
q = d.input("q", "pressure on the strip", "kN/m^2", at_least=0, typical=(10, 200))
a = d.input("a", "distance of the strip from the wall", "m", at_least=0, typical=(1, 10))
b = d.input("b", "width of the strip", "m", above=0, typical=(1, 5))

# Flamant's field

r = d.variable("r", "distance from the load", "m", above=0)
omega = d.variable("omega", "angle from the vertical", "deg", above=-90 * deg, below=90 * deg)
C = d.unknown("C", "strength of the field", "kN/m")
airy = C * r * omega * sin(omega)


def laplacian(f: Expr) -> Expr:
    return f.diff(r, 2) + f.diff(r) / r + f.diff(omega, 2) / r**2


d.prove(
    "This stress function is biharmonic, so its strains fit",
    Eq(laplacian(laplacian(airy)), 0, evaluate=False),
)
d.prove("It puts no hoop stress on the ground", Eq(airy.diff(r, 2), 0, evaluate=False))
d.prove("Nor any shear", Eq((airy.diff(omega) / r).diff(r), 0, evaluate=False))
sigma_r = d.define(
    "sigma_r", airy.diff(r) / r + airy.diff(omega, 2) / r**2, "stress along a ray", "kN/m^2"
)
d.simplify(sigma_r)
ring = d.premise(
    "A half circle carries the load",
    Eq(Integral(sigma_r * cos(omega) * r, (omega, -pi / 2, pi / 2)), Q),
)
d.solve(d.integrate(ring, "Add up around it"), C)
on_wall = d.define(
    "sigma_h", 2 * sigma_r * sin(omega) ** 2, "level stress from the load and its image", "kN/m^2"
)
d.expand(on_wall, "Put in the field")

# A line load

line_pressure = d.unknown("p_Q", "pressure on the wall", "kN/m^2")
d.simplify(
    d.at(
        on_wall, {r: sqrt(x**2 + z**2), omega: atan2(x, z)}, line_pressure, "At a point of the wall"
    )
)
line_thrust = d.define("P_Q", Integral(line_pressure, (z, 0, H)), "thrust on the wall", "kN/m")
d.integrate(line_thrust, "Add up the pressure down the wall")

# A strip is a row of line loads. The one seen at ω is q·r·dω/cos ω.

from_ray = d.unknown("p_omega", "pressure from the strip for each radian", "kN/m^2")
d.at(
    on_wall,
    {Q: q * r / cos(omega)},
    from_ray,
    "Take the part of the strip that is seen at one angle",
)
near = d.define("omega_1", atan2(a, z), "angle to the strip's near edge", "deg")
far = d.define("omega_2", atan2(a + b, z), "angle to the strip's far edge", "deg")
strip_pressure = d.define(
    "p_q", Integral(from_ray, (omega, near, far)), "pressure on the wall", "kN/m^2"
)
d.integrate(strip_pressure, "Add up across the strip")
strip_thrust = d.define(
    "P_q", Integral(d[line_thrust].rhs.subs(Q, q), (x, a, a + b)), "thrust on the wall", "kN/m"
)
d.integrate(strip_thrust, "Add up the line loads' thrusts across the strip")
