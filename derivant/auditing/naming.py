"""Finds the links of a claim that only give a name, or a value, to something new."""

from collections.abc import Sequence
from itertools import pairwise

import sympy as sp

from derivant.checking.calculus import Rate
from derivant.checking.functions import Applied, Member
from derivant.reading.expressions import Builder
from derivant.reading.tree import Node


def naming_links(
    links: Sequence[Node], givens: Sequence[Node], conventions: Sequence[sp.Rel], build: Builder
) -> list[Node]:
    relations = [build(given) for given in givens if given.text != "∈"]
    known = {
        s for one in (*relations, *conventions) if one.is_Equality for s in one.atoms(sp.Symbol)
    }
    bounded = {s for one in relations for s in one.atoms(sp.Symbol)}
    bounded |= {build(given.children[0]) for given in givens if given.text == "∈"}
    is_range = all(link.text not in "=≈" for link in links)
    found = []
    for link in links:
        relation = build(link)
        for index, side in enumerate(relation.args):
            other = relation.args[1 - index].atoms(sp.Symbol)
            taken = known | other | (bounded if is_range or not other else set())
            own = _named(side) or (
                _spelt_out(link.children[0], build) if link is links[0] and not index else set()
            )
            if own and not own & taken and (link.text in "=≈" or is_range):
                found.append(link)
                break
        known |= set() if is_range else relation.atoms(sp.Symbol)
    return found


def is_used_again(link: Node, others: Sequence[Node], build: Builder) -> bool:
    names = {symbol for side in build(link).args for symbol in _named(side)}
    return any(names & build(other).atoms(sp.Symbol) for other in others)


def puts_in_values(
    link: Node, links: Sequence[Node], named: Sequence[Node], givens: Sequence[Node]
) -> bool:
    """Whether it is the middle link of v = d/t = 100/20 = 5, with nothing given about d and t."""
    formula, numbers = (
        {node.text for _, node in side.walk() if node.kind in ("name", "apply")}
        for side in link.children
    )
    given = {node.text for one in givens for _, node in one.walk()}
    leaves = sum(not node.children for _, node in link.children[1].walk())
    is_worked = link is not links[-1] or any(node.kind == "unit" for _, node in link.walk())
    return (
        bool(formula - given)
        and not numbers
        and leaves > 1
        and is_worked
        and (bool(named) or len(links) > 1)
    )


def _named(side: sp.Expr) -> set[sp.Symbol]:
    while isinstance(side, Rate | Applied | Member):
        side = side.args[0]
    return {side} if side.is_Symbol else set()


def _spelt_out(side: Node, build: Builder) -> set[sp.Symbol]:
    """The letters of a name such as KE or Re, which reads as their product."""
    letters = side.core.children if side.core.kind == "mul" else ()
    is_word = all(a.span[1] == b.span[0] for a, b in pairwise(letters))
    if (
        letters
        and is_word
        and letters[0].text[:1].isupper()
        and all(n.kind in ("name", "constant") for n in letters)
    ):
        return set(build(side).atoms(sp.Symbol))
    return set()
