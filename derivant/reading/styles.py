"""Scans bold and other alphabets, accents, and upright words."""

import re
import unicodedata
from dataclasses import replace

from derivant.names import ARROW, STYLES, styled
from derivant.reading import lexicon
from derivant.reading.errors import BeyondReader
from derivant.reading.groups import GroupScanner
from derivant.reading.labels import label_text
from derivant.reading.prose import has_words, is_sentence
from derivant.reading.token import NAME_MARKS, Token

_ACCENTS = re.compile(f"[{''.join(set(lexicon.ACCENTS.values()))}\u0305]*")
_STYLE = "|".join(map(re.escape, [*lexicon.STYLES, *lexicon.SWITCHES, *lexicon.ACCENTS]))
_STYLED_LETTER = re.compile(
    rf"(?:\\(?:[lL]arge|small|ensuremath)|[\s{{$])*(?:{_STYLE})(?![a-z])"
    r"(?:\\[A-Za-z]+|[\s{$])*[^\W_]?(?![A-Za-z])"
)
_HOLDS_FORMULA = re.compile(r"[=+<>]|\\(?:[dt]?frac|left|sqrt|begin|partial|sum|int)(?![a-z])")
_MEASURE = r"\s*([0-9]+(?:\.[0-9]+)?)(?:[~ ]|\\[, ;])+(?=[A-Za-z])"
_AFTER_A_NUMBER = re.compile(r"(?:\d\}?|matrix\})(?:[\s~{]|\\[,; ])*\Z")
_SCRIPTED = re.compile(r"\s*([A-Za-z]+)\s*(?=_)")
_BRACKET = r"(?:[\s{]|\\[,!]|\\mspace\{\w*\})*(?:\\(?:left|[Bb]igg?l?)\s*)?(?:[(\[]|\\\{|\\lbrack)"
BEFORE_A_BRACKET = rf"(?:\s*[_^]\s*(?:\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}|\\[A-Za-z]+|\w))*{_BRACKET}"


def letter(scanner: GroupScanner, text: str, start: int) -> None:
    styles = scanner.styles
    if not text.isascii() and text not in "𝜑𝜀ℓ":
        title = unicodedata.name(text, "").replace("BLACK-LETTER", "FRAKTUR")
        if title.startswith(("MATHEMATICAL", "PLANCK", *STYLES)):
            styles += tuple(style for style in STYLES if style in title)
            text = unicodedata.normalize("NFKC", text)
        text = unicodedata.normalize("NFD", text.translate(lexicon.SAME_LETTER))
    accents = scanner.take(_ACCENTS)
    for style in sorted(set(styles), key="BOLD".__eq__):
        text = styled(text[0], style) + text[1:]
    if text in lexicon.SETS:
        scanner.emit("SET", lexicon.SETS[text], start)
    elif scanner.vocabulary.all_scalar and {"BOLD", "DOUBLE-STRUCK"} & set(styles):
        raise BeyondReader(f"{text} may be a vector, a matrix or an expectation", start)
    else:
        name(scanner, text + (accents[0].replace("\u0305", "\u0304") if accents else ""), start)


def name(scanner: GroupScanner, text: str, start: int) -> None:
    """Emit a name, with the scripts that stood before it."""
    scripts, scanner.left_scripts = scanner.left_scripts, []
    prefix = "".join(script.value for script in scripts if script.kind == "SUB")
    scanner.emit("NAME", prefix + text, scripts[0].start if scripts else start)
    for script in scripts:
        if script.kind == "SUP":
            scanner.emit("SUP", script.value, scanner.at)


def style(scanner: GroupScanner, alphabet: str, start: int) -> None:
    if word := scanner.take(r"\s*\{\s*([A-Za-z]{2}[A-Za-z :.,]*)\}"):
        if len(word[1]) > 3 or alphabet != "BOLD" or word[1].strip() in lexicon.LINKING_WORDS:
            _word(scanner, word[1], start)
            return
        scanner.at = word.start()
    if alphabet == "DOUBLE-STRUCK" and scanner.take(r"\s*\{?1\}?"):
        name(scanner, "𝟙", start)
        return
    styles = scanner.styles
    scanner.styles += (alphabet,)
    try:
        _as_formula(scanner, start)
    finally:
        scanner.styles = styles


def _as_formula(scanner: GroupScanner, start: int) -> None:
    first = len(scanner.tokens)
    scanner.argument()
    scanner.loosen(first, start)


def accent(scanner: GroupScanner, mark: str, start: int) -> None:
    """An accent joins the name under it. Over anything else it is an operator."""
    first = len(scanner.tokens)
    scanner.emit("ACCENT", mark, start)
    scanner.argument()
    inside = scanner.tokens[first + 2 : -1]
    count = next((n for n, t in enumerate(inside) if t.kind in NAME_MARKS), len(inside))
    stem = "".join(token.value for token in inside[:count])
    # Several capitals are a segment's ends, where `\overline{uv}` is the mean of a product.
    is_one = count == 1 or scanner.vocabulary.all_scalar or (stem.isascii() and stem.isupper())
    is_named = all(token.kind in ("NAME", "UPRIGHT") for token in inside[:count])
    if stem == "=":
        scanner.tokens[first:] = [Token("REL", "≙" if mark == "\u0302" else "≈", start, scanner.at)]
    elif stem == "0" and mark == ARROW:
        scanner.tokens[first:] = [Token("NUMBER", "0", start, scanner.at)]
    elif stem and is_one and is_named and all(t.kind in NAME_MARKS for t in inside[count:]):
        stem = stem if stem == "∇" and mark == ARROW else accented(label_text(stem), mark)
        marks = [replace(token, end=scanner.at) for token in inside[count:]]
        scanner.tokens[first:] = [Token("NAME", stem, start, scanner.at), *marks]
    elif mark == lexicon.ACCENTS[r"\underline"]:
        scanner.tokens[first:] = inside  # It only draws the eye.
    elif scanner.vocabulary.all_scalar:
        raise BeyondReader("an accent over anything but a symbol is not known", start)


