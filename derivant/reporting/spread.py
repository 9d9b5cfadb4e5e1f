"""The graph of the equations that rest on a wrong one."""

import cmath
from collections.abc import Iterator, Sequence

from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.drawing import Label, Path, Shape, arrowhead, cropped, dot
from derivant.reporting.pages.wording import prose
from derivant.reporting.places import place_of, worst

_ROW = 32
_RADIUS = 7
_MOST_NODES = 24
_CAPTION = (
    "An arrow runs from an equation to one that rests on it. It is solid where the later one "
    "carries the same error."
)


def spread_blocks(findings: Sequence[Finding]) -> list[b.Block]:
    """The graph, and the same in words. There is nothing if nothing rests on a wrong equation."""
    graph = _Graph([finding for finding in findings if finding.kind == "equation"])
    wrong = [name for name, verdict in graph.verdicts.items() if verdict.accuses]
    if not any(map(graph.below, wrong)):
        return []
    said = [graph.told(name) for name in wrong if graph.below(name)]
    if ends := [prose(graph.places[name]) for name in wrong if not graph.below(name)]:
        said.append(["Nothing was found to rest on ", *b.joined(ends, " or "), "."])
    panels = [cropped([list(graph.drawn(family))]) for family in graph.families(wrong)]
    return [b.Bullets(said), b.Figure(panels, [_CAPTION])]


class _Graph:
    def __init__(self, equations: Sequence[Finding]) -> None:
        nodes: dict[str, list[Finding]] = {}
        for finding in equations:
            nodes.setdefault(finding.label or f"line {finding.line}", []).append(finding)
        self.verdicts = {name: worst(own) for name, own in nodes.items()}
        self.places = {name: place_of(own[0]) for name, own in nodes.items()}
        self._users: dict[str, dict[str, bool]] = {name: {} for name in nodes}
        for name, own in nodes.items():
            carried = [source for finding in own for source in finding.inherits]
            for source in (*(s for finding in own for s in finding.follows_from), *carried):
                if source in nodes and source != name:
                    self._users[source][name] = source in carried

    def below(self, name: str) -> set[str]:
        found: set[str] = set()
        waiting = [name]
        while waiting:
            new = self._users[waiting.pop()].keys() - found
            found |= new
            waiting += new
        return found - {name}

    def told(self, name: str) -> b.Text:
        below = self.below(name)
        later = [other for other in self.places if other in below]
        carriers = [prose(self.places[other]) for other in later if self._users[name].get(other)]
        listed = [prose(self.places[other]) for other in later[:_MOST_NODES]]
        listed += [[f"{len(later) - _MOST_NODES} more"]] * (len(later) > _MOST_NODES)
        text = [b.Strong(self.places[name]), " leads to ", *b.joined(listed), "."]
        if carriers:
            return [*text, " Its error is carried into ", *b.joined(carriers), "."]
        unharmed = all(self.verdicts[other].severity <= Verdict.PREMISE.severity for other in later)
        return [*text, " No error is found there." * unharmed]

    def families(self, wrong: Sequence[str]) -> Iterator[list[str]]:
        """The wrong equations with those that rest on them, in groups that have none in common."""
        groups: list[set[str]] = []
        for name in wrong:
            group = {name} | self.below(name)
            groups = [
                *(g for g in groups if not g & group),
                group.union(*(g for g in groups if g & group)),
            ]
        for group in groups:
            if len(group) > 1:
                yield [name for name in self.places if name in group][:_MOST_NODES]

    def drawn(self, names: Sequence[str]) -> Iterator[Shape]:
        """In one column, in the document's order, with arcs at the side: no arrow crosses a name."""
        at = {name: _ROW * row * 1j for row, name in enumerate(names)}
        for name in names:
            for user, carries in self._users[name].items():
                if user in at:
                    yield from _arc(at[name], at[user], carries)
        for name, verdict in ((name, self.verdicts[name]) for name in names):
            yield dot(at[name], "fault" if verdict.accuses else "node", _RADIUS)
            colour = "red" if verdict.accuses else "ink" if verdict.holds else "muted"
            words = f"{self.places[name][:24]}\u2003{b.Badge(verdict).text}"
            yield Label(at[name] + 2 * _RADIUS, words, colour, "start")


def _arc(start: complex, end: complex, carries: bool) -> Iterator[Shape]:
    middle, half = (start + end) / 2 - _RADIUS, (start - end).imag / 2
    bulge = 8 + 3.2 * abs(half) ** 0.6
    turns = (cmath.exp(1j * cmath.pi * n / 24) for n in range(25))
    points = tuple(
        middle + complex(-bulge * turn.imag, (half - 2 * half / abs(half)) * turn.real)
        for turn in turns
    )
    yield Path(points, "load" if carries else "dashed")
    yield arrowhead(points[-1], points[-1] - points[-4], "loadhead" if carries else "pointer", 8)
