"""The form that a textbook would print, for a result whose author chose none."""

from collections import defaultdict
from contextlib import suppress
from functools import cache

import sympy as sp

_LARGEST = 80
_WORTH_A_CHANGE = 0.85


@cache
def compact(expression: sp.Expr) -> sp.Expr:
    """Only polynomial identities are used, so it is equal wherever the expression is defined."""
    size = sp.count_ops(expression)
    if size > _LARGEST or expression.has(sp.Integral, sp.Sum, sp.Piecewise, sp.Lambda):
        return expression
    shortest = min(_factored(expression), _gathered(expression), key=sp.count_ops)
    return shortest if sp.count_ops(shortest) <= _WORTH_A_CHANGE * size else expression


def _gathered(expression: sp.Expr) -> sp.Expr:
    """With each logarithm, sine or the like written once."""
    groups: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand_mul(expression)):
        calls = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor.has(sp.Function)))
        groups[calls] += term / calls
    return sp.Add(*(calls * _factored(rest) for calls, rest in groups.items()))


def _factored(expression: sp.Expr) -> sp.Expr:
    forms = [expression, sp.factor_terms(expression)]
    with suppress(sp.BasePolynomialError):
        forms.append(sp.factor(expression))
        if len(expression.free_symbols) == 1 and expression.is_polynomial():
            forms.append(sp.sqf(expression))
    return min(forms, key=sp.count_ops)
