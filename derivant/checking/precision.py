"""mpmath contexts that are never shared between threads."""

import threading
from typing import Any

import mpmath

from derivant.checking.budget import (
    spend,
)

_contexts = threading.local()


class _Counted(mpmath.MPContext):  # type: ignore[misc]
    """Spends within the special functions, whose work varies a thousandfold with the arguments."""

    def convert(self, value: Any, strings: bool = True) -> Any:
        spend(2)
        return super().convert(value, strings)

    def hypsum(self, p: int, q: int, kinds: Any, parameters: Any, z: Any, **options: Any) -> Any:
        terms = self.prec / 4 + 2 * min(float(abs(z)), 3000) ** (1 / max(q - p + 1, 1))
        spend(100 + terms * (1 + p + q) * (1 + self.prec / 500) / 2)
        try:
            return super().hypsum(p, q, kinds, parameters, z, **options)
        except self.NoConvergence:  # It took every term that it may, and each may have grown.
            terms = options.get("maxterms") or 100 * self.prec
            growth = (max(self.mag(z), 0) + terms.bit_length()) * (p > q + 1)
            spend(terms + terms**2 * growth * (self.prec + 300) / 5e5)
            raise


def operations_of_a_step(digits: int | None) -> float:
    """What one step of arithmetic costs in so many digits, or in floats."""
    return 1 if digits is None else 3.5 + (digits / 60) ** 1.7


def context(digits: int | None) -> Any:
    """An mpmath context for this thread alone: precision is never shared state."""
    if digits is None:
        return mpmath.fp
    known: dict[int, Any] = vars(_contexts).setdefault("by_digits", {})
    if digits not in known:
        known[digits] = _Counted()
    known[digits].dps = digits
    return known[digits]
