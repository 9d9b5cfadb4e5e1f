"""Writes the derivation in mpmath, as the reference that generated code is compared with.

It is printed by SymPy's own printer, from the definitions as they stand, so that a fault in the
code's printers, its shared parts or its order cannot hide.
"""

import ast

import sympy as sp
from sympy.printing.pycode import MpmathPrinter

from derivant.codegen.program import Program
from derivant.codegen.routines import RATIOS, Radians
from derivant.errors import DerivationError

_GROWING = ("exp", "expm1", "sinh", "cosh", "sech", "csch")
_BY_NAME = "cot sec csc coth acot asec acsc loggamma erf erfc log1p sign floor".split()
_CALLS = {
    **{name: f"mpmath.{name}(moderate({{}}))" for name in _GROWING},
    **{name: f"mpmath.{name}({{}})" for name in _BY_NAME},
    "gamma": "gamma_of({})",
    "factorial": "gamma_of({} + 1)",
    "ceiling": "mpmath.ceil({})",
    "Pole": "pole({})",
    "Exprel": "exprel({})",
    "Sinc": "mpmath.sinc({})",
    "Max": "max({})",
    "Min": "min({})",
    "Radians": "mpmath.radians({})",
}


def reference_source(program: Program, name: str) -> str:
    """A function of the inputs that gives the results by name.

    What only a branch needs is written inside that branch, as elsewhere it may have no value.
    """
    write = _ReferencePrinter()
    eager = {target for line in program.routine.lines for target in line.targets}
    inner: dict[sp.Symbol, sp.Basic] = {}
    lines = [f"def {name}({', '.join(map(str, program.arguments))}):"]
    for symbol, value in program.definitions.items():
        if symbol in eager:
            lines.append(f"{symbol} = {write(value.xreplace(inner))}")
        else:
            inner[symbol] = value.xreplace(inner)
    results = (f"{key!r}: {write(value.xreplace(inner))}" for key, value in program.results.items())
    return "\n    ".join([*lines, f"return {{{', '.join(results)}}}"])


class _ReferencePrinter(MpmathPrinter):  # type: ignore[misc]
    def __call__(self, expression: sp.Basic) -> str:
        try:
            return ast.unparse(ast.parse(self._print(expression)))
        except NotImplementedError as error:
            raise DerivationError(f"no code can be written for {expression}") from error

    def _print(self, node: sp.Basic, **options: object) -> str:
        if type(node) in RATIOS and isinstance(node.args[0], Radians):
            half_turns = f"{self._print(node.args[0].args[0])} / 180"  # Exact at right angles.
            parts = (
                f"mpmath.{w.__name__}pi({half_turns})" if w else "1" for w in RATIOS[type(node)]
            )
            return f"({' / '.join(parts).removesuffix(' / 1')})"
        if call := _CALLS.get(type(node).__name__):
            return call.format(", ".join(map(self._print, node.args)))
        return f"({super()._print(node, **options)})"  # SymPy leaves out some that it needs.

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        base, exponent = map(self._print, power.args)
        if power.exp == sp.S.Half:
            return f"mpmath.sqrt({base})"
        return f"{base} ** {exponent}" if power.exp.is_Integer else f"power({base}, {exponent})"

    def _print_Add(self, total: sp.Add) -> str:
        return " + ".join(map(self._print, total.as_ordered_terms()))

    def _print_Mul(self, product: sp.Mul) -> str:
        above, below = [], []
        for factor in product.args:
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(f" / {self._print(sp.Pow(factor.base, -factor.exp))}")
            elif factor != -1:
                above.append(self._print(factor))
        return "-" * bool(product.args[0] == -1) + (" * ".join(above) or "1") + "".join(below)

    def _print_Rational(self, number: sp.Rational) -> str:
        return f"mpmath.mpf({number.p}) / {number.q}"

    _print_Half = _print_Rational

    def _print_Mod(self, node: sp.Mod) -> str:
        return " % ".join(map(self._print, node.args))

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        parts = (f"{self._print(value)} if {self._print(when)} else " for value, when in cases.args)
        text = f"{''.join(parts)}mpmath.nan".removesuffix(" if (True) else mpmath.nan")
        return f"mpmath.mpmathify({text})"

    def _print_ITE(self, condition: sp.Basic) -> str:
        when, first, second = map(self._print, condition.args)
        return f"{first} if {when} else {second}"

    def _print_Integral(self, integral: sp.Integral) -> str:
        variable, start, stop = integral.limits[0]
        ends = f"{self._print(start)}, {self._print(stop)}"
        return f"integral(lambda {variable}: {self._print(integral.function)}, {ends})"
