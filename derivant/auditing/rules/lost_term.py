"""A step of mere algebra in which a term goes missing."""

from __future__ import annotations

from derivant.auditing.evidence.step import Step
from derivant.auditing.evidence.titles import titles
from derivant.auditing.rules.rule import Alarm, Doubt, Rule
from derivant.checking import terms
from derivant.following.facts import equation

_MOST_LOST = 4


def _examine(step: Step) -> Alarm | None:
    words, scope = step.words, step.scope
    is_exact = words.operates and not (words.varies or words.neglects or words.is_steady)
    if not (is_exact and step.is_testable) or step.is_in_chain or step.new_names or words.is_empty:
        return None
    claim, atoms = step.attempt.claim, scope.ledger.atoms
    sources = [link for link in scope.nearest() if link.is_equality]
    facts = [fact for link in sources[:1] for fact in list(scope.facts(link))[:1]]
    if not facts or len(claim.unknowns) < 3:
        return None
    lost = [one for one in facts[0].unknowns if one not in claim.unknowns]
    for unknown in lost if len(lost) <= _MOST_LOST else ():
        if not step.attempt.decided(
            [equation(unknown, terms.ZERO), *facts], prove=False
        ).verdict.holds:
            continue
        refutation = step.attempt.decided(facts, prove=False)
        if not refutation.verdict.accuses:
            return None
        # A plain symbol may be nought in a case that goes unsaid, but not the rate of what varies.
        stated = scope.ledger.notation.declarations[atoms[unknown].name].parameters
        along = {variable.name for variable in atoms[unknown].along}
        is_sure = bool(along and scope.cited) and any(along <= set(own) for own in stated)
        is_sure &= not (words.is_uniform or scope.holding(atoms[unknown].name)[1:])
        reason = f"it follows from {titles(sources[:1], step.stated)} only if {unknown.name} = 0, which the text does not say"
        doubt = Doubt.NONE if is_sure else Doubt.SOME
        return Alarm(step.link, reason, doubt, tuple(sources[:1]), tuple(facts), refutation)
    return None


RULE = Rule(
    "lost-term",
    "The text only rearranges an equation, and a term of it goes missing.",
    "It is accused where the term is the rate of something that the text shows to vary. Any other "
    "may be nought in a case that goes unsaid, and is only listed.",
    r"With $A(x)$ and $u(x)$,"
    "\n\n"
    r"$$\frac{d (A u)}{dx} = q$$ (1)"
    "\n\nExpanding (1) gives\n\n"
    r"$$A \frac{du}{dx} = q$$ (2)",
    r"With $A(x)$ and $u(x)$,"
    "\n\n"
    r"$$\frac{d (A u)}{dx} = q$$ (1)"
    "\n\nExpanding (1) gives\n\n"
    r"$$A \frac{du}{dx} + u \frac{dA}{dx} = q$$ (2)",
    _examine,
)
