"""Converts a user's unit to a model's, or refuses it."""

import math
import re
import unicodedata
from contextlib import suppress
from functools import cache
from typing import Any

from derivant.errors import InputError
from derivant.names import pretty_unit

_NONE = ("", "-", "–", "—", "1", "none", "dimensionless")
_DEGREES = dict.fromkeys(("deg", "degs", "degree", "degrees", "°"), 1.0)
_DEGREES |= dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi) | {"gon": 0.9}
"""Pint takes an angle for a pure number, and the German for a degree for a 400th of a turn."""
_CUSTOMARY = {"pcf": "lbf/ft**3", "psf": "lbf/ft**2", "plf": "lbf/ft"}
_CUSTOMARY |= {"kcf": "kip/ft**3", "ksf": "kip/ft**2", "klf": "kip/ft"}
_RECASED = {
    word.lower(): word
    for word in (*"m mm cm km ft in s kg N kN Pa kPa GPa lbf kip psi ksi".split(), *_CUSTOMARY)
}
_WORD = r"[^\W\d_]+"
_SAFE = re.compile(rf"(?:1/)?\(?{_WORD}(?:\*\*-?\d)?(?:[*/]\(?{_WORD}(?:\*\*-?\d)?\)?){{0,8}}")
"""Words and small powers: nothing that Pint's parser could be slow on."""


def converted(value: float, factor: float) -> float:
    """Rounded, so that 600 cm is 6 m and not a hair more."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


@cache
def factor(given: str, wanted: str, name: str) -> float:
    """What a number in the `given` unit is multiplied by, for the input `name`."""
    text = _spelt(given)
    if wanted == "deg":
        found = _DEGREES.get(text.lower().rstrip("."))
    elif not wanted:
        found = {**dict.fromkeys(_NONE, 1.0), "%": 0.01}.get(text.lower())
    elif wanted == "rad":
        found = _DEGREES.get(text.lower(), 0) * math.pi / 180 or None
    else:
        recased = re.sub(_WORD, lambda word: _RECASED.get(word[0].lower(), word[0]), text)
        found = _ratio(text, _spelt(wanted)) or _ratio(recased, _spelt(wanted))
    if found is None:
        unit = f"is in {pretty_unit(wanted)}" if wanted else "is a pure number"
        weight = re.match(r"(lbs?|kg|t)\b", text) and "N" in wanted
        hint = "; a force is written lbf, kgf or tf" if weight else ""
        raise InputError(f"{name} {unit}, and {given!r:.40} cannot be converted to that{hint}")
    return found


def spelling(given: str, name: str) -> str:
    """A user's unit as a model would state it."""
    text = _spelt(given)
    if text == "%" or text.lower().rstrip(".") in _DEGREES:
        return "%" if text == "%" else "deg"
    recased = re.sub(_WORD, lambda word: _RECASED.get(word[0].lower(), word[0]), text)
    for one in (text, recased):
        if _ratio(one, f"({one})"):
            return one.replace("**", "^")
    raise InputError(f"{name} is given in {given!r:.40}, which cannot be converted")


def _spelt(unit: str) -> str:
    """`kN/m³`, `kN/m3` and `kN·m^-3` as Pint reads them."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).strip()
    text = re.sub(r"\s*(/|\bper\b)\s*", "/", text.replace("−", "-").replace("°C", "degC"))
    text = re.sub(r"(?<=[^\W\d_])(?:\^|\*\*)?(-?\d+)", r"**\1", text)
    return re.sub(r"(?<=\w)(?:\s*[·⋅×*.]\s*|\s+)(?=[^\W\d_])", "*", text)


def _ratio(given: str, wanted: str) -> float | None:
    if given == wanted:
        return 1.0
    if len(given) < 60 and _SAFE.fullmatch(given):
        with suppress(Exception):  # Pint's parser raises errors of many kinds.
            zero, one = (_registry().Quantity(x, given).to(wanted).magnitude for x in (0.0, 1.0))
            # Pint takes one hertz for one radian a second.
            angular = {bool(re.search("rad|deg(?![CF])|rpm|rev|turn", u)) for u in (given, wanted)}
            # With an offset, a temperature and a difference of two would be converted differently.
            return float(f"{one:.15g}") if zero == 0 and len(angular) == 1 else None
    return None


@cache
def _registry() -> Any:
    import pint  # Slow to load, and most calculations never need it.

    registry: Any = pint.UnitRegistry()
    for name, meaning in _CUSTOMARY.items():
        registry.define(f"{name} = {meaning}")
    return registry
