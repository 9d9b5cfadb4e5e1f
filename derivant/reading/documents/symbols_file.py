"""The TOML file in which an author says what the symbols are."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from derivant.checking.dimensions import is_unit
from derivant.errors import InputError
from derivant.names import unicode_name
from derivant.reading.documents.glossary import Entry
from derivant.reading.documents.quantities import unit_in
from derivant.reading.errors import NotRead
from derivant.reading.files import decoded, read_bytes, read_text
from derivant.reading.scanner import name_of

_TABLES = ("symbols", "steps", "laws")
_FIELDS = {
    "meaning": str,
    "unit": str,
    "function": bool,
    "shape": str,
    "symmetric": bool,
    "complex": bool,
    "varies_with": list,
}
_WANTED = {str: "text in quotes", bool: "true or false", list: 'a list such as ["x", "t"]'}
_SHAPE = re.compile(r"\s*([^\W_]{1,8}?)\s*(?:[x×]\s*([^\W_]{1,8})\s*)?")
_NAME = re.compile(r"\[?[^\W\d_]+\]?[\u0300-\u036f\u20d7]*'*(?:_\S+)?")
_TAME_UNIT = re.compile(
    r"(?:[^\W\d]|[ */()%°·]|(?<!\d)1/|(?:\^|\*\*)\(?-?\d(?:[./]\d)?\)?(?![*]{2}|\^)){0,60}"
)
"""Words and small powers: nothing that a unit parser could be slow on."""
_AS_TYPED = {0xA0: 0x20} | {0xFF01 + n: 0x21 + n for n in range(94)}
"""A no-break space from a web page, and the full-width signs of East Asian keyboards."""
_HEADER = """# The symbols of {document}, for `derivant audit --symbols`.
# An entry overrides all that the text says of its symbol. With no unit, its unit is not known;
# the unit "" is that of a pure number. A name of several letters, such as AC, is read as one.

[symbols]
"""


def read_tables(path: Path) -> dict[str, dict[str, Any]]:
    if decoded(read_bytes(path))[1] == "cp1252":
        raise InputError(f"{path} is not in UTF-8, as TOML must be")
    try:
        content = tomllib.loads(read_text(path, may_be_empty=True).translate(_AS_TYPED))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    for name, table in content.items():
        if name not in _TABLES or not isinstance(table, dict):
            headings = " or ".join(f"[{one}]" for one in _TABLES)
            raise InputError(f"{path}: {name} must stand under a line that reads {headings}")
    return {name: content.get(name, {}) for name in _TABLES}


def read_symbols(path: Path) -> list[Entry]:
    entries = [_entry(key, value, path) for key, value in read_tables(path)["symbols"].items()]
    names = [entry.name for entry in entries]
    if len(set(names)) < len(names):
        raise InputError(f"{path}: {max(names, key=names.count)} is given twice")
    return entries


def symbols_toml(document: str, entries: Iterable[Entry]) -> str:
    lines = []
    for entry in entries:
        fields = {
            "meaning": entry.meaning or None,
            "unit": entry.unit,
            "function": entry.is_function or None,
        }
        given = ", ".join(
            f"{key} = {_toml(value)}" for key, value in fields.items() if value is not None
        )
        key = entry.name if re.fullmatch(r"[A-Za-z0-9_]+", entry.name) else _toml(entry.name)
        lines.append(
            f"{key} = {{ {given} }}\n" if given else f'# {key} = {{ meaning = "", unit = "" }}\n'
        )
    return _HEADER.format(document=_toml(document)) + "".join(lines)


def _toml(value: str | bool) -> str:
    return json.dumps(value, ensure_ascii=False)


def _entry(key: str, value: Any, path: Path) -> Entry:
    fields = {"unit": value} if isinstance(value, str) else value
    if not isinstance(fields, dict):
        raise InputError(
            f'{path}: {key} needs a unit in quotes, or a table such as {{ unit = "m" }}'
        )
    for field, given in fields.items():
        if field not in _FIELDS:
            raise InputError(
                f"{path}: {key} has the field {field}; choose from {', '.join(_FIELDS)}"
            )
        if not isinstance(given, _FIELDS[field]):
            raise InputError(f"{path}: the {field} of {key} must be {_WANTED[_FIELDS[field]]}")
    unit = None if "unit" not in fields else _unit(fields["unit"], key, path)
    meaning, is_function = fields.get("meaning", ""), fields.get("function", False)
    types = tuple(_types(fields, key, path))
    return Entry(_name(key, path), 0, meaning, unit, unit is not None, is_function, types=types)


def _types(fields: dict[str, Any], key: str, path: Path) -> Iterator[tuple[str, object]]:
    if fields.get("symmetric"):
        yield "rank", "matrix"
    if "shape" in fields:
        sizes = _SHAPE.fullmatch(fields["shape"])
        if sizes is None:
            raise InputError(f'{path}: the shape of {key} must be like "scalar", "n" or "3 x n"')
        axes = () if sizes[1] == "scalar" else tuple(filter(None, sizes.groups()))
        if fields.get("symmetric") and (len(axes) != 2 or axes[0] != axes[1]):
            raise InputError(f"{path}: {key} is symmetric, so its shape must be square")
        yield from {"rank": ("scalar", "vector", "matrix")[len(axes)], "axes": axes}.items()
    yield from ((f"is_{kind}", fields[kind]) for kind in ("symmetric", "complex") if kind in fields)
    if "varies_with" in fields:
        yield "varies_with", frozenset(_name(str(name), path) for name in fields["varies_with"])


def _name(key: str, path: Path) -> str:
    latex = key if "\\" in key else unicode_name(key)
    try:
        name = name_of(re.sub(r"_([^{}\\]+)$", r"_{\1}", latex))
    except NotRead:
        name = ""
    if not _NAME.fullmatch(name):
        raise InputError(f"{path}: {key!r} is not the name of a symbol; put LaTeX in single quotes")
    return name


def _unit(text: str, key: str, path: Path) -> str:
    if text.strip() in ("", "1"):
        return ""
    unit = unit_in(text)
    if unit is None and not (_TAME_UNIT.fullmatch(text) and is_unit(text)):
        raise InputError(f"{path}: the unit of {key}, {text!r}, is not known")
    return text if unit is None else unit
