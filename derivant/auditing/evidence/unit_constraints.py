"""What must hold of the dimensions of a relation's symbols, if its terms are to agree."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from derivant.auditing.evidence.unit_system import Powers, product
from derivant.following.statements import names_in
from derivant.letters import Role
from derivant.names import unstyled
from derivant.reading.tree import Node

_PLAIN_NUMBERS = frozenset("1 2 3 4 5 6 7 8 9 12 16 24 32 48 64 384 0.5 .5 0.25 0.75 1.5".split())
_WHOLE_ANGLES = ("0", "45", "90", "180", "360")
_KEEPS_DIMENSIONS = ("max", "min", "abs", "Abs", "re", "im", "tr")
_FIELD_OPERATORS = ("div", "grad", "curl")
_OF_ARRAYS = ("det", "diag", "phasor", "arg")
_OF_ANY_UNIT = ("ln", "log", "log10", "log2", "sign", "atan2", "floor", "ceiling", "Heaviside")
"""Engineers do write log(x) - log(y) for lengths."""
_UNIT_LETTERS = frozenset("mkgsNJWKPaVAch")
_HIGHEST_POWER = 9
NABLA = Node("name", "∇")


@dataclass(frozen=True)
class Demand:
    """Two parts of a formula that must have the same dimensions. With no `first`, the second is an
    argument or an exponent, and so a pure number."""

    first: Node | None
    second: Node
    of_first: Powers
    of_second: Powers

    @property
    def parts(self) -> list[Node]:
        return [self.first, self.second] if self.first else [self.second]

    @property
    def is_bare(self) -> bool:
        """Whether it sets symbols against a mere number, as 1 − x² and sin t do."""
        if self.first is None:
            return len(self.of_second) <= 1
        return not (self.of_first and self.of_second)

    @property
    def ratio(self) -> Powers:
        return product((self.of_second, 1), (self.of_first, -1))


def demands(
    link: Node, unknown: Callable[[Node], Powers], functions: Container[str]
) -> list[Demand]:
    """The innermost come first. `unknown` measures a name, a function's value or a label."""
    walker = _Walker(unknown, functions)
    walker.shared(side for side in link.children if not _is_a_value(side))
    return walker.found


