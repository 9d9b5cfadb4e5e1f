"""`derivant generate`."""

from pathlib import Path
from typing import Annotated

import typer

from derivant import library
from derivant.cli.options import FOUND_FAULT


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
