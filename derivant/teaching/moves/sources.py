"""The facts that an equation was found to follow from, as premises that a reader can be told of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import sympy as sp

from derivant.checking import terms
from derivant.following.calculus import EXPECTATION, INTEGRAL, SUM
from derivant.following.facts import STANDS_FOR, Fact
from derivant.following.links import Link
from derivant.lowering.subscripts import symbol
from derivant.teaching.moves.move import Move, Premise, Words, equation, listed, value
from derivant.teaching.moves.notation import Reader
from derivant.teaching.moves.operations import Operation

_OPERATORS = {EXPECTATION: "mean", SUM: "sum", INTEGRAL: "integral"}
_WORKING_OUT = {
    "rate": "differentiate",
    "integral": "integrate term by term",
    "sum": "sum term by term",
    "moment": "write it in means",
    "between": "put in the limits",
    "at": "put in the value",
    "transform": "transform term by term",
}


def as_printed(facts: Sequence[Fact], reader: Reader) -> list[Premise]:
    """With every operator left standing, so that a source can be put in under it."""
    found: dict[sp.Eq, Premise] = {}
    for fact in facts:
        if fact.links and not (
            fact.is_renamed or (fact.links[0].role == "supposition" and fact.notes)
        ):
            own = [Premise(value(_printed(link, fact, reader)), link) for link in fact.links]
        else:
            own = list(_of_rows(fact, reader))
        found |= {one.equation: one for one in own if one.equation not in found}
    return list(found.values())


def worked_out(facts: Sequence[Fact], reader: Reader) -> list[Premise]:
    """With each derivative, sum and mean worked out as far as it goes."""
    return list({one.equation: one for fact in facts for one in _of_rows(fact, reader)}.values())


def working_out(formula: sp.Basic) -> str:
    """What is done to the operators in a formula to work it out."""
    kinds = sorted({one.node.kind for one in formula.atoms(Operation)})
    return " and ".join(dict.fromkeys(_WORKING_OUT.get(kind, "write it out") for kind in kinds))


def _printed(link: Link, fact: Fact, reader: Reader) -> sp.Eq:
    """The second link of a = b = c may have been used as a = c, or as b = c."""
    named = reader.equation(link, link.as_source)
    is_unnamed = (
        link.as_source is not link.node and fact.rows == reader.scope.fact(link, False).rows
    )
    return reader.equation(link, link.node) if is_unnamed else named


def _of_rows(fact: Fact, reader: Reader) -> Iterator[Premise]:
    link = fact.links[0] if fact.links else None
    printed = _printed(link, fact, reader) if link else None
    for place, row in enumerate(fact.rows, 1):
        line = value(reader.with_decimals(row))
        if reader.has_components(row) or line.lhs == line.rhs:
            continue
        if printed is not None and line == reader.plainly(value(printed)):
            yield Premise(line, link)
            continue
        words = _how(fact, reader, printed)
        if fact.rows[1:]:
            words = (*words, f", and take entry {place}")
        yield Premise(line, link, (Move(words, line, using=(row,)),))


def _how(fact: Fact, reader: Reader, printed: sp.Eq | None) -> Words:
    """How the engine came from a printed link to an instance of it."""
    if printed is None:
        return ("Take it that",)
    link, scope = fact.links[0], reader.scope
    source = listed([(own,) for own in {one.owner: one for one in fact.links}.values()])
    general = [scope.fact(link), scope.fact(link, as_source=False)]
    if any(fact.rows == one.rows for one in general):
        verb = working_out(printed) if not fact.rows[1:] else ""
        return ("Take ", *source, f" and {verb}" * bool(verb))
    pairs = [note.partition(STANDS_FOR)[::2] for note in fact.notes if STANDS_FOR in note]
    renamed = [(symbol(new), " for ", symbol(old)) for new, old in pairs if " " not in new + old]
    renaming = (" with ", *listed(renamed)) if renamed else ()
    if along := _differentiated(fact, general[0], reader):
        twice = " twice" * (along[1:] == along[:1])
        variables = listed([(one,) for one in dict.fromkeys(along)])
        return "Differentiate ", *source, f"{twice} with respect to ", *variables
    heads = [{reader.atoms[u].head for u in own.unknowns} for own in (fact, general[0])]
    for head in sorted((heads[0] - heads[1]) & _OPERATORS.keys()):
        if not renamed and not fact.links[1:]:
            return "Use ", *source, f" under the {_OPERATORS[head]}"
    return ("Write ", *source, *renaming) if renamed else ("Apply ", *source, " to this case")


def _differentiated(fact: Fact, general: Fact, reader: Reader) -> tuple[sp.Symbol, ...]:
    variables = sorted({v for u in fact.unknowns for v in reader.atoms[u].along}, key=str)
    for count in (1, 2):
        for along in combinations_with_replacement(variables, count):
            if value(rate_of(general.rows[0], along, reader)) == value(fact.rows[0]):
                return along
    return ()


def rate_of(row: sp.Eq, along: Sequence[sp.Symbol], reader: Reader) -> sp.Eq:
    for variable in along:
        try:
            row = equation(*(reader.scope.calculus.derivative(side, variable) for side in row.args))
        except terms.NoDerivative:
            break
    return row
