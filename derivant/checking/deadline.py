"""A time limit that needs no signal and no second process.

A watcher thread asks the interpreter to raise an exception in the working thread. That works
from any thread, in Jupyter and on Windows. It cannot stop one long operation in C, so the code
that runs under it must never build a huge integer: see `exact.evaluated`.
"""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from types import FrameType
from typing import TypeVar

T = TypeVar("T")

DEFAULT_SECONDS = 20.0
_RETRY_SECONDS = 0.05
_ends_at: ContextVar[float] = ContextVar("ends_at", default=float("inf"))


class OutOfTime(Exception):
    """The work did not finish within its limit."""


def seconds_left() -> float:
    """The time left under the innermost limit, or the default where there is none."""
    ends_at = _ends_at.get()
    return DEFAULT_SECONDS if ends_at == float("inf") else ends_at - time.monotonic()


def within(seconds: float, work: Callable[[], T]) -> T:
    """Return `work()`, or raise `OutOfTime` after `seconds`. Calls may be nested."""
    if seconds <= 0:
        raise OutOfTime

    class Interrupt(BaseException):
        """Not an `Exception`, so that no library swallows it; one class for each limit."""

    worker = threading.get_ident()
    finished = threading.Event()
    firing = threading.Lock()
    running = [True]

    def watch() -> None:
        pause = min(seconds, threading.TIMEOUT_MAX)
        # Fire again and again: an exception that lands in a finaliser is dropped.
        while not finished.wait(pause):
            pause = _RETRY_SECONDS
            with firing:
                if running[0] and not _is_importing(sys._current_frames().get(worker)):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(worker), ctypes.py_object(Interrupt)
                    )

    watcher = threading.Thread(target=watch, daemon=True)
    token = _ends_at.set(min(_ends_at.get(), time.monotonic() + seconds))
    try:
        try:
            watcher.start()
            return work()
        finally:
            running[0] = False
            with firing:
                finished.set()  # A shot already under way lands in this call, not in the caller.
    except Interrupt:
        raise OutOfTime from None
    finally:
        finished.set()
        _ends_at.reset(token)


def _is_importing(frame: FrameType | None) -> bool:
    """Whether the work is in an import, which would be left half done for good."""
    while frame is not None and frame.f_code is not within.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False
