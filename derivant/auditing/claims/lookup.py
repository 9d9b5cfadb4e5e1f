"""Looks a scripted name such as P_n^(α,β) up in the table of special functions."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from derivant.checking.special import Special
from derivant.checking.special_table import TABLE, Entry, is_parameter
from derivant.names import underived
from derivant.reading.errors import NotRead
from derivant.reading.expressions import Builder
from derivant.reading.meaning import readings
from derivant.reading.statements import statements
from derivant.reading.vocabulary import Vocabulary

_SURE_LETTERS = ("Γ", "ζ")
_STEP = ("Heaviside's step", sp.Heaviside)
_LOGISTIC = ("the logistic function", lambda x: 1 / (1 + sp.exp(-x)))
_SYMBOLIC: dict[tuple[str, int], list[tuple[str, Callable[..., sp.Expr]]]] = {
    ("Γ", 1): [("the gamma function", sp.gamma)],
    ("ζ", 1): [("Riemann's zeta function", sp.zeta)],
    ("B", 2): [("the beta function", sp.beta)],
    ("ψ", 1): [("the digamma function", lambda x: sp.polygamma(0, x))],
    ("Φ", 1): [("the normal distribution function", lambda x: (1 + sp.erf(x / sp.sqrt(2))) / 2)],
    ("sinc", 1): [
        ("sin(x)/x", lambda x: sp.sin(x) / x),
        ("sin(πx)/(πx)", lambda x: sp.sin(sp.pi * x) / (sp.pi * x)),
    ],
    ("δ", 1): [("Dirac's delta", sp.DiracDelta)],
    **{(stem, 1): [_LOGISTIC] for stem in ("σ", "sigmoid")},
    **{(stem, 1): [_STEP] for stem in "HuθΘ"},
}
"""The functions that are SymPy's own, and so can take part in a proof."""


@dataclass(frozen=True)
class Meaning:
    """`value` is a `Lambda` of the arguments, if there are any."""

    words: str
    value: sp.Expr
    is_sure: bool


@dataclass(frozen=True)
class Scripted:
    stem: str
    primes: int
    subscripts: tuple[str, ...]
    superscripts: tuple[str, ...]
    is_bracketed: bool

    @staticmethod
    def of(name: str) -> Scripted:
        name, primes = underived(name)
        name, _, above = name.partition("^")
        stem, _, below = name.partition("_")
        if re.fullmatch("[₀-₉]F", stem):
            stem, below = unicodedata.normalize("NFKC", stem) + below, ""
        is_bracketed = bool(re.fullmatch(r"\((?:[^()]|\([^()]*\))*\)", above))
        above = above[1:-1] if is_bracketed else above
        return Scripted(stem, primes, _listed(below), _listed(above), is_bracketed)


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split(",")) if text else ()


def _without_font(stem: str) -> str:
    """Bold makes another function, where sans-serif only tells Ferrers from Legendre."""
    titles = " ".join(unicodedata.name(letter, "") for letter in stem)
    fonts = re.findall("BOLD|SCRIPT|DOUBLE|FRAKTUR", titles)
    return " ".join([*fonts, unicodedata.normalize("NFKC", stem)])


@lru_cache(maxsize=1024)
def looked_up(name: Scripted, count: int) -> list[Meaning]:
    """What it may mean with that many arguments, the likeliest first."""
    arguments = [sp.Dummy(real=True) for _ in range(count)]
    is_sure = len(name.stem) > 1 or (name.stem in _SURE_LETTERS and not name.subscripts)
    found = []
    for words, value, along in _values(name, arguments):
        if name.primes and not arguments:
            continue
        value = value.diff(arguments[along], name.primes) if name.primes else value
        found.append(
            Meaning(words, sp.Lambda(tuple(arguments), value) if count else value, is_sure)
        )
    return found


def _values(name: Scripted, arguments: list[sp.Dummy]) -> Iterator[tuple[str, sp.Expr, int]]:
    """Each with its words, and the argument along which a prime differentiates it."""
    if name.stem == "ζ" and name.primes and len(arguments) == 1:
        arguments = [*arguments, sp.S.One]  # SymPy has no derivative of it.
    if not name.subscripts and not name.superscripts:
        for words, function in _SYMBOLIC.get((name.stem, len(arguments)), ()):
            yield words, function(*arguments), 0
    for entry in TABLE:
        if (values := _parameters(entry, name, len(arguments))) is not None:
            value = Special.of(entry, *([*values, *arguments] or [sp.S.Zero]))
            yield entry.meaning, value, 0 if entry.varies_first else -1


def _parameters(entry: Entry, name: Scripted, count: int) -> list[sp.Expr] | None:
    below, above, arguments = entry.slots
    shape = len(name.subscripts), len(name.superscripts), count, name.is_bracketed
    if shape != (len(below), len(above), len(arguments), entry.is_bracketed):
        return None
    if _without_font(entry.stem) != _without_font(name.stem):
        return None
    pairs = list(zip([*below, *above], [*name.subscripts, *name.superscripts], strict=True))
    if any(slot != text for slot, text in pairs if not is_parameter(slot)):
        return None
    values = [parameter(text) for slot, text in pairs if is_parameter(slot)]
    return None if None in values else values


@lru_cache(maxsize=1024)
def parameter(text: str) -> sp.Expr | None:
    """The value of a script such as `n+1/2`. A word such as `max` has none."""
    if not text or re.search("[A-Za-z]{3}", text):
        return None
    source, vocabulary = f"0={text}", Vocabulary(all_scalar=True)
    try:
        (statement,) = statements(source, vocabulary)
        return Builder({})(next(readings(statement, source, vocabulary)).links[0].children[1])
    except (NotRead, ValueError):
        return None
