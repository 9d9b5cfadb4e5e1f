"""A lesson with its numbers put in, ready to be written in any format."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from derivant.deriving.step import Step
from derivant.display import Typeset
from derivant.errors import InputError
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.as_html import page_html
from derivant.reporting.pages.as_latex import page_latex
from derivant.reporting.pages.as_markdown import page_markdown
from derivant.teaching.notebook import first_cell, notebook


@dataclass(frozen=True)
class Excerpt(Typeset):
    blocks: Sequence[b.Block]


class Handout(Typeset, ABC):
    """Each section starts with its heading. `source` is what a notebook would load it from."""

    def __init__(
        self, title: str, subtitle: str, sections: Sequence[Sequence[b.Block]], source: str | None
    ) -> None:
        self._sections, self._source = sections, source
        self.page = b.Page(title, subtitle, [block for part in sections for block in part])

    @property
    @abstractmethod
    def steps(self) -> dict[int, Step]:
        """The derivation's steps, by their numbers here. Of two under one number, the first."""

    @abstractmethod
    def value(self, name: str) -> float:
        """A symbol's value in the worked example, with an angle in degrees."""

    @abstractmethod
    def _inputs(self) -> Mapping[str, float | str]:
        """The worked example's inputs, for a reader to change."""

    def _suggested(self) -> Mapping[str, float | str]:
        """Those that the reader might give as well."""
        return {}

    def section(self, number: int) -> Excerpt:
        """One section to show in Jupyter, counting from 1."""
        if not 1 <= number <= len(self._sections):
            raise InputError(f"there is no section {number}: the lesson has {len(self._sections)}")
        return Excerpt(self._sections[number - 1])

    def html(self) -> str:
        return page_html(self.page)

    def markdown(self) -> str:
        return page_markdown(self.page)

    def latex(self) -> str:
        return page_latex(self.page)

    def notebook(self) -> str:
        if self._source is None:
            raise InputError("a notebook must load its lesson, so teach a script by its path")
        first_step = min(self.steps, default=None)
        loading = first_cell(self._source, self._inputs(), self._suggested())
        return notebook(self.page, self._sections, loading, first_step)
