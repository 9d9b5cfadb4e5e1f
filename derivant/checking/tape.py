"""The one evaluator: expressions as a flat list of operations, each shared part computed once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

import sympy as sp

from derivant.checking.budget import spend


class Instruction(NamedTuple):
    """The operation takes the values of the parts. With no parts it gives a constant."""

    operation: Callable[..., Any]
    parts: Sequence[Any] = ()


Instructions = Callable[[Any], Instruction | None]
"""How a node is computed in one kind of number, or None if its value is an input."""
Known = dict[sp.Basic, Any]


class Tape:
    """What is `known` when it is made is an input, so a variant of a formula has a short tape."""

    def __init__(
        self,
        expressions: Sequence[sp.Basic],
        instruction_for: Instructions,
        known: Known | tuple[()] = (),
    ) -> None:
        blank: list[Any] = []
        inputs: list[tuple[int, sp.Basic]] = []
        steps: list[tuple[int, Callable[..., Any], int, Any]] = []
        nodes: list[tuple[sp.Basic, int]] = []
        places: dict[sp.Basic, int] = {}

        def place_of(node: sp.Basic) -> int:
            place = places.get(node)
            if place is None:
                instruction, constant = None if node in known else instruction_for(node), None
                if instruction is None:
                    inputs.append((len(blank), node))
                elif parts := [place_of(part) for part in instruction.parts]:
                    several = itemgetter(*parts) if len(parts) > 1 else None
                    steps.append((len(blank), instruction.operation, parts[0], several))
                    nodes.append((node, len(node._args) or 1))
                else:
                    constant = instruction.operation()
                place = places[node] = len(blank)
                blank.append(constant)
            return place

        self._outputs = [place_of(expression) for expression in expressions]
        self._blank, self._inputs, self._steps, self._nodes = blank, inputs, steps, nodes
        places.clear()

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

    def resume(self, value_of: Callable[[Any], Any], known: Known, price: float) -> list[Any]:
        """As `run`, but it skips what is `known` and adds the rest, at a price for each part."""
        slots, work = self._blank.copy(), 0
        for place, node in self._inputs:
            slots[place] = value_of(node)
        for (place, operation, first, several), (node, size) in zip(
            self._steps, self._nodes, strict=True
        ):
            value = known.get(node)
            if value is None:
                value = operation(*several(slots)) if several else operation(slots[first])
                known[node] = value
                work += size
            slots[place] = value
        spend(price * work)
        return [slots[place] for place in self._outputs]
