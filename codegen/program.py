"""Lowers a function of a derivation to straight-line code, for any target language."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derivant.checking.setting import deg
from derivant.codegen.naming import Names
from derivant.deriving.model import Function
from derivant.deriving.typesetting import with_positive_angles
from derivant.errors import DerivationError

_WORDS = {">": "above", ">=": "at least", "<": "below", "<=": "at most"}


class Radians(sp.Function):  # type: ignore[misc]
    """An angle in degrees, converted. Sums are taken first, so that β − φ can be exactly zero."""

    is_real = True


@dataclass(frozen=True)
class Assignment:
    target: sp.Symbol
    value: sp.Basic
    meaning: str = ""


@dataclass(frozen=True)
class Guard:
    condition: sp.Basic
    text: str
    arguments: tuple[str, ...]


class Program:
    """In the code, an input angle is in degrees and every other angle in radians."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.quantities = function.derivation.quantities
        self.setting = function.derivation.setting(function.case).freeing(function.inputs)
        self._names = Names()
        self.renamed = {symbol: self._names.fresh(symbol.name) for symbol in function.inputs}
        self.arguments = list(self.renamed.values())
        self.needed = list(
            self._in_order(sp.Tuple(*function.results.values()), set(), lazily=False)
        )
        self.renamed |= {
            s: self._names.fresh(s.name)
            for s in (*self.needed, *sorted(self.setting.bound, key=str))
        }
        missing = set(self.setting.free(*function.results.values())) - self.renamed.keys()
        if missing:
            raise DerivationError(
                f"{function.name} needs {min(map(str, missing))} among its inputs"
            )

    def in_code(self, expression: sp.Basic) -> sp.Basic:
        """An expression of the derivation, in the code's symbols."""
        angles = {s: self.renamed[s] for s in self.function.inputs if self.setting.is_angle(s)}

        def converted(node: sp.Basic) -> sp.Basic:
            if (
                node.free_symbols
                and node.free_symbols <= angles.keys()
                and isinstance(node, sp.Expr)
            ):
                in_degrees = sp.expand(
                    node.xreplace({s: name * deg for s, name in angles.items()}) / deg
                )
                if not in_degrees.has(sp.pi):
                    return Radians(in_degrees)
            if node.is_Atom:
                return self.renamed.get(node, node)
            return node.func(*map(converted, node.args))

        return converted(
            with_positive_angles(expression, self.setting) if expression.has(sp.sin) else expression
        )

    def in_user_units(self, expression: sp.Basic, angle: bool) -> sp.Basic:
        """An expression of the inputs; in degrees if it is an angle."""
        code = self.in_code(self.setting.expand(expression))
        if not angle:
            return code
        return code.args[0] if isinstance(code, Radians) else code / deg

    def bounds(self, symbol: sp.Symbol) -> list[sp.Rel]:
        """The bounds of an input, in its own units."""
        angle, name = self.setting.is_angle(symbol), self.renamed[symbol]
        return [
            bound.func(name, self.in_user_units(bound.rhs, angle), evaluate=False)
            for bound in self.quantities[symbol].range.bounds
            if self._rests_on_inputs(bound)
        ]

    @cached_property
    def requirements(self) -> list[Guard]:
        """The rules that are no bound of an input: stated ones, and those of a fixed symbol."""
        rules = dict(self.function.derivation.requirements)
        for symbol, _ in sorted(self.function.case, key=str):
            if self.quantities[symbol].role == "input":
                rules |= dict.fromkeys(self.quantities[symbol].range.bounds, "")
        guards = []
        for rule, why in rules.items():
            if self._rests_on_inputs(rule):
                condition = _in_degrees(self.in_code(self.setting.expand(rule)))
                if condition is not sp.true:
                    text = (
                        f"{why} (it needs {_spelt(condition)})"
                        if why
                        else f"it needs {_spelt(condition)}"
                    )
                    guards.append(Guard(condition, text, self._arguments_of(condition)))
        return guards

    @cached_property
    def guards(self) -> list[Guard]:
        guards = []
        for symbol in self.function.inputs:
            name, bounds = self.renamed[symbol], self.bounds(symbol)
            for bound in bounds:
                text = f"{name} must be {_WORDS[bound.rel_op]} {_spelt(bound.rhs)}"
                guards.append(Guard(bound, text, (name.name, *self._arguments_of(bound.rhs))))
            for side, limit in (
                (">", sp.Gt(name, -sp.oo, evaluate=False)),
                ("<", sp.Lt(name, sp.oo, evaluate=False)),
            ):
                if not any(side in bound.rel_op for bound in bounds):
                    guards.append(Guard(limit, f"{name} must be a finite number", (name.name,)))
            if self.quantities[symbol].range.integer:
                guards.append(
                    Guard(
                        sp.Eq(sp.floor(name), name, evaluate=False),
                        f"{name} must be a whole number",
                        (name.name,),
                    )
                )
        return guards + self.requirements

    @cached_property
    def results(self) -> dict[str, sp.Basic]:
        return {
            name: self.in_code(value) / deg if self.setting.is_angle(value) else self.in_code(value)
            for name, value in self.function.results.items()
        }

    @cached_property
    def plain(self) -> list[Assignment]:
        """The derivation's own definitions, in order. What only a branch needs is inside it."""
        eager = list(self._in_order(sp.Tuple(*self.function.results.values()), set(), lazily=True))
        return [
            Assignment(
                self.renamed[symbol],
                self.in_code(self.setting.expand(self.setting.definitions[symbol], keep=eager)),
                self.quantities[symbol].meaning,
            )
            for symbol in eager
        ]

    @cached_property
    def optimised(self) -> list[Assignment]:
        """The same, with each shared part computed once. Nothing is lifted out of a branch."""
        hidden: dict[sp.Basic, sp.Symbol] = {}
        values = [_kept_whole(line.value, hidden) for line in self.plain]
        shared, values = sp.cse(values, symbols=sp.numbered_symbols("_part", real=True))
        names: dict[sp.Symbol, sp.Basic] = {dummy: whole for whole, dummy in hidden.items()}
        lines = {}
        for wave, dummy in hidden.items():
            if isinstance(wave, TrigonometricFunction):
                names[dummy] = self._names.for_part(wave)
                lines[names[dummy]] = Assignment(names[dummy], wave)
        for temporary, part in shared:
            part = part.xreplace(names)
            if _is_trivial(part):
                names[temporary] = part
            else:
                names[temporary] = self._names.for_part(part)
                lines[names[temporary]] = Assignment(names[temporary], part)
        for line, value in zip(self.plain, values, strict=True):
            lines[line.target] = Assignment(line.target, value.xreplace(names), line.meaning)
        return list(_sorted([line.target for line in self.plain], lines, set()))

    def _in_order(
        self, expression: sp.Basic, seen: set[sp.Symbol], lazily: bool
    ) -> Iterator[sp.Symbol]:
        if expression in self.setting.definitions and expression not in seen:
            seen.add(expression)
            yield from self._in_order(self.setting.definitions[expression], seen, lazily)
            if not (lazily and set(self.setting.free(expression)) & self._varying(expression)):
                yield expression
        parts = expression.args
        if lazily and isinstance(expression, sp.Piecewise):
            parts = [condition for _, condition in parts]
        for part in parts:
            yield from self._in_order(part, seen, lazily)

    def _varying(self, symbol: sp.Symbol) -> set[sp.Symbol]:
        """The variables of integration that a symbol still depends on."""
        return set(
            self.setting.bound and self.setting.expand(symbol).free_symbols & self.setting.bound
        )

    def _rests_on_inputs(self, rule: sp.Basic) -> bool:
        return set(self.setting.free(rule)) <= set(self.function.inputs)

    def _arguments_of(self, condition: sp.Basic) -> tuple[str, ...]:
        return tuple(name.name for name in self.arguments if condition.has(name))


