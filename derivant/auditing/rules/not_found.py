"""A step that the text derives from equations that it names, and that was not found to follow."""

from __future__ import annotations

from derivant.auditing.evidence.step import Step
from derivant.auditing.evidence.titles import in_words, titles
from derivant.auditing.rules.rule import Alarm, Doubt, Rule


def _examine(step: Step) -> Alarm | None:
    words, link = step.words, step.link
    if not (step.is_testable and step.is_recast) or step.stated.is_inline or step.trace.strangers:
        return None
    if step.is_in_chain and not link.subject:
        return Alarm(link, f"{in_words(link)} was not found to hold", Doubt.MUCH)
    named = step.scope.nearest()
    if step.is_announced and words.concludes and not words.varies and named:
        reason = f"the text derives it, and it has no symbol of its own, but it was not found to follow from {titles(named, step.stated)}"
        return Alarm(link, reason, Doubt.MUCH, tuple(named))
    return None


RULE = Rule(
    "not-found",
    "The text derives an equation that has nothing new in it, and it was not found to follow.",
    "Either it is wrong, or the step needs something that is not printed or is beyond the checker. "
    "It is only listed, and last.",
    r"$$y = a x + b$$ (1)" "\n\n$$z = y^2$$ (2)\n\nHence\n\n" r"$$z = a^2 \sin x + x$$ (3)",
    r"$$y = a x + b$$ (1)" "\n\n$$z = y^2$$ (2)\n\nHence\n\n" r"$$z = (a x + b)^2$$ (3)",
    _examine,
)
