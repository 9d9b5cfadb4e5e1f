"""A derivation that keeps each call made of it, so that the calls can be written as a script."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from derivant.deriving.derivation import Derivation
from derivant.deriving.step import Step

Argument: TypeAlias = Step | sp.Basic | str


@dataclass(frozen=True)
class Call:
    method: str
    arguments: tuple[Argument, ...]
    why: str


class Recording:
    """A call that was made before gives the same step."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self.calls: dict[Step, Call] = {}

    def __call__(self, method: str, *arguments: Argument, why: str = "") -> Step:
        call = Call(method, arguments, why)
        for step, made in self.calls.items():
            if (made.method, made.arguments) == (method, arguments):
                return step
        new: Step = getattr(self.derivation, method)(*arguments, **({"why": why} if why else {}))
        self.calls[new] = call
        return new

    @contextmanager
    def all_or_none(self) -> Iterator[None]:
        derivation, calls = self.derivation.extend(self.derivation.title), dict(self.calls)
        try:
            yield
        except BaseException:
            self.derivation, self.calls = derivation, calls
            raise
