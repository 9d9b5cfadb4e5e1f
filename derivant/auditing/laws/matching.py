"""Whether one formula is a law under some matching of symbols, or is one edit from it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import sympy as sp

from derivant.auditing.evidence.meanings import Sense
from derivant.auditing.laws.fitting import Fitter, Matching
from derivant.auditing.laws.forms import POINTS, RATIO, Case, forms_of, slots_of
from derivant.auditing.laws.law import Law
from derivant.auditing.laws.outlines import Outline, outlines
from derivant.auditing.laws.shadow import Manner, makeup
from derivant.auditing.laws.slips import edits_of, kind_of
from derivant.auditing.repairing.search import Candidate, Edits, RepairSearch
from derivant.auditing.repairing.splicing import Edit, spliced
from derivant.checking import terms
from derivant.checking.budget import spend
from derivant.checking.entailment import entail
from derivant.checking.on_arrays import Array, glanced
from derivant.checking.question import Context
from derivant.checking.variety import FEWEST_POINTS
from derivant.following.flattening import relation
from derivant.following.statements import names_in
from derivant.reading.tree import Node

DISTINCTIVE = 10
"""The size from which a law's shape says more than its letters do."""
_MOST_LIKELY = 240
_MOST_UNLIKELY = 5040
_MOST_CLASHES = 2
_MOST_PIECES = 2
_MOST_EDITED = 4
_MOST_CONFIRMED = 6
_COST_WINDOW = 0.39


@dataclass(frozen=True)
class Match:
    """How a formula is a law, once the `edit` is made if there is one."""

    outline: Outline
    matching: Matching
    edit: Edit | None = None


class Trial:
    """One outline, at the points of a law under each of several matchings."""

    def __init__(self, outline: Outline, matchings: Sequence[Matching]) -> None:
        self.outline = outline
        self.matchings = [one for one in matchings if one.case.points is not None]
        shape = (len(self.matchings), len(outline.unknowns) + 1, POINTS)
        rows = np.array([_rows(one) for one in self.matchings]).reshape(shape).swapaxes(0, 1)
        self._symbols = [unknown.symbol for unknown in outline.unknowns]
        self._known: dict[sp.Basic, Array] = dict(zip(self._symbols, rows, strict=False))
        is_by_ratio = np.array([one.case.is_by_ratio for one in self.matchings], bool)
        self._ratio = np.where(is_by_ratio[:, None], rows[-1], 1)

    def holding(self, link: Node) -> Matching | None:
        """The best matching under which a formula in just these unknowns is the law."""
        left, right = self.outline.shadow.sides(link)
        if not self.matchings or terms.symbols_in(terms.add(left, right)) != set(self._symbols):
            return None
        spend(len(self.matchings))
        parts = [[glanced(t, self._known) for t in sp.Add.make_args(s)] for s in (left, right)]
        with np.errstate(all="ignore"):
            gap = sum(parts[0]) - self._ratio * sum(parts[1])
            scale = sum(abs(part) for side in parts for part in side)
            holds, defined = abs(gap) < 1e-8 * scale, np.isfinite(gap)
        counts = (holds & defined).sum(axis=1)
        passed = np.flatnonzero(counts >= np.maximum(FEWEST_POINTS, 0.7 * defined.sum(axis=1)))
        return max((self.matchings[n] for n in passed), key=lambda one: one.share, default=None)

    def is_confirmed(self, link: Node, matching: Matching) -> bool:
        """Whether it follows from the law, and would not hold without it."""
        case = matching.case
        names = {case.symbols[p]: s for p, s in zip(matching.places, self._symbols, strict=True)}
        law = relation("=", *(terms.replaced(side, names) for side in case.equation.args))
        left, right = self.outline.shadow.sides(link)
        claim = relation("=", left, terms.multiply(RATIO, right) if case.is_by_ratio else right)
        context = Context(prove=False)
        follows = entail([law], [claim], context).verdict.holds
        return follows and not entail([], [claim], context).verdict.holds


