"""Functions that SymPy lacks. Each equals a plain expression, which `unwrap` gives."""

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
