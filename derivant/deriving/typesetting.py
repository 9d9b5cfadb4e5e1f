"""Writes a derivation's expressions in LaTeX, the way round that a textbook would."""

from collections.abc import Mapping
from contextlib import suppress

import sympy as sp
from sympy.printing.latex import LatexPrinter

from derivant.checking.functions import unwrap
from derivant.checking.numeric import Evaluator, Undefined
from derivant.checking.sampling import points
from derivant.checking.setting import Setting

_ODD = (sp.sin, sp.tan, sp.cot, sp.csc)
_EVEN = (sp.cos, sp.sec)


def latex(expression: sp.Basic, names: Mapping[sp.Symbol, str], setting: Setting) -> str:
    printer = _Printer({"symbol_names": dict(names), "inv_trig_style": "full"})
    return str(printer.doprint(with_positive_angles(unwrap(expression), setting)))


def with_positive_angles(expression: sp.Basic, setting: Setting) -> sp.Basic:
    """SymPy writes sin(θ − δ) as −sin(δ − θ); here each sum is positive at a typical point."""
    value_of = Evaluator(setting, next(points(setting, expression, count=1, rounded=True), {}))

    def turned(node: sp.Basic) -> sp.Basic:
        if not node.has(*_ODD, *_EVEN):
            return node
        if isinstance(node, (*_ODD, *_EVEN)):
            with suppress(Undefined):
                if node.args[0].is_Add and value_of(node.args[0]) < 0:
                    return node.func(-node.args[0], evaluate=False) * (
                        -1 if isinstance(node, _ODD) else 1
                    )
            return node
        parts = map(turned, node.args)
        return node.func(*parts, evaluate=False) if node.is_Relational else node.func(*parts)

    return turned(expression)


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return sorted(expr.as_ordered_terms(), key=lambda term: bool(term.as_coeff_Mul()[0] < 0))
