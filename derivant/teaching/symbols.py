"""The tables of a lesson: its symbols, and the worked example's data."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import sympy as sp

from derivant.checking.functions import Member
from derivant.checking.numeric import Evaluator
from derivant.checking.undefined import Undefined
from derivant.deriving.step import Quantity
from derivant.deriving.typesetting import Typesetter
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.wording import prose
from derivant.teaching.example import Example, shown_value
from derivant.teaching.lesson import Illustration, Lesson
from derivant.teaching.numbers import in_words, unit_name
from derivant.teaching.outline import Outline

_INDEX = sp.Symbol("i")
_FEW = 6
_MOST_UNFOLDED = 40
_LONGEST_LIST = 12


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
    plotted = (
        f.slider.plot
        for part in (lesson.opening, *lesson.sections)
        for f in part.figures
        if isinstance(f, Illustration) and f.slider
    )
    quantities += [
        q
        for s in dict.fromkeys(plotted)
        if (q := lesson.derivation.quantities[s]) not in quantities
    ]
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
        return [*prose(quantity.meaning, letters=True), *alias]

    def value(quantity: Quantity) -> b.Text:
        varies = ["varies" + f" ({unit_name(quantity.unit)})" * bool(quantity.unit)]
        if quantity.role == "variable" and quantity.symbol not in loose:
            return varies  # It only runs through an integral.
        with suppress(Undefined):
            number = shown_value(value_of, quantity.symbol)
            return [
                quantity.choices[int(number)]
                if quantity.choices
                else in_words(number, quantity.unit)
            ]
        return varies

    # A family and one of its members may be written alike, and a derivative explains itself.
    listed = {
        b.plain(name(q)): q
        for q in reversed(quantities)
        if not lesson.derivation.order_of(q.symbol)
    }
    quantities = [quantity for quantity in quantities if quantity in listed.values()]
    free = sorted((q for q in quantities if q.role != "derived"), key=lambda q: q.role)
    given = [[name(q), meaning(q), value(q)] for q in free]
    found = [
        [name(q), meaning(q), [unit_name(q.unit) or "–"]] for q in quantities if q.role == "derived"
    ]
    parts = [
        (b.Heading(level, [title]), last, rows)
        for title, last, rows in (
            ("Given, or free to vary", "Example", given),
            ("To be found", "Unit", found),
        )
        if rows
    ]
    if max(len(given), len(found)) <= _FEW:
        yield b.side_by_side(*([heading, *_table(last, rows)] for heading, last, rows in parts))
    else:
        for heading, last, rows in parts:
            half = (len(rows) + 1) // 2
            tables = b.side_by_side(_table(last, rows[:half]), _table(last, rows[half:]))
            many = len(rows) > _MOST_UNFOLDED
            yield from (
                heading,
                b.Reveal(f"Show all {len(rows)} symbols", [tables]) if many else tables,
            )
    if lists := _lists(outline, value_of):
        yield b.Heading(level, ["The numbers in the example's sums"])
        units = {family: lesson.derivation.quantities[family].unit for family in lists}
        header: list[b.Text] = [
            [b.Math(typeset(own))] for own in (_INDEX, *(Member(f, _INDEX) for f in lists))
        ]
        lines: list[list[b.Text]] = [
            [
                [str(n)],
                *([in_words(own[n], units[f]) if n in own else "–"] for f, own in lists.items()),
            ]
            for n in sorted({n for own in lists.values() for n in own})
        ]
        yield b.Table(header, lines, numbers_from=0)


def _table(last: str, rows: Sequence[Sequence[b.Text]]) -> list[b.Block]:
    return [b.Table([["Symbol"], ["Meaning"], [last]], rows, numbers_from=2)] * bool(rows)


def _lists(outline: Outline, value_of: Evaluator) -> dict[sp.Symbol, dict[int, float]]:
    """The values of each family that a sum runs through, by index."""
    lists: dict[sp.Symbol, dict[int, float]] = {}
    for total in (
        t for relation in outline.shown.values() for t in sp.ordered(relation.atoms(sp.Sum))
    ):
        index, first, last = total.limits[-1]
        for family in sp.ordered({m.args[0] for m in total.atoms(Member) if m.args[1] == index}):
            with suppress(Undefined, OverflowError):
                places = range(int(value_of(first)), int(value_of(last)) + 1)[:_LONGEST_LIST]
                values = {n: shown_value(value_of, Member(family, n)) for n in places}
                lists[family] = lists.get(family, {}) | values
    return {family: values for family, values in lists.items() if values}


def _aliases(lesson: Lesson) -> dict[sp.Symbol, str]:
    """The paper's first name for each symbol that it calls by another."""
    notation, names = lesson.paper.notation if lesson.paper else {}, lesson.names
    letters = partial(re.sub, r"[\W_]", "")
    first = {meaning: latex for latex, meaning in reversed(notation.items()) if meaning in names}
    return {
        meaning: latex
        for meaning, latex in first.items()
        if notation.get(names[meaning]) != meaning and letters(latex) != letters(names[meaning])
    }
