"""Why a link that holds as it was read may say nothing about what its author meant."""

import sympy as sp

from derivant.auditing.claims.doubts import arbitrary_values
from derivant.auditing.claims.problem import Problem
from derivant.checking.calculus import Rate
from derivant.checking.functions import Arbitrary, Limit, Member
from derivant.checking.verdict import Verdict


def emptiness(problem: Problem, printed: sp.Rel, relation: sp.Rel, verdict: Verdict) -> str:
    """The reason, if there is one. `relation` is `printed` with its calculus worked out."""
    vanished = problem.dependence.resolver.vanished
    rates = [[rate for rate in side.atoms(Rate) if rate in vanished] for side in printed.args]
    if all(rates) and set(rates[0]) != set(rates[1]):
        return "its derivatives are 0 only because nothing says that their symbols vary"
    if verdict == Verdict.PROVED:
        return ""
    # The functions that are sampled are smooth, and grow no faster than e^x.
    if not relation.is_Equality and any(arbitrary_values(problem, relation)):
        return "no proof, and it speaks of a function that is not defined"
    limits = problem.dependence.setting.expand(relation).atoms(Limit)
    if any(limit.args[2].is_infinite and limit.has(Arbitrary, Member) for limit in limits):
        return "its limit depends on a function that is not defined"
    return ""


def constants_assumed(problem: Problem, printed: sp.Rel) -> list[str]:
    """The symbols that were taken as constant inside a derivative, beside one that varies."""
    dependence = problem.dependence
    varying = {symbol for symbol, variables in dependence.parameters.items() if variables}
    variables = {rate.args[1] for rate in printed.atoms(Rate)}
    known = varying | variables | dependence.setting.definitions.keys()
    inside = (rate.args[0].free_symbols for rate in printed.atoms(Rate))
    constants = {s for symbols in inside if symbols & varying for s in symbols - known}
    return [f"{symbol} is constant" for symbol in sorted(constants, key=str)]
