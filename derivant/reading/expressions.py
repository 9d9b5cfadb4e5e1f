"""Builds SymPy expressions from a printed tree.

Nothing is evaluated, so a tower of powers costs nothing and `x/x` is not silently 1.
"""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction

import sympy as sp

from derivant.checking.calculus import Antiderivative, Differential, Held, Partial, Rate
from derivant.checking.exact import binder, substituted
from derivant.checking.functions import (
    Applied,
    Arbitrary,
    At,
    BigOrder,
    Change,
    Dots,
    Limit,
    LittleOrder,
    Member,
    Unit,
)
from derivant.checking.setting import deg
from derivant.names import underived
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

CONSTANT = sp.Symbol("constant")
"""The right side of `p = constant`."""

EITHER_SIGN = sp.Symbol("±", real=True)
"""The factor, 1 or −1, of a term after ±."""
PRIME = "'"
"""The key, among the meanings, of the variable along which a prime differentiates."""
UNKNOWN = "?"
"""Starts the name of each uninterpreted function. They are built only if it is among the meanings."""

_RELATIONS = {"=": sp.Eq, "≈": sp.Eq, "<": sp.Lt, ">": sp.Gt, "≤": sp.Le, "≥": sp.Ge, "≠": sp.Ne}
_CONSTANTS = {"π": sp.pi, "e": sp.E, "∞": sp.oo, "constant": CONSTANT, "i": sp.I, "j": sp.I}
_SIGNS = {"-": (sp.S.NegativeOne,), "±": (EITHER_SIGN,), "∓": (sp.S.NegativeOne, EITHER_SIGN)}
_ANGLES = {"": deg, "bare": deg, "label": sp.S.One, "count": 1 / deg}
_ACCUMULATORS = {"integral": sp.Integral, "sum": sp.Sum, "product": sp.Product}
_RENAMED = {"ln": sp.log, "max": sp.Max, "min": sp.Min}
_FENCES = {"⌊": sp.floor, "⌈": sp.ceiling, "|": sp.Abs}
_NOT_SCALAR = frozenset("matrix list transpose norm nabla moment given".split())
_OF_VECTORS = frozenset("⟨ tr det diag div grad curl".split())
_UNINTERPRETED = frozenset("opaque region accent labelled transform".split())
_FAR_APART = 10
"""The least factor between the sides of ≪."""
_MOST_DIGITS = 1000
_INDEX = re.compile(r"([a-z])?([+-]?\d{1,6})?")


def signature(node: Node) -> str:
    return f"{node.kind} {node.text} {len(node.children)}"


