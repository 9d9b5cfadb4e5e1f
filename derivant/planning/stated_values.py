"""The values that a calculation may take from its document."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass

from derivant.checking.dimensions import dimension_of, is_proportional, is_unit, scale_of
from derivant.checking.functions import Unit
from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting, deg
from derivant.checking.undefined import Undefined
from derivant.following.statements import Stated, names_in
from derivant.names import VARIANTS, pretty_unit
from derivant.planning.dependencies import Dependencies
from derivant.planning.equations import Constant
from derivant.reading.documents.manuscript import Manuscript
from derivant.reading.documents.values import stated_values

_ALIKE = 0.005
_RUN = 3
"""So many statements after its formula, a symbol's value is a result of it."""


@dataclass(frozen=True)
class Taken:
    """One that `is_worked` is a result, and one that `is_supposed` only picks a case.

    `numbers` are those that a result was worked from.
    """

    name: str
    value: float
    unit: str
    file: str
    line: int
    section: int
    is_worked: bool = False
    is_supposed: bool = False
    numbers: frozenset[float] = frozenset()

    def __str__(self) -> str:
        unit = "°" if self.unit == "deg" else f" {pretty_unit(self.unit)}".rstrip()
        return f"{self.value:.10g}{unit} (line {self.line})"


class Values:
    """`of` has each symbol's different values, in the order of the text."""

    def __init__(
        self,
        manuscript: Manuscript,
        statements: Sequence[Stated],
        constants: Sequence[Constant],
        names: Set[str],
    ) -> None:
        self._statements = statements
        self.all: dict[str, list[Taken]] = defaultdict(list)
        shapes = {"".join(VARIANTS.get(c, c) for c in name): name for name in sorted(names)}
        starts = [stated.display.span[0] for stated in statements]
        places = {stated: at for at, stated in enumerate(statements)}
        found = []
        for value in stated_values(manuscript):
            name = value.name if value.name in names else shapes.get(value.name, "")
            at = max(sum(start <= value.position for start in starts) - 1, 0) if name else 0
            amount, place = value.amount, (value.file, value.line)
            if name and math.isfinite(amount.value):
                is_within = starts[at] <= value.position < statements[at].display.span[1]
                found.append(
                    (name, amount.value, amount.unit, place, at, value.is_worked, is_within)
                )
        told = {(name, statements[at].display) for name, *_, at, _, is_within in found if is_within}
        for constant in constants:
            stated, name = constant.stated, constant.symbol.name
            if (name, stated.display) not in told and (measure := _measure(constant)):
                is_worked = sum(n.kind == "number" for _, n in constant.printed.walk()) > 3
                place = stated.file, stated.line
                found.append((name, *measure, place, places[stated], is_worked, True))
        for name, number, unit, place, at, is_worked, is_within in sorted(
            found, key=lambda f: f[4]
        ):
            run = [s for s in self._run_to(at) if is_within and _gives(s, name)]
            is_worked |= any(len(names_in(link)) > 1 for s in run for link in s.links[:1])
            stated = statements[at]
            is_supposed = is_within and stated.is_inline and stated.lead_in.supposes
            is_supposed |= is_within and not stated.display.line and not number
            numbers = frozenset(_numbers(run)) if is_worked else frozenset()
            self.all[name].append(
                Taken(name, number, unit, *place, stated.section, is_worked, is_supposed, numbers)
            )

    def of(self, name: str) -> list[Taken]:
        return distinct(self.all.get(name, ()))

    def stale(self, changed: Set[str], dependencies: Dependencies) -> set[str]:
        """The symbols whose printed results rest on a symbol that now has another value."""
        found: set[str] = set()
        worked = {name: own for name, own in self.all.items() if any(v.is_worked for v in own)}
        above = {name: dependencies.upstream([name]).keys() for name in worked}
        while True:
            moved = {*changed, *found}
            old = {abs(v.value) for name in moved for v in self.all.get(name, ())} - {0, 1, 2}
            more = {
                name
                for name, own in worked.items()
                if above[name] & moved or (not above[name] and any(v.numbers & old for v in own))
            }
            if more <= found:
                return found
            found |= more

    def _run_to(self, at: int) -> Iterator[Stated]:
        section = self._statements[at].section
        return (s for s in self._statements[max(at - _RUN, 0) : at + 1] if s.section == section)


def distinct(values: Sequence[Taken]) -> list[Taken]:
    """Of one value in two units the later is kept, as it is the one that the text goes on with."""
    kept: list[Taken] = []
    for value in values:
        twin = next((at for at, other in enumerate(kept) if _are_alike(value, other)), None)
        if twin is None:
            kept.append(value)
        elif value.unit not in ("", kept[twin].unit) or kept[twin].is_supposed > value.is_supposed:
            kept[twin] = value
    return kept


def _are_alike(first: Taken, second: Taken) -> bool:
    units = first.unit, second.unit
    if first.unit == second.unit or "" in units:
        return math.isclose(first.value, second.value, rel_tol=_ALIKE)
    if not all(is_unit(unit) and is_proportional(unit) for unit in units):
        return False
    sizes = (one.value * float(scale_of(one.unit)) for one in (first, second))
    is_same_kind = dimension_of(first.unit) == dimension_of(second.unit)
    return is_same_kind and math.isclose(*sizes, rel_tol=_ALIKE)


def _gives(stated: Stated, name: str) -> bool:
    return any(link.children[0].core.text == name for link in stated.links[:1])


def _numbers(statements: Sequence[Stated]) -> Iterator[float]:
    nodes = (node for stated in statements for link in stated.links for _, node in link.walk())
    return (float(node.text) for node in nodes if node.kind == "number" and len(node.text) < 30)


def _measure(constant: Constant) -> tuple[float, str] | None:
    """Its number and its unit, if it has at most one."""
    units = constant.value.atoms(Unit)
    is_angle = any(node.kind == "degree" for _, node in constant.printed.walk())
    is_angle &= not any(node.kind == "call" for _, node in constant.printed.walk())
    number = constant.value / (deg if is_angle else min(units, key=str, default=1))
    if not number.has(Unit):
        with suppress(Undefined):
            value = float(Evaluator(Setting(), {})(number))
            unit = "deg" if is_angle else next((one.text for one in units), "")
            unit = "rad" if not unit and number.is_Mul and (number / deg).is_Rational else unit
            return (value, unit) if math.isfinite(value) else None
    return None
