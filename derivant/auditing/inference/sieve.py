"""Tests in floats whether a relation holds where some facts do. It sifts, and gives no verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy as sp

from derivant.auditing.inference.facts import Fact, bare
from derivant.checking.numeric import Evaluator
from derivant.checking.sampling import points
from derivant.checking.setting import Range, Setting
from derivant.checking.undefined import Undefined

Values = dict[sp.Basic, float]
Plan = list[list[tuple[Fact, sp.Symbol]]]
"""Groups of facts to be solved in turn, each fact for its own unknown."""

TOLERANCE = 1e-8
ROUNDED_TOLERANCE = 2e-2
_STARTS = 10
_LOW, _HIGH = sp.Rational(1, 5), sp.Rational(8, 5)
_MOST_STEPS = 14
_MOST_TOGETHER = 3
_SMALLEST, _LARGEST = 1e-7, 1e9
_NUDGE = 1.173


class Sieve:
    def __init__(self, symbols: Iterable[sp.Symbol]) -> None:
        ordered = sorted(symbols, key=str)
        ranges = {
            s: Range((sp.Gt(s, _LOW, evaluate=False), sp.Lt(s, _HIGH, evaluate=False)))
            for s in ordered
        }
        drawn = points(Setting(ranges), sp.Tuple(*ordered), count=_STARTS)
        self._starts = [
            {symbol: float(value) for symbol, value in point.items()} for point in drawn
        ]
        self._setting = Setting()

    def essential(self, fact: Fact) -> tuple[sp.Symbol, ...]:
        """The symbols on which a fact's truth depends: not a factor that both sides share."""
        rank = {symbol: (symbol != fact.subject, str(symbol)) for symbol in fact.symbols}
        for start in range(_STARTS):
            with suppress(Undefined):
                at = self._at(self._start(start, fact.symbols))
                if _gap(fact.relation, at) == 0:
                    return ()
                bends = {symbol: _bend(fact, symbol, at) for symbol in fact.symbols}
                live = sorted(
                    (s for s in bends if bends[s] is not None),
                    key=lambda s: (rank[s][0], bends[s], rank[s]),
                )
                root = next(self.solutions([fact], pivots=live[:3]), None)
                if root is None:
                    return tuple(live)
                return tuple(s for s in live if not self._is_idle(fact, s, root))
        return ()

    def solutions(
        self,
        facts: Sequence[Fact],
        others: Iterable[sp.Symbol] = (),
        pivots: Sequence[sp.Symbol] = (),
    ) -> Iterator[Evaluator]:
        """Points at which all the facts hold, with values for some other symbols too."""
        plans: list[Plan] = [[[(facts[0], pivot)]] for pivot in pivots] or _plans(facts)
        symbols = {*others, *(symbol for fact in facts for symbol in fact.symbols)}
        failures = 0
        for start in range(_STARTS if plans else 0):
            values = self._start(start, symbols)
            try:
                for group in plans[failures % len(plans)]:
                    self._solve(group, values)
            except Undefined:
                failures += 1
                if failures == start + 1 > (1 if len(plans[0][0]) > 1 else _STARTS // 2):
                    return
                continue
            yield self._at(values)

    def passes(self, claim: Fact, sources: Sequence[Fact], count: int = 2) -> bool:
        """Whether a claim holds at any of the first few points: a chance hit is out of the question."""
        tolerance = ROUNDED_TOLERANCE if claim.is_rounded else TOLERANCE
        results = islice(self._results(claim, sources, tolerance), count + claim.is_rounded)
        return set(results) == {True} if claim.is_rounded else any(results)

    def _results(self, claim: Fact, sources: Sequence[Fact], tolerance: float) -> Iterator[bool]:
        for at in self.solutions(sources, claim.symbols):
            with suppress(Undefined):
                yield holds(claim.relation, at, tolerance)

    def _is_idle(self, fact: Fact, symbol: sp.Symbol, root: Evaluator) -> bool:
        with suppress(Undefined):
            return holds(fact.relation, root.with_value(symbol, root(symbol) * _NUDGE or _NUDGE))
        return False

    def _start(self, index: int, symbols: Iterable[sp.Symbol]) -> Values:
        start = self._starts[index % len(self._starts)]
        return {symbol: start[symbol] for symbol in symbols if symbol in start}

    def _at(self, values: Values) -> Evaluator:
        at = Evaluator(self._setting, {})
        at.values.update(values)
        return at

    def _solve(self, group: list[tuple[Fact, sp.Symbol]], values: Values) -> None:
        """Solve for the first unknown, with the rest of the group solved at each trial value."""
        (fact, unknown), *rest = group
        if unknown == fact.subject and not rest:
            values[unknown] = self._at(values)(fact.relation.rhs)
            return
        fixed = self._at(values)

        def gap(value: float) -> float:
            values[unknown] = value
            if rest:
                self._solve(rest, values)
            return _gap(
                fact.relation, self._at(values) if rest else fixed.with_value(unknown, value)
            )

        root = _root(gap, values[unknown])
        if not _SMALLEST < abs(root) < _LARGEST:
            raise Undefined("the facts hold only where a symbol vanishes")


def holds(relation: sp.Rel, at: Evaluator, tolerance: float = TOLERANCE) -> bool:
    """Whether the two sides are equal, even those of an inequality."""
    return _gap(relation, at, tolerance) == 0


def _gap(relation: sp.Rel, at: Evaluator, tolerance: float = 1e-12) -> float:
    left, right = at(relation.lhs), at(relation.rhs)
    size = max(abs(left), abs(right))
    if not size < float("inf"):
        raise Undefined("it is infinite")
    if (left == 0) != (right == 0):
        terms = (term for side in relation.args for term in sp.Add.make_args(bare(side)))
        size = max(1e-2, *(abs(at(term)) for term in terms))
    return 0.0 if abs(left - right) <= tolerance * size else float(left - right)


def _bend(fact: Fact, symbol: sp.Symbol, at: Evaluator) -> bool | None:
    """Whether a fact is other than linear in a symbol, or None if the symbol cancels."""
    try:
        low, middle, high = (
            _gap(fact.relation, at.with_value(symbol, at(symbol) * step)) for step in (0.9, 1, 1.1)
        )
    except Undefined:
        return True
    size = TOLERANCE * max(abs(low), abs(high))
    if abs(high - low) <= size and abs(middle - low) <= size:
        return None
    return abs(low - 2 * middle + high) > size


def _root(gap: Callable[[float], float], start: float) -> float:
    """Each step fits a ratio of linear functions, so that most equations take one."""
    tried: list[tuple[float, float]] = []
    x = start
    for _ in range(_MOST_STEPS):
        try:
            y = gap(x)
        except Undefined:
            if not tried:
                raise
            x = (x + tried[-1][0]) / 2
            continue
        if y == 0:
            return x
        tried.append((x, y))
        if len(tried) == 1:
            x *= _NUDGE
            continue
        (b, fb), (c, fc) = tried[-2:]
        try:
            slope = (fc - fb) / (c - b)
            if len(tried) > 2:
                a, fa = tried[-3]
                slope = (fa * slope - fb * (fc - fa) / (c - a)) / (fa - fb)
            x = c - fc / slope
        except ZeroDivisionError:
            break
    raise Undefined("no root was found")


def entangled(facts: Sequence[Fact]) -> int:
    """How many of the facts must be solved at once, which costs far more than one by one."""
    remaining = list(facts)
    while peeled := _with_own_unknown(remaining, 0):
        remaining.remove(peeled[0])
    return len(remaining)


def _plans(facts: Sequence[Fact]) -> list[Plan]:
    """Two ways to solve the facts. One that has an unknown of its own can wait until last."""
    plans = []
    for choice in (0, 1):
        remaining, last = list(facts), Plan()
        while peeled := _with_own_unknown(remaining, choice):
            remaining.remove(peeled[0])
            last.insert(0, [peeled])
        together: list[tuple[Fact, sp.Symbol]] = []
        for fact in sorted(remaining, key=lambda fact: len(fact.essential)):
            free = [s for s in fact.essential if all(s != taken for _, taken in together)]
            together += [(fact, symbol) for symbol in free[choice:][:1] or free[:1]]
        if len(together) == len(remaining) <= _MOST_TOGETHER:
            plans.append([together[::-1]] * bool(together) + last)
    return plans


def _with_own_unknown(facts: list[Fact], choice: int) -> tuple[Fact, sp.Symbol] | None:
    options = []
    for fact in facts:
        own = [
            s
            for s in fact.essential
            if not any(s in other.symbols for other in facts if other is not fact)
        ]
        if own:
            options.append((fact.essential.index(own[0]), fact, own[min(choice, len(own) - 1)]))
    return min(options, key=lambda option: option[0])[1:] if options else None
