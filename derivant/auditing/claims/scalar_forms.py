"""Keeps from the rules for numbers what is not about numbers, whatever notation it has for them."""

from collections.abc import Collection, Sequence

from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import signature
from derivant.reading.scalars import require_scalars
from derivant.reading.tree import Node

_OF_NUMBERS = frozenset(
    "cases all otherwise accent labelled order dots transform region opaque".split()
)
_NUMERIC = {("call", "phasor"), ("call", "arg"), ("set", "C"), ("apply", "Δ"), ("relation", "∼")}


def require_numbers(links: Sequence[Node], is_given: bool, meanings: Collection[str] = ()) -> None:
    """`meanings` are the signatures of its special functions, some of which are set in bold."""

    def masked(node: Node) -> Node:
        """The tree with a nameless call for each form that is known to give a number."""
        parts = tuple(map(masked, node.children))
        is_known = node.kind in _OF_NUMBERS or (node.kind, node.text) in _NUMERIC
        if is_known or signature(node) in meanings or (is_given and node.text in ("≪", "≫", "→")):
            return Node("call", "", parts, node.span, joint=node.joint)
        return node.with_children(*parts)

    for link in links:
        # X ∼ N(0, 1) and T ∼ 300 say nothing of a limit.
        if link.text == "∼" and any(side.core.kind == "name" for side in link.children):
            raise BeyondReader(
                "distributions and orders of size are beyond the reader", link.head[0]
            )
    require_scalars([masked(link) for link in links])
