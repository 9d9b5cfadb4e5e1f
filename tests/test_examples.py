"""The examples from other fields: each note's misprint is found, and each module is sound."""

import json
import math

import pytest
from support import ROOT

EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize(
    ("name", "label", "repair"), [("beam", "3", "L^3-2Lx^2"), ("pipe", "4", "GR^4")]
)
def test_the_misprint_is_found_and_repaired(run, name, label, repair):
    (document,) = json.loads(run("audit", EXAMPLES / f"{name}.py", "--format", "json")[1])[
        "documents"
    ]
    (finding,) = (found for found in document["findings"] if found["verdict"] != "proved")
    assert (finding["label"], finding["verdict"]) == (label, "refuted")
    assert repair in finding["repairs"][0]["latex"].translate(dict.fromkeys(b" {}"))


@pytest.mark.parametrize(
    ("name", "inputs", "result", "textbook"),
    [
        ("beam", "L=6 w=10kN/m I=8000cm4 x=3", "deflection", 5e4 * 6**4 / (384 * 2.1e11 * 8e-5)),
        # So narrow a gap is a slot between two plates.
        ("pipe", "G=12 mu=1 R=1 k=0.999999", "Q", 2 * math.pi * 1e-18),
    ],
)
def test_the_module_passes_its_tests_and_gives_the_textbook_value(
    run, tmp_path, name, inputs, result, textbook
):
    code, _, err = run("generate", EXAMPLES / f"{name}.py", "-o", tmp_path)
    assert (code, err) == (0, f"{name}: 7 tests passed\n")
    out = run("calc", tmp_path / f"{name}.py", *inputs.split(), "--format", "json")[1]
    assert json.loads(out)["results"][result] == pytest.approx(textbook, rel=1e-6, abs=0)
