"""How long each lesson takes to build from a cold start.

    python benchmarks/lessons.py [TARGET...]

The peer is the floor under each: a process that only runs the paper's derivation. Two run at once,
and the time is that of the processor, which a busy machine changes the least.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from derivant import library


def seconds(*arguments):
    child = subprocess.Popen([sys.executable, *map(str, arguments)])
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        sys.exit(f"{' '.join(map(str, arguments))} failed")
    return usage.ru_utime + usage.ru_stime


def row(target):
    script = f"{library.PAPERS}.{target.replace('-', '_')}.audit"
    script = script if target in library.paper_ids() else f"{library.MODELS}.classical"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lesson.html")
        whole = seconds("-m", "derivant", "teach", target, "-o", path)
        page = path.read_text("utf-8")
    floor = seconds("-c", f"import {script}")
    steps, figures = page.count('class="step"'), page.count("<figure>")
    return f"| {target} | {steps} | {figures} | {len(page.encode()) / 1000:.0f} | {whole:.1f} | {floor:.1f} |"


if __name__ == "__main__":
    print("| Lesson | Steps | Figures | HTML, kB | Lesson, s | Derivation alone, s |")
    print("|---|--:|--:|--:|--:|--:|")
    with ThreadPoolExecutor(2) as pool:
        print(
            *pool.map(row, sys.argv[1:] or [*reversed(library.paper_ids()), "classical"]), sep="\n"
        )
