"""What each LaTeX command and Unicode sign means to the reader."""

from derivant.names import GREEK

LETTERS = {f"\\{name}": letter for name, letter in GREEK.items()} | {r"\ell": "ℓ", r"\hbar": "ħ"}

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
}


def _each(kind: str, value: str, spellings: str) -> dict[str, tuple[str, str]]:
    return dict.fromkeys(spellings.split(), (kind, value))


SIGNS = {
    **_each("ADDOP", "+", "+"),
    **_each("ADDOP", "-", "- − –"),
    **_each("MULOP", "*", r"* · ⋅ × ∗ \cdot \times \ast \cdotp"),
    **_each("MULOP", ".", "."),
    **_each("SLASH", "/", r"/ ÷ ∕ \div"),
    **_each("REL", "=", r"= \equiv ≡ \coloneqq \triangleq"),
    **_each("REL", "<", r"< \lt"),
    **_each("REL", ">", r"> \gt"),
    **_each("REL", "≤", r"≤ ⩽ \le \leq \leqslant"),
    **_each("REL", "≥", r"≥ ⩾ \ge \geq \geqslant"),
    **_each("REL", "≠", r"≠ \ne \neq"),
    **_each("IMPLIES", "⇒", r"⇒ ⟹ → \implies \Rightarrow \Longrightarrow \rightarrow \to"),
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
    **_each("OVER", "div", r"\over"),
    **_each("DOTS", "…", r"… ⋯ \dots \ldots \cdots"),
    **_each("NEWLINE", "", r"\\ \cr \newline"),
    **_each("GAP", "", r"\quad \qquad"),
}

CLOSING = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉"}

FRACTIONS = frozenset(r"\frac \dfrac \tfrac \cfrac".split())

ACCENTS = {r"\dot": "\u0307", r"\ddot": "\u0308", r"\bar": "\u0304", r"\overline": "\u0304"}
ACCENTS |= {r"\hat": "\u0302", r"\widehat": "\u0302", r"\tilde": "\u0303", r"\vec": "\u20d7"}

UPRIGHT = frozenset(r"\text \mathrm \textrm \operatorname \mbox \mathit \textit".split())

LAYOUT = frozenset(
    r"""& ~ \, \; \: \! \displaystyle \textstyle \limits \nolimits \nonumber \notag
    \left \right \big \Big \bigg \Bigg \bigl \Bigl \biggl \Biggl \bigr \Bigr \biggr \Biggr
    """.split()
)
LAYOUT_WITH_ARGUMENT = frozenset(r"\label \tag \tag* \hspace \phantom \vphantom".split())

LAYOUT_ENVIRONMENTS = frozenset(
    "aligned align split gathered gather equation multline eqnarray displaymath".split()
)
TALL_BRACKETS = {"bmatrix": "[", "pmatrix": "(", "Bmatrix": "{", "cases": "{"}
"""Environments that PDF converters use for a bracket whose content runs over several lines."""
