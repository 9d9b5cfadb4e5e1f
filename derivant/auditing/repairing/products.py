"""Edits that put a product, such as 2γk, in the place of one symbol.

There are too many to try, so the value that the symbol would need is measured, and looked up.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations

import sympy as sp

from derivant.auditing.repairing.splicing import Edit
from derivant.checking.evidence import nearly_equal
from derivant.checking.numeric import Evaluator
from derivant.checking.undefined import Undefined
from derivant.reading.errors import NotRead
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_part
from derivant.reading.scanner import name_of
from derivant.reading.tree import Node

_COST = 3.0
_NUMBERS = (1, 2, 3, 4)


def products(
    link: Node, build: Builder, symbols: Mapping[str, sp.Expr], points: Sequence[Evaluator]
) -> Iterator[Edit]:
    """For each symbol that is a factor of the right side. `symbols` are by their LaTeX."""
    values = {}
    for latex, meaning in symbols.items():
        with suppress(Undefined):
            values[latex] = [value_of(meaning) for value_of in points]
    for path, node in link.children[1].walk((1,)):
        if node.kind != "name" or link.at(path[:-1]).kind != "mul":
            continue
        try:
            rest = build.variant(link.with_part(path, Node("number", "1")))
            needed = [value_of(rest.lhs) / value_of(rest.rhs) for value_of in points]
        except (NotRead, Undefined, ZeroDivisionError):
            continue
        for number, pair in _matching(needed, values):
            parts = [Node("number", str(number))] * (number > 1)
            product = Node("mul", "", (*parts, *(Node("name", name_of(latex)) for latex in pair)))
            written = " ".join([*(part.text for part in parts), *pair])
            if parts and path[-1] > 0:
                written = rf"\cdot {written}"
            description = f"{plain_part(product)} for {plain_part(node)}"
            yield Edit(_COST, description, path, product, ((*node.span, written),), node.span)


def _matching(
    needed: Sequence[float], values: Mapping[str, Sequence[float]]
) -> Iterator[tuple[int, tuple[str, ...]]]:
    for pair in combinations(values, 2):
        given = [math.prod(at) for at in zip(*(values[latex] for latex in pair), strict=True)]
        for number in _NUMBERS:
            if all(nearly_equal(a, number * b) for a, b in zip(needed, given, strict=True)):
                yield number, pair