class Matcher:
    """One reading of one formula, whose LaTeX is `source`, against one law."""

    def __init__(
        self,
        law: Law,
        link: Node,
        source: str,
        derivatives: Mapping[str, tuple[str, tuple[str, ...]]],
        sense_of: Callable[[str], Sense],
    ) -> None:
        self._fitter = Fitter(slots_of(law), sense_of)
        self._link, self._source = link, source
        cases: dict[Manner, dict[int, list[Case]]] = defaultdict(lambda: defaultdict(list))
        for form in forms_of(law):
            for case in form.cases:
                cases[form.manner][len(case.symbols)].append(case)
        self._pairs = [
            (outline, [c for c in own[len(outline.unknowns)] if _are_alike(outline, c)])
            for manner, own in cases.items()
            for outline in outlines(link, manner, derivatives, set(own))
        ]
        self._pairs.sort(key=lambda pair: len(pair[0].pieces))
        self._likely = list(self._trials(_least_share, 0, _MOST_LIKELY))

    def match(self) -> Match | None:
        """Under a matching that its letters and descriptions make likely."""
        held = ((trial, trial.holding(self._link)) for trial in self._likely)
        shares = {trial: matching.share for trial, matching in held if matching}
        return next(self._matches(sorted(shares, key=lambda trial: -shares[trial])), None)

    def misused_letters(self) -> list[str] | None:
        """The fewest of the law's own letters that, with other meanings, would make it right.

        None if it is wrong under every matching, however unlikely.
        """
        rivals = self._matches(self._trials(lambda _: 0, _MOST_CLASHES, _MOST_UNLIKELY))
        misused = (self._fitter.misused(one.outline, one.matching) for one in rivals)
        return min(misused, key=len, default=None)

    def repairs(self, sides: tuple[int, ...], angles: frozenset[str]) -> list[Match]:
        """The likeliest edits of some `sides` that make it the law, and keep all its symbols."""
        trials = [one for one in self._likely if len(one.outline.pieces) <= _MOST_PIECES]
        trials.sort(key=lambda one: -max(m.share for m in one.matchings))
        if not trials:
            return []
        edits = [e for e in edits_of(self._link, self._source, angles) if e.path[0] in sides]
        found = (self._repairs(trial, edits) for trial in trials[:_MOST_EDITED])
        return next(filter(None, found), [])

    def _repairs(self, trial: Trial, edits: list[Edit]) -> list[Match]:
        def edited(edits: Edits) -> Node:
            return self._link.with_part(edits[0].path, edits[0].part)

        def confirmed(edits: Edits) -> Match | None:
            if _sums_of_numbers(edited(edits)) > _sums_of_numbers(self._link):
                return None  # Nobody meant to write 1 − 2.
            matching = trial.holding(edited(edits))
            if matching is None or not trial.is_confirmed(edited(edits), matching):
                return None
            return Match(trial.outline, matching, edits[0])

        def written(match: Match) -> str:
            assert match.edit is not None
            return "".join(spliced(self._source, (match.edit,), self._link).split())

        search = RepairSearch(
            lambda edits: trial.holding(edited(edits)) is not None,
            confirmed,
            written,
            _MOST_CONFIRMED,
        )
        # Of two equal repairs, a sign is likelier than cot for tan.
        candidates = (
            Candidate(edit.cost, (edit,), 0.05 * (kind_of(edit, self._link) == "other"))
            for edit in edits
            if not trial.outline.hides(edit.path)
        )
        return list(search.best(candidates, _COST_WINDOW))

    def _trials(
        self, least_share: Callable[[Case], float], most_clashes: int, most: int
    ) -> Iterator[Trial]:
        for outline, cases in self._pairs:
            each = (self._fitter.matchings(outline, c, least_share(c), most_clashes) for c in cases)
            matchings = [one for own in each for one in islice(own, most)]
            matchings = [one for one in matchings if not self._fitter.rules_out(outline, one)]
            if matchings and (trial := Trial(outline, matchings)).matchings:
                yield trial

    def _matches(self, trials: Iterable[Trial]) -> Iterator[Match]:
        for trial in trials:
            matching = trial.holding(self._link)
            if matching is not None and trial.is_confirmed(self._link, matching):
                yield Match(trial.outline, matching)


def _least_share(case: Case) -> float:
    """Of its symbols that must fit. Any product of two things is nearly Ohm's law."""
    return 0.4 if case.size >= DISTINCTIVE else 0.6


def _are_alike(outline: Outline, case: Case) -> bool:
    ours, theirs = terms.add(*outline.sides), terms.add(case.left, case.right)
    is_of_its_size = terms.tree_size(ours) < 2 * terms.tree_size(theirs) + 8
    return is_of_its_size and makeup(ours) == makeup(theirs)


def _sums_of_numbers(link: Node) -> int:
    sums = (node for _, node in link.walk() if node.kind == "add" and node.children[1:])
    return sum(not names_in(one) for one in sums)


def _rows(matching: Matching) -> Array:
    assert matching.case.points is not None
    return matching.case.points[[*matching.places, -1]]
