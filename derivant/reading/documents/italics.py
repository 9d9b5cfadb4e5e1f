"""Finds the symbols in styled prose: an italic letter, or a letter with a subscript."""

import re
import unicodedata
from itertools import groupby
from typing import NamedTuple

from derivant.reading.documents.dialect import RELATION

PLAIN, ITALIC, LOWERED, RAISED, VERBATIM = " i_^v"
"""The styles. What is verbatim, such as a formula, is in the dialect already."""


class Styled(NamedTuple):
    text: str
    style: str


# It is matched against one letter for each character: see `_kind`.
_SYMBOL = re.compile(r"(?<![ia.])(?:i{1,3}(?=[_^])|i(?![ia]|\. ?i)|(?<![0_^])a(?=_))[_^]*")
_FORMULA = re.compile(r"\$[^$\n]+\$")
_CALL = rf"{_FORMULA.pattern}(?:\((?:{_FORMULA.pattern}|[\d, ])+\))?"
_OPERAND = rf"(?:{_CALL}|\d+(?:\.\d+)?)+"
# An equation that is typed as text, with only its symbols set apart: "$h$($x$) = 2$x$".
_STATEMENT = re.compile(
    rf"\\\$|\$\$[^\n]*?\$\$|(?P<statement>{_CALL}(?: ?[-+−/·×=<>≤≥≈] ?[-−]?{_OPERAND})*+)"
)
_STATEMENT_END = re.compile(
    r"[,.;:)](?!\d)|\Z|\n| (?!(?:sin|cos|tan|exp|log|ln|max|min))[a-z]{2,}\b(?![(<])"
)
_GOES_BACK = re.compile(
    r"(?:[-+−/·×=<>≤≥≈∂∇Δ∑√|$\d] ?|[^\s(]|\S\(|\b(?:sin|cos|tan|exp|log|ln) )\Z"
)
_MATHEMATICAL_LETTERS = re.compile("([\U0001d400-\U0001d7ffℎ]+)")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200d\u2060-\u2064\ufeff\ue000-\ue003]")


def with_symbols(pieces: list[Styled]) -> str:
    """The prose in the dialect, with each symbol as inline mathematics."""
    characters = [
        Styled(one, style) for piece in pieces for text, style in _normal(piece) for one in text
    ]
    kinds = "".join(map(_kind, characters))
    parts, position = [], 0
    for symbol in _SYMBOL.finditer(kinds):
        parts += [_prose(characters[position : symbol.start()])]
        is_glued = kinds[symbol.end() : symbol.end() + 1] in (VERBATIM, "i")
        parts += [_symbol(characters[slice(*symbol.span())]) + " " * is_glued]
        position = symbol.end()
        parts += [" "] if kinds[position : position + 1] == "0" else []  # Or it reads as a price.
    return _STATEMENT.sub(_as_one_formula, "".join([*parts, _prose(characters[position:])]))


def _as_one_formula(statement: re.Match[str]) -> str:
    text = statement["statement"] or ""
    is_whole = text.count("(") == text.count(")") and _STATEMENT_END.match(
        statement.string, statement.end()
    )
    before = statement.string[max(statement.start() - 10, 0) : statement.start()]
    if not (is_whole and RELATION.search(_FORMULA.sub("", text))) or _GOES_BACK.search(before):
        return statement[0]
    latex = re.sub(r"(?<=\w)\$+(?=\w)", " ", text).replace("$", "").replace("−", "-")
    return f"${latex}$"


def _normal(piece: Styled) -> list[Styled]:
    if piece.style == VERBATIM:
        return [piece]
    parts = _MATHEMATICAL_LETTERS.split(_INVISIBLE.sub("", piece.text).replace("\xa0", " "))
    style = ITALIC if piece.style == PLAIN else piece.style
    return [
        Styled(unicodedata.normalize("NFKC", part), style)
        if index % 2
        else Styled(part, piece.style)
        for index, part in enumerate(parts)
    ]


def _kind(character: Styled) -> str:
    """`i` and `a` are italic and upright letters, `0` a digit, `.` the stop in an italic "i.e."."""
    text, style = character
    if style in (LOWERED, RAISED, VERBATIM):
        return style
    if text.isalpha():
        return "i" if style == ITALIC else "a"
    return "." if (text, style) == (".", ITALIC) else "0" if text.isdigit() else " "


def _runs(characters: list[Styled]) -> list[Styled]:
    runs = groupby(characters, key=lambda one: one.style)
    return [Styled("".join(one.text for one in run), style) for style, run in runs]


def _symbol(characters: list[Styled]) -> str:
    latex = ""
    for text, style in _runs(characters):
        text = re.sub(r"[$\\{}%#]", "", text).strip().replace("−", "-").replace("–", "-")
        if style in (LOWERED, RAISED) and text:
            text = style + (text if len(text) == 1 else f"{{{text}}}")
        latex += text
    return f"${latex}$"


def _prose(characters: list[Styled]) -> str:
    tags = {LOWERED: "<sub>{}</sub>", RAISED: "<sup>{}</sup>"}
    return "".join(
        text if style == VERBATIM else tags.get(style, "{}").format(text.replace("$", r"\$"))
        for text, style in _runs(characters)
    )
