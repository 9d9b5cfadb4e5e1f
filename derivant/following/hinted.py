"""Applies the author's hints: what an equation comes from, and what is supposed on the way.

A hint says what the words before the equation might have said. It is never a verdict.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from derivant.following.links import Link
from derivant.following.statements import Stated
from derivant.reading.documents.step_hints import StepHint
from derivant.reading.errors import NotRead
from derivant.reading.meaning import readings
from derivant.reading.statements import statements
from derivant.reading.tree import Node


def cite_as_hinted(found: Sequence[Stated], hints: Sequence[StepHint]) -> None:
    """The hinted sources take the place of whatever the words before an equation say of it."""
    for hint in hints:
        for source in hint.sources:
            cited = _named(source, found)
            if not cited:
                raise hint.error(f'comes from "{source}", but {_lacking(source, found)}')
            _give_key(source, cited, found)
        for stated in _steps(hint, found):
            if hint.sources:
                words = replace(
                    stated.lead_in, varies=False, defines=False, qualifies=False, poses=False
                )
                stated.lead_in = replace(
                    words, cited=hint.sources, derives=True, concludes=True, operates=True
                )


def with_suppositions(
    links: Sequence[Link], found: Sequence[Stated], hints: Sequence[StepHint]
) -> list[Link]:
    """Each `given` stands before the links of its equation, and serves no other."""
    supposed: dict[Stated, list[Link]] = {}
    for hint in hints:
        for stated in _steps(hint, found):
            nodes = (node for latex in hint.given for node in _relations(latex, stated, hint))
            supposed.setdefault(stated, []).extend(Link(stated, n, "supposition") for n in nodes)
    return [one for link in links for one in (*supposed.pop(link.owner, ()), link)]


def _named(name: str, found: Sequence[Stated]) -> list[Stated]:
    return [stated for stated in found if name in (stated.label, *stated.display.keys)]


def _steps(hint: StepHint, found: Sequence[Stated]) -> list[Stated]:
    """The statements of the hint's equation, without those that it adds after "where"."""
    named = _named(hint.label, found)
    if not named:
        raise hint.error(f"has a hint, but {_lacking(hint.label, found)}")
    is_own = (not (one.is_aside or one.lead_in.qualifies) for one in named)
    return [stated for stated, own in zip(named, is_own, strict=True) if own] or named[:1]


def _give_key(name: str, cited: Sequence[Stated], found: Sequence[Stated]) -> None:
    """An equation with no number can then be cited by its line."""
    for display in [one.display for one in cited if not one.display.label]:
        keyed = replace(display, keys=(*display.keys, name))
        for stated in found:
            if stated.display is display:
                stated.display = keyed


def _lacking(name: str, found: Sequence[Stated]) -> str:
    labels = [stated.display.label for stated in found if stated.display.label]
    known = f"its numbers run from {labels[0]} to {labels[-1]}, and " if labels else ""
    return (
        f'the document has no equation "{name}": {known}one with no number is named by the line '
        'that it starts on, as "line 12"'
    )


def _relations(latex: str, stated: Stated, hint: StepHint) -> Iterator[Node]:
    source = latex.strip().strip("$")
    try:
        for statement in statements(source, stated.vocabulary):
            formula = next(iter(readings(statement, source, stated.vocabulary)))
            if formula.conditions:
                raise hint.error(f"is given '{latex}', which has a condition of its own")
            yield from formula.links
    except NotRead as error:
        raise hint.error(f"is given '{latex}', which cannot be read: {error}") from None
    except RecursionError:
        raise hint.error("is given a formula that is nested too deeply") from None
