"""`derivant teach`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from derivant.cli.options import OutputOption, deliver
from derivant.errors import InputError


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
    from derivant.teaching.handout import teach as prepare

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
    deliver(getattr(prepare(target, **given), output_format)(), output)
