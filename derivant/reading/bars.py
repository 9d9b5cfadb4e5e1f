"""Tells the two bars of an absolute value from each other, and from an evaluation bar."""

from dataclasses import replace

from derivant.reading.errors import BeyondReader
from derivant.reading.token import Token

_BEFORE_AN_OPERAND = ("OPEN", "LBRACE", "ADDOP", "MULOP", "SLASH", "REL", "FUNC", "COMMA")


def with_bars_paired(tokens: list[Token]) -> list[Token]:
    """Bars that pair become brackets. A `\\left.` stays only where an evaluation bar closes it."""
    result = list(tokens)
    opened: list[int] = []
    unused: set[int] = set()
    for index, token in enumerate(tokens):
        if token.kind in ("OPEN", "LBRACE"):
            opened.append(index)
        elif token.kind in ("CLOSE", "RBRACE"):
            while opened and result[opened[-1]].value == ".":
                unused.add(opened.pop())
            if opened and tokens[opened[-1]].kind == "BAR":
                raise _unpaired(tokens[opened[-1]])
            opened = opened[:-1]
        elif token.kind == "BAR":
            innermost = result[opened[-1]].value if opened else ""
            begins = index == 0 or result[index - 1].kind in _BEFORE_AN_OPERAND
            if token.value != "left" and not begins and innermost in ("|", "."):
                opened.pop()
                result[index] = replace(token, kind="CLOSE", value="|")
            elif index + 1 == len(tokens) or tokens[index + 1].kind not in ("LOWER", "UPPER"):
                opened.append(index)
                result[index] = replace(token, kind="OPEN", value="|")
    for index in opened:
        if tokens[index].kind == "BAR":
            raise _unpaired(tokens[index])
    unused |= {index for index in opened if tokens[index].value == "."}
    return [token for index, token in enumerate(result) if index not in unused]


def _unpaired(bar: Token) -> BeyondReader:
    return BeyondReader(
        "a bar with no partner, as in a conditional, is beyond the reader", bar.start
    )
