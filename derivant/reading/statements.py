"""Cuts a displayed block into the statements that it makes."""

import re
from dataclasses import dataclass, replace
from itertools import zip_longest

from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.pieces import OPERATORS, Piece, depths_of, pieces_of, trimmed
from derivant.reading.ranges import with_ranges_spelt_out
from derivant.reading.scanner import tokenize
from derivant.reading.token import Token
from derivant.reading.vocabulary import Vocabulary


@dataclass(frozen=True)
class Statement:
    """A chain of relations, and the conditions that stand before its arrow.

    `lead` is how it is joined to the statement before it: `where`, `or`, or nothing of note.
    `reversible` is set where the last arrow runs both ways, and `is_hedged` where words beside
    it may put a condition on it.
    """

    chain: tuple[Token, ...]
    conditions: tuple[tuple[Token, ...], ...]
    start: int
    end: int
    lead: str = ""
    reversible: bool = False
    is_hedged: bool = False


def statements(source: str, vocabulary: Vocabulary) -> list[Statement]:
    pieces, is_hedged = pieces_of(with_ranges_spelt_out(tokenize(source, vocabulary)), source)
    if not pieces:
        raise Malformed("there is no formula", 0)
    merged = [pieces[0]]
    for piece, after in zip_longest(pieces[1:], pieces[2:]):
        before, tokens = merged[-1].tokens, piece.tokens
        between = source[before[-1].end : tokens[0].start]
        open_ended = before[-1].kind in OPERATORS and before[-1].value != "."
        adds_on = tokens[0].kind == "ADDOP" and re.search(r"\\\\\s*&", between)
        awaits_sign = (
            "\\\\" in between
            and tokens[0].kind != "ADDOP"
            and after
            and after.tokens[0].kind == "REL"
        )
        if open_ended or adds_on or tokens[0].kind in OPERATORS[1:]:
            repeated = before[-1].value == tokens[0].value  # A sign repeated after a line break.
            before += tokens[repeated:]
        elif _relates(before) and (_relates(tokens) or _is_list(tokens) or awaits_sign):
            merged.append(piece)
        elif _relates(before) and _is_aside(tokens):
            merged.append(Piece("where", trimmed(tokens)[1:-1]))
        elif (_relates(before) and (piece.lead or before[-1].kind == "COMMA")) or (
            not _relates(before) and re.search("text|&&", between)
        ):
            raise BeyondReader("a list of values is not a scalar", tokens[0].start)
        else:
            before += tokens
    return [
        replace(_statement(one), lead=piece.lead, is_hedged=is_hedged)
        for piece in merged
        for one in _distributed(piece.tokens)
    ]


def _is_list(piece: list[Token]) -> bool:
    """Whether a piece is a name and a comma, as at the start of `a, b > 0`."""
    return [token.kind for token in piece if token.kind != "SUB"] == ["NAME", "COMMA"]


def _is_aside(piece: list[Token]) -> bool:
    """Whether a piece is a relation in brackets, such as `(x > 0)`."""
    piece = trimmed(piece)
    return piece[0].value == "(" and 0 not in depths_of(piece)[1:-1] and _relates(piece[1:-1])


def _distributed(piece: list[Token]) -> list[list[Token]]:
    """`a, b > 0` as `a > 0` and `b > 0`."""
    sign = next((n for n, token in enumerate(piece) if token.kind == "REL"), 0)
    names: list[list[Token]] = [[]]
    for token in piece[:sign]:
        if token.kind not in ("NAME", "SUB", "COMMA"):
            return [piece]
        if token.kind == "COMMA":
            names.append([])
        else:
            names[-1].append(token)
    if len(names) > 1 and piece[sign].value == "=":
        raise BeyondReader("a list is not a scalar", piece[0].start)
    return [name + piece[sign:] for name in names]


def _relates(piece: list[Token]) -> bool:
    depth = 0
    for token in piece:
        depth += (token.kind in ("OPEN", "LBRACE")) - (token.kind in ("CLOSE", "RBRACE"))
        if depth == 0 and token.kind == "REL":
            return True
    return False


def _statement(tokens: list[Token]) -> Statement:
    tokens, arrow = trimmed(tokens), ""
    if tokens[0].kind == "REL" and _relates(tokens[1:]):
        tokens = tokens[1:]  # The chain goes on from an earlier block.
    parts: list[list[Token]] = [[]]
    for token, depth in zip(tokens, depths_of(tokens), strict=True):
        if token.kind == "IMPLIES" and depth == 0:
            if token.value == "→" and parts[-1] and not _relates(parts[-1]):
                raise BeyondReader("an arrow between values is beyond the reader", token.start)
            arrow = token.value
            parts.append([])
        else:
            parts[-1].append(token)
    if not parts[-1]:
        raise Malformed("nothing follows the arrow", tokens[-1].start)
    if arrow == "→" and not _relates(parts[-1]):
        raise BeyondReader("an arrow between values is beyond the reader", parts[-1][0].start)
    conditions = (tuple(trimmed(part)) for part in parts[:-1] if part and not _is_heading(part))
    start, end = min(token.start for token in tokens), max(token.end for token in tokens)
    return Statement(tuple(parts[-1]), tuple(conditions), start, end, reversible=arrow == "⇔")


def _is_heading(tokens: list[Token]) -> bool:
    """Whether this is `ΣF_x = 0`, which names a balance and states nothing of its own."""
    shape = [token.kind for token in tokens if token.kind != "SUB"]
    return shape == ["BIGOP", "NAME", "REL", "NUMBER"] and tokens[-1].value == "0"
