"""Curves on a pair of axes, as shapes that the page's own colours and type apply to."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from derivant.reporting.pages.drawing import SERIES, Label, Path, Shape, dot, width_of
from derivant.teaching.numbers import with_power_of_ten

Curve = Sequence[tuple[float, float]]
"""Points in order. The line breaks at one whose y is not finite."""

_WIDTH, _HEIGHT = 262, 200
_KEY_LENGTH = 28
_LONGEST_NUMERAL = 8


class Axes:
    """With `downward`, x runs down the side and y along the foot."""

    def __init__(
        self, curves: Mapping[str, Curve], x_name: str, y_name: str, downward: bool = False
    ):
        self._curves, self._downward = curves, downward
        self._names = (y_name, x_name) if downward else (x_name, y_name)
        xs = [x for curve in curves.values() for x, _ in curve]
        ys = [y for curve in curves.values() for _, y in curve if math.isfinite(y)]
        self._x_ticks = [tick for tick in _ticks(xs) if min(xs) - 1e-9 <= tick <= max(xs) + 1e-9]
        self._y_ticks = _ticks(ys)
        self._x_span = (min(xs), max(xs)) if min(xs) < max(xs) else (xs[0] - 1, xs[0] + 1)

    def pixel(self, x: float, y: float) -> complex:
        along = (x - self._x_span[0]) / (self._x_span[1] - self._x_span[0])
        up = (y - self._y_ticks[0]) / (self._y_ticks[-1] - self._y_ticks[0])
        return (
            complex(up * _WIDTH, along * _HEIGHT)
            if self._downward
            else complex(along * _WIDTH, (1 - up) * _HEIGHT)
        )

    def shapes(self) -> Iterator[Shape]:
        yield from self._frame()
        for index, curve in enumerate(self._curves.values()):
            for finite, run in groupby(curve, key=lambda point: math.isfinite(point[1])):
                if finite:
                    yield Path(
                        tuple(self.pixel(*point) for point in run), f"series{index % SERIES}"
                    )
        yield from self._key()

    def marker(self, x: float, y: float) -> list[Shape]:
        at = self.pixel(x, y)
        return [Path((at, self.pixel(x, self._y_ticks[0])), "dashed"), dot(at, "loadhead", 5)]

    def _frame(self) -> Iterator[Shape]:
        on_x = {tick: self.pixel(tick, self._y_ticks[0]) for tick in self._x_ticks}
        on_y = {tick: self.pixel(self._x_span[0], tick) for tick in self._y_ticks}
        foot, side = (on_y, on_x) if self._downward else (on_x, on_y)
        for tick, at in foot.items():
            yield Path((at.real + 0j, complex(at.real, _HEIGHT)), "grid")
            yield Label(complex(at.real, _HEIGHT + 14), _numeral(tick, foot), "muted")
        for tick, at in side.items():
            yield Path((at.imag * 1j, complex(_WIDTH, at.imag)), "grid")
            yield Label(complex(-6, at.imag), _numeral(tick, side), "muted", "end")
        yield Path((0j, _HEIGHT * 1j, complex(_WIDTH, _HEIGHT)), "thin")
        margin = max(28, *(width_of(_numeral(tick, side)) for tick in side))
        yield Label(complex(_WIDTH / 2, _HEIGHT + 34), self._names[0])
        yield Label(complex(-margin - 20, _HEIGHT / 2), self._names[1], turned=True)

    def _key(self) -> Iterator[Shape]:
        column = max(map(width_of, self._curves)) + _KEY_LENGTH + 14
        rows = math.ceil(len(self._curves) / max(1, (_WIDTH + 50) // column))
        per_row = math.ceil(len(self._curves) / rows)
        left = max(-36, (_WIDTH - per_row * column) / 2)
        for index, name in enumerate(self._curves):
            if name:
                row, place = divmod(index, per_row)
                at = complex(left + place * column, _HEIGHT + 58 + 19 * row)
                yield Path((at, at + _KEY_LENGTH), f"series{index % SERIES}")
                yield Label(at + _KEY_LENGTH + 5, name, anchor="start")


def _numeral(tick: float, ticks: Iterable[float]) -> str:
    """All the numbers of an axis have a power of ten, or none has."""
    plain = {own: np.format_float_positional(own + 0.0, trim="-") for own in ticks}
    if tick == 0 or max(map(len, plain.values())) <= _LONGEST_NUMERAL:
        return plain[tick].replace("-", "−")
    return with_power_of_ten(np.format_float_scientific(tick, trim="-"))


def _ticks(values: Sequence[float]) -> list[float]:
    """Round numbers, evenly spaced, from at most the least value to at least the greatest."""
    low, high = min(values), max(values)
    if high - low <= 1e-9 * abs(high):
        low, high = low - 0.2 * (abs(low) or 1), high + 0.2 * (abs(high) or 1)
    decade = 10 ** math.floor(math.log10((high - low) / 5.5))
    step = next(m * decade for m in (1, 2, 5, 10) if (high - low) / (m * decade) <= 5.5)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{n * step:.12g}") for n in range(first, last + 1)]
