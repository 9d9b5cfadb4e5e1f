"""Turns the arithmetic of an expression into nested closures over floats.

Definitions, bounds and integrands are computed at thousands of points, and a closure costs a
fifth of a step down the tree. Whatever is not plain arithmetic is handed back to the evaluator.
"""

import math
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp

from derivant.checking.mpmath_names import COMPARISONS, RATIOS

Values = Callable[[sp.Basic], Any]
Routine = Callable[[Values], Any]

NOISE_IN_EPSILONS = 16
_NOISE = NOISE_IN_EPSILONS * sys.float_info.epsilon
_LARGEST_ANGLE = 2.0**60


@lru_cache(maxsize=8192)
def routine(node: sp.Basic) -> Routine:
    """Gives what `Evaluator` gives in floats, where no value is complex."""
    if node.is_Rational and max(abs(node.p), node.q) < 2**500:
        value = node.p / node.q
        return lambda _: value
    if node.is_Mul:
        return _product([routine(part) for part in node.args])
    if node.is_Add:
        return _sum([routine(part) for part in node.args])
    if node.is_Pow and node.exp.is_Integer and abs(node.exp) < 100:
        base, power = routine(node.base), int(node.exp)
        return lambda values: base(values) ** power
    if node.func in RATIOS:
        angle, (above, below) = routine(node.args[0]), RATIOS[node.func]
        return lambda values: _wave(above, x := angle(values)) / _wave(below, x)
    if node.is_Relational:
        holds, right = COMPARISONS[node.rel_op], routine(node.rhs)
        gap = _sum([routine(node.lhs), lambda values: -right(values)])
        return lambda values: holds(gap(values))
    return lambda values: values(node)


def _product(factors: list[Routine]) -> Routine:
    def product(values: Values) -> float:
        result = 1.0
        for factor in factors:
            result *= factor(values)
        return result

    return product


def _sum(terms: list[Routine]) -> Routine:
    def total(values: Values) -> float:
        result = largest = 0.0
        for term in terms:
            value = term(values)
            result += value
            if abs(value) > largest:
                largest = abs(value)
        return 0.0 if abs(result) < _NOISE * largest else result

    return total


def _wave(name: str | None, angle: float) -> float:
    if name is None:
        return 1.0
    if _LARGEST_ANGLE < abs(angle) < math.inf:
        raise OverflowError
    value = math.sin(angle) if name == "sin" else math.cos(angle)
    return 0.0 if abs(value) < _NOISE * min(abs(angle), 100) else value
