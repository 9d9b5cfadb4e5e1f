"""Derivatives and integrals of expressions whose symbols may stand for other expressions."""

import sympy as sp
from sympy.simplify.fu import TR8

from derivant.checking.budget import (
    remembered,
    spend,
)
from derivant.checking.exact import evaluated, is_moderate, rebuilt, substituted
from derivant.checking.metering import metered
from derivant.checking.primitives import by_parts
from derivant.checking.setting import Setting
from derivant.checking.terms import tree_size


class Rate(sp.Function):  # type: ignore[misc]
    """dy/dx as it is printed, before it is known what varies with what."""

    nargs = 2


class Partial(Rate):
    """∂y/∂x as it is printed."""


class Held(sp.Function):  # type: ignore[misc]
    """(∂y/∂x)_z as it is printed: (y, x, what is held fixed)."""


class Antiderivative(sp.Function):  # type: ignore[misc]
    """∫ f dx with no limits, which has a derivative and no value."""

    nargs = 2


class _Magnitude(sp.Function):  # type: ignore[misc]
    """|x| of a real x, which SymPy would differentiate as complex."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self / self.args[0]


class Differential(sp.Function):  # type: ignore[misc]
    """dy on its own, as in dp = 2p dα."""

    nargs = 1

    def _sympystr(self, printer: sp.StrPrinter) -> str:
        """SymPy would take it for a class of its own that has this name."""
        return f"d({printer.doprint(self.args[0])})"

    @staticmethod
    def step(variable: sp.Symbol) -> sp.Symbol:
        """The free increment of the variable along which everything varies."""
        return sp.Symbol(f"d{variable.name}", real=True)


class UnknownDependence(Exception):
    """A derivative is printed, and nothing says how its symbols vary."""


def derivative(expression: sp.Expr, variable: sp.Symbol, setting: Setting) -> sp.Expr:
    """The total derivative: through the definitions, and through each declared rate."""
    if setting.is_complex:  # To SymPy a symbol is real, whatever it stands for.
        expression = _complex_parts_written_out(expression, variable, setting)
    integrals = {node: sp.Dummy() for node in sorted(expression.atoms(Antiderivative), key=str)}
    expression = evaluated(substituted(expression, integrals))
    spend(60 * tree_size(expression))
    has_magnitudes = expression.has(sp.Abs)
    expression = expression.replace(sp.Abs, _Magnitude) if has_magnitudes else expression
    terms = [expression.diff(variable)]
    for symbol in sorted(expression.free_symbols - {variable}, key=str):
        if symbol in setting.definitions:
            if _varies(symbol, variable, setting):
                rate = derivative(setting.definitions[symbol], variable, setting)
                terms.append(expression.diff(symbol) * rate)
        elif (symbol, variable) in setting.rates:
            terms.append(expression.diff(symbol) * setting.rates[symbol, variable])
    for integral, stand_in in integrals.items():
        body, own = integral.args
        if expression.has(stand_in):
            if not (speed := derivative(own, variable, setting)):
                raise UnknownDependence(f"nothing says how {own} and {variable} are related")
            terms.append(expression.diff(stand_in) * evaluated(body) * speed)
    result = sp.Add(*terms).xreplace({stand_in: node for node, stand_in in integrals.items()})
    return result.replace(_Magnitude, sp.Abs) if has_magnitudes else result


def _complex_parts_written_out(
    expression: sp.Expr, variable: sp.Symbol, setting: Setting
) -> sp.Expr:
    definitions = {s: setting.expand(s, [variable]) for s in setting.definitions if s != variable}
    whole = substituted(
        expression, {s: value for s, value in definitions.items() if value.has(sp.I)}
    )
    moduli = (node for node in whole.atoms(sp.Abs) if node.has(sp.I))
    return substituted(
        whole, {m: sp.sqrt(m.args[0] * sp.conjugate(evaluated(m.args[0]))) for m in moduli}
    )


def parameter(setting: Setting) -> sp.Symbol | None:
    """The one variable along which the setting's rates are taken, if there is just one."""
    variables = {variable for _, variable in setting.rates}
    return variables.pop() if len(variables) == 1 else None


def without_rates(expression: sp.Basic, setting: Setting) -> sp.Basic:
    """The expression with each `Rate` and `Differential` worked out."""
    if not expression.has(Rate, Differential):
        return expression
    parts = [without_rates(part, setting) for part in expression.args]
    along = parameter(setting)
    if isinstance(expression, Differential):
        if along is None:
            raise UnknownDependence("it has a differential, and nothing says what varies")
        return derivative(parts[0], along, setting) * Differential.step(along)
    if isinstance(expression, Rate):
        above, below = parts
        free = below.is_Symbol and below not in setting.definitions
        if free and (below, along) not in setting.rates:
            return derivative(above, below, setting)
        if along is None:
            raise UnknownDependence("it has a derivative, and nothing says what varies")
        return derivative(above, along, setting) / derivative(below, along, setting)
    return rebuilt(expression, parts)


@remembered
def closed_form(integral: sp.Integral) -> sp.Expr:
    """The value of a definite integral, or the integral itself if no quick rule finds one.

    Only sums of polynomials times exponentials and waves are tried: their antiderivatives have
    no poles or branch cuts, so the difference of their end values is the integral.
    """
    if len(integral.limits) != 1 or len(integral.limits[0]) != 3:
        return integral
    variable, start, stop = integral.limits[0]
    if start.is_infinite or stop.is_infinite:
        return integral
    primitive = antiderivative(integral.function, variable)
    if primitive is None:
        return integral
    return primitive.xreplace({variable: stop}) - primitive.xreplace({variable: start})


def antiderivative(integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    hidden: dict[sp.Expr, sp.Dummy] = {}

    def hide(part: sp.Expr) -> sp.Expr:
        """SymPy integrates far faster when each constant is one symbol."""
        return part if part.is_Rational else hidden.setdefault(part, sp.Dummy(positive=True))

    def masked(part: sp.Expr) -> sp.Expr | None:
        if not part.has(variable):
            return hide(part)
        if isinstance(part, sp.exp | sp.sin | sp.cos):
            slope = part.args[0].diff(variable)
            if slope.has(variable):
                return None
            return part.func(hide(slope) * variable + hide(part.args[0].subs(variable, 0)))
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer and part.exp > 0):
            inner = [masked(argument) for argument in part.args]
            return None if None in inner else part.func(*inner)
        return part if part == variable else None

    simple = masked(integrand)
    if simple is None or not is_moderate(simple):
        return None
    terms = metered(lambda: _without_products(simple), is_new=True)
    spend(300 * len(terms))
    result = sp.Add(*(by_parts(term, variable) for term in terms))
    if result.has(sp.Integral, sp.Piecewise):
        return None
    return result.xreplace({dummy: part for part, dummy in hidden.items()})


def _without_products(expression: sp.Expr) -> tuple[sp.Expr, ...]:
    """Its terms, once no product of sums or of waves is left."""
    spread, earlier = sp.expand_multinomial(expression), None
    while spread != earlier:
        spread, earlier = sp.expand_mul(TR8(sp.expand_mul(spread))), spread
    return tuple(sp.Add.make_args(spread))


def _varies(symbol: sp.Symbol, variable: sp.Symbol, setting: Setting) -> bool:
    return any(s == variable or (s, variable) in setting.rates for s in setting.reach(symbol))
