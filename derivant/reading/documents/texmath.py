"""Makes the LaTeX that pandoc writes for MathML and Word as plain as an author's.

Such a formula is a record of how it looks. What does not show on the page, such as a group or a
table of one cell, says nothing of what it means, and is often in the wrong place.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from derivant.names import GREEK
from derivant.reading.documents.dialect import group_end
from derivant.reading.documents.displays import NUMBER
from derivant.reading.documents.layout_tables import without_layout

_FUNCTION = r"(?:arc)?(?:sin|cos|tan|cot)h?|sec|csc|exp|log|ln|max|min|lim|det"
_TEXT = r"\\(?:text[a-z]*|mbox|operatorname|math(?:rm|it))\{[^{}]*\}"
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_ACCENTS = {
    mark: accent
    for accent, marks in {
        "vec": r"\rightarrow \longrightarrow \rightharpoonup → ⃗ ⇀",
        "dot": r"\cdot \bullet . ˙ ̇ \dot{}",
        "ddot": r"¨ ̈ .. \cdot\cdot \ddot{}",
        "bar": r"¯ ‾ ― - \_ ̄ ̅ \bar{} \overline{}",
        "hat": r"\hat{} \land \wedge ˆ ̂ \frown",
        "tilde": r"\sim ˜ ̃ \tilde{}",
    }.items()
    for mark in marks.split()
}
_SPELLINGS = {
    r"\lbrack": "[",
    r"\rbrack": "]",
    r"\limits": "",
    r"\nolimits": "",
    r"\widehat": r"\hat",
    r"\widetilde": r"\tilde",
    r"\overrightarrow": r"\vec",
}
_EM_IN_MU = 18


def _space(space: re.Match[str]) -> str:
    ems = float(space[1]) / (_EM_IN_MU if space[2] == "mu" else 1)
    return r"\quad " if ems >= 1 else " "


def _accent(over: re.Match[str]) -> str:
    accent = _ACCENTS.get(over[1][1:-1].replace(" ", ""))
    return f"\\{accent}" if accent else over[0]


def _out_of_text(text: re.Match[str]) -> str:
    """MathType sets whatever is upright as text: signs, digits and Greek letters too."""
    if text[1].strip() and re.fullmatch(
        r"[-+−=<>/()\[\].,\d\sα-λν-ω]+", text[1]
    ):  # Not μ, a prefix.
        return f"{{{text[1].strip()}}}"
    parts = (
        part if part == "=" else rf"\text{{{part}}}"
        for part in re.split("(=)", text[1])
        if part.strip()
    )
    return " ".join(parts) if "=" in text[1] else text[0]


def _words(texts: re.Match[str]) -> str:
    """One run of text for each word, or for each letter of a name, as one for them all."""
    words = re.findall(r"\{([^{}]*)\}", texts[0])
    if re.fullmatch(_FUNCTION, name := "".join(words).strip()):
        return f"\\{name} "
    if words == ["d"]:
        return r"\mathrm{d}"
    if sum(len(word) > 1 for word in words) < 2:
        return texts[0]
    return rf"\text{{ {' '.join(' '.join(words).split())} }}"


_Respelling = tuple[str, str | Callable[[re.Match[str]], str]]
_RESPELLINGS: tuple[_Respelling, ...] = (
    (r"[\u200b-\u200d\u2060-\u2064\ufeff]", ""),
    (r"\\\\|\\[A-Za-z]+", lambda command: _SPELLINGS.get(command[0], command[0])),
    ("≔", ":="),
    (r"[_^]\{\s*\}|\\(?:over|under)set\{\s*\}|\\(?:operatorname|text|math[a-z]+)\{\}", ""),
    (r"(?<!\\)~|(?<!\\)\\!", " "),
    (r"\^\{('+)\}", r"\1"),
    (r"[ΑΒΕΖΗΙΚΜΝΟΡΤΧ]", lambda capital: "ABEZHIKMNOPTX"["ΑΒΕΖΗΙΚΜΝΟΡΤΧ".index(capital[0])]),
    (r"\\text\{([^{}]*)\}", _out_of_text),
    (r"(?:\\[,;:]\s*)+(?=[_^])", ""),
    (r"(?:\\[,;:]\s*){4,}", r"\\quad "),
    (r"\\[mh]space\{(-?\d+(?:\.\d+)?)(mu|em)\}", _space),
    (r"(?<!\\)(?:\\ \s*){3,}", r"\\quad "),
    (r"(?<!\\)\\(?: |\Z)", " "),
    (r"(?<=[_^]\{)(?:\\[,;:!]|\s)+", ""),
    (rf"\\overset({_GROUP})", _accent),
    (rf"\\underset({_GROUP})\{{\\overset({_GROUP})\{{(\\(?:sum|prod|int))\}}\}}", r"\3_\1^\2"),
    (rf"\\overset({_GROUP})\{{\\underset({_GROUP})\{{(\\(?:sum|prod|int))\}}\}}", r"\3_\2^\1"),
    (r"(?<![_^]\{)(?:\\text\{[^{}]*\}\s*)+", _words),
    (rf"(?<![_^]\{{)\\(?:math(?:rm|it)|operatorname)\{{({_FUNCTION})\}}", r"\\\1 "),
    (rf"\\underset({_GROUP})\{{\s*(\\(?:sum|prod|int|lim|max|min))\s*\}}", r"\2_\1"),
    (r"\\text\{(if|for|when|where|with|and|or|in|on|at|as)\}", r"\\text{ \1 }"),
    # Word sets a function's name letter by letter unless a space is typed after it.
    (
        rf"({_TEXT}|\\(?:begin|end)\{{\w+\}}|\\[A-Za-z]+|_{_GROUP})"
        rf"|(?<![A-Za-z])([A-Za-z]?)(?:({_FUNCTION})(?=\s*(?:[(\[^]|\\(?!text)))|(log|ln)(?=[A-Za-z]?\b))",
        lambda name: name[1] or f"{name[2]}\\{name[3] or name[4]} ",
    ),
)
_TOKEN = re.compile(
    rf"{_TEXT}|\\begin\{{array\}}\{{[^{{}}]*\}}|\\(?:begin|end)\{{[^{{}}]*\}}|\\sqrt\[[^\]]*\]"
    r"|\\(?:left|right|middle)(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.)|\\[A-Za-z]+|\\?.",
    re.S,
)
_TAKES_TWO = re.compile(r"\\(?:[dtc]?frac|[dt]?binom|overset|underset|stackrel|textcolor)")
_TAKES_NONE = re.compile(
    r"\\(?:(?:left|right|middle|begin|end)\W.*|\W|cdot|times|pm|mp|[lg]eq|approx|equiv|sim|in|"
    rf"partial|nabla|q?quad|sum|prod|int|mid|var[a-z]+|{'|'.join(GREEK)})|{_TEXT}",
    re.S,
)
_NEEDS_GROUP = re.compile(r"\A\s*\Z|\\(?:over|choose|atop|rm|bf|it|cal|color)(?![A-Za-z])")
_NEEDS_NO_GROUP = re.compile(
    r"\s*(?:\w|\\[A-Za-z]+(?:\{[^{}]*\})?|.*[)\]]|\([^)]*|.*\\\})\s*", re.S
)
_BRACED = re.compile(rf"\\(under|over)set({_GROUP})\{{\\(?:\1set\{{[︸︷⏟⏞]\}}|\1brace)(?=\{{)")
_FENCE = re.compile(r"\\(left|right|middle)(?![A-Za-z])\s*(.*)", re.S)
_NUMBER = re.compile(
    rf"(?:\\#\s*\(?|(?:\\quad\s*|(?:\\[lc]dots\s*|…|\.\s*){{3,}})\()\s*(?:\\text\{{)?{NUMBER}\}}?\s*\)?"
    r"(?=\s*(?:\Z|\\\\|\\end))"
)


def plain(latex: str) -> str:
    latex = " ".join(latex.split())
    for pattern, new in _RESPELLINGS:
        latex = re.sub(pattern, new, latex)
    latex = _with_braces(latex)
    latex = "".join(_plain_fences(_ungrouped(_TOKEN.findall(latex))))
    latex = re.sub(r"\\middle(?![A-Za-z])", "", latex)
    if latex.count(r"\mid") % 2 == 0:  # One is a condition, and a pair is a magnitude.
        latex = re.sub(r"\\mid(?![A-Za-z])", "|", latex)
    if latex.count(r"\parallel") % 2 == 0:
        latex = re.sub(r"\\parallel(?![A-Za-z])", r"\\|", latex)
    latex = re.sub(r"(?:\\quad\s*){2,}", r"\\quad ", latex)
    latex = without_layout(_NUMBER.sub(r" \\tag{\1}", latex))
    latex = re.sub(r"\+(\s*(?:\\\\\s*)?)\+", r"\1+", latex)  # It was repeated after a line break.
    return " ".join(re.sub(r"\A\s*\\quad|\\quad\s*\Z", "", latex).split())


def _with_braces(latex: str) -> str:
    """A term with a brace and its name set under or over it, as an author writes that."""
    for named in reversed(list(_BRACED.finditer(latex))):
        end = group_end(latex, named.end())
        if end and latex.startswith("}", end):
            term, script = latex[named.end() : end], "_" if named[1] == "under" else "^"
            brace = rf"\{named[1]}brace{term}{script}{named[2]}"
            latex = latex[: named.start()] + brace + latex[end + 1 :]
    return latex


@dataclass(frozen=True)
class _Opening:
    index: int
    owed: int
    """How many arguments the command before it still wanted."""


def _ungrouped(tokens: list[str]) -> list[str]:
    """Without the braces that are no command's argument."""
    openings: list[_Opening] = []
    owed, last = 0, ""
    for index, token in enumerate(tokens):
        if token == "{":
            is_bracketed = re.match(r"\\left|[(\[]", "".join(tokens[index + 1 : index + 2]))
            is_applied = is_bracketed and re.fullmatch(rf"\\(?:{_FUNCTION})", last)
            openings.append(_Opening(index, 0 if is_applied else owed))
            owed = 0
        elif token == "}" and openings:
            opening = openings.pop()
            owed = max(opening.owed - 1, 0)
            content = "".join(tokens[opening.index + 1 : index])
            has_script = "".join(tokens[index + 1 : index + 2]) in ("_", "^", "'")
            is_needed = has_script and not _NEEDS_NO_GROUP.fullmatch(content)
            if not (opening.owed or is_needed or _NEEDS_GROUP.search(content)):
                tokens[opening.index], tokens[index] = " ", "" if has_script else " "
        elif not token.isspace():
            owed = _arguments(token)
        last = last if token.isspace() else token
    return tokens


