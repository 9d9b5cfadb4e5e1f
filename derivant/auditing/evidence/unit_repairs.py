"""The small edits after which an equation's dimensions would agree."""

from __future__ import annotations

from derivant.auditing.evidence.spelling import Spelling
from derivant.auditing.evidence.unit_clashes import Clash
from derivant.auditing.evidence.unit_grounds import Grounds
from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.splicing import Edit
from derivant.following.statements import names_in
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_DEAREST = 2.55
"""A lost factor or divisor, but no lost term."""
_MOST_TRIED = 600
_RECENT = 5


def unit_repairs(clash: Clash, grounds: Grounds, spelling: Spelling) -> list[Edit]:
    """The likeliest first. Nothing but the dimensions shows that one of them is right."""
    link, stated, near = clash.link, clash.link.owner, list(clash.trial.links)
    involved = {name for one in (link, *clash.check.links) for name in names_in(one.node)}
    recent = {name for one in near[:_RECENT] for name in names_in(one.node)}
    names = sorted((involved | recent) & spelling.latex.keys() - {link.subject})
    offered = {name: spelling.latex[name] for name in names}
    printed = {text for one in near for text in _products(one.node)} - _products(link.node)
    edits = Editor(link.node, stated.latex, offered, spelling.angles).edits()
    likely = [edit for edit in edits if edit.cost < _DEAREST and _is_plausible(link.node, edit)]

    def order(edit: Edit, node: Node) -> tuple[bool, bool, float]:
        """First what a neighbour prints, and then an edit to the very terms that are at odds."""
        old = link.node.at(edit.path)
        spans = (part.span for part in clash.demand.parts)
        is_within = any(start <= old.span[0] and old.span[1] <= end for start, end in spans)
        if is_a_swap(clash, edit):  # A symbol that is long out of use may stand for any.
            is_stale = old.text not in recent and edit.symbol in recent
            is_rare = not (is_stale or edit.symbol[0] == old.text[0])
        else:  # A symbol is more often lost than put in.
            is_rare = bool(names_in(old) - names_in(edit.part) or names_in(node) - involved)
        return printed.isdisjoint(_products(node)), not is_within, edit.cost + 1.5 * is_rare

    edited = ((one, link.node.with_part(one.path, one.part)) for one in likely[:_MOST_TRIED])
    fitting = (one for one in edited if clash.is_mended_in(grounds.measured(one[1], stated)))
    best: dict[str, Edit] = {}
    for edit, _ in sorted(fitting, key=lambda one: order(*one)):
        best.setdefault(edit.description, edit)
    return list(best.values())


def is_a_swap(clash: Clash, edit: Edit) -> bool:
    return clash.link.node.at(edit.path).kind == edit.part.kind == "name"


def _products(node: Node) -> set[str]:
    """The letters of those that are too long to be printed twice by chance."""
    parts = (part for _, part in node.walk() if part.kind in ("mul", "div", "pow"))
    long = (part for part in parts if part.core is part and len(names_in(part)) > 2)
    return {"".join(sorted(filter(str.isalnum, plain_part(part)))) for part in long}


def _is_plausible(link: Node, edit: Edit) -> bool:
    """It may change the dimensions, loses at most one symbol, and keeps the one that is given."""
    old, new = link.at(edit.path), edit.part
    if new.kind == "term" or (new.kind == "call" and old.kind != "group"):
        return False
    factors = [one.core.text for one in new.children if one.core.kind == "name"]
    is_a_power = new.kind == "mul" and factors[:1] and factors[0] in factors[1:]
    if is_a_power or {old.kind, new.kind} == {"number", "name"}:
        return False
    if len(names_in(link) - names_in(link.with_part(edit.path, new))) > 1:
        return False
    return edit.path[:1] == (1,) or link.children[0].core.kind not in ("name", "apply")
