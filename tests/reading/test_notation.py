"""Each kind of notation, by the plain text and the kinds of the tree that it is read to."""

import random
from contextlib import suppress

import pytest

import derivant
from derivant.names import is_bold, latex_name, unstyled
from derivant.reading.errors import BeyondReader, Malformed, NotRead
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_of, plain_part, plain_text
from derivant.reading.scanner import name_of
from derivant.reading.statements import statements
from derivant.reading.survey import surveyed, vocabulary_of, with_own_conventions
from derivant.reading.vocabulary import Vocabulary


def read(source):
    vocabulary = surveyed([], source, Vocabulary())
    return [next(readings(one, source, vocabulary)) for one in statements(source, vocabulary)]


def side(latex):
    (formula,) = read(f"0 = {latex}")
    return formula.links[0].children[1].core


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("𝐱", r"\mathbf{x}; \boldsymbol x; \bm{x}; {\bf x}; \mbox{\boldmath $x$}; 𝒙; \vb{x}"),
        ("𝛔_ij", r"\pmb{\sigma}_{ij}; \boldsymbol{\sigma_{ij}}"),
        ("q⃗^*", r"\vec{q^*}; \vec{q}^*; \overrightarrow q^{\ast}; \overset{\rightarrow}{q}^*"),
        ("𝐇̃", r"\tilde{\mathbf H}; \mathbf{\tilde H}; \tilde \mathbf{H}"),
        ("ε̇", r"\accentset{\mbox{\bfseries .}}{\epsilon}; \dot\epsilon"),
        ("Δp", r"\varDelta p; \Delta p"),
        ("w^G", r"{}^G w; {}^{G}\!w"),
        ("n'_i^†", r"n'_i^\dagger; n^{\dagger}_i{}'; {n'}^\dagger_i"),
        ("γ^*", r"\gamma*; \gamma^\star"),
        ("q_j+1/2,k", r"q_{j+\tfrac12,k}; q_{j+\frac{1}{2},k}; q_{j+1/2,k}"),
        ("W_t_(k-1)", r"W_{t_{k-1}}"),
        ("h^told", r"h^\told; h^{\mathrm{told}}"),
        ("term_1", r"\text{term}_1; \mathrm{term_1}"),
        ("bolt capacity", r"\mbox{bolt capacity}"),
        ("p_1", r"p\_1; p1"),
        ("𝒜", r"\mathcal{A}; {\cal A}; \mathscr A"),
    ],
)
def test_a_name_has_one_spelling(name, spellings):
    for latex in spellings.split("; "):
        assert (side(latex).kind, side(latex).text) == ("name", name), latex


def test_a_style_can_be_asked_for_and_taken_off():
    names = [name_of(latex) for latex in (r"\mathbf{u}_i", r"\vec u_i", r"u_{\mathbf{i}}")]
    assert [is_bold(name) for name in names] == [True, True, False]
    assert {unstyled(name) for name in names} == {"u_i"}
    assert name_of(latex_name(names[0])) == names[0]


