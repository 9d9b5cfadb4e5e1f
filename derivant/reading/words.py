"""Finds the runs of letters that spell one name or one function."""

import re
from dataclasses import replace

from derivant.names import GREEK, VARIANTS
from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader
from derivant.reading.token import Token
from derivant.reading.vocabulary import Vocabulary

_LONGEST = 12
_TYPED = {name: ("NAME", letter) for name, letter in GREEK.items() if len(name) > 2}
_TYPED |= {"pi": ("NAME", "π"), "inf": ("INFINITY", "∞"), "infinity": ("INFINITY", "∞")}
_TYPED |= {name: ("FUNC", name) for name in lexicon.SHORT_INVERSES}
_TYPED |= {word: ("TEXT", word) for word in ("for", "where", "when", "and", "with")}
"""What whole words mean in text that has no LaTeX in it."""


def label_text(latex: str) -> str:
    """A subscript or other label, without its markup or the separators inside it."""
    latex = re.sub(r"_\{?-\}?(?=[A-Za-z])", "", latex)

    def plain(command: re.Match[str]) -> str:
        layout = command[0] in lexicon.UPRIGHT | lexicon.LAYOUT | {r"\rm"}
        return "" if layout else lexicon.LETTERS.get(command[0], command[0][1:])

    text = re.sub(r"[\s{}_~]", "", re.sub(r"\\[A-Za-z]+|\\.", plain, latex))
    return text.translate(lexicon.SAME_LETTER)


def with_words(tokens: list[Token], source: str, vocabulary: Vocabulary) -> list[Token]:
    stems = {name.partition("_")[0] for name in vocabulary.names}
    joined: list[Token] = []
    index = 0
    while index < len(tokens):
        token, length = _word_at(tokens, index, source, vocabulary)
        if token.kind == "NAME" and token.value not in stems and VARIANTS.get(token.value) in stems:
            token = replace(token, value=VARIANTS[token.value])
        is_prefixed = joined and joined[-1].value in {"Δ", "Σ"} - vocabulary.names
        if is_prefixed and token.kind == "NAME":
            token = Token("NAME", joined[-1].value + token.value, joined.pop().start, token.end)
        if joined and not vocabulary.all_scalar and _numbers_a_letter(joined[-1], token, source):
            token = replace(token, kind="SUB")
        joined.append(token)
        index += length
    return joined


def _numbers_a_letter(letter: Token, digits: Token, source: str) -> bool:
    """Whether these are like P2, which is P₂. In n2^n they are a product."""
    is_joined = letter.kind == "NAME" and source[letter.start : digits.start] == letter.value
    is_whole = digits.kind == "NUMBER" and source[digits.start : digits.end].isdecimal()
    return (
        is_joined
        and is_whole
        and not re.match(r"\^(?![23]\b)|!", source[digits.end : digits.end + 3])
    )


def _word_at(
    tokens: list[Token], index: int, source: str, vocabulary: Vocabulary
) -> tuple[Token, int]:
    """The longest word that starts at a token, and how many tokens it takes."""
    first = found = tokens[index]
    length, text = 1, ""
    for last, token in enumerate(tokens[index : index + _LONGEST], index):
        if token.kind != "NAME":
            break
        text += token.value
        after = tokens[last + 1] if last + 1 < len(tokens) else token
        whole = f"{text}_{after.value}" if after.kind == "SUB" else text
        typed = source[first.start : token.end] == text
        alone = (
            typed and not _is_letter(source, first.start - 1) and not _is_letter(source, token.end)
        )
        if last > index and whole in vocabulary.names:
            meaning = ("NAME", text)
        elif alone and text in _TYPED and "\\" not in source:
            meaning = _TYPED[text]
        elif typed and text in lexicon.FUNCTIONS and (alone or text not in ("lg", "abs")):
            meaning = ("FUNC", lexicon.FUNCTIONS[text])
        elif alone and text == "lim":
            meaning = ("BIGOP", "limit")
        elif alone and text in lexicon.NOT_SCALAR and (len(text) > 2 or after.kind == "OPEN"):
            raise BeyondReader(f"the operator {text} is beyond the reader", first.start)
        else:
            continue
        found, length = Token(*meaning, first.start, token.end), last - index + 1
    return found, length


def _is_letter(source: str, index: int) -> bool:
    return 0 <= index < len(source) and source[index].isascii() and source[index].isalpha()
