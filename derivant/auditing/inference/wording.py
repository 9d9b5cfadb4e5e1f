"""Writes the finding on each statement."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from derivant.auditing.finding import Finding, Repair
from derivant.auditing.inference.blaming import Accusation, Judge
from derivant.auditing.inference.confirming import Confirmation
from derivant.auditing.inference.facts import Fact
from derivant.auditing.inference.flattening import symbol
from derivant.auditing.inference.measuring import Clash
from derivant.auditing.inference.senses import Sense
from derivant.auditing.inference.slips import MOST_REPAIRS
from derivant.auditing.inference.stated import Stated, names_in
from derivant.auditing.inference.tracing import Trace, Tracer
from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.splicing import Edit, spliced
from derivant.auditing.scope import Scope
from derivant.checking.dimensions import clash, dimension_of
from derivant.checking.verdict import Verdict
from derivant.names import pretty_unit
from derivant.reading.documents.quantities import spelt
from derivant.reading.errors import BeyondReader, NotRead
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_of, plain_part, plain_text
from derivant.reading.tree import Formula, Node

_DEAREST_UNIT_REPAIR = 1.6
_MOST_SYMBOLS_OFFERED = 40


class Wording:
    def __init__(self, tracer: Tracer, judge: Judge, found: list[Stated]) -> None:
        self._tracer, self._judge = tracer, judge
        self._found = found
        self._named: dict[str, Stated] = {}
        self._carried: dict[Stated, list[str]] = {}

    def findings(self, traces: dict[Stated, list[Trace]]) -> Iterator[Finding]:
        for stated in self._found:
            if not (stated.is_aside or (stated.is_inline and stated.error)):
                yield self._finding(stated, traces[stated])
            self._named |= dict.fromkeys((stated.display.label, *stated.display.keys), stated)

    def _finding(self, stated: Stated, traces: list[Trace]) -> Finding:
        text = " ".join(stated.latex.split())
        blank = Finding(
            "equation",
            stated.display.label,
            stated.latex,
            Verdict.PREMISE,
            "",
            stated.line,
            text=text,
            file=stated.file,
        )
        if stated.readings:
            blank = replace(blank, text=plain_text(_reading(stated, traces))[0])
        if stated.display.given:
            return replace(blank, reason="the author has marked it as given")
        accusation = self._judge.accused.get(stated)
        names_it = stated.skipped == 1
        if stated.error and not (
            accusation or (names_it and traces and all(t.follows for t in traces))
        ):
            verdict = (
                Verdict.UNDECIDED if isinstance(stated.error, BeyondReader) else Verdict.UNREADABLE
            )
            at = len(" ".join(f"{stated.latex[: stated.error.position]}?".split())) - 1
            return replace(
                blank, verdict=verdict, reason=str(stated.error), text=text, mark=(at, at + 1)
            )
        if accusation:
            return self._accused(replace(blank, verdict=Verdict.SUSPECT), stated, accusation)
        # A link that only names what comes after it is the premise of its own chain.
        first = traces[0]
        if (
            traces[1:]
            and not first.follows
            and first.claim.link.children[0].core.kind in ("name", "apply")
        ):
            names_it, traces = True, traces[1:]
        for trace in traces:
            if not trace.follows:
                return self._not_shown(blank, stated, trace, is_chain=names_it or len(traces) > 1)
        return self._follows(blank, stated, traces, names_it)

    def _follows(
        self, blank: Finding, stated: Stated, traces: list[Trace], names_it: bool
    ) -> Finding:
        facts = [fact for trace in traces for fact in trace.sources]
        confirmations = [trace.confirmation for trace in traces if trace.confirmation]
        weakest = max(confirmations, key=lambda found: found.verdict.severity)
        sources = _owners(facts, stated)
        reason = (
            f"it follows from {_listed(s.title for s in sources)}"
            if sources
            else "it holds on its own"
        )
        if names_it:
            reason = f"its first link is taken as given, and the rest {reason.removeprefix('it ')}"
        conditions = [*(a for t in traces for a in t.claim.assumptions), *_assumed(facts, stated)]
        conditions += [condition for found in confirmations for condition in found.conditions]
        printed = [fact.owner for fact in facts if fact.owner and not fact.is_repair]
        carried = [s.label for s in printed if s in self._judge.accused]
        carried = list(
            dict.fromkeys([*carried, *(c for s in printed for c in self._carried.get(s, ()))])
        )
        self._carried[stated] = carried
        return replace(
            blank,
            verdict=weakest.verdict,
            reason=f"{reason}: {weakest.decision.reason}",
            conditions=list(dict.fromkeys(conditions)),
            follows_from=_labels(sources),
            inherits=carried,
        )

    def _not_shown(self, blank: Finding, stated: Stated, trace: Trace, is_chain: bool) -> Finding:
        it = f"the link {trace.claim.text}" if is_chain else "it"
        undecided = replace(blank, verdict=Verdict.UNDECIDED)
        if trace.is_out_of_time:
            return replace(
                undecided,
                reason=f"{it} was not settled in its share of the limit of {self._tracer.seconds:g} s, which --time-limit raises",
            )
        words = stated.lead_in
        named = list(
            dict.fromkeys(self._named[name] for name in words.cited if name in self._named)
        )
        named = [other for other in named if other.display is not stated.display]
        if named and words.derives and not (words.defines or words.qualifies):
            them = "them" if named[1:] else "that"
            reason = f"the text derives it from {_listed(s.title for s in named)}, but {it} was not found to follow from {them}"
            if unread := [other.title for other in named if other.error]:
                reason += f"; {_listed(unread)} could not be read"
            return replace(undecided, reason=reason, follows_from=_labels(named))
        if trace.confirmation and trace.confirmation.verdict == Verdict.UNDECIDED:
            sources = _owners(trace.sources, stated)
            against = (
                f"seems to follow from {_listed(s.title for s in sources)}"
                if sources
                else "seems to hold"
            )
            reason = f"{it} {against}, but {trace.confirmation.decision.reason}"
            return replace(undecided, reason=reason, follows_from=_labels(sources))
        return replace(
            blank, reason=f"{it} was not found to follow from the others, so it is taken as given"
        )

    def _accused(self, blank: Finding, stated: Stated, accusation: Accusation) -> Finding:
        slip, mismatch = accusation.slip, accusation.clash
        if slip is None:
            assert mismatch is not None
            edits = self._unit_repairs(mismatch.fact)
            finding = replace(
                blank,
                reason=_mismatch(mismatch),
                evidence=_grounds(mismatch),
                follows_from=_labels(mismatch.equations),
            )
            return self._with_repairs(
                finding, mismatch.fact, [(edit, Verdict.PREMISE) for edit in edits]
            )
        sources = _owners(slip.sources.facts, stated)
        titles = _listed(source.title for source in sources)
        if later := accusation.contradicted_by:
            reason = f"{later.title} does not follow from it as it is printed, and would after one small edit here"
        elif sources:
            reason = f"it does not follow from {titles}, and would after one small edit"
        else:
            reason = f"{slip.claim.text} does not hold, and would after one small edit"
        finding = replace(
            blank,
            reason=f"{reason}; {_mismatch(mismatch)}" if mismatch else reason,
            conditions=list(
                dict.fromkeys([*slip.claim.assumptions, *_assumed(slip.sources.facts, stated)])
            ),
            follows_from=_labels(sources),
        )
        if accusation.refutation and not slip.claim.has_calculus:
            finding = _with_evidence(finding, accusation.refutation, slip.claim)
        edits = [edit for edit, _ in slip.edits]
        return self._with_repairs(finding, slip.claim, list(zip(edits, slip.verdicts, strict=True)))

    def _with_repairs(
        self, finding: Finding, claim: Fact, edits: list[tuple[Edit, Verdict]]
    ) -> Finding:
        stated = claim.owner
        assert stated is not None
        repairs = []
        for edit, verdict in edits:
            latex = spliced(stated.latex, (edit,), claim.link)
            repairs.append(
                Repair(latex, edit.description, plain_of(latex, stated.vocabulary), verdict)
            )
        fault = edits[0][0].fault if edits else None
        formula = next((f for f in stated.readings if claim.link in f.links), stated.readings[0])
        text, mark = plain_text(formula, fault)
        return replace(finding, repairs=repairs, text=text, mark=mark, latex_mark=fault)

    def _unit_repairs(self, claim: Fact) -> list[Edit]:
        """Edits that make the dimensions fit. Nothing else shows that one of them is right."""
        stated, notation, measurer = claim.owner, self._tracer.notation, self._judge.measurer
        assert stated is not None
        earlier = (f for f in self._tracer.pool.facts if f.owner and f.owner.rank < stated.rank)
        last_use = {n: f.owner.rank for f in earlier for n in sorted(names_in(f.link)) if f.owner}
        recent = sorted(last_use.keys() & notation.latex.keys(), key=lambda n: (-last_use[n], n))
        known = (
            n for n in recent[:_MOST_SYMBOLS_OFFERED] if measurer.dimension(n, stated) is not None
        )
        offered = {name: notation.latex[name] for name in known}

        def cost(edit: Edit) -> float:
            """A symbol that is long out of use is the likelier slip for one that is in use."""
            old = claim.link.at(edit.path).text
            staleness = last_use.get(edit.symbol, 0) - last_use.get(old, 0)
            return edit.cost - 0.3 * math.tanh(staleness) * bool(edit.symbol)

        edits = Editor(claim.link, stated.latex, offered, notation.angles).edits()
        fitting = (
            edit
            for edit in sorted(edits, key=cost)
            if edit.cost < _DEAREST_UNIT_REPAIR
            and _is_plausible(claim.link, edit)
            and measurer.fits(claim, claim.link.with_part(edit.path, edit.part))
        )
        return list(islice(fitting, MOST_REPAIRS))


def _is_plausible(link: Node, edit: Edit) -> bool:
    """It loses at most one symbol, leaves the one that the equation gives, and repeats none."""
    if len(names_in(link) - names_in(link.with_part(edit.path, edit.part))) > 1:
        return False
    is_named = link.children[0].core.kind == "name"
    return (edit.path[:1] == (1,) or not is_named) and edit.symbol not in names_in(link)


def _reading(stated: Stated, traces: list[Trace]) -> Formula:
    links = {trace.claim.link for trace in traces if trace.follows}
    return max(stated.readings, key=lambda formula: len(links.intersection(formula.links)))


def _owners(facts: Iterable[Fact], stated: Stated) -> list[Stated]:
    owners = (f.owner for f in facts if f.owner and f.owner is not stated and not f.owner.is_aside)
    return sorted(dict.fromkeys(owners), key=lambda owner: (owner.rank, owner.line))


def _labels(sources: Iterable[Stated]) -> list[str]:
    return list(dict.fromkeys(source.label for source in sources))


def _listed(words: Iterable[str]) -> str:
    *first, last = dict.fromkeys(words) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def _assumed(facts: Iterable[Fact], stated: Stated) -> Iterator[str]:
    for fact in facts:
        if fact.owner is None:
            general, special = map(plain_part, fact.link.children)
            yield f"{special} stands for {general}"
        elif fact.owner.is_aside:
            yield fact.text
        elif fact.is_repair:
            yield f"{fact.owner.title} is repaired"
        elif fact.owner is not stated and fact.penalty:
            yield from (f"in {fact.owner.title}, {assumption}" for assumption in fact.assumptions)


def _with_evidence(finding: Finding, refutation: Confirmation, claim: Fact) -> Finding:
    found = refutation.decision.counterexample
    if found is None or refutation.setting is None:
        return finding
    scope = Scope(refutation.setting)
    symbols = sorted({*found.point, *claim.symbols}, key=lambda s: (s not in found.point, s.name))
    values = scope.values(found.point, [s for s in symbols if s.name[0].isalpha()])
    left, right = (f"{float(side):.6g}" for side in (found.left, found.right))
    sides = f"the left side is {left} and the right side {right}"
    evidence = f"at {scope.place(values)}, {sides}" if values else sides
    return replace(finding, counterexample=scope.by_name(values), evidence=evidence)


def _mismatch(found: Clash) -> str:
    known = {dimension_of(sense.unit): sense.unit for sense in reversed(found.senses) if sense.unit}
    units = {symbol(name): known.get(d) or spelt(d) for name, d in found.dimensions.items()}
    subject = found.fact.link.children[0].core
    with suppress(NotRead):
        if words := clash(
            Builder({})(found.fact.link), units, subject.text if subject.kind == "name" else ""
        ):
            others = _listed(other.title for other in found.equations)
            return f"by the units that follow from {others}, {words}" if others else words
    return f"its dimensions clash with {_listed(s.title for s in found.equations) or 'its symbols'}"


def _grounds(found: Clash) -> str:
    whose = "the symbols file" if all(sense.is_sure for sense in found.senses) else "the text"
    return f"by {whose}, {_listed(map(described, found.senses))}"


def described(sense: Sense) -> str:
    unit = pretty_unit(sense.unit or "")
    if sense.unit_is_stated or not sense.meaning:
        return f"{sense.name} is in {unit}" if unit else f"{sense.name} is a pure number"
    return f"{sense.name} is the {sense.meaning.lower()} ({unit or 'a pure number'})"
