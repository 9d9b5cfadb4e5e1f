"""All that is inferred from one document."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from derivant.auditing.finding import Document
from derivant.auditing.inference.blaming import Judge
from derivant.auditing.inference.naming import notation_of, vocabulary_of
from derivant.auditing.inference.senses import Senses
from derivant.auditing.inference.stated import Stated, read_statements
from derivant.auditing.inference.tracing import Trace, Tracer
from derivant.auditing.inference.wording import Wording, described
from derivant.errors import InputError
from derivant.reading.documents import read_document
from derivant.reading.documents.continuing import made_whole
from derivant.reading.documents.displays import MOST_EQUATIONS
from derivant.reading.documents.formats import NoEquations
from derivant.reading.documents.glossary import Entry, glossary, mentioned


def audit_document(path: Path, symbols: Sequence[Entry], seconds: float) -> Document:
    return Inferred(path, symbols, seconds).document()


class Inferred:
    """`symbols` override what the text says. `seconds` is the time for each link of an equation."""

    def __init__(self, path: Path, symbols: Sequence[Entry], seconds: float) -> None:
        self.path = path
        self.manuscript = manuscript = made_whole(read_document(path))
        learnt, in_prose = glossary(manuscript), mentioned(manuscript)
        self.senses = Senses(manuscript.text, learnt, symbols, in_prose)
        self.vocabulary = vocabulary_of(manuscript, learnt, symbols, in_prose)
        self.statements = read_statements(manuscript, self.vocabulary)
        if len(self.statements) > MOST_EQUATIONS:
            raise InputError(f"{path} has more than {MOST_EQUATIONS:,} equations")
        if all(stated.is_aside for stated in self.statements):
            raise NoEquations(f"{path} has no equations")
        self.notation = notation_of(self.statements, self.senses)
        self._tracer = Tracer(self.statements, self.notation, seconds)

    @cached_property
    def traces(self) -> dict[Stated, list[Trace]]:
        return self._tracer.traces()

    @cached_property
    def judge(self) -> Judge:
        judge = Judge(self._tracer, self.traces, self.senses)
        judge.judge()
        return judge

    def document(self) -> Document:
        wording = Wording(self._tracer, self.judge, self.statements)
        findings = list(wording.findings(self.traces))
        doubts = (
            f"by the text, {described(sense)}; several equations do not fit that, so it was set aside"
            for sense in self.judge.measurer.doubted
        )
        notes = [*self.manuscript.notes, *doubts]
        return Document(str(self.path), self.manuscript.title, findings, notes)
