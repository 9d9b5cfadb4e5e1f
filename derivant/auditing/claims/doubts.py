"""Why a counterexample to a link may only show that its author left something unsaid."""

from __future__ import annotations

import sympy as sp

from derivant.auditing.claims.problem import Problem
from derivant.checking.calculus import Differential, Held, Rate
from derivant.checking.exact import evaluated
from derivant.checking.functions import Applied, Arbitrary, BigOrder, Binding, Limit
from derivant.letters import Role
from derivant.reading.expressions import UNKNOWN
from derivant.reading.tree import Node


def doubt(problem: Problem, link: Node, printed: sp.Rel, relation: sp.Rel) -> str:
    """The first reason, if any. `relation` is `printed` with its calculus worked out."""
    return (
        _uninterpreted(problem, relation)
        or _undefined_function(problem, link, printed, relation)
        or problem.states.doubt
        or _other_convention(problem, link, relation)
        or _unsolved_differential_equation(problem, relation)
        or problem.names.doubt
        or problem.dependence.doubt
        or next(iter(problem.dependence.resolver.doubts), "")
        or _variable_taken_as_constant(problem, printed)
        or _tied_variable(problem, printed)
    )


def arbitrary_values(problem: Problem, relation: sp.Rel) -> list[set[sp.Expr]]:
    """The values of arbitrary functions on each side."""
    setting = problem.dependence.setting
    return [
        setting.expand(side).atoms(Arbitrary) if setting.involves(side, Arbitrary) else set()
        for side in relation.args
    ]


def _uninterpreted(problem: Problem, relation: sp.Rel) -> str:
    parts = (relation, *problem.printed_givens)
    names = {str(value.args[0])[:-2] for part in parts for value in part.atoms(Arbitrary)}
    unknown = [name.removeprefix(UNKNOWN) for name in names if name.startswith(UNKNOWN)]
    return f"the laws of {min(unknown)} are not known" if unknown else ""


def _undefined_function(problem: Problem, link: Node, printed: sp.Rel, relation: sp.Rel) -> str:
    left, right = arbitrary_values(problem, relation)
    names = [{str(value.args[0])[:-2] for value in side} for side in (left, right)]
    operands = (rate.args[0] for rate in printed.atoms(Rate))
    is_rule = any(not (one.is_Symbol or isinstance(one, Rate | Applied)) for one in operands)
    # What is said of a function's neighbouring values, or of its transform, is said of any function.
    is_rule |= link.text == "≈" or relation.has(BigOrder)
    is_rule |= any(bool(limit.args[2].is_finite) for limit in relation.atoms(Limit))
    is_rule |= any(node.kind == "transform" for _, node in link.walk())
    if left == right or (names[0] == names[1] and is_rule):
        return ""
    return f"nothing says what function {min(names[0] | names[1])} is"


def _other_convention(problem: Problem, link: Node, relation: sp.Rel) -> str:
    if any(_is_uncertainty(side) for side in link.children):
        return "its ± may be an uncertainty"
    if any(evaluated(node.args[0]).is_negative for node in relation.atoms(sp.acot)):
        return "arccot of a negative number has two conventions"
    if any(given.has(Differential) for given in problem.printed_givens) and not problem.build(
        link
    ).has(Differential, Held):
        return "it may follow by integrating what is given"
    if problem.names.is_many_valued and relation.has(sp.pi):
        return "its many-valued functions may be on other branches"
    if problem.names.is_complex and problem.equations:
        return "the given equations have not been solved among complex numbers"
    return ""


def _is_uncertainty(side: Node) -> bool:
    is_numeric = all(
        node.kind in ("number", "unit") for _, node in side.walk() if not node.children
    )
    margins = (node for _, node in side.walk() if node.text == "±")
    return is_numeric and any(not any(n.kind == "call" for _, n in one.walk()) for one in margins)


def _unsolved_differential_equation(problem: Problem, relation: sp.Rel) -> str:
    dependence = problem.dependence
    reached = dependence.setting.reach(relation)
    for unknown, function in dependence.resolver.unknowns.items():
        is_general = any(
            function in dependence.setting.reach(one) for one in (*problem.equations, relation)
        )
        if (unknown in reached or function in reached) and (
            is_general or dependence.order_of(relation) > 0
        ):
            return f"too little is known of {function} to say more"
    given_order = max(map(dependence.order_of, problem.equations), default=-1)
    if 0 <= dependence.order_of(relation) < given_order:
        return "it may follow by integrating what is given"
    return ""


def _variables_of_calculus(printed: sp.Rel) -> set[sp.Basic]:
    return {node.args[1] for node in printed.atoms(Rate, Binding)} | {
        variable for node in printed.atoms(sp.Integral, sp.Sum) for variable in node.variables
    }


def _variable_taken_as_constant(problem: Problem, printed: sp.Rel) -> str:
    """Whether a letter such as y is differentiated on one side, and gone from the other."""
    dependence = problem.dependence
    accounted_for = {
        *_variables_of_calculus(printed),
        *dependence.setting.definitions,
        *dependence.orders,
    }
    for side, other in (printed.args, printed.args[::-1]):
        rates = (rate for rate in side.atoms(Rate) if type(rate) is Rate)
        inside = {symbol for rate in rates for symbol in rate.args[0].free_symbols}
        for symbol in sorted(inside - other.free_symbols - accounted_for, key=str):
            if symbol.name in Role.DEPENDENT:
                return f"{symbol} may vary, and was taken as constant"
    return ""


def _tied_variable(problem: Problem, printed: sp.Rel) -> str:
    """Whether a given ties a symbol to a variable of calculus, though it was taken as constant."""
    dependence, variables = problem.dependence, _variables_of_calculus(printed)
    for equation in problem.equations:
        tied = dependence.setting.reach(equation)
        constants = (tied & printed.atoms(sp.Symbol)) - variables
        if tied & variables and constants and dependence.order_of(equation) < 0:
            return f"what is given may make {min(constants, key=str)} vary"
    return ""
