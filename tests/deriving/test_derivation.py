import pytest
from sympy import Eq, Integral, Rational, Symbol, cos, exp, expand, pi, simplify, sin, sqrt, tan

from derivant.deriving import (
    Derivation,
    Force,
    FreeBody,
    Vector,
    area,
    centroid,
    deg,
    direction,
    solving,
)
from derivant.deriving import derivation as rules
from derivant.errors import DerivationError


@pytest.fixture
def d():
    return Derivation("test")


def test_a_free_body_gives_the_ladder_its_friction(d):
    W, L = d.input("W", "weight", "N", above=0), d.input("L", "length", "m", above=0)
    tilt = d.input("theta", "tilt", "deg", above=0, below=90 * deg)
    N, F, S = (d.unknown(name, "reaction", "N") for name in "NFS")
    foot, top = Vector(0, 0), direction(tilt) * L
    ladder = FreeBody(
        Force(N, Vector(0, 1), foot),
        Force(F, Vector(1, 0), foot),
        Force(S, Vector(-1, 0), top),
        Force(W, Vector(0, -1), top / 2),
    )
    balance = [
        d.premise("Balance", e) for e in (ladder.sum_x(), ladder.sum_y(), ladder.moment(foot))
    ]
    _, friction, _ = d.solve_together(balance, [N, F, S], "Solve")
    assert simplify(friction.rhs - W / (2 * tan(tilt))) == 0
    assert friction.inputs == tuple(balance)
    assert friction.check.endswith("exactly")


def test_area_and_centroid_of_a_polygon():
    corners = Vector(0, 0), Vector(4, 0), Vector(4, 1), Vector(0, 3)
    assert area(*corners) == 8
    assert tuple(centroid(*corners)) == (Rational(5, 3), Rational(13, 12))


def test_a_beam_is_solved_from_its_differential_equation(d):
    w, EI = d.input("w", "load", "N/m", above=0), d.input("EI", "stiffness", "N*m^2", above=0)
    L = d.input("L", "span", "m", above=0)
    x = d.variable("x", "place", "m", at_least=0, at_most=L)
    y = d.unknown("y", "deflection", "m")
    law = d.law("Bending", Eq(EI * d.rate(y, x, 4), w))
    curvature = d.rate(y, x, 2)
    ends = {(y, 0): 0, (y, L): 0, (curvature, 0): 0, (curvature, L): 0}
    shape = d.solve_ode(law, y, x, ends, "Integrate four times")
    assert shape.rhs.subs(x, L / 2) == 5 * w * L**4 / (384 * EI)
    assert d.differentiate(shape, x, "Slope").rhs.subs(x, 0) == w * L**3 / (24 * EI)


def test_too_few_boundary_values_are_refused(d):
    x, y = d.variable("x", "place"), d.unknown("y", "height")
    with pytest.raises(DerivationError, match="more boundary values"):
        d.solve_ode(d.law("Law", d.rate(y, x, 2) + y), y, x, {(y, 0): 1}, "Solve")


def test_maximise_takes_the_peak_and_minimise_the_trough(d):
    a = d.input("a", "width", above=0)
    x = d.variable("x", "place")
    y = d.define("y", x / (a + x**2), "response")
    assert d.maximise(y, over=x, why="Peak").rhs == sqrt(a)
    assert d.minimise(y, over=x, why="Trough").rhs == -sqrt(a)


def test_a_stationary_point_that_is_no_maximum_is_refused(d):
    x = d.variable("x", "place", above=-3, below=3)
    with pytest.raises(DerivationError, match="no stationary value"):
        d.maximise(d.define("y", x**3 - 3 * x, "cubic"), over=x, why="Peak")


def test_bounds_choose_the_root(d):
    A = d.input("A", "area", "m^2", above=0)
    r, either = d.unknown("r", "radius", "m", above=0), d.unknown("s", "radius", "m")
    assert simplify(d.solve(d.premise("Circle", A - pi * r**2), r).rhs - sqrt(A / pi)) == 0
    with pytest.raises(DerivationError, match="more than one root"):
        d.solve(d.premise("Circle", A - pi * either**2), either)


