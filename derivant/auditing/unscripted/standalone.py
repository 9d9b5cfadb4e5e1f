"""Puts to `check` the links whose limits, series, transforms or units need working out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from derivant.auditing.claims.claim import judge_claim
from derivant.checking.question import Entailment
from derivant.following.facts import Fact
from derivant.following.links import Link
from derivant.following.scope import Scope
from derivant.following.statements import free_names, names_in
from derivant.following.tracing import Trace, Tracer
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_WORKED_OUT = frozenset("limit transform dots order unit product between prime degree".split())
_STEPS = ("u", "H", "δ")
_MOST_GIVENS = 3
_OPERATIONS = 2_000_000


def by_closed_forms(traces: Sequence[Trace], tracer: Tracer) -> None:
    for trace in traces:
        if not trace.follows and not trace.cause and _needs_working_out(trace.link):
            tracer.bounded(partial(_work_out, trace, tracer), _OPERATIONS)


def _needs_working_out(link: Link) -> bool:
    nodes = [node for _, node in link.node.walk()]
    sides = [side.core for side in link.node.children]
    if link.case is not None or (any(side.kind == "name" for side in sides) and not link.place):
        return False
    if any(node.text == "∗" for node in nodes):
        return False
    accumulates = any(node.kind in ("transform", "integral") for node in nodes)
    left, right = (
        {n.text for _, n in side.walk() if n.kind in ("apply", "opaque") and n.text not in _STEPS}
        for side in sides
    )
    if (left or right) and (accumulates or (sides[0].kind == "limit" and not names_in(sides[1]))):
        return False  # No closed form is to be had of an unknown function.
    is_open = any(
        node.kind in ("integral", "sum") and (len(node.children) == 2 or _is_endless(node))
        for node in nodes
    )
    return (
        is_open
        or link.node.text == "≈"
        or set(link.names) <= {"e"}
        or any(node.kind in _WORKED_OUT for node in nodes)
    )


def _is_endless(node: Node) -> bool:
    return any(part.text == "∞" for end in node.children[2:] for _, part in end.walk())


def _work_out(trace: Trace, tracer: Tracer) -> None:
    link = trace.link
    scope = Scope(tracer.ledger, link, link)
    left, right = map(free_names, link.node.children)
    has_transform = any(node.kind == "transform" for _, node in link.node.walk())
    defining = (
        next((o for o in scope.holding(name) if o.subject == name), None)
        for name in sorted(left ^ right)
    )
    givens = [one for one in defining if one and one.owner.section == link.owner.section][
        :_MOST_GIVENS
    ]
    # With a symbol of its own, an approximation would hold whatever that symbol did.
    may_gain = link.node.text != "≈"
    is_closed = (left <= right and may_gain) or right <= left or has_transform or bool(givens)
    vocabulary = link.owner.vocabulary
    if link.names == ("e",):  # Among bare numbers it is Euler's, whatever it is elsewhere.
        vocabulary = replace(vocabulary, names=vocabulary.names - {"e"})
    for own in dict.fromkeys([(), tuple(givens)]) if is_closed else ():
        judgement = judge_claim(latex_of(link), [latex_of(one).strip() for one in own], vocabulary)[
            0
        ]
        if judgement.verdict.holds:
            trace.facts = tuple(Fact((), (one,)) for one in own)
            trace.entailment = Entailment(judgement.decision, judgement.formula.assumptions)
            tracer.record(trace)
            return
        is_read_alike = plain_part(judgement.link) == link.text
        if judgement.verdict.accuses and is_read_alike and not (own or judgement.hesitation):
            trace.refutation = Entailment(judgement.decision, judgement.formula.assumptions)


def latex_of(link: Link) -> str:
    """Its statement with all else blanked, so that places in the one are places in the other."""
    latex = link.owner.latex
    (start, middle), (later, end) = (side.span for side in link.node.children)
    sign = link.node.head
    kept = (
        latex[start:middle].ljust(sign[0] - start)
        + latex[slice(*sign)].ljust(later - sign[0])
        + latex[later:end]
    )
    return " " * start + kept
