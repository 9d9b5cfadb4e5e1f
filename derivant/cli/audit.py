"""`derivant papers` and `derivant audit`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from derivant import library
from derivant.cli.options import FOUND_FAULT, Format, FormatOption, OutputOption, deliver
from derivant.errors import InputError

_FILE_WIDTH = 100


def papers() -> None:
    """List the built-in papers."""
    titles = library.paper_titles()
    width = max(map(len, titles))
    for id, title in titles.items():
        print(f"{id:<{width}}  {title}")


def audit(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[TARGET]...", help="A paper's id or a script. With none, every built-in paper."
        ),
    ] = None,
    document: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Read the paper's equations from this Markdown file."),
    ] = None,
    output_format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if anything is refuted or suspect.")
    ] = False,
    time_limit: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", help="The time for each equation, past which it is undecided."
        ),
    ] = 20,
) -> None:
    """Check each equation, table cell and claim of a paper against its derivation."""
    from rich.console import Console

    from derivant.auditing.targets import audit as run
    from derivant.reporting.as_json import report_json
    from derivant.reporting.terminal import report_text

    if output and any(
        output.resolve() == Path(read).resolve() for read in (*(targets or ()), document) if read
    ):
        raise InputError(f"{output} is being audited, so the report cannot be written over it")
    report = run(*(targets or ()), document=document, time_limit=time_limit)
    if output_format == Format.JSON:
        deliver(report_json(report), output)
    elif output or not sys.stdout.isatty():
        deliver(report_text(report, _FILE_WIDTH).plain + "\n", output)
    else:
        console = Console(soft_wrap=True)
        console.print(report_text(report, console.width))
    if strict and any(finding.verdict.accuses for finding in report.findings):
        raise typer.Exit(FOUND_FAULT)
