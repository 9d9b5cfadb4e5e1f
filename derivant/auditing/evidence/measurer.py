"""Lays each clash of dimensions at the door of one equation, and gives each symbol's dimensions."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from derivant.auditing.evidence.meanings import Sense, Senses
from derivant.auditing.evidence.unit_clashes import Clash, Neighbourhood
from derivant.auditing.evidence.unit_doubts import Defence, Excuse, is_worth_telling, set_to_one
from derivant.auditing.evidence.unit_grounds import Derivatives, Grounds, Said, Weight
from derivant.auditing.evidence.unit_system import as_dimension
from derivant.auditing.evidence.unit_trials import Check, Trial
from derivant.checking.dimensions import Dimension
from derivant.following.links import Link
from derivant.following.statements import Stated
from derivant.reading.tree import Node

_BEFORE, _AFTER = 24, 10
"""How many relations on either side of one are its neighbours."""


@dataclass(frozen=True)
class Blamed:
    """With no `excuses`, nothing but a slip accounts for the clash."""

    clash: Clash
    excuses: tuple[Excuse, ...]

    @property
    def doubt(self) -> tuple[bool, int, int]:
        return not is_worth_telling(self.excuses), len(self.excuses), len(self.clash.check.links)


class _Suspicion(NamedTuple):
    """What points at one link of a clash, the weightiest first."""

    peace: int
    """The more, the fewer others clash without it."""
    is_displayed: bool
    lacks_the_symbol: bool
    """Of two, the one whose formula is without the symbol that would be a pure number."""
    is_said_to_follow: bool
    place: int


class Measurer:
    """Of the `links`, those that are `derived` are never to blame, and speak only of later ones."""

    def __init__(
        self, links: Sequence[Link], derived: Set[Link], senses: Senses, derivatives: Derivatives
    ) -> None:
        self._derived = derived
        self.grounds = Grounds(links, senses, derivatives)
        measured = {link: self.grounds.measured(link.node, link.owner) for link in links}
        self._measured = {link: one for link, one in measured.items() if any(one.ratios)}
        self._links = list(self._measured)
        self._places = {link: place for place, link in enumerate(self._links)}
        self._senses, self._ones = senses, list(set_to_one(links, senses))
        self._wrong: set[Link] = set()

    @cached_property
    def blamed(self) -> dict[Link, Blamed]:
        """What is surely wrong is set aside first, so that it puts no other in the wrong."""
        found = {link: one for link in self._links if (one := self._examined(link))}
        blamed: dict[Link, Blamed] = {}
        for link in sorted(found, key=lambda link: found[link].doubt):
            one = self._examined(link) if self._wrong else found[link]
            if one and is_worth_telling(one.excuses) and (one := self._weighed(one)):
                blamed[link] = one
                self._wrong |= set() if one.excuses else {link}
        return blamed

    def _around(self, link: Link) -> Neighbourhood:
        place = self._places[link]
        later = range(place + 1, min(place + 4 * _AFTER, len(self._links)))
        after = [at for at in later if self._links[at] not in self._derived][:_AFTER]
        span = [*range(max(place - _BEFORE, 0), place), *after]
        order = sorted(span, key=lambda at: max(place - at, 2 * (at - place)))
        links = (self._links[at] for at in order)
        kept = (k for k in links if k not in self._wrong)
        return Neighbourhood(link, {k: self._measured[k] for k in kept}, self.grounds)

    def _examined(self, link: Link) -> Blamed | None:
        """A formula within a sentence is often loosely written: only a symbols file accuses it."""
        senses = self._measured[link].senses.values()
        is_passing = link.owner.is_inline and not any(sense.is_sure for sense in senses)
        if is_passing or link in self._derived or link.role != "claim":
            return None
        around = self._around(link)
        readings = [self.grounds.measured(other.node, link.owner) for other in link.others]
        clashes = (one for one in around.clashes() if all(map(one.trial.failure, readings)))
        found = (
            Blamed(one, Defence(one, around, self._senses, self._ones).excuses()) for one in clashes
        )
        return min(found, key=lambda one: one.doubt, default=None)

    def _weighed(self, blamed: Blamed) -> Blamed | None:
        """None if the fault is rather in another link of the clash."""
        clash, link = blamed.clash, blamed.clash.link
        others = (k for k in clash.check.links if k.owner is not link.owner)
        rivals = {k: self._suspicion(k, clash) for k in others if k not in self._derived}
        if not rivals:
            return blamed
        own = self._suspicion(link, clash)
        if max(rivals.values()) > own:
            return None
        level = {k.owner for k, its in rivals.items() if its[:2] == own[:2]}
        steps = (its for its in rivals.values() if its.is_displayed and its.is_said_to_follow)
        is_carried_on = any(its.place > own.place for its in steps)
        is_long = len({k.owner for k in rivals}) > 2
        if is_carried_on or is_long or len(level) > 1:
            return Blamed(clash, blamed.excuses or (Excuse.EITHER,))
        return blamed

    def _suspicion(self, link: Link, clash: Clash) -> _Suspicion:
        links = {**clash.trial.links, clash.link: clash.measured}
        trial = Trial(clash.trial.said, links, [k for k in links if k.owner is link.owner])
        failures = {check for checks in trial.failed.values() for check in checks}
        said, lacks = clash.check.said[0], False
        if clash.collapses and len(clash.equations) == 1:
            givers = [k for k in (clash.link, *clash.check.links) if k.subject == said.sense.name]
            lacks = link in givers if givers else said.unknown not in links[link].senses
        stated, place = link.owner, self._places[link]
        return _Suspicion(
            -len(failures), not stated.is_inline, lacks, stated.lead_in.derives, place
        )

    def fits(self, link: Link, node: Node) -> bool:
        """Whether a relation in a link's place would mend its clash, or else bring none."""
        measured = self.grounds.measured(node, link.owner)
        if link in self.blamed:
            return self.blamed[link].clash.trial.failure(measured) is None
        if link not in self._places:
            return True
        trial = self._around(link).trial
        return trial.failure(measured) is None or trial.failure(self._measured[link]) is not None

    def dimension(self, name: str, stated: Stated) -> Dimension | None:
        """By the words and the equations, and never by a guess."""
        return as_dimension(self._whole.system.reduced(self.grounds.unknown(name, stated)).powers)

    @property
    def misfits(self) -> set[Link]:
        """The links that those dimensions do not suit, whether or not they are to blame."""
        return {link for link, one in self._measured.items() if self._whole.failure(one)}

    @property
    def doubted(self) -> list[Sense]:
        return [said.sense for said in self._outvoted]

    @cached_property
    def _outvoted(self) -> list[Said]:
        """The descriptions that several equations contradict, other than as in a plane problem."""
        trial = self._first_trial
        return [
            said
            for said in trial.said
            if said.weight is not Weight.FILE and trial.lead_against(said) > 0
            if len({link.owner for check in trial.failed[said] for link in check.links}) > 1
            if said.weight is not Weight.LOOSE or trial.failed[said][0].off.keys() != {"[length]"}
            if all(said is _likeliest_wrong(check, trial) for check in trial.failed[said])
        ]

    @cached_property
    def _first_trial(self) -> Trial:
        sound = {link: one for link, one in self._measured.items() if link not in self.blamed}
        said = self.grounds.said_in(self._measured)
        return Trial([one for one in said if one.weight < Weight.KIN], sound)

    @cached_property
    def _whole(self) -> Trial:
        first = self._first_trial
        return Trial(first.said, first.links, self._outvoted) if self._outvoted else first


def _likeliest_wrong(check: Check, trial: Trial) -> Said:
    return max(check.said, key=lambda said: (trial.lead_against(said), said.weight))
