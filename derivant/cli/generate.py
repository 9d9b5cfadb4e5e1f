"""`derivant generate`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from derivant import library
from derivant.cli.options import FOUND_FAULT
from derivant.errors import FailedTest, InputError


class Language(StrEnum):
    NUMPY = "numpy"
    C = "c"


def generate(
    script: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SCRIPT.py]",
            help="A script that builds a Model. With none, the built-in models.",
        ),
    ] = None,
    lang: Annotated[Language, typer.Option(help="The language of the code.")] = Language.NUMPY,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="DIR",
            help="The folder. By default it is generated or generated_c, beside the script.",
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and exit with 1 if a file is stale.")
    ] = False,
) -> None:
    """Write a derivation as code with its tests, if the code passes them."""
    from derivant.codegen import folder
    from derivant.codegen.sources import Module, sources

    in_c = lang == Language.C
    modules = [Module(model, in_c) for model in library.models(script)]
    own = not (script or output or in_c)
    beside = (script.parent if script else Path()) / ("generated_c" if in_c else "generated")
    place = library.generated_folder() if own else output or beside
    try:
        if not sources(modules):
            raise InputError(f"no function of {script} has a closed form, so there is no C")
        faults = folder.stale(place, modules, whole=own)
        if faults and not check:
            for module in modules:
                if not module.texts:
                    _tell(f"{module.model.name} has no closed form, so it has no C")
            print(f"wrote {', '.join(folder.update(place, modules, own, _tell))} in {place}")
            return
    except FailedTest as error:
        _tell(f"derivant: {' '.join(str(error).split())}. Nothing was written.")
        raise typer.Exit(FOUND_FAULT) from None
    for name, fault in faults.items():
        print(f"{place / name} {fault}")
    if faults:
        raise typer.Exit(FOUND_FAULT)
    print(f"{place} is up to date")


def _tell(news: str) -> None:
    print(news, file=sys.stderr)
