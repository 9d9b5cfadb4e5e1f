"""Decides whether a claim follows from what is given, with no script to say what anything means."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from derivant.auditing.equations import Examined, examined_safely, reported
from derivant.auditing.finding import Finding
from derivant.auditing.following.interpretation import Interpretation, interpreted
from derivant.auditing.following.links import CONTRADICTION, LinkTrial
from derivant.auditing.following.measures import units_are_labels
from derivant.auditing.following.naming import is_used_again, naming_links, puts_in_values, unsaid
from derivant.auditing.following.open_scope import OpenScope
from derivant.auditing.following.problem import Problem
from derivant.auditing.following.steps import Chain, Step, steps_of
from derivant.auditing.judging import Judgement
from derivant.checking.calculus import UnknownDependence
from derivant.checking.deadline import DEFAULT_SECONDS
from derivant.checking.decision import Decision
from derivant.checking.givens import Unsolved
from derivant.checking.laurent import TooHard
from derivant.checking.setting import Setting
from derivant.checking.verdict import Verdict
from derivant.errors import InputError
from derivant.reading.calls import CIRCULAR
from derivant.reading.choices import Choices, every_reading
from derivant.reading.errors import BeyondReader, NotRead
from derivant.reading.expressions import Builder
from derivant.reading.meaning import Reader
from derivant.reading.plain import plain_part
from derivant.reading.scalars import require_scalars
from derivant.reading.survey import surveyed
from derivant.reading.tree import Formula, Node
from derivant.reading.vocabulary import Vocabulary

_PREFERENCE = (Verdict.PREMISE, Verdict.CLOSE, Verdict.UNDECIDED, Verdict.REFUTED)
"""Among readings that do not hold, the order in which they may be the one that was meant."""


def check(
    latex: str, given: Sequence[str] | str = (), *, time_limit: float = DEFAULT_SECONDS
) -> Finding:
    """Whether a claim, in LaTeX or plain Unicode, follows from what is given.

    A given is an equation, an inequality or a range such as `n \\in \\mathbb{N}`. Whatever the
    text, the answer is a finding; past `time_limit` seconds its verdict is `undecided`.
    """
    givens = [given] if isinstance(given, str) else list(given or ())
    for text in (latex, *givens):
        if not isinstance(text, str):
            raise InputError(f"a claim or a given must be text, not {type(text).__name__}")
    if not time_limit > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {time_limit}")
    return follows(latex, givens, seconds=time_limit).finding


def follows(
    latex: str,
    givens: Sequence[str],
    vocabulary: Vocabulary | None = None,
    seconds: float = DEFAULT_SECONDS,
    repair: bool = True,
) -> Examined:
    """`vocabulary` is what is already known of the names. Without `repair`, none is looked for."""
    judge = partial(judge_claim, givens=givens, known=vocabulary or Vocabulary())

    def method(blank: Finding) -> Examined:
        return reported(blank, judge(latex), (lambda text: judge(text)[0]) if repair else None)

    return examined_safely(latex, seconds, method)


def judge_claim(latex: str, givens: Sequence[str], known: Vocabulary) -> list[Judgement]:
    """The readings of the first step that fails, or else the weakest step, as in `judge`."""
    vocabulary = surveyed(givens, latex, known)
    chains, unread = [], ""
    steps = steps_of(latex, vocabulary)
    for number, source in enumerate(givens, 1):
        try:
            chains += _given_chains(source, vocabulary)
        except NotRead as error:
            unread = unread or f"given {number} could not be used: {error}"
    results = _judged_steps(steps, chains, vocabulary)
    if unread and not results[0].verdict.holds:
        return [replace(results[0], decision=Decision(Verdict.UNDECIDED, unread))]
    return results


def _given_chains(source: str, vocabulary: Vocabulary) -> list[Chain]:
    chains = [
        chain
        for step in steps_of(source, vocabulary, as_given=True)
        for chain in (*step.conditions, step.chain)
    ]
    for chain in chains:
        links = Reader(source, vocabulary, Choices({})).links(chain.phrase)
        require_scalars(links)
        for link in links:
            sides = [side.core.kind for side in link.children]
            if link.text == "≈" and not {"name", "apply", "number"} & set(sides[:1]):
                raise BeyondReader("it is only an approximation", link.head[0])
    return list(dict.fromkeys(chains))


def _judged_steps(
    steps: Sequence[Step], givens: list[Chain], vocabulary: Vocabulary
) -> list[Judgement]:
    results: list[list[Judgement]] = []
    stated = [
        link
        for chain in givens
        for link in Reader(chain.source, vocabulary, Choices({})).links(chain.phrase)
    ]
    for index, step in enumerate(steps):
        judgements = _judged_step(step, givens, vocabulary)
        if (
            index == 0
            and judgements[0].verdict.accuses
            and _is_starting_point(steps, givens, vocabulary)
        ):
            reason = "it is the equation that the lines after it solve"
            judgements = [replace(judgements[0], decision=Decision(Verdict.PREMISE, reason))]
        if judgements[0].verdict.accuses and step.is_hedged:
            reason = "it does not hold in general, and the words beside it may be a condition"
            return [replace(judgements[0], decision=Decision(Verdict.UNDECIDED, reason))]
        if judgements[0].verdict.accuses:
            return [_with_hesitation(one, stated, len(steps) == 1) for one in judgements]
        results.append(judgements)
        if not step.conditions and _says_something_new(judgements[0]):
            givens = [
                *givens,
                step.chain.first_link() if judgements[0].verdict.holds else step.chain,
            ]
    checked = [one for one in results if one[0].verdict != Verdict.PREMISE] or results
    return max(reversed(checked), key=lambda one: one[0].verdict.severity)


def _with_hesitation(judgement: Judgement, givens: Sequence[Node], is_alone: bool) -> Judgement:
    formula = judgement.formula
    other_use = unsaid(judgement.link, formula.links, [*givens, *formula.conditions], is_alone)
    found = judgement.decision.counterexample
    is_determined = found is not None and not found.point  # Nothing is left to suppose.
    return replace(judgement, hesitation=judgement.hesitation or other_use * (not is_determined))


def _says_something_new(judgement: Judgement) -> bool:
    links = judgement.formula.links
    may_name = len(links) > 1 and any(
        side.core.kind in ("name", "apply") for link in links for side in link.children
    )
    return judgement.verdict == Verdict.PREMISE or (may_name and not judgement.verdict.accuses)


def _is_starting_point(steps: Sequence[Step], givens: list[Chain], vocabulary: Vocabulary) -> bool:
    """Whether the lines solve their first, as in 2x + 3 = 7, 2x = 4. No line is then an identity."""
    if givens or len(steps) < 2 or steps[0].conditions:
        return False
    first, second = (_judged_step(step, [], vocabulary)[0] for step in steps[:2])
    names = [
        {n.text for link in j.formula.links for _, n in link.walk() if n.kind == "name"}
        for j in (first, second)
    ]
    return bool(names[1]) and names[1] <= names[0] and not second.verdict.holds


@dataclass(frozen=True)
class _Reading:
    formula: Formula
    givens: tuple[Node, ...]
    names: Interpretation
    as_labels: bool
    spellings: dict[str, str]


def _judged_step(step: Step, givens: Sequence[Chain], vocabulary: Vocabulary) -> list[Judgement]:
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
        *known, links = trees
        require_scalars(links)
        given = tuple(link for tree in known for link in tree)
        shown = tuple(link for tree in known[len(givens) :] for link in tree)
        names_mean = interpreted(given, links, choices)
        as_labels = units_are_labels(given, links, choices)
        return _Reading(
            Formula(links, shown, tuple(choices.notes)), given, names_mean, as_labels, spellings
        )

    failed: list[Judgement] = []
    for reading in every_reading(read):
        judgement = _judged_reading(reading)
        if judgement.verdict.holds:
            return [judgement]
        if not failed or judgement.decision.reason != CONTRADICTION:
            failed.append(judgement)
    if len(failed) > 1 and failed[0].decision.reason == CONTRADICTION:
        del failed[0]
    return sorted(failed, key=lambda judgement: _PREFERENCE.index(judgement.verdict))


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
        problem = Problem(givens, rest, reading.names, reading.as_labels) if rest else None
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


def _judged_links(problem: Problem, blank: Judgement) -> Iterator[Judgement]:
    links = blank.formula.links
    for link in problem.links:
        for resolve, comparing in problem.comparisons(link):
            outcome = LinkTrial(problem, link, resolve).outcome()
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
                link,
                replace(blank.scope, setting=outcome.setting, resolve=resolve, comparing=comparing),  # type: ignore[call-arg]
                hesitation=problem.names.hesitation,
            )
