"""Decides which equations to accuse, so that one typo gives one finding."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from derivant.auditing.unscripted.evidence import ADDITION, ENOUGH, Witnesses, may_be_meant, weight
from derivant.auditing.unscripted.meanings import Senses
from derivant.auditing.unscripted.misprints import Misprints, Slip
from derivant.auditing.unscripted.spelling import Spelling
from derivant.auditing.unscripted.unit_clashes import Clash, Measurer
from derivant.checking.entailment import entail
from derivant.checking.question import Context, Entailment
from derivant.following.flattening import is_relation
from derivant.following.links import Link
from derivant.following.scope import Scope
from derivant.following.statements import Stated, names_in
from derivant.following.tracing import Trace, Tracer
from derivant.lowering.subscripts import symbol

_LASTING = 2
"""Within how many equations a new symbol must come up again, to count as meant."""
_BEARING = 3
"""Within how many equations a later one bears on a slip, unless it cites it."""
_MOST_PREMISES = 3
_LAWLESS = ("transform", "opaque", "limit", "between", "integral")


@dataclass(frozen=True)
class Conflict:
    """A link that its sources refute, and that would follow after a `slip` in one of them."""

    sources: tuple[Link, ...]
    refutation: Entailment
    slip: Slip


@dataclass(frozen=True)
class Accusation:
    """A slip, a clash of dimensions, or both; or else a conflict.

    `contradicted_by` is the later equation that shows a premise to be misprinted.
    """

    slip: Slip | None = None
    clash: Clash | None = None
    contradicted_by: Stated | None = None
    conflict: Conflict | None = None


class Judge:
    def __init__(
        self, tracer: Tracer, traces: Sequence[Trace], senses: Senses, spelling: Spelling
    ) -> None:
        self.ledger, self._tracer, self._all = tracer.ledger, tracer, traces
        self._senses, self._spelling = senses, spelling
        self.traces: dict[Stated, list[Trace]] = defaultdict(list)
        self._of_link = {trace.link: trace for trace in traces}
        self._for_printed: dict[Stated, list[Stated]] = defaultdict(list)
        self._uses: dict[str, list[Stated]] = defaultdict(list)
        self._mended_names: set[str] = set()
        for link in self.ledger.links:
            for name in link.names:
                self._uses[name].append(link.owner)
        for trace in traces:
            self.traces[trace.link.owner].append(trace)
            for source in trace.sources if trace.follows and not trace.link.owner.is_inline else ():
                if source.owner is not trace.link.owner:
                    self._for_printed[source.owner].append(trace.link.owner)
        self.accused: dict[Stated, Accusation] = {}
        self.measurer = self._measured(
            last=[t.link for t in traces if not t.follows and self._is_meant(t)]
        )

    def judge(self) -> None:
        for place, trace in enumerate(self._all):
            if not trace.follows and not self._mended_names.isdisjoint(trace.link.names):
                self._tracer.retrace(trace)
            if not trace.follows and trace.link.owner not in self.accused and self._is_meant(trace):
                self._tracer.bounded(partial(self._judge, trace, place))
        self.measurer = self._measured(last=[])
        for clash in self.measurer.clashes():
            stated = clash.link.owner
            if clash.is_telling and not any(
                other in self.accused for other in (stated, *clash.equations)
            ):
                self.accused[stated] = Accusation(clash=clash)

    def _is_meant(self, trace: Trace) -> bool:
        link = trace.link
        is_exact = link.node.text == "=" and not link.is_rounded and link.case is None
        if link.owner.lead_in.poses and not link.place:
            return False
        if trace.restates:
            return False  # What is wrong with it is said of the first copy.
        # A slip cannot be told from a law of the operator that is not known.
        if trace.unknown_operator and any(node.kind in _LAWLESS for _, node in link.node.walk()):
            return False
        words, rank = link.owner.lead_in, link.owner.rank
        if not (words.derives or words.cited or link.place or link.owner.display.is_continued):
            # With no words, only a recasting of the last equations, or an identity, could be accused.
            is_recast = all(
                any(0 < rank - other.rank <= _BEARING for other in self._uses[name])
                for name in link.names
            )
            left, right = map(names_in, link.node.children)
            if not ((is_recast and link.size >= 5) or left == right):
                return False
        has_new = any(self._uses[name][0] is link.owner for name in link.names)
        return (
            is_exact
            and not trace.cause
            and trace.entailment is None
            and may_be_meant(link, has_new)
        )

    def _measured(self, last: list[Link]) -> Measurer:
        links, doubted = [], set(last)
        for trace in self._all:
            accusation = self.accused.get(trace.link.owner)
            if accusation and accusation.slip and accusation.slip.claim is trace.link:
                links.append(accusation.slip.repaired)
            elif not (trace.follows or accusation or trace.link in doubted or trace.cause):
                is_a_case = bool(trace.link.owner.readings[0].conditions)
                links += [trace.link] * (is_relation(trace.link.node) and not is_a_case)
        return Measurer([*links, *last], self._senses)

    def _judge(self, trace: Trace, place: int) -> None:
        link, words = trace.link, trace.link.owner.lead_in
        scope = Scope(self.ledger, link, link)
        misprints = Misprints(scope, scope.nearest(), self._tracer.whole)
        before = self._all[place - 1]
        # The side that the link before has borne out is not at fault.
        is_borne_out = link.place > 0 and before.link.owner is link.owner and before.follows
        is_announced = words.derives or link.place > 0 or link.owner.display.is_continued
        slip = misprints.slip(
            self._spelling, (1,) if is_borne_out else (1, 0), 9 if is_announced else ADDITION
        )
        if not (slip or words.derives):
            return
        witnesses = self._witnesses(trace, slip, place)
        is_likely = slip is not None and weight(slip, witnesses, self._senses) >= ENOUGH
        premises = (
            slip.sources
            if slip and is_likely
            else [own for f in misprints.facts for own in f.links]
        )
        if not (witnesses.dimensions_agree or witnesses.for_repaired or link.place):
            is_used = bool(witnesses.for_printed)
            if self._blames_a_premise(trace, premises, is_used, has_own_slip=is_likely):
                return
        if slip and is_likely:
            self._accuse(slip)

    def _accuse(self, slip: Slip, contradicted_by: Stated | None = None) -> None:
        self.accused[slip.claim.owner] = Accusation(
            slip, self._clash_in(slip.claim), contradicted_by
        )
        self.ledger.repair(slip.claim, slip.repaired)
        self._mended_names.update(slip.claim.names)

    def _witnesses(self, trace: Trace, slip: Slip | None, place: int) -> Witnesses:
        link, stated = trace.link, trace.link.owner
        fits = partial(self.measurer.fits, link)
        return Witnesses(
            tuple(self._for_printed[stated]),
            tuple(self._for_repaired(slip, place)) if slip else (),
            dimensions_agree=slip is not None and not fits(link.node) and fits(slip.repaired.node),
            source_has_a_stray=slip is not None and self._has_a_stray(slip),
            is_in_chain=link.place > 0,
            new_names=frozenset(name for name in link.names if self._uses[name][0] is stated),
            lasting_names=frozenset(
                name
                for name in link.names
                if any(0 < later.rank - stated.rank <= _LASTING for later in self._uses[name])
            ),
        )

    def _for_repaired(self, slip: Slip, place: int) -> list[Stated]:
        """Later equations that go on from the same sources, as if it had been printed right."""
        stated, sources = slip.claim.owner, {self.ledger.printed(link) for link in slip.sources}
        found = []
        for trace in self._all[place + 1 : place + 1 + 10 * _BEARING]:
            later, grounds = trace.link.owner, self.ledger.rests_on.get(trace.link, frozenset())
            is_near = stated.is_cited_by(later) or 0 < later.rank - stated.rank <= _BEARING
            if (
                is_near
                and sources
                and sources <= grounds
                and slip.claim not in grounds
                and not later.is_inline
            ):
                found.append(later)
        return found

    def _has_a_stray(self, slip: Slip) -> bool:
        def is_known(name: str) -> bool:
            return len(set(self._uses[name])) > 1 or self._senses.is_mentioned(name)

        return (
            any(map(is_known, slip.foreign))
            and bool(slip.lost)
            and not any(map(is_known, slip.lost))
        )

    def _blames_a_premise(
        self, trace: Trace, premises: list[Link], is_used: bool, has_own_slip: bool
    ) -> bool:
        """Whether the slip is in one of its sources, which nothing else bears out."""
        candidates = []
        doubted = [premise for premise in dict.fromkeys(premises) if self._is_unsupported(premise)]
        for premise in doubted[:_MOST_PREMISES]:
            scope = Scope(self.ledger, premise, trace.link, [premise]).supposing(
                trace.link, [premise]
            )
            others = [trace.link, *(other for other in premises if other is not premise)]
            slip = Misprints(scope, others, self._tracer.whole).slip(
                self._spelling, (1, 0), ADDITION
            )
            if slip and trace.link in slip.sources and self._is_to_blame(slip, trace, is_used):
                candidates.append(slip)
        borne_out = [slip for slip in candidates if is_used or self._is_borne_out(slip, trace)]
        if borne_out:
            self._accuse(min(borne_out, key=lambda slip: slip.edit.cost), trace.link.owner)
            self._tracer.retrace(trace)
        elif candidates and not has_own_slip:
            self._accuse_of_a_conflict(trace.link, min(candidates, key=lambda slip: slip.edit.cost))
        return trace.link.owner in self.accused or bool(borne_out)

    def _accuse_of_a_conflict(self, link: Link, slip: Slip) -> None:
        """Either it or a source is wrong. All that is sure is that it does not follow as printed."""
        scope = Scope(self.ledger, link, link)
        sources = [slip.claim, *(source for source in slip.sources if source is not link)]
        names = {name for one in (link, *sources) for name in one.names}
        near = (
            one
            for one in scope.recent()[: _BEARING * 2]
            if one.is_equality and names.issuperset(one.names)
        )
        # It must fail with all else that is said of its symbols, too.
        facts = (
            fact for one in dict.fromkeys([*sources, *near]) for fact in islice(scope.facts(one), 1)
        )
        rows = [row for fact in facts for row in fact.rows]
        context = Context(self._tracer.whole, angles=frozenset(map(symbol, self._spelling.angles)))
        refutation = entail(rows, scope.fact(link).rows, context)
        if refutation.verdict.accuses:
            self.accused[link.owner] = Accusation(
                conflict=Conflict(tuple(sources), refutation, slip)
            )

    def _is_to_blame(self, slip: Slip, trace: Trace, is_used: bool) -> bool:
        premise = slip.claim
        if slip.edit.symbol[:1] == premise.node.at(slip.edit.path).text[:1] != "":
            return False  # It is the later equation that has specialised the symbol.
        witnesses = Witnesses(dimensions_agree=self._clash_in(premise) is not None)
        score = weight(slip, witnesses, self._senses, trace.link) + is_used - bool(slip.lost)
        return self.measurer.fits(premise, slip.repaired.node) and score >= ENOUGH + 0.5

    def _is_borne_out(self, slip: Slip, trace: Trace) -> bool:
        """Whether more speaks against the premise than the one equation that fails to follow."""
        return self._clash_in(slip.claim) is not None or self._fails_again(slip, trace)

    def _clash_in(self, link: Link) -> Clash | None:
        return next((one for one in self.measurer.clashes() if one.link is link), None)

    def _fails_again(self, slip: Slip, trace: Trace) -> bool:
        """Whether another equation, too, follows only once the premise is repaired."""
        place = self._all.index(trace)
        others = [
            t
            for t in self._all[place + 1 : place + 1 + _BEARING]
            if not t.follows and not t.is_definition
        ]
        return any(
            self._tracer.would_follow(other, slip.claim, slip.repaired, trace.link)
            for other in others
        )

    def _is_unsupported(self, link: Link) -> bool:
        stated, trace = link.owner, self._of_link.get(link)
        if trace is None or trace.follows or link.is_rounded or stated in self.accused or link.case:
            return False
        return not (stated.is_inline or self._for_printed[stated])
