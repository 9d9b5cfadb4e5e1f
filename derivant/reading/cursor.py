"""A place in a formula's source, and the tokens that have been read up to it."""

import re

from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.token import MOST_LEVELS, Token

_LEXEME = re.compile(
    r"\\(?:tag|operatorname|hspace)\*|\\not=|\\not\\equiv|\\[A-Za-z]+|\\.|<=>|<<|>>(?!=)|[<>=:]=|=[:>]|->|(?<=\s)!="
    r"|\*\*|\+/-|\.\.\.|.",
    re.S,
)
_SPACE = re.compile(
    r"(?:[\s\u200b\u2060-\u2064\ufeff]|\\\s|(?<![\d\\])%[^\n]*\n"
    r"|\\(?:[hmv]skip|m?kern|raise|lower)\s*"
    r"(?:-?\s*[\d.]+\s*[a-z]{2}|\{[^{}]*\}|-?[\d.]*\s*\\(?:fontdimen\d+\s*\\)?[a-z]+))*"
)
_WRAPPERS = lexicon.UPRIGHT | lexicon.STYLES.keys() | {r"\rm", r"\ensuremath"}


class Cursor:
    def __init__(self, source: str) -> None:
        self.source = source
        self.at = 0
        self.tokens: list[Token] = []
        self._depth = 0

    def peek(self) -> str:
        """The next lexeme. Only the space before it is passed."""
        self.at = _SPACE.match(self.source, self.at).end()  # type: ignore[union-attr]
        found = _LEXEME.match(self.source, self.at)
        return found[0] if found else ""

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        found = re.compile(pattern).match(self.source, self.at)
        self.at = found.end() if found else self.at
        return found

    def sees(self, pattern: str) -> bool:
        return bool(re.compile(pattern).match(self.source, self.at))

    def emit(self, kind: str, value: str, start: int) -> None:
        self.tokens.append(Token(kind, value, start, self.at))

    def open_brace(self, value: str, start: int) -> None:
        """A brace with no value is one that TeX supplies."""
        self._depth += 1
        if self._depth > MOST_LEVELS:
            raise BeyondReader(f"it is nested more than {MOST_LEVELS} levels deep", start)
        self.emit("LBRACE", value, start)

    def close_brace(self, value: str = "") -> None:
        self._depth -= 1
        self.emit("RBRACE", value, self.at - len(value))

    def raw_argument(self) -> str:
        """The source of a command's argument, which is passed and not read."""
        text, start = self.peek(), self.at
        while text in _WRAPPERS:
            self.at += len(text)
            text, start = self.peek(), self.at
        if text in lexicon.ACCENTS:
            self.at += len(text)
            return f"{text}{{{self.raw_argument()}}}"
        if text in ("", "}"):
            raise Malformed("an argument is missing here", start)
        if text in lexicon.FRACTIONS:
            self.at += len(text)
            self.raw_argument(), self.raw_argument()
            return self.source[start : self.at]
        if text != "{":
            self.at += len(text) if text.startswith("\\") else 1
            return self.source[start : self.at]
        depth = 0
        for brace in re.compile(r"\\.|[{}]").finditer(self.source, start):
            depth += {"{": 1, "}": -1}.get(brace[0], 0)
            if depth == 0:
                self.at = brace.end()
                return self.source[start + 1 : self.at - 1]
        raise Malformed("this brace is never closed", start)
