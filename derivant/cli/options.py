"""What the commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from derivant.output import write_file

FOUND_FAULT = 1
BAD_INPUT = 2

_Format = TypeVar("_Format", bound=StrEnum)
_ENDINGS = {"md": "markdown", "htm": "html", "tex": "latex", "ipynb": "notebook"}


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="The form of the output.")]
OutputOption = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write to a file, not to standard output."),
]


def format_for(output: Path | None, default: _Format) -> _Format:
    """The format that the file's ending names, if the command has it."""
    ending = output.suffix[1:].lower() if output else ""
    return next((one for one in type(default) if one == _ENDINGS.get(ending, ending)), default)


def deliver(text: str, output: Path | None) -> None:
    if output:
        write_file(output, text)
    else:
        print(text, end="", flush=True)
