"""The lesson of a document: what it covers, its equations in order, an example and exercises."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.garbage import seldom_collected
from derivant.auditing.unscripted.graph import DocumentGraph
from derivant.checking.deadline import DEFAULT_SECONDS
from derivant.checking.recursion import deep_recursion
from derivant.checking.verdict import Verdict
from derivant.deriving.step import Step
from derivant.errors import InputError
from derivant.following.statements import names_in
from derivant.planning.naming import typed_name
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.wording import prose
from derivant.reporting.places import counted
from derivant.teaching.documents.calculating import Calculation
from derivant.teaching.documents.examples import Examples
from derivant.teaching.documents.exercises import exercises
from derivant.teaching.documents.passages import Passage, Passages
from derivant.teaching.documents.quoting import title_of
from derivant.teaching.documents.steps import step_of
from derivant.teaching.handout import Handout
from derivant.teaching.numbers import unit_name

_MOST_UNFOLDED = 16
_FEW = 6
_FOLDED_FROM = 12
"""In a document with more equations, a section that leads nowhere is folded."""
_MADE_UP = "Where the document gives no number, one is made up. It only shows the arithmetic, and may be far from a real one."
_NO_EXAMPLE = "None was made, as no formula was found that gives one number from a few others."
_OWN_NUMBERS = " An equation that has no number in the document is given a number or a letter here."
_HOW_TO_READ = (
    "The words and equations are the document's. The moves on a shaded ground are filled in by a "
    "computer, which checked each from the line before it and from the equation that it cites. "
    "What a move puts in is marked."
)


def document_handout(source: str, values: Mapping[str, float | str]) -> Handout:
    if Path(source).is_dir():
        raise InputError(f"{source} is a folder: name one document to teach")
    with deep_recursion(), seldom_collected():
        return DocumentHandout(Inferred(Path(source), (), DEFAULT_SECONDS), values, source)


class DocumentHandout(Handout):
    def __init__(self, inferred: Inferred, values: Mapping[str, float | str], source: str) -> None:
        self._inferred = inferred
        self._passages = passages = Passages(inferred, inferred.document().findings)
        self._examples = Examples(inferred, passages, values)
        parts = [
            (["About this lesson"], [*self._scope(), *self._symbols()]),
            *self._sections_of_the_document(),
            (
                ["Worked examples" if self._examples[1:] else "A worked example"],
                list(self._worked()),
            ),
            (["Exercises"], list(exercises(passages, self._examples))),
        ]
        sections = [
            [b.Heading(2, title, f"part-{number}"), *blocks]
            for number, (title, blocks) in enumerate(parts, 1)
            if blocks
        ]
        subtitle = f"A lesson made by Derivant from {inferred.path.name}"
        super().__init__(title_of(inferred.manuscript, inferred.path), subtitle, sections, source)

    @cached_property
    def steps(self) -> dict[int, Step]:
        with deep_recursion():
            graph = DocumentGraph(self._inferred)
        first = {graph.origins[step].stated: step for step in reversed(graph.steps)}
        return {n: first[p.stated] for n, p in enumerate(self._passages, 1) if p.stated in first}

    def value(self, name: str) -> float:
        symbol = self._examples.source.symbol(name)
        for problem in self._examples:
            if symbol in problem.data:
                return problem.data[symbol].value
            if symbol in problem.outcome.point:
                return problem.outcome.method.shown(symbol, problem.outcome.point[symbol])
        raise InputError(f"{name} is in none of the lesson's worked examples")

    def _inputs(self) -> Mapping[str, float | str]:
        return self._data("yours")

    def _suggested(self) -> Mapping[str, float | str]:
        return self._data("made up")

    def _data(self, origin: str) -> dict[str, float | str]:
        data = {s: one for problem in self._examples for s, one in problem.data.items()}
        return {
            typed_name(symbol.name): one.value if one.is_plain else f"{one.value:.12g} {one.unit}"
            for symbol, one in data.items()
            if one.origin == origin
        }

    def _worked(self) -> Iterator[b.Block]:
        if not self._examples:
            yield b.Paragraph([_NO_EXAMPLE])
        if any(one.origin == "made up" for own in self._examples for one in own.data.values()):
            yield b.Paragraph([_MADE_UP], "aside")
        for number, problem in enumerate(self._examples, 1):
            own = Calculation(problem, self._passages)
            task: list[b.Block] = [
                b.Heading(3, [f"Example {number}"]),
                b.Paragraph([*own.task(), "."]),
            ]
            yield b.Group("card", [*task, own.data_in_a_table(), *own.working()])

    def _scope(self) -> Iterator[b.Block]:
        passages = self._passages
        holding = [one for one in passages if one.finding.verdict.holds]
        flagged = [one for one in passages if one.finding.verdict.accuses]
        given = sum(one.finding.verdict == Verdict.PREMISE for one in passages)
        worked = sum(one.has_moves for one in holding)
        counts = [
            (worked, "is worked out here, move by move", "are worked out here, move by move"),
            (
                len(holding) - worked,
                "follows, but no moves were found for it",
                "follow, but no moves were found for them",
            ),
            (
                given,
                "is taken as given, and is not checked",
                "are taken as given, and are not checked",
            ),
            (
                len(passages) - len(holding) - len(flagged) - given,
                "could not be checked",
                "could not be checked",
            ),
        ]
        items: list[b.Text] = [[f"{n} {words[n > 1]}."] for n, *words in counts if n]
        if flagged:
            links = b.joined([[passages.cited(one.stated)] for one in flagged])
            items.append(
                [
                    f"{len(flagged)} {'are' if flagged[1:] else 'is'} flagged as a likely slip: ",
                    *links,
                    ".",
                ]
            )
        yield b.Paragraph([f"The document has {counted(len(passages), 'equation')}."], "lead")
        yield b.Bullets(items)
        if not any(one.has_moves for one in passages):
            yield b.Paragraph(["So this lesson has no algebra to add to the document."])
        has_own = any(not one.stated.display.label for one in passages)
        yield b.Paragraph([_HOW_TO_READ + _OWN_NUMBERS * has_own], "aside")

    def _symbols(self) -> Iterator[b.Block]:
        """Those that the text explains. One with several meanings has a row for each."""
        inferred = self._inferred
        rows: dict[tuple[str, str], list[b.Text]] = {}
        for stated in (one.stated for one in self._passages):
            names = (
                node.text
                for link in stated.links
                for _, node in link.walk()
                if node.text in names_in(link)
            )
            for name in names:
                sense, latex = inferred.senses(name, stated), inferred.spelling.latex.get(name)
                if latex and (meaning := self._passages.meaning(name, stated)):
                    unit = unit_name(sense.unit) if sense.unit and sense.unit_is_stated else ""
                    rows[name, meaning.lower()] = [[b.Math(latex)], prose(meaning), [unit]]
        if not rows:
            return
        width = 3 if any(row[2] != [""] for row in rows.values()) else 2
        header, listed = (
            [["Symbol"], ["Meaning"], ["Unit"]][:width],
            [row[:width] for row in rows.values()],
        )
        half = len(listed) if len(listed) <= _FEW else (len(listed) + 1) // 2
        tables = b.side_by_side(
            *([b.Table(header, some)] for some in (listed[:half], listed[half:]) if some)
        )
        yield b.Heading(3, ["The symbols, as the text explains them"])
        yield (
            b.Reveal(f"Show all {len(listed)} symbols", [tables])
            if listed[_MOST_UNFOLDED:]
            else tables
        )

    def _sections_of_the_document(self) -> Iterator[tuple[b.Text, list[b.Block]]]:
        passages = self._passages
        runs: list[list[Passage]] = []
        for one in passages:
            if one.heading or not runs:
                runs.append([])
            runs[-1].append(one)
        used = {
            link.owner.display
            for one in passages
            for worked in one.worked
            for link in worked.sources
        }
        for run in runs:
            is_titled = (
                run[0].heading and b.plain(run[0].heading) != self._inferred.manuscript.title
            )
            steps: Sequence[b.Block] = [step_of(one, passages) for one in run]
            matters = any(
                one.worked or one.finding.verdict.accuses or one.stated.display in used
                for one in run
            )
            if not matters and used and len(passages) > _FOLDED_FROM:
                steps = [
                    b.Reveal(f"Show {counted(len(run), 'equation')} that no move here uses", steps)
                ]
            yield run[0].heading if is_titled else ["The derivation"], list(steps)
