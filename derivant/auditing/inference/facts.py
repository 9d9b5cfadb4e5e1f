"""One relation that a document states, in the form in which others are tested against it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from derivant.auditing.inference.flattening import is_opaque
from derivant.auditing.inference.stated import Stated
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_EXACT_DECIMALS = ("0.5", ".5", "0.25", "0.75", "1.5", "2.5", "0.125")


@dataclass(eq=False)
class Fact:
    """`relation` is `link` as plain algebra. An alias, which has no owner, equates two names.

    `essential` are the symbols on which its truth depends, the easiest to solve for first. Facts
    of one `family` say the same, or are rival readings, so no two of them are used together.
    """

    owner: Stated | None
    link: Node
    relation: sp.Rel
    essential: tuple[sp.Symbol, ...] = ()
    assumptions: tuple[str, ...] = ()
    """What the reading that it comes from assumes."""
    penalty: float = 0.0
    family: object = field(default_factory=object)
    rests_on: frozenset[object] = frozenset()
    """The families of the facts that it follows from, beside which it says nothing new."""
    stands_for: tuple[Fact, ...] = ()
    """For a repair, which nobody printed, the facts that it follows from."""
    is_repair: bool = False

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(self.relation.free_symbols)

    @cached_property
    def subject(self) -> sp.Symbol | None:
        """The symbol that it gives outright, if any."""
        left, right = (bare(side) for side in self.relation.args)
        return left if left.is_Symbol and left not in right.free_symbols else None

    @cached_property
    def text(self) -> str:
        return plain_part(self.link)

    @property
    def is_equality(self) -> bool:
        return self.link.text in ("=", "≈")

    @cached_property
    def has_calculus(self) -> bool:
        """Whether plain algebra misses some of its meaning."""
        return any(
            is_opaque(node)
            or node.text in ("±", "∓", "∞")
            or (node.kind == "constant" and node.text in "ij")
            for _, node in self.link.walk()
        )

    @cached_property
    def is_rounded(self) -> bool:
        """Whether it holds at best to its printed digits."""
        return self.link.text == "≈" or any(
            node.kind == "unit"
            or (node.kind == "number" and "." in node.text and node.text not in _EXACT_DECIMALS)
            for _, node in self.link.walk()
        )

    @cached_property
    def size(self) -> int:
        return sum(not node.children for _, node in self.link.walk())


def bare(expression: sp.Expr) -> sp.Expr:
    """Without the sums and products of one member that wrap it."""
    while (expression.is_Add or expression.is_Mul) and len(expression.args) == 1:
        expression = expression.args[0]
    return expression
