"""`[steps]` in the symbols file, and the comments that silence a rule."""

import json

import pytest

from derivant.errors import InputError
from derivant.reading.documents import read_document

PAPER = r"""
$$\tau = c + \sigma \tan\phi \tag{1}$$

$$\sigma = \gamma z$$

Here is more.

$$\tau = \gamma z \tan\phi \tag{3}$$

Here is more.

$$\tau / \sigma = \tan\phi + c^2 \tag{4}$$
"""


@pytest.fixture
def hinted(findings, write):
    return lambda steps: findings(PAPER, symbols=write(f"[steps]\n{steps}", "hints.toml"))


def test_what_is_given_is_shown_and_serves_one_step(findings, hinted):
    assert not findings(PAPER)["3"].verdict.holds
    found = hinted("""3 = { from = [1, "line 4"], given = ['c = 0'] }""")
    assert (found["3"].verdict, found["3"].follows_from) == ("proved", ["1", "line 4"])
    assert found["3"].conditions == ["c = 0"]
    assert found["3"].printed == r"\tau = \gamma z \tan\phi"
    assert not found["4"].verdict.holds


def test_a_step_that_fails_its_hint_is_no_premise(hinted):
    found = hinted('"(4)" = { from = "1" }')["4"]
    assert found.verdict in ("undecided", "suspect") and "1" in found.follows_from


def test_a_hint_cannot_assume_its_own_equation(hinted):
    assert not hinted(r"3 = { given = ['\tau = \gamma z \tan\phi'] }")["3"].verdict.holds


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("9 = { from = [1] }", 'no equation "9": its numbers run from 1 to 4'),
        ("3 = { from = [8] }", 'comes from "8", but the document has no'),
        ("3 = { from = [3] }", "cannot come from itself"),
        ("3 = { given = ['c = (0'] }", r"is given 'c = \(0', which cannot be read: the bracket"),
        ("3 = { given = ['c'] }", "no equals sign"),
        ("3 = { given = [''] }", "no formula"),
        (r'3 = { given = ["\tau = 0"] }', "single quotes"),
        ("3 = { from = [2.10] }", "in quotes"),
        ("2.1 = { from = [1] }", 'put "2.1" in quotes'),
        ("3 = { using = [1] }", "choose from and given"),
        ("3 = [1]", "needs a table"),
    ],
)
def test_a_bad_hint_is_named(hinted, steps, cause):
    with pytest.raises(InputError, match=rf"hints.toml: in \[steps\], .*{cause}"):
        hinted(steps)


MARKDOWN = "$$a = 1$$\n\n<!-- derivant: ignore one-rule, other as we know -->\n$$b = 2$$\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", MARKDOWN),
        ("a.ipynb", json.dumps({"cells": [{"cell_type": "markdown", "source": MARKDOWN}]})),
        (
            "a.tex",
            "\\[a = 1\\]\n% derivant: ignore one-rule\n\\[b = 2 %derivant: ignore other\n\\]",
        ),
        ("a.rst", ".. math:: a = 1\n\n.. derivant: ignore one-rule,other\n\n.. math:: b = 2\n"),
    ],
)
def test_a_comment_silences_rules_at_one_equation(write, name, text):
    found = read_document(write(text, name)).equations
    assert [(one.latex, one.ignored, one.given) for one in found] == [
        ("a = 1", (), False),
        ("b = 2", ("one-rule", "other"), False),
    ]


def test_a_comment_that_names_no_rule_is_refused(write):
    with pytest.raises(InputError, match=r"a.md:2: `derivant: ignore` needs the name of a rule"):
        read_document(write("\n<!-- derivant: ignore -->\n$$a = 1$$", "a.md"))
