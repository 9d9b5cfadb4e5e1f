"""Pairs brackets, and tells the bars of an absolute value from those that evaluate or condition."""

from dataclasses import replace

from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader
from derivant.reading.token import BEFORE_AN_OPERAND, MOST_LEVELS, OPENERS, Token, partner, relates

_BARS = {"BAR": "|", "BARS": "‖"}
_INTERVALS = {("[", ")"): "[)", ("(", "]"): "(]"}


def with_brackets_paired(tokens: list[Token]) -> list[Token]:
    """Afterwards every bracket has its partner, and one that had none is a fault.

    Bars that pair are brackets too. A BAR that is left evaluates, and a MID parts two things.
    """
    return _Pairing(_with_angles(tokens)).paired()


def _with_angles(tokens: list[Token]) -> list[Token]:
    """`<x>` as `⟨x⟩`, where the first sign has no left side."""
    result, opened = list(tokens), 0
    for index, token in enumerate(tokens):
        if token.kind != "REL" or token.value not in "<>":
            continue
        if token.value == ">" and opened:
            result[opened - 1] = replace(tokens[opened - 1], kind="OPEN", value="⟨")
            result[index], opened = replace(token, kind="CLOSE", value="⟩"), 0
        elif token.value == "<":
            begins = not index or tokens[index - 1].kind in ("REL", "ADDOP", "MULOP", *OPENERS)
            opened = index + 1 if begins else 0
    return result


class _Pairing:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._result = list(tokens)
        self._opened: list[int] = []
        self._listing: set[int] = set()
        self._unused: set[int] = set()

    def paired(self) -> list[Token]:
        for index, token in enumerate(self._tokens):
            if token.kind in OPENERS:
                self._open(index)
            elif token.kind in ("CLOSE", "RBRACE"):
                self._close(index, token)
            elif token.kind in _BARS:
                self._bar(index, token)
            elif token.kind == "COMMA" and self._opened:
                self._listing.add(self._opened[-1])
            elif token.value == ":" and self._innermost() == "{" and self._is_condition(index):
                self._result[index] = replace(token, kind="MID", value="|")
            elif token.kind in ("REL", "CELL", "ROW"):
                self._settle_bars()
        while self._opened:
            self._abandon()
        return [token for index, token in enumerate(self._result) if index not in self._unused]

    def _open(self, index: int) -> None:
        self._opened.append(index)
        if len(self._opened) > MOST_LEVELS:
            start = self._tokens[index].start
            raise BeyondReader(f"it is nested more than {MOST_LEVELS} levels deep", start)

    def _innermost(self, depth: int = 1) -> str:
        if len(self._opened) < depth:
            return ""
        token = self._result[self._opened[-depth]]
        return token.value if token.kind == "OPEN" else "brace"

    def _is_bar(self) -> bool:
        return bool(self._opened) and self._tokens[self._opened[-1]].kind in _BARS

    def _settle_bars(self) -> None:
        """No absolute value holds a relation."""
        while self._is_bar():
            self._abandon()

    def _abandon(self) -> None:
        index = self._opened.pop()
        token = self._tokens[index]
        if token.value == "." and token.kind == "OPEN":
            self._unused.add(index)
        elif token.kind in _BARS:
            kind = "MID" if self._opened or token.value != "middle" else "MULOP"
            self._result[index] = replace(token, kind=kind, value=_BARS[token.kind])
        else:
            message = f"the bracket {token.value} is never closed"
            self._result[index] = replace(token, kind="MALFORMED", value=message)

    def _close(self, index: int, token: Token) -> None:
        if token.value == "⟩" and self._innermost() == "|" and self._innermost(2) != "⟨":
            self._retitle(self._opened.pop(), "|⟩")
            return
        while self._is_bar() or self._innermost() == ".":
            self._abandon()
        if token.kind == "RBRACE":
            while self._innermost() not in ("", "brace"):
                self._abandon()
            self._unused |= {index} if not self._opened else set()
            self._opened = self._opened[:-1]
        elif (opening := self._innermost()) in ("", "brace"):
            message = f"the bracket {token.value} closes nothing"
            self._result[index] = replace(token, kind="MALFORMED", value=message)
        elif lexicon.CLOSING[opening] == token.value:
            self._opened.pop()
        elif (opening, token.value) in _INTERVALS and self._opened[-1] in self._listing:
            self._retitle(self._opened.pop(), _INTERVALS[opening, token.value])
        elif token.value in ("matrix", "cases") or opening not in ("matrix", "cases"):
            self._abandon()
            if token.value in ("matrix", "cases"):
                self._close(index, token)
            else:
                self._unused.add(index)
        else:
            message = f"the bracket {token.value} closes nothing"
            self._result[index] = replace(token, kind="MALFORMED", value=message)

    def _retitle(self, index: int, bracket: str) -> None:
        self._result[index] = replace(self._result[index], value=bracket)

    def _bar(self, index: int, token: Token) -> None:
        sign, innermost = _BARS[token.kind], self._innermost()
        begins = index == 0 or self._result[index - 1].kind in BEFORE_AN_OPERAND
        after = self._tokens[index + 1].kind if index + 1 < len(self._tokens) else ""
        has_limits = after in ("LOWER", "UPPER") and sign == "|"
        closes = innermost == sign or (innermost == "." and sign == "|")
        if closes and token.value != "left" and not begins:
            self._opened.pop()
            self._result[index] = replace(token, kind="CLOSE", value=sign)
        elif innermost == "⟨" and sign == "|" and not begins and token.value != "left":
            if self._is_bra(index):
                self._retitle(self._opened.pop(), "⟨|")
                self._result[index] = replace(token, kind="CLOSE", value=sign)
            else:
                self._result[index] = replace(token, kind="MID", value=sign)
        elif not has_limits:
            self._open(index)
            self._result[index] = replace(token, kind="OPEN", value=sign)

    def _is_condition(self, index: int) -> bool:
        """Whether the braces around this place hold a relation, as those of a set do."""
        start = self._opened[-1]
        return relates(self._tokens[start + 1 : max(partner(self._tokens, start), index)])

    def _is_bra(self, index: int) -> bool:
        later = (self._tokens[place].value for place in range(index, len(self._tokens)))
        return next((value for value in later if value in ("⟨", "⟩")), "⟨") == "⟨"
