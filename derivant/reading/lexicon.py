"""What each LaTeX command and Unicode sign means to the reader."""

from derivant.names import GREEK

LETTERS = {f"\\{name}": letter for name, letter in GREEK.items()} | {r"\ell": "ℓ", r"\hbar": "ħ"}
LETTERS |= {r"\varsigma": "ς", r"\varkappa": "κ", r"\varpi": "ϖ", r"\uppi": "π", r"\imath": "i"}
LETTERS |= {r"\partial": "∂", "∂": "∂", r"\jmath": "j", r"\upmu": "μ", r"\e": "e", r"\ee": "e"}

DIFFERENTIALS = frozenset(r"\dd \d \diff \dif \ud \rd \differential ⅆ".split())

SAME_LETTER = str.maketrans({"ϕ": "φ", "ϵ": "ε", "µ": "μ", "∆": "Δ", "Ω": "Ω"})

FUNCTIONS = {
    name: name
    for name in (
        *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech"),
        *("csch", "exp", "ln", "log", "erf", "erfc", "max", "min", "sqrt"),
    )
}
FUNCTIONS |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "cot", "sec", "csc")}
FUNCTIONS |= {f"{a}{n}h": f"a{n}h" for a in ("ar", "arc") for n in ("sin", "cos", "tan")}
FUNCTIONS |= {
    "Arctan": "atan",
    "Arcsin": "asin",
    "Arccos": "acos",
    "cosec": "csc",
    "atan2": "atan2",
    "lg": "lg",
    "sgn": "sign",
    "sign": "sign",
    "abs": "Abs",
    "floor": "floor",
    "ceil": "ceiling",
    "arccosec": "acsc",
    "arcoth": "acoth",
    "arccoth": "acoth",
    "arctg": "atan",
}
SHORT_INVERSES = frozenset(f"a{n}{h}" for n in ("sin", "cos", "tan") for h in ("", "h"))
"""As programs spell them. In LaTeX, the bare letters `a sin` are more likely a product."""
MARKED_FUNCTIONS = {"tg": "tan", "ctg": "cot", "Re": "re", "Im": "im", "Ei": "Ei", "Si": "Si"}
MARKED_FUNCTIONS |= {"Ci": "Ci", "sh": "sinh", "ch": "cosh"} | {n: n for n in SHORT_INVERSES}
"""Functions only as a command, or as an upright word before a bracket."""

NOT_SCALAR = frozenset(
    """Var var Cov cov Corr corr Pr Prob tr Tr trace det rank dim diag ker span adj div grad curl
    rot mod gcd lcm arg argmax argmin sup inf Res KL""".split()
)
"""Words for operators on things that are not numbers, or that the reader cannot compute."""


def _each(kind: str, value: str, spellings: str) -> dict[str, tuple[str, str]]:
    return dict.fromkeys(spellings.split(), (kind, value))


SIGNS = {
    **_each("ADDOP", "+", "+"),
    **_each("ADDOP", "-", "- − –"),
    **_each("ADDOP", "±", r"± \pm +/-"),
    **_each("ADDOP", "∓", r"∓ \mp"),
    **_each("MULOP", "*", r"* · ⋅ × ∗ \cdot \times \ast \cdotp"),
    **_each("MULOP", ".", "."),
    **_each("SLASH", "/", r"/ ÷ ∕ \div"),
    **_each("REL", "=", r"= == := =: ≔ \equiv ≡ \coloneqq \eqqcolon \triangleq"),
    **_each("REL", "≈", r"≈ ≃ ≅ \approx \simeq \cong \doteq \approxeq \thickapprox"),
    **_each("REL", "∈", r"∈ \in"),
    **_each("REL", "<", r"< \lt"),
    **_each("REL", ">", r"> \gt"),
    **_each("REL", "≤", r"≤ ⩽ <= \le \leq \leqq \leqslant"),
    **_each("REL", "≥", r"≥ ⩾ >= \ge \geq \geqq \geqslant"),
    **_each("REL", "≠", r"≠ != \ne \neq \not= \not\equiv"),
    **_each("IMPLIES", "⇒", r"⇒ ⟹ => ∴ \implies \Rightarrow \Longrightarrow \therefore"),
    **_each("IMPLIES", "→", r"→ -> \rightarrow \longrightarrow \to"),
    **_each("IMPLIES", "⇔", r"⇔ ⟺ <=> \iff \Leftrightarrow \Longleftrightarrow"),
    **_each("BAR", "|", r"| \vert \lvert \rvert"),
    **_each("FACTORIAL", "!", "!"),
    **_each("UNIT", "%", r"% \%"),
    **_each("TEXT", "for", r"∀ \forall"),
    **_each("FUNC", "sqrt", "√"),
    **{sign: ("SET", name) for sign, name in zip("ℕℤℚℝ", "NZQR", strict=True)},
    **_each("OPEN", "(", "("),
    **_each("OPEN", "[", r"[ \lbrack"),
    **_each("OPEN", "{", r"\{ \lbrace"),
    **_each("OPEN", "⌊", r"⌊ \lfloor"),
    **_each("OPEN", "⌈", r"⌈ \lceil"),
    **_each("CLOSE", ")", ")"),
    **_each("CLOSE", "]", r"] \rbrack"),
    **_each("CLOSE", "}", r"\} \rbrace"),
    **_each("CLOSE", "⌋", r"⌋ \rfloor"),
    **_each("CLOSE", "⌉", r"⌉ \rceil"),
    **_each("COMMA", ",", ", ;"),
    **_each("PRIME", "'", r"' ′ ’ \prime"),
    **_each("DEGREE", "°", r"° \degree"),
    **_each("INFINITY", "∞", r"∞ \infty"),
    **_each("BIGOP", "integral", r"∫ \int"),
    **_each("BIGOP", "sum", r"∑ \sum"),
    **_each("BIGOP", "product", r"∏ \prod"),
    **_each("BIGOP", "limit", r"\lim"),
    **_each("OVER", "div", r"\over"),
    **_each("OVER", "binomial", r"\choose"),
    **_each("DOTS", "…", r"… ⋯ ... \dots \ldots \cdots \dotsb \dotsc"),
    **_each("NEWLINE", "", r"\\ \cr \newline"),
    **_each("GAP", "", r"\quad \qquad"),
}

