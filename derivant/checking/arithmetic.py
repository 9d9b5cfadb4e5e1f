"""The tape's instructions for one point in any precision, real or complex.

Each takes the `Arithmetic` as its first part, so one tape serves every precision and thread.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import Any

import mpmath
import sympy as sp

from derivant.checking.budget import spend
from derivant.checking.functions import Agrees, Computed, Nearest, Wrapper
from derivant.checking.operations import COMPARISONS, CONSTANTS, FUNCTIONS, NOT_IN_FLOATS, RATIOS
from derivant.checking.precision import context, operations_of_a_step
from derivant.checking.special import Special
from derivant.checking.tape import Instruction
from derivant.checking.undefined import Undefined

Number = Any  # a float or an mpmath number

ARITHMETIC = object()
"""The input of a tape whose value is the `Arithmetic` that runs it."""
NOISE_IN_EPSILONS = 16
LARGEST_ARGUMENT = 2.0**60
_LARGEST_BITS = 60
_LARGEST_SLOW_ARGUMENT = 700
_AGREEMENT = 1e-7
_CLEAR_BITS = 16


def is_finite(value: Number) -> bool:
    return bool(abs(value) < math.inf)


@lru_cache(maxsize=256)
def _noise_of(ctx: Any, bits: int) -> Number:
    return ctx.mpf(2) ** (1 - bits) * NOISE_IN_EPSILONS


class Arithmetic:
    """One kind of number. `digits=None` is floats."""

    def __init__(self, digits: int | None, is_complex: bool) -> None:
        self.ctx = context(digits)
        self._digits, self._is_complex = digits, is_complex
        self._is_precise = digits is not None
        self._step = operations_of_a_step(digits)
        self._largest = LARGEST_ARGUMENT
        self._is_term = False
        self._bits = 0
        self._follow_precision()

    def _follow_precision(self) -> None:
        """Quadrature raises it beside a pole."""
        if self._bits != (bits := self.ctx.prec):
            self._bits, self._noise = bits, _noise_of(self.ctx, bits)
            # Comparing exponents is far cheaper than comparing mpmath's numbers, and mostly enough.
            self._clear_bits = _CLEAR_BITS - bits

    def admitted(self, value: Number) -> Number:
        if type(value) is self.ctx.mpf and self._is_precise and value._mpf_ != mpmath.libmp.fnan:
            return value
        if isinstance(value, (complex, self.ctx.mpc)):
            if not self._is_complex:
                raise Undefined("it has no real value")
            # Rounding would otherwise put a negative number on either side of a branch cut.
            value = value.real if abs(value.imag) <= self._noise * abs(value.real) else value
        if value != value:
            raise Undefined("it has no real value")
        return value

    def fraction(self, above: int, below: int) -> Number:
        if not self._is_precise:
            return above / below
        return self.ctx.mpf(above) if below == 1 else self.ctx.mpf(above) / below

    def total(self, *terms: Number) -> Number:
        """A sum in which what is left of a full cancellation is exactly zero."""
        result = self.ctx.fsum(terms) if self._is_precise else sum(terms)
        if self._is_precise and terms:
            mag = self.ctx.mag
            if mag(result) > max(map(mag, terms)) + self._clear_bits:
                return self.admitted(result)
        cancelled = abs(result) < self._noise * max(map(abs, terms), default=0)
        return self.ctx.zero if cancelled else self.admitted(result)

    def product(self, *factors: Number) -> Number:
        return self.admitted(reduce(operator.mul, factors))

    def power(self, base: Number, exponent: Number, node: sp.Pow) -> Number:
        if node.exp.is_Integer and abs(power := node.exp.p) < 100 and self._is_ordinary(base):
            return self.admitted(base**power)
        spend(5 * self._step)
        is_plain = self._is_ordinary(base) and self.ctx.mag(exponent) < _LARGEST_BITS - 6
        if self._is_precise and not is_plain and base != 0 and is_finite(base):
            self.moderate(self.moderate(exponent) * self.ctx.mag(base))
        if (
            not self._is_complex
            and base < self.ctx.zero
            and exponent % 1
            and not node.exp.free_symbols
        ):
            ratio = Fraction(float(exponent)).limit_denominator(99)
            if ratio.denominator % 2 and abs(ratio - float(exponent)) < 1e-14:
                return (-1) ** (ratio.numerator % 2) * (-base) ** exponent  # The real odd root.
        return self.admitted(base**exponent)

    def exponential(self, exponent: Number) -> Number:
        spend(3 * self._step)
        if not self._is_precise or self.ctx.mag(exponent) > _LARGEST_BITS - 5:
            if self._is_term and exponent.real < -self._largest / 16:
                return self.ctx.zero  # Far out in an integral, e^(−cosh t) adds nothing.
            self.moderate(exponent)
        return self.admitted(self.ctx.exp(exponent))

    def ratio(self, angle: Number, above: str | None, below: str | None) -> Number:
        wave = self._wave(above, self.moderate(angle))
        return self.admitted(wave / self._wave(below, angle) if below else wave)

    def function(self, *values: Number, kind: type[sp.Function]) -> Number:
        operation = FUNCTIONS[kind]
        name = operation.name
        if operation.grows:
            values = tuple(map(self.moderate, values))
        if operation.is_slow and max(map(abs, values)) > _LARGEST_SLOW_ARGUMENT:
            raise OverflowError
        if kind is sp.log and values[0] == 0:
            raise ValueError
        is_lacking = not self._is_precise and (
            operation.is_slow or kind in NOT_IN_FLOATS or not hasattr(self.ctx, name)
        )
        ctx = context(15) if is_lacking else self.ctx
        spend(self._step * (50 if operation.is_slow else operation.steps))
        return self.admitted(self.ctx.convert(getattr(ctx, name)(*values)))

    def floor(self, value: Number) -> Number:
        floor = self.ctx.floor if self._is_precise else math.floor
        # 0.1 · 30 may come out just short of 3.
        return self.admitted(self.ctx.mpf(floor(self.moderate(value) + self._noise * abs(value))))

    def moderate(self, value: Number) -> Number:
        if not self._is_ordinary(value) and self._largest < abs(value) < self.ctx.inf:
            raise OverflowError
        return value

    def _is_ordinary(self, value: Number) -> bool:
        """Whether it is a precise number that is plainly of moderate size."""
        return self._is_precise and -_LARGEST_BITS < self.ctx.mag(value) < _LARGEST_BITS

    def _wave(self, name: str | None, angle: Number) -> Number:
        if name is None:
            return self.ctx.one
        spend(3 * self._step)
        value = getattr(self.ctx, name)(angle)
        if self._is_precise and self.ctx.mag(value) > self._clear_bits:
            return value
        return self.ctx.zero if abs(value) < self._noise * min(abs(angle), 100) else value


def _agree(_: Arithmetic, left: Number, right: Number) -> bool:
    size = max(abs(left), abs(right)) if left and right else 1
    return bool(left == right or abs(left - right) <= _AGREEMENT * size)


def _no_number(_: Arithmetic) -> Number:
    raise ZeroDivisionError


_BY_KIND: dict[Any, Callable[..., Number]] = {
    sp.Add: Arithmetic.total,
    sp.Mul: Arithmetic.product,
    sp.floor: Arithmetic.floor,
    sp.ceiling: lambda own, x: -own.floor(-x),
    sp.Max: lambda _, *xs: max(xs),
    sp.Min: lambda _, *xs: min(xs),
    sp.Heaviside: lambda own, x, *_: (own.ctx.sign(x) + own.ctx.one) / 2,
    sp.atan2: lambda own, y, x: getattr(own.ctx, "atan2", math.atan2)(y, x),
    sp.Not: lambda _, truth: not truth,
    Nearest: lambda _, target, *options: min(options, key=lambda option: abs(option - target)),
    Agrees: _agree,
    type(sp.true): lambda _: True,
    type(sp.false): lambda _: False,
    type(sp.zoo): _no_number,
    type(sp.nan): _no_number,
    **{kind: partial(Arithmetic.function, kind=kind) for kind in FUNCTIONS},
    sp.exp: Arithmetic.exponential,
    **{kind: partial(Arithmetic.ratio, above=a, below=b) for kind, (a, b) in RATIOS.items()},
}


@lru_cache(maxsize=1 << 14)
def instruction(node: Any) -> Instruction | None:
    """None for what only a point can give: a symbol, a choice of cases, an integral or a sum."""
    if node is ARITHMETIC:
        return None
    operation, parts = _BY_KIND.get(type(node)), node.args
    if isinstance(node, Wrapper):
        return Instruction(lambda value: value, [node.plain()])
    if node.is_Pow and node.base is sp.E:
        return Instruction(Arithmetic.exponential, (ARITHMETIC, node.exp))
    if node.is_Mul and len(parts) == 2 and parts[0] is sp.S.NegativeOne:
        return Instruction(operator.neg, parts[1:])
    if isinstance(node, Special):
        parts = node.arguments
    operation = operation or _operation(node)
    return operation and Instruction(operation, (ARITHMETIC, *parts))


def _operation(node: sp.Basic) -> Callable[..., Number] | None:
    if node.is_Pow:
        return lambda own, base, exponent: own.power(base, exponent, node)
    if node.is_Rational:
        return lambda own: own.fraction(node.p, node.q)
    if node.is_Relational:
        holds = COMPARISONS[node.rel_op]
        return lambda own, left, right: holds(own.total(left, -right))
    if node in CONSTANTS:
        return lambda own: own.admitted(+getattr(own.ctx, CONSTANTS[node]))
    if node.is_Float:
        return lambda own: own.ctx.mpf(str(node))
    if isinstance(node, Special):
        return lambda own, *values: own.admitted(node.value(own.ctx, values))
    if isinstance(node, Computed):
        return lambda own, *xs: own.admitted(own.ctx.mpf(type(node).compute(*map(float, xs))))
    return None
