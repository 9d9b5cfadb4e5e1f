"""Numbers from a derivation at the values that a table or a claim states."""

import math
from collections.abc import Mapping
from contextlib import suppress

import sympy as sp

from derivant.auditing.scope import Scope
from derivant.checking.evidence import nearly_equal
from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined

Case = Mapping[sp.Symbol, float]
"""The values of some inputs, with angles in degrees."""


def value_at(case: Case, formula: sp.Expr) -> float:
    """A formula in the numbers of a case as they stand, so that degrees stay degrees."""
    return float(Evaluator(Setting(), case)(formula))


class Unstated(Undefined):
    """A quantity depends on an input that has no value."""


class Calculator:
    """Quantities in one case, with angles in degrees. Raises `Undefined` if one has no value."""

    def __init__(self, scope: Scope, case: Case) -> None:
        self._scope = scope
        self._case = case
        self._value_of = Evaluator(scope.setting, case)

    def __call__(self, quantity: sp.Expr) -> float:
        setting = self._scope.setting
        missing = [
            s for s in setting.free(quantity) if s not in self._case and s not in setting.bound
        ]
        value = self._if_they_cancel(quantity, missing) if missing else self._value_of(quantity)
        return math.degrees(value) if setting.is_angle(quantity) else float(value)

    def or_nan(self, quantity: sp.Expr) -> float:
        try:
            return self(quantity)
        except Undefined:
            return math.nan

    def lacks_input(self, quantity: sp.Expr) -> bool:
        try:
            self(quantity)
        except Undefined as error:
            return isinstance(error, Unstated)
        return False

    def _if_they_cancel(self, quantity: sp.Expr, missing: list[sp.Symbol]) -> float:
        """A ratio such as h/H needs no H. Unrelated values for what is missing will show it."""
        values = []
        for seed in (1.3, 37.0):
            guesses = {symbol: seed ** (1 / n) for n, symbol in enumerate(missing, 1)}
            with suppress(Undefined):
                values.append(Evaluator(self._scope.setting, {**self._case, **guesses})(quantity))
        if len(values) < 2 or not nearly_equal(*values):
            raise Unstated(f"no value is stated for {', '.join(map(self._scope.name, missing))}")
        return float(values[0])
