r"""The active wedge behind a vertical wall, with a line load Q on level ground at x from it.

The heel is the origin, x runs into the soil and y is up. A trial plane rises from the heel at β,
and meets the ground at L from the wall. It carries the load if L ≥ x.

        |<- x ->↓ Q
        +-------------+ ---
        |<--- L ---> /
    P → |   W ↓    /  ↖ F
        |       /
        |    / β
        +- - - - -
"""

from sympy import Eq, Expr, Ge, Piecewise, atan2, cos, cot, pi, sin

from derivant.deriving import Derivation, Force, FreeBody, Vector, area, centroid, deg, direction

d = Derivation("The active wedge under a line load")

H = d.input("H", "height of the wall", "m", above=0, typical=(4, 12))
gamma = d.input("gamma", "unit weight of the soil", "kN/m^3", above=0, typical=(15, 22))
phi = d.input(
    "phi",
    "friction angle of the soil",
    "deg",
    above=0,
    below=90 * deg,
    typical=(20 * deg, 45 * deg),
)
delta = d.input("delta", "friction angle of the wall", "deg", at_least=0, at_most=phi, default=0)
Q = d.input("Q", "line load", "kN/m", at_least=0, typical=(20, 500))
x = d.input("x", "distance of the load from the wall", "m", at_least=0, typical=(0, 15))
L = d.variable("L", "width of the trial wedge", "m", at_least=0, below=H * cot(phi))

# A trial wedge that carries the load

beta = d.define("beta", atan2(H, L), "angle of the trial plane", "deg")
heel, top, exit = Vector(0, 0), Vector(0, H), Vector(L, H)
W = d.define("W", gamma * area(heel, exit, top), "weight of the wedge", "kN/m")
P_i = d.unknown("P_i", "thrust of the trial wedge", "kN/m")
F = d.unknown("F", "reaction on the plane", "kN/m")
x_F = d.unknown("x_F", "distance of the reaction from the heel", "m")

# The thrust is taken to act at H/3, load or no load. Only x_F rests on that.
down = Vector(0, -1)
wedge = FreeBody(
    Force(P_i, direction(delta), at=top / 3),
    Force(F, direction(pi / 2 + beta - phi), at=direction(beta) * x_F),
    Force(W, down, at=centroid(heel, exit, top)),
    Force(Q, down, at=Vector(x, H)),
)
horizontal = d.premise("Horizontal forces balance", wedge.sum_x())
vertical = d.premise("Vertical forces balance", wedge.sum_y())
moments = d.premise("Moments about the heel balance", wedge.moment(about=heel))
d.solve_together([horizontal, vertical], [P_i, F], "Find the thrust and the reaction")
d.solve(moments, x_F, "The moments then say where the reaction acts")
trial = d.expand(P_i, "The thrust, by the width of the wedge")

# Three planes compete

L_1 = d.unknown("L_1", "width of the worst wedge with no load", "m")
P_0 = d.unknown("P_0", "thrust of a trial wedge with no load", "kN/m")
P_a = d.unknown("P_a", "thrust with no load", "kN/m")
unloaded = d.at(trial, {Q: 0}, P_0, "Take the load away")
d.maximise(unloaded, over=L, into=L_1, why="The worst plane with no load")
u = d.define("u", L_1 / H, "width of the worst unloaded wedge, for each unit of height")
d.expand(u, "The worst plane is the same for any height")
d.prove("So its width is proportional to the height", Eq(L_1, u * H))
d.simplify(d.at(unloaded, {L: u * H}, P_a, "Its thrust is Coulomb's"), "Take out the height")

L_3 = d.unknown("L_3", "width of the worst wedge that carries the load, wherever it is", "m")
P_3 = d.unknown("P_3", "thrust of the worst wedge that carries the load", "kN/m")
d.maximise(
    trial, over=L, into=L_3, why="The worst plane under the load; a heavy one makes it vertical"
)
d.at(trial, {L: L_3}, P_3, "The thrust when the load lies inside that wedge")

P_2 = d.unknown("P_2", "thrust on the plane through the load", "kN/m")
d.at(trial, {L: x}, P_2, "Further out, the worst plane that carries the load just reaches it")

steep_enough = x * sin(phi) < H * cos(phi)
P_x = d.define(
    "P_x",
    Piecewise((P_2, steep_enough), (0, True)),
    "thrust through the load, if that plane can slide",
    "kN/m",
)
inside, through = (x < L_3) & (Q > 0), (P_x > P_a) & (Q > 0)


def by_mode(load_inside: Expr, through_load: Expr, out_of_reach: Expr) -> Expr:
    return Piecewise((load_inside, inside), (through_load, through), (out_of_reach, True))


P = d.define("P", by_mode(P_3, P_x, P_a), "thrust on the wall", "kN/m")
thrust = d[P]
largest = d.confirm("No plane gives more", Ge(P, Piecewise((P_i, x <= L), (P_0, True))))
L_cr = d.define("L_cr", by_mode(L_3, x, L_1), "width of the wedge that slips", "m")
beta_cr = d.define("beta_cr", atan2(H, L_cr), "angle of the slip plane", "deg")
P_Q = d.define("P_Q", P - P_a, "thrust that the load adds", "kN/m")
K_a = d.define("K_a", 2 * P_a / (gamma * H**2), "coefficient of the thrust with no load")
K_as = d.define("K_as", 2 * P / (gamma * H**2), "coefficient of the whole thrust")
K_aq = d.define("K_aq", 2 * P_Q / (gamma * H**2), "coefficient of the thrust that the load adds")

# The reach of the load

S = d.define("S", P_i - P_0, "load's share of a trial thrust", "kN/m")
share = d.expand(S, "The load's share falls as the plane flattens")
shortfall = d.prove(
    "Away from its peak the unloaded thrust falls short by a square",
    Eq(
        P_a - P_0,
        gamma * H * sin(phi) * (L - L_1) ** 2 / (2 * (L * cos(phi + delta) + H * sin(phi + delta))),
    ),
)
e = d.unknown("e", "distance by which the load reaches past the unloaded wedge", "m", at_least=0)
balance = d.premise(
    "At the reach, the share just makes up the shortfall",
    (share.rhs - shortfall.rhs).subs(L, L_1 + e),
)
d.solve(balance, e, "This is a quadratic in e, with one positive root")
reach = d.define(
    "x_max",
    L_1 + Piecewise((e, Q > 0), (0, True)),
    "distance past which the load adds nothing",
    "m",
)
tie = d.confirm(
    "There the plane through the load ties with the unloaded one", Eq(trial.rhs.subs(L, reach), P_a)
)

# The pressure at a depth is how fast the thrust grows with the wall's height. At a peak the plane
# can be held still, since moving it changes nothing to first order.

growth = d.differentiate(trial, H, "How a wedge's thrust grows with the height, at a fixed width")
p_3, p_2 = (
    d.unknown(f"p_{n}", f"pressure {mode}", "kN/m^2")
    for n, mode in ((3, "with the load inside the wedge"), (2, "on the plane through the load"))
)
d.at(growth, {L: L_3}, p_3, "With the load inside the wedge")
d.at(growth, {L: x}, p_2, "On the plane through the load")
p_a = d.differentiate(P_a, H, "Out of reach, the pressure is Coulomb's").rhs
p = d.define("p", by_mode(p_3, p_2, p_a), "pressure on the wall", "kN/m^2")

z = d.input("z", "depth below the ground", "m", at_least=0, typical=(1, 12))
at_depth = d.assume(H, z, "The wall above a depth is a wall of that height")
