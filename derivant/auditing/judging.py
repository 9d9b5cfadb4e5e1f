"""Decides a printed statement: under each of its readings, and link by link."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from derivant.auditing.scope import Scope
from derivant.checking.calculus import UnknownDependence
from derivant.checking.decision import Decision
from derivant.checking.dimensions import clash
from derivant.checking.entailment import entail
from derivant.checking.laurent import TooHard
from derivant.checking.question import Context
from derivant.checking.undefined import TOO_LARGE
from derivant.checking.verdict import Verdict
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import CONSTANT, Builder
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_part
from derivant.reading.statements import Statement
from derivant.reading.tree import Formula, Node


@dataclass(frozen=True)
class Judgement:
    """The decision on one reading. `link` is the first that fails, or else the weakest."""

    decision: Decision
    formula: Formula
    link: Node
    scope: Scope
    strangers: tuple[str, ...] = ()
    hesitation: str = ""
    """Why a counterexample is not enough to refute it, unless there is a repair as well."""

    @property
    def verdict(self) -> Verdict:
        return self.decision.verdict


def judge(statement: Statement, source: str, scope: Scope) -> list[Judgement]:
    """The one reading that holds, or else every reading, the one to report first."""
    failed: list[Judgement] = []
    for formula in readings(statement, source, scope.vocabulary):
        judgement = judge_reading(formula, scope)
        if judgement.verdict.holds:
            return [judgement]
        failed.append(judgement)
    narrowed = []
    for condition in _sign_cases(failed[0]) if failed[0].verdict.accuses else ():
        formula = failed[0].formula
        formula = replace(formula, assumptions=(*formula.assumptions, scope.spelt(condition)))
        judgement = judge_reading(formula, scope.within(scope.setting.given(condition)))
        if judgement.verdict.holds:
            return [judgement]
        narrowed += [judgement] * judgement.verdict.accuses
    failed[1:1] = narrowed
    # A reading that could not be decided may be the one that was meant.
    return sorted(failed, key=lambda judgement: judgement.verdict.accuses)


def _sign_cases(judgement: Judgement) -> Iterator[sp.Rel]:
    """Where the derivation turns on a sign, a paper may have taken one side without saying so."""
    setting = judgement.scope.setting
    reached = setting.reach(Builder(judgement.scope.meanings)(judgement.link))
    definitions = (value for symbol, value in setting.definitions.items() if symbol in reached)
    turns = {turn.args[0] for value in definitions for turn in value.atoms(sp.sign, sp.Abs)}
    for turn in sorted(turns, key=str):
        terms = sp.Add.make_args(turn)
        above = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
        sides = sorted((above, above - turn), key=lambda side: side.is_Atom)
        yield from (sp.Ge(*sides, evaluate=False), sp.Le(*sides, evaluate=False))


def judge_reading(formula: Formula, scope: Scope) -> Judgement:
    build = Builder(scope.meanings)
    judgements = []
    for condition in formula.conditions:
        if mismatch := _clash(condition, build, scope):
            return Judgement(
                Decision(Verdict.REFUTED, f"in its condition, {mismatch}"),
                formula,
                condition,
                scope,
            )
        scope = _narrowed(scope, scope.resolved(build(condition)))
    for link in formula.links:
        decision = _decide_link(link, build, scope)
        if len(formula.links) > 1 and not decision.verdict.holds:
            decision = replace(
                decision, reason=f"in the link {plain_part(link)}, {decision.reason}"
            )
        judgements.append(Judgement(decision, formula, link, scope, tuple(build.strangers)))
    return max(judgements, key=lambda judgement: judgement.verdict.severity)


def _narrowed(scope: Scope, condition: sp.Rel) -> Scope:
    setting, subject = scope.setting, condition.lhs
    if condition.is_Equality and subject.is_Symbol and subject not in setting.definitions:
        return scope.within(setting.where({subject: condition.rhs}))
    return scope.within(setting.given(condition))


def _decide_link(link: Node, build: Builder, scope: Scope) -> Decision:
    printed = build(link)
    try:
        relation = scope.resolved(printed)
    except (UnknownDependence, BeyondReader) as error:
        return Decision(Verdict.UNDECIDED, str(error))
    except TooHard:
        return Decision(Verdict.UNDECIDED, TOO_LARGE)
    mismatch = _clash(link, build, scope)
    decision = entail(
        [], [relation], Context(setting=scope.setting, prove=mismatch is None)
    ).decision
    return Decision(Verdict.REFUTED, mismatch, decision.counterexample) if mismatch else decision


def _clash(link: Node, build: Builder, scope: Scope) -> str | None:
    printed, subject = build(link), link.children[0].core
    if printed.has(CONSTANT):
        return None
    return clash(printed, scope.setting.units, subject.text if subject.kind == "name" else "")
