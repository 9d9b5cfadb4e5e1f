"""Judges an equation that rests on a premise of the paper's own, where the mechanics has another.

It is judged against the mechanics first. If it fails, it is judged again on the paper's premise,
which tells a wrong premise from a slip in working it out.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from derivant.auditing.digits import CLOSE
from derivant.auditing.equations import Examined, examine, verdict_alone
from derivant.auditing.finding import Finding
from derivant.auditing.judging import Judgement, judge
from derivant.auditing.repairing.repairs import has_simple_repair
from derivant.auditing.scope import Scope
from derivant.auditing.scripted.cases import Calculator, Case
from derivant.checking.budget import (
    OverBudget,
)
from derivant.checking.deadline import OutOfTime, limited
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.deriving.step import Assumptions
from derivant.errors import DerivationError
from derivant.reading.statements import statements


@dataclass(frozen=True, eq=False)
class Departure:
    """`theirs` is the paper's whole model, and `without` the same less this one premise."""

    words: str
    case: Assumptions
    result: sp.Symbol
    theirs: Scope
    without: Scope
    over: Mapping[str, Sequence[Case]]
    approximation: bool

    def examined(self, latex: str, sound: Scope, own: Scope, seconds: float) -> Examined:
        strict = examine(latex, sound, seconds, verdict_alone)
        if not strict.finding.verdict.accuses:
            return strict
        granted = examine(latex, own, seconds)
        if granted.finding.verdict.holds:
            return replace(strict, finding=self._rightly_worked(strict.finding))
        if not granted.repairs or _is_a_plain_slip(strict, latex, sound, seconds):
            return examine(latex, sound, seconds)
        reason = f"{granted.finding.reason}; once mended, it still rests on {self._told}"
        conditions = [*granted.finding.conditions, "that premise as given"]
        finding = replace(granted.finding, reason=reason, conditions=conditions, cause=self.words)
        return replace(granted, finding=finding)

    def _rightly_worked(self, finding: Finding) -> Finding:
        finding = replace(finding, cause=self.words, reason=f"it follows rightly from {self._told}")
        if self._is_close:
            return replace(finding, verdict=Verdict.CLOSE, counterexample={}, evidence="")
        return finding

    @property
    def _is_close(self) -> bool:
        return self.approximation and abs(next(iter(self._effects.values()))) <= CLOSE

    @property
    def _told(self) -> str:
        sizes = ", and ".join(
            f"up to {abs(share):.1%} too {'high' if share > 0 else 'low'} {where}"
            for where, share in self._effects.items()
        )
        kind = "an approximation" if self.approximation else "a wrong premise"
        return f"{kind}: {self.words}, which makes {self.theirs.name(self.result)} {sizes}"

    @cached_property
    def _effects(self) -> dict[str, float]:
        """The largest share by which the premise changes the result, in each set of cases."""

        def share(case: Case) -> float:
            theirs, without = (
                Calculator(s, case)(self.result) for s in (self.theirs, self.without)
            )
            return theirs / without - 1

        try:
            return {where: max(map(share, cases), key=abs) for where, cases in self.over.items()}
        except (Undefined, ZeroDivisionError) as error:
            raise DerivationError(f"the effect of “{self.words}” has no value: {error}") from None


def _is_a_plain_slip(strict: Examined, latex: str, scope: Scope, seconds: float) -> bool:
    """Whether one small edit gives the mechanics' own equation, so that no premise is to blame."""

    def rejudge(text: str) -> Judgement:
        return judge(statements(text, scope.vocabulary)[0], text, scope)[0]

    if failed := strict.judgement:
        with suppress(OverBudget, OutOfTime):
            return limited(seconds, lambda: has_simple_repair(failed, latex, rejudge))
    return False
