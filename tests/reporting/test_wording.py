import pytest

from derivant.reporting.pages.blocks import Math
from derivant.reporting.pages.formulas import unpunctuated
from derivant.reporting.pages.wording import prose, sentence


def shown(words, letters=False):
    return "".join(
        f"${part.latex}$" if isinstance(part, Math) else part for part in prose(words, letters)
    )


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("at H = 3, K_a is -0.5", "at $H = 3$, $K_a$ is −0.5"),
        ("It is tan φ (not θ).", r"It is $\operatorname{tan} \phi$ (not $\theta$)."),
        ("δ/φ = 0.666667", r"$\delta /\phi = 2/3$"),
        ("x = 0.666667", "$x = 0.666667$"),
        ("it is 6.1e-05.", r"it is $6.1 \times 10^{-5}$."),
        ("a wall of height H", "a wall of height H"),
    ],
)
def test_the_mathematics_among_words_is_typeset(words, expected):
    assert shown(words) == expected


def test_a_lone_letter_is_a_symbol_unless_it_is_a_word_a_unit_or_a_label():
    assert shown("A wall of height H, in kN/m, on BC.", True) == (
        "A wall of height $H$, in kN/m, on $BC$."
    )
    assert shown("Table A has 3 m of sand", True) == "Table A has 3 m of sand"


def test_a_sentence_leaves_a_symbol_in_its_own_case():
    assert (sentence("it holds"), sentence("q for γ")) == ("It holds.", "q for γ.")


@pytest.mark.parametrize("latex", ["x = 1.5", r"x\,"])
def test_only_the_sentences_own_stop_is_dropped(latex):
    assert unpunctuated(latex) == unpunctuated(f"{latex}.") == latex


def test_an_empty_bracket_is_no_stop():
    assert unpunctuated(r"\left( x \right.") == r"\left( x \right."


def test_labels_and_braced_subscripts_are_set_among_words():
    parts = prose("the link E[e_{k-1}] = X_b^m[0] fails")
    assert [part.latex for part in parts if not isinstance(part, str)] == [
        "{e}_{k-1}",
        "{X}_{b}^{m}",
    ]
