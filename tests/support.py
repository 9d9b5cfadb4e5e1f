"""What several test modules share."""

import csv
import runpy
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import derivant

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
FOR_THE_ENGINE = set("case givers judged order_of plain scope setting setting_of shapes".split())
"""Methods of public classes that only the engine calls."""


def outside(*parts):
    """A file that is not ours to ship. The test is skipped where it is absent."""
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        pytest.skip(f"{path.name} is not here")
    return path


def cases(name):
    with (DATA / name).open(encoding="utf-8") as file:
        return [
            {key: float(text) for key, text in row.items() if text} for row in csv.DictReader(file)
        ]


@cache
def audited(paper, document=None):
    return derivant.audit(paper, document=document, time_limit=300).documents[0]


def errata_are_listed(paper):
    script = runpy.run_path(str(ROOT / "docs" / "errata.py"))
    return script["section"](audited(paper)) in script["PAGE"].read_text("utf-8")


def of_kind(document, kind):
    return [finding for finding in document.findings if finding.kind == kind]


def labelled(document, label):
    (finding,) = (finding for finding in document.findings if finding.label == label)
    return finding


def labels(findings, verdict):
    return [finding.label for finding in findings if finding.verdict == verdict]


def verdicts(document):
    return [(finding.label, finding.verdict) for finding in of_kind(document, "equation")]


def squeezed(latex):
    return "".join(latex.split())


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        check=False,
        **options,
    )
