"""Recognises prose that is typed among formulas, and would otherwise be a product of letters."""

import re

from derivant.reading.groups import GroupScanner
from derivant.reading.token import BREAKS, OPERATORS

ABBREVIATIONS = frozenset("s.t a.e a.s i.e e.g w.r.t i.i.d w.p w.l.o.g".split())
COPULAS = ("is", "are", "denotes", "denote", "being", "represents")
"""The words after which a symbol is described, and so is part of no formula."""

_SPACE = r"(?:\s|\\[ ,;:]|~)"
_ABBREVIATION = re.compile(
    rf"(?:{'|'.join(map(re.escape, sorted(ABBREVIATIONS)))})"
    r"(?:\.|(?=\s*(?:\\q?quad|\\[ ,;:\\]|[~&:]|$)))"
)
_SET_OFF = re.compile(r"(?:^|\\[ ,;:\\]|quad|[~&,])\s*$")
_SENTENCE = re.compile(rf"(?:{'|'.join(COPULAS)})(?:(?:{_SPACE}+an?)?{_SPACE}+[a-z]{{2,}}\b)+")
_FORMULA = re.compile(r"\$[^$]*\$")
_RELATES = re.compile(r"[=<>]|\\(?:[lgn]eq?|in|approx|sim|equiv|to)(?![a-z])")


def typed_prose(scanner: GroupScanner, start: int) -> bool:
    """Read `s.t.` or `is a vector` if it starts here."""
    source = scanner.source
    found = _ABBREVIATION.match(source, start) or _SENTENCE.match(source, start)
    if not found or scanner.last.kind in OPERATORS[:4] or source[start - 1 : start].isalpha():
        return False
    if found.re is _SENTENCE:
        is_prose = bool(re.search("[a-z]{4}", found[0]))
    else:  # A dot may multiply, as in F = m a.s, so only a space shows the letters to be words.
        is_prose = bool(_SET_OFF.search(source, max(start - 12, 0), start))
        is_prose = is_prose and (bool(scanner.tokens) or not scanner.sees(r"\.\w\.?\s*[=<>+-]"))
        is_prose = is_prose and not re.match(r"\s*[=+*/^_)-]", source[found.end() :])
    if is_prose:
        scanner.at = found.end()
        scanner.emit("TEXT", f" {found[0]} ", start)
    return is_prose


def has_words(text: str) -> bool:
    """Whether text has words beside the formulas in it."""
    return "$" in text and bool(re.search(r"(?<![\\A-Za-z])[A-Za-z]{2}", _FORMULA.sub(" ", text)))


def is_sentence(scanner: GroupScanner, text: str) -> bool:
    """Whether the text just passed has a line to itself, and only mentions its formulas."""
    before = next((token.kind for token in reversed(scanner.tokens) if token.kind != "CELL"), "")
    words = re.findall(r"(?<![\\A-Za-z])[A-Za-z]{2,}", _FORMULA.sub(" ", text))
    ends = scanner.sees(r"[\s.,]*(?:\\no(?:tag|number)\s*)?(?:\\\\|\\end|$)")
    return (
        "$" in text and before in BREAKS and ends and len(words) > 2 and not _RELATES.search(text)
    )
