"""Widens a stretch of a source until its braces match, so that it can be read by itself."""

import re

from derivant.reading import lexicon
from derivant.reading.cursor import Cursor
from derivant.reading.errors import NotRead
from derivant.reading.tree import Span

_BRACE = re.compile(r"\\.|[{}]", re.S)
_OWNER = re.compile(r"(\\[A-Za-z]+)\*?(?:\s*\[[^\]]*\])?(?:\s*\{[^{}]*\})?\s*$")
_OWNERS = {*lexicon.DECORATIONS, *lexicon.UPRIGHT, *lexicon.STYLES, *lexicon.ACCENTS}
_OWNERS |= {r"\overset", r"\underset", r"\stackrel"}
_REACH = 60
"""How far before a brace its command is looked for."""


def brace_pairs(source: str) -> list[Span]:
    """Where each group starts and ends, the inner ones first."""
    opened: list[int] = []
    pairs = []
    for brace in _BRACE.finditer(source):
        if brace[0] == "{":
            opened.append(brace.start())
        elif brace[0] == "}" and opened:
            pairs.append((opened.pop(), brace.end()))
    return pairs


def balanced(source: str, pairs: list[Span], start: int, end: int) -> Span:
    """Braces that group nothing leave no token, so a statement's tokens may end inside them."""
    for left, right in pairs:
        # Words between two dollar signs are prose only within their \text.
        is_in_prose = left < start and end < right and "$" in source[start:end]
        if start <= left < end < right or left < start < right <= end or is_in_prose:
            owner = _OWNER.search(source, max(left - _REACH, 0), left)
            if owner and owner[1] in _OWNERS:
                left = owner.start()
                right = _after_label(source, right) if owner[1].endswith("brace") else right
            start, end = min(start, left), max(end, right)
    return start, end


def _after_label(source: str, at: int) -> int:
    cursor = Cursor(source)
    cursor.at = at
    try:
        return cursor.at if cursor.take(r"\s*[_^]") and cursor.raw_argument() else at
    except NotRead:
        return at
