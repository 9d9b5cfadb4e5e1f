"""Goes through a document in order, and finds what each link of each statement follows from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

from derivant.auditing.inference.calculus import Calculus
from derivant.auditing.inference.confirming import ONE_SOLUTION, Confirmation, confirm
from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.flattening import Flattener
from derivant.auditing.inference.search import Pool, Search, Sources
from derivant.auditing.inference.sieve import Sieve
from derivant.auditing.inference.slips import Notation, Slip, find_slip
from derivant.auditing.inference.stated import Stated, in_logical_order, names_in
from derivant.checking.deadline import OutOfTime, within
from derivant.checking.verdict import Verdict
from derivant.reading.errors import NotRead
from derivant.reading.tree import Node

_MOST_SETS = 40
_MOST_CONFIRMED = 2
_CONVERSES = 4
_OTHER_READING = 0.15
_IN_A_SENTENCE = 0.25
_REPAIRED = 0.1
_ONE_TERM = "each sum has one term"
"""The reader's note on a sum with no index. Here such a sum is tried with more."""


@dataclass(eq=False)
class Trace:
    """What was found of one link. With a `confirmation`, it was judged against its `sources`."""

    claim: Fact
    place: int
    """Its place in its chain, from 0."""
    sources: tuple[Fact, ...] = ()
    confirmation: Confirmation | None = None
    slip: Slip | None = None
    closest: list[Sources] = field(default_factory=list)
    """The likeliest sets that it does not follow from."""
    is_out_of_time: bool = False

    @property
    def stated(self) -> Stated:
        assert self.claim.owner is not None
        return self.claim.owner

    @property
    def follows(self) -> bool:
        found = self.confirmation
        return found is not None and (found.verdict.holds or found.verdict == Verdict.CLOSE)


