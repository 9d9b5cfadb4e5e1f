"""Parses tokens into a tree of what stands next to what.

A row is kept flat. How far a bare function argument, a slash or an integral reaches depends on
what the author meant, so meaning.py settles that, once for each plausible reading.

    chain     row ((REL | IMPLIES) row)*
    row       ADDOP* product (ADDOP+ product)*
    product   item (((MULOP | SLASH) ADDOP?)? item)*
    item      atom (SUB | SUP | PRIME | DEGREE | FACTORIAL | TRANSPOSE | script)*
    script    (UPPER | LOWER) group
    atom      a word | group | fence | table | fraction | root | accent | macro
    group     LBRACE (chain | infix | list) RBRACE        infix   row OVER row
    fence     OPEN member ((COMMA | MID) member)* CLOSE   member  row | chain
    table     OPEN cell ((CELL | ROW) cell)* CLOSE
    fraction  FRAC group group        root   SQRT fence? group
    accent    ACCENT group            macro  MACRO group* ENDMACRO
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final, NoReturn

from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader, Malformed, NotRead
from derivant.reading.token import (
    MOST_LEVELS,
    NAME_MARKS,
    Token,
    cut,
    listed,
    partner,
    raise_faults,
    relates,
    written,
)
from derivant.reading.words import plain_words

_WORDS = frozenset("NUMBER NAME UNIT TEXT WORDS CONSTANT INFINITY SET FUNC BIGOP BAR DOTS".split())
_ATOMS = _WORDS | {"LBRACE", "OPEN", "FRAC", "SQRT", "ACCENT", "MACRO"}
_MARKS = frozenset((*NAME_MARKS, "DEGREE", "FACTORIAL", "TRANSPOSE"))


@dataclass(unsafe_hash=True, slots=True)
class Phrase:
    """One rule of the grammar, with the tokens and phrases that it matched."""

    kind: Final[str]
    parts: Final[tuple[Any, ...]]
    start: Final[int]
    end: Final[int]


def phrase(kind: str, *parts: Any) -> Phrase:
    return Phrase(kind, parts, parts[0].start, parts[-1].end)


def parse(tokens: Sequence[Token], source: str) -> Phrase:
    """The whole of the tokens as a chain of relations, or an error that names the place."""
    raise_faults(tokens)
    parser = _Parser(tokens, source)
    try:
        chain = parser.chain()
    except RecursionError:
        raise BeyondReader(f"it is nested more than {MOST_LEVELS} levels deep", 0) from None
    if parser.next.kind != "END":
        parser.refuse()
    return chain


class _Parser:
    def __init__(self, tokens: Sequence[Token], source: str) -> None:
        end = tokens[-1].start if tokens else 0
        self._tokens = [*tokens, Token("END", "", end, end)]
        self._source = source
        self._at = 0
        self.next = self._tokens[0]

    def _take(self) -> Token:
        token = self.next
        self._at += 1
        self.next = self._tokens[self._at]
        return token

    def _expect(self, kind: str) -> Token:
        return self._take() if self.next.kind == kind else self.refuse()

    def refuse(self) -> NoReturn:
        token, before = self.next, self._tokens[self._at - 1]
        if token.kind == "END":
            raise Malformed("it ends in the middle of a formula", token.start)
        if token.kind in ("RBRACE", "CLOSE") and before.kind in ("LBRACE", "OPEN"):
            raise Malformed("these brackets are empty", before.start)
        if token.kind == "MID":
            raise BeyondReader("this bar has no partner", token.start)
        if token.kind == "COMMA" and before.kind in (*_WORDS, *_MARKS, "CLOSE", "RBRACE"):
            raise BeyondReader("it is not clear what this list is part of", token.start)
        text = self._source[token.start : token.end] or "the end of an argument"
        raise Malformed(f"{text} cannot stand here", token.start)

    def chain(self) -> Phrase:
        parts: list[Any] = [self._row()]
        while self.next.kind in ("REL", "IMPLIES"):
            parts += (self._take(), self._row())
        return phrase("chain", *parts)

    def _row(self) -> Phrase:
        parts: list[Any] = []
        while True:
            while self.next.kind == "ADDOP":
                parts.append(self._take())
            parts.append(self._item())
            if self.next.kind in ("MULOP", "SLASH"):
                parts.append(self._take())
            elif self.next.kind != "ADDOP" and (self.next.kind not in _ATOMS or self._is_and()):
                return phrase("row", *parts)

    def _is_and(self) -> bool:
        return self.next.kind == "TEXT" and plain_words(self.next.value) == "and"

    def _item(self) -> Phrase:
        parts = [self._atom()]
        while True:
            if self.next.kind in _MARKS:
                parts.append(self._take())
            elif self.next.kind in ("UPPER", "LOWER"):
                parts.append(phrase("script", self._take(), self._script()))
            else:
                return phrase("item", *parts)

    def _atom(self) -> Token | Phrase:
        kind = self.next.kind
        if kind in _WORDS:
            return self._take()
        if kind == "LBRACE":
            return self._group()
        if kind == "OPEN":
            return self._table() if self.next.value in ("matrix", "cases") else self._fence()
        if kind == "FRAC":
            return phrase("fraction", self._take(), self._group(), self._group())
        if kind == "ACCENT":
            return phrase("accent", self._take(), self._group())
        if kind not in _ATOMS:
            self.refuse()
        parts: list[Any] = [self._take()]
        if kind == "SQRT":
            parts += [self._fence()] if self.next.kind == "OPEN" else []
            return phrase("root", *parts, self._group())
        while self.next.kind == "LBRACE":
            parts.append(self._script())
        return phrase("macro", *parts, self._expect("ENDMACRO"))

    def _group(self) -> Phrase:
        opening, content = self._expect("LBRACE"), self.chain()
        if self.next.kind == "OVER" and len(content.parts) == 1:
            content = phrase("infix", content.parts[0], self._take(), self._row())
        elif self.next.kind in ("COMMA", "MID"):
            content = phrase("list", *self._members(content))
        return phrase("group", opening, content, self._expect("RBRACE"))

    def _script(self) -> Phrase:
        """A group, or its spelling if it is no formula, as the limit of a sum need not be."""
        at = self._at
        try:
            return self._group()
        except NotRead:
            if self._tokens[at].kind != "LBRACE" or self._tokens[at - 1].kind == "UPPER":
                raise
        self._at = partner(self._tokens, at)
        self.next = self._tokens[self._at]
        opening, closing = self._tokens[at], self._take()
        return phrase(
            "group", opening, phrase("chain", self._words(self._tokens[at : self._at])), closing
        )

    def _words(self, tokens: Sequence[Token]) -> Phrase:
        words = Token("WORDS", written(tokens) or "?", tokens[0].start, tokens[-1].end)
        return phrase("row", phrase("item", words))

    def _member(self) -> Phrase:
        if self.next.kind in ("MULOP", "ADDOP") and self._tokens[self._at + 1].kind in (
            "CLOSE",
            "COMMA",
            "MID",
        ):
            return self._words([self._take()])  # The dot of f(·).
        return self.chain()

    def _members(self, first: Phrase) -> list[Any]:
        parts: list[Any] = [first]
        while self.next.kind in ("COMMA", "MID") or self._is_and():
            sign = self._take()
            if self.next.kind not in ("CLOSE", "RBRACE") or sign.kind == "MID":
                parts += (sign, self._member())
        return [p.parts[0] if p.kind == "chain" and len(p.parts) == 1 else p for p in parts]

    def _fence(self) -> Phrase:
        opening = self._take()
        first = self._member()
        if self.next.kind == "OVER" and first.kind == "chain" and len(first.parts) == 1:
            infix = phrase("infix", first.parts[0], self._take(), self._row())
            edges = [Token("LBRACE", "", at, at) for at in (infix.start, infix.end)]
            first = phrase("row", phrase("item", phrase("group", edges[0], infix, edges[1])))
        return phrase("fence", opening, *self._members(first), self._expect("CLOSE"))

    def _table(self) -> Phrase:
        start, self._at = self._at, partner(self._tokens, self._at)
        self.next = self._tokens[self._at]
        opening, rows = self._tokens[start], []
        for row in cut(self._tokens[start + 1 : self._at], "ROW"):
            cells = cut(row, "CELL")
            parts: tuple[Phrase, ...]
            if opening.value == "cases":
                parts = (self._cell(cells[0], opening), self._condition(cells[-1], opening))
            else:
                parts = tuple(self._cell(cell, opening) for cell in cells)
            rows.append(Phrase("cells", parts, parts[0].start, parts[-1].end))
        return phrase("table", opening, *rows, self._take())

    def _cell(self, tokens: list[Token], table: Token) -> Phrase:
        """An entry. A blank one is 0, and one that is a mere sign is not known."""
        if not tokens:
            return phrase("row", phrase("item", Token("NUMBER", "0", table.start, table.start)))
        if all(token.kind not in _ATOMS for token in tokens):
            return self._words(tokens)
        chain = parse(tokens, self._source)
        return chain.parts[0] if len(chain.parts) == 1 else chain

    def _condition(self, tokens: list[Token], table: Token) -> Phrase:
        """The relations that must all hold, none for `otherwise`, or else the words."""
        parts: list[list[Token]] = []
        for part in cut(tokens, "COMMA"):
            parts.append([])
            for token in part:
                words = plain_words(token.value) if token.kind in ("TEXT", "NAME") else ""
                if words in ("otherwise", "else", "elsewhere", "o.w", "o/w"):
                    return Phrase("condition", (), token.start, token.end)
                if words in (*lexicon.PROVISOS, "and") or token.value == "∧":
                    parts.append([])
                else:
                    parts[-1].append(token)
        if not any(parts):
            return phrase("condition", self._words([Token("WORDS", "?", table.start, table.start)]))
        try:
            chains = [parse(part, self._source) for part in _with_lists(parts)]
            if all(chain.parts[1:] for chain in chains) and all(
                token.kind != "TEXT" and token.value != "∨" for part in parts for token in part
            ):
                return phrase("condition", *chains)
        except NotRead:
            pass
        return phrase("condition", self._words([token for part in parts for token in part]))


def _with_lists(parts: list[list[Token]]) -> list[list[Token]]:
    """The parts of a condition, with `i = 1`, `2` and `3` made `i ∈ {1, 2, 3}`."""
    joined: list[list[Token]] = []
    for part in filter(None, parts):
        if joined and not relates(part) and [t.value for t in joined[-1][1:2]] == ["="]:
            joined[-1] += (Token("COMMA", ",", part[0].start, part[0].start), *part)
        else:
            joined.append(list(part))
    return [
        [part[0], Token("REL", "∈", part[1].start, part[1].end), *listed(part[2:])]
        if len(cut(part, "COMMA")) > 1
        else part
        for part in joined
    ]
