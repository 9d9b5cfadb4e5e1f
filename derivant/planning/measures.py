"""Brings the values that go into some equations to one set of units, as far as units are known.

A plain number goes in as it stands, so it is the others that are converted to suit it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from derivant.checking.dimensions import BASE_UNITS, dimension_of, is_unit, scale_of
from derivant.checking.functions import Unit
from derivant.names import pretty_unit
from derivant.planning.equations import Equation
from derivant.reading.documents.quantities import spelt

Measure = Any
"""The powers of the base units, and last the logarithm of a unit's size in SI."""

_BASES = list(BASE_UNITS)
_SLACK = 1e-6
_NEAR = 0.02
_LARGEST_PURE_NUMBER = 8


@dataclass
class Fit:
    """`factors` convert values, and `unit` is the result's, if that is known.

    `doubts` are the symbols whose units do not suit the units that plain numbers are taken to have,
    and `free` those of whose units the others say nothing. The `pure` have no dimensions.
    """

    factors: dict[sp.Symbol, float] = field(default_factory=dict)
    unit: str = ""
    cautions: list[str] = field(default_factory=list)
    doubts: list[sp.Symbol] = field(default_factory=list)
    pure: list[sp.Symbol] = field(default_factory=list)
    free: list[sp.Symbol] = field(default_factory=list)


class _Balance:
    """The linear conditions on the symbols' units under which equations need no conversion."""

    def __init__(self, equations: Sequence[Equation]) -> None:
        held = (
            s for one in equations for side in (one.left, one.right) for s in side.atoms(sp.Symbol)
        )
        self._place = {symbol: at for at, symbol in enumerate(sorted(set(held), key=str))}
        self._width = len(self._place)
        self._rows: list[Any] = [self._zero()]
        for equation in equations:
            if not equation.peak:
                self._shared([equation.left, equation.right])

    def _zero(self) -> Any:
        return np.zeros(self._width + len(_BASES) + 1)

    def _of_unit(self, measure: Measure) -> Any:
        return np.concatenate([np.zeros(self._width), measure])

    def _shared(self, parts: Iterable[sp.Basic]) -> Any:
        first, *rest = [self._of(part) for part in parts if part not in (0, sp.oo, -sp.oo)] or [
            self._zero()
        ]
        self._rows += [other - first for other in rest]
        return first

    def _of(self, node: sp.Basic) -> Any:
        if node.is_Symbol:
            return np.eye(len(self._zero()))[self._place[node]]
        if isinstance(node, Unit):
            return self._of_unit(_measure(node.text if is_unit(node.text) else ""))
        if node.is_Mul:
            return sum(map(self._of, node.args))
        if node.is_Add or isinstance(node, sp.Abs | sp.Max | sp.Min):
            return self._shared(node.args)
        if node.is_Pow and node.exp.is_Rational:
            return self._of(node.base) * float(node.exp)
        if isinstance(node, sp.Piecewise):
            return self._shared(case for case, _ in node.args)
        if isinstance(node, sp.Integral):
            return self._of(node.function) + sum(self._shared(ends) for ends in node.limits)
        if isinstance(node, sp.Sum):
            return self._of(node.function)
        if not isinstance(node, sp.sign):
            self._rows += [self._of(part) for part in node.args if isinstance(part, sp.Expr)]
        return self._zero()

    def measure(self, symbol: sp.Symbol) -> Measure | None:
        """That which the conditions force on it."""
        rows = np.array(self._rows)
        powers, wanted = rows[:, : self._width], np.eye(self._width)[self._place[symbol]]
        weights = np.linalg.lstsq(powers.T, wanted)[0]
        is_forced = np.allclose(weights @ powers, wanted, atol=_SLACK)
        return -weights @ rows[:, self._width :] if is_forced else None

    def settle(self, symbol: sp.Symbol, unit: str) -> Measure:
        """Give it a unit if it is free to have one, and say by how much that one is off."""
        forced = self.measure(symbol)
        if forced is None:
            self._rows.append(self._of(symbol) - self._of_unit(_measure(unit)))
        return _measure(unit) - (_measure(unit) if forced is None else forced)


