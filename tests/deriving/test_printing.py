import pytest
import sympy as sp

from derivant.checking.setting import Setting
from derivant.deriving.typesetting import latex

a, b, c, g, m, x = sp.symbols("a b c g m x")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (sp.sqrt(2 * x), r"\sqrt{2 x}"),
        (c * (2 * a + 2 * b), "2 c (a + b)"),
        (c * (a + b / x) / x, r"\frac{c}{x} \left(a + \frac{b}{x}\right)"),
        (sp.Integral(-a * x, (x, 0, 1)), r"- \int_{0}^{1} a x \, dx"),
        (sp.sqrt(a + b) + sp.cos(x), r"\cos x + \sqrt{a + b}"),
        (g * m * x, "m g x"),
    ],
)
def test_an_expression_is_written_as_a_textbook_would(expression, expected):
    assert latex(expression, {}, Setting()) == expected
