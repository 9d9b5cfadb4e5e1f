"""No command writes over what it read, and a write that fails says so in one line."""

import os
import py_compile
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from derivant import library

SCRIPT = """from pathlib import Path
import neighbour
from derivant.deriving import Derivation
Path("notes.txt").read_text()
d = Derivation("A square")
a = d.input("a", "side", "m", above=0, typical=(1, 2))
d.define("A", a**2, "area", "m^2")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.md").write_text("$$F = m a$$\n")
    Path("main.tex").write_text("\\input{macros}\\[W = \\w\\]")
    Path("macros.tex").write_text("\\def\\w{m g}")
    Path("symbols.toml").write_text("")


@pytest.fixture
def refused(run):
    def check(file, *arguments):
        before = Path(file).read_bytes()
        code, _, err = run(*arguments)
        assert (code, Path(file).read_bytes()) == (2, before)
        assert "cannot be written over" in err or "would be lost" in err

    return check


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("file", ["main.tex", "macros.tex", "symbols.toml"])
def test_audit_spares_what_it_reads_by_any_link(refused, file, link):
    link(file, "out")
    refused(file, "audit", "main.tex", "--symbols", "symbols.toml", "-o", "out")


def test_audit_spares_what_a_worker_reads(refused):
    refused("macros.tex", "audit", "main.tex", "a.md", "--jobs", "2", "-o", "macros.tex")


def test_teach_spares_the_paper_that_its_script_reads(refused):
    for name in ("beam.py", "beam.md"):
        shutil.copy(ROOT / "examples" / name, name)
    refused("beam.md", "teach", "beam.py", "--format", "markdown", "-o", "beam.md")


@pytest.mark.parametrize("file", ["square.py", "notes.txt", "neighbour.py"])
def test_teach_spares_whatever_a_script_opens_or_imports(refused, file):
    Path("square.py").write_text(SCRIPT)
    Path("notes.txt").write_text("mine")
    Path("neighbour.py").write_text("size = 1\n")
    py_compile.compile("neighbour.py")
    try:
        refused(file, "teach", "square.py", "--format", "markdown", "-o", file)
    finally:
        sys.modules.pop("neighbour", None)


@pytest.mark.parametrize("file", ["solvers/inclined_wall.py", "solvers/_runtime.py"])
def test_calc_spares_the_module_and_its_neighbours(refused, file):
    shutil.copytree(library.generated_folder(), "solvers")
    refused(file, "calc", "solvers/inclined_wall.py", "H=6", "gamma=18", "phi=30", "-o", file)


def test_calc_spares_its_table(refused):
    Path("walls.csv").write_text("H,gamma,phi\n6,18,30\n")
    os.link("walls.csv", "out.csv")
    refused("walls.csv", "calc", "inclined_wall", "--csv", "walls.csv", "-o", "out.csv")


@pytest.mark.parametrize(
    ("options", "start"),
    [
        (["-o", "r.html"], "<!doctype"),
        (["-o", "r.JSON"], "{"),
        (["-o", "r.md"], "#"),
        (["--format", "json", "-o", "r.html"], "{"),
    ],
)
def test_the_ending_decides_the_format_and_an_old_report_is_replaced(run, options, start):
    Path(options[-1]).write_text("old")
    assert run("audit", "a.md", *options)[0] == 0
    assert Path(options[-1]).read_text("utf-8").lower().startswith(start)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["papers", "check x=x"])
@pytest.mark.parametrize(
    ("redirection", "cause"), [(">/dev/full", "no space left on device"), (">&-", "it is closed")]
)
def test_a_full_or_closed_output_gives_one_line(command, redirection, cause):
    shell = ["sh", "-c", f'"$0" -m derivant {command} {redirection}', sys.executable]
    done = subprocess.run(shell, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (
        2,
        f"derivant: cannot write to standard output: {cause}\n",
    )
