"""Finds the equations whose dimensions clash with what the text says of their symbols.

Words are weak evidence. So a description that several equations contradict is dropped, and so are
all descriptions where many equations clash, as they do in natural or scaled units.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.senses import Sense, Senses
from derivant.auditing.inference.spreading import (
    Powers,
    System,
    constraints,
    is_empirical,
    powers_of,
    product,
)
from derivant.auditing.inference.stated import Stated, names_in
from derivant.checking.dimensions import Dimension, dimension_of
from derivant.reading.documents.quantities import PER_LENGTH
from derivant.reading.tree import Node

_MOST_RETRIALS = 12
_MOST_CLASHING = 1 / 3
_FEW_CLASHES = 2
_LONGEST_CHAIN = 3


@dataclass(frozen=True)
class Clash:
    """What an equation's dimensions are at odds with. `dimensions` are those of its symbols."""

    fact: Fact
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
    clashes: dict[Fact, frozenset[Hashable]] = field(default_factory=dict)
    redefined: dict[Hashable, Hashable] = field(default_factory=dict)


class Measurer:
    """`facts` are the equations that follow from no others: those that do add nothing."""

    def __init__(self, facts: Sequence[Fact], senses: Senses) -> None:
        self._senses = senses
        self._facts = [fact for fact in facts if fact.owner and not fact.owner.display.given]
        self._declared: dict[Hashable, Sense] = {}
        for fact in self._facts:
            for sense in self._senses_in(fact):
                if sense.unit is not None:
                    self._declared.setdefault(sense.key, sense)
        self.doubted: list[Sense] = []
        self._trials = self._tried() if self._declared else []
        self._reconsider()

    def clashes(self) -> list[Clash]:
        found = _in_all(self._trials)
        tested = sum(self._is_tested(fact) for fact in self._facts) if found else 0
        is_trusted = len(found) <= max(_FEW_CLASHES, _MOST_CLASHING * tested)
        return [self._clash(fact, is_trusted) for fact in found]

    def fits(self, fact: Fact, link: Node) -> bool:
        """Whether a link would have the right dimensions in a fact's place."""
        trials = self._trials[:1] if self._is_sure(fact) else self._trials
        return any(t.system.admits(self._constraints(link, fact, t)) for t in trials) or not trials

    def dimension(self, name: str, stated: Stated) -> Dimension | None:
        key = self._senses(name, stated).key
        return self._best().system.dimension(_unit_powers(key)) if self._trials else None

    def _best(self) -> _Trial:
        return min(self._trials, key=lambda trial: len(trial.clashes))

    def _is_sure(self, fact: Fact) -> bool:
        return all(sense.is_sure for sense in self._senses_in(fact))

    def _senses_in(self, fact: Fact) -> list[Sense]:
        assert fact.owner is not None
        return [self._senses(name, fact.owner) for name in sorted(names_in(fact.link))]

    def _is_tested(self, fact: Fact) -> bool:
        return sum(sense.key in self._declared for sense in self._senses_in(fact)) > 1

    def _tried(self, without: Hashable = None, last: Hashable = None) -> list[_Trial]:
        def doubts(fact: Fact) -> tuple[bool, bool]:
            return fact is last, any(s.key not in self._declared for s in self._senses_in(fact))

        trials = [_Trial(False), _Trial(True)]
        for trial in trials:
            for key, sense in self._declared.items():
                if sense != without:
                    trial.system.add(
                        [product((_unit_powers(key), 1), (_declared(sense, trial), -1))], sense
                    )
            for fact in sorted(self._facts, key=doubts):
                self._add(fact, trial)
        return trials

    def _add(self, fact: Fact, trial: _Trial) -> None:
        grounds = trial.system.add(self._constraints(fact.link, fact, trial), fact)
        subject = fact.link.children[0].core
        if grounds is not None and subject.kind in ("name", "apply") and fact.owner:
            key = self._senses(subject.text, fact.owner).key
            if key not in self._declared:  # An old symbol may be given a new meaning unannounced.
                before = dict(trial.redefined)
                trial.redefined[key] = object()
                grounds = trial.system.add(self._constraints(fact.link, fact, trial), fact)
                trial.redefined = trial.redefined if grounds is None else before
        if grounds is not None:
            trial.clashes[fact] = grounds

    def _constraints(self, link: Node, fact: Fact, trial: _Trial) -> list[Powers]:
        def unknown(name: str) -> Hashable:
            assert fact.owner is not None
            key = self._senses(name, fact.owner).key
            return trial.redefined.get(key, key)

        return constraints(link, unknown)

    def _reconsider(self) -> None:
        """Blame the one description or equation that accounts for several clashes."""
        for _ in range(_MOST_RETRIALS):
            clashing = _in_all(self._trials)
            counts = Counter(g for fact in clashing for g in self._grounds(fact) if g is not fact)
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
        elif isinstance(ground, Fact):
            self._facts.append(self._facts.pop(self._facts.index(ground)))

    def _grounds(self, fact: Fact) -> list[Sense | Fact]:
        grounds = self._best().clashes[fact]
        known: list[Sense | Fact] = [*self._declared.values(), *self._facts]
        return [ground for ground in known if ground in grounds]

    def _clash(self, fact: Fact, is_trusted: bool) -> Clash:
        assert fact.owner is not None
        grounds, trial = self._grounds(fact), self._best()
        senses = tuple(ground for ground in grounds if isinstance(ground, Sense))
        others = (
            g.owner for g in grounds if isinstance(g, Fact) and g.owner not in (None, fact.owner)
        )
        known = {s.name: trial.system.dimension(_unit_powers(s.key)) for s in self._senses_in(fact)}
        dimensions = {name: dimension for name, dimension in known.items() if dimension is not None}
        is_sure = all(sense.is_sure for sense in senses)
        is_firm = len(senses) > 2 or all(s.unit_is_stated for s in senses) or _are_akin(senses)
        equations = tuple(dict.fromkeys(filter(None, others)))
        stated = fact.owner
        is_current = all(self._senses.is_in_force(sense, stated) for sense in senses)
        is_plain = not (stated.is_inline or stated.skipped or _is_loosely_written(fact.link))
        is_short = len(senses) > 1 and len(equations) <= _LONGEST_CHAIN
        is_telling = is_sure or all((is_trusted, is_firm, is_current, is_plain, is_short))
        return Clash(fact, senses, equations, dimensions, is_telling)


def _unit_powers(key: Hashable) -> Powers:
    return product(({key: 1}, 1))  # type: ignore[dict-item]


def _declared(sense: Sense, trial: _Trial) -> Powers:
    assert sense.unit is not None
    is_loose = not sense.is_sure and dimension_of(sense.unit) in map(dimension_of, PER_LENGTH)
    return product((powers_of(sense.unit), 1), (powers_of("m"), -(is_loose and trial.is_plane)))


def _is_loosely_written(link: Node) -> bool:
    """A fitted number may have a unit, and a lone d may be a letter or a differential."""
    return is_empirical(link) or any(node.kind == "differential" for _, node in link.walk())


def _in_all(trials: list[_Trial]) -> list[Fact]:
    return [fact for fact in trials[0].clashes if fact in trials[1].clashes] if trials else []


def _are_akin(senses: Sequence[Sense]) -> bool:
    """Whether they are unlike powers of one thing, as an area and a radius are. A time and a
    distance may well be pure numbers, in a text on mathematics."""
    dimensions = {dimension_of(sense.unit or "") for sense in senses}
    return len(dimensions) > 1 and len({frozenset(dict(d)) for d in dimensions}) == 1
