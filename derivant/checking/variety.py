"""Generic points at which some equations all hold. A claim then costs one evaluation.

An equation that gives a symbol outright, or is linear in one, defines that symbol. The others are
constraints, which Gauss-Newton meets by moving the symbols that are left free.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
import sympy as sp

from derivant.checking.on_arrays import Array, tape
from derivant.checking.roots import Residuals, gauss_newton
from derivant.checking.sampling import COLUMNS, MODERATE, POSITIVE, column_of, factors_near_one
from derivant.checking.terms import (
    in_order,
    kinds_in,
    magnitude,
    replaced,
    solved_if_linear,
    subtract,
    symbols_in,
    tree_size,
    uses,
)

FEWEST_POINTS = 3
_AGREEMENT = 1e-9
_AGREEMENT_OF_INTEGRALS = 1e-6
_MOST_PIVOTS = 4
_MOST_STARTS = 33
_LARGEST_WRITTEN_OUT = 150
_THIN = 6
"""With fewer points than this, new ones are sought near them."""


@lru_cache(maxsize=1 << 14)
def gap_of(relation: sp.Rel) -> sp.Expr:
    return subtract(*relation.args)


@lru_cache(maxsize=1 << 14)
def scale_of(relation: sp.Rel) -> sp.Expr:
    return magnitude(gap_of(relation))


def subject_of(equation: sp.Rel) -> sp.Symbol | None:
    """The symbol that it gives outright."""
    for side, other in (equation.args, equation.args[::-1]):
        if side.is_Symbol and side not in symbols_in(other):
            return side
    return None


@dataclass(frozen=True, eq=False)
class Variety:
    """`values` has an array for each symbol, and `valid` says which of its columns are points.

    `whole` symbols take whole numbers. `divisors` are the factors that were divided out.
    """

    whole: frozenset[sp.Symbol] = frozenset()
    definitions: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    constraints: tuple[sp.Rel, ...] = ()
    bounds: tuple[sp.Rel, ...] = ()
    divisors: tuple[sp.Expr, ...] = ()
    values: dict[sp.Symbol, Array] = field(default_factory=dict)
    valid: Array = field(default_factory=lambda: np.ones(COLUMNS, bool))

    def __call__(self, *expressions: sp.Basic) -> list[Array]:
        """Values at the points. A symbol that is met for the first time is free."""
        self.draw(expressions)
        values = tape(*expressions)(self.values)
        return [value if np.ndim(value) else np.full(COLUMNS, value) for value in values]

    def draw(self, expressions: Iterable[sp.Basic]) -> None:
        for expression in expressions:
            for symbol in in_order(expression):
                if symbol not in self.values:
                    self.values[symbol] = column_of(len(self.values), symbol in self.whole)

    def agreement(self, relations: Sequence[sp.Rel], tolerance: float = 0) -> tuple[Array, Array]:
        """The points at which the equations all hold, and those at which they have values."""
        holds, defined = self.valid.copy(), self.valid.copy()
        for relation in map(self.opened, relations):
            gap, scale = self(gap_of(relation), scale_of(relation))
            is_rough = self._has_integrals or sp.Integral in kinds_in(relation)
            defined &= np.isfinite(gap) & np.isfinite(scale)
            holds &= abs(gap) <= (
                tolerance or (_AGREEMENT_OF_INTEGRALS if is_rough else _AGREEMENT)
            ) * abs(scale)
            if not holds.any():
                break
        return holds & defined, defined

    def opened(self, relation: sp.Rel) -> sp.Rel:
        """`y = 0` with y written out, as only its terms can show the scale on which it is zero."""
        while sp.S.Zero in relation.args and not gap_of(relation).is_Add:
            defined = symbols_in(relation) & self.definitions.keys()
            if not defined:
                break
            values = {symbol: self.definitions[symbol] for symbol in defined}
            relation = sp.Basic.__new__(sp.Eq, replaced(gap_of(relation), values), sp.S.Zero)
        return relation

    def satisfies(self, relations: Sequence[sp.Rel], tolerance: float = 0) -> bool:
        """Whether the equations hold throughout some part of the variety."""
        holds, defined = self.agreement(relations, tolerance)
        if holds.sum() < FEWEST_POINTS:
            return False
        # Among values of very unlike size, a wrong term is easily too small to show.
        telling = MODERATE if (defined & MODERATE).sum() >= FEWEST_POINTS else defined
        most = 0.7 * (defined & telling & POSITIVE).sum() * bool(tolerance)
        return bool((holds & telling).sum() >= max(FEWEST_POINTS, most))

    def within(self, bounds: Sequence[sp.Rel]) -> Variety | None:
        """The part in which some inequalities hold, if any points are left."""
        self.draw(bounds)
        return replace(self, bounds=(*self.bounds, *bounds))._placed()

    def scaled(self, symbol: sp.Symbol, factor: float) -> Variety:
        """With one free symbol that much larger at each point."""
        return self._settled({**self.values, symbol: self.values[symbol] * factor})

    def solving(self, equations: Sequence[sp.Rel], spared: Iterable[sp.Symbol]) -> Variety | None:
        """As `meeting`, but None too if that would take a search for roots."""
        variety, constraints = self._defined_by(equations, spared, False)
        if variety is self or constraints or not variety._meets_its_rules():
            return self if variety is self and not constraints else None
        return variety if variety.valid.sum() >= _THIN else variety._placed()

    def meeting(
        self,
        equations: Sequence[sp.Rel],
        spared: Iterable[sp.Symbol] = (),
        as_constraints: bool = False,
    ) -> Variety | None:
        """The part in which more equations hold. `spared` symbols are defined only if need be."""
        variety, constraints = self._defined_by(equations, spared, as_constraints)
        if variety is self and not constraints:
            return self
        if not constraints and variety.valid.sum() >= _THIN and variety._meets_its_rules():
            return variety
        return replace(variety, constraints=(*variety.constraints, *constraints))._placed()

    def _defined_by(
        self, equations: Sequence[sp.Rel], spared: Iterable[sp.Symbol], as_constraints: bool
    ) -> tuple[Variety, list[sp.Rel]]:
        """The variety with the equations that define a symbol, and those that are left."""
        variety: Variety = self
        constraints = []
        for equation in equations:
            equation = variety.opened(equation)
            holds, defined = variety.agreement([equation])
            if holds.any() and holds.sum() >= 0.9 * defined.sum():
                continue
            forms = () if as_constraints else variety._forms(equation)
            ways = (way for form in forms for way in variety._defining(form, frozenset(spared)))
            narrower = next(filter(None, ways), None)
            constraints += [equation] * (narrower is None)
            variety = narrower or variety
        return variety, constraints

    def reach(self, symbols: Iterable[sp.Symbol]) -> set[sp.Symbol]:
        """The symbols, and all that those which are defined rest on."""
        reached, waiting = set(), list(symbols)
        while waiting:
            if (symbol := waiting.pop()) not in reached:
                reached.add(symbol)
                waiting += symbols_in(self.definitions.get(symbol, sp.S.Zero))
        return reached

    @cached_property
    def unknowns(self) -> list[sp.Symbol]:
        """The free symbols that the constraints may move."""
        reached = self.reach(s for rule in self.constraints for s in symbols_in(rule))
        return [s for s in self.values if s in reached - self.whole and s not in self.definitions]

    def residuals(self, values: Mapping[sp.Symbol, Array]) -> Residuals:
        needed = self.reach(s for rule in self.constraints for s in symbols_in(rule))
        order = [symbol for symbol in self._order if symbol in needed]
        results = tape(*map(gap_of, self.constraints), *map(scale_of, self.constraints))

        def at(unknowns: Array) -> tuple[Array, Array]:
            known = {**values, **dict(zip(self.unknowns, unknowns, strict=True))}
            for symbol in order:
                known[symbol] = tape(self.definitions[symbol])(known)[0]
            both = np.empty((2 * len(self.constraints), *unknowns.shape[1:]), unknowns.dtype)
            for place, result in enumerate(results(known)):
                both[place] = result
            return both[: len(self.constraints)], abs(both[len(self.constraints) :])

        return at

    def _forms(self, equation: sp.Rel) -> Iterator[sp.Rel]:
        """As it stands, and then with ever more of its definitions written out."""
        yield equation
        gap = gap_of(equation)
        while defined := symbols_in(gap) & self.definitions.keys():
            gap = replaced(gap, {symbol: self.definitions[symbol] for symbol in defined})
            if tree_size(gap) > _LARGEST_WRITTEN_OUT:
                return
            yield sp.Basic.__new__(sp.Eq, gap, sp.S.Zero)

    def _defining(self, equation: sp.Rel, spared: frozenset[sp.Symbol]) -> Iterator[Variety | None]:
        subject, gap = subject_of(equation), gap_of(equation)
        if gap is sp.S.Zero:
            return
        free = [s for s in in_order(gap) if s not in self.definitions and s not in self.whole]
        defined = self.reach(s for s in symbols_in(gap) if s in self.definitions)
        if subject is not None and subject not in self.definitions and subject not in defined:
            value = equation.rhs if subject == equation.lhs else equation.lhs
            yield self._with(subject, value, sp.S.One)
        in_use = {s for value in self.definitions.values() for s in symbols_in(value)}
        # The slope along a symbol that stands twice is a sum, which another equation may make zero.
        free.sort(key=lambda symbol: (symbol in spared, uses(gap, symbol), symbol in in_use))
        linear = (
            (symbol, solved)
            for symbol in free
            if symbol != subject and symbol not in defined
            if (solved := solved_if_linear(gap, symbol))
        )
        for _, (symbol, (value, divisor)) in zip(range(_MOST_PIVOTS), linear, strict=False):
            # In m·a = m·g, to solve for m would make it zero.
            if self._is_nonzero(divisor) and (len(free) == 1 or self._is_nonzero(value)):
                yield self._with(symbol, value, divisor)

    def _is_nonzero(self, expression: sp.Expr) -> bool:
        value, scale = self(expression, magnitude(expression))
        return bool(((abs(value) > _AGREEMENT * abs(scale)) & self.valid).sum() >= FEWEST_POINTS)

    def _with(self, symbol: sp.Symbol, value: sp.Expr, divisor: sp.Expr) -> Variety | None:
        divisors = (*self.divisors, divisor) if symbols_in(divisor) else self.divisors
        other = replace(self, definitions={**self.definitions, symbol: value}, divisors=divisors)
        values, changed = dict(self.values), {symbol}
        for defined in other._order:
            if defined == symbol or not changed.isdisjoint(symbols_in(other.definitions[defined])):
                changed.add(defined)
                values[defined] = tape(other.definitions[defined])(values)[0] + np.zeros(COLUMNS)
        valid = self.valid & np.isfinite([values[s] for s in changed]).all(axis=0)
        return replace(other, values=values, valid=valid) if valid.any() else None

    @cached_property
    def _order(self) -> list[sp.Symbol]:
        """The defined symbols, each after those that it rests on."""
        order: dict[sp.Symbol, None] = {}

        def visit(symbol: sp.Symbol) -> None:
            if symbol in self.definitions and symbol not in order:
                for inner in in_order(self.definitions[symbol]):
                    visit(inner)
                order[symbol] = None

        for symbol in self.definitions:
            visit(symbol)
        return list(order)

    @cached_property
    def _has_integrals(self) -> bool:
        parts = (*self.definitions.values(), *self.constraints)
        return any(sp.Integral in kinds_in(part) for part in parts)

    def _meets_its_rules(self) -> bool:
        holds, _ = self.agreement(self.constraints)
        return not self.bounds and bool((holds == self.valid).all())

    def _placed(self) -> Variety | None:
        """The variety with its points moved onto it, or None if too few can be."""
        placed = self._settled(dict(self.values)) if self.constraints or self.bounds else self
        for attempt in range(1 if self.constraints else 2):
            if 0 < placed.valid.sum() < _THIN:
                placed = placed._settled(placed._bred(attempt))
        return placed if placed.valid.sum() >= FEWEST_POINTS else None

    def _bred(self, attempt: int) -> dict[sp.Symbol, Array]:
        """Values in which each column that is no point is put near one that is."""
        parents = np.resize(np.flatnonzero(self.valid), COLUMNS)
        return {
            symbol: np.where(
                self.valid,
                column,
                column[parents]
                * (1 if symbol in self.whole else factors_near_one(number, attempt)),
            )
            for number, (symbol, column) in enumerate(self.values.items())
        }

    def _settled(self, values: dict[sp.Symbol, Array]) -> Variety:
        valid = np.ones(COLUMNS, bool)
        if self.constraints and not self.unknowns:
            return replace(self, valid=~valid)
        if self.constraints:
            starts = np.array([values[symbol] for symbol in self.unknowns])
            parts = (*self.definitions.values(), *self.constraints)
            if any(type(sp.I) in kinds_in(part) for part in parts):
                starts = starts + 0j
            tried = np.flatnonzero(self.valid if self.valid.sum() > _THIN else valid)
            tried = tried[:: len(tried) // _MOST_STARTS + 1]
            some = {symbol: column[tried] for symbol, column in values.items()}
            roots, found = gauss_newton(self.residuals(some), starts[:, tried])
            starts[:, tried[found]] = roots[:, found]
            valid = np.isin(np.arange(COLUMNS), tried[found])
            values |= dict(zip(self.unknowns, starts, strict=True))
        for symbol in self._order:
            values[symbol] = tape(self.definitions[symbol])(values)[0] + np.zeros(COLUMNS)
            valid = valid & np.isfinite(values[symbol])
        for holds in tape(*self.bounds)(values) if self.bounds else ():
            valid = valid & (holds == 1)
        return replace(self, values=values, valid=valid)
