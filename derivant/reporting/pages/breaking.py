"""Cuts a formula into pieces, between which a page may break its line."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from derivant.deriving.printing import MARK_OFF, MARK_ON, width_of
from derivant.reporting.pages.formulas import (
    BREAKS,
    RELATIONS,
    converts,
    fit_to_show,
    unmarked,
    with_depths,
)

_NEW_LINE = "\n"
_SHORT_PRODUCT = 30
_WIDEST_PIECE = 43  # About what a phone shows at a size that can be read.
_BRACKETED = re.compile(
    r"(\\left\s*(?:[(\[]|\\\{)|[(\[])(.*?)(\\right\s*(?:[)\]]|\\\})|[)\]])", re.S
)


def narrow_pieces(latex: str) -> list[str]:
    """As `pieces`, but one that is still too wide is cut inside its bracket."""
    return [part for piece in pieces(latex) for part in _halved(piece)]


def pieces(latex: str) -> list[str]:
    """The formula, cut before each sign that no bracket holds. An empty piece ends a line."""
    lines = re.fullmatch(r"\\begin\{aligned\}(.*)\\end\{aligned\}[\s.,;]*", latex.strip())
    found, last, is_marked = [""], "=", False
    tokens = list(with_depths(lines[1] if lines else latex))
    for place, (token, depth) in enumerate(tokens):
        if depth == 0 and token == "\\\\":
            if not _runs_on(last, tokens[place + 1 :]):
                found += [_NEW_LINE, ""]
        elif depth > 0 or token != "&":
            joins = token in BREAKS and last not in (*BREAKS, "^", "_", MARK_ON)
            if depth == 0 and (joins or token in (r"\quad", r"\qquad")):
                found[-1] += MARK_OFF * is_marked
                found.append(MARK_ON * is_marked + "{}" * joins)
            found[-1] += token
            last = token.strip() or last
            is_marked = token == MARK_ON or (is_marked and token != MARK_OFF)
    kept = [piece.replace(_NEW_LINE, "") for piece in found if piece.strip(" ")]
    whole = any(token == r"\over" for token, _ in tokens) or not all(map(converts, kept))
    return [latex] if whole else _with_short_products_whole(kept)


def _runs_on(last: str, rest: Sequence[tuple[str, int]]) -> bool:
    """Whether a line only continues the one before, so that the page can choose its own breaks."""
    outer = (token for token, depth in rest if depth == 0 and token.strip() and token != "&")
    line = list(takewhile(lambda token: token != "\\\\", outer))
    if last in BREAKS or not line:
        return last in BREAKS
    return line[0] in BREAKS and (line[0] != "-" or RELATIONS.isdisjoint(line))


def _with_short_products_whole(parts: Sequence[str]) -> list[str]:
    joined: list[str] = []
    for part in parts:
        is_factor = part.startswith(r"{}\times") and bool(joined and joined[-1])
        if is_factor and width_of(joined[-1] + part) <= _SHORT_PRODUCT:
            joined[-1] += part.removeprefix("{}")
        else:
            joined.append(part)
    return joined


def _halved(piece: str) -> list[str]:
    if width_of(piece) <= _WIDEST_PIECE:
        return [piece]
    cuts = sorted(
        _cuts(piece), key=lambda cut: max(width_of(piece[: cut[1]]), width_of(piece[cut[1] :]))
    )
    halves = (_cut_at(bracket, place) for bracket, place in cuts)
    return next((both for both in halves if all(fit_to_show(h) == h for h in both)), [piece])


def _cuts(piece: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each outermost bracket, with each place in it where a term starts."""
    for start, end in _outermost(piece):
        if bracket := _BRACKETED.fullmatch(piece, start, end):
            yield from ((bracket, bracket.start(2) + place) for place in _terms_of(bracket[2]))


def _cut_at(bracket: re.Match[str], place: int) -> list[str]:
    piece, (start, end) = bracket.string, bracket.span(2)
    first, second = piece[:place], "{}" + piece[place:]
    if bracket[1].startswith(r"\left"):  # Both ends must grow to the same height.
        first += rf"\vphantom{{{unmarked(piece[place:end])}}}\right."
        second = rf"\left.\vphantom{{{unmarked(piece[start:place])}}}{second}"
    if first.count(MARK_ON) > first.count(MARK_OFF):
        first, second = first + MARK_OFF, MARK_ON + second
    return [" ".join(half.split()) for half in (first, second)]


def _outermost(latex: str) -> Iterator[tuple[int, int]]:
    """The span of each group that no other holds."""
    start = end = 0
    tokens = list(with_depths(latex))
    for (token, depth), (_, next_depth) in zip(tokens, [*tokens[1:], ("", 0)], strict=True):
        end += len(token)
        if depth == 0 and next_depth > 0:
            start = end - len(token)
        elif depth == 0 and token in (")", "]", r"\}"):
            yield start, end


def _terms_of(latex: str) -> Iterator[int]:
    """Where each term of a sum but the first starts, unless that is in the middle of a mark."""
    place = 0
    for token, depth in with_depths(latex):
        before = latex[:place].removesuffix(MARK_ON)
        is_clear = before.count(MARK_ON) == before.count(MARK_OFF)
        follows_term = before.strip() and not before.rstrip().endswith((*BREAKS, "^", "_"))
        if depth == 0 and token in ("+", "-") and is_clear and follows_term:
            yield len(before)
        place += len(token)
