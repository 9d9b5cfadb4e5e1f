"""One equation of a document as blocks: its words, its standing, and the moves that lead to it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from derivant.checking.verdict import Verdict
from derivant.following.facts import STANDS_FOR
from derivant.following.links import Link
from derivant.reporting.cards import facts_of, statement
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.formulas import unpunctuated
from derivant.reporting.pages.wording import prose, sentence
from derivant.reporting.places import listed
from derivant.teaching.documents.passages import Passage, Passages, Worked
from derivant.teaching.moves.finding import Line

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()
_RENAMING = re.compile(rf"\S+{STANDS_FOR}\S+|it is the solution of .* that is meant")
_LEAP = "This move is checked, but no smaller moves were found for it."
_MISPRINT = (
    "As it is printed, this does not pass the check. Slips get into the most careful texts, and the "
    "check can misread one, so compare it with the original."
)


def step_of(passage: Passage, passages: Passages) -> b.Group:
    finding = passage.finding
    badge = b.Badge(finding.verdict, _standing(passage))
    label = b.Paragraph([b.Strong(passage.name), " ", badge])
    blocks: list[b.Block] = [
        b.Group(
            "quoted",
            [*passage.lead, b.Group("numbered", [statement(finding), label]), *passage.rest],
        ),
        *_remarks(passage, passages),
    ]
    if passage.has_moves:
        working = [
            *working_of(passage, passages),
            b.Paragraph(_how_checked(passage, passages), "aside"),
        ]
        blocks.append(b.Group("working", working))
    return b.Group("step" if passage.has_moves else "passage", blocks, passage.anchor)


def working_of(passage: Passage, passages: Passages) -> Iterator[b.Block]:
    is_chain = (
        len({one.link.place for one in passage.worked}) > 1 or passage.worked[0].link.place > 0
    )
    for one in passage.worked:
        if caption := list(_caption(one, passages, is_chain)):
            yield b.Paragraph(caption, "aside")
        for line in one.moves.lines if one.moves else ():
            words = b.Paragraph(
                [*words_of(line, passages, passage), *[f". {_LEAP}"] * line.is_leap]
            )
            yield b.Group("detour" if line.is_aside else "move", [words, b.Formula(line.latex)])


def words_of(line: Line, passages: Passages, passage: Passage) -> Iterator[b.Inline]:
    for word in line.words:
        if not isinstance(word, Link):
            yield word
        elif word.owner.display is passage.stated.display and word.role != "claim":
            yield "its own condition"
        else:
            yield passages.cited(word.owner)
            yield " as repaired" * word.is_repair


def sources_of(passage: Passage, passages: Passages) -> list[b.Inline]:
    owners = (link.owner for one in passage.worked for link in one.sources)
    ordered = sorted(
        (o for o in owners if o.display is not passage.stated.display),
        key=lambda o: (o.is_inline, o.rank),
    )
    cited = (
        b.Math(unpunctuated(o.latex)) if o.is_inline and o.display.line else passages.cited(o)
        for o in ordered
    )
    return b.joined([[one] for one in {b.plain([one]): one for one in cited}.values()])


def _caption(worked: Worked, passages: Passages, is_chain: bool) -> Iterator[b.Inline]:
    link, moves = worked.link, worked.moves
    if is_chain:
        yield f"The {_ORDINALS[link.place] if link.place < len(_ORDINALS) else 'next'} equals sign. "
    if link.case is not None:
        yield "One of its cases. "
    if link.is_repair:
        yield "These moves lead to the repaired form. "
    if moves is None:
        yield "It is checked, but no moves were found for it."
    elif moves.verifies:
        source = passages.cited(moves.verifies.owner)
        yield from (
            "It is a solution if it satisfies ",
            source,
            ", so put it into that.",
        )
    elif any(node.text in ("±", "∓") for _, node in link.node.walk()):
        yield f"The moves take the {'upper' if link.sign > 0 else 'lower'} signs."


def _is_said_to_follow(passage: Passage) -> bool:
    words = passage.stated.lead_in
    return (
        words.concludes
        and bool(words.operates or words.cited)
        and not (words.defines or words.is_empty)
    )


def _standing(passage: Passage) -> str:
    words = {
        Verdict.PREMISE: "taken as given",
        Verdict.UNDECIDED: "not checked",
        Verdict.UNREADABLE: "not read",
    }
    return "flagged" if passage.finding.verdict.accuses else words.get(passage.finding.verdict, "")


def _remarks(passage: Passage, passages: Passages) -> Iterator[b.Block]:
    finding = passage.finding
    reason = passages.renamed(finding.reason)
    if finding.verdict.accuses:
        conditions = list(map(passages.renamed, finding.conditions))
        _, *facts = facts_of(
            replace(finding, reason=reason, conditions=conditions, repairs=finding.repairs[:2])
        )
        yield b.Group("card", [b.Paragraph([_MISPRINT]), b.Facts(facts)])
    elif finding.priority:
        yield _aside(f"This is worth a second look, though it may well be right: {reason}")
    elif finding.verdict in (Verdict.UNDECIDED, Verdict.UNREADABLE):
        yield _aside(f"No moves are shown, as this could not be checked: {reason}")
    elif finding.verdict == Verdict.PREMISE and _is_said_to_follow(passage):
        yield _aside("No way to this from the earlier equations was found, so no moves are shown")
    elif finding.verdict.holds and not passage.has_moves:
        sources = sources_of(passage, passages)
        how = ["It follows from ", *sources] if sources else ["It holds on its own"]
        taking = taking_of(finding.conditions, passages)
        yield b.Paragraph(
            [*how, ". That is checked, but no moves were found to show it. ", *taking], "aside"
        )
    if finding.inherits:
        carried = passages.renamed(
            listed(one if one.startswith("line ") else f"Eq {one}" for one in finding.inherits)
        )
        yield _aside(f"It follows from {carried} as printed, so any slip there is carried into it")


def _how_checked(passage: Passage, passages: Passages) -> list[b.Inline]:
    found = [one.moves for one in passage.worked if one.moves]
    verdicts = [line.verdict for moves in found for line in moves.lines]
    rough = verdicts.count(Verdict.CONFIRMED)
    how = "Each move is proved by exact algebra. "
    if rough:
        some = (
            "Each move is"
            if rough == len(verdicts)
            else "One move is"
            if rough == 1
            else f"{rough} moves are"
        )
        how = f"{some} confirmed with numbers in high precision{', and the rest proved' * (rough < len(verdicts))}. "
    own = [] if passage.finding.verdict.accuses else unspoken(passage)
    return [
        how,
        *taking_of([*own, *(one for moves in found for one in moves.conditions)], passages),
    ]


def unspoken(passage: Passage) -> list[str]:
    """Its conditions, but for those that a move states: that one name stands for another."""
    return [one for one in passage.finding.conditions if not _RENAMING.fullmatch(one)]


def taking_of(conditions: list[str], passages: Passages) -> list[b.Inline]:
    words = passages.renamed("; ".join(dict.fromkeys(conditions)))
    return prose(f"Taking: {words}.", letters=True) if words else []


def _aside(words: str) -> b.Paragraph:
    return b.Paragraph(prose(sentence(words), letters=True), "aside")
