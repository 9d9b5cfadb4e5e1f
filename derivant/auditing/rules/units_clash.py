"""An equation whose units do not agree."""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import islice

from derivant.auditing.evidence.meanings import described
from derivant.auditing.evidence.step import Step
from derivant.auditing.evidence.titles import listed
from derivant.auditing.evidence.unit_clashes import Clash
from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.search import MOST_REPAIRS
from derivant.auditing.repairing.splicing import Edit
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.checking.dimensions import clash, dimension_of
from derivant.checking.verdict import Verdict
from derivant.following.statements import names_in
from derivant.lowering.subscripts import symbol
from derivant.reading.documents.quantities import spelt
from derivant.reading.errors import NotRead
from derivant.reading.expressions import Builder
from derivant.reading.tree import Node

_DEAREST_UNIT_REPAIR = 1.6
_MOST_SYMBOLS_OFFERED = 40


def _examine(step: Step) -> Alarm | None:
    found = step.survey.clashes.get(step.link)
    accused = {link.owner for link in step.survey.mended}
    if found is None or not accused.isdisjoint(found.equations):
        return None
    return Alarm(
        step.link,
        _mismatch(found),
        Doubt.NONE if found.is_telling else Doubt.MUCH,
        tuple(link for link in step.survey.ledger.links if link.owner in found.equations),
        evidence=_grounds(found),
        edits=tuple((edit, Verdict.PREMISE) for edit in _unit_repairs(step)),
    )


def _unit_repairs(step: Step) -> list[Edit]:
    """Edits that make the dimensions fit. Nothing else shows that one of them is right."""
    claim, survey = step.link, step.survey
    stated, notation, measurer = claim.owner, survey.spelling, survey.measurer
    earlier = (link for link in survey.ledger.links if link.owner.rank < stated.rank)
    last_use = {name: link.owner.rank for link in earlier for name in link.names}
    recent = sorted(last_use.keys() & notation.latex.keys(), key=lambda n: (-last_use[n], n))
    known = (n for n in recent[:_MOST_SYMBOLS_OFFERED] if measurer.dimension(n, stated) is not None)
    offered = {name: notation.latex[name] for name in known}

    def cost(edit: Edit) -> float:
        """A symbol that is long out of use is the likelier slip for one that is in use."""
        old = claim.node.at(edit.path).text
        staleness = last_use.get(edit.symbol, 0) - last_use.get(old, 0)
        return edit.cost - 0.3 * math.tanh(staleness) * bool(edit.symbol)

    edits = Editor(claim.node, stated.latex, offered, notation.angles).edits()
    fitting = (
        edit
        for edit in sorted(edits, key=cost)
        if edit.cost < _DEAREST_UNIT_REPAIR
        and _is_plausible(claim.node, edit)
        and measurer.fits(claim, claim.node.with_part(edit.path, edit.part))
    )
    return list(islice(fitting, MOST_REPAIRS))


def _is_plausible(link: Node, edit: Edit) -> bool:
    """It loses at most one symbol, leaves the one that the equation gives, and repeats none."""
    if len(names_in(link) - names_in(link.with_part(edit.path, edit.part))) > 1:
        return False
    is_named = link.children[0].core.kind == "name"
    return (edit.path[:1] == (1,) or not is_named) and edit.symbol not in names_in(link)


def _mismatch(found: Clash) -> str:
    known = {dimension_of(sense.unit): sense.unit for sense in reversed(found.senses) if sense.unit}
    units = {symbol(name): known.get(d) or spelt(d) for name, d in found.dimensions.items()}
    subject = found.link.node.children[0].core
    with suppress(NotRead):
        if words := clash(
            Builder({})(found.link.node), units, subject.text if subject.kind == "name" else ""
        ):
            others = listed(other.title for other in found.equations)
            return f"by the units that follow from {others}, {words}" if others else words
    return f"its dimensions clash with {listed(s.title for s in found.equations) or 'its symbols'}"


def _grounds(found: Clash) -> str:
    whose = "the symbols file" if all(sense.is_sure for sense in found.senses) else "the text"
    return f"by {whose}, {listed(map(described, found.senses))}"


RULE = Rule(
    "units-clash",
    "The units of an equation do not agree.",
    "Units come from the symbols file, from what the text says of its symbols, and from the other "
    "equations. Words are weak evidence, so a clash that rests on few of them is only listed.",
    "$$V = \\pi r^2 + h$$\n\nwhere $V$ is the volume, $r$ is the radius and $h$ is the height.",
    "$$V = \\pi r^2 h$$\n\nwhere $V$ is the volume, $r$ is the radius and $h$ is the height.",
    _examine,
    comes_last=True,
)
