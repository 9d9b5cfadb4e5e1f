"""Writes a file whole or not at all."""

import os
from collections.abc import Mapping
from pathlib import Path

from derivant.errors import InputError


def write_file(path: Path, content: str | bytes) -> None:
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {(error.strerror or 'error').lower()}") from error


def write_new_files(texts: Mapping[Path, str]) -> None:
    """All or none, and over no file, even one that has come since it was last looked for."""
    made: list[Path] = []
    for path, text in texts.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                made.append(path)
                file.write(text.encode(errors="replace"))
        except OSError as error:
            for own in made:
                own.unlink(missing_ok=True)
            cause = (error.strerror or "error").lower()
            raise InputError(f"cannot write {path}: {cause}") from error
