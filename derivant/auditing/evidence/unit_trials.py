"""Puts together what the words and some equations say of dimensions, and notes where they agree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from derivant.auditing.evidence.unit_grounds import Measured, Said, Weight
from derivant.auditing.evidence.unit_system import Powers, Reduced, System
from derivant.checking.dimensions import PURE, dimension_of
from derivant.following.links import Link

Ground = Said | Link
_MOST_SIFTINGS = 8


@dataclass(eq=False)
class Check:
    """The grounds that between them settle one demand of the `last`, and by what it is `off`."""

    grounds: list[Ground]
    last: Ground | None
    place: int
    off: Powers

    @property
    def said(self) -> list[Said]:
        return [one for one in self.grounds if isinstance(one, Said)]

    @property
    def links(self) -> list[Link]:
        return [one for one in self.grounds if isinstance(one, Link)]


class Trial:
    """Of two grounds that clash it keeps the surer, and of two equations the first.

    `passed` and `failed` have the checks that each ground has been part of.
    """

    def __init__(
        self, said: Iterable[Said], links: Mapping[Link, Measured], without: Collection[Ground] = ()
    ) -> None:
        self.system = System()
        self.passed: dict[Ground, list[Check]] = defaultdict(list)
        self.failed: dict[Ground, list[Check]] = defaultdict(list)
        self.said = sorted((one for one in said if one not in without), key=lambda one: one.order)
        self.links = {link: one for link, one in links.items() if link not in without}
        for one in self.said:
            if one.weight < Weight.LOOSE:
                self._add([one.powers], one)
        for link, measured in self.links.items():
            self._add(measured.ratios, link)
        for one in self.said:
            if one.weight >= Weight.LOOSE:
                self._add([one.powers], one)

    def _add(self, products: Sequence[Powers], ground: Ground) -> None:
        checks = self._checks(self.system.add(products, ground), ground)
        if failure := next((check for check in checks if check.off), None):
            for member in _weakest(failure):
                self.failed[member].append(failure)
        for check in () if failure else filter(is_a_test, checks):
            for member in check.grounds:
                self.passed[member].append(check)

    def _checks(self, settled: Mapping[int, Reduced], last: Ground | None) -> list[Check]:
        return [Check(self.grounds(one), last, at, one.powers) for at, one in settled.items()]

    def grounds(self, reduced: Reduced) -> list[Ground]:
        return [cast(Ground, one) for one in self.system.grounds(reduced) if one is not None]

    def checks(self, measured: Measured) -> list[Check]:
        """Those that another relation would undergo. It is not taken in."""
        size = len(self.system)
        settled = self.system.add(measured.ratios, None)
        self.system.go_back(size)
        return self._checks(settled, None)

    def failure(self, measured: Measured) -> Check | None:
        failures = (check for check in self.checks(measured) if check.off)
        return min(failures, key=lambda check: len(check.links), default=None)

    def lead_against(self, ground: Ground) -> int:
        return len(self.failed[ground]) - len(self.passed[ground])


def sifted(said: Sequence[Said], links: Mapping[Link, Measured]) -> Trial:
    """A trial without the words that equations outvote, or the guesses that none bears out."""
    without: set[Ground] = set()
    for _ in range(_MOST_SIFTINGS):
        trial = Trial(said, links, without)
        words = (one for one in trial.said if Weight.FILE < one.weight < Weight.KIN)
        worst = max(words, key=lambda one: (trial.lead_against(one), one.weight), default=None)
        guesses = (one for one in trial.said if one.weight >= Weight.KIN)
        out = [one for one in guesses if trial.lead_against(one) >= one.is_close_kin]
        if worst and trial.lead_against(worst) > 0:
            out = [worst]
        if not out:
            break
        without.update(out)
    return trial


def is_a_test(check: Check) -> bool:
    """That two lengths are added shows little: they would be if both were pure numbers."""
    units = {dimension_of(one.sense.unit) for one in check.said if one.sense.unit}
    return len(units - {PURE}) > 1


def _weakest(failure: Check) -> Sequence[Ground]:
    """A guess that fails casts no doubt on what is surer."""
    return [one for one in failure.said if one.weight >= Weight.KIN] or failure.grounds
