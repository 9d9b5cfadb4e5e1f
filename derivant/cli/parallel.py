"""Worker processes that never outlive the command, and a bar that shows how far they are."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.synchronize import Event
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from derivant.cli.inputs import note_read, watch


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class _Pool(ProcessPoolExecutor):
    def submit(self, *arguments: Any, **options: Any) -> Future[Any]:
        """Ctrl-C waits while a worker starts, or it could be lost or leave the pool half made."""
        if sys.platform == "win32":
            return super().submit(*arguments, **options)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(*arguments, **options)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def workers(count: int, output: Path | None = None) -> Iterator[Executor | None]:
    """A pool, or None where one process is enough. If a worker reads `output`, the command has."""
    if count < 2:
        yield None
        return
    others = set(multiprocessing.active_children())
    was_read = multiprocessing.Event()
    pool = _Pool(count, initializer=_start_worker, initargs=(output, was_read))
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown()
    if was_read.is_set():
        note_read(output)


def _start_worker(output: Path | None, was_read: Event) -> None:
    if output:
        watch(output, was_read.set)
    signal.signal(signal.SIGINT, lambda number, frame: None)  # The command answers Ctrl-C.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """It is shown on a terminal only, and for several documents only."""
    columns = ("auditing", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("")

    def show(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if total > 1 and sys.stderr.isatty():
            bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