class Builder:
    """Builds the nodes of one formula, each once. `meanings` says what each name stands for.

    A function that takes any arguments is there as `f()`. A notation with a known meaning, such as
    J_ν(z), (a)_n or a transform, is there as a `Lambda` of its operands, under its `signature`.
    """

    def __init__(self, meanings: Mapping[str, sp.Expr]) -> None:
        self._meanings = meanings
        self._built: dict[Node, sp.Basic] = {}
        self.strangers: dict[str, sp.Symbol] = {}
        """The names that were met and have no meaning."""

    def __call__(self, node: Node) -> sp.Basic:
        if node not in self._built:
            self._built[node] = self._build(node, self)
        return self._built[node]

    def variant(self, node: Node) -> sp.Basic:
        """An edited tree: its unedited parts are reused, and it is not remembered."""
        known = self._built.get(node)
        return self._build(node, self.variant) if known is None else known

    def _build(self, node: Node, build: Callable[[Node], sp.Basic]) -> sp.Basic:
        is_of_vectors = node.kind in ("call", "group", "transform") and node.text in _OF_VECTORS
        if node.kind in _NOT_SCALAR or is_of_vectors or node.joint not in "·×":
            raise BeyondReader("it is not scalar mathematics", node.span[0])
        if node.kind == "number":
            if len(node.text) > _MOST_DIGITS:
                raise BeyondReader(f"a number has more than {_MOST_DIGITS} digits", node.span[0])
            return sp.Rational(*Fraction(node.text).as_integer_ratio())
        if node.kind == "constant":
            return _CONSTANTS[node.text]
        if node.kind == "unit":
            return Unit(sp.Symbol(node.text))
        if node.kind == "name":
            return self._named(node.text)
        if node.kind == "set":
            raise BeyondReader("it is about sets, which are beyond the reader", node.span[0])
        if node.kind == "relation":
            return self._relation(node, build)
        parts = [build(child) for child in node.children]
        if node.text and (known := self._meanings.get(signature(node))) is not None:
            return _called_with(known, parts)
        if node.kind == "labelled" and isinstance(parts[0], Rate):
            fixed = node.text.split(",") if "," in node.text else [node.text]
            if all(name in self._meanings or len(name) == 1 for name in fixed):
                return Held(*parts[0].args, *map(self._named, fixed))
        if node.kind in _UNINTERPRETED:
            return self._uninterpreted(node, parts)
        if node.kind in ("rate", "prime", "differential", "limit") and _is_unknown(parts[0]):
            return self._uninterpreted(node, parts)  # It need not obey the chain rule.
        match node.kind:
            case "add":
                return sp.Add._from_args(parts, True)
            case "mul":
                return _times(*parts)
            case "term":
                return _times(*_SIGNS[node.text], *parts) if node.text in _SIGNS else parts[0]
            case "group":
                fence = _FENCES.get(node.text)
                return fence(*parts, evaluate=False) if fence else parts[0]
            case "div":
                return _times(parts[0], _inverse(parts[1]))
            case "pow":
                return sp.Pow(*parts, evaluate=False)
            case "degree":
                return _times(parts[0], _ANGLES[node.text])
            case "factorial":
                return (sp.factorial if node.text == "!" else sp.factorial2)(*parts, evaluate=False)
            case "prime":
                if PRIME not in self._meanings:
                    raise BeyondReader("nothing says what the prime is taken along", node.span[0])
                return Rate(parts[0], self._meanings[PRIME])
            case "dots":
                return Dots()
            case "order":
                return (BigOrder if node.text == "O" else LittleOrder)(*parts)
            case "cases":
                return _cases(node, parts)
            case "all":
                return sp.And(*(_condition(node, part) for part in parts), evaluate=False)
            case "otherwise":
                return sp.true
            case "apply" if node.text == "Δ" and len(parts) == 1 and UNKNOWN in self._meanings:
                return Change(*parts)
            case "rate":
                return (Partial if node.text == "∂" else Rate)(*parts)
            case "differential":
                return Differential(*parts)
            case "apply":
                return self._applied(node, parts)
            case "sum" if len(parts) == 1:
                return parts[0]
            case "integral" | "sum" | "product" | "limit" | "between" | "at":
                if not parts[1].is_Symbol:
                    raise BeyondReader(f"the {node.kind} runs over no single symbol", node.span[0])
                self.strangers.pop(node.children[1].text, None)
                return _bound(node, *parts)
        return _called(node, parts)

    def _relation(self, node: Node, build: Callable[[Node], sp.Basic]) -> sp.Rel:
        if node.text in _RELATIONS or (node.text == "∼" and UNKNOWN in self._meanings):
            return _RELATIONS.get(node.text, sp.Eq)(*self._sides(node, build), evaluate=False)
        if node.text in "≪≫" and UNKNOWN in self._meanings:
            left, right = map(build, node.children)
            if node.text == "≪":
                return sp.Lt(left, _times(right, sp.S.One / _FAR_APART), evaluate=False)
            return sp.Gt(left, _times(sp.S(_FAR_APART), right), evaluate=False)
        what = "sets" if node.text in "∈∉⊂⊃" else f"relations such as {node.text}"
        raise BeyondReader(f"it is about {what}, which are beyond the reader", node.span[0])

    def _sides(self, relation: Node, build: Callable[[Node], sp.Basic]) -> list[sp.Basic]:
        """That f is the inverse transform of F is checked as that F is the transform of f."""
        for index, side in enumerate(child.core for child in relation.children):
            if side.kind == "transform" and side.text.endswith("^-1"):
                forward = self._meanings.get(f"transform {side.text[0]} 1")
                if forward is not None and relation.text == "=":
                    original = build(relation.children[1 - index])
                    sides = [build(side.children[0]), _called_with(forward, [original])]
                    return sides[::-1] if index else sides
        return [build(side) for side in relation.children]

    def _uninterpreted(self, node: Node, parts: list[sp.Basic]) -> sp.Expr:
        if UNKNOWN not in self._meanings or not all(isinstance(p, sp.Expr) for p in parts):
            raise BeyondReader(f"the meaning of {node.text} is not known", node.span[0])
        name = node.text if node.kind == "opaque" else f"{node.kind} {node.text}".strip()
        return Arbitrary(sp.Symbol(f"{UNKNOWN}{name}()"), 0, *parts)

    def _named(self, name: str) -> sp.Expr:
        if name in self._meanings:
            return self._meanings[name]
        for known, meaning in self._meanings.items():
            if isinstance(meaning, Member) and known.endswith(letter := str(meaning.args[1])):
                stem = known.removesuffix(letter)
                if (
                    name.startswith(stem)
                    and (index := _INDEX.fullmatch(name, len(stem)))
                    and index[0]
                ):
                    start = self._named(index[1]) if index[1] else 0
                    return Member(meaning.args[0], start + int(index[2] or 0))
        return self.strangers.setdefault(name, sp.Symbol(name, real=True))

    def _applied(self, node: Node, arguments: list[sp.Expr]) -> sp.Expr:
        stem, order = underived(node.text)
        if (function := self._meanings.get(f"{stem}()")) is not None:
            return Applied(function, order, *arguments)
        meaning = self._meanings.get(node.text)
        if not isinstance(meaning, sp.Expr) or not all(a.is_Symbol for a in arguments):
            raise BeyondReader(f"the function {node.text} is not known there", node.span[0])
        return meaning  # Its arguments only recall what it depends on.


