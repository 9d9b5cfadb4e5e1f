"""Another form of a symbol, for the region in which its own formula loses digits in floats."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product

import sympy as sp

from derivant.checking.dimensions import clash
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.roots import bisected
from derivant.checking.sampling import interval, is_valid, points
from derivant.checking.setting import Range, Setting
from derivant.checking.undefined import Undefined
from derivant.deriving.graph import exact
from derivant.errors import DerivationError

_DIGITS = 150
_TOLERANCE = 1e-15
_STARTS = 12
_HALVINGS = 30


@dataclass(frozen=True)
class Form:
    """Generated code computes `symbol` as `value` wherever `where` holds.

    `value` is an equal expression, or a series that is right to a float's last digits there. The
    derivation itself is left as it is, so no audit or lesson sees the form.
    """

    symbol: sp.Symbol
    value: sp.Expr
    why: str
    where: sp.Basic = sp.true


def with_form(setting: Setting, form: Form) -> Setting:
    """The setting with the form in place, once it has agreed with the symbol's own formula."""
    symbol, value, where = form.symbol, exact(form.value).removeO(), exact(form.where)
    if symbol not in setting.definitions:
        raise DerivationError(f"{form.why}: no step gives {symbol}, so it can have no other form")
    if symbol in setting.reach(value) | setting.reach(where):
        raise DerivationError(f"{form.why}: a form of {symbol} cannot rest on {symbol}")
    if reason := clash(sp.Eq(symbol, value, evaluate=False), setting.units):
        raise DerivationError(f"{form.why}: {reason}")
    agreed = sum(_agrees(form, value, setting, at) for at in _region(setting, where, symbol, value))
    if not agreed:
        raise DerivationError(f"{form.why}: no point was found where {where}")
    return setting.where(
        {symbol: sp.Piecewise((value, where), (setting.definitions[symbol], True))}
    )


def _agrees(form: Form, value: sp.Expr, setting: Setting, point: Point) -> bool:
    """False where the symbol's own formula has no value, as at a 0/0 that the form removes."""
    value_of = Evaluator(setting, point, _DIGITS)
    place = ", ".join(f"{symbol} = {float(number):.6g}" for symbol, number in point.items())
    try:
        right = value_of(form.symbol)
    except Undefined:
        return False
    try:
        miss = abs(value_of(value) - right)
    except Undefined:
        raise DerivationError(f"{form.why}: the form has no value at {place}") from None
    if miss > _TOLERANCE * abs(right) + 10.0 ** (30 - _DIGITS):
        share = f"{float(miss / abs(right)):.1e} of it" if right else f"{float(miss):.1e}"
        raise DerivationError(f"{form.why}: the form misses {form.symbol} by {share} at {place}")
    return True


def _region(setting: Setting, where: sp.Basic, *expressions: sp.Expr) -> Iterator[Point]:
    """Points where a condition holds, out to its rim, though it may hold in only a sliver."""

    def holds(point: Point) -> bool:
        value_of = Evaluator(setting, point)
        try:
            return bool(value_of(where)) and is_valid(value_of)
        except Undefined:
            return False

    def holds_with(point: Point, moved: sp.Symbol, value: Fraction) -> bool:
        return holds({**point, moved: value})

    for start in points(setting, where, *expressions, count=_STARTS):
        if holds(start):
            yield start
        for moved in setting.free(where):
            line = [{**start, moved: value} for value in _scan(setting, start, moved, where)]
            found = list(map(holds, line))
            yield from [point for point, inside in zip(line, found, strict=True) if inside][::4]
            for index in (i for i in range(len(line) - 1) if found[i] != found[i + 1]):
                inner, outer = line[index : index + 2][:: 1 if found[index] else -1]
                steps = 0 if setting.ranges[moved].integer else _HALVINGS
                is_inside = partial(holds_with, start, moved)
                yield {**start, moved: bisected(is_inside, inner[moved], outer[moved], steps)[0]}


def _scan(setting: Setting, start: Point, moved: sp.Symbol, where: sp.Basic) -> list[Fraction]:
    """Values of one symbol that crowd round its ends, zero and what it is compared with."""
    limits = setting.ranges.get(moved, Range())
    low, high = map(Fraction, interval(limits, Evaluator(setting, start), typical=False))
    numbers = [abs(Fraction(n.p, n.q)) for n in where.atoms(sp.Rational)]
    centres = {low, high, Fraction(0), *numbers, *(start[s] for s in setting.free(where))}
    gaps = [(high - low) / 10**n for n in (1, 3, 6, 9, 12)]
    values = {centre + sign * gap for centre, gap, sign in product(centres, gaps, (1, -1))}
    return sorted({Fraction(round(value)) for value in values} if limits.integer else values)
