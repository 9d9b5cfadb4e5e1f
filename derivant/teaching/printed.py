"""What the paper prints for each step, and the questions that its errors make."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from derivant.auditing.finding import Finding
from derivant.auditing.scripted.paired import equation_findings
from derivant.auditing.scripted.paper import Paper
from derivant.checking.deadline import DEFAULT_SECONDS
from derivant.checking.verdict import Verdict
from derivant.deriving.typesetting import Typesetter
from derivant.reading.documents import read_document
from derivant.reporting.cards import facts_of, statement
from derivant.reporting.pages import blocks as b
from derivant.reporting.pages.wording import prose, sentence
from derivant.reporting.places import place_of
from derivant.teaching.outline import Entry, Outline

Auditor = Callable[[Paper], Sequence[Finding]]


def audited_equations(paper: Paper) -> list[Finding]:
    return equation_findings(paper, read_document(paper.document).displays, DEFAULT_SECONDS)


class Printed:
    def __init__(
        self, paper: Paper, audit: Auditor, outline: Outline, typeset: Typesetter, prefix: str
    ) -> None:
        self._paper, self._outline, self._typeset, self._prefix = paper, outline, typeset, prefix
        self._under: dict[Entry, list[Finding]] = {}
        self._errors: dict[tuple[str, str], tuple[Finding, Entry]] = {}
        seen: Counter[str] = Counter()
        for finding in audit(paper):
            if pairing := paper.pairings.get(finding.label):
                step = pairing.steps[min(seen[finding.label], len(pairing.steps) - 1)]
                seen[finding.label] += 1
                if entry := outline.entries.get(step):
                    self._under.setdefault(entry, []).append(finding)
        for entry in sorted(self._under, key=lambda entry: entry.number):
            for finding in self._under[entry]:
                if finding.verdict.accuses:
                    self._errors.setdefault(_slip(finding), (finding, entry))

    def beside(self, entry: Entry) -> Iterator[b.Block]:
        """Equations of which the same is said stand under one head."""
        for head, findings in groupby(self._under.get(entry, []), key=self._head):
            legible = {f.printed: f for f in findings if f.verdict != Verdict.UNREADABLE}
            shown = (statement(finding, with_fault=False) for finding in legible.values())
            yield b.Group("printed", [b.Paragraph(head, "aside"), *shown])

    def _head(self, finding: Finding) -> b.Text:
        place = prose(f"The paper's {place_of(finding)}", letters=True)
        head: b.Text = [*place, *self._case(finding), " ", b.Badge(finding.verdict)]
        if finding.verdict.accuses:
            number = list(self._errors).index(_slip(finding)) + 1
            anchor = f"{self._prefix}exercise-{number}"
            return [*head, " ", b.Link(f"Find the error: exercise {number}", anchor)]
        if finding.verdict.holds or finding.verdict == Verdict.PREMISE:
            return head
        return [*head, " ", *prose(sentence(finding.reason), letters=True)]

    def exercises(self, level: int) -> Iterator[b.Block]:
        for number, (finding, entry) in enumerate(self._errors.values(), 1):
            title = f"Exercise {number}: {place_of(finding)}"
            step = b.Link(f"step {entry.number}", f"step-{entry.number}")
            answer = b.Facts([*facts_of(finding), ("See", [b.Paragraph([step])])])
            blocks: list[b.Block] = [
                b.Heading(level, [title]),
                b.Paragraph(
                    ["The paper prints this", *self._case(finding), ". ", _question(finding)]
                ),
                statement(finding, with_fault=False),
                b.Reveal("Show the answer", [answer], answers=title),
            ]
            yield b.Group("card", blocks, f"{self._prefix}exercise-{number}")

    def _case(self, finding: Finding) -> list[b.Inline]:
        """The numbers that the paper has fixed here and the lesson has not."""
        pairing = self._paper.pairings[finding.label]
        fixed = [(s, v) for s, v in pairing.case if v.is_number and s not in self._outline.fixed]
        written = sorted(
            f"{self._typeset(symbol)} = {self._typeset(value)}" for symbol, value in fixed
        )
        return [", for ", *b.joined([[b.Math(one)] for one in written])] if written else []


def _slip(finding: Finding) -> tuple[str, str]:
    """One slip that is repeated under one number makes one question."""
    return finding.label, finding.repairs[0].edit if finding.repairs else str(finding.printed)


def _question(finding: Finding) -> str:
    if finding.inherits:
        return "It carries an earlier error. Find it, and say which equation it came from."
    if finding.repairs:
        hint = " Hint: compare the units." * ("unit" in finding.reason)
        slips = (
            "two errors, and mend them"
            if ", and " in finding.repairs[0].edit
            else "error, and mend it"
        )
        return f"Find the {slips} with as small a change as you can.{hint}"
    if finding.cause:
        return "Its algebra is sound, but it rests on a wrong premise. What is that?"
    return "It does not always hold. Find a case in which it fails, and say why."
