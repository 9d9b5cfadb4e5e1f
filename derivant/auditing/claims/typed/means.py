"""The laws of means that linearity does not give, and a small sample space for counterexamples."""

from __future__ import annotations

import re
from collections.abc import Collection

import sympy as sp

from derivant.checking import terms
from derivant.following.atoms import Atoms
from derivant.following.calculus import CHANCE, EXPECTATION, SUM, Calculus, Dependence
from derivant.lowering.subscripts import symbol

CHANCES = tuple(sp.Rational(tenths, 10) for tenths in (1, 2, 3, 4))
"""Those of the outcomes. Were they equal, or fewer, some false claims would hold there."""
_GIVEN = f"{EXPECTATION} given "
_OUTCOME = " "
"""Ends the name of a variable's value at one outcome, which is no longer random."""
_HAS_EVENT = re.compile("[<>≤≥≠∈]")


class Means(Calculus):
    """`independent` has the pairs of names that are so."""

    def __init__(
        self, atoms: Atoms, dependence: Dependence, independent: Collection[frozenset[str]]
    ) -> None:
        super().__init__(atoms, dependence, lambda _: False)
        self._independent = independent

    def variables(self, expression: sp.Basic) -> frozenset[sp.Symbol]:
        """A mean that is given a random variable is one itself."""
        is_given = expression.is_Symbol and self.atoms[expression].head.startswith(_GIVEN)
        return super().variables(expression) | ({CHANCE} if is_given else set())

    def _of_kernel(
        self, head: str, kernel: sp.Expr, bound: sp.Symbol, others: tuple[sp.Expr, ...]
    ) -> sp.Expr:
        if head == EXPECTATION and kernel.is_Symbol:
            inner = self.atoms[kernel]
            if inner.head.startswith(_GIVEN) and not (
                inner.parts[1:] or _HAS_EVENT.search(inner.head)
            ):
                return self.linear(EXPECTATION, inner.parts[0], CHANCE)
            if inner.head == SUM and inner.bound is not None and not (inner.along or inner.at):
                term = self.linear(EXPECTATION, inner.parts[0], CHANCE)
                return self.linear(SUM, term, inner.bound, *inner.parts[1:])
        factors = sp.Mul.make_args(kernel) if head == EXPECTATION else ()
        for factor in factors if factors[1:] else ():
            rest = sp.Mul(*(other for other in factors if other is not factor))
            pairs = (frozenset((a, b)) for a in self._names(factor) for b in self._names(rest))
            if all(pair in self._independent for pair in pairs):
                return terms.multiply(*(self.linear(head, one, bound) for one in (factor, rest)))
        return super()._of_kernel(head, kernel, bound, others)

    def _names(self, part: sp.Expr) -> set[str]:
        return {self.atoms[unknown].name for unknown in self._random_in(part)}

    def _random_in(self, part: sp.Basic) -> list[sp.Symbol]:
        varying = (one for one in terms.in_order(part) if not one.name.endswith(_OUTCOME))
        return [one for one in varying if CHANCE in self.variables(one)]

    def sampled(self, expression: sp.Basic) -> sp.Basic:
        """With each mean of plain variables written as a sum over the outcomes."""
        return terms.mapped(expression, self._as_sum)

    def at_each_outcome(self, row: sp.Rel) -> list[sp.Rel]:
        """What is said of a random variable holds whatever the outcome."""
        row = self.sampled(row)
        random = [one for one in self._random_in(row) if not self.atoms[one].parts]
        outcomes = range(1, len(CHANCES) + 1) if random else [1]
        return [terms.replaced(row, {one: _at(one, n) for one in random}) for n in outcomes]

    def _as_sum(self, unknown: sp.Symbol) -> sp.Expr:
        atom = self.atoms[unknown]
        if atom.head != EXPECTATION or atom.along or not atom.parts:
            return unknown
        random = self._random_in(atom.parts[0])
        if any(self.atoms[one].parts for one in random):
            return unknown
        kernel = self.sampled(atom.parts[0])
        return terms.add(
            *(
                terms.multiply(chance, terms.replaced(kernel, {s: _at(s, n) for s in random}))
                for n, chance in enumerate(CHANCES, 1)
            )
        )


def _at(variable: sp.Symbol, outcome: int) -> sp.Symbol:
    return symbol(f"{variable.name}[{outcome}]{_OUTCOME}")
