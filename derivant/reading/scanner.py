"""Splits LaTeX into tokens that keep their place in the source.

TeX's own rules are applied here: a braceless argument gets braces of no width, and layout is
dropped. A subscript stays one token, as it is nearly always part of a name.
"""

from __future__ import annotations

import re
from dataclasses import replace

from derivant.names import VARIANTS
from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.token import Token
from derivant.reading.units import with_units
from derivant.reading.vocabulary import Vocabulary

MOST_CHARACTERS = 20_000
MOST_LEVELS = 100

_LEXEME = re.compile(r"\\tag\*|\\[A-Za-z]+|\\.|(?:[0-9]+|(?<![\w)\]}]))\.[0-9]+|[0-9]+|.", re.S)
_SPACE = re.compile(r"(?:\s|\\\s|%[^\n]*\n)*")
_DEGREE = re.compile(r"\s*(?:\\circ(?![a-z])|\{\s*\\circ\s*\})")
_PRIMES = re.compile(r"\s*(?:\\prime|\{(?:\s*\\prime)+\s*\})")


def tokenize(source: str, vocabulary: Vocabulary) -> list[Token]:
    if len(source) > MOST_CHARACTERS:
        raise BeyondReader(f"it is longer than {MOST_CHARACTERS:,} characters", 0)
    return _joined(with_units(_Scanner(source, vocabulary).scan()), vocabulary)


def name_of(latex: str) -> str:
    """The one spelling of a symbol: `P_{a\\gamma}` is `P_aγ`."""
    tokens = _Scanner(latex, Vocabulary()).scan()
    subscripts = "".join(f"_{token.value}" for token in tokens if token.kind == "SUB")
    return (
        "".join(t.value for t in tokens if t.kind not in ("SUB", "LBRACE", "RBRACE")) + subscripts
    )


def label_text(latex: str) -> str:
    """A subscript or other label, without its markup or the separators inside it."""
    latex = re.sub(r"_\{?-\}?(?=[A-Za-z])", "", latex)

    def plain(command: re.Match[str]) -> str:
        layout = command[0] in lexicon.UPRIGHT | lexicon.LAYOUT | {r"\rm"}
        return "" if layout else lexicon.LETTERS.get(command[0], command[0][1:])

    text = re.sub(r"[\s{}_]", "", re.sub(r"\\[A-Za-z]+|\\.", plain, latex))
    return text.translate(lexicon.SAME_LETTER)


