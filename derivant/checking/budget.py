"""Limits on work that count operations, so that a verdict is the same on every machine."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

TOO_MUCH_WORK = "it needs more work than one step is allowed"
USUAL_OPERATIONS = 8_000_000
"""For one statement: about ten seconds of a fast processor."""


class OverBudget(Exception):
    """The work needed more operations than it was allowed."""


@dataclass(slots=True)
class Alarm:
    """The backstop: `spend` raises `interrupt` once the monotonic clock is past `rings_at`."""

    rings_at: float = math.inf
    interrupt: type[BaseException] = BaseException


@dataclass(slots=True)
class _Account:
    left: float
    alarm: Alarm


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


def spend(operations: float) -> None:
    """One operation is about one step of arithmetic in floats."""
    account = _account.get()
    if account is not None:
        account.left -= operations
        if account.left < 0:
            raise OverBudget
        if time.monotonic() > account.alarm.rings_at:
            raise account.alarm.interrupt


def operations_left() -> float:
    account = _account.get()
    return math.inf if account is None else account.left


def share(part: float) -> float:
    """A part of the operations that are left, or of the usual number where none are counted."""
    left = operations_left()
    return part * (USUAL_OPERATIONS if left == math.inf else left)


def next_alarm() -> Alarm:
    account = _account.get()
    return Alarm() if account is None else account.alarm


@contextmanager
def allowance(operations: float, alarm: Alarm | None = None) -> Iterator[None]:
    """Raises `OverBudget` past so many operations, or past what is left of an outer allowance."""
    outer = _account.get()
    granted = min(operations, operations_left())
    alarms = (next_alarm(), alarm or Alarm())
    account = _Account(granted, min(alarms, key=lambda one: one.rings_at))
    token = _account.set(account)
    try:
        yield
    finally:
        _account.reset(token)
        if outer is not None and granted < math.inf:
            outer.left -= granted - account.left
