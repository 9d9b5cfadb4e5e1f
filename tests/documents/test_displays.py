"""Each display reaches the formula reader whole and clean, and nothing else is taken for one."""

import re

import pytest

from derivant.reading.documents import read_document
from derivant.reading.documents.continuing import made_whole
from derivant.reading.documents.dialect import BLOCK_LEVEL, HEADING, heading_level


@pytest.fixture
def read(write):
    return lambda text, name="a.md": made_whole(read_document(write(text, name)))


def formulas(manuscript):
    return [" ".join(one.latex.split()) for one in manuscript.equations]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"\\[a\_1\\,b = c\*d\\]", r"a_1\,b = c*d"),
        (r"So \\(a\_1 = \\{b\\}\\).", r"a_1 = \{b\}"),
        ("\\\\[\na = b\\,c\n\\\\]", r"a = b\,c"),
        (
            r"\\[a = \begin{cases}1\\\\\pi\end{cases}\\]",
            r"a = \begin{cases}1\\\pi\end{cases}",
        ),
        (r"\\[a = \begin{cases}1 \\ 2\end{cases}\\]", r"a = \begin{cases}1 \\ 2\end{cases}"),
        (r"\[a = \mathit{b\_c} \\[2pt] + d\]", r"a = \mathit{b\_c} \\[2pt] + d"),
        ("$$\na + 1\n> a\n$$", "a + 1 > a"),
        ("> $$\n> a + 1\n> > a\n> $$", "a + 1 > a"),
        ("```math\n```\nSo ``a = b``, not `c = d`.", "a = b"),
        (r"\begin{aligned} a &= b \end{aligned}", r"\begin{aligned} a &= b \end{aligned}"),
        ("> ```math\n> a = b\n> ```", "a = b"),
        ("`x\n= $y = 1$` and $p_0 = $100", "p_0 ="),
    ],
)
def test_markdown(read, text, latex):
    assert formulas(read(text)) == [latex]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"\begin {equation} a = b \end {equation} and \[c = d\]", ["a = b", "c = d"]),
        (r"($T=$ 20, $p = $100 kPa) and $F$ is \[F = p\]", ["T=", "p =", "F = p"]),
        (r"\[a = b \hfill \{\text{PL}\}\]", ["a = b"]),
        (r"\[a = b \qquad\text{\citep[p.~2]{x}}\footnote{So $c$.}\]", ["a = b"]),
        (r"\[a = b \qquad\text{if } c\]", [r"a = b \qquad\text{if } c"]),
        (
            r"\begin{align*} a &= b \\ &+ \sum_{i=1}^n c \\ d &= e^* \\ f &= g\end{align*}",
            [r"a &= b \\ &+ \sum_{i=1}^n c", "d &= e^*", "f &= g"],
        ),
        (
            r"\begin{align} a &= \left(b \right. \\ &\left. c\right) \\ -d &= e\end{align}",
            [r"a &= \left(b \right. \\ &\left. c\right)", "-d &= e"],
        ),
    ],
)
def test_latex(read, text, latex):
    assert formulas(read(text, "a.tex")) == latex


def test_a_formula_over_numbered_rows_answers_to_each_number(write):
    text = r"\begin{align} a &= b \\ &+ c \\ &- d \\ e &= f \end{align}"
    found = read_document(write(text, "a.tex")).equations
    assert [(one.label, one.keys) for one in found] == [("3", ("1", "2")), ("4", ())]


@pytest.mark.parametrize(
    ("name", "text", "settings"),
    [
        ("a.md", "Let $$a = b$$ be so, and $$c = d$$\n\n$$e = f$$", "sentence sentence block"),
        ("a.md", "With $a$ and $b$ we get $$a = b$$ where", "block"),
        ("a.md", "We get $$a = b$$\n", "block"),
        ("a.md", "We get $$a = b$$ (1) and more", "block"),
        ("a.md", "We get\n\n$a = b$\n\nand", "line"),
        ("a.tex", "We take\n$a = b$,\nand so", "sentence"),
        ("a.tex", "We take\n\n$a = b$\n\nand \\\\ $c = d$ \\\\ so", "line line"),
    ],
)
def test_a_formula_in_a_sentence_is_no_display(read, name, text, settings):
    assert [one.setting for one in read(text, name).equations] == settings.split()