class Tracer:
    def __init__(self, found: list[Stated], notation: Notation, seconds: float) -> None:
        self.notation = notation
        self.seconds = seconds
        self.pool = Pool()
        self._claims = {stated: _claims_of(stated) for stated in in_logical_order(found)}
        facts = (fact for links in self._claims.values() for link in links for fact in link)
        self.sieve = Sieve({symbol for fact in facts for symbol in fact.symbols})

    def traces(self) -> dict[Stated, list[Trace]]:
        return {stated: list(self._of(stated, links)) for stated, links in self._claims.items()}

    def _of(self, stated: Stated, links: list[list[Fact]]) -> Iterator[Trace]:
        conditions = len(stated.readings[0].conditions) if links else 0
        chain: list[Trace] = []
        for index, rivals in enumerate(links):
            trace = Trace(rivals[0], index - conditions + stated.skipped)
            is_tested = index >= conditions and not stated.is_aside
            try:
                within(self.seconds, partial(self._trace, trace, rivals, chain, is_tested))
            except (OutOfTime, RecursionError):
                trace.is_out_of_time = trace.confirmation is None
            self._learn(trace, rivals, chain)
            if index >= conditions:
                chain.append(trace)
                yield trace

    def _trace(self, trace: Trace, rivals: list[Fact], chain: list[Trace], is_tested: bool) -> None:
        for fact in rivals:
            fact.essential = self.sieve.essential(fact)
        if not is_tested or trace.stated.display.given:
            return
        if any(self._follows(trace, claim) for claim in rivals) or self._is_a_root(trace):
            return
        claim = trace.claim
        sifted = list(islice(self._passing(claim), _MOST_CONFIRMED)) if claim.is_rounded else []
        calculus = Calculus(
            claim, self.pool, [facts for facts in sifted if not any(f.is_repair for f in facts)]
        )
        if found := calculus.judged():
            trace.sources, trace.confirmation = found
        trace.is_out_of_time = calculus.ran_out_of_time
        is_open = trace.confirmation is None or trace.confirmation.verdict.accuses
        if not is_open or not claim.is_equality or claim.link.text == "≈" or sifted:
            return
        if not claim.is_rounded:
            sets = list(islice(Search(claim, self.pool).sets(allow_slip=True), _MOST_SETS))
            trace.closest = sets[:_CONVERSES]
            left, right = map(names_in, claim.link.children)
            if left and right and len(left ^ right) <= (trace.place > 0):
                sets.insert(0, Sources(()))  # It may be meant as an identity.
            # The side that the link before has borne out is not at fault.
            sides = (1,) if chain and chain[-1].follows else (1, 0)
            trace.slip = find_slip(claim, sets, self.sieve, self.notation, sides)
        is_meant_to_follow = (
            trace.place > 0 or trace.stated.lead_in.derives or trace.stated.display.is_continued
        )
        if found and is_meant_to_follow and not (trace.slip and trace.slip.is_outside_calculus):
            trace.slip = calculus.slip(found[0])

    def _passing(self, claim: Fact) -> Iterator[tuple[Fact, ...]]:
        for sources in islice(Search(claim, self.pool).sets(), _MOST_SETS):
            is_a_value = claim.size < 3 and any(f.owner and f.owner.is_aside for f in sources.facts)
            if not is_a_value and self.sieve.passes(claim, sources.facts):
                yield self._fewest(claim, sources.facts)

    def _follows(self, trace: Trace, claim: Fact) -> bool:
        for facts in islice(self._passing(claim), _MOST_CONFIRMED):
            confirmation = confirm(claim, facts, self.notation.angles)
            if confirmation.verdict.holds:
                trace.claim, trace.sources, trace.confirmation = claim, facts, confirmation
                return True
            if confirmation.verdict == Verdict.UNDECIDED and not claim.is_rounded:
                trace.sources, trace.confirmation = facts, confirmation
        return False

    def _fewest(self, claim: Fact, facts: tuple[Fact, ...]) -> tuple[Fact, ...]:
        for fact in reversed(facts):
            rest = tuple(other for other in facts if other is not fact)
            facts = rest if self.sieve.passes(claim, rest) else facts
        return facts

    def _is_a_root(self, trace: Trace) -> bool:
        """Whether it is one solution among several: then it implies one of its own sources."""
        claim = trace.claim
        if not (claim.is_equality and claim.essential) or claim.is_rounded:
            return False
        for sources in islice(Search(claim, self.pool).sets(), _CONVERSES):
            for solved in (fact for fact in sources.facts if fact.owner and not fact.is_rounded):
                rest = [claim, *(fact for fact in sources.facts if fact is not solved)]
                if self.sieve.passes(solved, rest) and not self.sieve.passes(solved, rest[1:]):
                    found = confirm(solved, rest, self.notation.angles)
                    if found.verdict.holds:
                        conditions = tuple(dict.fromkeys((*found.conditions, ONE_SOLUTION)))
                        trace.sources = sources.facts
                        trace.confirmation = replace(found, conditions=conditions)
                        return True
        return False

    def _learn(self, trace: Trace, rivals: list[Fact], chain: Sequence[Trace]) -> None:
        facts = [trace.claim] if trace.follows else list(rivals)
        printed = [fact for fact in trace.sources if fact.owner]
        if trace.follows and len(printed) == len(trace.sources) == 1:
            trace.claim.family, trace.claim.rests_on = printed[0].family, printed[0].rests_on
        elif trace.follows:
            trace.claim.rests_on = frozenset(fact.family for fact in trace.sources)
        if trace.slip:
            repaired = replace(trace.slip.repaired, is_repair=True, family=trace.claim.family)
            repaired.stands_for, repaired.penalty = trace.slip.sources.facts, _REPAIRED
            facts.append(repaired)
        if chain and all(link.claim.is_equality for link in (*chain, trace)):
            first = chain[0].claim
            is_same = trace.follows and not trace.sources
            facts += [_from_first_side(first, fact, is_same) for fact in facts]
        with suppress(OutOfTime, RecursionError):
            within(self.seconds, partial(self._keep, facts))

    def _keep(self, facts: list[Fact]) -> None:
        for fact in facts:
            fact.essential = fact.essential or self.sieve.essential(fact)
            self.pool.add(fact)


def _claims_of(stated: Stated) -> list[list[Fact]]:
    """For each condition and then each link, the facts that its readings give."""
    flatten = Flattener()
    links: list[list[Fact]] = []
    for number, formula in enumerate(stated.readings):
        penalty = _OTHER_READING * bool(number) + _IN_A_SENTENCE * stated.is_inline
        try:
            nodes = (*formula.conditions, *formula.links)
            assumed = tuple(note for note in formula.assumptions if note != _ONE_TERM)
            facts = [
                Fact(stated, n, flatten(n), assumptions=assumed, penalty=penalty) for n in nodes
            ]
        except NotRead as error:
            if number:
                continue
            stated.error, stated.readings = error, ()
            return []
        links = links or [[] for _ in facts]
        for rivals, fact in zip(links, facts, strict=False):
            if all(fact.relation != other.relation for other in rivals):
                fact.family = rivals[0].family if rivals else fact.family
                rivals.append(fact)
    return links


def _from_first_side(first: Fact, last: Fact, says_the_same: bool) -> Fact:
    """`a = c`, from `a = b` and `b = c`."""
    link = Node("relation", last.link.text, (first.link.children[0], last.link.children[1]))
    relation = last.relation.func(first.relation.lhs, last.relation.rhs, evaluate=False)
    family = first.family if says_the_same else object()
    stands_for = (first, *last.stands_for) if last.is_repair else ()
    return replace(
        last,
        link=link,
        relation=relation,
        essential=(),
        family=family,
        rests_on=frozenset(),
        stands_for=stands_for,
    )
