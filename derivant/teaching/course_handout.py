"""The handout of a script's lessons, with their numbers put in."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache

import sympy as sp

from derivant import library
from derivant.calculating.values import value_of
from derivant.checking.undefined import Undefined
from derivant.deriving.step import Quantity, Step
from derivant.errors import InputError
from derivant.generated._runtime import Field
from derivant.names import unicode_name
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.wording import prose
from derivant.teaching.chapter import Chapter, Numbering
from derivant.teaching.example import shown_value
from derivant.teaching.handout import Handout
from derivant.teaching.lesson import Course, Lesson
from derivant.teaching.outline import Outline
from derivant.teaching.printed import Auditor, audited_equations
from derivant.teaching.symbols import used_quantities

_HOW_TO_READ = (
    "A computer worked out each step from the premises and checked it by a second route. What a step "
    "changes is marked, and a worked example goes with the steps. Its numbers are shown to four "
    "figures, and carried in full."
)
_OF_ANGLES = " An angle with no degree sign is in radians."


class CourseHandout(Handout):
    def __init__(
        self,
        course: Course,
        values: Mapping[str, float | str],
        source: str | None,
        audit: Auditor = audited_equations,
    ) -> None:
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
        sections: list[list[b.Block]] = []
        for number, chapter in enumerate(self._chapters, 1):
            first, *rest = chapter.sections()
            heading = [b.Heading(2, prose(chapter.lesson.title), f"chapter-{number}")]
            sections += [[*heading, *first[1:]] if many else first, *rest]
        units = {q.unit for own in course.lessons for q in own.derivation.quantities.values()}
        advice = _HOW_TO_READ + _OF_ANGLES * ("deg" in units)
        sections[0].append(b.Paragraph([advice], "aside"))
        papers = dict.fromkeys(lesson.paper.title for lesson in course.lessons if lesson.paper)
        papers.pop(course.title, None)
        subtitle = f"After {'; '.join(papers)}" if papers else "A lesson made by Derivant"
        super().__init__(course.title, subtitle, sections, source)

    @property
    def steps(self) -> dict[int, Step]:
        return {
            e.number: e.steps[0]
            for chapter in self._chapters
            for e in chapter.outline.entries.values()
        }

    def value(self, name: str) -> float:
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

    def _inputs(self) -> Mapping[str, float | str]:
        inputs = {
            s.name: c.example.point[s]
            for c in self._chapters[:1] * (len(self._chapters) == 1)
            for s, value in c.lesson.example.items()
            if s in _settable(c.lesson) and not isinstance(value, sp.Basic)
        }
        return inputs | self._values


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
