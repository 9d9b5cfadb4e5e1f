"""Whether the limit in `a = b ≤ c` is a cap, as in a design code, or only a check."""

from __future__ import annotations

import re
from dataclasses import replace

import sympy as sp

from derivant.planning.equations import Equation

_REACH = 300
_CAPS = re.compile(
    r"\b(?:limited|capped|constraint|(?:upper|lower) (?:limit|bound)|need not|"
    r"not (?:be )?taken|but not?|no (?:more|less|greater) than|at (?:most|least))\b",
    re.I,
)
_CHECKS = re.compile(
    r"\b(?:safe\w*|check\w*|requir\w+|adequa\w+|verif\w+|satisf\w+|criteri\w+|must|stab\w+)\b", re.I
)


def with_its_limit(equation: Equation, text: str) -> Equation:
    """A cap is made part of the formula. `is_a_check` is set if the words say that it is one."""
    limit = equation.limit
    if limit is None:
        return equation
    start, end = equation.stated.display.span
    near = text[max(start - _REACH, 0) : end + _REACH]
    caps, checks = bool(_CAPS.search(near)), bool(_CHECKS.search(near))
    if caps and not checks and limit.text[0] in "≤≥":
        right = (sp.Min if limit.is_upper else sp.Max)(equation.right, limit.bound)
        notes = (*equation.assumptions, f"{limit.text} for a cap")
        return replace(equation, right=right, limit=None, assumptions=notes)
    is_a_check = (checks and not caps) or limit.text[0] in "<>"
    return replace(equation, limit=replace(limit, is_a_check=is_a_check))
