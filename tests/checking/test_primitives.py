import pytest
from sympy import Integral, cos, exp, simplify, sin, symbols, tan

from derivant.checking.primitives import by_parts
from derivant.deriving.solving import definite_integral

x, a, b = symbols("x a b", positive=True)


@pytest.mark.parametrize(
    "term",
    [
        a,
        b * x**3,
        x**2 * exp(a * x + b),
        exp(a * x) * exp(-a * x + 1),
        x**3 * sin(a * x + b),
        x**2 * exp(-a * x) * cos(b * x + 1),
        exp(a * x) ** 2 * sin(x),
        sin(x) ** 2,
        tan(x),
        x * exp(x**2),
    ],
    ids=str,
)
def test_an_antiderivative_has_the_term_as_its_slope(term):
    assert simplify(by_parts(term, x).diff(x) - term) == 0


@pytest.mark.parametrize("wave", [sin, cos])
def test_a_squared_wave_below_the_line_is_integrated(wave):
    integral = Integral(x + 3 / wave(b - 2 * x) ** 2, (x, 0, a))
    point = {a: 0.3, b: 1.1}
    closed = definite_integral(integral, lambda _: None)
    assert float(closed.subs(point)) == pytest.approx(float(integral.subs(point).evalf()))
