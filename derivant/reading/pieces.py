"""Cuts a block's tokens at line breaks, wide spaces, commas and words."""

import re
from dataclasses import dataclass, field

from derivant.reading import lexicon
from derivant.reading.prose import COPULAS
from derivant.reading.token import (
    BREAKS,
    CLOSERS,
    NAME_MARKS,
    OPENERS,
    OPERATORS,
    Token,
    partner,
    relates,
    trimmed,
)
from derivant.reading.words import plain_words

_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?\d+(?:[.\-]\d+)*[a-z]?\)|\(\*+\)")
_ENDS_IN_PROVISO = re.compile(rf"\b(?:{'|'.join(map(re.escape, sorted(lexicon.PROVISOS)))})$")
_DEFINING = ("where", "with")


@dataclass
class Piece:
    """`lead` is `where` or `or` if such a word comes before it, and `word` is that word."""

    lead: str = ""
    word: str = ""
    line: int = 0
    after_gap: bool = False
    tokens: list[Token] = field(default_factory=list)
    remarks: list[Token] = field(default_factory=list)
    """What stood beside it and states nothing: words, and what they govern."""

    @property
    def is_open(self) -> bool:
        last = self.tokens[-1]
        return last.kind in OPERATORS and last.value not in (".", ":")

    @property
    def has_comma(self) -> bool:
        return self.tokens[-1].kind == "COMMA"


def pieces_of(tokens: list[Token], source: str) -> list[Piece]:
    """The pieces that are mathematics, each with the remarks beside it."""
    kept: list[Piece] = []
    waiting: list[Token] = []
    for piece in _cut(tokens, source):
        if piece.tokens and (
            (kept and kept[-1].is_open) or not _is_remark(piece, source, not kept)
        ):
            piece.remarks[:0], waiting = waiting, []
            kept.append(piece)
        elif kept and kept[-1].line == piece.line:
            kept[-1].remarks += (*piece.remarks, *piece.tokens)
        else:
            waiting += (*piece.remarks, *piece.tokens)
    if kept:
        kept[-1].remarks += waiting
    return kept


def _cut(tokens: list[Token], source: str) -> list[Piece]:
    pieces, depth, aside = [Piece(after_gap=True)], 0, -1
    for index, token in enumerate(tokens):
        last = pieces[-1]
        after = tokens[index + 1].kind if index + 1 < len(tokens) else ""
        if not depth and (token.kind, after) == ("OPEN", "REL"):  # As in α = ν/μ (< 1).
            aside = partner(tokens, index)
        if index <= aside:
            last.remarks.append(token)
            continue
        if (
            token.kind == "DOTS"
            and not last.tokens
            and (last.after_gap or last.word)
            and after not in (*OPERATORS, "COMMA")
        ):
            continue  # It stands for rows or words that are left out.
        depth += (token.kind in OPENERS) - (token.kind in CLOSERS)
        if token.kind in BREAKS and depth:
            continue
        if depth or token.kind in CLOSERS:
            last.tokens.append(token)
        elif token.kind in BREAKS:
            is_new = token.kind == "NEWLINE"
            if not (is_new or last.tokens):
                last.after_gap = True
                continue
            lead, word = ("", "") if is_new and last.tokens else (last.lead, last.word)
            pieces.append(Piece(lead, word, last.line + is_new, after_gap=True))
        elif token.kind == "TEXT" and not _is_operand(token, last):
            if _is_described(last, token) and any(piece.tokens for piece in pieces[:-1]):
                last.remarks, last.tokens = last.remarks + last.tokens, []
            pieces.append(_after_words(token, last))
        elif token.kind == "COMMA":
            last.tokens += [token] * bool(last.tokens)
            pieces.append(Piece(last.lead, last.word, last.line))
        elif token.kind == "MULOP" and token.value in ".:" and _parts(last, tokens, index, source):
            if token.value == ":" and not relates(last.tokens):
                last.remarks, last.tokens = last.remarks + last.tokens, []
            pieces.append(Piece(line=last.line))
        else:
            last.tokens.append(token)
    return pieces


