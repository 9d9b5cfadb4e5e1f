"""Finds the lesson that the user names, and makes one for a script that declares none."""

import os
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias

from derivant import library
from derivant.auditing.scripted.paper import Paper
from derivant.deriving.derivation import Derivation
from derivant.deriving.model import Model
from derivant.errors import InputError
from derivant.teaching.course_handout import CourseHandout
from derivant.teaching.documents.handout import document_handout
from derivant.teaching.handout import Handout
from derivant.teaching.lesson import Course, Lesson
from derivant.teaching.printed import Auditor, audited_equations

Teachable: TypeAlias = Course | Lesson | Paper | Model | Derivation

LESSONS = "derivant.derivations.lessons"


def lesson_ids() -> list[str]:
    return [name.replace("_", "-") for name in library.names(LESSONS)]


def teach(target: str | os.PathLike[str] | Teachable, /, **values: float | str) -> Handout:
    """The lesson of a document, a built-in paper or classical solution, a script, or its objects.

    `values` are the worked example's inputs, by name, with angles in degrees.
    """
    return handout_of(os.fspath(target) if isinstance(target, os.PathLike) else target, values)


def handout_of(
    target: str | Teachable, values: Mapping[str, float | str], audit: Auditor = audited_equations
) -> Handout:
    if not isinstance(target, str):
        return CourseHandout(course_of(target), values, None, audit)
    if _is_a_document(target):
        return document_handout(target, values)
    return CourseHandout(course_of(target), values, target, audit)


def _is_a_document(target: str) -> bool:
    path = Path(target)
    is_built_in = target.replace("_", "-") in lesson_ids()
    return not is_built_in and path.suffix != ".py" and bool(path.suffix or os.path.lexists(target))


def course_of(target: Any) -> Course:
    if isinstance(target, Teachable):
        return _taught({"": target}, "it")
    if not isinstance(target, str):
        raise InputError(
            f"a {type(target).__name__} cannot be taught: give a document, a derivation, a lesson or a script"
        )
    if target.replace("_", "-") in lesson_ids():
        return _taught(vars(import_module(f"{LESSONS}.{target.replace('-', '_')}")), target)
    path = Path(target)
    if path.suffix == ".py":
        return _taught(library.run_script(path), target)
    raise library.not_among("lesson", target, lesson_ids())


def _taught(namespace: Mapping[str, Any], source: str) -> Course:
    def last(kind: type) -> Any:
        return next((v for v in reversed(list(namespace.values())) if isinstance(v, kind)), None)

    if course := last(Course):
        return Course(course.title, course.lessons)
    lesson = last(Lesson) or _by_default(
        last(Derivation), last(Paper), last(Model), namespace.get("__doc__") or ""
    )
    if lesson is None or not lesson.derivation.steps:
        raise InputError(f"{source} builds no derivation with a step to teach")
    return Course(lesson.title, [lesson])


def _by_default(
    derivation: Derivation | None, paper: Paper | None, model: Model | None, problem: str
) -> Lesson | None:
    """Every step in order. A model's first function gives the results, and their special case."""
    function = model.functions[0] if model and model.functions else None
    derivation = paper.derivation if paper else function.derivation if function else derivation
    if derivation is None:
        return None
    lesson = Lesson(derivation, problem, paper=paper)
    if function and set(function.derivation.steps) <= set(derivation.steps):
        extremes = [s for s in derivation.steps if s.rule in ("maximise", "minimise")]
        lesson.case = derivation.case(s for s in extremes if s.assumptions <= function.case)
        lesson.results = [r for r in function.results.values() if r in derivation.quantities]
    _add_figure(lesson)
    return lesson


def _add_figure(lesson: Lesson) -> None:
    """A plot of the first result against something that it rests on, a variable if there is one."""
    derivation = lesson.derivation
    setting = derivation.setting(lesson.case)
    for result in lesson.results or reversed(setting.definitions):
        free = [derivation.quantities[s] for s in setting.free(result) if s not in setting.bound]
        if not free or any(q.role == "derived" or q.range.family for q in free):
            continue
        for along in sorted(free, key=lambda quantity: quantity.role != "variable"):
            edges = {bound.rel_op[0]: bound.rhs for bound in along.range.bounds}
            ends = (
                (edges[">"], edges["<"])
                if along.role == "variable" and len(edges) == 2
                else along.range.typical
            )
            if ends and not along.range.integer:
                caption = (
                    f"The {derivation.quantities[result].meaning}, against the {along.meaning}."
                )
                lesson.chart(caption, result, (along.symbol, *ends))
                return
