"""Judges a link that is not exactly true by its printed digits, or as an approximation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import sympy as sp

from derivant.auditing.digits import CLOSE, Printed, stated_number
from derivant.checking.decision import Decision
from derivant.checking.givens import COUNTER
from derivant.checking.numeric import Evaluator, Point
from derivant.checking.sampling import is_valid, points
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.reading.tree import Node, Path

Sides = Callable[[Point], tuple[float, float]]
"""The values of a link's two sides."""
Excuse = tuple[Decision, list[str]]
"""A decision, and the conditions that it rests on."""

_POINTS = 8
_MOST_SLACK = 1.02 * CLOSE
"""The most that rounded inputs may account for: just enough for 0.33 to be a third."""
_NEAR_IN_DIGITS = 20
_FAR = 0.5
ROUNDED_INPUTS = "its decimals are rounded"


def decimals(tree: Node) -> Iterator[Path]:
    """The numbers that may have been rounded: 0.5 is a half, but 0.33 may be a third."""
    for path, node in tree.walk():
        if node.kind == "number" and "." in node.text and Decimal(node.text).as_tuple().digits[1:]:
            yield path


def nudged(tree: Node, path: Path) -> Node:
    """The tree with one number raised by half of its last digit."""
    node = tree.at(path)
    number = Decimal(node.text)
    half = Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)
    return tree.with_part(path, replace(node, text=str(number + half)))


def to_its_digits(
    link: Node,
    setting: Setting,
    relation: sp.Rel,
    sides_of: Callable[[Node], Sides],
    others: Sequence[Sides],
) -> Excuse | None:
    """The decision and its conditions, or None if the digits excuse nothing.

    `sides_of` evaluates a variant of the link. `others` are the link itself under each nudged
    decimal of the givens.
    """
    is_constant = not _varies(relation, setting)
    stated = stated_number(link) if is_constant else None
    nudges = [*(sides_of(nudged(link, path)) for path in decimals(link) if path != stated), *others]
    excuses = []
    for point in points(setting, relation, count=_POINTS):
        with suppress(Undefined, TypeError):
            left, right = sides_of(link)(point)
            moves = (abs(a - b - left + right) for a, b in (sides(point) for sides in nudges))
            slack = min(sum(moves), _MOST_SLACK * max(abs(left), abs(right)))
            if stated is None:
                excuses.append(_by_slack(link.text == "≈" and is_constant, left, right, slack))
            else:
                one = link.with_part(stated, replace(link.at(stated), text="1"))
                scale = sides_of(one)(point)[stated[0]]
                computed = (left, right)[1 - stated[0]] / scale
                excuses.append(_by_digits(link, stated, computed, slack / abs(scale)))
    worst = max(excuses, key=lambda excuse: excuse[0].verdict.severity, default=None)
    return None if worst is None or worst[0].verdict.accuses else worst


def _varies(relation: sp.Rel, setting: Setting) -> bool:
    return any(not symbol.name.startswith(COUNTER) for symbol in setting.free(relation))


def _by_digits(link: Node, stated: Path, computed: float, slack: float) -> Excuse:
    printed = _printed(link, stated)
    reason = f"it comes to {printed.beside(computed)}"
    verdict = Verdict.REFUTED if _is_exact(link, stated) else printed.verdict(computed)
    if verdict.holds:
        return Decision(verdict, f"{reason}, which agrees to its printed digits"), []
    # Whoever prints far more digits than the inputs could bear has taken them as exact.
    if abs(computed - printed.value) < min(slack, _NEAR_IN_DIGITS * printed.unit):
        reason += ", which agrees within the rounding of its inputs"
        return Decision(Verdict.CONFIRMED, reason), [ROUNDED_INPUTS]
    return Decision(verdict, f"{reason}, so {printed.miss(computed)}"), []


def _printed(link: Node, path: Path) -> Printed:
    printed = Printed.of(link.at(path).text)
    if printed.text.isdigit() and link.text == "≈":
        zeros = len(printed.text) - len(printed.text.rstrip("0") or "0")
        return replace(printed, unit=10.0**zeros)
    return printed


def _is_exact(link: Node, path: Path) -> bool:
    """A whole number is exact, unless it is a measurement or follows ≈."""
    kinds = {node.kind for _, node in link.children[path[0]].walk()}
    return link.at(path).text.isdigit() and link.text == "=" and not kinds & {"unit", "degree"}


def _by_slack(is_rough: bool, left: float, right: float, slack: float) -> Excuse:
    gap, size = abs(left - right), max(abs(left), abs(right))
    if gap < slack * 0.999:
        return Decision(Verdict.CONFIRMED, "it agrees to its printed digits"), [ROUNDED_INPUTS]
    if gap <= CLOSE * size and (is_rough or gap <= _NEAR_IN_DIGITS * slack) and gap:
        return Decision(Verdict.CLOSE, "its sides differ by less than 1%"), []
    verdict = Verdict.UNDECIDED if is_rough and gap < _FAR * size else Verdict.REFUTED
    return Decision(verdict, "nothing says how rough the approximation may be"), []


def as_approximation(relation: sp.Rel, setting: Setting) -> Excuse | None:
    """What to say of ≈ between formulas, which no counterexample refutes."""
    if not _varies(relation, setting):
        return None
    for symbol in setting.free(relation):
        for size, word in ((Fraction(1, 10**9), "small"), (Fraction(10**9), "large")):
            places = [{**point, symbol: size} for point in points(setting, relation, count=3)]
            if places and all(_errs_beyond_its_terms(relation, setting, place) for place in places):
                reason = "its error is of higher order than its last term"
                return Decision(Verdict.CONFIRMED, reason), [f"{symbol} is {word}"]
    return Decision(
        Verdict.UNDECIDED, "it is an approximation, and no limit was found in which it holds"
    ), []


def _errs_beyond_its_terms(relation: sp.Rel, setting: Setting, point: Point) -> bool:
    value_of = Evaluator(setting, point, 200)
    with suppress(Undefined):
        terms = [abs(value_of(term)) for term in _terms(relation.rhs)]
        gap = abs(value_of(relation.lhs) - value_of(relation.rhs))
        return bool(gap < min(terms) / 10**4) and is_valid(value_of)
    return False


def _terms(node: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, or of a product once its brackets are multiplied out."""
    if node.is_Add:
        return [term for part in node.args for term in _terms(part)]
    sums = [part for part in node.args if len(_terms(part)) > 1] if node.is_Mul else []
    if len(sums) != 1:
        return [node]
    rest = [part for part in node.args if part is not sums[0]]
    return [sp.Mul(term, *rest, evaluate=False) for term in _terms(sums[0])]
