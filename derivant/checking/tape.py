"""Expressions as a flat list of operations, in which each shared part is computed once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

import sympy as sp

from derivant.checking.budget import spend


class Instruction(NamedTuple):
    """The operation takes the values of the parts. With no parts it gives a constant."""

    operation: Callable[..., Any]
    parts: Sequence[sp.Basic] = ()


Instructions = Callable[[sp.Basic], Instruction | None]
"""How a node is computed in one kind of number, or None if its value is an input."""


class Tape:
    def __init__(self, expressions: Sequence[sp.Basic], instruction_for: Instructions) -> None:
        self._blank: list[Any] = []
        self._inputs: list[tuple[int, sp.Basic]] = []
        self._steps: list[tuple[int, Callable[..., Any], int, Any]] = []
        places: dict[sp.Basic, int] = {}

        def place_of(node: sp.Basic) -> int:
            if node not in places:
                instruction, constant = instruction_for(node), None
                if instruction is None:
                    self._inputs.append((len(self._blank), node))
                elif parts := [place_of(part) for part in instruction.parts]:
                    several = itemgetter(*parts) if parts[1:] else None
                    self._steps.append((len(self._blank), instruction.operation, parts[0], several))
                else:
                    constant = instruction.operation()
                places[node] = len(self._blank)
                self._blank.append(constant)
            return places[node]

        self._outputs = [place_of(expression) for expression in expressions]

    def __len__(self) -> int:
        return len(self._steps)

    def run(self, value_of: Callable[[Any], Any]) -> list[Any]:
        """The values of the expressions, given those of the inputs."""
        spend(len(self._steps))
        slots = self._blank.copy()
        for place, node in self._inputs:
            slots[place] = value_of(node)
        for place, operation, first, several in self._steps:
            slots[place] = operation(*several(slots)) if several else operation(slots[first])
        return [slots[place] for place in self._outputs]