class _Walker:
    """Where an author may have left a unit unsaid, as in a fitted number, it assumes nothing."""

    def __init__(self, unknown: Callable[[Node], Powers], functions: Container[str]) -> None:
        self._unknown, self._functions = unknown, functions
        self._is_alone = True
        self.found: list[Demand] = []

    def __call__(self, node: Node) -> Powers:
        parts = node.children
        match node.kind:
            case "name":
                return self._unknown(node)
            case "apply":
                self._within(parts)
                return self._unknown(node) if names_in(node) - {node.text} else anything()
            case "nabla":
                return self._unknown(NABLA) if node.text == NABLA.text else anything()
            case "number":
                return {} if node.text in _PLAIN_NUMBERS else anything()
            case "constant" if node.text in ("π", "e", "i", "j"):
                return {}
            case "degree" | "factorial":
                return {}
            case "mul" if not any(part.kind == "unit" for part in parts):
                whole = product(*((self(part), 1) for part in parts))
                return anything() if self._may_be_misread(parts) else whole
            case "term" | "group" | "differential" | "sum" | "limit" | "at":
                return self(parts[0])
            case "transpose" | "norm":
                return self(parts[0])
            case "labelled":
                is_held = any(part.kind == "rate" for _, part in node.walk())  # As in (∂p/∂T)_V.
                return product((self(parts[0]), 1), ({} if is_held else self._unknown(node), 1))
            case "moment" if node.text in ("E", "Var"):
                return product((self(parts[0]), 1 + (node.text == "Var")))
            case "add":
                return self.shared(parts) if len(parts) > 1 else self(parts[0])
            case "div" | "rate":
                return product((self(parts[0]), 1), (self(parts[1]), -1))
            case "integral":
                whole = product((self(parts[0]), 1), (self(parts[1]), 1))
                # Where the step comes first, nothing shows where the integrand ends.
                return whole if parts[0].span < parts[1].span or self._is_alone else anything()
            case "pow":
                return self._power(*parts)
            case "call":
                return self._call(node)
            case "matrix" | "region" | "accent":
                self._within(parts)
        return anything()

    def _may_be_misread(self, factors: Sequence[Node]) -> bool:
        """Whether a function's value could be a product, or a product a call or a differential."""
        calls = (one for one in factors if one.kind == "apply" and len(factors) > 1)
        arguments = (name for call in calls for one in call.children for name in names_in(one))
        heads = (
            a.text
            for a, b in pairwise(factors)
            if a.kind == "name" and b.kind == "group" and any(map(_is_a_variable, names_in(b)))
        )
        is_call = any(head in self._functions or head in Role.IMPULSE for head in heads)
        is_call |= len(factors) > 1 and factors[0].text.partition("^")[0] == "d"  # d^A v / d t
        return is_call or not all(_is_a_variable(name) or name in Role.STATE for name in arguments)

    def _within(self, parts: Iterable[Node]) -> None:
        for part in parts:
            self(part)

    def shared(self, terms: Iterable[Node]) -> Powers:
        """A bare number beside symbols may have any unit, unless it is the 1 of `1 + x`."""
        listed = list(terms)
        are_terms = all(term.kind == "term" for term in listed)
        kept = [t for t in listed if names_in(t) or (are_terms and number(t) in (1, -1))]
        was_alone, self._is_alone = self._is_alone, not are_terms
        measured = [(term, self(term)) for term in kept]
        self._is_alone = was_alone
        if not measured:
            return anything()
        (first, of_first), *others = measured
        self.found += [Demand(first, term, of_first, of_term) for term, of_term in others]
        return of_first

    def _power(self, base: Node, exponent: Node) -> Powers:
        power = number(exponent)
        if power is not None and abs(power) <= _HIGHEST_POWER:
            return product((self(base), float(power)))
        if base.core.kind == "constant":
            self._pure(exponent)
            return {}
        self(base)
        return {} if _is_a_ratio(base) else anything()

    def _call(self, node: Node) -> Powers:
        if node.text == "sqrt":
            index = number(node.children[1]) if node.children[1:] else 2
            return product((self(node.children[0]), 1 / float(index))) if index else anything()
        if node.text in _KEEPS_DIMENSIONS:
            return self.shared(node.children)
        if node.text in _FIELD_OPERATORS:
            return product((self(node.children[0]), 1), (self._unknown(NABLA), 1))
        if node.text in _OF_ARRAYS:
            return anything()
        if node.text in _OF_ANY_UNIT or len(node.children) != 1:
            self._within(node.children)
        else:
            self._pure(node.children[0])
        return {}

    def _pure(self, argument: Node) -> None:
        self.found.append(Demand(None, argument, {}, self(argument)))


def is_empirical(link: Node) -> bool:
    """Whether it has a number that looks fitted, and so may hold in one set of units only."""
    numbers = (node.text for _, node in link.walk() if node.kind == "number")
    return any(text not in _PLAIN_NUMBERS and text not in _WHOLE_ANGLES for text in numbers)


def _is_a_variable(name: str) -> bool:
    return Role.VARIABLE.begins(unstyled(name)) or name in Role.ANGULAR_FREQUENCY


def _is_a_value(side: Node) -> bool:
    """Whether it may be a number and a unit in italics, as `5 m` is."""
    factors = side.core.children if side.core.kind == "mul" else ()
    return len(factors) == 2 and factors[0].kind == "number" and factors[1].text in _UNIT_LETTERS


def _is_a_ratio(node: Node) -> bool:
    """Whether it is plainly a pure number, as (p/p₀) and (1 + x) are."""
    node = node.core
    if node.kind == "group":
        return _is_a_ratio(node.children[0])
    if node.kind == "add":
        return any(number(term) in (1, -1) for term in node.children)
    sides = [part.core for part in node.children] if node.kind == "div" else []
    return {side.kind for side in sides} == {"name"} and sides[0].text[0] == sides[1].text[0]


def anything() -> Powers:
    return {object(): 1}


def number(node: Node) -> Fraction | None:
    node = node.core
    if node.kind == "number":
        return Fraction(node.text) if len(node.text) < 8 and "e" not in node.text.lower() else None
    if node.kind not in ("div", "term", "group"):
        return None
    values = [value for part in node.children if (value := number(part)) is not None]
    if len(values) != len(node.children):
        return None
    if node.kind == "div":
        return values[0] / values[1] if values[1] else None
    if node.kind == "term":
        return -values[0] if node.text == "-" else None
    return values[0] if node.text in "([" else None
