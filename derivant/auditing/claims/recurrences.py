"""A claim that proposes a formula for a sequence is checked by putting it into its recurrence."""

from collections.abc import Sequence

import sympy as sp

from derivant.checking.calculus import UnknownDependence
from derivant.checking.exact import substituted
from derivant.checking.functions import Member


def recurrence_for(claim: sp.Rel, givens: Sequence[sp.Rel]) -> list[sp.Rel]:
    """The givens that a claim such as a_n = 2ⁿ must meet: a recurrence, and any first terms."""
    if not _is_formula(claim):
        return []
    about = [given for given in givens if given.is_Equality and given.has(claim.lhs.args[0])]
    general = ([m for m in _members(given, claim) if not m.args[1].is_number] for given in about)
    return about if any(len(members) > 1 for members in general) else []


def put_into_recurrence(given: sp.Rel, recurrence: Sequence[sp.Rel], claim: sp.Rel) -> sp.Rel:
    if not _is_formula(claim):
        raise UnknownDependence("it no longer proposes a formula")
    terms = (one for one in recurrence if isinstance(one.lhs, Member) and one.lhs.args[1].is_number)
    index, formula = claim.lhs.args[1], substituted(claim.rhs, dict(one.args for one in terms))
    values = {one: substituted(formula, {index: one.args[1]}) for one in _members(given, claim)}
    return substituted(given, values)


def _is_formula(claim: sp.Rel) -> bool:
    subject = claim.lhs
    is_general = (
        isinstance(subject, Member) and len(subject.args) == 2 and subject.args[1].is_Symbol
    )
    if not (claim.is_Equality and is_general):
        return False
    return all(member.args[1].is_number for member in _members(claim.rhs, claim))


def _members(given: sp.Rel, claim: sp.Rel) -> list[Member]:
    return [member for member in given.atoms(Member) if member.args[0] == claim.lhs.args[0]]
