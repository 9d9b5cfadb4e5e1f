"""Judges one link of a claim against a solved problem, with all the charity that it is owed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from derivant.auditing.claims import rounding
from derivant.auditing.claims.charity import PRINCIPAL, Charity, Condition, narrowed
from derivant.auditing.claims.doubts import doubt
from derivant.auditing.claims.emptiness import constants_assumed, emptiness
from derivant.auditing.claims.measures import with_its_units
from derivant.auditing.claims.presupposed import presupposed
from derivant.auditing.claims.problem import Problem, Resolve
from derivant.checking.asymptotics import as_approximation, asymptotically, to_its_order
from derivant.checking.closing import closed
from derivant.checking.decision import NO_POINT, Decision
from derivant.checking.entailment import entail
from derivant.checking.evidence import is_costly
from derivant.checking.functions import BigOrder
from derivant.checking.givens import COUNTER, Unsolved
from derivant.checking.numeric import Evaluator, Number, Point
from derivant.checking.question import Context, Extent
from derivant.checking.sampling import is_valid
from derivant.checking.setting import Setting
from derivant.checking.signs import Signs
from derivant.checking.verdict import Verdict
from derivant.reading.expressions import EITHER_SIGN
from derivant.reading.tree import Node

CONTRADICTION = "no values were found that meet all that is given, which may contradict itself"
_MOST_TRIMMED = 8


@dataclass(frozen=True)
class Outcome:
    """A decision, the setting in which it was reached, and the conditions that it rests on."""

    decision: Decision
    setting: Setting
    conditions: tuple[str, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return self.decision.verdict


class LinkTrial:
    def __init__(self, problem: Problem, link: Node, resolve: Resolve) -> None:
        self._problem, self._link, self._resolve = problem, link, resolve
        self._printed = problem.build(link)
        self._relation = resolve(self._printed)

    def outcome(self) -> Outcome:
        problem = self._problem
        if not problem.branches:
            return Outcome(Decision(Verdict.UNDECIDED, CONTRADICTION), problem.dependence.setting)
        outcome = self._charitable()
        decision, notes = with_its_units(
            outcome.decision, self._printed, problem.printed_givens, problem.way
        )
        if decision.verdict.accuses and (
            why := doubt(problem, self._link, self._printed, self._relation)
        ):
            decision = Decision(Verdict.UNDECIDED, f"it does not follow as it was read, but {why}")
        if decision.verdict.holds:
            if why := emptiness(problem, self._printed, self._relation, decision.verdict):
                return Outcome(Decision(Verdict.UNDECIDED, why), outcome.setting)
            notes += constants_assumed(problem, self._printed)
        return replace(outcome, decision=decision, conditions=(*outcome.conditions, *notes))

    def _charitable(self) -> Outcome:
        plain = self._under([])
        if plain.verdict.holds:
            tacit = presupposed(self._link, self._problem.build, self._relation, plain.setting)
            tacit += ["it converges"] * plain.decision.diverges
            return replace(plain, conditions=(*plain.conditions, *tacit))
        if plain.decision.reason == CONTRADICTION:
            return plain
        problem = self._problem
        charity = Charity(
            self._link, self._relation, self._symbols(), problem.branches, problem.equations
        )
        natural = self._under(charity.natural) if charity.natural else plain
        for conditions in (charity.nonzero(), charity.natural, *charity.bolder()):
            outcome = (
                natural if conditions == charity.natural else conditions and self._under(conditions)
            )
            if outcome and outcome.verdict.holds:
                return self._trimmed(conditions, outcome)
            if natural.decision.is_exhausted:
                return natural
        if natural.decision.reason == CONTRADICTION:
            natural = plain
        if problem.names.is_many_valued and (elsewhere := self._on_some_branch()):
            return elsewhere
        if natural.decision.is_undefined and (elsewhere := self._among_complex(charity.natural)):
            return elsewhere
        if natural.verdict == Verdict.UNDECIDED:
            return self._by_closed_form(charity.natural) or natural
        if not natural.verdict.accuses:
            return natural
        readable = self._under(charity.positive) if charity.positive != charity.natural else natural
        return replace(readable if readable.verdict.accuses else natural, conditions=())

    def _on_some_branch(self) -> Outcome | None:
        """What holds in a region goes on holding beyond it, as its functions change branch."""
        settings = [replace(branch, is_complex=True) for branch in self._problem.branches]
        regions = (Context(setting=setting, extent=Extent.SOME_REGION) for setting in settings)
        if not all(entail([], [self._relation], region).verdict.holds for region in regions):
            return None
        decision = Decision(Verdict.CONFIRMED, "it holds for the principal values in a region")
        return Outcome(decision, settings[0], ("its many-valued functions take suitable branches",))

    def _among_complex(self, natural: Sequence[Condition]) -> Outcome | None:
        """Where a side is never real. Only a side that always is can show the other wrong."""
        for conditions in ([PRINCIPAL], [PRINCIPAL, *natural])[: 1 + bool(natural)]:
            outcome = self._under(conditions)
            if outcome.verdict.holds:
                return outcome
        found = outcome.decision.counterexample
        if found and bool(found.left.imag) != bool(found.right.imag):
            decision = replace(outcome.decision, reason="one side is real, and the other is not")
            return replace(outcome, decision=decision, conditions=())
        return None

    def _symbols(self) -> list[sp.Symbol]:
        """Those that the link rests on or is tied to, less the ones that a given defines outright."""
        explicit = self._problem.dependence.setting.definitions
        reached = {s for branch in self._problem.branches for s in branch.reach(self._relation)}
        for equation in self._problem.equations * len(self._problem.equations):
            tied = self._problem.dependence.setting.reach(equation)
            reached |= tied if tied & reached else set()
        own = (
            s for s in reached - explicit.keys() - {EITHER_SIGN} if not s.name.startswith(COUNTER)
        )
        return sorted(own, key=str)

    def _trimmed(self, conditions: Sequence[Condition], outcome: Outcome) -> Outcome:
        """The outcome under as few of the conditions as will do."""
        kept = list(conditions)
        is_cheap = not is_costly(self._relation, outcome.setting) and len(kept) <= _MOST_TRIMMED
        for condition in conditions if is_cheap and len(kept) > 1 else ():
            fewer = [other for other in kept if other is not condition]
            trial = self._under(fewer)
            if trial.verdict.severity <= outcome.verdict.severity:
                kept, outcome = fewer, trial
        return outcome

    def _under(self, conditions: Sequence[Condition], relation: sp.Rel | None = None) -> Outcome:
        """The worst outcome over the branches that the conditions leave."""
        outcomes, skipped, is_complete = [], [], True
        for index, branch in enumerate(self._problem.branches):
            setting = narrowed(branch, conditions)
            outcome = self._on(index, setting, self._relation if relation is None else relation)
            if outcome.decision.reason == NO_POINT:
                is_complete &= _is_surely_empty(setting)
            elif outcome.decision.is_undefined:
                skipped.append(outcome)
            else:
                outcomes.append(outcome)
                if outcome.verdict.accuses:
                    break
        if not outcomes:
            return (
                skipped[0]
                if skipped
                else Outcome(Decision(Verdict.UNDECIDED, CONTRADICTION), setting)
            )
        worst = max(outcomes, key=lambda outcome: outcome.verdict.severity)
        if worst.verdict.holds and not is_complete and not conditions:
            reason = "it holds in some cases of what is given, and no values were found for others"
            worst = replace(worst, decision=Decision(Verdict.UNDECIDED, reason))
        if worst.verdict == Verdict.PROVED and not is_complete:
            reason = "exact algebra shows it wherever values were found that meet what is given"
            worst = replace(worst, decision=Decision(Verdict.CONFIRMED, reason))
        texts = [condition.text for condition in conditions] + ["both sides have a value"] * bool(
            skipped
        )
        return replace(worst, conditions=(*texts, *worst.conditions))

    def _on(self, branch: int, setting: Setting, relation: sp.Rel) -> Outcome:
        if self._link.text == "∼" or relation.has(BigOrder):
            ruling = (to_its_order if relation.has(BigOrder) else asymptotically)(relation, setting)
            if self._link.text == "∼" and ruling[0].verdict.accuses:
                return Outcome(replace(ruling[0], verdict=Verdict.UNDECIDED), setting)
            return Outcome(ruling[0], setting, tuple(ruling[1]))
        decision = entail([], [relation], Context(setting=setting)).decision
        if decision.counterexample is None or not relation.is_Equality:
            return Outcome(decision, setting)

        def sides_in(problem: Problem, link: Node) -> rounding.Sides:
            resolve = self._resolve if problem is self._problem else problem.comparisons(link)[0][0]
            sides, own = resolve(problem.build.variant(link)).args, problem.branches[branch]

            def values(point: Point) -> tuple[Number, Number]:
                left, right = map(Evaluator(own, point, rounding.precision_for(self._link)), sides)
                return left, right

            return values

        others = [sides_in(other, self._link) for other in self._nudged_problems]
        is_measured = self._link.text == "≈" or any(
            node.kind in ("unit", "degree") or (node.kind == "number" and not node.text.isdigit())
            for _, node in self._link.walk()
        )
        found = None
        if is_measured or others:
            found = rounding.to_its_digits(
                self._link, setting, relation, lambda link: sides_in(self._problem, link), others
            )
        if found is None and self._link.text == "≈" and rounding.varies(relation, setting):
            is_fitted = any(n.kind == "number" and "." in n.text for _, n in self._link.walk())
            found = as_approximation(relation, setting, is_fitted)
        return Outcome(found[0], setting, tuple(found[1])) if found else Outcome(decision, setting)

    @cached_property
    def _nudged_problems(self) -> list[Problem]:
        problem, found = self._problem, []
        for index, given in enumerate(problem.givens):
            for path in rounding.decimals(given) if given.text in "=≈" else ():
                givens = [
                    *problem.givens[:index],
                    rounding.nudged(given, path),
                    *problem.givens[index + 1 :],
                ]
                with suppress(Unsolved):
                    other = problem.again(givens)
                    found += [other] * (len(other.branches) == len(problem.branches))
        return found

    def _by_closed_form(self, conditions: Sequence[Condition]) -> Outcome | None:
        """SymPy's own answer, where numbers give none. It can confirm, and never refutes."""
        relation = closed(self._relation, narrowed(self._problem.branches[0], conditions))
        outcome = None if relation is None else self._under(conditions, relation)
        if outcome is None or not outcome.verdict.holds:
            return None
        reason = "it agrees with SymPy's closed form, which numbers could not check"
        return replace(outcome, decision=Decision(Verdict.CONFIRMED, reason))


def _is_surely_empty(setting: Setting) -> bool:
    """Whether a branch fails a condition for certain, and not only at the points that were tried."""
    fixed = tuple(rule for rule in setting.conditions if not setting.free(rule))
    if not is_valid(Evaluator(replace(setting, ranges={}, conditions=fixed), {})):
        return True
    sign_of = Signs(replace(setting, conditions=()))
    positive = (
        rule.lhs for rule in setting.conditions if isinstance(rule, sp.Gt) and rule.rhs == 0
    )
    return any(sign_of(part) == -1 for part in positive)
