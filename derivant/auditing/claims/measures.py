"""What the units after printed numbers add to a claim."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from derivant.auditing.digits import stated_number
from derivant.checking.decision import Decision
from derivant.checking.dimensions import (
    LEVELS,
    ZERO_POINTS,
    clash,
    is_proportional,
    is_unambiguous,
    scale_of,
    words_in,
)
from derivant.checking.exact import rebuilt, substituted
from derivant.checking.functions import Unit
from derivant.checking.verdict import Verdict
from derivant.reading.choices import Choices
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_PURE_FACTORS = (*range(9), 12, 16, 24, 32, 48, 64, 384)
"""Numbers that stand in formulas, and so need not be measurements whose unit was left out."""
_CONVERSIONS = {
    r"10{2,9}": r".*",
    r"60|3600": r"h|hr|min|rpm|gpm|cfm",
    r"12|144|1728": r"in|inch|[pk]si",
}
"""Factors by which an author converts by hand, each with the units that call for it."""
_TURNS = frozenset("rpm rps rev cycle cycles revolution turn".split())


@dataclass(frozen=True)
class Measuring:
    """One way to turn numbers with units into plain numbers.

    `as_labels`: a unit only names what bare numbers came to, as in 50 · 2 = 100 mm.
    `by_hand`: the author's own factors convert the units, whose dimensions must still agree.
    `as_points`: a temperature is a point on its scale, and no difference.
    `in_turns`: a hertz is a whole turn each second.
    `decade`: the decibels in a factor of ten, or 0 where levels are only added up.
    """

    as_labels: bool = False
    by_hand: bool = False
    as_points: bool = False
    in_turns: bool = False
    decade: int = 0

    def in_numbers(self, relation: sp.Rel) -> sp.Rel:
        units = relation.atoms(Unit)
        if self.as_labels or self.by_hand:
            return substituted(relation, dict.fromkeys(units, sp.S.One))
        if units and (self.as_points or self.decade):
            relation = self._off_their_scales(relation)
        return substituted(relation, {unit: self._scale(unit.text) for unit in units})

    def _scale(self, unit: str) -> sp.Expr:
        if unit in LEVELS:
            return sp.S.One
        if not is_proportional(unit) and unit not in ZERO_POINTS:
            raise BeyondReader(f"the unit {unit} is no mere factor, and is beyond the reader", 0)
        is_turning = self.in_turns and unit.endswith("Hz")
        return scale_of(unit) * (2 * sp.pi if is_turning else 1)

    def _off_their_scales(self, node: sp.Basic, is_subtracted: bool = False) -> sp.Basic:
        """Each temperature in kelvin, and each level as a ratio. −5 °C is not −(5 °C)."""
        if not node.has(Unit) or isinstance(node, Unit):
            return node
        parts = list(node.args)
        if node.is_Mul and parts[0] == -1 and parts[1].is_Mul and not is_subtracted:
            number, *rest = parts[1].args
            parts = [-number, *rest, *parts[2:]] if number.is_Number else parts
        parts = [self._off_their_scales(p, node.is_Add and n > 0) for n, p in enumerate(parts)]
        for index, part in enumerate(parts if node.is_Mul else ()):
            unit, number = part.text if isinstance(part, Unit) else "", parts[index - 1]
            if self.as_points and unit in ZERO_POINTS:
                parts[index - 1] = sp.Add(number, ZERO_POINTS[unit], evaluate=False)
            elif self.decade and unit in LEVELS:
                ratio = sp.Pow(10, sp.Mul(number, sp.S.One / self.decade), evaluate=False)
                parts[index - 1 : index + 1] = ratio, scale_of(LEVELS[unit])
        return rebuilt(node, parts)


def measuring(givens: Sequence[Node], links: Sequence[Node], choices: Choices) -> Measuring:
    units = {node.text for node in _nodes("unit", *givens, *links)}
    if not units:
        return Measuring()
    words = {word for unit in units for word in words_in(unit)}
    is_conversion = all(
        side.core.kind == "name" or _is_quantity(link, index)
        for link in links
        for index, side in enumerate(link.children)
    ) and not any(_nodes("unit", given) for given in givens)
    plain = Measuring(
        as_points=bool(units & ZERO_POINTS.keys()) and _as_points(links, is_conversion, choices),
        in_turns=any(unit.endswith("Hz") for unit in units)
        and _in_turns(words, is_conversion, choices),
        decade=_decade(units, [*givens, *links], choices),
    )
    options = [(plain, "")]
    if _has_bare_side(givens, links) and not plain.decade:
        in_si = (plain, "the numbers with no unit are in SI units")
        options = [(Measuring(as_labels=True), ""), in_si][: 1 if units & LEVELS.keys() else 2]
    elif _is_converted_by_hand(links, words):
        options.append((replace(plain, by_hand=True), "its own factors convert its units"))
    return choices.convention("units", options)


def _nodes(kind: str, *trees: Node) -> list[Node]:
    return [node for tree in trees for _, node in tree.walk() if node.kind == kind]


def _is_quantity(link: Node, index: int) -> bool:
    side = link.children[index]
    return bool(_nodes("unit", side)) and stated_number(link.with_children(side, side)) is not None


def _has_bare_side(givens: Sequence[Node], links: Sequence[Node]) -> bool:
    """A side of symbols alone has whatever unit it is set equal to."""
    sides = [
        side
        for link in links
        for side in link.children
        if not _nodes("unit", side) and side.core.kind != "degree"
    ]
    if _nodes("unit", *givens):
        return any(not _nodes("name", side) for side in sides)
    return any(givens or not _nodes("name", side) for side in sides)


def _is_converted_by_hand(links: Sequence[Node], words: set[str]) -> bool:
    products = [product.children for product in _nodes("mul", *links)]
    measured = {
        factors[index - 1]
        for factors in products
        for index, factor in enumerate(factors)
        if factor.kind == "unit"
    }
    bare = [number.text for number in _nodes("number", *links) if number not in measured]
    return any(
        re.fullmatch(factor, text) and any(re.fullmatch(unit, word) for word in words)
        for factor, unit in _CONVERSIONS.items()
        for text in bare
    )


def _as_points(links: Sequence[Node], is_conversion: bool, choices: Choices) -> bool:
    is_change = any(node.text[0] in "Δδ" for node in _nodes("name", *links))
    options = [(True, ""), (False, "its temperatures are differences")]
    if is_change:
        options = [(False, ""), (True, "its temperatures are points on their scales")]
    return choices.convention("temperatures", options[: 1 if is_conversion else 2])


def _in_turns(words: set[str], is_conversion: bool, choices: Choices) -> bool:
    if words & _TURNS or (is_conversion and "rad" in words):
        return True
    options = [(False, ""), (True, "a hertz is 2π rad/s")]
    return choices.convention("hertz", options[: 1 + ("rad" in words)])


def _decade(units: set[str], trees: Sequence[Node], choices: Choices) -> int:
    sides = (side for tree in trees for side in tree.children if not _nodes("name", side))
    are_all_levels = units <= LEVELS.keys() and all(_nodes("unit", side) for side in sides)
    is_worked = any(node.text == "log" for node in _nodes("call", *trees))
    if not units & LEVELS.keys() or is_worked:
        return 0
    options = [(10, "its decibels measure power"), (20, "its decibels measure amplitude")]
    options = options[: 1 + (units & LEVELS.keys() == {"dB"})]
    if units <= LEVELS.keys():
        options = [(0, ""), *options[: 1 if are_all_levels else 2]]
    return choices.convention("decibels", options)


def with_its_units(
    decision: Decision, link: sp.Rel, givens: Sequence[sp.Rel], way: Measuring
) -> tuple[Decision, list[str]]:
    """The decision on the numbers, once the units have been looked at too."""
    values = {
        g.lhs: g.rhs for g in givens if g.lhs.is_Symbol and g.is_Equality and not g.rhs.has(g.lhs)
    }
    measured = link
    for _ in givens:
        measured = substituted(measured, values)
    units = {unit.text for unit in measured.atoms(Unit)}
    if not units:
        return decision, []
    is_gauged = not way.as_labels and not (units & LEVELS.keys() and not way.decade)
    mismatch = clash(measured, {}) if is_gauged else None
    vague = [unit for unit in sorted(units) if not is_unambiguous(unit)]
    if len(units) > 1 and is_gauged and vague and (decision.verdict.accuses or mismatch):
        reason = f"the unit {vague[0]} may have more than one meaning"
        return Decision(Verdict.UNDECIDED, reason), []
    has_bare = way.as_labels or (not way.by_hand and _has_bare_number(measured))
    if mismatch and not has_bare:
        return Decision(Verdict.REFUTED, mismatch, decision.counterexample), []
    found = decision.counterexample
    unknown = measured.free_symbols - {s for given in givens for s in given.free_symbols}
    if found and unknown and link.lhs.free_symbols != link.rhs.free_symbols:
        reason = f"it has units, and nothing says what {min(unknown, key=str)} is"
        return Decision(Verdict.UNDECIDED, reason), []
    if has_bare and found and not found.left.imag and not found.right.imag:
        decades = math.log10(found.left / found.right) if found.left * found.right > 0 else 0
        if abs(decades) > 1.5 and abs(decades - round(decades)) < 0.005:
            reason = (
                f"its sides differ by 10^{abs(round(decades))}, and not all its numbers have units"
            )
            return Decision(Verdict.UNDECIDED, reason), []
    return decision, ["the numbers with no unit have the units that are missing"] * bool(mismatch)


def _has_bare_number(node: sp.Basic) -> bool:
    if node.is_Number:
        return abs(node) not in _PURE_FACTORS and node != sp.S.Half
    parts = node.args[:1] if node.is_Pow else node.args
    units = [index for index, part in enumerate(parts) if isinstance(part, Unit)]
    if node.is_Mul and units:
        # Each unit belongs to the number before it, with that number's power of ten.
        owned = {i - 1 for i in units} | {i - 2 for i in units if parts[i - 1].is_Pow}
        parts = [part for index, part in enumerate(parts) if index not in owned]
    return any(_has_bare_number(part) for part in parts if not isinstance(part, Unit))
