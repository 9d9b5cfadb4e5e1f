"""Builds, substitutes into and differentiates expressions as one shared graph.

SymPy's own routines walk a tree, and rewrite as they build. The entries of a product of matrices
share nearly all their parts, so here equal parts are one object and each is visited once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

import sympy as sp

from derivant.checking.exact import are_same, evaluated, rebuilt
from derivant.checking.functions import Binding

ZERO, ONE, MINUS_ONE = sp.S.Zero, sp.S.One, sp.S.NegativeOne
_REMEMBERED = 1 << 16
_ACCUMULATORS = (sp.Integral, sp.Sum, sp.Product)


@lru_cache(maxsize=_REMEMBERED)
def _shared(kind: type[sp.Expr], parts: tuple[sp.Expr, ...]) -> sp.Expr:
    return sp.Pow(*parts, evaluate=False) if kind is sp.Pow else kind._from_args(parts, True)


def add(*terms: sp.Expr) -> sp.Expr:
    kept = tuple(term for term in terms if term is not ZERO)
    return _shared(sp.Add, kept) if kept[1:] else kept[0] if kept else ZERO


def multiply(*factors: sp.Expr) -> sp.Expr:
    kept = tuple(factor for factor in factors if factor is not ONE)
    if any(factor is ZERO for factor in kept):
        return ZERO
    return _shared(sp.Mul, kept) if kept[1:] else kept[0] if kept else ONE


def power(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    exponent = sp.S(exponent)
    if exponent is ONE or base is ONE or (base is ZERO and exponent.is_Rational and exponent > 0):
        return base
    return ONE if exponent is ZERO else _shared(sp.Pow, (base, exponent))


def negate(term: sp.Expr) -> sp.Expr:
    return -term if term.is_Rational else multiply(MINUS_ONE, term)


def subtract(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return ZERO if are_same(left, right) else add(left, negate(right))


def divide(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    return multiply(above, power(below, MINUS_ONE))


def with_parts(node: sp.Basic, parts: Iterable[sp.Basic]) -> sp.Basic:
    """A node of the same kind, from which terms of 0 and factors of 1 are gone."""
    if node.is_Add or node.is_Mul:
        return (add if node.is_Add else multiply)(*parts)
    if node.is_Pow:
        return power(*parts)
    if node.is_Relational or isinstance(node, sp.functions.elementary.piecewise.ExprCondPair):
        return sp.Basic.__new__(type(node), *parts)
    whole = rebuilt(node, list(parts))
    # In floats, cos(π/2) is not quite zero.
    is_special = (
        isinstance(whole, sp.sin | sp.cos) and not symbols_in(whole) and tree_size(whole) < 12
    )
    return evaluated(whole) if is_special else whole


@lru_cache(maxsize=_REMEMBERED)
def symbols_in(node: sp.Basic) -> frozenset[sp.Symbol]:
    """Its free symbols."""
    if not node.args:
        return frozenset([node] if node.is_Symbol else ())
    if isinstance(node, _ACCUMULATORS):
        free = symbols_in(node.args[0])
        for variable, *ends in node.args[1:]:
            free = (free - {variable}).union(*map(symbols_in, ends))
        return free
    if isinstance(node, Binding):
        body, variable, *others = node.args
        return (symbols_in(body) - {variable}).union(*map(symbols_in, others))
    return frozenset().union(*map(symbols_in, node.args))


@lru_cache(maxsize=_REMEMBERED)
def tree_size(node: sp.Basic) -> int:
    """How many nodes it would have with nothing shared, which is what SymPy would walk."""
    return 1 + sum(map(tree_size, node.args))


@lru_cache(maxsize=_REMEMBERED)
def kinds_in(node: sp.Basic) -> frozenset[type]:
    return frozenset([type(node)]).union(*map(kinds_in, node.args))


def mapped(node: sp.Basic, change: Callable[[sp.Symbol], sp.Expr]) -> sp.Basic:
    """The node with each free symbol changed."""
    return replaced(node, {s: new for s in in_order(node) if not are_same(new := change(s), s)})


def replaced(node: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    done: dict[sp.Basic, sp.Basic] = {}

    def visit(part: sp.Basic) -> sp.Basic:
        if symbols_in(part).isdisjoint(values):
            return part
        if part not in done:
            done[part] = values[part] if part.is_Symbol else with_parts(part, map(visit, part.args))
        return done[part]

    return visit(node)


@lru_cache(maxsize=_REMEMBERED)
def in_order(node: sp.Basic) -> tuple[sp.Symbol, ...]:
    """Its free symbols as they are printed. Unlike an order by name, this survives renaming."""
    if not node.args:
        return tuple(symbols_in(node))
    free = symbols_in(node)
    return tuple(dict.fromkeys(s for part in node.args for s in in_order(part) if s in free))


def differentiated(node: sp.Expr, rate: Callable[[sp.Symbol], sp.Expr]) -> sp.Expr:
    """The derivative by the chain rule, where `rate` gives that of each symbol."""
    rates = {symbol: rate(symbol) for symbol in in_order(node)}
    moving = {symbol for symbol, own in rates.items() if own is not ZERO}
    done: dict[sp.Expr, sp.Expr] = {}

    def visit(part: sp.Expr) -> sp.Expr:
        if symbols_in(part).isdisjoint(moving):
            return ZERO
        if part not in done:
            done[part] = rates[part] if part.is_Symbol else _by_rule(part, visit)
        return done[part]

    return visit(node)


class NoDerivative(Exception):
    """It holds a function whose derivative is not known."""


def _by_rule(node: sp.Expr, of: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    parts = node.args
    if node.is_Add:
        return add(*map(of, parts))
    if node.is_Mul:
        return add(*(multiply(*parts[:n], of(p), *parts[n + 1 :]) for n, p in enumerate(parts)))
    if node.is_Pow:
        base, exponent = parts
        lower = exponent - 1 if exponent.is_Rational else add(exponent, MINUS_ONE)
        logarithm = ONE if base is sp.E else sp.log(base, evaluate=False)
        by_base = multiply(exponent, power(base, lower), of(base))
        return add(by_base, multiply(node, logarithm, of(exponent)))
    if isinstance(node, sp.Abs):
        return multiply(divide(node, parts[0]), of(parts[0]))
    if isinstance(node, sp.sign | sp.floor | sp.ceiling):
        return ZERO
    if isinstance(node, sp.re | sp.im | sp.conjugate):
        return node.func(of(parts[0]), evaluate=False)
    if isinstance(node, sp.Piecewise):
        return with_parts(node, (with_parts(case, (of(case[0]), case[1])) for case in parts))
    if isinstance(node, sp.Integral):
        body, (variable, start, stop) = parts
        inside = with_parts(node, (of(body), parts[1])) if of(body) is not ZERO else ZERO
        upper, lower = (multiply(replaced(body, {variable: e}), of(e)) for e in (stop, start))
        return add(inside, subtract(upper, lower))
    if isinstance(node, sp.Sum) and all(of(end) is ZERO for end in parts[1][1:]):
        return with_parts(node, (of(parts[0]), parts[1]))
    if not isinstance(node, sp.Function | sp.Max | sp.Min) or isinstance(node, Binding):
        raise NoDerivative(node.func.__name__)
    terms = []
    for place, part in enumerate(parts):
        if of(part) is not ZERO:
            stand_ins, slope = _slope(node.func, len(parts), place)
            terms.append(
                multiply(replaced(slope, dict(zip(stand_ins, parts, strict=True))), of(part))
            )
    return add(*terms)


@lru_cache(maxsize=512)
def _slope(function: type[sp.Function], count: int, place: int) -> tuple[list[sp.Dummy], sp.Expr]:
    stand_ins = [sp.Dummy(real=True) for _ in range(count)]
    slope = function(*stand_ins).diff(stand_ins[place])
    if slope.has(sp.Derivative, sp.Subs):
        raise NoDerivative(function.__name__)
    return stand_ins, slope


def solved_if_linear(gap: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The value of the symbol that makes the gap zero, and the factor that was divided out."""
    if not is_linear(gap, symbol):
        return None
    slope = differentiated(gap, lambda other: ONE if other == symbol else ZERO)
    return divide(negate(replaced(gap, {symbol: ZERO})), slope), slope


