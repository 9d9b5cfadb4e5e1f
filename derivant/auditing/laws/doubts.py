"""Why a formula's difference from a law may be meant, and why its likeness may be chance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from derivant.auditing.laws.fitting import Fit
from derivant.auditing.laws.matching import DISTINCTIVE, Match
from derivant.auditing.laws.naming import Closeness, Mention
from derivant.auditing.laws.slips import kind_of, only_scales, takes_out_a_symbol
from derivant.following.links import Link
from derivant.reading.tree import Node

_MOST_LETTERS = 0.6
"""The share of a formula's symbols that must be recognised before anything is said for sure."""
_SLIPPED = ("0", "2", "3", "4")
_UNMISTAKABLE = 15
"""The size from which a law is known by its shape alone."""


def is_slight(match: Match, doubts: Sequence[str]) -> bool:
    """Whether it is too likely to be chance to be worth a reader's time."""
    size, share = match.matching.case.size, match.matching.share
    least_share = _MOST_LETTERS if size >= DISTINCTIVE else 0.8
    return size < _UNMISTAKABLE and (len(doubts) > 1 or share < least_share)


def doubts_of(
    mention: Mention, claim: Link, match: Match, misused: Sequence[str], is_restated: bool
) -> Iterator[str]:
    """The reasons why the difference may be meant."""
    assert match.edit is not None
    matching, node = match.matching, match.outline.link
    kind, is_distinctive = kind_of(match.edit, node), matching.case.size >= DISTINCTIVE
    if misused:
        yield f"it is right if {misused[0]} does not have its usual meaning"
    if kind == "term":
        yield "a term may have been added or left out on purpose"
    if takes_out_a_symbol(match.edit, node) and matching.case.size < _UNMISTAKABLE:
        yield "the factor may have been put in on purpose"
    if kind in mention.law.loose:
        yield f"texts differ over such a {kind}"
    if mention.is_hedged or node.text == "≈":
        yield "the text may mean to depart from the law"
    if matching.share < (_MOST_LETTERS if is_distinctive else 1):
        yield "its symbols may stand for other quantities"
    if kind in ("sign", "constant", "factor") and (name := _absorber(match, node)):
        yield f"{name} may be defined so as to make up for it"
    if _has_another_subject(match):
        yield "its left side may be another quantity"
    is_in_a_chain = claim.place and not (is_distinctive and mention.closeness == Closeness.SENTENCE)
    is_a_multiple = claim.owner.lead_in.derives and only_scales(match.edit, node)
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


def is_plainly_it(match: Match) -> bool:
    """A stray factor of 2 can pass for a symbol. That is reason for silence, but not for praise."""
    pairs = zip(match.outline.unknowns, match.matching.fits, strict=True)
    is_forced = any(
        fit < Fit.FITS or (not unknown.letters and unknown.node.text in _SLIPPED)
        for unknown, fit in pairs
        if unknown.is_piece
    )
    return match.matching.share >= _MOST_LETTERS and not is_forced
