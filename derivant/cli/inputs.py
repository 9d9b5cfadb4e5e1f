"""Keeps a command from writing over a file that it reads.

A script may read any file by any means, so the files are not listed: Python itself tells of each
one that is opened or imported. They are told apart by inode, which sees through every link.
"""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from derivant.errors import InputError

_Inode = tuple[int, int]
_watched: dict[_Inode, Callable[[], None]] = {}


@contextmanager
def sparing_inputs(
    *outputs: Path | None, named: Iterable[Path | str | None] = ()
) -> Iterator[None]:
    """Refuse an output that is one of the `named` inputs, or that is read within the block."""
    paths, inputs = list(filter(None, outputs)), [Path(one) for one in named if one]
    read = [path for path in paths if any(are_one_file(path, one) for one in inputs)]
    if not read:
        try:
            for path in paths:
                watch(path, partial(read.append, path))
            yield
        finally:
            _watched.clear()
    if read:
        raise InputError(f"{read[0]} is read by this command, so it cannot be written over")


def watch(path: Path, on_read: Callable[[], None]) -> None:
    """Call back whenever this process reads the file."""
    if inode := _inode(path):
        _listen()
        _watched[inode] = on_read


def note_read(path: Any) -> None:
    if (inode := _inode(path)) and inode in _watched:
        _watched[inode]()


def are_one_file(first: Path, second: Path) -> bool:
    inode = _inode(first)
    return inode == _inode(second) if inode else os.path.realpath(first) == os.path.realpath(second)


@cache
def _listen() -> None:
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if not _watched:
        return
    if event == "open" and not arguments[2] & os.O_WRONLY:
        note_read(arguments[0])
    elif event == "exec":  # A module's source is not opened if its bytecode is cached.
        note_read(getattr(arguments[0], "co_filename", ""))
    elif event == "sqlite3.connect":
        note_read(arguments[0])


def _inode(path: Any) -> _Inode | None:
    """None unless it is a regular file: nothing is lost by writing to a device or a pipe."""
    try:
        status = os.stat(os.path.realpath(path))
    except (OSError, TypeError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