def accented(text: str, mark: str) -> str:
    """The name with one more accent. An arrow is a style, and so goes first."""
    stem = re.split("['_^]", text)[0]
    rest = text[len(stem) :]
    if mark != ARROW:
        return stem + mark + rest
    bare = stem.rstrip("".join(lexicon.ACCENTS.values()))
    return bare + mark + stem[len(bare) :] + rest


def upright(scanner: GroupScanner, command: str, start: int) -> None:
    before = scanner.at
    if command == r"\rm" and (number := scanner.take(_MEASURE)):
        scanner.emit("NUMBER", number[1], start)  # As in \rm 25~kg, whose unit is upright too.
        start = before = scanner.at
    if (
        command == r"\rm"
        and scanner.sees(r"\{")
        and _AFTER_A_NUMBER.search(scanner.source, max(start - 12, 0), start)
    ):
        command = r"\mathrm"  # As in 5 \, \rm{kN}, which MathJax sets alike.
    if command == r"\rm":
        text = found[0] if (found := scanner.take(r"(?:[^{}()=]|\([^{}()]*\))*")) else ""
    else:
        text = scanner.raw_argument()
    if scanner.vocabulary.all_scalar:
        _word(scanner, text, start)
        return
    is_prose = command in lexicon.PROSE
    is_letter = _STYLED_LETTER.match(text) or (len(text.strip()) == 1 and scanner.styles)
    if is_prose and is_sentence(scanner, text):
        scanner.emit("TEXT", text, start)
    elif (is_letter and not has_words(text)) or (
        not is_prose and (_HOLDS_FORMULA.search(text) or re.fullmatch("d[^BPam]", text))
    ):
        scanner.at = before
        if command != r"\rm":
            _as_formula(scanner, start)
    elif "$" in text or r"\(" in text or (is_prose and re.fullmatch(r"[^\\]*[=<>][^\\]*", text)):
        _mixed(scanner, scanner.at - (command != r"\rm") - len(text), text)
    elif scripted := _SCRIPTED.match(text) if not is_prose else None:
        name(scanner, scripted[1], start)
        lower, _, upper = text[scripted.end() :].partition("^")
        scanner.emit("SUB", label_text(lower), scanner.at)
        if upper:
            scanner.emit("SUP", label_text(upper), scanner.at)
    else:
        _word(scanner, text, start, is_italic=bool(re.search(r"it\s*\{", command + "{" + text)))


def _mixed(scanner: GroupScanner, offset: int, text: str) -> None:
    """Words with formulas among them, as in `\\text{if $x > 0$}` or `\\text{if x > 0}`."""
    end = scanner.at
    is_marked = "$" in text or r"\(" in text
    pattern = r"\$[^$]*\$|\\\(.*?\\\)" if is_marked else r"(?<!\S)\w\s*[=<>]=?\s*-?[\w.]+|[=<>]"
    done = 0
    for formula in [*re.finditer(pattern, text), None]:
        words = text[done : formula.start() if formula else len(text)]
        if words.strip(" \\~"):
            scanner.at = offset + done + len(words)
            _word(scanner, words, offset + done)
        if formula:
            scanner.at, done = offset + formula.start(), formula.end()
            while scanner.peek() not in ("", "}") and scanner.at < offset + done:
                scanner.one()
    scanner.at = max(end, scanner.at)


def _word(scanner: GroupScanner, text: str, start: int, is_italic: bool = False) -> None:
    word = label_text(text)
    is_applied = not is_italic and scanner.sees(BEFORE_A_BRACKET)
    is_operator = scanner.source.startswith(r"\operatorname", start)
    is_open = not scanner.vocabulary.all_scalar and not scanner.sees(r"\s*(?:[=+)}]|&|$)")
    if word in lexicon.FUNCTIONS:
        scanner.emit("FUNC", lexicon.FUNCTIONS[word], start)
    elif word in lexicon.MARKED_FUNCTIONS and (
        is_applied or word in lexicon.SHORT_INVERSES or (is_operator and is_open)
    ):
        scanner.emit("FUNC", lexicon.MARKED_FUNCTIONS[word], start)
    elif word in lexicon.MOMENTS and is_applied and is_open:
        scanner.emit("FUNC", lexicon.MOMENTS[word], start)
    elif word in lexicon.OPERATORS and is_open:
        scanner.emit("FUNC", lexicon.OPERATORS[word], start)
    elif word in lexicon.UNINTERPRETED and is_open and (is_operator or word != "deg"):
        scanner.emit("FUNC", word, start)
    elif word == "lim":
        scanner.emit("BIGOP", "limit", start)
    elif word == "mod":
        scanner.emit("MULOP", word, start)
    elif word in lexicon.SIGNS and not word.isalpha():
        scanner.emit(*lexicon.SIGNS[word], start)
    elif len(word) > 1 and scanner.vocabulary.all_scalar and word in scanner.vocabulary.names:
        scanner.emit("NAME", word, start)
    elif re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", word):
        scanner.emit("NUMBER", word, start)
    elif scanner.left_scripts:
        name(scanner, word, start)
    elif word:
        scanner.emit("UPRIGHT", word if len(word) == 1 else text.strip(), start)