@lru_cache(maxsize=_REMEMBERED)
def repeated_in(node: sp.Basic) -> frozenset[sp.Symbol]:
    """The symbols that stand in it more than once."""
    seen: set[sp.Symbol] = set()
    repeated: set[sp.Symbol] = set()
    for part in node.args:
        own = symbols_in(part)
        repeated |= (own & seen) | (repeated_in(part) if part.args else frozenset())
        seen |= own
    return frozenset(repeated)


def uses(node: sp.Basic, symbol: sp.Symbol) -> int:
    """Whether it stands there never, once or more often."""
    return (symbol in symbols_in(node)) + (symbol in repeated_in(node))


@lru_cache(maxsize=_REMEMBERED)
def is_linear(node: sp.Expr, symbol: sp.Symbol) -> bool:
    """Whether, as it is written, it is at most of the first degree in the symbol."""
    holders = [part for part in node.args if symbol in symbols_in(part)]
    if holders and not (node.is_Add or (node.is_Mul and len(holders) == 1)):
        return False
    return all(is_linear(part, symbol) for part in holders)


@lru_cache(maxsize=_REMEMBERED)
def magnitude(node: sp.Expr) -> sp.Expr:
    """What it would come to if nothing cancelled: the scale on which it may count as zero."""
    if node.is_Add or node.is_Mul:
        return with_parts(node, map(magnitude, node.args))
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        return power(magnitude(node.base), node.exp)
    if isinstance(node, sp.Integral):
        whole = with_parts(node, (magnitude(node.args[0]), node.args[1]))
        return sp.Abs(whole, evaluate=False)
    return abs(node) if node.is_Rational else sp.Abs(node, evaluate=False)