def test_integrate(d):
    k, x = d.input("k", "rate", above=0), d.variable("x", "place")
    decay = d.define("f", exp(-k * x), "decay")
    result = d.integrate(d.define("I", Integral(decay, (x, 0, 1)), "total"), "Add up")
    assert simplify(result.rhs - (1 - exp(-k)) / k) == 0


def test_a_special_case_holds_only_for_the_steps_that_use_it(d):
    a = d.input("a", "angle", "deg", at_least=0, below=90 * deg)
    y = d.define("y", cos(a), "height")
    level = d.assume(a, 0, "Level")
    d.prove("It is one", Eq(y, 1), given=[level])
    with pytest.raises(DerivationError, match="is false"):
        d.prove("It is one", Eq(y, 1))


def test_a_premise_that_contradicts_the_earlier_steps_is_refused(d):
    a = d.input("a", "angle", "deg")
    with pytest.raises(DerivationError, match="is false"):
        d.premise("Again", Eq(d.define("y", cos(a), "height"), sin(a)))


def test_a_step_whose_dimensions_clash_is_refused(d):
    with pytest.raises(DerivationError, match="has the unit"):
        d.define("A", d.input("L", "length", "m"), "area", "m^2")


def test_a_proposed_form_must_be_equal(d):
    a = d.input("a", "angle", "deg")
    y = d.define("y", 1 - cos(a), "sag")
    assert d.rewrite(y, 2 * sin(a / 2) ** 2, "No cancellation").rhs == 2 * sin(a / 2) ** 2
    with pytest.raises(DerivationError, match="is false"):
        d.rewrite(y, 2 * sin(a) ** 2, "Wrong")


def test_mistakes_in_a_script_are_named(d):
    a = d.input("a", "angle")
    with pytest.raises(DerivationError, match="declared twice"):
        d.input("a", "again")
    with pytest.raises(DerivationError, match="b is not declared"):
        d.premise("Stray", a - Symbol("b"))
    with pytest.raises(DerivationError, match="no step gives"):
        d.simplify(d.unknown("u", "unknown"))


@pytest.mark.parametrize(
    ("module", "name", "faulty", "step"),
    [
        (solving, "roots", lambda *_: [Rational(1, 3)], lambda d, x, y: d.solve(y, x)),
        (rules, "shortest", lambda e: 2 * e, lambda d, x, y: d.simplify(y)),
        (rules, "derivative", lambda e, *_: e, lambda d, x, y: d.differentiate(y, x, "Slope")),
        (
            solving,
            "closed_form",
            lambda integral: Rational(1, 3),
            lambda d, x, y: d.integrate(d.define("I", Integral(y, (x, 0, 1)), "total"), "Add"),
        ),
    ],
    ids=["solve", "simplify", "differentiate", "integrate"],
)
def test_the_second_route_catches_a_faulty_first(d, monkeypatch, module, name, faulty, step):
    x = d.variable("x", "place", above=0)
    y = d.define("y", 3 * x + 1, "line")
    monkeypatch.setattr(module, name, faulty)
    with pytest.raises(DerivationError):
        step(d, x, y)


def test_a_differential_equation_with_two_branches_takes_the_one_that_holds():
    d = Derivation("A draining tank")
    start = d.input("h_0", "depth at the start", above=0, typical=(1, 3))
    t = d.variable("t", "time", at_least=0, below=sqrt(start))
    h = d.unknown("h", "depth", at_least=0)
    draining = d.law("It falls as its root", Eq(d.rate(h, t), -2 * sqrt(h)))
    level = d.solve_ode(draining, h, t, {(h, 0): start}, "Separate the variables")
    assert expand(level.rhs - (sqrt(start) - t) ** 2) == 0
