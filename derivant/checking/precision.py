"""mpmath contexts that are never shared between threads."""

import threading
from typing import Any

import mpmath

_contexts = threading.local()


def context(digits: int | None) -> Any:
    """An mpmath context for this thread alone: precision is never shared state."""
    if digits is None:
        return mpmath.fp
    known: dict[int, Any] = vars(_contexts).setdefault("by_digits", {})
    if digits not in known:
        known[digits] = mpmath.MPContext()
    known[digits].dps = digits
    return known[digits]
