import pytest
from sympy import Eq, Integer, Max, Pow, Rational, cos, erf, erfc, pi, sin, sqrt, symbols

from derivant.checking.dimensions import clash
from derivant.checking.sampling import points
from derivant.checking.setting import Range, Setting, deg
from derivant.checking.trial import decide
from derivant.errors import InputError

x, y, angle = symbols("x y angle", real=True)
WALL = Setting(
    {
        x: Range((x > 0,), (Integer(1), Integer(10))),
        angle: Range((angle > 0, angle < 90 * deg), angle=True),
    },
    definitions={y: x * sin(angle)},
)


def equal(left, right):
    return Eq(left, right, evaluate=False)


def test_a_definition_is_used_in_the_proof():
    assert decide(equal(y**2 + (x * cos(angle)) ** 2, x**2), WALL).verdict == "proved"


def test_what_only_numbers_show_is_confirmed_and_not_proved():
    assert decide(equal(erf(x) + erfc(x), 1), WALL).verdict == "confirmed"


def test_a_counterexample_is_in_round_numbers():
    found = decide(equal(y, x * cos(angle)), WALL).counterexample
    assert found.point[angle] % 5 == 0
    assert (2 * found.point[x]) % 1 == 0
    assert float(found.left) == pytest.approx(float((x * sin(angle * deg)).subs(found.point)))


@pytest.mark.parametrize("tiny", [Rational(1, 10**25), Rational(1, 10**200)])
def test_a_difference_below_any_fixed_precision_is_found(tiny):
    assert decide(equal(sin(x) + tiny, sin(x)), WALL).verdict == "refuted"
    assert decide(equal(cos(tiny * x), 1), WALL).verdict == "refuted"


def test_a_failure_in_a_corner_of_the_range_is_found():
    assert decide(equal(Max(angle, 3 * deg), angle), WALL).verdict == "refuted"


def test_an_empty_range_decides_nothing():
    assert decide(equal(x, x + 1), WALL.given(x < 0)).verdict == "undecided"
    assert decide(equal(x, x), WALL.given(x < 0)).verdict == "undecided"


def test_no_real_value_is_no_counterexample():
    assert decide(equal(sqrt(-x), 1), WALL).verdict == "undecided"


def test_a_denominator_that_is_always_zero_is_refuted():
    assert decide(equal(x / (sin(angle) ** 2 + cos(angle) ** 2 - 1), 1), WALL).verdict == "refuted"


def test_a_tower_of_powers_is_undecided_at_once():
    tower = Pow(9, Pow(9, Pow(9, 9, evaluate=False), evaluate=False), evaluate=False)
    assert decide(equal(tower, 1), WALL).verdict == "undecided"


def test_inequalities():
    assert decide(y >= 0, WALL).verdict == "proved"
    assert decide(y < x, WALL).verdict == "confirmed"
    assert decide(angle < pi / 3, WALL).verdict == "refuted"


def test_points_are_the_same_every_time_and_inside_the_range():
    first = list(points(WALL, y, count=50))
    assert first == list(points(WALL, y, count=50))
    assert len(first) == 50
    assert all(point[x] > 0 and 0 < point[angle] < 90 for point in first)


UNITS = {x: "m", y: "kN/m^2", angle: "deg"}


@pytest.mark.parametrize(
    ("relation", "reason"),
    [
        (equal(angle, x), "the left side is a pure number, but the right side has the unit m"),
        (equal(y, y + x * y), "one term has the unit kN/m², but another has the unit kN·m⁻¹"),
        (equal(angle, sin(x)), "the argument of sin must be a pure number, but it has the unit m"),
        (equal(x * y - y * sqrt(x**2 + x**2 * angle), 0), None),
        (equal(x, symbols("unknown") * y), None),
    ],
)
def test_dimensions(relation, reason):
    assert clash(relation, UNITS) == reason


def test_an_unknown_unit_is_named():
    with pytest.raises(InputError, match="'furlongish' is not a unit"):
        clash(equal(x, 1), {x: "furlongish"})
