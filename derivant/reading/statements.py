"""Cuts a displayed block into the statements that it makes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise

from derivant.reading.errors import Malformed
from derivant.reading.pieces import Piece, defines, is_name, pieces_of
from derivant.reading.ranges import with_ranges_spelt_out
from derivant.reading.spans import balanced, brace_pairs
from derivant.reading.syntax import Phrase, parse
from derivant.reading.token import (
    OPERATORS,
    Token,
    cut,
    listed,
    outermost,
    partner,
    relates,
    trimmed,
)
from derivant.reading.tokenizing import REMEMBERED, lexical, tokenize
from derivant.reading.tree import Span
from derivant.reading.vocabulary import Vocabulary
from derivant.reading.words import plain_words

_HEDGE = re.compile(
    r"\b(if|when\w*|for|where|unless|provided|let\w*|set\w*|assum\w*|suppos\w*|at|odd|even|only"
    r"|substitut\w*|otherwise|else|since|because|given|with|in|on|as)\b|[$=<>]",
    re.I,
)


@dataclass(frozen=True)
class Statement:
    """A chain of relations, and the conditions that stand before its arrow.

    `lead` is how it is joined to the statement before it: `where`, `or`, or nothing of note.
    `word` is the word of such a proviso, if it has one: `for`, `at`, `if`, `where`. `remark` is
    the source of what stands beside it and states nothing, such as `\\text{ on } \\Gamma`.
    `reversible` is set where the last arrow runs both ways, and `is_hedged` where words in its
    block may put a condition on it. `line` counts the line breaks before it.
    """

    chain: tuple[Token, ...]
    conditions: tuple[tuple[Token, ...], ...]
    start: int
    end: int
    lead: str = ""
    reversible: bool = False
    is_hedged: bool = False
    word: str = ""
    remark: str = ""
    line: int = 0
    source: str = field(default="", repr=False)

    @cached_property
    def phrases(self) -> tuple[Phrase, ...]:
        """The conditions and then the chain, parsed."""
        return tuple(parse(tokens, self.source) for tokens in (*self.conditions, self.chain))


def statements(source: str, vocabulary: Vocabulary) -> list[Statement]:
    """A fault in one of them is not raised here, but when that one is read."""
    return list(_statements(source, lexical(vocabulary)))


@lru_cache(maxsize=REMEMBERED)
def _statements(source: str, vocabulary: Vocabulary) -> tuple[Statement, ...]:
    pieces = pieces_of(with_ranges_spelt_out(tokenize(source, vocabulary)), source)
    if not pieces:
        raise Malformed("there is no formula", 0)
    for piece in pieces:  # An arrow between two values, as in x → 0, is a relation.
        if not relates(piece.tokens) and all(cut(trimmed(piece.tokens), "IMPLIES")):
            piece.tokens = [replace(t, kind="REL") if t.value == "→" else t for t in piece.tokens]
    merged = _merged(list(_unwrapped(pieces, source)), source)
    _mark_provisos(merged)
    _mark_worded_conclusion(merged[-1])
    braces = brace_pairs(source)
    remarks = [_remark(piece, source) for piece in merged]
    is_hedged = any(_HEDGE.search(remark) for _, remark in remarks)
    return tuple(
        replace(
            _statement(one, source, braces),
            lead=piece.lead,
            is_hedged=is_hedged,
            word=piece.word * bool(piece.lead),
            remark=remark,
            line=piece.line,
            source=source,
        )
        for piece, (remark, _) in zip(merged, remarks, strict=True)
        for one in _distributed(trimmed(piece.tokens))
    )


def _mark_worded_conclusion(piece: Piece) -> None:
    arrow = piece.tokens[-1]
    if arrow.kind == "IMPLIES" and (words := [t for t in piece.remarks if t.start >= arrow.end]):
        piece.tokens.append(Token("WORDS", "", words[0].start, words[-1].end))


def _remark(piece: Piece, source: str) -> tuple[str, str]:
    """The source of what was dropped beside a piece, and its words."""
    tokens = [t for t in piece.remarks if t.start > piece.tokens[0].start or not piece.lead]
    # The x of "for all x" limits nothing.
    is_general = [(t.kind, plain_words(t.value)[:3]) for t in tokens[:1]] == [("TEXT", "for")]
    if not tokens or (is_general and [t.kind for t in trimmed(tokens)[1:]] == ["NAME"]):
        return "", ""
    before = [token for token in tokens if token.start < piece.tokens[0].start]
    parts = (part for part in (before, tokens[len(before) :]) if part)
    text = " ".join(source[part[0].start : part[-1].end] for part in parts)
    return text, " ".join(token.value for token in tokens if token.kind in ("TEXT", "NAME"))


def _unwrapped(pieces: list[Piece], source: str) -> Iterator[Piece]:
    """A proviso in brackets, such as `(x > 0)` or `(i = 1, 2)`, without them."""
    for before, piece in zip([None, *pieces], pieces, strict=False):
        tokens = trimmed(piece.tokens)
        start = max((n for n, token in outermost(tokens) if token.kind == "OPEN"), default=0)
        is_last = tokens[start].value in "([" and partner(tokens, start) == len(tokens) - 1
        if start:  # Only space parts it from the equation.
            space = source[tokens[start - 1].end : tokens[start].start]
            is_apart = bool(re.search(r"\\[ ;]|~|space", space)) and relates(tokens[:start])
            is_apart = is_apart and tokens[start - 1].kind not in (*OPERATORS, "FUNC")
        else:
            is_apart = before is not None and not before.is_open
        if is_last and is_apart and relates(inside := tokens[start + 1 : -1]):
            if start:
                yield replace(piece, tokens=tokens[:start])
            for count, part in enumerate(pieces_of(inside, source)):
                if not (start or count):
                    part.remarks[:0] = (t for t in piece.remarks if t.start < tokens[0].start)
                yield replace(part, lead="where", line=piece.line)
        else:
            yield piece


def _merged(pieces: list[Piece], source: str) -> list[Piece]:
    merged = [pieces[0]]
    beside = {one.tokens[0].start for before, one in pairwise(pieces) if one.line == before.line}
    for index, piece in enumerate(pieces[1:], 1):
        last, tokens = merged[-1], piece.tokens
        before, following = last.tokens, pieces[index + 1 : index + 2]
        between = source[before[-1].end : tokens[0].start]
        is_new_line = piece.line > pieces[index - 1].line
        is_worded = bool(piece.remarks) and piece.remarks[0].start < tokens[0].start
        is_signed = tokens[0].kind == "ADDOP" and not last.has_comma
        adds_on = is_signed and (re.search(r"\\\\[\s{]*&", between) or not relates(tokens))
        awaits_sign = (
            (is_new_line or last.has_comma)
            and tokens[0].kind != "ADDOP"
            and any(one.tokens[0].kind == "REL" for one in following)
        )
        if last.is_open or (adds_on and not piece.lead) or tokens[0].kind in OPERATORS[1:]:
            if is_new_line and not last.is_open and tokens[0].kind != "IMPLIES":
                last = _continued(merged, beside, tokens[0], source)
                before = last.tokens
            repeated = before[-1].value == tokens[0].value  # A sign repeated after a line break.
            last.tokens = (before if last.is_open else trimmed(before)) + tokens[repeated:]
        elif not relates(before):
            is_parted = not last.has_comma or (last.lead and piece.after_gap)
            if is_parted and (
                is_worded or last.lead or (is_new_line and relates(tokens) and _is_heading(before))
            ):
                piece.remarks[:0] = (*last.remarks, *before)
                if last.lead and len(merged) > 1:
                    merged[-2].remarks += piece.remarks[: len(last.remarks) + len(before)]
                merged[-1] = piece if is_worded or not last.lead else replace(piece, lead="")
                continue
            before += tokens
        elif relates(tokens) or awaits_sign or _starts_a_list(pieces, index):
            merged.append(piece)
            continue
        elif is_worded or piece.lead != last.lead or (last.has_comma and not _lists_values(before)):
            last.remarks += (*piece.remarks, *tokens)
            continue
        else:
            before += tokens
        last.remarks += piece.remarks
    if len(merged) > 1 and not relates(merged[-1].tokens):
        dropped = merged.pop()
        merged[-1].remarks += (*dropped.remarks, *dropped.tokens)
    return merged


def _is_aligned(piece: Piece, source: str) -> bool:
    """Whether an & stands by its first relation."""
    sign = next((token for _, token in outermost(piece.tokens) if token.kind == "REL"), None)
    return sign is not None and (
        source[: sign.start].rstrip().endswith("&") or source[sign.end :].lstrip().startswith("&")
    )


def _is_condition(piece: Piece, is_beside: bool, source: str) -> bool:
    """Whether it only qualifies a chain, and so is not what the next line goes on from."""
    if _is_aligned(piece, source):
        return False
    is_worded = piece.lead == "where" and not defines(piece)
    return is_worded or (is_beside and not _is_equation(piece.tokens))


def _continued(merged: list[Piece], beside: set[int], sign: Token, source: str) -> Piece:
    """The piece that a line carries on if it starts with a sign. `beside` are not first in theirs."""
    at = len(merged) - 1
    while at and _is_condition(merged[at], merged[at].tokens[0].start in beside, source):
        at -= 1
    chain = merged[at]
    if not (_is_equation(chain.tokens) or _is_aligned(chain, source)):
        return merged[-1]
    # In "n = 2, a < b" the inequality is the chain.
    if sign.value != "=" and _is_value(chain.tokens) and not _is_aligned(chain, source):
        return merged[-1]
    for condition in merged[at + 1 :]:
        condition.lead = "where"
    return chain


def _starts_a_list(pieces: list[Piece], index: int) -> bool:
    """Whether names and commas lead from here to a relation, as in `a, b > 0`."""
    for piece, after in zip(pieces[index:], pieces[index + 1 :], strict=False):
        if not (piece.has_comma and is_name(piece.tokens[:-1])) or after.tokens[0].kind != "NAME":
            return False
        if after.remarks or after.line != piece.line or after.after_gap:
            return False
        if relates(after.tokens):
            return is_name(cut(after.tokens, "REL")[0])
    return False


def _lists_values(tokens: list[Token]) -> bool:
    """Whether more values may follow, as they may after `i = 1,`."""
    sides = cut(tokens, "REL")
    return len(sides) == 2 and all(is_name(part) for part in cut(sides[0], "COMMA"))


def _mark_provisos(pieces: list[Piece]) -> None:
    """A range beside an equation is a proviso with no word, and a proviso governs no equation."""
    equations = {piece.line for piece in pieces if not piece.lead and _is_equation(piece.tokens)}
    for before, piece in zip([None, *pieces], pieces, strict=False):
        is_worded = any(t.start < piece.tokens[0].start and t.kind == "TEXT" for t in piece.remarks)
        if piece.lead == "where" and piece.word and not is_worded and not defines(piece):
            is_bound = (
                _is_range(piece.tokens) or _is_choice(piece.tokens) or _is_value(piece.tokens)
            )
            if before and not (is_bound and before.lead):
                piece.lead = ""
        elif before and not piece.lead and piece.line in equations and _is_range(piece.tokens):
            piece.lead = "where"
    is_alone = all(piece.lead == "where" for piece in pieces) and _is_equation(pieces[0].tokens)
    if is_alone and pieces[0].word in ("for", "in", "as"):
        pieces[0].lead = ""  # As after "solving for".
    for piece in pieces:
        if _is_choice(piece.tokens):
            piece.lead = "where"


def _is_equation(tokens: list[Token]) -> bool:
    signs = {token.value for _, token in outermost(tokens) if token.kind == "REL"}
    return bool(signs & {"=", "≈"}) and not _is_choice(tokens)


def _is_value(tokens: list[Token]) -> bool:
    name, *rest = cut(trimmed(tokens), "REL")
    return is_name(name) and sum(token.kind != "ADDOP" for side in rest for token in side) == 1


def _is_range(tokens: list[Token]) -> bool:
    sides = cut(trimmed(tokens), "REL", "IMPLIES", "COMMA")
    is_short = all(len(side) < 12 for side in sides)
    has_name = any(is_name([t for t in side if t.value != "|"]) for side in sides)
    return is_short and has_name and not _is_equation(tokens) and len(sides) > 1


def _is_choice(tokens: list[Token]) -> bool:
    """Whether it is like `i = 1, 2, 3`."""
    sides = cut(trimmed(tokens), "REL")
    if len(sides) != 2 or not _lists_values(tokens):
        return False
    sign = tokens[len(sides[0])]
    if sign.value == "=" and sign.end - sign.start > 1:
        return False  # With := it defines a list.
    names, values = (len(cut(side, "COMMA")) for side in sides)
    return values > 1 and (names != values or any(token.kind == "DOTS" for token in sides[1]))


def _distributed(tokens: list[Token]) -> list[list[Token]]:
    """`a, b > 0` as `a > 0` and `b > 0`, and `i = 1, 2` as `i ∈ {1, 2}`."""
    sides = cut(tokens, "REL")
    names = cut(sides[0], "COMMA")
    if len(sides) < 2 or not all(sides) or len(cut(tokens, "COMMA")) == 1:
        return [tokens]
    sign, *rest = tokens[len(sides[0]) :]
    if _is_choice(tokens):
        sign = replace(sign, value="∈") if sign.value == "=" else sign
        return [[*name, sign, *listed(rest)] for name in names]
    values = cut(rest, "COMMA")
    if len(values) == len(names) and len(sides) == 2 and all(values) and all(names):
        return [[*name, sign, *value] for name, value in zip(names, values, strict=True)]
    is_number = all(token.kind in ("NUMBER", "ADDOP") for token in rest)
    if len(values) == 1 and all(names) and (sign.value != "=" or is_number):
        return [[*name, sign, *rest] for name in names]
    return [[*listed(sides[0]), sign, *(listed(rest) if len(sides) == 2 else rest)]]


def _statement(tokens: list[Token], source: str, braces: list[Span]) -> Statement:
    arrow = ""
    if tokens[0].kind == "REL" and relates(tokens[1:]):
        tokens = tokens[1:]  # The chain goes on from an earlier block.
    start, end = min(token.start for token in tokens), max(token.end for token in tokens)
    start, end = balanced(source, braces, start, end)
    signs = [token for _, token in outermost(tokens) if token.kind == "IMPLIES"]
    parts, *others = [cut(tokens, "IMPLIES")[:1], *cut(tokens, "IMPLIES")[1:]]
    for sign, part in zip(signs, others, strict=True):
        if not part:
            parts.append([Token("MALFORMED", "nothing follows the arrow", sign.start, sign.end)])
        elif _is_words(part) and (sign.value != "→" or not part[0].value):
            parts.append([Token("BEYOND", "its conclusion is in words", sign.start, sign.end)])
        elif parts[-1] and sign.value == "→" and not (relates(parts[-1]) and relates(part)):
            parts[-1] += (replace(sign, kind="REL"), *part)
        else:
            arrow = sign.value
            parts.append(part)
    conditions = (
        tuple(trimmed(part)) for part in parts[:-1] if relates(part) and not _is_heading(part)
    )
    return Statement(tuple(parts[-1]), tuple(conditions), start, end, reversible=arrow == "⇔")


def _is_words(tokens: list[Token]) -> bool:
    return [token.kind for token in tokens] == ["WORDS"] or (
        is_name(tokens) and _is_heading(tokens)
    )


def _is_heading(tokens: list[Token]) -> bool:
    """Whether this is `ΣF_x = 0` or a word, which names what follows and states nothing."""
    shape = [token.kind for token in tokens if token.kind != "SUB"]
    is_word = shape == ["NAME"] and len(tokens[0].value) > 3
    return is_word or (shape == ["BIGOP", "NAME", "REL", "NUMBER"] and tokens[-1].value == "0")
