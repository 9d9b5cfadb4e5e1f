"""Reads a claim that is about more than numbers, judges its links in order, and reports."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from derivant.auditing.claims.steps import Chain, Step, steps_of
from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed import signs
from derivant.auditing.claims.typed.givens import Givens
from derivant.auditing.claims.typed.link import judged_link
from derivant.auditing.claims.typed.mending import repairs_of
from derivant.auditing.claims.typed.shaping import is_axis
from derivant.auditing.claims.typed.trial import Ruling, undecided
from derivant.auditing.claims.typed.varying import stem_of
from derivant.auditing.finding import Finding
from derivant.checking.laurent import TooHard
from derivant.checking.verdict import Verdict
from derivant.following.flattening import is_relation
from derivant.letters import Role
from derivant.lowering.products import transposed
from derivant.names import unstyled
from derivant.reading.choices import Choices, every_reading
from derivant.reading.errors import BeyondReader, NotRead
from derivant.reading.meaning import Reader
from derivant.reading.plain import plain_part, plain_text
from derivant.reading.tree import Formula, Node
from derivant.reading.vocabulary import Vocabulary

_READINGS = 4
_OPERATIONS = ("moment", "call", "norm", "rate", "group", "transpose", "pow")
_PREMISE = Ruling(Verdict.PREMISE, "it only names something new")


@dataclass(frozen=True)
class _Judged:
    ruling: Ruling
    formula: Formula


class TypedClaim:
    def __init__(self, latex: str, givens: Sequence[str], vocabulary: Vocabulary) -> None:
        self._latex, self._vocabulary = latex, vocabulary
        self._steps = steps_of(latex, vocabulary)
        self._stated: list[Node] = []
        self._unread = ""
        for number, source in enumerate(givens, 1):
            try:
                for step in steps_of(source, vocabulary, as_given=True):
                    self._stated += self._links(*step.conditions, step.chain)
            except NotRead as error:
                self._unread = self._unread or f"given {number} could not be used: {error}"

    @cached_property
    def evidence(self) -> signs.Evidence:
        chains = (chain for step in self._steps for chain in (*step.conditions, step.chain))
        return signs.evidence_in([*self._stated, *self._links(*chains)])

    def finding(self, blank: Finding, rejudge: Callable[[str], Finding] | None) -> Finding:
        """`rejudge` decides it again with an edit made. Without it, no repair is looked for."""
        judged = self._judged()
        ruling, trial = judged.ruling, judged.ruling.trial
        found = repairs_of(trial, self._latex, rejudge) if trial and rejudge else []
        fault = found[0][1].fault if found else None
        text, mark = plain_text(judged.formula, fault)
        # To drop a symbol makes almost any law an identity, so that is no sign of a slip.
        edited = (trial.link.with_part(edit.path, edit.part) for _, edit in found if trial)
        if trial and ruling.hesitation and _quantities(trial.link) not in map(_quantities, edited):
            reason = f"it does not follow as it was read, but {ruling.hesitation}"
            return replace(blank, text=text, reason=reason)
        values, evidence = trial.evidence() if trial else ({}, "")
        return replace(
            blank,
            verdict=ruling.verdict,
            reason=ruling.reason,
            conditions=list(dict.fromkeys([*judged.formula.assumptions, *ruling.conditions])),
            counterexample=values,
            evidence=evidence,
            repairs=[repair for repair, _ in found],
            text=text,
            mark=mark,
            latex_mark=fault,
        )

    def _links(self, *chains: Chain, choices: Choices | None = None) -> list[Node]:
        readers = (Reader(one.source, self._vocabulary, choices or Choices({})) for one in chains)
        return [
            link for r, one in zip(readers, chains, strict=True) for link in r.links(one.phrase)
        ]

    def _judged(self) -> _Judged:
        known, results = list(self._stated), []
        for step in self._steps:
            readings = []
            for formula in islice(self._readings(step), _READINGS):
                try:
                    readings.append(self._judged_formula(formula, known, step))
                except BeyondReader:
                    if not readings:
                        raise
                if readings[-1].ruling.verdict.holds:
                    break
            result = min(readings, key=lambda one: one.ruling.verdict.severity)
            if result.ruling.verdict.accuses:
                return result
            if result.ruling.verdict.holds:
                result = replace(result, formula=step.as_printed(result.formula))
            results.append(result)
            known += () if step.conditions else self._namings(result.formula.links, known)
        checked = [one for one in results if one.ruling is not _PREMISE] or results
        return max(reversed(checked), key=lambda one: one.ruling.verdict.severity)

    def _readings(self, step: Step) -> Iterator[Formula]:
        def read(choices: Choices) -> Formula:
            links = self._links(step.chain, choices=choices)
            return Formula(tuple(links), tuple(self._links(*step.conditions)), tuple(choices.notes))

        return every_reading(read)

    def _namings(self, links: Sequence[Node], known: Sequence[Node]) -> list[Node]:
        found: list[Node] = []
        for link in links:
            found += [link] * _names_something(link, [*known, *found])
        return found

    def _judged_formula(self, formula: Formula, known: Sequence[Node], step: Step) -> _Judged:
        known = [*known, *formula.conditions]
        namings = self._namings(formula.links, known)
        givens = Givens(unused=self._unread)
        for given in (*known, *namings):
            givens.take(given)
        rulings = []
        for number, link in enumerate(formula.links, 1):
            if link in namings:
                continue
            ruling = self._judged_link(link, copy(givens), step)
            if len(formula.links) > 1 and not ruling.verdict.holds:
                place = f"in link {number} of {len(formula.links)}, {plain_part(link)}"
                ruling = replace(ruling, reason=f"{place}, {ruling.reason}")
            if ruling.verdict.accuses:
                return _Judged(ruling, formula)
            rulings.append(ruling)
        if not rulings:
            return _Judged(_PREMISE, formula)
        weakest = max(rulings, key=lambda one: one.verdict.severity)
        conditions = tuple(text for one in rulings for text in one.conditions)
        return _Judged(replace(weakest, conditions=conditions), formula)

    def _judged_link(self, link: Node, givens: Givens, step: Step) -> Ruling:
        if not is_relation(link):
            return undecided(f"the relation {link.text} cannot be tested")
        try:
            ruling = judged_link(givens, link)
        except TooHard:
            return undecided("it is too large to work out")
        if not ruling.verdict.accuses:
            return ruling
        if givens.unused or step.is_hedged:
            hedge = "it does not hold in general, and the words beside it may be a condition"
            return undecided(givens.unused or hedge)
        if not givens.relations and len(_quantities(link)) == 1 and _states_a_property(link):
            return undecided("it states a property of one matrix, of which nothing is given")
        if idle := min(_idle(link, givens), default=""):
            return undecided(f"it does not follow, but nothing says how {idle} bears on it")
        stranger = min(_strangers(link, givens), default="")
        hesitations = (
            ruling.hesitation,
            givens.partial,
            f"it may be a law, as nothing is given about {stranger}" * bool(stranger),
            "it may be an equation that the other lines solve" * (len(self._steps) > 1),
        )
        return replace(ruling, hesitation=next(filter(None, hesitations), ""))


def _quantities(*trees: Node) -> set[str]:
    """What it speaks of, with a vector and its components as one, and without what is fixed."""
    marks = [one.children[1] for one in nodes_in(trees, "pow") if transposed(one)]
    skipped = set(nodes_in(marks, "name"))
    names = [node.text for node in nodes_in(trees, "name", "apply") if node not in skipped]
    stems = {
        unstyled(stem_of(re.sub(r"\^[†*]$|(?<=[𝐫r])\u0302|\u0304|^Δ(?=.)|_[xyz]$", "", name)))
        for name in names
        if is_axis(name, names) is None and not signs.has_constant_tensor([Node("name", name)])
    }
    return stems - {"I"}


def _names_something(link: Node, known: Sequence[Node]) -> bool:
    spoken = _quantities(*(one for one in known if one.text != "∈"))
    spoken |= _quantities(*(one.children[1] for one in known if one.text == "∈"))
    for side, other in (link.children, link.children[::-1]) if link.text == "=" else ():
        own = _quantities(Node("name", side.core.text)) if side.core.kind == "name" else set()
        own &= _quantities(link) if "," not in side.core.text else set()
        is_size = side is link.children[1] and side.core.text in Role.COUNT
        if own and not is_size and own.isdisjoint(spoken | _quantities(other)):
            return True
    return False


def _strangers(link: Node, givens: Givens) -> set[str]:
    """The symbols of one side only, as a law has. The place is in any field."""
    left, right = map(_quantities, link.children)
    is_worked_out = right and right <= left and Role.TIME.value not in left - right
    if len(names := names_in(*nodes_in([link], "moment"))) > len(set(map(stem_of, names))):
        # X₁ and X₂ may be drawn alike, with no word of it.
        lost = set(names_in(link.children[0])) ^ set(names_in(link.children[1]))
        return lost - set(names_in(*givens.relations))
    if is_worked_out and link.children[0].core.kind in _OPERATIONS:
        return set()  # It works one operation out, and may have lost a symbol in doing so.
    rates = nodes_in([link], "rate")
    fixed = {*Role.COORDINATE.value, "r"} if rates or signs.shows_fields([link]) else set()
    fixed |= _quantities(*(rate.children[1] for rate in rates)) - {Role.TIME.value}
    return (left ^ right) - _quantities(*givens.relations) - fixed


def _idle(link: Node, givens: Givens) -> set[str]:
    """What is given and tied to nothing, as the angle between two vectors may be."""
    reached, rest = _quantities(link), [_quantities(given) for given in givens.relations]
    for names in rest * len(rest):
        reached |= names if names & reached else set()
    return set().union(*rest) - reached


def _states_a_property(link: Node) -> bool:
    """Whether it is like Aᵀ = A or Qᵀ = Q⁻¹, which nobody claims of every matrix."""

    def operand(side: Node) -> Node:
        side = side.children[0].core if side.kind == "term" else side
        is_marked = transposed(side) or signs.is_inverse(side)
        return side.children[0].core if is_marked else side

    return all(operand(side.core).kind == "name" for side in link.children)
