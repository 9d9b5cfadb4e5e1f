"""Finds the stretches of mathematics in the dialect: displayed blocks and inline formulas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

ENVIRONMENTS = (
    r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|IEEEeqnarray|displaymath|dmath|"
    r"xalignat|subeqnarray)\*?"
)

# MathJax needs no dollar signs around an inner environment either.
_INNER = "aligned|gathered|split"
_OPENING = re.compile(rf"\\begin\s*\{{({ENVIRONMENTS}|{_INNER})\}}|\$\$?|\\[\[(]|\\[\\$]")
_ENVIRONMENT = re.compile(rf"\\(?:begin|end)\s*\{{{ENVIRONMENTS}\}}")
_BOX = r"\\(?:text[a-z]{0,6}|[mh]box)\s*\{(?:[^{}]|\{[^{}]*\})*+\}"
_INLINE_REST = {
    "$": re.compile(rf"((?:{_BOX}|\\.|[^$\\\n]|\n(?![ \t]*\n)){{1,5000}}+)\$", re.S),
    r"\(": re.compile(r"((?:\\[^()]|[^\\\n]|\n(?![ \t]*\n)){1,5000}+)\\\)", re.S),
}
_NO_PRICE = re.compile(r"(?![\d\s])[^\n]*?(?:[\\_^]|[=<>]\s*\Z)")
_CLOSERS = {"$$": r"\$\$", r"\[": r"\\\]"}
_PARAGRAPH_END = re.compile(r"\n[ \t]*\n|\Z")
_SENTENCE = re.compile(r"\n[ \t]*\n[^\\\n]*?(?:\b[A-Za-z]{2,}[ ,:]+){3}")
_LONGEST = 100_000
_LONGEST_ENVIRONMENT = 2_000_000


@dataclass(frozen=True)
class Block:
    """`span` is the whole of it, and `body` what stands between its delimiters."""

    span: tuple[int, int]
    body: tuple[int, int]
    environment: str = ""
    is_inline: bool = False
    closed: bool = True


def blocks(text: str, is_latex: bool = False) -> Iterator[Block]:
    position, last_bracket = 0, text.rfind(r"\]")
    while opening := _OPENING.search(text, position):
        start, position = opening.span()
        if is_latex and opening[1] and re.fullmatch(_INNER, opening[1]):
            continue
        if opening[0] in _INLINE_REST:
            rest = _INLINE_REST[opening[0]].match(text, position)
            if rest and (is_latex or not _is_between_prices(rest)):
                position = rest.end()
                yield Block((start, position), rest.span(1), is_inline=True)
        elif opening[0] not in ("\\\\", "\\$") and (opening[0] != r"\[" or start < last_bracket):
            block = _displayed(text, opening)
            if block.closed or opening[0] != r"\[":  # In Markdown that may be a plain bracket.
                position = block.span[1]
                yield block


def _is_between_prices(rest: re.Match[str]) -> bool:
    """Outside LaTeX a dollar sign needs no escape, so one before a digit may be money."""
    is_before_digit = rest[0][-1] == "$" and rest.string[rest.end() : rest.end() + 1].isdigit()
    return is_before_digit and not _NO_PRICE.match(rest[1])


def _displayed(text: str, opening: re.Match[str]) -> Block:
    start, first = opening.span()
    name = opening[1] and re.escape(opening[1])
    closer = re.compile(rf"\\end\s*\{{{name}\}}" if name else _CLOSERS[opening[0]]).search(
        text, first, first + (_LONGEST_ENVIRONMENT if name else _LONGEST)
    )
    # One lost delimiter must not turn all the prose after it into mathematics.
    if closer is None or (not name and _SENTENCE.search(text, first, closer.start())):
        end = _PARAGRAPH_END.search(text, first + 2, first + _LONGEST)
        last = min(end.start() if end else first, len(text))
        return Block((start, last), (first, last), opening[1] or "", closed=False)
    last, span = closer.start(), (start, closer.end())
    if name and re.fullmatch(_INNER, name):
        return Block(span, span)
    inner = list(_ENVIRONMENT.finditer(text, first, last))
    if not opening[1] and len(inner) == 2 and not text[first : inner[0].start()].strip():
        rest = text[inner[1].end() : last]
        if not rest.strip():
            name = inner[0][0].partition("{")[2][:-1]
            return Block(span, (inner[0].end(), inner[1].start()), name)
    return Block(span, (first, last), opening[1] or "")
