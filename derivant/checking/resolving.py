"""Carries out the derivatives, function calls and evaluation bars of a printed expression."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import sympy as sp

from derivant.checking.calculus import (
    Antiderivative,
    Differential,
    Partial,
    Rate,
    UnknownDependence,
    closed_form,
    derivative,
)
from derivant.checking.exact import binder, evaluated, rebuilt, substituted
from derivant.checking.functions import Applied, Arbitrary, At, Binding, Limit, Member
from derivant.checking.laurent import TooHard
from derivant.checking.setting import Setting
from derivant.letters import Role

BOUND = "·"
"""Marks the name of a bound variable, so that no definition or value of that name can reach it."""

_ACCUMULATORS = (sp.Integral, sp.Sum, sp.Product)
_OPERATORS = (Rate, Differential, Applied, Member, Binding, Antiderivative, *_ACCUMULATORS)


class Resolver:
    """`parameters` says what each function is a function of; `varying`, what has a differential.

    `unknowns` collects the values, such as y(0), of functions that are only constrained, and
    `doubts` the reasons why a result may not be what the author meant.
    """

    def __init__(
        self,
        setting: Setting,
        parameters: Mapping[sp.Symbol, tuple[sp.Symbol, ...]],
        varying: Sequence[sp.Symbol],
    ) -> None:
        self.setting = setting
        self.unknowns: dict[sp.Symbol, sp.Symbol] = {}
        self.doubts: list[str] = []
        self.vanished: dict[sp.Basic, None] = {}
        """The printed derivatives that are 0 only because nothing says that their symbols vary."""
        self._parameters = parameters
        self._varying = varying
        self._done: dict[sp.Basic, sp.Basic] = {}

    def define(self, symbol: sp.Symbol, printed: sp.Expr) -> None:
        value = self(printed)
        with suppress(TooHard):
            value = evaluated(value) if value.is_number else value
        self.setting = self.setting.where({symbol: value})

    def __call__(self, node: sp.Basic) -> sp.Basic:
        if node.is_Atom:
            value = self.setting.definitions.get(node)
            return value if value is not None and value.has(Antiderivative) else node
        if node not in self._done:
            parts = [self(part) for part in node.args]
            if isinstance(node, _OPERATORS):
                self._done[node] = self._operator(node, parts)
            else:
                is_same = all(
                    new is old or new == old for new, old in zip(parts, node.args, strict=True)
                )
                self._done[node] = node if is_same else rebuilt(node, parts)
        return self._done[node]

    def _operator(self, node: sp.Basic, parts: list[sp.Basic]) -> sp.Basic:
        if isinstance(node, Rate):
            rate = self._rate(parts[0], parts[1], is_partial=isinstance(node, Partial))
            reached = self.setting.reach(node.args[0])
            if rate == 0 and self.setting.free(node.args[0]) and parts[1] not in reached:
                self.vanished[node] = None
            return rate
        if isinstance(node, Differential):
            steps = (
                derivative(parts[0], s, self.setting) * Differential.step(s) for s in self._varying
            )
            constants = set(self.setting.free(parts[0])) - set(self._varying)
            if constants or not self.setting.definitions:
                self.doubts.append("nothing says which of its symbols are constant")
            return sp.Add(*steps)
        if isinstance(node, Applied):
            return self._applied(node.args[0], int(parts[1]), parts[2:])
        if isinstance(node, Member) and parts[0] in self._parameters:
            return self._applied(parts[0], 0, parts[1:])
        if isinstance(node, At):
            return self._at(*parts)
        if isinstance(node, Limit):
            return Limit(*self._bound(*parts[:2]), *parts[2:])
        if isinstance(node, _ACCUMULATORS):
            body, variable = self._bound(parts[0], parts[1][0])
            if isinstance(node, sp.Integral) and body.has(sp.DiracDelta):
                return _sifted(body, variable, *parts[1][1:])
            whole = binder(node.func, body, sp.Tuple(variable, *parts[1][1:]))
            # Exact, and nested quadrature would take minutes.
            is_nested = isinstance(node, sp.Integral) and node.function.has(sp.Integral)
            return _polynomials_integrated(whole) if is_nested else whole
        return rebuilt(node, parts)

    def _rate(self, above: sp.Expr, below: sp.Expr, is_partial: bool) -> sp.Expr:
        setting = self.setting
        is_free = below.is_Symbol and setting.free(below) in ([], [below])
        if is_free and not any(y == below for y, _ in setting.rates):
            reached = setting.reach(above)
            varies = below in reached or any((symbol, below) in setting.rates for symbol in reached)
            if not varies and setting.free(above):
                self.doubts.append(f"nothing says what varies with {below}")
            return derivative(above, below, setting)
        beside = setting.freeing([below]).reach(above) if below.is_Symbol else frozenset()
        if below in beside and (is_partial or not beside & (setting.reach(below) - {below})):
            if is_partial or below in setting.definitions:
                return derivative(above, below, setting)
        elif is_partial and isinstance(below, Arbitrary):
            stand_in = sp.Dummy(real=True)
            whole = evaluated(self._inlined(above, set(below.args[:1])))
            return whole.xreplace({below: stand_in}).diff(stand_in).xreplace({stand_in: below})
        along = self._shared_variable(above, below)
        speed = derivative(below, along, setting)
        return derivative(above, along, setting) / speed

    def _shared_variable(self, above: sp.Expr, below: sp.Expr) -> sp.Symbol:
        """The one variable along which both change, so that their rates can be divided."""

        def variables(part: sp.Expr) -> set[sp.Symbol]:
            free = set(self.setting.free(part)) - self.setting.ranges.keys()
            rates = self.setting.rates
            return {by for y, by in rates if y in free} | (free - {y for y, _ in rates})

        shared = variables(above) & variables(below)
        declared = shared & {v for own in self._parameters.values() for v in own}
        usual = {symbol for symbol in shared if symbol.name in Role.PARAMETER}
        for candidates in (shared, declared, usual):
            if len(candidates) == 1:
                return candidates.pop()
        raise UnknownDependence("it has a derivative, and nothing says what varies")

    def _applied(self, function: sp.Symbol, order: int, arguments: list[sp.Expr]) -> sp.Expr:
        parameters = self._parameters.get(function, ())
        if len(parameters) != len(arguments) or (order and len(arguments) > 1):
            raise UnknownDependence(f"it is not clear what {function} is a function of")
        value = function
        for _ in range(order):
            value = derivative(value, parameters[0], self.setting)
        if tuple(arguments) == parameters and not self.setting.involves(value, Arbitrary):
            return self(value)
        if function in self.setting.definitions:
            return substituted(
                self._closed(value, set(parameters)), dict(zip(parameters, arguments, strict=True))
            )
        name = f"{function.name}{'′' * order}({', '.join(str(evaluated(a)) for a in arguments)})"
        self.unknowns[sp.Symbol(name, real=True)] = function
        if not all(argument.is_number for argument in arguments):
            self.doubts.append(f"too little is given about {function} to say more")
        return sp.Symbol(name, real=True)

    def _at(self, body: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr:
        body, variable = self._bound(body, variable)
        if not value.has(sp.oo, -sp.oo):
            direct = substituted(body, {variable: value})
            if not evaluated(direct).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
                return direct
        return Limit(body, variable, value, 0)

    def _bound(self, body: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Symbol]:
        if body.has(Antiderivative):
            raise UnknownDependence("an integral with no limits has no single value")
        body = self._closed(body, {variable})
        depth = len(body.atoms(Binding, *_ACCUMULATORS))
        own = sp.Symbol(f"{variable.name}{BOUND}{depth}", real=True)
        return substituted(body, {variable: own}), own

    def _closed(self, body: sp.Expr, variables: set[sp.Symbol]) -> sp.Expr:
        """The body with all that depends on the variables written out in them."""
        reached = self.setting.freeing(variables).reach(body)
        is_hidden = any(y in reached and by in variables for y, by in self.setting.rates)
        if is_hidden or any(symbol in reached for symbol in self.unknowns if not _is_value(symbol)):
            raise UnknownDependence(
                "it needs all the values of a function that is only constrained"
            )
        return self._inlined(body, variables)

    def _inlined(self, node: sp.Expr, variables: set[sp.Symbol]) -> sp.Expr:
        definitions = self.setting.definitions
        values = {
            symbol: self._inlined(definitions[symbol], variables)
            for symbol in node.atoms(sp.Symbol) & definitions.keys() - variables
            if self.setting.reach(symbol) & variables
        }
        return substituted(node, values)


def _sifted(body: sp.Expr, variable: sp.Symbol, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    """Each impulse picks out one value. One at the start counts, as in a Laplace transform."""
    impulses = {impulse: sp.Dummy() for impulse in sorted(body.atoms(sp.DiracDelta), key=str)}
    linear, terms = evaluated(substituted(body, impulses)), []
    for impulse, stand_in in impulses.items():
        weight, line = linear.diff(stand_in), evaluated(impulse.args[0])
        slope = line.diff(variable)
        if weight.has(*impulses.values()) or not slope or slope.has(variable) or impulse.args[1:]:
            raise UnknownDependence("an impulse in it picks out no single value")
        place = sp.expand(variable - line / slope)
        value = substituted(weight, {variable: place}) / abs(slope)
        terms.append(sp.Piecewise((value, (place >= start) & (place < stop)), (0, True)))
    rest = linear.xreplace(dict.fromkeys(impulses.values(), sp.S.Zero))
    return sp.Add(*terms, binder(sp.Integral, rest, sp.Tuple(variable, start, stop)) if rest else 0)


def _polynomials_integrated(integral: sp.Integral) -> sp.Expr:
    def integrated(one: sp.Integral) -> sp.Expr:
        return closed_form(one) if one.function.is_polynomial(*one.variables) else one

    inner = evaluated(integral.function).replace(lambda n: isinstance(n, sp.Integral), integrated)
    return integrated(binder(sp.Integral, inner, evaluated(integral.limits[0])))


def _is_value(unknown: sp.Symbol) -> bool:
    """Whether it is like y(0), and so is the same wherever it stands."""
    return not any(letter.isalpha() for letter in unknown.name.partition("(")[2].replace("pi", ""))
