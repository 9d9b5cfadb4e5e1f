"""Rational functions with fractional and negative exponents, kept as products of sums.

With sin x written as (z - 1/z)/2i for z = exp(ix), the identities of trigonometry become plain
arithmetic, and sin(a - b + c) has two terms instead of four. SymPy's polynomial rings take neither
negative nor fractional exponents, and cancel by greatest common divisors, which is their cost.

A monomial is one integer with a field of bits for each generator's exponent, so that multiplying
is adding. Field 0 is the exponent of exp(iπ), kept in [0, 1).
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from derivant.checking.budget import (
    spend,
)

UNIT = 2**6 * 3**3 * 5**2 * 7 * 11 * 13
"""The exponent 1. Every fraction whose denominator divides this can be an exponent."""

_BITS = 80
_MASK = (1 << _BITS) - 1
_MOST_PRODUCTS = 4_000_000
_LARGEST_POWER = 2000

Polynomial = dict[int, int]
Factor = frozenset[tuple[int, int]]


class TooHard(ArithmeticError):
    """The expression is too large for exact algebra."""


def monomial(generator: int, exponent: Fraction | int) -> int:
    scaled = Fraction(exponent) * UNIT
    if scaled.denominator != 1 or abs(scaled) > UNIT * 10**6:
        raise TooHard
    return int(scaled) << (_BITS * generator)


def exponents(key: int) -> dict[int, Fraction]:
    """The exponent of each generator in a monomial."""
    found, generator = {}, 0
    while key:
        own = _lowest_field(key)
        if own:
            found[generator] = Fraction(own, UNIT)
        key = (key - own) >> _BITS
        generator += 1
    spend(2 + 2 * len(found))
    return found


def shifted(polynomial: Mapping[int, int], key: int) -> Polynomial:
    """The polynomial times a monomial."""
    spend(len(polynomial) / 2)
    result = {}
    for own, coefficient in polynomial.items():
        turns = _lowest_field(own + key) // UNIT
        result[own + key - turns * UNIT] = -coefficient if turns % 2 else coefficient
    return result


def multiplied(first: Mapping[int, int], second: Mapping[int, int]) -> Polynomial:
    if len(first) * len(second) > _MOST_PRODUCTS:
        raise TooHard
    bits = max((abs(coefficient) for coefficient in first.values()), default=0).bit_length()
    spend(2 + len(first) * len(second) * (0.5 + bits / 1500))
    result: Polynomial = {}
    for left, a in first.items():
        for right, b in second.items():
            key = left + right
            if key & _MASK >= UNIT:
                key -= UNIT
                result[key] = result.get(key, 0) - a * b
            else:
                result[key] = result.get(key, 0) + a * b
    return {key: coefficient for key, coefficient in result.items() if coefficient}


def divided(dividend: Mapping[int, int], divisor: Mapping[int, int]) -> Polynomial | None:
    """The exact quotient, or None if there is none."""
    lead = max(divisor)
    floor = (min(dividend) >> _BITS) - (min(divisor) >> _BITS) + (lead >> _BITS)
    remainder = dict(dividend)
    quotient: Polynomial = {}
    for _ in range(2 * len(dividend) + 8):
        spend(2 + len(remainder) / 30)
        top = max(remainder)
        times, left_over = divmod(remainder[top], divisor[lead])
        if left_over or top >> _BITS < floor:
            return None
        for key, coefficient in shifted({top: times}, -lead).items():
            quotient[key] = quotient.get(key, 0) + coefficient
        for key, coefficient in shifted(divisor, top - lead).items():
            remainder[key] = remainder.get(key, 0) - times * coefficient
            if not remainder[key]:
                del remainder[key]
        if not remainder:
            return {key: coefficient for key, coefficient in quotient.items() if coefficient}
    return None


@dataclass(frozen=True)
class Product:
    """A number, times a monomial, times whole powers of polynomials whose first term is 1."""

    number: Fraction
    key: int = 0
    factors: Mapping[Factor, int] = field(default_factory=dict)

    @staticmethod
    def of(polynomial: Mapping[int, int]) -> Product:
        if not polynomial:
            return Product(Fraction(0))
        lead = max(polynomial)
        content = math.gcd(*polynomial.values()) * (1 if polynomial[lead] > 0 else -1)
        if len(polynomial) == 1:
            return Product(Fraction(content), lead)
        factor = frozenset((key, c // content) for key, c in shifted(polynomial, -lead).items())
        return Product(Fraction(content), lead, {factor: 1})

    def __mul__(self, other: Product) -> Product:
        factors = dict(self.factors)
        for factor, power in other.factors.items():
            factors[factor] = factors.get(factor, 0) + power
        kept = {factor: power for factor, power in factors.items() if power}
        return Product(self.number * other.number, self.key + other.key, kept)

    def __pow__(self, power: int) -> Product:
        size = max(self.number.numerator.bit_length(), self.number.denominator.bit_length())
        if abs(power) > 10**6 or (size - 1) * abs(power) > 10**6:
            raise TooHard
        factors = {factor: own * power for factor, own in self.factors.items() if power}
        return Product(self.number**power, self.key * power, factors)

    @property
    def identity(self) -> tuple[object, ...]:
        """A hashable value that equal products usually share."""
        ((key, sign),) = shifted({self.key: 1}, 0).items()
        return self.number * sign, key, frozenset(self.factors.items())


def total(terms: Iterable[Product]) -> Product:
    """The sum, with the factors that all terms share left unexpanded."""
    present = [term for term in terms if term.number]
    every = dict.fromkeys(factor for term in present for factor in term.factors)
    spend(len(present) * (5 + len(every)))
    shared = {factor: min(term.factors.get(factor, 0) for term in present) for factor in every}
    scale = math.lcm(*(term.number.denominator for term in present))
    result: Polynomial = {}
    for term in present:
        expanded = shifted({term.key: int(term.number * scale)}, 0)
        for factor in sorted(every, key=len):
            power = term.factors.get(factor, 0) - shared[factor]
            if power > _LARGEST_POWER:
                raise TooHard
            for _ in range(power):
                expanded = multiplied(expanded, dict(factor))
        for key, coefficient in expanded.items():
            result[key] = result.get(key, 0) + coefficient
    summed = Product.of({key: c for key, c in result.items() if c})
    return summed * Product(Fraction(1, scale), 0, shared) if summed.number else summed


def _lowest_field(key: int) -> int:
    half = 1 << (_BITS - 1)
    return ((key + half) & _MASK) - half
