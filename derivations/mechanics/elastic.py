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

from derivant.deriving import Derivation, Step, deg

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
airy = d.define("Phi", C * r * omega * sin(omega), "stress function to try", "kN")


def laplacian(step: Step, called: str) -> tuple[Expr, Expr]:
    """Its two parts in polar coordinates: from the curvature along a ray, and across it."""
    f = step.lhs
    along, across = d.rate(f, r, order=2), d.rate(f, omega, order=2)
    for variable, way in ((r, "along a ray"), (omega, "around the load")):
        slope = d.differentiate(step, variable, f"Differentiate the {called} {way}")
        d.differentiate(slope, variable, "And once more")
    return along, d.rate(f, r) / r + across / r**2


hoop, radial = laplacian(d[airy], "stress function")
no_hoop = d.prove("So there is no hoop stress, and the ground is not pressed", Eq(hoop, 0))
no_shear = d.prove("Nor is there shear, as Φ is proportional to r", Eq(d.rate(airy, r), airy / r))
sigma_r = d.define("sigma_r", radial, "stress along a ray", "kN/m^2")
spreading = d.expand(sigma_r, "The stress spreads along rays, and thins as 1/r")
compatible = d.prove(
    "The stress is harmonic, so the strains fit together",
    Eq(sum(laplacian(spreading, "stress")), 0),
)
ring = d.premise(
    "A half circle carries the load",
    Eq(Integral(sigma_r * cos(omega) * r, (omega, -pi / 2, pi / 2)), Q),
)
d.solve(d.integrate(ring, "Add up around it"), C, "That fixes the strength of the field")
on_wall = d.define(
    "sigma_h", 2 * sigma_r * sin(omega) ** 2, "level stress from the load and its image", "kN/m^2"
)
d.expand(on_wall, "Put in the field")

# A line load

line_pressure = d.unknown("p_Q", "pressure on the wall from the line load", "kN/m^2")
d.at(
    on_wall, {r: sqrt(x**2 + z**2), omega: atan2(x, z)}, line_pressure, "Go to a point of the wall"
)
line_thrust = d.define(
    "P_Q", Integral(line_pressure, (z, 0, H)), "thrust on the wall from the line load", "kN/m"
)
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
    "p_q", Integral(from_ray, (omega, near, far)), "pressure on the wall from the strip", "kN/m^2"
)
d.integrate(strip_pressure, "Add up across the strip")
strip_thrust = d.define(
    "P_q",
    Integral(d[line_thrust].rhs.subs(Q, q), (x, a, a + b)),
    "thrust on the wall from the strip",
    "kN/m",
)
d.integrate(strip_thrust, "Add up the line loads' thrusts across the strip")
