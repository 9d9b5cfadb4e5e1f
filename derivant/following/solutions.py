"""Follows a link that gives the solution of a differential equation."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from derivant.following.attempts import Attempt
from derivant.following.facts import Fact
from derivant.following.links import Link
from derivant.following.sources import Found
from derivant.reading.tree import Node


def as_a_solution(attempt: Attempt) -> Found | None:
    """It gives a function, and with it a differential equation holds, and the values stated."""
    scope, atoms = attempt.scope, attempt.scope.ledger.atoms
    subjects = [atoms[unknown] for unknown in attempt.claim.subjects]
    if not subjects or any(atom.along or atom.at or atom.parts for atom in subjects):
        return None
    name = subjects[0].name

    def is_about(fact: Fact, field: str) -> bool:
        return any(atoms[u].name == name and getattr(atoms[u], field) for u in fact.unknowns)

    stated = [(link, fact) for link in scope.holding(name) for fact in islice(scope.facts(link), 1)]
    values = [
        pair
        for pair in stated
        if is_about(pair[1], "at") and pair[0].owner.section == scope.stated.section
    ]
    equations = [pair for pair in stated if is_about(pair[1], "along") and pair not in values]
    for link, differential in equations[:2]:
        if any(atoms[u].name == name and atoms[u].along for u in attempt.claim.unknowns):
            break
        conditions = [pair for pair in values if pair[0].owner.rank >= link.owner.rank]
        checks = [
            _meets(attempt, own, fact, [link]) for own, fact in [(link, differential), *conditions]
        ]
        if checks[0] and (all(checks) or _has_free_constants(attempt, checks[0], differential)):
            found = [one for one in checks if one]
            if _is_pinned(attempt, link, differential, conditions, found):
                facts = (
                    differential,
                    *(f for one in found for f in one.facts if attempt.link not in f.links),
                )
                weakest = max(
                    (one.entailment for one in found), key=lambda one: one.verdict.severity
                )
                notes = (
                    f"it is the solution of {link.owner.title} that is meant",
                    *weakest.conditions,
                )
                return Found(facts, replace(weakest, conditions=notes))
    return None


def _meets(
    attempt: Attempt, link: Link, fact: Fact, barred: list[Link], solution: Link | None = None
) -> Found | None:
    solution = solution or attempt.link
    scope = attempt.scope.supposing(solution, [link, *barred])
    inner = Attempt(scope, fact, attempt.context.whole)
    return inner.search().run(inner.decided, lambda facts: any(solution in f.links for f in facts))


def _has_free_constants(attempt: Attempt, found: Found, differential: Fact) -> bool:
    known = {u for fact in found.facts if attempt.link not in fact.links for u in fact.unknowns}
    atoms = attempt.scope.ledger.atoms
    variables = {v for u in differential.unknowns for v in atoms[u].along}
    return bool(
        attempt.claim.unknowns.keys()
        - known
        - differential.unknowns.keys()
        - variables
        - attempt.claim.subjects
    )


def _is_pinned(
    attempt: Attempt,
    link: Link,
    differential: Fact,
    conditions: list[tuple[Link, Fact]],
    found: list[Found],
) -> bool:
    """Whether anything would have shown a misprint, unless it only has constants to be chosen."""
    node = attempt.link.node
    doubled = Node("mul", "", (Node("number", "2"), Node("group", "(", (node.children[1],))))
    wrong = attempt.link.edited(node.with_part((1,), doubled))
    is_tested = not all(
        _meets(attempt, own, fact, [link], wrong)
        for own, fact in [(link, differential), *conditions]
    )
    is_plain = attempt.link.size <= 2 * len(differential.unknowns) + 12 * len(differential.rows)
    return is_tested or (_has_free_constants(attempt, found[0], differential) and is_plain)