def _is_unknown(expression: sp.Basic) -> bool:
    return any(str(value.args[0]).startswith(UNKNOWN) for value in expression.atoms(Arbitrary))


def _called_with(function: sp.Lambda, arguments: list[sp.Basic]) -> sp.Expr:
    return substituted(function.expr, dict(zip(function.variables, arguments, strict=True)))


def _condition(node: Node, part: sp.Basic) -> sp.Basic:
    if not (part.is_Relational or part.is_Boolean):
        raise BeyondReader("one of its cases has a condition that is not understood", node.span[0])
    return part


def _cases(node: Node, parts: list[sp.Basic]) -> sp.Expr:
    conditions = (_condition(node, part) for part in parts[1::2])
    return sp.Piecewise(*zip(parts[::2], conditions, strict=True), evaluate=False)


def _times(*factors: sp.Expr) -> sp.Expr:
    return sp.Mul._from_args(factors, True)


def _inverse(expression: sp.Expr) -> sp.Expr:
    return sp.Pow(expression, -1, evaluate=False)


def _bound(node: Node, body: sp.Expr, variable: sp.Symbol, *ends: sp.Expr) -> sp.Expr:
    if node.kind == "limit":
        return Limit(body, variable, *ends, {"+": 1, "-": -1}.get(node.text, 0))
    if node.kind == "at":
        return At(body, variable, *ends)
    if node.kind == "between":
        lower, upper = (At(body, variable, end) for end in ends)
        return sp.Add._from_args([upper, _times(sp.S.NegativeOne, lower)], True)
    if not ends:
        return Antiderivative(body, variable)
    return binder(_ACCUMULATORS[node.kind], body, sp.Tuple(variable, *ends))


def _called(node: Node, arguments: list[sp.Expr]) -> sp.Expr:
    if node.text == "sqrt":
        power = _inverse(arguments[1]) if arguments[1:] else sp.S.Half
        return sp.Pow(arguments[0], power, evaluate=False)
    if node.text == "log" and arguments[1:]:
        value, base = (sp.log(argument, evaluate=False) for argument in arguments)
        return _times(value, _inverse(base))
    if node.text == "phasor":
        return _times(*arguments[:-1], sp.exp(_times(sp.I, arguments[-1]), evaluate=False))
    # The name comes from the lexicon's own table, never from the text.
    return (_RENAMED.get(node.text) or getattr(sp, node.text))(*arguments, evaluate=False)
