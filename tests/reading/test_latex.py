import ast

import pytest
import sympy as sp
from support import ROOT

from derivant.checking.exact import evaluated
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.expressions import Builder
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_of
from derivant.reading.scanner import name_of
from derivant.reading.statements import statements
from derivant.reading.vocabulary import Vocabulary

a, b, c, x, AC, alpha, phi = sp.symbols("a b c x AC α φ", real=True)
WALL = Vocabulary(frozenset({"AC"}))


def meanings(latex):
    source = f"0 = {latex}"
    (statement,) = statements(source, WALL)
    return [
        evaluated(Builder({})(f.links[0].children[1])) for f in readings(statement, source, WALL)
    ]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"a(b + c)", a * (b + c)),
        (r"xAC^2", x * AC**2),
        (r"\cos\phi \cdot x", sp.cos(phi) * x),
        (r"\sin(\alpha - \phi)x", sp.sin(alpha - phi) * x),
        (r"\sin^2\alpha \cos\phi", sp.sin(alpha) ** 2 * sp.cos(phi)),
        (r"\cos\phi\frac{a}{2}", sp.cos(phi) * a / 2),
        (r"\tan 2\phi", sp.tan(2 * phi)),
        (r"\tan^{-1} x", sp.atan(x)),
        (r"\sin{\left(a \right)} b", sp.sin(a) * b),
        (r"\sin(180 - \alpha)", sp.sin(alpha)),
        (r"\cos(90^\circ - \alpha)", sp.sin(alpha)),
        (r"\frac12 a", a / 2),
        (r"{a \over b}", a / b),
        (r"a.b \times -c.", -a * b * c),
        (r"0.25 - -a", a + sp.Rational(1, 4)),
        (r"\sqrt[3]{x} + \sqrt x", sp.cbrt(x) + sp.sqrt(x)),
        (r"e^{-x}\pi", sp.exp(-x) * sp.pi),
        (r"\left\{ a \\ + b \right\} c", (a + b) * c),
        (r"\int_0^{AC} x + a \, dx \cdot b", sp.Integral(x + a, (x, 0, AC)) * b),
        (r"\sum_{x=0}^{a-1} b x + c", sp.Sum(b * x, (x, 0, a - 1)) + c),
    ],
)
def test_the_likeliest_reading(latex, expected):
    assert meanings(latex)[0] == expected


def test_a_slash_is_read_both_ways():
    assert meanings("a/bc") == [a / (b * c), a * c / b]
    assert meanings(r"2/3\phi") == [2 * phi / 3, 2 / (3 * phi)]


@pytest.mark.parametrize(
    ("latex", "name"),
    [(r"P_{a\gamma}", "P_aγ"), (r"{k}_{\text{h}}", "k_h"), (r"Q_{h\_ADE}", "Q_hADE"), ("ϕ", "φ")],
)
def test_a_symbol_has_one_name_however_it_is_spelt(latex, name):
    assert name_of(latex) == name


@pytest.mark.parametrize(
    ("latex", "cause", "position"),
    [
        ("y = (2-x)(4-x", "the bracket ( is never closed", 9),
        ("y = (x]", "the bracket ( is never closed", 4),
        ("y = x)", "the bracket ) closes nothing", 5),
        (r"y = \frac{x}{}", "these brackets are empty", 12),
        (r"y = \frac{x", "this brace is never closed", 9),
        ("y = x +", "it ends in the middle of a formula", 6),
        (r"y = \sin", "sin has no argument", 4),
        ("y = = x", "= cannot stand here", 4),
        ("x + y", "it has no equals sign or other relation", 0),
    ],
)
def test_malformed_text_is_refused_with_its_place(latex, cause, position):
    with pytest.raises(Malformed) as caught:
        next(readings(statements(latex, WALL)[0], latex, WALL))
    assert (str(caught.value), caught.value.position) == (cause, position)


@pytest.mark.parametrize(
    "latex",
    [
        r"\nabla x",
        r"\begin{bmatrix} a \\ -b \end{bmatrix}",
        "(" * 101 + "x" + ")" * 101,
        "x+" * 10_000 + "x",
    ],
    ids=["operator", "matrix", "deep", "long"],
)
def test_what_is_beyond_the_reader_is_never_misread(latex):
    with pytest.raises(BeyondReader):
        meanings(latex)


def test_a_block_is_cut_into_its_statements():
    block = r"\begin{aligned} \sum F_x &= 0 \rightarrow \\ a &= b \\ &+ c, \\ x \le a &\implies b = c = 1 \end{aligned}"
    assert plain_of(block, WALL) == "a = b + c,  x ≤ a  ⇒  b = c = 1"


def test_nothing_that_reads_or_checks_can_execute_text():
    runners = {"eval", "exec", "compile", "sympify", "parse_expr", "lambdify", "parse_latex"}
    for package in ("reading", "checking", "auditing"):
        for path in (ROOT / "derivant" / package).glob("*.py"):
            calls = (
                n.func
                for n in ast.walk(ast.parse(path.read_text("utf-8")))
                if isinstance(n, ast.Call)
            )
            used = {
                getattr(f, "id", None) or f.attr
                for f in calls
                if isinstance(f, ast.Name | ast.Attribute) and ast.unparse(f) != "re.compile"
            }
            assert not used & runners, path
