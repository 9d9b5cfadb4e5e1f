"""Weighs whether a near miss is a typo, or a new equation that happens to be like an old one.

That one edit would make an equation follow is no proof of a slip: `F = mg` is one edit from
`F = ma`. It is taken for one only where the text, the algebra and later equations together show
that the author meant it to follow. The weights are set on real documents, against false alarms.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from derivant.auditing.unscripted.meanings import Senses
from derivant.auditing.unscripted.misprints import Slip
from derivant.following.links import Link
from derivant.following.statements import Stated, names_in
from derivant.reading.plain import plain_part

ENOUGH = 3.0
_RECENT = 4
ADDITION = 2
"""The cost from which an edit adds something, which can make almost anything follow."""


@dataclass(frozen=True)
class Witnesses:
    """What else bears on a slip. Later equations may rest on it as printed, or as repaired."""

    for_printed: tuple[Stated, ...] = ()
    for_repaired: tuple[Stated, ...] = ()
    dimensions_agree: bool = False
    """Whether its dimensions clash as it is printed, and fit once it is repaired."""
    source_has_a_stray: bool = False
    """Whether the repair brings in a symbol that is nowhere else, for one that the text knows."""
    is_in_chain: bool = False
    new_names: frozenset[str] = frozenset()
    """Its symbols that no earlier equation has."""
    lasting_names: frozenset[str] = frozenset()
    """Its symbols that the next few equations have too."""


def may_be_meant(link: Link, has_new_names: bool) -> bool:
    """Whether any slip in it could weigh enough. The search for one is the costly part."""
    stated, words = link.owner, link.owner.lead_in
    if link.place > 0 or stated.display.is_continued:
        return True
    is_announced = words.derives or bool(words.cited)
    return is_announced or not (
        stated.is_inline or words.qualifies or words.varies or (has_new_names and words.defines)
    )


def weight(slip: Slip, witnesses: Witnesses, senses: Senses, derived: Link | None = None) -> float:
    """If the slip is in a premise, `derived` is the later claim that was meant to follow from it."""
    claim = derived or slip.claim
    stated = claim.owner
    sources = [(slip.claim if link is derived else link).owner for link in slip.sources]
    return sum(
        (
            *_of_the_text(
                stated, sources, witnesses, _is_reworked(slip, claim, sources, witnesses)
            ),
            *_of_the_algebra(slip, claim, sources),
            *_of_the_edit(slip, stated, witnesses, senses),
            *_of_the_witnesses(stated, witnesses),
        )
    )


def _of_the_text(
    stated: Stated, sources: list[Stated], witnesses: Witnesses, is_reworked: bool
) -> Iterator[float]:
    words = stated.lead_in
    is_cited = any(source.is_cited_by(stated) for source in sources)
    is_next = any(stated.rank - source.rank == 1 for source in sources)
    if witnesses.is_in_chain or stated.display.is_continued or stated in sources:
        yield 3 - words.varies
        return
    if words.derives:
        yield 3 if is_cited else 2 + 0.5 * words.operates
    else:
        yield max(1.5 * is_cited, 0.5 * (words.is_empty and is_next), 2.0 * is_reworked)
    yield 0.5 * is_next + 0.5 * is_reworked
    yield -2 * words.varies
    yield -1.5 * (words.defines or words.qualifies)
    yield -1.5 * stated.is_inline
    yield -1.0 * (
        bool(sources)
        and not is_cited
        and all(source.section != stated.section for source in sources)
    )


def _is_reworked(slip: Slip, claim: Link, sources: list[Stated], witnesses: Witnesses) -> bool:
    """Whether the algebra speaks for itself: it recasts recent equations, with nothing new."""
    is_recent = any(0 < claim.owner.rank - source.rank <= 2 for source in sources)
    is_closed = not (slip.foreign or witnesses.new_names)
    is_copy = any(_same(slip.repaired, link) for link in slip.sources)
    return is_recent and is_closed and not is_copy and claim.size >= 5 and slip.edit.cost < ADDITION


def _of_the_algebra(slip: Slip, claim: Link, sources: list[Stated]) -> Iterator[float]:
    """A long formula that comes right by chance is rare; a near copy of an equation is not."""
    stated, size = claim.owner, claim.size
    yield 1 if size >= 14 else 0.5 if size >= 8 else 0 if size >= 4 else -1
    left, right = map(names_in, claim.node.children)
    if not slip.facts and size >= 8 and left == right and len(left) > 1:
        yield 2.5  # With one unknown it could be an equation to be solved, and no identity.
    if any(_same(slip.repaired, link) for link in slip.sources):
        yield -3 if any(abs(stated.rank - source.rank) < 4 for source in sources) else -1
    displayed = {source for source in sources if not source.is_aside and source is not stated}
    yield 0.5 * (len(displayed) > 1)
    yield -1.0 * any(source.is_aside or source.is_inline for source in sources)
    yield -3.0 * (
        _has_a_zero_put_in(claim)
        or any(fact.is_renamed or (fact.is_assumed and not fact.links) for fact in slip.facts)
    )
    uncited = [source for source in displayed if not source.is_cited_by(stated)]
    yield -0.5 * max(sum(stated.rank - source.rank > _RECENT for source in uncited) - 1, 0)
    unknowns = {symbol for fact in slip.facts for symbol in fact.unknowns}
    if 0 < len(unknowns) <= len(slip.facts) and not stated.lead_in.operates:
        yield -2  # Where the sources fix every value, small numbers agree by chance.


def _of_the_edit(
    slip: Slip, stated: Stated, witnesses: Witnesses, senses: Senses
) -> Iterator[float]:
    """Some edits undo what authors do on purpose: add a term, put in a value, name a new thing."""
    old, new = slip.claim.node.at(slip.edit.path), slip.edit.part
    foreign, lost = slip.foreign, slip.lost
    if old.kind == new.kind == "add" and "the term" in slip.edit.description:
        yield (
            -3 if names_in(old) != names_in(new) or len(new.children) > len(old.children) else -1.5
        )
    elif {old.kind, new.kind} == {"name", "number"} or (lost and not foreign and new.kind == "mul"):
        yield -1
    if witnesses.is_in_chain and (foreign or slip.edit.cost >= ADDITION):
        yield -1  # A link may put in what only the prose has said.
    if witnesses.is_in_chain and (old.kind, new.kind) == ("number", "name"):
        yield -4  # And so may a value, whose unit is then left out.
    if foreign & witnesses.new_names:
        is_subject = slip.claim.subject in foreign
        yield -1.5 * is_subject - 2.5 * bool(
            foreign & witnesses.new_names & witnesses.lasting_names
        )
    yield -3.0 * any(senses.is_explained_at(name, stated) for name in foreign)
    for link in slip.sources:
        if any(senses(n, stated).key != senses(n, link.owner).key for n in link.names):
            yield -2
            break


def _of_the_witnesses(stated: Stated, witnesses: Witnesses) -> Iterator[float]:
    yield 2.0 * witnesses.dimensions_agree - 3.0 * witnesses.source_has_a_stray
    if witnesses.for_repaired and not witnesses.for_printed:
        yield 3 if any(stated.is_cited_by(later) for later in witnesses.for_repaired) else 1.5
    elif witnesses.for_printed:
        yield -0.5


def _has_a_zero_put_in(claim: Link) -> bool:
    sides = (side for side in claim.node.children if side.core.text != "0")
    terms = (node for side in sides for _, node in side.walk() if node.kind in ("term", "group"))
    holds_limits = any(
        node.kind in ("integral", "sum", "limit", "between") for _, node in claim.node.walk()
    )
    return not holds_limits and any(term.children[0].core.text == "0" for term in terms)


def _same(first: Link, second: Link) -> bool:
    """Whether two have the same sides, but for the order of their parts."""
    one, other = (
        sorted(sorted(filter(str.isalnum, plain_part(side))) for side in f.node.children)
        for f in (first, second)
    )
    return one == other
