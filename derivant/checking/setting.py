"""What is known while a relation is judged: which symbols are free, and what the others are."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import sympy as sp

from derivant.checking.functions import Agrees, Binding, Member

deg = sp.pi / 180


@dataclass(frozen=True)
class Range:
    """The values that a symbol may take. Each bound has the symbol alone on its left."""

    bounds: tuple[sp.Rel, ...] = ()
    typical: tuple[sp.Expr, sp.Expr] | None = None
    angle: bool = False
    integer: bool = False
    family: bool = False
    """Whether the symbol stands for many, by index, each of which has this range."""


@dataclass(frozen=True, eq=False)
class Setting:
    """A relation holds in a setting if it holds for all values of the free symbols.

    A symbol with a definition stands for it; every other symbol is free within its range and the
    conditions. `rates` maps (y, x) to the symbol for dy/dx. `general` is a setting of which this
    one is a special case, so that a proof there is a proof here. Values are real throughout,
    unless the setting `is_complex`.
    """

    ranges: Mapping[sp.Symbol, Range] = field(default_factory=dict)
    definitions: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    conditions: tuple[sp.Basic, ...] = ()
    units: Mapping[sp.Symbol, str] = field(default_factory=dict)
    rates: Mapping[tuple[sp.Symbol, sp.Symbol], sp.Symbol] = field(default_factory=dict)
    general: Setting | None = None
    is_complex: bool = False

    def where(self, values: Mapping[sp.Symbol, sp.Expr]) -> Setting:
        """This setting with some symbols fixed."""
        if not values:
            return self
        exact = {symbol: sp.S(value) for symbol, value in values.items()}
        inherits = self.general is not None and not exact.keys() & self.definitions.keys()
        return replace(
            self,
            definitions={**self.definitions, **exact},
            general=self.general.where(exact) if self.general and inherits else None,
        )

    def given(self, *conditions: sp.Basic) -> Setting:
        """This setting, narrowed to where the conditions hold."""
        return replace(self, conditions=(*self.conditions, *conditions)) if conditions else self

    def bounded(self, *rules: sp.Basic) -> Setting:
        """Like `given`, but a bound on a free symbol joins its range, and so guides the sampling."""
        ranges, conditions = dict(self.ranges), []
        for rule in rules:
            orders = rule.is_Relational and rule.rel_op not in ("==", "!=")
            turned = (rule, _reversed(rule)) if orders else ()
            bound = next(
                (r for r in turned if r.lhs.is_Symbol and r.lhs not in self.definitions), None
            )
            if bound is None:
                conditions.append(rule)
            else:
                own = ranges.get(bound.lhs, Range())
                ranges[bound.lhs] = replace(own, bounds=(*own.bounds, bound))
        return replace(self, ranges=ranges).given(*conditions)

    def whole(self, *symbols: sp.Symbol) -> Setting:
        """This setting, narrowed to where the symbols are whole numbers."""
        free = [symbol for symbol in symbols if symbol not in self.definitions]
        ranges = {s: replace(self.ranges.get(s, Range()), integer=True) for s in free}
        nearest = ((s, sp.floor(s + sp.S.Half, evaluate=False)) for s in symbols if s not in free)
        return replace(self, ranges={**self.ranges, **ranges}).given(*(Agrees(*n) for n in nearest))

    def freeing(self, symbols: Iterable[sp.Symbol]) -> Setting:
        """This setting without the definitions of some symbols."""
        freed = set(symbols)
        kept = {s: value for s, value in self.definitions.items() if s not in freed}
        return replace(self, definitions=kept, general=None)

    def is_angle(self, symbol: sp.Symbol) -> bool:
        symbol = symbol.args[0] if isinstance(symbol, Member) else symbol
        return symbol in self.angles

    @cached_property
    def angles(self) -> frozenset[sp.Symbol]:
        return frozenset(symbol for symbol, own in self.ranges.items() if own.angle)

    @cached_property
    def constraints(self) -> tuple[sp.Basic, ...]:
        """Every bound and condition."""
        return (
            *(b for r in self.ranges.values() if not r.family for b in r.bounds),
            *self.conditions,
        )

    @cached_property
    def bound(self) -> frozenset[sp.Symbol]:
        """The symbols that integrals and sums in the definitions run over."""
        return frozenset().union(*map(_bound_in, self.definitions.values()))

    def reach(self, expression: sp.Basic) -> frozenset[sp.Symbol]:
        """Every symbol that the value of an expression rests on, defined or free."""
        known = self._reached.get(expression)
        if known is None:
            if isinstance(expression, sp.Symbol):
                known = frozenset([expression])
                if expression in self.definitions:
                    known |= self.reach(self.definitions[expression])
            elif isinstance(expression, sp.Lambda):
                known = self.reach(expression.expr) - set(expression.variables)
            elif isinstance(expression, Binding):
                body, variable, *others = expression.args
                known = (self.reach(body) - {variable}).union(*map(self.reach, others))
            elif _is_definite(expression):
                known = self.reach(expression.function)
                for variable, *ends in expression.limits:
                    known = (known - {variable}).union(*map(self.reach, ends))
            else:
                known = frozenset().union(*(self.reach(part) for part in expression.args))
            self._reached[expression] = known
        return known

    def involves(self, expression: sp.Basic, *kinds: type | sp.Basic) -> bool:
        """Whether the expression, or a definition that it rests on, has one of these in it."""
        definitions = (self.definitions.get(symbol, symbol) for symbol in self.reach(expression))
        return any(_has(part, kinds) for part in (expression, *definitions))

    def free(self, *expressions: sp.Basic) -> list[sp.Symbol]:
        """The free symbols that the expressions rest on, those with a range first."""
        reached = {s for e in expressions for s in self.reach(e)} - self.definitions.keys()
        declared = [symbol for symbol in self.ranges if symbol in reached]
        return declared + sorted(reached - self.ranges.keys(), key=lambda symbol: symbol.name)

    def expand(self, expression: sp.Basic, keep: Iterable[sp.Symbol] = ()) -> sp.Basic:
        """The expression with every definition put in, but for those of `keep`."""
        done: dict[sp.Symbol, sp.Expr] = {symbol: symbol for symbol in keep}

        def expanded(part: sp.Basic) -> sp.Basic:
            for symbol in part.free_symbols & self.definitions.keys():
                if symbol not in done:
                    done[symbol] = expanded(self.definitions[symbol])
            return part.xreplace(done)

        return expanded(expression)

    @cached_property
    def _reached(self) -> dict[sp.Basic, frozenset[sp.Symbol]]:
        return {}


# The many settings of a derivation have the same definitions, so each is walked once.
@lru_cache(maxsize=4096)
def _bound_in(expression: sp.Basic) -> frozenset[sp.Symbol]:
    binders = expression.atoms(sp.Integral, sp.Sum)
    return frozenset(variable for binder in binders for variable in binder.variables)


@lru_cache(maxsize=4096)
def _has(expression: sp.Basic, kinds: tuple[type | sp.Basic, ...]) -> bool:
    return bool(expression.has(*kinds))


def _is_definite(node: sp.Basic) -> bool:
    accumulates = isinstance(node, sp.Integral | sp.Sum | sp.Product)
    return accumulates and all(len(limits) == 3 for limits in node.limits)


def _reversed(rule: sp.Rel) -> sp.Rel:
    operator = rule.rel_op.translate(str.maketrans("<>", "><"))
    return sp.Rel(rule.rhs, rule.lhs, operator, evaluate=False)
