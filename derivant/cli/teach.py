"""`derivant teach`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derivant.cli.options import OutputOption, deliver
from derivant.errors import InputError

if TYPE_CHECKING:
    from derivant.auditing.finding import Finding
    from derivant.teaching.handout import Handout


class LessonFormat(StrEnum):
    HTML = "html"
    MARKDOWN = "markdown"
    LATEX = "latex"
    NOTEBOOK = "notebook"


def teach(
    target: Annotated[
        str, typer.Argument(metavar="TARGET", help="A paper's id, `classical`, or a script.")
    ],
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[name=value]...", help="The worked example's inputs, with angles in degrees."
        ),
    ] = None,
    output_format: Annotated[
        LessonFormat, typer.Option("--format", help="The form of the output.")
    ] = LessonFormat.HTML,
    output: OutputOption = None,
) -> None:
    """Write a derivation as a lesson, with a worked example, figures and exercises."""
    if output and output.resolve() == Path(target).resolve():
        raise InputError(f"{output} is being taught, so the lesson cannot be written over it")
    given: dict[str, str] = {}
    for assignment in values or ():
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"{assignment!r} is not of the form name=value")
        if name in given:
            raise InputError(f"{name} is given twice")
        given[name] = value
    deliver(getattr(_handout(target, given), output_format)(), output)


def _handout(target: str, values: dict[str, str]) -> "Handout":
    """A built-in paper is audited on a second core while its charts are drawn."""
    from derivant.cli.parallel import usable_cores, workers
    from derivant.library import paper_ids

    paper = target.replace("_", "-")
    with workers(min(usable_cores(), 2) if paper in paper_ids() else 1) as pool:
        audit = pool.submit(_audited, paper) if pool else None
        from derivant.teaching.handout import Handout  # Slow, so the worker starts before it.
        from derivant.teaching.targets import course_of

        if audit is None:
            return Handout(course_of(target), values, target)
        return Handout(course_of(target), values, target, lambda _: audit.result())


def _audited(paper: str) -> list["Finding"]:
    from derivant.auditing.targets import load_paper
    from derivant.teaching.printed import audited_equations

    return audited_equations(load_paper(paper))
