"""The value of a closed formula at a point, in mpmath or in floats.

The tree is walked, never turned into source, so nothing that was read can be executed.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, Self

import mpmath
import sympy as sp

from derivant.checking import infinite, quadrature
from derivant.checking.budget import (
    spend,
)
from derivant.checking.functions import (
    Agrees,
    Arbitrary,
    At,
    Computed,
    Member,
    Nearest,
    Wrapper,
)
from derivant.checking.in_floats import LARGEST_ARGUMENT, NOISE_IN_EPSILONS, tape_in_floats
from derivant.checking.operations import (
    COMPARISONS,
    CONSTANTS,
    FUNCTIONS,
    NOT_IN_FLOATS,
    RATIOS,
)
from derivant.checking.precision import context, operations_of_a_step
from derivant.checking.setting import Setting
from derivant.checking.special import Special
from derivant.checking.undefined import (
    TOO_LARGE,
    Diverges,
    DividesByZero,
    Inaccurate,
    OutOfReach,
    PastALimit,
    Undefined,
)

Number = Any  # a float or an mpmath number
Values = dict[sp.Basic, Number]
Point = Mapping[sp.Symbol, Any]
"""The values of the free symbols, with angles in degrees. A family has a function of the index."""

_LARGEST_BITS = 60
_LARGEST_SLOW_ARGUMENT = 700
_AGREEMENT = 1e-7
_CLEAR_BITS = 16
_MOST_PLACES = 500


@lru_cache(maxsize=4096)
def _member_of(family: sp.Lambda, indices: tuple[int, ...]) -> sp.Expr:
    return family(*map(sp.Integer, indices))


@lru_cache(maxsize=1024)
def _plain(wrapper: Wrapper) -> sp.Expr:
    return wrapper.plain()


def is_finite(value: Number) -> bool:
    return bool(abs(value) < math.inf)


class Arithmetic:
    """Values at one point, each computed once. `digits=None` computes in floats."""

    def __init__(self, setting: Setting, point: Point, digits: int | None = None) -> None:
        self.setting = setting
        self.point = point
        self.ctx = context(digits)
        self.values: Values = {}
        self.members: dict[tuple[Any, ...], Fraction] = {}
        self.peaks: list[Number] = []
        """The largest term of each sum, which may all but cancel."""
        self._digits = digits
        self._step = operations_of_a_step(digits)
        self._largest = LARGEST_ARGUMENT
        self._noise = self.ctx.eps * NOISE_IN_EPSILONS
        self._is_precise = digits is not None
        # Comparing exponents is far cheaper than comparing mpmath's numbers, and mostly enough.
        self._clear_bits = _CLEAR_BITS - (self.ctx.prec if self._is_precise else 0)
        self._is_plain = digits is None and not setting.is_complex
        self._is_term = False
        self._outer: tuple[Self, sp.Symbol] | None = None
        self._steady: dict[sp.Symbol, Values] = {}
        """For each variable of a sum or an integral, the values met so far that do not move."""
        self._places: dict[tuple[sp.Symbol, Number, int], Values] = {}
        """The values at each of their nodes. Many have the same nodes, and much else in common."""

    def _value(self, expression: sp.Basic) -> Number:
        value = self.values.get(expression)
        if value is None:
            if self._outer and self._outer[1] not in self.setting.reach(expression):
                outer, symbol = self._outer
                value = self.values[expression] = outer._value(expression)
                if symbol in outer._steady:
                    outer._steady[symbol][expression] = value
                return value
            spend(self._step * (len(expression._args) or 1))
            try:
                value = self._compute(expression)
            except ZeroDivisionError:
                raise DividesByZero("it divides by zero") from None
            except OverflowError:
                raise PastALimit(TOO_LARGE) from None
            except infinite.Unsettled as error:
                kind = Inaccurate if isinstance(error, quadrature.NotConverged) else Diverges
                raise kind(str(error)) from None
            except (ValueError, TypeError, mpmath.libmp.NoConvergence):
                raise Undefined("it has no real value") from None
            if type(value) is not float or value != value:
                value = self._admitted(value)
            self.values[expression] = value
        return value

    __call__ = _value  # The walk calls it by name, which costs much less than calling an object.

    def _admitted(self, value: Number) -> Number:
        if type(value) is self.ctx.mpf and self._is_precise and value._mpf_ != mpmath.libmp.fnan:
            return value
        if isinstance(value, (complex, self.ctx.mpc)):
            if not self.setting.is_complex:
                raise Undefined("it has no real value")
            # Rounding would otherwise put a negative number on either side of a branch cut.
            value = value.real if abs(value.imag) <= self._noise * abs(value.real) else value
        if value != value:
            raise Undefined("it has no real value")
        return value

    def _often(self, expression: sp.Basic) -> Number:
        """The value of an expression that is needed at many points."""
        if self._is_plain:
            return tape_in_floats(expression).run(self._value)[0]
        return self._value(expression)

    def with_value(self, symbol: sp.Symbol, value: Number) -> Self:
        """The same point with one symbol changed; angles are in radians here."""
        inner = object.__new__(type(self))
        inner.__dict__ = self.__dict__.copy()
        inner.values, inner._outer = {symbol: value}, (self, symbol)
        inner._steady, inner._places = {}, {}
        return inner

    def _at_node(self, variable: sp.Symbol, value: Number) -> Self:
        """As `with_value`, but with what the other sums and integrals here have found."""
        spend(5 + 4 * self._step)
        inner = self.with_value(variable, value)
        inner._is_term = True
        if self._is_precise and self._clear_bits != _CLEAR_BITS - self.ctx.prec:  # Beside a pole.
            inner._noise = self.ctx.eps * NOISE_IN_EPSILONS
            inner._clear_bits = _CLEAR_BITS - self.ctx.prec
        place = variable, value, self.ctx.prec  # Quadrature raises the precision as it goes.
        if known := self._places.get(place):
            inner.values = known
        else:
            inner.values.update(self._steady.setdefault(variable, {}))
            if len(self._places) < _MOST_PLACES:
                self._places[place] = inner.values
        return inner

    def _afresh(self, digits: int | None) -> Self:
        """The same point in another precision, with no value carried over in the old one."""
        if self._outer:
            outer, symbol = self._outer[0]._afresh(digits), self._outer[1]
            return outer.with_value(symbol, outer.ctx.convert(self.values[symbol]))
        fresh = type(self)(self.setting, self.point, digits)
        fresh.members = self.members
        return fresh

    def total(self, terms: list[Number]) -> Number:
        """A sum in which what is left of a full cancellation is exactly zero."""
        result = self.ctx.fsum(terms) if self._is_precise else sum(terms)
        if self._is_precise and terms:
            mag = self.ctx.mag
            if mag(result) > max(map(mag, terms)) + self._clear_bits:
                return result
        cancelled = abs(result) < self._noise * max(map(abs, terms), default=0)
        return self.ctx.zero if cancelled else result

    def _compute(self, node: sp.Basic) -> Number:
        if node.is_Symbol:
            return self._symbol(node)
        if node.is_Mul:
            return reduce(operator.mul, [self._value(factor) for factor in node.args])
        if node.is_Add:
            return self.total([self._value(term) for term in node.args])
        if node.is_Rational:
            return self._fraction(node.p, node.q)
        if node.is_Pow:
            return self._power(node)
        if node.is_Relational or node.is_Boolean:
            return self._truth(node)
        if node.func in RATIOS:
            above, below = RATIOS[node.func]
            angle = self._moderate(self._value(node.args[0]))
            wave = self._wave(above, angle)
            return wave / self._wave(below, angle) if below else wave
        if node.func in FUNCTIONS:
            return self._function(node.func, [self._value(part) for part in node.args])
        if node in CONSTANTS:
            return +getattr(self.ctx, CONSTANTS[node])
        if node.is_Float:
            return self.ctx.mpf(str(node))
        return self._compound(node)

    def _function(self, kind: type[sp.Function], values: list[Number]) -> Number:
        operation = FUNCTIONS[kind]
        name = operation.name
        if kind is sp.exp and self._underflows(values[0]):
            return self.ctx.zero
        if operation.grows:
            values = [self._moderate(value) for value in values]
        if operation.is_slow and max(map(abs, values)) > _LARGEST_SLOW_ARGUMENT:
            raise OverflowError
        if kind is sp.log and values[0] == 0:
            raise ValueError
        is_lacking = self.ctx is mpmath.fp and (
            operation.is_slow or kind in NOT_IN_FLOATS or not hasattr(self.ctx, name)
        )
        ctx = context(15) if is_lacking else self.ctx
        spend(self._step * (50 if operation.is_slow else operation.steps))
        return self.ctx.convert(getattr(ctx, name)(*values))

    def _compound(self, node: sp.Basic) -> Number:
        if isinstance(node, Wrapper):
            return self._value(_plain(node))
        if isinstance(node, Member):
            return self._member(node.args[0], [self._value(index) for index in node.args[1:]])
        if isinstance(node, Arbitrary):
            return self._arbitrary(node)
        if isinstance(node, Special):
            return node.value(self.ctx, [self(argument) for argument in node.arguments])
        if isinstance(node, Nearest):
            target, *options = map(self, node.args)
            return min(options, key=lambda option: abs(option - target))
        if isinstance(node, Agrees):
            left, right = map(self, node.args)
            size = max(abs(left), abs(right)) if left and right else 1
            return bool(left == right or abs(left - right) <= _AGREEMENT * size)
        if isinstance(node, At):
            return self.with_value(node.args[1], self(node.args[2]))(node.args[0])
        if isinstance(node, sp.Heaviside):
            return (self.ctx.sign(self(node.args[0])) + self.ctx.one) / 2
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
            way = 1 if isinstance(node, sp.floor) else -1
            return way * self._floor(way * self._moderate(self(node.args[0])))
        if isinstance(node, sp.atan2):
            return getattr(self.ctx, "atan2", math.atan2)(*map(self, node.args))
        if node in (sp.zoo, sp.nan):
            raise ZeroDivisionError
        raise OutOfReach(f"{node.func.__name__} cannot be computed here")

    def _symbol(self, symbol: sp.Symbol) -> Number:
        if (given := self.point.get(symbol)) is not None:
            return self._given(symbol, given)
        if (definition := self.setting.definitions.get(symbol)) is None:
            raise Undefined(f"{symbol} has no value")
        return self._often(definition)

    def _member(self, family: sp.Symbol, values: list[Number]) -> Number:
        indices = tuple(map(int, values))
        if list(indices) != values:
            raise Undefined("an index is not a whole number")
        if family in self.setting.definitions:
            return self(_member_of(self.setting.definitions[family], indices))
        if family not in self.point:
            raise Undefined(f"{family} has no value")
        if (family, *indices) not in self.members:
            self.members[family, *indices] = self.point[family](*indices)
        return self._given(family, self.members[family, *indices])

    def _arbitrary(self, node: Arbitrary) -> Number:
        """A sum of three exponentials, which has every derivative and obeys no simple law."""
        family, _, *arguments = node.args
        if family not in self.point:
            raise Undefined(f"{family} has no value")
        terms = []
        for term in range(3):
            factor, *seeds = (
                self._given(family, self.point[family](term, n)) for n in range(len(arguments) + 1)
            )
            for seed, order, argument in zip(seeds, node.orders, arguments, strict=True):
                rate = self.ctx.sin(7 * seed + term)
                factor *= rate**order * self.ctx.exp(self._moderate(rate * self(argument)))
            terms.append(factor)
        return self.total(terms)

    def _given(self, symbol: sp.Symbol, given: Any) -> Number:
        if callable(given):
            raise Undefined(f"{symbol} needs an index")
        value = self._fraction(*given.as_integer_ratio())
        return value * self.ctx.pi / 180 if symbol in self.setting.angles else value

    def _fraction(self, above: int, below: int) -> Number:
        if not self._is_precise:
            return above / below
        return self.ctx.mpf(above) if below == 1 else self.ctx.mpf(above) / below

    def _power(self, node: sp.Pow) -> Number:
        base, exponent = self._value(node.base), self._value(node.exp)
        if node.exp.is_Integer and abs(power := node.exp.p) < 100 and self._is_ordinary(base):
            return base**power
        spend(5 * self._step)
        if node.base is sp.E and self._underflows(exponent):
            return self.ctx.zero
        if self.ctx is not mpmath.fp and base != 0 and is_finite(base):
            self._moderate(self._moderate(exponent) * self.ctx.mag(base))
        if not self.setting.is_complex and base < 0 and exponent % 1 and not node.exp.free_symbols:
            ratio = Fraction(float(exponent)).limit_denominator(99)
            if ratio.denominator % 2 and abs(ratio - float(exponent)) < 1e-14:
                return (-1) ** (ratio.numerator % 2) * (-base) ** exponent  # The real odd root.
        return base**exponent

    def _underflows(self, exponent: Number) -> bool:
        """Far out in an integral, e^(−cosh t) adds nothing."""
        return self._is_term and bool(exponent.real < -self._largest / 16)

    def _is_ordinary(self, value: Number) -> bool:
        """Whether it is a precise number that is plainly of moderate size."""
        return self._is_precise and -_LARGEST_BITS < self.ctx.mag(value) < _LARGEST_BITS

    def _floor(self, value: Number) -> Number:
        floor = math.floor if self.ctx is mpmath.fp else self.ctx.floor
        # 0.1 · 30 may come out just short of 3.
        return self.ctx.mpf(floor(value + self._noise * abs(value)))

    def _wave(self, name: str | None, angle: Number) -> Number:
        if name is None:
            return self.ctx.one
        spend(3 * self._step)
        value = getattr(self.ctx, name)(angle)
        if self._is_precise and self.ctx.mag(value) > self._clear_bits:
            return value
        return self.ctx.zero if abs(value) < self._noise * min(abs(angle), 100) else value

    def _moderate(self, value: Number) -> Number:
        if not self._is_ordinary(value) and self._largest < abs(value) < self.ctx.inf:
            raise OverflowError
        return value

    def _truth(self, node: sp.Basic) -> bool:
        if node.is_Relational and self._is_plain:
            return bool(self._often(node))
        if node.is_Relational:
            return COMPARISONS[node.rel_op](self.total([self(node.lhs), -self(node.rhs)]))
        if isinstance(node, sp.And | sp.Or):
            return (all if isinstance(node, sp.And) else any)(map(self, node.args))
        return not self(node.args[0]) if isinstance(node, sp.Not) else bool(node)
