"""Computes a lesson's figures and charts."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product

import numpy as np
import sympy as sp

from derivant.checking.numeric import Evaluator
from derivant.checking.undefined import Undefined
from derivant.deriving.typesetting import Typesetter
from derivant.errors import InputError
from derivant.names import unicode_name
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.drawing import Drawing, bounds, cropped
from derivant.reporting.pages.wording import prose
from derivant.teaching.example import Example, broken_rules, shown_value
from derivant.teaching.lesson import Chart, Illustration, Lesson, Slider, Values
from derivant.teaching.numbers import in_latex, in_words, unit_name
from derivant.teaching.plotting import Axes, Curve
from derivant.teaching.sketching import Sketch

_ROOM, _ROOM_ALONE = complex(290, 230), complex(400, 250)
_FRAMES = 32
_SLIDER_POINTS = 160


class _PanelFailed(Exception):
    pass


class Illustrator:
    def __init__(self, lesson: Lesson, example: Example, typeset: Typesetter) -> None:
        self._derivation, self._quantities = lesson.derivation, lesson.derivation.quantities
        self._example, self._typeset = example, typeset

    def figure(self, figure: Illustration | Chart, name: str) -> b.Block:
        caption: list[b.Inline] = [
            b.Strong(f"{name}."),
            " ",
            *prose(" ".join(figure.caption.split()), letters=True),
        ]
        try:
            if isinstance(figure, Chart):
                return b.Figure([self._chart(figure)], [*caption, *self._parameters(figure)])
            if figure.slider:
                return self._moving(figure, figure.slider, caption)
            value_of = self._example.evaluator()
            room = _ROOM if len(figure.panels) > 1 else _ROOM_ALONE
            return b.Figure([_frames(draw, [value_of], room) for draw in figure.panels], caption)
        except _PanelFailed as error:
            raise InputError(f"{name} cannot be drawn: {error}") from error
        except Undefined as error:
            return b.Paragraph(
                [*caption[:2], f"It cannot be drawn for these numbers, as {error}."], "aside"
            )

    def _moving(self, figure: Illustration, slider: Slider, caption: b.Text) -> b.Figure:
        chosen, free = self._example.evaluator(), self._example.before_choosing()
        symbol, plotted = slider.symbol, slider.plot
        ends = (slider.low, slider.high, symbol if slider.start is None else slider.start)
        low, high, start = (float(chosen(sp.S(end))) for end in ends)

        def sample(count: int) -> Iterator[tuple[Evaluator, float, float]]:
            """Evenly spread, but for the place nearest the start, which moves to it."""
            places = np.linspace(min(low, start), max(high, start), count + 1).tolist()
            places[min(range(count + 1), key=lambda n: abs(places[n] - start))] = start
            for value_of in (free.with_value(symbol, place) for place in places):
                with suppress(Undefined):
                    yield value_of, shown_value(value_of, symbol), shown_value(value_of, plotted)

        setting = free.setting
        is_slow = any(
            setting.definitions.get(s, s).has(sp.Integral) for s in setting.reach(plotted)
        )
        frames = list(sample(_FRAMES // 2 if is_slow else _FRAMES))
        curve = [(x, y) for _, x, y in (frames if is_slow else sample(_SLIDER_POINTS))]
        if not frames:
            raise Undefined(f"{plotted} has no value")
        axes = Axes({"": curve}, self._axis(symbol), self._axis(plotted))
        panels = [_frames(draw, [value_of for value_of, _, _ in frames]) for draw in figure.panels]
        panels.append(cropped([[*axes.shapes(), *axes.marker(x, y)] for _, x, y in frames]))
        readouts = [
            f"{self._is(symbol, x)} gives {self._is(plotted, y)}{_extreme(x, y, curve)}."
            for _, x, y in frames
        ]
        first = min(range(len(frames)), key=lambda n: abs(frames[n][0](symbol) - start))
        name: b.Text = ["Move ", b.Math(self._typeset(symbol))]
        return b.Figure(panels, caption, b.Slider(name, readouts, first))

    def _chart(self, chart: Chart) -> list[Drawing]:
        curves: dict[str, Curve] = {}
        for values in product(*chart.curves.values()):
            varied = dict(zip(chart.curves, values, strict=True))
            for name, y in chart.y.items():
                words = [self._is(symbol, value) for symbol, value in varied.items()]
                curves[", ".join(filter(None, [name, *words]))] = list(
                    self._curve(chart, y, varied)
                )
        if not any(math.isfinite(y) for curve in curves.values() for _, y in curve):
            raise Undefined("no point of it lies in the valid range")
        axes = Axes(curves, self._axis(chart.x[0]), self._axis(chart.y_name), chart.downward)
        return cropped([list(axes.shapes())])

    def _curve(self, chart: Chart, y: sp.Expr, varied: Values) -> Iterator[tuple[float, float]]:
        symbol, *ends = chart.x
        fixed = self._example.exactly({**chart.stated, **chart.chosen, **varied})
        setting = self._derivation.setting(chart.case).where(fixed)
        inputs = {s: v for s, v in self._example.point.items() if s not in setting.definitions}
        base = Evaluator(setting, inputs)
        span = Evaluator(setting, {s: v for s, v in self._example.point.items() if s not in fixed})
        low, high = (span(self._example.exactly({symbol: end})[symbol]) for end in ends)
        reached = setting.reach(y) | {symbol}
        for place in np.linspace(low, high, chart.points).tolist():
            value_of, value = base.with_value(symbol, place), math.nan
            with suppress(Undefined):
                rules = (rule for rule in broken_rules(value_of) if rule.free_symbols <= reached)
                if not any(self._binds(rule) for rule in rules):
                    value = shown_value(value_of, y)
            yield shown_value(value_of, symbol), value

    def _binds(self, rule: sp.Basic) -> bool:
        """A rule on a trial value says nothing of whether the inputs are valid."""
        return all(self._quantities[symbol].role == "input" for symbol in rule.free_symbols)

    def _parameters(self, chart: Chart) -> Iterator[b.Inline]:
        openings = (" The paper states ", " We chose ") if chart.label else (" Here ", " Here ")
        for opening, values in zip(openings, (chart.stated, chart.chosen), strict=True):
            if values:
                yield from (
                    opening,
                    *b.joined([[b.Math(self._equals(*pair))] for pair in values.items()]),
                    ".",
                )

    def _equals(self, symbol: sp.Symbol, value: float | sp.Expr) -> str:
        unit = self._quantities[symbol].unit
        written = self._typeset(value) if isinstance(value, sp.Basic) else in_latex(value, unit)
        on_one_line = re.sub(r"^\\frac\{([^{}+-]*)\}\{(\d+)\}$", r"\1/\2", written)
        name = re.sub(
            r"^\(([^()]*)\)$", r"\1", self._typeset(symbol)
        )  # A ratio needs no brackets here.
        return f"{name} = {on_one_line}"

    def _is(self, symbol: sp.Symbol, value: float | sp.Expr) -> str:
        if isinstance(value, sp.Basic):
            return unicode_name(f"{symbol} = {value}").replace("*", "")
        return f"{unicode_name(symbol.name)} = {in_words(value, self._quantities[symbol].unit)}"

    def _axis(self, name: str | sp.Symbol) -> str:
        if isinstance(name, str):
            return name
        words = unit_name(self._quantities[name].unit)
        return unicode_name(name.name) + f", {words}" * bool(words)


def _frames(
    draw: Callable[[Sketch], None], evaluators: Sequence[Evaluator], room: complex = _ROOM
) -> list[Drawing]:
    """Drawn twice: to measure, and then at the one scale that every frame fits."""

    def sketches(scale: float) -> Iterator[Sketch]:
        for value_of in evaluators:
            sketch = Sketch(value_of, scale)
            try:
                draw(sketch)
            except Undefined:
                raise
            except Exception as error:  # A panel is the script's own code.
                raise _PanelFailed(f"{type(error).__name__}: {error}") from error
            yield sketch

    extent = [point for sketch in sketches(1) for point in sketch.extent]
    if not extent or not np.isfinite(extent).all():
        raise Undefined("it has no point at a finite place")
    low, high = bounds(extent)
    size = max((high - low).real / room.real, (high - low).imag / room.imag)
    return cropped([sketch.shapes() for sketch in sketches(1 / (size or 1))])


def _extreme(x: float, y: float, curve: Curve) -> str:
    """Words for a peak or a trough. An end of the slider is neither."""
    if x in (curve[0][0], curve[-1][0]):
        return ""
    heights = [height for _, height in curve]
    return ", the largest" if y >= max(heights) else ", the least" if y <= min(heights) else ""
