r"""Plane wedges under a steady shaking: Mononobe-Okabe, and Coulomb when there is none.

The axes and angles are those of `wedge`. The soil's inertia turns its weight by ψ from the
vertical: towards the wall for the active wedge, and away from it for the passive one, which are
the worse cases. The passive wedge is pushed up its plane, so its friction is reversed.

         A .-'''  β   C
            \  ↙ W   /
       P ↗   \      /  ↖ R
           θ  \    / α
        ------- B ---------
"""

from dataclasses import dataclass

from sympy import Symbol, atan2, cos, cot, pi, sin

from derivant.deriving import (
    Derivation,
    Force,
    FreeBody,
    Step,
    Vector,
    area,
    centroid,
    deg,
    direction,
)

common = Derivation("The shaken wedge")

phi = common.input(
    "phi",
    "friction angle of the soil",
    "deg",
    at_least=0,
    below=90 * deg,
    typical=(20 * deg, 45 * deg),
)
delta = common.input(
    "delta", "friction angle of the wall", "deg", at_least=0, at_most=phi, default=0
)
theta = common.input(
    "theta",
    "angle of the wall's back from the horizontal",
    "deg",
    above=0,
    below=180 * deg,
    typical=(70 * deg, 100 * deg),
    default=90 * deg,
)
beta = common.input(
    "beta",
    "slope of the ground, rising from the wall",
    "deg",
    at_least=-phi,
    above=-theta,
    at_most=phi,
    typical=(0, 15 * deg),
    default=0,
)
kh = common.input(
    "kh",
    "horizontal acceleration, as a share of gravity",
    at_least=0,
    typical=(0, 0.3),
    latex="k_h",
)
kv = common.input(
    "kv",
    "share of the weight that shaking takes away",
    above=-1,
    below=1,
    typical=(-0.2, 0.2),
    latex="k_v",
    default=0,
)
psi = common.input("psi", "tilt of the body force", "deg", typical=(0, 15 * deg))
H = common.input("H", "height of the wall", "m", above=0)
gamma = common.input(
    "gamma", "unit weight of the soil (times 1 − k_v, if it is shaken)", "kN/m^3", above=0
)


@dataclass(frozen=True)
class Trial:
    """A wedge on the plane at `alpha`. `sense` is 1 if it slides down, and -1 if up."""

    alpha: Symbol
    sense: int
    corners: tuple[Vector, Vector, Vector]
    body: FreeBody
    coefficient: Step


@dataclass(frozen=True)
class Wedge:
    """The coefficient K, with the two special cases that give it."""

    d: Derivation
    K: Symbol
    trial: Trial
    shaken: list[Step]
    still: list[Step]


def trial_wedge(d: Derivation, alpha: Symbol, sense: int) -> Trial:
    AC, BC = (
        d.unknown("AC", "length of ground on the wedge", "m"),
        d.unknown("BC", "length of the plane", "m"),
    )
    B, A = Vector(0, 0), Vector(-H * cot(theta), H)
    C = A + direction(beta) * AC
    meet = [d.premise("The plane meets the ground at C", gap) for gap in direction(alpha) * BC - C]
    d.solve_together(meet, [AC, BC], "Find the sides of the wedge")
    W = d.define("W", gamma * area(B, C, A) / cos(psi), "body force on the wedge", "kN/m")
    d.simplify(W, "The area is half the ground's length times its distance from the heel")
    P, R = (
        d.unknown("P", "thrust on the wall", "kN/m"),
        d.unknown("R", "reaction on the plane", "kN/m"),
    )
    wedge = FreeBody(
        Force(P, direction(pi / 2 - theta + sense * delta), at=A / 3),
        Force(R, direction(pi / 2 + alpha - sense * phi), at=C / 3),
        Force(W, direction(-pi / 2 - sense * psi), at=centroid(A, B, C)),
    )
    forces = [
        d.premise("Horizontal and vertical forces balance", total)
        for total in (wedge.sum_x(), wedge.sum_y())
    ]
    d.solve_together(forces, [P, R], "Find the thrust and the reaction")
    K = d.define("K", 2 * P / (gamma * H**2), "coefficient of earth pressure")
    return Trial(
        alpha, sense, (A, B, C), wedge, d.expand(K, "The coefficient depends on the angles alone")
    )


def with_cases(d: Derivation, trial: Trial, worst: Step) -> Wedge:
    shaken = d.assume(psi, atan2(kh, 1 - kv), "Weight and inertia add as vectors")
    return Wedge(
        d,
        trial.coefficient.lhs,
        trial,
        [worst, shaken],
        [worst, d.assume(psi, 0, "There is no shaking")],
    )


def active_wedge() -> Wedge:
    d = common.extend("The active wedge under shaking")
    d.require(phi - beta >= psi, "past Mononobe-Okabe's limit the ground itself slides", blame=kh)
    d.require(theta - delta > psi, "the wall is too flat to hold any wedge", blame=theta)
    d.require(
        theta + phi - psi < pi, "the wall overhangs so far that the soil stands alone", blame=theta
    )
    d.require(theta + beta < pi, "the ground rises into the wall", blame=beta)
    alpha = d.variable("alpha", "angle of the slip plane", "deg", above=phi - psi, below=pi - theta)
    trial = trial_wedge(d, alpha, sense=1)
    steepness = (
        sin(alpha - phi + psi) / sin(alpha + theta) * sin(phi + delta) / sin(theta - delta - psi)
    )
    rho = d.define("rho", steepness, "measure of the plane's steepness", above=0)
    in_rho = d.change_variable(
        trial.coefficient, alpha, rho, "In ρ, the coefficient is a line over a parabola"
    )
    worst = d.maximise(in_rho, over=rho, why="The wall must hold the worst plane")
    level = d.solve(worst, sin(phi - beta - psi), "Turn that round, to remove a 0/0 at the limit")
    d.simplify(
        d.substitute(in_rho, level, why="Use it in the coefficient"), "The largest coefficient"
    )
    return with_cases(d, trial, worst)


def passive_wedge() -> Wedge:
    d = common.extend("The passive wedge under shaking")
    d.require(phi + beta >= psi, "past Mononobe-Okabe's limit the ground itself slides", blame=kh)
    d.require(
        theta + phi + delta + beta < pi,
        "past the pole of the passive formula no plane wedge can slide",
        blame=delta,
    )
    d.require(theta + delta + psi < pi, "the wall overhangs too far", blame=theta)
    alpha = d.variable(
        "alpha", "angle of the slip plane", "deg", above=beta, below=pi - theta - phi - delta
    )
    trial = trial_wedge(d, alpha, sense=-1)
    steepness = (
        sin(alpha - beta) / sin(alpha + theta + phi + delta) * sin(phi + delta) / sin(theta + beta)
    )
    rho = d.define("rho", steepness, "measure of the plane's steepness", above=0)
    in_rho = d.change_variable(
        trial.coefficient, alpha, rho, "In ρ, the coefficient is a parabola over a line"
    )
    worst = d.minimise(in_rho, over=rho, why="The soil gives way on the weakest plane")
    level = d.solve(worst, sin(phi + beta - psi), "Turn that round, to remove a 0/0 at the limit")
    d.simplify(
        d.substitute(in_rho, level, why="Use it in the coefficient"), "The least coefficient"
    )
    return with_cases(d, trial, worst)


active, passive = active_wedge(), passive_wedge()
