"""Splits LaTeX or plain Unicode into tokens that keep their place in the source.

TeX's own rules are applied here: a braceless argument gets braces of no width, and layout is
dropped. A subscript stays one token, as it is nearly always part of a name.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from derivant.reading import lexicon
from derivant.reading.bars import with_bars_paired
from derivant.reading.commands import read_command
from derivant.reading.cursor import Cursor
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.numerals import numeral
from derivant.reading.token import Token
from derivant.reading.units import with_units
from derivant.reading.vocabulary import Vocabulary
from derivant.reading.words import label_text, with_words

MOST_CHARACTERS = 20_000

_DEGREE = re.compile(r"\s*(?:\\circ(?![a-z])|\{\s*(?:\\circ|°|\\(?:text|mathrm)\{o\})\s*\})")
_PRIMES = re.compile(r"\s*(?:\\prime|\{(?:\s*(?:\\prime|'))+\s*\})")
_LABEL = re.compile(
    r"\s*(?:(\*|\\ast\b|\\star\b)|\{\s*(\*|\\ast|\\star|[+-]|\\m(?:ax|in)"
    r"|\\(?:text|mathrm|textrm)\s*\{[A-Za-z][\w ]+\}|\\rm\s+[A-Za-z]{2,})\s*\})"
)
_RAISED = re.compile(f"[{''.join(lexicon.RAISED)}]+")
_LOWERED = re.compile(f"[{''.join(lexicon.LOWERED)}]+")
_ACCENTS = re.compile(f"[{''.join(set(lexicon.ACCENTS.values()))}]*")
_TYPED_SUBSCRIPT = re.compile(r"[0-9]+|[^\W\d_A-Z]+(?![_a-z])")
_SIGN_OF_PLAIN_TEXT = re.compile(r"[^\x00-\x7f]|\*")


def tokenize(source: str, vocabulary: Vocabulary) -> list[Token]:
    if len(source) > MOST_CHARACTERS:
        raise BeyondReader(f"it is longer than {MOST_CHARACTERS:,} characters", 0)
    tokens = with_bars_paired(Scanner(source, vocabulary).scan())
    return with_words(with_units(tokens, source, vocabulary), source, vocabulary)


@lru_cache(maxsize=4096)
def name_of(latex: str) -> str:
    """The one spelling of a symbol: `P_{a\\gamma}` is `P_aγ`."""
    tokens = Scanner(latex, Vocabulary(all_scalar=True)).scan()
    subscripts = "".join(f"_{token.value}" for token in tokens if token.kind == "SUB")
    labels = "".join(f"^{token.value}" for token in tokens if token.kind == "SUP")
    stem = (t.value for t in tokens if t.kind not in ("SUB", "SUP", "LBRACE", "RBRACE"))
    return "".join(stem) + subscripts + labels


class Scanner(Cursor):
    def __init__(self, source: str, vocabulary: Vocabulary) -> None:
        super().__init__(source)
        self.vocabulary = vocabulary
        self._sized: tuple[int, str] | None = None
        self._brackets = 0
        self._columns = 0
        self._is_plain = not re.search(r"[\\{]", source) and _SIGN_OF_PLAIN_TEXT.search(source)

    def scan(self) -> list[Token]:
        while self.peek():
            self.one()
        return self.tokens

    def one(self, single: bool = False) -> None:
        """Read one lexeme, with its arguments. `single` takes only the first digit of a number."""
        text = self.peek()
        (start, size), self._sized = self._sized or (self.at, ""), None
        if number := numeral(self.source, self.at, self._brackets > 0):
            digits, self.at = (text, self.at + 1) if single and text != "." else number
            self.emit("NUMBER", digits, start)
        elif not self._unicode_script(start):
            self.at += len(text)
            self._lexeme(text, start, size)

    def _lexeme(self, text: str, start: int, size: str) -> None:
        if text == "&":
            self._column(start)
        elif text == "%" and "\n" in self.source:
            self.take(r"[^\n]*")
        elif text == r"\Sigma" and re.match(
            r"(?:\\limits)?_\{[^{}]*=", self.source[self.at : self.at + 30]
        ):
            self.emit("BIGOP", "sum", start)
        elif text == "." and size:
            if size == "left":
                self.emit("OPEN", ".", start)
        elif text in lexicon.SIGNS:
            self._sign(text, start, size)
        elif text == "{":
            self._group(start)
        elif text == "}":
            raise Malformed("this brace closes nothing", start)
        elif text in ("^", "**"):
            self._superscript(start)
        elif text == "_":
            self._subscript(start)
        elif text in lexicon.LAYOUT:
            if sized := re.fullmatch(r"\\(?:(left|[Bb]igg?l)|(right|[Bb]igg?r)|[Bb]igg?)", text):
                self._sized = start, "left" if sized[1] else "right" if sized[2] else "big"
        elif text in lexicon.DIFFERENTIALS:
            self.emit("UPRIGHT", "d", start)
        elif text in lexicon.LETTERS or text.isalpha():
            self._letter(lexicon.LETTERS.get(text, text), start)
        elif len(text) == 1 and "⁄" in (fraction := unicodedata.normalize("NFKC", text))[1:-1]:
            self.tokens.append(Token("FRAC", "div", start, start))
            for digits in fraction.split("⁄"):
                self.open_brace("", start)
                self.emit("NUMBER", digits, start)
                self.close_brace()
        else:
            read_command(self, text, start)

    def _column(self, start: int) -> None:
        """Every second & of a line parts one equation from the next, except around a sign."""
        self._columns += 1
        is_by_sign = self.tokens and self.tokens[-1].kind in ("REL", "ADDOP", "NEWLINE")
        if self._columns % 2 == 0 and not is_by_sign and not self.vocabulary.all_scalar:
            self.emit("GAP", "", start)

    def _sign(self, text: str, start: int, size: str) -> None:
        kind, value = lexicon.SIGNS[text]
        self._brackets += (kind == "OPEN") - (kind == "CLOSE")
        if kind == "BAR":
            value = {r"\lvert": "left", r"\rvert": "right"}.get(text, size)
        is_approach = any(token.value == "→" for token in self.tokens[-3:])
        if kind == "ADDOP" and is_approach and self.peek() == "}":
            kind = "SUP"  # As in x → 0+.
        self.emit(kind, value, start)
        if kind == "NEWLINE":
            self._columns = 0
            self.take(r"\[[-\d.]+[a-z]{2}\]")

    def _letter(self, letter: str, start: int) -> None:
        if "MATHEMATICAL ITALIC" in unicodedata.name(letter, "") and letter not in "𝜑𝜀":
            letter = unicodedata.normalize("NFKC", letter)
        elif re.search("BOLD|DOUBLE-STRUCK", unicodedata.name(letter, "")):
            raise BeyondReader(f"{letter} may be a vector, a matrix or an expectation", start)
        accents = self.take(_ACCENTS)
        letter = unicodedata.normalize("NFD", letter.translate(lexicon.SAME_LETTER))
        self.emit("NAME", letter + (accents[0] if accents else ""), start)

    def _group(self, start: int, is_argument: bool = False) -> None:
        first = len(self.tokens)
        self.open_brace("{", start)
        while (text := self.peek()) != "}":
            if not text:
                raise Malformed("this brace is never closed", start)
            self.one()
        self.at += 1
        self.close_brace("}")
        inside = [token.kind for token in self.tokens[first + 1 : -1]]
        takes_limits = inside[:1] == ["OPEN"] and inside[-1] == "CLOSE" and self.peek() == "_"
        if not is_argument and (
            takes_limits or inside in ([], ["REL"], ["FUNC"], ["ADDOP"], ["UPRIGHT"])
        ):
            self.tokens[first:] = self.tokens[first + 1 : -1]  # These braces only mend spacing.

    def argument(self, single: bool = True) -> None:
        text = self.peek()
        if text in ("", "}"):
            raise Malformed("an argument is missing here", self.at)
        if text == "{":
            self.at += 1
            self._group(self.at - 1, is_argument=True)
            return
        self.open_brace("", self.at)
        self.one(single)
        self.close_brace()

    def decorated(self, command: str) -> None:
        """Read the argument of a colour or a box, whose braces group nothing."""
        first = len(self.tokens)
        self.argument()
        is_raised = self.peek() == "^" and not command.endswith("brace")
        if not is_raised and self.tokens[first:] and self.tokens[first].kind == "LBRACE":
            self.tokens[first:] = self.tokens[first + 1 : -1]

    def bracketed(self) -> None:
        """Read a bracket and all that is in it."""
        level = self._brackets
        self.one()
        while self.peek() not in ("", "}") and self._brackets > level:
            self.one()

    def _unicode_script(self, start: int) -> bool:
        if lowered := self.take(_LOWERED):
            text = "".join(map(lexicon.LOWERED.__getitem__, lowered[0]))
            if not self._takes_limits(text):
                self.emit("SUB", text, start)
                return True
        elif raised := self.take(_RAISED):
            text = "".join(map(lexicon.RAISED.__getitem__, raised[0]))
        else:
            return False
        self.tokens.append(Token("LOWER" if lowered else "UPPER", "", start, start))
        self.tokens.append(Token("LBRACE", "", start, start))
        for token in Scanner(text, self.vocabulary).scan():
            self.tokens.append(
                Token(token.kind, token.value, start + token.start, start + token.end)
            )
        self.tokens.append(Token("RBRACE", "", self.at, self.at))
        return True

    def _superscript(self, start: int) -> None:
        after = self.tokens[-1].kind if self.tokens else ""
        if self.take(_DEGREE):
            self.emit("DEGREE", "°", start)
        elif primes := self.take(_PRIMES):
            self.emit("PRIME", "'" * len(re.findall("prime|'", primes[0])), start)
        elif label := self.take(_LABEL) or self.take(r"([+-])(?=\s*(?:[}),]|$))"):
            text = label_text(label[label.lastindex or 0])
            self.emit("SUP", "*" if text in ("ast", "star") else text, start)
        else:
            self.emit("UPPER", "^", start)
            if self.peek() not in ("(", "-", "−"):
                # Whoever types x^10 means the tenth power.
                self.argument(single=after in ("FUNC", "BIGOP", "RBRACE") and not self._is_plain)
                return
            self.open_brace("", self.at)
            if self.peek() != "(":
                self.one()
            if self.peek():
                self.bracketed()
            self.close_brace()

    def _subscript(self, start: int) -> None:
        before = self.at
        typed = self.take(_TYPED_SUBSCRIPT) if self._is_plain else None
        text = typed[0] if typed else self.raw_argument()
        if self._takes_limits(text):
            self.at = before
            self.emit("LOWER", "_", start)
            self.argument()
        elif text == "(":
            raise BeyondReader("a subscript in round brackets needs braces", start)
        else:
            self.emit("SUB", label_text(text), start)

    def _takes_limits(self, subscript: str) -> bool:
        """Whether the subscript just passed belongs to an operator, and so is a formula."""
        index, both = len(self.tokens) - 1, self.source[self.at :].lstrip().startswith("^")
        if index >= 0 and self.tokens[index].kind == "RBRACE":
            depth = 0
            while depth := depth + {"RBRACE": 1, "LBRACE": -1}.get(self.tokens[index].kind, 0):
                index -= 1
            index = index - 2 if index > 1 and self.tokens[index - 1].kind == "UPPER" else -1
            both = True
        if index < 0:
            return False
        if self.tokens[index].kind == "CLOSE":
            return (both and not self.vocabulary.all_scalar) or "=" in subscript
        is_word = "".join(token.value for token in self.tokens[max(index - 2, 0) : index + 1])
        return self.tokens[index].kind in ("BIGOP", "FUNC", "BAR") or is_word in ("log", "lim")
