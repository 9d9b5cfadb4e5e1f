"""Reads a law's forms, and finds points at which each of their special cases holds."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
import sympy as sp

from derivant.auditing.laws.law import Law, Quantity
from derivant.auditing.laws.shadow import NABLA, Manner, Shadow, plain_name
from derivant.checking import terms
from derivant.checking.on_arrays import Array
from derivant.checking.sampling import MODERATE, POSITIVE
from derivant.checking.variety import FEWEST_POINTS, Variety
from derivant.errors import InputError
from derivant.following.flattening import relation
from derivant.names import unicode_name
from derivant.reading.errors import NotRead
from derivant.reading.meaning import readings
from derivant.reading.plain import plain_part
from derivant.reading.scanner import name_of
from derivant.reading.statements import statements
from derivant.reading.tree import Node
from derivant.reading.vocabulary import Vocabulary

RATIO = sp.Symbol("the ratio of its sides", real=True)
"""A form such as Bayes' rule has no symbol to solve for, so the ratio of its sides must agree."""
POINTS = 10
_MOST_SWITCHES = 8
_PRINTED = "name number constant call rate nabla sum apply opaque factorial".split()
_PRIMES = ("", "'", "''")


@dataclass(frozen=True)
class Slot:
    """A symbol of a law, as something for a part of a formula to fill."""

    name: str
    quantity: Quantity
    is_argument: bool
    is_optional: bool


@dataclass(frozen=True, eq=False)
class Form:
    law: Law
    latex: str
    link: Node
    manner: Manner
    slots: Mapping[sp.Symbol, Slot]
    sides: tuple[sp.Expr, sp.Expr]

    @property
    def is_a_variant(self) -> bool:
        return self.latex not in self.law.forms

    @cached_property
    def cases(self) -> list[Case]:
        """With each optional symbol or without, and with each sign that is a convention."""
        optional = {symbol_name(key, self.law): value for key, value in self.law.optional.items()}
        signed = {symbol_name(key, self.law) for key in self.law.either_sign}
        choices = []
        for symbol, slot in self.slots.items():
            choices.append([symbol, -symbol] if slot.name in signed else [symbol])
            if slot.name in optional and symbol != self.sides[0]:
                choices[-1].append(sp.S(optional[slot.name]))
        found = {}
        for values in product(*choices):
            changes = {s: new for s, new in zip(self.slots, values, strict=True) if new != s}
            left, right = (terms.replaced(side, changes) for side in self.sides)
            if len(terms.symbols_in(left) | terms.symbols_in(right)) > 1:
                found[left, right] = Case(self, left, right)
        return list(found.values())


@dataclass(frozen=True, eq=False)
class Case:
    form: Form
    left: sp.Expr
    right: sp.Expr

    @cached_property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return tuple(dict.fromkeys((*terms.in_order(self.left), *terms.in_order(self.right))))

    @cached_property
    def size(self) -> int:
        """How many symbols and operations it has, which is how unlikely it is to be met by chance."""
        nodes = (node for _, node in self.form.link.walk())
        printed = sum(node.kind in _PRINTED or node.text in ("+", "-") for node in nodes)
        return printed * len(self.symbols) // len(self.form.slots)

    @cached_property
    def equation(self) -> sp.Rel:
        plain = relation("=", self.left, self.right)
        if not self.form.manner.has_functions or self.form.manner.has_subject:
            return plain
        return relation("=", self.left, terms.multiply(RATIO, self.right))

    @property
    def is_by_ratio(self) -> bool:
        return RATIO in terms.symbols_in(self.equation)

    @cached_property
    def points(self) -> Array | None:
        """A row for each symbol, and a last one for the ratio."""
        return _points(self.equation, self.symbols)


@lru_cache(maxsize=512)
def forms_of(law: Law) -> tuple[Form, ...]:
    """Its forms, and then its variants."""
    if len(law.optional) + len(law.either_sign) > _MOST_SWITCHES:
        raise InputError(
            f"{law.place}: optional and either_sign may have {_MOST_SWITCHES} symbols between them"
        )
    return tuple(_form(law, latex) for latex in (*law.forms, *law.variants))


