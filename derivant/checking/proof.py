"""Exact proof that an expression is zero, or has one sign, throughout a setting."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from derivant.checking.algebra import Algebra
from derivant.checking.calculus import closed_form
from derivant.checking.compact import compact
from derivant.checking.exact import evaluated, opened
from derivant.checking.laurent import TooHard
from derivant.checking.setting import Setting
from derivant.checking.signs import Signs

_COSTLY = (sp.Piecewise, sp.Max, sp.Min, sp.Integral, sp.atan, sp.atan2, sp.asin, sp.acos)
SYMPY_FAILURES = (ArithmeticError, NotImplementedError, ValueError, TypeError, sp.PolynomialError)


def proves_zero(expression: sp.Expr, setting: Setting) -> bool:
    """True only if exact algebra shows it, wherever the expression is defined."""
    for form, sign_of in _forms(expression, setting):
        algebra = Algebra(partial(opened, sign_of=sign_of))
        with suppress(*SYMPY_FAILURES):
            if algebra.is_zero(algebra(form)):
                return True
    return False


def proves_nonnegative(expression: sp.Expr, setting: Setting) -> bool:
    return any(
        sign_of(form) == 1 or sign_of(compact(form)) == 1
        for form, sign_of in _forms(expression, setting)
    )


def _forms(expression: sp.Expr, setting: Setting) -> Iterator[tuple[sp.Expr, Signs]]:
    """The expression with more and more of what is known put in. Most proofs need little."""
    try:
        normal = evaluated(expression)
    except TooHard:
        return
    seen = set()
    for known in filter(None, (setting.general, setting)):
        costly = [s for s, value in known.definitions.items() if _is_costly(value)]
        sign_of = Signs(known)
        for keep in (known.definitions, costly, ()):
            form = known.expand(normal, keep).replace(
                sp.sign, lambda x, sign_of=sign_of: sign_of(x) or sp.sign(x)
            )
            for candidate in _with_integrals_done(form):
                if (candidate, known) not in seen:
                    seen.add((candidate, known))
                    yield candidate, sign_of


def _is_costly(definition: sp.Expr) -> bool:
    roots = (power for power in definition.atoms(sp.Pow) if not power.exp.is_Integer)
    return bool(definition.has(*_COSTLY)) or any(roots)


def _with_integrals_done(form: sp.Expr) -> Iterator[sp.Expr]:
    yield form
    if form.has(sp.Integral):
        yield form.replace(lambda part: isinstance(part, sp.Integral), closed_form)
