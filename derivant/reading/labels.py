"""Spells a subscript or other label as plain text."""

import re
from functools import lru_cache

from derivant.reading import lexicon

_SILENT = lexicon.UPRIGHT | lexicon.LAYOUT | {*lexicon.STYLES, *lexicon.SWITCHES, r"\rm"}
_SIGNS = {r"\dagger": "†", r"\dag": "†", r"\ddagger": "‡", r"\star": "*", r"\%": "%", r"\_": ""}
_SIGNS |= {r"\uparrow": "↑", r"\downarrow": "↓", r"\odot": "⊙", r"\quad": "", r"\substack": ""}
_SIGNS |= {
    command: value
    for command, (kind, value) in lexicon.SIGNS.items()
    if command[0] == "\\" and not value.isalpha() and command not in _SIGNS
}
_SAME = lexicon.SAME_LETTER | str.maketrans("−′∗⋆★", "-'***")
_ARGUMENT = r"\s*(?:\{([^{}]*)\}|(\\[A-Za-z]+|\w))"
_FRACTION = re.compile(rf"\\(?:[dt]|nice|s)?frac{_ARGUMENT}{_ARGUMENT}")
_ACCENTED = re.compile(rf"({'|'.join(map(re.escape, lexicon.ACCENTS))})(?![a-z]){_ARGUMENT}")
_SPACING = re.compile(r"\\(?:[hm]space|phantom|color)\*?\s*\{[^{}]*\}")


@lru_cache(maxsize=8192)
def label_text(latex: str) -> str:
    """Without its markup: `j+\\tfrac12,k` is `j+1/2,k`, and `t_{k-1}` is `t_(k-1)`."""
    if latex.isascii() and latex.isalnum():
        return latex
    latex = re.sub(r"_\{?-\}?(?=[A-Za-z])", "", _SPACING.sub("", latex))
    latex = re.sub(r"\^\s*(?:\{\s*(\\prime|')\s*\}|\\prime)", "'", latex)
    latex = _FRACTION.sub(lambda m: f"{_held(m[1] or m[2])}/{_held(m[3] or m[4])}", latex)
    latex = _ACCENTED.sub(lambda m: f"{{{m[2] or m[3]}}}{lexicon.ACCENTS[m[1]]}", latex)
    latex = re.sub(r"_\s*\{([^{}]*\w[^{}]*[-+,][^{}]*\w[^{}]*)\}", "\0(\\1)", latex)
    text = re.sub(r"[\s{}_~]", "", re.sub(r"\\[A-Za-z]+|\\.|\$", _plain, latex))
    return text.replace("\0", "_").translate(_SAME)


def _held(part: str | None) -> str:
    return f"({part})" if re.search(r".[-+]", part or "") else f"{{{part or ''}}}"


def _plain(command: re.Match[str]) -> str:
    text = command[0]
    return "" if text in _SILENT else lexicon.LETTERS.get(text) or _SIGNS.get(text, text[1:])
