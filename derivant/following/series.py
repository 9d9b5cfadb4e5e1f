"""Relates sums that start at different terms."""

from __future__ import annotations

import sympy as sp

from derivant.checking import terms
from derivant.checking.exact import evaluated
from derivant.following.atoms import Atom
from derivant.following.calculus import SUM, Calculus
from derivant.following.facts import Fact, equation

_MOST_SPLIT_OFF = 3


def with_first_terms_apart(wanted: sp.Symbol, other: Atom, calculus: Calculus) -> Fact | None:
    """A sum as its first few terms and the `other` sum, which starts later."""
    atom = calculus.atoms[wanted]
    if not (count := _lead(atom, other)) > 0 or atom.parts[2] != other.parts[2]:
        return None
    assert atom.bound is not None
    body, start, end = atom.parts
    places = (evaluated(start) + step for step in range(count))
    first = [calculus.substituted(body, {atom.bound: place}) for place in places]
    rest = calculus.linear(SUM, body, atom.bound, other.parts[1], end)
    return equation(wanted, terms.add(*first, rest))


def with_its_index_shifted(wanted: sp.Symbol, other: Atom, calculus: Calculus) -> Fact | None:
    """A sum over the range of the `other` one."""
    atom = calculus.atoms[wanted]
    if not (count := _lead(atom, other)) or evaluated(atom.parts[2]) + count != evaluated(
        other.parts[2]
    ):
        return None
    assert atom.bound is not None
    body = calculus.substituted(atom.parts[0], {atom.bound: atom.bound - count})
    return equation(wanted, calculus.linear(SUM, body, atom.bound, *other.parts[1:]))


def _lead(atom: Atom, other: Atom) -> int:
    """By how many terms the one sum starts before the other, if by a few."""
    if not (atom.head == other.head == SUM and len(atom.parts) == len(other.parts) == 3):
        return 0
    count = evaluated(other.parts[1]) - evaluated(atom.parts[1])
    return int(count) if count.is_Integer and abs(count) <= _MOST_SPLIT_OFF else 0
