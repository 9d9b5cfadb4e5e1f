"""A formula that the text calls by the name of a standard result, and that is one edit from it."""

from __future__ import annotations

from derivant.auditing.evidence.step import Step
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.checking.verdict import Verdict


def _examine(step: Step) -> Alarm | None:
    miss = step.survey.laws.near_miss(step.link)
    if miss is None:
        return None
    claim, edit = miss.claim, miss.edits[0]
    return Alarm(
        step.link,
        miss.reason,
        Doubt.NONE if miss.is_sure else Doubt.SLIGHT,
        edits=tuple((one, Verdict.PREMISE) for one in miss.edits if claim is step.link),
        repaired=claim.edited(claim.node.with_part(edit.path, edit.part)),
        derived="" if claim is step.link else miss.accepted,
        fault=edit.fault,
    )


RULE = Rule(
    "named-law",
    "The text names a standard result, and the formula is one small edit from it.",
    "A starting point follows from nothing, so only the textbooks can show it wrong. It is accused "
    "if no matching of its symbols makes it the law and no convention explains the difference.",
    "Stokes' law is\n\n" r"$$F = 6 \pi \mu r^2 v$$",
    "Stokes' law is\n\n" r"$$F = 6 \pi \mu r v$$",
    _examine,
)