NOTATION = [
    (r"\vec 0", "number", "0"),
    (r"\mathbf{\nabla}^2 u", "mul", "∇²u"),
    (r"\rho \nabla \cdot \mathbf u", "mul", "ρ ∇·𝐮"),
    (r"\mathbf a \times \mathbf b \otimes \mathbf c", "mul", "𝐚×𝐛⊗𝐜"),
    (r"\bm\sigma : \bm\epsilon", "mul", "𝛔:𝛆"),
    (r"\begin{pmatrix} a & b \\ c & -d \\ \end{pmatrix}", "matrix", "[a, b; c, −d]"),
    (r"\left[\begin{array}{r} a \\ -b \end{array}\right]", "matrix", "[a; −b]"),
    (r"\left|\begin{array}{cc} a & b \\ c & 1 \end{array}\right|", "call", "det([a, b; c, 1])"),
    (r"\left[\begin{array}{l} a \\ + b \end{array}\right]", "group", "[a + b]"),
    (r"(x, y)^\top", "transpose", "(x, y)ᵀ"),
    (r"A^{\scriptscriptstyle\mathsf{T}}", "transpose", "Aᵀ"),
    (r"(AB)^\dagger", "transpose", "(A·B)†"),
    (r"(z w)^*", "accent", "(z·w)*"),
    (r"\overline{u'v'}", "accent", "bar(u'·v')"),
    (r"\lVert x \rVert_2", "norm", "‖x‖_2"),
    (r"||x||", "norm", "‖x‖"),
    (r"\left< a, b \right>", "list", "⟨a, b⟩"),
    (r"\langle x \rangle", "group", "⟨x⟩"),
    (r"\operatorname{tr} A", "call", "tr(A)"),
    (r"5\angle -30^\circ", "call", "5∠−30°"),
    (r"\frac{D \mathbf u}{D t}", "rate", "D𝐮/Dt"),
    (r"\partial_{x_i} u", "rate", "∂u/∂x_i"),
    (r"\frac{\partial^2 u}{\partial {t^*}^2}", "rate", "∂/∂t^* ∂u/∂t^*"),
    (r"\frac{\partial^2 u}{{\partial x}^2}", "rate", "∂/∂x ∂u/∂x"),
    (r"\frac{d \ln p}{d \ln T}", "rate", "d/dln(T) ln(p)"),
    (r"\left(\frac{\partial p}{\partial T}\right)_V", "labelled", "(∂p/∂T)_V"),
    (r"\left.\frac{\partial p}{\partial T}\right|_V", "labelled", "(∂p/∂T)_V"),
    (r"(a)_n", "labelled", "(a)_n"),
    (r"\mathbb{E}\left[ X \mid Y = y \right]", "moment", "E[X | Y = y]"),
    (r"E[aX]", "moment", "E[a·X]"),
    (r"\mathrm{Cov}(X, Y)", "moment", "Cov[X, Y]"),
    (r"P(X > 1)", "moment", "Pr[X > 1]"),
    (
        r"\begin{cases} 1, & x \in [0, a) \\ 2 & \text{if $x<0$} \\ 0 & \text{otherwise.} \end{cases}",
        "cases",
        "{1 if 0 ≤ x and x < a; 2 if x < 0; 0 otherwise}",
    ),
    (
        r"\left\{\begin{array}{l} 1 \text{ for } i = 1, 2 \\ 0 \quad \text{at rest} \end{array}\right.",
        "cases",
        "{1 if i ∈ {1, 2}; 0 if at rest}",
    ),
    (
        r"\begin{cases} 2/2 = 1 & x > 0 \\ 0 & x \le 0 \end{cases}",
        "cases",
        "{2 / 2 if x > 0; 0 if x ≤ 0}",
    ),
    (r"\mathcal{O}(h^2)", "order", "O(h²)"),
    (r"1 + x + \cdots", "add", "1 + x + …"),
    (r"\mathcal{L}^{-1}\{1/s\}(t)", "transform", "ℒ⁻¹{1 / s}"),
    (r"\iiint_V \rho \, dx\,dy\,dz", "region", "∭_V ρ dx dy dz"),
    (r"\oint_C \mathbf F \cdot d\mathbf r", "region", "∮_C 𝐅·d𝐫"),
    (r"\int_\Omega u", "region", "∫_Ω u"),
    (r"\int_0^1 \int_0^x y \,dy\,dx", "integral", "∫[0…1] ∫[0…x] y dy dx"),
    (r"\sum_{i,j=1}^n a_{ij}", "sum", "Σ[i=1…n] Σ[j=1…n] a_ij"),
    (r"\sum_i^N x_i", "sum", "Σ[i=1…N] x_i"),
    (r"{\sum\limits_{i=1}^n m_i}(v_i - u)", "sum", "Σ[i=1…n] m_i·(v_i − u)"),
    (r"\sum_{j \in N_i} x_j", "opaque", "Σ_j∈N_i(x_j)"),
    (r"\arg\max_x a x", "opaque", "argmax_x(a·x)"),
    (r"p(x | y, z)", "opaque", "p(x | y, z)"),
    (r"\llbracket u \rrbracket", "opaque", "⟦u⟧"),
    (r"\langle a | b \rangle", "opaque", "⟨a | b⟩"),
    (r"\{ x : x > 0 \}", "opaque", "{x | x > 0}"),
    (r"\slashed{p}", "opaque", "slashed(p)"),
    (r"{}_2F_1(a,b;c;z)", "apply", "₂F_1(a, b, c, z)"),
    (r"P_n^m(x)", "apply", "P_n^m(x)"),
    (r"J_{1/2}^2(s)", "pow", "J_{1/2}(s)²"),
    (r"h^{-1}(V)", "apply", "h^-1(V)"),
    (r"\operatorname{Li}_2(1 - z)", "apply", "Li_2(1 − z)"),
    (r"\mathbf{A^T}", "pow", "𝐀^T"),
    (r"e^{\times}_{ij}", "name", "e_ij^×"),
    (r"\underline{a + b}", "add", "a + b"),
    (r"\left(\frac{1}{600,000}\right)", "group", "(1 / 600000)"),
    (r"\del{a + b}^2", "pow", "(a + b)²"),
    (r"\genfrac{(}{)}{0pt}{}{n}{k}", "call", "binomial(n, k)"),
    ("t^★", "name", "t^*"),
    (r"\frac{d\sigma}{d\cos a \, d\cos b}", "rate", "d/dcos(b) dσ/dcos(a)"),
    (r"1 4 4", "number", "144"),
    (r"37_8", "number", "31"),
    (r"{\sin^{2}}w", "pow", "sin²(w)"),
    (r"\log{\left(w \right)}^{4}", "pow", "log⁴(w)"),
    (r"\operatorname{sech}^{-1} x", "call", "asech(x)"),
    (r"np.exp(x)", "call", "exp(x)"),
    (r"e^{i2\pi t}", "pow", "e^(i·2·π·t)"),
    (r"\vcenter{\hbox{$a$}} \hspace{2mm} \kern-1pt \phantom{x} {} b \text{,}", "mul", "a·b"),
]


