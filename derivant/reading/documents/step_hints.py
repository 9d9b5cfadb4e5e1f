"""The `[steps]` of a symbols file: where the author says that an equation comes from."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from derivant.errors import InputError
from derivant.reading.documents.symbols_file import read_tables

_EXAMPLE = """{ from = ["7", "9"], given = ['c = 0'] }"""
_DRESSED_LABEL = re.compile(r"(?:Eq\.? ?)?\((.+)\)|Eq\.? (.+)")


@dataclass(frozen=True)
class StepHint:
    """`file` is the symbols file, and `given` is LaTeX."""

    file: Path
    label: str
    sources: tuple[str, ...]
    given: tuple[str, ...]

    def error(self, cause: str) -> InputError:
        return InputError(f'{self.file}: in [steps], "{self.label}" {cause}')


def read_steps(path: Path) -> list[StepHint]:
    hints = [_hint(key, fields, path) for key, fields in read_tables(path)["steps"].items()]
    for hint in hints:
        if hint.label in hint.sources:
            raise hint.error("cannot come from itself")
    return hints


def _hint(key: str, fields: Any, path: Path) -> StepHint:
    blank = StepHint(path, _label(key), (), ())
    if not isinstance(fields, dict) or not fields:
        raise blank.error(f"needs a table such as {_EXAMPLE}")
    lists: dict[str, list[str]] = {"from": [], "given": []}
    for field, value in fields.items():
        if field not in lists:
            advice = f'put "{key}.{field}" in quotes' if isinstance(value, dict) else ""
            raise blank.error(f"has the field {field}; {advice or 'choose from and given'}")
        items = value if isinstance(value, list) else [value]
        # A label such as 2.10 would lose its zero as a number.
        if not all(type(item) is str or (type(item) is int and field == "from") for item in items):
            raise blank.error(f"needs each item of {field} in quotes, as in {_EXAMPLE}")
        lists[field] = [str(item) for item in items]
    if any(re.search(r"[\x00-\x1f]", latex.strip("\n")) for latex in lists["given"]):
        raise blank.error("has a control code in given; put LaTeX in single quotes")
    return StepHint(path, blank.label, tuple(map(_label, lists["from"])), tuple(lists["given"]))


def _label(typed: str) -> str:
    dressed = _DRESSED_LABEL.fullmatch(typed.strip())
    return (dressed[1] or dressed[2]) if dressed else typed.strip()
