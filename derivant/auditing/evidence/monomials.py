"""A product of powers, taken apart as it is printed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from derivant.reading.tree import Node, Path


@dataclass(frozen=True)
class Power:
    """`exponent` is all that the base is raised to. `holder` is its own power, or else itself."""

    base: Node
    exponent: Fraction
    holder: Node
    path: Path


def powers_in(node: Node, path: Path = (), exponent: Fraction = Fraction(1)) -> Iterator[Power]:
    """A base that is no name or number is a sum, a function or the like, kept whole."""
    is_bracket = node.kind == "group" and node.text in ("", "{}", "(", "[", "{")
    is_wrapper = is_bracket or node.kind in ("add", "term")
    if node.kind == "mul" or (is_wrapper and len(node.children) == 1):
        for place, child in enumerate(node.children):
            yield from powers_in(child, (*path, place), exponent)
    elif node.kind == "div":
        yield from powers_in(node.children[0], (*path, 0), exponent)
        yield from powers_in(node.children[1], (*path, 1), -exponent)
    elif (node.kind, node.text) == ("call", "sqrt") and len(node.children) == 1:
        yield from powers_in(node.children[0], (*path, 0), exponent / 2)
    elif node.kind == "pow" and (own := rational(node.children[1])) is not None:
        for inner in powers_in(node.children[0], (*path, 0), exponent * own):
            is_own = inner.holder is node.children[0].core
            yield Power(inner.base, inner.exponent, node, path) if is_own else inner
    else:
        yield Power(node, exponent, node, path)


def rational(node: Node) -> Fraction | None:
    node = node.core
    if node.kind == "number":
        return (
            Fraction(node.text)
            if node.text.replace(".", "", 1).isdecimal() and len(node.text) < 9
            else None
        )
    parts = [rational(child) for child in node.children]
    match node.kind, node.text, parts:
        case "term", "-", [Fraction() as value]:
            return -value
        case "group", "(", [Fraction() as value]:
            return value
        case "div", _, [Fraction() as above, Fraction() as below] if below:
            return above / below
    return None
