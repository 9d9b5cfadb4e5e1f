"""A limiting case that is not the limit of its general formula."""

from __future__ import annotations

from derivant.auditing.evidence.misprints import Misprints
from derivant.auditing.evidence.step import Step
from derivant.auditing.evidence.titles import titles
from derivant.auditing.rules.rule import Alarm, Rule, of_a_slip


def _examine(step: Step) -> Alarm | None:
    link, trace = step.link, step.trace
    is_open = not (trace.cause or trace.strangers or link.case or step.words.poses)
    if not (link.node.text in "=≈" and is_open and link.subject):
        return None
    for limit in step.attempt.limits():
        general = [one for one in step.scope.holding(link.subject) if one.subject == link.subject]
        misprints = Misprints(step.attempt, general[:1], step.survey.spelling, limit)
        slip = misprints.slip((1,), may_change_symbols=False, is_thorough=False)
        if slip and slip.is_of_form and limit[0] in slip.facts and slip.facts[1:]:
            named = titles((one for one in slip.sources if one.is_equality), step.stated)
            reason = f"it is not what {named} gives where {limit[0].notes[0]}, and would be after one small edit"
            return of_a_slip(slip, reason)
    return None


RULE = Rule(
    "wrong-limit",
    "A limiting case disagrees with the general formula.",
    "Where the text says that one quantity is much smaller than another, the general formula is "
    "taken to that limit. The case is accused if it is out by a sign, a power or a plain factor.",
    r"$$Z = 2 \sqrt{R^2 + X^2}$$ (1)" "\n\n" r"Where $X \gg R$, this is" "\n\n$$Z = X$$ (2)",
    r"$$Z = 2 \sqrt{R^2 + X^2}$$ (1)" "\n\n" r"Where $X \gg R$, this is" "\n\n$$Z = 2 X$$ (2)",
    _examine,
)
