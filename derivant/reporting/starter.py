"""The symbols file and the derivation script with which a full audit of a document starts.

The document's text reaches the script only as quoted strings and as names made of plain letters.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import sympy as sp
from sympy.printing.str import StrPrinter

from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.meanings import Sense
from derivant.checking.dimensions import dimension_of
from derivant.checking.exact import evaluated
from derivant.checking.laurent import TooHard
from derivant.codegen.naming import Names
from derivant.following.facts import Fact
from derivant.following.links import Link
from derivant.following.scope import Scope
from derivant.following.statements import Stated, names_in
from derivant.reading.documents.glossary import Entry
from derivant.reading.documents.quantities import PER_LENGTH, spelt
from derivant.reading.documents.symbols_file import symbols_toml

_OWN_NAMES = "d paper deg Path Paper Derivation Eq Rational Abs Max Min E I pi oo sqrt".split()
_NOT_PLAIN = ("unit", "rate", "integral", "sum", "product", "limit", "apply")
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
    return None if is_loose or sense in inferred.judge.measurer.doubted else sense.unit


def starter_script(inferred: Inferred, script: Path) -> str:
    return _Script(inferred).text(script)


class _Script:
    def __init__(self, inferred: Inferred) -> None:
        self._inferred = inferred
        self._names = Names()
        self._relations: dict[Fact, sp.Rel] = {}
        self._premises: list[Fact] = []
        self._firsts: dict[sp.Symbol, Stated] = {}
        for stated, traces in inferred.judge.traces.items():
            if len(traces) == 1 and (claim := self._plain(traces[0].claim)):
                with suppress(TooHard):
                    self._relations[claim] = evaluated(claim.rows[0])
                    self._firsts = (
                        dict.fromkeys(sorted(claim.unknowns, key=str), stated) | self._firsts
                    )
                    is_premise = not traces[0].follows and stated not in inferred.judge.accused
                    self._premises += [claim] * (is_premise and bool(claim.essential))
        self._functions = sorted(
            {type(f).__name__ for r in self._relations.values() for f in r.atoms(sp.Function)}
        )
        for name in (*_OWN_NAMES, *self._functions):
            self._names.fresh(name)
        ordered = sorted(self._firsts, key=lambda symbol: (self._firsts[symbol].rank, symbol.name))
        self._variables = {symbol: self._names.fresh(symbol.name) for symbol in ordered}
        self._defining = self._definitions()
        self._unknowns = self._to_be_found()
        # A law over symbols that are all given already would be checked, and could fail.
        self._premises = [
            f
            for f in self._premises
            if f in self._defining.values()
            or (f.unknowns.keys() & self._unknowns) - self._defining.keys()
        ]

    def text(self, script: Path) -> str:
        path = self._inferred.path
        steps = {fact: self._names.fresh(_owner(fact).title.lower()) for fact in self._premises}
        labels = Counter(stated.display.label for stated in self._inferred.statements)
        paired = {_owner(f).display.label: steps[f] for f in self._defining.values()}
        pairs = (
            f"{label!r}: {step}" for label, step in paired.items() if label and labels[label] == 1
        )
        laws = "\n".join(self._law(fact, step) for fact, step in steps.items())
        needed = re.findall(r"\b(?:E|pi|Rational|sqrt)\b", laws)
        return _SCRIPT.format(
            imports=", ".join(sorted({"Eq", *self._functions, *needed})),
            title=self._inferred.manuscript.title or path.name,
            symbols="\n".join(self._declarations()),
            laws=laws,
            id=path.stem,
            document=Path(os.path.relpath(path.resolve(), script.resolve().parent)).as_posix(),
            listed=", ".join(map(str, self._variables.values())),
            pairs=", ".join(pairs),
        )

    def _plain(self, link: Link) -> Fact | None:
        """A displayed, exact equation of scalars, with no calculus in it."""
        stated, ledger = link.owner, self._inferred.tracer.ledger
        if stated.is_inline or stated.error or stated.readings[0].conditions or link.case:
            return None
        if link.node.text != "=" or any(node.kind in _NOT_PLAIN for _, node in link.node.walk()):
            return None
        fact = next(Scope(ledger, link, link).facts(link), None)
        if fact is None or fact.rows[1:]:
            return None
        is_written = all(symbol.name in self._inferred.spelling.latex for symbol in fact.unknowns)
        return fact if is_written else None

    def _definitions(self) -> dict[sp.Symbol, Fact]:
        """The premises that give a symbol: once, and in no circle. The rest cannot be paired yet."""
        defining: dict[sp.Symbol, Fact] = {}
        counts = Counter(subject for fact in self._premises for subject in fact.subjects)
        for fact in self._premises:
            reached, waiting = set(), set(fact.unknowns.keys() - fact.subjects)
            while waiting:
                reached.add(symbol := waiting.pop())
                waiting |= (
                    defining[symbol].unknowns.keys() - reached if symbol in defining else set()
                )
            defining |= {s: fact for s in fact.subjects - reached if counts[s] == 1}
        return defining

    def _to_be_found(self) -> set[sp.Symbol]:
        """What any equation gives, and one symbol of each law that would otherwise have none."""
        unknowns = {subject for fact in self._relations for subject in fact.subjects}
        for fact in self._premises:
            if (
                fact not in self._defining.values()
                and not (fact.unknowns.keys() & unknowns) - self._defining.keys()
            ):
                unknowns.update(sorted(fact.essential - self._defining.keys(), key=str)[:1])
        return unknowns

    def _declarations(self) -> Iterator[str]:
        inferred = self._inferred
        units = {symbol: self._unit(symbol) for symbol in self._variables}
        clashing = {clash.link.owner for clash in inferred.judge.measurer.clashes()}
        has_units = None not in units.values() and clashing.isdisjoint(map(_owner, self._premises))
        if not has_units:
            yield '# Not every unit is known. As "" is a pure number, give all the units or none.'
        for symbol, variable in self._variables.items():
            is_angle = symbol.name in inferred.spelling.angles
            unit = "deg" if is_angle and not units[symbol] else units[symbol] if has_units else ""
            meaning = inferred.senses(symbol.name, self._firsts[symbol]).meaning or symbol.name
            arguments = f"{variable.name!r}, {meaning!r}, {unit!r}, latex={inferred.spelling.latex[symbol.name]!r}"
            if symbol in self._unknowns:
                yield f"{variable} = d.unknown({arguments})"
            else:
                yield f"{variable} = d.input({arguments}, above=0{', below=90 * deg' * (unit == 'deg')})"

    def _unit(self, symbol: sp.Symbol) -> str | None:
        dimension = self._inferred.judge.measurer.dimension(symbol.name, self._firsts[symbol])
        return None if dimension is None else spelt(dimension)

    def _law(self, fact: Fact, step: sp.Symbol) -> str:
        left, right = (
            _Printer().doprint(side.xreplace(self._variables))
            for side in self._relations[fact].args
        )
        why = f"{_owner(fact).title}, as it is printed"
        return f"{step} = d.law({why!r}, Eq({left}, {right}, evaluate=False))"


def _owner(fact: Fact) -> Stated:
    return fact.links[0].owner


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: sp.Rational) -> str:
        return f"Rational({number.p}, {number.q})"
