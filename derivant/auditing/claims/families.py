"""Reads a name such as x_i or u^(n+1) as one member of a family."""

import re

import sympy as sp

from derivant.checking.functions import Member
from derivant.letters import Role
from derivant.reading.errors import BeyondReader

_INDEX = re.compile(r"(?:[+-]?(?:\d{1,3}[a-z]?|[a-zA-Zα-ω]))(?:[+-](?:\d{1,3}[a-z]?|[a-zA-Z]))*")


def family_of(name: str, indices: set[str]) -> tuple[str, str, int] | None:
    """What stands before and after the index in a name such as W_si, and how many indices it has."""
    stem, joint, label = name.partition("^(") if "^(" in name else name.partition("_")
    label = label.removesuffix(")")
    if not joint or not indices & set(label):
        return None
    for start in range(len(label)):
        parts = _indices(label[start:], indices)
        if parts and any(letter in indices for letter in parts[0]):
            if label[start - 1 : start].isalpha() and start > 1:
                return None  # A word such as `max`.
            return stem + joint + label[:start], ")" * (joint != "_"), len(parts)
    if re.search(r"[+\-,]", label):
        raise BeyondReader(f"the index in {name} is beyond the reader", 0)
    return None


def _indices(text: str, bound: set[str]) -> list[str] | None:
    parts = (
        list(text)
        if len(text) > 1 and set(text) <= bound | set(Role.INDEX.value)
        else text.split(",")
    )
    return parts if all(_INDEX.fullmatch(part) for part in parts) else None


def member(name: str, before: str, after: str, count: int) -> sp.Expr | None:
    text = name[len(before) : len(name) - len(after)]
    if not (name.startswith(before) and name.endswith(after) and text):
        return None
    parts = list(text) if len(text) == count > 1 else text.split(",")
    if len(parts) != count or not all(_INDEX.fullmatch(part) for part in parts):
        return None
    return Member(sp.Symbol(f"{before}•{after}", real=True), *map(_index, parts))


def _index(text: str) -> sp.Expr:
    terms = re.findall(r"([+-]?)(?=\w)(\d*)([^\W\d]?)", text)
    return sp.Add(
        *(
            int(f"{sign}{n or 1}") * (sp.Symbol(letter, real=True) if letter else 1)
            for sign, n, letter in terms
        )
    )
