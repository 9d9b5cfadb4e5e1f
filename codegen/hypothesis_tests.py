"""Writes the Hypothesis tests of a generated module."""

from typing import Any

import sympy as sp

from derivant.checking.setting import deg
from derivant.codegen.guards import bounds, requirements
from derivant.codegen.naming import identifier
from derivant.codegen.numpy_module import uses
from derivant.codegen.printers import ReferencePrinter, ScalarPrinter
from derivant.codegen.program import Program
from derivant.codegen.rendering import render
from derivant.deriving.graph import exact
from derivant.deriving.model import Changed, Model, Property
from derivant.errors import DerivationError

_KEYWORDS = {">": "above", ">=": "at_least", "<": "below", "<=": "at_most"}
_DEFAULT_SPAN = 10
_HELPERS = "QUADRATURE_TOLERANCE assert_matches assert_slopes between exprel few holds integral pole seeded sinc".split()


def hypothesis_tests(model: Model, programs: list[Program], kernels: list[Program]) -> str:
    body = render(
        "tests.py.jinja", functions=[_function(program) for program in (*kernels, *programs)]
    )
    return render(
        "test_module.py.jinja",
        model=model,
        body=body,
        helpers=[name for name in _HELPERS if uses(body, name) or f"@{name}" in body],
        library=[name for name in ("assume", "given", "reject") if uses(body, name)],
        radian=uses(body, "RADIAN"),
        mpmath=uses(body, "mpmath"),
    )


def _function(program: Program) -> dict[str, Any]:
    function = program.function
    numbers = [symbol for symbol in function.inputs if not program.quantities[symbol].choices]
    has_integrals = any(value.has(sp.Integral) for value in program.definitions.values())
    return {
        "name": function.name,
        "several": len(function.results) > 1,
        "function": function,
        "program": program,
        "settings": "few" if function.search or has_integrals else "seeded",
        "tolerance": ", QUADRATURE_TOLERANCE" * has_integrals,
        "draws": {
            program.renamed[symbol].name: _draw(program, symbol) for symbol in function.inputs
        },
        "choices": {
            s.name: program.quantities[s].choices for s in function.inputs if s not in numbers
        },
        "outside": [
            _just_outside(program, b) for symbol in numbers for b in bounds(program, symbol)
        ],
        "properties": [_property(program, stated) for stated in function.properties],
        "requirements": requirements(program),
        "reference_lines": _reference_lines(program),
        "slopes": [program.renamed[symbol].name for symbol in function.slopes],
        "scalar": ScalarPrinter(),
        "reference": ReferencePrinter(),
    }


def _reference_lines(program: Program) -> dict[sp.Symbol, sp.Basic]:
    """The definitions as the derivation has them. What only a branch needs is written inside it."""
    eager = {target for line in program.routine.lines for target in line.targets}
    inner: dict[sp.Symbol, sp.Basic] = {}
    lines: dict[sp.Symbol, sp.Basic] = {}
    for symbol, value in program.definitions.items():
        (lines if symbol in eager else inner)[symbol] = value.xreplace(inner)
    return lines


def _draw(program: Program, symbol: sp.Symbol) -> str:
    limits, write = program.quantities[symbol].range, ScalarPrinter()
    span = (
        4 * program.in_user_units(limits.typical[1], limits.angle)
        if limits.typical
        else _DEFAULT_SPAN
    )
    options = [f"{_KEYWORDS[bound.rel_op]}={write(bound.rhs)}" for bound in bounds(program, symbol)]
    if limits.typical and (program.function.search or program.function.is_kernel):
        usual = (write(program.in_user_units(end, limits.angle)) for end in limits.typical)
        options.append(f"within=({', '.join(usual)})")
    return ", ".join([f"span={write(sp.S(span))}", *options, *["integer=True"] * limits.integer])


def _just_outside(program: Program, bound: sp.Rel) -> tuple[str, str]:
    edge = ScalarPrinter()(
        bound.rhs.xreplace({a: sp.Symbol(f"case[{a.name!r}]") for a in program.arguments})
    )
    if "=" in bound.rel_op:
        edge = f"math.nextafter({edge}, {'-' if '>' in bound.rel_op else ''}math.inf)"
    return bound.lhs.name, edge


def _property(program: Program, stated: Property) -> dict[str, Any]:
    function, write = program.function, ScalarPrinter()
    fields = {value: name for name, value in function.results.items()}
    calls: dict[str, sp.Symbol] = {}

    def arguments(changes: dict[sp.Symbol, sp.Expr]) -> dict[str, str]:
        return {
            program.renamed[s].name: repr(program.quantities[s].choices[value])
            if program.quantities[s].choices
            else write(
                program.in_user_units(with_results(exact(value)), program.setting.is_angle(s))
            )
            for s, value in changes.items()
        }

    def result(symbol: sp.Symbol, changes: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
        if symbol not in fields:
            raise DerivationError(
                f"the property {stated.name!r} uses {symbol}, which {function.name} does not return"
            )
        changed = "".join(f", {name}={value}" for name, value in arguments(changes).items())
        call = f"{function.name}_with(case{changed})[{fields[symbol]!r}]"
        value = calls.setdefault(call, sp.Symbol(f"{fields[symbol]}_{len(calls) + 1}", real=True))
        return value * deg if program.setting.is_angle(symbol) else value

    def with_results(node: sp.Basic) -> sp.Basic:
        if isinstance(node, Changed):
            return result(node.args[0], node.changes)
        if node in fields:
            return result(node, {})
        if node in program.setting.definitions:
            return with_results(program.setting.definitions[node])
        return node if node.is_Atom else node.func(*map(with_results, node.args))

    fixed = arguments(dict(stated.where))
    when = write(program.in_code(with_results(stated.when))) if stated.when is not sp.true else ""
    sides = [write(program.in_code(with_results(exact(side)))) for side in stated.relation.args]
    text = " ".join([*calls, when, *sides])
    return {
        "name": identifier(stated.name).lower(),
        "fixed": fixed,
        "needed": [
            a.name
            for a in program.arguments
            if uses(text + " " + " ".join(fixed.values()), a.name + "(?!=)")
        ],
        "calls": calls,
        "when": when,
        "sides": sides,
        "operator": stated.relation.rel_op,
    }
