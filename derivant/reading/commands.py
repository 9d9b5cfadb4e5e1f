"""Reads the LaTeX commands that take arguments, those of the usual packages among them."""

import re
import unicodedata
from dataclasses import replace

from derivant.reading import lexicon, styles
from derivant.reading.errors import BeyondReader
from derivant.reading.groups import GroupScanner
from derivant.reading.labels import label_text
from derivant.reading.numerals import numeral
from derivant.reading.token import Token
from derivant.reading.units import package_unit

_FUNCTIONS = lexicon.FUNCTIONS | lexicon.MARKED_FUNCTIONS | lexicon.OPERATORS
_FUNCTIONS |= {name: name for name in lexicon.UNINTERPRETED}
_NEGATED = {"=": "≠", "∈": "∉"}
_OVERLAY = r"<[\d+,.-]+>"
_OPTION = r"\s*\[[^\]]*\]"


def read_command(scanner: GroupScanner, command: str, start: int) -> None:
    word = command[1:]
    if word == "curl":
        scanner.emit("NAME", "∇", start)
        scanner.emit("MULOP", "×", scanner.at)
    elif command in lexicon.FRACTIONS:
        scanner.emit("FRAC", lexicon.FRACTIONS[command], start)
        brackets, scanner.brackets = scanner.brackets, 0  # Here a comma parts no arguments.
        scanner.argument()
        scanner.argument()
        scanner.brackets = brackets
    elif command in lexicon.STYLES:
        scanner.take(r"\*")
        styles.style(scanner, lexicon.STYLES[command], start)
    elif command in lexicon.SWITCHES:
        scanner.styles += (lexicon.SWITCHES[command],)
    elif command == r"\sqrt":
        scanner.emit("SQRT", "", start)
        if scanner.peek() in ("[", r"\lbrack"):
            scanner.bracketed()
        scanner.argument()
    elif command in lexicon.FENCES and scanner.take(r"\*?(?=\s*\{)"):
        scanner.emit("OPEN", lexicon.FENCES[command], start)
        _decoration(scanner, "")
        closing = lexicon.CLOSING[lexicon.FENCES[command]]
        scanner.emit("BAR" if word.startswith("eval") else "CLOSE", closing, scanner.at)
    elif word in _FUNCTIONS:
        scanner.emit("FUNC", _FUNCTIONS[word], start)
    elif word in lexicon.MOMENTS and scanner.sees(styles.BEFORE_A_BRACKET):
        scanner.emit("FUNC", lexicon.MOMENTS[word], start)
    elif command in lexicon.ACCENTS:
        styles.accent(scanner, lexicon.ACCENTS[command], start)
    elif command in lexicon.UPRIGHT or command == r"\rm":
        styles.upright(scanner, command, start)
    elif command in lexicon.LAYOUT_WITH_ARGUMENT:
        scanner.take(f"(?:{_OPTION})*")
        scanner.raw_argument()
    elif command in lexicon.DECORATIONS:
        _decoration(scanner, command)
    elif word in ("overset", "underset", "stackrel", "accentset"):
        _stacked(scanner, word != "underset", start)
    elif command in lexicon.DERIVATIVES and scanner.sees(r"\s*[{\[]"):
        _derivative(scanner, lexicon.DERIVATIVES[command], start)
    elif word in ("SI", "qty", "num", "si", "unit", "ang"):
        _measure(scanner, command, start)
    elif word in ("begin", "end"):
        _environment(scanner, scanner.raw_argument().rstrip("*"), word == "begin", start)
    else:
        _rarer(scanner, command, start)


