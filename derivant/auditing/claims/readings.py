"""Judges one step of a claim under each of its readings, link by link."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from derivant.auditing.claims.cases import cases_of
from derivant.auditing.claims.interpretation import Interpretation, interpreted
from derivant.auditing.claims.limiting import with_limits
from derivant.auditing.claims.links import CONTRADICTION, LinkTrial
from derivant.auditing.claims.measures import Measuring, measuring
from derivant.auditing.claims.naming import is_used_again, naming_links, puts_in_values
from derivant.auditing.claims.notation import with_notation
from derivant.auditing.claims.open_scope import OpenScope
from derivant.auditing.claims.problem import Problem, Resolve
from derivant.auditing.claims.scalar_forms import require_numbers
from derivant.auditing.claims.steps import Chain, Step
from derivant.auditing.judging import Judgement
from derivant.checking.calculus import UnknownDependence
from derivant.checking.decision import Decision
from derivant.checking.givens import Unsolved
from derivant.checking.laurent import TooHard
from derivant.checking.setting import Setting
from derivant.checking.verdict import Verdict
from derivant.reading.calls import CIRCULAR
from derivant.reading.choices import Choices, every_reading
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import Builder
from derivant.reading.meaning import Reader
from derivant.reading.plain import plain_part
from derivant.reading.tree import Formula, Node
from derivant.reading.vocabulary import Vocabulary

_PREFERENCE = (Verdict.PREMISE, Verdict.CLOSE, Verdict.UNDECIDED, Verdict.REFUTED)
"""Among readings that do not hold, the order in which they may be the one that was meant."""


@dataclass(frozen=True)
class _Reading:
    formula: Formula
    givens: tuple[Node, ...]
    names: Interpretation
    way: Measuring
    spellings: dict[str, str]
    is_long_shot: bool

    def content(self) -> Hashable:
        """Many choices make no difference under some reading of the others."""
        build = Builder(self.names.meanings)
        links = (link for link in (*self.givens, *self.formula.links) if link.text != "∈")
        return (*map(build, links), *self.names.conventions, self.way)


def judged_step(step: Step, givens: Sequence[Chain], vocabulary: Vocabulary) -> list[Judgement]:
    """The one reading that holds, or else every reading, the one to report first."""
    chains = [*givens, *step.conditions, step.chain]

    def read(choices: Choices) -> _Reading:
        trees = []
        spellings: dict[str, str] = {}
        for choices.statement, chain in enumerate(chains):
            trees.append(Reader(chain.source, vocabulary, choices).links(chain.phrase))
            names = (
                n
                for link in trees[-1]
                for _, n in link.walk()
                if n.kind == "name" and n.span[0] < n.span[1]
            )
            spellings |= {node.text: chain.source[slice(*node.span)] for node in names}
        _require_sense(choices, [chain.source for chain in chains])
        trees, notation = with_notation(trees, [chain.source for chain in chains], choices)
        *known, links = trees
        given = tuple(link for tree in known for link in tree)
        given, links = with_limits(given, links)
        require_numbers(links, is_given=False, meanings=notation.meanings)
        shown = tuple(link for tree in known[len(givens) :] for link in tree)
        names_mean = interpreted(given, links, notation, choices)
        way = measuring(given, links, choices)
        return _Reading(
            Formula(links, shown, tuple(choices.notes)),
            given,
            names_mean,
            way,
            spellings,
            notation.is_long_shot,
        )

    failed: list[Judgement] = []
    seen: set[Hashable] = set()
    refusal: BeyondReader | None = None
    for reading in every_reading(read):
        try:
            if (content := reading.content()) in seen:
                continue
            seen.add(content)
            judgement = _judged_reading(reading)
        except BeyondReader as error:
            refusal = refusal or (None if reading.is_long_shot else error)
            continue
        if judgement.verdict.holds:
            return [replace(judgement, formula=step.as_printed(judgement.formula))]
        if reading.is_long_shot:
            continue
        if not failed or judgement.decision.reason != CONTRADICTION:
            failed.append(judgement)
    if refusal and not any(judgement.verdict == Verdict.PREMISE for judgement in failed):
        raise refusal
    if len(failed) > 1 and failed[0].decision.reason == CONTRADICTION:
        del failed[0]
    return sorted(failed, key=lambda judgement: _PREFERENCE.index(judgement.verdict))


def _require_sense(choices: Choices, sources: Sequence[str]) -> None:
    """Refuse the readings that the reader offers and no author means."""
    mixed = set()
    for kind, statement, position in list(choices.doubts):
        if kind in ("mixed", "power"):
            choices.statement = statement
            is_other = choices.choose(kind, position, [(False, ""), (True, "")])
            is_braced = sources[statement][:position].rstrip().endswith("{")
            if kind == "power" and is_other and is_braced:
                raise BeyondReader("a power outside the braces is that of the function", position)
            mixed |= {is_other} if kind == "mixed" else set()
    if len(mixed) > 1:
        raise BeyondReader("its mixed numbers are all sums, or all products", 0)


def _judged_reading(reading: _Reading) -> Judgement:
    formula, build = reading.formula, Builder(reading.names.meanings)
    links = formula.links
    angles = frozenset(
        name.text
        for link in links
        for _, call in link.walk()
        if call.text in CIRCULAR
        for _, name in call.walk()
        if name.kind == "name"
    )
    scope = OpenScope(
        Setting(),
        names=reading.names.meanings,
        written=reading.spellings,
        angles=angles,
        resolve=lambda printed: printed,
    )
    named = naming_links(links, reading.givens, reading.names.conventions, build)
    rest = [link for link in links if link not in named]
    blank = Judgement(
        Decision(Verdict.PREMISE, "it only names something new"), formula, links[0], scope
    )
    try:
        givens = [*reading.givens, *(link for link in named if is_used_again(link, rest, build))]
        problem = Problem(givens, rest, reading.names, reading.way) if rest else None
        judgements = []
        for judgement in _judged_links(problem, blank) if problem else ():
            is_open = judgement.verdict.accuses and judgement.decision.counterexample
            if is_open and is_open.point and puts_in_values(judgement.link, links):
                note = f"{plain_part(judgement.link)} only puts in values"
                formula = replace(formula, assumptions=(*formula.assumptions, note))
                continue
            judgements.append(judgement)
            if judgement.verdict.accuses:
                break
    except (UnknownDependence, Unsolved) as error:
        return replace(blank, decision=Decision(Verdict.UNDECIDED, str(error)))
    except TooHard:
        return replace(
            blank, decision=Decision(Verdict.UNDECIDED, "a number in it is too large to compute")
        )
    worst = max(judgements, key=lambda judgement: judgement.verdict.severity, default=blank)
    own = (
        []
        if worst.verdict.accuses
        else [text for one in judgements for text in one.formula.assumptions]
    )
    return replace(
        worst,
        formula=replace(formula, assumptions=tuple(dict.fromkeys([*formula.assumptions, *own]))),
    )


def _trials(problem: Problem, link: Node) -> Iterator[tuple[Problem, Node, Resolve, str]]:
    """Each case is tried apart as well, as no point drawn at random would meet x = 0."""
    for conditions, case in cases_of(link):
        within = Problem([*problem.givens, *conditions], [case], problem.names, problem.way)
        place = f"in the case {', '.join(map(plain_part, conditions))}"
        yield from ((within, case, resolve, place) for resolve, _ in within.comparisons(case))
    for resolve, comparing in problem.comparisons(link):
        yield problem, link, resolve, comparing


def _judged_links(whole: Problem, blank: Judgement) -> Iterator[Judgement]:
    links = blank.formula.links
    for link in whole.links:
        for problem, own, resolve, comparing in _trials(whole, link):
            outcome = LinkTrial(problem, own, resolve).outcome()
            if own is not link and (
                outcome.verdict.holds or outcome.decision.reason == CONTRADICTION
            ):
                continue  # The link as a whole says what it rests on.
            reason = (
                f"{comparing}, {outcome.decision.reason}" if comparing else outcome.decision.reason
            )
            if len(links) > 1 and not outcome.verdict.holds:
                reason = (
                    f"in link {links.index(link) + 1} of {len(links)}, {plain_part(link)}, {reason}"
                )
            yield Judgement(
                replace(outcome.decision, reason=reason),
                replace(blank.formula, assumptions=(*problem.assumed, *outcome.conditions)),
                own,
                replace(blank.scope, setting=outcome.setting, resolve=resolve, comparing=comparing),  # type: ignore[call-arg]
                hesitation=problem.hesitation(own),
            )