@pytest.mark.parametrize(("latex", "kind", "text"), NOTATION, ids=[case[0] for case in NOTATION])
def test_notation(latex, kind, text):
    node = side(latex)
    assert (node.kind, plain_part(node)) == (kind, text)
    for _, part in node.walk():
        for child in part.children:
            is_printed = child.span[0] < child.span[1] and part.kind != "differential"
            assert not is_printed or part.span[0] <= child.span[0] <= child.span[1] <= part.span[1]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"u = 0 \text{ on } \Gamma,", ["u = 0"]),
        (r"a_i = b, \quad i = 1, 2, 3", ["a_i = b", "where i ∈ {1, 2, 3}"]),
        (
            r"a = b \quad (i, j = 1, \dots, n)",
            ["a = b", "where i ∈ {1, …, n}", "where j ∈ {1, …, n}"],
        ),
        (r"y = x \quad \forall x \quad \text{and} \quad z = 1", ["y = x", "z = 1"]),
        (r"y \to 1 \text{ as } x \to 0+", ["y → 1", "where x → 0^+"]),
        (r"y = -x \text{ for } x<0", ["y = −x", "where x < 0"]),
        (r"\mathrm{for}\ \nu > 1,\quad H = 2\nu", ["where ν > 1", "H = 2·ν"]),
        (r"P, Q \in \mathbb{R}^{n \times n}", ["P ∈ ℝ^(n×n)", "Q ∈ ℝ^(n×n)"]),
        (r"\left\{\begin{array}{l} x = 1 \\ y = 2 \end{array}\right.", ["x = 1", "y = 2"]),
        (r"\text{Mass balance}: \quad a = b", ["a = b"]),
        (r"a \to 2a, \ b << 1, \ X \sim Y", ["a → 2·a", "b ≪ 1", "X ∼ Y"]),
        (r"y &= \left( a \right. \\ &\left. + b \right) c", ["y = (a + b)·c"]),
    ],
)
def test_words_and_provisos(latex, expected):
    leads = [one.lead for one in statements(latex, Vocabulary())]
    texts = [plain_text(formula)[0] for formula in read(latex)]
    assert [f"{lead} {text}".strip() for lead, text in zip(leads, texts, strict=True)] == expected


