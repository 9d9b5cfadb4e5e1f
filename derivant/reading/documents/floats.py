"""Moves figures and tables out of the sentences that they interrupt, as LaTeX does on the page."""

import re

from derivant.reading.documents.blocks import ENVIRONMENTS
from derivant.reading.documents.dialect import HEADING
from derivant.reading.documents.traced import Traced

_FLOAT = re.compile(r"\\begin\{((?:wrap|sideways|margin|SC)?(?:figure|table)\*?)\}")
_DISPLAY = re.compile(rf"\s*(?:\\begin\s*\{{(?:{ENVIRONMENTS}|subequations)\}}|\\\[|\$\$)")
_NUMBERED = re.compile(rf"\\begin\s*\{{{ENVIRONMENTS}\}}")
_GOES_ON = re.compile(r"\s*[a-z]")
_NEW_PARAGRAPH = re.compile(rf"\n[ \t]*\n(?=\s*[A-Z][a-z ,])|(?={HEADING})|\Z")
_SPACE = re.compile(r"\s*")


def with_floats_aside(source: Traced) -> Traced:
    """Such a float goes to the end of its paragraph."""
    text, position = source.text, 0
    parts: list[Traced] = []
    waiting: list[Traced] = []
    place = 0
    for start, end in _runs(text):
        if waiting and place <= start:
            parts += [source[position:place], *waiting]
            position, waiting = place, []
        cuts_in = _DISPLAY.match(text, end) or _GOES_ON.match(text, end)
        if (cuts_in or waiting) and not _NUMBERED.search(text, start, end):
            last = position + len(text[position:start].rstrip())
            parts += [source[position:last], source.written("\n", start)]
            waiting += [
                source.written("\n\n", start),
                source[start:end],
                source.written("\n\n", end),
            ]
            position = _SPACE.match(text, end).end()  # type: ignore[union-attr]
            if place < position:
                place = _NEW_PARAGRAPH.search(text, position).start()  # type: ignore[union-attr]
    place = max(place, position)
    return Traced.joined([*parts, source[position:place], *waiting, source[place:]])


def _runs(text: str) -> list[tuple[int, int]]:
    """The span of each float, or of several that follow one another."""
    runs: list[tuple[int, int]] = []
    position = 0
    while opening := _FLOAT.search(text, position):
        closing = rf"\end{{{opening[1]}}}"
        if (last := text.find(closing, opening.end())) < 0:
            break
        start = (
            runs.pop()[0]
            if runs and not text[position : opening.start()].strip()
            else opening.start()
        )
        position = last + len(closing)
        runs.append((start, position))
    return runs
