"""The commands. Each imports what it needs when it runs, so that `--help` and `calc` start fast."""

import io
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from derivant import library
from derivant.errors import DerivantError, InputError
from derivant.output import write_file

FOUND_FAULT = 1
BAD_INPUT = 2
_FILE_WIDTH = 100

app = typer.Typer(
    help="Re-derive a paper, audit what it prints, and generate verified code.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="The form of the output.")]
OutputOption = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write to a file, not to standard output."),
]


@app.command()
def papers() -> None:
    """List the built-in papers."""
    titles = library.paper_titles()
    width = max(map(len, titles))
    for id, title in titles.items():
        print(f"{id:<{width}}  {title}")


@app.command()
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
        _deliver(report_json(report), output)
    elif output or not sys.stdout.isatty():
        _deliver(report_text(report, _FILE_WIDTH).plain + "\n", output)
    else:
        console = Console(soft_wrap=True)
        console.print(report_text(report, console.width))
    if strict and any(finding.verdict.accuses for finding in report.findings):
        raise typer.Exit(FOUND_FAULT)


@app.command()
def generate(
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="The folder; by default, Derivant's own."
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and exit with 1 if a file is stale.")
    ] = False,
) -> None:
    """Write the built-in models as NumPy modules, with their Hypothesis tests."""
    from derivant.codegen import folder
    from derivant.deriving.model import Model

    models = [
        library.built_in(f"{library.MODELS}.{name}", Model)
        for name in library.names(library.MODELS)
    ]
    texts, place = folder.sources(models), output or library.generated_folder()
    if not check:
        written = folder.update(place, texts, whole=output is None)
        print(f"wrote {', '.join(written)} in {place}" if written else f"{place} is up to date")
    elif faults := folder.stale(place, texts, whole=output is None):
        for name, fault in faults.items():
            print(f"{place / name} {fault}")
        raise typer.Exit(FOUND_FAULT)
    else:
        print(f"{place} is up to date")


@app.command()
def calc(
    model: Annotated[
        str, typer.Argument(metavar="MODEL", help="A generated module, or module.function.")
    ],
    values: Annotated[
        list[str] | None,
        typer.Argument(metavar="[name=value]...", help="Its inputs, with angles in degrees."),
    ] = None,
    output_format: FormatOption = Format.TEXT,
    output: OutputOption = None,
) -> None:
    """Calculate one case with a generated model."""
    from derivant.calculating.models import calculator
    from derivant.reporting.as_json import calculation_json
    from derivant.reporting.calculation import calculation_text

    chosen = calculator(model)
    calculation = chosen.run(chosen.parse(values or ()))
    _deliver(
        (calculation_json if output_format == Format.JSON else calculation_text)(calculation),
        output,
    )


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Formulas need Greek.
    try:
        app(prog_name="derivant")
    except DerivantError as error:
        print(f"derivant: {' '.join(str(error).split())}", file=sys.stderr)
        sys.exit(BAD_INPUT)


def _deliver(text: str, output: Path | None) -> None:
    if output:
        write_file(output, text)
    else:
        print(text, end="", flush=True)
