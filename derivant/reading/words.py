"""Finds the runs of letters, and the upright words, that spell one name or one function."""

import re
from dataclasses import replace
from functools import lru_cache

from derivant.names import GREEK, VARIANTS
from derivant.reading import lexicon
from derivant.reading.labels import label_text
from derivant.reading.prose import ABBREVIATIONS
from derivant.reading.token import BREAKS, CLOSERS, OPERATORS, Token, after_scripts, cut, partner
from derivant.reading.vocabulary import Vocabulary

_LONGEST = 16
_TYPED = {name: ("NAME", letter) for name, letter in GREEK.items() if len(name) > 2}
_TYPED |= {"pi": ("NAME", "π"), "inf": ("INFINITY", "∞"), "infinity": ("INFINITY", "∞")}
_TYPED |= {name: ("FUNC", name) for name in lexicon.SHORT_INVERSES}
_TYPED |= {word: ("TEXT", word) for word in ("for", "where", "when", "and", "with")}
"""What whole words mean in text that has no LaTeX in it."""
_OPERATORS = lexicon.OPERATORS | lexicon.MOMENTS | {word: word for word in lexicon.UNINTERPRETED}
_PROSE = frozenset(("where", "otherwise", "when", "for", "if", "and", "with"))
_SHARED = {"re": "Re", "im": "Im", "Pr": "Pr", "Si": "Si", "Ci": "Ci"}
"""Functions whose word may be a quantity instead, as Re is in a text on fluids."""
_MOMENTS = {"𝔼": "E", "ℙ": "Pr", "𝕍": "Var"}
_PLAIN_MOMENTS = {"V": "Var", "E": "E"}
_PARTS = ("Re", "Im")
_ARROWS = {"iff": "⇔", "if and only if": "⇔", "implies": "⇒"}
_LEADING = {word.split()[-1] for word in lexicon.LINKING_WORDS}
_LEADING |= {*"get have yields obtain find is are becomes to by now also set define".split()}
"""The words that lead up to an equation, and are no part of it."""
_EDGE = Token("NEWLINE", "", 0, 0)
_NOT_PREFIXED = ("∇", "∂")


def with_words(tokens: list[Token], source: str, vocabulary: Vocabulary) -> list[Token]:
    stems, starts = _stems(vocabulary.names)
    prefixes = vocabulary.prefixes - vocabulary.names
    joined: list[Token] = []
    index = 0
    while index < len(tokens):
        token, length = tokens[index], 1
        last = joined[-1] if joined else _EDGE
        if token.kind == "NAME" and token.value in _MOMENTS and _has_operand(tokens, index):
            token = replace(token, kind="FUNC", value=_MOMENTS[token.value])
        elif _is_plain_moment(tokens, index, vocabulary):
            token = replace(token, kind="FUNC", value=_PLAIN_MOMENTS[token.value])
        elif token.kind == "NAME" and _is_unknown_macro(token, source, vocabulary):
            token = replace(token, kind="WORDS")
        elif token.kind == "NAME":
            if index + 1 < len(tokens) and tokens[index + 1].kind in ("NAME", "NUMBER"):
                token, length = _word_at(tokens, index, source, vocabulary, starts)
            if token.value[0] in VARIANTS and token.value not in stems:
                plain = VARIANTS[token.value[0]] + token.value[1:]
                token = replace(token, value=plain) if plain in stems else token
        elif vocabulary.all_scalar:
            pass
        elif token.kind == "TEXT":
            token = _upright(last, tokens, index, source, vocabulary)
        elif token.kind == "FUNC" and _SHARED.get(token.value) in vocabulary.names:
            if not _takes_a_part(_SHARED[token.value], tokens, index + 1, vocabulary):
                token = replace(token, kind="NAME", value=_SHARED[token.value])
        elif token.kind == "NUMBER":
            token, length = _spaced_number(tokens, index, source)
        if (
            last.kind == token.kind == "NAME"
            and last.value in prefixes
            and token.value not in _NOT_PREFIXED
        ):
            token = Token("NAME", last.value + token.value, joined.pop().start, token.end)
        elif (
            last.kind == token.kind == "FUNC"
            and last.value == "arg"
            and token.value in ("max", "min")
        ):
            token = Token("FUNC", f"arg{token.value}", joined.pop().start, token.end)
        elif not vocabulary.all_scalar and _numbers_a_letter(last, token, source):
            token = replace(token, kind="SUB")
        joined.append(token)
        index += length
    return joined