@lru_cache(maxsize=512)
def slots_of(law: Law) -> tuple[Slot, ...]:
    return tuple({slot: None for form in forms_of(law) for slot in form.slots.values()})


def symbol_name(key: str, law: Law) -> str:
    """A key of a table, such as `sigma_1`, as the reader spells it."""
    if not key.isascii() or "(" in key:
        return plain_name(key.replace(" ", ""))
    try:
        latex = key if "\\" in key else unicode_name(key)
        name = name_of(re.sub(r"_([^{}\\]+)$", r"_{\1}", latex))
    except NotRead:
        name = ""
    if not name:
        raise InputError(f"{law.place}: {key!r} is not the name of a symbol")
    return plain_name(name)


def read(latex: str, law: Law) -> Node:
    """One equation, in a law's own letters."""
    names = frozenset(symbol_name(key, law) for key in law.symbols)
    functions = frozenset(f"{symbol_name(f, law)}{p}" for f in law.functions for p in _PRIMES)
    functions |= {"Γ"} - names
    vocabulary = Vocabulary(names, functions=functions, bare_sums=True, is_whole_text=True)
    try:
        found = statements(latex, vocabulary)
        links = next(readings(found[0], latex, vocabulary)).links if len(found) == 1 else ()
    except (NotRead, RecursionError) as error:
        raise InputError(f"{law.place}: cannot read {latex}: {error}") from None
    if len(links) != 1 or links[0].text != "=":
        raise InputError(f"{law.place}: {latex} must be one equation, with one equals sign")
    return links[0]


def _form(law: Law, latex: str) -> Form:
    link = read(latex, law)
    kinds = {node.kind for _, node in link.walk()}
    has_functions = "moment" in kinds or any(map(_is_a_function, (n for _, n in link.walk())))
    is_named = link.children[0].core.kind == "name"
    manner = Manner(
        has_rates=bool(kinds & {"rate", "nabla"}),
        has_functions=has_functions,
        has_transposes="transpose" in kinds,
        has_subject=is_named and (law.update or has_functions or bool(law.total)),
    )
    shadow = Shadow(manner)
    sides = shadow.sides(link)
    for node in shadow.printed.values():
        if node.kind != "name":
            part = plain_part(node)
            raise InputError(f"{law.place}: {part}, in {latex}, cannot be compared as a number")
    slots = {
        symbol: _slot(law, plain_name(shadow.printed[symbol].text))
        for side in sides
        for symbol in terms.in_order(side)
    }
    return Form(law, latex, link, manner, slots, sides)


def _is_a_function(node: Node) -> bool:
    return node.kind in ("apply", "opaque") and node.text not in ("Γ", "B")


def _slot(law: Law, name: str) -> Slot:
    listed = {symbol_name(key, law): quantity for key, quantity in law.symbols.items()}
    plain = Quantity(letters=tuple("xyzr") if name == NABLA else ())
    kinds = (
        any(symbol_name(key, law) == name for key in own) for own in (law.arguments, law.optional)
    )
    return Slot(name, listed.get(name, plain), *kinds)


def _points(equation: sp.Rel, symbols: tuple[sp.Symbol, ...]) -> Array | None:
    variety = Variety().meeting([equation], symbols if RATIO in terms.symbols_in(equation) else ())
    if variety is None:
        return None
    values = np.array(variety(*symbols, RATIO))
    is_tame = ((abs(values) < 1e6) & (abs(values) > 1e-6)).all(axis=0)
    columns = np.flatnonzero(variety.valid & MODERATE & POSITIVE & is_tame)
    # Where all is positive, each way of rearranging it has a value.
    positive = columns[(values[:, columns] > 0).all(axis=0)]
    chosen = next((own for own in (positive, columns) if len(own) > FEWEST_POINTS), None)
    return None if chosen is None else values[:, np.resize(chosen, POINTS)]
