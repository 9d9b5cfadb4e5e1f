"""Rewrites the shorthands for a symbol's range as plain relations."""

import re
from dataclasses import replace

from derivant.reading.token import BEFORE_AN_OPERAND, NAME_MARKS, Token, cut, partner

_LOOKAHEAD = 12
_COUNTING = re.compile(r"([01]),(?:\d,){1,3}…")


def with_ranges_spelt_out(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    index = 0
    while index < len(tokens):
        token, start = tokens[index], len(result) - 1
        if token.kind == "REL":
            while start > 0 and result[start].kind in NAME_MARKS:
                start -= 1
            if _is_subject(result, start):
                found = _interval(result[start:], tokens, index) or _counting(
                    result[start:], tokens, index
                )
                if found:
                    result[start:], index = found
                    continue
        result.append(token)
        index += 1
    return result


def _is_subject(tokens: list[Token], start: int) -> bool:
    """Whether a name stands alone there, and is not the last of a list or of a product."""
    if start < 0 or tokens[start].kind != "NAME":
        return False
    before = [token.kind for token in tokens[max(start - 3, 0) : start]]
    is_listed = before[-2:] == ["NAME", "COMMA"] and (
        len(before) == 2 or before[0] in ("GAP", "TEXT", "NEWLINE")
    )
    return not before or (before[-1] in (*BEFORE_AN_OPERAND, "TEXT") and not is_listed)


def _interval(name: list[Token], tokens: list[Token], at: int) -> tuple[list[Token], int] | None:
    """`x ∈ [a, b)` as `a ≤ x < b`."""
    sign, opening = tokens[at], tokens[min(at + 1, len(tokens) - 1)]
    if sign.value != "∈" or opening.kind != "OPEN" or opening.value[0] not in "([":
        return None
    close = partner(tokens, at + 1)
    ends = cut(tokens[at + 2 : close], "COMMA")
    after = tokens[close + 1] if close + 1 < len(tokens) else sign
    if len(ends) != 2 or not all(ends) or after.kind == "UPPER" or after.value in ("×", "∪"):
        return None
    above = replace(sign, value="≤" if opening.value[0] == "[" else "<")
    below = replace(tokens[close], kind="REL", value="≤" if tokens[close].value == "]" else "<")
    return [*ends[0], above, *name, below, *ends[1]], close + 1


def _counting(name: list[Token], tokens: list[Token], at: int) -> tuple[list[Token], int] | None:
    """`n = 1, 2, …` as `n ∈ ℕ`."""
    sign, *rest = tokens[at : at + _LOOKAHEAD]
    found = _COUNTING.match("".join(token.value[:1] for token in rest))
    if sign.value != "=" or not found or any(len(t.value) > 1 for t in rest[: found.end()]):
        return None
    more = [token.kind for token in rest[found.end() :] if token.kind != "COMMA"][:1]
    if more in (["NAME"], ["NUMBER"], ["OPEN"], ["FRAC"]):
        return None
    numbers = Token("SET", "N", rest[0].start, rest[found.end() - 1].end)
    return [*name, replace(sign, value="∈"), numbers], at + found.end() + 1
