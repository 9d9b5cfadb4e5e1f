"""Linear constraints on the dimensions of symbols, each of which remembers what it rests on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from derivant.checking.dimensions import BASE_UNITS, Dimension, dimension_of

Powers = dict[Hashable, float]
"""A product of powers of base dimensions and of unknowns. Floats, as Fractions are slow."""

K = TypeVar("K")
_NOTHING = 1e-7


@dataclass(frozen=True, slots=True)
class Reduced:
    """What is left of a product once all that is known has been put in, and how much of each
    constraint that took."""

    powers: Powers
    shares: dict[int, float]


def product(*factors: tuple[Powers, float]) -> Powers:
    powers: Powers = {}
    for factor, exponent in factors:
        _multiply(powers, factor, exponent)
    return powers


def _multiply(powers: dict[K, float], factor: dict[K, float], exponent: float) -> None:
    for key, power in factor.items():
        total = powers.get(key, 0) + power * exponent
        if abs(total) > _NOTHING:
            powers[key] = total
        else:
            powers.pop(key, None)


def is_parallel(first: Powers, second: Powers) -> bool:
    """Whether one is a power of the other. Neither is a pure number."""
    base = next(iter(first))
    return base in second and not product((first, second[base]), (second, -first[base]))


def powers_of(unit: str) -> Powers:
    return {base: float(power) for base, power in sorted(dimension_of(unit))}


def as_dimension(powers: Powers) -> Dimension | None:
    if not all(key in BASE_UNITS for key in powers):
        return None
    return frozenset((str(b), Fraction(p).limit_denominator(1000)) for b, p in powers.items())


class System:
    """Products that are pure numbers, each solved for one unknown."""

    def __init__(self) -> None:
        self._solved: dict[Hashable, Reduced] = {}
        self._grounds: list[Hashable] = []

    def __len__(self) -> int:
        return len(self._solved)

    def add(self, products: Iterable[Powers], ground: Hashable) -> dict[int, Reduced]:
        """Take in all of them, or none if one clashes. Gives, by their places, those that were
        settled already."""
        size, settled = len(self), {}
        for place, powers in enumerate(products):
            self._grounds.append(ground)
            rest = self.reduced(powers)
            rest.shares[len(self._grounds) - 1] = 1
            unknown = next((key for key in rest.powers if key not in BASE_UNITS), None)
            if unknown is not None:
                self._solved[unknown] = rest
            else:
                settled[place] = rest
        if any(rest.powers for rest in settled.values()):
            self.go_back(size)
        return settled

    def go_back(self, size: int) -> None:
        while len(self._solved) > size:
            self._solved.popitem()

    def grounds(self, reduced: Reduced) -> list[Hashable]:
        return list(dict.fromkeys(self._grounds[n] for n in sorted(reduced.shares)))

    def reduced(self, powers: Powers) -> Reduced:
        rest, solved = Reduced(dict(powers), {}), self._solved
        while (key := next((key for key in rest.powers if key in solved), None)) is not None:
            row = solved[key]
            exponent = -rest.powers[key] / row.powers[key]
            _multiply(rest.powers, row.powers, exponent)
            _multiply(rest.shares, row.shares, exponent)
        return rest
