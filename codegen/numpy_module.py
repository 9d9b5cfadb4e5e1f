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
_RUNTIME = "PLAIN RADIAN Field Flags Formula OnInvalid Rule Search Values exprel gauss piecewise pole sinc".split()


def numpy_module(model: Model, programs: list[Program]) -> str:
    functions = [_function(program) for program in programs]
    body = render("functions.py.jinja", functions=functions)
    records = [function["record"] for function in functions if function["record"]]
    errors = ["DomainError", *["ConvergenceWarning"] * bool(model.search)]
    exported = sorted([*errors, *records, *(function["name"] for function in functions)])
    return _module(
        model.description, body, exported, errors, search=model.search and search_name(model)
    )


def kernel_module(model: Model, programs: list[Program]) -> str:
    kernels = [
        {
            "name": program.function.name,
            "docstring": _kernel_docstring(program),
            "routine": program.routine,
            "print": ScalarPrinter() if program.function.slopes else ArrayPrinter(),
        }
        for program in programs
    ]
    description = f"What the search of `{model.name}` evaluates. Angles are in radians, and nothing is guarded."
    return _module(description, render("kernels.py.jinja", kernels=kernels), [], [])


def search_name(model: Model) -> str:
    return f"_{model.name}_search"


def _module(
    description: str, body: str, exported: list[str], errors: list[str], search: object = None
) -> str:
    runtime = [*errors, *(name for name in _RUNTIME if uses(body, name))]
    needs = {name: uses(body, name) for name in ("math", "numpy", "dataclass", "ArrayLike")}
    needs["dataclass"] = "@dataclass" in body
    return render(
        "module.py.jinja",
        description=description,
        body=body,
        runtime=runtime,
        exported=exported,
        needs=needs,
        search=search,
    )


def _kernel_docstring(program: Program) -> str:
    function = program.function
    returns = f"Returns {', '.join(function.results)}"
    slopes = f", then the derivatives of each by {', '.join(map(str, function.slopes))}" * bool(
        function.slopes
    )
    return f"{function.summary}\n\n{textwrap.fill(f'{returns}{slopes}.', _WIDTH)}"


def uses(code: str, name: str) -> bool:
    """Whether the code mentions a name outside its strings and comments."""
    bare = re.sub(r'"""[\s\S]*?"""|\'(?:\\.|[^\'\\\n])*\'|"(?:\\.|[^"\\\n])*"|#.*', "", code)
    return re.search(rf"(?<![\w.]){name}\b", bare) is not None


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
        "routine": None if function.search else program.routine,
        "scalar": None
        if function.search or any(v.has(sp.Integral) for v in program.definitions.values())
        else ScalarPrinter(),
        "array": ArrayPrinter(),
    }


def _input(program: Program, symbol: sp.Symbol) -> dict[str, Any]:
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
        "default": repr(quantity.choices[0]) if quantity.choices else value,
        "choices": quantity.choices,
    }


def _result(program: Program, name: str) -> dict[str, Any]:
    value = program.function.results[name]
    if name in program.function.cautions or not isinstance(value, sp.Expr):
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
        own = _input(program, symbol)
        yield _entry(
            own["name"],
            own["meaning"] + f": {', '.join(own['choices'])}" * bool(own["choices"]),
            own["unit"],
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
    used = set(function.derivation.steps) if function.search else used
    steps = (step for step in function.derivation.steps if step in used and step.rule != "define")
    for why in dict.fromkeys(step.why for step in steps):
        yield _wrapped(why)


def _entry(name: str, meaning: str, unit: str) -> str:
    unit = "degrees" if unit == "deg" else pretty_unit(unit)
    return _wrapped(f"{name}: {meaning}{f' [{unit}]' if unit else ''}.")


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="    ", subsequent_indent="        ")
