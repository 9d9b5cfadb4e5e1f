"""A claim that proposes a solution of a given differential equation is checked by putting it in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from derivant.checking.dependence import Dependence
from derivant.checking.exact import expanded
from derivant.checking.functions import Applied


@dataclass(frozen=True)
class Proposal:
    """`equations` are the givens that it must meet; `others`, those that say nothing of it."""

    function: sp.Symbol
    parameters: tuple[sp.Symbol, ...]
    equations: list[sp.Rel]
    others: list[sp.Rel]
    has_free_constants: bool

    def put_into(self, equation: sp.Rel, value: sp.Expr, is_complex: bool) -> sp.Rel:
        known = [sp.Eq(self.function, value, evaluate=False), *self.others]
        solved = Dependence(known, [equation], is_complex, {self.function: self.parameters})
        constants = {s for s, one in solved.setting.definitions.items() if one.is_number}
        return expanded(solved.resolver(equation), solved.setting, keep=constants - {self.function})


def proposal(claim: sp.Rel, known: Sequence[sp.Rel], dependence: Dependence) -> Proposal | None:
    subject = claim.lhs
    is_general = isinstance(subject, Applied) and not subject.args[1] and subject.args[2].is_Symbol
    function = subject.args[0] if is_general else subject
    if not claim.is_Equality or dependence.orders.get(function) != 0 or claim.rhs.has(function):
        return None
    about = [pair for pair in dependence.implicit if function in dependence.outline.reach(pair[0])]
    if not all(given.is_Equality for given, _ in about):
        return None
    orders = [dependence.order_of(resolved) for _, resolved in about]
    reached = {s for _, resolved in about for s in dependence.setting.reach(resolved)}
    is_coupled = any(dependence.orders.get(s) == 0 for s in reached - {function})
    is_differential = max(orders, default=0) > 0 and 0 not in orders
    if is_coupled or not is_differential or dependence.order_of(dependence.resolver(claim)) > 0:
        return None
    parameters = dependence.parameters[function]
    spoken_of = set(parameters).union(*(given.atoms(sp.Symbol) for given in known))
    # An order below 0 marks a given value, such as y(0) = 1.
    has_free_constants = min(orders) < 0 and not claim.rhs.atoms(sp.Symbol) <= spoken_of
    equations = [
        given
        for (given, _), order in zip(about, orders, strict=True)
        if order > 0 or not has_free_constants
    ]
    others = [one for one in known if all(one is not given for given, _ in dependence.implicit)]
    return Proposal(function, parameters, equations, others, has_free_constants)