def _rarer(scanner: GroupScanner, command: str, start: int) -> None:
    word = command[1:]
    if word in ("intertext", "shortintertext"):
        scanner.emit("NEWLINE", "", start)
        scanner.emit("TEXT", f"({scanner.raw_argument()})", start)
        scanner.emit("NEWLINE", "", scanner.at)
    elif re.fullmatch(r"d[txyz]", word):
        scanner.tokens += [Token("NAME", command[n], start + n, start + n + 1) for n in (1, 2)]
    elif word == "not" and lexicon.SIGNS.get(sign := scanner.peek(), ("",))[0] == "REL":
        scanner.at += len(sign)
        relation = lexicon.SIGNS[sign][1]
        scanner.emit("REL", _NEGATED.get(relation, f"{relation}\u0338"), start)
    elif word in lexicon.SETS.values():
        scanner.emit("SET", word, start)
    elif word == "xlongequal" or (word[:1] == "x" and _is_arrow(f"\\{word[1:]}")):
        scanner.take(_OPTION)
        scanner.raw_argument()
        scanner.emit(*lexicon.SIGNS.get(f"\\{word[1:]}", ("REL", "=")), start)
    elif word == "genfrac":
        left, _, line, _ = (scanner.raw_argument().strip() for _ in range(4))
        is_known = not left or (left == "(" and re.match(r"0(?:\.0*)?[a-z]", line))
        head = ("FRAC", "binomial" if left else "div") if is_known else ("MACRO", word + left)
        scanner.emit(*head, start)
        scanner.argument()
        scanner.argument()
        scanner.tokens += [Token("ENDMACRO", "", scanner.at, scanner.at)] * (not is_known)
    elif word in ("only", "onslide", "uncover", "visible"):
        scanner.take(_OVERLAY)
    elif word == "texorpdfstring":
        _decoration(scanner, command)
        scanner.raw_argument()
    elif word in ("setlength", "addtolength", "setcounter", "addtocounter", "rule", "multicolumn"):
        scanner.take(_OPTION)
        scanner.raw_argument(), scanner.raw_argument()
    elif scanner.vocabulary.all_scalar:
        kind = f"command {command}" if word else f"sign {command!r}"
        raise BeyondReader(f"the {kind} is not known", start)
    elif word == "laplacian":
        scanner.emit("NAME", "∇", start)
        _power(scanner, "2")
    elif word == "prescript":
        scripts = [(kind, label_text(scanner.raw_argument())) for kind in ("SUP", "SUB")]
        scanner.left_scripts += [Token(kind, text, start, start) for kind, text in scripts if text]
    elif word.isalpha():
        _unknown(scanner, word, start)
    elif not word and unicodedata.category(command) == "Sm":
        scanner.emit("MULOP", command, start)
    else:
        raise BeyondReader(f"the sign {command!r} is not known", start)


def _is_arrow(command: str) -> bool:
    return command in lexicon.SIGNS and bool(re.search("arrow|harpoon|mapsto", command))


def _unknown(scanner: GroupScanner, word: str, start: int) -> None:
    """A macro that was defined elsewhere: a name, or with braces an operator."""
    scanner.take(r"\{\}")
    if not scanner.take(rf"\*?(?:{_OPTION})?(?=\{{)"):
        styles.name(scanner, word, start)
        return
    scanner.emit("MACRO", word, start)
    while scanner.sees(r"\{"):
        scanner.argument()
    scanner.emit("ENDMACRO", "", scanner.at)


def _decoration(scanner: GroupScanner, command: str) -> None:
    """A colour, a box or a brace, which groups nothing."""
    scanner.take(f"{_OPTION}|{_OVERLAY}")
    if command in (r"\textcolor", r"\colorbox", r"\cancelto"):
        scanner.raw_argument()
    first, is_brace = len(scanner.tokens), command.endswith("brace")
    scanner.argument()
    if is_brace or not command or scanner.peek() != "^":
        scanner.tokens[first:] = scanner.tokens[first + 1 : -1]
    if is_brace and scanner.peek() in ("_", "^"):
        scanner.at += 1
        scanner.raw_argument()


def _stacked(scanner: GroupScanner, is_above: bool, start: int) -> None:
    """One thing over another: an accent, an operator's limit, or a remark on a sign."""
    before = scanner.at
    sign = label_text(scanner.raw_argument())
    if is_above and sign in lexicon.SIGNS_ABOVE and not scanner.sees(r"[\s{]*="):
        styles.accent(scanner, lexicon.SIGNS_ABOVE[sign], start)
        return
    first = len(scanner.tokens)
    scanner.argument()
    scanner.tokens[first:] = base = scanner.tokens[first + 1 : -1]
    if base and base[0].kind == "BIGOP":
        end, scanner.at = scanner.at, before
        scanner.emit("UPPER" if is_above else "LOWER", "^" if is_above else "_", before)
        scanner.argument()
        scanner.at = end
    elif base and base[-1].kind == "FUNC" and not is_above:
        scanner.emit("SUB", sign, scanner.at)
    elif len(base) == 1 and base[0].value == "=" and sign == "∧":
        scanner.tokens[-1] = replace(base[0], value="≙")


