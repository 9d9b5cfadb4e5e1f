"""`derivant calc`."""

from typing import Annotated

import typer

from derivant.cli.options import Format, FormatOption, OutputOption, deliver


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
    deliver(
        (calculation_json if output_format == Format.JSON else calculation_text)(calculation),
        output,
    )
