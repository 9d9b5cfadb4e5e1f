"""Finds the bound on a function's rounding error, and the places where it loses digits.

The bound comes from mpmath alone, which works the formula in 50 digits and in slightly fewer bits
than a float has, so it is the same on every machine. The generated tests then hold the real code
to it.
"""

import math
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import mpmath
import sympy as sp

from derivant.checking.entailment import entail
from derivant.checking.numeric import Evaluator
from derivant.checking.question import Context, Extent
from derivant.checking.setting import Setting, deg
from derivant.checking.terms import multiply, subtract
from derivant.codegen.drawing import case_source
from derivant.codegen.program import Program
from derivant.codegen.reference import reference_source
from derivant.codegen.support import _cases, _exact, _numerics
from derivant.errors import DerivationError, FailedTest

_BEST = 1e-14
_TOLERABLE = 1e-12
_MARGIN = 3
_CROSS_CHECKS = 8
_TRANSLATED = 1e-9


@dataclass(frozen=True)
class Loss:
    """A result's bound at each place where it is worse than the rest, and its worst case."""

    bounds: Mapping[str, float]
    case: Mapping[str, float]

    def __str__(self) -> str:
        # A loss across the range shows at the edges too, which are then named only if worse.
        inside = self.bounds.get(_cases.INSIDE, 0)
        named = [
            (p, bound) for p, bound in self.bounds.items() if bound > inside or p == _cases.INSIDE
        ]
        worst_first = sorted(named, key=lambda found: -found[1])
        return "; ".join(
            f"{f'has an error of up to {written(bound)}' if bound < 1 else 'loses every digit'} {place}"
            for place, bound in worst_first
        ).replace("; has an error of up to", "; up to")


@dataclass(frozen=True)
class Accuracy:
    """`overflows` are the places where some cases were beyond floats, and were left out."""

    bound: float
    losses: Mapping[str, Loss]
    overflows: tuple[str, ...]


def accuracy(program: Program) -> Accuracy:
    results = [name for name in program.results if name not in program.flags]
    bound, overflows = _BEST, []
    lost: dict[str, list[tuple[float, str, Mapping[str, float]]]] = {}
    for place, case, exact in _surveyed(program):
        if exact is None:
            overflows.append(place)
            continue
        for name in results:
            error = exact.error(name, _MARGIN * exact.noise(name), bound)
            if error > _TOLERABLE:
                lost.setdefault(name, []).append((error, place, case))
            else:
                bound = max(bound, _rounded_up(error))
    losses = {}
    for name in filter(lost.__contains__, results):
        ranked = sorted(lost[name], key=lambda found: found[0])
        bounds = {place: _rounded_up(error) for error, place, _ in ranked}
        losses[name] = Loss(bounds, ranked[-1][2])
    return Accuracy(bound, losses, tuple(dict.fromkeys(overflows)))


def written(bound: float) -> str:
    return f"{bound:.0e}".replace("e-0", "e-")


def _rounded_up(error: float) -> float:
    return next((bound for n in range(14, 0, -1) if error <= (bound := float(f"1e-{n}"))), 1.0)


def _surveyed(program: Program) -> Iterator[tuple[str, _cases.Case, _exact.Exact | None]]:
    # This is the text of the generated tests, written from the script's own expressions.
    space: dict[str, Any] = {**vars(_exact), **vars(_cases), "math": math, "mpmath": mpmath}
    space["RADIAN"] = _numerics.RADIAN
    exec(f"{case_source(program, '_case')}\n{reference_source(program, '_reference')}", space)
    name = program.function.name
    try:
        surveyed = list(_cases.survey(space["_case"]))
    except AssertionError as error:
        raise DerivationError(f"{name}: {error}; give its inputs typical values") from None
    for count, (place, case) in enumerate(surveyed):
        try:
            exact = _exact.Exact(space["_reference"], case)
            if count < _CROSS_CHECKS:
                _cross_check(program, case, exact)
            yield place, case, exact
        except _exact.BeyondFloats:
            yield place, case, None
        except AssertionError:
            raise FailedTest(
                f"{name} has no real value {place}, as at {program.spelt(case)}: "
                "narrow the range, or give a Form for that place"
            ) from None


def _cross_check(program: Program, case: _cases.Case, exact: _exact.Exact) -> None:
    """The code and its reference share their names and units, so the steps themselves check those."""
    function, setting = program.function, program.setting
    given = {
        symbol: sp.Rational(case[program.renamed[symbol].name])
        * (deg if setting.is_angle(symbol) else 1)
        for symbol in function.inputs
    }
    # With no ranges, as an edge that is worked out in floats may lie just outside one.
    here = Setting(definitions={**setting.definitions, **given}, units=setting.units)
    context = Context(setting=here, extent=Extent.SPOTS, prove=False)
    for name in (name for name in function.results if name not in program.flags):
        result, value = function.results[name], float(exact.values[name])
        slack = max(_TRANSLATED * exact.scale(name), float(exact.noise(name)), sys.float_info.min)
        if not math.isfinite(value + slack):
            continue
        shown = multiply(result, 1 / deg) if program.is_in_degrees(result) else result
        miss = sp.Abs(subtract(shown, sp.Rational(value)), evaluate=False)
        claim = sp.Le(miss, sp.Rational(slack), evaluate=False)
        if entail([], [claim], context).decision.counterexample:
            raise FailedTest(
                f"{function.name} is not translated rightly: at {program.spelt(case)} "
                f"the derivation gives {name} = {float(Evaluator(here, {}, _exact.DIGITS)(shown))}"
            )
