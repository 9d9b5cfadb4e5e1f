"""Proves the sign of an expression from the bounds and conditions of a setting."""

from fractions import Fraction

import sympy as sp

from derivant.checking.budget import (
    spend,
)
from derivant.checking.setting import Setting

_Row = tuple[dict[sp.Expr, Fraction], bool]
"""A linear form that is at least zero, or above zero where the flag is set."""

_MOST_ROWS = 400
_PI_BOUNDS = (sp.pi - sp.Rational(314159265, 10**8), sp.Rational(314159266, 10**8) - sp.pi)
_SIGN_OF_ARGUMENT = (sp.atan, sp.asin, sp.sinh, sp.tanh, sp.asinh, sp.erf)


class Signs:
    """`signs(e)` is 1 if e ≥ 0 wherever it is defined, -1 if e ≤ 0, and None if unproved."""

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._known: dict[sp.Expr, int | None] = {}
        self._rows: list[_Row] | None = None

    def __call__(self, expression: sp.Expr) -> int | None:
        if expression not in self._known:
            self._known[expression] = self._by_shape(expression) or self._by_bounds(expression)
        return self._known[expression]

    def is_positive(self, node: sp.Expr) -> bool:
        """Whether it is above zero wherever it is defined."""
        if self._implied(node, strictly=True):
            return True
        if node.is_Symbol:
            return node in self._setting.definitions and self.is_positive(
                self._setting.definitions[node]
            )
        if node.is_Add:
            return all(self(term) == 1 for term in node.args) and any(
                map(self.is_positive, node.args)
            )
        if node.is_Mul:
            return self(node) == 1 and all(
                self.is_positive(f) or self.is_positive(-f) for f in node.args
            )
        if node.is_Pow:
            is_nonzero = (
                node.exp.is_negative or self.is_positive(node.base) or self.is_positive(-node.base)
            )
            return self(node) == 1 and bool(is_nonzero)
        return isinstance(node, sp.exp | sp.cosh | sp.NumberSymbol) and not node.has(sp.I)

    def implies(self, rule: sp.Basic) -> bool:
        """Whether an inequality follows from the bounds by linear reasoning alone."""
        if rule is sp.true:
            return True
        inequality = rule.is_Relational and rule.rel_op not in ("==", "!=")
        return inequality and self._implied(rule.gts - rule.lts, strictly="=" not in rule.rel_op)

    def _by_shape(self, node: sp.Expr) -> int | None:
        if node.is_Rational or node.is_NumberSymbol:
            return -1 if node < 0 else 1
        if node.is_Symbol:
            definition = self._setting.definitions.get(node)
            return None if definition is None else self(definition)
        if node.is_Mul:
            signs = [self(factor) for factor in node.args]
            return None if None in signs else (-1) ** signs.count(-1)
        if node.is_Add:
            shared = {self(term) for term in node.args}
            return shared.pop() if len(shared) == 1 else None
        if node.is_Pow:
            if node.exp.is_Integer:
                return 1 if node.exp.is_even and not node.has(sp.I) else self(node.base)
            return 1 if self(node.base) == 1 or node.exp == sp.S.Half else None
        if isinstance(node, sp.Abs) or (isinstance(node, sp.exp | sp.cosh) and not node.has(sp.I)):
            return 1
        if isinstance(node, _SIGN_OF_ARGUMENT):
            return self(node.args[0])
        if isinstance(node, sp.sin | sp.csc):
            return self._of_sine(node.args[0])
        if isinstance(node, sp.cos | sp.sec):
            return self._of_sine(node.args[0] + sp.pi / 2)
        if isinstance(node, sp.tan | sp.cot):
            sine, cosine = self._of_sine(node.args[0]), self._of_sine(node.args[0] + sp.pi / 2)
            return sine * cosine if sine and cosine else None
        return None

    def _of_sine(self, angle: sp.Expr) -> int | None:
        for turns in (0, -1, 1):
            if self._implied(angle - turns * sp.pi) and self._implied((turns + 1) * sp.pi - angle):
                return -1 if turns else 1
        return None

    def _by_bounds(self, node: sp.Expr) -> int | None:
        return 1 if self._implied(node) else -1 if self._implied(-node) else None

    def _implied(self, expression: sp.Expr, strictly: bool = False) -> bool:
        """Whether expression ≥ 0 follows, with each nonlinear term taken as an unknown."""
        if self._rows is None:
            self._rows = [(self._form(edge), False) for edge in _PI_BOUNDS]
            for rule in self._setting.constraints:
                if rule.is_Relational and rule.rel_op in ("<", "<=", ">", ">="):
                    self._rows.append((self._form(rule.gts - rule.lts), "=" not in rule.rel_op))
        spend(30 + len(self._rows) + 10 * len(expression.args))
        denial = self._form(-expression)
        known = {part for form, _ in self._rows for part in form}
        if denial.keys() - known - {sp.S.One}:
            return False  # Nothing bounds one of its terms.
        return _contradictory([*_connected(self._rows, set(denial)), (denial, not strictly)])

    def _form(self, expression: sp.Expr) -> dict[sp.Expr, Fraction]:
        form: dict[sp.Expr, Fraction] = {}
        for term in sp.Add.make_args(expression):
            factor, rest = term.as_coeff_Mul(rational=True)
            definition = self._setting.definitions.get(rest)
            linear = definition is not None and all(
                t.as_coeff_Mul()[1].is_Atom for t in sp.Add.make_args(definition)
            )
            for part, weight in (self._form(definition) if linear else {rest: Fraction(1)}).items():
                form[part] = form.get(part, 0) + weight * Fraction(factor.p, factor.q)
        return {part: weight for part, weight in form.items() if weight}


def _connected(rows: list[_Row], parts: set[sp.Expr]) -> list[_Row]:
    """The rows that share an unknown with these parts, at first hand or through other rows."""
    numbers = {sp.S.One, sp.pi}
    while True:
        near = [
            row for row in rows if row[0].keys() & (parts - numbers) or row[0].keys() <= numbers
        ]
        reached = parts.union(*(form for form, _ in near))
        if reached == parts:
            return near
        parts = reached


def _contradictory(rows: list[_Row]) -> bool:
    """Fourier-Motzkin elimination, in exact fractions."""
    while len(rows) <= _MOST_ROWS:
        sides: dict[sp.Expr, tuple[list[_Row], list[_Row]]] = {}
        for form, strict in rows:
            constant = form.get(sp.S.One, 0)
            if form.keys() <= {sp.S.One} and (constant < 0 or (strict and constant == 0)):
                return True
            for part, weight in form.items():
                if part is not sp.S.One:
                    sides.setdefault(part, ([], []))[weight < 0].append((form, strict))
        if not sides:
            break
        part = min(sides, key=lambda p: len(sides[p][0]) * len(sides[p][1]))
        spend(2 * len(rows) + 20 * len(sides[part][0]) * len(sides[part][1]))
        rows = [row for row in rows if part not in row[0]]
        for above, above_strict in sides[part][0]:
            for below, below_strict in sides[part][1]:
                ratio = -above[part] / below[part]
                mixed = {p: above.get(p, 0) + ratio * below.get(p, 0) for p in above | below}
                rows.append(({p: w for p, w in mixed.items() if w}, above_strict or below_strict))
    return False
