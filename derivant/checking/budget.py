"""Limits on work that count operations, so that a verdict is the same on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

TOO_MUCH_WORK = "it needs more work than one step is allowed"


class OverBudget(Exception):
    """The work needed more operations than it was allowed."""


class _Account:
    __slots__ = ("left",)

    def __init__(self, left: float) -> None:
        self.left = left


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


def spend(operations: int) -> None:
    """One operation is about one step of arithmetic in floats."""
    account = _account.get()
    if account is not None:
        account.left -= operations
        if account.left < 0:
            raise OverBudget


def operations_left() -> float:
    account = _account.get()
    return float("inf") if account is None else account.left


@contextmanager
def allowance(operations: float) -> Iterator[None]:
    """Raises `OverBudget` past so many operations, or past what is left of an outer allowance."""
    outer = _account.get()
    granted = operations if outer is None else min(operations, outer.left)
    account = _Account(granted)
    token = _account.set(account)
    try:
        yield
    finally:
        _account.reset(token)
        if outer is not None:
            outer.left -= granted - account.left
