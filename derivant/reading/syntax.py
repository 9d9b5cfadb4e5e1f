"""Parses tokens with the Lark grammar, into a tree of what stands next to what."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import lark

from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.token import Token


@dataclass(frozen=True)
class Phrase:
    """One rule of the grammar, with the tokens and phrases that it matched."""

    kind: str
    parts: tuple[Any, ...]
    start: int
    end: int


def parse(tokens: Sequence[Token], source: str) -> Phrase:
    """The whole of the tokens as a chain of relations, or an error that names the place."""
    parser = _parser().parse_interactive()
    for index, token in enumerate(tokens):
        if token.kind == "DOTS":
            raise BeyondReader("part of it is left to an ellipsis", token.start)
        try:
            parser.feed_token(lark.Token(token.kind, token))
        except lark.UnexpectedToken:
            if token.kind in ("RBRACE", "CLOSE") and tokens[index - 1].kind in ("LBRACE", "OPEN"):
                raise Malformed("these brackets are empty", tokens[index - 1].start) from None
            if token.kind in ("COMMA", "REL"):
                _refuse_list(tokens[:index], token)
            text = source[token.start : token.end] or "the end of an argument"
            raise Malformed(f"{text} cannot stand here", token.start) from None
    try:
        chain: Phrase = parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        raise Malformed("it ends in the middle of a formula", tokens[-1].start) from None
    return chain


def _refuse_list(before: Sequence[Token], token: Token) -> None:
    """A list, or a relation in brackets as in P(X = 1), is sound and is not a formula."""
    if before and before[-1].kind not in ("REL", "ADDOP", "MULOP", "SLASH", "OPEN", "COMMA"):
        kind = "a list" if token.kind == "COMMA" else "a relation inside a formula"
        raise BeyondReader(f"{kind} is not a scalar", token.start)


class _Phrases(lark.Transformer[lark.Token, Phrase]):
    def __default__(self, data: str, children: list[Any], meta: Any) -> Any:
        if data.startswith("_"):
            return lark.Tree(data, children)
        parts = tuple(child.value if isinstance(child, lark.Token) else child for child in children)
        return Phrase(str(data), parts, parts[0].start, parts[-1].end)


class _FedLexer(lark.lexer.Lexer):
    """Tokens are fed to the parser one by one, so its own lexer is never asked."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *arguments: Any) -> Iterator[lark.Token]:
        return iter(())


@cache
def _parser() -> lark.Lark:
    grammar = files("derivant.reading").joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, start="chain", parser="lalr", lexer=_FedLexer, transformer=_Phrases())
