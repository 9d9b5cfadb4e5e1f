"""Displays as a document has them read: cut into statements, and each then read by itself."""

import pytest

import derivant
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_text
from derivant.reading.statements import statements
from derivant.reading.survey import vocabulary_of, with_own_conventions
from derivant.reading.vocabulary import Vocabulary


def formulas(display, *others):
    """The readings of each statement of a display, in a document that has the others too."""
    own = with_own_conventions(display, vocabulary_of([display, *others], set(), set(), set()))
    found = statements(display, own)
    slices = [display[one.start : one.end] for one in found] if found[1:] else [display]
    return [list(readings(statements(latex, own)[0], latex, own)) for latex in slices]


def texts(*displays):
    return "; ".join(plain_text(own[0])[0] for own in formulas(*displays))


def notes(*displays):
    return [formula.assumptions for formula in formulas(*displays)[0]]


@pytest.mark.parametrize(
    ("display", "text"),
    [
        (r"S = 3 {\sum_{m=1}^M w_m} \quad w_m > 0", "S = 3·Σ[m=1…M] w_m; w_m > 0"),
        (r"p_m < 1 \quad \forall m \in {1,2,\ldots,M}", "p_m < 1; m ∈ {1, 2, …, M}"),
        (r"B := { a, b } \text{,} \qquad c = 1", "B = {a, b}; c = 1"),
        (r"\textcolor{red}{a + b} = c, \quad g = \boxed{h + 1}", "a + b = c; g = h + 1"),
        (r"\underbrace{a + b}_{s} = c, \quad g = \overbrace{h + 1}^{t}", "a + b = c; g = h + 1"),
        (r"y = 1 \quad \text{if $x > 0$ holds}", "y = 1; x > 0"),
        (r"A + B \xrightleftharpoons[r]{f} C", "A + B ↔ C"),
        (r"T_w^{max} > T^{min} + T^{exp}", "T_w^max > T^min + T^exp"),
        (r"A \succeq B \succ C \preceq F", "A ⪰ B ≻ C ⪯ F"),
        (r"a = b \iff b = a", "a = b  ⇔  b = a"),
        (r"w = \vec f . \vec s", "w = f⃗·s⃗"),
    ],
)
def test_valid_latex_is_read(display, text):
    assert texts(display) == text


@pytest.mark.parametrize(
    "display",
    [
        r"r < 1 \implies \text{Stable}",
        r"r < 1 \implies \text{it is stable}, \ ",
        r"a \homotopic b",
        r"J \to \min",
    ],
)
def test_valid_latex_that_is_not_read_is_not_called_malformed(display):
    with pytest.raises(BeyondReader):
        formulas(display)


def test_a_brace_that_is_missing_is_still_malformed():
    with pytest.raises(Malformed):
        formulas(r"a = {b + c \quad b > 0")


@pytest.mark.parametrize(
    ("displays", "text"),
    [
        (
            [r"q^{out} = q^{in} - q^{lost}", "y = o + u + t + i + n + l + s"],
            "q^out = q^in − q^lost",
        ),
        ([r"[B]^{out}(t) = 2 [B]^{in}(t) + [CO]^{srf}"], "[B]^out(t) = 2·[B]^in(t) + [CO]^srf"),
        ([r"(x^i)^n = x^{in}", "y = i + n"], "(x^i)^n = x^(i·n)"),
        ([r"y = [x]^{mn} + e^{in}"], "y = [x]^(m·n) + e^(i·n)"),
        ([r"w = Re(a e^{i x})"], "w = re(a·e^(i·x))"),
        ([r"a = Re(w)", "b = Im(w)"], "a = re(w)"),
        ([r"f = Re (1 + x)", r"Re = u L / \nu"], "f = Re·(1 + x)"),
        ([r"b = Cov(x, y) / V(x)"], "b = Cov[x, y] / Var[x]"),
        ([r"V(w) = 1", r"V(x) = E[x^2] - E[x]^2"], "Var[w] = 1"),
        ([r"s = \mathbb{V}[x] + \mathbb{V}(y)"], "s = Var[x] + Var[y]"),
        ([r"V(s) = r + E[V(s + 1)] + E[s^2]"], "V(s) = r + E[V(s + 1)] + E[s²]"),
        ([r"V(w) = f(E[w])"], "V(w) = f(E[w])"),
    ],
)
def test_labels_and_operators_with_no_markup(displays, text):
    assert texts(*displays) == text


