"""The scope of a claim that has no script: its names are its own, and its givens are solved."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from derivant.auditing.scope import Scope
from derivant.checking.dependence import derivative_name
from derivant.checking.functions import Arbitrary, Member
from derivant.checking.givens import COUNTER
from derivant.checking.numeric import Point
from derivant.checking.resolving import BOUND
from derivant.reading.vocabulary import Vocabulary


@dataclass(frozen=True, eq=False)
class OpenScope(Scope):
    """`resolve` turns a printed relation into the one whose sides are compared."""

    names: Mapping[str, sp.Expr] = field(default_factory=dict)
    written: Mapping[str, str] = field(default_factory=dict)
    angles: frozenset[str] = frozenset()
    resolve: Callable[[sp.Rel], sp.Rel] = field(kw_only=True)

    @cached_property
    def meanings(self) -> dict[str, sp.Expr]:
        return dict(self.names)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(frozenset(self.names), self.angles)

    @property
    def spellings(self) -> dict[str, str]:
        return dict(self.written)

    def resolved(self, relation: sp.Rel) -> sp.Rel:
        return self.resolve(relation)

    def name(self, symbol: sp.Expr) -> str:
        if isinstance(symbol, Member):
            return str(symbol.args[0]).replace("•", ",".join(map(str, symbol.args[1:])))
        if isinstance(symbol, Arbitrary):
            arguments = [re.sub(rf"{BOUND}\d+", "", str(one)) for one in symbol.args[2:]]
            along = [
                a for a, order in zip(arguments, symbol.orders, strict=True) for _ in range(order)
            ]
            name = derivative_name(str(symbol.args[0])[:-2], along, len(arguments) > 1)
            return f"{name}({', '.join(arguments)})"
        return str(symbol)

    def values(self, point: Point, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, float]:
        return super().values(point, (s for s in symbols if not str(s).startswith(COUNTER)))
