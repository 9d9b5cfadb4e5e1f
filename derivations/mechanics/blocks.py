r"""The upper bound for a strip load behind a vertical wall: a fan of rigid, sliding blocks.

The wall's top is M = (0, 0), its heel F = (0, −H), and y is up. Rays leave the apex O on the
ground at angles ψ, clockwise from +x. The base of block i rises at α_i from ray i to ray i + 1,
here called j. Block 0 also holds the triangle MFO, and only the last block is loaded. The wall
moves away horizontally. Velocities are in proportion only, so they are pure numbers.

    M        O ↓ ↓ ↓ q
    +--------+---------+
    |      / | \  n-1 /
    | 0  /   |   \  /
    |  /  1  |  _.-'
    |/__..--''
    F
"""

from sympy import Eq, Expr, Piecewise, cos, pi, sin, tan

from derivant.derivations.mechanics import wedge
from derivant.deriving import Derivation, Force, FreeBody, Vector, area, deg, direction

d = Derivation("A fan of sliding blocks under a strip load")

H = d.input("H", "height of the wall", "m", above=0, typical=(4, 12))
gamma = d.input("gamma", "unit weight of the soil", "kN/m^3", above=0, typical=(16, 22))
phi = d.input(
    "phi",
    "friction angle of the soil",
    "deg",
    at_least=0,
    at_most=50 * deg,
    typical=(25 * deg, 45 * deg),
)
delta = d.input("delta", "friction angle of the wall", "deg", at_least=0, at_most=phi, default=0)
c = d.input("c", "cohesion of the soil", "kN/m^2", at_least=0, typical=(0, 20), default=0)
q = d.input("q", "pressure on the strip", "kN/m^2", at_least=0, typical=(0, 150))
a = d.input(
    "a", "distance of the strip from the wall", "m", at_least=0, at_most=1000 * H, typical=(0, 12)
)
b = d.input("b", "width of the strip", "m", at_least=0, typical=(2, 8))
down = Vector(0, -1)

# A line on which the soil slips

sigma = d.variable("sigma", "normal stress on a slip line", "kN/m^2", above=0)
tau = d.unknown("tau", "shear stress on a slip line", "kN/m^2")
multiplier = d.variable("lambda", "plastic multiplier", above=0)
slip, opening = d.unknown("v_t", "speed of slip"), d.unknown("v_n", "speed of opening")
yield_function = tau - c - sigma * tan(phi)
d.solve(d.law("The soil yields by Mohr and Coulomb's rule", yield_function), tau)
flow_rule = d.law(
    "Plastic flow is normal to the yield surface", Eq(slip, multiplier * yield_function.diff(tau))
)
d.law("So a line opens as it slips", Eq(opening, -multiplier * yield_function.diff(sigma)))
d.prove("A jump in velocity leans at φ from its line", Eq(opening * cos(phi), slip * sin(phi)))
rate = d.define(
    "D",
    (tau * slip - sigma * opening) * cos(phi) / slip,
    "dissipation for each unit of length and of speed",
    "kN/m^2",
)
d.expand(rate, "Friction dissipates nothing, as the line opens against the pressure")


def heading(base: Expr) -> Vector:
    """A block slides down its base towards the wall, and lifts off it at φ."""
    return -direction(base - phi)


# One block, and its joint with the next

alpha_i = d.variable(
    "alpha_i",
    "slope of a block's base",
    "deg",
    above=0,
    below=90 * deg,
    typical=(40 * deg, 70 * deg),
)
alpha_j = d.variable("alpha_j", "slope of the next base", "deg", above=alpha_i, below=90 * deg)
psi_j = d.variable(
    "psi_j",
    "angle of the block's far ray",
    "deg",
    above=2 * phi - alpha_i,
    below=90 * deg,
    typical=(55 * deg, 70 * deg),
)
psi_i = d.variable(
    "psi_i",
    "angle of the block's near ray",
    "deg",
    above=psi_j,
    below=pi - alpha_i,
    typical=(75 * deg, 100 * deg),
)
r_i = d.variable("r_i", "length of the block's near ray", "m", above=0, typical=(2, 12))
V_i = d.variable("V_i", "speed of the block", above=0, typical=(0.5, 2))

l_i, r_j = (
    d.unknown("l_i", "length of the block's base", "m"),
    d.unknown("r_j", "length of the block's far ray", "m"),
)
apex, near, far = Vector(0, 0), direction(-psi_i) * r_i, direction(-psi_j) * r_j
closing = [
    d.premise("The base joins the two rays", gap) for gap in near + direction(alpha_i) * l_i - far
]
d.solve_together(closing, [l_i, r_j], "Find the block's sides")
A_i = d.define("A_i", area(apex, near, far), "area of the block", "m^2")
d.simplify(A_i, "Half the two rays times the sine between them")

