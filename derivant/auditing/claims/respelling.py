"""Respells the LaTeX of handbooks and algebra systems in forms that the reader knows.

Each new spelling is padded to the length of the old, so every place in the source keeps its number.
"""

import re
from collections.abc import Callable

_INSIDE = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*?"
_OPENING = r"F(?:_\{?\d\}?)?\}*\s*(?:\\left)?\(\s*"
_STACKED = re.compile(rf"{_OPENING}(\{{){_INSIDE}(\\atop){_INSIDE}(\}})\s*;")
_TABULATED = re.compile(
    rf"{_OPENING}(\\begin\{{matrix\}}).*?(\\\\).*?(\\end\{{matrix\}}\s*\\middle\|)"
)
_BRACED_STEP = re.compile(r"(\{)(?:\\mathrm\{d\}|\\partial)\s*(?:\w|\\[a-z]+)?(\})\^")
_NO_PARAMETERS = re.compile(r"(?<=[;(])\s*-?\s*;")
_SPELLINGS = {
    r"\\\*": "",
    r"\\mskip\s*-?[\d.]+\s*mu": "",
    r"\\genfrac\s*\{?\(\}?\s*\{?\)\}?\s*\{0(?:\.0)?pt\}\s*\{\d?\}": r"\binom",
    r"\\operatorname\{Re\}": r"\Re",
    r"\\operatorname\{Im\}": r"\Im",
    r"\\operatorname\{(?:ph|Arg)\}": r"\arg",
}
_RECTANGULAR = re.compile(r"(?<![\w^}])[\d.]+\s*[+−-]\s*[ij]\d")
_IMAGINARY_FIRST = re.compile(r"(?<![\w\\])([ij])(\d+)(?![\d.^])")
_BARE_PI = re.compile(r"(?<![\\\w{])pi(?![\w}])")


def respelt(source: str) -> str:
    for pattern, text in _SPELLINGS.items():
        source = re.sub(pattern, _padded(text), source)
    source = _BRACED_STEP.sub(_groups_as(" ", " "), source)
    # The parameters of a hypergeometric function, one row above the other.
    source = _STACKED.sub(_groups_as("", ";", ""), source)
    source = _TABULATED.sub(_groups_as("", ";", ";"), source)
    if re.search(_OPENING, source):
        source = _NO_PARAMETERS.sub(_padded(""), source)
    if _RECTANGULAR.search(source):  # There j4 is 4j, and no j₄.
        source = _IMAGINARY_FIRST.sub(r"\2\1", source)
    letters = re.sub(r"\\[A-Za-z]+|\b[A-Za-z]{3,}\b", "", _BARE_PI.sub("", source))
    return source if "p" in letters or "i" in letters else _BARE_PI.sub("π ", source)


def _padded(text: str) -> Callable[[re.Match[str]], str]:
    return lambda found: text.ljust(len(found[0]))


def _groups_as(*texts: str) -> Callable[[re.Match[str]], str]:
    def replaced(found: re.Match[str]) -> str:
        letters = list(found[0])
        for number, text in enumerate(texts, 1):
            start, end = (place - found.start() for place in found.span(number))
            letters[start:end] = text.ljust(end - start)
        return "".join(letters)

    return replaced
