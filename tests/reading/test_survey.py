"""What a whole document settles about its letters."""

import pytest

from derivant.reading import scanner
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_part
from derivant.reading.statements import statements
from derivant.reading.survey import vocabulary_of, with_own_conventions


def right_side(*formulas, mentioned=(), functions=()):
    """That of the first formula, in a document that has the others too."""
    whole = vocabulary_of(formulas, set(mentioned), set(functions), set())
    own = with_own_conventions(formulas[0], whole)
    formula = next(readings(statements(formulas[0], own)[0], formulas[0], own))
    return formula.links[0].children[1]


def leaves(*formulas, **known):
    nodes = (node for _, node in right_side(*formulas, **known).walk())
    return " ".join(node.text for node in nodes if node.kind in ("name", "apply"))


@pytest.mark.parametrize(
    ("formulas", "names"),
    [
        (["z = TOP - BOT + SC1_n"], "TOP BOT SC1_n"),
        ([r"z = \zwts_n + 1"], "zwts_n"),
        (["PV = nRT", "T = P / n", "V > 0"], "n R T"),
        ([r"f = 64 / Re", r"Re = u L / \nu"], "Re"),
        ([r"f = \mathrm{Pr} (1 + x)", r"\mathrm{Pr} = 0.7"], "Pr x"),
        ([r"W = \delta Q - \Delta T"], "δQ ΔT"),
        ([r"W = \delta Q", r"\delta = 0.1"], "δ Q"),
        ([r"W = 1 + \Delta t", r"\nu = c \Delta", r"\Delta = 1"], "Δt"),
        (["Y = E^m + X^m", r"E^m \sim N", "m = 2"], "E^m X^m"),
        ([r"0 = (u^{n+1}_i - u^n_i) / \Delta t", r"t = n \Delta t"], "u_i^(n+1) u_i^n Δt"),
        (["y = x^{(k)} + S^1_a + S^2_a"], "x^(k) S_a^1 S_a^2"),
        (["q = H^{n+2} s", "n = 3", "D = (1 + s)^n"], "H n s"),
        (["y = n x^{n-1}", "x^n = z"], "n x n"),
        (["z = x^r", "z = r x^{r-1}"], "x r"),
        (["0 = y^{(4)} + y''"], "y'''' y''"),
        (["y = e + e^{-x}", "e = M / P"], "e x"),
    ],
)
def test_names(formulas, names):
    assert leaves(*formulas) == names


@pytest.mark.parametrize(
    ("formulas", "text"),
    [
        ([r"m = \rho(r') + \lambda_k^+(t) + d_{ab}(S_a)"], "ρ(r') + λ_k^+(t) + d_ab(S_a)"),
        (["y = k(M - M_0) + a(T_r(t) - T_m(t))"], "k·(M − M_0) + a·(T_r(t) − T_m(t))"),
        (["y = k(T) + k(T - T_0) + k"], "k(T) + k·(T − T_0) + k"),
        ([r"y = x(t - \tau) + x", "x(t) = t"], "x(t − τ) + x"),
        ([r"y = x_j(t + \tau) - x_i(t)"], "x_j(t + τ) − x_i(t)"),
        ([r"y = \Gamma (H)^{3} + \Gamma"], "Γ·(H)³ + Γ"),
        ([r"L = \omega (u - v, -w) + \omega"], "ω·(u − v, −w) + ω"),
        ([r"y = (f * g)(t)", "f(t) = g(t)"], "((f ∗ g))(t)"),
        ([r"0 = \frac{\partial u}{\partial x}(0)"], "[∂u/∂x](x=0)"),
        (["y = a_n(n)(n - 1) + a_n"], "a_n·(n)·(n − 1) + a_n"),
        ([r"y = \Delta(\rho V) + \Delta \ln P", r"\Delta t = 1"], "Δ(ρ·V) + Δ(ln(P))"),
        ([r"y = E[x] + E[x^2]"], "E[x] + E[x²]"),
        ([r"s = E[1 + T] + E"], "E·[1 + T] + E"),
        ([r"f = c g + d\dot g", "d > 0"], "c·g + d·g\u0307"),
        ([r"dU = T dS - p dV", "d > 0"], "T·dS − p·dV"),
    ],
)
def test_brackets_and_differentials(formulas, text):
    assert plain_part(right_side(*formulas)) == text


def test_prose_may_show_a_function():
    assert plain_part(right_side("y = R(u + 1)", functions="R")) == "R(u + 1)"


def test_each_formula_is_scanned_once(monkeypatch):
    scans = []
    scan = scanner.Scanner.scan
    monkeypatch.setattr(
        scanner.Scanner, "scan", lambda self: scans.append(self.source) or scan(self)
    )
    formulas = [r"a_{once} = T_s(t) + E^m", r"d_{once} = e d"]
    right_side(*formulas)
    assert scans == formulas
