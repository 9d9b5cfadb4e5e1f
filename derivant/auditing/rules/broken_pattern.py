"""One of the x, y and z rows of a family that breaks the pattern of another."""

from __future__ import annotations

import re

from derivant.auditing.evidence.step import BEARING, Step
from derivant.auditing.repairing.splicing import Edit
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.checking.verdict import Verdict
from derivant.following.links import Link
from derivant.letters import Role
from derivant.lowering.subscripts import family_of
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node, Path

_FEWEST_CHANGED = 2


def _examine(step: Step) -> Alarm | None:
    link = step.link
    if link.node.text != "=" or step.stated.is_inline:
        return None
    for other in step.scope.recent()[: 2 * BEARING]:
        pairs = _paired(other.node, link.node) if other.role == "claim" else None
        axes = _axes(pairs[0][0].text, pairs[0][1].text) if pairs else None
        if not (pairs and axes) or any(_has(ours.text, axes[1]) for ours, _, _ in pairs):
            continue  # With both axes in one row, as in a rotation, there is no such pattern.
        marked = [(a, b, path) for a, b, path in pairs if _has(a.text, axes[0])]
        kept = [(b, path) for a, b, path in marked if a.text == b.text]
        changed = [a for a, b, _ in marked if _axes(a.text, b.text) == axes]
        is_alike = len(kept) + len(changed) == len(marked)
        is_alike &= all(a.text == b.text for a, b, _ in pairs if not _has(a.text, axes[0]))
        if is_alike and len(kept) == 1 and len(changed) >= _FEWEST_CHANGED:
            return _alarm(step, other, *kept[0], axes, changed)
    return None


def _alarm(
    step: Step, other: Link, node: Node, path: Path, axes: tuple[str, str], changed: list[Node]
) -> Alarm | None:
    latex = step.stated.latex[slice(*node.span)]
    spelt, count = re.subn(rf"(?<![A-Za-z\\]){axes[0]}(?![A-Za-z])", axes[1], latex)
    if count != 1 or node.kind != "name":
        return None
    twin = Node("name", re.sub(_alone(axes[0]), axes[1], node.text))
    edit = Edit(
        1,
        f"{plain_part(twin)} for {plain_part(node)}",
        path,
        twin,
        ((*node.span, spelt),),
        node.span,
    )
    # A coordinate, or a quantity that has no twin, may well stand in both rows.
    is_member = any(family_of(one.text) == family_of(node.text) for one in changed)
    is_sure = len(node.text) > 1 and (is_member or twin.text in step.survey.uses)
    reason = (
        f"it is {other.owner.title} with {axes[1]} for {axes[0]} throughout, "
        f"except in {plain_part(node)}"
    )
    doubt = Doubt.NONE if is_sure else Doubt.SOME
    return Alarm(step.link, reason, doubt, (other,), edits=((edit, Verdict.PREMISE),))


def _paired(first: Node, second: Node, path: Path = ()) -> list[tuple[Node, Node, Path]] | None:
    """Their names side by side, if they are built alike but for signs."""
    is_named = first.kind in ("name", "apply")
    is_alike = first.text == second.text or is_named or first.kind == "term"
    if first.kind != second.kind or len(first.children) != len(second.children) or not is_alike:
        return None
    found = [(first, second, path)] * is_named
    for place, pair in enumerate(zip(first.children, second.children, strict=True)):
        if (inner := _paired(*pair, (*path, place))) is None:
            return None
        found += inner
    return found


def _alone(letter: str) -> str:
    return rf"(?<![A-Za-z]){letter}(?![A-Za-z])"


def _has(name: str, letter: str) -> bool:
    return bool(re.search(_alone(letter), name))


def _axes(first: str, second: str) -> tuple[str, str] | None:
    """The two axes, if the one name is the other with the second for the first."""
    pairs = ((a, b) for a in Role.COORDINATE.value for b in Role.COORDINATE.value if a != b)
    return next(((a, b) for a, b in pairs if first != second == re.sub(_alone(a), b, first)), None)


RULE = Rule(
    "broken-pattern",
    "One of the x, y and z rows of a family breaks the pattern of another.",
    "Such rows are made by copying one and changing its letter. A single symbol that keeps the old "
    "letter, where all the others have changed, was most likely passed over.",
    "$$v_x = u_x + a_x t$$\n\n$$v_y = u_x + a_y t$$\n\n$$u = u_x + u_y$$",
    "$$v_x = u_x + a_x t$$\n\n$$v_y = u_y + a_y t$$\n\n$$u = u_x + u_y$$",
    _examine,
)