class _Scanner:
    def __init__(self, source: str, vocabulary: Vocabulary) -> None:
        self._source = source
        self._vocabulary = vocabulary
        self._at = 0
        self._depth = 0
        self._tokens: list[Token] = []
        self._sized_from: int | None = None

    def scan(self) -> list[Token]:
        while self._peek():
            self._one()
        return self._tokens

    def _peek(self) -> str:
        self._at = _SPACE.match(self._source, self._at).end()  # type: ignore[union-attr]
        found = _LEXEME.match(self._source, self._at)
        return found[0] if found else ""

    def _emit(self, kind: str, value: str, start: int) -> None:
        self._tokens.append(Token(kind, value, start, self._at))

    def _one(self, single: bool = False) -> None:
        """Read one lexeme, with its arguments. `single` takes only the first digit of a number."""
        text = self._peek()
        number = text[-1] in "0123456789" and text[0] != "\\"
        text = text[0] if number and single else text
        start, self._sized_from = self._at if self._sized_from is None else self._sized_from, None
        self._at += len(text)
        if number:
            self._emit("NUMBER", text, start)
        elif text in lexicon.SIGNS:
            self._emit(*lexicon.SIGNS[text], start)
            if text == "\\\\" and (space := re.match(r"\[[-\d.]+[a-z]{2}\]", self._rest())):
                self._at += space.end()
        elif text == "{":
            self._group(start)
        elif text == "}":
            raise Malformed("this brace closes nothing", start)
        elif text in "^_":
            self._script(text, start)
        elif text in lexicon.LETTERS or text.isalpha():
            self._emit(
                "NAME", lexicon.LETTERS.get(text, text).translate(lexicon.SAME_LETTER), start
            )
        elif text in lexicon.LAYOUT:
            if text[1:].lower().startswith(("left", "right", "big")):
                self._sized_from = start
        else:
            self._command(text, start)

    def _command(self, text: str, start: int) -> None:
        if text[1:] in lexicon.FUNCTIONS and text != r"\sqrt":
            self._emit("FUNC", lexicon.FUNCTIONS[text[1:]], start)
        elif text in lexicon.FRACTIONS:
            self._emit("FRAC", "div", start)
            self._argument()
            self._argument()
        elif text == r"\sqrt":
            self._emit("SQRT", "", start)
            if self._peek() == "[":
                while self._peek() and self._tokens[-1].value != "]":
                    self._one()
            self._argument()
        elif text in lexicon.ACCENTS:
            self._accent(lexicon.ACCENTS[text], start)
        elif text in lexicon.UPRIGHT:
            self._word(self._raw_argument(), start)
        elif text in lexicon.LAYOUT_WITH_ARGUMENT:
            self._raw_argument()
        elif text in (r"\begin", r"\end"):
            self._environment(self._raw_argument().rstrip("*"), text == r"\begin", start)
        elif text.startswith("\\") and len(text) > 1:
            raise BeyondReader(f"the command {text} is not known", start)
        else:
            raise BeyondReader(f"the sign {text!r} is not known", start)

    def _rest(self) -> str:
        return self._source[self._at : self._at + 20]

    def _group(self, start: int) -> None:
        self._descend(start)
        self._emit("LBRACE", "{", start)
        while (text := self._peek()) != "}":
            if not text:
                raise Malformed("this brace is never closed", start)
            self._one()
        self._at += 1
        self._emit("RBRACE", "}", self._at - 1)
        self._depth -= 1

    def _descend(self, start: int) -> None:
        self._depth += 1
        if self._depth > MOST_LEVELS:
            raise BeyondReader(f"it is nested more than {MOST_LEVELS} levels deep", start)

    def _argument(self) -> None:
        text = self._peek()
        if text in ("", "}"):
            raise Malformed("an argument is missing here", self._at)
        if text == "{":
            self._one()
            return
        self._descend(self._at)
        self._emit("LBRACE", "", self._at)
        self._one(single=True)
        self._emit("RBRACE", "", self._at)
        self._depth -= 1

    def _raw_argument(self) -> str:
        text, start = self._peek(), self._at
        if text in ("", "}"):
            raise Malformed("an argument is missing here", start)
        if text in lexicon.UPRIGHT:
            self._at += len(text)
            return self._raw_argument()
        if text != "{":
            self._at += len(text) if text.startswith("\\") else 1
            return self._source[start : self._at]
        depth = 0
        for brace in re.compile(r"\\.|[{}]").finditer(self._source, start):
            depth += {"{": 1, "}": -1}.get(brace[0], 0)
            if depth == 0:
                self._at = brace.end()
                return self._source[start + 1 : self._at - 1]
        raise Malformed("this brace is never closed", start)

    def _script(self, sign: str, start: int) -> None:
        if sign == "_" and not self._takes_limits():
            self._emit("SUB", label_text(self._raw_argument()), start)
        elif sign == "^" and (mark := _DEGREE.match(self._source, self._at)):
            self._at = mark.end()
            self._emit("DEGREE", "°", start)
        elif sign == "^" and (mark := _PRIMES.match(self._source, self._at)):
            self._at = mark.end()
            self._emit("PRIME", "'" * mark[0].count("prime"), start)
        else:
            self._emit("UPPER" if sign == "^" else "LOWER", sign, start)
            self._argument()

    def _takes_limits(self) -> bool:
        """Whether a subscript here belongs to an operator, and so is a formula."""
        index = len(self._tokens) - 1
        if index >= 0 and self._tokens[index].kind == "RBRACE":
            depth = 0
            while depth := depth + {"RBRACE": 1, "LBRACE": -1}.get(self._tokens[index].kind, 0):
                index -= 1
            index = index - 2 if index > 1 and self._tokens[index - 1].kind == "UPPER" else -1
        return index >= 0 and self._tokens[index].kind in ("BIGOP", "FUNC")

    def _accent(self, accent: str, start: int) -> None:
        base, _, subscript = self._raw_argument().partition("_")
        letters = label_text(base)
        if not letters.isalpha():
            raise BeyondReader("an accent over anything but a symbol is not known", start)
        self._emit("NAME", letters + accent, start)
        if subscript:
            self._emit("SUB", label_text(subscript), start)

    def _word(self, text: str, start: int) -> None:
        word = label_text(text)
        if word in lexicon.FUNCTIONS:
            self._emit("FUNC", lexicon.FUNCTIONS[word], start)
        elif len(word) == 1 and word in lexicon.SIGNS:
            self._emit(*lexicon.SIGNS[word], start)
        elif len(word) > 1 and word in self._vocabulary.names:
            self._emit("NAME", word, start)
        elif word:
            self._emit("UPRIGHT", word if len(word) == 1 else text.strip(), start)

    def _environment(self, name: str, opening: bool, start: int) -> None:
        if name in lexicon.TALL_BRACKETS and self._vocabulary.all_scalar:
            bracket = lexicon.TALL_BRACKETS[name]
            self._emit(
                *(("OPEN", bracket) if opening else ("CLOSE", lexicon.CLOSING[bracket])), start
            )
        elif name not in lexicon.LAYOUT_ENVIRONMENTS:
            raise BeyondReader(f"the environment {name} is not scalar mathematics", start)


def _joined(tokens: list[Token], vocabulary: Vocabulary) -> list[Token]:
    """The tokens with each run of letters that spells a known name or function made one."""
    known = {name.partition("_")[0] for name in vocabulary.names}
    joined: list[Token] = []
    index = 0
    while index < len(tokens):
        token, length, text = tokens[index], 1, ""
        if token.kind == "NAME" and token.value not in known and VARIANTS.get(token.value) in known:
            token = replace(token, value=VARIANTS[token.value])
        for last, following in enumerate(tokens[index : index + 12], index):
            if following.kind != "NAME":
                break
            text += following.value
            after = tokens[last + 1] if last + 1 < len(tokens) else following
            whole = f"{text}_{after.value}" if after.kind == "SUB" else text
            if last > index and whole in vocabulary.names:
                token, length = Token("NAME", text, token.start, following.end), last - index + 1
            elif text in lexicon.FUNCTIONS and following.end - token.start == len(text):
                token = Token("FUNC", lexicon.FUNCTIONS[text], token.start, following.end)
                length = last - index + 1
        joined.append(token)
        index += length
    return joined
