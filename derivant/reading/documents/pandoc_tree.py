"""Writes pandoc's tree of a document in the dialect. Nothing is escaped on the way."""

import re
from collections.abc import Iterator
from typing import Any

from derivant.reading.documents import italics, jats
from derivant.reading.documents.blocks import ENVIRONMENTS
from derivant.reading.documents.breaks import has_relation
from derivant.reading.documents.dialect import HEADING
from derivant.reading.documents.displays import NUMBER
from derivant.reading.documents.italics import Styled
from derivant.reading.documents.texmath import plain

Node = dict[str, Any]
"""Its kind is under `t`, and its content under `c`."""

_STYLES = {"Emph": italics.ITALIC, "Subscript": italics.LOWERED, "Superscript": italics.RAISED}
_WRAPPERS = ("Strong", "Underline", "SmallCaps")
_LABELLED_WRAPPERS = ("Span", "Link", "Cite", "Quoted")
_SPACES = {"Space": " ", "SoftBreak": " ", "LineBreak": "\n", "Code": " "}
_FORMULA = r"\$\$?((?:[^$\\]|\\.)+)\$\$?"
_NUMBER = rf"[(\[]\s*(?:Eq(?:uation|n)?\.?\s*)?{NUMBER}\s*[)\]]|Eq(?:uation|n)?\.?\s*\(?{NUMBER}\)?"
_LEADER = r"[\s|.,;…_-]*"
_NUMBERED = re.compile(
    rf"[\s|]*(?P<formulas>(?:{_FORMULA}{_LEADER})+)(?P<number>{_NUMBER})[\s|.]*", re.S
)
_NUMBERED_AT_LEFT = re.compile(
    rf"[\s|]*(?P<number>{_NUMBER})[\s|]*(?P<formulas>(?:{_FORMULA}{_LEADER})+)", re.S
)
_LABELLED = re.compile(rf"\$\$(\s*){jats.LABEL.pattern}")


class TreeWriter:
    def __init__(self, is_typed: bool) -> None:
        self._is_typed = is_typed
        """Whether the formulas are LaTeX that the author typed, and not pandoc's own."""

    def document(self, tree: Node) -> str:
        title = tree["meta"].get("title", {})
        heading = (
            [{"t": "Header", "c": [1, [], title["c"]]}] if title.get("t") == "MetaInlines" else []
        )
        text = "\n\n".join(filter(None, self._blocks([*heading, *tree["blocks"]])))
        text = _LABELLED.sub(lambda label: rf" \tag{{{label[2]}}}$${label[1]}", text)
        text = jats.LABEL.sub(r" (\1)", text)
        return re.sub(r"\n{3,}", "\n\n", text) + "\n"

    def _blocks(self, blocks: list[Node]) -> Iterator[str]:
        for block in blocks:
            content: Any = block.get("c")
            match block["t"]:
                case "Para" | "Plain":
                    yield _as_display(self._text(content))
                case "LineBlock":
                    yield from map(self._text, content)
                case "Header":
                    yield f"{HEADING}{'#' * content[0]} {self._text(content[2])}"
                case "BlockQuote":
                    yield from self._blocks(content)
                case "Div":
                    yield from self._blocks(content[1])
                case "Figure":
                    yield from self._blocks([*content[2], *content[1][1]])
                case "BulletList" | "OrderedList":
                    for item in content if block["t"] == "BulletList" else content[1]:
                        yield from self._blocks(item)
                case "DefinitionList":
                    for term, meanings in content:
                        words = (text for meaning in meanings for text in self._blocks(meaning))
                        yield f"{self._text(term)}: " + "\n\n".join(words)
                case "Table":
                    yield from self._table(content)

    def _table(self, table: list[Any]) -> Iterator[str]:
        _, caption, _, head, bodies, foot = table
        yield from self._blocks(caption[1])
        rows = [*head[1], *(row for body in bodies for row in (*body[2], *body[3])), *foot[1]]
        yield "\n".join(
            _row([" ".join(self._blocks(cell[4])).strip() for cell in cells]) for _, cells in rows
        )

    def _text(self, inlines: list[Node]) -> str:
        pieces = list(self._pieces(inlines, italics.PLAIN))
        return italics.with_symbols(pieces).strip()

    def _pieces(self, inlines: list[Node], style: str) -> Iterator[Styled]:
        for inline in inlines:
            kind = inline["t"]
            content: Any = inline.get("c")
            if kind == "Str":
                is_label = re.search("[\ue002\ue003]", content)
                yield Styled(content, italics.VERBATIM if is_label else style)
            elif kind in _SPACES:
                yield Styled(_SPACES[kind], style)
            elif kind == "Math":
                yield Styled(self._formula(content[1], content[0]["t"]), italics.VERBATIM)
            elif kind in _STYLES:
                is_script = style in (italics.LOWERED, italics.RAISED)
                yield from self._pieces(content, style if is_script else _STYLES[kind])
            elif kind in _WRAPPERS:
                yield from self._pieces(content, style)
            elif kind in _LABELLED_WRAPPERS:
                yield from self._pieces(content[1], style)

    def _formula(self, latex: str, kind: str) -> str:
        latex = re.sub(r"(?<!\\)%[^\n]*", "", latex)
        latex = " ".join(latex.split()) if self._is_typed else plain(latex)
        if not latex:
            return " "
        if kind == "DisplayMath" or re.match(rf"\\begin\{{{ENVIRONMENTS}\}}", latex):
            return f"\n$${latex}$$\n"
        return f"${latex}$"


def _row(cells: list[str]) -> str:
    """Word users number an equation by setting it in a table, and centre one in the same way."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 2 and re.fullmatch(NUMBER, filled[1]) and has_relation(filled[0]):
        filled[1] = f"({filled[1]})"
    row = " | ".join(filled)
    if (display := _as_display(row)) != row or (len(filled) == 1 and "$$" in row):
        return f"\n{display}\n"
    # In a table of data, a formula is set as a display merely because it fills its cell.
    inline = (cell if has_relation(cell) else cell.replace("$$", "$") for cell in cells)
    return f"| {' | '.join(' '.join(cell.split()) for cell in inline)} |"


def _as_display(paragraph: str) -> str:
    """A paragraph of nothing but formulas and their number is a display, however it is set."""
    found = _NUMBERED.fullmatch(paragraph) or _NUMBERED_AT_LEFT.fullmatch(paragraph)
    if found is None:
        return paragraph
    *earlier, last = re.findall(_FORMULA, found["formulas"])
    number = re.findall(NUMBER, re.sub(r"Eq[a-z]*\.?", "", found["number"]))[0]
    return "".join(f"$${one}$$\n" for one in earlier) + rf"$${last} \tag{{{number}}}$$"
