"""Finds the one small edit that would make a claim follow from the facts around it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import sympy as sp

from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.search import Candidate, Edits, RepairSearch
from derivant.auditing.repairing.splicing import Edit, spliced
from derivant.auditing.unscripted.spelling import Spelling
from derivant.checking.budget import spend
from derivant.checking.entailment import entail
from derivant.checking.genericity import collapsed
from derivant.checking.laurent import TooHard
from derivant.checking.on_arrays import glanced
from derivant.checking.question import ONE_BRANCH, Context, Entailment
from derivant.checking.sampling import MODERATE, POSITIVE
from derivant.checking.terms import symbols_in
from derivant.checking.variety import FEWEST_POINTS, Variety
from derivant.following.facts import Fact
from derivant.following.flattening import Flattener
from derivant.following.links import Link
from derivant.following.offers import Offers
from derivant.following.scope import Scope
from derivant.following.sources import Search
from derivant.following.statements import names_in
from derivant.lowering.subscripts import symbol
from derivant.reading.errors import NotRead
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_NEIGHBOURS = 14
_COST_WINDOW = 0.29
_LEFT_SIDE = 0.15
_MOST_CONFIRMED = 8
_LARGEST = 400
"""The most symbols and numbers in a claim whose edits are tried."""


@dataclass(frozen=True)
class Mended:
    """A claim with an edit made, the facts that it then follows from, and the verdict on it."""

    edit: Edit
    link: Link
    facts: tuple[Fact, ...]
    entailment: Entailment


@dataclass(frozen=True)
class Slip:
    """`refutation` is of the claim as it is printed, by the facts of its likeliest repair."""

    claim: Link
    repairs: tuple[Mended, ...]
    refutation: Entailment

    @property
    def edit(self) -> Edit:
        return self.repairs[0].edit

    @property
    def repaired(self) -> Link:
        return self.repairs[0].link

    @property
    def facts(self) -> tuple[Fact, ...]:
        return self.repairs[0].facts

    @property
    def sources(self) -> list[Link]:
        return list(dict.fromkeys(link for fact in self.facts for link in fact.links))

    @property
    def foreign(self) -> set[str]:
        """The symbols that the repair takes out."""
        return names_in(self.claim.node) - names_in(self.repaired.node)

    @property
    def lost(self) -> set[str]:
        return names_in(self.repaired.node) - names_in(self.claim.node)


class Misprints:
    """`first` are the links that the claim is to be set against before any other."""

    def __init__(self, scope: Scope, first: Sequence[Link], whole: frozenset[sp.Symbol]) -> None:
        self._scope, self._link, self._whole = scope, scope.claim, whole
        self._claim = scope.fact(self._link, as_source=False)
        self._offers = Offers(scope, self._claim)
        near = (fact for link in first for fact in islice(scope.facts(link), 1))
        near = (fact for fact in near if fact.is_equality and self._offers.suits(fact))
        self.facts, self._variety = Search(self._claim, self._offers, whole).neighbourhood(
            _NEIGHBOURS, near
        )
        self._flattener = Flattener(scope.ledger.notation, scope.calculus, self._link.sign)
        self._variety.draw(self._claim.rows)
        self._known: dict[sp.Basic, object] = dict(self._variety.values)

    def slip(self, spelling: Spelling, sides: tuple[int, ...], dearest: float) -> Slip | None:
        """`sides` are those that may be edited."""
        search = RepairSearch(self._passes, self._mended, self._written, _MOST_CONFIRMED)
        found = list(search.best(self._candidates(spelling, sides, dearest), _COST_WINDOW))
        if not found:
            return None
        rows = [row for fact in found[0].facts for row in fact.rows]
        angles = frozenset(map(symbol, spelling.angles))
        refutation = entail(rows, self._claim.rows, Context(self._whole, angles=angles))
        return Slip(self._link, tuple(found), refutation) if refutation.verdict.accuses else None

    def _written(self, mended: Mended) -> str:
        return "".join(spliced(self._link.owner.latex, (mended.edit,), self._link.node).split())

    def _candidates(
        self, spelling: Spelling, sides: tuple[int, ...], dearest: float
    ) -> Iterator[Candidate]:
        node = self._link.node
        held = {name for fact in self.facts for link in fact.links for name in link.names}
        left, right = map(names_in, node.children)
        lone = (one for one in self._claim.unknowns if not self._claim.repeats(one))
        unheld = (one for one in lone if all(one not in fact.unknowns for fact in self.facts))
        foreign = {self._scope.ledger.atoms[one].name for one in unheld} & (left ^ right)
        is_identity = not self.facts or left <= right or right <= left
        if self._link.size > _LARGEST or (len(foreign) > 1 and not is_identity):
            return
        offered = {
            name: spelling.latex[name]
            for name in sorted(held | left | right)
            if name in spelling.latex
        }
        edits = Editor(node, self._link.owner.latex, offered, spelling.angles).edits()
        spend(5 * len(edits))
        for edit in edits:
            if edit.cost < dearest and edit.path and edit.path[0] in sides:
                is_mending = foreign <= names_in(node.at(edit.path)) or edit.symbol in foreign
                if is_mending or len(foreign) > 1:
                    yield Candidate(edit.cost, (edit,), _LEFT_SIDE * (edit.path[0] == 0))

    def _passes(self, edits: Edits) -> bool:
        (edit,) = edits
        try:
            rows = self._flattener.relations(self._link.node.with_part(edit.path, edit.part))
        except (NotRead, TooHard, OverflowError):
            return False
        holds = self._variety.valid & MODERATE & POSITIVE
        defined = holds.copy()
        for row in rows:
            if not symbols_in(row) <= self._known.keys():
                return False
            left, right = (glanced(side, self._known) for side in row.args)
            defined &= np.isfinite(left) & np.isfinite(right)
            with np.errstate(all="ignore"):
                holds &= abs(left - right) <= 1e-6 * (abs(left) + abs(right)) + 1e-11
        return bool(holds.sum() >= max(FEWEST_POINTS, 0.4 * defined.sum()))

    def _mended(self, edits: Edits) -> Mended | None:
        (edit,) = edits
        link = self._link.edited(self._link.node.with_part(edit.path, edit.part))
        fact = Fact(self._flattener.relations(link.node), (link,))
        search = Search(fact, self._offers, self._whole)
        is_identity = Variety(self._whole).satisfies(fact.rows)
        facts, variety = ([], None) if is_identity else search.fewest(self.facts)
        rows = [row for one in facts for row in one.rows]
        if is_identity and not self._may_be_an_identity(link.node):
            return None
        if (
            edit.symbol
            and edit.part.kind == "name"
            and not is_identity
            and not _matters(edit.symbol, fact)
        ):
            return None
        if variety is not None and collapsed(fact.unknowns, rows, variety):
            return None
        if facts and all(self._scope.is_later(own) for one in facts for own in one.links):
            return None
        entailment = entail(rows, fact.rows, Context(self._whole))
        is_sound = entailment.verdict.holds and ONE_BRANCH not in entailment.conditions
        return Mended(edit, link, tuple(facts), entailment) if is_sound else None

    def _may_be_an_identity(self, repaired: Node) -> bool:
        """It has the same symbols on both sides, and the edit does not just make the sides alike."""
        left, right = map(names_in, self._link.node.children)
        first, second = (sorted(plain_part(side).replace("·", "")) for side in repaired.children)
        has_calculus = any(node.kind in ("rate", "integral") for _, node in repaired.walk())
        is_balanced = left and right and len(left ^ right) <= (self._link.place > 0 or has_calculus)
        return bool(is_balanced) and first != second


def _matters(name: str, fact: Fact) -> bool:
    """Whether a symbol that an edit brings in does more than cancel, as in s/s."""
    brought = [unknown for unknown in fact.unknowns if unknown.name == name]
    return not brought or brought[0] in fact.essential