@lru_cache(maxsize=64)
def _stems(names: frozenset[str]) -> tuple[set[str], set[str]]:
    """The names without their subscripts, and every start of a word that may be known."""
    stems = {name.partition("_")[0] for name in names}
    words = (*stems, *_TYPED, *lexicon.FUNCTIONS, *_OPERATORS, *_PROSE, *_PARTS, "lim")
    return stems, {word[:count] for word in words for count in range(1, len(word) + 1)}


def _is_unknown_macro(token: Token, source: str, vocabulary: Vocabulary) -> bool:
    """With no document around it, such a macro may stand for anything, and so is no free name."""
    is_macro = len(token.value) > 1 and source.startswith(f"\\{token.value}", token.start)
    return is_macro and not vocabulary.is_whole_text and token.value not in vocabulary.names


def _has_operand(tokens: list[Token], index: int) -> bool:
    after = [token.kind for token in tokens[after_scripts(tokens, index + 1) :][:1]]
    return after == ["OPEN"] or (tokens[index].value == "𝔼" and after in (["NAME"], ["BIGOP"]))


def _is_plain_moment(tokens: list[Token], index: int, vocabulary: Vocabulary) -> bool:
    token = tokens[index]
    if token.kind != "NAME" or token.value not in vocabulary.operators & _PLAIN_MOMENTS.keys():
        return False
    inside = _bracketed(tokens, index + 1)
    return bool(inside) and not cut(cut(inside, "MID")[0], "COMMA")[1:]


def _bracketed(tokens: list[Token], index: int) -> list[Token]:
    """What is in the bracket that opens at `index`, if one does."""
    opens = index < len(tokens) and tokens[index].kind == "OPEN" and tokens[index].value in "([{"
    return tokens[index + 1 : partner(tokens, index)] if opens else []


def _takes_a_part(word: str, tokens: list[Token], after: int, vocabulary: Vocabulary) -> bool:
    """Whether Re or Im is applied to a complex number. Otherwise Re is Reynolds's number."""
    inside = _bracketed(tokens, after) if word in _PARTS else []
    letters = "ij" if word in vocabulary.names else "ijz"
    return bool(inside) and (
        word in vocabulary.operators
        or any(
            token.kind in ("NAME", "TEXT") and token.value in letters and following.kind != "SUB"
            for token, following in zip(inside, [*inside[1:], _EDGE], strict=True)
            if inside[1:] or token.value == "z"
        )
    )


def _numbers_a_letter(letter: Token, digits: Token, source: str) -> bool:
    """Whether these are like P2, which is P₂. In n2^n they are a product."""
    return (
        (letter.kind, digits.kind) == ("NAME", "NUMBER")
        and source[letter.start : digits.start] == letter.value
        and source[digits.start : digits.end].isdecimal()
        and not re.match(r"\^(?![23]\b)|!|\s*(?:\\pi|π)", source[digits.end : digits.end + 5])
        and not (
            letter.value in "ij" and re.match(r"\s*[\\a-z]", source[digits.end : digits.end + 2])
        )
    )


