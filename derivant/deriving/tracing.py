"""Traces a step back to those that it rests on."""

from collections.abc import Sequence

import sympy as sp

from derivant.deriving.step import Step


def sources(step: Step, steps: Sequence[Step]) -> list[Step]:
    """Its inputs; or, if it has none, the earlier steps that give the symbols in it."""
    return list(step.inputs) or earlier_givers(step, step.equation.free_symbols, steps)


def earlier_givers(step: Step, symbols: set[sp.Symbol], steps: Sequence[Step]) -> list[Step]:
    """For each symbol, the last step before this one that gives it, in no narrower a case."""
    sought = symbols if step.rule == "premise" else symbols - {step.lhs}
    givers = {
        earlier.lhs: earlier
        for earlier in steps[: steps.index(step)]
        if earlier.lhs in sought
        and earlier.equation.is_Equality
        and earlier.assumptions <= step.assumptions
    }
    return list(givers.values())
