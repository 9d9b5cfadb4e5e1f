"""Loads the built-in laws, and a user's own."""

from __future__ import annotations

import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path

from derivant import library
from derivant.auditing.laws.examples import fault_in
from derivant.auditing.laws.law import Law, Quantity, laws_in, letters_in
from derivant.auditing.laws.naming import words_of
from derivant.checking.budget import USUAL_OPERATIONS, OverBudget, allowance
from derivant.checking.laurent import TooHard
from derivant.errors import InputError
from derivant.reading.documents.symbols_file import read_tables

_QUANTITIES = "_quantities.toml"


@cache
def built_in_laws() -> tuple[Law, ...]:
    fields = sorted(files(library.LAWS).iterdir(), key=lambda file: file.name)
    return tuple(
        law
        for file in fields
        if file.name.endswith(".toml") and file.name != _QUANTITIES
        for law in laws_in(tomllib.loads(file.read_text("utf-8"))["laws"], file.name, quantities())
    )


def own_laws(path: Path) -> tuple[Law, ...]:
    """The `[laws]` of a symbols file, each read and put to its own test."""
    tables = read_tables(path)["laws"]
    laws = laws_in(tables, str(path), quantities() if tables else {})
    for law in laws:
        if not all(map(words_of, law.names)):
            raise InputError(f"{law.place}: one of its names has no words in it")
        try:
            with allowance(USUAL_OPERATIONS):
                fault = fault_in(law)
        except (OverBudget, TooHard, OverflowError, RecursionError):
            fault = "it is too large to work with"
        if fault:
            raise InputError(f"{law.place}: {fault}")
    return tuple(laws)


@cache
def quantities() -> dict[str, Quantity]:
    table = tomllib.loads((files(library.LAWS) / _QUANTITIES).read_text("utf-8"))
    return {
        meaning: Quantity(tuple(words), letters_in(letters), None if unit == "?" else unit)
        for meaning, (unit, letters, *words) in table.items()
    }
