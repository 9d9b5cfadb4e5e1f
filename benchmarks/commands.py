"""Times whole commands from a cold start, beside the start of Python and of SymPy alone."""

import subprocess
import sys
import time

DERIVANT = [sys.executable, "-m", "derivant"]
COMMANDS = {
    "python -c pass": ([sys.executable, "-c", "pass"], 5),
    'python -c "import sympy"': ([sys.executable, "-c", "import sympy"], 3),
    "derivant --help": ([*DERIVANT, "--help"], 5),
    "derivant calc inclined-wall H=6 gamma=18 phi=30": (
        [*DERIVANT, "calc", "inclined-wall", "H=6", "gamma=18", "phi=30"],
        5,
    ),
    "derivant audit inclined-surcharge": ([*DERIVANT, "audit", "inclined-surcharge"], 3),
    "derivant audit": ([*DERIVANT, "audit"], 1),
}


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    print("| Command | Seconds |\n|---|---|")
    for name, (command, runs) in COMMANDS.items():
        times = sorted(seconds(command) for _ in range(runs))
        print(f"| `{name}` | {times[runs // 2]:.2f} |")


if __name__ == "__main__":
    main()
