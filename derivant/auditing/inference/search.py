"""Finds the few facts that a claim may follow from, the likeliest sets first.

If a claim follows from some facts and needs them all, each symbol that matters in one of them or
in the claim must occur in another: a symbol that stands alone could take any value. So a set grows
by one fact that holds its loneliest symbol, and few sets ever come to be tested.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import sympy as sp

from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.sieve import entangled
from derivant.auditing.inference.stated import Stated
from derivant.reading.tree import Node

MOST_SOURCES = 6
_MOST_STEPS = 500
_MOST_EFFORT = 22
"""For sets that must be solved at once, each counted as the square of its size."""
_RECENT = 9
_DEFINITIONS = 2
_CITED_COST = 0.3
_ALIAS_COST = 0.9
_RIVAL_COST = 0.7
"""For a second fact about the same subject, which is as likely to be a new use of its symbol."""
_WAIVER_COST = 0.4
_ASIDE_REACH = 8


@dataclass(frozen=True)
class Sources:
    """`foreign` symbols are in the claim alone, and `lost` symbols in one source alone."""

    facts: tuple[Fact, ...]
    cost: float = 0.0
    foreign: frozenset[sp.Symbol] = frozenset()
    lost: frozenset[sp.Symbol] = frozenset()


class Pool:
    """The facts so far, by symbol."""

    def __init__(self) -> None:
        self._holding: dict[sp.Symbol, list[Fact]] = defaultdict(list)
        self._defining: dict[sp.Symbol, list[Fact]] = defaultdict(list)
        self._named: dict[str, list[Fact]] = defaultdict(list)
        self._kin: dict[str, dict[sp.Symbol, None]] = defaultdict(dict)
        self._aliases: dict[tuple[sp.Symbol, sp.Symbol], Fact] = {}
        self.facts: list[Fact] = []

    def add(self, fact: Fact) -> None:
        assert fact.owner is not None
        self.facts.append(fact)
        for symbol in fact.essential:
            self._holding[symbol].append(fact)
            self._kin[_stem(symbol)][symbol] = None
        if fact.subject is not None:
            self._defining[fact.subject].append(fact)
        for name in (fact.owner.display.label, *fact.owner.display.keys):
            self._named[name].append(fact)

    def cited_by(self, stated: Stated) -> list[Fact]:
        named = (
            fact for name in stated.lead_in.cited for fact in self._named.get(name, ())[-_RECENT:]
        )
        return [fact for fact in dict.fromkeys(named) if fact.owner is not stated]

    def holding(self, symbol: sp.Symbol) -> list[Fact]:
        return [*self._holding[symbol][-_RECENT:], *self.defining(symbol)]

    def defining(self, symbol: sp.Symbol) -> list[Fact]:
        return self._defining[symbol][-_DEFINITIONS:]

    def aliases(self, special: sp.Symbol) -> list[Fact]:
        """That α may be α_cr here, or the other way about."""
        stem = _stem(special)
        kin = [s for s in self._kin[stem] if s != special and stem in (s.name, special.name)]
        for general in kin[-_DEFINITIONS:]:
            if (general, special) not in self._aliases:
                link = Node(
                    "relation", "=", (Node("name", general.name), Node("name", special.name))
                )
                relation = sp.Eq(general, special, evaluate=False)
                self._aliases[general, special] = Fact(None, link, relation, (general, special))
        return [self._aliases[general, special] for general in kin[-_DEFINITIONS:]]


def _stem(symbol: sp.Symbol) -> str:
    """Without its subscript, or the hat of an estimate."""
    stem, _, subscript = symbol.name.replace("\u0302", "").partition("_")
    return str(symbol.name if "(" in subscript or " " in subscript else stem)


class Search:
    """The sets for one claim."""

    def __init__(self, claim: Fact, pool: Pool) -> None:
        assert claim.owner is not None
        self._claim, self._stated, self._pool = claim, claim.owner, pool
        self._cited = pool.cited_by(claim.owner)
        self._options: dict[sp.Symbol, list[Fact]] = {}
        self._costs: dict[Fact, float] = {}

    def sets(self, allow_slip: bool = False) -> Iterator[Sources]:
        """With `allow_slip`, one symbol may have been put in by mistake, and one lost."""
        order = count()
        waiting = [(0.0, next(order), Sources(()), self._lonely(Sources(())))]
        seen, effort = set(), 0
        for _ in range(_MOST_STEPS):
            if not waiting:
                return
            *_, sources, lonely = heapq.heappop(waiting)
            if not lonely:
                together = entangled(sources.facts) ** 2
                if not together or effort + together <= _MOST_EFFORT:
                    effort += together
                    yield sources
            for grown in self._grown(sources, lonely, allow_slip):
                key = (frozenset(grown.facts), grown.foreign, grown.lost)
                if key not in seen:
                    seen.add(key)
                    alone = self._lonely(grown)
                    promise = grown.cost + (0.4 + 0.15 * len(alone) if alone else 0)
                    heapq.heappush(waiting, (promise, next(order), grown, alone))

    def _lonely(self, sources: Sources) -> list[sp.Symbol]:
        members = (self._claim, *sources.facts)
        counts = Counter(symbol for fact in members for symbol in fact.symbols)
        return [
            symbol
            for fact in members
            for symbol in fact.essential
            if counts[symbol] == 1 and symbol not in sources.foreign and symbol not in sources.lost
        ]

    def _grown(
        self, sources: Sources, lonely: list[sp.Symbol], allow_slip: bool
    ) -> Iterator[Sources]:
        facts, cost, foreign, lost = sources.facts, sources.cost, sources.foreign, sources.lost
        if lonely:
            symbol = min(lonely, key=lambda symbol: len(self._holding(symbol)))
            options = self._holding(symbol)
            if allow_slip and symbol in self._claim.symbols and not foreign:
                yield Sources(facts, cost + _WAIVER_COST, frozenset([symbol]), lost)
            elif allow_slip and symbol not in self._claim.symbols and not lost:
                yield Sources(facts, cost + _WAIVER_COST, foreign, frozenset([symbol]))
        else:
            present = dict.fromkeys(s for fact in (self._claim, *facts) for s in fact.essential)
            around = dict.fromkeys(fact for symbol in present for fact in self._holding(symbol))
            options = [
                fact
                for fact in around
                if fact.owner and sum(s not in present for s in fact.essential) < 2
            ]
        for fact in options if len(facts) < MOST_SOURCES else ():
            if self._fits(fact, sources):
                rival = fact.subject is not None and any(f.subject == fact.subject for f in facts)
                extra = self._cost(fact) + _RIVAL_COST * (rival and fact not in self._cited)
                yield Sources((*facts, fact), cost + extra, foreign, lost)

    def _fits(self, fact: Fact, sources: Sources) -> bool:
        if fact.symbols & (sources.foreign | sources.lost):
            return False
        families = {other.family for other in sources.facts}
        if fact.family in families:
            return False
        families.add(fact.family)
        if any(
            one.rests_on and one.rests_on <= families - {one.family}
            for one in (fact, *sources.facts)
        ):
            return False
        if fact.owner is None and any(
            f.owner is None and f.symbols & fact.symbols for f in sources.facts
        ):
            return False
        # Two names that stand side by side in one equation are two things.
        members = (self._claim, fact, *sources.facts)
        aliases = [member for member in members if member.owner is None]
        return not any(
            alias.symbols <= other.symbols
            for alias in aliases
            for other in members
            if other is not alias
        )

    def _holding(self, symbol: sp.Symbol) -> list[Fact]:
        if symbol not in self._options:
            cited = (fact for fact in self._cited if symbol in fact.essential)
            facts = dict.fromkeys([*cited, *self._pool.holding(symbol)])
            aliases = (
                self._pool.aliases(symbol)
                if symbol in self._claim.symbols and self._claim.size > 2
                else []
            )
            self._options[symbol] = [*filter(self._is_usable, facts), *aliases]
        return self._options[symbol]

    def _is_usable(self, fact: Fact) -> bool:
        assert fact.owner is not None
        if fact.owner.is_aside and self._stated.rank - fact.owner.rank > _ASIDE_REACH:
            return False
        return fact.is_equality or not self._claim.is_equality

    def _cost(self, fact: Fact) -> float:
        if fact.owner is None:
            return _ALIAS_COST
        if fact not in self._costs:
            distance = abs(self._stated.rank - fact.owner.rank)
            runs_on = distance == 1 and self._stated.lead_in.is_empty
            is_named = fact in self._cited or fact.owner is self._stated or runs_on
            cost = _CITED_COST if is_named else 0.6 + 0.2 * math.log2(1 + distance)
            self._costs[fact] = cost + fact.penalty
        return self._costs[fact]