def _power(scanner: GroupScanner, digits: str) -> None:
    scanner.emit("UPPER", "", scanner.at)
    scanner.open_brace("", scanner.at)
    scanner.emit("NUMBER", digits, scanner.at)
    scanner.close_brace()


def _derivative(scanner: GroupScanner, d: str, start: int) -> None:
    """`\\dv[2]{f}{x}` or `\\dv{x}`, as the fraction that it prints."""
    order = scanner.take(r"\s*\[([0-9])\]")
    before, count = scanner.at, 0
    while count < 2 + (d == "∂") and scanner.peek() == "{":
        scanner.raw_argument()
        count += 1
    scanner.at = before

    scanner.emit("FRAC", "div", start)
    scanner.open_brace("", scanner.at)
    scanner.emit("NAME", d, scanner.at)
    if order or count == 3:
        _power(scanner, order[1] if order else "2")
    if count > 1:
        scanner.argument()
    scanner.close_brace()
    scanner.open_brace("", scanner.at)
    for _ in range(max(count - 1, 1)):
        scanner.emit("NAME", d, scanner.at)
        scanner.argument()
    if order:
        _power(scanner, order[1])
    scanner.close_brace()


def _measure(scanner: GroupScanner, command: str, start: int) -> None:
    """A number, a unit or both, as siunitx takes them."""
    if command == r"\qty" and not scanner.sees(
        r"\s*(?:\[[^\]]*\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}\s*\{"
    ):
        if scanner.peek() == "{":  # The physics package's sized brackets.
            scanner.emit("OPEN", "{", start)
            first = len(scanner.tokens)
            scanner.argument()
            scanner.tokens[first:] = scanner.tokens[first + 1 : -1]
            scanner.emit("CLOSE", "}", scanner.at)
        return
    scanner.take(r"\s*\[[^\]]*\]")
    if command not in (r"\si", r"\unit"):
        sign, digits = re.findall(r"^([+-]?)(.*)", scanner.raw_argument().replace(" ", ""), re.S)[0]
        digits = "1" * (digits[:1] in ("e", "E")) + digits
        number = numeral(digits.replace(",", "."), 0, in_brackets=False)
        if number is None or number[1] != len(digits):
            raise BeyondReader(f"the number in {command} is not known", start)
        if sign:
            scanner.emit("ADDOP", sign, start)
        scanner.emit("NUMBER", number[0], start)
        start = scanner.at
    if command == r"\ang":
        scanner.emit("DEGREE", "°", start)
    elif command != r"\num" and not scanner.take(r"\s*\{\s*\}"):
        unit = package_unit(scanner.raw_argument(), start)
        scanner.emit(*(("DEGREE", "°") if unit == "degree" else ("UNIT", unit)), start)


def _environment(scanner: GroupScanner, name: str, opening: bool, start: int) -> None:
    is_table = bool(re.search("matrix|array$|cases|tabular", name)) and "eqn" not in name
    if opening and re.search("array$|tabular|aligned|gathered|matrix", name):
        scanner.take(r"\s*\[[tbclr]\]")
    if opening and re.search("^(?:sub|IEEEeqn)?array|tabular|align(?:ed)?at", name):
        scanner.raw_argument()
    if scanner.vocabulary.all_scalar:
        if bracket := lexicon.TALL_BRACKETS.get(name):
            scanner.emit(
                *(("OPEN", bracket) if opening else ("CLOSE", lexicon.CLOSING[bracket])), start
            )
        elif name not in lexicon.LAYOUT_ENVIRONMENTS:
            kind = "matrices" if "matrix" in name else "formulas"
            raise BeyondReader(f"{kind} in the environment {name} are beyond the reader", start)
    elif opening:
        scanner.environments.append(name)
        scanner.emit("BEGIN", name if is_table else "lines", start)
    elif scanner.environments:
        scanner.environments.pop()
        scanner.emit("END", name, start)
