"""Says which of a paper's equations rest on which, by the steps that they are paired with."""

from collections.abc import Sequence
from dataclasses import replace

from derivant.auditing.finding import Finding
from derivant.auditing.scripted.paper import Paper
from derivant.deriving.step import Step
from derivant.deriving.tracing import sources


def with_sources(paper: Paper, findings: Sequence[Finding]) -> list[Finding]:
    """Each equation, with the nearest earlier ones whose steps lead to its own."""
    order = list(paper.pairings)
    printed_as: dict[Step, str] = {}
    nearest: dict[str, list[str]] = {}
    for label, pairing in paper.pairings.items():
        found, seen, waiting = set(), set(), list(pairing.steps)
        while waiting:
            step = waiting.pop()
            if step in printed_as:
                found.add(printed_as[step])
            elif step not in seen:
                seen.add(step)
                waiting += sources(step, paper.derivation.steps)
        nearest[label] = sorted(found, key=order.index)
        printed_as |= dict.fromkeys(pairing.steps, label)
    return [replace(one, follows_from=nearest.get(one.label, [])) for one in findings]
