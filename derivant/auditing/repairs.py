"""Searches for the smallest edits that make a refuted statement hold.

Candidates are sifted in floats. Each survivor is written out, read again from its LaTeX and
decided like any statement, so a repair means exactly what was checked.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from derivant.auditing.edits import Edit, Editor, spliced
from derivant.auditing.finding import Repair
from derivant.auditing.judging import Judgement, judge
from derivant.checking.calculus import Differential, Rate, UnknownDependence
from derivant.checking.deadline import OutOfTime, seconds_left, within
from derivant.checking.decision import holds_in_floats
from derivant.checking.laurent import TooHard
from derivant.checking.numeric import Evaluator, Undefined
from derivant.checking.sampling import points
from derivant.reading.errors import NotRead
from derivant.reading.expressions import CONSTANT, Builder
from derivant.reading.plain import plain_part, plain_text
from derivant.reading.statements import statements
from derivant.reading.tokens import name_of
from derivant.reading.tree import Node, Span

MOST_REPAIRS = 3
_SIEVE_POINTS = 4
_READINGS_TRIED = 3
_COST_WINDOW = 0.75
"""Once a repair is found, how much less likely another may be and still be offered."""


@dataclass(frozen=True)
class Found:
    repair: Repair
    edits: tuple[Edit, ...]
    reading: Judgement

    @property
    def fault(self) -> Span:
        return self.edits[0].fault


def find_repairs(failed: Sequence[Judgement], source: str) -> list[Found]:
    """The likeliest repairs of a statement, as many as there is time to find."""
    found: list[Found] = []

    def search() -> None:
        for reading in failed[:_READINGS_TRIED]:
            for candidate in _Search(reading, source).repairs():
                if all(candidate.repair.text != known.repair.text for known in found):
                    found.append(candidate)
                if len(found) == MOST_REPAIRS:
                    break
            if found:
                return

    with suppress(OutOfTime):
        within(seconds_left() * 0.8, search)
    return found


class _Search:
    def __init__(self, reading: Judgement, source: str) -> None:
        self._reading = reading
        self._source = source
        self._link = reading.link
        self._scope = scope = reading.scope
        self._build = Builder(scope.meanings)
        printed = self._build(self._link)
        self._has_calculus = printed.has(Rate, Differential, CONSTANT)
        symbols = {
            name_of(latex): latex
            for latex, meaning in scope.notation.items()
            # A factor of zero would hide any term, and explain none.
            if scope.setting.definitions.get(meaning) != 0
        }
        self._edits = Editor(self._link, source, symbols, scope.vocabulary.angles).edits()
        known = [printed, *scope.meanings.values(), *scope.setting.rates.values()]
        with suppress(UnknownDependence, NotRead, TooHard):
            known.append(scope.resolved(printed))
        sample = list(points(scope.setting, *known, count=_SIEVE_POINTS))
        if witness := reading.decision.counterexample:
            sample = [{**point, **witness.point} for point in sample[:1]] + sample
        self._sieves = [Evaluator(scope.setting, point) for point in sample]

    def repairs(self) -> Iterator[Found]:
        ceiling = float("inf")
        for edit in self._edits:
            if edit.cost > ceiling:
                return
            if self._passes(self._link.with_part(edit.path, edit.part)) and (
                found := self._confirmed((edit,))
            ):
                ceiling = min(ceiling, edit.cost + _COST_WINDOW)
                yield found

    def _passes(self, link: Node) -> bool:
        passed = 0
        try:
            relation = self._build.variant(link)
            if self._has_calculus:
                relation = self._scope.resolved(relation)
        except (NotRead, UnknownDependence, TooHard):
            return False
        for sieve in self._sieves:
            with suppress(Undefined):
                if not holds_in_floats(relation, sieve):
                    return False
                passed += 1
        return passed > 0 and not _is_empty(link, relation)

    def _confirmed(self, edits: tuple[Edit, ...]) -> Found | None:
        latex = spliced(self._source, edits, self._link)
        try:
            (statement,) = statements(latex, self._scope.vocabulary)
            judgement = judge(statement, latex, self._scope)[0]
        except (NotRead, ValueError):
            return None
        if not judgement.verdict.holds:
            return None
        description = ", and ".join(edit.description for edit in edits)
        repair = Repair(latex, description, plain_text(judgement.formula)[0], judgement.verdict)
        return Found(repair, edits, self._reading)


def _is_empty(link: Node, relation: sp.Rel) -> bool:
    """Whether an edit has only made both sides say the same."""
    return relation.lhs == relation.rhs and plain_part(link.children[0]) == plain_part(
        link.children[1]
    )
