"""Limits on work that count operations, so that a verdict is the same on every machine."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial, wraps
from typing import Any, TypeVar, TypeVarTuple

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

TOO_MUCH_WORK = "it needs more work than one step is allowed"
USUAL_OPERATIONS = 8_000_000
"""For one statement: about ten seconds of a fast processor."""
_MOST_REMEMBERED = 20_000
_AMPLE = 1e11
"""As good as no limit, and yet what is spent of it can be told."""


class OverBudget(Exception):
    """The work needed more operations than it was allowed."""


@dataclass(slots=True)
class Alarm:
    """The backstop: `spend` raises `interrupt` once the monotonic clock is past `rings_at`."""

    rings_at: float = math.inf
    interrupt: type[BaseException] = BaseException


@dataclass(slots=True, eq=False)
class _Receipt:
    """A result, what it cost, and the recalled results that it used, which are not in that cost."""

    value: Any
    cost: float
    used: list[_Receipt]


Store = dict[Hashable, _Receipt]


@dataclass(slots=True)
class _Account:
    """`paid` is shared with the outermost account, and `receipt` is for the work under way."""

    left: float
    alarm: Alarm
    paid: set[_Receipt]
    receipt: _Receipt | None


_account: ContextVar[_Account | None] = ContextVar("account", default=None)
_remembered: Store = {}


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
def allowance(operations: float, alarm: Alarm | None = None) -> Iterator[_Account]:
    """Raises `OverBudget` past so many operations, or past what is left of an outer allowance."""
    outer = _account.get()
    if outer is None and len(_remembered) > _MOST_REMEMBERED:
        _remembered.clear()  # Between statements, so that none pays twice.
    granted = min(operations, operations_left())
    alarms = (next_alarm(), alarm or Alarm())
    shared = (outer.paid, outer.receipt) if outer else (set(), None)
    account = _Account(granted, min(alarms, key=lambda one: one.rings_at), *shared)
    token = _account.set(account)
    try:
        yield account
    finally:
        _account.reset(token)
        if outer is not None and granted < math.inf:
            outer.left -= granted - account.left


def recalled(store: Store, key: Hashable, work: Callable[[], T]) -> T:
    """`work()`, done once. Each statement pays for it once, whether or not it was done before."""
    account, receipt = _account.get(), store.get(key)
    if receipt is None:
        receipt = store[key] = _with_receipt(work, account)
    elif account:
        _pay(receipt, account)
        if account.receipt:
            account.receipt.used.append(receipt)
    return receipt.value  # type: ignore[no-any-return]


def remembered(function: Callable[[*Arguments], T]) -> Callable[[*Arguments], T]:
    """In place of `lru_cache`, for a function that spends."""

    @wraps(function)
    def recall(*arguments: *Arguments) -> T:
        return recalled(_remembered, (function, *arguments), partial(function, *arguments))

    return recall


def _with_receipt(work: Callable[[], Any], outer: _Account | None) -> _Receipt:
    receipt, user = _Receipt(None, 0, []), outer and outer.receipt
    with allowance(_AMPLE) as account:
        account.receipt, granted = receipt, account.left
        try:
            receipt.value = work()
        except BaseException:  # Whatever goes on after the failure has that in its own cost.
            if user:
                user.used += receipt.used
                user.cost += receipt.cost
            raise
    receipt.cost += granted - account.left
    account.paid.add(receipt)
    if user:
        user.used.append(receipt)
        user.cost -= granted - account.left
    return receipt


def _pay(receipt: _Receipt, account: _Account) -> None:
    if receipt not in account.paid:
        for other in receipt.used:
            _pay(other, account)
        if account.receipt:
            account.receipt.cost -= receipt.cost
        spend(min(receipt.cost, account.left + 1))  # The work itself would have stopped there.
        account.paid.add(receipt)