@pytest.mark.parametrize(
    ("name", "text", "levels"),
    [
        ("a.tex", r"\section{A}\subsubsection*{B}\subparagraph{C} $a = b$", [3, 5, 7]),
        ("a.md", "A\n===\n\nB\n---\n\n### C {#sec-c}\n\n<h4>D</h4> $a = b$", [1, 2, 3, 4]),
        ("a.qmd", "# A\n\n::: {#exm-one}\n$a = b$\n:::", [1, BLOCK_LEVEL]),
        ("a.rst", "A\n***\n\nB\n===\n\nC\n***\n\n:math:`a = b`", [1, 2, 1]),
    ],
)
def test_headings_keep_their_levels(read, name, text, levels):
    text = read(text, name).text
    assert [heading_level(text, mark.start()) for mark in re.finditer(HEADING, text)] == levels


@pytest.mark.parametrize(
    "text",
    [
        r"\NewDocumentEnvironment{e}{}{\begin{equation}}{\end{equation}}\begin{e}a = b\end{e}",
        r"\NewDocumentEnvironment{e}{+b}{\begin{align}#1\end{align}}{}\begin{e}a = b\end{e}",
        r"\NewEnviron{e}{\begin{align}\BODY\end{align}}\begin{e}a = b\end{e}",
        r"\def\ba#1\ea{\begin{align}#1\end{align}}\ba a = b \ea",
        r"\begin{empheq}[left=\empheqlbrace, box={\fbox}]{align} a = b \end{empheq}",
    ],
)
def test_environments_of_authors_and_packages(read, text):
    assert [(one.latex, one.label) for one in read(text, "a.tex").equations] == [("a = b", "1")]


def test_ensured_mathematics_in_a_sentence_is_a_formula(read):
    found = read(r"\def\k{\ensuremath{k}\xspace}Here \k is \ensuremath{\k = 2}.", "a.tex")
    assert (found.text.strip(), formulas(found)) == ("Here $k$ is $k = 2$.", ["k = 2"])


def test_neither_a_float_nor_a_comment_cuts_a_sentence(read):
    text = (
        "Hence\n% a note\nwe get\n\n\\begin{figure}\\caption{Now $x = 1$.}\\end{figure}\n\n"
        "\\[a = b\\]\n\nwhere it ends.\n\nThe next."
    )
    found = read(text, "a.tex")
    assert re.match(r"Hence\n *we get\n\\\[a = b\\\]\s+where it ends.\s+\\begin", found.text)
    assert [(one.latex, one.line) for one in found.equations] == [("a = b", 7), ("x = 1", 5)]


def test_a_chapter_has_the_macros_of_the_book_that_includes_it(write, read):
    write(r"\def\w{m g}", "macros.tex")
    write("\\documentclass{book}\\def\\w{0}\n%\\input{one}", "another.tex")
    write("\\documentclass{book}\\input{macros}\\begin{document}\n\\include{one}", "book.tex")
    assert formulas(read(r"\[W = \w\]", "one.tex")) == ["W = m g"]


@pytest.mark.parametrize(
    ("first", "second"),
    [(r"a &\equiv b", "a &= c"), (r"a &\approx b", "b &= c"), (r"a &< b, \quad x > 0", "&= c")],
)
def test_a_numbered_row_goes_on_from_the_chain_before(read, first, second):
    text = rf"\begin{{align}} {first} \\ &= c \\ &\vdots \end{{align}}"
    assert formulas(read(text, "a.tex")) == [first, second]
