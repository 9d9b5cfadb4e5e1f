"""A document as the graph of steps that a script gives.

A link that follows is a step with its sources as inputs. Any other is a definition or a law, and a
value that is only supposed is a special case. A link of vectors has a step for each component.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from derivant.auditing.unscripted.document import Inferred
from derivant.checking.exact import evaluated
from derivant.checking.laurent import TooHard
from derivant.checking.terms import in_order
from derivant.checking.variety import subject_of
from derivant.deriving.graph import Graph
from derivant.deriving.step import Assumptions, Step
from derivant.following.facts import Fact
from derivant.following.flattening import is_relation
from derivant.following.links import Link
from derivant.following.scope import Scope
from derivant.following.statements import Stated
from derivant.following.tracing import Trace
from derivant.reading.documents.quantities import spelt

_NOT_PLAIN = ("unit", "rate", "integral", "sum", "product", "limit", "apply")


@dataclass(frozen=True)
class Origin:
    """Where a step is printed, and what the audit made of it.

    It `is_plain` if it is a whole display, and one exact equation of scalars with no calculus in
    it. `essential` are the symbols on which such an equation's truth depends. A step that
    `is_flagged` is as it is printed, and `repairs` are the edits that would mend it.
    """

    stated: Stated
    is_plain: bool
    essential: frozenset[sp.Symbol]
    conditions: tuple[str, ...]
    is_flagged: bool
    repairs: tuple[str, ...]


class DocumentGraph(Graph):
    """`unmeasured` are the symbols whose units are not known. They have the unit of a number."""

    def __init__(self, inferred: Inferred) -> None:
        super().__init__(inferred.manuscript.title or inferred.path.name)
        self.origins: dict[Step, Origin] = {}
        self.unmeasured: set[sp.Symbol] = set()
        self._inferred, self._judge = inferred, inferred.judge
        self._traces = {trace.link: trace for trace in inferred.traces}
        self._made: dict[Link, list[Step]] = {}
        for link in self._traces:
            self._steps_of(link)
        for step in self.steps:
            if step.rule != "assume" and (symbol := subject_of_step(step)) is not None:
                self.quantities[symbol] = replace(self.quantities[symbol], role="derived")

    def _steps_of(self, link: Link) -> list[Step]:
        if link.is_repair:  # What follows from a repair rests on the flagged equation.
            printed = self._judge.traces[link.owner]
            return [step for trace in printed for step in self._steps_of(trace.link)]
        link = next((t.link for t in self._judge.traces[link.owner] if link in t.link.others), link)
        if link not in self._made:
            self._made[link] = []
            trace = self._traces.get(link) or Trace(link, link)
            if fact := self._fact(trace.claim):
                self._made[link] = self._added(trace, fact)
        return self._made[link]

    def _fact(self, link: Link) -> Fact | None:
        found: list[Fact | None] = []
        if is_relation(link.node):
            ledger = self._judge.ledger  # The condition of a case has no place of its own in it.
            place = link if link in ledger.position else self._judge.traces[link.owner][0].link
            scope = Scope(ledger, link, place)
            self._inferred.tracer.bounded(lambda: found.append(next(scope.facts(link), None)))
        return found[0] if found else None

    def _added(self, trace: Trace, fact: Fact) -> list[Step]:
        link, stated = trace.link, trace.link.owner
        sources = trace.sources if trace.follows else []
        inputs = tuple(dict.fromkeys(step for one in sources for step in self._steps_of(one)))
        rows, is_plain = fact.rows, False
        with suppress(TooHard):
            if self._is_plain(trace, fact) and (tidy := evaluated(rows[0])).is_Equality:
                rows, is_plain = (tidy,), True
        accusation = self._judge.accused.get(stated)
        edits = accusation[1].edits if accusation and accusation[1].repaired else ()
        conditions = [note for one in trace.facts for note in one.notes] if trace.follows else []
        conditions += trace.entailment.conditions if trace.entailment and trace.follows else ()
        origin = Origin(
            stated,
            is_plain,
            fact.essential if is_plain else frozenset(),
            tuple(dict.fromkeys([*trace.claim.assumptions, *conditions])),
            accusation is not None,
            tuple(edit.description for edit, _ in edits),
        )
        steps = []
        for row in rows:
            for symbol in sorted(in_order(row), key=str):
                self._declare_printed(symbol, stated)
            is_supposed = stated.is_aside or link.role == "supposition"
            is_fixed = is_supposed and row.is_Equality and row.lhs.is_Symbol
            case: Assumptions = self.case(inputs) | ({row.args} if is_fixed else set())
            rule, check = ("assume", "a special case") if is_fixed else _rule_of(trace)
            step = self._append(Step(row, rule, stated.title, inputs, check, case, self))
            self.origins[step] = origin
            steps.append(step)
        return steps

    def _is_plain(self, trace: Trace, fact: Fact) -> bool:
        link, stated = trace.claim, trace.link.owner
        if stated.is_inline or stated.readings[0].conditions or link.case or fact.rows[1:]:
            return False
        return (
            self._judge.traces[stated] == [trace]
            and link.node.text == "="
            and not any(node.kind in _NOT_PLAIN for _, node in link.node.walk())
            and all(symbol.name in self._inferred.spelling.latex for symbol in fact.unknowns)
        )

    def _declare_printed(self, symbol: sp.Symbol, stated: Stated) -> None:
        if symbol in self.quantities:
            return
        name, spelling = symbol.name, self._inferred.spelling
        dimension = self._judge.survey.measurer.dimension(name, stated)
        unit = "" if dimension is None else spelt(dimension)
        if dimension is None:
            self.unmeasured.add(symbol)
        meaning = self._inferred.senses(name, stated).meaning or name
        unit = "deg" if name in spelling.angles and not unit else unit
        self.input(name, meaning, unit, latex=spelling.latex.get(name, ""))


def subject_of_step(step: Step) -> sp.Symbol | None:
    """The symbol that it gives outright."""
    return subject_of(step.equation) if step.equation.is_Equality else None


def _rule_of(trace: Trace) -> tuple[str, str]:
    if trace.entailment and trace.follows:
        rule = "prove" if trace.entailment.verdict == "proved" else "confirm"
        return rule, trace.entailment.decision.reason
    return ("define", "a definition") if trace.is_definition else ("law", "taken as given")
