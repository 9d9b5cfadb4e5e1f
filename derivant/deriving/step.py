"""The nodes of a derivation: its symbols and its steps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import sympy as sp

from derivant.checking.functions import Member
from derivant.checking.setting import Range
from derivant.display import Typeset

if TYPE_CHECKING:
    from derivant.deriving.graph import Graph

Assumptions = frozenset[tuple[sp.Symbol, sp.Expr]]
"""A special case, as the values that it gives to some symbols."""


@dataclass(frozen=True)
class Quantity:
    """A symbol. An input is given, a variable is tried at every value, the rest are derived."""

    symbol: sp.Symbol
    meaning: str
    unit: str
    role: Literal["input", "variable", "derived"]
    range: Range
    latex: str
    default: sp.Expr | None = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Family:
    symbol: sp.Symbol

    def __getitem__(self, index: sp.Expr) -> sp.Expr:
        return Member(self.symbol, index)


@dataclass(frozen=True, eq=False)
class Step(Typeset):
    """One relation, with the rule and the steps that gave it, and how it was checked.

    `taking` has the values that the rule put in, each with the place at which it holds, if any.
    """

    equation: sp.Rel
    rule: str
    why: str
    inputs: tuple[Step, ...]
    check: str
    assumptions: Assumptions
    graph: Graph | None = field(default=None, repr=False)
    taking: tuple[tuple[sp.Eq, ...], ...] = ()

    @property
    def lhs(self) -> sp.Expr:
        return self.equation.lhs

    @property
    def rhs(self) -> sp.Expr:
        return self.equation.rhs

    def lineage(self) -> Iterator[Step]:
        """This step and each that it rests on, once."""
        seen, waiting = {self}, [self]
        while waiting:
            step = waiting.pop()
            yield step
            waiting += [earlier for earlier in step.inputs if earlier not in seen]
            seen.update(step.inputs)
