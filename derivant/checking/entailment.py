"""The one question: does a claim follow from some premises?"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from derivant.checking.budget import OverBudget, allowance
from derivant.checking.decision import Decision
from derivant.checking.generic_points import at_generic_points
from derivant.checking.question import Context, Entailment
from derivant.checking.verdict import Verdict


def entail(
    premises: Sequence[sp.Rel],
    claims: Sequence[sp.Rel],
    context: Context,
    budget: float = float("inf"),
) -> Entailment:
    try:
        with allowance(budget):
            return at_generic_points(premises, claims, context)
    except OverBudget:
        return Entailment(
            Decision(Verdict.UNDECIDED, "it needs more work than one step is allowed")
        )
