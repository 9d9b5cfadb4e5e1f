"""Formulas in documents, against the laws that the words around them name."""

import pytest

import derivant
from derivant.auditing.laws import NamedLaws, own_laws
from derivant.auditing.unscripted import Inferred
from derivant.errors import InputError

GAUSSIAN = r"p(x) = \frac{1}{\sqrt{2\pi\sigma^2}} e^{-(x-\mu)^2/(2\sigma^2)}"
NO_SQUARE = GAUSSIAN.replace(r"\mu)^2", r"\mu)")


@pytest.fixture
def compared(tmp_path):
    def run(text, laws="", is_traced=False):
        (tmp_path / "paper.md").write_text(text, encoding="utf-8")
        (tmp_path / "laws.toml").write_text(laws, encoding="utf-8")
        own = own_laws(tmp_path / "laws.toml")
        paper = Inferred(tmp_path / "paper.md", (), 20)
        traces = paper.traces if is_traced else []
        ledger = paper.tracer.ledger
        return NamedLaws(paper.manuscript, ledger, traces, paper.senses, paper.spelling, own)

    return run


def strengths(laws):
    return ["sure" if miss.is_sure else "doubtful" for miss in laws.near_misses()]


# fmt: off
MISPRINTS = [
    ("The Gaussian density is", NO_SQUARE, GAUSSIAN),
    ("The normal density is", GAUSSIAN.replace("x-", "x+"), GAUSSIAN),
    ("The Navier–Stokes equations read",
     r"\rho(\partial_t \mathbf u + (\mathbf u\cdot\nabla)\mathbf u) = \nabla p + \mu\nabla^2\mathbf u",
     r"\rho(\partial_t \mathbf u + (\mathbf u\cdot\nabla)\mathbf u) = -\nabla p + \mu\nabla^2\mathbf u"),
    ("The heat equation is", r"T_t = -\kappa T_{xx}", r"T_t = \kappa T_{xx}"),
    ("Stokes' law gives the drag as", r"F_d = 6\pi\eta R^2 v", r"F_d = 6\pi\eta R v"),
    ("Rankine's active coefficient is",
     r"K_a = \tan^2(45^\circ + \phi'/2)", r"K_a = \tan^2(45^\circ - \phi'/2)"),
    ("The sigmoid is", r"h(x) = \frac{1}{1 - e^{-\theta^T x}}", r"h(x) = \frac{1}{1 + e^{-\theta^T x}}"),
    ("Bayes' theorem says",
     r"P(A|B) = \frac{P(B|A) P(B)}{P(A)}", r"P(A|B) = \frac{P(B|A) P(A)}{P(B)}"),
    ("The Kalman gain is",
     r"K_k = P_k H^T (H P_k H^T - R)^{-1}", r"K_k = P_k H^T (H P_k H^T + R)^{-1}"),
    ("Gradient descent takes the step",
     r"w_{t} = w_{t-1} + \eta \nabla J(w_{t-1})", r"w_{t} = w_{t-1} - \eta \nabla J(w_{t-1})"),
    ("Manning's equation is",
     r"Q = \frac{1.49}{n} AR^{3/2} S^{1/2}", r"Q = \frac{1.49}{n} AR^{2/3} S^{1/2}"),
    ("The law of cosines is", r"c = \sqrt{a^2 + b^2 + 2ab\cos C}", r"c = \sqrt{a^2 + b^2 - 2ab\cos C}"),
    ("The Poisson distribution is",
     r"P(X=k) = \frac{\lambda^k e^{\lambda}}{k!}", r"P(X=k) = \frac{\lambda^k e^{-\lambda}}{k!}"),
]
SOUND = [
    ("The likelihood is Gaussian:", r"p(y|x) = \frac{1}{\sqrt{2\pi}\sigma}\exp\left(-\frac{(y - w^T x)^2}{2\sigma^2}\right)"),
    ("The Navier-Stokes equations read", r"\partial_t v + v\cdot\nabla v + \nabla p - \nu\Delta v = f"),
    ("By Ohm's law", r"I = \frac{V}{R}"),
    ("By Ohm's law the power is", r"P = I^2 R"),
    ("Hooke's law is", r"F = k (L - L_0)"),
    ("Fourier's law is", r"\dot Q = -k A \frac{dT}{dx}"),
    ("The Michaelis-Menten rate is", r"v = \frac{V_{max}[S]}{K_m + [S]}"),
    ("The damped oscillator obeys", r"m\ddot x + b\dot x + kx = 0"),
    ("The period of a pendulum is", r"T = 2\pi\sqrt{\frac{L}{9.81}}"),
    ("The sigmoid is", r"h(x) = \frac{1}{1 + e^{-2x}}"),
    ("The exponential distribution has the density", r"f(x) = 2 e^{-2x}"),
    ("The gamma density, with a scale, is", r"f(x) = \frac{x^{k-1} e^{-x/\beta}}{\Gamma(k)\beta^k}"),
    ("Stokes' law, with a slip factor, is", r"F = \frac{6\pi\mu r v}{C_c}"),
    ("Beside the Reynolds number we need", r"W = \frac{\rho U^2 L}{\sigma}"),
    ("A wrong form of Ohm's law is", r"V = I^2 R"),
    ("We take", NO_SQUARE),
]
# fmt: on


