"""Runs one generated test module from the current folder, and writes the outcome as JSON.

It is run as a script, and imports nothing of Derivant, as the generated code must stand alone.
"""

import importlib
import inspect
import json
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from hypothesis.errors import Unsatisfiable

Case = dict[str, float]


def outcome(module: str) -> dict[str, Any]:
    names = vars(importlib.import_module(module))
    tests = {name: test for name, test in names.items() if name.startswith("test_")}
    for name, test in tests.items():
        try:
            test()
        except Exception as error:
            body = test.hypothesis.inner_test if hasattr(test, "hypothesis") else test
            subject = next(n for n in body.__code__.co_names if f"{n}_case" in names)
            failure = _failure(error, body, names[f"{subject}_case"])
            return {
                "function": subject[1:],
                "test": name.removeprefix(f"test{subject}_"),
                **failure,
            }
    return {"passed": len(tests)}


def _failure(error: Exception, test: Callable[..., None], make: Any) -> dict[str, Any]:
    if isinstance(error, Unsatisfiable):
        return {"case": {}, "message": "no valid case meets its conditions"}
    # Hypothesis runs its smallest failing case last, so that is the one in the traceback.
    held = (frame.f_locals.get("case") for frame, _ in traceback.walk_tb(error.__traceback__))
    case = next((case for case in held if isinstance(case, dict)), {})
    if case and list(inspect.signature(test).parameters) == ["case"]:
        case, error = _rounded(case, error, test, make)
    kind = "" if isinstance(error, AssertionError) else f"{type(error).__name__}: "
    return {"case": case, "message": f"{kind}{error}"}


def _rounded(
    case: Case, error: Exception, test: Callable[[Case], None], make: Any
) -> tuple[Case, Exception]:
    """Hypothesis shrinks its own choices. This goes on, to numbers that a reader can check."""

    def fails(trial: Case) -> Exception | None:
        with suppress(Exception):  # The case is not valid, or the test drops it.
            make(lambda own: own.checked(trial[own.name]))
            try:
                test(trial)
            except type(error) as again:
                return again
        return None

    for name in [*case] * 2:
        for value in _simpler(case[name]):
            trial = {**case, name: type(case[name])(value)}
            if again := fails(trial):
                case, error = trial, again
                break
    return case, error


def _simpler(value: float) -> Iterator[float]:
    yield 0
    sizes = (digit * 10**power for power in range(13) for digit in range(1, 10))
    yield from (size if value > 0 else -size for size in sizes if size <= max(abs(value), 1))
    yield from (float(f"{value:.{digits}g}") for digits in (1, 2, 3, 6))


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    Path(sys.argv[2]).write_text(json.dumps(outcome(sys.argv[1])), encoding="utf-8")
