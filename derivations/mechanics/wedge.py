r"""The active wedge behind an inclined wall, under its own weight and a uniform surcharge.

The heel B is the origin, x runs into the soil and y is up. The wall's back rises to A at θ from
the horizontal (below 90° where soil rests on it), the ground rises from A at β, and a trial plane
rises from B at α to meet the ground at C. The surcharge q acts per metre of sloping ground.

           q ↓ ↓ ↓ ↓ _.- C
               _.-''   /
         A .-'  β     /
            \   W ↓  /
       P ↗   \      /  ↖ R
           θ  \    / α
        ------- B ---------
"""

from sympy import Eq, Integral, cot, pi, sin, sqrt, tan

from derivant.deriving import Derivation, Force, FreeBody, Vector, area, centroid, deg, direction

d = Derivation("The active wedge under weight and surcharge")

H = d.input("H", "height of the wall", "m", above=0, typical=(2, 12))
gamma = d.input("gamma", "unit weight of the soil", "kN/m^3", at_least=0, typical=(15, 22))
q = d.input(
    "q", "surcharge on the ground's surface", "kN/m^2", at_least=0, typical=(5, 50), default=0
)
phi = d.input(
    "phi",
    "friction angle of the soil",
    "deg",
    above=0,
    below=90 * deg,
    typical=(20 * deg, 45 * deg),
)
delta = d.input("delta", "friction angle of the wall", "deg", at_least=0, at_most=phi, default=0)
theta = d.input(
    "theta",
    "angle of the wall's back from the horizontal",
    "deg",
    above=delta,
    below=180 * deg - phi,
    typical=(60 * deg, 100 * deg),
    default=90 * deg,
)
beta = d.input(
    "beta",
    "slope of the ground, rising from the wall",
    "deg",
    at_least=-phi,
    above=-theta,
    at_most=phi,
    typical=(0, 30 * deg),
    default=0,
)
d.require((gamma > 0) | (q > 0), "with no weight and no surcharge there is no thrust to place")
alpha = d.variable(
    "alpha",
    "angle of the slip plane",
    "deg",
    above=phi,
    below=180 * deg - theta,
    typical=(45 * deg, 80 * deg),
)

# Geometry

AC = d.unknown("AC", "length of ground on the wedge", "m")
BC = d.unknown("BC", "length of the trial plane", "m")
B, A = Vector(0, 0), Vector(-H * cot(theta), H)
C = A + direction(beta) * AC
meet = [d.premise("The plane meets the ground at C", gap) for gap in B + direction(alpha) * BC - C]
ground_length, plane_length = d.solve_together(meet, [AC, BC], "Find the sides of the wedge")

W = d.define("W", gamma * area(B, C, A), "weight of the wedge", "kN/m")
d.simplify(W, "The area is half the ground's length times its distance from the heel")
Q = d.define("Q", q * AC, "surcharge on the wedge", "kN/m")

# The thrust on a trial plane

P = d.unknown("P", "thrust on the wall", "kN/m")
R = d.unknown("R", "reaction on the plane", "kN/m")
X = d.unknown("X", "distance of the thrust from the heel, along the wall", "m")
r = d.unknown("r", "distance of the reaction from the heel", "m")
Y = d.define("Y", centroid(A, C).x, "lever arm of the surcharge", "m")
X_W = d.define("X_W", centroid(A, B, C).x, "lever arm of the weight", "m")

# The wedge slides down, so friction turns each push up its face, away from the normal.
down = Vector(0, -1)
wedge = FreeBody(
    Force(P, direction(pi / 2 - theta + delta), at=direction(pi - theta) * X),
    Force(R, direction(pi / 2 + alpha - phi), at=direction(alpha) * r),
    Force(W, down, at=Vector(X_W, centroid(A, B, C).y)),
    Force(Q, down, at=Vector(Y, centroid(A, C).y)),
)
horizontal = d.premise("Horizontal forces balance", wedge.sum_x())
vertical = d.premise("Vertical forces balance", wedge.sum_y())
reaction = d.solve(horizontal, R, "Isolate the soil's reaction")
without_reaction = d.substitute(vertical, reaction, why="Use it to remove the reaction")
trial = d.solve(without_reaction, P, "The thrust on a trial plane")

work = d.premise(
    "Sliding at φ to the plane, the forces do no work in all", wedge.work(-direction(alpha - phi))
)
by_work = d.solve(work, P, "The reaction does no work, so this gives the thrust at once")
d.prove("Work and force balance agree", Eq(by_work.rhs, trial.rhs, evaluate=False))

