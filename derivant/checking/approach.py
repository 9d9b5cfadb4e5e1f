"""How the ratio of two quantities behaves as some symbols go to a limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from itertools import combinations, pairwise

import sympy as sp

from derivant.checking.exact import evaluated
from derivant.checking.functions import Limit, Root
from derivant.checking.numeric import Evaluator, Number, Point
from derivant.checking.sampling import is_valid, points
from derivant.checking.setting import Range, Setting
from derivant.checking.special import Special
from derivant.checking.undefined import Undefined
from derivant.letters import Role

_FAR = (10**3, 10**6, 10**11)
_NEAR = (20, 80, 320)
"""The rungs for a sum, an integral or a function that cannot be computed far out."""
_SPREAD = (Fraction(1), Fraction(113, 100), Fraction(71, 100), Fraction(89, 100))
"""Several places on each rung, so that an oscillation shows at its full size."""
_DIGITS, _SPECIAL_DIGITS, _COSTLY_DIGITS = 200, 130, 30
_POINTS = 2
_MOST_JOINED = 6


class Trend(Enum):
    VANISHES = auto()
    STEADY = auto()
    """It tends to a number that is not zero."""
    BOUNDED = auto()
    GROWS = auto()
    UNCLEAR = auto()
    EXCLUDED = auto()
    """What is given does not let the symbols go there."""


@dataclass(frozen=True)
class Approach:
    """The symbols go together to `target`, or to infinity if it is None, from the side `sign`."""

    symbols: tuple[sp.Symbol, ...]
    target: Fraction | None
    sign: int = 1

    def __str__(self) -> str:
        where = f"near {self.target}" if self.target else "small" if self.target == 0 else "large"
        verb = "are" if self.symbols[1:] else "is"
        return f"{' and '.join(map(str, self.symbols))} {verb} {where}"

    def place(self, setting: Setting, point: Point, rung: Fraction) -> Point:
        moved = dict(point)
        for count, symbol in enumerate(self.symbols):
            size = rung * (1 - Fraction(count, 7))  # In no simple ratio, so that nothing cancels.
            value = self.sign * size if self.target is None else self.target + self.sign / size
            moved[symbol] = Fraction(round(value)) if _is_whole(symbol, setting) else value
        return moved


def approaches(symbols: Sequence[sp.Symbol], shape: sp.Basic, setting: Setting) -> list[Approach]:
    """Zero, infinity and the centre of each (x − a) in `shape`: singly, in pairs and all at once."""
    ordered = sorted(symbols, key=lambda symbol: not Role.SMALL.begins(symbol.name))
    groups = [(symbol,) for symbol in ordered]
    if len(ordered) <= _MOST_JOINED:
        groups += [*combinations(ordered, 2), *[tuple(ordered)] * (len(ordered) > 2)]
    found = []
    for group in groups:
        if not any(_is_whole(symbol, setting) for symbol in group):
            found += [Approach(group, centre) for centre in (Fraction(0), *_centres(group, shape))]
        found.append(Approach(group, None))
    return found


def _centres(group: Sequence[sp.Symbol], shape: sp.Basic) -> Iterator[Fraction]:
    sums = (evaluated(node) for node in shape.atoms(sp.Add) if node.free_symbols == set(group))
    for line in sorted(sums, key=str) if len(group) == 1 else ():
        slope, start = line.diff(group[0]), line.xreplace({group[0]: 0})
        if slope.is_Rational and start.is_Rational and slope and start:
            yield Fraction(str(-start / slope))


def _is_whole(symbol: sp.Symbol, setting: Setting) -> bool:
    return setting.ranges.get(symbol, Range()).integer


class Ladder:
    """Values on the way to one limit, at a few generic values of the other symbols."""

    def __init__(self, approach: Approach, setting: Setting, *parts: sp.Basic) -> None:
        self._approach, self._setting = approach, setting
        self._points = list(points(setting, *parts, count=3 * _POINTS))
        processes = (sp.Integral, Limit, Root, sp.oo)
        self._is_costly = setting.involves(sp.Tuple(*parts), *processes)
        self._digits = _SPECIAL_DIGITS if setting.involves(sp.Tuple(*parts), Special) else _DIGITS
        self._rungs: dict[tuple[int, int], list[Evaluator]] = {}

    def trend(self, above: sp.Expr, below: sp.Expr, floor: sp.Expr = sp.S.Zero) -> Trend:
        """Of |above/below|. `floor` is the size of what has cancelled in `above`."""
        found: list[Trend] = []
        is_excluded = True
        for index in range(len(self._points)):
            for rungs in (_NEAR,) if self._is_costly else (_FAR, _NEAR):
                places = [self._rung(index, rung) for rung in rungs]
                if all(places):
                    is_excluded = False
                    with suppress(Undefined, TypeError):
                        ratios = [_ratio(own, above, below, floor) for own in places]
                        found.append(_far(ratios) if rungs is _FAR else _near(ratios))
                        break
            if len(found) == _POINTS:
                break
        if set(found) == {Trend.STEADY, Trend.BOUNDED}:
            return Trend.BOUNDED
        return (
            found[0] if len(set(found)) == 1 else Trend.EXCLUDED if is_excluded else Trend.UNCLEAR
        )

    def _rung(self, index: int, rung: int) -> list[Evaluator]:
        if (index, rung) not in self._rungs:
            digits, spread = (
                (_COSTLY_DIGITS, 1) if self._is_costly else (self._digits, len(_SPREAD))
            )
            setting, point = self._setting, self._points[index]
            places = (self._approach.place(setting, point, rung * m) for m in _SPREAD[:spread])
            evaluators = (Evaluator(setting, place, digits) for place in places)
            self._rungs[index, rung] = list(filter(is_valid, evaluators))
        return self._rungs[index, rung]


def _ratio(places: list[Evaluator], above: sp.Expr, below: sp.Expr, floor: sp.Expr) -> Number:
    for value_of in places:
        if abs(value_of(below)) <= abs(value_of(floor)) * value_of.ctx.eps**0.75:
            raise Undefined("it is lost in cancellation")
    return max(abs(value_of(above) / value_of(below)) for value_of in places)


def _far(ratios: Sequence[Number]) -> Trend:
    """The last step is five decades. A power of ⅓ shows as 46 there, and a logarithm as 1.8."""
    first, middle, last = ratios
    if last <= middle / 40 and middle <= first:
        return Trend.VANISHES
    if abs(last - middle) < last / 100:
        return Trend.STEADY
    if last > 40 * middle:
        return Trend.GROWS
    return Trend.BOUNDED if last <= 1.3 * max(first, middle) else Trend.UNCLEAR


def _near(ratios: Sequence[Number]) -> Trend:
    """Each step is a factor of four: enough to see a fall, and too little to accuse."""
    if all(after <= before / 1.9 for before, after in pairwise(ratios)):
        return Trend.VANISHES
    first, middle, last = ratios
    is_settling = abs(last - middle) <= abs(middle - first) / 1.9
    return Trend.BOUNDED if is_settling or last <= middle <= first else Trend.UNCLEAR
