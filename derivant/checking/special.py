"""A special function in an expression: its value and its derivatives, by mpmath."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import mpmath
import sympy as sp

from derivant.checking.budget import (
    spend,
)
from derivant.checking.precision import context, operations_of_a_step
from derivant.checking.special_table import TABLE, Entry
from derivant.checking.undefined import Undefined

_LARGEST_PARAMETER = 700
_LARGEST_ARGUMENT = 2.0**60
_MOST_DIGITS = 400
_HIGHEST_ORDER = 8


class Special(sp.Function):  # type: ignore[misc]
    """(its row of the table, the orders of its derivatives, its parameters and arguments).

    The orders are the digits of one number, as in `Arbitrary`.
    """

    _BASE = 100

    @staticmethod
    def of(entry: Entry, *arguments: sp.Expr) -> Special:
        return Special(TABLE.index(entry), 0, *arguments)

    @property
    def entry(self) -> Entry:
        return TABLE[int(self.args[0])]

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2:])

    @property
    def counts(self) -> list[sp.Expr]:
        """The parameters that must be whole numbers."""
        return [self.arguments[place] for place in self.entry.whole]

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        row, orders, *arguments = self.args
        return sp.Add(
            *(
                Special(row, orders + self._BASE**n, *arguments) * argument.diff(variable)
                for n, argument in enumerate(arguments)
            )
        )

    def _sympystr(self, printer: Any) -> str:
        return f"{self.entry.stem}({', '.join(map(printer.doprint, self.arguments))})"

    def value(self, outer: Any, values: Sequence[Any]) -> Any:
        entry, ctx = self.entry, context(15) if outer is mpmath.fp else outer
        orders = [int(self.args[1]) // self._BASE**n % self._BASE for n in range(len(values))]
        values = [ctx.convert(value) for value in values]
        *parameters, last = values
        sizes = (*map(abs, parameters), abs(last.imag), abs(last) * (not entry.reaches_far))
        is_large = max(sizes) > _LARGEST_PARAMETER or abs(last) > _LARGEST_ARGUMENT
        if is_large or ctx.dps > _MOST_DIGITS or sum(orders) > _HIGHEST_ORDER:
            raise OverflowError
        for place in entry.whole:
            if not ctx.isint(values[place]) or orders[place]:
                raise Undefined(f"{entry.meaning} needs a whole number")

        def function(*arguments: Any) -> Any:
            spend(40 * operations_of_a_step(ctx.dps))
            exact = (int(a.real) if n in entry.whole else a for n, a in enumerate(arguments))
            return ctx.convert(entry.compute(ctx, *exact))

        precision = ctx.prec
        try:
            result = ctx.diff(function, values, orders) if any(orders) else function(*values)
        except (ZeroDivisionError, NotImplementedError, AssertionError):
            raise Undefined(f"{entry.meaning} has no value there") from None
        finally:
            ctx.prec = precision
        if abs(result.imag) <= 1000 * ctx.eps * abs(result.real):
            result = result.real
        if not ctx.isfinite(result):
            raise Undefined(f"{entry.meaning} has no value there")
        return outer.convert(+result)
