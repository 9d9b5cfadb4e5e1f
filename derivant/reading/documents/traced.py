"""Text in which every character knows where it stands in the author's files."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

_START = attrgetter("start")


@dataclass(frozen=True, eq=False)
class File:
    path: Path
    text: str

    def line(self, offset: int) -> int:
        return bisect_right(self._line_ends, offset - 1) + 1

    @cached_property
    def _line_ends(self) -> list[int]:
        return [end.start() for end in re.finditer("\n", self.text)]


class Run(NamedTuple):
    """From `start` on, each character stands for `width` characters of the file from `offset` on.

    Text that is not in the file, such as the body of a macro, has a width of 0. If it is all that
    a macro with no arguments stands for, `call` is the length of that macro's name.
    """

    start: int
    file: File
    offset: int
    width: int = 1
    call: int = 0


@dataclass(frozen=True, eq=False)
class Traced:
    text: str
    runs: tuple[Run, ...]

    @staticmethod
    def of(file: File) -> Traced:
        return Traced(file.text, (Run(0, file, 0),))

    @staticmethod
    def joined(parts: Iterable[Traced]) -> Traced:
        texts: list[str] = []
        runs: list[Run] = []
        length = 0
        for part in parts:
            if part.text or not runs:
                texts.append(part.text)
                runs += (run._replace(start=run.start + length) for run in part.runs)
                length += len(part.text)
        return Traced("".join(texts), tuple(runs))

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, part: slice) -> Traced:
        start, end, _ = part.indices(len(self.text))
        inner = self.runs[self._run(start) + 1 : self._run(max(start, end - 1)) + 1]
        rest = (run._replace(start=run.start - start) for run in inner)
        return Traced(self.text[start:end], (self.origin(start), *rest))

    def origin(self, index: int) -> Run:
        """Where one character comes from."""
        run = self.runs[self._run(index)]
        return run._replace(start=0, offset=run.offset + (index - run.start) * run.width)

    def line(self, index: int = 0) -> int:
        origin = self.origin(index)
        return origin.file.line(origin.offset)

    def error_place(self, index: int) -> str:
        return f"{self.origin(index).file.path}:{self.line(index)}"

    def written(self, text: str, index: int) -> Traced:
        """New text, which counts as standing at `index`."""
        return Traced(text, (self.origin(index)._replace(width=0),))

    def stripped(self) -> Traced:
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

    def overwritten(self, pattern: re.Pattern[str], new: Callable[[re.Match[str]], str]) -> Traced:
        """Each match overwritten by text of the same length."""
        return Traced(pattern.sub(new, self.text), self.runs)

    def spliced(self, changes: Iterable[tuple[int, int, Traced | str]]) -> Traced:
        """Each of some spans, given in order, replaced."""
        parts, position = [], 0
        for start, end, new in changes:
            parts.append(self[position:start])
            parts.append(self.written(new, start) if isinstance(new, str) else new)
            position = end
        return Traced.joined([*parts, self[position:]]) if parts else self

    def _run(self, index: int) -> int:
        return bisect_right(self.runs, index, key=_START) - 1
