"""Markdown that has `$$` for inline mathematics too, as kramdown and Jekyll do."""

import re

from derivant.reading.documents.blocks import Block, blocks
from derivant.reading.documents.dialect import blank
from derivant.reading.documents.displays import is_numbered
from derivant.reading.documents.traced import Traced

_WORD = re.compile(r"(?<![\\\w])[^\W\d_]{2}")
_MARKUP = re.compile(r"</?\w+[^<>\n]*>|\{[#:.][^{}\n]*\}|\\[A-Za-z]+\{[^{}\n]*\}")
_REACH = 200


def with_inline_dollars(source: Traced) -> Traced:
    """Each `$$…$$` within a sentence as `$…$`.

    An author who writes inline formulas in the usual way means a display by it, wherever it stands.
    """
    found = list(blocks(source.text))
    prose = source.spliced((*one.span, blank(source.text[slice(*one.span)])) for one in found).text
    prose = _MARKUP.sub(lambda markup: blank(markup[0]), prose)
    amid_words = [
        one
        for one in found
        if _is_doubled(source.text, one)
        and (_has_words_after(prose, one) or _has_words_before(prose, one))
    ]
    inline = [one for one in amid_words if not is_numbered(source.text, one)]
    against = sum(one.is_inline for one in found) + len(amid_words) - len(inline)
    if sum(_has_words_after(prose, one) for one in inline) <= against:
        return source
    return source.spliced((at, at + 1, "") for one in inline for at in (one.span[0], one.body[1]))


def _is_doubled(text: str, block: Block) -> bool:
    whole = text[slice(*block.span)]
    return whole.startswith("$$") and block.closed and not block.environment and "\n" not in whole


def _has_words_after(prose: str, block: Block) -> bool:
    return bool(_WORD.search(re.split(r"[|\n]", prose[block.span[1] : block.span[1] + _REACH])[0]))


def _has_words_before(prose: str, block: Block) -> bool:
    before = prose[max(block.span[0] - _REACH, 0) : block.span[0]]
    return bool(_WORD.search(re.split(r"[|\n]", before)[-1]))
