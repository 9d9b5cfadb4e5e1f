"""Scans what stands in braces, and keeps only the braces that group something."""

from abc import ABC, abstractmethod
from dataclasses import replace

from derivant.reading.cursor import Cursor
from derivant.reading.errors import Malformed
from derivant.reading.token import CLOSERS, NAME_MARKS, OPENERS, Token, after_scripts, outermost
from derivant.reading.vocabulary import Vocabulary

_FACTORS = frozenset(
    (*NAME_MARKS, "NAME", "NUMBER", "FRAC", "SQRT", "UPPER", "LBRACE", "RBRACE", "OPEN", "CLOSE")
)
_MARK = r"\s*(?:[_^'′!]|\\prime)"


class GroupScanner(Cursor, ABC):
    def __init__(self, source: str, vocabulary: Vocabulary) -> None:
        super().__init__(source)
        self.vocabulary = vocabulary
        self.styles: tuple[str, ...] = ()
        self.brackets = 0
        self.columns = 0
        self.environments: list[str] = []
        self.left_scripts: list[Token] = []
        """Those that wait for the name that they stand before."""

    @abstractmethod
    def one(self, single: bool = False) -> None:
        """Read one lexeme, with its arguments. `single` takes only the first digit of a number."""

    @property
    def last(self) -> Token:
        return self.tokens[-1] if self.tokens else Token("NEWLINE", "", 0, 0)

    def group(self, start: int, is_argument: bool = False) -> None:
        first, styles = len(self.tokens), self.styles
        self.open_brace("{", start)
        while (text := self.peek()) != "}":
            if not text:
                self.close_brace()
                del self.tokens[first], self.tokens[-1]
                raise Malformed("this brace is never closed", start)
            self.one()
        self.at += 1
        self.close_brace("}")
        self.styles = styles
        if not is_argument:
            self.loosen(first, start)

    def argument(self, single: bool = True) -> None:
        text = self.peek()
        if text in ("", "}"):
            raise Malformed("an argument is missing here", self.at)
        if text == "{":
            self.at += 1
            self.group(self.at - 1, is_argument=True)
            return
        self.open_brace("", self.at)
        count = len(self.tokens)
        try:
            self.one(single)
            while len(self.tokens) == count and self.peek() not in ("", "}"):
                self.one(single)  # That was only layout.
        finally:
            self.close_brace()

    def bracketed(self) -> None:
        """Read a bracket and all that is in it."""
        level = self.brackets
        self.one()
        while self.peek() not in ("", "}") and self.brackets > level:
            self.one()

    def loosen(self, first: int, start: int) -> None:
        """Drop the braces from `first` to the last token, unless they change the meaning.

        A reader of the page cannot see them, and converters put them around anything.
        """
        inside = self.tokens[first + 1 : -1]
        kinds = [token.kind for token in inside]
        takes_limits = kinds[:1] == ["OPEN"] and kinds[-1] == "CLOSE" and self.sees(r"\s*_")
        if takes_limits or kinds in ([], ["REL"], ["FUNC"], ["ADDOP"], ["UPRIGHT"]):
            self.tokens[first:] = inside
        elif self.vocabulary.all_scalar:
            return
        elif _is_symbol(inside) and not self._is_operand(first):
            inside[0] = replace(inside[0], start=start)
            inside[-1] = replace(inside[-1], end=self.at)
            self.tokens[first:] = inside
        elif self._is_idle(first, inside):
            self.tokens[first:] = inside
        else:
            self.tokens[first] = replace(self.tokens[first], start=start)

    def _is_operand(self, first: int) -> bool:
        """Whether the group is all that a function applies to, as in `\\sin{x} y`."""
        return first > 0 and self.tokens[first - 1].kind == "FUNC" and not self.sees(_MARK)

    def _is_idle(self, first: int, inside: list[Token]) -> bool:
        depth = 0
        for token in inside:
            depth += (token.kind in OPENERS) - (token.kind in CLOSERS)
            if depth < 0:
                break
        outer = [token for _, token in outermost(inside)]
        kinds = {token.kind for token in outer}
        if "OVER" in kinds and not depth:
            return False
        bars = sum(token.kind in ("BAR", "BARS") for token in outer)
        is_operator = inside[0].kind in ("FUNC", "BIGOP") and after_scripts(inside, 1) == len(
            inside
        )
        if depth or bars % 2 or is_operator or kinds & {"REL", "COMMA", "NEWLINE", "CELL"}:
            return True
        if inside[-1].kind in ("ADDOP", "MULOP", "SLASH") or inside[0].kind in ("MULOP", "SLASH"):
            return True
        before = self.tokens[first - 1].kind if first else ""
        if before in ("FUNC", "SLASH") or self.sees(rf"{_MARK}|\s*/"):
            return False
        is_product = kinds <= _FACTORS and not any(t.value in ("d", "∂", "∇", "Δ") for t in outer)
        return not is_product or inside[0].kind == "OPEN" or self.sees(r"\s*(?:\\left|[(\[])")


def _is_symbol(tokens: list[Token]) -> bool:
    is_marked = all(token.kind in NAME_MARKS for token in tokens[1:])
    return is_marked and tokens[0].kind in ("NAME", "NUMBER", "SET", "INFINITY")
