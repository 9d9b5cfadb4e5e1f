"""The committed folder, and the care with which any folder is written."""

import os
import shutil
from functools import cache

import pytest
from support import ROOT, python

from derivant import library
from derivant.codegen import folder
from derivant.codegen.sources import Module


@cache
def modules():
    return [Module(model) for model in library.models()]


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(
        ROOT / "generated", tmp_path / "solvers", ignore=shutil.ignore_patterns("__pycache__")
    )


def test_the_committed_code_is_what_the_derivations_give():
    """It was written by another process, so this holds only if the hash seed plays no part."""
    assert folder.stale(ROOT / "generated", modules(), whole=True) == {}


@pytest.mark.parametrize("path", ["scalar", "array"])
def test_a_broken_sign_fails_the_tests_and_is_stale(copy, path):
    module = copy / "inclined_wall.py"
    split = str.partition if path == "scalar" else str.rpartition
    before, sign, after = split(module.read_text("utf-8"), "cos_phi - cos_theta")
    module.write_text(before + sign.replace("-", "+") + after, "utf-8")
    tests = copy / "test_inclined_wall.py"
    run = python("-m", "pytest", "-x", "-k", "accuracy", tests, cwd=copy.parent)
    assert run.returncode == 1
    assert "failure_angle is" in run.stdout
    assert folder.stale(copy, modules(), whole=True) == {"inclined_wall.py": "is stale"}


def test_an_orphan_is_removed_and_a_strangers_file_is_kept(copy):
    shutil.copy(copy / "inclined_wall.py", copy / "old_model.py")
    (copy / "mine.py").write_text("x = 1")
    assert folder.update(copy, modules(), whole=True) == ["old_model.py"]
    assert (copy / "mine.py").exists()
    assert not (copy / "old_model.py").exists()


def test_every_module_runs_with_numpy_and_scipy_alone(copy):
    code = """
import sys
sys.modules.update(dict.fromkeys(["derivant", "sympy", "mpmath", "hypothesis"]))
import classical, inclined_wall, line_load, seismic_passive, strip_load
print(inclined_wall.solve(H=6, gamma=18, phi=30).thrust)
print(strip_load.solve(H=6, gamma=18, phi=30, q=0, a=1, b=1).thrust)
"""
    run = python("-c", code, cwd=copy, env=os.environ | {"PYTHONPATH": ""})
    assert list(map(float, run.stdout.split())) == pytest.approx([108, 108])
