"""The displayed equations of a Markdown text."""

from pathlib import Path

from derivant.reading.documents import Display, Manuscript
from derivant.reading.documents.displays import equations
from derivant.reading.documents.markdown import from_markdown
from derivant.reading.documents.traced import File, Traced

__all__ = ["Display", "displays"]


def displays(text: str) -> list[Display]:
    source = from_markdown(Traced.of(File(Path(), text)))
    return Manuscript(source.text, equations(source, is_latex=False)).displays
