"""The value of a SymPy expression at a point, in mpmath or in floats.

The tree is walked, never turned into source, so nothing that was read can be executed.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import mpmath
import sympy as sp

from derivant.checking import quadrature
from derivant.checking.functions import Computed, Member, Wrapper
from derivant.checking.setting import Setting

Number = Any  # a float or an mpmath number
Point = Mapping[sp.Symbol, Any]
"""The values of the free symbols, with angles in degrees. A family has a function of the index."""

_LARGEST_ARGUMENT = 2.0**60
_MOST_TERMS = 20_000
_contexts = threading.local()

_FUNCTIONS = {
    **{
        getattr(sp, name): name
        for name in (
            *("asin", "acos", "atan", "acot", "asec", "acsc", "exp", "log"),
            *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"),
            *("gamma", "factorial", "binomial", "erf", "erfc", "sign"),
        )
    },
    sp.Abs: "fabs",
}
_CONSTANTS = {sp.pi: "pi", sp.E: "e", sp.oo: "inf", -sp.oo: "ninf"}
_RATIOS = {sp.tan: ("sin", "cos"), sp.cot: ("cos", "sin"), sp.sec: (None, "cos")}
_RATIOS |= {sp.csc: (None, "sin"), sp.sin: ("sin", None), sp.cos: ("cos", None)}
_COMPARISONS: dict[str, Callable[[Number], bool]] = {
    "==": lambda gap: bool(gap == 0),
    "!=": lambda gap: bool(gap != 0),
    "<": lambda gap: bool(gap < 0),
    "<=": lambda gap: bool(gap <= 0),
    ">": lambda gap: bool(gap > 0),
    ">=": lambda gap: bool(gap >= 0),
}


class Undefined(ArithmeticError):
    """The expression has no real value that can be trusted at this point."""


class DividesByZero(Undefined):
    """A denominator is exactly zero at this point."""


class OutOfReach(Undefined):
    """The value is too large to compute, or needs a function that is not known."""


def context(digits: int | None) -> Any:
    """An mpmath context for this thread alone: precision is never shared state."""
    if digits is None:
        return mpmath.fp
    known: dict[int, Any] = vars(_contexts).setdefault("by_digits", {})
    if digits not in known:
        known[digits] = mpmath.MPContext()
    known[digits].dps = digits
    return known[digits]


class Evaluator:
    """Values at one point, each computed once. `digits=None` computes in floats."""

    def __init__(self, setting: Setting, point: Point, digits: int | None = None) -> None:
        self.setting = setting
        self.point = point
        self.ctx = context(digits)
        self.values: dict[sp.Basic, Number] = {}
        self.members: dict[tuple[sp.Symbol, int], Fraction] = {}
        self._noise = self.ctx.eps * 16
        self._outer: tuple[Evaluator, sp.Symbol] | None = None

    def __call__(self, expression: sp.Basic) -> Number:
        value = self.values.get(expression)
        if value is None:
            if self._outer and self._outer[1] not in self.setting.reach(expression):
                return self._outer[0](expression)
            try:
                value = self._compute(expression)
            except ZeroDivisionError:
                raise DividesByZero("it divides by zero") from None
            except OverflowError:
                raise OutOfReach("a number in it is too large to compute") from None
            except (ValueError, TypeError, mpmath.libmp.NoConvergence):
                raise Undefined("it has no real value") from None
            if isinstance(value, complex | self.ctx.mpc) or value != value:
                raise Undefined("it has no real value")
            self.values[expression] = value
        return value

    def with_value(self, symbol: sp.Symbol, value: Number) -> Evaluator:
        """The same point with one symbol changed; angles are in radians here."""
        inner = object.__new__(Evaluator)
        inner.__dict__.update(self.__dict__, values={symbol: value}, _outer=(self, symbol))
        return inner

    def total(self, terms: list[Number]) -> Number:
        """A sum in which what is left of a full cancellation is exactly zero."""
        result = self.ctx.fsum(terms)
        cancelled = abs(result) < self._noise * max(map(abs, terms), default=0)
        return self.ctx.zero if cancelled else result

    def _compute(self, node: sp.Basic) -> Number:
        if node.is_Symbol:
            return self._symbol(node)
        if node.is_Mul:
            return math.prod(map(self, node.args))
        if node.is_Add:
            return self.total([self(term) for term in node.args])
        if node.is_Rational:
            return self._fraction(node.p, node.q)
        if node.is_Pow:
            return self._power(self(node.base), self(node.exp))
        if node.func in _RATIOS:
            above, below = _RATIOS[node.func]
            angle = self._moderate(self(node.args[0]))
            return self._wave(above, angle) / self._wave(below, angle)
        if node.func in _FUNCTIONS:
            values = [self(argument) for argument in node.args]
            if node.func in (sp.exp, sp.sinh, sp.cosh, sp.gamma, sp.factorial, sp.binomial):
                values = [self._moderate(value) for value in values]
            return getattr(self.ctx, _FUNCTIONS[node.func])(*values)
        if node in _CONSTANTS:
            return +getattr(self.ctx, _CONSTANTS[node])
        if node.is_Float:
            return self.ctx.mpf(str(node))
        if node.is_Relational or node.is_Boolean:
            return self._truth(node)
        return self._compound(node)

    def _compound(self, node: sp.Basic) -> Number:
        if isinstance(node, Wrapper):
            return self(node.plain())
        if isinstance(node, Member):
            return self._member(node.args[0], self(node.args[1]))
        if isinstance(node, Computed):
            return self.ctx.mpf(type(node).compute(*(float(self(part)) for part in node.args)))
        if isinstance(node, sp.Piecewise):
            for value, condition in node.args:
                if self(condition):
                    return self(value)
            raise Undefined("none of its cases applies")
        if isinstance(node, sp.Max | sp.Min):
            return (max if isinstance(node, sp.Max) else min)(map(self, node.args))
        if isinstance(node, sp.floor | sp.ceiling):
            rounding = math.floor if isinstance(node, sp.floor) else math.ceil
            return self.ctx.mpf(rounding(self._moderate(self(node.args[0]))))
        if isinstance(node, sp.atan2):
            return getattr(self.ctx, "atan2", math.atan2)(*map(self, node.args))
        if isinstance(node, sp.Integral | sp.Sum | sp.Product):
            return self._accumulate(node)
        if node in (sp.zoo, sp.nan):
            raise ZeroDivisionError
        raise OutOfReach(f"{node.func.__name__} cannot be computed here")

    def _symbol(self, symbol: sp.Symbol) -> Number:
        if symbol not in self.point:
            if symbol not in self.setting.definitions:
                raise Undefined(f"{symbol} has no value")
            return self(self.setting.definitions[symbol])
        return self._given(symbol, self.point[symbol])

    def _member(self, family: sp.Symbol, index: Number) -> Number:
        if index != int(index):
            raise Undefined("an index is not a whole number")
        if family in self.setting.definitions:
            return self(self.setting.definitions[family](sp.Integer(int(index))))
        if family not in self.point:
            raise Undefined(f"{family} has no value")
        self.members[family, int(index)] = self.point[family](int(index))
        return self._given(family, self.members[family, int(index)])

    def _given(self, symbol: sp.Symbol, given: Any) -> Number:
        if callable(given):
            raise Undefined(f"{symbol} needs an index")
        value = self._fraction(*given.as_integer_ratio())
        return value * self.ctx.pi / 180 if self.setting.is_angle(symbol) else value

    def _fraction(self, above: int, below: int) -> Number:
        return above / below if self.ctx is mpmath.fp else self.ctx.mpf(above) / below

    def _power(self, base: Number, exponent: Number) -> Number:
        if self.ctx is not mpmath.fp and base != 0 and self.ctx.isfinite(base):
            self._moderate(self._moderate(exponent) * self.ctx.mag(base))
        return base**exponent

    def _wave(self, name: str | None, angle: Number) -> Number:
        if name is None:
            return self.ctx.one
        value = getattr(self.ctx, name)(angle)
        return self.ctx.zero if abs(value) < self._noise * min(abs(angle), 100) else value

    def _moderate(self, value: Number) -> Number:
        if _LARGEST_ARGUMENT < abs(value) < self.ctx.inf:
            raise OverflowError
        return value

    def _truth(self, node: sp.Basic) -> bool:
        if node.is_Relational:
            return _COMPARISONS[node.rel_op](self.total([self(node.lhs), -self(node.rhs)]))
        if isinstance(node, sp.And | sp.Or):
            return (all if isinstance(node, sp.And) else any)(map(self, node.args))
        return not self(node.args[0]) if isinstance(node, sp.Not) else bool(node)

    def _accumulate(self, node: sp.Integral | sp.Sum | sp.Product) -> Number:
        *inner, outermost = node.limits
        if len(outermost) != 3:
            raise OutOfReach("an integral without limits has no single value")
        variable, start, stop = outermost[0], self(outermost[1]), self(outermost[2])
        body = node.func(node.function, *inner) if inner else node.function

        def term(value: Number) -> Number:
            return self.with_value(variable, value)(body)

        if isinstance(node, sp.Integral):
            return quadrature.integral(self.ctx, term, start, stop)
        if stop - start > _MOST_TERMS:
            raise OutOfReach("it has too many terms to add up")
        if start != int(start) or stop != int(stop) or stop < start - 1:
            raise Undefined("its limits are not whole numbers in order")
        terms = [term(self.ctx.mpf(index)) for index in range(int(start), int(stop) + 1)]
        return self.total(terms) if isinstance(node, sp.Sum) else math.prod(terms)
