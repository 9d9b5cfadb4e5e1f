"""Searches for the smallest edits that make a refuted statement hold.

Candidates are sifted in floats. Each survivor is written out, read again from its LaTeX and
decided like any statement, so a repair means exactly what was checked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, islice
from operator import itemgetter

import sympy as sp

from derivant.auditing.finding import Repair
from derivant.auditing.judging import Judgement
from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.number_edits import solved_numbers
from derivant.auditing.repairing.products import products
from derivant.auditing.repairing.search import Candidate, Edits, RepairSearch
from derivant.auditing.repairing.splicing import Edit, combined, spliced
from derivant.checking.budget import (
    OverBudget,
    allowance,
    share,
    spend,
)
from derivant.checking.calculus import Antiderivative, Rate, UnknownDependence
from derivant.checking.deadline import dispensable
from derivant.checking.dimensions import Gauge
from derivant.checking.evidence import SIFTING, holds_in_floats, is_costly, nearly_equal
from derivant.checking.exact import evaluated
from derivant.checking.laurent import TooHard
from derivant.checking.numeric import Evaluator
from derivant.checking.sampling import points
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.reading.errors import NotRead
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_part, plain_text
from derivant.reading.tree import Node, Span

Rejudge = Callable[[str], Judgement]

_SIEVE_POINTS = 4
_READINGS_TRIED = 3
_ADDITION = 2
"""The cost from which an edit adds something. Two additions can make almost anything true."""
_DEAREST_IN_A_PAIR = 2.45
_SYMBOL_IN_A_PAIR = 0.7
_MOST_PAIRED = 200
_MOST_PAIRS = 5000
_DEAREST_IF_LOOSE = 1.25
"""Almost any large edit makes an inequality true, unless its edge is known."""
_MOST_ATTEMPTS = 31
_OPERATIONS_TO_READ = 50
"""For each character."""
_ROUGH = 1e-4
_MOST_SLOW = 400
"""How many candidates are tried where each needs a derivative or an integral."""
_COST_WINDOW = 0.75
"""Once a repair is found, how much less likely another may be and still be offered."""


@dataclass(frozen=True)
class Found:
    repair: Repair
    edits: tuple[Edit, ...]
    reading: Judgement

    @property
    def fault(self) -> Span:
        return self.edits[0].fault


def find_repairs(
    failed: Sequence[Judgement], source: str, rejudge: Rejudge, likely_only: bool = False
) -> list[Found]:
    """The likeliest repairs of a statement, as many as the budget allows."""
    found: list[Found] = []

    def search() -> None:
        searches = [_Search(reading, source, rejudge) for reading in failed[:_READINGS_TRIED]]
        first, *others = searches
        stages = [first.singles(), *(one.singles(below=_ADDITION) for one in others)]
        stages += [first.products(), first.pairs()]
        stages += [one.singles(least=_ADDITION) for one in others]
        for candidates in [first.singles(below=_ADDITION)] if likely_only else stages:
            for candidate in candidates:  # One by one, so that a search cut short keeps them.
                found.append(candidate)
            if found:
                return

    with suppress(OverBudget), dispensable(), allowance(share(0.8)):
        search()
    return found


def has_simple_repair(failed: Judgement, source: str, rejudge: Rejudge) -> bool:
    """Whether one edit that adds nothing would do."""
    return any(_Search(failed, source, rejudge).singles(below=_ADDITION))


def _has_values(relation: sp.Rel, value_of: Evaluator) -> bool:
    with suppress(Undefined):
        value_of(relation.lhs), value_of(relation.rhs)
        return True
    return False


class _Search:
    def __init__(self, reading: Judgement, source: str, rejudge: Rejudge) -> None:
        self._reading = reading
        self._source = source
        self._rejudge = rejudge
        self._link = reading.link
        self._scope = scope = reading.scope
        self._build = Builder(scope.meanings)
        printed = self._build(self._link)
        self._edits = Editor(self._link, source, self._symbols(), scope.vocabulary.angles).edits()
        spend(10 * len(self._edits))
        known = [printed, *scope.meanings.values(), *scope.setting.rates.values()]
        relation = printed
        with suppress(UnknownDependence, NotRead, TooHard):
            known.append(relation := scope.resolved(printed))
        self._is_loose = not printed.is_Equality and not scope.boundary
        self._search = RepairSearch(
            self._sifted, self._confirmed, lambda found: found.repair.text, _MOST_ATTEMPTS
        )
        self._needs_resolving = relation != printed
        self._gauge = Gauge(scope.setting.units)
        self._clashes = bool(self._gauge.clash(relation))
        self._is_slow = (
            printed.has(Rate, Antiderivative)
            or bool(scope.comparing)
            or is_costly(relation, Setting())  # What a definition costs is paid only once.
        )
        sample = list(points(scope.setting, *known, count=3 * _SIEVE_POINTS))
        if witness := reading.decision.counterexample:
            sample = [{**point, **witness.point} for point in sample[:1]] + sample
        sieves = (Evaluator(scope.setting, point, sifts=True) for point in sample)
        self._sieves = list(
            islice((s for s in sieves if _has_values(relation, s)), _SIEVE_POINTS + 1)
        )
        self._sieves = self._sieves or [
            Evaluator(scope.setting, point, sifts=True) for point in sample[:_SIEVE_POINTS]
        ]
        on_edge = {symbol: float(value) for symbol, value in scope.boundary.items()}
        self._edges = [
            Evaluator(scope.setting, {**s.point, **on_edge}, sifts=True)
            for s in self._sieves[:2]
            if on_edge
        ]

    def singles(self, least: float = 0, below: float = float("inf")) -> Iterator[Found]:
        edits = sorted([*self._solved_numbers(), *self._edits], key=lambda edit: edit.cost)
        edits = [edit for edit in edits if not self._is_loose or edit.cost <= _DEAREST_IF_LOOSE]
        edits = [edit for edit in edits if edit.cost < below]
        likeliest = islice(filter(self._suits_units, edits), _MOST_SLOW) if self._is_slow else edits
        yield from self._each(edit for edit in likeliest if edit.cost >= least)

    def products(self) -> Iterator[Found]:
        """Where units clash, one symbol may stand in the place of several."""
        if self._clashes and not self._needs_resolving:
            symbols = {latex: self._scope.meanings[name] for name, latex in self._symbols().items()}
            yield from self._each(products(self._link, self._build, symbols, self._sieves))

    def _each(self, edits: Iterable[Edit]) -> Iterator[Found]:
        candidates = (Candidate(edit.cost, (edit,)) for edit in edits)
        return self._search.best(candidates, _COST_WINDOW / (3 if self._is_slow else 1))

    def _suits_units(self, edit: Edit) -> bool:
        if self._needs_resolving or not self._scope.setting.units:
            return True
        with suppress(NotRead):
            edited = self._build.variant(self._link.with_part(edit.path, edit.part))
            return not self._gauge.clash(edited)
        return False

    def pairs(self) -> Iterator[Found]:
        """Two edits at once, among the likelier ones that bring in no unexpected symbol."""
        if self._is_loose:
            return
        scope = self._scope
        expected = {"", *(node.text for _, node in self._link.walk() if node.kind == "name")}
        expected |= {name for name, meaning in scope.meanings.items() if meaning in scope.expected}
        usable = (e for e in self._edits if e.symbol in expected and e.cost <= _DEAREST_IN_A_PAIR)
        rarity = 0 if self._clashes else _SYMBOL_IN_A_PAIR
        costs = [(edit.cost + rarity * bool(edit.symbol), edit) for edit in usable]
        likeliest = sorted(costs, key=itemgetter(0))[:_MOST_PAIRED]
        pairs = (
            Candidate(a + b, (first, second))
            for (a, first), (b, second) in combinations(likeliest, 2)
            if min(first.cost, second.cost) < _ADDITION
            or first.part.kind == second.part.kind == "name"
        )
        ranked = sorted(pairs, key=itemgetter(0))[: _MOST_SLOW if self._is_slow else _MOST_PAIRS]
        yield from self._search.best(ranked, 0)

    def _sifted(self, edits: Edits) -> bool:
        first = edits[0]
        link = (
            combined(self._link, *edits)
            if edits[1:]
            else self._link.with_part(first.path, first.part)
        )
        return link is not None and (first.is_rounded or self._passes(link))

    def _symbols(self) -> dict[str, str]:
        """The LaTeX of one name for each thing that a repair may bring in."""
        present = {node.text for _, node in self._link.walk()}
        chosen: dict[sp.Expr, str] = {}
        spellings, setting = self._scope.spellings, self._scope.setting
        # Where the step is known, a symbol that rests on any other input cannot help.
        inputs = set(setting.free(*self._scope.expected, *self._build(self._link).atoms(sp.Symbol)))
        for name in sorted(spellings, key=lambda name: name not in present):
            meaning = self._scope.meanings[name]
            unrelated = self._scope.expected and not inputs.issuperset(setting.free(meaning))
            # A factor of zero would hide any term, and explain none.
            if setting.definitions.get(meaning) != 0 and not unrelated:
                chosen.setdefault(meaning, name)
        return {name: spellings[name] for name in chosen.values()}

    def _solved_numbers(self) -> Iterator[Edit]:
        def gap(link: Node) -> float:
            left, right = map(self._sieves[0], self._scope.resolved(self._build.variant(link)).args)
            return float(left - right)

        is_varying = bool(self._sieves and self._sieves[0].point)
        return solved_numbers(self._link, gap, is_varying) if self._sieves else iter(())

    def _passes(self, link: Node) -> bool:
        passed = 0
        try:
            relation = printed = self._build.variant(link)
            if self._needs_resolving:
                relation = self._scope.resolved(relation)
        except (NotRead, UnknownDependence, TooHard):
            return False
        try:
            if not all(nearly_equal(e(relation.lhs), e(relation.rhs)) for e in self._edges):
                return False
        except Undefined:
            return False
        for sieve in self._sieves:
            with suppress(Undefined):
                if not holds_in_floats(relation, sieve, _ROUGH if self._is_slow else SIFTING):
                    return False
                # An edit that makes both sides vanish holds, and says nothing.
                passed += bool(sieve(relation.lhs) or sieve(relation.rhs) or 0 in relation.args)
        return passed >= min(2, len(self._sieves)) > 0 and not self._is_empty(link, printed)

    def _is_empty(self, link: Node, printed: sp.Rel) -> bool:
        """Whether an edit has only made both sides say the same, so that nothing is claimed."""
        if plain_part(link.children[0]) == plain_part(link.children[1]):
            return bool(printed.atoms(sp.Symbol))
        with suppress(TooHard):
            speaks_of_results = printed.atoms(sp.Symbol) & self._scope.setting.definitions.keys()
            return bool(speaks_of_results) and evaluated(printed.lhs) == evaluated(printed.rhs)
        return False

    def _confirmed(self, edits: tuple[Edit, ...]) -> Found | None:
        edits = tuple(sorted(edits, key=lambda edit: edit.fault))
        latex = spliced(self._source, edits, self._link)
        spend(_OPERATIONS_TO_READ * len(latex))
        try:
            judgement = self._rejudge(latex)
        except NotRead:
            return None
        if not judgement.verdict.holds:
            return None
        description = ", and ".join(edit.description for edit in edits)
        repair = Repair(latex, description, plain_text(judgement.formula)[0], judgement.verdict)
        return Found(repair, edits, self._reading)
