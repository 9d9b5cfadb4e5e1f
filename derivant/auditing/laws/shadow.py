"""Writes a formula as arithmetic on single numbers, so that it can be set against a law by value.

A vector or a matrix is one number. A derivative, a sum or a function that is not known is a fixed,
arbitrary function of its parts, so a law's ∂u/∂t is met by the derivative of whatever stands for u.
The order of products, transposes and the limits of sums leave no trace.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial, reduce

import sympy as sp

from derivant.checking import terms
from derivant.letters import Role
from derivant.names import VARIANTS, underived, unstyled
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

NABLA = "∇"
RATE = "∂"
"""The letter of a derivative that is taken whole."""
VALUES = ("name", "apply", "opaque", "moment", "labelled", "rate", "prime", "at", "integral", "sum")
"""The kinds of node that can name a quantity."""

_TAGS = {"d": 1, "∂": 1, "D": 2, "curl": 3, "E": 4, "Var": 5, "Cov": 6}
_TERMS_OF_A_SUM = sp.Rational(1618, 1000)
_FAMILIES = {sp.asinh: "operators", sp.gamma: "factorials", sp.binomial: "factorials"}
_FAMILIES |= dict.fromkeys((sp.exp, sp.log, sp.sinh, sp.cosh, sp.tanh, sp.coth), "exponentials")
_FAMILIES |= dict.fromkeys((sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc), "angles")
_FAMILIES |= dict.fromkeys((sp.asin, sp.acos, sp.atan), "angles")
_SHAPES = str.maketrans(VARIANTS)
_COORDINATES = {*Role.COORDINATE.value, Role.TIME.value}
_DOTS = "\u0307\u0308\u20db"


@dataclass(frozen=True)
class Manner:
    """What a law's form is made of. Whatever it does not look into is one unknown.

    It `has_subject` if its left side is a name for the right side, and is never rearranged.
    """

    has_rates: bool = False
    has_functions: bool = False
    has_transposes: bool = False
    has_subject: bool = False


@dataclass
class Shadow:
    """`derivatives` has the names that are such, as u_xx is. `known` parts are not looked into.

    With `as_products`, k(a + b), V[S] and RT are products. `printed` has a node for each unknown.
    """

    manner: Manner
    derivatives: Mapping[str, tuple[str, tuple[str, ...]]] = field(default_factory=dict)
    known: dict[Node, sp.Expr] = field(default_factory=dict)
    as_products: bool = False
    printed: dict[sp.Symbol, Node] = field(default_factory=dict)

    def sides(self, link: Node) -> tuple[sp.Expr, sp.Expr]:
        left, right = link.children
        if self.manner.has_subject and left.core.kind in VALUES:
            return self.unknown(f"the new {plain_part(left)}", left.core), self(right)
        return self(left), self(right)

    def __call__(self, node: Node) -> sp.Expr:
        if node not in self.known:
            self.known[node] = self._value(node)
        return self.known[node]

    def unknown(self, name: str, node: Node) -> sp.Expr:
        symbol = sp.Symbol(name, real=True)
        self.printed.setdefault(symbol, node)
        return symbol

    def rate(self, sign: str, body: sp.Expr, variable: sp.Expr) -> sp.Expr:
        """An operator that is linear in sums and in numbers, and has no other law."""
        if body.is_Add:
            return terms.add(*(self.rate(sign, term, variable) for term in body.args))
        factors = sp.Mul.make_args(body)
        numbers = [factor for factor in factors if not terms.symbols_in(factor)]
        if numbers and len(numbers) < len(factors):
            rest = terms.multiply(*(factor for factor in factors if factor not in numbers))
            return terms.multiply(*numbers, self.rate(sign, rest, variable))
        bent = sp.asinh(terms.multiply(sp.Rational(9 + 4 * _TAGS[sign], 10), body), evaluate=False)
        return terms.multiply(bent, terms.add(variable, sp.Rational(37, 100)))

    def total(self, node: Node) -> sp.Expr:
        return terms.multiply(_TERMS_OF_A_SUM, self(node.children[0]))

    def applied(self, node: Node) -> sp.Expr:
        """All functions are one function: texts give each factor of Bayes' rule its own letter."""
        given = [one for part in node.children if part.kind == "given" for one in part.children]
        arguments = [part for part in node.children if part.kind != "given"]
        weighted = [terms.multiply(sp.Rational(3, 7), self(one)) for one in given]
        inside = terms.add(*map(self, arguments), *weighted, sp.S(1 + underived(node.text)[1]))
        return sp.asinh(terms.power(inside, 3), evaluate=False)

    def _value(self, node: Node) -> sp.Expr:
        parts, kind = node.children, node.kind
        match kind:
            case "name":
                return self._named(node)
            case "constant" if node.text not in ("π", "e"):
                return self.unknown(node.text, node)
            case "add":
                return terms.add(*map(self, parts))
            case "term":
                return terms.negate(self(parts[0])) if node.text in ("-", "∓") else self(parts[0])
            case "mul":
                return self._product(parts)
            case "div":
                return terms.divide(*map(self, parts))
            case "pow":
                return self._power(*parts)
            case "transpose":
                return self(parts[0])
            case "norm" | "group" if kind == "norm" or node.text == "|":
                return sp.Abs(self(parts[0]), evaluate=False)
            case "group" if node.text not in ("⟨", "⌊", "⌈"):
                return self(parts[0])
            case "factorial" if node.text == "!":
                return _gamma(terms.add(self(parts[0]), terms.ONE))
            case "sum" | "integral" | "region":
                return self.total(node)
            case "opaque" if node.text.startswith("Σ") and len(parts) == 1:
                return self.total(node)
            case "rate" if self.manner.has_rates:
                return self.rate(node.text, *map(self, parts))
            case "call" if node.text in ("grad", "div", "curl") and self.manner.has_rates:
                return self._nabla("curl" if node.text == "curl" else "∂", self(parts[0]), node)
            case "labelled" if self.manner.has_rates and set(node.text) <= _COORDINATES:
                along = [self.unknown(one, Node("name", one)) for one in node.text]
                return reduce(partial(self.rate, "∂"), along, self(parts[0]))
            case "at" | "labelled" if self.manner.has_rates and parts[0].core.kind == "rate":
                return self(parts[0])
            case "order":
                return terms.ZERO
            case "call" if node.text == "det":
                return self(parts[0])
            case "apply" | "opaque" | "moment" if parts:
                return self._function(node)
            case "number" | "constant" | "call" | "degree":
                with suppress(BeyondReader):
                    return _Arithmetic({}).of(node, [self(part) for part in parts])
        return self.unknown(plain_part(node), node)

    def _named(self, node: Node) -> sp.Expr:
        name = plain_name(node.text)
        if self.as_products and may_be_a_product(node):
            return terms.multiply(*(self.unknown(one, Node("name", one)) for one in name))
        if not self.manner.has_rates:
            return self.unknown(name, node)
        if name[0] == "Δ" and name[1:] and NABLA in self.derivatives:
            inner = self.unknown(name[1:], Node("name", name[1:]))
            return self._nabla("∂", self._nabla("∂", inner, node), node)
        stem, along = self.derivatives.get(node.text, (name, ()))
        if not along and any(dot in name for dot in _DOTS):
            stem, order = underived(name)
            along = (Role.TIME.value,) * order
        if not along:
            return self.unknown(name, node)
        parts = (self.unknown(plain_name(one), Node("name", one)) for one in (stem, *along))
        return reduce(partial(self.rate, "∂"), parts)

    def _power(self, base: Node, exponent: Node) -> sp.Expr:
        if self.manner.has_transposes and (exponent.core.kind, exponent.core.text) == ("name", "T"):
            return self(base)
        if self._is_product(base):
            factor = self._named(Node("name", base.text, (), base.head))
            return terms.multiply(factor, terms.power(self(base.children[0]), self(exponent)))
        if self.as_products and may_be_a_product(base) and base.kind == "name":
            *others, last = sp.Mul.make_args(self(base))
            return terms.multiply(*others, terms.power(last, self(exponent)))
        return terms.power(self(base), self(exponent))

    def _is_product(self, node: Node) -> bool:
        is_bracketed = node.kind == "apply" and node not in self.known
        return self.as_products and is_bracketed and may_be_a_product(node)

    def _function(self, node: Node) -> sp.Expr:
        parts = node.children
        if node.text == "Γ" and len(parts) == 1:
            return _gamma(self(parts[0]))
        if node.text in ("B", "Beta") and len(parts) == 2:
            first, second = map(self, parts)
            above = terms.multiply(_gamma(first), _gamma(second))
            return terms.divide(above, _gamma(terms.add(first, second)))
        if self._is_product(node):
            return terms.multiply(self._named(Node("name", node.text)), self(parts[0]))
        if self.manner.has_functions and node.kind == "moment" and node.text in _TAGS:
            return self.rate(node.text, terms.multiply(*map(self, parts)), terms.ONE)
        if self.manner.has_functions:
            return self.applied(node)
        if self.manner.has_rates and all(part.core.kind == "name" for part in parts):
            return self._named(Node("name", node.text, (), node.span))  # u(x, t) is u.
        return self.unknown(plain_part(node), node)

    def _product(self, factors: tuple[Node, ...]) -> sp.Expr:
        """From the right, as that is where each ∇ finds what it acts on."""
        values: list[sp.Expr] = []
        for place in reversed(range(len(factors))):
            factor = factors[place]
            before, count = _operator(factor)
            if not (count and values):
                values.insert(0, self(factor))
                continue
            joint = factors[place + 1].joint
            reach = len(values) if joint else 1
            body = terms.multiply(*values[:reach])
            if self.manner.has_rates:
                for _ in range(count):
                    body = self._nabla("curl" if joint == "×" else "∂", body, factor)
            else:
                whole = Node("mul", "", factors[place : place + reach + 1])
                body = self.unknown(plain_part(whole), Node("rate", RATE, whole.children))
            values[:reach] = [terms.multiply(*map(self, before), body)]
        return terms.multiply(*values)

    def _nabla(self, sign: str, body: sp.Expr, node: Node) -> sp.Expr:
        """∇ is the derivative along one more unknown, so a law in space is also one on a line."""
        return self.rate(sign, body, self.unknown(NABLA, Node("name", NABLA, (), node.span)))


