"""One lesson as blocks: the problem, the steps with their example, results, charts and exercises."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

import sympy as sp

from derivant.checking.undefined import Undefined
from derivant.deriving.step import Step
from derivant.deriving.typesetting import Typesetter
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.wording import prose, sentence
from derivant.teaching.example import Example
from derivant.teaching.figures import Illustrator
from derivant.teaching.lesson import Lesson, Section
from derivant.teaching.outline import Entry, Outline
from derivant.teaching.printed import Auditor, Printed
from derivant.teaching.symbols import symbol_blocks
from derivant.teaching.worked import Working

_RESTATES = ("substitute", "simplify", "solve", "integrate")
_TAKEN = {
    "law": "A law, taken as given.",
    "premise": "A premise, written from the model.",
    "define": "A definition.",
    "assume": "An assumption.",
}
_MOST_OPERATIONS = 90
_EXAMPLE = b.Paragraph(["Example"], "aside")
_MIXED_UNITS = (
    "The declared units are not one consistent set. The example puts its numbers in as they are "
    "given, so its results are shown with no unit."
)


@dataclass
class Numbering:
    """What runs on from one lesson of a course to the next."""

    next_step: int = 1
    figures: Iterator[int] = field(default_factory=lambda: count(1))


class Chapter:
    """`level` is that of the section headings, and `prefix` keeps the anchors apart in a course."""

    def __init__(
        self,
        lesson: Lesson,
        given: Mapping[sp.Symbol, float],
        numbering: Numbering,
        level: int,
        prefix: str,
        audit: Auditor,
    ) -> None:
        self.lesson, self._numbering, self._level, self._prefix = lesson, numbering, level, prefix
        self.example = Example(lesson, given)
        self.outline = Outline(lesson, numbering.next_step)
        numbering.next_step += len(set(self.outline.entries.values()))
        self.typeset = Typesetter(
            lesson.names, lesson.derivation.setting(lesson.case), self.example.evaluator()
        )
        self._working = Working(lesson, self.outline, self.example, self.typeset)
        self._illustrator = Illustrator(lesson, self.example, self.typeset)
        self._design_charts = list(self._charts())  # First, as the audit may be running elsewhere.
        self._printed = lesson.paper and Printed(
            lesson.paper, audit, self.outline, self.typeset, prefix
        )

    def sections(self) -> Iterator[list[b.Block]]:
        """Each starts with its heading."""
        parts = [(self.lesson.opening.title, list(self._opening()))]
        parts += [
            (section.title, [*self._introduction(section), *map(self._entry, entries)])
            for section, entries in self.outline.sections
        ]
        parts += [("Results", list(self._results())), ("Design charts", self._design_charts)]
        parts += [
            (
                "Find the error",
                list(self._printed.exercises(self._level + 1)) if self._printed else [],
            )
        ]
        for number, (title, blocks) in enumerate(parts, 1):
            if blocks:
                yield [
                    b.Heading(
                        self._level, prose(title, letters=True), f"{self._prefix}part-{number}"
                    ),
                    *blocks,
                ]

    def _opening(self) -> Iterator[b.Block]:
        problem = list(paragraphs(self.lesson.opening.text, "lead"))
        for step in self.lesson.derivation.steps:
            if (
                step.rule == "assume"
                and step.assumptions <= self.lesson.case
                and step.lhs in self.outline.fixed
            ):
                case: b.Text = [", so ", b.Math(self.typeset(step.equation)), " throughout"]
                is_met = self.lesson.paper or any(
                    r.has(step.lhs) for r in self.outline.shown.values()
                )
                problem.append(b.Paragraph([*prose(step.why), *(case if is_met else ()), "."]))
        figures = list(self._figures(self.lesson.opening))
        if problem and figures and isinstance(figures[0], b.Figure) and len(figures[0].panels) == 1:
            problem = [b.side_by_side(problem, [figures.pop(0)])]
        yield from (*problem, *figures)
        yield from symbol_blocks(
            self.lesson, self.outline, self.example, self.typeset, self._level + 1
        )
        if not self._working.has_units:
            yield b.Paragraph([_MIXED_UNITS])

    def _introduction(self, section: Section) -> list[b.Block]:
        return [*paragraphs(section.text), *self._figures(section)]

    def _figures(self, section: Section) -> Iterator[b.Block]:
        for figure in section.figures:
            yield self._illustrator.figure(figure, f"Figure {next(self._numbering.figures)}")

    def _entry(self, entry: Entry) -> b.Group:
        first = entry.steps[0]
        heading = b.Heading(
            self._level + 1,
            [
                b.Strong(f"{entry.number}."),
                " ",
                *prose(sentence(self.lesson.reasons.get(first, first.why)), letters=True),
            ],
        )
        notes = [p for step in entry.steps for p in paragraphs(self.lesson.notes.get(step, ""))]
        working = [
            *map(self._formula, entry.steps),
            b.Paragraph(list(self._provenance(entry)), "aside"),
        ]
        working += self._printed.beside(entry) if self._printed else []
        blocks: list[b.Block] = [
            b.Group("reasoning", [heading, *notes, b.Group("working", working)])
        ]
        if example := self._working.blocks[entry]:
            blocks.append(b.Group("example", [_EXAMPLE, *example]))
        return b.Group("step", blocks, f"step-{entry.number}")

    def _formula(self, step: Step) -> b.Block:
        relation, inputs = self.outline.shown[step], self.outline.inputs[step]
        before = None
        if inputs and step.rule in _RESTATES and inputs[0] is step.inputs[0]:
            before = self.outline.written(inputs[0])
        return self._folded(relation, before)

    def _folded(self, relation: sp.Rel, before: sp.Rel | None = None) -> b.Block:
        formula = b.Formula(self.typeset(relation, since=before))
        if sp.count_ops(relation) > _MOST_OPERATIONS:
            return b.Reveal(
                f"Show the formula, which has {sp.count_ops(relation)} operations", [formula]
            )
        return formula

    def _provenance(self, entry: Entry) -> Iterator[b.Inline]:
        step, entries = entry.steps[0], self.outline.entries
        numbers = sorted({entries[own].number for own in self.outline.inputs[step]})
        if numbers:
            links = b.joined([[b.Link(str(number), f"step-{number}")] for number in numbers])
            yield from (f"From step{'s' * (len(numbers) > 1)} ", *links)
            taken = [
                b.joined([[b.Math(self.typeset(e))] for e in own], " at ") for own in step.taking
            ]
            yield from (*[", with "] * bool(taken), *b.joined(taken), ". ")
        yield from prose(_TAKEN.get(step.rule, f"Checked: {step.check}."))

    def _results(self) -> Iterator[b.Block]:
        value_of = self.example.evaluator()
        for result in self.lesson.results or self._ends():
            symbol = result.lhs if isinstance(result, Step) else result
            step = result if result in self.outline.shown else self._working.found.get(symbol)
            words = prose(
                sentence(f"the {self.lesson.derivation.quantities[symbol].meaning}"), letters=True
            )
            formula: list[b.Block] = []
            if step:
                number = self.outline.entries[step].number
                words += [" From ", b.Link(f"step {number}", f"step-{number}"), "."]
                formula = [self._folded(self.outline.shown[step])]
            blocks: list[b.Block] = [b.Group("reasoning", [b.Paragraph(words), *formula])]
            with suppress(Undefined):
                value = b.Formula(
                    f"{self.typeset(symbol)} = {self._working.result(value_of, symbol)}"
                )
                blocks.append(b.Group("example", [_EXAMPLE, value]))
            yield b.Group("result", blocks)

    def _ends(self) -> list[sp.Symbol]:
        """The values found that no other rests on."""
        used = {
            s
            for step, relation in self.outline.shown.items()
            for s in relation.rhs.free_symbols - {step.lhs}
        }
        return [symbol for symbol in self._working.found if symbol not in used]

    def _charts(self) -> Iterator[b.Block]:
        if self.lesson.charts:
            yield b.Paragraph([_CHARTS])
            after = "After " * bool(self.lesson.paper)  # The lesson has figure numbers of its own.
            charts = [self._illustrator.figure(c, after + c.label) for c in self.lesson.charts]
            yield b.Group("gallery", charts)


_CHARTS = (
    "These are computed from the derivation, by the paper's captions and text. They are not copies of "
    "its figures. Each says which values the paper states and "
    "which we chose. The values on the curves, and the ranges of the axes, are ours unless it says so."
)


def paragraphs(text: str, role: b.Emphasis = "") -> Iterator[b.Block]:
    """The first has the role. One that is indented, or a sketch in characters, stays as typed."""
    head, _, rest = text.strip("\n").partition("\n")
    text = (
        textwrap.dedent(f"{head}\n{rest}")
        if head[:1].isspace()
        else f"{head}\n{textwrap.dedent(rest)}"
    )
    for place, part in enumerate(filter(str.strip, re.split(r"\n[ \t]*\n", text))):
        lines = part.strip("\n").splitlines()
        is_drawn = len(lines) > 1 and 3 * sum(map(str.isalpha, part)) < len(part)
        if is_drawn or all(line[:1].isspace() for line in lines):
            yield b.Verbatim(textwrap.dedent(part).strip("\n"))
        else:
            yield b.Paragraph(prose(" ".join(part.split()), letters=True), "" if place else role)
