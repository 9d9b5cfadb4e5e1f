"""Decides a claim that is not exact: it holds to its printed digits, or in a limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import sympy as sp

from derivant.checking.decision import NO_POINT, Decision
from derivant.checking.sampling import MODERATE
from derivant.checking.terms import multiply, symbols_in
from derivant.checking.undefined import Undefined
from derivant.checking.variety import FEWEST_POINTS, Variety, gap_of
from derivant.checking.verdict import Verdict
from derivant.checking.witnesses import Witnesses

_SMALL = (sp.Rational(1, 10**3), sp.Rational(1, 10**6))
_MOST_SLACK = 0.02


def to_its_digits(
    claims: Sequence[sp.Rel], nudged: Sequence[Sequence[sp.Rel]], variety: Variety
) -> Decision:
    """`nudged` has the claims with each of their decimals in turn raised by its last digit."""
    for place, claim in enumerate(claims):
        gap, left, right = variety(gap_of(claim), *claim.args)
        slack = sum(abs(variety(gap_of(others[place]))[0] - gap) for others in nudged)
        size = np.maximum(abs(left), abs(right))
        tested = variety.valid & np.isfinite(gap) & (size > 0)
        if tested.sum() < FEWEST_POINTS:
            return Decision(Verdict.UNDECIDED, NO_POINT)
        is_telling = (tested & (abs(gap) <= _MOST_SLACK * size)).sum() >= FEWEST_POINTS
        if (tested & MODERATE & (abs(gap) > slack + 1e-12 * size)).any() or not is_telling:
            return Decision(Verdict.REFUTED, "it does not agree to its printed digits")
    return Decision(Verdict.CONFIRMED, "it agrees to its printed digits")


def in_the_limit(
    claims: Sequence[sp.Rel], variety_at: Callable[[sp.Rational], Variety | None]
) -> Decision:
    """Whether, as a ratio shrinks, the error falls away beside the least of the claim's terms."""
    shares = []
    for variety in map(variety_at, _SMALL):
        if variety is None:
            return Decision(Verdict.UNDECIDED, NO_POINT)
        witnesses, found = Witnesses(variety, claims), []
        for column in np.flatnonzero(variety.valid)[: 2 * FEWEST_POINTS]:
            with suppress(Undefined, ValueError):
                value_of = witnesses.evaluator(column)
                sizes = (
                    (
                        abs(value_of(gap_of(claim))),
                        [abs(value_of(t)) for side in claim.args for t in _terms(side)],
                    )
                    for claim in claims
                )
                found.append(max(gap / min(filter(None, own)) for gap, own in sizes if any(own)))
        if len(found) < FEWEST_POINTS:
            return Decision(Verdict.UNDECIDED, NO_POINT)
        shares.append(max(found))
    if shares[1] <= shares[0] / 20 and shares[1] < 1e-2:
        return Decision(Verdict.CONFIRMED, "its error is of higher order than its last term")
    return Decision(Verdict.REFUTED, "its error is not small beside its terms")


def _terms(node: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, or of a product once its one bracket is multiplied out."""
    if node.is_Add:
        return [term for part in node.args for term in _terms(part)]
    sums = (
        [part for part in node.args if symbols_in(part) and _terms(part)[1:]] if node.is_Mul else []
    )
    if len(sums) != 1:
        return [node]
    rest = [part for part in node.args if part is not sums[0]]
    return [multiply(term, *rest) for term in _terms(sums[0])]