def _spelt(expression: sp.Basic) -> str:
    if isinstance(expression, sp.And | sp.Or):
        return (" and " if isinstance(expression, sp.And) else " or ").join(
            map(_spelt, expression.args)
        )
    return str(expression.replace(Radians, lambda angle: angle)).replace("Abs", "abs")


def _in_degrees(condition: sp.Basic) -> sp.Basic:
    """A comparison of angles, made on the very numbers that the user gave."""
    if condition.is_Relational and all(
        isinstance(s, Radians) or (s / deg).is_Rational for s in condition.args
    ):
        return condition.func(
            *(s.args[0] if isinstance(s, Radians) else s / deg for s in condition.args)
        )
    return condition


def _kept_whole(expression: sp.Basic, hidden: dict[sp.Basic, sp.Symbol]) -> sp.Basic:
    """The expression with a symbol for each part that must not be taken apart."""
    of_inputs = isinstance(expression, TrigonometricFunction) and isinstance(
        expression.args[0], Radians
    )
    if of_inputs or isinstance(expression, sp.Piecewise | sp.Integral | Radians):
        return hidden.setdefault(expression, sp.Symbol(f"_whole{len(hidden):03}", real=True))
    if expression.is_Atom:
        return expression
    return expression.func(*(_kept_whole(part, hidden) for part in expression.args))


def _is_trivial(part: sp.Basic) -> bool:
    """A change of sign is not worth a name, and a reciprocal would overflow before a quotient."""
    return (
        bool((-part).is_Atom or (part.is_Pow and part.exp == -1))
        if isinstance(part, sp.Expr)
        else False
    )


def _sorted(
    targets: list[sp.Symbol], lines: Mapping[sp.Symbol, Assignment], done: set[sp.Symbol]
) -> Iterator[Assignment]:
    for target in targets:
        if target in lines and target not in done:
            done.add(target)
            yield from _sorted(sorted(lines[target].value.free_symbols, key=str), lines, done)
            yield lines[target]
