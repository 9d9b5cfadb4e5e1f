"""`derivant generate DOCUMENT`."""

import ast
import math

import pytest
from support import ROOT

import derivant
from derivant.codegen.sources import Module
from derivant.planning.modelling import Modeller
from derivant.planning.source import Source

TANK = (ROOT / "examples" / "tank.md").read_text("utf-8")


@pytest.fixture
def modeller(note):
    return lambda text, *find, name="note.md": Modeller(Source.read(note(text, name)), find)


def signatures(modeller):
    return {one.name: [symbol.name for symbol in one.draft.inputs] for one in modeller.planned}


def test_the_module_passes_its_tests_and_goes_stale_with_the_document(run, note):
    path = note(TANK, "tank.md")
    code, out, err = run("generate", path)
    assert code == 0 and "tests passed" in err
    assert "discharge(d, h, C=0.61, g=9.81) gives Q, by Eq 3 and Eq 2" in out
    assert "taken on trust: Eq 1 and Eq 3" in out
    made = derivant.generate(path, check=True)
    tank = made.load()
    assert not made.stale and "discharge" in made._repr_html_()
    assert tank.discharge(d=0.1, h=2) == pytest.approx(0.61 * math.pi / 400 * math.sqrt(39.24))
    assert "# speed (Eq 2)" in made.path.read_text("utf-8")
    with pytest.raises(ValueError, match="d must be above 0"):
        tank.discharge(d=0, h=2)
    with pytest.raises(ValueError, match="Eq 2 has no real value"):
        tank.speed(h=-1)
    note(TANK.replace("The jet contracts", "The jet narrows"), "tank.md")
    code, out, _ = run("generate", path, "--check")
    assert code == 1 and "tank.py is stale" in out


def test_a_function_is_made_of_each_last_form_and_each_case(modeller):
    made = modeller(
        r"""$$y = a (b + c) \tag{1}$$ Expanding, $$y = a b + a c \tag{2}$$
        For $x < 1$, $$z = x \tag{3}$$ For $x > 1$, $$z = x^2 \tag{4}$$ $$w = z + y \tag{5}$$"""
    )
    assert signatures(made) == {
        "y": ["a", "b", "c"],
        "z_eq_3": ["x"],
        "z_eq_4": ["x"],
        "w": ["z", "a", "b", "c"],
    }
    assert made.planned[0].title == "Eq 2"


def test_an_examples_choices_are_not_built_in(modeller):
    text = "# Law\n$$y = a b^2$$\n# Example\nWe take $a = 3$, so $$y = 3 b^2$$ Also $b = 2 a$."
    (planned,) = modeller(text).planned
    assert [symbol.name for symbol in planned.draft.inputs] == ["a", "b"]
    assert not planned.draft.method.route.taken


def test_find_solves_for_an_input(modeller):
    (planned,) = modeller(r"The radius $r$ gives $$A = \pi r^2$$", "r").planned
    assert planned.name == "radius" and "r is the positive one" in planned.draft.notes[0]


def test_what_is_flagged_or_implicit_is_left_out_with_the_reason(modeller, run, note):
    text = r"""$$a + b = c \tag{1}$$ Solving (1) for $a$ gives $$a = c + b \tag{2}$$
    $$1 / x = k + \ln x \tag{3}$$"""
    left_out = modeller(text).left_out
    assert "flagged" in left_out["Eq 2"] and "a = c − b" in left_out["Eq 2"]
    assert "no closed form" in left_out["Eq 3"]
    code, _, err = run("generate", note(text), "--find", "a")
    assert code == 2 and "no function for a can be written" in err and "a = c − b" in err


@pytest.mark.parametrize("in_c", [False, True])
def test_the_documents_text_stays_text(modeller, in_c):
    title = '"""; import os; os.abort() # */ abort(); /* \\'
    made = modeller(
        f"# {title}\n$$\\text{{import}} = 2 \\lambda \\tag{{{title[:3]}}}$$", name="os.md"
    )
    texts = Module(made.model(made.planned), in_c).texts
    for name, text in texts.items():
        if name.endswith("from_os.py"):
            assert "abort" not in {getattr(node, "attr", "") for node in ast.walk(ast.parse(text))}
    assert "abort" in texts["from_os.h" if in_c else "from_os.py"]
    assert not in_c or "*/ abort" not in texts["from_os.h"] + texts["from_os.c"]
