import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from derivant.auditing.claims.claim import follows
from derivant.auditing.equations import FAILED
from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting
from derivant.checking.verdict import Verdict
from derivant.reading.expressions import Builder
from derivant.reading.meaning import readings
from derivant.reading.statements import statements
from derivant.reading.vocabulary import Vocabulary

x, y, alpha, k_h = symbols = sp.symbols("x y α k_h", real=True)
NAMES = {alpha: r"\alpha", k_h: "k_{h}"}
POINTS = [
    dict(zip(symbols, values, strict=True))
    for values in ((0.7, 1.3, 0.4, 0.9), (1.9, 0.2, 1.1, 0.6))
]
FUNCTIONS = [sp.sin, sp.cos, sp.tan, sp.exp, sp.atan, sp.sinh, sp.sqrt, sp.log, sp.Abs, sp.erf]
OPERATIONS = [sp.Add, sp.Mul, lambda a, b: a - b, lambda a, b: a / b, lambda a, b: a**2 * b]

expressions = st.recursive(
    st.sampled_from(
        [*symbols, *symbols, sp.pi, *map(sp.Rational, ("2", "3", "-1", "1/2", "-5/3"))]
    ),
    lambda parts: (
        st.builds(lambda f, a: f(a), st.sampled_from(FUNCTIONS), parts)
        | st.builds(lambda f, a, b: f(a, b), st.sampled_from(OPERATIONS), parts, parts)
    ),
    max_leaves=8,
)
PIECES = r"""x y e i d n 2 0 0.5 10 = = < + - / ^ _ { } ( ) [ ] | ! ' , . & % \\ \frac \sqrt \sin \ln \int \sum
\lim \to \infty \pm \approx \in \mathbb{N} \left \right \text{m} \partial dx \circ \binom \quad \SI f(x) ² √ ½
\frac{d}{dx} \int_0^1 \sum_{n=1}^k \lim_{x\to0} x_n \bar \dot \Rightarrow \dv \begin{aligned} \text{for}""".split()


def printed(expression):
    return sp.latex(expression, symbol_names=NAMES)


def values(expression):
    """At both points, where the expression and each of its parts is real and moderate."""
    parts = list(sp.preorder_traversal(expression))
    numbers = [part.evalf(30, subs=point) for point in POINTS for part in reversed(parts)]
    assume(all(number.is_real and abs(number) < 1e4 for number in numbers))
    return [float(numbers[len(parts) - 1]), float(numbers[-1])]


def verdict(latex, givens=()):
    finding = follows(latex, givens, seconds=10, repair=False).finding
    assert FAILED not in finding.reason
    return finding.verdict


@settings(max_examples=200)
@given(expressions)
def test_what_sympy_prints_is_read_back_with_the_same_value(expression):
    expected, latex = values(expression), f"0 = {printed(expression)}"
    formula = next(readings(statements(latex, Vocabulary())[0], latex, Vocabulary()))
    read = Builder({})(formula.links[0].children[1])
    for point, value in zip(POINTS, expected, strict=True):
        assert abs(Evaluator(Setting(), point, 30)(read) - value) <= 1e-9 * max(abs(value), 1)


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join) | st.text(max_size=20),
    st.booleans(),
)
def test_any_text_gets_a_verdict(text, as_given):
    assert isinstance(
        verdict("2x = y + y", [text]) if as_given else verdict(f"2x = {text}"), Verdict
    )


@given(
    expressions,
    expressions,
    st.sampled_from([sp.expand, sp.together, sp.expand_trig, sp.factor_terms]),
)
def test_a_true_identity_is_never_refuted(first, second, rewrite):
    expression = first * (second + 1)
    values(expression)
    assert not verdict(f"{printed(expression)} = {printed(rewrite(expression))}").accuses


@given(expressions, st.data())
def test_a_typo_that_changes_the_value_is_never_proved(expression, data):
    part = data.draw(st.sampled_from(list(sp.preorder_traversal(expression))))
    slip = data.draw(st.sampled_from([-part, 2 * part, part**2, part + 1, x, sp.cos(part)]))
    spoilt = expression.xreplace({part: slip})
    assume(all(abs(a - b) > 1e-6 for a, b in zip(values(expression), values(spoilt), strict=True)))
    finding = follows(f"{printed(expression)} = {printed(spoilt)}", [], repair=False).finding
    assert not finding.verdict.holds, finding.conditions
