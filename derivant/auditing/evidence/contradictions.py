"""Finds the few facts that tie a claim's own symbols together, and not as the claim does.

It needs no repair, so it shows an error however many edits from right that is.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from derivant.auditing.evidence.spelling import Spelling
from derivant.checking import terms
from derivant.checking.entailment import entail
from derivant.checking.exact import evaluated
from derivant.checking.genericity import collapsed
from derivant.checking.laurent import TooHard
from derivant.checking.question import Context, Entailment
from derivant.checking.ties import ties
from derivant.checking.variety import Variety
from derivant.following.attempts import Attempt
from derivant.following.facts import Fact
from derivant.following.links import Link
from derivant.lowering.subscripts import symbol

_MOST_FACTS = 6
_MOST_UNKNOWNS = 60
_LARGEST_SHOWN = 120
_FAR = 1e5
_ROUNDING = 0.05


@dataclass(frozen=True)
class Contradiction:
    """`derived` is the LaTeX of what does follow, where that is short. The claim `is_a_limit` of
    it if the two agree where some symbol is very small or very large.
    """

    facts: tuple[Fact, ...]
    refutation: Entailment
    derived: str
    is_a_limit: bool

    @property
    def sources(self) -> list[Link]:
        return list(dict.fromkeys(link for fact in self.facts for link in fact.links))


class Contradictions:
    def __init__(self, attempt: Attempt, spelling: Spelling) -> None:
        self._attempt, self._claim, self._spelling = attempt, attempt.claim, spelling
        self._whole = attempt.context.whole
        self._unknowns = [u for u in self._claim.unknowns if u in self._claim.essential]
        self._unknowns = [u for u in self._unknowns if u not in self._whole]

    def within(self, met: Sequence[Fact]) -> Contradiction | None:
        facts = [
            fact for fact in met if not fact.is_renamed and (fact.links or not fact.is_assumed)
        ]
        facts = [fact for fact in facts if not any(link.case for link in fact.links)]
        if not 0 < len(self._unknowns) <= _MOST_UNKNOWNS or not self._are_tied(facts):
            return None
        for fact in facts[::-1]:
            fewer = [other for other in facts if other is not fact]
            facts = fewer if self._are_tied(fewer) else facts
        variety = self._variety(facts)
        rows = [row for fact in facts for row in fact.rows]
        if variety is None or len(facts) > _MOST_FACTS or not self._attempt.is_meant(facts):
            return None
        if ties(self._unknowns, variety)[0] > len(self._claim.rows):
            return None
        if self._unknowns[1:] and collapsed(self._unknowns, rows, variety):
            return None
        if self._may_hold(facts, variety):
            return None
        angles = frozenset(map(symbol, self._spelling.angles))
        refutation = entail(rows, self._claim.rows, Context(self._whole, angles=angles))
        if not refutation.verdict.accuses:
            return None
        derived = self._derived(variety)
        return Contradiction(tuple(facts), refutation, derived, self._is_a_limit(variety))

    def _may_hold(self, facts: Sequence[Fact], variety: Variety) -> bool:
        links = (self._attempt.link, *(link for fact in facts for link in fact.links))
        if not any(link.is_rounded for link in links):
            # It may hold on one of several roots.
            return bool(variety.constraints and variety.agreement(self._claim.rows)[0].any())
        holds, defined = variety.agreement(self._claim.rows, _ROUNDING)
        return bool(holds.sum() >= 0.3 * defined.sum())

    def _are_tied(self, facts: Sequence[Fact]) -> bool:
        held = {unknown for fact in facts for unknown in fact.unknowns}
        variety = self._variety(facts) if held.issuperset(self._unknowns) else None
        return variety is not None and ties(self._unknowns, variety)[1] == set(self._unknowns)

    def _variety(self, facts: Sequence[Fact]) -> Variety | None:
        """The claim's subject is defined by the rest, where that can be."""
        spared = self._claim.unknowns.keys() - self._claim.subjects
        variety: Variety | None = Variety(self._whole)
        for fact in facts:
            variety = variety and variety.meeting(fact.rows, spared)
        return variety

    def _is_a_limit(self, variety: Variety) -> bool:
        free = variety.reach(self._unknowns) - variety.definitions.keys() - self._whole
        for moved in () if variety.constraints else sorted(free, key=str):
            for factor in (1 / _FAR, _FAR):
                far = variety.scaled(moved, factor)
                holds, defined = far.agreement(self._claim.rows, 1e-2)
                if defined.any() and holds.sum() >= 0.7 * defined.sum():
                    return True
        return False

    def _derived(self, variety: Variety) -> str:
        row, *others = self._claim.rows
        if others or row.lhs not in variety.definitions or variety.constraints:
            return ""
        value = row.lhs
        while defined := terms.symbols_in(value) & variety.definitions.keys():
            value = terms.replaced(value, {one: variety.definitions[one] for one in defined})
            if terms.tree_size(value) > _LARGEST_SHOWN:
                return ""
        spellings = {one: self._spelling.latex.get(one.name) for one in terms.symbols_in(value)}
        if all(spellings.values()) and terms.kinds_in(value).isdisjoint((sp.Integral, sp.Sum)):
            with suppress(TooHard):
                link = self._attempt.link
                left = link.owner.latex[slice(*link.node.children[0].span)].strip(" &\n")
                return f"{left} = {sp.latex(evaluated(value), symbol_names=spellings)}"
        return ""
