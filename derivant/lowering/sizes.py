"""Gives each axis a small size. Axes that nothing ties together get sizes that differ.

Were every matrix square, a misplaced transpose would go unseen, and Gm = y would follow from the
normal equations.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import cycle

from derivant.lowering.declaration import Declarations, Rank
from derivant.lowering.ranks import Operation, Ranks, Variable

SPACE = "∇"
"""The name under which the number of coordinates is declared."""
_SIZES = (3, 2, 4)
_LARGEST = 12

Axis = Hashable


class Sizes:
    def __init__(self, ranks: Ranks, declarations: Declarations) -> None:
        self._ranks = ranks
        self._parents: dict[Axis, Axis] = {}
        self._totals: list[tuple[Axis, list[Axis]]] = []
        self._tall: list[tuple[Axis, Axis]] = []
        for name in ranks.names:
            known, axes = declarations[name], self._axes(name)
            for axis, size in zip(axes, known.axes, strict=False):
                self._join(
                    axis, int(size) if size.isdigit() and int(size) <= _LARGEST else ("size", size)
                )
            if axes[1:] and (known.is_symmetric or known.is_diagonal or known.is_orthogonal):
                self._join(*axes)
        for operation in ranks.operations:
            self._take(operation, declarations)

    def shapes(self) -> dict[str, tuple[int, ...]]:
        self._join(SPACE, 3)
        totals = {self._root(total) for total, _ in self._totals}
        axes = [axis for name in self._ranks.names for axis in self._axes(name)]
        for name in self._ranks.names:  # More rows than columns, so that GᵀG has an inverse.
            roots = [self._root(axis) for axis in self._axes(name)]
            if len(set(roots)) == 2 and not any(isinstance(r, int) or r in totals for r in roots):
                self._join(roots[0], 3)
                self._join(roots[1], 2)
        sizes = cycle(_SIZES)
        parts = [part for _, own in self._totals for part in own]
        for axis in (*axes, *parts):
            if not isinstance(root := self._root(axis), int) and root not in totals:
                self._join(root, next(sizes))
        for total, own in self._totals:
            self._join(total, sum(self._size(part) for part in own))
        found = {name: tuple(map(self._size, self._axes(name))) for name in self._ranks.names}
        return found | {SPACE: (self._size(SPACE),)}

    def _size(self, axis: Axis) -> int:
        root = self._root(axis)
        return root if isinstance(root, int) else _SIZES[0]

    def _axes(self, variable: Variable) -> list[Axis]:
        rank = min(self._ranks.of(variable), key=list(Rank).index)
        return [(variable, place) for place in range(rank.axes)]

    def _root(self, axis: Axis) -> Axis:
        while axis in self._parents:
            axis = self._parents[axis]
        return axis

    def _join(self, first: Axis, second: Axis) -> None:
        """Sizes that clash stay apart, and the formula that tied them then fails to lower."""
        first, second = sorted(map(self._root, (first, second)), key=lambda a: isinstance(a, int))
        if first != second and not isinstance(first, int):
            self._parents[first] = second

    def _pair(self, first: list[Axis], second: list[Axis]) -> None:
        for pair in zip(first, second, strict=False):
            self._join(*pair)

    def _take(self, operation: Operation, declarations: Declarations) -> None:
        # Each identity matrix has a size of its own.
        *operands, result = (
            [object()] * 2 if isinstance(v, str) and declarations[v].is_identity else self._axes(v)
            for v in operation.variables
        )
        first = operands[0] if operands else []
        match operation.name:
            case "same" | "equal" | "∘":
                for operand in operands:
                    self._pair(operand, result)
            case "transpose":
                self._pair(first[::-1], result)
            case "square" | "power" | "invariant" if len(first) == 2:
                self._join(*first)
                self._pair(first, result)
            case "covariance":
                self._pair(first * 2, result)
            case "grad":
                self._pair([SPACE, *first], result)
            case "div":
                self._pair(first, [SPACE, *result])
            case "curl" | "×" if all(len(axes) == 1 for axes in (*operands, result)):
                for axis in (*(axes[0] for axes in (*operands, result)), SPACE):
                    self._join(axis, 3)
            case ":":
                self._pair(*operands)
            case "diagonal":
                self._pair(result, [*operation.counts] or result[::-1])
            case "literal":
                self._literal(operands, result, *operation.counts)
            case _ if len(operands) == 2 and len(result) == len(first) + len(operands[1]):
                self._pair(first + operands[1], result)
            case _ if len(operands) == 2 and first and operands[1]:
                self._join(first[-1], operands[1][0])
                self._pair(first[:-1] + operands[1][1:], result)

    def _literal(
        self, entries: list[list[Axis]], result: list[Axis], rows: int, columns: int
    ) -> None:
        if not any(entries):
            self._pair(result, [rows, columns] if result[1:] else [max(rows, columns)])
            return
        grid = [entries[row * columns : (row + 1) * columns] for row in range(rows)]
        heights = [[entry[0] for entry in row if entry] or [1] for row in grid]
        widths = [[e[1] for e in column if e[1:]] or [1] for column in zip(*grid, strict=True)]
        for total, lines in zip(result, (heights, widths), strict=False):
            for line in lines:
                self._pair(line, line[1:])
            if lines[1:]:
                self._totals.append((total, [line[0] for line in lines]))
            else:
                self._join(total, lines[0][0])