def _is_operand(words: Token, before: Piece) -> bool:
    """Whether words stand where a value must, as in `p = constant`."""
    is_linking = set(plain_words(words.value).split()[:1]) <= lexicon.LINKING_WORDS
    return (
        bool(before.tokens)
        and before.is_open
        and before.tokens[-1].kind != "IMPLIES"
        and not is_linking
    )


def _is_described(piece: Piece, words: Token) -> bool:
    """Whether it is only the subject of a sentence, as in "x is a vector"."""
    is_copula = plain_words(words.value).partition(" ")[0] in COPULAS
    return is_copula and (piece.after_gap or bool(piece.lead)) and is_name(piece.tokens)


def is_name(tokens: list[Token]) -> bool:
    kinds = [token.kind for token in tokens if token.kind not in NAME_MARKS]
    return kinds == ["NAME"]


def _after_words(token: Token, last: Piece) -> Piece:
    words = plain_words(token.value)
    if words == "and":
        return Piece(last.lead, last.word, last.line)
    if words in ("all", "any", "every", "each", "some") and not last.tokens:
        return Piece(last.lead, last.word, last.line)
    found = _ENDS_IN_PROVISO.search(words)
    lead = "where" if found else "or" if words == "or" else ""
    is_silent = words in lexicon.LINKING_WORDS and not found and words not in ("otherwise", "else")
    return Piece(lead, found[0] if found else "", last.line, remarks=[] if is_silent else [token])


def _parts(before: Piece, tokens: list[Token], index: int, source: str) -> bool:
    """Whether a colon or a full stop ends something, and is no product."""
    after = tokens[index + 1].kind if index + 1 < len(tokens) else "NEWLINE"
    if not before.tokens or after in (*BREAKS, "TEXT", "COMMA", "IMPLIES"):
        return True
    if tokens[index].value == ".":
        return False
    rest = tokens[
        index + 1 : next((n for n in range(index, len(tokens)) if tokens[n].kind in BREAKS), None)
    ]
    signs = [token.value for token in before.tokens if token.kind == "REL"]
    is_heading = before.tokens[0].kind == "BIGOP" or not {"=", "≈"} & set(signs)
    if signs:
        return is_heading and relates(rest)
    # Otherwise it is a double dot product or a ratio, unless it follows a title.
    title = source[before.tokens[0].start : tokens[index].start]
    is_title = (
        re.search(r"(?<![\\A-Za-z{])[A-Za-z]{4}|\\text|\)\s*$", title) and "nabla" not in title
    )
    is_spaced = re.match(r"\s*(?:\\[ ;]|~|&)", source[tokens[index].end : tokens[index].end + 8])
    is_map = any(token.value in ("→", "↦") for token in rest)
    return is_map or (
        bool(is_title or is_spaced) and relates(rest) and not re.search("bf|bold|bm", title)
    )


def _is_remark(piece: Piece, source: str, is_first: bool) -> bool:
    """Whether a piece is an equation's number, or words in brackets."""
    tokens = trimmed(piece.tokens)
    if all(token.kind == "COMMA" or token.value == "." for token in tokens):
        return True
    if is_first:
        return False
    kinds = {token.kind for token in tokens}
    text = re.sub(r"\\text|[{}\s]", "", source[tokens[0].start : tokens[-1].end])
    has_words = bool(kinds & {"TEXT", "WORDS"}) or bool(
        re.match(r"[(\[]\s*\\(?:text|mbox)", source[tokens[0].start :])
    )
    is_prose = has_words and not kinds & {"REL", "ADDOP", "FRAC", "SLASH"}
    return (is_prose and tokens[0].kind == "OPEN") or bool(_EQUATION_NUMBER.fullmatch(text))


def defines(piece: Piece) -> bool:
    """Whether the word before it may go on to govern further equations, as `where` does."""
    return piece.word in _DEFINING
