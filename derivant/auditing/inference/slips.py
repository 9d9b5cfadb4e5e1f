"""Finds the one small edit that would make a claim follow from the facts around it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import sympy as sp

from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.flattening import Flattener, is_opaque, symbol
from derivant.auditing.inference.search import Sources
from derivant.auditing.inference.sieve import Sieve, holds
from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.splicing import Edit
from derivant.checking.evidence import nearly_equal
from derivant.checking.numeric import Evaluator
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.reading.errors import NotRead
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

MOST_REPAIRS = 3
_MOST_SETS = 10
_MOST_CLOSED_SETS = 5
_POINTS = 3
_COST_WINDOW = 0.29
_SET_WEIGHT = 0.8
_LEFT_SIDE = 0.15
_LARGEST = 400
"""The most symbols and numbers in a claim whose edits are tried."""


@dataclass(frozen=True)
class Notation:
    """How the document writes each name, and which names are angles."""

    latex: Mapping[str, str]
    angles: frozenset[str]


@dataclass(frozen=True)
class Slip:
    """Each of the `edits` makes the claim follow from the sources, as the fact beside it."""

    claim: Fact
    sources: Sources
    edits: tuple[tuple[Edit, Fact], ...]
    verdicts: tuple[Verdict, ...] = ()
    """The verdict on each repair, once it has been decided."""

    @property
    def edit(self) -> Edit:
        return self.edits[0][0]

    @property
    def repaired(self) -> Fact:
        return self.edits[0][1]

    @property
    def cost(self) -> float:
        return self.edit.cost + _SET_WEIGHT * self.sources.cost

    @property
    def is_outside_calculus(self) -> bool:
        """If not, the sieve proves nothing: two integrals one edit apart may yet be equal."""
        link, path = self.claim.link, self.edit.path
        return not any(is_opaque(link.at(path[:depth])) for depth in range(len(path) + 1))


class Variants:
    """The edits of one claim, each built when it is first needed."""

    def __init__(self, claim: Fact, symbols: Iterable[sp.Symbol], notation: Notation) -> None:
        assert claim.owner is not None
        self._claim = claim
        names = sorted({s.name for s in symbols} & notation.latex.keys())
        offered = {name: notation.latex[name] for name in names}
        self.edits = Editor(claim.link, claim.owner.latex, offered, notation.angles).edits()
        self._flatten = Flattener()
        self._flatten(claim.link)
        self._names: dict[Node, frozenset[str]] = {}
        self._built: dict[int, sp.Rel | None] = {}

    def names(self, node: Node) -> frozenset[str]:
        if node not in self._names:
            own = [node.text] if node.kind == "name" else []
            self._names[node] = frozenset(own).union(*map(self.names, node.children))
        return self._names[node]

    def link(self, edit: Edit) -> Node:
        return self._claim.link.with_part(edit.path, edit.part)

    def relation(self, edit: Edit) -> sp.Rel | None:
        if id(edit) not in self._built:
            self._built[id(edit)] = None
            with suppress(NotRead):
                self._built[id(edit)] = self._flatten.variant(self.link(edit))
        return self._built[id(edit)]


def find_slip(
    claim: Fact,
    sets: Iterable[Sources],
    sieve: Sieve,
    notation: Notation,
    sides: tuple[int, ...] = (1, 0),
) -> Slip | None:
    """The likeliest, over the first few sets of sources. `sides` are those that may be edited."""
    solved = list(islice(_solved(claim, sets, sieve), _MOST_SETS))
    if not solved or claim.size > _LARGEST:
        return None
    symbols = claim.symbols.union(
        *(fact.symbols for sources, _ in solved for fact in sources.facts)
    )
    variants = Variants(claim, symbols, notation)
    variants.edits = [edit for edit in variants.edits if edit.path[:1] and edit.path[0] in sides]
    variants.edits.sort(key=lambda edit: edit.cost + _LEFT_SIDE * (edit.path[0] == 0))
    anywhere = list(sieve.solutions([], symbols))
    best: Slip | None = None
    for sources, points in solved:
        ceiling = best.cost - _SET_WEIGHT * sources.cost if best else float("inf")
        found: list[tuple[Edit, Fact]] = []
        for edit in _fitting(claim, sources, variants):
            if edit.cost >= (found[0][0].cost + _COST_WINDOW if found else ceiling):
                break
            relation = variants.relation(edit)
            if relation is None or not _holds_at(relation, points):
                continue
            fact = Fact(claim.owner, variants.link(edit), relation, assumptions=claim.assumptions)
            is_empty = _holds_at(relation, anywhere) if sources.facts else _says_nothing(fact)
            side = relation.args[edit.path[0]]
            is_idle = (
                edit.part.kind == "name" and edit.symbol and _cancels(side, edit.symbol, anywhere)
            )
            if not (is_empty or is_idle) and all(fact.text != other.text for _, other in found):
                found.append((edit, fact))
        if found:
            best = Slip(claim, sources, tuple(found[:MOST_REPAIRS]))
    return best


def _solved(
    claim: Fact, sets: Iterable[Sources], sieve: Sieve
) -> Iterator[tuple[Sources, list[Evaluator]]]:
    """The sets that can be solved, with their points. Closed sets need every edit tried."""
    closed = 0
    for sources in islice(sets, 3 * _MOST_SETS):
        closed += not (sources.foreign or sources.lost)
        if closed <= _MOST_CLOSED_SETS or sources.foreign or sources.lost:
            points = list(islice(sieve.solutions(sources.facts, claim.symbols), 2 * _POINTS))
            if points:
                yield sources, points


def _fitting(claim: Fact, sources: Sources, variants: Variants) -> Iterator[Edit]:
    """The edits that take out the foreign symbol, and bring in the lost one and no other."""
    printed = variants.names(claim.link)
    allowed = printed | {s.name for fact in sources.facts for s in fact.symbols}
    foreign = {s.name for s in sources.foreign} & printed
    lost = {s.name for s in sources.lost if s.name.isidentifier()} - printed
    for edit in variants.edits:
        names = variants.names(edit.part)
        if not (lost <= names <= allowed and foreign.isdisjoint(names)):
            continue
        if foreign <= variants.names(claim.link.at(edit.path)):
            yield edit


def _holds_at(relation: sp.Rel, points: list[Evaluator]) -> bool:
    passed = 0
    for at in points:
        with suppress(Undefined):
            if not holds(relation, at):
                return False
            passed += 1
            if passed == _POINTS:
                break
    return passed > 0


def _cancels(side: sp.Expr, name: str, points: list[Evaluator]) -> bool:
    """Whether a symbol that an edit brings in only cancels, as in s/s."""
    brought = symbol(name)
    for at in points if side.has(brought) else ():
        with suppress(Undefined):
            return nearly_equal(at(side), at.with_value(brought, at(brought) * 1.1)(side))
    return False


def _says_nothing(fact: Fact) -> bool:
    left, right = (sorted(plain_part(side).replace("·", "")) for side in fact.link.children)
    return left == right
