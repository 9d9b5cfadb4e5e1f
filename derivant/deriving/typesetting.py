"""Writes a derivation's expressions in LaTeX, the way round that a textbook would."""

from collections.abc import Mapping
from contextlib import suppress

import sympy as sp
from sympy.printing.latex import LatexPrinter

from derivant.checking.functions import Member, unwrap
from derivant.checking.numeric import Evaluator, Undefined
from derivant.checking.sampling import points
from derivant.checking.setting import Setting

_ODD = (sp.sin, sp.tan, sp.cot, sp.csc)
_EVEN = (sp.cos, sp.sec)


def latex(expression: sp.Basic, names: Mapping[sp.Symbol, str], setting: Setting) -> str:
    printer = _Printer({"symbol_names": dict(names), "inv_trig_style": "full"})
    return str(printer.doprint(with_positive_sums(unwrap(expression), setting)))


def with_positive_sums(expression: sp.Basic, setting: Setting) -> sp.Basic:
    """SymPy writes sin(θ − δ) as −sin(δ − θ). Here each sum that is an angle or a factor is
    turned to be positive at a typical point."""
    value_of = Evaluator(setting, next(points(setting, expression, count=1, rounded=True), {}))

    def is_negative_sum(node: sp.Basic) -> bool:
        with suppress(Undefined):
            return bool(node.is_Add and value_of(node) < 0)
        return False

    def factor_turned(factor: sp.Expr) -> list[sp.Expr]:
        base, power = factor.as_base_exp()
        if power.is_Integer and is_negative_sum(base):
            return [sp.S.NegativeOne**power, turned(-base) ** power]
        return [turned(factor)]

    def turned(node: sp.Basic) -> sp.Basic:
        if not node.has(sp.Add) or isinstance(node, Member):
            return node
        if isinstance(node, (*_ODD, *_EVEN)):
            if not is_negative_sum(node.args[0]):
                return node
            return node.func(-node.args[0], evaluate=False) * (-1 if isinstance(node, _ODD) else 1)
        if node.is_Mul:
            return sp.Mul(*(part for factor in node.args for part in factor_turned(factor)))
        parts = map(turned, node.args)
        return node.func(*parts, evaluate=False) if node.is_Relational else node.func(*parts)

    return turned(expression)


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Member(self, member: sp.Expr, exp: str | None = None) -> str:
        family, index = map(self._print, member.args)
        base, _, label = family.partition("_")
        text = f"{base}_{{{label.strip('{}')}_{{{index}}}}}" if label else f"{base}_{{{index}}}"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_atan2(self, angle: sp.atan2, exp: str | None = None) -> str:
        text = rf"\operatorname{{atan2}}\left({', '.join(map(self._print, angle.args))}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return sorted(expr.as_ordered_terms(), key=lambda term: bool(term.as_coeff_Mul()[0] < 0))
