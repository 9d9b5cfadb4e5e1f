"""One name for each symbol, however it is spelt: `alpha_cr`, `\\alpha_{cr}` and `α_cr` are one."""

import re
import unicodedata
from contextlib import suppress
from functools import cache
from string import ascii_letters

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

ARROW = "\u20d7"
STYLES = {"SCRIPT": "mathcal", "DOUBLE-STRUCK": "mathbb", "FRAKTUR": "mathfrak"}
STYLES |= {"SANS-SERIF": "mathsf", "BOLD": "boldsymbol"}
"""Unicode's name for each alphabet that makes another symbol of a letter, and LaTeX's."""


@cache
def _lettered(letter: str, style: str) -> str:
    own = re.sub(r"LATIN |GREEK |LETTER ", "", unicodedata.name(letter, ""))
    # A few letters, such as ℝ and ℒ, were in Unicode before the rest of their alphabet.
    for prefix in (f"MATHEMATICAL {style}", style.replace("FRAKTUR", "BLACK-LETTER")):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix} {own}")
    return letter


_BOLD = {c: _lettered(c, "BOLD") for c in (*ascii_letters, *GREEK.values())}
_BOLD |= {_lettered(c, "SCRIPT"): _lettered(c, "BOLD SCRIPT") for c in ascii_letters}
_BOLD |= {_lettered(c, "SANS-SERIF"): _lettered(c, "SANS-SERIF BOLD") for c in ascii_letters}
_BOLD |= {"𝜑": "𝝋", "𝜀": "𝜺", "ℓ": "𝓵"}
_LIGHT = {bold: letter for letter, bold in _BOLD.items() if bold != letter}
_ORDERS = {"'": 1, "\u0307": 1, "\u0308": 2, "\u20db": 3}
_COMMANDS = {letter: f"\\{name}" for name, letter in GREEK.items()} | {"ℓ": r"\ell"}
_COMMANDS |= {"∞": r"\infty", "ϖ": r"\varpi"}
_COMMANDS |= {_lettered(c, s): f"\\{STYLES[s]}{{{c}}}" for s in STYLES for c in ascii_letters}
_COMMANDS |= {bold: f"\\boldsymbol{{{_COMMANDS.get(c, c)}}}" for bold, c in _LIGHT.items()}
_SPELT = GREEK | {"infty": "∞"}


def unicode_name(name: str) -> str:
    """`alpha_cr` as `α_cr`."""
    return re.sub(r"[A-Za-z]+", lambda word: _SPELT.get(word[0], word[0]), name)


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
    return ARROW in stem or any(letter in _LIGHT for letter in stem)


def unstyled(name: str) -> str:
    """A name without its bold and its arrow, as its components or its size would be written."""
    return "".join(_LIGHT.get(letter, letter) for letter in name if letter != ARROW)


def styled(letter: str, style: str) -> str:
    """A letter in one of the `STYLES`, or as it is if Unicode has no such letter."""
    if style == "BOLD":
        return _BOLD.get(letter, letter)
    return _lettered(letter, style) if letter.isascii() else letter
