"""Writes a model as a NumPy module."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any

import sympy as sp

from derivant.codegen.guards import guards
from derivant.codegen.printers import ArrayPrinter, ScalarPrinter
from derivant.codegen.program import Program
from derivant.codegen.rendering import render
from derivant.deriving.model import Model
from derivant.names import pretty_unit

_WIDTH = 92


def numpy_module(model: Model, programs: list[Program]) -> str:
    functions = [_function(program) for program in programs]
    body = render("functions.py.jinja", functions=functions)
    runtime = [
        name
        for name in (
            "PLAIN",
            "RADIAN",
            "DomainError",
            "Field",
            "Flags",
            "Formula",
            "OnInvalid",
            "Rule",
            "Values",
            "piecewise",
            "pole",
        )
        if name == "DomainError" or uses(body, name)
    ]
    records = [function["record"] for function in functions if function["record"]]
    exported = sorted(["DomainError", *records, *(function["name"] for function in functions)])
    return render(
        "module.py.jinja",
        model=model,
        body=body,
        runtime=runtime,
        exported=exported,
        records=records,
        uses_numpy=uses(body, "numpy"),
    )


def uses(code: str, name: str) -> bool:
    """Whether the code mentions a name outside its strings and comments."""
    bare = re.sub(r'"""[\s\S]*?"""|\'(?:\\.|[^\'\\\n])*\'|"(?:\\.|[^"\\\n])*"|#.*', "", code)
    return re.search(rf"(?<![\w.]){name}\b", bare) is not None


def is_flag(value: sp.Basic) -> bool:
    return not isinstance(value, sp.Expr)


def _function(program: Program) -> dict[str, Any]:
    function = program.function
    several = len(function.results) > 1
    return {
        "name": function.name,
        "record": (
            "Solution"
            if function.name == "solve"
            else f"{function.name.title().replace('_', '')}Result"
        )
        if several
        else "",
        "docstring": "\n".join(_docstring(program)),
        "inputs": [_input(program, symbol) for symbol in function.inputs],
        "results": [_result(program, name) for name in function.results],
        "guards": guards(program),
        "routine": program.routine,
        "scalar": None
        if any(v.has(sp.Integral) for v in program.definitions.values())
        else ScalarPrinter(),
        "array": ArrayPrinter(),
    }


def _input(program: Program, symbol: sp.Symbol) -> dict[str, str]:
    quantity = program.quantities[symbol]
    default = quantity.default
    value = (
        ""
        if default is None
        else ScalarPrinter()(program.in_user_units(default, quantity.range.angle))
    )
    return {
        "name": program.renamed[symbol].name,
        "meaning": quantity.meaning,
        "unit": quantity.unit,
        "default": value,
    }


def _result(program: Program, name: str) -> dict[str, Any]:
    value = program.function.results[name]
    if is_flag(value):
        caution = program.function.cautions.get(name, "")
        meaning = f"false where {caution}" if caution else f"whether {value}"
        return {"name": name, "meaning": meaning, "unit": "", "caution": caution, "flag": True}
    quantity = program.quantities[value]
    return {
        "name": name,
        "meaning": quantity.meaning,
        "unit": quantity.unit,
        "caution": "",
        "flag": False,
    }


def _docstring(program: Program) -> Iterator[str]:
    function = program.function
    yield function.summary
    for paragraph in filter(None, textwrap.dedent(function.notes).strip().split("\n\n")):
        yield "\n" + textwrap.fill(paragraph, _WIDTH)
    yield "\nArgs:"
    for symbol in function.inputs:
        yield _entry(
            **{key: text for key, text in _input(program, symbol).items() if key != "default"}
        )
    yield '    on_invalid: "raise" for a DomainError, or "nan" to mark the cases out of range.'
    yield "\nReturns:"
    for name in function.results:
        result = _result(program, name)
        yield _entry(name, result["meaning"], result["unit"])
    yield "\nValid range:"
    for guard in guards(program):
        if not guard.text.endswith("finite number"):
            yield _wrapped(guard.text)
    yield "\nDerived by:"
    givers = function.derivation.givers(function.case)
    used = {step for symbol in program.needed for step in givers[symbol].lineage()}
    steps = (step for step in function.derivation.steps if step in used and step.rule != "define")
    for why in dict.fromkeys(step.why for step in steps):
        yield _wrapped(why)


def _entry(name: str, meaning: str, unit: str) -> str:
    unit = "degrees" if unit == "deg" else pretty_unit(unit)
    return _wrapped(f"{name}: {meaning}{f' [{unit}]' if unit else ''}.")


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="    ", subsequent_indent="        ")
