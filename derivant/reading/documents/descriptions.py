"""What the prose says of a symbol's type: that it is a matrix, varies with time, is constant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from derivant.letters import Role
from derivant.reading.errors import NotRead
from derivant.reading.scanner import name_of

MENTION = r"(?:(?<!\$)\$[^$\n]{1,80}\$(?!\$)|\\\([^\n]{1,80}?\\\))"
MENTIONS = rf"{MENTION}(?:(?:\s?,\s*(?:and\s+|or\s+)?|\s+(?:and|or)\s+){MENTION})*"
_ONE = re.compile(MENTION)
_RUN = re.compile(MENTIONS)
_NOUN = r"(matri(?:x|ces)|vectors?|tensors?|scalars?|random variables?|integers?|complex numbers?|constants?)"
_ADJECTIVE = rf"(?:(?!(?:of|in|for|with|and|or|by|to|from|on|at|as|is|are|that|which|the|an?)\b)[A-Za-z][\w-]*,?|{MENTION}(?:-\w+)?)\s+"
_ENDS = r"(?=\s*(?:[^\w\s-]|\Z|(?:and|of|with|whose|that|which|in|for|given|defined|containing|at|on|to|by|field|is|as|such|representing)\b))"
_AFTER = re.compile(
    rf"(?:\s*\([^()$]*\))?\s+(?:(?:is|are|be|denotes?|represents?|being)\s+(?:an?\s+|the\s+)?|the\s+|an?\s+)"
    rf"((?:{_ADJECTIVE}){{0,4}}?){_NOUN}{_ENDS}"
)
_BEFORE = re.compile(rf"\b((?:[\w-]+\s+){{0,3}}){_NOUN}(?:\s+field)?,?\s+\Z")
_PREDICATE = re.compile(
    r"\s+(?:(?:is|are|be|being)\s+)?(?:(?:assumed|taken)\s+(?:to be\s+|as\s+)?)?"
    r"(symmetric|orthogonal|diagonal|constant|uniform|complex|random)\b(?!\s+(?!and|throughout|in|over|with|along|across|within)[a-z])"
)
_VARIES = re.compile(
    r"\s+(?:[a-z]+\s+){0,2}?(?:(?:depends?\s+(?:only\s+)?on|(?:is|are)\s+(?:a\s+)?functions?\s+of|"
    r"(?:var(?:y|ies)|changes?|falls?|rises?|grows?|decays?|increases?|decreases?)\s+(?:with|in|over|along))\s+"
    rf"((?:{MENTIONS}|time|space|position|and|the|both|[\s,])+))"
)
_SUBJECTS = re.compile(rf"(?:{MENTIONS}\s+and\s+the\s+(?:[a-z]+\s+){{1,3}})+\Z")
_SIZE = re.compile(r"\(?\s*(\w+)\s*(?:\\times|×)\s*(\w+)\s*\)?")
_CALL = re.compile(r"(.+?)\s*(?:\\left)?\(([^()]*?)(?:\\right)?\)\s*")
_RANKS = {"matr": "matrix", "vect": "vector", "tens": "matrix", "scal": "scalar"}
_QUALITIES = {
    "symmetric": "is_symmetric",
    "orthogonal": "is_orthogonal",
    "rotation": "is_orthogonal",
}
_QUALITIES |= {"diagonal": "is_diagonal", "identity": "is_identity", "complex": "is_complex"}
_QUALITIES |= {"random": "is_random", "integer": "is_whole"}


@dataclass(frozen=True)
class Description:
    """`fields` are those of a `Declaration`, with a rank as its word."""

    name: str
    position: int
    fields: dict[str, Any]


def descriptions(text: str) -> Iterator[Description]:
    for run in _RUN.finditer(text):
        names = names_mentioned(run[0])
        before = text[max(run.start() - 160, 0) : run.start()]
        found = [
            _of_noun(*noun.groups())
            # In "K is a matrix, u is a vector", the noun before u is not about it.
            for noun in [_AFTER.match(text, run.end()) or _BEFORE.search(before[-70:])]
            if noun
        ]
        if quality := _PREDICATE.match(text, run.end()):
            found.append(
                _of_noun(f"{quality[1]} ", "constant" * (quality[1] in ("constant", "uniform")))
            )
        for name in names:
            yield from (Description(name, run.start(), fields) for fields in found if fields)
        if (varies := _VARIES.match(text, run.end())) and (along := _variables(varies[1])):
            others = _SUBJECTS.search(before)
            for name in (*names, *names_mentioned(others[0] if others else "")):
                yield Description(name, run.start(), {"varies_with": along})
        for mention in _ONE.findall(run[0]):
            call = _CALL.fullmatch(_inside(mention))
            called, arguments = (_names(part) for part in call.groups()) if call else ((), ())
            if call and len(called) == 1 and len(arguments) == call[2].count(",") + 1:
                yield Description(called[0], run.start(), {"parameters": arguments})


def _of_noun(adjectives: str, noun: str) -> dict[str, Any]:
    words = f"{adjectives}{noun}".lower()
    fields: dict[str, Any] = {
        field: True
        for word, field in _QUALITIES.items()
        if re.search(rf"(?<![\w-]){word}", words)
        and not re.search(r"skew|anti|non|block|not ", words)
    }
    if noun.startswith("constant"):
        return {"varies_with": frozenset()}
    if noun[:4] in _RANKS and not re.search(r"third|fourth|3rd|4th", words):
        size = _SIZE.search(adjectives)
        fields |= {"rank": _RANKS[noun[:4]]} | ({"axes": size.groups()} if size else {})
    is_of_matrices = {"is_symmetric", "is_orthogonal", "is_diagonal", "is_identity"}
    return (
        fields
        if fields.get("rank", "matrix") == "matrix"
        else {f: v for f, v in fields.items() if f not in is_of_matrices}
    )


def _variables(words: str) -> frozenset[str]:
    prose = _ONE.sub(" ", words)
    named = {*names_mentioned(words), *(Role.TIME.value if "time" in prose else ())}
    return frozenset(
        named.union(Role.COORDINATE.value if re.search("space|position", prose) else ())
    )


def names_mentioned(text: str) -> list[str]:
    """The symbols that stand as formulas of their own, or in a list, without their arguments."""
    found: list[str] = []
    for mention in _ONE.findall(text):
        call = _CALL.fullmatch(inside := _inside(mention))
        found += _names(call[1] if call else inside.strip("()"))
    return found


def _inside(mention: str) -> str:
    return (mention[1:-1] if mention[0] == "$" else mention[2:-2]).strip(" ,.")


@lru_cache(maxsize=4096)
def _names(latex: str) -> tuple[str, ...]:
    try:
        names = tuple(name_of(part) for part in re.split(r",(?![^{]*\})", latex) if part.strip())
    except (NotRead, RecursionError):
        return ()
    return (
        names
        if all(re.fullmatch(r"[^\W\d_][^\s=<>+/()-]{0,5}(?:[_^]\S*)?", n) for n in names)
        else ()
    )
