"""Writes the function that draws the valid cases of a generated function."""

import sympy as sp

from derivant.codegen.guards import bounds, requirements
from derivant.codegen.printers import ScalarPrinter
from derivant.codegen.program import Program

_KEYWORDS = {">": "above", ">=": "at_least", "<": "below", "<=": "at_most"}
_PLAIN_SPAN = 10
_MARGIN = sp.Rational(1, 10**11)


def case_source(program: Program, name: str) -> str:
    write = ScalarPrinter()
    lines = [f"def {name}(pick):"]
    lines += [f"{program.renamed[s]} = pick(Range({_range(program, s)}))" for s in program.declared]
    lines += [f"require({write(rule.condition)}, {rule.why!r})" for rule in requirements(program)]
    case = ", ".join(f"{argument.name!r}: {argument}" for argument in program.arguments)
    return "\n    ".join([*lines, f"return {{{case}}}"])


def just_outside(program: Program) -> list[tuple[str, str]]:
    """Each input with each value, in terms of a valid `case`, that is just out of its range."""
    of_case = {name: sp.Symbol(f"case[{name.name!r}]", real=True) for name in program.arguments}
    found = []
    for bound in (bound for symbol in program.declared for bound in bounds(program, symbol)):
        edge = ScalarPrinter()(_moved(bound, inward=False).xreplace(of_case))
        if "=" in bound.rel_op:
            edge = f"math.nextafter({edge}, {'-' * ('>' in bound.rel_op)}math.inf)"
        found.append((bound.lhs.name, edge))
    return found


def _range(program: Program, symbol: sp.Symbol) -> str:
    quantity, write = program.quantities[symbol], ScalarPrinter()
    limits, own = quantity.range, bounds(program, symbol)
    usual = [program.in_user_units(end, limits.angle) for end in limits.typical or ()]
    default = [program.in_user_units(quantity.default, limits.angle)] if quantity.default else []
    sizes = [abs(x) for x in usual or [*default, *(b.rhs for b in own)] if x.is_number and x != 0]
    options = [repr(program.renamed[symbol].name)]
    options.append(f"span={write(4 * max(sizes) if sizes else sp.S(_PLAIN_SPAN))}")
    options += [f"{_KEYWORDS[b.rel_op]}={write(_moved(b, inward=True))}" for b in own]
    if usual and all(end.is_number for end in usual):
        options.append(f"usual=({', '.join(map(write, usual))})")
    return ", ".join(options + ["integer=True"] * limits.integer)


def _moved(bound: sp.Rel, inward: bool) -> sp.Expr:
    """An edge, moved a little if libraries may differ on its last bit."""
    powers = (power.exp for power in bound.rhs.atoms(sp.Pow))
    if not bound.rhs.atoms(sp.Function) and all(abs(p) in (sp.S.Half, 1) for p in powers):
        return bound.rhs
    sign = 1 if inward == (">" in bound.rel_op) else -1
    return bound.rhs + sign * _MARGIN * sp.Abs(bound.rhs, evaluate=False)
