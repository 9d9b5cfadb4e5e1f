"""Splits a link with cases into one plain link for each."""

from collections.abc import Iterator

from derivant.auditing.claims.trees import bound_in, names_in
from derivant.reading.tree import Node


def cases_of(link: Node) -> Iterator[tuple[tuple[Node, ...], Node]]:
    """Each case that states its own conditions: those, and what the link then says."""
    bound = bound_in([link]) - {n.children[1].core.text for _, n in link.walk() if n.kind == "rate"}
    for path, node in link.walk():
        pairs = zip(node.children[::2], node.children[1::2], strict=False)
        for value, condition in pairs if node.kind == "cases" else ():
            rules = condition.children if condition.kind == "all" else (condition,)
            are_relations = all(rule.kind == "relation" for rule in rules)
            if (
                are_relations
                and bound.isdisjoint(names_in(condition))
                and not _is_derived(link, path)
            ):
                yield rules, link.with_part(path, Node("group", "(", (value,), value.span))


def _is_derived(link: Node, path: tuple[int, ...]) -> bool:
    """The derivative at x = 0 is not that of the value given for x = 0."""
    return any(link.at(path[:depth]).kind in ("rate", "prime") for depth in range(len(path)))
