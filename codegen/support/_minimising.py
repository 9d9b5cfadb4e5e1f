"""Minimises a smooth function of one or two variables over a box, for many cases at once.

SciPy's searches take one case at a time, and would spend nearly all of it in Python.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

_STENCILS = {1: [[0], [1], [-1]], 2: [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]]}
_DIFFERENCE = 1e-4
_TOLERANCE = 1e-7
"""What Newton's last step may promise to gain. It is taken untried, and leaves far less."""
_ITERATIONS = 60
_POINTS_AT_A_TIME = 800
_CASES_AT_A_TIME = 4096


def minimise(
    objective: Callable[[Any, Any], Any], low: Any, high: Any, grid: int, ridged: Any = False
) -> tuple[Any, Any]:
    """The best place for each case, and whether the search converged there.

    `low` and `high` have the axes (variable, case). `objective(x, cases)` gets x with the axes
    (variable, point, case), and gives infinity where a point is not admissible. From each hollow
    of a grid, Newton's method runs in a trust region. In the cases that are `ridged`, two minima
    may share one hollow, so it also starts from each side of it.
    """
    place, converged = np.empty(low.shape), np.empty(low.shape[1], bool)
    box, size, cell = _Box(objective, low, high), len(low), np.pi / 2 / grid
    nodes = (np.array(list(product(range(grid), repeat=size))) + 0.5) * cell
    for first in range(0, low.shape[1], _CASES_AT_A_TIME):
        cases = np.arange(first, min(first + _CASES_AT_A_TIME, low.shape[1]))
        values = box.values(nodes[:, None].repeat(len(cases), 1), cases)
        hollows = _hollows(values.reshape(*[grid] * size, -1))
        sides = _beside(hollows) & np.broadcast_to(ridged, len(converged))[cases]
        owners, starts = (hollows | sides).reshape(len(nodes), -1).T.nonzero()
        y, best, settled = _descend(box, nodes[starts], cases[owners], cell)
        ranked = np.lexsort((best, owners))
        winner = ranked[np.searchsorted(owners, np.arange(len(cases)))]
        place[:, cases], converged[cases] = box.place(y[None, winner], cases)[:, 0], settled[winner]
    return place, converged


def _hollows(values: Any) -> Any:
    """Which nodes of each case are below their neighbours along every axis. The lowest counts."""
    hollow = np.isfinite(values)
    for axis in range(values.ndim - 1):
        rise = np.diff(values, axis=axis, prepend=np.inf, append=np.inf)
        hollow &= (np.delete(rise, -1, axis) < 0) & (np.delete(rise, 0, axis) >= 0)
    count = values.shape[-1]
    lowest = np.unravel_index(values.reshape(-1, count).argmin(axis=0), values.shape[:-1])
    hollow[(*lowest, np.arange(count))] = True
    return hollow


def _beside(marked: Any) -> Any:
    """The nodes that are next to a marked one along some axis."""
    axes = range(marked.ndim - 1)
    padded = np.pad(marked, [*[(1, 1)] * len(axes), (0, 0)])
    near = np.any([np.roll(padded, way, axis) for axis in axes for way in (1, -1)], axis=0)
    return near[(slice(1, -1),) * len(axes)]


class _Box:
    """The box unfolded by x = low + (high − low)·sin²y, so that a minimum on a face is smooth."""

    def __init__(self, objective: Callable[[Any, Any], Any], low: Any, high: Any) -> None:
        self._objective, self._low, self._size = objective, low, high - low

    def place(self, y: Any, cases: Any) -> Any:
        """`y` has the axes (point, case, variable)."""
        return self._low[:, None, cases] + self._size[:, None, cases] * np.moveaxis(
            np.sin(y) ** 2, 2, 0
        )

    def values(self, y: Any, cases: Any) -> Any:
        x, step = self.place(y, cases), max(1, _POINTS_AT_A_TIME // len(y))
        blocks = [
            self._objective(x[..., i : i + step], cases[i : i + step])
            for i in range(0, len(cases), step)
        ]
        values = np.concatenate(blocks, axis=1)
        return np.where(np.isnan(values), np.inf, values)


def _descend(box: _Box, y: Any, cases: Any, cell: float) -> tuple[Any, Any, Any]:
    count, size = y.shape
    stencil = np.array(_STENCILS[size])
    pairs = (stencil[:, :, None] * stencil[:, None, :]).reshape(-1, size * size)
    to_derivatives = np.linalg.pinv(np.c_[stencil, pairs / 2])
    best, radius = np.full(count, np.inf), np.full(count, cell / 2)
    step, slope, curve = np.zeros_like(y), np.zeros_like(y), np.zeros((count, size, size))
    converged, running = np.zeros(count, bool), np.arange(count)
    for _ in range(_ITERATIONS):
        values = box.values(
            y[running] + step[running] + _DIFFERENCE * stencil[:, None], cases[running]
        )
        better = np.isfinite(values).all(axis=0) & (values[0] < best[running])
        won, lost = running[better], running[~better]
        terms = (to_derivatives @ (values - values[0])[:, better]).T
        slope[won] = terms[:, :size] / _DIFFERENCE
        curve[won] = terms[:, size:].reshape(-1, size, size) / _DIFFERENCE**2
        y[won], best[won] = y[won] + step[won], values[0, better]
        radius[won] = np.minimum(2 * radius[won], cell)
        radius[lost] = np.linalg.norm(step[lost], axis=1) / 4

        # Along each principal axis: Newton's step if it is short enough, else downhill to the edge.
        bend, axes = np.linalg.eigh(curve[running])
        tilt, edge = np.einsum("kij,ki->kj", axes, slope[running]), radius[running, None]
        move = np.where(bend * edge > abs(tilt), -tilt / bend, -np.copysign(edge, tilt))
        step[running] = np.einsum("kij,kj->ki", axes, move)

        gain = np.where(bend > 0, tilt**2 / (2 * bend), np.inf).sum(axis=1)
        converged[running] = gain < _TOLERANCE * abs(best[running])
        done = converged[running]
        y[running[done]] += step[running[done]] * (bend * edge > abs(tilt)).all(axis=1)[done, None]
        running = running[~done & (radius[running] > 1e-9)]
        if not running.size:
            break
    return y, best, converged
