"""Works out, from given equations and the derivatives in a claim, what varies with what.

A symbol that a given defines is differentiated through its definition. One that is differentiated
and never defined is an arbitrary function, unless a given constrains it: then each derivative is
a symbol of its own, and that given is differentiated too.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement

import sympy as sp

from derivant.checking.calculus import Differential, Partial, Rate, UnknownDependence, derivative
from derivant.checking.functions import Applied, Arbitrary, Member
from derivant.checking.resolving import Resolver
from derivant.checking.setting import Range, Setting
from derivant.letters import Role

Rates = dict[tuple[sp.Symbol, sp.Symbol], sp.Symbol]

_HIGHEST_ORDER = 5


class Dependence:
    """`setting` has the explicit definitions, `constraints` the other givens, ready to be solved.

    `outline` has those definitions as they are printed, and `implicit` pairs each other given with
    its resolved form. `functions` are those defined with their arguments. `orders` gives each derivative's symbol its order. `doubt` says why a counterexample in this
    setting could not be trusted, if there is a reason.
    """

    def __init__(
        self,
        givens: Sequence[sp.Rel],
        claims: Sequence[sp.Rel],
        is_complex: bool,
        parameters: Mapping[sp.Symbol, tuple[sp.Symbol, ...]] | None = None,
    ) -> None:
        self._printed = [*givens, *claims]
        self._rates = _rates(self._printed)
        self.parameters = dict(parameters or {})
        self._definitions: dict[sp.Symbol, sp.Expr] = {}
        implicit = [
            one for one in sorted(givens, key=_is_particular) if not self._defines(one, givens)
        ]
        self.functions = frozenset(self.parameters)
        self.outline = Setting(definitions=dict(self._definitions))
        self.orders: dict[sp.Symbol, int] = {}
        self.doubt = ""
        self.setting = self._with_functions(implicit, is_complex)
        differentials = (d.args[0] for one in self._printed for d in one.atoms(Differential))
        varying = {s for s in differentials if s.is_Symbol and s not in self._definitions}
        self.resolver = Resolver(self.setting, self.parameters, sorted(varying, key=str))
        for symbol in sorted(self._definitions, key=lambda s: len(self.outline.reach(s))):
            self.resolver.define(symbol, self._definitions[symbol])
        self.setting = self.resolver.setting
        self.implicit = [(relation, self.resolver(relation)) for relation in implicit]
        self.constraints = [resolved for _, resolved in self.implicit]
        self.constraints += self._differentiated(claims)

    def _defines(self, given: sp.Rel, givens: Sequence[sp.Rel]) -> bool:
        """Take a given as a definition, if it is one."""
        known = Setting(definitions=self._definitions)
        sides = [given.args, given.args[::-1]] if given.is_Equality else []
        for subject, body in sides[: 2 - given.lhs.has(Rate, Applied, Differential)]:
            symbol, parameters = _subject(subject)
            if symbol is None or symbol in self._definitions or symbol in known.reach(body):
                continue
            if parameters and not known.reach(body) & set(parameters):
                continue  # f(a) = 0 is one value of f.
            if any(by == symbol and y in known.reach(body) for y, by, _ in self._rates):
                continue  # x = r cos θ says how r varies with x.
            is_varying = any(y == symbol for y, _, _ in self._rates)
            if is_varying and body.is_number and sum(other.has(symbol) for other in givens) > 1:
                continue  # r = 3 beside dr/dt = 2 is r at one instant.
            self._definitions[symbol] = body
            if parameters:
                self.parameters[symbol] = parameters
            return True
        return False

    def _with_functions(self, implicit: Sequence[sp.Rel], is_complex: bool) -> Setting:
        applied = [node for one in self._printed for node in sorted(one.atoms(Applied), key=str)]
        functions = [*(y for y, _, _ in self._rates), *(node.args[0] for node in applied)]
        constrained = {symbol for one in implicit for symbol in self.outline.reach(one)}
        definitions = {}
        rates: Rates = {}
        for symbol in dict.fromkeys(s for s in functions if s is not None):
            own = [node.args[2:] for node in applied if node.args[0] == symbol]
            if symbol in self._definitions:
                if own and symbol not in self.parameters:
                    self.parameters[symbol] = self._variables_in(symbol, own)
                continue
            self.parameters[symbol] = parameters = self._variables_of(symbol, own)
            if not parameters:
                continue
            if symbol in constrained:
                rates |= self._derivatives(symbol, parameters)
            else:
                definitions[symbol] = Arbitrary(sp.Symbol(f"{symbol.name}()"), 0, *parameters)
        families = {node.args[0] for one in self._printed for node in one.atoms(Member)}
        families |= {node.args[0] for one in self._printed for node in one.atoms(Arbitrary)}
        families |= {function.args[0] for function in definitions.values()}
        ranges = {
            s: Range(family=True) for s in sorted(families - self._definitions.keys(), key=str)
        }
        return Setting(ranges, definitions, rates=rates, is_complex=is_complex)

    def _variables_in(
        self, symbol: sp.Symbol, applications: list[tuple[sp.Expr, ...]]
    ) -> tuple[sp.Symbol, ...]:
        """What `y` is a function of, where it is defined bare and then written `y(0)`."""
        reached = self.outline.reach(self._definitions[symbol])
        named = next((own for own in applications if set(own) <= reached), None)
        usual = usual_variable(sorted(reached, key=str))
        if named is None and (usual is None or len(applications[0]) > 1):
            raise UnknownDependence(f"nothing says what {symbol} is a function of")
        return named or (usual,)

    def _variables_of(
        self, symbol: sp.Symbol, applications: list[tuple[sp.Expr, ...]]
    ) -> tuple[sp.Symbol, ...]:
        """What a function that is not defined depends on."""
        own = [(by, is_partial) for y, by, is_partial in self._rates if y == symbol]
        plain = [
            one
            for one in applications
            if all(a.is_Symbol for a in one) and len(set(one)) == len(one)
        ]
        if plain:
            return min(
                plain, key=lambda one: (not {by for by, _ in own} <= set(one), _is_unusual(one))
            )
        if applications and not own:
            return tuple(sp.Symbol(f"x{n or ''}", real=True) for n in range(len(applications[0])))
        tied = {y for y, _, _ in self._rates} | {
            s for s, v in self._definitions.items() if not v.is_number
        }
        variables = list(dict.fromkeys(by for _, by, _ in self._rates if by.is_Symbol))
        independent = [by for by in variables if by not in tied]
        partial = list(dict.fromkeys(by for by, is_partial in own if is_partial and by.is_Symbol))
        if any(by in tied for by in partial):
            self.doubt = f"nothing says what is held fixed in the partial derivatives of {symbol}"
            if any((by, False) in own for by in partial):
                raise UnknownDependence(self.doubt)
            inner = {s for by in partial for s in self.outline.reach(by) - {by}}
            return tuple(by for by in partial if by not in inner)
        # Where each is differentiated along the other, one of them stays free.
        return tuple(independent) or tuple(by for by in variables[:1] if by != symbol)

    def _derivatives(self, symbol: sp.Symbol, variables: tuple[sp.Symbol, ...]) -> Rates:
        def named(along: Sequence[sp.Symbol]) -> sp.Symbol:
            name = derivative_name(
                symbol.name,
                [v.name for v in sorted(along, key=variables.index)],
                len(variables) > 1,
            )
            return sp.Symbol(name, real=True) if along else symbol

        rates: Rates = {}
        for order in range(_HIGHEST_ORDER + 1):
            for along in combinations_with_replacement(variables, order):
                self.orders[named(along)] = order
                rates |= {(named(along), by): named((*along, by)) for by in variables}
        return rates

    def _differentiated(self, claims: Sequence[sp.Rel]) -> list[sp.Rel]:
        """The derivatives of the constraints, up to the highest order that anything mentions."""
        if not self.orders:
            return []
        highest = max(map(self.order_of, (*self.constraints, *map(self.resolver, claims))))
        variables = list(dict.fromkeys(by for _, by in self.setting.rates))
        found = []
        for equation in self.constraints:
            is_instant = self.orders.get(equation.lhs) == 0 and equation.rhs.is_number
            if not equation.is_Equality or self.order_of(equation) < 0 or is_instant:
                continue
            for count in range(1, highest - self.order_of(equation) + 1):
                for along in combinations_with_replacement(variables, count):
                    sides = equation.args
                    for variable in along:
                        sides = [derivative(side, variable, self.setting) for side in sides]
                    found.append(sp.Eq(*sides, evaluate=False))
                others = set(self.setting.free(equation)) - self.orders.keys() - set(variables)
                if others and not self.order_of(equation) and any(p for _, _, p in self._rates):
                    self.doubt = "nothing says what is held fixed in its partial derivatives"
        return found

    def order_of(self, relation: sp.Basic) -> int:
        """The highest derivative of a constrained function in it, or −1 if it has none."""
        reached = self.setting.reach(relation)
        if reached & (set(self.setting.rates.values()) - self.orders.keys()):
            raise UnknownDependence(f"it has derivatives of order above {_HIGHEST_ORDER}")
        return max((self.orders.get(symbol, -1) for symbol in reached), default=-1)


def usual_variable(symbols: Sequence[sp.Symbol]) -> sp.Symbol | None:
    """The one that a function of these is most likely a function of."""
    usual = (s for letter in Role.VARIABLE.value for s in symbols if s.name == letter)
    return next(usual, symbols[0] if len(symbols) == 1 else None)


def derivative_name(name: str, along: Sequence[str], is_partial: bool) -> str:
    if is_partial:
        return "".join(f"∂{variable} " for variable in along) + name
    return name + "′" * len(along)


def _rates(relations: Sequence[sp.Rel]) -> list[tuple[sp.Symbol, sp.Expr, bool]]:
    """What is differentiated, along what, and whether partially. None stands for a formula."""

    def found(node: sp.Basic) -> Iterator[tuple[sp.Symbol, sp.Expr, bool]]:
        if isinstance(node, Rate):
            inner = node.args[0]
            while isinstance(inner, Rate | Applied):
                inner = inner.args[0]
            yield inner if inner.is_Symbol else None, node.args[1], isinstance(node, Partial)
        for part in node.args:
            yield from found(part)

    return [rate for relation in relations for rate in found(relation)]


def _subject(side: sp.Expr) -> tuple[sp.Symbol | None, tuple[sp.Symbol, ...]]:
    """The symbol that a side could define, and its parameters."""
    if isinstance(side, Member) or (isinstance(side, Applied) and side.args[1] == 0):
        arguments = side.args[1 + isinstance(side, Applied) :]
        if all(one.is_Symbol for one in arguments) and len(set(arguments)) == len(arguments):
            return side.args[0], arguments
    return side if side.is_Symbol else None, ()


def _is_unusual(parameters: Sequence[sp.Symbol]) -> bool:
    return any(symbol.name not in Role.VARIABLE for symbol in parameters)


def _is_particular(given: sp.Rel) -> bool:
    """Whether it is like y(L) = …, which gives way to y(x) = … as the definition of y."""
    return _is_unusual(_subject(given.lhs)[1])
