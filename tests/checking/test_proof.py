import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    Abs,
    Integral,
    Rational,
    asin,
    atan,
    atan2,
    cos,
    cosh,
    cot,
    exp,
    log,
    pi,
    sin,
    sinh,
    sqrt,
    symbols,
    tan,
)

from derivant.checking.compact import compact
from derivant.checking.proof import proves_nonnegative, proves_zero
from derivant.checking.setting import Range, Setting
from derivant.checking.signs import Signs

x, y, z = symbols("x y z", real=True)
ANY = Setting()
ACUTE = Setting({x: Range((x > 0, x < pi / 2)), y: Range((y > 0, y < x))})


@pytest.mark.parametrize(
    "zero",
    [
        sin(x + y) - sin(x) * cos(y) - cos(x) * sin(y),
        (1 - sin(x)) / (1 + sin(x)) - tan(pi / 4 - x / 2) ** 2,
        cot(x) + cot(y) - sin(x + y) / (sin(x) * sin(y)),
        cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
        cosh(x) ** 2 - sinh(x) ** 2 - 1,
        exp(x * (y + 1)) - exp(x) * exp(x * y),
        (sqrt(x + 1) - 1) * (sqrt(x + 1) + 1) - x,
        tan(atan(x) + atan(y)) - (x + y) / (1 - x * y),
        sin(2 * atan2(y, x)) - 2 * x * y / (x**2 + y**2),
        cos(2 * asin(x)) - 1 + 2 * x**2,
        x ** (y + 2) - x**2 * x**y,
        Integral(z * exp(y * z), (z, 0, x)) - (exp(x * y) * (x * y - 1) + 1) / y**2,
    ],
    ids=str,
)
def test_identities_are_proved(zero):
    assert proves_zero(zero, ANY)
    assert not proves_zero(zero + Rational(1, 10**40), ANY)


@pytest.mark.parametrize(
    "zero",
    [
        sqrt(1 - cos(x) ** 2) - sin(x),
        Abs(sin(x - y)) - sin(x - y),
        sqrt(x * y) - sqrt(x) * sqrt(y),
        log(x * y**2) - log(x) - 2 * log(y),
    ],
    ids=str,
)
def test_what_needs_a_sign_is_proved_only_where_the_range_gives_it(zero):
    assert proves_zero(zero, ACUTE)
    assert not proves_zero(zero, ANY)


@pytest.mark.parametrize(
    ("expression", "sign"),
    [
        (sin(x - y), 1),
        (sin(y - x), -1),
        (sin(x + y), 1),
        (cos(x + y), None),
        (tan(y) * x, 1),
        (x - 2, -1),
        (x - 1, None),
    ],
    ids=str,
)
def test_signs_follow_from_the_bounds(expression, sign):
    assert Signs(ACUTE)(expression) == sign


def test_an_inequality_is_proved_through_its_factors():
    assert proves_nonnegative(sin(x) * cos(y) - cos(x) * sin(y), ACUTE)
    assert not proves_nonnegative(sin(x) * cos(y) - cos(x) * sin(y), ANY)


def test_compact_gives_the_textbook_form():
    assert compact(z * cot(x) + z * cot(y)) == z * sin(x + y) / (sin(x) * sin(y))
    assert compact(sin(2 * x) / (1 - sin(x) ** 2)) == 2 * sin(x) / cos(x)


waves = st.builds(
    lambda f, a, b: f(a * x + b * y),
    st.sampled_from([sin, cos]),
    st.integers(1, 2),
    st.integers(-1, 1),
)
formulas = st.recursive(
    waves | st.sampled_from([z, z + 2, Rational(3, 2)]),
    lambda parts: st.builds(
        lambda a, b, f: f(a, b),
        parts,
        parts,
        st.sampled_from(
            [lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: a / (b + 7)]
        ),
    ),
    max_leaves=6,
)


@given(formulas)
def test_compact_keeps_the_value(formula):
    point = {x: 0.37, y: 1.21, z: 0.83}
    assert float(compact(formula).subs(point)) == pytest.approx(
        float(formula.subs(point)), abs=1e-11
    )
