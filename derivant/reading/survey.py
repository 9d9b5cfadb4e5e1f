"""Learns, from how a few formulas use their letters, what a reader must know to read them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest

from derivant.checking.dimensions import is_unit
from derivant.names import underived
from derivant.reading import derivatives, lexicon
from derivant.reading.errors import NotRead
from derivant.reading.meaning import INDEX_LABEL
from derivant.reading.pieces import LINKING_WORDS, OPERATORS
from derivant.reading.rows import (
    Entry,
    atom_of,
    is_a,
    is_bare,
    is_lone_argument,
    name_in,
    row_in,
    scripts_of,
    spelling,
    tokens_in,
)
from derivant.reading.scanner import tokenize
from derivant.reading.statements import statements
from derivant.reading.syntax import Phrase, parse
from derivant.reading.token import Token
from derivant.reading.units import TYPED_UNIT
from derivant.reading.vocabulary import Vocabulary
from derivant.reading.words import label_text

_SURELY_FUNCTIONS = ("f", "Γ", "ζ", "O", "o", "Δ")
_NAMED_NUMBERS = ("Re", "Pr", "Nu", "Fr", "Gr", "Ra", "Pe", "Bi", "Sc", "Sh", "St", "We")
_LARGEST_RADIAN = 7


@dataclass(frozen=True)
class _Use:
    """One place where a name stands. `bracket` is the one that follows it, if one does."""

    item: Phrase
    bracket: Entry | None
    following: Entry | None
    is_side: bool
    """Whether it is, with its bracket, the whole left side of a statement."""
    rest: tuple[Token, ...]
    """The right side, if so."""
    is_given: bool


def surveyed(givens: Sequence[str], claim: str, known: Vocabulary) -> Vocabulary:
    """`known` with what these formulas show. A formula that cannot be read shows nothing."""
    sources = [*givens, claim]
    vocabulary = replace(known, typed_units=_has_typed_units(sources))
    words = {word for source in sources for word in _words(source, vocabulary)}
    words |= set() if known.is_whole_text else _bare_words(sources)
    vocabulary = replace(vocabulary, names=known.names | words)
    chains = [
        (chain, index < len(givens))
        for index, source in enumerate(sources)
        for chain in _chains(source, vocabulary)
    ]
    uses: dict[str, list[_Use]] = defaultdict(list)
    for chain, is_given in chains:
        for use in _uses(chain, is_given):
            uses[name_in(use.item)].append(use)
    tokens = [token for chain, _ in chains for token in tokens_in(chain)]
    always, sometimes = _functions(uses)
    variables = {letter for letter in "eπ" if _is_redefined(letter, uses.get(letter, []))}
    variables |= {"d"} if _is_d_a_symbol([chain for chain, _ in chains], sources) else set()
    return replace(
        vocabulary,
        names=vocabulary.names | variables,
        functions=known.functions | always,
        variable_functions=frozenset(sometimes),
        labelled=frozenset(name for name in uses if _has_labels(name, uses)),
        doubts=frozenset(_doubts(uses, tokens)),
    )


def _has_typed_units(sources: Sequence[str]) -> bool:
    """Whether every word after a number spells a unit, and no such letters stand elsewhere."""
    units = {found[1] for source in sources for found in TYPED_UNIT.finditer(source)}
    units -= lexicon.FUNCTIONS.keys()
    rest = " ".join(re.sub(r"\\[A-Za-z]+", " ", TYPED_UNIT.sub(" ", source)) for source in sources)
    is_alone = not any(
        re.search(rf"(?<![A-Za-z]){re.escape(u)}(?![A-Za-z])", rest) for u in units if len(u) > 1
    )
    are_known = all(len(unit) < 12 and is_unit(unit.replace("·", "*")) for unit in units)
    return (
        any(len(u) > 1 and (u[0] in "kMGcμ" or "/" in u or u in ("mm", "Pa", "Hz")) for u in units)
        and is_alone
        and are_known
    )


def _words(source: str, vocabulary: Vocabulary) -> Iterator[str]:
    """The upright words that are names, such as `\\mathrm{Re}`; and Δ or Σ, if it stands alone."""
    with suppress(NotRead):
        edge = Token("NEWLINE", "", 0, 0)
        tokens = [edge, *tokenize(source, vocabulary), edge]
        for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
            if token.kind == "NAME" and token.value in ("Δ", "Σ") and after.kind != "OPEN":
                yield token.value
            word = label_text(token.value)
            is_tight = not re.search(r"\{\s|\s\}", source[token.start : token.end])
            follows_sign = before.kind in (*OPERATORS[:4], "LBRACE", "OPEN")
            leads_sign = after.kind in ("REL", "MULOP", "SLASH", "SUB", "UPPER") or (
                is_tight and after.kind in ("OPEN", "ADDOP")
            )
            is_operand = follows_sign or (
                leads_sign and (before.kind != "NUMBER" or after.kind == "OPEN")
            )
            is_plain = word.isalpha() and word not in {*lexicon.NOT_SCALAR, "constant", "const"}
            if (
                token.kind == "TEXT"
                and is_plain
                and is_operand
                and word.lower() not in LINKING_WORDS
            ):
                yield word


def _bare_words(sources: Sequence[str]) -> set[str]:
    """The left sides, such as Re or KE, whose letters stand nowhere else by themselves."""
    found = (re.match(r"\s*([A-Z][A-Za-z]{1,3})\s*&?=", source) for source in sources)
    words = {one[1] for one in found if one}
    text = re.sub(r"\\[A-Za-z]+|_\{[^{}]*\}|_.", " ", " ".join(sources))
    loose = {letter for run in re.findall("[A-Za-z]+", text) if run not in words for letter in run}
    return {word for word in words if word in _NAMED_NUMBERS or not set(word) & loose}


def _chains(source: str, vocabulary: Vocabulary) -> Iterator[Phrase]:
    with suppress(NotRead):
        for statement in statements(source, vocabulary):
            for tokens in (*statement.conditions, statement.chain):
                yield parse(tokens, source)


def _rows(phrase: Phrase) -> Iterator[Phrase]:
    waiting = [phrase]
    while waiting:
        part = waiting.pop()
        if part.kind == "row":
            yield part
        waiting += (inner for inner in part.parts if isinstance(inner, Phrase))


def _uses(chain: Phrase, is_given: bool) -> Iterator[_Use]:
    right = tuple(token for part in chain.parts[1:] for token in tokens_in(part))
    for row in _rows(chain):
        for item, following in zip_longest(row.parts, row.parts[1:]):
            if name_in(item):
                bracket = (
                    atom_of(following) if following and is_a(following, "fence", "(", "[") else None
                )
                is_whole = len(row.parts) == 1 + bool(bracket) and not scripts_of(item)
                is_side = (
                    row is chain.parts[0] and is_whole and bool(right) and right[0].value in "=≈"
                )
                yield _Use(item, bracket, following, is_side, right if is_side else (), is_given)


def _functions(uses: dict[str, list[_Use]]) -> tuple[set[str], set[str]]:
    """The names that are always applied to their brackets, and those that may be."""
    by_stem: dict[str, list[_Use]] = defaultdict(list)
    for name, own in uses.items():
        by_stem[underived(name)[0]] += own
    always, sometimes = set(), set()
    for stem, own in by_stem.items():
        telling = [use for use in own if use.bracket and _tells_of_function(stem, use)]
        is_bracketed = all(use.bracket for use in own)
        if stem in ("d", "∂", "π", "e") and not any(use.is_side for use in telling):
            continue
        if is_bracketed and (
            telling or stem in _SURELY_FUNCTIONS or _has_random_argument(stem, own)
        ):
            always.add(stem)
        elif any(use.is_side or name_in(use.item) != stem or _holds_name(use) for use in telling):
            sometimes.add(stem)
    return always, sometimes


def _tells_of_function(stem: str, use: _Use) -> bool:
    assert use.bracket is not None
    inside = [token.value for token in tokens_in(use.bracket)]
    script = scripts_of(use.item).get("UPPER")
    is_power = script is not None and spelling(script).isdigit()
    return (
        is_lone_argument(use.bracket)
        and stem not in inside
        and not (is_power and not _holds_name(use))
    )


def _holds_name(use: _Use) -> bool:
    row = row_in(use.bracket) if use.bracket else []
    return not row or (len(row) == 1 and bool(name_in(row[0])))


def _has_random_argument(stem: str, uses: list[_Use]) -> bool:
    inside = {token.value for use in uses if use.bracket for token in tokens_in(use.bracket)}
    return stem in ("E", "P", "V") and bool(inside & set("XYZ"))


def _is_redefined(letter: str, uses: list[_Use]) -> bool:
    """Whether e or π is given a value of its own, as an eccentricity or a profit is."""
    for use in uses:
        kinds = {token.kind for token in use.rest}
        number = next((token.value for token in use.rest if token.kind == "NUMBER"), "")
        is_other_number = letter == "e" and len(use.rest) == 2 and not number.startswith(("2", "3"))
        if (
            use.is_side
            and "BIGOP" not in kinds
            and (use.is_given or "NAME" in kinds or is_other_number)
        ):
            return True
    return False


def _is_d_a_symbol(chains: Sequence[Phrase], sources: Sequence[str]) -> bool:
    """Whether a d that is in no derivative and no integral is a letter like any other."""
    if any(re.search(r"\\(?:mathrm|text|rm)\W*d\b|\\dd\b", source) for source in sources):
        return False
    for chain in chains:
        in_rates = {
            token.start
            for row in _rows(chain)
            for index, entry in enumerate(row.parts)
            for token in _signs_of_rate(list(row.parts[index : index + 6]), entry)
        }
        sides = [
            [
                t
                for t in tokens_in(side)
                if (t.kind, t.value) == ("NAME", "d") and t.start not in in_rates
            ]
            for side in chain.parts[::2]
        ]
        if any(sides) and not any(token.value == "integral" for token in tokens_in(chain)):
            loose = [use for use in _uses(chain, False) if name_in(use.item) == "d"]
            is_sign = all(
                use.following and is_bare(use.item) and use.following.kind == "item"
                for use in loose
                if use.item.start not in in_rates
            )
            is_last = all(_ends_term(use, chain) for use in loose if use.item.start not in in_rates)
            if not (is_sign and is_last and (all(sides) or sum(map(len, sides)) > 1)):
                return True
    return False


def _signs_of_rate(row: list[Entry], entry: Entry) -> list[Token]:
    found = derivatives.halves(entry)
    slash = derivatives.slashed(row)
    entries = [found[0][0], *found[1]] if found else [row[0], row[slash + 1]] if slash else []
    return [token for one in entries for token in tokens_in(one)]


def _ends_term(use: _Use, chain: Phrase) -> bool:
    """Whether nothing but its own symbol follows this d in its term, as is so of a differential."""
    for row in _rows(chain):
        if use.item in row.parts:
            after = row.parts[row.parts.index(use.item) + 2 :]
            is_named = bool(use.following and (name_in(use.following) or use.bracket))
            return is_named and (not after or after[0].kind != "item")
    return False


def _has_labels(name: str, uses: dict[str, list[_Use]]) -> bool:
    """Whether superscripts on a name count steps, as in u^{n+1}, or layers, as in w^{(2)}."""
    groups = [scripts_of(use.item).get("UPPER") for use in uses[name]]
    texts = [spelling(group) if group and group.parts[0].value else "" for group in groups]
    labels = [text for text in texts if INDEX_LABEL.fullmatch(text)]
    if name in ("e", "π") or not labels:
        return False
    counters = {letter for text in labels for letter in text if letter.isalpha()}
    is_counted = any(
        not any(
            use.item.start > group.start and use.item.end < group.end
            for group in _superscripts(uses)
        )
        for letter in counters
        for use in uses.get(letter, [])
    )
    if any(text.startswith("(") for text in labels):
        return not any(re.search("[+-]", text) for text in labels) or not is_counted
    steps = all(group and INDEX_LABEL.fullmatch(spelling(group)) for group in groups)
    return steps and not is_counted and any(re.search("[+-]", text) for text in labels)


def _superscripts(uses: dict[str, list[_Use]]) -> list[Phrase]:
    groups = (scripts_of(use.item).get("UPPER") for own in uses.values() for use in own)
    return [replace(group, start=group.start - 1, end=group.end + 1) for group in groups if group]


def _doubts(uses: dict[str, list[_Use]], tokens: list[Token]) -> Iterator[str]:
    e = uses.get("e", [])
    if any(use.is_given for use in e) and not any(scripts_of(use.item) for use in e):
        yield "e"
    exponents = "".join(spelling(group) for use in e for group in scripts_of(use.item).values())
    subscripts = "".join(token.value for token in tokens if token.kind == "SUB")
    has_sum = any(token.value in ("sum", "product") for token in tokens)
    for letter in "ij":
        own = uses.get(letter, [])
        if (
            own
            and letter not in subscripts
            and not any(use.is_side and use.is_given for use in own)
        ):
            is_likely = letter in exponents or bool(uses.keys() & {"z", "ω"}) or len(uses) == 1
            is_likely = is_likely and (letter in exponents or not has_sum)
            if is_likely or not has_sum:
                yield f"imaginary {letter}" if is_likely else letter
    if any(token.value in ("|", "re", "im") for token in tokens):
        yield "modulus"
    has_angle = any(
        token.kind == "DEGREE"
        or (token.kind == "FUNC" and token.value[-3:] in "sin cos tan cot sec csc")
        for token in tokens
    )
    numbers = (token.value.replace(",", "") for token in tokens if token.kind == "NUMBER")
    if has_angle and any(float(number) > _LARGEST_RADIAN for number in numbers):
        yield "degrees"
