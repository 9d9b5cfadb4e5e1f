"""Functions that SymPy lacks. Each equals a plain expression, which `unwrap` gives."""

from collections.abc import Callable

import sympy as sp


class Wrapper(sp.Function):  # type: ignore[misc]
    """A plain expression, kept whole so that its value can be computed with care."""

    def plain(self) -> sp.Expr:
        raise NotImplementedError

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return self.plain().diff(variable)


class Pole(Wrapper):
    """`residue / distance`, where the distance may be zero on an edge of the range.

    There it is infinite, or zero if the residue, a pure number, vanishes too.
    """

    nargs = 2

    def plain(self) -> sp.Expr:
        return self.args[0] / self.args[1]


class Exprel(Wrapper):
    """(exp(x) − 1)/x, which is 1 at x = 0."""

    nargs = 1

    def plain(self) -> sp.Expr:
        return (sp.exp(self.args[0]) - 1) / self.args[0]


class Sinc(Wrapper):
    """sin(x)/x, which is 1 at x = 0."""

    nargs = 1

    def plain(self) -> sp.Expr:
        return sp.sin(self.args[0]) / self.args[0]


class Member(sp.Function):  # type: ignore[misc]
    """One of a family of symbols, by its index. A family that is defined stands for a Lambda."""

    nargs = 2
    is_real = True

    @classmethod
    def eval(cls, family: sp.Basic, index: sp.Expr) -> sp.Expr | None:
        return family(index) if isinstance(family, sp.Lambda) else None


class Computed(sp.Function):  # type: ignore[misc]
    """A number that only a search gives. Each subclass has its own `compute`, in floats."""

    is_real = True
    compute: Callable[..., float]


class Unit(sp.Function):  # type: ignore[misc]
    """The unit that follows a printed number. Its argument is a symbol named after it."""

    nargs = 1

    @property
    def text(self) -> str:
        return str(self.args[0].name)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set()


def unwrap(expression: sp.Basic) -> sp.Basic:
    return expression.replace(lambda part: isinstance(part, Wrapper), lambda part: part.plain())
