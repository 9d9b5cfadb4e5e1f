"""Reads each statement that a document makes, with its place and the words that lead up to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from derivant.reading.documents import Display, Manuscript
from derivant.reading.documents.dialect import RELATION
from derivant.reading.documents.lead_ins import LeadIn, lead_ins
from derivant.reading.errors import BeyondReader, Malformed, NotRead
from derivant.reading.meaning import readings
from derivant.reading.scalars import require_scalars
from derivant.reading.statements import statements
from derivant.reading.survey import surveyed
from derivant.reading.tree import Formula, Node
from derivant.reading.vocabulary import Vocabulary

_READINGS = 4


@dataclass(eq=False)
class Stated:
    """One statement. It has its likeliest readings, or else an `error`.

    An aside is a value given in passing, such as `γ = 0`: it is used, and not reported.
    """

    display: Display
    latex: str
    file: str
    line: int
    lead_in: LeadIn
    vocabulary: Vocabulary
    readings: tuple[Formula, ...] = ()
    error: NotRead | None = None
    is_aside: bool = False
    rank: int = 0
    """How many statements come before it, not counting those within sentences."""
    section: int = 0

    @property
    def label(self) -> str:
        return self.display.label or f"line {self.line}"

    @property
    def title(self) -> str:
        return f"Eq {self.display.label}" if self.display.label else self.label

    @property
    def is_inline(self) -> bool:
        return self.display.setting == "sentence"

    def is_cited_by(self, other: Stated) -> bool:
        cited = other.lead_in.cited
        return any(name in cited for name in (self.display.label, *self.display.keys))


def read_statements(manuscript: Manuscript, vocabulary: Vocabulary) -> list[Stated]:
    found: list[Stated] = []
    rank = section = 0
    before = LeadIn()
    for display, lead_in in zip(manuscript.equations, lead_ins(manuscript), strict=True):
        section += lead_in.new_section
        if lead_in.is_empty:
            # The words before a run of equations lead up to all of them.
            lead_in = replace(before, is_empty=True, new_section=False, start=lead_in.start)
        for stated in _of_display(display, lead_in, vocabulary):
            stated.rank, stated.section = rank, section
            rank += not stated.is_inline
            found.append(stated)
        before = lead_in
    return found


def in_logical_order(found: list[Stated]) -> list[Stated]:
    """What follows "where" is put before the equation that it qualifies."""
    ordered: list[Stated] = []
    place = 0
    for stated in found:
        if stated.lead_in.qualifies and ordered:
            ordered.insert(place, stated)
            place += 1
        else:
            place = len(ordered)
            ordered.append(stated)
    return ordered


def names_in(node: Node) -> set[str]:
    return {part.text for _, part in node.walk() if part.kind in ("name", "apply")}


def _of_display(display: Display, lead_in: LeadIn, vocabulary: Vocabulary) -> Iterator[Stated]:
    assert display.source is not None
    if display.closed and not display.label and not RELATION.search(display.latex):
        return  # It shows an expression, and states nothing.
    file = str(display.source.origin(0).file.path)
    vocabulary = _with_own_conventions(display.latex, vocabulary)
    for index, (start, end, joint) in enumerate(_spans(display, vocabulary)):
        own = lead_in
        if index:
            own = replace(lead_in, is_empty=True, qualifies=joint == "where" or lead_in.qualifies)
            own = replace(own, varies=True) if joint == "or" else own
        stated = Stated(
            display, display.latex[start:end], file, display.source.line(start), own, vocabulary
        )
        try:
            stated.readings = _readings(stated, vocabulary)
        except NotRead as error:
            stated.error = error
        except RecursionError:
            stated.error = BeyondReader("it is nested too deeply to work with", 0)
        stated.is_aside = _is_aside(stated, index > 0 and joint == "where")
        if not (stated.is_inline and stated.error):
            yield stated


def _with_own_conventions(latex: str, vocabulary: Vocabulary) -> Vocabulary:
    """Whether d is a letter, or a number in degrees, can change from one equation to the next."""
    try:
        own = surveyed([], latex, vocabulary)
    except RecursionError:
        return vocabulary
    return replace(vocabulary, names=own.names, doubts=own.doubts, typed_units=own.typed_units)


def _spans(display: Display, vocabulary: Vocabulary) -> list[tuple[int, int, str]]:
    """Where each statement of a block starts and ends, and the word that joins it to the last."""
    try:
        found = statements(display.latex, vocabulary) if display.closed else []
    except (NotRead, RecursionError):
        found = []
    if len(found) < 2:
        return [(0, len(display.latex), "")]
    return [(one.start, one.end, one.lead) for one in found]


def _readings(stated: Stated, vocabulary: Vocabulary) -> tuple[Formula, ...]:
    if not stated.display.closed:
        raise Malformed("its closing delimiter is missing", len(stated.latex))
    statement = statements(stated.latex, vocabulary)[0]
    found = tuple(islice(readings(statement, stated.latex, vocabulary), _READINGS))
    require_scalars(found[0].links)
    return found


def _is_aside(stated: Stated, is_proviso: bool) -> bool:
    """Whether it only gives a value or a range, in a sentence or after an equation."""
    if not stated.readings or (stated.display.label and not is_proviso):
        return False
    links = stated.readings[0].links
    if stated.display.setting == "block" and not is_proviso:
        return False
    if any(link.text not in "=≈" for link in links):
        return stated.is_inline or is_proviso
    kinds = {part.kind for link in links for _, part in link.walk()}
    left, right = (names_in(side) for side in (links[0].children[0], links[-1].children[1]))
    is_simple = links[0].children[0].core.kind in ("name", "apply") and len(links) == 1
    is_multiple = len(right) == 1 and stated.is_inline and not kinds & {"pow", "call"}
    return is_simple and bool(left) and (not right or is_multiple)