@pytest.mark.parametrize(
    ("display", "text"),
    [
        (r"y &= (p + q)^2 \quad p > 0 \\ &= s", "y = (p + q)² = s; p > 0"),
        (r"y &= p \quad p > 0 \\ &= s \quad s > 0 \\ &= t", "y = p = s = t; p > 0; s > 0"),
        (r"y &\le p \text{ for } q = 0 \\ &\le s", "y ≤ p ≤ s; q = 0"),
        (r"y &= p, \quad p > 0 \\ &+ s", "y = p + s; p > 0"),
        (r"y = p \quad (q > 0) \\ = s", "y = p = s; q > 0"),
        (r"n = 2, \quad y &\le p \\ &\le s", "n = 2; y ≤ p ≤ s"),
        (r"y &= p \quad \text{where } p = q \\ &= s", "y = p; p = q = s"),
    ],
)
def test_a_condition_does_not_take_over_its_chain(display, text):
    assert texts(display) == text


@pytest.mark.parametrize(
    ("displays", "text"),
    [
        ([r"c = 2 x \quad s.t. \quad x > 1"], "c = 2·x; x > 1"),
        ([r"f = g h ~\text{a.e.}"], "f = g·h"),
        ([r"f = g h \ a.s."], "f = g·h"),
        ([r"W = m a.s"], "W = m·a·s"),
        ([r"y &= A x \\ & \text{$\mathbf x$ is a list of $n$ prices.}"], "y = A·x"),
        ([r"y = A x, \quad x \ is \ a \ list \ of \ prices"], "y = A·x"),
        ([r"P(rain) = 1 - q", "y = r + a + i + n"], "P(rain) = 1 − q"),
        ([r"{Wage}_{t} = 1", "y = W + a + g + e"], "Wage_t = 1"),
        (
            [r"y = \begin{cases} 1 & x > 0 \quad \text{[full]} \\ 0 & x \le 0 \end{cases}"],
            "y = {1 if x > 0; 0 if x ≤ 0}",
        ),
    ],
)
def test_prose_is_no_product(displays, text):
    assert texts(*displays) == text


@pytest.mark.parametrize(
    "displays",
    [
        [r"\partial_i (f + g) = \partial_i f + \partial_i g"],
        [r"c(i) = 2 b i", "y = c + 1"],
        [r"y = 2 i + b", "i = r + p"],
        [r"0 \le i \le n"],
        [r"y = k(T) + 1", "k(T) = a T", "F = k x"],
        [r"y = k(T(t))", "k(T) = a T", "F = k x", "T(t) = 2 t"],
    ],
)
def test_what_a_document_settles_has_one_reading(displays):
    assert notes(*displays) == [()]


def test_a_described_symbol_still_hedges_its_equation():
    (statement,) = statements(r"y = x \quad \text{if } n \text{ is even}", Vocabulary())
    assert statement.is_hedged


def test_one_bracket_does_not_settle_that_a_name_is_a_function():
    assert ("m multiplies its bracket",) in notes("F = m(a)", "p = m v")


def test_a_function_that_is_never_a_factor_takes_any_argument():
    others = [r"\frac{dN}{dt} = -N(t)", "y = N(t)"]
    assert texts("w = N(a + b)", *others) == "w = N(a + b)"
    assert texts("w = N(a + b)", *others, "v = 2 N") == "w = N·(a + b)"


@pytest.mark.parametrize(
    "displays",
    [
        [r"Z = (2 a + 3 i W) e^{i \omega t}", "|Z|^2 = 1"],
        [r"Z_{in} = R + i \omega L"],
        [r"Z = R + j X", "|Z|^2 = R^2 + X^2"],
        [r"w = a + i b", r"u = e^{i \theta}"],
        [r"A = A_i e^{i \phi}"],
    ],
)
def test_the_imaginary_unit_is_read_first(displays):
    assert notes(*displays)[0][0].endswith("is the imaginary unit")


@pytest.mark.parametrize("claim", [r"(x^o)^n = x^{on}", r"Re(a + i b) + Im(a + i b) = a + b"])
def test_a_true_claim_is_not_accused(claim):
    assert not derivant.check(claim).verdict.accuses
