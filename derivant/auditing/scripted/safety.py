"""Says whether an error in a design quantity is on the unsafe side, and searches for its worst."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import sympy as sp

from derivant.auditing.equations import Examined
from derivant.auditing.finding import Finding
from derivant.auditing.scope import Scope
from derivant.checking.budget import OverBudget
from derivant.checking.deadline import OutOfTime, limited
from derivant.checking.descent import lowest_on_a_grid
from derivant.checking.evidence import compare
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.undefined import Undefined
from derivant.reading.expressions import Builder

Ranges = Mapping[sp.Symbol, float | tuple[float, float]]
"""Each input's one value, or its least and greatest, with angles in degrees."""

_STEPS = 200
_OUT_OF_RANGE = 1e9
_LEVEL = 1e-9


@dataclass(frozen=True)
class DesignValue:
    unsafe: Literal["low", "high"]
    over: Ranges


def with_its_side(
    examined: Examined, values: Mapping[sp.Symbol, DesignValue], seconds: float
) -> Finding:
    """The finding, with the side and the size of its error if it gives a design quantity."""
    judgement, finding = examined.judgement, examined.finding
    if judgement is None or judgement.decision.counterexample is None:
        return finding
    scope = judgement.scope
    relation = scope.resolved(Builder(scope.meanings)(judgement.link))
    if not relation.is_Equality or relation.lhs not in values:
        return finding
    design = values[relation.lhs]
    with suppress(OverBudget, OutOfTime, Undefined):
        point = limited(seconds, lambda: _worst(relation, scope, design))
        found = compare(relation.rhs, relation.lhs, scope.setting, point)
        error = float(found.left / found.right - 1) * (-1 if design.unsafe == "low" else 1)
        if error > _LEVEL:
            side = f"the error is on the unsafe side: {scope.name(relation.lhs)} comes out up to {error:.0%} too {design.unsafe} in the paper's own range"
            worst = f"at worst, at {scope.place(point)}, it gives {float(found.left):.5g} for {float(found.right):.5g}"
            return replace(
                finding,
                reason=f"{finding.reason}, and {side}",
                evidence=f"{finding.evidence}; {worst}",
            )
    return finding


def _worst(relation: sp.Eq, scope: Scope, design: DesignValue) -> Point:
    """A seeded global search, over a grid of round numbers."""
    spans = {s: span for s, span in design.over.items() if isinstance(span, tuple)}

    setting = scope.setting  # Of its rules, those count that a point has the values for.
    rules = [rule for rule in setting.constraints if set(setting.free(rule)) <= design.over.keys()]

    def point(place: Sequence[float]) -> Point:
        moved = {
            s: low + (high - low) * float(n) / _STEPS
            for (s, (low, high)), n in zip(spans.items(), place, strict=True)
        }
        return {
            s: moved[s] if isinstance(value, tuple) else value for s, value in design.over.items()
        }

    def safety(place: Sequence[float]) -> float:
        value_of = Evaluator(setting, point(place))
        with suppress(Undefined, ZeroDivisionError):
            if all(map(value_of, rules)):
                return float(value_of(relation.rhs) / value_of(relation.lhs) - 1) * (
                    1 if design.unsafe == "low" else -1
                )
        return _OUT_OF_RANGE

    place = lowest_on_a_grid(safety, len(spans), _STEPS)
    if safety(place) == _OUT_OF_RANGE:
        raise Undefined("no case in the paper's range meets its conditions")
    return point(place)
