"""Finds the upright words after a number that spell its unit."""

import re
from dataclasses import replace

from derivant.checking.dimensions import is_unit
from derivant.reading.token import Token

_NEVER_UNITS = frozenset(("d", "e", "i", "j", "E", "P", "D", "in", "a", "as", "at", "are"))
_LONGEST = 40
_SPELLING = {"SLASH": "/", "MULOP": "*", "UPPER": "^", "LBRACE": "(", "RBRACE": ")", "ADDOP": "-"}
_SAFE = re.compile(r"(?:[^\W\d]+|[ */()]|\^\(?-?\d\)?(?!\^))+")
"""Words and small powers: nothing that a unit parser could be slow on."""


def with_units(tokens: list[Token]) -> list[Token]:
    """The tokens with each unit made one, and each other upright word a name or plain text."""
    result: list[Token] = []
    index = 0
    while index < len(tokens):
        token, length = tokens[index], 1
        if token.kind in ("UPRIGHT", "FRAC") and _ends_a_number(result):
            for count in range(min(_LONGEST, len(tokens) - index), 0, -1):
                if unit := _unit(tokens[index : index + count]):
                    token, length = (
                        Token("UNIT", unit, token.start, tokens[index + count - 1].end),
                        count,
                    )
                    break
        if token.kind == "UPRIGHT":
            token = replace(
                token, kind="NAME" if len(token.value) == 1 and token.value.isalpha() else "TEXT"
            )
        result.append(token)
        index += length
    return result


def _ends_a_number(before: list[Token]) -> bool:
    last = next((token for token in reversed(before) if token.kind != "RBRACE"), None)
    return last is not None and last.kind == "NUMBER"


def _unit(tokens: list[Token]) -> str | None:
    if tokens[-1].kind not in ("UPRIGHT", "RBRACE"):
        return None
    text, fractions, depth = "", [], 0
    for token in tokens:
        depth += (token.kind == "LBRACE") - (token.kind == "RBRACE")
        if depth < 0 or (token.kind == "UPRIGHT" and token.value in _NEVER_UNITS):
            return None
        if token.kind == "FRAC":
            fractions.append(depth)
        elif token.kind in ("UPRIGHT", "NUMBER"):
            text += " " * text[-1:].isalpha() + token.value.replace("·", "*").replace(
                "²", "^2"
            ).replace("³", "^3")
        elif token.kind in _SPELLING:
            text += _SPELLING[token.kind]
            if token.kind == "RBRACE" and fractions and fractions[-1] == depth:
                text += "/"
                fractions.pop()
        else:
            return None
    text = re.sub(r"\((-?\w+(?:\^-?\d)?)\)", r"\1", re.sub(r"\((-?\d)\)", r"\1", text))
    return text if depth == 0 and _SAFE.fullmatch(text) and is_unit(text) else None
