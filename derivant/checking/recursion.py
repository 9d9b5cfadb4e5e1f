"""Lends the interpreter enough frames for a deeply nested formula, and takes them back."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 5000
"""Enough for a formula that is nested as deeply as the reader allows."""

_lock = threading.Lock()
_earlier: list[int] = []
"""The limit that each borrower met. All threads share it, so only the last to leave restores it."""


@contextmanager
def deep_recursion() -> Iterator[None]:
    with _lock:
        _earlier.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_earlier[-1], _FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier.pop())
