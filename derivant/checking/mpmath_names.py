"""What each SymPy function, constant and relation is in mpmath."""

from collections.abc import Callable
from typing import Any

import sympy as sp

FUNCTIONS = {
    **{
        getattr(sp, name): name
        for name in (
            *("asin", "acos", "atan", "acot", "asec", "acsc", "exp", "log"),
            *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"),
            *("gamma", "factorial", "binomial", "erf", "erfc", "sign", "acoth", "re", "im"),
            *("zeta", "beta", "arg", "asech", "acsch"),
        )
    },
    sp.Abs: "fabs",
    sp.RisingFactorial: "rf",
    sp.factorial2: "fac2",
    sp.polygamma: "psi",
    sp.conjugate: "conj",
    sp.Ei: "ei",
    sp.Si: "si",
    sp.Ci: "ci",
}
GROWING = frozenset(
    "exp sinh cosh sech csch tanh coth gamma factorial binomial fac2 erfc beta".split()
)
SLOW = frozenset("zeta psi ei si ci fac2 beta rf".split())
"""Computed in high precision only, and only at moderate arguments."""
NOT_IN_FLOATS = SLOW | {"acoth", "asech", "acsch"}
CONSTANTS = {sp.pi: "pi", sp.E: "e", sp.oo: "inf", -sp.oo: "ninf", sp.I: "j"}
RATIOS = {sp.tan: ("sin", "cos"), sp.cot: ("cos", "sin"), sp.sec: (None, "cos")}
RATIOS |= {sp.csc: (None, "sin"), sp.sin: ("sin", None), sp.cos: ("cos", None)}
COMPARISONS: dict[str, Callable[[Any], bool]] = {
    "==": lambda gap: bool(gap == 0),
    "!=": lambda gap: bool(gap != 0),
    "<": lambda gap: bool(gap < 0),
    "<=": lambda gap: bool(gap <= 0),
    ">": lambda gap: bool(gap > 0),
    ">=": lambda gap: bool(gap >= 0),
}
