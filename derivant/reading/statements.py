"""Cuts a displayed block into the statements that it makes."""

from dataclasses import dataclass

from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.scanner import MOST_LEVELS, tokenize
from derivant.reading.token import Token
from derivant.reading.vocabulary import Vocabulary

_OPERATORS = ("ADDOP", "MULOP", "SLASH", "REL", "IMPLIES")
_LINKING_WORDS = frozenset(("if", "or", "and", "then", "where", "so", "thus", "hence", "when"))


@dataclass(frozen=True)
class Statement:
    """A chain of relations, and the conditions that stand before its arrow."""

    chain: tuple[Token, ...]
    conditions: tuple[tuple[Token, ...], ...]
    start: int
    end: int


def statements(source: str, vocabulary: Vocabulary) -> list[Statement]:
    tokens = tokenize(source, vocabulary)
    pieces = [piece for piece in _pieces(tokens, _depths(tokens)) if piece]
    if not pieces:
        raise Malformed("there is no formula", 0)
    merged = [pieces[0]]
    for piece in pieces[1:]:
        before = merged[-1]
        open_ended = before[-1].kind in _OPERATORS and before[-1].value != "."
        if open_ended or piece[0].kind in _OPERATORS[1:]:
            repeated = before[-1].value == piece[0].value  # A sign repeated after a line break.
            before += piece[repeated:]
        elif _relates(before) and _relates(piece):
            merged.append(piece)
        else:
            before += piece
    return [_statement(piece) for piece in merged]


def _depths(tokens: list[Token]) -> list[int]:
    """How many brackets each token is inside. Every bracket must be closed by its own kind."""
    opened: list[Token] = []
    depths = []
    for token in tokens:
        if token.kind in ("CLOSE", "RBRACE"):
            if not opened or (token.kind == "CLOSE" and opened[-1].kind == "LBRACE"):
                raise Malformed(f"the bracket {token.value} closes nothing", token.start)
            last = opened.pop()
            if last.kind == "OPEN" and (token.kind, token.value) != (
                "CLOSE",
                lexicon.CLOSING[last.value],
            ):
                raise Malformed(f"the bracket {last.value} is never closed", last.start)
        depths.append(len(opened))
        if token.kind in ("OPEN", "LBRACE"):
            opened.append(token)
            if len(opened) > MOST_LEVELS:
                raise BeyondReader(f"it is nested more than {MOST_LEVELS} levels deep", token.start)
    if opened:
        raise Malformed(f"the bracket {opened[-1].value} is never closed", opened[-1].start)
    return depths


def _pieces(tokens: list[Token], depths: list[int]) -> list[list[Token]]:
    """The runs between line breaks, wide spaces, commas and linking words."""
    pieces: list[list[Token]] = [[]]
    for token, depth in zip(tokens, depths, strict=True):
        linking = token.kind == "TEXT" and token.value.lower().strip(",. ") in _LINKING_WORDS
        if token.kind in ("NEWLINE", "GAP") or linking:
            if depth == 0:
                pieces.append([])
        elif token.kind == "COMMA" and depth == 0:
            pieces[-1].append(token)
            pieces.append([])
        elif token.kind != "DOTS" or pieces[-1] or len(pieces) == 1:
            pieces[-1].append(token)
    return pieces


def _relates(piece: list[Token]) -> bool:
    depth = 0
    for token in piece:
        depth += (token.kind in ("OPEN", "LBRACE")) - (token.kind in ("CLOSE", "RBRACE"))
        if depth == 0 and token.kind == "REL":
            return True
    return False


def _statement(tokens: list[Token]) -> Statement:
    while len(tokens) > 1 and tokens[-1].value in (",", "."):
        tokens = tokens[:-1]
    parts: list[list[Token]] = [[]]
    for token, depth in zip(tokens, _depths(tokens), strict=True):
        if token.kind == "IMPLIES" and depth == 0:
            parts.append([])
        else:
            parts[-1].append(token)
    if not parts[-1]:
        raise Malformed("nothing follows the arrow", tokens[-1].start)
    conditions = tuple(tuple(part) for part in parts[:-1] if part and not _is_heading(part))
    return Statement(tuple(parts[-1]), conditions, tokens[0].start, tokens[-1].end)


def _is_heading(tokens: list[Token]) -> bool:
    """Whether this is `ΣF_x = 0`, which names a balance and states nothing of its own."""
    shape = [token.kind for token in tokens if token.kind != "SUB"]
    return shape == ["BIGOP", "NAME", "REL", "NUMBER"] and tokens[-1].value == "0"
