"""An index that is summed over and yet is left, or that nothing runs over."""

from __future__ import annotations

import re

from derivant.auditing.evidence.step import BEARING, Step
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.following.statements import free_names
from derivant.letters import Role
from derivant.lowering.subscripts import letters_in
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_OVER_A_SET = re.compile(r"Σ_(\w)∈")


def _examine(step: Step) -> Alarm | None:
    if not step.link.is_equality or step.stated.is_inline:
        return None
    return _summed_over_the_wrong_one(step) or _left_over(step)


def _summed_over_the_wrong_one(step: Step) -> Alarm | None:
    sides = step.link.node.children
    for ours, theirs in (sides, sides[::-1]):
        total, result = ours.core, theirs.core
        if not (bound := _bound_by(total)) or result.kind != "name":
            continue
        inside, outside = _indices(total.children[0]), _indices(result)
        others = inside - outside - {bound}
        if outside == {bound} and bound in inside and len(others) == 1:
            reason = (
                f"it sums over {bound}, and yet {plain_part(result)} has that index, "
                f"and not {others.pop()}, which is left free"
            )
            return Alarm(step.link, reason, fault=total.span)
    return None


def _left_over(step: Step) -> Alarm | None:
    """An index of the sums just before, which stands once in this equation with no sum."""
    link = step.link
    nodes = [node for _, node in link.node.walk()]
    earlier = step.scope.recent()[: 2 * BEARING]
    summed = {_bound_by(node) for one in earlier for _, node in one.node.walk()}
    summed -= {name for one in earlier for name in free_names(one.node)}
    for index in sorted(summed & free_names(link.node.children[1]) & set(Role.INDEX.value)):
        places = [node for node in nodes if index in (node.text, *_letters(node))]
        if len(places) == 1 and link.node.children[0].core.kind != "number":
            reason = f"{index} stands in it once, with no sum over it as in the equations before"
            return Alarm(link, reason, Doubt.SLIGHT, fault=places[0].span)
    return None


def _bound_by(node: Node) -> str:
    if node.kind == "sum" and node.children[1:]:
        return node.children[1].text
    over = _OVER_A_SET.match(node.text) if node.kind == "opaque" and node.children else None
    return over[1] if over else ""


def _letters(node: Node) -> set[str]:
    is_named = node.kind in ("name", "apply") and "_" in node.text
    return {one.name for one in letters_in(node.text)} if is_named else set()


def _indices(node: Node) -> set[str]:
    return set().union(*(_letters(part) for _, part in node.walk()))


RULE = Rule(
    "loose-index",
    "An index is summed over and is still there, or is left over with no sum.",
    "An index that is summed over cannot label the result, and one that is free must. Where the two "
    "are the wrong way round the equation is accused. An index left from a sum just before is listed.",
    r"$$r_i = \sum_{i=1}^{n} p_{ij}$$",
    r"$$r_i = \sum_{j=1}^{n} p_{ij}$$",
    _examine,
)
