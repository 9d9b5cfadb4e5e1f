"""Learns which plain letters are operators before a bracket: V and E, and Re and Im."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from derivant.reading.errors import NotRead
from derivant.reading.token import Token, cut, partner, written
from derivant.reading.tokenizing import tokenize
from derivant.reading.vocabulary import Vocabulary

_BRACKET = r"[\s}]*(?:\\(?:left|[Bb]igg?l?)\s*)?(?:[(\[]|\\\{)"
_APPLIED = {word: re.compile(rf"(?<![A-Za-z]){word}{_BRACKET}") for word in ("V", "Re", "Im")}
_OTHER_VARIANCE = re.compile(r"(?<![A-Za-z])[Vv]ar(?![a-z])|\\mathbb\W*V|𝕍")
_SPREAD = re.compile(r"(?<![A-Za-z])(?:[Vv]ar|[Cc]ov|[Cc]orr)(?![a-z])")
_DERIVED = re.compile(r"(?<![A-Za-z])V\s*(?:'|\^\{?\\prime)|\\(?:nabla|partial|dot)[\s{]*V(?!_)")


def operators_in(sources: Sequence[str]) -> frozenset[str]:
    text = "\n".join(sources)
    found = {"Re", "Im"} if _APPLIED["Re"].search(text) and _APPLIED["Im"].search(text) else set()
    if _APPLIED["V"].search(text) and not (_OTHER_VARIANCE.search(text) or _DERIVED.search(text)):
        formulas = []
        for source in filter(_APPLIED["V"].search, sources):
            with suppress(NotRead):
                formulas.append(tokenize(source, Vocabulary()))
        if not any(map(_is_a_value, formulas)):
            found.update(letter for tokens in formulas for letter in _moments(tokens))
    return frozenset(found | ({"E"} if _is_always_a_mean(text) else set()))


def _is_always_a_mean(text: str) -> bool:
    """Beside variances, an E that has several things in brackets and hardly ever stands alone."""
    after = re.findall(r"(?<![A-Za-z\\_^{])E(?![A-Za-z_^'])\s*(?:\\left)?(.{0,12})", text)
    applied = {one[1:3] for one in after if one[:1] in ("(", "[")}
    alone = [one for one in after if not re.match(r"[(\[A-Za-z]|\\(?!right|cdot|times)[a-z]", one)]
    return bool(_SPREAD.search(text)) and len(applied) > 2 and len(alone) < len(after) / 10


def _arguments(tokens: list[Token], names: Iterable[str]) -> Iterator[list[Token]]:
    """What is in the bracket after each of these names."""
    for index, token in enumerate(tokens[:-1]):
        if token.value in names and token.kind != "SUB" and tokens[index + 1].kind == "OPEN":
            yield tokens[index + 2 : partner(tokens, index + 1)]


def _is_a_value(tokens: list[Token]) -> bool:
    """Whether V is itself random, as the value function of Bellman's equation is."""
    return any(
        not cut(inner, "MID")[1:]
        for outer in _arguments(tokens, ("E", "Cov"))
        for inner in _arguments(outer, ("V",))
    )


def _moments(tokens: list[Token]) -> tuple[str, ...]:
    """V is a variance beside the covariance or the mean of what it is applied to."""
    varied = [part for part in _arguments(tokens, ("V",)) if not cut(part, "COMMA")[1:]]
    names = {token.value for part in varied for token in part if token.kind == "NAME"}
    if any(t.value in names for part in _arguments(tokens, ("Cov", "Corr")) for t in part):
        return ("V",)
    means = [written(part) for part in _arguments(tokens, ("E",))]
    is_beside = any(
        mean in (text, f"{text}^2") or mean.startswith(f"({text}-")
        for text in map(written, varied)
        for mean in means
    )
    # A utility V(w) may be set against E[w] too, but then nothing is squared.
    is_apart = sum(token.kind == "REL" for token in tokens) > 1
    return ("V", "E") if is_beside and (is_apart or "^2" in written(tokens)) else ()
