"""How long each lesson takes to build from a cold start.

    python benchmarks/lessons.py [TARGET...]

The peer is the floor under each: a process that only runs the paper's derivation.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from derivant import library


def seconds(*arguments):
    """By the clock, and of processor time on all cores."""

    def now():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), usage.ru_utime + usage.ru_stime

    before = now()
    subprocess.run([sys.executable, *map(str, arguments)], check=True)
    return [end - start for start, end in zip(before, now(), strict=True)]


def row(target):
    script = f"{library.PAPERS}.{target.replace('-', '_')}.audit"
    script = script if target in library.paper_ids() else f"{library.MODELS}.classical"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lesson.html")
        clock, processor = seconds("-m", "derivant", "teach", target, "-o", path)
        page = path.read_text("utf-8")
    floor, _ = seconds("-c", f"import {script}")
    steps, figures = page.count('class="step"'), page.count("<figure>")
    times = f"{clock:.1f} | {processor:.1f} | {floor:.1f}"
    return f"| {target} | {steps} | {figures} | {len(page.encode()) / 1000:.0f} | {times} |"


if __name__ == "__main__":
    print("| Lesson | Steps | Figures | HTML, kB | Seconds | Processor, s | Derivation alone, s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for target in sys.argv[1:] or [*library.paper_ids(), "classical"]:
        print(row(target), flush=True)
