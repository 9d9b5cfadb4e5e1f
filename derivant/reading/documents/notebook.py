"""Jupyter notebooks: the Markdown cells, each character traced to its place in the JSON."""

import json
import re
from collections.abc import Iterator

from derivant.errors import InputError
from derivant.reading.documents.markdown import from_markdown
from derivant.reading.documents.traced import File, Run, Traced

_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|[\[\]{}]')
_PIECE = re.compile(r"\\u[dD][89abAB]..\\u....|\\u....|\\.|[^\\]+")


def from_notebook(file: File) -> Traced:
    """In format 3, the cells are in worksheets, and a heading is a kind of cell."""
    try:
        content = json.loads(file.text)
        sheets = [content] if "cells" in content else content["worksheets"]
        cells = [cell for sheet in sheets for cell in sheet["cells"]]
        kinds = [cell["cell_type"] for cell in cells]
    except json.JSONDecodeError as error:
        raise InputError(f"{file.path}:{error.lineno}: it is not a notebook: {error.msg}") from None
    except (KeyError, TypeError, ValueError, RecursionError):
        raise InputError(
            f"{file.path} is not a notebook: it has no cells, or one has no cell_type"
        ) from None
    to_cell = ["cells", ""] if "cells" in content else ["worksheets", "", "cells", ""]
    parts = [Traced.of(file)[:0]]
    for kind, cell, strings in zip(kinds, cells, _sources(file.text, to_cell), strict=False):
        if kind not in ("markdown", "heading"):
            continue
        text = Traced.joined(piece for span in strings for piece in _decoded(file, *span))
        if text.text and kind == "heading":
            level = cell["level"] if cell.get("level") in range(1, 7) else 1
            text = Traced.joined([text.written("#" * int(level) + " ", 0), text])
        if text.text:
            parts += [from_markdown(text), text.written("\n\n", len(text) - 1)]
    return Traced.joined(parts)


def _sources(text: str, to_cell: list[str]) -> Iterator[list[tuple[int, int]]]:
    """For each cell, the spans of the strings that make its source. `to_cell` is its keys."""
    keys: list[str] = []
    strings: list[tuple[int, int]] = []
    for token in _TOKEN.finditer(text):
        if token[0] in ("[", "{"):
            keys.append("")
        elif token[0] in ("]", "}"):
            keys.pop()
            if keys == to_cell:
                yield strings
                strings = []
        elif token[1]:
            keys[-1] = token[0].removesuffix(token[1])[1:-1]
        elif keys[: len(to_cell) + 1] == [*to_cell, "source"]:
            strings.append((token.start() + 1, token.end() - 1))


def _decoded(file: File, start: int, end: int) -> Iterator[Traced]:
    for piece in _PIECE.finditer(file.text, start, end):
        if piece[0].startswith("\\"):
            text = json.loads(f'"{piece[0]}"').encode(errors="replace").decode().replace("\r", "")
            yield Traced(text, (Run(0, file, piece.start(), len(piece[0])),))
        else:
            yield Traced(piece[0], (Run(0, file, piece.start()),))
