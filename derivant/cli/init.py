"""`derivant init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def init(
    document: Annotated[
        Path, typer.Argument(metavar="DOCUMENT", help="The document to start from.")
    ],
    folder: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="The folder to write to.")
    ] = Path(),
) -> None:
    """Write a document's derivation as a script, with a symbols file, to start a full audit."""
    from derivant.reporting.starting.starter import init

    written = init(document, folder)
    print(f"wrote {written.symbols}\nwrote {written.script}\n{written.summary}")
    print(
        "correct the symbols, then run:",
        shlex.join(["derivant", "audit", str(document), "--symbols", str(written.symbols)]),
    )
    print("to audit by the script, run:", shlex.join(["derivant", "audit", str(written.script)]))
