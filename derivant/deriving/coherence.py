"""Checks that a function's units are one consistent set, as its code converts none of them."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from derivant.checking.dimensions import dimension_of, scale_of
from derivant.deriving.step import Quantity
from derivant.errors import DerivationError

_TEMPERATURE = frozenset([("[temperature]", Fraction(1))])


def insist_on_one_set(function: str, quantities: Sequence[Quantity]) -> None:
    """Units are consistent if some choice of base units makes each a plain product of them."""
    measured = [
        own
        for own in quantities
        if own.unit not in ("", "deg", "rad") and dimension_of(own.unit) != _TEMPERATURE
    ]
    bases = sorted({base for own in measured for base, _ in dimension_of(own.unit)})
    powers = np.array(
        [[float(dict(dimension_of(own.unit)).get(b, 0)) for b in [*bases, ""]] for own in measured]
    )
    scales = np.array([math.log(scale_of(own.unit)) for own in measured])
    for count, own in enumerate(measured):
        fitted = np.linalg.lstsq(powers[: count + 1], scales[: count + 1])[0]
        if np.allclose(powers[: count + 1] @ fitted, scales[: count + 1], rtol=0, atol=1e-6):
            continue
        earlier = ", ".join(dict.fromkeys(other.unit for other in measured[:count]))
        beside = (
            f"does not go with {earlier}" if dimension_of(own.unit) else "is not a plain number"
        )
        raise DerivationError(
            f"the units of {function} must be one consistent set, such as SI, "
            f"but {own.symbol} in {own.unit} {beside}"
        )
