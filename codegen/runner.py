"""Runs one generated test module from the current folder, and writes the outcome as JSON.

It is run as a script, and imports nothing of Derivant, as the generated code must stand alone.
"""

import importlib
import json
import sys
import traceback
from pathlib import Path
from typing import Any

from hypothesis.errors import Unsatisfiable


def outcome(module: str) -> dict[str, Any]:
    name = ""
    try:
        tests = vars(importlib.import_module(module))
        names = [name for name in tests if name.startswith("test_")]
        for name in names:
            tests[name]()
    except Unsatisfiable:
        return {"test": name, "case": {}, "message": "no valid case meets its conditions"}
    except Exception as error:
        # Hypothesis runs the smallest failing case last, so that is the one in the traceback.
        held = (frame.f_locals.get("case") for frame, _ in traceback.walk_tb(error.__traceback__))
        case = next((case for case in held if isinstance(case, dict)), {})
        kind = "" if isinstance(error, AssertionError) else f"{type(error).__name__}: "
        return {"test": name, "case": case, "message": f"{kind}{error}"}
    return {"passed": len(names)}


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    Path(sys.argv[2]).write_text(json.dumps(outcome(sys.argv[1])), encoding="utf-8")
