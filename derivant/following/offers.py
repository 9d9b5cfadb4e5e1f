"""The facts that could bear on an unknown, each with a cost that says how late to try it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice, pairwise, product

import sympy as sp

from derivant.checking import terms
from derivant.following.atoms import Atom
from derivant.following.calculus import CHANCE, EXPECTATION, PLACE
from derivant.following.facts import Fact, equation
from derivant.following.flattening import relation
from derivant.following.instances import Instances
from derivant.following.ledger import unpunctuated
from derivant.following.links import Link
from derivant.following.scope import Scope
from derivant.following.statements import names_in
from derivant.letters import Role
from derivant.lowering.lowering import component_name
from derivant.lowering.subscripts import family_of, letter_of, matching, symbol
from derivant.reading.errors import NotRead

Offer = tuple[float, Callable[[], Fact | None]]

_IN_PASSING = 0.5
"""A fact that gives the unknown outright is tried before one that only holds it."""
_INSTANCE = 0.25
_OTHER_READING = 0.6
_ASSUMED = 0.7
_MOST_KIN = 6
_MOST_INSIDE = 3
_MOST_LOOKED_AT = 12


class Offers:
    """`highest_order` is that of the derivatives beyond which no fact is differentiated."""

    def __init__(self, scope: Scope, claim: Fact) -> None:
        self._scope, self._ledger, self._claim = scope, scope.ledger, claim
        self._atoms = scope.ledger.atoms
        self._instances = Instances(scope.calculus, scope.ledger.notation.indices)
        words = scope.stated.lead_in
        self.is_expected = (
            words.derives
            or bool(words.cited)
            or scope.claim.place > 0
            or (not words.varies and not words.defines and words.is_empty)
        )
        """Whether the text leads a reader to expect that the claim follows."""
        self.is_inline = scope.stated.is_inline
        self._known: dict[sp.Symbol, list[Offer]] = {}
        self._definitions: dict[sp.Symbol, list[Fact]] = {}
        self._inner: dict[sp.Symbol, list[Offer]] = {}
        orders = (len(self._atoms[unknown].along) for unknown in claim.unknowns)
        self._highest_order = max(orders, default=0) + 2

    def __call__(self, wanted: sp.Symbol) -> list[Offer]:
        if wanted not in self._known:
            self._known[wanted] = []
            atom = self._atoms[wanted]
            if len(atom.along) <= self._highest_order and len(wanted.name) < 400:
                own = self._of_operator(wanted, atom) if atom.parts else self._of_name(wanted, atom)
                found = [*own, *self._put_inside(wanted), *self._assumed(wanted, atom)]
                self._known[wanted] = sorted(found, key=lambda offer: offer[0])
        return self._known[wanted]

    def definitions(self, wanted: sp.Symbol) -> list[Fact]:
        """The nearest facts that give it outright."""
        if wanted not in self._definitions:
            facts = filter(None, (make() for _, make in self(wanted)[:_MOST_LOOKED_AT]))
            fit = (fact for fact in facts if wanted in fact.subjects and self.suits(fact))
            self._definitions[wanted] = list(islice(fit, 3))
        return self._definitions[wanted]

    def last_step(self) -> list[Fact]:
        """The equation just before, if that was derived and the text cites no other."""
        nearest = self._scope.nearest()
        if self._scope.stated.lead_in.is_empty:  # What is cited then is for the one before.
            nearest = [link for link in nearest if link not in self._scope.cited]
        is_alone = len(nearest) == 1 and nearest[0] in self._ledger.rests_on
        facts = islice(self._scope.facts(nearest[0]), 1) if is_alone else ()
        return [fact for fact in facts if fact.is_equality]

    def written_out(self, value: sp.Expr, kept: str) -> tuple[sp.Expr, list[Fact]]:
        """With the definitions put in, but not of one letter; and those definitions."""
        calculus, used = self._scope.calculus, []
        for _ in range(_MOST_INSIDE):
            leaves = (one for one in calculus.leaves(value) if letter_of(one.name) != kept)
            nearest = (fact for one in leaves for fact in self.definitions(one)[:1])
            facts = [f for f in nearest if f not in used and not (f.is_assumed or f.is_renamed)]
            values = {row.lhs: row.rhs for f in facts for row in f.rows if row.lhs in f.subjects}
            value = terms.mapped(value, partial(calculus.rewritten, values=values))
            used += facts
        return value, used

    def may_be_brought_in(self, unknown: sp.Symbol) -> bool:
        """Whether an instance of a fact that lacks it could have it, as f(a + b) has a and b."""
        is_within = any(unknown in self._atoms.within(other) for other in self._claim.unknowns)
        return is_within or unknown in self._ledger.variation.variables

    def suits(self, fact: Fact) -> bool:
        """Whoever sets c = 0 leaves c out. To assume it of a claim that has c would hide a misprint."""
        values = (side for row in fact.rows for side in row.args if not side.is_Symbol)
        is_hiding = fact.is_assumed and all(value in (0, 1) for value in values)
        return not (
            is_hiding
            and fact.unknowns.keys() <= self._claim.unknowns.keys()
            and self._scope.is_last
        )

    def _of_name(self, wanted: sp.Symbol, atom: Atom, is_inner: bool = False) -> Iterator[Offer]:
        for name in self._kin(atom.name):
            for link in self._scope.holding(name):
                cost = self._scope.distance(link) + _IN_PASSING * (
                    self._ledger.stem(link.subject) != name
                )
                for count, fact in enumerate(self._scope.facts(link)):
                    own = cost + _OTHER_READING * count
                    if wanted in fact.unknowns or (is_inner and name == atom.name):
                        yield own, partial(_itself, fact)
                    for order, make in self._instances.about(fact, wanted, is_inner):
                        yield own + _INSTANCE * max(order, 1) ** 2, make
        yield from self._of_member(wanted, atom)
        yield from self._of_namesake(wanted, atom)
        yield from self._in_new_variables(wanted, atom)
        yield from self._as_a_difference(wanted, atom)

    def _kin(self, name: str) -> list[str]:
        """Itself, and the names that become it when their indices take other values."""
        indices = self._ledger.notation.indices
        family = self._ledger.families.get(family_of(name), ()) if indices else ()
        others = (other for other in family if other != name and matching(other, name, indices))
        return [name, *islice(others, _MOST_KIN)]

    def _of_operator(self, wanted: sp.Symbol, atom: Atom) -> Iterator[Offer]:
        within = self._atoms.within(wanted)
        named = [inner for inner in within if not self._atoms[inner].parts]
        varying = [inner for inner in named if atom.bound in self._scope.calculus.variables(inner)]
        named = (varying or named)[:_MOST_INSIDE]
        for inner in named:
            if inner not in self._inner:
                self._inner[inner] = list(self._of_name(inner, self._atoms[inner], is_inner=True))
            for cost, make in self._inner[inner]:
                yield cost, partial(self._holding, wanted, atom, make)
        for link in () if named else self._scope.nearest():
            yield from (
                (0.0, partial(_itself, f)) for f in self._scope.facts(link) if wanted in f.unknowns
            )

    def _holding(
        self, wanted: sp.Symbol, atom: Atom, make: Callable[[], Fact | None]
    ) -> Fact | None:
        fact = make()
        for variable in atom.along:
            fact = (
                fact
                if fact is None or wanted in fact.unknowns
                else self._instances.derivative(fact, variable)
            )
        if fact is not None and wanted not in fact.unknowns and atom.bound is not None:
            fact = self._instances.under(fact, atom)
        return fact if fact is not None and wanted in fact.unknowns else None

    def _put_inside(self, wanted: sp.Symbol) -> Iterator[Offer]:
        """Its value with the definition of something within it put in."""
        atom = self._atoms[wanted]
        for inner in self._atoms.within(wanted):
            if atom.bound is None or atom.bound in self._scope.calculus.variables(inner):
                own = self(inner)[: 2 * _MOST_INSIDE]
                for cost, make in own:
                    yield cost + _INSTANCE, partial(self._inside, wanted, inner, make)

    def _inside(
        self, wanted: sp.Symbol, inner: sp.Symbol, make: Callable[[], Fact | None]
    ) -> Fact | None:
        fact = make()
        return self._instances.inside(wanted, [fact]) if fact and inner in fact.subjects else None

    def _of_member(self, wanted: sp.Symbol, atom: Atom) -> Iterator[Offer]:
        """What is said of H holds of H_a, with the same label on each symbol that is seen with it."""
        printed = self._ledger.variation.printed
        for general, label in _labels_of(atom.name):
            for link in self._scope.holding(general) if general in printed else ():
                names = {n: own for n in link.names if (own := self._member(n, label, link))}
                is_whole = link.subject in names or (not link.subject and len(names) > 1)
                if names.get(general) != atom.name or not (is_whole or self._are_apart(names)):
                    continue
                # A name that has a formula of its own does not take another's.
                if list(names) == [link.subject] and self._has_its_own(general, atom.name):
                    continue
                cost = (
                    self._scope.distance(link) + _ASSUMED + _IN_PASSING * (link.subject != general)
                )
                for fact in islice(self._scope.facts(link), 1):
                    yield cost, partial(self._renamed, fact, names, wanted)

    def _of_namesake(self, wanted: sp.Symbol, atom: Atom) -> Iterator[Offer]:
        """A cited formula for A_C serves for A. And V_c,max is a way to write V_cmax."""
        cited = (link.subject for link in self._scope.cited if link.subject)
        special = [
            name
            for name in (*cited, *self._scope.stated.lead_in.mentions)
            if atom.name in dict(_labels_of(name))
        ]
        spellings = self._ledger.spellings.get(unpunctuated(atom.name), ())
        for name in dict.fromkeys([*special, *spellings]):
            if name != atom.name and name not in self._scope.claim.names:
                for link in [one for one in self._scope.holding(name) if one.subject == name][:2]:
                    for fact in islice(self._scope.facts(link), 1):
                        cost = _INSTANCE + self._scope.distance(link) * (name not in special)
                        yield cost, partial(self._renamed, fact, {name: atom.name}, wanted)

    def _has_its_own(self, general: str, special: str) -> bool:
        earlier = (link for link in self._scope.holding(special) if self._scope.is_earlier(link))
        sides = (names_in(link.node.children[0]) for link in earlier)
        return general in self._scope.claim.names or {special} in sides

    def _member(self, name: str, label: str, link: Link) -> str:
        spellings = (one for one in _with_label(name, label) if one not in link.names)
        return next(
            (
                one
                for one in spellings
                if one in self._scope.claim.names or self._scope.holding(one)
            ),
            "",
        )

    def _are_apart(self, names: dict[str, str]) -> bool:
        """Two symbols that stand in one equation are two things, and one cannot stand for the other."""
        return not any(
            general in self._scope.claim.names
            or any(general in link.names for link in self._scope.holding(special))
            for general, special in names.items()
        )

    def _renamed(self, fact: Fact, names: dict[str, str], wanted: sp.Symbol) -> Fact | None:
        found = self._instances.renamed(fact, names)
        if found is None or wanted in found.unknowns:
            return found
        return next((make() for _, make in self._instances.about(found, wanted, False)), found)

    def _as_a_difference(self, wanted: sp.Symbol, atom: Atom) -> Iterator[Offer]:
        """Δh, which nothing defines, is h_a − h_b where those two stand together."""
        stem = atom.name.removeprefix("Δ")
        if stem == atom.name or atom != Atom(atom.name) or self._scope.is_defined(atom.name):
            return
        for link in (self._scope.claim, *self._scope.recent()[:_MOST_KIN]):
            names = (node.text for _, node in link.node.walk() if node.kind == "name")
            ends = list(dict.fromkeys(name for name in names if name.startswith(f"{stem}_")))
            for first, second in pairwise(ends[:3]):
                difference = terms.subtract(symbol(first), symbol(second))
                yield (
                    _ASSUMED,
                    partial(
                        equation, wanted, difference, f"{atom.name} stands for {first} − {second}"
                    ),
                )

    def _in_new_variables(self, wanted: sp.Symbol, atom: Atom) -> Iterator[Offer]:
        for old in dict.fromkeys(atom.along):
            changes = [
                fact
                for link in self._scope.holding(self._atoms[old].name)
                + self._scope.holding("𝐱")
                + self._scope.holding("x\u20d7")
                for fact in islice(self._scope.facts(link), 1)
                if old in fact.unknowns and old not in fact.subjects
                if any(new in self._scope.calculus.dependence(atom.name) for new in fact.subjects)
            ]
            latest = list({fact.subjects: fact for fact in reversed(changes)}.values())
            if latest:
                yield 0.0, partial(self._instances.by_the_chain_rule, wanted, old, latest)

    def _assumed(self, wanted: sp.Symbol, atom: Atom) -> Iterator[Offer]:
        """What the words before the claim say without a formula."""
        words = self._scope.stated.lead_in
        if wanted not in self._claim.unknowns:
            if atom.bound == PLACE and words.is_uniform:
                yield _ASSUMED, partial(self._instances.uniformity, wanted)
            if words.is_steady and symbol(Role.TIME.value) in atom.along:
                yield _ASSUMED, partial(equation, wanted, terms.ZERO, "it is at steady state")
            elif words.neglects and self._has_vanished(wanted):
                yield _ASSUMED, partial(equation, wanted, terms.ZERO, f"{wanted.name} = 0")
        if atom.bound == CHANCE and (
            atom.head != EXPECTATION or self._scope.speaks_of_independence()
        ):
            yield _ASSUMED, partial(self._instances.independence, wanted)
        if (
            len(atom.along) == 1
            and not atom.parts
            and wanted not in self._claim.unknowns
            and self._is_held_fixed(atom)
        ):
            yield _ASSUMED, partial(equation, wanted, terms.ZERO, f"{atom.name} is held fixed")
        if atom.head.startswith("limit"):
            yield _ASSUMED, partial(self._instances.continuity, wanted)
        known = self._ledger.notation.declarations[atom.name]
        if known.is_orthogonal and len(known.shape) == 2 and not (atom.along or atom.at):
            yield 0.0, partial(_rotation, atom.name, known.shape[0])

    def _is_held_fixed(self, atom: Atom) -> bool:
        """As it may be in a partial derivative, if it varies only by way of its definition."""
        (variable,) = atom.along
        shown = self._ledger.variation.shown(atom.name, self._scope.stated.rank)
        is_a_place = variable.name in Role.TIME or variable.name in Role.COORDINATE
        return (
            variable not in shown and not is_a_place and symbol(atom.name) in self._claim.unknowns
        )

    def _has_vanished(self, wanted: sp.Symbol) -> bool:
        """Whether it stood in the equation that the claim simplifies, which keeps all the rest."""
        for link in (*self._scope.nearest(), *self._scope.holding(self._atoms[wanted].name)[:2]):
            try:
                unknowns = self._scope.fact(link).unknowns.keys()
            except NotRead:
                continue
            if wanted in unknowns and self._claim.unknowns.keys() <= unknowns:
                return True
        return False


def _itself(fact: Fact) -> Fact:
    return fact


@lru_cache(maxsize=64)
def _rotation(name: str, size: int) -> Fact:
    """Each entry by Cayley's formula, (I − S)(I + S)⁻¹ for a skew S, so that no roots are needed."""
    skew = sp.Matrix(
        size,
        size,
        lambda i, j: (j - i and sp.sign(j - i)) * symbol(f"{name} turn {min(i, j)}{max(i, j)}"),
    )
    whole = sp.eye(size) + skew
    top, bottom = ((sp.eye(size) - skew) * whole.adjugate()).expand(), sp.expand(whole.det())
    entries = ((symbol(component_name(name, at)), top[at]) for at in product(range(size), repeat=2))
    rows = (relation("=", entry, terms.divide(value, bottom)) for entry, value in entries)
    return Fact(tuple(rows), notes=(f"{name} is a rotation",))


def _labels_of(name: str) -> Iterator[tuple[str, str]]:
    """Each way to take it for a more general name with a label, such as `_a` or `^t`."""
    rest, _, raised = name.partition("^")
    stem, _, lowered = rest.partition("_")
    upper = f"^{raised}" * bool(raised)
    if name.endswith("'"):
        yield name[:-1], "'"
    if raised and raised != "*":
        yield rest, upper
    if lowered:
        yield stem + upper, f"_{lowered}"
    if found := re.fullmatch(r"(.+?)(?:,(\w+)|(\w))", lowered):
        yield f"{stem}_{found[1]}{upper}", f"_{found[2] or found[3]}"


def _with_label(name: str, label: str) -> list[str]:
    rest, joint, raised = name.partition("^")
    if label == "'":
        return [name + label]
    if label[0] == "^":
        return [] if raised else [rest + label]
    endings = [label[1:], f",{label[1:]}"] if "_" in rest else [label]
    return [rest + ending + joint + raised for ending in endings]
