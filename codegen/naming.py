"""Gives each symbol a name that is safe and unique in generated code."""

import keyword
import re

import sympy as sp

from derivant.names import GREEK

_SPELT = {letter: name for name, letter in GREEK.items()}
_TAKEN = frozenset(
    [
        *keyword.kwlist,
        *(
            "math",
            "numpy",
            "mpmath",
            "pole",
            "gauss",
            "sinc",
            "exprel",
            "integral",
            "search",
            "piecewise",
            "RADIAN",
            "PLAIN",
            "on_invalid",
        ),
        *("case", "draw", "result", "module", "between", "holds", "assume", "reject"),
        *("abs", "max", "min", "type", "float"),
    ]
)


class Names:
    def __init__(self) -> None:
        self._used = set(_TAKEN)

    def fresh(self, wish: str) -> sp.Symbol:
        base = identifier(wish)
        name = f"{base}_" if base in _TAKEN else base
        count = 1
        while name in self._used:
            count += 1
            name = f"{base}_{count}"
        self._used.add(name)
        return sp.Symbol(name, real=True)

    def for_part(self, part: sp.Expr) -> sp.Symbol:
        """A name that says what a shared part is, such as `sin_theta_minus_delta`."""
        if not isinstance(part, sp.Function) or len(part.args) > 1:
            return self.fresh("shared")
        argument = part.args[0].args[0] if str(part.args[0].func) == "Radians" else part.args[0]
        terms = sorted(
            sp.Add.make_args(argument), key=lambda t: (t.could_extract_minus_sign(), str(t))
        )
        words = [f"minus_{-t}" if t.could_extract_minus_sign() else f"plus_{t}" for t in terms]
        name = f"{part.func}_{'_'.join(words).removeprefix('plus_')}"
        return self.fresh(name if re.fullmatch(r"\w{1,48}", name) else "shared")


def identifier(text: str) -> str:
    spelt = "".join(_SPELT.get(letter, letter) for letter in text.replace("'", "_prime"))
    name = re.sub(r"[^A-Za-z0-9]+", "_", spelt).strip("_")
    return name if name[:1].isalpha() else f"x_{name}"
