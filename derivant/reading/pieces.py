"""Cuts a block's tokens at line breaks, wide spaces, commas and words."""

import re
from dataclasses import dataclass, field

from derivant.reading import lexicon
from derivant.reading.cursor import MOST_LEVELS
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.token import Token

OPERATORS = ("ADDOP", "MULOP", "SLASH", "REL", "IMPLIES")
_PROVISOS = frozenset("if,where,when,for,for all,for any,for every,with,provided,since".split(","))
LINKING_WORDS = _PROVISOS | {"or", "and", "then", "so", "thus", "hence", "therefore", "i.e"}
_HEDGE = re.compile(
    r"\b(if|when\w*|for|where|unless|provided|let\w*|set\w*|assum\w*|suppos\w*|at|odd|even|only"
    r"|substitut\w*|otherwise|since|because|given|with)\b|[$=<>]",
    re.I,
)
_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?\d+(?:[.\-]\d+)*[a-z]?\)|\(\*+\)")
_BREAKS = ("NEWLINE", "GAP")


@dataclass
class Piece:
    """`lead` is `where` or `or` if such a word comes before it."""

    lead: str
    tokens: list[Token] = field(default_factory=list)


def pieces_of(tokens: list[Token], source: str) -> tuple[list[Piece], bool]:
    """The pieces that are mathematics, and whether words were dropped that may be a condition."""
    pieces = [Piece("")]
    for token, depth in zip(tokens, depths_of(tokens), strict=True):
        last = pieces[-1]
        word = token.value.lower().strip(",. ") if token.kind == "TEXT" else ""
        if token.kind in _BREAKS or word in LINKING_WORDS:
            carries = word in ("", "and") and (not last.tokens or token.kind != "NEWLINE")
            lead = "where" if word in _PROVISOS else "or" if word == "or" else last.lead * carries
            pieces += [Piece(lead)] * (depth == 0)
        elif token.kind == "COMMA" and depth == 0:
            last.tokens.append(token)
            pieces.append(Piece(last.lead))
        elif token.kind != "DOTS" or last.tokens or len(pieces) == 1:
            last.tokens.append(token)
    kept: list[Piece] = []
    is_hedged = False
    for piece in (piece for piece in pieces if piece.tokens):
        is_awaited = (
            kept and kept[-1].tokens[-1].kind in OPERATORS and kept[-1].tokens[-1].value != "."
        )
        if is_awaited or not _is_remark(piece, source, is_first=not kept):
            kept.append(piece)
        else:
            words = " ".join(token.value for token in piece.tokens if token.kind == "TEXT")
            is_hedged |= bool(_HEDGE.search(words) or (words and piece.lead))
    return kept, is_hedged


def _is_remark(piece: Piece, source: str, is_first: bool) -> bool:
    """Whether a piece is an equation's number, words alone, or the `x` of "for all x"."""
    tokens = trimmed(piece.tokens)
    kinds = {token.kind for token in tokens}
    text = re.sub(r"\\text|[{}\s]", "", source[tokens[0].start : tokens[-1].end])
    if is_first:
        return False
    if piece.lead == "where" and [t.kind for t in piece.tokens if t.value != "."] == ["NAME"]:
        return True
    is_prose = (
        "TEXT" in kinds
        and not kinds & {"REL", "ADDOP", "FRAC", "SLASH"}
        and tokens[0].kind in ("TEXT", "OPEN")
    )
    return text in (".", ",") or is_prose or bool(_EQUATION_NUMBER.fullmatch(text))


def trimmed(tokens: list[Token]) -> list[Token]:
    while len(tokens) > 1 and tokens[-1].value in (",", "."):
        tokens = tokens[:-1]
    return tokens


def depths_of(tokens: list[Token]) -> list[int]:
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
