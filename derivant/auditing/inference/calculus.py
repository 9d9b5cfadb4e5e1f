"""Judges what plain algebra cannot: derivatives, integrals, functions and rounded numbers.

Each try costs as much as a `check`, so only the few sets that the text points to are tried.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from derivant.auditing.following.claim import follows, judge_claim
from derivant.auditing.inference.confirming import Confirmation
from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.flattening import TERMS, Flattener, symbol
from derivant.auditing.inference.search import Pool, Sources
from derivant.auditing.inference.slips import Slip
from derivant.auditing.inference.stated import names_in
from derivant.auditing.repairing.repairs import find_repairs
from derivant.checking.deadline import seconds_left
from derivant.checking.decision import Decision
from derivant.checking.verdict import Verdict
from derivant.names import latex_name, underived
from derivant.reading.errors import NotRead
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

Found = tuple[tuple[Fact, ...], Confirmation]

_MOST_GIVENS = 4
_REACH = 12
"""How many equations back a definition is still put in unasked."""
_SHARE_OF_TIME = 0.2


class Calculus:
    """The tries for one claim. `sifted` are sets under which its numbers nearly agree."""

    def __init__(self, claim: Fact, pool: Pool, sifted: list[tuple[Fact, ...]]) -> None:
        assert claim.owner is not None
        self._claim, self._stated, self._pool, self._sifted = claim, claim.owner, pool, sifted
        self.ran_out_of_time = False
        start, end = claim.link.span
        # The link keeps its place, so that a repair's edits apply to the whole statement.
        self._latex = " " * start + claim.owner.latex[start:end]

    def judged(self) -> Found | None:
        """A set that it follows from; or else the fullest under which it is refuted, if any."""
        refuted = None
        for facts in dict.fromkeys(self._sets()):
            found = self._tried(facts)
            if found.verdict.holds or (found.verdict == Verdict.CLOSE and not facts):
                return self._fewest(facts, found)
            refuted = (facts, found) if found.verdict.accuses else None
        return refuted

    def slip(self, facts: tuple[Fact, ...]) -> Slip | None:
        """The edits that make it follow from a set under which it is refuted."""
        claim = self._claim
        known = {_stem(name) for fact in facts for name in names_in(fact.link)}
        strangers = {_stem(name) for name in names_in(claim.link)} - known
        if facts and (claim.is_rounded or len(strangers) > 1):
            return None
        judge = partial(judge_claim, givens=list(map(_latex, facts)), known=self._stated.vocabulary)
        edits, verdicts = [], []
        with suppress(NotRead, IndexError):
            for found in find_repairs(
                judge(self._latex), self._latex, lambda text: judge(text)[0], likely_only=True
            ):
                if plain_part(found.reading.link) == claim.text:
                    (edit,) = found.edits
                    repaired = claim.link.with_part(edit.path, edit.part)
                    edits.append((edit, Fact(self._stated, repaired, Flattener()(repaired))))
                    verdicts.append(found.repair.verdict)
        sources = Sources(facts, len(facts) / 2)
        return Slip(claim, sources, tuple(edits), tuple(verdicts)) if edits else None

    def _sets(self) -> Iterator[tuple[Fact, ...]]:
        claim, words = self._claim, self._stated.lead_in
        yield from self._sifted
        if symbol(TERMS) in claim.symbols:
            return
        if _may_be_an_identity(claim):
            yield ()
        recent = self._pool.facts[-4 * _REACH :]
        own = [fact for fact in recent if fact.owner is self._stated][:1]
        cited = self._pool.cited_by(self._stated)
        groups = [cited]
        if words.derives or words.is_empty or self._stated.display.is_continued:
            last = [
                f
                for f in recent
                if f.owner and self._stated.rank - f.owner.rank == 1 and not f.owner.is_inline
            ]
            groups = [cited, [*cited, *last]] if cited else [last]
        if not (any(groups) or own or words.derives):
            return
        named = [self._latest([*group, *own]) for group in groups]
        for facts in (*named, self._latest([*named[-1], *self._definitions(named[-1])])):
            if facts and self._is_worth_trying(facts):
                yield facts

    def _latest(self, facts: list[Fact]) -> tuple[Fact, ...]:
        """One fact for each statement: the last link of a chain says the most."""
        usable = (f for f in facts if not f.is_repair and symbol(TERMS) not in f.symbols)
        by_owner: dict[object, Fact] = {}
        for fact in usable:
            if fact.penalty <= by_owner.get(fact.owner, fact).penalty:
                by_owner[fact.owner] = fact
        return tuple(by_owner.values())[-_MOST_GIVENS:]

    def _definitions(self, named: tuple[Fact, ...]) -> Iterator[Fact]:
        """Of the names that stand on one side only of the step from those facts to the claim."""
        before = {name for fact in named for name in names_in(fact.link)}
        wanted = names_in(self._claim.link) ^ before
        for fact in reversed(self._pool.facts[-4 * _REACH :]):
            subject = fact.link.children[0].core
            is_near = fact.owner is not None and self._stated.rank - fact.owner.rank <= _REACH
            is_new = not fact.is_repair and all(fact.owner is not other.owner for other in named)
            defines = fact.is_equality and subject.kind in ("name", "apply")
            if is_near and is_new and defines and subject.text in wanted:
                wanted.discard(subject.text)
                yield fact

    def _is_worth_trying(self, facts: tuple[Fact, ...]) -> bool:
        claim = self._claim
        known = {_stem(name) for fact in facts for name in names_in(fact.link)}
        subject = claim.link.children[0].core
        if subject.kind in ("name", "apply") and _stem(subject.text) not in known:
            return False
        is_beyond_algebra = (
            any(fact.has_calculus for fact in (claim, *facts)) or not claim.is_equality
        )
        return is_beyond_algebra and any(_stem(name) in known for name in names_in(claim.link))

    def _fewest(self, facts: tuple[Fact, ...], found: Confirmation) -> Found:
        for fact in reversed(facts if facts not in self._sifted else ()):
            rest = tuple(other for other in facts if other is not fact)
            if rest and (fewer := self._tried(rest)).verdict.holds:
                facts, found = rest, fewer
        return facts, found

    def _tried(self, facts: tuple[Fact, ...]) -> Confirmation:
        givens, seconds = list(map(_latex, facts)), seconds_left() * _SHARE_OF_TIME
        deadline = time.monotonic() + seconds
        finding = follows(
            self._latex, givens, self._stated.vocabulary, seconds, repair=False
        ).finding
        self.ran_out_of_time |= time.monotonic() >= deadline
        return Confirmation(Decision(finding.verdict, finding.reason), tuple(finding.conditions))


def _may_be_an_identity(claim: Fact) -> bool:
    """A differential equation is none, nor is a definition: one side has what the other lacks."""
    if not claim.symbols or not claim.is_equality:
        return True
    functions = [
        {
            _stem(n.text)
            for _, n in side.walk()
            if n.kind == "apply" or (n.kind == "name" and "'" in n.text)
        }
        for side in claim.link.children
    ]
    is_named = claim.link.children[0].core.kind in ("name", "apply")
    return claim.has_calculus and not is_named and functions[0] == functions[1]


def _stem(name: str) -> str:
    return underived(name)[0]


def _latex(fact: Fact) -> str:
    def side(node: Node) -> str:
        return fact.owner.latex[slice(*node.span)] if fact.owner else latex_name(node.text)

    left, right = map(side, fact.link.children)
    return f"{left} {fact.link.text} {right}"
