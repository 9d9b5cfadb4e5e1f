"""Runs tapes at one point, and gives them their inputs: symbols, members of families and cases."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, Self

import mpmath
import sympy as sp

from derivant.checking import arithmetic, in_floats, infinite, quadrature
from derivant.checking.arithmetic import ARITHMETIC, Arithmetic, Number
from derivant.checking.budget import spend
from derivant.checking.functions import Arbitrary, At, Member
from derivant.checking.setting import Setting
from derivant.checking.tape import Instruction, Instructions, Known, Tape
from derivant.checking.undefined import (
    TOO_LARGE,
    Diverges,
    DividesByZero,
    Inaccurate,
    OutOfReach,
    PastALimit,
    Undefined,
)

Point = Mapping[sp.Symbol, Any]
"""The values of the free symbols, with angles in degrees. A family has a function of the index."""

_MOST_PLACES = 500


@lru_cache(maxsize=8192)
def _tape(
    expression: sp.Basic, instruction_for: Instructions, moving: frozenset[sp.Symbol] | None = None
) -> Tape:
    """Where only some symbols are `moving`, each part that has none of them is an input."""

    def unless_steady(node: Any) -> Instruction | None:
        if node is ARITHMETIC or moving is None or not moving.isdisjoint(_letters(node)):
            return instruction_for(node)
        own = None if node.args else instruction_for(node)
        return None if own is None or own.parts else own

    return Tape([expression], unless_steady)


@lru_cache(maxsize=1 << 14)
def _letters(node: sp.Basic) -> frozenset[sp.Symbol]:
    """Its symbols, free or bound."""
    return frozenset([node] if node.is_Symbol else ()).union(*map(_letters, node.args))


@lru_cache(maxsize=4096)
def _member_of(family: sp.Lambda, indices: tuple[int, ...]) -> sp.Expr:
    return family(*map(sp.Integer, indices))


class AtAPoint(Arithmetic):
    """`values` keeps what was asked for and, in high precision, every part of it.

    One that `sifts` is asked for many variants of one formula, each of them once.
    """

    def __init__(
        self, setting: Setting, point: Point, digits: int | None = None, sifts: bool = False
    ) -> None:
        super().__init__(digits, setting.is_complex)
        self.setting = setting
        self.point = point
        self.values: Known = {}
        self.members: dict[tuple[Any, ...], Fraction] = {}
        self._sifts = sifts
        self._is_plain = digits is None and not setting.is_complex
        self._instruction_for = in_floats.instruction if self._is_plain else arithmetic.instruction
        self._outer: tuple[Self, sp.Symbol] | None = None
        self._steady: dict[sp.Symbol, Known] = {}
        """For each variable of a sum or an integral, the values met so far that do not move."""
        self._places: dict[tuple[sp.Symbol, Number, int], Known] = {}
        """The values at each of their nodes. Many have the same nodes, and much else in common."""
        self._inner_tapes: dict[tuple[sp.Basic, sp.Symbol], Tape] = {}

    def _value(self, expression: sp.Basic) -> Number:
        value = self.values.get(expression)
        if value is None:
            if expression is ARITHMETIC:
                return self
            if self._outer and self._outer[1] not in self.setting.reach(expression):
                outer, symbol = self._outer
                value = self.values[expression] = outer._value(expression)
                if symbol in outer._steady:
                    outer._steady[symbol][expression] = value
                return value
            try:
                value = self._computed(expression)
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
                value = self.admitted(value)
            self.values[expression] = value
        return value

    __call__ = _value  # Tapes call it by name, which costs much less than calling an object.

    def _computed(self, expression: sp.Basic) -> Number:
        if expression.is_Symbol:
            spend(self._step)
            return self._symbol(expression)
        if self._instruction_for(expression) is None:
            spend(self._step * len(expression.args))
            return self._input(expression)
        if self._outer:
            tape = self._inner_tape(expression, self._outer[1])
        elif self._sifts:
            tape = Tape([expression], self._instruction_for, self.values)
            return tape.resume(self._value, self.values, self._step)[0]
        else:
            tape = _tape(expression, self._instruction_for)
        if self._is_plain:  # To compute a float again costs less than to look it up.
            return tape.run(self._value)[0]
        return tape.resume(self._value, self.values, self._step)[0]

    def _inner_tape(self, expression: sp.Basic, variable: sp.Symbol) -> Tape:
        tape = self._inner_tapes.get((expression, variable))
        if tape is None:
            reach = self.setting.reach
            moving = frozenset(s for s in _letters(expression) if variable in reach(s))
            tape = _tape(expression, self._instruction_for, moving)
            self._inner_tapes[expression, variable] = tape
        return tape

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
        inner._follow_precision()
        place = variable, getattr(value, "_mpf_", value), inner._bits  # Quicker to hash.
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

    def _input(self, node: sp.Basic) -> Number:
        """Each of these runs the tapes of only some of its parts, or runs them elsewhere."""
        if isinstance(node, Member):
            return self._member(node.args[0], [self._value(index) for index in node.args[1:]])
        if isinstance(node, Arbitrary):
            return self._arbitrary(node)
        if isinstance(node, At):
            return self.with_value(node.args[1], self(node.args[2]))(node.args[0])
        if isinstance(node, sp.Piecewise):
            for value, condition in node.args:
                if self(condition):
                    return self(value)
            raise Undefined("none of its cases applies")
        if isinstance(node, sp.And | sp.Or):
            return (all if isinstance(node, sp.And) else any)(map(self, node.args))
        if isinstance(node, sp.ITE):
            return self(node.args[1] if self(node.args[0]) else node.args[2])
        raise OutOfReach(f"{node.func.__name__} cannot be computed here")

    def _symbol(self, symbol: sp.Symbol) -> Number:
        if (given := self.point.get(symbol)) is not None:
            return self._given(symbol, given)
        if (definition := self.setting.definitions.get(symbol)) is None:
            raise Undefined(f"{symbol} has no value")
        return self._value(definition)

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
                factor *= rate**order * self.ctx.exp(self.moderate(rate * self(argument)))
            terms.append(factor)
        return self.total(*terms)

    def _given(self, symbol: sp.Symbol, given: Any) -> Number:
        if callable(given):
            raise Undefined(f"{symbol} needs an index")
        value = self.fraction(*given.as_integer_ratio())
        return value * self.ctx.pi / 180 if symbol in self.setting.angles else value
