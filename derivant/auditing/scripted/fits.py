"""Judges a fitted formula by how far it strays from the quantity that it stands for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from derivant.auditing.digits import CLOSE
from derivant.auditing.equations import Examined
from derivant.auditing.finding import Finding, Repair
from derivant.auditing.scope import Scope
from derivant.auditing.scripted.cases import Calculator, Case, value_at
from derivant.checking.dimensions import clash
from derivant.checking.functions import Unit
from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.names import pretty_unit, unicode_name
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import Builder
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_of, plain_text
from derivant.reading.statements import statements
from derivant.reading.tree import Formula, Node

_SCALES = {"degrees": 1.0, "radians": math.pi / 180}


@dataclass(frozen=True)
class _Miss:
    """The worst case of a fit, under one choice of units and of the unstated inputs."""

    share: float
    beyond_digits: float
    fitted: float
    derived: float
    case: Case
    units: str
    taking: str


@dataclass(frozen=True)
class Fit:
    cases: Sequence[Case]
    open_inputs: Mapping[sp.Symbol, Sequence[sp.Expr]]

    def examined(self, blank: Finding, latex: str, scope: Scope) -> Examined:
        formula = next(readings(statements(latex, scope.vocabulary)[0], latex, scope.vocabulary))
        finding = replace(blank, text=plain_text(formula)[0])
        try:
            misses = sorted(self._misses(formula, scope), key=lambda miss: miss.share)
        except Undefined as error:
            return Examined(replace(finding, reason=str(error)))
        best = misses[0]
        worst = [miss for miss in misses if miss.units == best.units][-1]
        verdict = Verdict.CLOSE if best.beyond_digits <= CLOSE else Verdict.REFUTED
        reason = f"as a fit it is off by up to {best.share:.1%}"
        if best.share > CLOSE >= best.beyond_digits:
            reason += ", and by no more than 1% once the rounding of a coefficient is allowed for"
        evidence = _told(best, scope) + (
            f"; with {worst.taking}, {_told(worst, scope)}" if worst is not best else ""
        )
        finding = replace(
            finding,
            verdict=verdict,
            reason=reason,
            evidence=evidence,
            conditions=[
                text
                for text in (best.units, best.taking and f"{best.taking}, which is not stated")
                if text
            ],
            counterexample=scope.by_name(best.case) if verdict.accuses else {},
        )
        for condition in formula.conditions:
            finding = _with_unit_checked(finding, formula, condition, latex, scope)
        return Examined(finding)

    def _misses(self, formula: Formula, scope: Scope) -> Iterator[_Miss]:
        build = Builder(scope.meanings)
        relation, conditions = build(formula.links[0]), [build(c) for c in formula.conditions]
        if len(formula.links) > 1 or not all(
            r.is_Equality and r.lhs.is_Symbol for r in (relation, *conditions)
        ):
            raise BeyondReader("a fit and its conditions must each give one symbol", 0)
        nudged = [
            build.variant(side) for side in _with_a_coefficient_nudged(formula.links[0].children[1])
        ]
        bare = Evaluator(Setting(), {})
        fixed = {c.lhs: bare(c.rhs.replace(Unit, lambda _: sp.S.One)) for c in conditions}
        stated = {tuple({**case, **fixed}.items()) for case in self.cases}
        angles = [
            symbol for symbol in scope.setting.free(relation.rhs) if scope.setting.is_angle(symbol)
        ]
        for values in product(*self.open_inputs.values()):
            chosen = dict(zip(self.open_inputs, map(sp.S, values), strict=True))
            taking = ", ".join(
                f"{scope.name(s)} = {unicode_name(str(v)).replace('*', '')}"
                for s, v in chosen.items()
            )
            cases = [dict(items) for items in sorted(stated, key=str)]
            cases = [case | {s: value_at(case, v) for s, v in chosen.items()} for case in cases]
            derived = [Calculator(scope, case)(relation.lhs) for case in cases]
            for unit, scale in _SCALES.items() if angles else [("", 1.0)]:
                units = " and ".join(f"{scope.name(angle)} is in {unit}" for angle in angles)
                points = [
                    {s: v * (scale if s in angles else 1) for s, v in case.items()}
                    for case in cases
                ]
                found = []
                for point, right, case in zip(points, derived, cases, strict=True):
                    value_of = Evaluator(Setting(), point)
                    fitted, size = value_of(relation.rhs), abs(right) or 1
                    slack = max((abs(value_of(other) - fitted) for other in nudged), default=0)
                    miss = abs(fitted - right)
                    found.append(
                        _Miss(
                            miss / size, (miss - slack) / size, fitted, right, case, units, taking
                        )
                    )
                worst = max(found, key=lambda miss: miss.share)
                yield replace(worst, beyond_digits=max(miss.beyond_digits for miss in found))


def _with_a_coefficient_nudged(side: Node) -> Iterator[Node]:
    """The side with each of its numbers in turn raised by half its last digit."""
    for path, node in side.walk():
        if node.kind == "number" and all(side.at(path[:n]).kind != "pow" for n in range(len(path))):
            yield side.with_part(
                path, replace(node, text=node.text + ("5" if "." in node.text else ".5"))
            )


def _told(miss: _Miss, scope: Scope) -> str:
    return f"at {scope.place(miss.case)} it gives {miss.fitted:.4g} and the derivation {miss.derived:.4g}"


def _with_unit_checked(
    finding: Finding, formula: Formula, condition: Node, latex: str, scope: Scope
) -> Finding:
    """The finding, refuted if a condition gives its symbol a unit that it cannot have."""
    printed = Builder(scope.meanings)(condition)
    unit = next((node for _, node in condition.walk() if node.kind == "unit"), None)
    mismatch = unit and clash(printed, scope.setting.units, scope.name(printed.lhs))
    if not unit or not mismatch:
        return finding
    own = scope.setting.units[printed.lhs]
    mended = rf"{latex[: unit.span[0]].rstrip()}\,\mathrm{{{own}}}{latex[unit.span[1] :]}"
    edit = f"{pretty_unit(own)} for {pretty_unit(unit.text)}"
    return replace(
        finding,
        verdict=Verdict.REFUTED,
        reason=f"in its condition, {mismatch}; {finding.reason}",
        repairs=[Repair(mended, edit, plain_of(mended, scope.vocabulary), finding.verdict)],
        mark=plain_text(formula, unit.span)[1],
        latex_mark=unit.span,
    )
