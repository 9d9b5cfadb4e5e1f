"""Decides one relation in one setting: a counterexample, a proof, or many agreeing points."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from derivant.checking.deadline import OutOfTime, seconds_left, within
from derivant.checking.evidence import Comparison, compare, satisfied
from derivant.checking.numeric import DividesByZero, Evaluator, Point, Undefined
from derivant.checking.proof import proves_nonnegative, proves_zero
from derivant.checking.sampling import points
from derivant.checking.setting import Setting
from derivant.checking.verdict import Verdict

_FIRST_POINTS = 3
_PRECISE_POINTS = 12
_SIFTED_POINTS = 300
_ROUND_POINTS = 150


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    reason: str
    counterexample: Comparison | None = None


def decide(relation: sp.Rel, setting: Setting, prove: bool = True) -> Decision:
    """A proof counts only after numbers have agreed, so a fault in either cannot mislead alone."""
    trial = _Trial(relation, setting)
    broken = trial.first_failure(trial.points(_PRECISE_POINTS * 3), enough=_FIRST_POINTS)
    if not broken and not trial.agreed:
        return trial.without_values()
    if not broken and prove and _proved(relation, setting):
        return Decision(Verdict.PROVED, "exact algebra shows it")
    broken = broken or trial.first_failure(trial.points(_PRECISE_POINTS * 3), _PRECISE_POINTS)
    broken = broken or trial.first_failure(filter(trial.looks_wrong, trial.points(_SIFTED_POINTS)))
    rounded = filter(trial.looks_wrong, trial.points(_ROUND_POINTS, rounded=True))
    if broken:
        return Decision(
            Verdict.REFUTED, "it has a counterexample", trial.first_failure(rounded) or broken
        )
    if trial.is_constant:
        return Decision(Verdict.CONFIRMED, "no proof, but it holds in high precision")
    if len(trial.agreed) < _PRECISE_POINTS // 2:
        return Decision(Verdict.UNDECIDED, "no proof, and too few points could be tested")
    reason = f"no proof, but it holds at {len(trial.agreed)} points in high precision"
    return Decision(Verdict.CONFIRMED, reason)


def spot_check(relation: sp.Rel, setting: Setting) -> Decision:
    """A few points in high precision: the second route for a step that SymPy has computed."""
    trial = _Trial(relation, setting)
    if broken := trial.first_failure(trial.points(_PRECISE_POINTS * 3), enough=_FIRST_POINTS):
        return Decision(Verdict.REFUTED, "it has a counterexample", broken)
    if not trial.agreed:
        return trial.without_values()
    return Decision(Verdict.CONFIRMED, f"it holds at {len(trial.agreed)} points in high precision")


def holds_in_floats(relation: sp.Rel, value_of: Evaluator) -> bool:
    """A quick sieve. Raises `Undefined` where a side has no value."""
    return satisfied(relation.rel_op, value_of(relation.lhs), value_of(relation.rhs))


def _proved(relation: sp.Rel, setting: Setting) -> bool:
    def attempt() -> bool:
        smaller, larger = relation.args[::-1] if ">" in relation.rel_op else relation.args
        gap = sp.Add(larger, sp.Mul(-1, smaller, evaluate=False), evaluate=False)
        if relation.rel_op == "==":
            return proves_zero(gap, setting)
        return relation.rel_op in ("<=", ">=") and proves_nonnegative(gap, setting)

    with suppress(OutOfTime):
        return within(seconds_left() / 2, attempt)
    return False


class _Trial:
    """The points that one relation has been tried at."""

    def __init__(self, relation: sp.Rel, setting: Setting) -> None:
        self._relation = relation
        self._setting = setting
        self._failures: Counter[tuple[type[Undefined], str]] = Counter()
        self.is_constant = not setting.free(relation)
        self.agreed: list[Point] = []

    def points(self, count: int, rounded: bool = False) -> Iterable[Point]:
        count = 1 if self.is_constant else count
        return points(self._setting, self._relation, count=count, rounded=rounded)

    def looks_wrong(self, point: Point) -> bool:
        try:
            return not holds_in_floats(self._relation, Evaluator(self._setting, point))
        except Undefined:
            return False

    def first_failure(self, among: Iterable[Point], enough: int = 40) -> Comparison | None:
        for point in among:
            if len(self.agreed) >= enough:
                break
            if point in self.agreed:
                continue
            try:
                found = compare(self._relation.lhs, self._relation.rhs, self._setting, point)
            except Undefined as error:
                self._failures[type(error), str(error)] += 1
                continue
            if not found.satisfies(self._relation.rel_op):
                return found
            self.agreed.append(point)
        return None

    def without_values(self) -> Decision:
        if not self._failures:
            return Decision(Verdict.UNDECIDED, "no point was found that meets its conditions")
        if all(kind is DividesByZero for kind, _ in self._failures):
            return Decision(Verdict.REFUTED, "it divides by zero at every point tried")
        return Decision(Verdict.UNDECIDED, self._failures.most_common(1)[0][0][1])
