"""One name for each symbol, however it is spelt: `alpha_cr`, `\\alpha_{cr}` and `α_cr` are one."""

import re
import unicodedata

GREEK = dict(
    zip(
        """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
        tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
        varphi varepsilon vartheta varrho""".split(),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ𝜑𝜀ϑϱ",
        strict=True,
    )
)

VARIANTS = {"𝜑": "φ", "𝜀": "ε", "ϑ": "θ", "ϱ": "ρ"}
"""A second shape of a letter. It is the same symbol unless a text uses both."""

_ORDERS = {"'": 1, "\u0307": 1, "\u0308": 2, "\u20db": 3}
_COMMANDS = {letter: f"\\{name}" for name, letter in GREEK.items()} | {"ℓ": r"\ell"}


def unicode_name(name: str) -> str:
    """`alpha_cr` as `α_cr`."""
    return re.sub(r"[A-Za-z]+", lambda word: GREEK.get(word[0], word[0]), name)


def latex_name(name: str) -> str:
    """`alpha_cr` or `α_cr` as `\\alpha_{cr}`."""

    def spelt(part: str) -> str:
        return "".join(f"{_COMMANDS[c]} " if c in _COMMANDS else c for c in part).strip()

    base, _, subscript = unicode_name(name).partition("_")
    subscript = spelt(subscript.replace("_", ","))
    if not subscript:
        return spelt(base)
    return f"{spelt(base)}_{subscript}" if len(subscript) == 1 else f"{spelt(base)}_{{{subscript}}}"


def pretty_unit(unit: str) -> str:
    """`kN/m^3` as `kN/m³`."""
    return unit.replace("^2", "²").replace("^3", "³").replace("^4", "⁴").replace("*", "·")


def underived(name: str) -> tuple[str, int]:
    """A name without its primes and dots, and how many it had: `y''` is `y` and 2."""
    order = sum(_ORDERS.get(letter, 0) for letter in name)
    return "".join(letter for letter in name if letter not in _ORDERS), order


def is_bold(name: str) -> bool:
    """Whether it is set as vectors and matrices are: in bold, or under an arrow."""
    stem = name.partition("_")[0].partition("^")[0]
    return "\u20d7" in stem or any("BOLD" in unicodedata.name(letter, "") for letter in stem)
