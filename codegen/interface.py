"""What a user is told of a function in any language: its inputs, results, range and accuracy."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from derivant.codegen.accuracy import Accuracy, accuracy, written
from derivant.codegen.guards import Guard
from derivant.codegen.printers import ScalarPrinter
from derivant.codegen.program import Program
from derivant.codegen.support._runtime import Field
from derivant.codegen.support._testing import QUADRATURE_TOLERANCE
from derivant.names import pretty_unit

WIDTH = 92


@dataclass(frozen=True)
class Interface:
    program: Program

    @property
    def name(self) -> str:
        return self.program.function.name

    @cached_property
    def inputs(self) -> list[Field]:
        program = self.program
        quantities = (program.quantities[symbol] for symbol in program.function.inputs)
        return [
            Field(program.renamed[q.symbol].name, q.meaning, q.unit, choices=q.choices)
            for q in quantities
        ]

    @cached_property
    def defaults(self) -> dict[str, str]:
        """In Python."""
        found = {}
        for symbol, own in zip(self.program.function.inputs, self.inputs, strict=True):
            quantity = self.program.quantities[symbol]
            if quantity.choices:
                found[own.name] = repr(quantity.choices[0])
            elif quantity.default is not None:
                value = self.program.in_user_units(quantity.default, quantity.range.angle)
                found[own.name] = ScalarPrinter()(value)
        return found

    @cached_property
    def results(self) -> list[Field]:
        return [self._result(*result) for result in self.program.function.results.items()]

    @cached_property
    def accuracy(self) -> Accuracy | None:
        return accuracy(self.program) if self.program.is_closed_form else None

    def description(self, rules: Sequence[str], heading: str, *arguments: str) -> str:
        """`rules` are the valid range, under `heading`. `arguments` are the language's own."""
        function = self.program.function
        paragraphs = filter(None, textwrap.dedent(function.notes).strip().split("\n\n"))
        sections = {
            "Args": [*map(_entry, self.inputs), *arguments],
            "Returns": list(map(_entry, self.results)),
            heading: rules,
            "Accuracy": list(self._accuracy()),
            "Derived by": self._reasons(),
        }
        listed = (
            "\n".join([f"{title}:", *map(_wrapped, entries)])
            for title, entries in sections.items()
            if entries
        )
        notes = (textwrap.fill(paragraph, WIDTH) for paragraph in paragraphs)
        return "\n\n".join([function.summary, *notes, *listed])

    def _result(self, name: str, value: sp.Basic) -> Field:
        if name in self.program.flags:
            caution = self.program.function.cautions.get(name, "")
            meaning = f"false where {caution}" if caution else f"whether {value}"
            return Field(name, meaning, "", caution, flag=True)
        return Field(
            name, self.program.quantities[value].meaning, self.program.quantities[value].unit
        )

    def _accuracy(self) -> Iterator[str]:
        if self.program.has_integrals:
            bound = written(QUADRATURE_TOLERANCE)
            yield f"Integrals are taken by Gauss's rule. In its tests it was within {bound} of mpmath."
        if self.accuracy is None:
            return
        but = ", except as follows" * bool(self.accuracy.losses)
        yield (
            f"Across the range and at its edges, the error against 50-digit mpmath was at most "
            f"{written(self.accuracy.bound)} of |f| + Σ|x·∂f/∂x|{but}."
        )
        yield from (f"{name} {loss}." for name, loss in self.accuracy.losses.items())
        if self.accuracy.overflows:
            places = "; ".join(self.accuracy.overflows)
            yield f"Cases with an exponent beyond ±300 were left out, and may overflow: {places}."

    def _reasons(self) -> list[str]:
        function = self.program.function
        steps = function.derivation.steps
        if not function.search:
            givers = function.derivation.givers(function.case)
            used = {step for symbol in self.program.needed for step in givers[symbol].lineage()}
            steps = [step for step in steps if step in used]
        reasons = [step.why for step in steps if step.rule != "define"]
        return list(dict.fromkeys([*reasons, *(form.why for form in function.forms)]))


def stated(guards: Sequence[Guard]) -> list[str]:
    """The rules that are worth reading."""
    return [guard.text for guard in guards if not guard.text.endswith("finite number")]


def uses(code: str, name: str) -> bool:
    """Whether Python code mentions a name outside its strings and comments."""
    bare = re.sub(r'"""[\s\S]*?"""|\'(?:\\.|[^\'\\\n])*\'|"(?:\\.|[^"\\\n])*"|#.*', "", code)
    return re.search(rf"(?<![\w.]){name}\b", bare) is not None


def _entry(own: Field) -> str:
    unit = "degrees" if own.unit == "deg" else pretty_unit(own.unit)
    choices = f": {', '.join(own.choices)}" * bool(own.choices)
    return f"{own.name}: {own.meaning}{choices}{f' [{unit}]' if unit else ''}."


def _wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="    ", subsequent_indent="        ")
