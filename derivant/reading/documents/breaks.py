"""Tells whether a row of mathematics stands alone, or goes on from the row before."""

import re
from collections.abc import Iterable

from derivant.reading.documents.dialect import RELATION

_SPACING = (
    r"[\s&{}~]|\\q?quad|\\[,;:! ]|\\(?:[hv]?phantom|hspace\*?)\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\(?:left|right)\s*\.|\\displaystyle"
)
_OPERATOR = r"[-+−×·*/]|\\(?:times|cdot|pm|mp|otimes)(?![A-Za-z])"
_LAYOUT = re.compile(rf"(?:{_SPACING})*+")
_LEADS_ON = re.compile(rf"{_LAYOUT.pattern}(?:{_OPERATOR})")
_OPEN_ENDED = re.compile(
    rf"(?<![_^])(?<![_^]\{{)(?:[=≈]|\\approx|\\equiv|{_OPERATOR})(?:(?!\}})(?:{_SPACING}))*+\Z"
)
_SUBORDINATE = re.compile(
    r"[_^]\s*\{(?:[^{}]|\{[^{}]*\})*+\}|\\begin\{(d?cases)\}.{0,5000}?\\end\{\1\}", re.S
)
_OPENING, _CLOSING = re.compile(r"[(\[]|\\\{"), re.compile(r"[)\]]|\\\}|\\end\{array")


def has_relation(latex: str) -> bool:
    """The limit of a sum, or the condition of a case, is not what a row states."""
    return bool(RELATION.search(_SUBORDINATE.sub("", latex)))


def continues(latex: str) -> bool:
    """Whether a row starts with its relation, and so goes on from the row before."""
    return bool(RELATION.match(latex, _LAYOUT.match(latex).end()))  # type: ignore[union-attr]


def runs_on(before: str, after: str) -> bool:
    """Whether two rows are one formula, broken in the middle."""
    if _OPEN_ENDED.search(before, max(len(before.rstrip()) - 80, 0)):
        return True
    if has_relation(before) and has_relation(after):
        return False
    is_open = len(_OPENING.findall(before)) > len(_CLOSING.findall(before))
    return is_open or bool(_LEADS_ON.match(after))


def opens_a_left_side(before: str, row: str, following: Iterable[str]) -> bool:
    """Whether a row after a whole equation starts a sum that goes on down to the next `&=`."""
    if "&" in row or has_relation(row) or not has_relation(before) or runs_on(before, row):
        return False
    for after in following:
        if not _LEADS_ON.match(after) or has_relation(after):
            return bool(_LEADS_ON.match(after) and re.match(r"[^&=]*&\s*=", after))
    return False
