"""A lesson with its numbers put in, ready to be written in any format."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp

from derivant import library
from derivant.calculating.values import value_of
from derivant.checking.undefined import Undefined
from derivant.deriving.step import Quantity, Step
from derivant.display import Typeset
from derivant.errors import InputError
from derivant.generated._runtime import Field
from derivant.names import unicode_name
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.as_html import page_html
from derivant.reporting.pages.as_latex import page_latex
from derivant.reporting.pages.as_markdown import page_markdown
from derivant.reporting.pages.wording import prose
from derivant.teaching.chapter import Chapter, Numbering
from derivant.teaching.example import shown_value
from derivant.teaching.lesson import Course, Lesson
from derivant.teaching.notebook import notebook
from derivant.teaching.outline import Outline
from derivant.teaching.printed import Auditor, audited_equations
from derivant.teaching.symbols import used_quantities
from derivant.teaching.targets import Teachable, course_of

_HOW_TO_READ = (
    "A computer worked out each step from the premises and checked it by a second route. What a step "
    "changes is marked, and a worked example goes with the steps. Its numbers are shown to four "
    "figures, and carried in full."
)
_OF_ANGLES = " An angle with no degree sign is in radians."


def teach(target: str | os.PathLike[str] | Teachable, /, **values: float | str) -> Handout:
    """The lesson of a built-in paper or classical solution, a script, or an object from one.

    `values` are the worked example's inputs, by name, with angles in degrees.
    """
    source = os.fspath(target) if isinstance(target, str | os.PathLike) else None
    return Handout(course_of(source or target), values, source)


@dataclass(frozen=True)
class Excerpt(Typeset):
    blocks: Sequence[b.Block]


class Handout(Typeset):
    def __init__(
        self,
        course: Course,
        values: Mapping[str, float | str],
        source: str | None,
        audit: Auditor = audited_equations,
    ) -> None:
        self._source = source
        given = _by_symbol(course, values)
        numbering, many = Numbering(), len(course.lessons) > 1
        self._chapters = [
            Chapter(
                lesson,
                {s: v for s, v in given.items() if s in _settable(lesson)},
                numbering,
                2 + many,
                f"c{n}-" * many,
                audit,
            )
            for n, lesson in enumerate(course.lessons, 1)
        ]
        self._values = {symbol.name: value for symbol, value in given.items()}
        self._sections: list[list[b.Block]] = []
        for number, chapter in enumerate(self._chapters, 1):
            first, *rest = chapter.sections()
            heading = [b.Heading(2, prose(chapter.lesson.title), f"chapter-{number}")]
            self._sections += [[*heading, *first[1:]] if many else first, *rest]
        units = {q.unit for own in course.lessons for q in own.derivation.quantities.values()}
        advice = _HOW_TO_READ + _OF_ANGLES * ("deg" in units)
        self._sections[0].append(b.Paragraph([advice], "aside"))
        papers = dict.fromkeys(lesson.paper.title for lesson in course.lessons if lesson.paper)
        papers.pop(course.title, None)
        subtitle = f"After {'; '.join(papers)}" if papers else "A lesson made by Derivant"
        self.page = b.Page(
            course.title, subtitle, [block for part in self._sections for block in part]
        )

    @property
    def steps(self) -> dict[int, Step]:
        """The derivation's steps, by their numbers here. Of two under one number, the first."""
        return {
            e.number: e.steps[0]
            for chapter in self._chapters
            for e in chapter.outline.entries.values()
        }

    def value(self, name: str) -> float:
        """A symbol's value in the worked example, with an angle in degrees."""
        known = {
            s.name: (c, s) for c in reversed(self._chapters) for s in c.lesson.derivation.quantities
        }
        if name not in known:
            raise library.not_among("symbol", name, known)
        chapter, symbol = known[name]
        try:
            return shown_value(chapter.example.evaluator(), symbol)
        except Undefined as error:
            raise InputError(f"{name} has no value in the example: {error}") from None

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
        inputs = {
            s.name: c.example.point[s]
            for c in self._chapters[:1] * (len(self._chapters) == 1)
            for s, value in c.lesson.example.items()
            if s in _settable(c.lesson) and not isinstance(value, sp.Basic)
        }
        return notebook(self.page, self._sections, self._source, inputs | self._values)


@cache
def _settable(lesson: Lesson) -> list[sp.Symbol]:
    """The symbols to which a reader may give a value. A search finds the variables itself."""
    roles = ("input",) if lesson.search else ("input", "variable")
    defined = lesson.derivation.setting(lesson.case).definitions
    used = used_quantities(lesson, Outline(lesson))
    return [
        q.symbol for q in used if q.role in roles and q.symbol not in defined and not q.range.family
    ]


def _by_symbol(course: Course, values: Mapping[str, float | str]) -> dict[sp.Symbol, float]:
    quantities = {
        s: lesson.derivation.quantities[s] for lesson in course.lessons for s in _settable(lesson)
    }
    spellings = {unicode_name(s.name): s for s in quantities} | {s.name: s for s in quantities}
    given: dict[sp.Symbol, float] = {}
    for name, value in values.items():
        if name not in spellings:
            raise library.not_among(
                "input of this lesson called", name, [s.name for s in quantities]
            )
        quantity = quantities[spellings[name]]
        if quantity.symbol in given:
            raise InputError(f"{quantity.symbol} is given twice")
        given[quantity.symbol] = _number(quantity, str(value))
    return given


def _number(quantity: Quantity, text: str) -> float:
    """As `calc` reads it, with a unit or without. A choice is known by its place."""
    name = quantity.symbol.name
    value = value_of(Field(name, quantity.meaning, quantity.unit, choices=quantity.choices), text)
    number = quantity.choices.index(value) if isinstance(value, str) else value
    if not math.isfinite(number) or (quantity.range.integer and number != int(number)):
        kind = "whole" if quantity.range.integer else "finite"
        raise InputError(f"{name} must be a {kind} number, not {text!r}")
    return number
