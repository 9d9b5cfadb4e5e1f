"""Where a document says that a quantity is to be taken at its greatest or least."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from derivant.planning.equations import Constant, Equation
from derivant.planning.formulas import symbol_for
from derivant.reading.documents.captions import BARE_SYMBOL, FORMULA, symbol_in

_REACH = 500
_SENTENCE_END = re.compile(r"(?<![Ee]q)[.?!]\s+(?=[A-Z])|\n\s*\n")
_EXTREME = re.compile(
    r"\b(?:(?P<most>maxim(?:um|al|i[sz]\w+)|greatest|largest)|minim(?:um|al|i[sz]\w+)|least|smallest)\b",
    re.I,
)
_VARIED = re.compile(
    r"\b(?:over|with respect to|when|where|for which|var(?:y|ies|ied|ying)|critical|which|that)\b"
)
_MENTION = re.compile(rf"{FORMULA}|(?<![\w\\$'’^/.-]){BARE_SYMBOL}")
_AT_THE_PEAK = re.compile(r"(.+?)(?:[_^](?:cr|crit|c|opt|max|min|m|\*)|\*)")


def optima(
    equations: Sequence[Equation], constants: Sequence[Constant], text: str
) -> list[Equation]:
    """Each such statement, and the names that it gives to the place, such as α_cr."""
    found = [one for equation in equations for one in _in_words(equation, text)]
    found += [one for constant in constants for one in _by_its_slope(constant, equations, text)]
    return list({(one.left, one.right, one.peak): one for one in reversed(found)}.values())


def _in_words(equation: Equation, text: str) -> Iterator[Equation]:
    subject, stated = equation.subject, equation.stated
    if subject is None or stated.is_inline:
        return
    start, end = stated.display.span
    before = _SENTENCE_END.split(text[max(start - _REACH, 0) : start].rstrip())[-1]
    after = _SENTENCE_END.split(text[end : end + _REACH].lstrip(". ,\n"))[:2]
    for sentence in (before, *after):
        sentence = re.split(r"\$\$|\\begin|\\\[", sentence)[0]
        extremes = list(_EXTREME.finditer(sentence))
        if len(extremes) != 1 or not _VARIED.search(sentence) or "at least" in sentence:
            continue
        names = {symbol_in(mention[0]) for mention in _MENTION.finditer(sentence)} - {"a", "A"}
        places = {found[1]: name for name in names if (found := _AT_THE_PEAK.fullmatch(name))}
        others = [s for s in equation.symbols if s != subject]
        varied = [s for s in others if s.name in places] or [s for s in others if s.name in names]
        if len(varied) == 1 and subject.name in names:
            yield Equation(subject, varied[0], stated, peak=1 if extremes[0]["most"] else -1)
            if place := places.get(varied[0].name):
                yield Equation(symbol_for(place), varied[0], stated)


def _by_its_slope(slope: Constant, equations: Sequence[Equation], text: str) -> Iterator[Equation]:
    """`dP/dx = 0`, beside words that say which kind of extreme it finds."""
    parts = re.fullmatch(r"[d∂](.+)/[d∂](.+)", slope.symbol.name) if slope.value == 0 else None
    start, end = slope.stated.display.span
    near = text[max(start - _REACH // 2, 0) : end + _REACH // 4]
    kinds = {bool(found["most"]) for found in _EXTREME.finditer(near)}
    if parts and len(kinds) == 1 and any(one.subject == symbol_for(parts[1]) for one in equations):
        sides = symbol_for(parts[1]), symbol_for(parts[2])
        yield Equation(*sides, slope.stated, peak=1 if kinds.pop() else -1)