@pytest.mark.parametrize(("words", "wrong", "right"), MISPRINTS, ids=[m[0] for m in MISPRINTS])
def test_a_misprinted_law_is_repaired_in_its_own_notation(compared, words, wrong, right):
    (miss,) = compared(f"{words}\n\n$${wrong}$$\n").near_misses()
    assert miss.is_sure, miss.reason
    assert "".join(miss.accepted.split()) == "".join(right.split())
    mended = compared(f"{words}\n\n$${right}$$\n")
    assert [one.law for one in mended.agreements()] == [miss.law]
    assert not strengths(mended)


@pytest.mark.parametrize(("words", "latex"), SOUND, ids=[words for words, _ in SOUND])
def test_rearranged_special_extended_and_unnamed_formulas_are_left_alone(compared, words, latex):
    assert not strengths(compared(f"{words}\n\n$${latex}$$\n"))


@pytest.mark.parametrize(
    ("words", "latex", "doubt"),
    [
        ("A modified Gaussian is", NO_SQUARE, "may mean to depart"),
        ("The kinetic energy is", "K = m v^2", "texts differ over such a constant"),
        ("Hooke's law therefore gives", "F = -2 k x", "a use of the law"),
        ("The advection equation is", r"q_t + (1 - 2q) q_x = 0", "on purpose"),
        ("The wave equation is", r"u_{tt} = c u_{xx}", "right if c does not have its usual"),
    ],
)
def test_a_difference_that_may_be_meant_is_only_doubted(compared, words, latex, doubt):
    (miss,) = compared(f"{words}\n\n$${latex}$$\n").near_misses()
    assert not miss.is_sure
    assert doubt in miss.reason


def test_a_description_settles_what_a_letter_stands_for(compared):
    text = "Stokes' law is\n\n$$F = 6\\pi\\mu d v$$\n\n"
    assert strengths(compared(text)) == ["doubtful"]
    assert strengths(compared(text + "where $d$ is the diameter.")) == ["sure"]
    assert strengths(compared(text + "where $d$ is the radius.")) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"## The normal distribution\n\nWe take\n\n$${NO_SQUARE}$$\n", ["sure"]),
        (
            f"We take\n\n$${NO_SQUARE}$$\n\nwhich is the Gaussian density. So much for that.",
            ["sure"],
        ),
        (f"The Gaussian, ${NO_SQUARE}$, is common.\n\n$$a = b$$\n", ["sure"]),
        (f"A Gaussian is common.\n\n## Noise\n\nWe take\n\n$${NO_SQUARE}$$\n", []),
        (f"We take\n\n$${NO_SQUARE}$$\n\nThe Gaussian is instead\n\n$${GAUSSIAN}$$\n", []),
    ],
    ids=["heading", "after", "inline", "another section", "the next equation's"],
)
def test_where_a_name_counts(compared, text, expected):
    assert strengths(compared(text)) == expected


