"""A bracket that is copied from another equation, with one sign or power changed."""

from __future__ import annotations

from derivant.auditing.evidence.brackets import Bracket
from derivant.auditing.evidence.step import Step
from derivant.auditing.evidence.titles import titles
from derivant.auditing.repairing.splicing import Edit
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.checking.verdict import Verdict
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_USUAL = 2
"""In how many other equations a bracket must stand, to be the usual one."""


def _examine(step: Step) -> Alarm | None:
    if step.stated.is_inline or not step.link.is_equality:
        return None
    brackets = step.survey.brackets.of.get(step.link, ())
    found = (way(step, one) for one in brackets for way in (_with_a_sign, _with_a_power))
    return min(filter(None, found), key=lambda alarm: alarm.doubt, default=None)


def _with_a_sign(step: Step, ours: Bracket) -> Alarm | None:
    others = [one for one in step.survey.brackets.by_letters[ours.letters] if one is not ours]
    # Where both signs are in use, or one equation has both, the two are a pair.
    if not others or any(o.signs != others[0].signs or o.link.owner is step.stated for o in others):
        return None
    flipped = [
        n
        for n, pair in enumerate(zip(ours.signs, others[0].signs, strict=True))
        if pair[0] != pair[1]
    ]
    sources = [one.link for one in others]
    is_cited = any(one.owner.is_cited_by(step.stated) for one in sources)
    is_usual = len({one.owner for one in sources}) >= _USUAL
    if len(flipped) != 1 or not (is_cited or is_usual):
        return None
    term = ours.node.children[flipped[0]]
    sign = "+" if term.text == "-" else "-"
    description = f"{sign} for {term.text} before {plain_part(term.children[0])}".replace(
        "- for", "− for"
    ).replace("for -", "for −")
    part = Node("term", sign, term.children)
    edit = Edit(1, description, (*ours.path, flipped[0]), part, ((*term.head, sign),), term.head)
    is_long = len(ours.bodies) > 2
    is_sure = is_cited and is_long and not step.words.contrasts
    doubt = Doubt.NONE if is_sure else Doubt.SOME if is_cited or is_long else Doubt.MUCH
    return _alarm(step, ours, others, edit, doubt)


def _with_a_power(step: Step, ours: Bracket) -> Alarm | None:
    """As one term of a sum of squares is left with none."""
    others = [one for one in step.survey.brackets.by_bases[ours.bases] if one is not ours]
    bare = [n for n, body in enumerate(ours.bodies) if body.kind not in ("pow", "number")]
    if len(bare) != 1 or not others or any(one.text != others[0].text for one in others):
        return None
    theirs, body = others[0].bodies, ours.bodies[bare[0]]
    powers = {plain_part(one.children[1]) if one.kind == "pow" else "" for one in theirs}
    if len(powers) > 1 or not (power := powers.pop()).isdecimal():
        return None
    description = f"raise {plain_part(body)} to the power {power}"
    splices = ((body.span[1], body.span[1], f"^{{{power}}}"),)
    part = Node("pow", "", (body, Node("number", power)))
    edit = Edit(1, description, (*ours.path, bare[0], 0), part, splices, body.span)
    is_sure = len({one.link.owner for one in others}) >= _USUAL and body.kind in ("name", "group")
    return _alarm(step, ours, others, edit, Doubt.NONE if is_sure else Doubt.SOME)


def _alarm(step: Step, ours: Bracket, others: list[Bracket], edit: Edit, doubt: Doubt) -> Alarm:
    sources = tuple(one.link for one in others[:3])
    reason = f"it has {ours.text}, which stands nowhere else, and {others[0].text} is in {titles(sources, step.stated)}"
    repaired = step.link.edited(step.link.node.with_part(edit.path, edit.part))
    edits = ((edit, Verdict.PREMISE),)
    return Alarm(step.link, reason, doubt, sources, edits=edits, repaired=repaired)


RULE = Rule(
    "altered-copy",
    "A bracket is one from another equation, but for a sign or a power.",
    "It needs no law of the notation around it. A sign is accused in a bracket of three terms or "
    "more from an equation that the text cites, and a power that one term of a usual bracket has lost. "
    "Others are only listed.",
    r"$$\mathcal{J}[u] = \langle u - f - g, w \rangle$$ (1)"
    "\n\nFor the weight $v$, (1) is\n\n"
    r"$$\mathcal{K}[u] = \langle u - f + g, v \rangle$$ (2)",
    r"$$\mathcal{J}[u] = \langle u - f - g, w \rangle$$ (1)"
    "\n\nFor the weight $v$, (1) is\n\n"
    r"$$\mathcal{K}[u] = \langle u - f - g, v \rangle$$ (2)",
    _examine,
)
