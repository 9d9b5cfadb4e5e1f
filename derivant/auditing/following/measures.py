"""What the units after printed numbers add to a claim."""

import math
import re
from collections.abc import Sequence

import sympy as sp

from derivant.checking.decision import Decision
from derivant.checking.dimensions import clash, is_proportional, scale_of
from derivant.checking.exact import substituted
from derivant.checking.functions import Unit
from derivant.checking.verdict import Verdict
from derivant.reading.choices import Choices
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_PLAIN_UNIT = re.compile(
    r"(?:[GMkcmμn]|giga|mega|kilo|centi|milli|micro|nano)?"
    r"(?:m|g|s|N|Pa|J|W|V|A|Ω|L|Hz|mol|Wh|met(?:re|er)|gram|second|newton|pascal|joule|watt)"
    r"|K|h|min|hour|minute|rad|deg|bar|ft|inch|psi|ksi|kip|lbf|mph"
)
_PURE_FACTORS = (*range(9), 12, 16, 24, 32, 48, 64, 384)
"""Numbers that stand in formulas, and so need not be measurements whose unit was left out."""


def units_are_labels(givens: Sequence[Node], links: Sequence[Node], choices: Choices) -> bool:
    """Whether a unit only names what a sum of bare numbers came to, as in 50 · 2 = 100 mm."""

    def is_measured(*trees: Node) -> bool:
        return any(node.kind == "unit" for tree in trees for _, node in tree.walk())

    def is_bare(side: Node) -> bool:
        is_named = any(node.kind == "name" for _, node in side.walk())
        return not is_measured(side) and not (is_named and is_measured(*givens))

    if not is_measured(*givens, *links) or not any(
        is_bare(s) for link in links for s in link.children
    ):
        return False
    options = [(True, ""), (False, "the numbers with no unit are in SI units")]
    return choices.convention("units", options)


def in_numbers(relation: sp.Rel, as_labels: bool) -> sp.Rel:
    for unit in sorted(unit.text for unit in relation.atoms(Unit) if not as_labels):
        if not is_proportional(unit):
            raise BeyondReader(f"the unit {unit} is no mere factor, and is beyond the reader", 0)
    return substituted(
        relation, {u: sp.S.One if as_labels else scale_of(u.text) for u in relation.atoms(Unit)}
    )


def with_its_units(
    decision: Decision, link: sp.Rel, givens: Sequence[sp.Rel], as_labels: bool
) -> tuple[Decision, list[str]]:
    """The decision on the numbers, once the units have been looked at too."""
    measured = link
    for _ in givens:
        values = {
            g.lhs: g.rhs
            for g in givens
            if g.lhs.is_Symbol and g.is_Equality and not g.rhs.has(g.lhs)
        }
        measured = substituted(measured, values)
    if not measured.has(Unit):
        return decision, []
    units = {unit.text for unit in measured.atoms(Unit)}
    words = {word for unit in units for word in re.findall(r"[^\W\d]+", unit)}
    vague = [u for u in sorted(units) if re.search(r"\bms\^-", u)]  # Perhaps metres a second.
    vague += [word for word in sorted(words) if not _PLAIN_UNIT.fullmatch(word)]
    is_at_odds = decision.verdict.accuses or clash(measured, {})
    if len(units) > 1 and not as_labels and ((vague and is_at_odds) or {"Hz", "rad"} <= words):
        reason = f"the unit {(*vague, 'Hz')[0]} may have more than one meaning"
        return Decision(Verdict.UNDECIDED, reason), []
    has_bare = as_labels or _has_bare_number(measured)
    mismatch = None if as_labels else clash(measured, {})
    if mismatch and not has_bare:
        return Decision(Verdict.REFUTED, mismatch, decision.counterexample), []
    found = decision.counterexample
    if has_bare and found and found.left * found.right > 0:
        decades = math.log10(found.left / found.right)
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
