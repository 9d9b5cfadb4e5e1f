"""Numbers that are written in several pieces: 5′ 6″, 12° 30′, 37₈ and 25 °C."""

from collections.abc import Sequence
from decimal import Decimal

from derivant.reading.token import Token

_ANGLES = {"°": (3600, "deg"), "'": (60, "arcmin"), "''": (1, "arcsec")}
_LENGTHS = {"'": (12, "ft"), "''": (1, "in")}
_MOST_DIGITS = 100


def with_compounds(tokens: list[Token]) -> list[Token]:
    """Each as one number, in its smallest unit, so that its last digit keeps its size."""
    tokens = _with_scales(tokens)
    scale = _ANGLES if any(token.kind == "DEGREE" for token in tokens) else _LENGTHS
    result: list[Token] = []
    index = 0
    while index < len(tokens):
        ahead = tokens[index : index + 10]
        is_number = ahead[0].kind == "NUMBER" and "," not in ahead[0].value
        written, length = (is_number and (_primed(ahead, scale) or _in_base(ahead))) or (
            ahead[:1],
            1,
        )
        result += written
        index += length
    return result


def _with_scales(tokens: list[Token]) -> list[Token]:
    """A degree sign and the letter of its scale as one word. In cos 30° F, the F is a force."""
    result: list[Token] = []
    for token in tokens:
        follows_degree = bool(result) and result[-1].kind == "DEGREE"
        is_letter = token.kind == "NAME" and token.value in ("C", "F")
        is_italic = is_letter and all(before.kind != "FUNC" for before in result[-3:])
        is_upright = token.kind == "UPRIGHT" and token.value[:1] in ("C", "F", "R", "K")
        if follows_degree and (is_italic or is_upright):
            word = f"°{token.value}".replace("°K", "K")
            token = Token("UPRIGHT", word, result.pop().start, token.end)
        result.append(token)
    return result


def _primed(
    tokens: Sequence[Token], scale: dict[str, tuple[int, str]]
) -> tuple[list[Token], int] | None:
    parts: list[tuple[Decimal, int, str]] = []
    used = at = 0
    while at + 1 < len(tokens) and tokens[at].kind == "NUMBER" and "," not in tokens[at].value:
        end = at + 1
        while end < len(tokens) and tokens[end].kind in ("PRIME", "DEGREE"):
            end += 1
        mark = scale.get("".join(token.value for token in tokens[at + 1 : end]))
        if mark is None or (parts and mark[0] >= parts[-1][1]):
            break
        parts.append((Decimal(tokens[at].value), *mark))
        used = at = end
        # Drawings join feet to inches with a hyphen: 5'-6''.
        joint = tokens[end - 1 : end + 2]
        if scale is _LENGTHS and joint[2:] and joint[1].value == "-":
            at += joint[0].end == joint[1].start == joint[2].start - 1
    if not parts or parts[-1][2] == "deg":
        return None
    _, least, unit = parts[-1]
    total = sum(number * (size // least) for number, size, _ in parts)
    middle = tokens[used - 1].start
    number = Token("NUMBER", f"{total:f}", tokens[0].start, middle)
    return [number, Token("UNIT", unit, middle, tokens[used - 1].end)], used


def _in_base(tokens: Sequence[Token]) -> tuple[list[Token], int] | None:
    if len(tokens) < 2 or tokens[1].kind != "SUB":
        return None
    digits, base = tokens[0].value, tokens[1].value
    is_short = len(digits) <= _MOST_DIGITS and len(base) <= 2
    if not (is_short and digits.isdecimal() and base.isdecimal()):
        return None
    if not max(int(max(digits)), 1) < int(base) <= 36:
        return None
    return [Token("NUMBER", str(int(digits, int(base))), tokens[0].start, tokens[1].end)], 2
