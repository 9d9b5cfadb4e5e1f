"""The symbols file and the derivation script with which a full audit of a document starts.

The document's text reaches the script only as quoted strings and as names made of plain letters.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import sympy as sp
from sympy.printing.str import StrPrinter

from derivant.auditing.evidence.meanings import Sense
from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.graph import DocumentGraph, subject_of_step
from derivant.checking.dimensions import dimension_of
from derivant.codegen.naming import Names
from derivant.deriving.step import Step
from derivant.following.statements import names_in
from derivant.reading.documents.glossary import Entry
from derivant.reading.documents.quantities import PER_LENGTH
from derivant.reading.documents.symbols_file import symbols_toml

_OWN_NAMES = "d paper deg Path Paper Derivation Eq Rational Abs Max Min E I pi oo sqrt".split()
_GIVEN = ("law", "define")
_SCRIPT = """\
\"\"\"The start of a full audit. Run it with `derivant audit` and this file's name.

The equations that follow from no others are typed in below as laws, so they are only premises.
Replace each with steps from first principles, and pair every printed number with its step.
\"\"\"

from pathlib import Path

from sympy import {imports}

from derivant.auditing import Paper
from derivant.deriving import Derivation, deg

d = Derivation({title!r})

{symbols}

{laws}

paper = Paper(
    {id!r},
    d.title,
    d,
    (Path(__file__).resolve().parent / {document!r}).resolve(),
    symbols=[{listed}],
)
paper.equations({{{pairs}}})
"""


def starter_symbols(inferred: Inferred) -> str:
    """A symbol that has several meanings is left to the text."""
    senses: dict[str, list[Sense]] = {}
    for stated in inferred.statements:
        for link in stated.readings[0].links if stated.readings and not stated.is_aside else ():
            for name in sorted(names_in(link)):
                senses.setdefault(name, []).append(inferred.senses(name, stated))
    entries = []
    for name, (sense, *others) in senses.items():
        is_one = all(other.key == sense.key for other in others)
        unit = _unit(inferred, sense) if is_one else None
        meaning = sense.meaning if is_one else ""
        is_function = name in inferred.vocabulary.functions
        entries.append(Entry(name, 0, meaning, unit, is_function=is_function))
    return symbols_toml(inferred.path.name, entries)


def _unit(inferred: Inferred, sense: Sense) -> str | None:
    """Only what is sure: a force may be one for each unit of length."""
    is_loose = sense.unit is not None and dimension_of(sense.unit) in map(dimension_of, PER_LENGTH)
    return None if is_loose or sense in inferred.judge.survey.measurer.doubted else sense.unit


def starter_script(inferred: Inferred, script: Path) -> str:
    return _Script(inferred).text(script)


class _Script:
    """The plain premises of a document's graph as laws, with the symbols of all its plain steps."""

    def __init__(self, inferred: Inferred) -> None:
        self._inferred = inferred
        self._graph = graph = DocumentGraph(inferred)
        self._origins = origins = graph.origins
        plain = [step for step in graph.steps if origins[step].is_plain]
        self._plain = sorted(plain, key=lambda step: origins[step].stated.rank)
        self._premises = [
            step
            for step in self._plain
            if step.rule in _GIVEN and origins[step].essential and not origins[step].is_flagged
        ]
        self._functions = sorted(
            {type(f).__name__ for step in plain for f in step.equation.atoms(sp.Function)}
        )
        self._names = Names()
        for name in (*_OWN_NAMES, *self._functions):
            self._names.fresh(name)
        ordered = dict.fromkeys(s for step in self._plain for s in sorted(_symbols(step), key=str))
        self._variables = {symbol: self._names.fresh(symbol.name) for symbol in ordered}
        self._defining = self._definitions()
        self._unknowns = self._to_be_found()
        # A law over symbols that are all given already would be checked, and could fail.
        self._premises = [
            step
            for step in self._premises
            if step in self._defining.values() or self._has_an_unknown(step, self._unknowns)
        ]

    def text(self, script: Path) -> str:
        path = self._inferred.path
        names = {step: self._names.fresh(step.why.lower()) for step in self._premises}
        labels = Counter(stated.display.label for stated in self._inferred.statements)
        paired = {self._origins[s].stated.display.label: names[s] for s in self._defining.values()}
        pairs = (
            f"{label!r}: {name}" for label, name in paired.items() if label and labels[label] == 1
        )
        laws = "\n".join(self._law(step, name) for step, name in names.items())
        needed = re.findall(r"\b(?:E|pi|Rational|sqrt)\b", laws)
        return _SCRIPT.format(
            imports=", ".join(sorted({"Eq", *self._functions, *needed})),
            title=self._graph.title,
            symbols="\n".join(self._declarations()),
            laws=laws,
            id=path.stem,
            document=Path(os.path.relpath(path.resolve(), script.resolve().parent)).as_posix(),
            listed=", ".join(map(str, self._variables.values())),
            pairs=", ".join(pairs),
        )

    def _definitions(self) -> dict[sp.Symbol, Step]:
        """The premises that give a symbol: once, and in no circle. The rest cannot be paired yet."""
        defining: dict[sp.Symbol, Step] = {}
        counts = Counter(map(subject_of_step, self._premises))
        for step in self._premises:
            subject = subject_of_step(step)
            reached, waiting = set(), _symbols(step) - {subject}
            while waiting:
                reached.add(symbol := waiting.pop())
                waiting |= _symbols(defining[symbol]) - reached if symbol in defining else set()
            if subject is not None and subject not in reached and counts[subject] == 1:
                defining[subject] = step
        return defining

    def _to_be_found(self) -> set[sp.Symbol]:
        """What any equation gives, and one symbol of each law that would otherwise have none."""
        unknowns = set(map(subject_of_step, self._plain)) - {None}
        for step in self._premises:
            if step not in self._defining.values() and not self._has_an_unknown(step, unknowns):
                open_symbols = self._origins[step].essential - self._defining.keys()
                unknowns.update(sorted(open_symbols, key=str)[:1])
        return unknowns

    def _has_an_unknown(self, step: Step, unknowns: set[sp.Symbol]) -> bool:
        return bool((_symbols(step) & unknowns) - self._defining.keys())

    def _declarations(self) -> Iterator[str]:
        clashing = {clash.link.owner for clash in self._inferred.judge.survey.measurer.clashes()}
        has_units = self._graph.unmeasured.isdisjoint(self._variables) and clashing.isdisjoint(
            self._origins[step].stated for step in self._premises
        )
        if not has_units:
            yield '# Not every unit is known. As "" is a pure number, give all the units or none.'
        for symbol, variable in self._variables.items():
            own = self._graph.quantities[symbol]
            unit = own.unit if has_units or own.range.angle else ""
            arguments = f"{variable.name!r}, {own.meaning!r}, {unit!r}, latex={own.latex!r}"
            if symbol in self._unknowns:
                yield f"{variable} = d.unknown({arguments})"
            else:
                yield f"{variable} = d.input({arguments}, above=0{', below=90 * deg' * (unit == 'deg')})"

    def _law(self, step: Step, name: sp.Symbol) -> str:
        left, right = (
            _Printer().doprint(side.xreplace(self._variables)) for side in step.equation.args
        )
        why = f"{step.why}, as it is printed"
        return f"{name} = d.law({why!r}, Eq({left}, {right}, evaluate=False))"


def _symbols(step: Step) -> set[sp.Symbol]:
    return set(step.equation.free_symbols)


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: sp.Rational) -> str:
        return f"Rational({number.p}, {number.q})"
