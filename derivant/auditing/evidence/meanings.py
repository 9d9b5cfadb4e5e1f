"""What each symbol means where it is used. A document may give one symbol several meanings."""

from __future__ import annotations

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from derivant.checking.dimensions import dimension_of
from derivant.following.statements import Stated
from derivant.names import VARIANTS, pretty_unit
from derivant.reading.documents.dialect import HEADING
from derivant.reading.documents.glossary import Entry
from derivant.reading.documents.quantities import PER_LENGTH

_FEW_SECTIONS = 20
_CLAUSE = 1200
"""How far after an equation its "where" clause may run, in characters."""
_OPENS_CLAUSE = re.compile(r"\W*(?:\\noindent\W*)?(?:where|here|with|in which|in this|and)\b", re.I)
_RESCALES = re.compile(
    r"\b(?:(?:natural|geometri[cz]\w*|atomic|planck|code|reduced|scaled|normali[sz]ed)\s+units"
    r"|units\s+(?:where|in\s+which|such\s+that)|non-?dimensionali[sz]\w+"
    r"|(?:dimensionless|non-?dimensional)\s+(?:variables|equations?|units))\b",
    re.I,
)


@dataclass(frozen=True)
class Sense:
    """A unit of None is not known. `is_sure` if it comes from the symbols file."""

    name: str
    meaning: str = ""
    unit: str | None = None
    unit_is_stated: bool = False
    is_sure: bool = False

    @property
    def key(self) -> tuple[str, object]:
        """The same for two senses that cannot be told apart."""
        return self.name, self.meaning.lower() if self.unit is None else dimension_of(self.unit)


class Senses:
    def __init__(
        self, text: str, learnt: Iterable[Entry], overrides: Iterable[Entry], mentioned: set[str]
    ) -> None:
        self._text = text
        self._headings = [heading.start() for heading in re.finditer(HEADING, text)]
        self._rescaled = rescaling.start() if (rescaling := _RESCALES.search(text)) else len(text)
        self._mentioned = set(map(_plain, mentioned))
        self._entries: dict[str, list[Entry]] = defaultdict(list)
        for entry in learnt:
            self._entries[_plain(entry.name)].append(entry)
        self._overrides = {
            _plain(e.name): Sense(e.name, e.meaning, e.unit, e.unit is not None, True)
            for e in overrides
        }
        self._known: dict[tuple[str, Stated], Sense] = {}

    def __call__(self, name: str, stated: Stated) -> Sense:
        if (name, stated) not in self._known:
            sense = self._overrides.get(_plain(name)) or self._learnt(name, stated)
            is_open = sense.unit is None and not sense.is_sure
            self._known[name, stated] = (is_open and self._latest(name, stated)) or sense
        return self._known[name, stated]

    def kind(self, name: str, stated: Stated) -> Hashable:
        """Its dimensions there, or None. A symbol whose kind changes is a new symbol."""
        unit = self(name, stated).unit
        if unit is None or dimension_of(unit) in map(dimension_of, (*PER_LENGTH, "N/m", "Pa")):
            return None
        return dimension_of(unit)

    def is_mentioned(self, name: str) -> bool:
        return _plain(name) in self._mentioned

    def is_in_force(self, sense: Sense, stated: Stated) -> bool:
        """A text of many sections and examples uses its letters afresh in each, unannounced."""
        if sense.is_sure or len(self._headings) <= _FEW_SECTIONS:
            return True
        section = bisect(self._headings, stated.display.span[0])
        entries = self._entries.get(_plain(sense.name), [])
        return any(
            e.unit is not None and bisect(self._headings, e.position) == section for e in entries
        )

    def is_scaled(self, stated: Stated) -> bool:
        """Whether the text has by then spoken of natural units, or of doing away with units."""
        return self._rescaled < stated.display.span[0]

    def is_explained_at(self, name: str, stated: Stated) -> bool:
        """Whether the words just before or after a statement say what a symbol is."""
        start, end = stated.display.span
        start = max(stated.lead_in.start, start - _CLAUSE // 4)
        entries = self._entries.get(_plain(name), ())
        return any(e.is_definition and start <= e.position < self._clause_end(end) for e in entries)

    def _clause_end(self, end: int) -> int:
        if not _OPENS_CLAUSE.match(self._text, end, end + 60):
            return end
        stop = re.compile(r"\$\$|\\\[|\\begin\{(?!itemize|description|tabular)").search(
            self._text, end, end + _CLAUSE
        )
        return stop.start() if stop else end + _CLAUSE

    def _latest(self, name: str, stated: Stated) -> Sense | None:
        """What it has just been called, where the rest of the text leaves its unit open."""
        start, end = stated.display.span
        limit, section = self._clause_end(end), bisect(self._headings, start)
        entries = self._entries.get(_plain(name), [])
        last = next((entry for entry in reversed(entries) if entry.position < limit), None)
        if last is None or last.unit is None or bisect(self._headings, last.position) != section:
            return None
        is_near = start - last.position < _CLAUSE
        return Sense(name, last.meaning, last.unit, last.unit_is_stated) if is_near else None

    def _learnt(self, name: str, stated: Stated) -> Sense:
        entries = self._entries.get(_plain(name), [])
        defined = [entry for entry in entries if entry.is_definition and entry.meaning]
        limit = self._clause_end(stated.display.span[1])
        earlier = [entry for entry in defined if entry.position < limit]
        own = earlier[-1] if earlier else defined[0] if defined else Entry(name, 0)
        if own.unit_is_stated:
            return Sense(name, own.meaning, own.unit, True)
        # What is said in passing holds from this definition to the next, if it all agrees.
        start = own.position if earlier[1:] else -1
        end = next(
            (e.position for e in defined if e.position > own.position and _differ(e, own)),
            len(self._text),
        )
        around = [e for e in entries if start <= e.position < end and e.unit is not None]
        stated_units = [entry for entry in entries if entry.unit_is_stated]
        if _agree(stated_units) and own.unit is not None and not _may_be(own.unit, stated_units[0]):
            return Sense(name, own.meaning)
        loose = around if own.unit is not None or not own.meaning else []
        around = [entry for entry in around if entry.unit_is_stated] or loose
        if not _agree(around):
            return Sense(name, own.meaning or next((entry.meaning for entry in around), ""))
        meaning = own.meaning or next((entry.meaning for entry in around if entry.meaning), "")
        return Sense(name, meaning, around[0].unit, around[0].unit_is_stated)


def _plain(name: str) -> str:
    return "".join(VARIANTS.get(letter, letter) for letter in name)


def _agree(entries: Sequence[Entry]) -> bool:
    return len({dimension_of(entry.unit or "") for entry in entries}) == 1


def _may_be(unit: str, stated: Entry) -> bool:
    """Whether a stated unit suits the kind of quantity that the words name."""
    kinds = [unit, f"({unit})/m"] if unit in PER_LENGTH else [unit]
    return dimension_of(stated.unit or "") in map(dimension_of, kinds)


def _differ(first: Entry, second: Entry) -> bool:
    if first.unit is None or second.unit is None:
        return first.meaning.lower() != second.meaning.lower()
    return not _agree([first, second])


def described(sense: Sense) -> str:
    unit = pretty_unit(sense.unit or "")
    if sense.unit_is_stated or not sense.meaning:
        return f"{sense.name} is in {unit}" if unit else f"{sense.name} is a pure number"
    return f"{sense.name} is the {sense.meaning.lower()} ({unit or 'a pure number'})"
