"""Finds the words that are typed as superscripts with no markup, as in `c^{out}` and `[A]^{in}`."""

import re
from collections.abc import Iterator

from derivant.reading.token import NAME_MARKS, Token, partner

TAGS = frozenset(
    """in out on off up down top bot low high left right new old prev next init start stop end
    eq ref tot total net eff ext int opt sat obs est pred true num ana sim meas calc fit avg mean
    rms std nom crit lin loc rel abs res inc ads des gas liq vap sol kin pot mag env sys src
    pre post min max""".split()
)
_SPELT = re.compile(r"[b-df-hj-np-tv-z]{0,3}(?:[aeiouy]{1,2}[b-df-hj-np-tv-z]{1,3})+[aeiouy]?")
_RUNS = "abcdefgh ijklmn mnopqrst uvwxyz"
_LONGEST = 20


def is_word(text: str) -> bool:
    """Whether letters are likelier a word than a product or a row of indices."""
    if text in TAGS:
        return True
    is_run = any(text[at : at + 3] in _RUNS for at in range(len(text) - 2))
    return 3 < len(text) <= _LONGEST and not is_run and bool(_SPELT.fullmatch(text))


def with_concentrations(tokens: list[Token]) -> list[Token]:
    """`[A]^{out}` as one name, which can then take arguments as any other does."""
    result = list(tokens)
    for start, close, end, label in reversed(list(_concentrations(tokens))):
        species = "".join(token.value for token in tokens[start : close + 1])
        result[start : end + 1] = [
            Token("NAME", species, tokens[start].start, tokens[close].end),
            Token("SUP", label, tokens[close + 1].start, tokens[end].end),
        ]
    return result


def _concentrations(tokens: list[Token]) -> Iterator[tuple[int, int, int, str]]:
    """Where each one's bracket opens and closes, where its label ends, and that label."""
    for start, token in enumerate(tokens):
        if token.kind != "OPEN" or token.value not in ("[", "{"):
            continue
        if start and (tokens[start - 1].kind == "FUNC" or tokens[start - 1].value == "E"):
            continue
        close = start + 1
        while close < len(tokens) and tokens[close].kind in ("NAME", *NAME_MARKS):
            close += 1
        if close == start + 1 or close + 1 >= len(tokens) or tokens[close].kind != "CLOSE":
            continue
        end, mark = close + 1, tokens[close + 1]
        if mark.kind not in ("SUP", "UPPER"):
            continue
        label = mark.value
        if mark.kind == "UPPER":
            end = partner(tokens, close + 2)
            label = "".join(part.value for part in tokens[close + 3 : end])
        first = tokens[start + 1].value
        is_species = first[:1].isupper() or (len(first) > 1 and first.isascii())
        if all(
            is_word(word) or (is_species and re.fullmatch("[a-z]{3,}", word))
            for word in label.split("/")
        ):
            yield start, close, end, label
