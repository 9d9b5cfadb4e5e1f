"""Writes an expression as a textbook would: cancelled, and in products of sines and cosines."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import sympy as sp

from derivant.checking.algebra import Algebra
from derivant.checking.laurent import (
    Polynomial,
    Product,
    TooHard,
    divided,
    exponents,
    monomial,
    shifted,
)

_MOST_TERMS = 3000


def compact(expression: sp.Expr) -> sp.Expr:
    """An equal expression, factored as far as is cheap; the same one if nothing can be done."""
    if expression.is_Atom:
        return expression
    algebra = Algebra()
    try:
        product = algebra(expression)
        if algebra.is_zero(product):
            return sp.S.Zero
        writer = _Writer(algebra)
        return writer.write(_cancelled(writer.factored(product)))
    except (TooHard, ZeroDivisionError):
        return expression


def shortest(expression: sp.Expr) -> sp.Expr:
    """The shortest of the expression, its compact form and that of each of its terms."""
    by_term = sp.Add(*map(compact, expression.args)) if expression.is_Add else expression
    return min(compact(expression), by_term, expression, key=sp.count_ops)


def _cancelled(product: Product) -> Product:
    for above, power in product.factors.items():
        for below, inverse_power in product.factors.items():
            if power > 0 > inverse_power:
                large, small = (above, below) if len(above) >= len(below) else (below, above)
                quotient = divided(dict(large), dict(small))
                if quotient is not None:
                    swap = Product.of(quotient) * Product(Fraction(1), 0, {small: 1, large: -1})
                    return _cancelled(product * swap ** product.factors[large])
    return product


class _Writer:
    def __init__(self, algebra: Algebra) -> None:
        self._generators = algebra.generators

    def factored(self, product: Product) -> Product:
        """The product with every sine and cosine that divides a factor taken out of it."""
        result = Product(product.number, product.key)
        for factor, power in product.factors.items():
            if len(factor) > _MOST_TERMS:
                raise TooHard
            rest = dict(factor)
            while found := next(self._waves_dividing(rest), None):
                result *= Product.of(found[0]) ** power
                rest = found[1]
            result *= Product.of(rest) ** power
        return result

    def write(self, product: Product) -> sp.Expr:
        key, written = product.key, [sp.Rational(*product.number.as_integer_ratio())]
        for factor, power in product.factors.items():
            centre, real = self._centred(dict(factor))
            key += centre * power
            content, primitive = self._sum(real).as_content_primitive()
            written += [content**power, primitive**power]
        ((key, sign),) = shifted({key: 1}, 0).items()
        phase, rest = self._split(key)
        if phase:
            raise TooHard  # Not a real expression.
        # One call, so that a lone number is not multiplied into a bracket.
        return sp.Mul(sign, *written, self._plain(rest))

    def _split(self, key: int) -> tuple[int, int]:
        powers = exponents(key).items()
        phase = sum(monomial(g, power) for g, power in powers if self._generators[g].phase)
        return phase, key - phase

    def _plain(self, key: int) -> sp.Expr:
        return sp.Mul(*(self._generators[g].meaning ** sp.S(p) for g, p in exponents(key).items()))

    def _waves_dividing(self, polynomial: Polynomial) -> Iterator[tuple[Polynomial, Polynomial]]:
        lead = max(polynomial)
        for other in sorted(polynomial, reverse=True)[1:]:
            powers = {g: p for g, p in exponents(lead - other).items() if g}
            if not powers or not all(self._generators[g].phase for g in powers):
                continue
            # Single angles first, so that sin 2x can cancel against sin x.
            for parts in (4, 2, 1):
                if all(power % (2 * parts) == 0 for power in powers.values()):
                    step = sum(monomial(g, power / parts) for g, power in powers.items())
                    for wave in ({step: 1, 0: -1}, {step: 1, 0: 1}):
                        if (quotient := divided(polynomial, wave)) is not None:
                            yield wave, quotient

    def _centred(self, polynomial: Polynomial) -> tuple[int, Polynomial]:
        """A monomial, and the real polynomial with no negative powers that it multiplies."""
        terms = [exponents(key) for key in polynomial]
        centre = 0
        for generator in {g for powers in terms for g in powers if g}:
            seen = [powers.get(generator, Fraction(0)) for powers in terms]
            phase = self._generators[generator].phase
            centre += monomial(generator, (min(seen) + max(seen)) / 2 if phase else min(seen))
        for phase_sum in sorted({powers.get(0, Fraction(0)) for powers in terms}):
            for turn in (phase_sum / 2, (phase_sum + 1) / 2):
                real = shifted(polynomial, -centre - monomial(0, turn))
                if self._conjugate(real) == real:
                    return centre + monomial(0, turn), real
        raise TooHard

    def _conjugate(self, polynomial: Polynomial) -> Polynomial:
        return shifted({key - 2 * self._split(key)[0]: c for key, c in polynomial.items()}, 0)

    def _sum(self, real: Mapping[int, int]) -> sp.Expr:
        groups: dict[int, Polynomial] = {}
        for key, coefficient in real.items():
            phase, rest = self._split(key)
            groups.setdefault(rest, {})[phase] = coefficient
        if len(groups) > 1:
            parts = (Product.of(waves) * Product(Fraction(1), r) for r, waves in groups.items())
            return sp.Add(*(self.write(self.factored(part)) for part in parts))
        ((rest, waves),) = groups.items()
        return self._plain(rest) * sp.Add(*(c * sp.cos(self._angle(k)) for k, c in waves.items()))

    def _angle(self, key: int) -> sp.Expr:
        return sp.Add(*(self._generators[g].meaning * sp.S(p) for g, p in exponents(key).items()))