P_q = d.define("P_q", P * Q / (W + Q), "thrust from the surcharge", "kN/m")
P_gamma = d.define("P_gamma", P * W / (W + Q), "thrust from the weight", "kN/m")
surcharge_thrust = d.expand(P_q, "Each load gives its own share of the thrust")
weight_thrust = d.expand(P_gamma, "Each load gives its own share of the thrust")
K_q = d.define("K_q", P_q / (q * H), "coefficient of the surcharge's thrust")
K_gamma = d.define("K_gamma", 2 * P_gamma / (gamma * H**2), "coefficient of the weight's thrust")
surcharge_coefficient, weight_coefficient = d[K_q], d[K_gamma]
d.expand(K_q, "The coefficient depends on the angles alone")
mu = d.define("mu", K_gamma / K_q, "ratio of the two coefficients")
ratio = d[mu]
shared_plane = d.expand(
    mu, "The ratio is free of α, so weight and surcharge share a critical plane"
)
d.solve(ratio, K_gamma, "So one coefficient gives the other")
total = d.prove("The two thrusts add", Eq(P, gamma * H**2 * K_gamma / 2 + q * H * K_q))

# Where the reaction acts

s = d.variable("s", "distance down the plane from the ground", "m", at_least=0, typical=(1, 5))
p = d.unknown("p", "pressure on the plane", "kN/m^2", at_least=0)
p_0 = d.unknown("p_0", "pressure where the plane meets the ground", "kN/m^2")
dp_ds, dalpha_ds = d.rate(p, s), d.rate(alpha, s)
kotter = d.law(
    "Kötter's equation gives the pressure along any slip surface",
    Eq(dp_ds - 2 * p * tan(phi) * dalpha_ds, gamma * sin(alpha - phi)),
)
straight = d.premise("A plane does not turn", Eq(dalpha_ds, 0))
gradient = d.substitute(kotter, straight, why="So the term for curvature drops out")
pressure = d.solve_ode(gradient, p, s, {(p, 0): p_0}, "Integrate down the plane from the ground")

p_gamma = d.define("p_gamma", pressure.rhs - p_0, "pressure from the weight", "kN/m^2")
R_gamma = d.define(
    "R_gamma", Integral(p_gamma, (s, 0, BC)), "reaction to the weight, by Kötter", "kN/m"
)
pressure_sum = d[R_gamma]
kotter_reaction = d.integrate(R_gamma, "Add up the pressure")
r_gamma = d.define(
    "r_gamma",
    Integral(p_gamma * (BC - s), (s, 0, BC)) / R_gamma,
    "arm of the reaction to the weight",
    "m",
)
pressure_moment = d[r_gamma]
kotter_moment = d.integrate(r_gamma, "Take its moment")
weight_arm = d.expand(kotter_moment, "A triangle of pressure", keep=[BC])
r_q = d.define(
    "r_q",
    Integral(p_0 * (BC - s), (s, 0, BC)) / Integral(p_0, (s, 0, BC)),
    "arm of the reaction to the surcharge",
    "m",
)
surcharge_arm = d.integrate(r_q, "An even pressure acts at the middle")
arm = d.premise("Each load has its share of the reaction", Eq(r, (W * r_gamma + Q * r_q) / (W + Q)))

# Where the thrust acts

moments = d.premise("Moments about the heel balance", wedge.moment(about=B))
along_wall = d.solve(moments, X, "Only the thrust's lever is unknown")
h = d.define("h", X * sin(theta), "height of the thrust above the heel, by Kötter's method", "m")
height = d[h]
h_0 = d.define(
    "h_0",
    H * (W / 3 + Q / 2) / (W + Q),
    "conventional height: H/3 for weight, H/2 for surcharge",
    "m",
)
d.expand(h_0, "The shares of the loads do not depend on the plane")
lift = d.define("lambda", h / h_0, "ratio of the height to the conventional one")
height_from_lift = d[lift]
lift_by_angles = d.expand(lift, "The loads cancel from this ratio")

# The critical plane

t = d.define(
    "t", sin(alpha - phi) / sin(alpha + theta), "measure of the plane's steepness", above=0
)
plane_from_t = d.solve(t, alpha, "As t runs from 0 to ∞, the plane turns from φ to the wall")
in_t = d.change_variable(K_q, alpha, t, "In t, the coefficient is a line over a parabola")
lift_in_t = d.partial_fractions(
    d.change_variable(lift, alpha, t, "Write it in t"), t, "Split it into simple parts"
)
critical = d.maximise(in_t, over=t, why="The wall must hold the worst plane")

level = d.solve(critical, sin(phi - beta), "Turn that round, to remove a 0/0 at β = φ")
largest = d.simplify(
    d.substitute(in_t, level, why="Use it in the coefficient"), "The largest coefficient"
)
d.partial_fractions(
    d.substitute(lift_in_t, level, why="Use it in the height"),
    t,
    "At β = φ, t is zero and the height has no bound",
)
d.solve(height_from_lift, h, "So the height is the conventional one times that ratio")

root = sqrt(sin(phi + delta) * sin(phi - beta) / (sin(theta - delta) * sin(theta + beta)))
coulomb = sin(theta + phi) ** 2 / (sin(theta) ** 2 * sin(theta - delta) * (1 + root) ** 2)
is_coulombs = d.prove("The result is Coulomb's", Eq(coulomb, K_gamma), given=[critical])
reactions_agree = d.prove(
    "On the critical plane, Kötter's reaction is the one that balances the forces",
    Eq(R * W / (W + Q), R_gamma),
    given=[critical],
)
