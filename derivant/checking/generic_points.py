"""Decides a claim at generic points of its premises."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np
import sympy as sp

from derivant.checking.budget import OverBudget, allowance, share
from derivant.checking.closeness import in_the_limit, to_its_digits
from derivant.checking.decision import NO_POINT, Decision
from derivant.checking.genericity import is_telling
from derivant.checking.proof import proves_zero
from derivant.checking.question import (
    CANCELS,
    EMPTY,
    ONE_BRANCH,
    ONE_SOLUTION,
    POSITIVE_SYMBOLS,
    Context,
    Entailment,
)
from derivant.checking.sampling import MODERATE, POSITIVE
from derivant.checking.setting import Range, Setting, deg
from derivant.checking.terms import in_order, kinds_in, multiply, symbols_in, tree_size
from derivant.checking.trial import decide
from derivant.checking.undefined import Undefined
from derivant.checking.variety import FEWEST_POINTS, Variety, gap_of, subject_of
from derivant.checking.verdict import Verdict
from derivant.checking.witnesses import Witnesses

_CORNERS = (sp.Abs, sp.sign, sp.Max, sp.Min)
_ACUTE, _USUAL = (5 * deg, 85 * deg), (sp.S.Half, sp.S(6))
_WITNESSES, _COSTLY_WITNESSES = 6, 3
_LARGEST_PROVED = 4000
"""Nodes in a claim with its definitions written out. Exact algebra on more takes seconds."""


def variety_of(
    premises: Sequence[sp.Rel], claims: Sequence[sp.Rel], context: Context
) -> Variety | None:
    spared = {symbol for claim in claims for symbol in symbols_in(claim)}
    variety: Variety | None = Variety(context.whole)
    equations = (premise for premise in premises if premise.is_Equality)
    for is_awkward, run in groupby(equations, context.awkward.__contains__):
        for some in [list(run)] if is_awkward else [[one] for one in run]:
            variety = variety and variety.meeting(some, spared, is_awkward)
    bounds = [premise for premise in premises if not premise.is_Equality]
    return variety.within(bounds) if variety and bounds else variety


def at_generic_points(
    premises: Sequence[sp.Rel], claims: Sequence[sp.Rel], context: Context
) -> Entailment:
    if context.limit:
        small, large = context.limit

        def variety_at(ratio: sp.Rational) -> Variety | None:
            near = sp.Basic.__new__(sp.Eq, small, multiply(ratio, large))
            return variety_of([near, *premises], claims, context)

        return Entailment(in_the_limit(claims, variety_at))
    variety = variety_of(premises, claims, context)
    if variety is None:
        return Entailment(Decision(Verdict.UNDECIDED, NO_POINT))
    if not claims[0].is_Equality:
        return _inequality(claims[0], variety, context.prove)
    if context.nudged:
        return Entailment(
            to_its_digits(claims, context.nudged, variety), ("its decimals are rounded",)
        )
    holds, defined = variety.agreement(claims)
    witnesses = Witnesses(variety, claims)
    if not variety.satisfies(claims) and not (
        holds.sum() >= FEWEST_POINTS and _implies_a_premise(premises, claims, context)
    ):
        return _refutation(variety, witnesses, defined & ~holds, context)
    if not is_telling(claims, variety):
        # Where very large terms cancel, as in a determinant, floats see no error at all.
        precisely = None if premises else _agreed(witnesses, holds)
        if isinstance(precisely, Entailment) and precisely.verdict.accuses:
            return precisely
        return Entailment(Decision(Verdict.UNDECIDED, EMPTY))
    fails = defined & ~holds
    conditions: list[str] = []
    positive = _all_positive(premises, claims, variety)
    if _fails_somewhere(witnesses, fails & MODERATE & (positive | ~(holds & positive).any())):
        is_root = _implies_a_premise(premises, claims, context)
        # A claim that has corners of its own is meant to hold on both sides of them.
        has_corners = any(not kinds_in(claim).isdisjoint(_CORNERS) for claim in claims)
        if not is_root and (has_corners or (holds & POSITIVE).sum() < FEWEST_POINTS):
            return _refutation(variety, witnesses, fails, context)
        conditions.append(ONE_SOLUTION if is_root else ONE_BRANCH)
    elif _fails_somewhere(witnesses, fails & ~positive):
        conditions.append(POSITIVE_SYMBOLS)
    named = {symbol for claim in claims for symbol in symbols_in(claim)}
    conditions += [CANCELS] * any(named.isdisjoint(symbols_in(d)) for d in variety.divisors)
    agreed = _agreed(witnesses, holds)
    if isinstance(agreed, Entailment):
        return agreed
    is_local = bool({ONE_SOLUTION, ONE_BRANCH} & set(conditions))
    if context.prove and not is_local and not variety.constraints:
        setting = witnesses.setting
        if POSITIVE_SYMBOLS not in conditions and _proved(claims, setting):
            return Entailment(Decision(Verdict.PROVED, "exact algebra shows it"), (*conditions,))
        if _has_roots(claims, setting) and _proved(claims, _positive(claims, setting)):
            conditions = list(dict.fromkeys([POSITIVE_SYMBOLS, *conditions]))
            return Entailment(Decision(Verdict.PROVED, "exact algebra shows it"), (*conditions,))
    reason = f"no proof, but it holds at {agreed} point{'s' * (agreed > 1)} in high precision"
    return Entailment(Decision(Verdict.CONFIRMED, reason), tuple(conditions), witnesses.setting)


def _all_positive(
    premises: Sequence[sp.Rel], claims: Sequence[sp.Rel], variety: Variety
) -> np.ndarray:
    """The points at which each symbol is positive that no premise gives outright."""
    given = {subject_of(premise) for premise in premises if premise.is_Equality}
    solved = variety.reach(s for claim in claims for s in symbols_in(claim)) - given
    signs = (variety.values[symbol].real > 0 for symbol in solved & variety.definitions.keys())
    return np.logical_and.reduce([POSITIVE, *signs])  # type: ignore[no-any-return]


def _agreed(witnesses: Witnesses, holds: np.ndarray) -> int | Entailment:
    """At how many of the points high precision bears the floats out."""
    wanted, count, cause = _COSTLY_WITNESSES if witnesses.is_costly else _WITNESSES, 0, NO_POINT
    moderate = holds & MODERATE
    columns = np.flatnonzero(moderate if moderate.sum() >= FEWEST_POINTS else holds)
    for column in _spread(columns, 2 * wanted):
        try:
            if failure := witnesses.failure(column):
                decision = Decision(Verdict.REFUTED, "it has a counterexample", failure[1])
                return Entailment(decision, (), witnesses.setting, failure[0])
            count += 1
        except Undefined as error:
            cause = str(error)
        if count == wanted:
            break
    return count if count >= FEWEST_POINTS else Entailment(Decision(Verdict.UNDECIDED, cause))


def _spread(columns: np.ndarray, count: int) -> list[int]:
    """Some of the columns, the first half of which already span all kinds of them."""
    picked = columns[:: max(len(columns) // count, 1)].tolist()[:count]
    return [*picked[::2], *picked[1::2]]


def _fails_somewhere(witnesses: Witnesses, fails: np.ndarray) -> bool:
    """Floats also fail where they merely lose their digits."""
    for column in _spread(np.flatnonzero(fails), 2):
        with suppress(Undefined):
            if witnesses.failure(column):
                return True
    return False


def _implies_a_premise(
    premises: Sequence[sp.Rel], claims: Sequence[sp.Rel], context: Context
) -> bool:
    """Whether it is one solution of several: then, with the others, it gives a premise back."""
    for premise in (one for one in premises if one.is_Equality):
        others = [other for other in premises if other is not premise]
        variety = variety_of([*claims, *others], [premise], context)
        if variety is not None:
            holds, defined = variety.agreement([premise])
            if holds.sum() >= max(FEWEST_POINTS, 0.9 * defined.sum()):
                return True
    return False


def _refutation(
    variety: Variety, witnesses: Witnesses, fails: np.ndarray, context: Context
) -> Entailment:
    cause = "it has no value wherever what is given holds"
    for column in np.flatnonzero(fails)[:4]:
        try:
            failure = witnesses.failure(column)
        except Undefined as error:
            cause = str(error)
            continue
        if failure is not None:
            decision = Decision(Verdict.REFUTED, "it has a counterexample", failure[1])
            found = Entailment(decision, (), witnesses.setting, failure[0])
            return (
                found
                if variety.constraints or witnesses.is_costly
                else _in_round_numbers(found, context.angles)
            )
    return Entailment(Decision(Verdict.UNDECIDED, cause))


def _in_round_numbers(found: Entailment, angles: frozenset[sp.Symbol]) -> Entailment:
    assert found.failed is not None
    if _written_out_size([found.failed], found.setting) > _LARGEST_PROVED:
        return found
    ranges = {
        s: Range((sp.Lt(s, sp.pi / 2, evaluate=False),), _ACUTE, angle=True)
        if s in angles
        else Range(typical=_USUAL)
        for s in found.setting.free(found.failed)
    }
    setting = _positive(
        [found.failed], replace(found.setting, ranges=ranges | dict(found.setting.ranges))
    )
    decision = decide(found.failed, setting, prove=False)
    return replace(found, decision=decision, setting=setting) if decision.counterexample else found


def _inequality(claim: sp.Rel, variety: Variety, prove: bool) -> Entailment:
    """Points cannot show an inequality, so this needs a proof or a search for its worst case."""
    (holds,) = variety(claim)
    (gap,) = variety(gap_of(claim))
    fails = variety.valid & np.isfinite(gap) & (holds != 1) & (abs(gap) > 1e-9)
    setting = Witnesses(variety, [claim]).setting
    if (fails & POSITIVE).any() or variety.constraints:
        return Entailment(Decision(Verdict.UNDECIDED, "it does not hold at every point"))
    if not prove:
        return Entailment(
            Decision(Verdict.CONFIRMED, "it holds in floats"),
            (POSITIVE_SYMBOLS,) * bool(fails.any()),
        )
    if _written_out_size([claim], setting) > _LARGEST_PROVED:
        return Entailment(
            Decision(Verdict.UNDECIDED, "it is too large to search for its worst case")
        )
    if not fails.any() and (decision := decide(claim, setting)).verdict.holds:
        return Entailment(decision, (), setting)
    setting = _positive([claim], setting)
    return Entailment(decide(claim, setting), (POSITIVE_SYMBOLS,), setting)


def _positive(claims: Sequence[sp.Rel], setting: Setting) -> Setting:
    return setting.bounded(*(sp.Gt(s, 0, evaluate=False) for s in setting.free(*claims)))


def _has_roots(claims: Sequence[sp.Rel], setting: Setting) -> bool:
    def has(node: sp.Basic) -> bool:
        is_root = node.is_Pow and not node.exp.is_Integer
        return is_root or isinstance(node, sp.Abs | sp.log | sp.sign) or any(map(has, node.args))

    is_small = _written_out_size(claims, setting) <= _LARGEST_PROVED
    return is_small and any(map(has, (*claims, *setting.definitions.values())))


def _written_out_size(claims: Sequence[sp.Rel], setting: Setting) -> int:
    sizes: dict[sp.Basic, int] = {}

    def size(node: sp.Basic) -> int:
        if node not in sizes:
            defined = [s for s in in_order(node) if s in setting.definitions]
            if not defined:
                sizes[node] = tree_size(node)
            else:
                sizes[node] = (
                    size(setting.definitions[node]) if node.is_Symbol else sum(map(size, node.args))
                )
        return sizes[node]

    return sum(map(size, claims))


def _proved(claims: Sequence[sp.Rel], setting: Setting) -> bool:
    if _written_out_size(claims, setting) > _LARGEST_PROVED:
        return False
    with suppress(OverBudget), allowance(min(1e6, share(0.7))):
        return all(proves_zero(gap_of(claim), setting) for claim in claims)
    return False
