"""Finds the sums that a formula has where an earlier one had a plain symbol."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from derivant.following.links import Link
from derivant.following.statements import names_in
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node


def shifts_between(source: Link, claim: Link, recent: Sequence[Link]) -> Iterator[dict[str, Node]]:
    """Only a shift that is made twice, or was seen before. One alone could be a stray term."""
    by_offset: dict[str, dict[str, Node]] = defaultdict(dict)
    for node in _sums(claim.node):
        first, second = node.children
        name = first.children[0].core
        if (
            name.kind == "name"
            and name.text in source.names
            and not names_in(second) <= set(source.names)
        ):
            by_offset[plain_part(second)][name.text] = node
    for shifts in by_offset.values():
        places = [n for _, n in source.node.walk() if n.kind == "name" and n.text in shifts]
        seen = (
            plain_part(node) for link in recent if link is not source for node in _sums(link.node)
        )
        if places[1:] or plain_part(next(iter(shifts.values()))) in seen:
            yield shifts


def with_shifts(node: Node, shifts: Mapping[str, Node]) -> Node:
    if node.kind == "name" and node.text in shifts:
        return Node("group", "(", (shifts[node.text],), node.span)
    return replace(node, children=tuple(with_shifts(child, shifts) for child in node.children))


def _sums(link: Node) -> Iterator[Node]:
    return (node for _, node in link.walk() if node.kind == "add" and len(node.children) == 2)