def test_what_follows_from_other_equations_is_left_to_them(compared):
    text = "Let\n\n$$F = 2 \\pi \\mu r w$$\n\nand\n\n$$w = 2 v$$\n\nStokes' law is\n\n$$F = 4 \\pi \\mu r v$$\n"
    assert strengths(compared(text)) == ["sure"]
    assert strengths(compared(text, is_traced=True)) == []


def test_an_agreement_says_what_it_could_not_see(compared):
    (gain,) = compared("The Kalman gain is\n\n$$K = P H^T (H P H^T + R)^{-1}$$\n").agreements()
    assert "transposes" in gain.unchecked
    doubled = compared("The Stefan-Boltzmann law is\n\n$$E = 2 \\epsilon \\sigma T^4$$\n")
    assert not list(doubled.agreements())


OWN = r"""
[laws.weir]
names = ["the weir equation"]
forms = ['Q = \frac{2}{3} C b \sqrt{2 g} H^{3/2}']
symbols = { Q = "discharge", C = "pure number", b = "width: L", g = "gravity", H = "height" }
example = { C = 0.6, b = 2, g = 9.81, H = 1, Q = 3.544 }
"""


def test_a_law_of_ones_own(compared):
    text = "The weir equation is\n\n$$q = \\frac{2}{3} C_d L \\sqrt{2 g} h^{5/2}$$\n"
    assert not strengths(compared(text))
    (miss,) = compared(text, OWN).near_misses()
    assert miss.is_sure
    assert miss.accepted.endswith("h^{3/2}")


def test_an_audit_accuses_by_a_law_and_says_which_premise_is_one(tmp_path):
    paper, symbols = tmp_path / "paper.md", tmp_path / "symbols.toml"
    weir = "The weir equation is\n\n$$Q = \\frac{2}{3} C b \\sqrt{g} H^{3/2}$$\n\n"
    paper.write_text(weir + "Ohm's law is\n\n$$I = V / R$$\n", encoding="utf-8")
    symbols.write_text(OWN, encoding="utf-8")
    wrong, sound = derivant.audit(paper, symbols=symbols).findings
    assert (wrong.verdict, wrong.rule) == (derivant.Verdict.SUSPECT, "named-law")
    assert "sqrt{2 g}" in wrong.repairs[0].latex
    assert sound.verdict is derivant.Verdict.PREMISE
    assert "Ohm's law" in sound.reason


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[laws.weir]", "[laws]", r"\[laws.names\] must be a table"),
        ("names =", "name =", "has the field name; choose from names, forms"),
        ('["the weir equation"]', '"weir"', "names must be a list"),
        ('["the weir equation"]', '["the"]', "has no words in it"),
        ("forms", "variants", "needs forms"),
        ("{2 g}", "{2 g", "cannot read"),
        ("Q = \\frac", "Q < \\frac", "must be one equation"),
        ('b = "width', 'w = "width', "w is in none of its forms"),
        ("H^{3/2}", "H^{5/2}", "the dimensions of .* clash"),
        ("3.544", "5.3", "has 5.3 on the left and 3.5436 on the right"),
        ("H^{3/2}", "\\lim_{x \\to 0} H", "cannot be compared as a number"),
        ("C = 0.6, ", "", "does not give a value to every symbol"),
        ("C = 0.6", 'C = ["x"]', "example must be a table"),
        ("example", "loose = ['all']\nexample", "loose must be a list from sign"),
    ],
)
def test_a_faulty_law_is_refused_with_its_place_and_cause(compared, old, new, cause):
    with pytest.raises(InputError, match=f"laws.toml: .*{cause}"):
        compared("$$a = b$$", OWN.replace(old, new))
