"""Runs the tests of a generated module in a scratch folder, in a process of their own."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from functools import lru_cache
from pathlib import Path

from derivant.codegen.sources import Module
from derivant.codegen.support._compiled import compiler
from derivant.errors import FailedTest, InputError

_RUNNER = Path(__file__).with_name("runner.py")


@lru_cache(maxsize=1)
def run_tests(module: Module) -> int:
    """How many tests passed. The first that fails raises, with its smallest failing input."""
    if module.in_c and not shutil.which(compiler()[0]):
        raise InputError(
            f"C is tested before it is written, and there is no compiler {compiler()[0]}; set CC to one"
        )
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in module.texts.items():
            Path(scratch, name).write_text(text, encoding="utf-8")
        report = Path(scratch, "report.json")
        command = [sys.executable, "-P", str(_RUNNER), module.test_name, str(report)]
        run = subprocess.run(command, cwd=scratch, capture_output=True, check=False)
        if not report.exists():
            said = run.stderr.decode(errors="replace").strip()
            last = re.split(r"^(?=\w+Error: )", said, flags=re.M)[-1][:500]
            raise FailedTest(f"the tests of {module.model.name} could not be run: {last}")
        outcome = json.loads(report.read_text(encoding="utf-8"))
    if "passed" in outcome:
        return int(outcome["passed"])
    name, case = outcome["function"], outcome["case"]
    function = next(own for own in (*module.functions, *module.kernels) if own.name == name)
    title = outcome["test"].replace("_", " ")
    smallest = f" at {function.program.spelt(case)}" if case else ""
    raise FailedTest(
        f"{module.model.name}.{name} fails the test “{title}”{smallest}: {outcome['message']}",
        name,
    )
