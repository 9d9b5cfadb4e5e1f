"""What a given such as x → 0 says: where a limit is taken, or which approximation is meant."""

from collections.abc import Sequence
from dataclasses import replace

from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_ONE = Node("number", "1")


def with_limits(
    givens: Sequence[Node], links: Sequence[Node]
) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """With no arrows: f → L is a limit, and beside anything else x → 0 is x ≪ 1."""
    arrows = [given for given in givens if given.text == "→"]
    others = tuple(given for given in givens if given not in arrows)
    if not any(link.text == "→" for link in links):
        return (*others, *map(_as_bound, arrows)), tuple(links)
    if len(arrows) != 1 or len(links) != 1 or arrows[0].children[0].core.kind != "name":
        raise BeyondReader("nothing says in which limit it holds", links[0].head[0])
    (body, value), (target, side) = links[0].children, _target(arrows[0])
    limit = Node("limit", side, (body, arrows[0].children[0].core, target), body.span)
    return others, (replace(links[0], text="=", children=(limit, value)),)


def _target(arrow: Node) -> tuple[Node, str]:
    target = arrow.children[1].core
    is_sided = target.kind == "opaque" and target.text in ("^+", "^-")
    return (target.children[0].core, target.text[1]) if is_sided else (target, "")


def _as_bound(arrow: Node) -> Node:
    subject, (target, side) = arrow.children[0], _target(arrow)
    if target.text == "∞":
        return replace(arrow, text="≫", children=(subject, _ONE))
    if target.text == "0" and side != "-":
        return replace(arrow, text="≪", children=(Node("group", "|", (subject,)), _ONE))
    terms = Node("term", "", (subject,)), Node("term", "-", (target,))
    distance = Node("group", "|", (Node("add", "", terms),))
    return replace(arrow, text="≪", children=(distance, _ONE))
