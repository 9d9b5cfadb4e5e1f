"""`derivant calc`."""

import sys
from enum import StrEnum
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derivant.cli.inputs import are_one_file, sparing_inputs
from derivant.cli.options import OutputOption, deliver, format_for
from derivant.errors import InputError
from derivant.output import write_file

if TYPE_CHECKING:
    from derivant.calculating.batch import Batch
    from derivant.calculating.models import Calculator
    from derivant.calculating.values import Value

_MOST_ERRORS = 10


class TableFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


def calc(
    context: typer.Context,
    model: Annotated[
        str | None,
        typer.Argument(
            metavar="MODEL", help="A built-in model, or your own as folder/module.py:function."
        ),
    ] = None,
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[name=value]...",
            help="An input, as H=6 or H=20ft; a list, as delta=0,10; or a sweep, as phi=20:40:5.",
        ),
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--csv", metavar="FILE", help="A table with a case in each row.")
    ] = None,
    output_format: Annotated[
        TableFormat | None,
        typer.Option("--format", help="The form of the output: text, or what -o FILE ends in."),
    ] = None,
    output: OutputOption = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the sweep as a design chart: .png, .svg or .pdf."),
    ] = None,
    explain: Annotated[
        bool, typer.Option("--help", help="Show this, or a model's inputs, units and ranges.")
    ] = False,
) -> None:
    """Calculate a case, a sweep or a table of cases with a generated model."""
    from derivant.calculating.models import calculator, calculators
    from derivant.reporting import calculation

    if model is None:
        deliver(f"{context.get_help()}\n\n{calculation.model_list(calculators().values())}", None)
        return
    files = [path for path in (table, output, plot) if path]
    if any(are_one_file(*pair) for pair in combinations(files, 2)):
        raise InputError("--csv, -o and --plot must name different files, or one would be lost")
    with sparing_inputs(output, plot):
        chosen = calculator(model)
    if explain:
        deliver(calculation.model_help(chosen), None)
        return
    given = chosen.sweeps(values or ())
    ending = output.suffix[1:].lower() if output else ""
    if ending in ("xlsx", "xls", "ods"):
        raise InputError(f"cannot write a .{ending} file: name a .csv, which spreadsheets open")
    form = output_format or format_for(output, TableFormat.TEXT)
    if table or plot or form == TableFormat.CSV or any(len(own) > 1 for own in given.values()):
        _many(chosen, given, table, form, output, plot)
    else:
        as_json = form == TableFormat.JSON
        write = calculation.calculation_json if as_json else calculation.calculation_text
        deliver(write(chosen.run({name: own[0] for name, own in given.items()})), output)


def _many(
    chosen: "Calculator",
    given: "dict[str, list[Value]]",
    table: Path | None,
    form: TableFormat,
    output: Path | None,
    plot: Path | None,
) -> None:
    from derivant.calculating.batch import run_batch
    from derivant.calculating.spreadsheet import read_sheet
    from derivant.reporting import case_table, design_chart

    if plot and table:
        raise InputError("--plot draws a sweep, and cannot be used with --csv")
    if plot:
        design_chart.check_chart(plot, given)
    batch = run_batch(chosen, given, read_sheet(table, chosen.formula.inputs) if table else None)
    if not table and all(row.error for row in batch.rows):
        raise InputError(batch.rows[0].error)
    if plot:
        write_file(plot, design_chart.design_chart(batch, plot))
    writers = {"text": case_table.table_text, "json": case_table.table_json}
    text = writers.get(form, case_table.table_csv)(batch)
    needs_mark = output and form == TableFormat.CSV and not text.isascii()
    deliver("\ufeff" + text if needs_mark else text, output)  # By which Excel knows UTF-8.
    _report(batch, table)


def _report(batch: "Batch", table: Path | None) -> None:
    failed = [row for row in batch.rows if row.error]
    errors = dict.fromkeys(f"{table}:{row.line}: {row.error}" for row in failed if table)
    for line in (*batch.remarks, *list(errors)[:_MOST_ERRORS]):
        print(line, file=sys.stderr)
    if len(failed) == len(batch.rows):
        raise InputError(f"no row of {table} could be computed")
    if failed:
        print(f"{len(failed)} of {len(batch.rows)} cases could not be computed", file=sys.stderr)
