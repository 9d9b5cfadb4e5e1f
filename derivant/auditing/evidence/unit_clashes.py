"""Finds the equations whose dimensions clash with what the text says of their symbols.

Words are weak evidence. So a description that several equations contradict is dropped, and so are
all descriptions where many equations clash, as they do in natural or scaled units.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from derivant.auditing.evidence.meanings import Sense, Senses
from derivant.auditing.evidence.unit_constraints import (
    Powers,
    System,
    constraints,
    is_empirical,
    powers_of,
    product,
)
from derivant.checking.dimensions import Dimension, dimension_of
from derivant.following.links import Link
from derivant.following.statements import Stated, names_in
from derivant.reading.documents.quantities import PER_LENGTH
from derivant.reading.tree import Node

_MOST_RETRIALS = 12
_MOST_CLASHING = 1 / 3
_FEW_CLASHES = 2
_LONGEST_CHAIN = 3


@dataclass(frozen=True)
class Clash:
    """What an equation's dimensions are at odds with. `dimensions` are those of its symbols."""

    link: Link
    senses: tuple[Sense, ...]
    equations: tuple[Stated, ...]
    dimensions: dict[str, Dimension]
    is_telling: bool
    """Whether it is sure enough to stand alone, with no other evidence of a slip."""


@dataclass
class _Trial:
    """One pass over the equations. In a plane problem, forces are for each unit of length."""

    is_plane: bool
    system: System = field(default_factory=System)
    clashes: dict[Link, frozenset[Hashable]] = field(default_factory=dict)
    redefined: dict[Hashable, Hashable] = field(default_factory=dict)


