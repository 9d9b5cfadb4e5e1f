"""`derivant teach`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derivant.cli.inputs import sparing_inputs
from derivant.cli.options import OutputOption, deliver, format_for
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
        str,
        typer.Argument(
            metavar="TARGET", help="A document, a script, a paper's id, or `classical`."
        ),
    ],
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[name=value]...", help="The worked example's inputs, with angles in degrees."
        ),
    ] = None,
    output_format: Annotated[
        LessonFormat | None,
        typer.Option("--format", help="The form of the output: html, or what -o FILE ends in."),
    ] = None,
    output: OutputOption = None,
) -> None:
    """Write a document or a derivation as a lesson, with a worked example and exercises."""
    given: dict[str, str] = {}
    for assignment in values or ():
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"{assignment!r} is not of the form name=value")
        if name in given:
            raise InputError(f"{name} is given twice")
        given[name] = value
    form = output_format or format_for(output, LessonFormat.HTML)
    with sparing_inputs(output, named=[target] if Path(target).suffix else []):
        lesson = getattr(_handout(target, given, output), form)()
    deliver(lesson, output)


def _handout(target: str, values: dict[str, str], output: Path | None) -> "Handout":
    """A built-in paper is audited on a second core while its charts are drawn."""
    from derivant.cli.parallel import usable_cores, workers
    from derivant.library import paper_ids

    paper = target.replace("_", "-")
    with workers(min(usable_cores(), 2) if paper in paper_ids() else 1, output) as pool:
        audit = pool.submit(_audited, paper) if pool else None
        from derivant.teaching.targets import handout_of  # Slow, so the worker starts before it.

        if audit is None:
            return handout_of(target, values)
        return handout_of(target, values, lambda _: audit.result())


def _audited(paper: str) -> list["Finding"]:
    from derivant.auditing.targets import load_paper
    from derivant.teaching.printed import audited_equations

    return audited_equations(load_paper(paper))
