"""Decides whether a claim follows from what is given, with no script to say what anything means."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from derivant.auditing.claims.letter_uses import with_letters_settled
from derivant.auditing.claims.naming import unsaid
from derivant.auditing.claims.readings import judged_step
from derivant.auditing.claims.respelling import respelt
from derivant.auditing.claims.scalar_forms import require_numbers
from derivant.auditing.claims.steps import Chain, Step, steps_of
from derivant.auditing.claims.typed.claim import TypedClaim
from derivant.auditing.claims.typed.givens import in_formulas
from derivant.auditing.claims.typed.signs import Evidence
from derivant.auditing.claims.typed.weighing import weighed
from derivant.auditing.equations import Examined, examined_safely, reported
from derivant.auditing.finding import Finding
from derivant.auditing.judging import Judgement
from derivant.checking.deadline import DEFAULT_SECONDS
from derivant.checking.decision import Decision
from derivant.checking.verdict import Verdict
from derivant.errors import InputError
from derivant.reading.choices import Choices
from derivant.reading.errors import BeyondReader, NotRead
from derivant.reading.meaning import Reader
from derivant.reading.survey import surveyed
from derivant.reading.tree import Node
from derivant.reading.vocabulary import Vocabulary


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
    known = vocabulary or Vocabulary()
    judge = partial(judge_claim, givens=givens, known=known)

    def as_numbers(blank: Finding) -> Examined:
        return reported(blank, judge(latex), (lambda text: judge(text)[0]) if repair else None)

    def method(blank: Finding) -> Examined:
        def rejudge(text: str) -> Finding:
            return _typed(text, givens, known).finding(blank, None)

        def as_typed() -> Finding:
            return claim.finding(blank, rejudge if repair else None)

        claim = _typed(latex, givens, known)
        evidence = Evidence.NONE if known.all_scalar else claim.evidence
        return weighed(evidence, as_typed, partial(as_numbers, blank))

    return examined_safely(latex, seconds, method)


def _typed(latex: str, givens: Sequence[str], known: Vocabulary) -> TypedClaim:
    latex, givens = respelt(latex), [respelt(one) for g in givens for one in in_formulas(g)]
    vocabulary = with_letters_settled(surveyed(givens, latex, known), givens, latex)
    return TypedClaim(latex, givens, vocabulary)


def judge_claim(latex: str, givens: Sequence[str], known: Vocabulary) -> list[Judgement]:
    """The readings of the first step that fails, or else the weakest step, as in `judge`."""
    latex, givens = respelt(latex), [respelt(given) for given in givens]
    vocabulary = with_letters_settled(surveyed(givens, latex, known), givens, latex)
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
        require_numbers(links, is_given=True)
        for link in links:
            sides = [side.core.kind for side in link.children]
            if link.text == "∼" or (
                link.text == "≈" and sides[0] not in ("name", "apply", "number")
            ):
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
        judgements = judged_step(step, givens, vocabulary)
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
    first, second = (judged_step(step, [], vocabulary)[0] for step in steps[:2])
    names = [
        {n.text for link in j.formula.links for _, n in link.walk() if n.kind == "name"}
        for j in (first, second)
    ]
    return bool(names[1]) and names[1] <= names[0] and not second.verdict.holds
