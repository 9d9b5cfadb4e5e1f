"""Mathematics that was escaped to pass through Markdown unharmed, as mdBook asks."""

import re

from derivant.reading.documents.traced import Traced

_REST = r"(?:(?!(?<!\\)\\\\[\[(])[^\n]|\n(?![ \t]*\n)){0,20000}?"
ESCAPED_FORMULA = rf"(?<!\\)\\\\(?:\[(?![-\d.]+ ?[a-z]{{2}}\]){_REST}\\\\\]|\({_REST}\\\\\))"
"""Its doubled delimiters are what tells it from plain LaTeX."""

# Authors escape only what Markdown harmed, so `\,` and `\{` are left as the LaTeX that they are.
_ESCAPE = re.compile(
    r"(?P<row_end>(?<!\\)\\\\(?=[\s&]))|(?<!\\)\\\\(?P<twice>\\)[{}|]|\\[\\_*\[\]^<>~`+=()-]"
)


def unescaped(formula: Traced) -> Traced:
    has_rows = r"\begin" in formula.text
    changes = []
    for escape in _ESCAPE.finditer(formula.text):
        if not (escape["row_end"] and has_rows):
            end = escape.start("twice") if escape["twice"] else escape.start() + 1
            changes.append((escape.start(), end, ""))
    return formula.spliced(changes)
