"""Learns which words and runs of letters are one name, and which letters are only prefixes."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set

from derivant.names import GREEK, VARIANTS
from derivant.reading import lexicon
from derivant.reading.labels import label_text
from derivant.reading.tags import is_word
from derivant.reading.token import BREAKS, CLOSERS, NAME_MARKS, OPERATORS, Token, after_scripts

Scanned = Mapping[str, list[Token]]
"""Sources, each with its tokens."""

_NAMED_NUMBERS = frozenset(
    "Re Pr Nu Fr Gr Ra Pe Bi Sc Sh St We Wi De Ca Ma Kn Ro Ri Le Da Bo".split()
)
_EDGE = Token("NEWLINE", "", 0, 0)
_RESERVED = {*lexicon.FUNCTIONS, *lexicon.LINKING_WORDS, *lexicon.OPERATORS, *GREEK, "lim", "mod"}
_RESERVED |= {*lexicon.MOMENTS, *lexicon.UNINTERPRETED, *lexicon.SHORT_INVERSES} - {"Pr"}
_LONGEST = 14


def _at(tokens: list[Token], index: int) -> Token:
    return tokens[index] if 0 <= index < len(tokens) else _EDGE


def words_in(formulas: Scanned) -> set[str]:
    """The upright words that stand as quantities, such as `\\mathrm{Re}` with no bracket after it."""
    words = set()
    for source, tokens in formulas.items():
        for index, token in enumerate(tokens):
            if token.kind != "UPRIGHT" or len(word := label_text(token.value)) < 2:
                continue
            before, after = _at(tokens, index - 1), _at(tokens, after_scripts(tokens, index + 1))
            is_operand = (
                before.kind in (*OPERATORS[:4], "LBRACE", "OPEN") and before.value not in ".:"
            )
            is_operand = is_operand or (before.kind != "NUMBER" and after.kind in ("REL", "SLASH"))
            is_plain = word.isalnum() and word.lower() not in (
                *lexicon.LINKING_WORDS,
                "const",
                "constant",
            )
            is_italic = "it{" in source[token.start : token.end]
            if (
                is_plain
                and " " not in token.value
                and (is_italic or (is_operand and after.kind != "OPEN"))
            ):
                words.add(word)
    return words


def _runs(source: str, tokens: list[Token]) -> Iterator[tuple[str, int, int]]:
    """The letters and digits that are typed with nothing between them, and where they are."""
    index = 0
    while index < len(tokens):
        first, end = tokens[index], index + 1
        if first.kind == "NAME" and first.value.isascii():
            while (token := _at(tokens, end)).kind in ("NAME", "NUMBER"):
                text = source[first.start : token.end]
                if not (text.isascii() and text.isalnum()):
                    break
                end += 1
            yield "".join(token.value for token in tokens[index:end]), index, end
        index = end


def runs_in(formulas: Scanned, mentioned: Set[str], declared: Set[str]) -> set[str]:
    """AC is one length unless A and C are symbols too, as P and V are in PV = nRT."""
    counts: Counter[str] = Counter()
    subjects: set[str] = set()
    alone = {name for name in mentioned | declared if len(name) == 1}
    quantities = {name for name in declared if len(name) == 1}
    for source, tokens in formulas.items():
        for run, start, end in _runs(source, tokens):
            is_marked = _at(tokens, end).kind in NAME_MARKS
            if len(run) == 1:
                alone |= set() if is_marked else {run}
                quantities |= {run} if "=" in source and not is_marked else set()
            elif _at(tokens, end).kind == "TRANSPOSE" or source.startswith(
                "^T", tokens[end - 1].end
            ):
                continue
            elif len(run) <= _LONGEST and run not in _RESERVED:
                counts[run] += 1
                after = _at(tokens, after_scripts(tokens, end))
                starts = _at(tokens, start - 1).kind in (*BREAKS, "COMMA")
                if starts and (after.value == "=" or (after is _EDGE and not start)):
                    subjects.add(run)
    spoken = {name.partition("_")[0] for name in mentioned}
    # Where the prose speaks of a segment AB, the A and the B in it are only its ends.
    points = {letter for run in spoken if len(run) == 2 and run.isupper() for letter in run}
    alone -= points - quantities
    names = {run for run in counts if _is_name(run, counts, alone, run in subjects, run in spoken)}
    # A run such as qAC or ABH is a known name beside a letter.
    return {
        name
        for name in names
        if name in spoken | subjects or not any(other in name for other in names - {name})
    }


def _is_name(
    run: str, counts: Counter[str], alone: Set[str], is_subject: bool, is_spoken_of: bool
) -> bool:
    if (
        run[0] == "d"
        or re.fullmatch(r".\d+", run)
        or any(f in run for f in lexicon.FUNCTIONS if f[2:])
    ):
        return False
    letters = [letter for letter in run if letter.isalpha()]
    elsewhere = {
        letter for other in counts if run not in other and other.islower() for letter in other
    }
    apart = sum(letter in alone or letter in elsewhere for letter in letters)
    if run in _NAMED_NUMBERS:
        return apart < len(letters) or is_subject
    if run.isupper():
        return apart == 0 or ((is_subject or is_spoken_of or len(run) > 2) and apart < len(letters))
    own = sum(letter not in alone for letter in letters)
    is_spelt = re.fullmatch("[A-Za-z][a-z]*[aeiou][a-z]+|[aeou][a-z]{2,}", run)
    is_word = bool(is_spelt) and (2 * own > len(letters) or (len(letters) > 4 and own > 0))
    return is_word or (is_subject and apart == 0) or (is_spoken_of and apart < len(letters) - 1)


def whole_words(formulas: Scanned) -> set[str]:
    """Words that are names whatever their letters mean: `P(rain)`, and `{Wage}_{it}`."""
    words = set()
    for source, tokens in formulas.items():
        for run, start, end in _runs(source, tokens):
            if len(run) < 4 or run in _RESERVED or not is_word(run[0].lower() + run[1:]):
                continue
            before, after = _at(tokens, start - 1), _at(tokens, end)
            head = _at(tokens, start - 2).value
            is_event = before.kind == "OPEN" and head in ("P", "Pr", "ℙ")
            is_event = is_event and after.kind in ("CLOSE", "BAR", "COMMA")
            is_indexed = (before.kind, after.kind) == ("LBRACE", "RBRACE") and run.istitle()
            if is_event or (is_indexed and _at(tokens, end + 1).kind == "SUB"):
                words.add(run)
    return words


def bare_words(sources: Sequence[str]) -> set[str]:
    """The left sides, such as Re or KE, whose letters stand nowhere else by themselves."""
    found = (re.match(r"\s*([A-Z][A-Za-z]{1,3})\s*&?=", source) for source in sources)
    words = {one[1] for one in found if one}
    text = re.sub(r"\\[A-Za-z]+|_\{[^{}]*\}|_.", " ", " ".join(sources))
    loose = {letter for run in re.findall("[A-Za-z]+", text) if run not in words for letter in run}
    return {word for word in words if word in _NAMED_NUMBERS or not set(word) & loose}


def merged_shapes(formulas: Scanned, defined: Set[str]) -> set[str]:
    """The letters whose two shapes, such as those of φ, the text does not tell apart."""
    used = [
        {token.value for token in tokens if token.kind == "NAME"} for tokens in formulas.values()
    ]
    return {
        plain
        for shape, plain in VARIANTS.items()
        if any(plain in names for names in used)
        and not {shape, plain} <= defined
        and not any({shape, plain} <= names for names in used)
    }


def prefixes_in(formulas: Scanned, mentioned: Set[str]) -> frozenset[str]:
    """Which of Δ, δ and Σ stand only before names, as in ΔT, and are no quantities themselves."""
    followers: set[str] = set()
    joined: Counter[str] = Counter()
    alone: Counter[str] = Counter()
    for tokens in formulas.values():
        for index, token in enumerate(tokens):
            if token.kind == "NAME" and token.value in ("Δ", "δ", "Σ") and len(tokens) > 1:
                after = _at(tokens, index + 1)
                if after.kind == "NAME" or (after.kind == "UPRIGHT" and after.value.isalpha()):
                    joined[token.value] += 1
                    followers |= {after.value} if token.value == "δ" else set()
                elif after.kind in (*OPERATORS, *CLOSERS, *BREAKS, "COMMA"):
                    alone[token.value] += 1
    found = {letter for letter in "ΔΣ" if not alone[letter] or joined[letter] > 2 * alone[letter]}
    # δ is often a small quantity, which is then the first factor of only a few products.
    is_variation = not alone["δ"] and "δ" not in mentioned
    is_variation = is_variation or (len(followers) > 2 and joined["δ"] > 4 * alone["δ"])
    return frozenset(found | ({"δ"} if followers and is_variation else set()))


def increments_in(formulas: Scanned, mentioned: Set[str], prefixes: Set[str]) -> set[str]:
    """Where Δ or δ is a quantity too, the names such as Δt that it still begins."""
    found = {name[:2] for name in mentioned if name[:1] in ("Δ", "δ") and name[1:2].isalpha()}
    for tokens in formulas.values():
        for index, token in enumerate(tokens):
            if token.value == "Δ" and token.value not in prefixes and token.kind == "NAME":
                after = _at(tokens, index + 1)
                if after.kind == "NAME" and _at(tokens, index - 1).kind in (
                    *OPERATORS,
                    *BREAKS,
                    "LBRACE",
                ):
                    found.add(f"Δ{after.value}")
    return {name for name in found if name[0] not in prefixes}
