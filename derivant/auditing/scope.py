"""A setting together with the names that a text gives to its symbols."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import sympy as sp

from derivant.checking.calculus import derivative, parameter, without_rates
from derivant.checking.dimensions import PURE, dimension_of, scale_of
from derivant.checking.exact import substituted
from derivant.checking.functions import Member, Unit
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.names import unicode_name
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import CONSTANT
from derivant.reading.scanner import name_of
from derivant.reading.vocabulary import Vocabulary


@dataclass(frozen=True, eq=False)
class Scope:
    """`notation` maps each symbol's LaTeX to what it stands for. The first spelling is preferred."""

    setting: Setting
    notation: Mapping[str, sp.Expr] = field(default_factory=dict)
    functions: frozenset[str] = frozenset()
    expected: frozenset[sp.Symbol] = frozenset()
    """The symbols of the step that a statement should match, which a repair tries first."""
    boundary: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    """The values at which the step's inequality is an equality. A repair must be one there too."""
    comparing: str = ""
    """What was done to a statement before its sides were compared, if anything."""

    @cached_property
    def meanings(self) -> dict[str, sp.Expr]:
        return {name_of(latex): meaning for latex, meaning in self.notation.items()}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        angles = (name for name, meaning in self.meanings.items() if self.setting.is_angle(meaning))
        functions = frozenset(map(name_of, self.functions))
        return Vocabulary(frozenset(self.meanings), frozenset(angles), functions, all_scalar=True)

    @property
    def spellings(self) -> dict[str, str]:
        """The LaTeX of each name."""
        return {name_of(latex): latex for latex in self.notation}

    def within(self, setting: Setting) -> Scope:
        narrowed = replace(self, setting=setting)
        narrowed.__dict__["meanings"] = self.meanings
        return narrowed

    def resolved(self, relation: sp.Rel) -> sp.Rel:
        """A printed relation in the setting's own terms."""
        if relation.rhs == CONSTANT and relation.is_Equality:
            along = parameter(self.setting)
            if along is None:
                raise BeyondReader("nothing says what it is constant along", 0)
            return sp.Eq(derivative(relation.lhs, along, self.setting), 0, evaluate=False)
        scales = {unit: self._scale(unit.text) for unit in relation.atoms(Unit)}
        return without_rates(substituted(relation, scales), self.setting)

    def _scale(self, unit: str) -> sp.Rational:
        """A printed unit, in the one that the setting has for that kind of quantity."""
        alike = (
            own
            for own in self.setting.units.values()
            if dimension_of(own) == dimension_of(unit) != PURE
        )
        return scale_of(unit) / scale_of(next(alike, ""))

    def name(self, symbol: sp.Expr) -> str:
        names = (name for name, meaning in self.meanings.items() if meaning == symbol)
        if isinstance(symbol, Member):
            family, index = symbol.args[:2]
            members = (
                n for n, m in self.meanings.items() if isinstance(m, Member) and m.args[0] == family
            )
            return next(names, None) or f"{next(members, f'{family}_i')[:-1]}{index}"
        return next(names, None) or unicode_name(str(symbol)).replace("_over_", "/")

    def spelt(self, relation: sp.Rel) -> str:
        sign = {">=": "≥", "<=": "≤", "==": "="}.get(relation.rel_op, relation.rel_op)
        return f"{self.name(relation.lhs)} {sign} {self.name(relation.rhs)}"

    def values(self, point: Point, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, float]:
        """The value of each symbol that has one at the point, with angles in degrees."""
        value_of = Evaluator(self.setting, point, 30)
        found = {}
        for symbol in symbols:
            try:
                value = value_of(symbol)
            except Undefined:
                continue
            if not value.imag:
                in_degrees = self.setting.is_angle(symbol)
                found[symbol] = float(value_of.ctx.degrees(value) if in_degrees else value)
        return found

    def place(self, values: Mapping[sp.Symbol, float | Fraction]) -> str:
        """A point in words, such as `H = 5, φ = 30°`."""
        return ", ".join(
            f"{self.name(symbol)} = {float(value):.6g}{'°' * self.setting.is_angle(symbol)}"
            for symbol, value in values.items()
        )

    def by_name(self, values: Mapping[sp.Symbol, float | Fraction]) -> dict[str, float]:
        return {
            self.name(symbol): float(f"{float(value):.10g}") for symbol, value in values.items()
        }
