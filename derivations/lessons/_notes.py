"""Helps a lesson to put its own words to the steps of a derivation."""

from collections.abc import Mapping

from sympy import Symbol

from derivant.deriving import Derivation, Step
from derivant.teaching import Lesson


def first(d: Derivation, symbol: Symbol) -> Step:
    """The step that first gives a symbol, before any other form of it."""
    return next(step for step in d.steps if step.lhs == symbol)


def explain(lesson: Lesson, notes: Mapping[Symbol | Step, str]) -> None:
    """Words under each step. A symbol stands for the step that first gives it."""
    for source, text in notes.items():
        lesson.note(source if isinstance(source, Step) else first(lesson.derivation, source), text)


def reword(lesson: Lesson, reasons: Mapping[Symbol | Step, str]) -> None:
    """Another reason for each step. A symbol stands for the step that gives it last."""
    for source, why in reasons.items():
        lesson.note(source, why=why)
