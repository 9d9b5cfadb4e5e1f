"""Finds the law behind the dots of a sum or a product, and writes it with Σ or Π."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from derivant.checking.calculus import UnknownDependence
from derivant.checking.exact import binder, evaluated, rebuilt, substituted
from derivant.checking.functions import Dots, Member, Tail
from derivant.checking.setting import Setting
from derivant.checking.trial import spot_check
from derivant.letters import Role

_LATEST_START = 12
"""The highest index that the term before the dots may have."""
_FEWEST_FOR_A_GUESS = 3


@dataclass(frozen=True)
class _Law:
    """`term` is in the index. At `latest` it is the one before the dots, and at `end` the last."""

    term: sp.Expr
    latest: int
    end: sp.Expr
    needs: int
    """How many of the printed terms it must give, to be believed."""


def without_dots(node: sp.Basic) -> sp.Basic:
    """A series in a symbol that ends in dots keeps them, as a `Tail`."""
    if not node.has(Dots) or _is_dots(node):
        return node
    parts = [without_dots(part) for part in node.args]
    places = [index for index, part in enumerate(parts) if _is_dots(part)]
    if not places:
        return rebuilt(node, parts)
    before, after = parts[: places[0]], parts[places[0] + 1 :]
    if not (node.is_Add or node.is_Mul) or not before or places[1:] not in ([], [places[0] + 2]):
        raise UnknownDependence("it is not clear what its dots stand for")
    if node.is_Mul and not after and len(before) == 1:  # As in 3.14159…
        return before[0]
    if node.is_Add and not after and before[-1].free_symbols and not before[-1].has(Member):
        return rebuilt(node, [*before, Tail(*before[::-1])])
    index = sp.Symbol(f"term {len(node.atoms(sp.Add, sp.Mul))}", real=True)
    for law in _laws(before, after[0] if after else None, index):
        count = _matches(law, before, index)
        if count >= law.needs:
            limits = sp.Tuple(index, law.latest - count + 1, sp.oo if places[1:] else law.end)
            whole = binder(sp.Sum if node.is_Add else sp.Product, law.term, limits)
            return node.func._from_args([*before[:-count], whole, *after[len(places) :]], True)
    raise UnknownDependence("no law was found for the terms that its dots stand for")


def _is_dots(node: sp.Basic) -> bool:
    return isinstance(node, Dots) or (
        node.is_Mul and node.args[0] == -1 and node.args[1:] == (Dots(),)
    )


def _laws(before: Sequence[sp.Expr], last: sp.Expr | None, index: sp.Symbol) -> Iterator[_Law]:
    if last is not None:
        counters = sorted(last.free_symbols, key=lambda s: (not Role.WHOLE.begins(s.name), s.name))
        for counter in counters:
            term = substituted(last, {counter: index})
            for latest in range(_LATEST_START):
                # In x_1 + … + x_n one term is enough, but n + … + n² has no law.
                needs = min(len(before), 2) + any(one.has(counter) for one in before[-2:])
                yield _Law(term, latest, counter, needs)
    if len(before) < 2:
        return
    (earlier_sign, earlier), (sign, latest_term) = map(_signed, before[-2:])
    ends: list[sp.Expr] = []
    steps: list[sp.Expr] = []
    unsigned = None if last is None else _signed(last)[1]
    pattern = _pattern(earlier, latest_term, unsigned, index, ends, steps)
    if pattern is not None and steps:
        signs = (sign, sp.Pow(-1, index, evaluate=False)) if sign != earlier_sign else (sign,)
        term = sp.Mul(*signs, pattern, evaluate=False)
        # Two terms show a law only if it counts: 1 + 4 + … may be squares.
        needs = 2 if last is not None and max(map(abs, steps)) <= 2 else _FEWEST_FOR_A_GUESS
        yield from (_Law(term, 0, end, needs) for end in _ends(term, last, ends, index))
    ratio = evaluated(before[-1]) / evaluated(before[-2])
    if ratio.is_Rational and abs(ratio) not in (0, 1):
        term = sp.Mul(before[-1], sp.Pow(ratio, index, evaluate=False), evaluate=False)
        growth = sp.S.One if last is None else abs(evaluated(last) / evaluated(before[-1]))
        counts = [sp.log(growth, abs(ratio)).round()] if growth.is_Rational and growth else []
        yield from (_Law(term, 0, e, _FEWEST_FOR_A_GUESS) for e in _ends(term, last, counts, index))


def _ends(
    term: sp.Expr, last: sp.Expr | None, candidates: Sequence[sp.Expr], index: sp.Symbol
) -> list[sp.Expr]:
    if last is None:
        return [sp.oo]
    whole = (end for end in candidates[:1] if end.free_symbols or end.is_Integer)
    return [end for end in whole if _are_equal(substituted(term, {index: end}), last)]


def _signed(term: sp.Expr) -> tuple[int, sp.Expr]:
    is_negative = term.is_Mul and term.args[0] == -1 and len(term.args) == 2
    return (-1, term.args[1]) if is_negative else (1, term)


def _pattern(
    first: sp.Basic,
    second: sp.Basic,
    last: sp.Basic | None,
    index: sp.Symbol,
    ends: list[sp.Expr],
    steps: list[sp.Expr],
) -> sp.Basic | None:
    """What the two have in common, with a count from 0 at the second wherever they differ."""
    if first == second:
        return first
    if first.func is second.func and len(first.args) == len(second.args) > 0 and not first.is_Add:
        is_alike = last is not None and (last.func, len(last.args)) == (first.func, len(first.args))
        lasts = last.args if last is not None and is_alike else [None] * len(first.args)
        triples = zip(first.args, second.args, lasts, strict=True)
        parts = [_pattern(a, b, c, index, ends, steps) for a, b, c in triples]
        return None if None in parts else rebuilt(first, parts)
    if not isinstance(first, sp.Expr) or not isinstance(second, sp.Expr):
        return None
    step = evaluated(second) - evaluated(first)
    if not step.is_Integer or not step:
        return None
    steps.append(step)
    if last is not None:
        ends.append((evaluated(last) - evaluated(second)) / step)
    return evaluated(second) + step * index


def _matches(law: _Law, before: Sequence[sp.Expr], index: sp.Symbol) -> int:
    for count, printed in enumerate(reversed(before)):
        if not _are_equal(substituted(law.term, {index: sp.S(law.latest - count)}), printed):
            return count
    return len(before)


def _are_equal(left: sp.Expr, right: sp.Expr) -> bool:
    if evaluated(left) == evaluated(right):
        return True
    relation = sp.Eq(left, right, evaluate=False)
    counts = [symbol for symbol in relation.free_symbols if Role.WHOLE.begins(symbol.name)]
    setting = Setting().whole(*sorted(counts, key=str)).bounded(*(s > 0 for s in counts))
    return not relation.has(Member) and spot_check(relation, setting).verdict.holds
