"""The ways in which one reading of a link may follow."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

import sympy as sp

from derivant.checking import terms
from derivant.checking.entailment import entail
from derivant.checking.genericity import are_alike
from derivant.checking.question import POSITIVE_SYMBOLS, Context, Entailment
from derivant.following.facts import STANDS_FOR, Fact, equation
from derivant.following.links import Link, is_rounded_number
from derivant.following.offers import Offers
from derivant.following.scope import Scope
from derivant.following.shifts import shifts_between, with_shifts
from derivant.following.sources import Found, Search
from derivant.lowering.subscripts import letter_of
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_ROUGHLY = 0.02
_NAMESAKES = 3


class Attempt:
    """The ways in which one reading of a link may follow, from the plainest."""

    def __init__(self, scope: Scope, claim: Fact, whole: frozenset[sp.Symbol]) -> None:
        self._scope, self._claim, self._context = scope, claim, Context(whole)
        self._link, self._offers = scope.claim, Offers(scope, claim)
        self._case = [fact for fact in scope.case() if fact.is_equality]
        self.is_definition = False
        self.strangers: tuple[str, ...] = ()
        self.restates: Link | None = None
        self.unconfirmed: Found | None = None

    def run(self) -> Found | None:
        claim = self._claim
        if all(row.lhs == row.rhs and row.lhs.is_Symbol for row in claim.rows):
            self.is_definition = True  # It is like ρ = ρ(x, t), and only says what varies.
            return None
        if not claim.is_equality:
            return self._inequality()
        is_rounded = any(is_rounded_number(node) for _, node in self._link.node.walk())
        search = self._search(tolerance=_ROUGHLY * is_rounded)
        found = search.run(self._to_its_digits if is_rounded else self._decided, self._admits)
        self.strangers = () if found else tuple(unknown.name for unknown in search.strangers())
        self.is_definition, self.unconfirmed = bool(self.strangers), search.best
        ways = (
            self._in_a_limit,
            self._as_a_solution,
            self._under_another_name,
            self._as_an_optimum,
            self._as_a_residual,
            self._shifted,
        )
        return found or next(filter(None, (way() for way in ways)), None)

    def _search(self, forced: Iterable[Fact] = (), tolerance: float = 0) -> Search:
        return Search(
            self._claim, self._offers, self._context.whole, [*self._case, *forced], tolerance
        )

    def _decided(self, facts: Sequence[Fact], **changes: Any) -> Entailment:
        context = replace(
            self._context,
            awkward=frozenset(r for f in facts if f.is_awkward for r in f.rows),
            **changes,
        )
        return entail([row for fact in facts for row in fact.rows], self._claim.rows, context)

    def _admits(self, facts: Sequence[Fact]) -> bool:
        """It may not rest on later equations alone, which would be to assume it; nor on guesses alone."""
        links = [link for fact in facts for link in fact.links]
        if original := self._copied(facts):
            self.restates = original
            return False
        earlier = [link for link in links if not self._scope.is_later(link)]
        does_work = any(
            node.kind in ("rate", "integral", "sum") for _, node in self._link.node.walk()
        )
        if len(self._claim.unknowns) < 3 and earlier and all(link.owner.is_aside for link in links):
            return does_work  # The same value, given again.
        return (
            not facts
            or bool(earlier)
            or (does_work and not self._link.subject)
            or (
                not links
                and bool(self._claim.unknowns.keys() - {u for f in facts for u in f.subjects})
            )
        )

    def _to_its_digits(self, facts: Sequence[Fact]) -> Entailment:
        if (exactly := self._decided(facts)).verdict.holds:
            return exactly
        node = self._link.node
        paths = [path for path, part in node.walk() if is_rounded_number(part)]
        variants = (
            self._link.edited(node.with_part(path, _nudged(node.at(path)))) for path in paths
        )
        return self._decided(
            facts, nudged=tuple(self._scope.fact(one, as_source=False).rows for one in variants)
        )

    def _copied(self, facts: Sequence[Fact]) -> Link | None:
        """The link that the claim only repeats, if that was not itself shown to follow."""
        ledger = self._scope.ledger
        if len(facts) != 1 or len(facts[0].links) != 1 or facts[0].notes:
            return None
        link = ledger.printed(facts[0].links[0])
        rows = [row for fact in self._scope.facts(link) for row in fact.rows]
        is_same = all(any(are_alike(row, other) for other in rows) for row in self._claim.rows)
        is_printed = all(own.text != "∼" for own in link.owner.links)
        return link if is_same and is_printed and link not in ledger.rests_on else None

    def _in_a_limit(self) -> Found | None:
        for link, small, large in self._scope.limits():
            near = equation(small, terms.multiply(sp.Rational(1, 10**7), large), link.text, (link,))

            def decided(
                facts: Sequence[Fact],
                near: Fact = near,
                ratio: tuple[sp.Expr, sp.Expr] = (small, large),
            ) -> Entailment:
                return self._decided([fact for fact in facts if fact is not near], limit=ratio)

            if found := self._search([near], _ROUGHLY / 10).run(decided, lambda facts: True):
                return found
        return None

    def _as_a_solution(self) -> Found | None:
        """It gives a function, and with it a differential equation holds, and the values stated."""
        scope, atoms = self._scope, self._scope.ledger.atoms
        subjects = [atoms[unknown] for unknown in self._claim.subjects]
        if not subjects or any(atom.along or atom.at or atom.parts for atom in subjects):
            return None
        name = subjects[0].name

        def is_about(fact: Fact, field: str) -> bool:
            return any(atoms[u].name == name and getattr(atoms[u], field) for u in fact.unknowns)

        stated = [
            (link, fact) for link in scope.holding(name) for fact in islice(scope.facts(link), 1)
        ]
        values = [
            pair
            for pair in stated
            if is_about(pair[1], "at") and pair[0].owner.section == scope.stated.section
        ]
        equations = [pair for pair in stated if is_about(pair[1], "along") and pair not in values]
        for link, differential in equations[:2]:
            if any(atoms[u].name == name and atoms[u].along for u in self._claim.unknowns):
                break
            conditions = [pair for pair in values if pair[0].owner.rank >= link.owner.rank]
            checks = [
                self._meets(own, fact, [link]) for own, fact in [(link, differential), *conditions]
            ]
            if checks[0] and (all(checks) or self._has_free_constants(checks[0], differential)):
                found = [one for one in checks if one]
                if self._is_pinned(link, differential, conditions, found):
                    facts = (
                        differential,
                        *(f for one in found for f in one.facts if self._link not in f.links),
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
        self, link: Link, fact: Fact, barred: list[Link], solution: Link | None = None
    ) -> Found | None:
        solution = solution or self._link
        scope = self._scope.supposing(solution, [link, *barred])
        attempt = Attempt(scope, fact, self._context.whole)
        return attempt._search().run(
            attempt._decided, lambda facts: any(solution in f.links for f in facts)
        )

    def _has_free_constants(self, found: Found, differential: Fact) -> bool:
        known = {u for fact in found.facts if self._link not in fact.links for u in fact.unknowns}
        atoms = self._scope.ledger.atoms
        variables = {v for u in differential.unknowns for v in atoms[u].along}
        return bool(
            self._claim.unknowns.keys()
            - known
            - differential.unknowns.keys()
            - variables
            - self._claim.subjects
        )

    def _is_pinned(
        self,
        link: Link,
        differential: Fact,
        conditions: list[tuple[Link, Fact]],
        found: list[Found],
    ) -> bool:
        """Whether anything would have shown a misprint, unless it only has constants to be chosen."""
        node = self._link.node
        doubled = Node("mul", "", (Node("number", "2"), Node("group", "(", (node.children[1],))))
        wrong = self._link.edited(node.with_part((1,), doubled))
        is_tested = not all(
            self._meets(own, fact, [link], wrong)
            for own, fact in [(link, differential), *conditions]
        )
        is_plain = self._link.size <= 2 * len(differential.unknowns) + 12 * len(differential.rows)
        return is_tested or (self._has_free_constants(found[0], differential) and is_plain)

    def _under_another_name(self) -> Found | None:
        """It gives a new name, such as V_exp, to what other equations work out for V_sh."""
        subject, scope = self._link.subject, self._scope
        is_new = len(self._claim.subjects) == 1 and not any(
            map(scope.is_earlier, scope.holding(subject))
        )
        if (
            not (subject and is_new)
            or scope.stated.lead_in.defines
            or set(self.strangers) - {subject}
        ):
            return None
        (named,) = self._claim.subjects
        for link in islice(self._scope.namesakes(subject), _NAMESAKES):
            for general in (
                s
                for fact in islice(self._scope.facts(link), 1)
                for s in fact.subjects
                if not fact.rows[1:]
            ):
                alias = equation(named, general, f"{subject} stands for {link.subject}")

                def is_worked(facts: Sequence[Fact]) -> bool:
                    return len(
                        {own.owner for fact in facts for own in fact.links}
                    ) > 1 and self._admits(facts)

                if found := self._search([alias]).run(self._decided, is_worked):
                    return found
        return None

    def _as_an_optimum(self) -> Found | None:
        """It gives the value of a symbol at which a recent formula is stationary."""
        scope, sought = self._scope, terms.in_order(self._claim.rows[0].lhs)
        if not scope.stated.lead_in.optimises or len(sought) != 1 or self._claim.rows[1:]:
            return None
        shown = (
            one
            for one in (*scope.cited, *scope.recent())
            if one.role == "claim" and one.is_equality and not one.owner.is_inline
        )
        objectives = (
            fact for link in islice(shown, _NAMESAKES) for fact in islice(scope.facts(link), 1)
        )
        return next(filter(None, (self._stationary(fact, sought[0]) for fact in objectives)), None)

    def _stationary(self, objective: Fact, sought: sp.Symbol) -> Found | None:
        calculus, letter, link = self._scope.calculus, letter_of(sought.name), objective.links[0]
        value, used = self._offers.written_out(objective.rows[0].rhs, kept=letter)
        variable = next((u for u in calculus.leaves(value) if letter_of(u.name) == letter), None)
        if variable is None:
            return None
        links = (link, *(own for fact in used for own in fact.links))
        note = f"{link.owner.title} is stationary in {variable.name}"
        forced = [equation(calculus.derivative(value, variable), terms.ZERO, note, links)]
        if variable != sought:
            forced.insert(0, equation(sought, variable, sought.name + STANDS_FOR + variable.name))
        return self._search(forced).run(self._decided, lambda facts: forced[-1] in facts)

    def _as_a_residual(self) -> Found | None:
        """It names as p(u) the side of a rearranged equation whose other side is zero."""
        subject, words = self._link.subject, self._scope.stated.lead_in
        is_new = not any(
            link.subject == subject and link.owner.section == self._scope.stated.section
            for link in self._scope.holding(subject)
        )
        if not (
            subject and is_new and words.derives and words.cited and self._claim.rows[0].rhs.is_Add
        ):
            return None
        zeros = (
            equation(named, terms.ZERO, f"the equation is {subject} = 0")
            for named in self._claim.subjects
        )
        return self._search(zeros).run(self._decided, self._admits)

    def _shifted(self) -> Found | None:
        """It is the last formula for the same symbol, with v − ωh in each place of v."""
        scope, link = self._scope, self._link
        earlier = (one for one in scope.holding(link.subject) if one.subject == link.subject)
        source = next(filter(scope.is_earlier, earlier), None)
        if not (link.subject and source and scope.stated.lead_in.varies):
            return None
        for shifts in shifts_between(source, link, scope.recent()):
            fact = scope.fact(source.edited(with_shifts(source.as_source, shifts)), as_source=False)
            notes = tuple(
                f"{plain_part(value)} takes the place of {name}" for name, value in shifts.items()
            )
            if (found := self._decided([fact])).verdict.holds:
                return Found((Fact(fact.rows, (source,), notes),), found)
        return None

    def _inequality(self) -> Found | None:
        """From the inequalities just before it, with the definitions of its symbols."""
        scope = self._scope
        near = [
            *scope.case(),
            *(fact for link in scope.beside() for fact in islice(scope.facts(link), 1)),
        ]
        bounds = [fact for fact in near if not fact.is_equality][:3]
        met, _ = self._search().neighbourhood(
            6, [fact for fact in near if fact.is_equality and fact.is_assumed]
        )
        is_range = len(self._claim.unknowns) == 1 and self._link.size == 2
        self.is_definition = is_range or bool(self._search().strangers())
        facts = [*(fact for fact in met if fact.subjects), *bounds]

        def shows(facts: Sequence[Fact], prove: bool = False) -> Entailment | None:
            found = self._decided(facts, prove=prove)
            is_idle = POSITIVE_SYMBOLS in found.conditions and (is_range or not facts)
            return found if found.verdict.holds and not is_idle else None

        if self._claim.rows[1:] or not shows(facts):
            return None
        for fact in reversed(facts):
            fewer = [other for other in facts if other is not fact]
            facts = fewer if self._decided(fewer, prove=False).verdict.holds else facts
        found = shows(facts, prove=True) if self._admits(facts) else None
        return Found(tuple(facts), found) if found else None


def _nudged(node: Node) -> Node:
    """The number raised by one in its last digit."""
    number = Decimal(node.text)
    return replace(node, text=str(number + Decimal(1).scaleb(int(number.as_tuple().exponent))))
