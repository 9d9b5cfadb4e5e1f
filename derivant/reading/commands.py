"""Reads the LaTeX commands that take arguments, those of the usual packages among them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader
from derivant.reading.numerals import numeral
from derivant.reading.token import Token
from derivant.reading.units import package_unit
from derivant.reading.words import label_text

if TYPE_CHECKING:
    from derivant.reading.scanner import Scanner


def read_command(scanner: Scanner, command: str, start: int) -> None:
    function = lexicon.FUNCTIONS.get(command[1:]) or lexicon.MARKED_FUNCTIONS.get(command[1:])
    if command == r"\vec" and scanner.vocabulary.all_scalar:
        _accent(scanner, "\u20d7", start)
    elif command in lexicon.BEYOND:
        raise BeyondReader(f"{lexicon.BEYOND[command]} ({command}) are beyond the reader", start)
    elif command in lexicon.FRACTIONS:
        scanner.emit("FRAC", lexicon.FRACTIONS[command], start)
        scanner.argument()
        scanner.argument()
    elif command == r"\sqrt":
        scanner.emit("SQRT", "", start)
        if scanner.peek() == "[":
            scanner.bracketed()
        scanner.argument()
    elif command in lexicon.FENCES and scanner.take(r"\*?(?=\s*\{)"):
        scanner.emit("OPEN", lexicon.FENCES[command], start)
        scanner.argument()
        scanner.emit("CLOSE", lexicon.CLOSING[lexicon.FENCES[command]], scanner.at)
    elif function:
        scanner.emit("FUNC", function, start)
    elif command in lexicon.ACCENTS:
        _accent(scanner, lexicon.ACCENTS[command], start)
    elif command == r"\rm" and (word := scanner.take(r"[^{}]*")):
        _upright(scanner, word[0], start)
    elif command in lexicon.UPRIGHT:
        _upright(scanner, scanner.raw_argument(), start)
    elif command in lexicon.LAYOUT_WITH_ARGUMENT:
        scanner.raw_argument()
    elif command in lexicon.DECORATIONS:
        _decoration(scanner, command)
    elif command in (r"\intertext", r"\shortintertext"):
        scanner.emit("NEWLINE", "", start)
        scanner.emit("TEXT", f"({scanner.raw_argument()})", start)
        scanner.emit("NEWLINE", "", scanner.at)
    elif re.fullmatch(r"\\d[txyz]", command):
        scanner.tokens += [Token("NAME", command[n], start + n, start + n + 1) for n in (1, 2)]
    elif command == r"\not" and scanner.take(r"\s*="):
        scanner.emit("REL", "≠", start)
    elif command in lexicon.DERIVATIVES:
        _derivative(scanner, lexicon.DERIVATIVES[command], start)
    elif command in (r"\SI", r"\qty", r"\num", r"\si", r"\unit", r"\ang"):
        _measure(scanner, command, start)
    elif command in (r"\mathbb", r"\N", r"\Z", r"\Q", r"\R"):
        name = scanner.raw_argument().strip() if command == r"\mathbb" else command[1]
        if name not in ("N", "Z", "Q", "R"):
            raise BeyondReader("expectations and sets of other things are beyond the reader", start)
        scanner.emit("SET", name, start)
    elif command in lexicon.SCRIPT_LETTERS:
        letter = label_text(scanner.raw_argument())
        if letter in ("O", "N") or re.match(r"\s*(?:\^|(?:\\\w+\s*)?(?:\\\{|\[))", _rest(scanner)):
            raise BeyondReader("transforms, orders and distributions are beyond the reader", start)
        scanner.emit("NAME", f"{letter}\u0332", start)
    elif command in (r"\begin", r"\end"):
        _environment(scanner, scanner.raw_argument().rstrip("*"), command == r"\begin", start)
    elif command.startswith("\\") and len(command) > 1:
        raise BeyondReader(f"the command {command} is not known", start)
    else:
        raise BeyondReader(f"the sign {command!r} is not known", start)


def _rest(scanner: Scanner) -> str:
    return scanner.source[scanner.at : scanner.at + 20]


def _decoration(scanner: Scanner, command: str) -> None:
    if command in (r"\textcolor", r"\cancelto"):
        scanner.raw_argument()
    scanner.decorated(command)
    if command.endswith("brace") and scanner.peek() in ("_", "^"):
        scanner.at += 1
        scanner.raw_argument()


def _accent(scanner: Scanner, accent: str, start: int) -> None:
    base, _, subscript = scanner.raw_argument().partition("_")
    letters = label_text(base)
    commands = set(re.findall(r"\\[A-Za-z]+", base)) - lexicon.UPRIGHT
    if not letters.isalpha() or not commands <= lexicon.LETTERS.keys() or "^" in subscript:
        raise BeyondReader("an accent over anything but a symbol is not known", start)
    scanner.emit("NAME", letters + accent, start)
    if subscript:
        scanner.emit("SUB", label_text(subscript), start)


def _upright(scanner: Scanner, text: str, start: int) -> None:
    word = label_text(text)
    is_applied = word in lexicon.SHORT_INVERSES or re.match(
        r"[\s{]*(?:\\left\s*)?[(\[]", _rest(scanner)
    )
    if word in lexicon.FUNCTIONS:
        scanner.emit("FUNC", lexicon.FUNCTIONS[word], start)
    elif word in lexicon.MARKED_FUNCTIONS and is_applied:
        scanner.emit("FUNC", lexicon.MARKED_FUNCTIONS[word], start)
    elif len(word) == 1 and word in lexicon.SIGNS:
        scanner.emit(*lexicon.SIGNS[word], start)
    elif len(word) > 1 and word in scanner.vocabulary.names:
        scanner.emit("NAME", word, start)
    elif re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", word):
        scanner.emit("NUMBER", word, start)
    elif word:
        scanner.emit("UPRIGHT", word if len(word) == 1 else text.strip(), start)


def _derivative(scanner: Scanner, d: str, start: int) -> None:
    """`\\dv[2]{f}{x}` or `\\dv{x}`, as the fraction that it prints."""
    order = scanner.take(r"\s*\[([0-9])\]")
    before, count = scanner.at, 0
    while count < 2 + (d == "∂") and scanner.peek() == "{":
        scanner.raw_argument()
        count += 1
    scanner.at = before

    def power(digits: str) -> None:
        scanner.emit("UPPER", "", scanner.at)
        scanner.open_brace("", scanner.at)
        scanner.emit("NUMBER", digits, scanner.at)
        scanner.close_brace()

    scanner.emit("FRAC", "div", start)
    scanner.open_brace("", scanner.at)
    scanner.emit("NAME", d, scanner.at)
    if order or count == 3:
        power(order[1] if order else "2")
    if count > 1:
        scanner.argument()
    scanner.close_brace()
    scanner.open_brace("", scanner.at)
    for _ in range(max(count - 1, 1)):
        scanner.emit("NAME", d, scanner.at)
        scanner.argument()
    if order:
        power(order[1])
    scanner.close_brace()


def _measure(scanner: Scanner, command: str, start: int) -> None:
    """A number, a unit or both, as siunitx takes them."""
    if command == r"\qty" and scanner.peek() != "{":
        return  # The physics package's sized bracket.
    scanner.take(r"\s*\[[^\]]*\]")
    if command not in (r"\si", r"\unit"):
        sign, digits = re.findall(r"^([+-]?)(.*)", scanner.raw_argument().replace(" ", ""), re.S)[0]
        number = numeral(digits.replace(",", "."), 0, in_brackets=False)
        if number is None or number[1] != len(digits):
            raise BeyondReader(f"the number in {command} is not known", start)
        if sign:
            scanner.emit("ADDOP", sign, start)
        scanner.emit("NUMBER", number[0], start)
        start = scanner.at
    if command == r"\ang":
        scanner.emit("DEGREE", "°", start)
    elif command != r"\num":
        unit = package_unit(scanner.raw_argument(), start)
        scanner.emit(*(("DEGREE", "°") if unit == "degree" else ("UNIT", unit)), start)


def _environment(scanner: Scanner, name: str, opening: bool, start: int) -> None:
    if name in lexicon.TALL_BRACKETS and scanner.vocabulary.all_scalar:
        bracket = lexicon.TALL_BRACKETS[name]
        scanner.emit(
            *(("OPEN", bracket) if opening else ("CLOSE", lexicon.CLOSING[bracket])), start
        )
    elif name in ("alignat", "alignedat"):
        if opening:
            scanner.raw_argument()
    elif name not in lexicon.LAYOUT_ENVIRONMENTS:
        kind = "matrices" if "matrix" in name else "formulas"
        raise BeyondReader(f"{kind} in the environment {name} are beyond the reader", start)
