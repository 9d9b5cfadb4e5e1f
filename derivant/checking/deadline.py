"""The time limit: a backstop behind the budget, which needs no signal and no second process.

Work stops itself when it next spends. If it spends nothing for long, a watcher thread asks the
interpreter to raise an exception in it. That works from any thread, in Jupyter and on Windows. It
cannot stop one long operation in C, so no work may build a huge integer: see `exact.evaluated`.
"""

import ctypes
import gc
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TypeVar

import mpmath

from derivant.checking.budget import USUAL_OPERATIONS, Alarm, allowance, next_alarm

T = TypeVar("T")

DEFAULT_SECONDS = 20.0
_GRACE_SECONDS = 0.25
_SECONDS_TO_REPORT = 2.0


class OutOfTime(Exception):
    """The work did not finish within its limit."""


def limited(seconds: float, work: Callable[[], T]) -> T:
    """As `within`, and with the budget of one statement, which a longer limit raises in step."""
    with allowance(USUAL_OPERATIONS * max(seconds / DEFAULT_SECONDS, 1)):
        return within(seconds, work)


def within(seconds: float, work: Callable[[], T]) -> T:
    """Return `work()`, or raise `OutOfTime` after `seconds`. Calls may be nested."""
    if seconds <= 0:
        raise OutOfTime

    class Interrupt(BaseException):
        """Not an `Exception`, so that no library swallows it; one class for each limit."""

    alarm = Alarm(time.monotonic() + seconds, Interrupt)
    worker, precision = threading.get_ident(), mpmath.mp.prec
    finished = threading.Event()
    firing = threading.Lock()
    running, has_fired = True, False

    def watch() -> None:
        nonlocal has_fired
        pause = seconds + _GRACE_SECONDS
        while not finished.wait(min(pause, threading.TIMEOUT_MAX)):  # A shot may be swallowed.
            pause = _GRACE_SECONDS / 5
            with firing:
                is_late = time.monotonic() > alarm.rings_at + _GRACE_SECONDS
                if running and is_late and may_stop(sys._current_frames().get(worker)):
                    has_fired = True
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(worker), ctypes.py_object(Interrupt)
                    )

    try:
        with allowance(math.inf, alarm):
            try:
                threading.Thread(target=watch, daemon=True).start()
                return work()
            finally:
                running = False
                with firing:
                    finished.set()  # A shot already under way lands here, not in the caller.
    except Interrupt:
        raise OutOfTime from None
    finally:
        finished.set()
        if has_fired:  # SymPy works in mpmath's shared context. Ours are set afresh at each use.
            mpmath.mp.prec = precision


@contextmanager
def dispensable() -> Iterator[None]:
    """Work that the time limit only cuts short, which leaves a moment to report what was found."""
    alarm = next_alarm()
    if alarm.rings_at == math.inf:
        yield
        return
    try:
        yield
    except alarm.interrupt:
        alarm.rings_at = time.monotonic() + _SECONDS_TO_REPORT


def may_stop(frame: FrameType | None) -> bool:
    """Not in an import or a clean-up, left half done; nor in a finaliser, which drops errors."""
    callbacks = [getattr(callback, "__code__", None) for callback in gc.callbacks]
    while frame is not None and frame.f_code is not within.__code__:
        code = frame.f_code
        is_importing = code.co_filename.startswith("<frozen importlib")
        if is_importing or code.co_name in ("__del__", "__exit__") or code in callbacks:
            return False
        frame = frame.f_back
    return True
