"""Learns whether i or j is the imaginary unit, or an index, an argument or a quantity."""

import re
from collections.abc import Iterator, Mapping, Sequence

from derivant.reading.rows import name_in, row_in, scripts_of, spelling, tokens_in
from derivant.reading.tags import is_word
from derivant.reading.token import Token
from derivant.reading.usage import Usage, Use

Uses = Mapping[str, list[Use]]

_PHASES = frozenset("φ𝜑θωπψ")
_ORDERINGS = frozenset("<>≤≥")


def units_in_text(found: Sequence[Usage], uses: Uses) -> Iterator[str]:
    """`imaginary i` or `real i`, where a whole document shows which it is."""
    text = "\n".join(spelling(usage.chain) for usage in found)
    tokens = [token for usage in found for token in usage.tokens]
    for letter in "ij":
        is_shown = _has_phase(letter, uses) or f"{letter}^2=-1" in text
        if is_shown or any(_has_modulus(use, letter, text) for own in uses.values() for use in own):
            if not (_is_subscript(letter, tokens) or _is_defined(letter, uses)):
                yield f"imaginary {letter}"
        elif _is_defined(letter, uses):
            yield f"real {letter}"


def unit_doubts(
    uses: Uses, given: Uses, tokens: list[Token], whole: frozenset[str] | None
) -> Iterator[str]:
    """`imaginary i` where that is likelier, and `i` where it may be. `whole` are a document's."""
    exponents = "".join(_exponents(uses))
    has_sum = any(token.value in ("sum", "product") for token in tokens)
    for letter in "ij":
        if letter not in uses or any(use.is_side for use in given.get(letter, [])):
            continue
        if _is_subscript(letter, tokens):
            # The i of E_i e^{iφ} may only mean "incident".
            if whole is not None and _has_phase(letter, uses) and not has_sum:
                yield f"imaginary {letter}"
        elif letter in exponents:
            yield f"imaginary {letter}"
        elif not (has_sum or _is_real(letter, uses, tokens, whole is not None)):
            if uses.keys() & {"z", "ω"} or f"imaginary {letter}" in (whole or ()):
                yield f"imaginary {letter}"
            elif f"real {letter}" not in (whole or ()):
                yield f"imaginary {letter}" if len(uses) == 1 else letter


def _exponents(uses: Uses) -> list[str]:
    return [spelling(group) for use in uses.get("e", []) for group in scripts_of(use.item).values()]


def _has_phase(letter: str, uses: Uses) -> bool:
    """Whether there is a factor such as e^{iθ}."""
    groups = (group for use in uses.get("e", []) for group in scripts_of(use.item).values())
    names = ({t.value for t in tokens_in(group) if t.kind == "NAME"} for group in groups)
    return any(letter in own and own & _PHASES for own in names)


def _has_modulus(use: Use, letter: str, text: str) -> bool:
    """Whether this is like the Z of Z = a + ib, in a text that takes |Z|."""
    right = "".join(t.value for t in use.rest if t.kind not in ("LBRACE", "RBRACE", "SUB"))
    has_part = use.rest and re.search(rf"\w[+-](?:[\d.]*{letter}[^\W\d]|[\w.]+{letter}$)", right)
    return bool(has_part) and f"|{spelling(use.item)}|" in text


def _is_subscript(letter: str, tokens: list[Token]) -> bool:
    """The i of `Z_{in}` is only part of a word."""
    words = (w for t in tokens if t.kind == "SUB" for w in re.findall("[A-Za-z]+", t.value))
    return any(letter in word and not is_word(word.lower()) for word in words)


def _is_defined(letter: str, uses: Uses) -> bool:
    """Whether it is given a formula, as in i = u + a, or is the variable of one, as in l(i) = ηi."""
    for own in uses.values():
        for use in own:
            names = {token.value for token in use.rest if token.kind == "NAME"} - {"e", "π"}
            if use.name == letter and names - {"i", "j"}:
                return True
            if letter in names and _is_argument(letter, use) and names - {letter}:
                return True
    return False


def _is_argument(letter: str, use: Use) -> bool:
    return use.bracket is not None and list(map(name_in, row_in(use.bracket))) == [letter]


def _is_real(letter: str, uses: Uses, tokens: list[Token], is_whole_text: bool) -> bool:
    """Whether the formula uses it as no imaginary unit is used."""
    values = [token.value for token in tokens if token.kind not in ("LBRACE", "RBRACE")]
    if f"∂_{letter}" in "".join(values):
        return True
    if not is_whole_text or "z" in uses:  # A lone claim may well ask for f(i).
        return False
    is_ordered = bool(_ORDERINGS & set(values)) and any(use.is_alone for use in uses[letter])
    is_counted = any(
        use.is_side and all(token.kind in ("REL", "NUMBER") for token in use.rest)
        for use in uses[letter]
    )
    is_passed = any(_is_argument(letter, use) for own in uses.values() for use in own)
    return is_ordered or is_counted or (is_passed and _is_defined(letter, uses))