def fit(
    equations: Sequence[Equation],
    target: sp.Symbol,
    stated: Mapping[sp.Symbol, str],
    plain: Sequence[sp.Symbol],
    measured: Mapping[sp.Symbol, str],
    foreign: Sequence[sp.Symbol],
) -> Fit:
    """`stated` are the document's units, and `measured` those of the values that come with one.

    The `foreign` among them are the user's, of symbols for which the document has no unit.
    """
    if not (stated or measured):
        return Fit()
    wanted = {
        s: stated[s] if _are_akin(stated.get(s), unit) else unit for s, unit in measured.items()
    }
    wanted |= {symbol: spelt(dimension_of(measured[symbol])) for symbol in foreign}
    wanted = dict(sorted(wanted.items(), key=lambda pair: pair[0] in foreign))
    found = Fit(
        {s: _ratio(measured[s], unit) for s, unit in wanted.items()}, stated.get(target, "")
    )
    pinned = {s: stated[s] for s in (*plain, target) if s in stated}
    found.pure = _pure_numbers(equations, pinned | wanted, [*plain, target])
    pinned |= dict.fromkeys(found.pure, "")
    balance, alone = _Balance(equations), _Balance(equations)
    offs = {symbol: balance.settle(symbol, unit) for symbol, unit in pinned.items()}
    for symbol, unit in wanted.items():
        found.free += [symbol] * (balance.measure(symbol) is None)
        offs[symbol] = balance.settle(symbol, unit)
    sure = {s: alone.settle(s, unit) for s, unit in (pinned | wanted).items() if s not in plain}
    numbers = [float(n.text) for one in equations for n in one.numbers if len(n.text) < 30]
    is_fitted = any(number % 0.25 or number > _LARGEST_PURE_NUMBER for number in numbers)
    sizes = {symbol: math.exp(off[-1]) for symbol, off in offs.items() if abs(off[-1]) > _SLACK}
    for symbol in foreign if is_fitted or plain else ():
        if symbol not in sizes:
            found.cautions.append(
                f"the document gives {symbol} no unit, so it goes in as {pretty_unit(wanted[symbol])}"
            )
    if any(abs(off[:-1]).max() > _SLACK for off in offs.values()) or (
        sizes and all(_is_printed(size, numbers) for size in sizes.values())
    ):
        return found  # The formula has its own factors, for the units that are stated.
    for symbol, size in sizes.items():
        if symbol in measured:
            found.factors[symbol] *= size
            found.doubts += [symbol] * bool(abs(sure[symbol][-1] - offs[symbol][-1]) > _SLACK)
    clashing = [symbol for symbol in sizes if symbol not in measured]
    if clashing:
        listed = ", ".join(f"{s} in {pretty_unit(unit)}" for s, unit in pinned.items() if unit)
        found.cautions.append(
            f"plain numbers go in as they stand, but the document has {listed}, which are not one set of units"
        )
    if clashing or not found.unit:
        forced = None if is_fitted or set(clashing) - {target} else balance.measure(target)
        found.unit = (
            "" if forced is None else _named(forced, [*stated.values(), *measured.values()])
        )
    return found


def _pure_numbers(
    equations: Sequence[Equation], units: Mapping[sp.Symbol, str], among: Sequence[sp.Symbol]
) -> list[sp.Symbol]:
    """Those that can have no dimensions, and so cannot make up for a millimetre beside a metre."""
    balance = _Balance(equations)
    for symbol, unit in units.items():
        balance.settle(symbol, unit)
    forced = {symbol: balance.measure(symbol) for symbol in among if symbol not in units}
    return [s for s, own in forced.items() if own is not None and abs(own[:-1]).max() < _SLACK]


def _measure(unit: str) -> Measure:
    powers = dict(dimension_of(unit))
    size = math.log(scale_of(unit)) if unit else 0
    return np.array([*(float(powers.get(base, 0)) for base in _BASES), size])


def _are_akin(first: str | None, second: str) -> bool:
    return first is not None and dimension_of(first) == dimension_of(second)


def _ratio(unit: str, wanted: str) -> float:
    return 1.0 if unit == wanted else math.exp(_measure(unit)[-1] - _measure(wanted)[-1])


def _is_printed(factor: float, numbers: Sequence[float]) -> bool:
    """A power of ten may be printed as one."""
    sizes = [*numbers, *(10.0**n for n in numbers if 10 in numbers and n < 30 and n % 1 == 0)]
    return any(math.isclose(size, n, rel_tol=_NEAR) for n in sizes for size in (factor, 1 / factor))


def _named(measure: Measure, units: Sequence[str]) -> str:
    powers = (Fraction(power).limit_denominator(12) for power in measure[:-1])
    dimension = frozenset((b, power) for b, power in zip(_BASES, powers, strict=True) if power)
    usual = [spelt(dimension)] if dimension and "(" not in spelt(dimension) else []
    return next((u for u in (*units, *usual) if np.allclose(_measure(u), measure, atol=_SLACK)), "")
