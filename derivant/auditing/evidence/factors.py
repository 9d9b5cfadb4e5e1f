"""The plain number by which a claim's right side is out, such as 2π or −1/2, as an edit."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from derivant.auditing.repairing.splicing import Edit
from derivant.checking.sampling import MODERATE, POSITIVE
from derivant.checking.variety import FEWEST_POINTS, Variety
from derivant.following.facts import Fact
from derivant.following.links import Link
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_COST = 1.7
_LARGEST = 16
"""Beyond it a factor is more likely a change of units."""


def constant_factor(link: Link, claim: Fact, variety: Variety, tolerance: float) -> Edit | None:
    left, right = variety(*claim.rows[0].args)
    with np.errstate(all="ignore"):
        ratios = (left / right)[variety.valid & MODERATE & POSITIVE]
    ratios = ratios[np.isfinite(ratios)].real
    if len(ratios) < FEWEST_POINTS:
        return None
    for power in (0, 1, -1):
        ratio = float(np.median(ratios)) / math.pi**power
        plain = Fraction(ratio).limit_denominator(_LARGEST)
        is_near = math.isclose(plain, ratio, rel_tol=tolerance or 1e-6)
        if is_near and 0 < abs(plain.numerator) <= _LARGEST and (power or plain != 1):
            return _scaled(link, plain, power)
    return None


def _scaled(link: Link, plain: Fraction, power: int) -> Edit:
    side = link.node.children[1]
    above, below = _product(abs(plain.numerator), power > 0), _product(plain.denominator, power < 0)
    factor, latex = above
    if below[1] != "1":
        factor, latex = (
            Node("div", "frac", (above[0], below[0])),
            rf"\frac{{{latex}}}{{{below[1]}}}",
        )
    is_bare = side.core.kind not in ("add", "term") and not link.owner.latex[side.span[0]].isdigit()
    body = side if is_bare else Node("group", "(", (side,))
    is_sign = latex == "1"
    whole = Node("term", "-" * (plain < 0), (Node("mul", "", (factor, body)[is_sign:]),))
    opening = f"{'-' * (plain < 0)}{latex * (not is_sign)} " + r"\left(" * (not is_bare)
    splices = (
        (side.span[0],) * 2 + (opening,),
        (side.span[1],) * 2 + (r"\right)" * (not is_bare),),
    )
    description = f"multiply the right side by {'−' * (plain < 0)}{plain_part(factor)}"
    return Edit(_COST, description, (1,), Node("add", "", (whole,)), splices, side.span)


def _product(number: int, has_pi: bool) -> tuple[Node, str]:
    parts = [(Node("number", str(number)), str(number))] * (number > 1 or not has_pi)
    parts += [(Node("constant", "π"), r"\pi")] * has_pi
    return Node("mul", "", tuple(node for node, _ in parts)), "".join(text for _, text in parts)