def test_what_is_dropped_beside_a_statement_is_kept_as_its_remark():
    (statement,) = statements(r"u = 0 \text{ on } \Gamma", Vocabulary())
    assert (statement.remark, statement.is_hedged) == (r"\text{ on } \Gamma", True)


def test_braces_name_their_parts():
    latex = r"y = \underbrace{a + b}_{c} + \underbrace{k x}_{\text{spring}} + \overbrace{d}^{=0}"
    (formula,) = read(latex)
    assert [plain_part(naming) for naming in formula.namings] == ["c = a + b", "d = 0"]
    assert latex[slice(*formula.namings[0].children[1].span)] == "a + b"


def test_one_bad_statement_leaves_the_others():
    block = r"a &= (b \\ c &= \frac{1}{2} \\ e &= 1 + ? \\ f &= 2"
    first, second, third, fourth = statements(block, Vocabulary())
    for bad, error in ((first, Malformed), (third, BeyondReader)):
        with pytest.raises(error):
            next(readings(bad, block, Vocabulary()))
    assert all(next(readings(good, block, Vocabulary())).links for good in (second, fourth))


@pytest.mark.parametrize(
    ("latex", "limit"),
    [
        ("{" * 101 + "x" + "}" * 101, "100 levels"),
        ("-" * 5000 + "x", "100 levels"),
        (r"\sin " * 2000 + "x", "100 levels"),
        ("x/" * 5000 + "x", "100 levels"),
        (r"\hat" * 3000 + " x", "100 levels"),
        ("2/3(1 + " * 25 + "x" + ")" * 25, "50,000 steps"),
        ("x+" * 10_000 + "x", "20,000 characters"),
    ],
    ids=["braces", "signs", "calls", "slashes", "accents", "doubts", "long"],
)
def test_a_refusal_names_its_limit(latex, limit):
    with pytest.raises(BeyondReader, match=limit):
        side(latex)


def test_a_script_reads_scalars_only():
    known = Vocabulary(frozenset("ab"), all_scalar=True)
    tall = r"a = \begin{bmatrix} a \\ -b \end{bmatrix} \times b"
    assert plain_of(tall, known) == "a = [a − b]·b"
    assert plain_of(r"a = \text{constant}.", known) == "a = constant"
    for latex in (r"a = \mathbf{b}", r"a = \zwts"):
        with pytest.raises(BeyondReader):
            statements(latex, known)


@pytest.mark.parametrize(
    "claim",
    [
        r"\mathbf a \times \mathbf b = -\mathbf b \times \mathbf a",
        r"\underline a \times \underline b = -\underline b \times \underline a",
        r"\mathbb{I} A + A = 2A",
        r"\half + \half = 1",
        r"2 \text{ dozen} = 24",
    ],
)
def test_what_is_no_plain_number_is_not_judged_as_one(claim):
    assert not derivant.check(claim).verdict.accuses


def test_any_jumble_is_read_or_refused():
    chance = random.Random(0)
    parts = [part for latex, _, _ in NOTATION for part in latex.split()]
    parts += r"= = = , \\ & \quad ( ) | ^ _ { } d x \text{if} \Rightarrow / - : . '".split() * 4
    for _ in range(1500):
        source = " ".join(chance.choices(parts, k=chance.randint(1, 8)))
        source = chance.choice(("", "y = ")) + source
        vocabulary = with_own_conventions(source, vocabulary_of([source], set(), set(), set()))
        with suppress(NotRead):
            for statement in statements(source, vocabulary):
                for formula in readings(statement, source, vocabulary):
                    plain_text(formula)
