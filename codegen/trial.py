"""Runs the tests of a generated module in a scratch folder, in a process of their own."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from derivant.codegen.sources import Module
from derivant.codegen.support._compiled import compiler
from derivant.errors import FailedTest, InputError

_RUNNER = Path(__file__).with_name("runner.py")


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
            last = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise FailedTest(f"the tests of {module.model.name} did not finish: {last}")
        outcome = json.loads(report.read_text(encoding="utf-8"))
    if "passed" in outcome:
        return int(outcome["passed"])
    test = outcome["test"].removeprefix("test_")
    tested = [
        own for own in (*module.functions, *module.kernels) if test.startswith(f"{own.name}_")
    ]
    if not tested:
        raise FailedTest(f"{module.model.name} cannot be loaded: {outcome['message']}")
    function = max(
        tested,
        key=lambda own: (outcome["case"].keys() == {i.name for i in own.inputs}, len(own.name)),
    )
    title = test.removeprefix(f"{function.name}_").replace("_", " ")
    smallest = f" at {function.program.spelt(outcome['case'])}" if outcome["case"] else ""
    raise FailedTest(
        f"{module.model.name}.{function.name} fails the test “{title}”{smallest}: {outcome['message']}"
    )
