"""A page as Markdown, with mathematics between dollars and its figures inside it."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.formulas import fit_to_show, unmarked, with_marks
from derivant.reporting.pages.svg import data_address
from derivant.reporting.pages.wording import prose

_MARKS = {"change": r"\underline", "fault": r"\boxed", "repair": r"\boxed"}
_SIGN = re.compile(r"[\\`*_\[\]$|~#{}@]|(?<=\w):(?=//)|(?<=www)\.")
_STARTS_A_BLOCK = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?= |$))")


def page_markdown(page: b.Page) -> str:
    return blocks_markdown([b.Heading(1, [page.title]), b.Paragraph([page.subtitle]), *page.blocks])


def blocks_markdown(blocks: Iterable[b.Block]) -> str:
    return "\n\n".join(filter(None, (_block(block).rstrip("\n") for block in blocks))) + "\n"


def _block(block: b.Block) -> str:
    match block:
        case b.Heading(level, text, _):
            return f"{'#' * level} {_text(text)}"
        case b.Paragraph(text, _):
            return _line(text)
        case b.Verbatim(words):
            fence = _fence(f"`` {words}")
            return f"{fence}text\n{b.visible(words)}\n{fence}"
        case b.Formula(latex, marks):
            if (shown := fit_to_show(latex)) is None:
                return _code(unmarked(latex))
            return f"$${_math(with_marks(shown, _MARKS[marks]))}$$"
        case b.Bullets(items):
            return "\n".join(f"- {_line(item)}" for item in items)
        case b.Table(_, rows, numbers_from):
            header = block.flat_header
            rule = "|".join("--:" if n >= numbers_from else "---" for n in range(len(header)))
            return "\n".join([_row(header), f"|{rule}|", *map(_row, rows)])
        case b.Figure(_, caption, slider):
            images = " ".join(f"![A figure]({data_address(still)})" for still in block.stills)
            shown_at = prose(f" Shown: {slider.readouts[slider.start]}") if slider else []
            return f"{images}\n\n{_line([*caption, *shown_at])}"
        case b.Map() | b.Tiles():
            return ""
        case b.Facts(rows):
            return blocks_markdown(inner for name, row in rows for inner in b.named(name, row))
        case b.Reveal(summary, blocks, _):
            folded = blocks_markdown(blocks)
            return f"<details><summary>{escape(summary)}</summary>\n\n{folded}\n</details>"
        case b.Group("example" | "printed" | "detour", blocks, _):
            return "\n".join(f"> {line}".rstrip() for line in blocks_markdown(blocks).splitlines())
        case b.Group(_, blocks, _):
            return blocks_markdown(blocks)


def _row(cells: Sequence[b.Text]) -> str:
    # A bar inside a formula or code would end its cell.
    texts = (re.sub(r"(?<!\\)\|", r"\\|", _text(cell)) for cell in cells)
    return f"| {' | '.join(texts)} |"


def _line(text: b.Text) -> str:
    return _STARTS_A_BLOCK.sub(r"\1\\\2", _text(text).strip())


def _text(text: b.Text) -> str:
    # A formula must touch no digit or other formula, or its dollars are taken for money.
    written = ""
    for part in map(_inline, text):
        after = re.search(r"(?<!\\)\$$", written) and re.match(r"[\d$]", part)
        before = part.startswith("$") and re.search(r"\w$", written)
        written += "\u2060" * bool(after or before) + part
    return written


def _inline(part: b.Inline) -> str:
    match part:
        case b.Math(latex):
            shown = fit_to_show(latex)
            return f"${_math(unmarked(shown))}$" if shown else _code(unmarked(latex))
        case b.Code(words):
            return _code(words)
        case b.Strong(words):
            return f"**{_inline(words)}**"
        case b.Link(words, _):
            return _inline(words)
        case b.Badge():
            return _inline(b.Strong(part.text) if part.verdict.accuses else part.text)
    words = escape(b.visible(re.sub(r"\s+", " ", part)), quote=False)
    return _SIGN.sub(r"\\\g<0>", words)


def _math(latex: str) -> str:
    """The same formula, with nothing that a reader without mathematics would take for markup."""
    latex = re.sub(r"<(?=\S)|\](?=[(\[:])|(?<=\w):(?=//)", r"\g<0>{}", b.visible(latex).strip())
    return latex.replace(r"\$", "＄").replace("`", "‘").replace("*", "∗")


def _code(words: str) -> str:
    words = b.visible(" ".join(words.split()))
    return f"{_fence(words)} {words} {_fence(words)}" if words else ""


def _fence(words: str) -> str:
    return "`" * (1 + max(map(len, re.findall("`+", words)), default=0))
