"""Tries one link against its givens, under one reading of their symbols and at one set of sizes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement

import sympy as sp

from derivant.auditing.claims import rounding
from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed import counterexample
from derivant.auditing.claims.typed.components import Components
from derivant.auditing.claims.typed.means import CHANCES
from derivant.auditing.claims.typed.rewriting import Rewriter
from derivant.checking import terms
from derivant.checking.decision import NO_POINT, Decision
from derivant.checking.entailment import entail
from derivant.checking.exact import evaluated
from derivant.checking.laurent import TooHard
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.question import CANCELS, EMPTY, Context, Entailment
from derivant.checking.undefined import Undefined
from derivant.checking.variety import Variety, gap_of
from derivant.checking.verdict import Verdict
from derivant.checking.witnesses import Witnesses
from derivant.following.calculus import CHANCE
from derivant.following.flattening import relation
from derivant.letters import Role
from derivant.lowering import arrays, einstein
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_MOST_PREMISES = 400
_LARGEST_SPLIT = 2000
_ROUGHLY = 0.02
_ROUNDED = "its decimals are rounded"
_INDEXED = re.compile(r"_(?:[i-n]{1,4})(?:,[i-n]+)?$")


@dataclass(frozen=True)
class Ruling:
    """`hesitation` says why a counterexample is not enough, unless there is a repair as well."""

    verdict: Verdict
    reason: str
    conditions: tuple[str, ...] = ()
    hesitation: str = ""
    trial: Trial | None = None


def undecided(reason: str) -> Ruling:
    return Ruling(Verdict.UNDECIDED, reason)


class Trial:
    """`link` is as it was printed, and `givens` are rewritten already."""

    def __init__(
        self, givens: Sequence[Node], link: Node, rewrite: Rewriter, lower: Components, prove: bool
    ) -> None:
        self.link, self._rewrite, self._lower, self._prove = link, rewrite, lower, prove
        self._calculus = lower.calculus
        self._givens = givens
        self._stated = [self._rows(given) for given in givens]
        self._claims = self.rows(link)
        self._failed: Entailment | None = None
        self._premises = [part for rows in self._stated for row in rows for part in _real(row)]
        self._awkward = frozenset(
            part
            for given, rows in zip(givens, self._stated, strict=True)
            if rows[1:] and not any(side.core.kind == "name" for side in given.children)
            if not nodes_in([given], "rate", "nabla", "call", "moment")
            and not all(any(terms.is_linear(gap_of(r), s) for s in r.free_symbols) for r in rows)
            for row in rows
            for part in _real(row)
        )

    def rows(self, link: Node) -> list[sp.Rel]:
        return self._rows(self._rewrite(link))

    def _rows(self, link: Node) -> list[sp.Rel]:
        rows = list(self._lower.relations(link))
        is_ordered = link.text in "<>≤≥" or (link.text == "≠" and link not in self._givens)
        if is_ordered and not all(map(arrays.is_scalar, map(self._lower, link.children))):
            raise BeyondReader("it is not clear how its vectors or matrices are ordered", 0)
        return rows

    def ruling(self) -> Ruling:
        is_equation = self._claims[0].is_Equality
        found = self._entailed() if is_equation else None
        if found and found.decision.reason == EMPTY and not self._premises:
            found = Entailment(Decision(Verdict.PROVED, "exact algebra shows it"))
        if found is None or found.verdict.accuses:
            found = self._to_its_digits() or self._in_a_sample_space(found)
        if found.verdict.holds:
            if partial := [one for one in found.conditions if one not in (CANCELS, _ROUNDED)]:
                return undecided(f"it holds only if {partial[0]}")
            conditions = (*self._lower.notes, *self._constants(), *found.conditions)
            return Ruling(found.verdict, found.decision.reason, conditions)
        if not found.verdict.accuses:
            return undecided(found.decision.reason)
        self._failed = found
        if doubt := next(self._doubts(), ""):
            return Ruling(Verdict.UNDECIDED, f"it does not follow as it was read, but {doubt}")
        is_differential = any(self._order(row) for rows in self._stated for row in rows)
        hesitation = "higher derivatives of what is given may imply it" * is_differential
        conditions = tuple(self._lower.notes)
        return Ruling(Verdict.REFUTED, found.decision.reason, conditions, hesitation, self)

    def _entail(self, claims: Sequence[sp.Rel], context: Context | None = None) -> Entailment:
        context = replace(context or Context(prove=self._prove), awkward=self._awkward)
        found = entail(self._premises, claims, context)
        if found.decision.reason == NO_POINT and self._awkward:
            self._awkward = frozenset()
            return self._entail(claims, context)
        return found

    def _entailed(self) -> Entailment:
        """What is given holds everywhere, so its derivatives are premises too."""
        found, stated = self._entail(self._claims), [p for p in self._premises if p.is_Equality]
        wanted = max(map(self._order, self._claims))
        for order in range(1, max(wanted, any(map(self._order, stated))) + 1 if stated else 0):
            if found.verdict.holds:
                break
            self._premises += self._differentiated(stated, order)
            if len(self._premises) > _MOST_PREMISES:
                return Entailment(Decision(Verdict.UNDECIDED, "it needs too many derivatives"))
            found = self._entail(self._claims)
        return found

    def _differentiated(self, rows: Sequence[sp.Rel], order: int) -> Iterator[sp.Rel]:
        for variables in combinations_with_replacement(self._lower.variables, order):
            for row in rows:
                sides = list(row.args)
                for variable in variables:
                    sides = [self._lower.derivative(side, variable) for side in sides]
                if sides[0] != sides[1]:
                    yield relation("=", *sides)

    def _order(self, row: sp.Rel) -> int:
        return max((len(self._calculus.atoms[s].along) for s in terms.symbols_in(row)), default=0)

    def _to_its_digits(self) -> Entailment | None:
        copies = (rounding.nudged(self.link, path) for path in rounding.decimals(self.link))
        nudged = tuple(tuple(self.rows(copy)) for copy in copies)
        if not nudged or not self._claims[0].is_Equality:
            return None
        if any(len(rows) != len(self._claims) for rows in nudged):
            return None
        for place, row in enumerate(self._claims):  # Each entry has its own digits.
            own = tuple((rows[place],) for rows in nudged if rows[place] != row)
            found = self._entail([row], Context(prove=False, nudged=own))
            if not found.verdict.holds and found.decision.reason != EMPTY:
                return None
        decision = Decision(Verdict.CONFIRMED, "it holds to its printed digits")
        return Entailment(decision, (_ROUNDED,))

    def _in_a_sample_space(self, found: Entailment | None) -> Entailment:
        """Means that are taken as unrelated may have values that no distribution gives them."""
        claims, premises = self._sampled(self._claims), self._sampled(self._premises)
        has_means = (claims, premises) != (self._claims, self._premises)
        if found and not has_means:
            return found
        self._claims, self._premises = claims, premises
        sampled = self._entail(claims, Context(prove=self._prove and not has_means))
        if found and sampled.verdict.holds:
            return Entailment(Decision(Verdict.UNDECIDED, "it holds for a few outcomes alone"))
        if found or (sampled.verdict.holds and not sampled.conditions) or self._variety is None:
            return sampled
        setting = Witnesses(self._variety, claims).setting
        if self._variety.constraints or not counterexample.plain_point(
            claims[0], setting, setting.free(*claims, *self._premises)
        ):
            return sampled
        refuted = Decision(Verdict.REFUTED, "it has a counterexample")
        return Entailment(refuted, (), setting, claims[0])

    def _sampled(self, rows: Sequence[sp.Rel]) -> list[sp.Rel]:
        return [one for row in rows for one in self._calculus.at_each_outcome(row)]

    @cached_property
    def _variety(self) -> Variety | None:
        """Points that meet the premises: to sift edits at, and to find round numbers among."""
        spared = {one for row in self._claims for one in terms.symbols_in(row)}
        solved = [one for one in self._premises if one.is_Equality and one not in self._awkward]
        bounds = [one for one in self._premises if not one.is_Equality]
        variety = Variety().meeting(solved, spared)
        if variety and (awkward := [one for one in self._premises if one in self._awkward]):
            variety = variety.meeting(awkward, spared, as_constraints=True)
        return variety.within(bounds) if variety and bounds else variety

    def _constants(self) -> Iterator[str]:
        held = {(name, along == CHANCE) for name, along in self._calculus.constants}
        printed = {name.partition("_")[0] for name in names_in(self.link, *self._givens)}
        variables = {self._calculus.atoms[one].name for one in self._lower.variables} | set("xyz")
        for name, is_chance in sorted(held):
            if name.partition("_")[0] in printed and name not in variables:
                yield f"{name} is not random" if is_chance else f"{name} is constant"

    def _doubts(self) -> Iterator[str]:
        yield from self._lower.doubts
        atoms = self._calculus.atoms
        for row in (*self._claims, *self._premises):
            for unknown in terms.in_order(row):
                if atoms[unknown].parts or atoms[unknown].at or atoms.operator(unknown):
                    yield f"not all the laws of {unknown.name} are known"
        links = [self._rewrite(self.link), *self._givens]
        for node in nodes_in(
            links, "opaque", "unit", "dots", "order", "term", "moment", "constant"
        ):
            if node.kind in ("opaque", "unit") or node.text in ("±", "∓", "Pr", "constant"):
                yield f"its {node.text} is not followed among vectors, fields and means"
        if nodes_in(links, "moment") and "E" in names_in(*links):
            yield "E may be a factor, and not a mean"
        columns = nodes_in(links, "matrix")
        if {one.text for one in columns} == {"2x1"} and Role.WHOLE.among(names_in(*columns)):
            yield "its columns may be binomial coefficients"
        for link in links:
            names = [name for name in names_in(link) if _INDEXED.search(name)]
            if names and not (self._lower.sums_indices and einstein.is_indexed(link)):
                yield f"it is not clear what the index of {names[0]} runs over"
            if link.text == "≈" or (any(rounding.decimals(link)) and self._is_near()):
                yield "it may be meant as an approximation"

    def _is_near(self) -> bool:
        variety = self._variety
        return variety is None or variety.agreement(self._claims, _ROUGHLY)[0].any()

    def may_hold(self, link: Node) -> bool:
        """Whether an edited link holds in floats, and still says something."""
        with suppress(BeyondReader, TooHard):
            left, right = map(_outline, self._rewrite(link).children)
            if left == right and names_in(link):
                return False
            rows = self._sampled(self.rows(link))
            if self._variety is not None and rows[0].is_Equality:
                return self._variety.satisfies(rows)
            return self._variety is not None
        return False

    def evidence(self) -> tuple[dict[str, float], str]:
        """The values of the counterexample, and what happens there."""
        assert self._failed is not None and self._failed.failed is not None
        failed, found = self._failed.failed, self._failed.decision.counterexample
        rows = [*self._claims, *self._premises]
        point: Point | None = None
        setting = self._failed.setting
        if self._variety and not self._variety.constraints:
            own = Witnesses(self._variety, self._claims).setting
            point = counterexample.plain_point(failed, own, own.free(*rows))
            setting = setting if point is None else own
        if point is None:
            point = {**dict.fromkeys(setting.free(*rows), 1), **(found.point if found else {})}
        value_of = Evaluator(setting, point, 30)
        place, shown, sides = self._sides(failed, value_of)
        stated = self._sampled([row for own in self._stated for row in own])
        values = counterexample.values_in([*shown, *stated], value_of)
        words = [f"at {counterexample.in_words(values)}"] * bool(values)
        if nodes_in([self.link], "moment") or "⟨" in (n.text for _, n in self.link.walk()):
            words.append(f"with the chances {counterexample.nested(CHANCES, [len(CHANCES)])}")
        words += [place] * bool(place)
        return values, ", ".join(
            [*words, f"the left side is {sides[0]} and the right side {sides[1]}"]
        )

    def _sides(self, failed: sp.Rel, value_of: Evaluator) -> tuple[str, list[sp.Rel], list[str]]:
        """Both sides in full if they are arrays, or else at the indices at which they differ."""
        link, sampled = self._rewrite(self.link), self._calculus.sampled
        if self._lower.sums_indices and einstein.is_indexed(link):
            for values, one in zip(
                einstein.free_values(link), einstein.components(link), strict=True
            ):
                if failed.args in (tuple(map(sampled, pair)) for pair in self._lower.sides(one)):
                    place = ", ".join(f"{index} = {value}" for index, value in values.items())
                    numbers = [counterexample.spelt(value_of(side)) for side in failed.args]
                    return f"for {place}" * bool(place), [failed], numbers
        with suppress(Undefined, KeyError):  # A side that is random has no one value.
            sides = arrays.alike([self._lower(side) for side in link.children])
            entries = [[value_of(sampled(one)) for one in arrays.entries(side)] for side in sides]
            shape = getattr(sides[0], "shape", ())
            return "", self._claims, [counterexample.nested(own, shape) for own in entries]
        return "in one entry", [failed], [counterexample.spelt(value_of(s)) for s in failed.args]


def _outline(side: Node) -> list[tuple[str, str]]:
    return [(node.kind, node.text) for _, node in side.walk() if node.core is node]


def _real(row: sp.Rel) -> list[sp.Rel]:
    """The unknowns are real, so a complex equation is two."""
    if not row.is_Equality or type(sp.I) not in terms.kinds_in(row):
        return [row]
    if terms.tree_size(row) > _LARGEST_SPLIT:
        raise BeyondReader("a complex given in it is too large to solve", 0)
    left, right = (sp.expand(evaluated(side)).as_real_imag() for side in row.args)
    return [relation("=", a, b) for a, b in zip(left, right, strict=True) if a != b]
