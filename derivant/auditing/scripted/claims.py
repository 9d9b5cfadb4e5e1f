"""Claims in prose, restated as statements that can be computed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import ClassVar, Protocol

import sympy as sp

from derivant.auditing.digits import CLOSE, Printed
from derivant.auditing.finding import Finding
from derivant.auditing.scope import Scope
from derivant.auditing.scripted.cases import Calculator, Case, value_at
from derivant.auditing.scripted.tables import Table
from derivant.checking.entailment import entail
from derivant.checking.evidence import satisfied
from derivant.checking.question import Context
from derivant.checking.verdict import Verdict
from derivant.deriving.graph import exact

_LEVEL = 1e-9
_SIGNS = {"==": "=", "<=": "≤", ">=": "≥", "!=": "≠"}


class Claim(Protocol):
    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        """`blank` with a verdict and its grounds. Raises `Undefined` if a value is missing."""


def grid(values: Mapping[sp.Symbol, Iterable[sp.Expr | float] | sp.Expr | float]) -> list[Case]:
    """Every combination of the values, with angles in degrees. A value may use earlier symbols."""
    cases: list[dict[sp.Symbol, float]] = [{}]
    for symbol, options in values.items():
        listed = list(options) if isinstance(options, Iterable) else [options]
        cases = [
            {**case, symbol: value_at(case, exact(value))} for case in cases for value in listed
        ]
    return list(cases)


@dataclass(frozen=True)
class Holds:
    """A relation that holds throughout the range, with some inputs fixed."""

    relation: sp.Rel
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        setting = scope.setting.where({s: exact(value) for s, value in self.where.items()})
        decision = entail([], [exact(self.relation)], Context(setting=setting)).decision
        finding = replace(blank, verdict=decision.verdict, reason=decision.reason)
        if (found := decision.counterexample) is None:
            return finding
        inside = scope.within(setting)
        values = inside.values(found.point, [*setting.free(self.relation), *self.where])
        sides = f"{scope.name(self.relation.lhs)} is {float(found.left):.4g}, against {float(found.right):.4g}"
        return replace(
            finding,
            counterexample=scope.by_name(values),
            evidence=f"at {scope.place(values)}, {sides}",
        )


@dataclass(frozen=True)
class Open:
    """A claim that cannot be computed, and why."""

    reason: str

    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        return replace(blank, reason=self.reason)


@dataclass(frozen=True)
class Value:
    """A quantity has the printed value in every one of the cases.

    Where the paper leaves an input open, the cases are its possible values, and `any_case` will
    do. `readings` are other things that the words may mean. `instead` are things that they do
    not, which are tried to explain a failure. Both are by their descriptions.
    """

    quantity: sp.Expr
    printed: str
    cases: Sequence[Case]
    any_case: bool = False
    readings: Mapping[str, sp.Expr] = field(default_factory=dict)
    instead: Mapping[str, sp.Expr] = field(default_factory=dict)

    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        number = Printed.of(self.printed)

        def decisive(quantity: sp.Expr) -> tuple[float, Case]:
            values = _values(quantity, self.cases, scope, implied)
            return (min if self.any_case else max)(values, key=lambda pair: miss(pair[0]))

        def miss(value: float) -> tuple[float, float]:
            return number.excess(value), abs(value - number.value) * bool(number.excess(value))

        found = {"": decisive(self.quantity)} | {
            words: decisive(q) for words, q in self.readings.items()
        }
        reading = min(found, key=lambda words: miss(found[words][0]))
        lead = (
            f"the nearest of {len(self.cases)} possible cases gives"
            if self.any_case
            else "the derivation gives"
        )
        finding = _against(blank, number, *found[reading], scope, lead)
        for words, quantity in self.instead.items() if finding.verdict.accuses else ():
            value = decisive(quantity)[0]
            if number.verdict(value).holds:
                cause = f"the printed number is {words}, which is {number.beside(value)}"
                return replace(finding, reason=f"{finding.reason}; {cause}", cause=cause)
        return replace(finding, conditions=[reading] if reading else [])


@dataclass(frozen=True)
class Spans:
    """Over the cases, a quantity runs from one printed value to another. Either may be None.

    `beside` is a table and its column, whose own printed range is then reported too.
    """

    quantity: sp.Expr
    lowest: str | None
    highest: str | None
    cases: Sequence[Case]
    beside: tuple[Table, str] | None = None

    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        values = _values(self.quantity, self.cases, scope, implied)
        ends = (min(values, key=lambda pair: pair[0]), max(values, key=lambda pair: pair[0]))
        judged = [
            _against(blank, Printed.of(text), *end, scope, f"its {word} value is")
            for text, end, word in zip(
                (self.lowest, self.highest), ends, ("lowest", "highest"), strict=True
            )
            if text is not None
        ]
        worst = max(judged, key=lambda finding: finding.verdict.severity)
        span = f"over {len(values)} cases it runs from {ends[0][0]:.4g} to {ends[1][0]:.4g}"
        reason = f"{span}: {worst.reason}"
        if self.beside:
            table, column = self.beside
            numbers = sorted(
                (row.numbers[column] for row in table.rows), key=lambda number: number.value
            )
            reason += f"; Table {table.label} itself prints {numbers[0].text} to {numbers[-1].text}"
        return replace(worst, reason=reason)


@dataclass(frozen=True)
class Always:
    """A relation holds in every one of the cases."""

    relation: sp.Rel
    cases: Sequence[Case]

    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        sides = (_values(side, self.cases, scope, implied) for side in self.relation.args)
        for (left, case), (right, _) in zip(*sides, strict=True):
            if not satisfied(self.relation.rel_op, left, right):
                evidence = f"at {scope.place(case)}, {_compared(self.relation, left, right)}"
                return _refuted(blank, "it has a counterexample", evidence, scope.by_name(case))
        count = len(self.cases)
        cases = {1: "the one case", 2: "both cases"}.get(count, f"all {count} cases")
        return replace(blank, verdict=Verdict.CONFIRMED, reason=f"it holds in {cases}")


@dataclass(frozen=True)
class Rises:
    """A quantity rises with an input, among cases that are otherwise alike.

    Cases are alike when they agree on `holding`, or else on every other input. Unless the paper
    has `stated` these very cases, a trend that fails in only some of them is left undecided.
    """

    quantity: sp.Expr
    variable: sp.Symbol
    cases: Sequence[Case]
    holding: Sequence[sp.Expr] | None = None
    stated: bool = False
    way: ClassVar[int] = 1

    def judged(self, blank: Finding, scope: Scope, implied: Case) -> Finding:
        moves = [
            move
            for line in self._lines()
            for move in pairwise(_values(self.quantity, line, scope, implied))
        ]
        if not moves:
            return replace(
                blank, reason=f"no two of its cases differ in {scope.name(self.variable)} alone"
            )
        setbacks = [self.way * (a - b) / (max(abs(a), abs(b)) or 1) for (a, _), (b, _) in moves]
        against = sum(setback > _LEVEL for setback in setbacks)
        along = sum(setback < -_LEVEL for setback in setbacks)
        if along and not against:
            return replace(
                blank,
                verdict=Verdict.CONFIRMED,
                reason=f"it does so in {_share(len(moves), len(moves))}",
            )
        worst = max(setbacks)
        (before, start), (after, end) = moves[setbacks.index(worst)]
        moved = {symbol: value for symbol, value in end.items() if start[symbol] != value}
        evidence = (
            f"it is {before:.4g} at {scope.place(start)}, and {after:.4g} at {scope.place(moved)}"
        )
        by = f"by {'up to ' * (against > 1)}{worst:.1%}"
        reason = f"it goes the other way in {_share(against, len(moves))}, {by}"
        if along > against and worst <= CLOSE:
            return replace(blank, verdict=Verdict.CLOSE, reason=reason, evidence=evidence)
        if along and not self.stated:
            return replace(
                blank,
                reason=f"{reason}, but the range that was meant is not known",
                evidence=evidence,
            )
        return _refuted(
            blank,
            reason if against else "it does not change at all",
            evidence,
            scope.by_name(start),
        )

    def _lines(self) -> Iterable[list[Case]]:
        lines: dict[tuple[float, ...], list[Case]] = {}
        for case in sorted(self.cases, key=lambda case: case[self.variable]):
            held = [s for s in case if s != self.variable] if self.holding is None else self.holding
            key = tuple(round(value_at(case, part), 6) for part in held)
            lines.setdefault(key, []).append(case)
        return lines.values()


class Falls(Rises):
    """A quantity falls as an input rises. See `Rises`."""

    way = -1


def _share(some: int, steps: int) -> str:
    if some < steps:
        return f"{some} of the {steps} steps tried"
    return {1: "the one step tried", 2: "both steps tried"}.get(steps, f"all {steps} steps tried")


def _compared(relation: sp.Rel, left: float, right: float) -> str:
    """Two sides that break a relation, to as many digits as tell them apart."""
    if satisfied("==", left, right):
        return f"the two are equal, at {left:.4g}"
    digits = next(n for n in range(4, 18) if f"{left:.{n}g}" != f"{right:.{n}g}" or n == 17)
    return f"it would need {left:.{digits}g} {_SIGNS.get(relation.rel_op, relation.rel_op)} {right:.{digits}g}"


def _refuted(
    blank: Finding, reason: str, evidence: str, counterexample: dict[str, float]
) -> Finding:
    return replace(
        blank,
        verdict=Verdict.REFUTED,
        reason=reason,
        evidence=evidence,
        counterexample=counterexample,
    )


def _values(
    quantity: sp.Expr, cases: Sequence[Case], scope: Scope, implied: Case
) -> list[tuple[float, Case]]:
    return [(Calculator(scope, {**implied, **case})(quantity), case) for case in cases]


def _against(
    blank: Finding, number: Printed, value: float, case: Case, scope: Scope, lead: str
) -> Finding:
    verdict = number.verdict(value)
    reason = f"{lead} {number.beside(value)}"
    reason += (
        f", which agrees with {number.text}"
        if verdict.holds
        else f", where {number.text} is printed"
    )
    finding = replace(
        blank,
        verdict=verdict,
        reason=reason,
        derived=float(f"{value:.8g}") if math.isfinite(value) else None,
    )
    if not verdict.accuses:
        return finding
    return replace(finding, counterexample=scope.by_name(case), evidence=f"at {scope.place(case)}")
