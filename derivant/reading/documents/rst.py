"""reStructuredText: the `math` directive and role, without code, literal blocks and comments."""

import re
from collections.abc import Iterator

from derivant.reading.documents.dialect import HEADING, comment
from derivant.reading.documents.markdown import Change, math_block
from derivant.reading.documents.traced import Traced

_OPENER = re.compile(
    r"^(?P<indent>[ \t]*)(?:"
    r"\.\.[ \t]+(?P<directive>[\w:-]+?)[ \t]*::[ \t]*"
    r"|(?P<comment>\.\.(?![^\s])(?![ \t]*[_\[|]))"
    r"|[^\n]*(?P<literal>::)[ \t]*$"
    r"|(?P<heading>\S[^\n]*)\n(?P<rule>[=\-~^*#\"+])(?P=rule){2,}[ \t]*$"
    r")",
    re.M,
)
_CODE = re.compile(r"code|sourcecode|literal|ipython|doctest|test|plot|raw|jupyter|parsed|toctree")
_OPTION = re.compile(r"^[ \t]*:[\w-]+:[^\n]*$", re.M)
_LABEL_OPTION = re.compile(r":(?:label|name):[ \t]*(\S+)")
_INLINE = re.compile(r"``[^`]{1,2000}``|:(?P<role>math|eq|ref|numref):`(?P<content>[^`]+)`|\$")


def from_rst(source: Traced) -> Traced:
    source = source.spliced(_inline_changes(source))
    return source.spliced(_block_changes(source))


def _inline_changes(source: Traced) -> Iterator[Change]:
    for match in _INLINE.finditer(source.text):
        if match["role"] == "math":
            yield match.start(), match.start("content"), "$"
            yield match.end("content"), match.end(), "$"
        else:
            yield *match.span(), rf"\eqref{{{match['content']}}}" if match["role"] else " "


def _block_changes(source: Traced) -> Iterator[Change]:
    position, rules = 0, dict[str, int]()
    while opener := _OPENER.search(source.text, position):
        start, position = opener.span()
        directive = opener["directive"] or ""
        if opener["heading"]:
            level = rules.setdefault(opener["rule"], len(rules) + 1)  # They rank by first use.
            yield start, opener.start("heading"), f"{HEADING}{'#' * level} "
        elif not directive or directive == "math" or _CODE.match(directive):
            end = _block_end(source.text, position, len(opener["indent"]))
            if directive == "math":
                yield start, end, _equations(source[position:end])
            elif opener["literal"]:
                yield position, end, "\n"
            else:
                yield start, end, comment(source.text[start:end]) if opener["comment"] else "\n"
            position = end


def _block_end(text: str, start: int, indent: int) -> int:
    """The end of the lines after `start` that are indented further."""
    outside = re.compile(rf"\n[ \t]{{0,{indent}}}\S").search(text, start)
    return outside.start() if outside else len(text)


def _equations(block: Traced) -> Traced:
    body = block.spliced((*option.span(), "") for option in _OPTION.finditer(block.text))
    return math_block(body, _LABEL_OPTION.search(block.text))
