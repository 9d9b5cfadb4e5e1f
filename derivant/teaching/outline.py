"""Picks a lesson's steps from the graph, puts them in order, and writes each for its special case."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from derivant.deriving.step import Step
from derivant.deriving.tracing import earlier_givers
from derivant.teaching.compacting import compact
from derivant.teaching.lesson import Lesson, Section

_REST = Section(
    "The paper's other equations",
    "The results need none of these steps, but the paper prints them on its way.",
)


@dataclass(frozen=True, eq=False)
class Entry:
    """One numbered step of a lesson. Steps that follow each other for one reason share it."""

    number: int
    steps: list[Step]


class Outline:
    def __init__(self, lesson: Lesson, first_number: int = 1) -> None:
        self._lesson, self._steps = lesson, lesson.derivation.steps
        self._next_number = first_number
        self.fixed = {symbol: value for symbol, value in lesson.case if value.is_number}
        self.fixed |= self._vanishing()
        self.shown: dict[Step, sp.Rel] = {}
        self.inputs: dict[Step, list[Step]] = {}
        self.entries: dict[Step, Entry] = {}
        """A step that only repeats an earlier one has that one's entry."""
        self.sections: list[tuple[Section, list[Entry]]] = []
        for section in lesson.sections or [Section("The derivation", "", self._steps)]:
            self._add(section, section.steps)
        if lesson.paper:
            self._add(
                _REST, (s for pairing in lesson.paper.pairings.values() for s in pairing.steps)
            )

    def _inputs(self, step: Step) -> list[Step]:
        """The inputs that play a part in the special case."""
        inputs = [own for own in step.inputs if own.lhs not in self.fixed]
        if step.rule in ("substitute", "prove"):
            first = step.rule == "substitute"
            inputs[first:] = [self._as_taught(own) for own in inputs[first:]]
        if not self.fixed or step.rule not in ("substitute", "prove"):
            return inputs
        kept = inputs[:1] if step.rule == "substitute" else []
        kept += [own for own in inputs if not own.lhs.is_Symbol or own.lhs in dict(own.assumptions)]
        while True:
            used = {symbol for one in (step, *kept) for symbol in self.written(one).free_symbols}
            if not (more := [own for own in inputs if own.lhs in used and own not in kept]):
                return [own for own in inputs if own in kept]
            kept += more

    def _as_taught(self, step: Step) -> Step:
        """The step; or, if it only finds again what the lesson has found, the one that found it."""
        if step in self.entries or not step.lhs.is_Symbol:
            return step
        same = (step.lhs, step.assumptions)
        return next(
            (own for own in reversed(self.shown) if (own.lhs, own.assumptions) == same), step
        )

    def _add(self, section: Section, wanted: Iterable[Step]) -> None:
        entries: list[Entry] = []
        for step in (one for goal in wanted for one in self._unseen_lineage(goal)):
            written = self.written(step)
            self.inputs[step] = [own for own in self._inputs(step) if own in self.entries]
            same = [own for own in self.inputs[step] if self.written(own) == written]
            if same:
                self.entries[step] = self.entries[same[0]]
                continue
            last = entries[-1].steps[-1] if entries else None
            if last is None or not _are_one(last, step):
                entries.append(Entry(self._next_number, []))
                self._next_number += 1
            entries[-1].steps.append(step)
            self.shown[step], self.entries[step] = written, entries[-1]
        if entries or section.figures:
            self.sections.append((section, entries))

    def _unseen_lineage(self, goal: Step) -> list[Step]:
        quantities = self._lesson.derivation.quantities
        given = {step.lhs for step in self.entries}
        given |= {symbol for symbol, quantity in quantities.items() if quantity.role != "derived"}
        found, waiting = set(), [goal]
        while waiting:
            step = waiting.pop()
            if step not in found and step not in self.entries and step.lhs not in self.fixed:
                found.add(step)
                symbols = self.written(step).free_symbols - given
                waiting += [*self._inputs(step), *earlier_givers(step, symbols, self._steps)]
                waiting += [own for own in self._steps if step.inputs[1:] and _are_one(own, step)]
        return sorted(found, key=self._steps.index)

    def written(self, step: Step) -> sp.Rel:
        """A law keeps its general form, and so does a step that the special case makes 0/0."""
        relation = self._lesson.forms.get(step, step.equation)
        is_raw = step.rule in ("solve", "integrate") and step not in self._lesson.forms
        if is_raw and not self._lesson.sections:
            relation = relation.func(relation.lhs, compact(relation.rhs), evaluate=False)
        sides = [_in_case(side, self.fixed) for side in relation.args]
        if step.rule == "law" or any(sp.S(side).has(sp.nan, sp.zoo) for side in sides):
            return relation
        return relation.func(*sides, evaluate=False)

    def _vanishing(self) -> dict[sp.Symbol, sp.Expr]:
        """The defined symbols that are zero in the special case."""
        defined = {step.lhs for step in self._steps if step.rule == "define"}
        zero: dict[sp.Symbol, sp.Expr] = {}
        for step in self._steps if self.fixed else ():
            general = step.equation.is_Equality and step.assumptions <= self._lesson.case
            if general and step.lhs in defined and step.rhs.xreplace(self.fixed | zero) == 0:
                zero[step.lhs] = sp.S.Zero
        return zero


def _in_case(side: sp.Expr, fixed: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """With the numbers put in, and any factor cancelled that they leave above and below."""
    special = sp.S(side.xreplace(fixed))
    if special == side or not special.is_Mul:
        return special
    cancelled = sp.factor_terms(special)
    return cancelled if cancelled.atoms(sp.Function) < special.atoms(sp.Function) else special


def _are_one(first: Step, second: Step) -> bool:
    """Whether two steps were taken at once, as the parts of a vector equation are."""
    return (first.why, first.rule, first.inputs) == (second.why, second.rule, second.inputs)
