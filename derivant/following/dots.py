"""Writes a sum with dots in it as a Σ, where its last term shows the law of the first."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from derivant.checking import terms
from derivant.checking.exact import evaluated
from derivant.following.calculus import SUM, Calculus
from derivant.letters import Role
from derivant.lowering.subscripts import symbol

_LATEST_START = 4
"""The highest index that the term before the dots may have."""


def summed(before: Sequence[sp.Expr], last: sp.Expr, calculus: Calculus) -> sp.Expr | None:
    """The terms before the dots, those that they stand for, and the last."""
    variables = calculus.variables(last)
    index = next((i for i in map(symbol, Role.INDEX.value) if i not in variables), None)
    if not before or index is None:
        return None
    for count in sorted(variables - calculus.variables(before[-1]), key=str):
        if not Role.WHOLE.begins(count.name) or len(count.name) > 1:
            continue
        for latest in range(_LATEST_START + 1):
            given = _given(before, last, count, latest, calculus)
            if given >= min(len(before), 2):
                term = calculus.substituted(last, {count: index})
                whole = calculus.linear(SUM, term, index, sp.S(latest - given + 1), count)
                return terms.add(*before[:-given], whole)
    return None


def _given(
    before: Sequence[sp.Expr], last: sp.Expr, count: sp.Symbol, latest: int, calculus: Calculus
) -> int:
    """How many of the printed terms the last one gives, counting back from `latest`."""
    for back, printed in enumerate(reversed(before)):
        own = calculus.substituted(last, {count: sp.S(latest - back)})
        if sp.expand_mul(evaluated(own) - evaluated(printed)) != 0:
            return back
    return len(before)
