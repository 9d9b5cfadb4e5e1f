"""Makes LaTeX safe and fit to show. What a document printed is data, so nothing is taken on trust.

A formula is typeset only if the MathML converter accepts it. That knows mathematics alone: no
command that reads a file, runs a program or makes a link. Anything else is shown as source.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import takewhile

from math_core import LatexError, LatexToMathML

from derivant.deriving.printing import MARK_OFF, MARK_ON, as_text

_MOST_CHARACTERS = 20_000
_MOST_LEVELS = 60
_NEW_LINE = "\n"
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+|\\.|.", re.S)
_WORDS = re.compile(r"\\(?:text|mbox|textrm|textnormal)\s*\{((?:[^{}\\]|\\.)*)\}")
_UNSEEN = re.compile(r"\\(?:tag\*?|label)\s*\{[^{}]*\}|\\(?:nonumber|notag|ensuremath)(?![A-Za-z])")
_COMMENT = re.compile(r"(\\.)|%[^\n]*")
_DEFINES = re.compile(r"\\(?:\w*command|[egx]?def|let|global|Declare\w+)(?![A-Za-z])|\^\^")
_NUMBERED = re.compile(r"\\(begin|end)\s*\{(align|eqnarray|split|gather|multline|equation)\*?\}")
_RELATIONS = frozenset(r"= < > \leq \geq \le \ge \approx \implies \rightarrow".split())
_BREAKS = _RELATIONS | {"+", "-", r"\times"}
_LAST_STOP = re.compile(r"(?<![\\.])(?<!\\right)(?<!\\right )[.,;](?=\s*(?:\\end\{aligned\})?\s*$)")
_OPENS = ("{", "(", "[", r"\{", r"\lfloor", r"\lceil", r"\left")
_CLOSES = ("}", ")", "]", r"\}", r"\rfloor", r"\rceil", r"\right")
_MARKED = re.compile(f"{MARK_ON}(.*?){MARK_OFF}", re.S)
_SENTINEL = r"\color[RGB]{1,2,3}"  # It becomes a class, as the converter can set none.
_converter = LatexToMathML(fancy_error=False)


def marked(latex: str, *spans: tuple[int, int]) -> str:
    """The LaTeX with some parts marked. An empty one, where something is missing, becomes a box."""
    text = unmarked(latex)
    for start, end in sorted(spans, reverse=True):
        text = (
            text[:start] + MARK_ON + (text[start:end].strip() or r"\square") + MARK_OFF + text[end:]
        )
    return text


def unmarked(latex: str) -> str:
    return latex.replace(MARK_ON, " ").replace(MARK_OFF, " ")


def with_marks(latex: str, command: str) -> str:
    """The LaTeX with each marked part as the argument of a command."""

    def wrapped(part: re.Match[str]) -> str:
        kind = r"\mathbin" if part[1] in _BREAKS else ""
        return f"{kind}{{{command}{{{part[1]}}}}}"

    return _MARKED.sub(wrapped, latex)


@cache
def fit_to_show(latex: str) -> str | None:
    """The formula on one line, less a mark that cuts across its brackets; or None."""
    text = _WORDS.sub(_as_words, latex)
    text = _UNSEEN.sub("", _COMMENT.sub(lambda found: found[1] or "", text))
    text = _NUMBERED.sub(r"\\\1{aligned}", " ".join(text.split()))
    if len(text) > _MOST_CHARACTERS or _DEFINES.search(text) or not text:
        return None
    tokens = list(_with_depths(text))
    if max(depth for _, depth in tokens) > _MOST_LEVELS:
        return None
    if any(token in ("&", "\\\\") and depth == 0 for token, depth in tokens):
        text = rf"\begin{{aligned}} {text} \end{{aligned}}"
    for form in (text, unmarked(text)):
        if all(_converts(part) for part in [form, *_MARKED.findall(form)]):
            return form
    return None


def pieces(latex: str) -> list[str]:
    """The formula, cut before each sign that no bracket holds. An empty piece ends a line."""
    lines = re.fullmatch(r"\\begin\{aligned\}(.*)\\end\{aligned\}[\s.,;]*", latex.strip())
    found, last, is_marked = [""], "=", False
    tokens = list(_with_depths(lines[1] if lines else latex))
    for place, (token, depth) in enumerate(tokens):
        if depth == 0 and token == "\\\\":
            if not _runs_on(last, tokens[place + 1 :]):
                found += [_NEW_LINE, ""]
        elif depth > 0 or token != "&":
            joins = token in _BREAKS and last not in (*_BREAKS, "^", "_", MARK_ON)
            if depth == 0 and (joins or token in (r"\quad", r"\qquad")):
                found[-1] += MARK_OFF * is_marked
                found.append(MARK_ON * is_marked + "{}" * joins)
            found[-1] += token
            last = token.strip() or last
            is_marked = token == MARK_ON or (is_marked and token != MARK_OFF)
    kept = [piece.replace(_NEW_LINE, "") for piece in found if piece.strip(" ")]
    whole = r"\over" in _TOKEN.findall(latex) or not all(map(_converts, kept))
    return [latex] if whole else kept


def _runs_on(last: str, rest: Sequence[tuple[str, int]]) -> bool:
    """Whether a line only continues the one before, so that the page can choose its own breaks."""
    outer = (token for token, depth in rest if depth == 0 and token.strip() and token != "&")
    line = list(takewhile(lambda token: token != "\\\\", outer))
    if last in _BREAKS or not line:
        return last in _BREAKS
    return line[0] in _BREAKS and (line[0] != "-" or _RELATIONS.isdisjoint(line))


def unpunctuated(latex: str) -> str:
    """Less the stop or comma that belongs to the sentence around it."""
    return _LAST_STOP.sub("", latex)


def mathml(latex: str, display: bool = False) -> str:
    """Inline MathML for a formula that is fit to show."""
    text = re.sub(r"(\\(?:begin|end))\{cases\}", r"\1{dcases}", with_marks(latex, _SENTINEL))
    markup = _converter.convert_with_local_state(text, displaystyle=display)
    markup = markup.replace('style="color:#010203;"', 'class="marked"')
    markup = markup.replace("<mi>°</mi>", "<mtext>°</mtext>")
    markup = markup.replace(">\u20d7</mo>", ' class="arrow">→</mo>')  # The accent has no width.
    return markup.replace('<math display="block">', '<math displaystyle="true">', 1)


def _converts(latex: str) -> bool:
    try:
        mathml(latex)
    except LatexError:
        return False
    return True


def _as_words(found: re.Match[str]) -> str:
    """A `\\text` in which no sign is markup."""
    return r"\text{" + re.sub(r"\\.|[$&#%_^]", _escaped, found[1]) + "}"


def _escaped(sign: re.Match[str]) -> str:
    return sign[0] if sign[0].startswith("\\") else as_text(sign[0])[len(r"\text{") : -1]


def _with_depths(latex: str) -> Iterator[tuple[str, int]]:
    depth = 0
    for token in _TOKEN.findall(latex):
        depth -= token in _CLOSES or token.startswith(r"\end")
        yield token, depth
        depth += token in _OPENS or token.startswith(r"\begin")
