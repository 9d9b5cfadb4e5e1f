"""Questions about the printed trees of a claim and its givens."""

from collections.abc import Sequence

import sympy as sp

from derivant.reading.tree import Node


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def nodes_in(trees: Sequence[Node], *kinds: str) -> list[Node]:
    return [node for tree in trees for _, node in tree.walk() if node.kind in kinds]


def names_in(*trees: Node) -> list[str]:
    return list(dict.fromkeys(node.text for node in nodes_in(trees, "name")))


def subjects_of(givens: Sequence[Node]) -> set[str]:
    """The names and functions that stand alone on the left of an equation."""
    sides = (given.children[0].core for given in givens if given.text == "=")
    return {side.text for side in sides if side.kind in ("name", "apply")}


def bound_in(trees: Sequence[Node]) -> set[str]:
    """The variables of their sums, integrals, limits and derivatives."""
    operators = nodes_in(trees, "integral", "sum", "product", "limit", "between", "at", "rate")
    return {node.children[1].core.text for node in operators if node.children[1:]}
