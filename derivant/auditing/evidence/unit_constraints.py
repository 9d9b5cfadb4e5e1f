"""Spreads dimensions through equations, as linear constraints on the symbols' exponents."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from derivant.checking.dimensions import Dimension, dimension_of
from derivant.reading.tree import Node

Powers = dict[Hashable, Fraction]
"""A product of powers. A string is a base dimension, and any other key an unknown."""

_PLAIN_NUMBERS = frozenset("1 2 3 4 5 6 7 8 9 12 16 24 32 48 64 384 0.5 .5 0.25 0.75 1.5".split())
_WHOLE_ANGLES = ("0", "45", "90", "180", "360")
_KEEPS_DIMENSIONS = ("max", "min", "abs", "Abs", "re", "im")
_OF_ARRAYS = ("tr", "det", "diag", "div", "grad", "curl", "phasor", "arg")


@dataclass(frozen=True)
class Constraint:
    """A product that must be a pure number, and all that this rests on."""

    powers: Powers
    grounds: frozenset[Hashable]


def product(*factors: tuple[Powers, Fraction | int]) -> Powers:
    powers: Powers = {}
    for factor, exponent in factors:
        for key, power in factor.items():
            powers[key] = powers.get(key, Fraction(0)) + power * exponent
    return {key: power for key, power in powers.items() if power}


def powers_of(unit: str) -> Powers:
    return dict(sorted(dimension_of(unit)))


class System:
    """Constraints that agree, each solved for one unknown."""

    def __init__(self) -> None:
        self._solved: dict[Hashable, Constraint] = {}

    def add(self, products: Iterable[Powers], ground: Hashable) -> frozenset[Hashable] | None:
        """Take in all of them, or none: then return the grounds of the clash."""
        added = []
        for powers in products:
            rest = self._reduced(Constraint(powers, frozenset([ground])))
            unknown = next((key for key in rest.powers if not isinstance(key, str)), None)
            if unknown is not None:
                scaled = product((rest.powers, 1 / rest.powers[unknown]))
                self._solved[unknown] = Constraint(scaled, rest.grounds)
                added.append(unknown)
            elif rest.powers:
                self._forget(added)
                return rest.grounds
        return None

    def admits(self, products: Iterable[Powers]) -> bool:
        known = len(self._solved)
        clash = self.add(products, None)
        while len(self._solved) > known:
            self._solved.popitem()
        return clash is None

    def dimension(self, powers: Powers) -> Dimension | None:
        rest = self._reduced(Constraint(powers, frozenset())).powers
        known = frozenset((key, power) for key, power in rest.items() if isinstance(key, str))
        return known if len(known) == len(rest) else None

    def _forget(self, unknowns: list[Hashable]) -> None:
        for unknown in unknowns:
            del self._solved[unknown]

    def _reduced(self, constraint: Constraint) -> Constraint:
        powers, grounds = constraint.powers, constraint.grounds
        while (key := next((key for key in powers if key in self._solved), None)) is not None:
            row = self._solved[key]
            powers, grounds = (
                product((powers, 1), (row.powers, -powers[key])),
                grounds | row.grounds,
            )
        return Constraint(powers, grounds)


def constraints(link: Node, unknown: Callable[[str], Hashable]) -> list[Powers]:
    """The products that must be pure numbers if a relation's terms are to agree."""
    walker = _Walker(unknown)
    walker.shared(link.children)
    return walker.found


class _Walker:
    """Where an author may have left a unit unsaid, as in a fitted number, it assumes nothing."""

    def __init__(self, unknown: Callable[[str], Hashable]) -> None:
        self._unknown = unknown
        self.found: list[Powers] = []

    def __call__(self, node: Node) -> Powers:
        parts = node.children
        match node.kind:
            case "name" | "apply":
                return {self._unknown(node.text): Fraction(1)}
            case "number":
                return {} if _is_plain(node.text) else _anything()
            case "constant" if node.text in ("π", "e", "i", "j"):
                return {}
            case "degree":
                return {}
            case "mul" if not any(part.kind == "unit" for part in parts):
                return product(*((self(part), 1) for part in parts))
            case "term" | "group" | "differential" | "sum" | "limit":
                return self(parts[0])
            case "add":
                return self.shared(parts) if len(parts) > 1 else self(parts[0])
            case "div" | "rate":
                return product((self(parts[0]), 1), (self(parts[1]), -1))
            case "integral":
                return product((self(parts[0]), 1), (self(parts[1]), 1))
            case "pow":
                return self._power(*parts)
            case "call":
                return self._call(node)
        return _anything()

    def shared(self, terms: Iterable[Node]) -> Powers:
        """A bare number beside symbols may have any unit, unless it is the 1 of `1 + x`."""
        listed = list(terms)
        are_terms = all(term.kind == "term" for term in listed)
        kept = [t for t in listed if _has_symbols(t) or (are_terms and _number(t) in (1, -1))]
        dimensions = [self(term) for term in kept] or [_anything()]
        self.found += [product((other, 1), (dimensions[0], -1)) for other in dimensions[1:]]
        return dimensions[0]

    def _power(self, base: Node, exponent: Node) -> Powers:
        power = _number(exponent)
        if power is not None:
            return product((self(base), power))
        if base.core.kind != "constant":
            return _anything()
        self._pure(exponent)
        return {}

    def _call(self, node: Node) -> Powers:
        if node.text == "sqrt":
            index = _number(node.children[1]) if node.children[1:] else 2
            return (
                product((self(node.children[0]), Fraction(1, 1) / index)) if index else _anything()
            )
        if node.text in _KEEPS_DIMENSIONS:
            return self.shared(node.children)
        if node.text in _OF_ARRAYS:
            return _anything()
        if node.text in ("ln", "log", "sign", "atan2"):
            self(node.children[0])  # Engineers do write log(x) - log(y) for lengths.
        else:
            self._pure(node.children[0])
        return {}

    def _pure(self, argument: Node) -> None:
        self.found.append(self(argument))


def is_empirical(link: Node) -> bool:
    """Whether it has a number that looks fitted, and so may hold in one set of units only."""
    numbers = (node.text for _, node in link.walk() if node.kind == "number")
    return any(not _is_plain(number) and number not in _WHOLE_ANGLES for number in numbers)


def _is_plain(number: str) -> bool:
    return number in _PLAIN_NUMBERS


def _anything() -> Powers:
    return {object(): Fraction(1)}


def _has_symbols(node: Node) -> bool:
    return any(part.kind in ("name", "apply") for _, part in node.walk())


def _number(node: Node) -> Fraction | None:
    node = node.core
    if node.kind == "number":
        return Fraction(node.text) if len(node.text) < 8 and "e" not in node.text.lower() else None
    values = [value for part in node.children if (value := _number(part)) is not None]
    if len(values) != len(node.children):
        return None
    if node.kind == "div" and values[1]:
        return values[0] / values[1]
    if node.kind == "term" and node.text == "-":
        return -values[0]
    return values[0] if node.kind == "group" and node.text in "([" else None
