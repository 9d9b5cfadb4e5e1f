"""What else than a slip could be the cause of a clash of dimensions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from enum import Enum
from functools import cached_property

from derivant.auditing.evidence.meanings import Senses
from derivant.auditing.evidence.unit_clashes import Clash, Neighbourhood
from derivant.auditing.evidence.unit_constraints import is_empirical, number
from derivant.auditing.evidence.unit_grounds import Said, Weight
from derivant.auditing.evidence.unit_system import Powers, is_parallel, powers_of
from derivant.auditing.evidence.unit_trials import Check
from derivant.following.links import Link
from derivant.following.statements import names_in
from derivant.letters import FIXED_UNIT, USUAL_UNIT, Role
from derivant.names import unstyled

_MOST_DISPLAYS, _MOST_SAID = 3, 7
"""What a clash may rest on. A reader could not check more, and some of it would be wrong."""
_SEVERAL = 3
_SHORT = 4
"""The size of a link that is too short for its shape to show anything."""
_NEAR = 6
"""Within how many equations a letter keeps its meaning, even past a heading."""
_EXTENTS = ("m", "m^2", "m^3", "kg", "kg/m^3", "s", "m/s^2", "mol")
"""What a force, an energy or a density may be taken for each unit of, without saying so."""


class Excuse(Enum):
    HABIT = "other equations are out in the same way"
    TOO_FAR = "it rests on too much"
    MAY_BE_PURE = "its symbols may be pure numbers"
    FITTED = "a number in it may have a unit"
    UNTESTED = "nothing else shows that its symbols have units"
    REPEATED = "another equation is out in the same way"
    SCALED = "the text may use natural or scaled units"
    REUSED = "a letter may have another meaning here"
    EITHER = "the fault may as well be in one of those"
    WORDS = "the words may be loosely meant"


def is_worth_telling(excuses: Collection[Excuse]) -> bool:
    grave = {Excuse.HABIT, Excuse.TOO_FAR, Excuse.MAY_BE_PURE, Excuse.FITTED}
    return len(excuses) < 2 and grave.isdisjoint(excuses)


def set_to_one(links: Sequence[Link], senses: Senses) -> Iterator[tuple[Link, Powers]]:
    """The units of the symbols to which links give the value 1, as `G = c = 1` does."""
    for link in links:
        if link.node.text == "=" and number(link.node.children[1]) == 1:
            sides = (side.core for own in link.owner.links for side in own.children)
            for name in (side.text for side in sides if side.kind == "name"):
                unit = senses(name, link.owner).unit or (USUAL_UNIT | FIXED_UNIT).get(name)
                if powers := powers_of(unit or ""):
                    yield link, powers


class Defence:
    """`ones` are what `set_to_one` gives."""

    def __init__(
        self,
        clash: Clash,
        around: Neighbourhood,
        senses: Senses,
        ones: Sequence[tuple[Link, Powers]],
    ) -> None:
        self._clash, self._around, self._senses, self._ones = clash, around, senses, ones
        self._link, self._stated, self._said = clash.link, clash.link.owner, clash.check.said
        self._names = {name for part in clash.demand.parts for name in names_in(part)}

    def excuses(self) -> tuple[Excuse, ...]:
        """There is none where a symbols file gives all the units."""
        if all(one.sense.is_sure and one.sense.unit is not None for one in self._said):
            return ()
        own = self._of_a_collapse() if self._clash.collapses else self._of_words()
        return tuple(dict.fromkeys((*self._of_any(), *own)))

    def _of_any(self) -> Iterator[Excuse]:
        clash = self._clash
        if len(self._displays(clash.check)) > _MOST_DISPLAYS or len(self._said) > _MOST_SAID:
            yield Excuse.TOO_FAR
        if self._repeats > 1:
            yield Excuse.HABIT
        elif self._repeats and not self._is_well_tested:
            yield Excuse.REPEATED
        if all(name in Role.VARIABLE for name in self._names):
            yield Excuse.MAY_BE_PURE  # An example such as x = 3t² keeps its units in its numbers.
        if any(map(is_empirical, clash.demand.parts)):
            yield Excuse.FITTED
        ones = (unit for link, unit in self._ones if link.owner.rank <= self._stated.rank)
        if self._senses.is_scaled(self._stated) or any(map(self._is_off_by, ones)):
            yield Excuse.SCALED
        is_in_scope = all(map(self._is_in_scope, clash.check.links))
        if not (is_in_scope and all(map(self._is_in_force, self._said)) and self._link.size > 2):
            yield Excuse.REUSED

    def _of_words(self) -> Iterator[Excuse]:
        said, trial = self._said, self._clash.trial
        untested = [one for one in said if one.weight > Weight.STATED and not trial.passed[one]]
        if not any(one.sense.unit for one in said) or (len(said) == 1 and untested):
            yield Excuse.MAY_BE_PURE
        is_extent = any(self._is_off_by(powers_of(unit)) for unit in _EXTENTS)
        disputed = (one for one in self._clash.check.grounds if trial.failed[one])
        if (
            (is_extent and any(one.weight is Weight.LOOSE for one in untested))
            # A time and a distance may be pure numbers, in a text on mathematics.
            or (untested and len(said) < _SEVERAL and not _are_akin(said))
            or any(trial.lead_against(one) >= 0 for one in disputed)
            or any(map(self._is_unusual, untested))
        ):
            yield Excuse.WORDS

    def _of_a_collapse(self) -> Iterator[Excuse]:
        """Is the symbol, which would have to be a pure number, anything else?"""
        clash, link, [said] = self._clash, self._link, self._said
        others = len(clash.equations)
        if said.unknown not in clash.measured.senses and (others > 1 or not self._is_recast):
            yield Excuse.TOO_FAR
        if self._tests(said):
            return
        users = (other for other, one in self._around.near.items() if said.unknown in one.senses)
        uses = len({other.owner for other in users} - {self._stated})
        is_named, is_in_ratio = said.sense.unit is not None, self._is_in_a_ratio(said)
        if not uses or (clash.demand.is_bare and not (is_named and is_in_ratio)):
            yield Excuse.MAY_BE_PURE
        elif is_named:
            is_a_variable = Role.VARIABLE.begins(said.sense.name.lstrip("Δ"))
            if is_a_variable and not (is_in_ratio or self._is_recast):
                yield Excuse.UNTESTED  # Mathematics speaks of time, and means a pure number.
        else:
            is_close = self._is_recast and others < _SEVERAL and uses > 1 and not self._repeats
            is_a_formula = link.is_equality and link.size > _SHORT
            if not (is_close and is_a_formula) or said.sense.name == link.subject:
                yield Excuse.MAY_BE_PURE
            elif not is_in_ratio or others > 1:
                yield Excuse.UNTESTED

    def _is_off_by(self, unit: Powers) -> bool:
        return is_parallel(unit, self._clash.check.off)

    def _displays(self, check: Check) -> set[tuple[int, int]]:
        return {link.owner.display.span for link in check.links} - {self._stated.display.span}

    def _tests(self, said: Said) -> list[Check]:
        """The checks by which the equations nearby bear out a unit for its symbol."""
        trial = self._around.trial
        own = (one for one in trial.said if one.unknown == said.unknown and one.sense.unit)
        return [check for one in own for check in trial.passed[one]]

    @property
    def _is_well_tested(self) -> bool:
        is_contested = any(len(self._clash.trial.failed[said]) > 1 for said in self._said)
        return not is_contested and any(len(self._tests(said)) >= _SEVERAL for said in self._said)

    @cached_property
    def _repeats(self) -> int:
        """How many other displays are out in the same way, as all are in natural units."""
        failures = dict.fromkeys(one for s in self._said for one in self._clash.trial.failed[s])
        alike = (self._displays(one) for one in failures if self._is_off_by(one.off))
        grounds = self._displays(self._clash.check)
        places, count = [own - grounds or own for own in alike if own], 0
        while places:  # One wrong equation may be at odds with many.
            [(worst, _)] = Counter(place for own in places for place in sorted(own)).most_common(1)
            places, count = [own for own in places if worst not in own], count + 1
        return count

    @cached_property
    def _is_recast(self) -> bool:
        """Whether it only puts together anew the symbols of the equations that it clashes with."""
        theirs = {name for other in self._clash.check.links for name in names_in(other.node)}
        return len(self._names - theirs) <= 1 < len(self._names & theirs)

    def _is_in_a_ratio(self, said: Said) -> bool:
        """Whether a neighbour divides it by a symbol where a pure number is due, as in sin(x/a)."""
        ratios = (
            demand.ratio
            for one in self._around.near.values()
            for demand in one.demands
            if not (demand.of_first and demand.of_second)
            if said.unknown in demand.ratio and demand.ratio.keys() <= one.senses.keys()
        )
        return any(min(ratio.values()) < 0 < max(ratio.values()) for ratio in ratios)

    def _is_in_scope(self, other: Link) -> bool:
        """Several letters are not given new meanings all at once, and then used together again."""
        ours, theirs = self._stated, other.owner
        is_near = ours.section == theirs.section or abs(ours.rank - theirs.rank) <= _NEAR
        shares_many = len(names_in(self._link.node) & names_in(other.node)) >= _SEVERAL
        return (is_near or shares_many) and theirs.example in (0, ours.example)

    def _is_in_force(self, said: Said) -> bool:
        if said.is_guessed or not said.sense.unit or self._tests(said):
            return True
        return self._senses.is_in_force(said.sense, self._stated)

    def _is_unusual(self, said: Said) -> bool:
        """Whether its letter more often stands for something else, and no words at hand say so."""
        name, unit = said.sense.name, said.sense.unit
        usual = USUAL_UNIT.get(unstyled(name)[0])
        if not (usual and unit) or self._senses.is_explained_at(name, self._stated):
            return False
        return powers_of(usual) != powers_of(unit)


def _are_akin(said: list[Said]) -> bool:
    """Whether they are unlike powers of one thing, as an area and a radius are."""
    units = [powers_of(one.sense.unit or "") for one in said]
    return units[0] != units[-1] and units[0].keys() == units[-1].keys()
