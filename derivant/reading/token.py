"""One piece of a formula, with its place in the source."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Final

from derivant.reading.errors import BeyondReader, Malformed, NotRead

MOST_LEVELS = 100

OPERATORS = ("ADDOP", "MULOP", "SLASH", "REL", "IMPLIES")
OPENERS = ("OPEN", "LBRACE")
CLOSERS = ("CLOSE", "RBRACE")
BREAKS = ("NEWLINE", "GAP")
NAME_MARKS = ("SUB", "SUP", "PRIME")
BEFORE_AN_OPERAND = frozenset(
    (*OPERATORS, *OPENERS, *BREAKS, "FUNC", "BIGOP", "COMMA", "MID", "CELL", "ROW", "BEGIN", "OVER")
)
FAULTS = {"MALFORMED": Malformed, "BEYOND": BeyondReader}
"""What could not be read is a token too, so that it spoils only the statement that holds it."""


@dataclass(unsafe_hash=True, slots=True)  # Final, as `frozen` is slow.
class Token:
    kind: Final[str]
    value: Final[str]
    start: Final[int]
    end: Final[int]


def fault(error: NotRead, end: int) -> Token:
    kind = "MALFORMED" if isinstance(error, Malformed) else "BEYOND"
    return Token(kind, str(error), error.position, max(end, error.position))


def raise_faults(tokens: Sequence[Token]) -> None:
    for token in tokens:
        if token.kind in FAULTS:
            raise FAULTS[token.kind](token.value, token.start)


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens that are in no bracket or brace, each with its index."""
    depth = 0
    for index, token in enumerate(tokens):
        depth -= token.kind in CLOSERS
        if depth <= 0:
            yield index, token
        depth += token.kind in OPENERS


def cut(tokens: Sequence[Token], *kinds: str) -> list[list[Token]]:
    """The stretches between the outermost tokens of these kinds."""
    places = [index for index, token in outermost(tokens) if token.kind in kinds]
    ends = zip([-1, *places], [*places, len(tokens)], strict=True)
    return [list(tokens[start + 1 : end]) for start, end in ends]


def relates(tokens: Sequence[Token]) -> bool:
    return any(token.kind == "REL" for _, token in outermost(tokens))


def partner(tokens: Sequence[Token], index: int) -> int:
    """Where the bracket or brace that opens at `index` is closed."""
    depth = 0
    for place in range(index, len(tokens)):
        depth += (tokens[place].kind in OPENERS) - (tokens[place].kind in CLOSERS)
        if depth <= 0:
            return place
    return len(tokens) - 1


def after_scripts(tokens: Sequence[Token], index: int) -> int:
    """The first place from `index` that holds no subscript, superscript or prime."""
    while index < len(tokens) and tokens[index].kind in (*NAME_MARKS, "UPPER", "LOWER"):
        index = 1 + (index if tokens[index].kind in NAME_MARKS else partner(tokens, index + 1))
    return index


def trimmed(tokens: list[Token]) -> list[Token]:
    """Without the punctuation and the space at its end."""
    end = len(tokens)
    while end > 1 and (
        tokens[end - 1].kind in ("COMMA", *BREAKS)
        or (tokens[end - 1].kind == "MULOP" and tokens[end - 1].value in ".:")
    ):
        end -= 1
    return tokens[:end]


def listed(tokens: list[Token]) -> list[Token]:
    """In braces of no width, if they are a list."""
    if len(cut(tokens, "COMMA")) == 1:
        return tokens
    start, end = tokens[0].start, tokens[-1].end
    return [Token("OPEN", "{", start, start), *tokens, Token("CLOSE", "}", end, end)]


def written(tokens: Iterable[Token]) -> str:
    """Plain text that tells apart things whose meaning is not known."""
    forms = {"SUB": "_{}", "SUP": "^{}", "LOWER": "_", "TEXT": " {} ", "LBRACE": "", "RBRACE": ""}
    text = "".join(forms.get(token.kind, "{}").format(token.value) for token in tokens)
    return " ".join(text.split())
