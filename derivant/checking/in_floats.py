"""The tape's instructions for one real point in floats.

Definitions, bounds and integrands are computed at thousands of points, so plain arithmetic has
quicker instructions here. The rest are those of any precision.
"""

import math
import operator
import sys
from functools import lru_cache, partial
from typing import Any

from derivant.checking import arithmetic
from derivant.checking.arithmetic import ARITHMETIC, LARGEST_ARGUMENT, NOISE_IN_EPSILONS
from derivant.checking.operations import COMPARISONS, RATIOS
from derivant.checking.tape import Instruction

_NOISE = NOISE_IN_EPSILONS * sys.float_info.epsilon


@lru_cache(maxsize=1 << 14)
def instruction(node: Any) -> Instruction | None:
    if node is ARITHMETIC:
        return None
    if node.is_Rational and max(abs(node.p), node.q) < 2**500:
        return Instruction(lambda: node.p / node.q)
    if node.is_Mul:
        return Instruction(operator.mul if len(node.args) == 2 else _product, node.args)
    if node.is_Add:
        return Instruction(total, node.args)
    if node.is_Pow and node.exp.is_Integer and abs(node.exp.p) < 100:
        return Instruction(operator.pow, node.args)
    if node.func in RATIOS:
        above, below = RATIOS[node.func]
        if below is None:
            return Instruction(partial(wave, above), node.args)
        return Instruction(lambda angle: wave(above, angle) / wave(below, angle), node.args)
    if node.is_Relational:
        holds = COMPARISONS[node.rel_op]
        return Instruction(lambda left, right: holds(total(left, -right)), node.args)
    return arithmetic.instruction(node)


def _product(*factors: float) -> float:
    return math.prod(factors)


def total(*terms: float) -> float:
    """What is left of a full cancellation is exactly zero."""
    result = largest = 0.0
    for term in terms:
        result += term
        if abs(term) > largest:
            largest = abs(term)
    return 0.0 if abs(result) < _NOISE * largest else result


def wave(name: str | None, angle: float) -> float:
    """The sine or the cosine, exactly zero where only rounding keeps it from that."""
    if name is None:
        return 1.0
    if LARGEST_ARGUMENT < abs(angle) < math.inf:
        raise OverflowError
    value = math.sin(angle) if name == "sin" else math.cos(angle)
    return 0.0 if abs(value) < 1e-12 and abs(value) < _NOISE * min(abs(angle), 100) else value
