"""Cuts a displayed block into the statements that it makes."""

import re
from dataclasses import dataclass, replace

from derivant.reading import lexicon
from derivant.reading.cursor import MOST_LEVELS
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.ranges import with_ranges_spelt_out
from derivant.reading.scanner import tokenize
from derivant.reading.token import Token
from derivant.reading.vocabulary import Vocabulary

_OPERATORS = ("ADDOP", "MULOP", "SLASH", "REL", "IMPLIES")
_PROVISOS = frozenset("if,where,when,for,for all,for any,for every,with,provided,since".split(","))
LINKING_WORDS = _PROVISOS | {"or", "and", "then", "so", "thus", "hence", "therefore", "i.e"}
_EQUATION_NUMBER = re.compile(r"\(?[A-Z]?\.?\d+(?:[.\-]\d+)*[a-z]?\)?")


@dataclass(frozen=True)
class Statement:
    """A chain of relations, and the conditions that stand before its arrow.

    `lead` is how it is joined to the statement before it: `where`, `or`, or nothing of note.
    `reversible` is set where the last arrow runs both ways.
    """

    chain: tuple[Token, ...]
    conditions: tuple[tuple[Token, ...], ...]
    start: int
    end: int
    lead: str = ""
    reversible: bool = False


def statements(source: str, vocabulary: Vocabulary) -> list[Statement]:
    tokens = with_ranges_spelt_out(tokenize(source, vocabulary))
    pieces = [(lead, piece) for lead, piece in _pieces(tokens, _depths(tokens)) if piece]
    pieces[1:] = [pair for pair in pieces[1:] if not _is_remark(*pair, source)]
    if not pieces:
        raise Malformed("there is no formula", 0)
    merged = [pieces[0]]
    for lead, piece in pieces[1:]:
        before = merged[-1][1]
        open_ended = before[-1].kind in _OPERATORS and before[-1].value != "."
        if open_ended or piece[0].kind in _OPERATORS[1:]:
            repeated = before[-1].value == piece[0].value  # A sign repeated after a line break.
            before += piece[repeated:]
        elif _relates(before) and (_relates(piece) or _is_list(piece)):
            merged.append((lead, piece))
        elif _relates(before) and _is_aside(piece):
            merged.append(("where", _trimmed(piece)[1:-1]))
        elif _relates(before) and (lead or before[-1].kind == "COMMA"):
            raise BeyondReader("a list of values is not a scalar", piece[0].start)
        else:
            before += piece
    return [
        replace(_statement(one), lead=lead) for lead, piece in merged for one in _distributed(piece)
    ]


def _is_remark(lead: str, piece: list[Token], source: str) -> bool:
    """Whether a piece is an equation's number, words in brackets, or the `x` of "for all x"."""
    if lead == "where" and [t.kind for t in piece if t.value != "."] == ["NAME"]:
        return True
    piece = _trimmed(piece)
    text = re.sub(r"\\text|[{}\s]", "", source[piece[0].start : piece[-1].end])
    words = all(token.kind in ("TEXT", "OPEN", "CLOSE") for token in piece)
    in_brackets = text.startswith("(") and text.endswith(")")
    return text in (".", ",") or (in_brackets and (words or bool(_EQUATION_NUMBER.fullmatch(text))))


def _is_list(piece: list[Token]) -> bool:
    """Whether a piece is a name and a comma, as at the start of `a, b > 0`."""
    return [token.kind for token in piece if token.kind != "SUB"] == ["NAME", "COMMA"]


def _is_aside(piece: list[Token]) -> bool:
    """Whether a piece is a relation in brackets, such as `(x > 0)`."""
    piece = _trimmed(piece)
    return piece[0].value == "(" and 0 not in _depths(piece)[1:-1] and _relates(piece[1:-1])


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


def _trimmed(tokens: list[Token]) -> list[Token]:
    while len(tokens) > 1 and tokens[-1].value in (",", "."):
        tokens = tokens[:-1]
    return tokens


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


def _pieces(tokens: list[Token], depths: list[int]) -> list[tuple[str, list[Token]]]:
    """The runs between line breaks, wide spaces, commas and linking words, each with its lead."""
    pieces: list[tuple[str, list[Token]]] = [("", [])]
    for token, depth in zip(tokens, depths, strict=True):
        lead, piece = pieces[-1]
        word = token.value.lower().strip(",. ") if token.kind == "TEXT" else ""
        if token.kind in ("NEWLINE", "GAP") or word in LINKING_WORDS:
            if depth == 0:
                carried = (
                    lead if word in ("", "and") and (not piece or token.kind != "NEWLINE") else ""
                )
                pieces.append(
                    ("where" if word in _PROVISOS else word * (word == "or") or carried, [])
                )
        elif token.kind == "COMMA" and depth == 0:
            piece.append(token)
            pieces.append((lead, []))
        elif token.kind != "DOTS" or piece or len(pieces) == 1:
            piece.append(token)
    return pieces


def _relates(piece: list[Token]) -> bool:
    depth = 0
    for token in piece:
        depth += (token.kind in ("OPEN", "LBRACE")) - (token.kind in ("CLOSE", "RBRACE"))
        if depth == 0 and token.kind == "REL":
            return True
    return False


def _statement(tokens: list[Token]) -> Statement:
    tokens, arrow = _trimmed(tokens), ""
    parts: list[list[Token]] = [[]]
    for token, depth in zip(tokens, _depths(tokens), strict=True):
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
    conditions = (tuple(_trimmed(part)) for part in parts[:-1] if part and not _is_heading(part))
    start, end = min(token.start for token in tokens), max(token.end for token in tokens)
    return Statement(tuple(parts[-1]), tuple(conditions), start, end, reversible=arrow == "⇔")


def _is_heading(tokens: list[Token]) -> bool:
    """Whether this is `ΣF_x = 0`, which names a balance and states nothing of its own."""
    shape = [token.kind for token in tokens if token.kind != "SUB"]
    return shape == ["BIGOP", "NAME", "REL", "NUMBER"] and tokens[-1].value == "0"
