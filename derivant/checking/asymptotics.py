"""Decides ≈, O(·), o(·) and a series cut off by dots, by how fast the residual falls."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import sympy as sp

from derivant.checking.approach import Approach, Ladder, Trend, approaches
from derivant.checking.decision import Decision
from derivant.checking.exact import substituted
from derivant.checking.functions import Arbitrary, BigOrder, LittleOrder, Tail
from derivant.checking.givens import COUNTER
from derivant.checking.setting import Range, Setting
from derivant.checking.verdict import Verdict
from derivant.letters import Role

Ruling = tuple[Decision, list[str]]
"""A decision, and the conditions that it rests on."""

_TERMS_TESTED = 4
_BOUNDED = (Trend.VANISHES, Trend.STEADY, Trend.BOUNDED)


def to_its_order(relation: sp.Rel, setting: Setting) -> Ruling:
    """An equation with terms that stand for a remainder."""
    if not relation.is_Equality:
        return Decision(Verdict.UNDECIDED, "an order of size has no sign to compare"), []
    remainder = _Remainder(relation, setting)
    failures: list[tuple[Approach, bool]] = []
    is_open = False
    for approach in remainder.approaches():
        trend, is_sure = remainder.trend(approach)
        if trend in remainder.allowed:
            other = (
                remainder.trend(replace(approach, sign=-1))[0] if approach.target == 0 else trend
            )
            is_one_sided = other in (Trend.STEADY, Trend.GROWS) and other not in remainder.allowed
            note = f"{approach}{' and positive' * is_one_sided}"
            return Decision(Verdict.CONFIRMED, "its error is of the order that it says"), [note]
        if trend in (Trend.STEADY, Trend.GROWS):
            failures.append((approach, is_sure))
        is_open |= trend in (Trend.UNCLEAR, Trend.BOUNDED)
    sure = [approach for approach, is_sure in failures if is_sure]
    if sure and not is_open:
        reason = f"where {sure[0]}, its error is larger than the terms that it leaves out"
        return Decision(Verdict.REFUTED, reason), []
    reason = "no limit was found in which its error is that small"
    return Decision(Verdict.UNDECIDED, reason, is_exhausted=True), []


class _Remainder:
    def __init__(self, relation: sp.Rel, setting: Setting) -> None:
        self._setting = setting
        self._orders = orders = sorted(relation.atoms(BigOrder), key=str)
        dropped = dict.fromkeys(orders, sp.S.Zero)
        self._sides = [substituted(side, dropped) for side in relation.args]
        self._gap = _minus(*self._sides)
        whole = _minus(*relation.args)
        effects = (_minus(substituted(whole, dropped | {o: o.size}), self._gap) for o in orders)
        self._bound = _size(*effects)
        self._size = _size(*(order.size for order in orders))
        # What each remainder is small beside: the terms of its own sum.
        self._leads = [
            (order.size, substituted(total, dropped))
            for total in sorted(relation.atoms(sp.Add), key=str)
            for order in orders
            if order in total.args or any(term.args == (-1, order) for term in total.args)
        ]
        is_little = all(isinstance(order, LittleOrder) for order in orders)
        self.allowed = _BOUNDED[: 1 if is_little else 3]

    def approaches(self) -> list[Approach]:
        symbols = _movable(self._setting, self._size) or _movable(self._setting, self._gap)
        found = approaches(symbols, self._size, self._setting)
        if self._setting.involves(self._gap, Arbitrary):  # Nothing bounds it far away.
            found = [approach for approach in found if approach.target is not None]
        counts = {symbol for symbol in symbols if symbol.name in Role.COUNT}
        found = [one for one in found if one.target is None or counts.isdisjoint(one.symbols)]
        # O(h² + k²) is about both at once.
        return sorted(found, key=lambda one: -len(one.symbols) * (not self._is_series()))

    def _is_series(self) -> bool:
        return any(isinstance(order, Tail) for order in self._orders)

    def trend(self, approach: Approach) -> tuple[Trend, bool]:
        """Of the error beside its bound, and whether this is surely a limit that was meant."""
        ladder = Ladder(approach, self._setting, self._gap, self._size)
        error = ladder.trend(self._gap, self._bound, _size(*self._sides))
        if not self._setting.free(self._size):
            return error, False
        pairs = self._leads or [(self._size, sp.S.One)]
        shrinking = {ladder.trend(size, lead) for size, lead in pairs}
        if shrinking == {Trend.VANISHES}:
            return error, all(self._has_falling_terms(order, ladder) for order in self._orders)
        # n = O(n²) is meant for large n. But any small quantity is O(x⁹) for large x.
        is_count = all(Role.WHOLE.begins(symbol.name) for symbol in approach.symbols)
        if not self._leads and approach.target is None and (is_count or error == Trend.STEADY):
            return error, is_count
        is_loose = not self._is_series() and shrinking <= set(_BOUNDED)
        if is_loose and ladder.trend(self._size, sp.S.One) == Trend.VANISHES:
            return error, False
        is_unclear = Trend.UNCLEAR in shrinking and error not in self.allowed
        return Trend.UNCLEAR if is_unclear and approach.target == 0 else Trend.EXCLUDED, False

    @staticmethod
    def _has_falling_terms(order: BigOrder, ladder: Ladder) -> bool:
        """Dots promise smaller terms only in a power series, and not in a Fourier series."""
        if not isinstance(order, Tail):
            return True
        is_power = not any(total.free_symbols for total in order.size.atoms(sp.Add))
        terms = order.args[:3]
        return (len(terms) > 2 or is_power) and all(
            ladder.trend(small, large) == Trend.VANISHES for small, large in pairwise(terms)
        )


def asymptotically(relation: sp.Rel, setting: Setting) -> Ruling:
    """∼: the ratio of its sides tends to 1. A series in it need not converge."""
    series = {node: _cut_off(node) for node in relation.atoms(sp.Sum) if node.limits[0][2] == sp.oo}
    if series:
        return to_its_order(substituted(relation, series), setting)
    return as_approximation(relation, setting, is_fitted=True)


def _cut_off(series: sp.Sum) -> sp.Expr:
    index, start, _ = series.limits[0]
    terms = [substituted(series.function, {index: start + n}) for n in range(_TERMS_TESTED)]
    return sp.Add._from_args([*terms, Tail(*terms[::-1])], True)


def as_approximation(relation: sp.Rel, setting: Setting, is_fitted: bool) -> Ruling:
    """≈ between formulas: in some limit its error is small beside its value and every term.

    A formula that `is_fitted` was never meant to have the coefficients of a series.
    """
    exact, rough = relation.args
    if all(map(_is_monomial, _terms(exact))) and not all(map(_is_monomial, _terms(rough))):
        exact, rough = rough, exact
    gap, terms, floor = _minus(exact, rough), _terms(rough), _size(exact, rough)
    fault = ""
    for approach in approaches(_movable(setting, relation), rough, setting):
        if approach.target is None and setting.involves(relation, Arbitrary):
            continue
        ladder = Ladder(approach, setting, relation)
        relative = ladder.trend(gap, exact, floor)
        if relative == Trend.VANISHES:
            if all(ladder.trend(gap, term, floor) == Trend.VANISHES for term in terms):
                reason = "its error is of higher order than its last term"
                return Decision(Verdict.CONFIRMED, reason), [str(approach)]
            if not approach.symbols[1:] and _has_wrong_coefficient(ladder, gap, rough):
                fault = fault or f"where {approach}, one of its terms has the wrong coefficient"
        elif relative == Trend.STEADY and _is_difference_quotient(relation, approach, setting):
            fault = fault or f"where {approach}, its sides tend to different values"
    if fault and not is_fitted:
        return Decision(Verdict.REFUTED, fault), []
    reason = "it is an approximation, and no limit was found in which it holds"
    return Decision(Verdict.UNDECIDED, reason), []


def _has_wrong_coefficient(ladder: Ladder, gap: sp.Expr, series: sp.Expr) -> bool:
    """Whether it is a series, whose error is of the very order of a term that belongs there."""
    terms = list(series.args) if series.is_Add else _terms(series)
    trends = [ladder.trend(gap, term) for term in terms]
    if Trend.STEADY not in trends[1:]:
        return False
    term = terms[trends.index(Trend.STEADY, 1)]
    is_series = all(
        ladder.trend(small, large) == Trend.VANISHES for large, small in pairwise(terms)
    )
    return is_series and ladder.trend(sp.Add(gap, term, evaluate=False), term) == Trend.STEADY


def _is_difference_quotient(relation: sp.Rel, approach: Approach, setting: Setting) -> bool:
    """Whether one side is a derivative of any function, and the other steps along it."""
    for derived, stepped in (relation.args, relation.args[::-1]):
        values = [setting.expand(side).atoms(Arbitrary) for side in (derived, stepped)]
        steps = {s for value in values[1] for s in value.free_symbols} - setting.reach(derived)
        if any(any(value.orders) for value in values[0]) and steps >= set(approach.symbols):
            return approach.target == 0
    return False


def _movable(setting: Setting, expression: sp.Basic) -> list[sp.Symbol]:
    return [
        symbol
        for symbol in setting.free(expression)
        if not (symbol.name.startswith(COUNTER) or setting.ranges.get(symbol, Range()).family)
    ]


def _minus(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return sp.Add(left, sp.Mul(-1, right, evaluate=False), evaluate=False)


def _size(*parts: sp.Expr) -> sp.Expr:
    return sp.Add(*(sp.Abs(part, evaluate=False) for part in parts), evaluate=False)


def _is_monomial(term: sp.Expr) -> bool:
    inner = term.atoms(sp.Add, sp.Function) | {power.exp for power in term.atoms(sp.Pow)}
    return not any(part.free_symbols for part in inner)


def _terms(node: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, or of a product once its brackets are multiplied out."""
    if node.is_Add:
        return [term for part in node.args for term in _terms(part)]
    sums = [part for part in node.args if len(_terms(part)) > 1] if node.is_Mul else []
    if len(sums) != 1:
        return [node]
    rest = [part for part in node.args if part is not sums[0]]
    return [sp.Mul(term, *rest, evaluate=False) for term in _terms(sums[0])]
