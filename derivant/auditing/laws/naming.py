"""Which laws the words around a formula name, and how closely."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from derivant.auditing.laws.law import Law
from derivant.reading.documents import Display, Manuscript
from derivant.reading.documents.dialect import HEADING

_LONGEST_LEAD = 700
_LONGEST_SEQUEL = 200
_LONGEST_HEADING = 120
_MOST_UNDER_A_HEADING = 6
_FILLERS = 2
"""How many other words may stand among those of a name."""

_ALIKE = {
    "law": "equation eq eqn formula formulae relation relationship rule theorem principle model "
    "theory identity correlation",
    "method": "scheme algorithm iteration integrator",
    "distribution": "density densitie pdf pmf distributed likelihood prior",
    "function": "activation nonlinearity",
    "loss": "cost objective",
}
_STANDS_FOR = {word: first for first, others in _ALIKE.items() for word in others.split()}
_UNSAID = frozenset("the of a an and for".split())
_ACCENT = re.compile(r"\\[\"'`^~]|[{}]|[\u0300-\u036f]|['’]s\b")
_MATHEMATICS = re.compile(r"\$[^$]*\$")
_SENTENCE_END = re.compile(r"(?<!\bEq)(?<!\bal)(?<!\b[A-Z])[.?!]\s+(?=[A-Z\\])|\n\s*\n")
_PARAGRAPH_END = re.compile(r"\n\s*\n")
_LAYOUT = re.compile(r"\\(?:begin|end|label)\{[^{}]*\}|\\[A-Za-z]+|\band\b")
_LOOKS_BACK = re.compile(
    r"\W*(?:which|this|these|that is|it is|the above|known|called|i\.e|eq\w*\W+\S+ is)\b", re.I
)
_HEDGE = re.compile(
    r"\b(?:modif|generali[sz]|extend|extension|variant|analog|similar|resembl|unlike|instead|"
    r"(?:non-?)?dimensionless|non-?dimension|rescal|scaled|unnormali|proportional|lineari[sz]|"
    r"approximat|truncat|revers|invers|negative|twice|half|adjoint|backward|up to|correct(?:ed|ion))",
    re.I,
)
_DISOWNS = re.compile(
    r"\b(?:wrong|incorrect|mistake|erroneous|misprint|typo|violat|which of the following)", re.I
)


class Closeness(IntEnum):
    SECTION = 0
    """The heading names it, but other formulas come between."""
    PARAGRAPH = 1
    SENTENCE = 2


@dataclass(frozen=True)
class Mention:
    """It `is_hedged` if the words announce a departure from the law, as "modified" does."""

    law: Law
    name: str
    closeness: Closeness
    is_hedged: bool


def words_of(text: str) -> list[str]:
    """Without case, accents, plurals and possessives, and with one word for `law` and its like."""
    bare = _ACCENT.sub("", unicodedata.normalize("NFD", re.sub(r"\\[A-Za-z]+", " ", text)))
    words = re.findall(r"[^\W_]+", bare.lower().replace("oe", "o").replace("isation", "ization"))
    singular = (w[:-1] if w[-1] == "s" and w[-2:] != "ss" and len(w) > 3 else w for w in words)
    return [_STANDS_FOR.get(word, word) for word in singular if word not in _UNSAID]


class Mentions:
    def __init__(self, manuscript: Manuscript, laws: Iterable[Law]) -> None:
        self._text = manuscript.text
        self._apart = [one.span for one in manuscript.equations if one.setting != "sentence"]
        self._headings = [found.start() for found in re.finditer(HEADING, self._text)]
        self._names: dict[str, list[tuple[list[str], Law, str]]] = defaultdict(list)
        for law in laws:
            for name in law.names:
                words = words_of(name)
                self._names[words[0]].append((words, law, name))

    def at(self, display: Display) -> list[Mention]:
        lead = self._lead(display)
        sentence = _last(_SENTENCE_END, lead)
        if _DISOWNS.search(sentence):
            return []
        own = " ".join([*display.keys, *re.findall(r"(?<![\\A-Za-z])[A-Za-z]{3,}", display.latex)])
        places = [(sentence, Closeness.SENTENCE)]
        if display.setting != "sentence":
            places += [(own, Closeness.SENTENCE), (self._sequel(display), Closeness.SENTENCE)]
            places += [(_last(_PARAGRAPH_END, lead), Closeness.PARAGRAPH), *self._heading(display)]
            places += [(lead, Closeness.SECTION)]
        found: dict[Law, Mention] = {}
        for text, closeness in places:
            for law, name in self._named_in(text):
                said = f"{sentence} {text if len(text) <= _LONGEST_SEQUEL else ''}"
                is_hedged = bool(_HEDGE.search(said)) and not _HEDGE.search(name)
                found.setdefault(law, Mention(law, _title(law, name), closeness, is_hedged))
        return list(found.values())

    def _named_in(self, text: str) -> Iterator[tuple[Law, str]]:
        words = words_of(_MATHEMATICS.sub(" ", text))
        for place, word in enumerate(words):
            for wanted, law, name in self._names.get(word, ()):
                after = iter(words[place : place + len(wanted) + _FILLERS])
                # As "the law of Hooke", or "the density of the normal distribution".
                is_turned = len(wanted) == 2 and words[place - 1 : place] == wanted[1:]
                if is_turned or all(one in after for one in wanted):
                    yield law, name

    def _lead(self, display: Display) -> str:
        """The prose before it, or before the run of displays that it is in."""
        end = display.span[0]
        for place in range(bisect(self._apart, (end, 0)), -1, -1):
            start = self._apart[place - 1][1] if place else 0
            prose = self._text[max(start, end - _LONGEST_LEAD) : end]
            if HEADING in prose:
                return prose.rpartition(HEADING)[2].partition("\n")[2]
            if not place or re.search(r"[A-Za-z]{2}", _LAYOUT.sub("", prose)):
                return prose
            end = self._apart[place - 1][0]
        return ""

    def _sequel(self, display: Display) -> str:
        """The sentence after it, if that is about it and does not lead up to the next."""
        start = display.span[1]
        later = self._apart[bisect(self._apart, (start, 0)) :][:1]
        end = later[0][0] if later else len(self._text)
        prose = _LAYOUT.sub(" ", self._text[start:end][: 2 * _LONGEST_SEQUEL]).partition(HEADING)[0]
        first, *rest = _SENTENCE_END.split(prose.lstrip(" \n.,"), maxsplit=1)
        return first[:_LONGEST_SEQUEL] if (rest or not later) and _LOOKS_BACK.match(first) else ""

    def _heading(self, display: Display) -> Iterator[tuple[str, Closeness]]:
        if count := bisect(self._headings, display.span[0]):
            start = self._headings[count - 1]
            between = bisect(self._apart, (display.span[0], 0)) - bisect(self._apart, (start, 0))
            if between < _MOST_UNDER_A_HEADING:
                title = self._text[start : start + _LONGEST_HEADING].partition("\n")[0]
                yield title, Closeness.SECTION if between else Closeness.PARAGRAPH


def _title(law: Law, name: str) -> str:
    """What to call it: by its first name, unless the text has one of its own, as "Biot number" is."""
    first, *others = name.split()
    if not (others and others[-1].islower()) or words_of(name)[0] in words_of(law.name):
        return law.name
    return name if "'" in first or first in _UNSAID else f"the {name}"


def _last(separator: re.Pattern[str], prose: str) -> str:
    parts = (part for part in reversed(separator.split(prose)))
    return next((part for part in parts if re.search(r"[A-Za-z]{2}", _LAYOUT.sub("", part))), "")
