"""A standard result as data, and how a table of TOML becomes one."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from derivant.errors import InputError

SLIPS = ("sign", "constant", "factor", "power")
"""The kinds of difference that a law may put down to convention."""

_FIELDS: dict[str, tuple[type, Any, str]] = {
    "names": (list, str, 'a list such as ["Hooke\'s law"]'),
    "forms": (list, str, "a list of LaTeX in single quotes, such as ['F = -k x']"),
    "variants": (list, str, "a list of LaTeX in single quotes, such as ['F = k x']"),
    "symbols": (dict, str, 'a table such as { k = "stiffness: K c" }'),
    "optional": (dict, int, "a table of whole numbers such as { c = 0 }"),
    "either_sign": (list, str, 'a list of symbols such as ["x"]'),
    "arguments": (list, str, 'a list of symbols such as ["x"]'),
    "functions": (list, str, 'a list of symbols such as ["f"]'),
    "loose": (list, str, f"a list from {', '.join(SLIPS)}"),
    "update": (bool, None, "true or false"),
    "example": (dict, int | float | str | list, "a table such as { k = 200, x = 0.05, F = -10 }"),
    "total": (list, int | str, 'a symbol and its two ends, such as ["x", 0, "inf"]'),
}


@dataclass(frozen=True)
class Quantity:
    """What a law's symbol stands for: the `words` for it, and its usual `letters` and unit."""

    words: tuple[str, ...] = ()
    letters: tuple[str, ...] = ()
    unit: str | None = None


@dataclass(frozen=True, eq=False)
class Law:
    """`forms` say one thing, and hold at the `example`. `variants` are accepted too.

    An `optional` symbol may be left out, and then has that value. `arguments` may stand for any
    expression. In an `update` the left side is the new value, however it is written. The right
    side of a density has a `total` of 1. `place` says where the law is written down.
    """

    place: str
    names: tuple[str, ...]
    forms: tuple[str, ...]
    variants: tuple[str, ...] = ()
    symbols: Mapping[str, Quantity] = field(default_factory=dict)
    optional: Mapping[str, int] = field(default_factory=dict)
    either_sign: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    loose: tuple[str, ...] = ()
    update: bool = False
    example: Mapping[str, Any] = field(default_factory=dict)
    total: tuple[int | str, ...] = ()

    @property
    def name(self) -> str:
        return self.names[0]


def laws_in(
    tables: Mapping[str, object], file: str, quantities: Mapping[str, Quantity]
) -> list[Law]:
    """The laws of a `[laws]` table. Their LaTeX is not read until it is needed."""
    return [_law(table, f"{file}: [laws.{key}]", quantities) for key, table in tables.items()]


def _law(table: object, place: str, quantities: Mapping[str, Quantity]) -> Law:
    if not isinstance(table, dict):
        raise InputError(f"{place} must be a table, with names and forms under that line")
    for key, given in table.items():
        if key not in _FIELDS:
            raise InputError(f"{place} has the field {key}; choose from {', '.join(_FIELDS)}")
        if not _is_well_formed(key, given):
            raise InputError(f"{place}: {key} must be {_FIELDS[key][2]}")
    for key in ("names", "forms"):
        if not table.get(key):
            raise InputError(f"{place} needs {key}: {_FIELDS[key][2]}")
    fields: dict[str, Any] = {
        key: tuple(one) if isinstance(one, list) else one for key, one in table.items()
    }
    fields["symbols"] = {
        key: _quantity(text, quantities) for key, text in table.get("symbols", {}).items()
    }
    return Law(place, **fields)


def _is_well_formed(key: str, given: Any) -> bool:
    kind, member, _ = _FIELDS[key]
    if not isinstance(given, kind) or member is None:
        return isinstance(given, kind)
    members: Any = given.values() if isinstance(given, dict) else given
    if not all(isinstance(one, member) and not isinstance(one, bool) for one in members):
        return False
    if key == "example":
        families = [one for one in members if isinstance(one, list)]
        return all(type(term) in (int, float) for family in families for term in family)
    if key == "total":
        return len(members) == 3 and isinstance(members[0], str)
    return key != "loose" or set(members) <= set(SLIPS)


def _quantity(text: str, quantities: Mapping[str, Quantity]) -> Quantity:
    """From `stiffness: K c`. A quantity that is known brings its own words, letters and unit."""
    meaning, _, letters = (part.strip() for part in text.partition(":"))
    known = quantities.get(meaning, Quantity())
    words = tuple(filter(None, (meaning, *known.words)))
    return Quantity(words, (*letters_in(letters), *known.letters), known.unit)


def letters_in(text: str) -> tuple[str, ...]:
    """With each accent as a character of its own, as the reader spells it."""
    return tuple(unicodedata.normalize("NFD", text).split())
