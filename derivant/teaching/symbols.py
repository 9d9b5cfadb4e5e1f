"""The tables of a lesson: its symbols, and the worked example's data."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import sympy as sp

from derivant.checking.functions import Member
from derivant.checking.undefined import Undefined
from derivant.deriving.step import Quantity
from derivant.deriving.typesetting import Typesetter
from derivant.reporting.pages import blocks as b
from derivant.teaching.example import Example, shown_value
from derivant.teaching.lesson import Lesson
from derivant.teaching.numbers import in_words, unit_name
from derivant.teaching.outline import Outline

_INDEX = sp.Symbol("i")
_FEW = 5


def used_quantities(lesson: Lesson, outline: Outline) -> list[Quantity]:
    """Those in the steps, and the inputs that the example's own values speak of."""
    used = {s for relation in outline.shown.values() for s in relation.atoms(sp.Symbol)}
    used -= {
        s
        for relation in outline.shown.values()
        for own in relation.atoms(sp.Sum)
        for s in own.variables
    }
    used |= {s for s in lesson.example if lesson.derivation.quantities[s].role == "input"}
    return [
        q for s, q in lesson.derivation.quantities.items() if s in used and s not in outline.fixed
    ]


def symbol_blocks(
    lesson: Lesson, outline: Outline, example: Example, typeset: Typesetter, level: int
) -> Iterator[b.Block]:
    quantities = used_quantities(lesson, outline)
    families = {m.args[0] for relation in outline.shown.values() for m in relation.atoms(Member)}
    loose = {s for relation in outline.shown.values() for s in relation.free_symbols}
    aliases = _aliases(lesson)
    value_of = example.evaluator()

    def name(quantity: Quantity) -> b.Text:
        symbol = quantity.symbol
        return [b.Math(typeset(Member(symbol, _INDEX) if symbol in families else symbol))]

    def meaning(quantity: Quantity) -> b.Text:
        alias: b.Text = (
            [" (in the paper, ", b.Math(aliases[quantity.symbol]), ")"]
            if quantity.symbol in aliases
            else []
        )
        return [*b.prose(quantity.meaning, letters=True), *alias]

    def value(quantity: Quantity) -> b.Text:
        if quantity.role == "variable" and quantity.symbol not in loose:
            return [unit_name(quantity.unit)]  # It only runs through an integral.
        with suppress(Undefined):
            number = shown_value(value_of, quantity.symbol)
            return [
                quantity.choices[int(number)]
                if quantity.choices
                else in_words(number, quantity.unit)
            ]
        return [unit_name(quantity.unit)]

    def table(last: str, rows: Sequence[Sequence[b.Text]]) -> list[b.Block]:
        return [b.Table([["Symbol"], ["Meaning"], [last]], rows, numbers_from=2)] * bool(rows)

    # A family and one of its members may be written alike, and a derivative explains itself.
    listed = {
        b.plain(name(q)): q
        for q in reversed(quantities)
        if not lesson.derivation.order_of(q.symbol)
    }
    quantities = [quantity for quantity in quantities if quantity in listed.values()]
    free = sorted((q for q in quantities if q.role != "derived"), key=lambda q: q.role)
    given = [[name(q), meaning(q), value(q)] for q in free]
    found = [[name(q), meaning(q), [unit_name(q.unit)]] for q in quantities if q.role == "derived"]
    for title, last, rows in (
        ("Given, or free to vary", "Example", given),
        ("To be found", "Unit", found),
    ):
        if rows:
            half = (len(rows) + 1) // 2 if len(rows) > _FEW else _FEW
            yield b.Heading(level, [title])
            yield b.side_by_side(table(last, rows[:half]), table(last, rows[half:]))


def _aliases(lesson: Lesson) -> dict[sp.Symbol, str]:
    """The paper's name for each symbol that it calls by another."""
    notation, names = lesson.paper.notation if lesson.paper else {}, lesson.names
    letters = partial(re.sub, r"[\W_]", "")
    return {
        meaning: latex
        for latex, meaning in reversed(notation.items())
        if meaning in names
        and notation.get(names[meaning]) != meaning
        and letters(latex) != letters(names[meaning])
    }
