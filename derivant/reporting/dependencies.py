"""Which printed equations rest on which, as the findings tell it."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from derivant.auditing.finding import Finding
from derivant.reporting.coverage import Standing, most_pressing, standing


@dataclass(eq=False)
class Equation:
    """The findings that share a number, or a line if they have none."""

    place: int
    findings: list[Finding]
    sources: list[Equation] = field(default_factory=list)
    users: list[Equation] = field(default_factory=list)
    errors: list[Equation] = field(default_factory=list)
    """The wrong equations whose error it carries."""

    @property
    def chief(self) -> Finding:
        """The one that stands for them all: a step, sooner than what is given beside it."""
        steps = [finding for finding in self.findings if standing(finding) != Standing.GIVEN]
        return most_pressing(steps or self.findings)

    @property
    def standing(self) -> Standing:
        return standing(self.chief)

    def passes_an_error_to(self, user: Equation) -> bool:
        return not {self, *self.errors}.isdisjoint(user.errors)

    def below(self) -> list[Equation]:
        return [one for one in _reached(self, lambda one: one.users) if one is not self]

    def carriers(self) -> list[Equation]:
        return [one for one in self.below() if self in one.errors]


class Dependencies:
    def __init__(self, findings: Sequence[Finding]) -> None:
        self.equations: list[Equation] = []
        self._of: dict[int, Equation] = {}
        self._places: dict[str, list[int]] = defaultdict(list)
        for finding in (one for one in findings if one.kind == "equation"):
            self._add(finding)
        for equation in self.equations:
            own = equation.findings
            equation.errors = self._named((n for f in own for n in f.inherits), equation)
            equation.sources = self._named((n for f in own for n in f.follows_from), equation)
        for equation in self.equations:
            passed = {one for source in equation.sources for one in (source, *source.errors)}
            equation.sources += [one for one in equation.errors if one not in passed]
            for source in equation.sources:
                source.users.append(equation)

    def of(self, finding: Finding) -> Equation | None:
        return self._of.get(id(finding))

    def sources_of(self, finding: Finding) -> list[Equation]:
        equation = self.of(finding)
        return self._named(finding.follows_from, equation) if equation else []

    def chains(self) -> list[list[Equation]]:
        """The groups of equations that are linked to one another."""
        chains: list[list[Equation]] = []
        seen: set[Equation] = set()
        for equation in self.equations:
            if equation not in seen and (equation.sources or equation.users):
                chains.append(_reached(equation, lambda one: (*one.sources, *one.users)))
                seen.update(chains[-1])
        return chains

    def _add(self, finding: Finding) -> None:
        name = finding.label or f"line {finding.line}"
        places = self._places[name]
        is_last = bool(places) and places[-1] == len(self.equations) - 1
        if not (is_last and self.equations[-1].findings[0].file == finding.file):
            places.append(len(self.equations))
            self.equations.append(Equation(len(self.equations), []))
        self.equations[-1].findings.append(finding)
        self._of[id(finding)] = self.equations[-1]

    def _named(self, names: Iterable[str], user: Equation) -> list[Equation]:
        """Chapters and files may repeat a name: it then means the last one before."""
        found = (
            self.equations[places[max(bisect_right(places, user.place) - 1, 0)]]
            for name in names
            if (places := self._places.get(name))
        )
        return [one for one in dict.fromkeys(found) if one is not user]


def _reached(
    start: Equation, neighbours: Callable[[Equation], Iterable[Equation]]
) -> list[Equation]:
    found, waiting = {start}, [start]
    while waiting:
        new = set(neighbours(waiting.pop())) - found
        found |= new
        waiting += new
    return sorted(found, key=lambda one: one.place)
