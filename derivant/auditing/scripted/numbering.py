"""Gives back the numbers that equations have lost in a copy."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from derivant.auditing.scripted.paper import Paper
from derivant.reading.documents import Display
from derivant.reading.errors import NotRead
from derivant.reading.scanner import name_of


def numbered(paper: Paper, printed: Sequence[Display]) -> list[Display]:
    """An unnumbered equation is known by its damage, by the symbol it defines, or by its place."""
    if paper.infers_the_rest:
        keyed = keyed_displays(printed).items()
        return [replace(one, label=key) for one, key in keyed if key in paper.pairings]
    labels = list(paper.pairings)
    displays = [replace(display, label=_recognised(paper, display)) for display in printed]
    for index in reversed(range(len(displays) - 1)):
        if not displays[index].label and displays[index].latex.endswith(";"):
            displays[index] = replace(displays[index], label=displays[index + 1].label)
    present = {display.label for display in displays}
    position = 0
    for unnumbered, run in groupby(enumerate(displays), key=lambda item: not item[1].label):
        members = list(run)
        if not unnumbered:
            known = [
                labels.index(display.label) for _, display in members if display.label in labels
            ]
            position = known[-1] + 1 if known else position
            continue
        end = next((n for n in range(position, len(labels)) if labels[n] in present), len(labels))
        # Where fewer are left than are missing, they lead up to the next number.
        start = max(position, end - len(members)) if end < len(labels) else position
        for (index, display), label in zip(members, labels[start:end], strict=False):
            displays[index] = replace(display, label=label)
    return displays


def keyed_displays(printed: Sequence[Display]) -> dict[Display, str]:
    """Each by its number, or else by its left side. Nothing is guessed from its place."""
    seen: Counter[str] = Counter()
    keys = {}
    for display in printed:
        left = "".join(display.latex.partition("=")[0].replace("&", "").split())
        seen[left] += not display.label
        keys[display] = display.label or left + f" ({seen[left]})" * (seen[left] > 1)
    return keys


def _recognised(paper: Paper, display: Display) -> str:
    marked = [damage.label for damage in paper.damage if damage.is_in(display.latex)]
    if marked and display.label not in marked:
        return marked[0]
    if display.label:
        return display.label
    try:
        subject = name_of(display.latex.partition("=")[0])
    except NotRead:
        return ""
    return subject if subject in paper.pairings and not subject.isdigit() else ""