class _Arithmetic(Builder):
    def of(self, node: Node, parts: list[sp.Expr]) -> sp.Expr:
        values = dict(zip(node.children, parts, strict=True))
        return self._build(node.joined_by(""), values.__getitem__)


@lru_cache(maxsize=4096)
def makeup(side: sp.Expr) -> frozenset[str]:
    """The kinds of mathematics in it, which neither a slip nor a rearrangement would change."""
    own = {_FAMILIES.get(side.func, "")}
    if side.is_Pow and terms.symbols_in(side.exp):
        own = {_FAMILIES[sp.exp]}
    if side == _TERMS_OF_A_SUM:
        own = {"sums"}
    return frozenset(own - {""}).union(*map(makeup, side.args))


def plain_name(name: str) -> str:
    return unstyled(name).translate(_SHAPES).replace(",", "")


def may_be_a_product(node: Node) -> bool:
    if node.kind == "name":
        return len(node.text) in (2, 3) and node.text.isascii() and node.text.isalpha()
    return node.kind == "apply" and len(node.children) == 1 and node.text != "Γ"


def _gamma(argument: sp.Expr) -> sp.Expr:
    return sp.gamma(argument, evaluate=False)


def _operator(factor: Node) -> tuple[tuple[Node, ...], int]:
    """Of a factor such as ∇, ∇² or (u·∇): what stands before the ∇, and how often that acts."""
    if factor.kind == "nabla":
        return (), 1
    if factor.kind == "pow" and factor.children[0].kind == "nabla":
        power = factor.children[1].core.text
        return (), int(power) if power in ("2", "3", "4") else 0
    inner = factor.children[0].core if factor.kind == "group" else factor
    if inner is not factor and inner.kind == "mul" and inner.children[-1].kind == "nabla":
        return inner.children[:-1], 1
    return (), 0
