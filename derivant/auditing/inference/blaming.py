"""Decides which equations to accuse, so that one typo gives one finding."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from derivant.auditing.inference.confirming import Confirmation, confirm
from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.measuring import Clash, Measurer
from derivant.auditing.inference.search import Sources
from derivant.auditing.inference.senses import Senses
from derivant.auditing.inference.slips import Slip, find_slip
from derivant.auditing.inference.stated import Stated, names_in
from derivant.auditing.inference.tracing import Trace, Tracer
from derivant.auditing.inference.weighing import ENOUGH, Witnesses, weight
from derivant.auditing.repairing.splicing import spliced
from derivant.checking.deadline import OutOfTime, within

_LASTING = 2
"""Within how many equations a new symbol must come up again, to count as meant."""


@dataclass(frozen=True)
class Accusation:
    """A slip, a clash of dimensions, or both.

    `contradicted_by` is the later equation that shows a premise to be misprinted.
    """

    slip: Slip | None = None
    refutation: Confirmation | None = None
    clash: Clash | None = None
    contradicted_by: Stated | None = None


class Judge:
    def __init__(self, tracer: Tracer, traces: dict[Stated, list[Trace]], senses: Senses) -> None:
        self._tracer, self._traces, self._senses = tracer, traces, senses
        self._all = [trace for links in traces.values() for trace in links]
        self._for_printed: dict[Stated, list[Stated]] = defaultdict(list)
        self._for_repaired: dict[Stated, list[Stated]] = defaultdict(list)
        self._uses: dict[str, list[Stated]] = defaultdict(list)
        for trace in self._all:
            self._record(trace)
        self.accused: dict[Stated, Accusation] = {}
        self.measurer = self._measured(last=[trace for trace in self._all if trace.slip])

    def judge(self) -> None:
        for trace in self._all:
            if not trace.follows and trace.stated not in self.accused:
                with suppress(OutOfTime, RecursionError):
                    within(self._tracer.seconds, partial(self._judge, trace))
        for trace in self._all:
            with suppress(OutOfTime, RecursionError):
                within(self._tracer.seconds, partial(self._without_unmade_repairs, trace))
        self.measurer = self._measured(last=[])
        for clash in self.measurer.clashes():
            stated = clash.fact.owner
            assert stated is not None
            if clash.is_telling and not any(
                other in self.accused for other in (stated, *clash.equations)
            ):
                self.accused[stated] = Accusation(clash=clash)

    def _record(self, trace: Trace) -> None:
        for name in names_in(trace.claim.link):
            self._uses[name].append(trace.stated)
        for fact in trace.sources if trace.follows and not trace.stated.is_inline else ():
            if fact.owner and fact.owner is not trace.stated:
                (self._for_repaired if fact.is_repair else self._for_printed)[fact.owner].append(
                    trace.stated
                )

    def _measured(self, last: list[Trace]) -> Measurer:
        facts = []
        for trace in self._all:
            accusation = self.accused.get(trace.stated)
            if accusation and accusation.slip and accusation.slip.claim is trace.claim:
                facts.append(accusation.slip.repaired)
            elif not (
                trace.follows or trace.stated.is_aside or accusation or (trace.slip and last)
            ):
                facts.append(trace.claim)
        return Measurer([*facts, *(trace.claim for trace in last)], self._senses)

    def _judge(self, trace: Trace) -> None:
        stated, slip = trace.stated, trace.slip
        if not (slip or (trace.closest and stated.lead_in.derives)):
            return
        if slip and self._mended(trace, slip.sources):
            return
        witnesses = self._witnesses(trace, slip)
        is_likely = slip is not None and weight(slip, witnesses, self._senses) >= ENOUGH
        is_borne_out = bool(witnesses.for_printed) and not witnesses.for_repaired
        may_be_right = not (witnesses.dimensions_agree or witnesses.for_repaired)
        if may_be_right and self._blames_a_premise(trace, is_borne_out, has_own_slip=is_likely):
            return
        if slip and is_likely and (accusation := self._confirmed(slip)):
            self.accused[stated] = accusation

    def _witnesses(self, trace: Trace, slip: Slip | None) -> Witnesses:
        stated, names = trace.stated, names_in(trace.claim.link)
        fits = partial(self.measurer.fits, trace.claim)
        return Witnesses(
            tuple(self._for_printed[stated]),
            tuple(self._for_repaired[stated]),
            dimensions_agree=slip is not None
            and not fits(trace.claim.link)
            and fits(slip.repaired.link),
            source_has_a_stray=slip is not None and self._has_a_stray(slip.sources),
            is_in_chain=trace.place > 0,
            new_names=frozenset(name for name in names if self._uses[name][0] is stated),
            lasting_names=frozenset(
                name
                for name in names
                if any(0 < later.rank - stated.rank <= _LASTING for later in self._uses[name])
            ),
        )

    def _has_a_stray(self, sources: Sources) -> bool:
        def is_known(name: str) -> bool:
            return len(set(self._uses[name])) > 1 or self._senses.is_mentioned(name)

        lost, foreign = ([s.name for s in symbols] for symbols in (sources.lost, sources.foreign))
        return bool(lost and foreign) and is_known(foreign[0]) and not is_known(lost[0])

    def _blames_a_premise(self, trace: Trace, is_borne_out: bool, has_own_slip: bool) -> bool:
        """Whether the slip is in one of its sources, which nothing else bears out."""
        if trace.place > 0 or not (trace.stated.lead_in.derives or trace.slip):
            return False
        candidates = []
        for sources in [trace.slip.sources] if trace.slip and has_own_slip else trace.closest:
            for premise in filter(self._is_unsupported, sources.facts):
                others = (trace.claim, *(fact for fact in sources.facts if fact is not premise))
                turned = _turned(premise, others, sources)
                slip = turned and find_slip(
                    premise, [turned], self._tracer.sieve, self._tracer.notation
                )
                if slip and self._is_to_blame(slip, trace, sources, is_borne_out, has_own_slip):
                    candidates.append((slip, sources))
        for slip, sources in sorted(candidates, key=lambda pair: pair[0].cost):
            if accusation := self._confirmed(slip):
                assert slip.claim.owner is not None
                self.accused[slip.claim.owner] = replace(accusation, contradicted_by=trace.stated)
                self._mended(trace, sources)
                return True
        return False

    def _is_to_blame(
        self, slip: Slip, trace: Trace, sources: Sources, is_borne_out: bool, has_own_slip: bool
    ) -> bool:
        premise = slip.claim
        if slip.edit.symbol[:1] == premise.link.at(slip.edit.path).text[:1] != "":
            return False  # It is the later equation that has specialised the symbol.
        fits = partial(self.measurer.fits, premise)
        if not fits(slip.repaired.link):
            return False
        clashes = not fits(premise.link)
        if has_own_slip and not (is_borne_out or clashes or self._fails_again(premise, trace)):
            return False
        claim = trace.claim
        witnesses = Witnesses(dimensions_agree=clashes, is_in_chain=trace.place > 0)
        score = weight(slip, witnesses, self._senses, claim) + is_borne_out - bool(sources.foreign)
        return score >= ENOUGH + 0.5 * (not has_own_slip)

    def _fails_again(self, premise: Fact, trace: Trace) -> bool:
        return any(
            other.stated is not trace.stated and other.slip and premise in other.slip.sources.facts
            for other in self._all
        )

    def _is_unsupported(self, fact: Fact) -> bool:
        stated = fact.owner
        if stated is None or fact.is_repair or fact.is_rounded or stated in self.accused:
            return False
        is_premise = any(
            trace.claim is fact and not trace.follows for trace in self._traces[stated]
        )
        is_exempt = stated.display.given or stated.is_aside or stated.is_inline
        return is_premise and not is_exempt and not self._for_printed[stated]

    def _mended(self, trace: Trace, sources: Sources) -> bool:
        """Whether it follows once the sources that are accused are repaired."""
        facts = tuple(self._as_repaired(fact) for fact in sources.facts)
        if facts != sources.facts and self._tracer.sieve.passes(trace.claim, facts):
            confirmation = confirm(trace.claim, facts, self._tracer.notation.angles)
            if confirmation.verdict.holds:
                trace.sources, trace.confirmation, trace.slip = facts, confirmation, None
        return trace.follows

    def _as_repaired(self, fact: Fact) -> Fact:
        slip = self.accused[fact.owner].slip if fact.owner in self.accused else None
        if slip is None or slip.claim is not fact:
            return fact
        repaired = replace(slip.repaired, is_repair=True)
        repaired.essential = self._tracer.sieve.essential(repaired)
        return repaired

    def _confirmed(self, slip: Slip) -> Accusation | None:
        """Only what is refuted as printed, and holds as repaired, is accused."""
        claim, facts, angles = slip.claim, slip.sources.facts, self._tracer.notation.angles
        assert claim.owner is not None
        clash = next((one for one in self.measurer.clashes() if one.fact is claim), None)
        if slip.verdicts:
            return Accusation(slip, clash=clash)
        refutation = confirm(claim, facts, angles)
        if not refutation.verdict.accuses or not slip.is_outside_calculus:
            return None
        kept, verdicts, written = [], [], set()
        for edit, repaired in slip.edits:
            latex = spliced(claim.owner.latex, (edit,), claim.link)
            verdict = confirm(repaired, facts, angles).verdict
            if verdict.holds and latex not in written:
                written.add(latex)
                kept.append((edit, repaired))
                verdicts.append(verdict)
        slip = replace(slip, edits=tuple(kept), verdicts=tuple(verdicts))
        return Accusation(slip, refutation, clash) if kept else None

    def _without_unmade_repairs(self, trace: Trace) -> None:
        """What follows from a repair that is not proposed follows from that repair's sources."""
        if not trace.follows:
            return
        facts = self._printed(trace.sources)
        if facts != trace.sources:
            trace.confirmation, trace.sources = None, ()
            found = confirm(trace.claim, facts, self._tracer.notation.angles)
            trace.sources, trace.confirmation = (
                (facts, found) if found.verdict.holds else ((), None)
            )

    def _printed(self, facts: tuple[Fact, ...]) -> tuple[Fact, ...]:
        printed: list[Fact] = []
        for fact in facts:
            is_unmade = fact.is_repair and fact.owner not in self.accused
            printed += self._printed(fact.stands_for) if is_unmade else [fact]
        return tuple(dict.fromkeys(printed))


def _turned(premise: Fact, others: tuple[Fact, ...], sources: Sources) -> Sources | None:
    """The same set, seen from one of its premises: what was lost there is foreign here."""
    if not sources.lost <= premise.symbols:
        return None
    return Sources(others, sources.cost, foreign=sources.lost, lost=sources.foreign)
