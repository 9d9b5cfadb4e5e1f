"""`derivant init`."""

import os
import re
import shlex
from pathlib import Path
from typing import Annotated

import typer

from derivant.errors import InputError
from derivant.output import write_file


def init(
    document: Annotated[
        Path, typer.Argument(metavar="DOCUMENT", help="The document to start from.")
    ],
    folder: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="The folder to write to.")
    ] = Path(),
) -> None:
    """Write a symbols file and a derivation script for a document, to start a full audit."""
    from derivant.auditing.unscripted import Inferred
    from derivant.checking.deadline import DEFAULT_SECONDS
    from derivant.reporting.starter import starter_script, starter_symbols

    stem = re.sub(r"\W+", "_", document.stem).strip("_") or "paper"
    symbols, script = folder / f"{stem}_symbols.toml", folder / f"{stem}_audit.py"
    for path in (symbols, script):
        if os.path.lexists(path):
            raise InputError(
                f"{path} already exists, so nothing was written: name another folder with -o"
            )
    inferred = Inferred(document, (), DEFAULT_SECONDS)
    texts = {symbols: starter_symbols(inferred), script: starter_script(inferred, script)}
    for path, text in texts.items():
        write_file(path, text)
        print(f"wrote {path}")
    print(
        "correct the symbols, then run:",
        shlex.join(["derivant", "audit", str(document), "--symbols", str(symbols)]),
    )
    print("derive the equations, then run:", shlex.join(["derivant", "audit", str(script)]))