def _arguments(token: str) -> int:
    if _TAKES_TWO.fullmatch(token):
        return 2
    return int(token in ("_", "^") or (token[0] == "\\" and not _TAKES_NONE.fullmatch(token)))


def _plain_fences(tokens: list[str]) -> list[str]:
    """Brackets of their natural size. Pandoc pairs an odd bracket or bar with an invisible one."""
    waiting: list[list[int]] = []
    for index, token in enumerate(tokens):
        fence = _FENCE.fullmatch(token)
        if fence and fence[1] == "left":
            waiting.append([index])
        elif fence and waiting:
            waiting[-1].append(index)
            if fence[1] == "right" and _is_only_size(tokens, pair := waiting.pop()):
                for place in pair:
                    sign = _FENCE.sub(r"\2", tokens[place])
                    tokens[place] = " " if sign == "." else f"{sign} " if sign[1:] else sign
    return tokens


def _is_only_size(tokens: list[str], pair: list[int]) -> bool:
    first, last = (_FENCE.sub(r"\2", tokens[place]) for place in (pair[0], pair[-1]))
    has_limit = "".join(tokens[pair[-1] + 1 : pair[-1] + 2]) == "_"
    if any(token.startswith(r"\begin") for token in tokens[pair[0] : pair[-1]]):
        return False
    if first == "." and has_limit and len(pair) == 2:  # The bar of an evaluation.
        return False
    return first in ("(", "[", ".") or last == "."
