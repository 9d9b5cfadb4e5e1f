"""Finds the equations whose dimensions clash with those near them, and with what the text says.

A long document uses its letters afresh, so each equation is held only to its neighbours.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

from derivant.auditing.evidence.unit_constraints import Demand
from derivant.auditing.evidence.unit_grounds import Grounds, Measured, Said, Weight
from derivant.auditing.evidence.unit_system import powers_of, product
from derivant.auditing.evidence.unit_trials import Check, Trial, sifted
from derivant.following.links import Link
from derivant.following.statements import Stated

_MOST_COLLAPSED = 6


@dataclass(eq=False)
class Clash:
    """A demand of a link that fails a check in some trial.

    If it `collapses` a symbol, it holds only if that is a pure number, whatever the others are.
    """

    link: Link
    measured: Measured
    trial: Trial
    check: Check
    collapses: bool = False

    @property
    def demand(self) -> Demand:
        return self.measured.demands[self.check.place]

    @property
    def equations(self) -> list[Stated]:
        others = (link.owner for link in self.check.links if link.owner is not self.link.owner)
        return sorted(set(others), key=lambda stated: stated.display.span)

    def is_mended_in(self, measured: Measured) -> bool:
        """Whether another form of the link passes as many checks, and does not just escape them."""
        checks = self.trial.checks(measured)
        return not any(check.off for check in checks) and len(checks) >= self._checks

    @cached_property
    def _checks(self) -> int:
        return len(self.trial.checks(self.measured))


class Neighbourhood:
    """The relations around a link, the nearest first, and what is said of their symbols."""

    def __init__(self, link: Link, near: dict[Link, Measured], grounds: Grounds) -> None:
        self.link, self.near = link, near
        self.measured = grounds.measured(link.node, link.owner)
        self.said = grounds.said_in({link: self.measured, **near})

    @cached_property
    def trial(self) -> Trial:
        return sifted(self.said, self.near)

    def clashes(self) -> Iterator[Clash]:
        yield from self._collapses()
        may_clash = Trial(self.said, self.near).failure(self.measured)  # Most need no sifting.
        if may_clash and (check := self.trial.failure(self.measured)):
            yield Clash(self.link, self.measured, self.trial, check)

    def _collapses(self) -> Iterator[Clash]:
        """The symbols that are pure numbers by the link, and by none of its neighbours alone."""
        bare = Trial((), {self.link: self.measured, **self.near})
        senses = {u: s for m in (self.measured, *self.near.values()) for u, s in m.senses.items()}
        found: list[tuple[bool, int, Hashable]] = []
        for unknown, sense in senses.items():
            rest = bare.system.reduced({unknown: 1})
            may_have_one = sense.unit is None or powers_of(sense.unit)
            if may_have_one and not rest.powers and self.link in (grounds := bare.grounds(rest)):
                found.append((sense.unit is None, len(grounds), unknown))
        for _, _, unknown in sorted(found, key=lambda one: one[:2])[:_MOST_COLLAPSED]:
            sense = senses[unknown]
            powers = product(({unknown: 1}, 1), (powers_of(sense.unit or "m"), -1))
            said = Said(Weight.FILE, sense, powers)
            trial = Trial([said], self.near)
            if check := trial.failure(self.measured):
                yield Clash(self.link, self.measured, trial, check, collapses=True)
