"""Sorts the statements of a claim into those that are claimed and those that are supposed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from derivant.reading.errors import BeyondReader
from derivant.reading.statements import Statement, statements
from derivant.reading.syntax import Phrase, parse
from derivant.reading.token import Token
from derivant.reading.tree import Formula
from derivant.reading.vocabulary import Vocabulary


@dataclass(frozen=True, eq=False)
class Chain:
    phrase: Phrase
    source: str

    def first_link(self) -> Chain:
        """Of a chain that names something and then works it out, the part that names it."""
        is_named_first = len(self.phrase.parts[0].parts) <= 2
        parts = self.phrase.parts[:3] if is_named_first else self.phrase.parts[-3:]
        return Chain(replace(self.phrase, parts=parts), self.source)


@dataclass(frozen=True)
class Step:
    """A chain that is claimed to follow from the conditions, and from whatever came before."""

    chain: Chain
    conditions: tuple[Chain, ...]
    is_hedged: bool
    arrow: Literal["", "⇒", "⇐"] = ""
    """Which half of A ⇔ B it is, if that is the whole statement."""

    def as_printed(self, formula: Formula) -> Formula:
        """For a step that holds. One that fails is shown in the direction in which it fails."""
        if self.arrow == "⇐":
            formula = replace(formula, links=formula.conditions, conditions=formula.links)
        return replace(formula, reversible=bool(self.arrow))


def steps_of(source: str, vocabulary: Vocabulary, as_given: bool = False) -> list[Step]:
    found = statements(source, vocabulary)
    for before, statement in pairwise(found):
        if statement.lead == "or" or _is_other_value(before, statement):
            raise BeyondReader("a choice between equations is beyond the reader", statement.start)
    claimed = [one for one in found if one.lead != "where" and not _is_range(one)]
    if not claimed and found[1:] and all(one.lead == "where" for one in found[1:]):
        claimed = found[:1] * any(token.value == "→" for token in found[0].chain)
    claimed = found if as_given or not claimed else claimed
    provisos = tuple(Chain(parse(one.chain, source), source) for one in found if one not in claimed)
    return [step for one in claimed for step in _steps(one, source, provisos)]


def _steps(statement: Statement, source: str, provisos: tuple[Chain, ...]) -> Iterator[Step]:
    """A ⇒ B ⇒ C claims B of A, and C of both. A ⇔ B claims each of the other."""
    chains = [
        Chain(parse(part, source), source) for part in (*statement.conditions, statement.chain)
    ]
    if statement.reversible and len(chains) == 2 and not provisos:
        yield Step(chains[1], (chains[0],), statement.is_hedged, "⇒")
        yield Step(chains[0], (chains[1],), statement.is_hedged, "⇐")
        return
    for index in range(len(chains) > 1, len(chains)):
        yield Step(chains[index], (*provisos, *chains[:index]), statement.is_hedged)
    if statement.reversible and len(chains) > 1:
        yield Step(chains[-2], (*provisos, chains[-1]), statement.is_hedged)


def _is_range(statement: Statement) -> bool:
    """Whether it is like `0 < x ≤ 1` or `n ∈ ℕ`, which bounds a symbol and claims nothing."""
    signs = {token.value for token in statement.chain if token.kind == "REL"}
    sides = _sides(statement.chain)
    shapes = [[t.kind for t in side if t.kind != "SUB" and t.value != "|"] for side in sides]
    is_short = all(len(side) < 16 and all(token.kind != "FUNC" for token in side) for side in sides)
    return not statement.conditions and not signs & {"=", "≈"} and ["NAME"] in shapes and is_short


def _is_other_value(before: Statement, statement: Statement) -> bool:
    """Whether these are like `x = 1, x = 2`: the roots of an equation."""
    sides = [_sides(one.chain) for one in (before, statement)]
    subjects = [[token.value for token in own[0]] for own in sides]
    are_values = all(
        len(own) == 2 and [t.kind for t in own[1] if t.kind != "ADDOP"] == ["NUMBER"]
        for own in sides
    )
    are_equations = all(one.chain[1:] and one.chain[1].value == "=" for one in (before, statement))
    return subjects[0] == subjects[1] and are_values and are_equations


def _sides(tokens: Sequence[Token]) -> list[list[Token]]:
    sides: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind == "REL":
            sides.append([])
        else:
            sides[-1].append(token)
    return sides
