"""What the commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from derivant.output import write_file

FOUND_FAULT = 1
BAD_INPUT = 2


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="The form of the output.")]
OutputOption = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write to a file, not to standard output."),
]


def deliver(text: str, output: Path | None) -> None:
    if output:
        write_file(output, text)
    else:
        print(text, end="", flush=True)
