"""Judges a link that is not exactly true by its printed digits, or as an approximation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Context, Decimal

import sympy as sp

from derivant.auditing.digits import CLOSE, Printed, stated_number
from derivant.checking.decision import Decision
from derivant.checking.givens import COUNTER
from derivant.checking.numeric import Number, Point
from derivant.checking.sampling import points
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.reading.tree import Node, Path

Sides = Callable[[Point], tuple[Number, Number]]
"""The values of a link's two sides."""
Excuse = tuple[Decision, list[str]]
"""A decision, and the conditions that it rests on."""

_POINTS = 8
_MOST_SLACK = 1.02 * CLOSE
"""The most that rounded inputs may account for: just enough for 0.33 to be a third."""
_NEAR_IN_DIGITS = 20
_FAR = 0.5
_FLOAT_DIGITS = 12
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
    raised = Context(prec=len(node.text) + 2).add(number, half)
    return tree.with_part(path, replace(node, text=str(raised)))


def precision_for(link: Node) -> int:
    lengths = (len(node.text) for _, node in link.walk() if node.kind == "number")
    return max(20, max(lengths, default=0) + 8)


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
    is_constant = not varies(relation, setting)
    stated = stated_number(link) if is_constant else None
    nudges = [*(sides_of(nudged(link, path)) for path in decimals(link) if path != stated), *others]
    excuses = []
    for point in points(setting, relation, count=_POINTS):
        with suppress(Undefined, ZeroDivisionError):
            left, right = sides_of(link)(point)
            moves = (abs(a - b - left + right) for a, b in (sides(point) for sides in nudges))
            slack = min(sum(moves), _MOST_SLACK * max(abs(left), abs(right)))
            if stated is None or left.imag or right.imag:
                excuses.append(_by_slack(link.text == "≈" and is_constant, left, right, slack))
            else:
                # The side need not be proportional to its number: it may be in °C or in dB.
                number = Decimal(link.at(stated).text)
                half = Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)
                own, other = (left, right) if stated[0] == 0 else (right, left)
                step = sides_of(nudged(link, stated))(point)[stated[0]] - own
                scale = step / own.context.mpf(str(half))
                excuses.append(_by_digits(link, stated, (other - own) / scale, slack / abs(scale)))
    worst = max(excuses, key=lambda excuse: excuse[0].verdict.severity, default=None)
    return None if worst is None or worst[0].verdict.accuses else worst


def varies(relation: sp.Rel, setting: Setting) -> bool:
    return any(not symbol.name.startswith(COUNTER) for symbol in setting.free(relation))


def _by_digits(link: Node, stated: Path, excess: Number, slack: Number) -> Excuse:
    """`excess` is by how much the computed number is above the printed one."""
    printed = _printed(link, stated)
    exact = excess.context.mpf(printed.text) + excess
    if "." in printed.text and len(Decimal(printed.text).as_tuple().digits) > _FLOAT_DIGITS:
        reason = f"it comes to {exact.context.nstr(exact, len(printed.text))}"
        if -0.5 <= excess / printed.unit < 1:
            return Decision(Verdict.CONFIRMED, f"{reason}, which agrees to its printed digits"), []
        return Decision(
            Verdict.CLOSE if abs(excess / exact) < CLOSE else Verdict.REFUTED, reason
        ), []
    computed = float(exact)
    reason = f"it comes to {printed.beside(computed)}"
    verdict = Verdict.REFUTED if _is_exact(link, stated) else printed.verdict(computed)
    # A result that ends within the printed digits has none to lose.
    has_ended = math.isclose(computed / printed.unit, round(computed / printed.unit), abs_tol=1e-9)
    if verdict == Verdict.CLOSE and has_ended and abs(excess) > CLOSE * abs(computed):
        verdict = Verdict.REFUTED
    if verdict.holds:
        return Decision(verdict, f"{reason}, which agrees to its printed digits"), []
    # Whoever prints far more digits than the inputs could bear has taken them as exact.
    if abs(computed - printed.value) < min(slack, _NEAR_IN_DIGITS * printed.unit):
        reason += ", which agrees within the rounding of its inputs"
        return Decision(Verdict.CONFIRMED, reason), [ROUNDED_INPUTS]
    if figures := _significant_figures(link, stated, computed):
        note = f"{printed.text} is rounded to {figures} significant figures"
        return Decision(Verdict.CONFIRMED, reason), [note]
    return Decision(verdict, f"{reason}, so {printed.miss(computed)}"), []


def _printed(link: Node, path: Path) -> Printed:
    printed = Printed.of(link.at(path).text)
    if printed.text.isdigit() and link.text == "≈":
        zeros = len(printed.text) - len(printed.text.rstrip("0") or "0")
        return replace(printed, unit=10.0**zeros)
    return printed


def _significant_figures(link: Node, path: Path, computed: float) -> int:
    """To how many a whole number is the rounded result of measured inputs, or else 0."""
    text, inputs = link.at(path).text, link.children[1 - path[0]]
    is_measured = any(decimals(inputs)) or any(node.kind == "unit" for _, node in inputs.walk())
    if not (text.isdigit() and is_measured):
        return 0
    # Nobody rounds a whole 212 to 210, though 10519 may well be given as 10500.
    fewest = 3 if math.isclose(computed, round(computed)) else 2
    for figures in range(len(text), max(len(text.rstrip("0")), fewest) - 1, -1):
        if abs(computed - int(text)) <= 10 ** (len(text) - figures) / 2:
            return figures
    return 0


def _is_exact(link: Node, path: Path) -> bool:
    """A whole number is exact, unless it is a measurement or follows ≈."""
    kinds = {node.kind for _, node in link.children[path[0]].walk()}
    return link.at(path).text.isdigit() and link.text == "=" and not kinds & {"unit", "degree"}


def _by_slack(is_rough: bool, left: Number, right: Number, slack: Number) -> Excuse:
    gap, size = abs(left - right), max(abs(left), abs(right))
    if gap < slack * 0.999:
        return Decision(Verdict.CONFIRMED, "it agrees to its printed digits"), [ROUNDED_INPUTS]
    if gap <= CLOSE * size and (is_rough or gap <= _NEAR_IN_DIGITS * slack) and gap:
        return Decision(Verdict.CLOSE, "its sides differ by less than 1%"), []
    verdict = Verdict.UNDECIDED if is_rough and gap < _FAR * size else Verdict.REFUTED
    return Decision(verdict, "nothing says how rough the approximation may be"), []
