"""The printers that `lambdify` uses, taught the few forms that generated code adds."""

import ast
from typing import Any

import sympy as sp
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pycode import MpmathPrinter, PythonCodePrinter

from derivant.codegen.routines import Call
from derivant.errors import DerivationError


class _Shared(PythonCodePrinter):  # type: ignore[misc]
    """What the three targets print alike."""

    _and, _or, _flavour = "and", "or", "one"

    def __call__(self, expression: sp.Basic) -> str:
        try:
            return ast.unparse(ast.parse(self.doprint(expression)))  # Drops needless brackets.
        except NotImplementedError as error:
            raise DerivationError(f"no code can be written for {expression}") from error

    def routine_name(self, name: str) -> str:
        return f"_{name}_{self._flavour}"

    def _print_Call(self, call: sp.Expr) -> str:
        return (
            f"{self.routine_name(call.args[0].name)}({', '.join(map(self._print, call.args[1:]))})"
        )

    def _print_Radians(self, angle: sp.Expr) -> str:
        return f"({self.parenthesize(angle.args[0], PRECEDENCE['Mul'], strict=True)}*RADIAN)"

    def _print_Relational(self, relation: sp.Rel) -> str:
        return f"({self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)})"

    def _print_Infinity(self, _: Any) -> str:
        return "math.inf"

    def _print_NegativeInfinity(self, _: Any) -> str:
        return "-math.inf"

    def _print_And(self, condition: sp.And) -> str:
        return f"({f' {self._and} '.join(map(self._print, condition.args))})"

    def _print_Or(self, condition: sp.Or) -> str:
        return f"({f' {self._or} '.join(map(self._print, condition.args))})"

    def _print_Pole(self, pole: sp.Expr) -> str:
        return f"pole({', '.join(map(self._print, pole.args))})"

    def _print_Exprel(self, node: sp.Expr) -> str:
        return f"{type(node).__name__.lower()}({self._print(node.args[0])})"

    _print_Sinc = _print_Exprel

    def _print_cot(self, wave: sp.Expr) -> str:
        return f"(1/{self._print(sp.tan(wave.args[0], evaluate=False))})"

    def _print_sec(self, wave: sp.Expr) -> str:
        return f"(1/{self._print(sp.cos(wave.args[0], evaluate=False))})"

    def _print_csc(self, wave: sp.Expr) -> str:
        return f"(1/{self._print(sp.sin(wave.args[0], evaluate=False))})"


class ScalarPrinter(_Shared):
    """Plain `math`. Where it raises, on an edge of the range, the array code takes over."""

    def _print_Pole(self, pole: sp.Expr) -> str:
        return (
            f"(({self._print(pole.args[0])})/{self.parenthesize(pole.args[1], PRECEDENCE['Mul'])})"
        )


class ArrayPrinter(_Shared, NumPyPrinter):  # type: ignore[misc]
    _and, _or, _flavour = "&", "|", "many"
    _print_Pow = NumPyPrinter._print_Pow

    def _print_Max(self, extreme: sp.Max | sp.Min) -> str:
        first, *rest = map(self._print, extreme.args)
        for other in rest:
            first = (
                f"numpy.{'maximum' if isinstance(extreme, sp.Max) else 'minimum'}({first}, {other})"
            )
        return str(first)

    _print_Min = _print_Max

    def _print_Quadrature(self, rule: sp.Expr) -> str:
        return f"gauss({self.routine_name(rule.args[0].name)}, {', '.join(map(self._print, rule.args[1:]))})"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        branches = []
        for value, when in cases.args:
            called = isinstance(value, Call)
            routine = self.routine_name(value.args[0].name) if called else "None"
            arguments = ", ".join(map(self._print, value.args[1:] if called else [value]))
            branches.append(f"({self._print(when)}, {routine}, [{arguments}])")
        return f"piecewise({', '.join(branches)})"


class ReferencePrinter(_Shared, MpmathPrinter):  # type: ignore[misc]
    _print_Pow = MpmathPrinter._print_Pow

    def _print_Radians(self, angle: sp.Expr) -> str:
        return f"mpmath.radians({self._print(angle.args[0])})"

    def _print_Integral(self, integral: sp.Integral) -> str:
        variable, start, stop = map(self._print, integral.limits[0])
        return f"integral(lambda {variable}: {self._print(integral.function)}, {start}, {stop})"
