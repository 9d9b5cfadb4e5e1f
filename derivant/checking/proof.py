"""Exact proof that an expression is zero, or has one sign, throughout a setting."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial

import sympy as sp

from derivant.checking.algebra import Algebra
from derivant.checking.budget import (
    spend,
)
from derivant.checking.calculus import closed_form
from derivant.checking.compact import compact
from derivant.checking.exact import evaluated, expanded, is_moderate, opened, substituted
from derivant.checking.laurent import TooHard
from derivant.checking.metering import metered
from derivant.checking.setting import Setting
from derivant.checking.signs import Signs
from derivant.checking.terms import tree_size

_COSTLY = (sp.Piecewise, sp.Max, sp.Min, sp.Integral, sp.atan, sp.atan2, sp.asin, sp.acos)
_MOST_FACTORED = 80
_MOST_WRITTEN_OUT = 100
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
    return any(sign_of(form) == 1 for form, sign_of in _factored_forms(expression, setting))


def proves_positive(expression: sp.Expr, setting: Setting) -> bool:
    return any(sign_of.is_positive(form) for form, sign_of in _factored_forms(expression, setting))


def _factored_forms(expression: sp.Expr, setting: Setting) -> Iterator[tuple[sp.Expr, Signs]]:
    for form, sign_of in _forms(expression, setting):
        yield form, sign_of
        yield compact(form), sign_of
        if sp.count_ops(form) < _MOST_FACTORED and is_moderate(form):
            with suppress(*SYMPY_FAILURES):
                yield metered(partial(sp.factor, form)), sign_of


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
        # A symbol is real to SymPy, so none that stands for a complex number may be kept.
        for keep in (known.definitions, costly, ())[2 * setting.is_complex :]:
            try:
                form = expanded(normal, known, keep)
            except TooHard:
                continue
            spend(2 * tree_size(form))  # What follows walks it with nothing shared.
            form = form.replace(sp.sign, lambda x, sign_of=sign_of: sign_of(x) or sp.sign(x))
            for candidate in _with_operators_done(form, known):
                if (candidate, known) not in seen:
                    seen.add((candidate, known))
                    yield candidate, sign_of


@lru_cache(maxsize=4096)
def _is_costly(definition: sp.Expr) -> bool:
    roots = (power for power in definition.atoms(sp.Pow) if not power.exp.is_Integer)
    return bool(definition.has(*_COSTLY)) or any(roots)


def _with_operators_done(form: sp.Expr, setting: Setting) -> Iterator[sp.Expr]:
    yield form
    with suppress(*SYMPY_FAILURES):
        if form.has(sp.Integral):
            yield (form := form.replace(lambda part: isinstance(part, sp.Integral), closed_form))
        if form.has(sp.Sum, sp.Product):
            yield (
                form := form.replace(
                    lambda part: isinstance(part, sp.Sum | sp.Product), _written_out
                )
            )
        whole = [s for s in form.free_symbols if s in setting.ranges and setting.ranges[s].integer]
        if whole and form.has(sp.pi):
            yield form.xreplace({s: sp.Symbol(f"{s.name} ", integer=True) for s in whole})


def _written_out(node: sp.Sum | sp.Product) -> sp.Expr:
    """A sum or product with few terms, or a sum of a polynomial, without its sign."""
    (index, start, stop), *others = node.limits
    count = stop - start + 1
    if not others and count.is_Integer and 0 <= count <= _MOST_WRITTEN_OUT:
        terms = (evaluated(substituted(node.function, {index: start + n})) for n in range(count))
        return (sp.Add if isinstance(node, sp.Sum) else sp.Mul)(*terms)
    is_plain = isinstance(node, sp.Sum) and not others and not count.has(sp.oo, -sp.oo)
    return (
        metered(node.doit)
        if is_plain and node.function.is_polynomial(index) and is_moderate(node)
        else node
    )
