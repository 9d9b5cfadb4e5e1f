"""The indices within a name, such as the i − 1 of `G_i-1`: to find them, match them and shift them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

Part: TypeAlias = sp.Expr | str
Indices = Mapping[sp.Symbol, sp.Expr]

_TERM = r"(?:\d{0,2}[^\W\d_]|\d{1,3}(?:/2)?)"
_LINEAR = re.compile(rf"[+-]?{_TERM}(?:[+-]{_TERM})*")
_AFTER_A_LABEL = re.compile(rf"([^\W\d_]{{1,2}})([^\W\d_](?:[+-]{_TERM})+)")
_SEPARATOR = re.compile(r"([_,^()])")
_TENSOR = re.compile(r"[i-np-s\d]{2,4}|[αβγμνρσλ\d]{2,4}")
_WORDS = frozenset("in min lim lin pl sl ms rms sim ini lim".split())


@lru_cache(maxsize=1 << 16)
def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


@lru_cache(maxsize=1 << 14)
def pieces_of(name: str) -> tuple[tuple[Part, ...], ...]:
    """Its stem, then each separator and each script, as the indices and letters that it holds."""
    stem, *scripts = _SEPARATOR.split(name)
    return ((stem,), *(_parts(script) for script in scripts if script))


def _parts(script: str) -> tuple[Part, ...]:
    if _LINEAR.fullmatch(script) and not re.fullmatch(r"\d+[^\W\d_]|0\d+", script):
        return (_linear(script),)
    if found := _AFTER_A_LABEL.fullmatch(script):
        return found[1], _linear(found[2])
    is_short = len(script) == 2 and script.isalnum()
    if (is_short or _TENSOR.fullmatch(script)) and script not in _WORDS:
        return tuple(map(_linear, script))
    return (script,)


def _linear(text: str) -> sp.Expr:
    terms = re.findall(r"([+-]?)(?=\w)(\d+(?:/2)?)?([^\W\d]?)", text)
    return sp.Add(
        *(sp.Rational(f"{sign}{n or 1}") * (symbol(one) if one else 1) for sign, n, one in terms)
    )


def _spelt(part: Part) -> str:
    if isinstance(part, str):
        return part
    number, rest = part.as_coeff_Add()
    text = re.sub(r"[ *]", "", str(rest)) if rest else ""
    return f"{text}{'+' * bool(text and number > 0)}{number if number or not text else ''}"


@lru_cache(maxsize=1 << 14)
def letters_in(name: str) -> tuple[sp.Symbol, ...]:
    """The letters of its scripts that could be indices, each as often as it stands there."""
    parts = (part for piece in pieces_of(name) for part in piece if not isinstance(part, str))
    return tuple(letter for part in parts for letter in sorted(part.free_symbols, key=str))


def letter_of(name: str) -> str:
    """Its letter, without accents or scripts."""
    return unicodedata.normalize("NFD", name)[0]


def shifted_letters(name: str) -> set[sp.Symbol]:
    """The letters that stand with an offset, as in `x_k+1`, and so are surely indices."""
    parts = (part for piece in pieces_of(name) for part in piece if not isinstance(part, str))
    return {letter for part in parts if part.is_Add for letter in part.free_symbols}


def with_indices(name: str, values: Indices) -> str:
    if values.keys().isdisjoint(letters_in(name)):
        return name
    parts = (part for piece in pieces_of(name) for part in piece)
    return "".join(_spelt(p if isinstance(p, str) else p.xreplace(values)) for p in parts)


@lru_cache(maxsize=1 << 14)
def family_of(name: str) -> str:
    """What all names have in common that differ only in their indices."""
    return pieces_of(name)[0][0] + "".join(_SEPARATOR.findall(name))


@lru_cache(maxsize=1 << 16)
def matching(general: str, special: str, indices: frozenset[sp.Symbol]) -> Indices | None:
    """The values of its indices at which one name becomes the other."""
    ours, theirs = pieces_of(general), pieces_of(special)
    if len(ours) != len(theirs):
        return None
    values: dict[sp.Symbol, sp.Expr] = {}
    for pattern, target in zip(ours, theirs, strict=True):
        text = "".join(map(_spelt, target))
        if len(pattern) == len(text) > len(target) and text.isalnum():
            target = tuple(map(_linear, text))
        for part, wanted in zip(pattern, target, strict=False):
            free = [] if isinstance(part, str) else [s for s in part.free_symbols if s in indices]
            if len(free) == 1 and not isinstance(wanted, str) and (part - free[0]).is_number:
                values.setdefault(free[0], wanted - (part - free[0]))
    return values if with_indices(general, values) == special else None
