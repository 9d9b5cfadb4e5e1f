"""Exact rewriting that is safe on text from a document, and that respects the range."""

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from derivant.checking.budget import remembered, spend
from derivant.checking.compact import compact
from derivant.checking.laurent import TooHard
from derivant.checking.setting import Setting
from derivant.checking.signs import Signs

_MOST_BITS = 200_000
_LARGEST_FACTORIAL = 5000
_LARGEST_DEGREE = 60
_GROWING = (
    sp.RisingFactorial,
    sp.factorial,
    sp.factorial2,
    sp.gamma,
    sp.binomial,
    sp.zeta,
    sp.beta,
    sp.polygamma,
)


@remembered
def evaluated(expression: sp.Basic) -> sp.Basic:
    """An unevaluated tree in SymPy's normal form. Raises `TooHard` before it builds a giant."""
    if expression.is_Atom:
        return expression
    return _with_parts(expression, [evaluated(part) for part in expression.args])


def expanded(expression: sp.Basic, setting: Setting, keep: Iterable[sp.Symbol] = ()) -> sp.Basic:
    """Like `Setting.expand`, but it too raises `TooHard` before it builds a giant."""
    done: dict[sp.Basic, sp.Basic] = {symbol: symbol for symbol in keep}

    def visit(node: sp.Basic) -> sp.Basic:
        if node not in done:
            if node.is_Symbol:
                done[node] = (
                    visit(setting.definitions[node]) if node in setting.definitions else node
                )
            else:
                parts = [visit(part) for part in node.args]
                is_same = all(map(are_same, parts, node.args))
                done[node] = node if is_same else _with_parts(node, parts)
        return done[node]

    return visit(expression)


def are_same(first: sp.Basic, second: sp.Basic) -> bool:
    """Whether equal parts are one object turns on SymPy's cache, and `==` alone may walk far."""
    return first is second or (hash(first) == hash(second) and first == second)


def is_moderate(expression: sp.Basic) -> bool:
    """Whether its powers and factorials are small enough to be handed to SymPy's own algorithms."""
    growing = expression.atoms(sp.factorial, sp.factorial2, sp.gamma, sp.binomial, sp.exp)
    powers = expression.atoms(sp.Pow)
    parts = [*growing, *(power.exp for power in powers)]
    towers = any(not e.exp.is_Number for p in powers for e in p.exp.atoms(sp.Pow))
    numbers = (number for part in parts for number in part.atoms(sp.Rational))
    return not towers and all(max(abs(n.p), n.q) <= _LARGEST_DEGREE for n in numbers)


def _with_parts(expression: sp.Basic, parts: list[sp.Basic]) -> sp.Basic:
    spend(30 + 10 * len(parts))
    if expression.is_Pow:
        numbers = [n for n in parts[0].atoms(sp.Rational) if abs(n) != 1]
        bits = sum(n.p.bit_length() + n.q.bit_length() for n in numbers)
        if any(abs(n) * max(bits, 1) > _MOST_BITS for n in parts[1].atoms(sp.Rational)):
            raise TooHard
    elif isinstance(expression, _GROWING) and any(
        abs(n) > _LARGEST_FACTORIAL for part in parts for n in part.atoms(sp.Rational)
    ):
        raise TooHard
    elif isinstance(expression, sp.exp) and parts[0].has(sp.log):  # SymPy makes it a power.
        if any(abs(n) > _LARGEST_FACTORIAL for n in parts[0].atoms(sp.Rational)):
            raise TooHard
    elif expression.is_Relational:
        return expression.func(*parts, evaluate=False)
    return expression.func(*parts)


def substituted(expression: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """Like `xreplace`, but what was unevaluated stays so."""
    if expression in values:
        return values[expression]
    parts = tuple(substituted(part, values) for part in expression.args) if values else ()
    changed = any(new is not old for new, old in zip(parts, expression.args, strict=False))
    return rebuilt(expression, parts) if changed else expression


def binder(kind: type[sp.Expr], *parts: sp.Basic) -> sp.Expr:
    """An integral or a sum, without the rewriting of its body that SymPy's constructor does."""
    node = sp.Expr.__new__(kind, *parts)
    node.is_commutative = True
    return node


def rebuilt(node: sp.Basic, parts: Sequence[sp.Basic]) -> sp.Basic:
    """A node of the same kind with other parts, unevaluated."""
    if isinstance(node, sp.Integral | sp.Sum | sp.Product):
        return binder(node.func, *parts)
    return sp.Tuple(*parts) if isinstance(node, sp.Tuple) else node.func(*parts, evaluate=False)


def opened(node: sp.Expr, sign_of: Signs) -> sp.Expr:
    """A root, logarithm or absolute value split over those factors whose sign is proved."""
    if isinstance(node, sp.Abs):
        sign = sign_of(node.args[0]) or sign_of(compact(node.args[0]))
        return node if sign is None else sign * node.args[0]
    if isinstance(node, sp.Piecewise) and sign_of.implies(node.args[0].cond):
        return node.args[0].expr
    if isinstance(node, sp.atan2) and sign_of(node.args[1]) == 1 and node.args[1] != 0:
        return sp.atan(node.args[0] / node.args[1])
    if node.is_Pow and not node.exp.is_Integer and not node.base.is_Atom:
        positive, rest = _positive_factors(node.base, sign_of)
        return sp.Mul(*(base ** (power * node.exp) for base, power in positive), rest**node.exp)
    if isinstance(node, sp.log):
        positive, rest = _positive_factors(node.args[0], sign_of)
        return sp.Add(*(power * sp.log(base) for base, power in positive), sp.log(rest))
    return node


def _positive_factors(
    expression: sp.Expr, sign_of: Signs
) -> tuple[list[tuple[sp.Expr, sp.Expr]], sp.Expr]:
    positive, rest = [], sp.S.One
    for factor in sp.Mul.make_args(compact(expression)):
        base, power = factor.as_base_exp()
        sign = None if power.has(sp.I) else sign_of(base)
        if factor.is_Rational and max(abs(factor.p), factor.q) < 10**12:
            positive += [(sp.S(p), sp.S(n)) for p, n in sp.factorrat(abs(factor)).items()]
            rest *= sp.sign(factor)
        elif sign == 1 or (sign == -1 and power.is_Integer):
            positive.append((sign * base, power))
            rest *= sp.S(sign) ** power
        else:
            rest *= factor
    return positive, rest
