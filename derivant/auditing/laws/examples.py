"""Puts a law to the tests that its own data holds: its example, its total and its dimensions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import sympy as sp

from derivant.auditing.laws.forms import Form, forms_of, read, slots_of, symbol_name
from derivant.auditing.laws.law import Law
from derivant.auditing.laws.shadow import NABLA, Manner, Shadow, plain_name
from derivant.checking import terms
from derivant.checking.dimensions import clash
from derivant.checking.exact import binder
from derivant.checking.numeric import Evaluator
from derivant.checking.on_arrays import tape
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.following.flattening import relation
from derivant.letters import Role
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_TOLERANCE = 2e-3
"""An example is given to about four figures."""
_MOST_TERMS = 60


class _Untestable(Exception):
    """The example gives no meaning to some part of a form."""


def fault_in(law: Law) -> str:
    """What is wrong with a law's data, or nothing."""
    return next(_faults(law), "")


def values_at_example(law: Law) -> dict[Form, tuple[complex, complex, complex]]:
    """For the forms, not the variants, to all of whose symbols the example gives values."""
    sides = {form: _sides(form) for form in forms_of(law) if not form.is_a_variant}
    return {form: values for form, values in sides.items() if values}


def _faults(law: Law) -> Iterator[str]:
    used = {slot.name for slot in slots_of(law)}
    for key in (*law.symbols, *law.optional, *law.either_sign, *law.arguments):
        if symbol_name(key, law) not in used:
            yield f"{key} is in none of its forms"
    for form in forms_of(law):
        if len(form.slots) < 2:
            yield f"{form.latex} must relate at least two symbols"
        elif form.cases[0].points is None:
            yield f"no values were found at which {form.latex} holds"
        if why := _clash(form):
            yield f"the dimensions of {form.latex} clash: {why}"
    tested = values_at_example(law)
    if (law.example or law.total) and not tested:
        yield "its example does not give a value to every symbol of any form"
    for form, (left, right, scale) in tested.items():
        if abs(left - right) <= _TOLERANCE * abs(scale):
            continue
        if law.total:
            yield f"at its example, the total of {form.latex} is {right:.5g}, and not 1"
        else:
            yield f"at its example, {form.latex} has {left:.5g} on the left and {right:.5g} on the right"


@dataclass
class _Instance(Shadow):
    """A form with true derivatives and sums. A list of `values` is a family that sums run over."""

    values: dict[str, Any] = field(default_factory=dict)
    term: int | None = None

    def unknown(self, name: str, node: Node) -> sp.Expr:
        value = self.values.get(name)
        if name == NABLA:
            return _symbol(Role.COORDINATE.value[0])
        if isinstance(value, list):
            if self.term is None or self.term >= len(value):
                raise _Untestable
            return sp.S(value[self.term])
        if isinstance(value, Node):
            others = {key: one for key, one in self.values.items() if key != name}
            return replace(self, values=others, known={})(value)
        return _symbol(name)

    def rate(self, sign: str, body: sp.Expr, variable: sp.Expr) -> sp.Expr:
        if sign not in ("d", "∂") or not variable.is_Symbol:
            raise _Untestable
        return terms.differentiated(body, lambda symbol: sp.S(int(symbol == variable)))

    def total(self, node: Node) -> sp.Expr:
        count = max((len(one) for one in self.values.values() if isinstance(one, list)), default=0)
        each = (replace(self, known={}, term=n)(node.children[0]) for n in range(count))
        return terms.add(*each)

    def applied(self, node: Node) -> sp.Expr:
        """A function is given by its values, such as P(A), or in terms of x and y."""
        if (printed := plain_name(plain_part(node).replace(" ", ""))) in self.values:
            return _symbol(printed)
        if not isinstance(self.values.get(name := node.text.rstrip("'")), Node):
            raise _Untestable
        variables = [_symbol(letter) for letter in Role.COORDINATE.value]
        body = _Instance(self.manner)(self.values[name])
        for _ in range(node.text.count("'")):
            body = self.rate("d", body, variables[0])
        return terms.replaced(body, dict(zip(variables, map(self, node.children), strict=False)))


def _sides(form: Form) -> tuple[complex, complex, complex] | None:
    """The values of its sides at the example, or 1 and its total, and the scale of their gap."""
    law = form.law
    given = {symbol_name(key, law): value for key, value in law.example.items()}
    numbers = {_symbol(n): np.float64(v) for n, v in given.items() if isinstance(v, int | float)}
    numbers |= {_symbol("i"): 1j} if "i" not in given else {}
    values = {
        name: read(f"0 = {value}", law).children[1] if isinstance(value, str) else value
        for name, value in given.items()
    }
    try:
        sides = _Instance(replace(form.manner, has_subject=False), values=values).sides(form.link)
    except (_Untestable, terms.NoDerivative):
        return None
    if law.total:
        sides = terms.ONE, _total(sides[1], law)
    if not terms.symbols_in(terms.add(*sides)) <= numbers.keys():
        return None
    if law.total:
        point = {symbol: float(value.real) for symbol, value in numbers.items()}
        try:
            return 1, float(Evaluator(Setting(), point)(sides[1])), 1
        except Undefined:
            return 1, np.nan, 1
    left, right, whole = map(complex, tape(*sides, terms.magnitude(sides[0]))(numbers))
    scale = right or whole
    return (left, right, scale) if left.imag or right.imag else (left.real, right.real, scale)


def _total(density: sp.Expr, law: Law) -> sp.Expr:
    """Over whole numbers if the variable's letter is of that kind."""
    variable = _symbol(symbol_name(str(law.total[0]), law))
    named = {"inf": sp.oo, "-inf": -sp.oo}
    start, stop = (
        sp.S(end) if isinstance(end, int) else named.get(end, _symbol(end)) for end in law.total[1:]
    )
    if variable.name in Role.WHOLE:
        return binder(sp.Sum, density, sp.Tuple(variable, start, stop.subs(sp.oo, _MOST_TERMS)))
    return binder(sp.Integral, density, sp.Tuple(variable, start, stop))


class _Measured(Shadow):
    """A form with the dimensions of its derivatives and sums."""

    def rate(self, sign: str, body: sp.Expr, variable: sp.Expr) -> sp.Expr:
        return terms.divide(body, variable)

    def total(self, node: Node) -> sp.Expr:
        steps = node.children[1:2] if node.kind == "integral" else ()
        return terms.multiply(self(node.children[0]), *map(self, steps))


def _units(form: Form) -> dict[sp.Symbol, str]:
    units = {slot.name: slot.quantity.unit for slot in form.slots.values()} | {NABLA: "m"}
    return {_symbol(name): unit for name, unit in units.items() if unit is not None}


def _clash(form: Form) -> str | None:
    if form.manner.has_functions:
        return None
    sides = _Measured(Manner(has_rates=form.manner.has_rates)).sides(form.link)
    return clash(relation("=", *sides), _units(form))


def _symbol(name: str) -> sp.Symbol:
    return sp.Symbol(plain_name(name), real=True)
