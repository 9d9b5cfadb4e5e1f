"""Carries a point of a variety from floats into high precision, and compares a claim there."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import sympy as sp

from derivant.checking.evidence import UNORDERED, Comparison
from derivant.checking.numeric import Evaluator
from derivant.checking.roots import linearised, shortest_steps
from derivant.checking.setting import Range, Setting
from derivant.checking.terms import kinds_in
from derivant.checking.undefined import Undefined
from derivant.checking.variety import Variety, gap_of, scale_of

_DIGITS, _TRUSTED = 50, 1e-26
_DIGITS_OF_INTEGRALS, _TRUSTED_OF_INTEGRALS = 20, 1e-12
_MOST_STEPS = 8


class Witnesses:
    def __init__(self, variety: Variety, claims: Sequence[sp.Rel]) -> None:
        self._variety, self._claims = variety, claims
        parts = (*claims, *variety.definitions.values(), *variety.constraints)
        kinds = frozenset().union(*map(kinds_in, parts))
        self.is_costly = sp.Integral in kinds
        self._digits = _DIGITS_OF_INTEGRALS if self.is_costly else _DIGITS
        self._trusted = _TRUSTED_OF_INTEGRALS if self.is_costly else _TRUSTED
        self.setting = Setting(
            {symbol: Range(integer=True) for symbol in variety.values if symbol in variety.whole},
            variety.definitions,
            is_complex=type(sp.I) in kinds,
        ).bounded(*variety.bounds)

    def failure(self, column: int) -> tuple[sp.Rel, Comparison] | None:
        """The first of the claims that fails there. Raises `Undefined` if one has no value."""
        value_of = self.evaluator(column)
        for claim in self._claims:
            if abs(value_of(gap_of(claim))) > self._trusted * _scale(
                self._variety.opened(claim), value_of
            ):
                left, right = map(value_of, claim.args)
                order = UNORDERED if left.imag or right.imag else 1 if left > right else -1
                return claim, Comparison(value_of.point, left, right, order)
        return None

    def evaluator(self, column: int) -> Evaluator:
        variety = self._variety
        free = {s: v[column] for s, v in variety.values.items() if s not in variety.definitions}
        if any(value.imag for value in free.values()):
            raise Undefined("what is given has not been solved among complex numbers")
        point = {symbol: Fraction(float(value.real)) for symbol, value in free.items()}
        if not variety.constraints:
            return Evaluator(self.setting, point, self._digits)
        here = {symbol: values[column : column + 1] for symbol, values in variety.values.items()}
        with np.errstate(all="ignore"):
            start = np.array([here[symbol] for symbol in variety.unknowns])
            _, slopes, units = linearised(variety.residuals(here), start)
        for _ in range(_MOST_STEPS):  # Slopes in floats gain about seven digits a step.
            value_of = Evaluator(self.setting, point, self._digits)
            rules = variety.constraints
            gaps = [value_of(gap_of(rule)) / (_scale(rule, value_of) or 1) for rule in rules]
            if max(map(abs, gaps)) < self._trusted / 1e4 ** (not self.is_costly) / 100:
                return value_of
            steps = shortest_steps(slopes, np.array([[complex(gap).real for gap in gaps]]))
            moves = (steps[0] * units[:, 0]).real
            if not np.isfinite(moves).all():
                break
            point = point | {
                symbol: point[symbol] + Fraction(move)
                for symbol, move in zip(variety.unknowns, moves.tolist(), strict=True)
            }
        raise Undefined("what is given could not be solved to full precision")


def _scale(relation: sp.Rel, value_of: Evaluator) -> float:
    if sp.Integral in kinds_in(relation):  # The size of an integrand has corners.
        sides = (sp.Add.make_args(side) for side in relation.args)
        return float(sum(abs(value_of(term)) for terms in sides for term in terms)) or 1.0
    return float(abs(value_of(scale_of(relation))))
