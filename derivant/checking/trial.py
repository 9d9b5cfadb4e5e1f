"""Decides one relation in one setting: a counterexample, a proof, or many agreeing points."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp

from derivant.checking.budget import (
    OverBudget,
    allowance,
    share,
)
from derivant.checking.decision import NO_POINT, Decision
from derivant.checking.descent import tightest
from derivant.checking.evidence import (
    UNORDERED,
    Comparison,
    compare,
    holds_in_floats,
    is_costly,
    is_laborious,
    spread,
)
from derivant.checking.functions import Computed, Limit, Nearest, Root
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.proof import proves_nonnegative, proves_positive, proves_zero
from derivant.checking.sampling import Manner, points
from derivant.checking.setting import Range, Setting
from derivant.checking.undefined import Diverges, DividesByZero, Inaccurate, Undefined
from derivant.checking.verdict import Verdict

_FIRST_POINTS = 3
_PRECISE_POINTS = 12
_FEWEST_POINTS = 6
_SIFTED_POINTS = 300
_ROUND_POINTS = 150
_UNUSUAL_POINTS = 100
_USUAL_DECADES = 6
_MOST_DECADES = 40
_TOUCHING = 1e-6


def decide(relation: sp.Rel, setting: Setting, prove: bool = True) -> Decision:
    """A proof counts only after numbers have agreed, so a fault in either cannot mislead alone."""
    wider = _without_integrals(relation, setting) if prove else None
    if wider and spot_check(relation, wider).verdict.holds and _proved(relation, wider):
        return Decision(Verdict.PROVED, "exact algebra shows it")
    trial = _Trial(relation, setting)
    broken = trial.sampled(_FIRST_POINTS)
    if not broken and not trial.agreed:
        return trial.without_values()
    if not broken and prove and _proved(relation, setting):
        return Decision(Verdict.PROVED, "exact algebra shows it", diverges=trial.diverges)
    broken = broken or trial.sampled(trial.wanted)
    if broken := broken or trial.first_failure(filter(trial.looks_wrong, trial.further_points())):
        count = _FIRST_POINTS * 3 if trial.is_costly else _ROUND_POINTS
        count *= not trial.is_laborious
        rounded = filter(trial.looks_wrong, trial.points(count, rounded=True))
        readable = trial.first_failure(rounded, len(trial.agreed) + _FIRST_POINTS)
        return Decision(Verdict.REFUTED, "it has a counterexample", readable or broken)
    if trial.is_constant:
        return Decision(Verdict.CONFIRMED, "no proof, but it holds in high precision")
    if trial.may_touch:
        return Decision(Verdict.UNDECIDED, "no proof, and its sides may be equal somewhere")
    if len(trial.agreed) < min(_FEWEST_POINTS, trial.wanted) and not trial.is_finite:
        return Decision(Verdict.UNDECIDED, "no proof, and too few points could be tested")
    count = len(trial.agreed)
    reason = f"no proof, but it holds at {count} point{'s' * (count > 1)} in high precision"
    return Decision(Verdict.CONFIRMED, reason, diverges=trial.diverges)


def spot_check(relation: sp.Rel, setting: Setting) -> Decision:
    """A few points in high precision: the second route for a step that SymPy has computed."""
    trial = _Trial(relation, setting)
    if broken := trial.first_failure(trial.points(_PRECISE_POINTS * 3), enough=_FIRST_POINTS):
        return Decision(Verdict.REFUTED, "it has a counterexample", broken)
    if not trial.agreed:
        return trial.without_values()
    return Decision(Verdict.CONFIRMED, f"it holds at {len(trial.agreed)} points in high precision")


def check_step(relation: sp.Rel, setting: Setting, prove: bool) -> Decision:
    """SymPy has computed it already, so a proof or a few points are each a second route."""
    if prove and _proved(relation, setting):
        return Decision(Verdict.PROVED, "exact algebra shows it")
    wider = _without_integrals(relation, setting)
    if wider and (decision := spot_check(relation, wider)).verdict.holds:
        return decision
    return spot_check(relation, setting)


def in_some_region(relation: sp.Rel, setting: Setting) -> Decision:
    """Whether an equation holds at several points that have no special values."""
    agreed = 0
    for point in (
        points(setting, relation, count=_PRECISE_POINTS * 10) if relation.is_Equality else ()
    ):
        with suppress(Undefined):
            if holds_in_floats(relation, Evaluator(setting, point)):
                agreed += not compare(relation.lhs, relation.rhs, setting, point).order
        if agreed == _FIRST_POINTS:
            return Decision(Verdict.CONFIRMED, "it holds in a region")
    return Decision(Verdict.UNDECIDED, "no region was found in which it holds")


def _without_integrals(relation: sp.Rel, setting: Setting) -> Setting | None:
    """The setting with the symbols for integrals free, if the relation seems to hold there too.

    What holds for any value of an integral holds for its own, and needs no slow quadrature.
    """
    bound = setting.bound.union(*(part.variables for part in relation.atoms(sp.Integral, sp.Sum)))
    values = {symbol: setting.definitions.get(symbol, symbol) for symbol in setting.reach(relation)}
    integrals = [
        symbol
        for symbol, value in values.items()
        if value.has(sp.Integral) and not value.has(sp.oo, -sp.oo, sp.Lambda)
        if bound.isdisjoint(setting.reach(symbol))
    ]
    if integrals and relation.is_Equality:
        wider = setting.freeing(integrals)
        with suppress(Undefined):
            for point in points(wider, relation, count=1):
                if holds_in_floats(relation, Evaluator(wider, point)):
                    return wider
    return None


def _gap(relation: sp.Rel) -> sp.Expr:
    """The side that is said to be larger, less the other."""
    smaller, larger = relation.args[::-1] if ">" in relation.rel_op else relation.args
    if isinstance(larger, Nearest):
        gaps = (_gap(sp.Eq(smaller, option, evaluate=False)) for option in larger.args[1:])
        return sp.Mul(*gaps, evaluate=False)
    return sp.Add(larger, sp.Mul(-1, smaller, evaluate=False), evaluate=False)


def _proved(relation: sp.Rel, setting: Setting) -> bool:
    def attempt() -> bool:
        gap = _gap(relation)
        if relation.rel_op == "==":
            return proves_zero(gap, setting)
        if "=" in relation.rel_op and relation.rel_op != "!=":
            return proves_nonnegative(gap, setting)
        opposite = sp.Mul(-1, gap, evaluate=False)
        return proves_positive(gap, setting) or (
            relation.rel_op == "!=" and proves_positive(opposite, setting)
        )

    with suppress(OverBudget), allowance(share(0.5)):
        return attempt()
    return False


class _Trial:
    """The points that one relation has been tried at."""

    def __init__(self, relation: sp.Rel, setting: Setting) -> None:
        self._relation = relation
        self._setting = setting
        self._failures: Counter[tuple[type[Undefined], str]] = Counter()
        self._tried: list[Point] = []
        self._orders: set[int] = set()
        ranges = [setting.ranges.get(symbol, Range()) for symbol in setting.free(relation)]
        self._roams = any(not (own.typical or own.angle) for own in ranges)
        self.is_constant = not ranges
        self.is_finite = all(
            own.integer and (own.bounds[1:] or setting.conditions) for own in ranges
        )
        self.is_costly = is_costly(relation, setting)
        self.is_laborious = is_laborious(relation, setting)
        self.wanted = _FEWEST_POINTS + 2 if self.is_costly else _PRECISE_POINTS
        if self.is_laborious and relation.is_Equality:
            self.wanted = _FIRST_POINTS + 1
        self.agreed: list[Point] = []
        self.may_touch = False

    @property
    def diverges(self) -> bool:
        return any(issubclass(kind, Diverges) for kind, _ in self._failures)

    def points(
        self, count: int, rounded: bool = False, manner: Manner = "usual"
    ) -> Iterable[Point]:
        if not count:
            return ()
        count = 1 if self.is_constant else count
        return points(self._setting, self._relation, count=count, rounded=rounded, manner=manner)

    def sampled(self, enough: int) -> Comparison | None:
        """The first failure among ordinary points, and then among small ones if those are few."""
        broken = self.first_failure(self.points(enough * 3 if self.is_costly else 36), enough)
        if not broken and self._roams and len(self.agreed) < enough:
            for manner in ("small", 2):
                broken = broken or self.first_failure(
                    self.points(enough * 2, manner=manner), enough
                )
        return broken

    def further_points(self) -> Iterator[Point]:
        """Where a relation that is nearly always right may yet fail."""
        has_processes = self._setting.involves(
            self._relation, sp.Integral, Limit, Root, sp.oo, -sp.oo
        )
        is_slow = has_processes or (self.is_costly and self._relation.is_Equality)
        if self.is_constant or (is_slow and self._roams):
            return
        yield from self.points(_SIFTED_POINTS)
        if self.is_costly or not self._roams or self._setting.involves(self._relation, Computed):
            return
        value_of = Evaluator(self._setting, self.agreed[0], 20)
        value_of(self._relation.lhs), value_of(self._relation.rhs)
        decades = min(max(_USUAL_DECADES, spread(value_of) + 2), _MOST_DECADES)
        yield from self.points(_UNUSUAL_POINTS, rounded=True, manner=decades)
        if not self._relation.is_Equality or self._setting.involves(
            self._relation, sp.floor, sp.ceiling
        ):
            yield from self.points(_UNUSUAL_POINTS, manner="special")
        if not self._relation.is_Equality:
            self.may_touch = self._orders == {-1, 1}
            gap = _gap(self._relation) * (
                -1 if self._orders == {1} and "!" in self._relation.rel_op else 1
            )
            for point, part_left in tightest(gap, self._setting, self.points(_PRECISE_POINTS * 3)):
                self.may_touch |= (
                    self._relation.rel_op in ("<", ">", "!=") and part_left < _TOUCHING
                )
                yield point

    def looks_wrong(self, point: Point) -> bool:
        try:
            value_of = Evaluator(self._setting, point)
            if self._relation.rel_op == "!=" and not self._setting.is_complex:
                self._orders.add(
                    1 if value_of(self._relation.lhs) > value_of(self._relation.rhs) else -1
                )
            return not holds_in_floats(self._relation, value_of)
        except Undefined:
            return False

    def first_failure(self, among: Iterable[Point], enough: int = 40) -> Comparison | None:
        for point in among:
            if len(self.agreed) >= enough or self._is_hopeless():
                break
            if point in self._tried:
                continue
            try:
                found = compare(self._relation.lhs, self._relation.rhs, self._setting, point)
            except Undefined as error:
                self._failures[type(error), str(error)] += 1
                self._tried.append(point)
                continue
            if not self.is_constant and self._relation.is_Equality and found.is_half_infinite:
                self._failures[Diverges, "one side is infinite wherever it was tried"] += 1
                continue
            if found.order == UNORDERED and self._relation.rel_op not in ("==", "!="):
                self._failures[Undefined, "complex numbers have no order"] += 1
                continue
            if not found.satisfies(self._relation.rel_op):
                return found
            self._tried.append(point)
            self._orders.add(found.order)
            self.agreed.append(point)
        return None

    def _is_hopeless(self) -> bool:
        wasted = sum(count for (kind, _), count in self._failures.items() if kind is Inaccurate)
        return self.is_laborious and wasted >= 4 + 2 * len(self.agreed)

    def without_values(self) -> Decision:
        if not self._failures:
            return Decision(Verdict.UNDECIDED, NO_POINT)
        if all(kind is DividesByZero for kind, _ in self._failures):
            return Decision(
                Verdict.REFUTED, "it divides by zero at every point tried", is_undefined=True
            )
        kind, reason = self._failures.most_common(1)[0][0]
        return Decision(
            Verdict.UNDECIDED,
            reason,
            is_undefined=kind is Undefined,
            is_exhausted=self._is_hopeless(),
        )
