"""Rewrites the shorthands for a symbol's range as plain relations."""

import re
from dataclasses import replace

from derivant.reading.token import Token

_LOOKAHEAD = 20
_COUNTING = re.compile(r"([01]),(?:\d,){1,3}…")


def with_ranges_spelt_out(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    index = 0
    while index < len(tokens):
        ahead = tokens[index : index + _LOOKAHEAD]
        starts = [token.kind for token in ahead[:2]] == ["NAME", "REL"]
        written, length = (starts and (_interval(ahead) or _counting(ahead))) or (ahead[:1], 1)
        result += written
        index += length
    return result


def _interval(tokens: list[Token]) -> tuple[list[Token], int] | None:
    """`x ∈ [a, b)` as `a ≤ x < b`, which also spares its brackets from having to match."""
    name, sign, *rest = tokens
    kinds = [token.kind for token in rest]
    if sign.value != "∈" or "CLOSE" not in kinds or rest[0].value not in ("(", "["):
        return None
    close = kinds.index("CLOSE")
    if "COMMA" not in kinds[:close]:
        return None
    comma = kinds.index("COMMA")
    above = replace(sign, value="≤" if rest[0].value == "[" else "<")
    below = replace(rest[comma], kind="REL", value="≤" if rest[close].value == "]" else "<")
    return [*rest[1:comma], above, name, below, *rest[comma + 1 : close]], close + 3


def _counting(tokens: list[Token]) -> tuple[list[Token], int] | None:
    """`n = 1, 2, …` as `n ∈ ℕ`."""
    name, sign, *rest = tokens
    found = _COUNTING.match("".join(token.value for token in rest))
    if sign.value != "=" or not found or [t.kind for t in rest[found.end() :]][:1] == ["COMMA"]:
        return None
    numbers = Token("SET", "N", rest[0].start, rest[found.end() - 1].end)
    return [name, replace(sign, value="∈"), numbers], found.end() + 2