CLOSING = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|", ".": "|"}
"""A bracket `.` is the `\\left.` before an evaluation bar."""

FRACTIONS = dict.fromkeys(r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac \flatfrac".split(), "div")
FRACTIONS |= dict.fromkeys(r"\binom \dbinom \tbinom".split(), "binomial")

FENCES = {r"\abs": "|", r"\absolutevalue": "|", r"\floor": "⌊", r"\ceil": "⌈"}
DERIVATIVES = {r"\dv": "d", r"\odv": "d", r"\derivative": "d", r"\pdv": "∂"}

RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣʸᵏᵐᵗᵃᵇ", "0123456789+-()nixykmtab", strict=True))
LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ", "0123456789+-aeoxhklmnpstijruv", strict=True))

_VECTORS = "vectors and matrices"
BEYOND = {
    **dict.fromkeys(r"\mathbf \boldsymbol \bm \bf \pmb \vec \overrightarrow \vb".split(), _VECTORS),
    **dict.fromkeys(r"\top \intercal \dagger \det \otimes \odot \nabla ∇".split(), _VECTORS),
    **dict.fromkeys(r"\| \lVert \Vert \norm ‖".split(), "norms"),
    **dict.fromkeys(r"\langle ⟨ \braket \bra \ket".split(), "inner products and averages"),
    **dict.fromkeys(r"\Pr \mid \E \Var \Cov".split(), "probabilities and expectations"),
    **dict.fromkeys(r"\cap \cup \subset \subseteq \setminus".split(), "sets"),
    **dict.fromkeys(r"\iint \iiint \oint ∮".split(), "integrals over regions and paths"),
    **dict.fromkeys(r"\sim \propto ∝ \ll \gg".split(), "proportions and orders of size"),
    **dict.fromkeys(r"\mod \bmod \pmod \gcd".split(), "congruences and divisors"),
}
"""Signs of mathematics that is not about real numbers, with what each is a sign of."""

ACCENTS = {r"\dot": "\u0307", r"\ddot": "\u0308", r"\bar": "\u0304", r"\overline": "\u0304"}
ACCENTS |= {r"\hat": "\u0302", r"\widehat": "\u0302", r"\tilde": "\u0303", r"\check": "\u030c"}
ACCENTS |= {r"\widetilde": "\u0303", r"\dddot": "\u20db"}

UPRIGHT = frozenset(
    r"""\text \mathrm \textrm \operatorname \operatorname* \mbox \hbox \mathit \textit \mathsf
    \textnormal \textup \mathtt \texttt""".split()
)
SCRIPT_LETTERS = frozenset(r"\mathcal \mathscr".split())

LAYOUT = frozenset(
    r"""~ \, \; \: \! \displaystyle \textstyle \limits \nolimits \nonumber \notag
    \left \right \big \Big \bigg \Bigg \bigl \Bigl \biggl \Biggl \bigr \Bigr \biggr \Biggr
    \middle \scriptstyle \thinspace \enspace \hfill \qedhere \allowbreak \mathstrut \strut \> $
    \( \) \[ \] \checkmark \$ \mathop \cancel \smash \mathrel \mathbin \ensuremath \small \large \Large
    """.split()
)
LAYOUT_WITH_ARGUMENT = frozenset(
    r"""\label \tag \tag* \hspace \hspace* \vspace \phantom \vphantom \hphantom \color
    \overset \underset \stackrel \eqref""".split()
)
"""The first argument is dropped. A second one is the formula itself."""
DECORATIONS = frozenset(r"\underbrace \overbrace \textcolor \boxed \cancelto".split())

LAYOUT_ENVIRONMENTS = frozenset(
    "aligned align split gathered gather equation multline eqnarray displaymath flalign math".split()
)
TALL_BRACKETS = {"bmatrix": "[", "pmatrix": "(", "Bmatrix": "{", "cases": "{"}
"""Environments that PDF converters use for a bracket whose content runs over several lines."""
