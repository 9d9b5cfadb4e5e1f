"""Which of a document's steps a script can hold, and which unknown each of its laws is to fix."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.graph import DocumentGraph
from derivant.checking.exact import evaluated, is_moderate
from derivant.checking.laurent import TooHard
from derivant.checking.terms import in_order, is_linear, tree_size, uses
from derivant.deriving.step import Step
from derivant.deriving.verifying import equation
from derivant.following.atoms import Atom
from derivant.following.facts import STANDS_FOR, Fact
from derivant.lowering.subscripts import symbol

_GIVEN = ("law", "define")
_LARGEST = 400


class Scalars:
    """`rows` has each exact equation of named scalars, or that gives a derivative of one, in normal
    form and after its `sources`. `fixing` has the laws among them, each with its unknown.
    """

    def __init__(self, inferred: Inferred, graph: DocumentGraph) -> None:
        self._judge, self._graph, self._atoms = inferred.judge, graph, inferred.tracer.ledger.atoms
        self.rows: dict[Step, sp.Eq] = {}
        self.sources: dict[Step, list[Step]] = {}
        self._implied: dict[sp.Eq, Step] = {}
        for step in graph.steps:
            if (row := self._row(step)) is not None:
                self.sources[step] = list(dict.fromkeys(self._sources(step)))
                self.rows[step] = row
        self.fixing: dict[Step, sp.Symbol] = {}
        lineages = {step: self._lineage(step) for step in self.sources}
        users = {
            law: [s for s in lineages if law in lineages[s]]
            for law in self.rows
            if self._is_a_law(law)
        }
        for law in sorted(users, key=lambda one: not users[one]):
            self._fix(law, users[law])

    def _row(self, step: Step) -> sp.Eq | None:
        row = step.equation
        atoms = [self._atoms[s] for s in in_order(row)]
        if row.lhs.is_Symbol and step.rule not in _GIVEN:
            atoms[0] = Atom(atoms[0].head, at=atoms[0].at, parts=atoms[0].parts)
        if row.is_Equality and atoms and all(map(_is_a_name, atoms)) and tree_size(row) <= _LARGEST:
            with suppress(TooHard):
                tidy = evaluated(row)
                if is_moderate(tidy) and _is_sympys_own(tidy) and tidy.lhs != tidy.rhs:
                    return tidy
        return None

    def _sources(self, step: Step) -> Iterator[Step]:
        """A flagged equation has those that it was judged against."""
        origins = self._graph.origins
        stated = origins[step].stated
        if origins[step].is_flagged:
            _, alarm = self._judge.accused[stated]
            owners = {link.owner for link in alarm.sources} - {stated}
            printed = [one for one in self._graph.steps if origins[one].stated in owners]
            facts = list(alarm.facts)
        else:
            printed = list(step.inputs)
            facts = [fact for trace in self._judge.traces[stated] for fact in trace.facts]
        for source in printed:
            own = [f for f in facts if [link.owner for link in f.links] == [origins[source].stated]]
            for fact in own or [Fact(())]:
                yield from self._as_used(source, fact)
        for fact in (one for one in facts if printed and one.rows and not one.links):
            rule = "law" if fact.is_renamed else "assume"
            yield from self._unprinted(fact.rows[0], rule, "What the text implies")

    def _as_used(self, source: Step, fact: Fact) -> Iterator[Step]:
        """A law for one member is another law. With α_cr for α, it is in a special case."""
        pairs = [note.partition(STANDS_FOR)[::2] for note in fact.notes if STANDS_FOR in note]
        renamed = {symbol(general): symbol(special) for special, general in pairs}
        if source.lhs in renamed and source.rule in _GIVEN and not fact.rows[1:]:
            why = f"{source.why}, for {renamed[source.lhs]}"
            yield from self._unprinted(fact.rows[0], "law", why)
            return
        yield source
        for general, special in renamed.items():
            yield from self._unprinted(
                equation(general, special), "assume", f"{special} stands for {general}"
            )

    def _unprinted(self, relation: sp.Eq, rule: str, why: str) -> Iterator[Step]:
        step = self._implied.setdefault(relation, Step(relation, rule, why, (), "", frozenset()))
        is_declared = set(in_order(relation)) <= self._graph.quantities.keys()
        if (
            is_declared
            and (rule == "law" or relation.lhs.is_Symbol)
            and (row := self._row(step)) is not None
        ):
            self.rows[step] = row
        yield step

    def _lineage(self, step: Step) -> list[Step]:
        found = list(self.sources[step])
        for one in found:
            found += [own for own in self.sources.get(one, ()) if own not in found]
        return found

    def _is_a_law(self, step: Step) -> bool:
        origin = self._graph.origins.get(step)
        return step.rule in _GIVEN and not (origin and origin.is_flagged)

    def _fix(self, law: Step, users: list[Step]) -> None:
        """A script has one setting, so a law on which nothing rests must not narrow it."""
        row, origin = self.rows[law], self._graph.origins.get(law)
        laws = {unknown: self.rows[one] for one, unknown in self.fixing.items()}
        free = _free(row, laws)
        known = {s for own in laws.values() for s in in_order(own)}
        if not users:
            is_new = row.lhs not in laws and not known.issuperset(free)
            free = (
                [s for s in free if s not in known] if origin and origin.is_plain and is_new else []
            )
        sought = [*(self.rows[user].lhs for user in users), *free]
        supposed = {one.lhs for one in self.rows if one.rule == "assume"}
        gap = row.lhs - row.rhs

        def rank(s: sp.Symbol) -> tuple[int, ...]:
            place = min(sought.index(s), len(users))
            return (
                s != row.lhs,
                s in supposed,
                place,
                not is_linear(gap, s),
                s in known,
                uses(row, s),
            )

        if free:
            self.fixing[law] = min(free, key=rank)


def _is_a_name(atom: Atom) -> bool:
    return not (atom.along or atom.at or atom.parts or atom.is_component or " " in atom.head)


def _is_sympys_own(row: sp.Eq) -> bool:
    kinds = {type(call) for call in row.atoms(sp.Function)}
    return all(getattr(sp, kind.__name__, None) is kind for kind in kinds) and not row.has(
        sp.I, sp.Sum
    )


def _free(row: sp.Eq, laws: dict[sp.Symbol, sp.Eq]) -> list[sp.Symbol]:
    """The symbols that no law fixes, and on which the equation rests."""
    reached = list(in_order(row))
    for one in reached:
        reached += [s for s in (in_order(laws[one]) if one in laws else ()) if s not in reached]
    return [one for one in reached if one not in laws]
