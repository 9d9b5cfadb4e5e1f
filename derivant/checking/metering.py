"""Counts the work of SymPy's open-ended algorithms, by the functions that they call.

The size of an input does not bound them: one short integral can take hours.
"""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

from sympy.core.cache import clear_cache
from sympy.core.random import _assumptions_rng

from derivant.checking.budget import OverBudget, spend
from derivant.checking.deadline import may_stop

T = TypeVar("T")

_BATCH = 1000
_OPERATIONS_OF_A_BATCH = 1500


class _Spent(BaseException):
    """Not an `Exception`, so that SymPy cannot swallow it."""


def metered(work: Callable[[], T], is_new: bool = False) -> T:
    """Return `work()`, having spent for its calls as they were made.

    Work that `is_new` is in symbols made for it, of which SymPy can have cached nothing.
    """
    calls = 0

    def count(frame: FrameType, event: str, argument: object) -> None:
        nonlocal calls
        calls += 1
        # A generator may be running only to be closed, and then its error is dropped.
        if calls >= _BATCH and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            calls = 0
            if may_stop(frame):
                try:
                    spend(_OPERATIONS_OF_A_BATCH)
                except OverBudget:
                    raise _Spent from None

    # What SymPy has cached would cost no calls, and it makes its deductions in a random order.
    if not is_new:
        clear_cache()
    _assumptions_rng.seed(0)
    earlier = sys.gettrace()
    try:
        sys.settrace(count)
        return work()
    except _Spent:
        raise OverBudget from None
    finally:
        sys.settrace(earlier)
