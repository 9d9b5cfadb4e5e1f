import re

import pytest
from support import squeezed

from derivant.deriving.printing import MARK_OFF, MARK_ON
from derivant.reporting.pages.breaking import narrow_pieces, pieces
from derivant.reporting.pages.formulas import fit_to_show

TERMS = [rf"{letter} \sin\alpha \cos\beta \tan\phi" for letter in "abcd"]


def rejoined(parts):
    text = re.sub(r"\\vphantom\{[^{}]*\}|\\left\.|\\right\.|\{\}", "", "".join(parts))
    return squeezed(text.replace(MARK_ON, "").replace(MARK_OFF, ""))


def test_a_formula_breaks_only_outside_its_brackets():
    assert pieces(r"a = -b + (c - d) \frac{e + f}{2}") == [
        "a ",
        "{}= -b ",
        r"{}+ (c - d) \frac{e + f}{2}",
    ]


def test_a_short_product_stays_whole():
    assert pieces(r"x = 2 \times 3 \times 4") == ["x ", r"{}= 2 \times 3 \times 4"]


@pytest.mark.parametrize(
    ("second_line", "stays_a_line"), [("&+ c", False), ("c &= d", True), ("-c &= d", True)]
)
def test_two_equations_are_never_run_into_one(second_line, stays_a_line):
    parts = pieces(rf"\begin{{aligned}} a &= b \\ {second_line} \end{{aligned}}")
    assert ("" in parts) == stays_a_line


@pytest.mark.parametrize(("left", "right"), [("(", ")"), (r"\left[", r"\right]")])
@pytest.mark.parametrize(("on", "off"), [("", ""), (MARK_ON, MARK_OFF)])
def test_a_wide_bracket_is_halved_with_nothing_lost(left, right, on, off):
    latex = f"x = H {on}{left}{' - '.join(TERMS)}{right}{off}"
    _, *halves = parts = narrow_pieces(latex)
    assert [half.count(MARK_ON) + half.count(MARK_OFF) for half in halves] == [2 * bool(on)] * 2
    assert all(fit_to_show(half) == half for half in halves)
    assert rejoined(parts) == rejoined([latex])


def test_a_wide_fraction_is_left_whole():
    assert len(narrow_pieces(rf"\frac{{{' + '.join(TERMS)}}}{{2}}")) == 1
