"""Finds the links of a claim that only give a name, or a value, to something new."""

from collections.abc import Sequence
from itertools import pairwise

import sympy as sp

from derivant.checking.calculus import Rate
from derivant.checking.functions import Applied, Member, Preimage
from derivant.letters import Role
from derivant.reading.expressions import Builder
from derivant.reading.tree import Node

_BINDERS = ("integral", "sum", "product", "limit", "between", "at")


def naming_links(
    links: Sequence[Node], givens: Sequence[Node], conventions: Sequence[sp.Rel], build: Builder
) -> list[Node]:
    relations = [build(given) for given in givens if given.text != "∈"]
    known = {s for one in (*relations, *conventions) if one.is_Equality for s in _spoken_of(one)}
    bounded = {s for one in relations for s in _spoken_of(one)}
    bounded |= {build(given.children[0]) for given in givens if given.text == "∈"}
    is_range = all(link.text not in "=≈" for link in links)
    found = []
    for link in links:
        relation = build(link)
        for index, side in enumerate(relation.args):
            other = _spoken_of(relation.args[1 - index])
            taken = known | other | (bounded if is_range or not other else set())
            own = _named(side) or (
                _spelt_out(link.children[0], build) if link is links[0] and not index else set()
            )
            values = {one.args[0] for one in taken if isinstance(one, Applied)}
            is_new = own and not (own | {side}) & (
                taken | (values if _spoken_of(side) != {side} or side.is_Symbol else set())
            )
            is_new = is_new and not (is_range and side.is_Pow)
            if is_new and (link.text in "=≈" or is_range):
                found.append(link)
                break
        # In y = f(x) = 3x the first link leaves f for the second to name.
        is_passed_on = link in found and _named(relation.lhs) and _named(relation.rhs)
        known |= set() if is_range else _spoken_of(relation.lhs if is_passed_on else relation)
    return found


def is_used_again(link: Node, others: Sequence[Node], build: Builder) -> bool:
    names = {symbol for side in build(link).args for symbol in _named(side)}
    return any(names & build(other).atoms(sp.Symbol) for other in others)


def puts_in_values(link: Node, links: Sequence[Node]) -> bool:
    """Whether it is like the middle link of v = d/t = 100/20 = 5."""
    leaves = [node for _, node in link.children[1].walk() if not node.children]
    is_worked = link is not links[-1] or any(node.kind == "unit" for node in leaves)
    is_numeric = len(leaves) > 1 and not _names(link.children[1])
    return len(links) > 1 and is_worked and is_numeric and bool(_names(link.children[0]))


def unsaid(link: Node, links: Sequence[Node], givens: Sequence[Node], is_alone: bool) -> str:
    """What a link may be doing, other than claiming something. `is_alone` if no line is beside it."""
    left, right = map(_names, link.children)
    changed = (left ^ right) - {name for given in givens for name in _names(given)}
    if any(node.kind == "integral" for one in links for _, node in one.walk()):
        changed = {name for name in changed if name.upper() not in Role.ARBITRARY_CONSTANT}
    if not changed or (is_alone and len(links) == 1):
        return ""
    if len(links) == 1:
        return "it may be one of a system of equations"
    if link is links[-1] and link.children[1].core.text == "0":
        return "its last link may be an equation to be solved"
    return f"the link may stand for a substitution, as nothing is given about {min(changed)}"


def _names(tree: Node) -> set[str]:
    nodes = [node for _, node in tree.walk()]
    bound = {n.children[1].text for n in nodes if n.kind in _BINDERS and n.children[2:]}
    return {
        node.text.removesuffix("^-1") for node in nodes if node.kind in ("name", "apply")
    } - bound


def _spoken_of(node: sp.Basic) -> set[sp.Basic]:
    """Its symbols; but f(1) = 5 speaks of that one value, and leaves f(2) new."""
    if isinstance(node, Applied) and all(argument.is_number for argument in node.args[2:]):
        return {node}
    return {node} if node.is_Symbol else set().union(*map(_spoken_of, node.args))


def _named(side: sp.Expr) -> set[sp.Symbol]:
    if side.has(Preimage):
        return set()
    side = side.base if side.is_Pow else side  # As in σ² = …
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
