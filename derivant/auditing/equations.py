"""Turns the LaTeX of a displayed block into findings, with their evidence and repairs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from derivant.auditing.finding import Finding
from derivant.auditing.judging import Judgement, judge
from derivant.auditing.repairing.repairs import Found, Rejudge, find_repairs
from derivant.auditing.scope import Scope
from derivant.checking.budget import (
    TOO_MUCH_WORK,
    OverBudget,
)
from derivant.checking.deadline import OutOfTime, limited
from derivant.checking.functions import Arbitrary, Member
from derivant.checking.numeric import Evaluator
from derivant.checking.recursion import deep_recursion
from derivant.checking.verdict import Verdict
from derivant.reading.errors import BeyondReader, NotRead
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_text
from derivant.reading.statements import statements
from derivant.reading.vocabulary import Vocabulary

FAILED = "the checker failed on it"
OVER_BUDGET = f"{TOO_MUCH_WORK}, a limit that --time-limit raises"


@dataclass(frozen=True)
class Examined:
    """A finding, with the work behind it."""

    finding: Finding
    judgement: Judgement | None = None
    repairs: tuple[Found, ...] = ()


Method = Callable[[Finding, str, Scope], Examined]
"""Fills in a blank finding for a statement's LaTeX."""


def split(latex: str, vocabulary: Vocabulary) -> Iterator[tuple[str, int]]:
    """The LaTeX of each statement in a block, and how many lines down it starts."""
    try:
        found = statements(latex, vocabulary)
    except NotRead:
        found = []
    if len(found) <= 1:
        yield latex, 0
        return
    for statement in found:
        yield latex[statement.start : statement.end], latex.count("\n", 0, statement.start)


def examine(latex: str, scope: Scope, seconds: float, method: Method | None = None) -> Examined:
    """Judge one statement in a script's scope."""
    return examined_safely(latex, seconds, lambda blank: (method or _examine)(blank, latex, scope))


def examined_safely(latex: str, seconds: float, work: Callable[[Finding], Examined]) -> Examined:
    """Have `work` fill in a blank finding. Whatever the text, this returns a verdict."""
    blank = Finding("equation", "", latex, Verdict.UNDECIDED, "", text=" ".join(latex.split()))
    try:
        with deep_recursion():
            return limited(seconds, lambda: work(blank))
    except NotRead as error:
        verdict = Verdict.UNDECIDED if isinstance(error, BeyondReader) else Verdict.UNREADABLE
        at = len(" ".join(f"{latex[: error.position]}?".split())) - 1
        marks = {"mark": (at, at + 1), "latex_mark": (error.position, error.position + 1)}
        return Examined(replace(blank, verdict=verdict, reason=str(error), **marks))  # type: ignore[arg-type]
    except OverBudget:
        return Examined(replace(blank, reason=OVER_BUDGET))
    except OutOfTime:
        return Examined(
            replace(blank, reason=f"it was not settled within the limit of {seconds:g} s")
        )
    except RecursionError:
        return Examined(replace(blank, reason="it is nested too deeply to work with"))
    except Exception as error:  # SymPy and mpmath can fail in any way on text that nobody foresaw.
        return Examined(replace(blank, reason=f"{FAILED} ({type(error).__name__})"))


def verdict_alone(blank: Finding, latex: str, scope: Scope) -> Examined:
    """The method that looks for no repair."""
    return _examine(blank, latex, scope, mend=False)


def _examine(blank: Finding, latex: str, scope: Scope, mend: bool = True) -> Examined:
    def judged(text: str) -> list[Judgement]:
        return judge(statements(text, scope.vocabulary)[0], text, scope)

    return reported(blank, judged(latex), (lambda text: judged(text)[0]) if mend else None)


def reported(blank: Finding, judgements: list[Judgement], rejudge: Rejudge | None) -> Examined:
    """The finding for a statement's readings. `rejudge` decides it again with an edit made."""
    is_wrong = judgements[0].verdict.accuses
    repairs = find_repairs(judgements, str(blank.printed), rejudge) if is_wrong and rejudge else []
    judgement = repairs[0].reading if repairs else judgements[0]
    text, mark = plain_text(judgement.formula, repairs[0].fault if repairs else None)
    finding = replace(
        blank,
        verdict=judgement.verdict,
        reason=judgement.decision.reason,
        conditions=list(judgement.formula.assumptions),
        repairs=[found.repair for found in repairs],
        text=text,
        mark=mark,
        latex_mark=repairs[0].fault if repairs else None,
    )
    hesitation = next((one.hesitation for one in judgements if one.hesitation), "")
    if is_wrong and hesitation and not any(len(found.edits) == 1 for found in repairs):
        reason = f"it does not follow as it was read, but {hesitation}"
        return Examined(replace(blank, text=text, reason=reason), judgement)
    if judgement.strangers and judgement.verdict.accuses:
        reason = f"{', '.join(judgement.strangers)} is not among the paper's symbols"
        verdict = Verdict.REFUTED if repairs else Verdict.UNDECIDED
        return Examined(replace(finding, verdict=verdict, reason=reason), judgement, tuple(repairs))
    return Examined(_with_evidence(finding, judgement), judgement, tuple(repairs))


def _with_evidence(finding: Finding, judgement: Judgement) -> Finding:
    found, scope = judgement.decision.counterexample, judgement.scope
    if found is None:
        return finding
    printed = scope.resolved(Builder(scope.meanings)(judgement.link))
    value_of = Evaluator(scope.setting, found.point, 20)
    value_of(printed.lhs), value_of(printed.rhs)
    members = [Member(*key) for key in sorted(value_of.members, key=str)]
    free = scope.values(found.point, [*scope.setting.free(printed), *members])
    others = sorted((printed.free_symbols | printed.atoms(Arbitrary)) - free.keys(), key=scope.name)
    derived = scope.values(found.point, others)
    left, right = _told_apart(found.left, found.right)
    evidence = f"the left side is {left} and the right side {right}"
    if free or derived:
        so_that = f" (so {scope.place(derived)})" if free and derived else ""
        evidence = f"at {scope.place(free or derived)}{so_that}, {evidence}"
    evidence = f"{scope.comparing}, {evidence}" if scope.comparing else evidence
    return replace(finding, counterexample=scope.by_name(free | derived), evidence=evidence)


def _told_apart(left: sp.Float, right: sp.Float) -> tuple[str, str]:
    """Two numbers, with as many digits as it takes to see that they differ."""
    digits = 6
    while digits < 200 and left.context.nstr(left, digits - 1) == left.context.nstr(
        right, digits - 1
    ):
        digits += 1
    first, second = (left.context.nstr(side, digits).removesuffix(".0") for side in (left, right))
    return first, second
