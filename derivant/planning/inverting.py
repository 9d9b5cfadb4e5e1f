"""Solves one equation for a symbol in closed form, where that is quick."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from derivant.checking.budget import OverBudget, allowance
from derivant.checking.exact import evaluated, is_moderate
from derivant.checking.laurent import TooHard
from derivant.checking.terms import add, divide, multiply, power, subtract, tree_size
from derivant.deriving.solving import polynomial_roots

_OPERATIONS = 300_000
_LARGEST = 150
_UNDOING: dict[type, Callable[..., sp.Expr]] = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    sp.sinh: sp.asinh,
    sp.tanh: sp.atanh,
    sp.asinh: sp.sinh,
    sp.atanh: sp.tanh,
    sp.acosh: sp.cosh,
    sp.asin: sp.sin,
    sp.acos: sp.cos,
    sp.atan: sp.tan,
}
_PRINCIPAL = {sp.sin: sp.asin, sp.cos: sp.acos, sp.tan: sp.atan, sp.cot: sp.acot}


def closed_forms(
    left: sp.Expr, right: sp.Expr, symbol: sp.Symbol, limits: list[sp.Basic] | None = None
) -> list[sp.Expr]:
    """Every root is among them, but not each is a root. There are none if it cannot be done.

    Given `limits`, it adds the conditions under which they are roots. A sine or a tangent is then
    undone too, by its principal value.
    """
    try:
        with allowance(_OPERATIONS):
            if left.has(symbol) and right.has(symbol):
                left, right = left - right, sp.S.Zero
            elif right.has(symbol):
                left, right = right, left
            found = _peeled(left, right, symbol, limits)
            return list(dict.fromkeys(map(evaluated, found)))
    except (OverBudget, TooHard, _NoInverse):
        return []


class _NoInverse(Exception):
    pass


def _peeled(
    side: sp.Expr, value: sp.Expr, x: sp.Symbol, limits: list[sp.Basic] | None
) -> list[sp.Expr]:
    if side == x:
        return [value]
    holders = [part for part in side.args if part.has(x)]
    rest = [part for part in side.args if not part.has(x)]
    if not holders:
        raise _NoInverse
    if holders[1:]:
        if tree_size(side) > _LARGEST or not is_moderate(side) or not side.is_rational_function(x):
            raise _NoInverse
        if roots := polynomial_roots(side - evaluated(value), x, None):
            return roots
        raise _NoInverse
    if side.is_Add:
        values = [subtract(value, add(*rest))]
    elif side.is_Mul:
        values = [divide(value, multiply(*rest))]
    elif side.is_Pow and holders[0] == side.exp:
        values = [divide(sp.log(value, evaluate=False), sp.log(side.base, evaluate=False))]
    elif side.is_Pow:
        values = _roots_of(value, side.exp)
    elif isinstance(side, sp.Abs | sp.cosh):
        size = value if isinstance(side, sp.Abs) else sp.acosh(value, evaluate=False)
        values = [size, multiply(sp.S.NegativeOne, size)]
    elif undo := _UNDOING.get(type(side)) or (limits is not None and _PRINCIPAL.get(type(side))):
        values = [undo(value, evaluate=False)]
    else:
        raise _NoInverse
    if limits is not None:
        limits += _within_its_values(side, evaluated(value))
    return [root for one in values for root in _peeled(holders[0], one, x, limits)]


def _within_its_values(side: sp.Expr, value: sp.Expr) -> list[sp.Basic]:
    is_a_root = side.is_Pow and side.exp.is_Rational and not side.exp.is_Integer
    if is_a_root or isinstance(side, sp.Abs | sp.acosh | sp.acos):
        return [value >= 0, *[value <= sp.pi] * isinstance(side, sp.acos)]
    return [sp.Abs(value) < sp.pi / 2] if isinstance(side, sp.asin | sp.atan) else []


def _roots_of(value: sp.Expr, exponent: sp.Expr) -> list[sp.Expr]:
    root = power(value, 1 / exponent)
    if not exponent.is_Integer or abs(exponent) == 1:
        return [root]
    # An odd root of a negative number is no principal value.
    other = root if exponent.is_even else power(multiply(sp.S.NegativeOne, value), 1 / exponent)
    return [root, multiply(sp.S.NegativeOne, other)]