V_j, J_i = (
    d.unknown("V_j", "speed of the next block"),
    d.unknown("J_i", "jump in velocity between the block and the next"),
)
jump = -direction(phi - psi_j) * J_i
hodograph = [
    d.premise("The block slips on the next towards the apex, and opens at φ", gap)
    for gap in heading(alpha_j) * V_j + jump - heading(alpha_i) * V_i
]
d.solve_together(hodograph, [V_j, J_i], "Close the triangle of velocities")

weight_work = FreeBody(Force(gamma * A_i, down, (near + far) / 3)).work(heading(alpha_i) * V_i)
base_dissipation, ray_dissipation = rate * l_i * V_i, rate * r_j * J_i
block_gain = d.define(
    "E_i",
    weight_work - base_dissipation,
    "work of a block's weight, less what its base dissipates",
    "kN/m",
)
joint_loss = d.define("D_i", ray_dissipation, "dissipation between two blocks", "kN/m")

# The wall and the load

adhesion = d.define(
    "c_a",
    Piecewise((c * tan(delta) / tan(phi), phi > 0), (0, True)),
    "adhesion on the wall",
    "kN/m^2",
)


def wall_work(thrust: Expr, base: Expr, speed: Expr, way: Expr) -> Expr:
    """`way` is 1 if the soil slips down the wall, and -1 if up. Friction opposes it."""
    return FreeBody(Force(thrust, direction(way * delta), Vector(0, -H))).work(
        heading(base) * speed
    )


def wall_dissipation(base: Expr, speed: Expr, way: Expr) -> Expr:
    return adhesion * H * way * (heading(base) * speed).dot(down)


def load_work(length: Expr, base: Expr, speed: Expr) -> Expr:
    return FreeBody(Force(q * length, down, apex)).work(heading(base) * speed)


# The balance of the whole fan, for the search. Block 0 has unit speed.

x_O = d.variable("x_O", "distance of the apex from the wall", "m", at_least=0, typical=(0, 5))
way = d.variable("s", "way that the soil slips on the wall", at_least=-1, at_most=1)
first = d.variable(
    "alpha_first",
    "slope of the first base",
    "deg",
    above=0,
    below=90 * deg,
    typical=(40 * deg, 70 * deg),
)
last = d.variable(
    "alpha_last",
    "slope of the last base",
    "deg",
    above=0,
    below=90 * deg,
    typical=(40 * deg, 70 * deg),
)
V_last = d.variable("V_last", "speed of the last block", above=0, typical=(0.5, 2))
w = d.variable("w", "loaded length of the last block", "m", at_least=0, typical=(0, 5))
gain = d.variable(
    "E", "sum of the blocks' gains, less the joints' losses", "kN/m", typical=(0, 500)
)
P = d.unknown("P", "thrust on the wall", "kN/m")
beside_wall = FreeBody(Force(gamma * area(Vector(0, 0), Vector(0, -H), Vector(x_O, 0)), down, apex))
balance = d.premise(
    "The work of all the forces equals the dissipation",
    gain
    + beside_wall.work(heading(first))
    + load_work(w, last, V_last)
    + wall_work(P, first, 1, way)
    - wall_dissipation(first, 1, way),
)
thrust = d.solve(balance, P, "The thrust that this mechanism needs")

# One block from the wall's top, with no cohesion, under a load all over it

single = {r_i: H, psi_i: pi / 2, psi_j: 0, V_i: 1}
E_1, L_1 = d.unknown("E_1", "gain of a single block", "kN/m"), d.unknown("L_1", "its width", "m")
d.at(block_gain, single | {c: 0}, E_1, "Take one block between the wall and the ground")
d.at(r_j, single, L_1, "The ground on it")
P_1 = d.unknown("P_1", "thrust of a single block", "kN/m")
d.at(
    thrust,
    {gain: E_1, w: L_1, x_O: 0, way: 1, first: alpha_i, last: alpha_i, V_last: 1, c: 0},
    P_1,
    "Its thrust",
)
coulomb = wedge.d.setting().where({wedge.theta: pi / 2, wedge.beta: 0}).expand(wedge.trial.rhs)
d.prove("One block is Coulomb's wedge", Eq(P_1, coulomb.subs(wedge.alpha, alpha_i)))
