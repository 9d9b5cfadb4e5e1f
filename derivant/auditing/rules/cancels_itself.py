"""A difference of two terms that are the same."""

from __future__ import annotations

from derivant.auditing.evidence.step import Step
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.following.statements import names_in
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node


def _examine(step: Step) -> Alarm | None:
    link = step.link
    if step.is_in_chain or step.stated.links[1:] or step.stated.is_inline or not link.is_equality:
        return None
    if any(side.core.text == "0" for side in link.node.children):
        return None  # It may be there to show the cancelling.
    for _, node in link.node.walk():
        if node.kind == "add" and [term.text for term in node.children] == ["", "-"]:
            first, second = (term.children[0].core for term in node.children)
            if names_in(first) and _is_the_same(first, second, step):
                reason = f"{plain_part(node)} takes a quantity from itself"
                doubt = Doubt.SOME if step.words.varies else Doubt.NONE
                return Alarm(link, reason, doubt, fault=node.span)
    return None


def _is_the_same(first: Node, second: Node, step: Step) -> bool:
    """As they are printed, since what is not read of two terms may be all that tells them apart."""
    ours, theirs = ("".join(step.stated.latex[slice(*one.span)].split()) for one in (first, second))
    return ours == theirs != ""


RULE = Rule(
    "cancels-itself",
    "A quantity is taken from itself.",
    "A difference whose two terms are alike is zero. Mostly one was copied from the other, and an "
    "index was left as it was.",
    r"$$q_i = -k \frac{T_{i+1} - T_{i+1}}{h}$$",
    r"$$q_i = -k \frac{T_{i+1} - T_i}{h}$$",
    _examine,
)
