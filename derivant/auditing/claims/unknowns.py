"""Makes plain unknowns of inverse values such as f⁻¹(y), and of lone values such as g(a)."""

from collections.abc import Sequence

import sympy as sp

from derivant.auditing.claims.trees import symbol
from derivant.checking.calculus import Antiderivative, Rate, UnknownDependence
from derivant.checking.exact import evaluated, substituted
from derivant.checking.functions import Applied, Binding, Preimage
from derivant.letters import Role

_CALCULUS = (Rate, Antiderivative, Binding, sp.Integral, sp.Sum, sp.Product)


class Unknowns:
    """`givens` are those that were printed, and one that fixes each inverse value."""

    def __init__(self, givens: Sequence[sp.Rel], claims: Sequence[sp.Rel]) -> None:
        everything = sp.Tuple(*map(_cancelled, (*givens, *claims)))
        subjects = (side for given in givens for side in given.args if isinstance(side, Applied))
        defined = {side.args[0] for side in subjects if side.args[1] == 0}
        self._lone: set[sp.Symbol] = set()
        """The functions whose values are all unknowns."""
        self._values: dict[sp.Basic, sp.Basic] = {}
        equations = []
        for inverse in sorted(everything.atoms(Preimage), key=str):
            function, value = inverse.args
            if function not in defined or everything.has(*_CALCULUS):
                raise UnknownDependence(f"too little is known of {function} to invert it")
            self._values[inverse] = unknown = symbol(f"{function}⁻¹({evaluated(value)})")
            equations.append(sp.Eq(Applied(function, 0, unknown), value, evaluate=False))
        for function in {call.args[0] for call in everything.atoms(Applied)} - defined:
            calls = {call for call in everything.atoms(Applied) if call.args[0] == function}
            if not everything.has(*_CALCULUS) and _are_lone_values(calls, givens):
                self._lone.add(function)
        self.givens = [*map(self, givens), *equations]

    def __call__(self, printed: sp.Basic) -> sp.Basic:
        calls = (call for call in printed.atoms(Applied) if call.args[0] in self._lone)
        return substituted(_cancelled(printed), self._values | {one: _named(one) for one in calls})


def _cancelled(printed: sp.Basic) -> sp.Basic:
    """f(f⁻¹(y)) is y, and f⁻¹(f(x)) is x wherever f has an inverse."""
    values = {}
    for outer in printed.atoms(Applied, Preimage) if printed.has(Preimage) else ():
        inner = outer.args[-1]
        call = outer if isinstance(outer, Applied) else inner
        is_pair = {type(outer), type(inner)} == {Applied, Preimage}
        if is_pair and outer.args[0] == inner.args[0] and call.args[1:-1] == (0,):
            values[outer] = inner.args[-1]
    return substituted(printed, values)


def _are_lone_values(calls: set[Applied], givens: Sequence[sp.Rel]) -> bool:
    """Whether a given ties its values at a and at b, where a and b stand for nothing else."""
    places = {argument for call in calls for argument in call.args[2:]}
    are_fixed = all(place.is_Symbol and place.name not in Role.VARIABLE for place in places)
    tied = ({call.args[2:] for call in calls if given.has(call)} for given in givens)
    outside = (substituted(given, dict.fromkeys(calls, sp.S.One)) for given in givens)
    are_fixed = are_fixed and not any(given.has(*places) for given in outside)
    return are_fixed and any(len(arguments) > 1 for arguments in tied)


def _named(call: Applied) -> sp.Symbol:
    function, order, *arguments = call.args
    return symbol(f"{function}{'′' * int(order)}({', '.join(map(str, arguments))})")
