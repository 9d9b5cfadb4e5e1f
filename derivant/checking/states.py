"""Thermodynamic partials such as (∂P/∂T)_V, and changes such as Δ(PV), as plain algebra.

Every state variable is a function of a few coordinates, and its slopes along them are symbols. A
partial is then a ratio of Jacobians, and each given equation holds for the slopes as well.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import sympy as sp

from derivant.checking.calculus import Differential, Held, Partial, UnknownDependence
from derivant.checking.exact import evaluated, substituted
from derivant.checking.functions import Change
from derivant.letters import Role

_MOST_COORDINATES = 3


class States:
    """`givens` are those that were printed, with what follows from them for slopes and changes.

    `doubt` says why a counterexample may only show that a law was not given.
    """

    def __init__(self, givens: Sequence[sp.Rel], claims: Sequence[sp.Rel]) -> None:
        self.givens, self.doubt = list(givens), ""
        self.assumed: list[str] = []
        self._slopes: dict[sp.Symbol, list[sp.Expr]] = {}
        self._changes: dict[sp.Symbol, sp.Expr] = {}
        self._cyclic = _cyclic(claims)
        printed = sp.Tuple(*(substituted(one, self._cyclic) for one in (*claims, *givens)))
        if self._cyclic:
            self.assumed.append("in each partial derivative the third variable is held fixed")
        if printed.has(Held):
            self._with_slopes(printed, claims)
        if printed.has(Change):
            self._with_changes(printed)

    def __call__(self, printed: sp.Basic) -> sp.Basic:
        printed = substituted(printed, self._cyclic)
        if self._slopes:
            printed = substituted(printed, {one: self._partial(one) for one in printed.atoms(Held)})
        changes = printed.atoms(Change) if self._changes else ()
        return substituted(printed, {one: self._change(one.args[0]) for one in changes})

    def _with_slopes(self, printed: sp.Tuple, claims: Sequence[sp.Rel]) -> None:
        partials = [node for node in sp.preorder_traversal(printed) if isinstance(node, Held)]
        coordinates = max((one.args[1:] for one in partials), key=len)
        is_plain = all(
            len(one.args[1:]) == len(coordinates) and not one.args[0].has(Held, Partial)
            for one in partials
        )
        if not (is_plain and all(c.is_Symbol for c in coordinates[:_MOST_COORDINATES])):
            raise UnknownDependence("it is not clear what is held fixed in each of its partials")
        if len(coordinates) > _MOST_COORDINATES:
            raise UnknownDependence(f"a state has more than {_MOST_COORDINATES} coordinates")
        named = {s for node in printed.atoms(Held, Differential) for s in node.free_symbols}
        equations = [given for given in self.givens if given.is_Equality]
        spoken_of = {symbol for given in equations for symbol in given.free_symbols}
        fixed = {given.lhs for given in equations if given.rhs.is_number}
        others = {s for s in spoken_of if s.name in Role.STATE} - fixed
        others |= {g.lhs for g in equations if g.lhs.is_Symbol and g.rhs.free_symbols & named}
        for symbol in sorted(named | others, key=str):
            self._slopes[symbol] = [_slope(symbol, along, coordinates) for along in coordinates]
        self.givens = [one for given in self.givens for one in self._consequences(given)]
        claimed = {symbol for claim in claims for symbol in claim.free_symbols}
        is_calculus = len(named) <= len(coordinates) + 1 and claimed <= named
        if (unknown := (claimed & named) - spoken_of) and not (is_calculus and not spoken_of):
            self.doubt = f"nothing says how {min(unknown, key=str)} is tied to the other variables"
        elif not spoken_of and not _has_only_partials(claims):
            self.doubt = "no equation of state is given"

    def _consequences(self, given: sp.Rel) -> Iterator[sp.Rel]:
        count = len(next(iter(self._slopes.values())))
        if given.has(Differential) and given.is_Equality:
            gap = evaluated(given.lhs) - evaluated(given.rhs)
            steps = {step: sp.Dummy() for step in sorted(gap.atoms(Differential), key=str)}
            form = [
                (gap.xreplace(steps).diff(dummy), self._gradient(step.args[0]))
                for step, dummy in steps.items()
            ]
            if any(weight.has(*steps.values()) for weight, _ in form):
                raise UnknownDependence("a given is not linear in its differentials")
            for n in range(count):
                yield _vanishes(sum(weight * slopes[n] for weight, slopes in form))
            # A form that is zero has no curl. These are Maxwell's relations.
            for m, n in combinations(range(count), 2):
                pairs = [(self._gradient(weight), slopes) for weight, slopes in form]
                yield _vanishes(sum(a[m] * b[n] - a[n] * b[m] for a, b in pairs))
            return
        yield self(given)
        if given.is_Equality and not given.has(Held, Partial):
            yield from map(_vanishes, self._gradient(evaluated(given.lhs) - evaluated(given.rhs)))

    def _gradient(self, quantity: sp.Expr) -> list[sp.Expr]:
        rates = [(evaluated(quantity).diff(s), slopes) for s, slopes in self._slopes.items()]
        return [
            sp.Add(*(rate * slopes[n] for rate, slopes in rates)) for n in range(len(rates[0][1]))
        ]

    def _partial(self, partial: Held) -> sp.Expr:
        above, below, *held = map(self._gradient, partial.args)
        return sp.Matrix([above, *held]).det() / sp.Matrix([below, *held]).det()

    def _with_changes(self, printed: sp.Tuple) -> None:
        names = {symbol.name: symbol for symbol in printed.free_symbols}
        varying = {s for s in printed.free_symbols if f"Δ{s.name}" in names}
        for change in printed.atoms(Change):
            inside = change.free_symbols
            varying |= {s for s in inside if s.name in Role.STATE or not inside & varying}
        steps = {s: sp.Symbol(f"Δ{s.name}", real=True) for s in varying}
        self._changes = {s: sp.Add(s, step, evaluate=False) for s, step in steps.items()}
        laws = [
            substituted(given, self._changes)
            for given in self.givens
            if given.is_Equality and not given.has(Change, *steps.values())
            if not any(side.is_number for side in given.args) and given.free_symbols & varying
        ]
        self.givens = [*map(self, self.givens), *laws]
        self.doubt = "nothing says which of its symbols change, or by how little"

    def _change(self, quantity: sp.Expr) -> sp.Expr:
        after = substituted(quantity, self._changes)
        return sp.Add(after, sp.Mul(-1, quantity, evaluate=False), evaluate=False)


def _has_only_partials(claims: Sequence[sp.Rel]) -> bool:
    """Whether it could be a rule of calculus: a law has symbols of its own, or a lone partial."""
    rates = [claim.atoms(Held, Partial) for claim in claims]
    return all(
        len(own) > 1 and not substituted(claim, dict.fromkeys(own, sp.S.One)).free_symbols
        for claim, own in zip(claims, rates, strict=True)
    )


def _cyclic(claims: Sequence[sp.Rel]) -> dict[sp.Basic, sp.Basic]:
    """In the triple product each of three variables is differentiated along the next."""
    partials = {node for claim in claims for node in claim.atoms(Partial)}
    above, below = ({one.args[n] for one in partials} for n in (0, 1))
    if not (
        above == below and len(partials) == len(above) == 3 and all(s.is_Symbol for s in above)
    ):
        return {}
    return {one: Held(*one.args, *(above - set(one.args))) for one in partials}


def _slope(symbol: sp.Symbol, along: sp.Symbol, coordinates: Sequence[sp.Symbol]) -> sp.Expr:
    if symbol in coordinates:
        return sp.S(int(symbol == along))
    held = ",".join(str(other) for other in coordinates if other != along)
    return sp.Symbol(f"(∂{symbol}/∂{along})_{held}", real=True)


def _vanishes(expression: sp.Expr) -> sp.Rel:
    return sp.Eq(expression, 0, evaluate=False)
