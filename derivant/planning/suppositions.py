"""The values and choices that a text makes only for one case, as in "for δ = 2φ/3"."""

from __future__ import annotations

import re
from collections.abc import Sequence

from derivant.following.statements import Stated, names_in

_JOINT = re.compile(r"[\s,]*(?:and|or)?[\s,]*")


def suppositions(statements: Sequence[Stated], text: str) -> set[Stated]:
    found: set[Stated] = set()
    first_used: dict[str, int] = {}
    before = None
    for stated in statements:
        if stated.is_aside and stated.is_inline:
            gap = (
                text[before.display.span[1] : stated.display.span[0]]
                if before and before in found
                else "."
            )
            if (
                stated.lead_in.supposes
                or _JOINT.fullmatch(gap)
                or _is_a_setting(stated, first_used)
            ):
                found.add(stated)
        elif not stated.is_inline:
            for name in (name for link in stated.links for name in names_in(link.children[1])):
                first_used.setdefault(name, stated.section)
        before = stated
    return found


def _is_a_setting(stated: Stated, first_used: dict[str, int]) -> bool:
    """Whether it makes two symbols one, or ties down one that was free in an earlier section."""
    left, right = stated.links[0].children
    is_old = first_used.get(left.core.text, stated.section) < stated.section
    is_tied = right.core.kind == "name" or (is_old and bool(names_in(right)))
    return is_tied and not (stated.lead_in.explains or stated.lead_in.defines)
