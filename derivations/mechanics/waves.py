"""Pseudo-dynamic shaking: a shear wave and a primary wave that rise from the level of the heel.

The ground is level, x runs away from the wall, y is up, and z = −y is the depth. The two waves
leave the heel in step and keep their size. A positive sine throws the soil away from the wall and
upward, and both of those lessen its passive resistance.

    z = 0  ----(-------   late by H/V
                )   ↑ V
    z = H  ----(-------   sin ωt
"""

from sympy import Eq, Expr, cos, factor, pi, sin, tan

from derivant.deriving import Derivation, Vector, deg

right, up, down = Vector(1, 0), Vector(0, 1), Vector(0, -1)

d = Derivation("Waves that rise through the ground")

H = d.input("H", "height of the wall", "m", above=0, typical=(3, 10))
gamma = d.input("gamma", "unit weight of the soil", "kN/m^3", above=0, typical=(16, 22))
phi = d.input(
    "phi",
    "friction angle of the soil",
    "deg",
    at_least=0,
    at_most=50 * deg,
    typical=(20 * deg, 40 * deg),
)
delta = d.input("delta", "friction angle of the wall", "deg", at_least=0, at_most=phi, default=0)
c = d.input("c", "cohesion of the soil", "kN/m^2", at_least=0, typical=(0, 20), default=0)
adhesion = d.input(
    "adhesion", "adhesion on the wall", "kN/m^2", at_least=0, at_most=c, default=0, latex="c_a"
)
kh = d.input(
    "kh",
    "peak horizontal acceleration, as a share of gravity",
    at_least=0,
    typical=(0, 0.3),
    default=0,
    latex="k_h",
)
kv = d.input(
    "kv",
    "peak vertical acceleration, as a share of gravity",
    above=-1,
    below=1,
    typical=(0, 0.2),
    default=0,
    latex="k_v",
)
H_over_lambda, H_over_eta = (
    d.input(
        f"H_over_{length}",
        f"height of the wall over the {wave} wave's length",
        at_least=0,
        at_most=2,
        typical=(0.05, 0.6),
        default=default,
        latex=rf"(H/\{length})",
    )
    for length, wave, default in (("lambda", "shear", 0.3), ("eta", "primary", 0.16))
)
d.require(
    kh < (1 - abs(kv)) * tan(phi) + c / (gamma * H),
    "the ground cannot stand this shaking, and slides by itself at the level of the heel",
    blame=kh,
)
g = d.input("g", "acceleration of gravity", "m/s^2", above=0, typical=(9.7, 9.9))
T = d.input("T", "period of the shaking", "s", above=0, typical=(0.1, 0.5))
z = d.variable("z", "depth", "m", at_least=0, at_most=H)
phase = d.variable(
    "tau",
    "phase of the shaking at the heel",
    "deg",
    above=-pi,
    below=pi,
    typical=(60 * deg, 170 * deg),
)
omega = d.define("omega", 2 * pi / T, "angular frequency", "1/s")
t = d.define("t", phase / omega, "time", "s")

# How fast the waves travel

rho = d.input("rho", "density of the soil", "t/m^3", above=0, typical=(1.6, 2.2))
G = d.input("G", "shear modulus", "kN/m^2", above=0, typical=(20_000, 80_000))
nu = d.input("nu", "Poisson's ratio", at_least=0, below=0.5, typical=(0.2, 0.45))
stiffness = d.variable("E_w", "stiffness that a wave meets", "kN/m^2", above=0)
speed = d.unknown("V", "speed of a wave", "m/s", above=0)
wave = sin(omega * (t + z / speed))
motion = d.law(
    "A layer is driven by the difference between the stresses on its two faces",
    Eq(rho * wave.diff(t, 2) / wave, stiffness * wave.diff(z, 2) / wave),
)
d.solve(motion, speed, "A wave keeps its shape at just one speed")

confined = d.unknown("E_c", "vertical stress for each unit of vertical strain", "kN/m^2")
lateral = d.unknown("E_l", "horizontal stress that goes with it", "kN/m^2")
hooke = [
    d.law("Hooke's law, upward", Eq(confined - 2 * nu * lateral, 2 * G * (1 + nu))),
    d.law(
        "Hooke's law, sideways, where level ground cannot spread",
        lateral - nu * (lateral + confined),
    ),
]
d.solve_together(hooke, [confined, lateral], "Confined soil is stiffer than free soil")
d.rewrite(confined, factor(d[confined].rhs), "Cancel the common factor")
shear_speed = d.unknown("c_s", "speed of a shear wave", "m/s")
primary_speed = d.unknown("c_p", "speed of a primary wave", "m/s")
d.at(speed, {stiffness: G}, shear_speed, "A shear wave slides each layer over the next")
d.at(speed, {stiffness: d[confined].rhs}, primary_speed, "A primary wave squeezes each layer")

# The shaking at a depth. Only a wave's length beside the wall matters, so that is the input.

shear_length = d.define("lambda", H / H_over_lambda, "length of the shear wave", "m")
primary_length = d.define("eta", H / H_over_eta, "length of the primary wave", "m")
V_s = d.define("V_s", shear_length / T, "speed of the shear wave", "m/s")
V_p = d.define("V_p", primary_length / T, "speed of the primary wave", "m/s")


def shaking(depth: Expr, phase: Expr = phase) -> Vector:
    """The inertia of a unit of weight."""
    climbed = 2 * pi * (1 - depth / H)
    return Vector(kh * sin(phase - H_over_lambda * climbed), kv * sin(phase - H_over_eta * climbed))


a_h = d.unknown("a_h", "horizontal acceleration", "m/s^2")
a_v = d.unknown("a_v", "vertical acceleration", "m/s^2")
horizontal_wave = d.law(
    "The soil at a depth does what the heel did when the shear wave left it",
    Eq(a_h, kh * g * sin(omega * (t - (H - z) / V_s))),
)
vertical_wave = d.law(
    "The primary wave carries the vertical shaking up in the same way",
    Eq(a_v, kv * g * sin(omega * (t - (H - z) / V_p))),
)
d.rewrite(horizontal_wave, g * shaking(z).x, "The lag depends on H/λ alone, and is none at 0")
d.rewrite(vertical_wave, g * shaking(z).y, "And that of the primary wave on H/η")

# The worst instant

d.prove(
    "Two snapshots, a quarter of a period apart, give the shaking at every instant",
    Eq(shaking(z).x, shaking(z, pi / 2).x * sin(phase) + shaking(z, 0).x * cos(phase)),
)
first = d.variable("f_s", "effect of the shaking at a quarter of a period", typical=(-1, 1))
second = d.variable("f_c", "effect of the shaking at the start of a period", typical=(-1, 1))
effect = d.define("f", first * sin(phase) + second * cos(phase), "effect at any instant")
worst_phase = d.unknown("tau_cr", "phase at which the effect is least", "deg")
d.minimise(effect, over=phase, into=worst_phase, why="The wall is pushed in at the weakest instant")
least = d.unknown("f_cr", "least effect of the shaking")
d.at(effect, {phase: d[worst_phase].rhs}, least, "Put that instant in")
d.simplify(least, "So time needs no search: the least of a sinusoid is minus its amplitude")


def at_worst(quarter: Expr, start: Expr) -> tuple[Expr, Expr]:
    """The least of an effect that is linear in the shaking, and its phase, from two snapshots."""
    snapshots = {first: quarter, second: start}
    return d[least].rhs.xreplace(snapshots), d[worst_phase].rhs.xreplace(snapshots)
