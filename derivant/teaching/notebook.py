"""A lesson as a Jupyter notebook, with the outputs that a run gives already in it."""

import json
import keyword
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.as_markdown import blocks_markdown

_CHANGE = (
    "Change the numbers in this cell and run all the cells. Each step, figure and result follows."
)
_EXPLORE = "Each step is a SymPy equation, to work on further:"


def notebook(
    page: b.Page, sections: Sequence[Sequence[b.Block]], loading: str, first_step: int | None
) -> str:
    runs = count(1)

    def words(*blocks: b.Block) -> dict[str, Any]:
        return {"cell_type": "markdown", "metadata": {}, "source": blocks_markdown(blocks)}

    def code(text: str, *shown: b.Block) -> dict[str, Any]:
        run = {"metadata": {}, "execution_count": next(runs)}
        output = {
            "output_type": "execute_result",
            "data": {"text/markdown": blocks_markdown(shown)},
        }
        return {"cell_type": "code", "source": text, "outputs": [output | run] * bool(shown)} | run

    cells = [
        words(b.Heading(1, [page.title]), b.Paragraph([page.subtitle]), b.Paragraph([_CHANGE]))
    ]
    cells.append(code(loading))
    cells += [code(f"lesson.section({n})", *section) for n, section in enumerate(sections, 1)]
    if first_step is not None:
        cells += [words(b.Paragraph([_EXPLORE])), code(f"lesson.steps[{first_step}].equation")]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    document = {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}},
        "cells": [{"id": f"cell-{number}", **cell} for number, cell in enumerate(cells, 1)],
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def first_cell(
    source: str, values: Mapping[str, float | str], suggested: Mapping[str, float | str]
) -> str:
    # A notebook runs in its own folder, wherever that is.
    target = str(Path(source).resolve()) if Path(source).is_file() else source
    lines = [repr(target)]
    for name, value in {**values, **suggested}.items():
        plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
        typed = repr(value) if isinstance(value, str) else f"{value:.12g}"
        argument = f"{name}={typed}" if plain else f"**{{{name!r}: {typed}}}"
        lines.append("# " * (name not in values) + argument)
    return (
        "import derivant\n\nlesson = derivant.teach(\n"
        + "".join(f"    {line},\n" for line in lines)
        + ")"
    )
