"""Says what a clash of dimensions is, and what it rests on."""

from __future__ import annotations

from derivant.auditing.evidence.meanings import described
from derivant.auditing.evidence.titles import listed
from derivant.auditing.evidence.unit_clashes import Clash
from derivant.auditing.evidence.unit_grounds import Said
from derivant.auditing.evidence.unit_system import Powers, as_dimension
from derivant.checking.dimensions import Dimension, Gauge
from derivant.lowering.subscripts import symbol
from derivant.names import pretty_unit
from derivant.reading.documents.quantities import spelt
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_LONGEST_QUOTED = 40


def mismatch(clash: Clash) -> str:
    others = listed(other.title for other in clash.equations)
    words = _collapse(clash) if clash.collapses else _unlike_units(clash)
    return f"by the units that follow from {others}, {words}" if others else words


def _collapse(clash: Clash) -> str:
    names, symbol_name = _names(clash), clash.check.said[0].sense.name
    if clash.demand.first is None:
        return f"{names[0]} is a pure number only if {symbol_name} is one"
    return f"{' and '.join(names)} have the same unit only if {symbol_name} is a pure number"


def _unlike_units(clash: Clash) -> str:
    units = {symbol(said.sense.name): said.sense.unit for said in clash.check.said}
    names, demand = _names(clash), clash.demand

    def has(dimension: Dimension) -> str:
        known = {name: unit for name, unit in units.items() if unit}
        usual = {symbol("usual"): spelt(dimension)}
        return Gauge({**known, **usual}).describe(dimension)

    def measure(powers: Powers) -> Dimension | None:
        return as_dimension(clash.trial.system.reduced(powers).powers)

    off = has(as_dimension(clash.check.off) or frozenset())
    if demand.first is None:
        return f"{names[0]} must be a pure number, but it {off}"
    first, second = measure(demand.of_first), measure(demand.of_second)
    if first is None or second is None or first == second:
        return f"the ratio of {names[1]} to {names[0]} must be a pure number, but it {off}"
    return f"{names[0]} {has(first)}, but {names[1]} {has(second)}"


def _names(clash: Clash) -> list[str]:
    """What to call the parts that are at odds."""
    left = clash.link.node.children[0]
    if clash.demand.first is left:
        return [left.core.text if left.core.kind == "name" else "the left side", "the right side"]
    kind = "the term" if clash.demand.first else "the argument"
    return [f"{kind} {_quoted(part)}" for part in clash.demand.parts]


def _quoted(part: Node) -> str:
    text = plain_part(part.children[0] if part.kind == "term" else part)
    return text if len(text) <= _LONGEST_QUOTED else f"{text[: _LONGEST_QUOTED - 1]}…"


def grounds_of(clash: Clash) -> str:
    said = clash.check.said
    if clash.collapses and said[0].sense.unit is None:
        return f"no other equation near it needs {said[0].sense.name} to be a pure number"
    told = [one.sense for one in said if not one.is_guessed]
    whose = "the symbols file" if all(sense.is_sure for sense in told) else "the text"
    guesses = [_guess(one) for one in said if one.is_guessed]
    clauses = [f"by {whose}, {listed(map(described, told))}"] * bool(told)
    return "; ".join(clauses + [f"it is taken that {listed(guesses)}"] * bool(guesses))


def _guess(said: Said) -> str:
    if said.kin:
        return f"{said.sense.name} has the unit of {said.kin}"
    return f"{said.sense.name} is in {pretty_unit(said.sense.unit or '')}, as is usual"
