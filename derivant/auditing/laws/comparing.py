"""Goes through a document, and says which formulas are the laws that they are called, or nearly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from derivant.auditing.laws.catalogue import built_in_laws
from derivant.auditing.laws.fitting import Fit
from derivant.auditing.laws.law import Law
from derivant.auditing.laws.matching import DISTINCTIVE, Match, Matcher
from derivant.auditing.laws.naming import Closeness, Mention, Mentions
from derivant.auditing.laws.slips import kind_of, only_scales, takes_out_a_symbol
from derivant.auditing.repairing.splicing import Edit, spliced
from derivant.auditing.unscripted.meanings import Senses
from derivant.auditing.unscripted.spelling import Spelling
from derivant.checking.budget import OverBudget, allowance
from derivant.checking.laurent import TooHard
from derivant.following.ledger import Ledger
from derivant.following.links import Link
from derivant.following.tracing import Trace
from derivant.reading.documents import Display, Manuscript
from derivant.reading.tree import Node

_RELATIONS = ("=", "≈", "≙", "←")
_LARGEST = 80
"""The most symbols and numbers in a formula that might be a law."""
_MOST_LETTERS = 0.6
"""The share of a formula's symbols that must be recognised before anything is said for sure."""
_SLIPPED = ("0", "2", "3", "4")
_UNMISTAKABLE = 15
"""The size from which a law is known by its shape alone."""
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
        self._derived = {trace.link for trace in traces if _is_derived(trace)}
        self._mentions = Mentions(manuscript, (*own, *built_in_laws()))
        self._named: dict[Display, list[Mention]] = {}

    def near_misses(self) -> Iterator[NearMiss]:
        return (found for found in self._found if isinstance(found, NearMiss))

    def agreements(self) -> Iterator[Agreement]:
        return (found for found in self._found if isinstance(found, Agreement))

    @cached_property
    def _found(self) -> list[Agreement | NearMiss]:
        found: list[Agreement | NearMiss] = []
        for link in self._ledger.links:
            is_stated = link.role == "claim" and link.node.text in _RELATIONS
            is_settled = bool(found) and found[-1].link.owner is link.owner and link.place > 0
            if is_stated and not is_settled and link.size <= _LARGEST and self._named_at(link):
                with suppress(OverBudget, TooHard, OverflowError), allowance(_OPERATIONS):
                    found += filter(None, [self._compared(link, found)])
        return found

    def _named_at(self, link: Link) -> list[Mention]:
        display = link.owner.display
        if display not in self._named:
            self._named[display] = self._mentions.at(display)
        return self._named[display]

    def _compared(
        self, link: Link, earlier: Sequence[Agreement | NearMiss]
    ) -> Agreement | NearMiss | None:
        attempts = list(self._attempts(link))
        for attempt in attempts:
            if match := attempt.matcher.match():
                name, form = attempt.mention.name, match.matching.case.form
                agreement = Agreement(link, name, form.latex, _unchecked(attempt.node, match))
                return agreement if link.place < 2 and _is_plainly_it(match) else None
        if link in self._derived:
            return None
        for attempt in attempts:
            sides = (0, 1) if attempt.node is attempt.claim.node else (1,)
            if repairs := attempt.matcher.repairs(sides, self._spelling.angles):
                ways = [one.matcher.misused_letters() for one in attempts]
                misused = min((way for way in ways if way is not None), key=len, default=None)
                if misused == []:
                    return None
                latex = repairs[0].matching.case.form.latex
                is_restated = any(isinstance(o, Agreement) and o.form == latex for o in earlier)
                doubts = list(_doubts(attempt, repairs[0], misused or [], is_restated))
                return (
                    None
                    if _is_slight(repairs[0], doubts)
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


def _is_slight(match: Match, doubts: Sequence[str]) -> bool:
    """Whether it is too likely to be chance to be worth a reader's time."""
    size, share = match.matching.case.size, match.matching.share
    least_share = _MOST_LETTERS if size >= DISTINCTIVE else 0.8
    return size < _UNMISTAKABLE and (len(doubts) > 1 or share < least_share)


def _doubts(
    attempt: _Attempt, match: Match, misused: Sequence[str], is_restated: bool
) -> Iterator[str]:
    """The reasons why the difference may be meant."""
    assert match.edit is not None
    mention, matching, claim = attempt.mention, match.matching, attempt.claim
    kind, is_distinctive = kind_of(match.edit, attempt.node), matching.case.size >= DISTINCTIVE
    if misused:
        yield f"it is right if {misused[0]} does not have its usual meaning"
    if kind == "term":
        yield "a term may have been added or left out on purpose"
    if takes_out_a_symbol(match.edit, attempt.node) and matching.case.size < _UNMISTAKABLE:
        yield "the factor may have been put in on purpose"
    if kind in mention.law.loose:
        yield f"texts differ over such a {kind}"
    if mention.is_hedged or attempt.node.text == "≈":
        yield "the text may mean to depart from the law"
    if matching.share < (_MOST_LETTERS if is_distinctive else 1):
        yield "its symbols may stand for other quantities"
    if kind in ("sign", "constant", "factor") and (name := _absorber(match, attempt.node)):
        yield f"{name} may be defined so as to make up for it"
    if _has_another_subject(match):
        yield "its left side may be another quantity"
    is_in_a_chain = claim.place and not (is_distinctive and mention.closeness == Closeness.SENTENCE)
    is_a_multiple = claim.owner.lead_in.derives and only_scales(match.edit, attempt.node)
    if is_in_a_chain or (not is_distinctive and (is_a_multiple or is_restated)):
        yield "this may be a use of the law, and not the law itself"
    if not is_distinctive and mention.closeness == Closeness.SECTION:
        yield "the name may be meant for another equation"


def _absorber(match: Match, link: Node) -> str:
    """A symbol that is not recognised, and that stands only in the term which is edited."""
    assert match.edit is not None
    path = match.edit.path
    holders = (link.at(path[:depth]) for depth in range(len(path), 0, -1))
    term = next((one for one in holders if one.kind == "term"), link.at(path))
    printed = [node for _, node in link.walk() if node.kind == "name"]
    within = {node for _, node in term.walk()}
    for unknown, fit in zip(match.outline.unknowns, match.matching.fits, strict=True):
        uses = [node for node in printed if node.text == unknown.node.text]
        if fit < Fit.FITS and len(uses) == 1 and uses[0] in within:
            return unknown.node.text
    return ""


def _has_another_subject(match: Match) -> bool:
    """Whether it gives a symbol that is not known to be one of the law's."""
    left = match.outline.unknowns[0]
    is_a_density = left.node.kind != "name" and bool(match.matching.case.form.law.total)
    is_alone = match.outline.sides[0].is_Symbol and not is_a_density
    return is_alone and match.matching.fits[0] < Fit.FITS


def _is_plainly_it(match: Match) -> bool:
    """A stray factor of 2 can pass for a symbol. That is reason for silence, but not for praise."""
    pairs = zip(match.outline.unknowns, match.matching.fits, strict=True)
    is_forced = any(
        fit < Fit.FITS or (not unknown.letters and unknown.node.text in _SLIPPED)
        for unknown, fit in pairs
        if unknown.is_piece
    )
    return match.matching.share >= _MOST_LETTERS and not is_forced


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
