"""Goes through a document, and says which formulas are the laws that they are called, or nearly."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import takewhile

from derivant.auditing.evidence.meanings import Senses
from derivant.auditing.evidence.spelling import Spelling
from derivant.auditing.laws.catalogue import built_in_laws
from derivant.auditing.laws.doubts import doubts_of, is_plainly_it, is_slight
from derivant.auditing.laws.forms import Form
from derivant.auditing.laws.law import Law
from derivant.auditing.laws.matching import Match, Matcher
from derivant.auditing.laws.naming import Mention, Mentions
from derivant.auditing.repairing.splicing import Edit, spliced
from derivant.checking.budget import OverBudget, allowance
from derivant.checking.laurent import TooHard
from derivant.following.ledger import Ledger
from derivant.following.links import Link
from derivant.following.statements import Stated
from derivant.following.tracing import Trace
from derivant.reading.documents import Display, Manuscript
from derivant.reading.tree import Node

_RELATIONS = ("=", "≈", "≙", "←")
_LARGEST = 80
"""The most symbols and numbers in a formula that might be a law."""
_OPERATIONS = 2_000_000


@dataclass(frozen=True)
class Agreement:
    """A link that is the law, in the `form` that the law's data has. It stays a premise.

    `unchecked` says what the comparison could not see, if anything.
    """

    link: Link
    law: str
    form: str
    unchecked: str


@dataclass(frozen=True)
class NearMiss:
    """A link that one edit would make the law. `accepted` is its statement, with the first made.

    The `edits` are to the reading `claim`. `form` is the law in the letters of its own data.
    """

    link: Link
    claim: Link
    law: str
    form: str
    accepted: str
    edits: tuple[Edit, ...]
    is_sure: bool
    reason: str


@dataclass(frozen=True)
class _Attempt:
    mention: Mention
    claim: Link
    node: Node
    matcher: Matcher


class NamedLaws:
    """A link that the `traces` show to follow from others is no near miss: they answer for it."""

    def __init__(
        self,
        manuscript: Manuscript,
        ledger: Ledger,
        traces: Sequence[Trace],
        senses: Senses,
        spelling: Spelling,
        own: Sequence[Law] = (),
    ) -> None:
        self._ledger, self._senses, self._spelling = ledger, senses, spelling
        self._traces = {trace.link: trace for trace in traces}
        self._mentions = Mentions(manuscript, (*own, *built_in_laws()))
        self._named: dict[Display, list[Mention]] = {}
        self._tried: dict[Link, list[_Attempt]] = {}
        self._matched: dict[Link, tuple[_Attempt, Match] | None] = {}
        self._chains: dict[Stated, list[Link]] = defaultdict(list)
        for link in ledger.links:
            self._chains[link.owner].append(link)

    def near_misses(self) -> Iterator[NearMiss]:
        return filter(None, map(self.near_miss, self._ledger.links))

    def agreements(self) -> Iterator[Agreement]:
        return filter(None, map(self.agreement, self._ledger.links))

    def agreement(self, link: Link) -> Agreement | None:
        """The far end of a long chain says nothing for the links before it."""
        found = self._match(link) if link.place < 2 and not self._is_settled(link) else None
        if found is None or not is_plainly_it(found[1]):
            return None
        attempt, match = found
        form = match.matching.case.form.latex
        return Agreement(link, attempt.mention.name, form, _unchecked(attempt.node, match))

    def near_miss(self, link: Link) -> NearMiss | None:
        trace = self._traces.get(link)
        if (trace and _is_derived(trace)) or self._match(link) or self._is_settled(link):
            return None
        with _within_limits():
            return self._nearest(link, self._tried.get(link, []))
        return None

    def _match(self, link: Link) -> tuple[_Attempt, Match] | None:
        if link not in self._matched:
            self._matched[link] = None
            is_stated = link.role == "claim" and link.node.text in _RELATIONS
            with _within_limits():
                attempts = list(self._attempts(link)) if is_stated and link.size <= _LARGEST else []
                each = ((one, match) for one in attempts if (match := one.matcher.match()))
                self._matched[link] = next(each, None)
                self._tried[link] = attempts
        return self._matched[link]

    def _is_settled(self, link: Link) -> bool:
        """Whether its chain has given the law already, so that the rest is a use of it."""
        return any(self._match(one) for one in self._chains[link.owner] if one.place < link.place)

    def _is_restated(self, link: Link, form: Form) -> bool:
        earlier = takewhile(lambda one: one is not link, self._ledger.links)
        named = (one for one in earlier if any(m.law is form.law for m in self._named_at(one)))
        return any(
            found[1].matching.case.form is form for found in map(self._match, named) if found
        )

    def _named_at(self, link: Link) -> list[Mention]:
        display = link.owner.display
        if display not in self._named:
            self._named[display] = self._mentions.at(display)
        return self._named[display]

    def _nearest(self, link: Link, attempts: Sequence[_Attempt]) -> NearMiss | None:
        for attempt in attempts:
            sides = (0, 1) if attempt.node is attempt.claim.node else (1,)
            if repairs := attempt.matcher.repairs(sides, self._spelling.angles):
                ways = [one.matcher.misused_letters() for one in attempts]
                misused = min((way for way in ways if way is not None), key=len, default=None)
                if misused == []:
                    return None
                is_restated = self._is_restated(link, repairs[0].matching.case.form)
                doubts = list(
                    doubts_of(
                        attempt.mention, attempt.claim, repairs[0], misused or [], is_restated
                    )
                )
                return (
                    None
                    if is_slight(repairs[0], doubts)
                    else _near_miss(link, attempt, repairs, doubts)
                )
        return None

    def _attempts(self, link: Link) -> Iterator[_Attempt]:
        derivatives = self._ledger.notation.derivatives
        for mention in self._named_at(link):
            for claim in (link, *link.others):
                node = claim.node.with_part((0,), claim.start) if claim.start else claim.node
                matcher = Matcher(
                    mention.law,
                    node,
                    link.owner.latex,
                    derivatives,
                    lambda name: self._senses(name, link.owner),
                )
                yield _Attempt(mention, claim, node, matcher)


@contextmanager
def _within_limits() -> Iterator[None]:
    with suppress(OverBudget, TooHard, OverflowError), allowance(_OPERATIONS):
        yield


def _near_miss(
    link: Link, attempt: _Attempt, repairs: Sequence[Match], doubts: Sequence[str]
) -> NearMiss:
    edits = tuple(match.edit for match in repairs if match.edit)
    name, form = attempt.mention.name, repairs[0].matching.case.form.latex
    reason = f"the text names {name}, which this is with one change ({edits[0].description})"
    reason += f", though {doubts[0]}" if doubts else ""
    accepted = spliced(link.owner.latex, edits[:1], attempt.claim.node).strip()
    return NearMiss(link, attempt.claim, name, form, accepted, edits, not doubts, reason)


def _is_derived(trace: Trace) -> bool:
    """A copy of a wrong law is as wrong, but the first is the one to blame."""
    return trace.follows or trace.restates is not None


def _unchecked(link: Node, match: Match) -> str:
    kinds = {node.kind for _, node in link.walk()}
    manner = match.matching.case.form.manner
    has_matrices = manner.has_transposes or any(node.joint == "×" for _, node in link.walk())
    unseen = {
        "the order of its products and its transposes": has_matrices or "transpose" in kinds,
        "the limits of its sums and integrals": bool(kinds & {"sum", "integral", "region"}),
        "the arguments of its functions": "apply" in kinds and not manner.has_functions,
        "the expressions that stand for single symbols": bool(match.outline.pieces),
    }
    return "; ".join(words for words, applies in unseen.items() if applies)
