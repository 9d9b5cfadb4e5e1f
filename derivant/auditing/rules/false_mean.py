"""A mean that would not give back a value which is the same throughout."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from derivant.auditing.evidence.monomials import powers_in, rational
from derivant.auditing.evidence.step import Step
from derivant.auditing.repairing.splicing import Edit
from derivant.auditing.rules.rule import Alarm, Rule
from derivant.checking.verdict import Verdict
from derivant.following.statements import names_in
from derivant.lowering.subscripts import family_of
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_MARKED = re.compile(r"(?P<letter>.)(?:\u0304(?:_.*)?|_(?P<label>avg?|ave|mean|rms))", re.I)
_ACCUMULATES = ("sum", "integral")


def _examine(step: Step) -> Alarm | None:
    link = step.link
    letter, label = _averaged(link.node.children[0].core)
    if link.node.text != "=" or link.place or not letter or not (label or step.words.averages):
        return None
    body = link.node.children[1]
    return (
        _of_a_difference(step, body, letter)
        or _undivided(step, body.core, letter)
        or _without_its_root(step, body, letter, label)
    )


def _averaged(side: Node) -> tuple[str, str]:
    """The letter of which it is marked as a mean, and the label that says so, if it has one."""
    side = side.children[0].core if side.kind == "labelled" else side
    if (side.kind, side.text) == ("group", "⟨") and side.children[0].core.kind in ("name", "apply"):
        return side.children[0].core.text, ""
    marked = _MARKED.fullmatch(side.text) if side.kind in ("name", "apply") else None
    return (marked["letter"], (marked["label"] or "").lower()) if marked else ("", "")


def _of_a_difference(step: Step, body: Node, letter: str) -> Alarm | None:
    powers = list(powers_in(body, (1,)))
    sums = [one for one in powers if one.base.kind == "add"]
    numbers = [(rational(one.base), one.exponent) for one in powers if one not in sums]
    factor = math.prod(number**exponent if number else 0 for number, exponent in numbers)
    if len(sums) != 1 or sums[0].exponent != 1 or factor != Fraction(1, 2):
        return None
    terms = sums[0].base.children
    names = [term.children[0].core for term in terms]
    is_pair = len({family_of(one.text) for one in names}) == 1 and names[0].kind == "name"
    if (
        [term.text for term in terms] != ["", "-"]
        or not is_pair
        or names[0].text[0].lower() != letter.lower()
    ):
        return None
    term, path = terms[1], (*sums[0].path, 1)
    part = Node("term", "+", term.children)
    edit = Edit(1, f"+ for − before {names[1].text}", path, part, ((*term.head, "+"),), term.head)
    reason = (
        "the text calls it a mean, and it is half the difference, which is 0 where the two agree"
    )
    return Alarm(step.link, reason, edits=((edit, Verdict.PREMISE),))


def _undivided(step: Step, node: Node, letter: str) -> Alarm | None:
    """A sum or an integral of the quantity alone, with nothing that takes out its extent."""
    whole, ranges = node, []
    while node.kind in _ACCUMULATES and len(node.children) == 4:
        ranges.append(node.children[2:])
        node = node.children[0].core
    is_of_it = node.kind in ("name", "apply") and node.text.partition("_")[0] == letter
    ends = [end for pair in ranges for end in pair]
    is_endless = any(part.text == "∞" for end in ends for _, part in end.walk())
    if not (is_of_it and any(map(names_in, ends))) or is_endless:
        return None
    reason = f"the text calls it a mean, and the {whole.kind} is not divided by its range"
    return Alarm(step.link, reason, fault=whole.span)


def _without_its_root(step: Step, body: Node, letter: str, label: str) -> Alarm | None:
    has_total = any(node.kind in _ACCUMULATES for _, node in body.walk())
    if not (label == "rms" and has_total and _degree(body, letter) == 2):
        return None
    splices = ((body.span[0],) * 2 + (r"\sqrt{",), (body.span[1],) * 2 + ("}",))
    root = Node("call", "sqrt", (body,))
    edit = Edit(1, "take the root of the right side", (1,), root, splices, body.span)
    reason = f"it is the mean of the squares of {letter}, and {plain_part(step.link.node.children[0])} is the root of that"
    return Alarm(step.link, reason, edits=((edit, Verdict.PREMISE),))


def _degree(node: Node, letter: str) -> Fraction | None:
    """The power by which it grows with all that has this letter, if there is one."""
    total = Fraction(0)
    for power in powers_in(node):
        base = power.base
        if base.kind in ("name", "apply"):
            own: Fraction | None = Fraction(base.text.partition("_")[0] == letter)
        elif base.kind in _ACCUMULATES:
            own = _degree(base.children[0], letter)
        else:
            own = None if any(name[0] == letter for name in names_in(base)) else Fraction(0)
        if own is None:
            return None
        total += own * power.exponent
    return total


RULE = Rule(
    "false-mean",
    "A mean would not give back a value that is the same throughout.",
    "Whatever its weights, the mean of a constant is that constant. Half a difference is not, nor is "
    "a total that is left undivided, nor a mean square that lacks its root.",
    "The average over the step is\n\n" r"$$\bar{T} = \frac{T_{n+1} - T_n}{2}$$",
    "The average over the step is\n\n" r"$$\bar{T} = \frac{T_{n+1} + T_n}{2}$$",
    _examine,
)
