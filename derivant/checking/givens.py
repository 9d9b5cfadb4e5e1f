"""Solves given equations, so that every point of the resulting settings satisfies them.

Each equation takes the freedom of one symbol. Where it has several solutions, or a factor that
can vanish, the setting branches: a claim follows only if it holds on every branch.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derivant.checking.budget import (
    spend,
)
from derivant.checking.evidence import is_costly
from derivant.checking.exact import evaluated, expanded, is_moderate
from derivant.checking.functions import Agrees, Root
from derivant.checking.metering import metered
from derivant.checking.numeric import Evaluator
from derivant.checking.proof import SYMPY_FAILURES
from derivant.checking.setting import Range, Setting
from derivant.checking.terms import tree_size
from derivant.checking.trial import spot_check
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict

COUNTER = "#"
"""Starts the name of a whole number that picks one of many solutions."""

_MOST_BRANCHES = 32
_MOST_FACTORED = 250
_ROUNDING = 0.01
_INVERSES = {sp.exp: sp.log, sp.log: sp.exp, sp.asin: sp.sin, sp.acos: sp.cos, sp.atan: sp.tan}
_INVERSES |= {sp.sinh: sp.asinh, sp.tanh: sp.atanh, sp.asinh: sp.sinh, sp.atanh: sp.tanh}
_RECIPROCALS = {sp.csc: sp.sin, sp.sec: sp.cos, sp.cot: sp.tan}


class Unsolved(Exception):
    """What is given could not be turned into points that satisfy it."""


def branches(
    setting: Setting, equations: Sequence[sp.Rel], rank: Mapping[sp.Symbol, int] | None = None
) -> list[Setting]:
    """The settings that between them cover the solutions; none if the equations contradict.

    Symbols of higher `rank` are solved for first.
    """
    found: list[Setting] = []
    for branch in _solved(setting, list(equations), rank or {}):
        found.append(branch)
        if len(found) > _MOST_BRANCHES:
            raise Unsolved("what is given has too many cases")
    return found


def _solved(
    setting: Setting, equations: list[sp.Rel], rank: Mapping[sp.Symbol, int]
) -> Iterator[Setting]:
    if not equations:
        yield setting
        return
    equation = min(equations, key=lambda one: len(setting.free(one)))
    rest = [other for other in equations if other is not equation]
    decision = spot_check(equation, setting)
    if decision.verdict.holds and not _has_corners(equation, setting):
        yield from _solved(setting, rest, rank)
    elif setting.free(equation):
        gap = expanded(evaluated(equation.lhs) - evaluated(equation.rhs), setting)
        spend(100 * tree_size(gap))
        # Squaring and clearing fractions bring in solutions that the equation does not have.
        checked = setting if is_costly(equation, setting) else setting.given(Agrees(*equation.args))
        for factor in _factors(gap):
            for branch in _vanishing(factor, checked, rank):
                yield from _solved(branch, rest, rank)
    elif decision.verdict == Verdict.REFUTED and _differs_by_rounding(equation, setting):
        yield from _solved(setting, rest, rank)


def _has_corners(equation: sp.Rel, setting: Setting) -> bool:
    """Whether it could hold at every point tried, and yet not everywhere."""
    return setting.involves(equation, sp.Abs, sp.Max, sp.Min, sp.floor, sp.ceiling, sp.sign)


def _differs_by_rounding(equation: sp.Rel, setting: Setting) -> bool:
    """Whether it is like the last link of `A = πr² = 3.14`, which says nothing new."""
    decimals = [
        side for side in equation.args if side.is_Rational and side.q % 5 * (side.q % 2) == 0
    ]
    with suppress(Undefined):
        left, right = map(Evaluator(setting, {}), equation.args)
        is_named = any(
            side.is_Symbol and setting.definitions[side].is_Rational for side in equation.args
        )
        return bool(decimals) and not is_named and abs(left - right) < _ROUNDING * abs(left)
    return False


def _factors(gap: sp.Expr) -> list[sp.Expr]:
    """The factors of the numerator that can be zero."""
    numerator = sp.numer(sp.together(gap)) if is_moderate(gap) else gap
    if sp.count_ops(numerator) < _MOST_FACTORED and is_moderate(numerator):
        with suppress(*SYMPY_FAILURES):
            numerator = metered(lambda: sp.factor(numerator))
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(numerator))
    return [base for base, power in powers if base.free_symbols and not power.is_negative]


def _vanishing(
    factor: sp.Expr, setting: Setting, rank: Mapping[sp.Symbol, int]
) -> Iterator[Setting]:
    ranges = {symbol: setting.ranges.get(symbol, Range()) for symbol in setting.free(factor)}
    symbols = [s for s, own in ranges.items() if not own.family and not s.name.startswith(COUNTER)]
    if any(own.family for own in ranges.values()):
        symbols = [symbol for symbol in symbols if not ranges[symbol].integer]
    if not symbols:
        raise Unsolved("one of the given equations could not be solved for any of its symbols")

    def awkwardness(symbol: sp.Symbol) -> tuple[object, ...]:
        degree = _degree(factor, symbol)
        pivot = len(factor.diff(symbol).free_symbols) if degree == 1 else 0
        return -rank.get(symbol, 0), ranges[symbol].integer, degree or 3, pivot, symbol.name

    symbols.sort(key=awkwardness)
    counter = sp.Symbol(f"{COUNTER}{len(setting.definitions)}", real=True)
    solvable = (
        (s, values) for s in symbols if (values := _solutions(factor, s, counter)) is not None
    )
    unknown = sp.Symbol(f"{symbols[0].name} unknown", real=True)
    searched = Root(factor.xreplace({symbols[0]: unknown}), unknown, counter)
    symbol, values = next(solvable, (symbols[0], [searched]))
    bases = {p.base for p in factor.atoms(sp.Pow) if p.exp.has(symbol) and p.base.free_symbols}
    for base in sorted((base for base in bases if not base.has(symbol)), key=str):
        # Every power of 1 is the same, which taking logarithms would lose.
        at_one = [sp.Eq(base, 1, evaluate=False), sp.Eq(factor, 0, evaluate=False)]
        yield from _solved(setting, at_one, rank)
    for value in dict.fromkeys(values):
        if setting.is_complex or not value.has(sp.I, sp.zoo, sp.nan):
            branch = _fixed(setting, symbol, value)
            yield branch.whole(counter) if value.has(counter) else branch
        elif value.has(sp.I) and value.free_symbols:  # x² + y² = 0 has one real solution.
            real, imaginary = metered(value.as_real_imag)
            vanishes = sp.Eq(imaginary, 0, evaluate=False)
            yield from _solved(_fixed(setting, symbol, real), [vanishes], rank)


def _fixed(setting: Setting, symbol: sp.Symbol, value: sp.Expr) -> Setting:
    """The setting with a symbol defined, and with its range made conditions on that value."""
    own = setting.ranges.get(symbol, Range())
    ranges = {other: limits for other, limits in setting.ranges.items() if other != symbol}
    fixed = replace(setting, ranges=ranges).where({symbol: value}).given(*own.bounds)
    return fixed.whole(symbol) if own.integer else fixed


def _degree(expression: sp.Expr, symbol: sp.Symbol) -> int | None:
    """1 or 2 if it is a polynomial of at most that degree in the symbol."""
    if expression.is_polynomial(symbol):
        for degree in (1, 2):
            expression = expression.diff(symbol)
            if not expression.has(symbol):
                return degree
    return None


def _solutions(gap: sp.Expr, symbol: sp.Symbol, counter: sp.Symbol) -> list[sp.Expr] | None:
    """Every real value of the symbol that can make the gap zero, or None if no rule finds them."""
    if degree := _degree(gap, symbol):
        c, b, a = (gap.diff(symbol, order).xreplace({symbol: 0}) for order in range(3))
        if degree == 1 or a == 0:
            return [-c / b]
        root = sp.sqrt(-2 * c / a) if b == 0 else sp.sqrt(b**2 - 2 * a * c) / a
        return [-b / a + root, -b / a - root]
    kernels, stand_in = _kernels(gap, symbol), sp.Dummy()
    roots = [kernel for kernel in kernels if kernel.is_Pow and kernel.exp == sp.S.Half]
    if (
        len(roots) == 1
        and len(kernels) > 1
        and _degree(linear := gap.xreplace({roots[0]: stand_in}), stand_in) == 1
    ):
        squared = linear.xreplace({stand_in: 0}) ** 2 - linear.diff(stand_in) ** 2 * roots[0].base
        return _solutions(metered(squared.expand), symbol, counter)
    if len(kernels) != 1 or (kernel := kernels.pop()) == symbol:
        return None
    found: list[sp.Expr] = []
    outer = _solutions(gap.xreplace({kernel: stand_in}), stand_in, counter)
    for value in outer or ():
        inverted = _inverted(kernel, value, symbol, counter)
        if inverted is None:
            return None
        for inner in inverted:
            values = _solutions(sp.numer(sp.together(inner)), symbol, counter)
            if values is None or (value.has(counter) and kernel.has(sp.sin, sp.cos, sp.tan)):
                return None
            found += values
    return None if outer is None else found


def _kernels(node: sp.Expr, symbol: sp.Symbol) -> set[sp.Expr]:
    """The parts with the symbol in them of which the expression is a polynomial."""
    if not node.has(symbol):
        return set()
    if node.is_Add or node.is_Mul:
        return set().union(*(_kernels(part, symbol) for part in node.args))
    is_square = node.is_Pow and node.exp == 2 and node.base.is_Function
    return {node.base if is_square else node}


def _inverted(
    kernel: sp.Expr, value: sp.Expr, symbol: sp.Symbol, turns: sp.Symbol
) -> list[sp.Expr] | None:
    """Gaps, one of which is zero wherever the kernel has the value."""
    inner, function = kernel.args[0], kernel.func
    if kernel.is_Pow and not inner.has(symbol):
        return [kernel.exp - sp.log(value) / sp.log(inner)]
    if kernel.is_Pow and not kernel.exp.has(symbol):
        root = sp.Abs(value) ** (1 / kernel.exp)
        return [inner - root, inner + root]
    if function in _RECIPROCALS:
        function, value = _RECIPROCALS[function], 1 / value
    if function in _INVERSES:
        return [inner - _INVERSES[function](value)]
    if function is sp.tan:
        return [inner - sp.atan(value) - sp.pi * turns]
    options = {
        sp.Abs: lambda: (value, -value),
        sp.cosh: lambda: (sp.acosh(value), -sp.acosh(value)),
        sp.cos: lambda: (sp.acos(value), -sp.acos(value)),
        sp.sin: lambda: (sp.asin(value), sp.pi - sp.asin(value)),
    }.get(function)
    period = 2 * sp.pi * turns if function in (sp.sin, sp.cos) else 0
    return [inner - option - period for option in options()] if options else None