def _spaced_number(tokens: list[Token], index: int, source: str) -> tuple[Token, int]:
    """`1 4 4` and `0 . 2 5`, as text recognition writes them. TeX prints no space there."""
    first, last = tokens[index], index
    while "." in first.value and last + 1 < len(tokens) and tokens[last + 1].kind == "NUMBER":
        gap = source[tokens[last].end : tokens[last + 1].start]
        if not (tokens[last + 1].value.isdecimal() and re.fullmatch(r"(?:\s|\\[,; ])+", gap)):
            break
        last += 1
    if last > index:  # Decimals in groups, as tables print them.
        digits = "".join(token.value for token in tokens[index : last + 1])
        return Token("NUMBER", digits, first.start, tokens[last].end), last - index + 1
    while last + 1 < len(tokens) and re.fullmatch(r"\.?\d?", tokens[last + 1].value or "-"):
        if tokens[last + 1].kind not in ("NUMBER", "MULOP"):
            break
        if source[tokens[last].end : tokens[last + 1].start] != " ":
            break
        last += 1
    last -= tokens[last].kind != "NUMBER"
    digits = "".join(token.value for token in tokens[index : last + 1])
    if last == index or digits.count(".") > 1 or len(first.value) > 1:
        return first, 1
    return Token("NUMBER", digits, first.start, tokens[last].end), last - index + 1


def _word_at(
    tokens: list[Token], index: int, source: str, vocabulary: Vocabulary, starts: set[str]
) -> tuple[Token, int]:
    """The longest word that starts at a token, and how many tokens it takes."""
    first = found = tokens[index]
    length, text = 1, first.value
    for last, token in enumerate(tokens[index + 1 : index + _LONGEST], index + 1):
        text += token.value
        if token.kind not in ("NAME", "NUMBER") or text not in starts:
            break
        after = tokens[last + 1] if last + 1 < len(tokens) else _EDGE
        whole = f"{text}_{after.value}" if after.kind == "SUB" else text
        written = source[first.start : token.end]
        typed = written == text
        alone = (
            typed and not _is_letter(source, first.start - 1) and not _is_letter(source, token.end)
        )
        is_applied = after.kind == "OPEN" and not vocabulary.all_scalar
        is_open = after.kind not in (*OPERATORS, *CLOSERS, *BREAKS) and not vocabulary.all_scalar
        if alone and is_applied and _takes_a_part(text, tokens, last + 1, vocabulary):
            meaning = ("FUNC", text.lower())
        elif whole in vocabulary.names or (
            vocabulary.is_whole_text and (typed or text[0] in "Δδ") and text in vocabulary.names
        ):
            meaning = ("NAME", text)
        elif alone and text in _TYPED and ("\\" not in source or _is_typed_letter(text, source)):
            meaning = _TYPED[text]
        elif (
            typed and text in lexicon.FUNCTIONS and (alone or text not in ("lg", "abs", "Ln"))
        ) or (written == " ".join(text) and text in lexicon.FUNCTIONS and is_applied and text[2:]):
            meaning = ("FUNC", lexicon.FUNCTIONS[text])
        elif alone and text == "lim":
            meaning = ("BIGOP", "limit")
        elif alone and text in _OPERATORS and (is_applied or (len(text) > 2 and is_open)):
            meaning = ("FUNC", _OPERATORS[text])
        elif alone and text in _PROSE and (text[3:] or _is_set_off(source, first.start, token.end)):
            meaning = ("TEXT", text)
        else:
            continue
        found, length = Token(*meaning, first.start, token.end), last - index + 1
    return found, length


def _is_typed_letter(word: str, source: str) -> bool:
    """Whether a word amid LaTeX is a Greek letter that was typed as a program would have it."""
    is_program = re.search(r"(?<![\\A-Za-z])(?:exp|sin|cos|tan|sqrt|log)\(", source)
    return word in GREEK and (len(word) > 3 or bool(is_program))


def _is_letter(source: str, index: int) -> bool:
    return 0 <= index < len(source) and source[index].isascii() and source[index].isalpha()


def _is_set_off(source: str, start: int, end: int) -> bool:
    before = re.search(r"(?:\\[ ,;:]|quad|[~&,])\s*$", source[max(start - 8, 0) : start])
    return bool(before and re.match(r"\s*(?:\\[ ,;:]|\\q?quad|~)", source[end : end + 8]))


