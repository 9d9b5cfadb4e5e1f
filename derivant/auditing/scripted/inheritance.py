"""Finds the earlier error that a refuted equation only carries forward."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from derivant.auditing.equations import Examined
from derivant.auditing.finding import Finding
from derivant.auditing.judging import judge_reading
from derivant.checking.budget import (
    OverBudget,
)
from derivant.checking.deadline import OutOfTime, limited
from derivant.checking.evidence import holds_in_floats
from derivant.checking.numeric import Evaluator
from derivant.checking.sampling import points
from derivant.checking.undefined import Undefined
from derivant.deriving.step import Step
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_part


def inherited(
    examined: Examined, step: Step, earlier: Sequence[tuple[Examined, Step]], seconds: float
) -> Finding:
    """The finding, naming the first earlier error that accounts for it."""
    if examined.finding.cause:
        return _sharing_a_premise(examined, step, earlier)
    lineage = set(step.lineage())
    for error, error_step in earlier:
        if error.finding.inherits or error.finding.label == examined.finding.label:
            continue
        with suppress(OverBudget, OutOfTime):
            copied = (
                error_step in lineage
                and _fault(error) is not None
                and _fault(error) == _fault(examined)
            )
            if copied or limited(seconds, lambda: _follows_from(error, examined)):  # noqa: B023
                label = error.finding.label
                reason = f"it carries the error of Eq {label}: {examined.finding.reason}"
                return replace(examined.finding, inherits=[label], reason=reason)
    return examined.finding


def _sharing_a_premise(
    examined: Examined, step: Step, earlier: Sequence[tuple[Examined, Step]]
) -> Finding:
    """An equation that only works out a wrong premise names the one that brought it in."""
    finding = examined.finding
    for error, error_step in () if examined.repairs else earlier:
        if error.finding.cause == finding.cause and error_step.lhs == step.lhs:
            label, mended = error.finding.label, ", as mended" * bool(error.repairs)
            reason = f"it carries the error of Eq {label}{mended}: {finding.reason}"
            return replace(finding, inherits=[label], reason=reason)
    return finding


def _fault(examined: Examined) -> tuple[str, str] | None:
    """The likeliest edit, and the factor that it is made in."""
    if not examined.repairs:
        return None
    found = examined.repairs[0]
    link, path = found.reading.link, found.edits[0].path
    holders = [link.at(path[:depth]) for depth in range(len(path) + 1)]
    factor = next((node for node in reversed(holders) if node.kind in ("call", "pow")), holders[-1])
    return found.repair.edit, plain_part(factor)


def _follows_from(error: Examined, examined: Examined) -> bool:
    """Whether the equation would hold if the earlier one were right about the symbol it gives."""
    if error.judgement is None or examined.judgement is None or error.judgement.strangers:
        return False
    wrong = Builder(error.judgement.scope.meanings)(error.judgement.link)
    scope = examined.judgement.scope
    setting = scope.setting
    if (
        not wrong.is_Equality
        or wrong.lhs not in setting.definitions
        or wrong.lhs in setting.reach(wrong.rhs)
    ):
        return False
    believing = replace(setting.where({wrong.lhs: wrong.rhs}), units={})
    printed = scope.resolved(Builder(scope.meanings)(examined.judgement.link))
    if wrong.lhs not in setting.reach(printed):
        return False
    with suppress(Undefined):  # Most candidates fail at once in floats.
        for point in points(believing, printed, count=1):
            if not holds_in_floats(printed, Evaluator(believing, point)):
                return False
    return judge_reading(examined.judgement.formula, scope.within(believing)).verdict.holds
