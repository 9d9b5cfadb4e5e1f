"""Turns a printed relation into plain algebra, in which all else is one more symbol.

What follows when a derivative or an integral is taken as an unknown number also follows when it
has its true meaning, so this loses inferences and never makes one up.
"""

from __future__ import annotations

from itertools import pairwise

import sympy as sp

from derivant.checking.dimensions import scale_of
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

TERMS = "Σ"
"""A sum with no index is first tried with all its terms alike, and this is how many there are."""

OPAQUE = frozenset("apply integral sum product limit between at prime rate differential".split())
_CALLIGRAPHIC = "\u0332"


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def is_bare_sum(node: Node) -> bool:
    return node.kind == "sum" and len(node.children) == 1


def is_opaque(node: Node) -> bool:
    return node.kind in OPAQUE and not is_bare_sum(node)


class Flattener:
    """Builds the nodes of one statement, each once."""

    def __init__(self) -> None:
        self._flat: dict[Node, Node] = {}
        self._build = Builder({})

    def __call__(self, node: Node) -> sp.Basic:
        return self._build(self._flattened(node, keep=True))

    def variant(self, node: Node) -> sp.Basic:
        """An edited tree: its unedited parts are reused, and it is not remembered."""
        return self._build.variant(self._flattened(node, keep=False))

    def _flattened(self, node: Node, keep: bool) -> Node:
        flat = self._flat.get(node)
        if flat is None:
            flat = self._flatten(node, keep)
            if keep:
                self._flat[node] = flat
        return flat

    def _flatten(self, node: Node, keep: bool) -> Node:
        if node.kind == "rate" and node.text != "∂" and _are_names(node.children):
            steps = (Node("name", f"d{part.core.text}") for part in node.children)
            return Node("div", "frac", tuple(steps))
        if node.kind == "unit":
            scale = scale_of(node.text)
            return Node("div", "frac", (Node("number", str(scale.p)), Node("number", str(scale.q))))
        if node.kind == "constant" and node.text == "constant":
            return Node("name", f"constant {id(self)}")
        if is_opaque(node):
            return Node("name", plain_part(node))
        children = _with_calls_joined(node.children) if node.kind == "mul" else node.children
        parts = tuple(self._flattened(child, keep) for child in children)
        if is_bare_sum(node):
            return Node("mul", "", (Node("name", TERMS), *parts))
        return Node(node.kind, node.text, parts) if parts else node


def _with_calls_joined(factors: tuple[Node, ...]) -> list[Node]:
    """Nobody means x(0) or 𝓛{f} as a product, though either can be read as one."""
    joined = [factors[0]]
    for before, factor in pairwise(factors):
        at_zero = (
            before.kind == "name" and factor.text == "(" and factor.children[0].core.text == "0"
        )
        is_transform = factor.text == "{" and plain_part(before)[1:2] == _CALLIGRAPHIC
        if at_zero or is_transform:
            joined[-1] = Node("name", plain_part(before) + plain_part(factor))
        else:
            joined.append(factor)
    return joined


def _are_names(nodes: tuple[Node, ...]) -> bool:
    return all(node.core.kind == "name" for node in nodes)
