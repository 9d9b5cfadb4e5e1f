"""Finds where several functions vanish together, by Gauss-Newton from many starts at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from derivant.checking.budget import spend

Array = Any
Residuals = Callable[[Array], tuple[Array, Array]]
"""From unknowns by rows, the gaps by rows, and the scale on which each counts as zero."""

CONVERGED = 1e-12
_MOST_STEPS = 18
_PATIENCE = 9
"""After so many steps, a search in which no start has come near a root is given up."""
_NUDGE = 1e-7
_LEAST_UNIT = 0.05
_LONGEST_STEP = 0.7


def gauss_newton(residuals: Residuals, starts: Array) -> tuple[Array, Array]:
    """The unknowns, with a column for each start, and which of the columns are roots.

    Each step is the shortest that would do, in units of each unknown's own size. So unknowns that
    the functions leave free stay generic, and positive ones stay positive where they can.
    """
    unknowns, last = starts.copy(), starts.copy()
    with np.errstate(all="ignore"):
        for count in range(_MOST_STEPS):
            gaps, slopes, units = linearised(residuals, unknowns)
            errors = np.abs(gaps).max(axis=1)
            found, is_lost = errors < CONVERGED, ~np.isfinite(errors + slopes.sum(axis=(1, 2)))
            near = errors < 1e-4
            is_closing = (near & ~found).sum() * 4 > found.sum()
            is_done = found.sum() * 2 >= (~is_lost).sum() or count >= _PATIENCE
            if is_done and not is_closing:
                break
            gaps[is_lost | found], slopes[is_lost] = 0, 0
            steps = shortest_steps(slopes, gaps)
            length = np.abs(steps).max(axis=1, keepdims=True)
            steps *= np.minimum(1, _LONGEST_STEP * (1 + count / 4) / length.clip(1e-300))
            # A step that left the functions' domain is taken back by half.
            moved = np.where(is_lost, (unknowns + last) / 2, unknowns + steps.T * units)
            last, unknowns = np.where(is_lost, last, unknowns), moved
    return unknowns, found


def linearised(residuals: Residuals, unknowns: Array) -> tuple[Array, Array, Array]:
    """For each column, its relative gaps and their slopes; and the unit of each unknown."""
    count = len(unknowns)
    spend(300 + 20 * count)
    units = np.maximum(np.abs(unknowns), _LEAST_UNIT)
    nudged = np.repeat(unknowns[:, None, :], count + 1, axis=1)
    nudged[np.arange(count), np.arange(count) + 1] += _NUDGE * units
    gaps, scales = residuals(nudged)
    gaps = gaps / np.where(scales[:, :1] == 0, 1, scales[:, :1])
    slopes = (gaps[:, 1:] - gaps[:, :1]) / _NUDGE
    return gaps[:, 0].T.copy(), slopes.transpose(2, 0, 1).copy(), units


def shortest_steps(slopes: Array, gaps: Array) -> Array:
    """For each column, the least change of the unknowns that cancels its gaps to first order."""
    spend(slopes.size * slopes.shape[1] // 1000 + 50)
    lengths = np.linalg.norm(slopes, axis=2).clip(1e-12)
    slopes, gaps = slopes / lengths[..., None], gaps / lengths
    turned = slopes.conj().transpose(0, 2, 1)
    # The damping lets functions that repeat one another be solved together.
    square = slopes @ turned + 1e-10 * np.eye(slopes.shape[1])
    return -(turned @ np.linalg.solve(square, gaps[..., None]))[..., 0]
