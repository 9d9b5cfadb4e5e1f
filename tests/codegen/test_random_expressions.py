"""Whatever the expression, plain `math`, NumPy, C and the mpmath reference agree with SymPy."""

import random
import shutil

import mpmath
import pytest
import sympy as sp
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from derivant.deriving import Derivation, Exprel, Model, Sinc, deg

NAMES = {"lambda": "lambda_", "gamma": "gamma", "int": "int", "θ": "theta"}
lam, gamma, whole, theta = SYMBOLS = sp.symbols(list(NAMES), real=True)
HALF = sp.Rational(1, 2)

ONE_PART = [
    lambda a: -a,
    lambda a: -2 * a / 3,
    lambda a: a**2,
    lambda a: (1 + a**2) ** -3,
    lambda a: (2 + sp.sin(a)) ** sp.Rational(-2, 3),
    lambda a: sp.sqrt(1 + a**2),
    lambda a: sp.log(2 + a**2),
    lambda a: sp.gamma(2 + sp.cos(a)),
    lambda a: sp.exp(-sp.atan(a)),
    lambda a: sp.Mod(a, sp.Rational(-7, 10)),
    lambda a: -sp.Mod(a, 3) * gamma,
    *(sp.Abs, sp.tanh, sp.erf, sp.sign, sp.floor, sp.asinh),
]
TWO_PARTS = [
    lambda a, b: a + b,
    lambda a, b: a - b,
    lambda a, b: -a * b,
    lambda a, b: a / (1 + 1 / (2 + b**2)),
    lambda a, b: a / (1 + sp.Mod(b, 2)),
    lambda a, b: sp.Mod(2 * a, 1 + b**2),
    lambda a, b: (2 + sp.cos(a)) ** -sp.tanh(b),
    lambda a, b: sp.atan2(a, 1 + b**2),
    lambda a, b: sp.Piecewise((sp.sqrt(lam) * a, lam > 0), (b, True)),
    lambda a, b: sp.Piecewise(
        (a, (gamma < HALF) & (lam < 1) | (theta > 100 * deg)), (-b, sp.Ne(whole, 2)), (1, True)
    ),
    lambda a, b: sp.Max(a, b, -1, evaluate=False) - sp.Min(a, gamma, evaluate=False),
]
LEAVES = [
    *SYMBOLS,
    *(lam - gamma, sp.pi * lam, sp.Rational(-3, 7) + gamma),
    *(sp.sin(theta), sp.cos(2 * theta - 30 * deg), sp.tan(theta / 5), sp.sin(theta + lam)),
]

expressions = st.recursive(
    st.sampled_from(LEAVES),
    lambda parts: st.one_of(
        st.builds(lambda f, a: f(a), st.sampled_from(ONE_PART), parts),
        st.builds(lambda f, a, b: f(a, b), st.sampled_from(TWO_PARTS), parts, parts),
    ),
    max_leaves=6,
)


def model_of(values):
    d = Derivation("Anything")
    d.input("lambda", "a keyword of Python", at_least=-3, at_most=3)
    d.input("gamma", "a function of C", at_least=-3, at_most=3)
    d.input("int", "a keyword of C", at_least=1, at_most=3, integer=True)
    d.input("θ", "an angle", "deg", at_least=-400 * deg, at_most=400 * deg)
    names = ["pow", "I", "sin", "math", "y0", "case", *(f"r{n}" for n in range(len(values)))]
    results = {f"y{n}": d.define(names[n], value, "result") for n, value in enumerate(values)}
    model = Model("anything", "Anything.")
    model.function("f", "Anything.", d, inputs=SYMBOLS, results=results)
    return model


def by_sympy(value, case):
    point = {symbol: sp.Rational(case[NAMES[symbol.name]]) for symbol in SYMBOLS}
    point[theta] *= deg
    plain = value.replace(lambda e: isinstance(e, Exprel | Sinc), lambda e: e.plain())
    return float(plain.xreplace({symbol: sp.N(v, 40) for symbol, v in point.items()}))


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
@settings(max_examples=4, suppress_health_check=list(HealthCheck))  # The generated tests nest.
@example([make(lam - gamma) for make in ONE_PART])
@example([make(lam, gamma * whole) for make in TWO_PARTS])
@example([Exprel(lam), Sinc(gamma), sp.cot(theta + deg / 7), sp.sec(lam), -((-lam) ** 7), 2**-lam])
@given(values=st.lists(expressions, min_size=4, max_size=4))
def test_every_target_gives_the_same_values(written, values):
    chance = random.Random(0)
    cases = [
        {"lambda_": chance.uniform(-3, 3), "gamma": chance.uniform(-3, 3)}
        | {"int": chance.randint(1, 3), "theta": chance.uniform(-400, 400)}
        for _ in range(6)
    ]
    model = model_of(values)
    python, c = written(model)._f, written(model, in_c=True)._f
    for case, in_numpy, in_c in zip(
        cases, python.on_arrays(cases), c.on_arrays(cases), strict=True
    ):
        wanted = {f"y{n}": by_sympy(value, case) for n, value in enumerate(values)}
        with mpmath.workdps(50):
            reference = python.reference(**{name: mpmath.mpf(v) for name, v in case.items()})
        in_mpmath = {name: float(value) for name, value in reference.items()}
        for got in (python(case), in_numpy, c(case), in_c, in_mpmath):
            assert got == pytest.approx(wanted, rel=1e-10, abs=1e-12)
