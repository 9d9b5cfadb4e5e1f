"""Which unknowns of a formula may fill which slots of a law, by their letters and descriptions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

from derivant.auditing.evidence.meanings import Sense
from derivant.auditing.laws.forms import Case, Slot
from derivant.auditing.laws.naming import words_of
from derivant.auditing.laws.outlines import Outline, Unknown
from derivant.auditing.laws.shadow import NABLA, RATE, VALUES
from derivant.checking.budget import spend
from derivant.checking.dimensions import dimension_of

NORM = "‖"
"""Among a symbol's letters, it stands for the length of any vector."""
_LABELS = re.compile(r"[_^].*")
_MARKS = re.compile(r"[_^].*|['\u0300-\u0306\u0309-\u036f*]")


class Fit(IntEnum):
    BARRED = 0
    CLASHES = 1
    """Its letter is that of another of the law's symbols, and no description settles it."""
    NEUTRAL = 2
    FITS = 3


@dataclass(frozen=True)
class Matching:
    """For each of an outline's unknowns, the place among the case's symbols that it takes."""

    case: Case
    places: tuple[int, ...]
    fits: tuple[Fit, ...]

    @property
    def share(self) -> float:
        return self.fits.count(Fit.FITS) / len(self.fits)


class Fitter:
    """For one law, whose `slots` are those of all its forms, at one place in a document."""

    def __init__(self, slots: Sequence[Slot], sense_of: Callable[[str], Sense]) -> None:
        self._slots, self._sense_of = slots, sense_of
        self._own = {slot.name for slot in slots}
        self._usual = self._own | {one for s in slots for one in s.quantity.letters if "_" in one}
        self._fits: dict[tuple[object, Slot], Fit] = {}

    def matchings(
        self, outline: Outline, case: Case, least_share: float, most_clashes: int = 0
    ) -> Iterator[Matching]:
        slots = [case.form.slots[symbol] for symbol in case.symbols]
        table = [[self._fit(unknown, slot) for slot in slots] for unknown in outline.unknowns]
        if case.form.manner.has_subject:
            if outline.link.children[0].core.kind not in VALUES:
                return
            table[0][1:] = [Fit.BARRED] * (len(slots) - 1)
        most_misfits = int(len(slots) * (1 - least_share) + 1e-9)
        order = sorted(range(len(table)), key=lambda row: table[row].count(Fit.NEUTRAL))
        due = [sum(Fit.FITS not in table[row] for row in order[n + 1 :]) for n in range(len(order))]

        def extended(taken: tuple[int, ...], misfits: int, clashes: int) -> Iterator[Matching]:
            spend(len(slots))
            if len(taken) == len(order):
                places = tuple(place for _, place in sorted(zip(order, taken, strict=True)))
                yield Matching(case, places, tuple(map(list.__getitem__, table, places)))
                return
            for place, fit in enumerate(table[order[len(taken)]]):
                misfit, clash = misfits + (fit < Fit.FITS), clashes + (fit == Fit.CLASHES)
                is_within = misfit + due[len(taken)] <= most_misfits and clash <= most_clashes
                if fit and is_within and place not in taken:
                    yield from extended((*taken, place), misfit, clash)

        yield from extended((), 0, 0)

    def rules_out(self, outline: Outline, matching: Matching) -> bool:
        """Whether its clashes are too much to believe.

        They are if a label, as in K_a, says what a symbol is, or if several of the law's own
        letters would have changed places.
        """
        misused = self.misused(outline, matching)
        is_labelled = any(
            name in self._own and name.partition("_")[2].isalpha() for name in misused
        )
        return is_labelled or len(misused) > 1

    def misused(self, outline: Outline, matching: Matching) -> list[str]:
        """The law's own letters to which a matching gives another meaning."""
        names = (name for one in _clashing(outline, matching) for name in one.letters)
        return [name for name in names if not self._usual.isdisjoint((name, _LABELS.sub("", name)))]

    def _fit(self, unknown: Unknown, slot: Slot) -> Fit:
        key = (unknown.symbol, unknown.letters), slot
        if key not in self._fits:
            fit = (self._fit_of_piece if unknown.is_piece else self._fit_of_name)(unknown, slot)
            is_denied = fit == Fit.CLASHES and self._described(unknown)
            self._fits[key] = Fit.BARRED if is_denied else fit
        return self._fits[key]

    def _fit_of_name(self, unknown: Unknown, slot: Slot) -> Fit:
        (name,) = unknown.letters
        by_letter, by_words = self._lettered(name), self._described(unknown)
        if name == NABLA:
            return Fit.FITS if slot.name == NABLA or slot.name in "xyzr" else Fit.BARRED
        own = [one for one in by_words if one in by_letter] or by_words or by_letter
        if slot in own:
            return Fit.FITS if by_words or self._has_its_unit(unknown, slot) else Fit.NEUTRAL
        if slot.is_argument and not own:
            return Fit.FITS
        return Fit.CLASHES if own and not (by_words and slot in by_letter) else Fit.NEUTRAL

    def _fit_of_piece(self, unknown: Unknown, slot: Slot) -> Fit:
        claims = [self._lettered(name) for name in unknown.letters]
        kind = unknown.node.kind
        if not claims:
            return Fit.FITS if slot.is_optional else Fit.NEUTRAL  # A number that is put in.
        if slot.is_argument:
            # But x + μ is no x, and μ² no μ, in a law that has just these letters.
            is_the_laws = {_stem(name) for name in unknown.letters} <= self._own
            is_misprint = is_the_laws and (kind, len(claims)) in (("add", 2), ("pow", 1))
            return Fit.BARRED if is_misprint else Fit.FITS
        if kind in ("rate", "name", "apply"):  # A derivative, as Q̇ or dv/dt.
            is_own = slot in (*self._lettered(RATE), *self._lettered(unknown.node.text))
            return Fit.FITS if is_own else Fit.NEUTRAL
        if (kind == "norm" or unknown.node.text == "|") and NORM in slot.quantity.letters:
            return Fit.FITS
        if kind == "add" and len(claims) > 1 and all(slot in own for own in claims):
            return Fit.FITS  # A difference of temperatures, for ΔT.
        if any(claims) and (len(claims) == 1 or kind not in ("add", "mul", "div")):
            return Fit.BARRED  # Else r² could stand for r, and no power would be wrong.
        return Fit.CLASHES if any(own and slot not in own for own in claims) else Fit.NEUTRAL

    def _lettered(self, name: str) -> list[Slot]:
        """The slots that have this letter: with its labels if any does, and else without."""
        for spelling in (name, name.replace("'", ""), _LABELS.sub("", name)):
            if spelling != _stem(name) and (
                exact := [slot for slot in self._slots if spelling in _letters(slot)]
            ):
                return exact
        stem = _stem(name)
        return [s for s in self._slots if stem == _stem(s.name) or stem in s.quantity.letters]

    def _sense(self, unknown: Unknown) -> Sense:
        is_named = unknown.node.kind in ("name", "apply") and not unknown.is_piece
        return self._sense_of(unknown.node.text) if is_named else Sense("")

    def _described(self, unknown: Unknown) -> list[Slot]:
        """The slots whose words are in its description, and of those the most specific."""
        meaning = self._sense(unknown).meaning
        if not meaning:
            return []
        said = set(words_of(meaning))
        scores = [
            max((len(own) for own in phrases if said.issuperset(own)), default=0)
            for slot in self._slots
            for phrases in [map(words_of, slot.quantity.words)]
        ]
        best = max(scores) or None
        return [slot for slot, score in zip(self._slots, scores, strict=True) if score == best]

    def _has_its_unit(self, unknown: Unknown, slot: Slot) -> bool:
        unit, wanted = self._sense(unknown).unit, slot.quantity.unit
        return unit is None or wanted is None or dimension_of(unit) == dimension_of(wanted)


def _clashing(outline: Outline, matching: Matching) -> list[Unknown]:
    pairs = zip(outline.unknowns, matching.fits, strict=True)
    return [unknown for unknown, fit in pairs if fit == Fit.CLASHES]


def _stem(name: str) -> str:
    return _MARKS.sub("", name) or name


def _letters(slot: Slot) -> tuple[str, ...]:
    return slot.name, *slot.quantity.letters
