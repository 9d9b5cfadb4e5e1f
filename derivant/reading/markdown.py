"""Finds the displayed equations of a Markdown document, with their numbers and lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from markdown_it import MarkdownIt

_DISPLAY = re.compile(r"(?<!\\)\$\$(.*?)(?:\$\$|\Z)|(?<!\\)\\\[(.*?)\\\]", re.S)
_LABEL = r"([A-Z]?\.?\d+(?:[.\-]\d+)*[a-z]?)"
_NUMBER_INSIDE = re.compile(
    rf"\\tag\*?\{{\s*\(?([^{{}}]*?)\)?\s*\}}"
    rf"|(?:(?:\\q?quad|\\hfill|\\eqno)\s*)+(?:\\text\{{)?\({_LABEL}\)\}}??(?=\s*(?:$|\\\\|\\end|[.,]))"
    rf"|(?:^|(?<=[.,]\s)|(?<=\s\s))\({_LABEL}\)\s*$"
)
_NUMBER_AFTER = re.compile(rf"[ \t]*\n?[ \t]*(?:<sup>)?\({_LABEL}\)(?:</sup>)?(?=[ \t]*(?:\n|$))")
_NUMBER_BESIDE = re.compile(rf"[ \t]*\({_LABEL}\)")
_PROMOTED = re.compile(rf"^\$([^$\n]*=[^$\n]*)\$(?=[ \t]*\({_LABEL}\))", re.M)
_HIDDEN = re.compile(r"<!--.*?-->|(`+)[^`\n]+\1", re.S)


@dataclass(frozen=True)
class Display:
    """One displayed block, without its number. `line` is where `latex` starts, from 1."""

    latex: str
    label: str
    line: int
    closed: bool = True


def displays(text: str) -> list[Display]:
    found: list[Display] = []
    for display in sorted(_blocks(_without_code(text)), key=lambda display: display.line):
        if display.latex:
            found.append(display)
        elif found and not found[-1].label:  # Converters put a number in a block of its own.
            found[-1] = replace(found[-1], label=display.label)
    for index in range(len(found) - 2, -1, -1):
        # A list that runs over several blocks has its number on the last.
        if not found[index].label and found[index].latex.endswith(","):
            found[index] = replace(found[index], label=found[index + 1].label)
    return found


def _without_code(text: str) -> str:
    """The text with its code and comments blanked, and every line in its place."""
    lines = text.split("\n")
    for token in MarkdownIt("commonmark").disable("inline").parse(text):
        if token.type == "fence" and token.map:
            lines[slice(*token.map)] = [""] * (token.map[1] - token.map[0])
    return _HIDDEN.sub(lambda hidden: re.sub(r"[^\n]", " ", hidden[0]), "\n".join(lines))


def _blocks(text: str) -> Iterator[Display]:
    for pattern in (_DISPLAY, _PROMOTED):
        line, counted = 1, 0
        for block in pattern.finditer(text):
            group = 1 if block[1] is not None else 2
            latex, label = _without_number(block[group])
            after = _NUMBER_BESIDE.match(text, block.end()) or _NUMBER_AFTER.match(
                text, block.end()
            )
            start = block.start(group) + len(latex) - len(latex.lstrip())
            line, counted = line + text.count("\n", counted, start), start
            closed = block.end(group) < block.end()
            if latex.strip() or label:
                yield Display(latex.strip(), label or (after[1] if after else ""), line, closed)


def _without_number(latex: str) -> tuple[str, str]:
    number = _NUMBER_INSIDE.search(latex)
    if number is None:
        return latex, ""
    return latex[: number.start()] + latex[number.end() :], number[number.lastindex or 0]
