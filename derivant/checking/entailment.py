"""The one question: does a claim follow from some premises?"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy as sp

from derivant.checking.budget import TOO_MUCH_WORK, OverBudget, allowance, operations_left
from derivant.checking.decision import NO_POINT, Decision
from derivant.checking.generic_points import at_generic_points
from derivant.checking.givens import Unsolved, branches
from derivant.checking.numeric import Evaluator
from derivant.checking.question import Context, Entailment, Extent
from derivant.checking.sampling import is_valid
from derivant.checking.setting import Setting
from derivant.checking.trial import check_step, decide, in_some_region
from derivant.checking.verdict import Verdict


def entail(
    premises: Sequence[sp.Rel],
    claims: Sequence[sp.Rel],
    context: Context,
    budget: float = float("inf"),
) -> Entailment:
    """`budget` counts operations. If a caller's allowance runs out first, that is for it to say."""
    is_own_limit = budget < operations_left()
    try:
        with allowance(budget):
            if context.setting is None:
                return at_generic_points(premises, claims, context)
            return _in_setting(premises, claims, context.setting, context)
    except OverBudget:
        if not is_own_limit:
            raise
        return Entailment(Decision(Verdict.UNDECIDED, TOO_MUCH_WORK))


def _in_setting(
    premises: Sequence[sp.Rel], claims: Sequence[sp.Rel], setting: Setting, context: Context
) -> Entailment:
    """The weakest decision on any claim, in any case that the premises allow."""
    bounds = [premise for premise in premises if not premise.is_Equality]
    equations = [premise for premise in premises if premise.is_Equality]
    try:
        cases = branches(setting.bounded(*bounds), equations) if premises else [setting]
    except Unsolved as error:
        return Entailment(Decision(Verdict.UNDECIDED, str(error)), (), setting)
    cases = [case for case in cases if not (premises and _is_empty(case))]
    found = (
        Entailment(decision, (), case, claim if decision.counterexample else None)
        for case, claim in product(cases, claims)
        for decision in [_decided(claim, case, context)]
    )
    nowhere = Entailment(Decision(Verdict.UNDECIDED, NO_POINT), (), setting)
    return max(found, key=lambda one: one.verdict.severity, default=nowhere)


def _is_empty(case: Setting) -> bool:
    """Only where nothing in its conditions is free can that be known for certain."""
    return not case.free(*case.constraints) and not is_valid(Evaluator(case, {}))


def _decided(claim: sp.Rel, setting: Setting, context: Context) -> Decision:
    if context.extent is Extent.SOME_REGION:
        return in_some_region(claim, setting)
    method = check_step if context.extent is Extent.SPOTS else decide
    return method(claim, setting, context.prove)
