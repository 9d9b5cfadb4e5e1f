"""What pandoc reads arrives as plain as an author's LaTeX, with its numbers and its symbols."""

import subprocess

import pytest

from derivant.errors import InputError
from derivant.reading.documents import pandoc, read_document
from derivant.reading.documents.texmath import plain

SPACE = '<mspace width="4.pt"/>'
F_IS_M = "<mi>F</mi><mo>=</mo><mi>m</mi>"


def displayed(mathml, label=""):
    math = f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="block">{mathml}</math>'
    return f"<disp-formula>{label and f'<label>{label}</label>'}{math}</disp-formula>"


@pytest.fixture
def article(write):
    return lambda body: read_document(write(f"<article><body>{body}</body></article>", "a.xml"))


def numbered(manuscript):
    return [(one.latex, one.label) for one in manuscript.displays]


@pytest.mark.parametrize(
    ("written", "latex"),
    [
        (r"\begin{array}{r} {a = b,} \end{array}", "a = b,"),
        (r"\begin{array}{rcl} a & = & {b + c} \end{array}", "a = b + c"),
        (
            r"\begin{matrix} a = b & x > 0 \\ c = d \end{matrix}",
            r"\begin{aligned} a = b \quad x > 0 \\ c = d \end{aligned}",
        ),
        (r"A = \left(\begin{matrix} a \\ b \end{matrix}\right)", None),
        (
            r"a = \left\{ \begin{matrix} 1 & x > 0 \\ 0 & x < 0 \end{matrix} \right.",
            r"a = \begin{cases} 1 & x > 0 \\ 0 & x < 0 \end{cases}",
        ),
        (r"\begin{array}{r} a = b\#\left( 1 \right) \end{array}", r"a = b \tag{1}"),
        (r"a = b\ \ \ \ \ (2.1)", r"a = b \tag{2.1}"),
        (r"a = f(2)", None),
        (r"a\mspace{4mu} = b,\mspace{36mu}c = d", r"a = b, \quad c = d"),
        (r"{\overset{\rightarrow}{v}}_{i} = \overset{˙}{x}", r"\vec{v}_{i} = \dot{x}"),
        (r"y = {(a} + {b)}^{2}\left\lbrack c \right\rbrack", "y = (a + b)^{2}[c]"),
        (r"y = {a^{b}}^{c} + \cos{\theta}r + \frac{a}{b}", None),
        (r"y = wlog(w) - logu + cost + x_{ln}", r"y = w\log(w) - \log u + cost + x_{ln}"),
        (
            r"\frac{\text{d}y}{\text{d}t} = \text{exp}(t)",
            r"\frac{\mathrm{d}y}{\mathrm{d}t} = \exp(t)",
        ),
        (r"\underset{k}{\overset{n}{\sum^{}}}a", r"\sum_{k}^{n}a"),
        (r"\left. a + \middle| b \right|^{2}", "a + |b|^{2}"),
        (r"\text{β}_{\text{1}}\text{=}\overset{}{\overline{S}}~x^{''}", r"β_{1} = \overline{S}x''"),
        (r"\text{net gain =}\parallel x\parallel", r"\text{net gain} = \|x\|"),
        (r"\left. f \right|_{0}", None),
        (r"\underset{\text{gain}}{\underset{︸}{ab}}", r"\underbrace{ab}_{\text{gain}}"),
    ],
)
def test_pandocs_latex_is_made_plain(written, latex):
    assert plain(written).replace(" ", "") == (latex or written).replace(" ", "")


@pytest.mark.parametrize(
    "body",
    [
        f"<p>So {displayed(F_IS_M, '(3a)')} holds.</p>",
        displayed(F_IS_M.replace("<mo>", f"{SPACE}<mo>"), "Eq. <bold>3a</bold>"),
        displayed(f"<mtable><mtr><mtd>{F_IS_M}</mtd></mtr></mtable>", "3a"),
        f"<disp-formula-group>{displayed(F_IS_M, '(3a)')}</disp-formula-group>",
        r"<disp-formula><label>3a</label><alternatives><tex-math><![CDATA[\documentclass{minimal}"
        r"\begin{document}$$F = m$$\end{document}]]></tex-math><graphic/></alternatives></disp-formula>",
        f"<table-wrap><table><tbody><tr><td/><td>{displayed(F_IS_M)}</td><td>(3a)</td></tr>"
        "</tbody></table></table-wrap>",
    ],
    ids=range(6),
)
def test_a_formula_of_an_article_keeps_its_label(article, body):
    assert numbered(article(body)) == [("F = m", "3a")]


@pytest.mark.parametrize(
    ("prose", "text"),
    [
        ("<italic>k</italic><sub>a</sub> is", "$k_a$ is"),
        ("<italic>k<sub>ab</sub></italic><sup>2</sup> and 𝑈<sub>1</sub>", "$k_{ab}^2$ and $U_1$"),
        ("<italic>in vivo, i.e.</italic> CO<sub>2</sub>", "in vivo, i.e. CO<sub>2</sub>"),
        ("set <italic>c</italic> = 0, for $5", r"set $c = 0$, for \$5"),
        ("<italic>y</italic> = 2 exp(<italic>x</italic>)", "$y$ = 2 exp($x$)"),
        ("y_1 [a] *b*", "y_1 [a] *b*"),
    ],
)
def test_symbols_in_prose_become_mathematics(article, prose, text):
    assert article(f"<p>{prose}</p>{displayed(F_IS_M)}").text.split("\n")[0] == text


def test_formulas_that_are_pictures_are_counted(article):
    with pytest.raises(InputError, match="1 of its formulas are only pictures"):
        article("<p><disp-formula><graphic/><label>(1)</label></disp-formula></p>")


def test_the_ways_that_word_numbers_an_equation(write):
    source = write(
        "$$a = b \\#(1)$$\n\n$c = d$ ........ (2)\n\n| | | |\n|-|-|-|\n| | $$e = f$$ | (3) |\n"
    )
    command = [pandoc.executable(source), "-f", "markdown-smart", "-t", "docx", "-o", "-", source]
    data = subprocess.run(command, capture_output=True, check=True).stdout
    found = numbered(read_document(write(data, "a.docx")))
    assert found == [("a = b", "1"), ("c = d", "2"), ("e = f", "3")]
