"""Seeded values for a symbol at many points at once."""

from functools import lru_cache
from typing import Any

import numpy as np

COLUMNS = 64
_PLACES = np.arange(COLUMNS)
POSITIVE = _PLACES < 48
MODERATE = (_PLACES < 36) | ~POSITIVE
"""The rest range over several powers of ten, for formulas that have no value near 1."""


@lru_cache(maxsize=4096)
def column_of(number: int, is_whole: bool) -> Any:
    """The values of the symbol that is met in this place, so that its name plays no part."""
    draw = np.random.default_rng(number)
    if is_whole:
        return draw.integers(2, 8, COLUMNS).astype(float)
    small, larger = draw.uniform(0.15, 0.95, 18), draw.uniform(0.3, 3, 18)
    signed = draw.uniform(0.2, 2.5, 16) * draw.choice([-1, 1], 16)
    return np.concatenate([small, larger, 10 ** draw.uniform(-2, 3.5, 12), signed])
