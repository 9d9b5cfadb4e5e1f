"""The conditions that an author may have taken for granted, from the mildest to the boldest."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from derivant.checking.functions import Limit
from derivant.checking.setting import Range, Setting
from derivant.checking.special import Special
from derivant.letters import Role
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_WAVES = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
_BRANCHED = (
    sp.asin,
    sp.acos,
    sp.atan,
    sp.acot,
    sp.asec,
    sp.acsc,
    sp.atan2,
    sp.acosh,
    sp.atanh,
    sp.acoth,
    sp.asech,
    sp.acsch,
    sp.arg,
    Special,
)
"""The functions that have branches."""
_CORNERS = (sp.Abs, sp.sign, sp.log, sp.Max, sp.Min, sp.Integral, sp.Sum, Limit, sp.gamma)
_COUNTS = (sp.binomial, sp.factorial, sp.factorial2, sp.floor, sp.ceiling)


@dataclass(frozen=True)
class Condition:
    text: str
    narrow: Callable[[Setting], Setting]


PRINCIPAL = Condition(
    "its functions take their principal values", lambda setting: replace(setting, is_complex=True)
)


def narrowed(setting: Setting, conditions: Sequence[Condition]) -> Setting:
    for condition in conditions:
        setting = condition.narrow(setting)
    return setting


class Charity:
    """`symbols` are those that a condition may be put on. `equations` are the solved givens."""

    def __init__(
        self,
        link: Node,
        relation: sp.Rel,
        symbols: Sequence[sp.Symbol],
        settings: Sequence[Setting],
        equations: Sequence[sp.Rel],
    ) -> None:
        self._link, self._relation, self._symbols = link, relation, symbols
        self._is_solved = is_solved = bool(equations)
        self._has_cases = len(settings) > 1
        setting = settings[0]
        self._parts = [
            relation,
            *equations,
            *(setting.definitions[s] for s in setting.reach(relation) & setting.definitions.keys()),
        ]
        self._has_roots = any(not power.exp.is_Integer for power in self._atoms(sp.Pow))
        is_bound = any(side.is_Symbol for side in relation.args) and any(
            s.is_number for s in relation.args
        )
        by_sign = self._has_roots or self._atoms(*_CORNERS, *_BRANCHED) or is_solved
        if not relation.is_Equality:
            by_sign = is_solved or not is_bound
        self._positive = [_above(symbol, 0) for symbol in symbols if by_sign]
        counted = {s for node in self._atoms(*_COUNTS[:3]) for s in node.free_symbols}
        counted |= {
            s
            for power in self._atoms(sp.Pow)
            if not power.base.free_symbols and power.base.has(-1)
            for s in power.exp.free_symbols
        }
        ranges = setting.ranges
        self._counts = [
            s
            for s in symbols
            if (Role.WHOLE.begins(s.name) or s in counted) and not ranges.get(s, Range()).family
        ]
        if not (
            counted
            or self._atoms(*_COUNTS, sp.Sum, type(sp.pi), type(sp.I), Special, sp.Piecewise)
            or not relation.is_Equality
        ):
            self._counts = []
        self._whole = [_whole(s) for s in self._counts if not ranges.get(s, Range()).integer]

    @property
    def natural(self) -> list[Condition]:
        """What most authors mean: positive quantities, and whole numbers for n, m and k."""
        return self._whole + self._positive

    @property
    def positive(self) -> list[Condition]:
        """Where a counterexample is most convincing, even if signs play no part in it."""
        return self._whole + (self._positive or [_above(symbol, 0) for symbol in self._symbols])

    def bolder(self) -> Iterator[list[Condition]]:
        natural = self.natural
        angles = {s for wave in self._atoms(*_WAVES) for s in wave.free_symbols}
        acute = [_between(s, sp.pi / 2, "π/2") for s in self._symbols if s in angles]
        has_branches = self._is_solved or self._has_roots or self._atoms(sp.Abs, *_BRANCHED)
        if self._counts:
            pairs = combinations(self._counts, 2)
            apart = [
                _rule(sp.Ne(*pair, evaluate=False), f"{pair[0]} ≠ {pair[1]}") for pair in pairs
            ]
            yield [*(_above(symbol, 1) for symbol in self._counts), *apart, *natural]
        if not self._relation.is_Equality or not has_branches:
            return
        if acute:
            yield [*natural, *acute]
        if acute and self._is_solved:  # The principal values of the inverse functions.
            solved = [symbol for symbol in self._symbols if symbol in angles]
            yield [_between(symbol, sp.pi / 2, "π/2", -sp.pi / 2, "−π/2") for symbol in solved]
            yield [_between(symbol, sp.pi, "π") for symbol in solved]
        if self._atoms(*_BRANCHED):
            small = [
                _between(s, 1, "1") for s in self._symbols if s not in {*angles, *self._counts}
            ]
            yield [*natural, *acute, *small]
        if self._atoms(Special, sp.acosh, sp.acoth):
            large = [_above(s, 1) for s in self._symbols if s not in {*angles, *self._counts}]
            yield [*natural, *acute, *large]
        for index, side in enumerate(self._link.children):
            if side.core.text in ("sqrt", "|") and self._relation.args[1 - index].free_symbols:
                rule = sp.Ge(self._relation.args[1 - index], 0, evaluate=False)
                yield [
                    *natural,
                    *acute,
                    _rule(rule, f"{plain_part(self._link.children[1 - index])} ≥ 0"),
                ]

    def nonzero(self) -> list[Condition]:
        """Where a given was divided through by a factor."""
        return [
            _rule(sp.Ne(s, 0, evaluate=False), f"{s} ≠ 0") for s in self._symbols if self._has_cases
        ]

    def _atoms(self, *kinds: type) -> set[sp.Expr]:
        return {atom for part in self._parts for atom in part.atoms(*kinds)}


def _rule(rule: sp.Rel, text: str) -> Condition:
    return Condition(text, lambda setting: setting.bounded(rule))


def _above(symbol: sp.Symbol, least: int) -> Condition:
    name = symbol.name.replace("•", "i").removesuffix("()")
    return _rule(sp.Gt(symbol, least, evaluate=False), f"{name} > {least}")


def _between(
    symbol: sp.Symbol, top: sp.Expr | int, text: str, bottom: sp.Expr | int = 0, lowest: str = "0"
) -> Condition:
    rules = sp.Gt(symbol, bottom, evaluate=False), sp.Lt(symbol, top, evaluate=False)
    return Condition(f"{lowest} < {symbol} < {text}", lambda setting: setting.bounded(*rules))


def _whole(symbol: sp.Symbol) -> Condition:
    return Condition(f"{symbol} is a whole number", lambda setting: setting.whole(symbol))