def plain_words(text: str) -> str:
    """Prose without its markup and punctuation, in lower case."""
    return " ".join(re.sub(r"\\[A-Za-z]+|\\.|[{}~]", " ", text).lower().split()).strip(",.;: \\")


def _upright(
    before: Token, tokens: list[Token], index: int, source: str, vocabulary: Vocabulary
) -> Token:
    """Words are a name where an operand belongs. Elsewhere they stay a remark."""
    token = tokens[index]
    written, words = source[token.start : token.end], plain_words(token.value)
    word = " ".join(label_text(part) for part in re.split(r"\s+|\\[ ,;]|~", token.value)).strip()
    word = " ".join(word.split())
    place = after_scripts(tokens, index + 1)
    after = tokens[place] if place < len(tokens) else _EDGE
    if words in ("const", "constant") and before.kind not in ("NAME", "SUB", *BREAKS):
        return replace(token, kind="CONSTANT", value="constant")
    if words in ABBREVIATIONS or words in ("holds", "hold"):
        return token
    if words in _ARROWS:
        return replace(token, kind="IMPLIES", value=_ARROWS[words])
    if before.value in ("·", "/") and words in lexicon.LINKING_WORDS:
        return replace(token, kind="WORDS", value=word)
    if before.kind == "TEXT" and words in ("all", "any", "every", "each", "some"):
        return token
    if word not in vocabulary.names and (words in lexicon.LINKING_WORDS or not words):
        return token
    is_tight = (
        not re.search(r"\{\s|\s\}", written) and word[-1:] not in ":," and word[:1] not in "(["
    )
    is_known = word in vocabulary.names or place > index + 1
    is_awaited = before.kind in (*OPERATORS[:4], "LBRACE", "OPEN", "FUNC", "BIGOP", "MID", "ROW")
    is_awaited = is_awaited and before.value not in (".", ":")
    is_worded = " " in word and words.split()[0] in lexicon.LINKING_WORDS
    if written.startswith(r"\operatorname") and after.kind in ("NAME", "LBRACE", "FRAC", "FUNC"):
        return replace(token, kind="NAME" if is_known else "FUNC", value=word)
    if before.kind in ("NUMBER", "UNIT") and not is_known and after.kind != "OPEN":
        # It may be a unit that is not known, and so is neither dropped nor a free quantity.
        is_remark = " " in word and after.kind not in OPERATORS
        return token if is_remark or word[:1] in "([" else replace(token, kind="WORDS", value=word)
    leads_sign = after.kind in ("REL", "SLASH", *CLOSERS) or after.value in ("·", "×", "*")
    is_factor = (
        is_tight
        and " " not in word
        and after.kind not in ("TEXT", "IMPLIES")
        and after.value != ":"
    )
    if before.kind in (*BREAKS, "COMMA", "CELL", "TEXT", "IMPLIES"):
        is_factor = is_factor and after.kind not in (*BREAKS, "COMMA", "CELL", "ROW", "CLOSE")
        leads_sign = leads_sign and after.kind not in CLOSERS and word[-1:] != ":"
    if (
        is_awaited
        and not is_known
        and (len(words.split()) > 3 or (" " in word and not is_tight and after.kind == "NAME"))
    ):
        return replace(token, kind="WORDS", value=word)
    if not is_known and _describes(before, words, word, tokens[place : place + 3]):
        return replace(token, kind="WORDS", value=word)
    if is_known or (not is_worded and (is_awaited or leads_sign or is_factor)):
        return replace(token, kind="NAME", value=word.rstrip(".,") or word)
    return token


def _describes(before: Token, words: str, word: str, after: list[Token]) -> bool:
    """Whether words and a symbol are one left side, as in "power at frequency n = …"."""
    is_phrase = len(words.split()) > 1 and word[-1:].isalpha() and words.split()[-1] not in _LEADING
    kinds = [token.kind for token in after if token.kind != "SUB"]
    return before.kind in BREAKS and is_phrase and kinds[:2] == ["NAME", "REL"]