class Measurer:
    """`links` are the equations that follow from no others: those that do add nothing."""

    def __init__(self, links: Sequence[Link], senses: Senses) -> None:
        self._senses = senses
        self._links = [link for link in links if not link.owner.display.given]
        self._declared: dict[Hashable, Sense] = {}
        for link in self._links:
            for sense in self._senses_in(link):
                if sense.unit is not None:
                    self._declared.setdefault(sense.key, sense)
        self.doubted: list[Sense] = []
        self._trials = self._tried() if self._declared else []
        self._reconsider()

    def clashes(self) -> list[Clash]:
        found = _in_all(self._trials)
        tested = sum(self._is_tested(link) for link in self._links) if found else 0
        is_trusted = len(found) <= max(_FEW_CLASHES, _MOST_CLASHING * tested)
        return [self._clash(link, is_trusted) for link in found]

    def fits(self, link: Link, node: Node) -> bool:
        """Whether a link would have the right dimensions in a link's place."""
        trials = self._trials[:1] if self._is_sure(link) else self._trials
        return any(t.system.admits(self._constraints(node, link, t)) for t in trials) or not trials

    def dimension(self, name: str, stated: Stated) -> Dimension | None:
        key = self._senses(name, stated).key
        return self._best().system.dimension(_unit_powers(key)) if self._trials else None

    def _best(self) -> _Trial:
        return min(self._trials, key=lambda trial: len(trial.clashes))

    def _is_sure(self, link: Link) -> bool:
        return all(sense.is_sure for sense in self._senses_in(link))

    def _senses_in(self, link: Link) -> list[Sense]:
        return [self._senses(name, link.owner) for name in sorted(names_in(link.node))]

    def _is_tested(self, link: Link) -> bool:
        return sum(sense.key in self._declared for sense in self._senses_in(link)) > 1

    def _tried(self, without: Hashable = None, last: Hashable = None) -> list[_Trial]:
        def doubts(link: Link) -> tuple[bool, bool]:
            return link is last, any(s.key not in self._declared for s in self._senses_in(link))

        trials = [_Trial(False), _Trial(True)]
        for trial in trials:
            for key, sense in self._declared.items():
                if sense != without:
                    trial.system.add(
                        [product((_unit_powers(key), 1), (_declared(sense, trial), -1))], sense
                    )
            for link in sorted(self._links, key=doubts):
                self._add(link, trial)
        return trials

    def _add(self, link: Link, trial: _Trial) -> None:
        grounds = trial.system.add(self._constraints(link.node, link, trial), link)
        subject = link.node.children[0].core
        if grounds is not None and subject.kind in ("name", "apply"):
            key = self._senses(subject.text, link.owner).key
            if key not in self._declared:  # An old symbol may be given a new meaning unannounced.
                before = dict(trial.redefined)
                trial.redefined[key] = object()
                grounds = trial.system.add(self._constraints(link.node, link, trial), link)
                trial.redefined = trial.redefined if grounds is None else before
        if grounds is not None:
            trial.clashes[link] = grounds

    def _constraints(self, node: Node, link: Link, trial: _Trial) -> list[Powers]:
        def unknown(name: str) -> Hashable:
            key = self._senses(name, link.owner).key
            return trial.redefined.get(key, key)

        return constraints(node, unknown)

    def _reconsider(self) -> None:
        """Blame the one description or equation that accounts for several clashes."""
        for _ in range(_MOST_RETRIALS):
            clashing = _in_all(self._trials)
            counts = Counter(g for link in clashing for g in self._grounds(link) if g is not link)
            common = [ground for ground, count in counts.most_common(_MOST_RETRIALS) if count > 1]
            for ground in sorted(common, key=lambda g: isinstance(g, Sense) and g.unit_is_stated):
                is_sense = isinstance(ground, Sense)
                if isinstance(ground, Sense) and ground.is_sure:
                    continue
                trials = self._tried(without=ground) if is_sense else self._tried(last=ground)
                if len(_in_all(trials)) + is_sense < len(clashing):
                    self._trials = trials
                    self._accept(ground)
                    break
            else:
                return

    def _accept(self, ground: Hashable) -> None:
        if isinstance(ground, Sense):
            self.doubted.append(self._declared.pop(ground.key))
        elif isinstance(ground, Link):
            self._links.append(self._links.pop(self._links.index(ground)))

    def _grounds(self, link: Link) -> list[Sense | Link]:
        grounds = self._best().clashes[link]
        known: list[Sense | Link] = [*self._declared.values(), *self._links]
        return [ground for ground in known if ground in grounds]

    def _clash(self, link: Link, is_trusted: bool) -> Clash:
        grounds, trial = self._grounds(link), self._best()
        senses = tuple(ground for ground in grounds if isinstance(ground, Sense))
        others = (g.owner for g in grounds if isinstance(g, Link) and g.owner is not link.owner)
        known = {s.name: trial.system.dimension(_unit_powers(s.key)) for s in self._senses_in(link)}
        dimensions = {name: dimension for name, dimension in known.items() if dimension is not None}
        is_sure = all(sense.is_sure for sense in senses)
        is_firm = len(senses) > 2 or all(s.unit_is_stated for s in senses) or _are_akin(senses)
        equations = tuple(dict.fromkeys(others))
        stated = link.owner
        is_current = all(self._senses.is_in_force(sense, stated) for sense in senses)
        is_plain = not (stated.is_inline or _is_loosely_written(link.node))
        is_short = len(senses) > 1 and len(equations) <= _LONGEST_CHAIN
        is_telling = is_sure or all((is_trusted, is_firm, is_current, is_plain, is_short))
        return Clash(link, senses, equations, dimensions, is_telling)


def _unit_powers(key: Hashable) -> Powers:
    return product(({key: 1}, 1))  # type: ignore[dict-item]


def _declared(sense: Sense, trial: _Trial) -> Powers:
    assert sense.unit is not None
    is_loose = not sense.is_sure and dimension_of(sense.unit) in map(dimension_of, PER_LENGTH)
    return product((powers_of(sense.unit), 1), (powers_of("m"), -(is_loose and trial.is_plane)))


def _is_loosely_written(node: Node) -> bool:
    """A fitted number may have a unit, and a lone d may be a letter or a differential."""
    return is_empirical(node) or any(part.kind == "differential" for _, part in node.walk())


def _in_all(trials: list[_Trial]) -> list[Link]:
    return [link for link in trials[0].clashes if link in trials[1].clashes] if trials else []


def _are_akin(senses: Sequence[Sense]) -> bool:
    """Whether they are unlike powers of one thing, as an area and a radius are. A time and a
    distance may well be pure numbers, in a text on mathematics."""
    dimensions = {dimension_of(sense.unit or "") for sense in senses}
    return len(dimensions) > 1 and len({frozenset(dict(d)) for d in dimensions}) == 1
