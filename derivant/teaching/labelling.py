"""Puts each label of a sketch near its place, where it covers no line and no other label."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from derivant.reporting.pages.drawing import STYLES, TEXT_HEIGHT, Label, Path, width_of

_TURNS = [math.radians(turn) for turn in (0, 25, -25, 50, -50, 80, -80, 115, -115, 150, -150, 180)]
_GAPS = (3, 8, 14, 22, 32)
_SPACING = 2.5


@dataclass(frozen=True)
class Wish:
    """Words that belong at a point, best on the side that `way` points to."""

    at: complex
    way: complex
    words: str
    colour: str = "ink"


def placed(wishes: Sequence[Wish], paths: Sequence[Path]) -> list[Label]:
    ink = np.concatenate(
        [np.empty(0, complex), *(along for path in paths for along in _inked(path))]
    )
    labels = []
    for wish in wishes:
        half = complex(width_of(wish.words) / 2 + 1, TEXT_HEIGHT / 2 + 1)
        options = [(gap, turn) for gap in _GAPS for turn in _TURNS]
        centres = np.array([_centre(wish, half, gap, turn) for gap, turn in options])
        offsets = ink[np.abs(ink - wish.at) < 2 * abs(half) + _GAPS[-1]] - centres[:, None]
        hits = ((np.abs(offsets.real) < half.real) & (np.abs(offsets.imag) < half.imag)).sum(axis=1)
        straying = np.array([gap / 8 + 1.5 * abs(turn) for gap, turn in options])
        centre = complex(centres[np.argmin(6 * (hits > 0) + 0.4 * hits + straying)])
        labels.append(Label(centre, wish.words, wish.colour))
        across, down = (np.arange(-size, size + 1, _SPACING) for size in (half.real, half.imag))
        ink = np.append(ink, centre + across + 1j * down[:, None])
    return labels


def _centre(wish: Wish, half: complex, gap: float, turn: float) -> complex:
    way = cmath.exp(1j * (cmath.phase(wish.way) + turn))
    to_edge = min(half.real / max(abs(way.real), 1e-9), half.imag / max(abs(way.imag), 1e-9))
    return wish.at + way * (gap + to_edge)


def _inked(path: Path) -> list[Any]:
    corners = [*path.points, *path.points[:1] * bool(STYLES[path.style].fill)]
    return [np.linspace(a, b, 2 + int(abs(b - a) / _SPACING)) for a, b in pairwise(corners)]
