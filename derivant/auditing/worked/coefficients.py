"""Checks the rounded coefficients of a formula against the exact one that they come from."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from derivant.auditing.digits import CLOSE
from derivant.auditing.worked.agreement import by_digits, new_numbers, rounded_like, with_working
from derivant.auditing.worked.arithmetic import Arithmetic, Way
from derivant.auditing.worked.calculation import Calculation, Known
from derivant.auditing.worked.check import WRONG_NUMBER, Change, Check, grounds
from derivant.auditing.worked.resolving import Resolver
from derivant.auditing.worked.step import Step
from derivant.checking.roots import by_secants
from derivant.checking.verdict import Verdict
from derivant.reading.documents.amounts import Amount

_MOST_FORMULAS = 6
_FAR = 6
"""So many decades make each term in turn the largest, so that no other hides its error."""
_MOST_NAMES = 6
_STEPS = 30

Point = dict[str, Known]


def of_coefficients(step: Step) -> Check | None:
    side, part, subject = step.side, step.side.parts[0], step.chain.subject
    places = _points(part.names) if part.is_computable and not side.parts[1:] else []
    if not places or any(node.kind == "apply" for _, node in side.tree.walk()):
        return None
    rounded = Calculation(Arithmetic(part.trees[0]), places[0])
    resolver = Resolver(step.sheet, step.position, places[0], subject)
    owners = {one.parts[0]: one.stated for one in step.earlier}
    lines = {one.trees[0]: owners[one] for one in step.formulas[-1:]}
    for one in step.sheet.definitions(subject, step.position)[:_MOST_FORMULAS] if subject else ():
        if one.stated and one.position < step.position and (side.sign == "≈" or not step.formulas):
            lines.setdefault(one.tree, one.stated)
    for tree, stated in lines.items():
        for exact in islice(resolver.calculations(tree), 4):
            is_apt = set(exact.values) >= part.names and _has_new_figures(rounded, exact)
            if is_apt and _agree(exact, rounded, places):
                check = grounds(replace(exact, formulas=(stated, *exact.formulas)), step.label)
                whose = "before them" if stated.label == step.label else f"of {stated.title}"
                return replace(
                    check, reason=f"its coefficients are those {whose}, to their printed digits"
                )
    return _wrong_coefficient(step, rounded, places)


def _wrong_coefficient(step: Step, rounded: Calculation, places: list[Point]) -> Check | None:
    """Only within one chain, as two sides alone may be an equation to be solved."""
    chain, before = step.chain, step.earlier[-1]
    is_chained = chain.stated.display.is_continued or (
        before in chain.sides[1:] and bool(chain.subject)
    )
    line = before.parts[0]
    if not is_chained or line not in step.formulas or line.names != step.side.parts[0].names:
        return None
    exact = Calculation(Arithmetic(line.trees[0]), places[0])
    changes = () if _agree(exact, rounded, places) else tuple(wrong_numbers(exact, rounded, places))
    if len(changes) != 1 or math.isclose(
        float(changes[0].old), float(changes[0].new), rel_tol=CLOSE
    ):
        return None
    reason = f"the coefficient that is printed as {changes[0].old} comes to {changes[0].new}"
    return Check(Verdict.SUSPECT, reason, rule=WRONG_NUMBER, fault=changes[0].mark, changes=changes)


def _has_new_figures(rounded: Calculation, exact: Calculation) -> bool:
    return any(rounded.operands[name].figures > 1 for name in new_numbers(rounded, exact))


def _points(names: set[str]) -> list[Point]:
    ordered = sorted(names)
    if len(ordered) > _MOST_NAMES:
        return []
    decades = [[0] * len(ordered), [-_FAR] * len(ordered)]
    decades += [[_FAR * (name == other) for other in ordered] for name in ordered]
    return [
        {
            name: Known(name, Amount(f"{0.31 + (0.37 * (at + 1) + 0.11 * row) % 0.6:.9f}", power))
            for at, (name, power) in enumerate(zip(ordered, powers, strict=True))
        }
        for row, powers in enumerate(decades)
    ]


def _agree(exact: Calculation, rounded: Calculation, places: list[Point]) -> bool:
    found = [with_working(exact.with_values(one), rounded.with_values(one)) for one in places]
    judged = [agreement.verdict.holds for agreement in found if agreement]
    return len(judged) > 1 and all(judged)


def wrong_numbers(
    exact: Calculation, rounded: Calculation, places: list[Point]
) -> Iterator[Change]:
    """Each worked-out number that another value would mend at every one of the places."""
    for name in new_numbers(rounded, exact):
        amount = rounded.operands[name]
        for place in places if name not in rounded.arithmetic.powers else ():
            value = _solved(exact.with_values(place), rounded.with_values(place), name)
            if value is None or value <= 0 or by_digits(amount, value).holds:
                continue
            right = Known(name, replace(amount, digits=f"{value / 10.0**amount.exponent:.15f}"))
            mended = replace(rounded, values={**rounded.values, name: right})
            found = (
                with_working(exact.with_values(one), mended.with_values(one)) for one in places
            )
            if all(one is None or one.verdict.holds for one in found):
                yield Change(amount.mark, amount.digits, rounded_like(amount, value).digits)
                break


def _solved(exact: Calculation, rounded: Calculation, name: str) -> float | None:
    way = Way(converts=bool(exact.units and rounded.units))
    target, start = exact.value(way), rounded.operands[name].value
    try:
        value = by_secants(
            lambda guess: rounded.value(way, {name: guess}) - target,
            start,
            start * 1.01,
            1e-10,
            _STEPS,
        )
    except ArithmeticError:
        return None
    return value if value is not None and math.isfinite(value) else None
