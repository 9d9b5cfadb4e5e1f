"""One reading of a claim's givens, solved, and ready to have the claim's links judged against it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import sympy as sp

from derivant.auditing.claims.interpretation import Interpretation
from derivant.auditing.claims.measures import Measuring
from derivant.auditing.claims.recurrences import put_into_recurrence, recurrence_for
from derivant.auditing.claims.solutions import proposal
from derivant.auditing.claims.unknowns import Unknowns
from derivant.checking.calculus import Antiderivative, UnknownDependence, derivative
from derivant.checking.dependence import Dependence, usual_variable
from derivant.checking.ellipsis import without_dots
from derivant.checking.evidence import is_costly
from derivant.checking.exact import evaluated, substituted
from derivant.checking.functions import Agrees, BigOrder, Limit, Member, Nearest
from derivant.checking.givens import branches
from derivant.checking.setting import Setting
from derivant.checking.special import Special
from derivant.checking.states import States
from derivant.letters import Role
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import CONSTANT, EITHER_SIGN, Builder
from derivant.reading.tree import Node

Resolve = Callable[[sp.Rel], sp.Rel]


class Problem:
    """`branches` are the settings that cover what is given; `assumed`, what had to be added."""

    def __init__(
        self, givens: Sequence[Node], links: Sequence[Node], names: Interpretation, way: Measuring
    ) -> None:
        self.givens, self.links, self.names, self.way = givens, links, names, way
        self.build = Builder(names.meanings)
        self.printed_givens = [self.build(given) for given in givens if given.text != "∈"]
        known = [_with_constant(self._plain(g), n) for n, g in enumerate(self.printed_givens)]
        known += names.conventions
        claims = [self._plain(self.build(link)) for link in links]
        if any(given.has(BigOrder) for given in known):
            raise BeyondReader("a given with a remainder is only an approximation", 0)
        self._unknowns = Unknowns(known, claims)
        known, claims = self._unknowns.givens, list(map(self._unknowns, claims))
        self._recurrence = recurrence_for(claims[0], known)
        self.states = States([given for given in known if given not in self._recurrence], claims)
        self._known, claims = self.states.givens, list(map(self.states, claims))
        if any(claim.has(CONSTANT) for claim in claims):
            raise BeyondReader("nothing says what it is constant along", 0)
        self.dependence = dependence = Dependence(self._known, claims, names.is_complex)
        self.assumed = list(self.states.assumed)
        self.equations = [one for one in dependence.constraints if one.is_Equality]
        if any(one.has(EITHER_SIGN) for one in self._known):
            self.equations.append(sp.Eq(EITHER_SIGN**2, 1))
        setting = self._with_ranges(dependence.setting, [*self._known, *claims])
        variables = {variable: -1 for _, variable in setting.rates}
        self.branches = branches(setting, self.equations, variables | dependence.orders)

    def _plain(self, printed: sp.Rel) -> sp.Rel:
        return self.way.in_numbers(_on_its_side_of_cuts(without_dots(printed)))

    def hesitation(self, link: Node) -> str:
        """Why a counterexample is not enough to refute the link, unless there is a repair too."""
        if self.names.hesitation:
            return self.names.hesitation
        left, right = (side.free_symbols for side in self.build(link).args)
        given = {symbol for one in self._known if one.is_Equality for symbol in one.free_symbols}
        is_paired = (left and right) or self.build(link).has(Special)  # Ai(a) = 0 defines a.
        strangers = (left ^ right) - given if is_paired else set()
        # Such formulas are seldom laws, and often have symbols that are defined beside them.
        is_analysis = self.names.is_complex or self.build(link).has(
            Special, sp.gamma, sp.zeta, sp.oo
        )
        if strangers and is_analysis:
            return f"nothing says what {min(strangers, key=str)} is"
        return ""

    def again(self, givens: Sequence[Node]) -> Problem:
        return Problem(givens, self.links, self.names, self.way)

    def _with_ranges(self, setting: Setting, relations: Sequence[sp.Rel]) -> Setting:
        rules = [evaluated(one) for one in self.dependence.constraints if not one.is_Equality]
        # A definition with no value at a point says that the point is not meant.
        rules += [
            Agrees(symbol, symbol)
            for symbol, value in setting.definitions.items()
            if any(not p.exp.is_Integer for p in value.atoms(sp.Pow))
            or value.has(sp.log, sp.asin, sp.acos)
            if not is_costly(value, setting)
            and not value.has(Antiderivative)
            and symbol not in self.dependence.functions
        ]
        whole = []
        for given in self.givens:
            if given.text == "∈":
                subject, (kind, is_positive) = (
                    self.build(given.children[0]),
                    _set_of(given.children[1]),
                )
                if kind == "C":
                    continue
                if not subject.is_Symbol:
                    raise BeyondReader("only a symbol can be given as a member of a set", 0)
                whole += [subject] * (kind in "NZ")
                rules += [sp.Gt(subject, 0, evaluate=False)] * is_positive
        counts = [count for count in _counts(relations) if count not in whole]
        free = [count for count in counts if setting.free(count) == [count]]
        self.assumed += [f"{count} is a whole number above 0" for count in free]
        rules += [sp.Gt(count, 0, evaluate=False) for count in free]
        return setting.whole(*whole, *counts).bounded(*rules)

    def comparisons(self, link: Node) -> list[tuple[Resolve, str]]:
        """Each way in which the link must hold, with words for what is done to it first."""
        printed = self.build(link)
        if self._recurrence and link is self.links[0]:
            return [
                (partial(self._put_into_recurrence, given), "put into what is given")
                for given in self._recurrence
            ]
        if found := self._as_solution(link):
            return found
        if (variable := self._integration_variable(link)) is not None:
            return [(partial(self._differentiated, variable), f"differentiated along {variable}")]
        if all(side.has(EITHER_SIGN) for side in printed.args) or (
            printed.has(EITHER_SIGN) and not printed.is_Equality
        ):
            return [
                (partial(self._with_sign, sign), f"with the {word} signs")
                for sign, word in ((1, "upper"), (-1, "lower"))
            ]
        return [(self._with_either_sign if printed.has(EITHER_SIGN) else self.resolved, "")]

    def resolved(self, printed: sp.Rel) -> sp.Rel:
        return self.dependence.resolver(self.states(self._unknowns(self._plain(printed))))

    def _put_into_recurrence(self, given: sp.Rel, printed: sp.Rel) -> sp.Rel:
        return self.resolved(put_into_recurrence(given, self._recurrence, self._plain(printed)))

    def _with_sign(self, sign: int, printed: sp.Rel) -> sp.Rel:
        return self.resolved(substituted(printed, {EITHER_SIGN: sp.S(sign)}))

    def _with_either_sign(self, printed: sp.Rel) -> sp.Rel:
        plain, signed = printed.args[::-1] if printed.lhs.has(EITHER_SIGN) else printed.args
        plain = self.resolved(plain)
        options = (self._with_sign(sign, signed) for sign in (1, -1))
        return sp.Eq(plain, Nearest(plain, *options), evaluate=False)

    def _integration_variable(self, link: Node) -> sp.Symbol | None:
        """Once a chain has an integral with no limits, its links hold only up to a constant."""
        setting = self.dependence.setting
        earlier = self.links[: self.links.index(link) + 1]
        integrals = [
            integral
            for one in earlier
            for integral in sorted(self.resolved(self.build(one)).atoms(Antiderivative), key=str)
        ]
        if not integrals and all(_ends_in_constant(side) for side in link.children):
            return usual_variable(
                [s for s in setting.free(self.build(link)) if s.name not in Role.ARBITRARY_CONSTANT]
            )
        if not integrals or link.text != "=":
            return None
        variables = [integral.args[1] for integral in integrals]
        free = [v for v in variables if v not in setting.definitions]
        inner = [
            s for s in setting.free(variables[0]) if s.name in Role.INTEGRATED
        ] or setting.free(variables[0])
        if not free and len(inner) != 1:
            raise UnknownDependence(f"it is not clear what {variables[0]} varies with")
        return (free or inner)[0]

    def _differentiated(self, variable: sp.Symbol, printed: sp.Rel) -> sp.Rel:
        setting = self.dependence.setting
        left, right = (derivative(side, variable, setting) for side in self.resolved(printed).args)
        if left.has(Antiderivative) or right.has(Antiderivative):
            left, right = sp.expand_mul(left - right), sp.S.Zero
        if left.has(Antiderivative):
            raise UnknownDependence(
                "an integral with no limits is left in it after differentiating"
            )
        return sp.Eq(left, right, evaluate=False)

    def _as_solution(self, link: Node) -> list[tuple[Resolve, str]]:
        claim = self.build(link)
        found = proposal(self.states(self._plain(claim)), self._known, self.dependence)
        if found is None:
            return []
        if found.has_free_constants:
            self.assumed.append("its constants are chosen to meet the given values")

        def put_into(equation: sp.Rel, printed: sp.Rel) -> sp.Rel:
            if printed.lhs != claim.lhs:
                raise UnknownDependence("it no longer proposes a solution")
            value = self.way.in_numbers(printed).rhs
            return found.put_into(equation, value, self.names.is_complex)

        return [(partial(put_into, given), "put into what is given") for given in found.equations]


def _ends_in_constant(side: Node) -> bool:
    """Whether it is like ln x + C, where C takes up any other constant."""
    nodes = [node for _, node in side.walk()]
    is_once = sum(node.text in Role.ARBITRARY_CONSTANT for node in nodes) == 1
    return (
        is_once
        and side.children[-1].core.text in Role.ARBITRARY_CONSTANT
        and any(n.kind == "call" for n in nodes)
    )


def _on_its_side_of_cuts(printed: sp.Basic) -> sp.Basic:
    """x + i0 is x as it is reached from above."""
    edges = [node for node in printed.atoms(sp.Mul) if set(node.args) == {sp.I, sp.S.Zero}]
    if not edges or not printed.is_Relational:
        return printed
    height = sp.Symbol("height", real=True)
    raised = substituted(printed, dict.fromkeys(edges, sp.I * height))
    sides = (Limit(side, height, 0, 1) if side.has(height) else side for side in raised.args)
    return printed.func(*sides, evaluate=False)


def _with_constant(given: sp.Rel, number: int) -> sp.Rel:
    """`pV = constant`, with a constant of its own."""
    return substituted(given, {CONSTANT: sp.Symbol(f"constant {number + 1}", real=True)})


def _set_of(node: Node) -> tuple[str, bool]:
    """The letter of a set of numbers, and whether only its positive members are meant."""
    if node.core.kind != "set":
        raise BeyondReader("the only sets known are ℕ, ℤ, ℚ, ℝ, ℂ and intervals", node.span[0])
    return node.core.text[0], node.core.text[0] == "N" or node.core.text.endswith("+")


def _counts(relations: Sequence[sp.Rel]) -> list[sp.Symbol]:
    """The symbols that count terms or pick members, and so must be whole."""
    found = set()
    for relation in relations:
        sums = relation.atoms(sp.Sum, sp.Product)
        counted = {s for node in sums for end in node.limits[0][1:] for s in end.free_symbols}
        counted |= {
            s for member in relation.atoms(Member) for i in member.args[1:] for s in i.free_symbols
        }
        degrees = (degree for node in relation.atoms(Special) for degree in node.counts)
        counted |= {symbol for degree in degrees for symbol in degree.free_symbols}
        found |= counted & relation.free_symbols
    return sorted(found, key=str)
