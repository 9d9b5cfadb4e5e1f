"""Makes a counterexample readable: small whole numbers, few of them, gathered into their arrays."""

from __future__ import annotations

import random
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

import sympy as sp

from derivant.checking import terms
from derivant.checking.evidence import compare, satisfied
from derivant.checking.numeric import Evaluator, Number, Point
from derivant.checking.sampling import Span, is_valid
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined

_DRAWS = 40
_MOST_LISTED = 6
"""With more values than this that belong to no array, the zeros among them are not listed."""
_ENTRY = re.compile(r"([^∂(]+)\[([\d,]+)\]")


def plain_point(failed: sp.Rel, setting: Setting, free: Sequence[sp.Symbol]) -> Point | None:
    """Small whole numbers at which it fails, with as many derivatives as can be at 0."""
    draw = random.Random(0)
    for attempt in range(_DRAWS):
        span = Span(1 if attempt < _DRAWS / 4 else -2, 4, is_whole=True)
        point = {one: span.pick(draw) for one in free}
        if _fails(failed, setting, point):
            for one in (one for one in free if one.name.startswith("∂")):
                if _fails(failed, setting, fewer := {**point, one: Fraction(0)}):
                    point = fewer
            with suppress(Undefined):
                if not compare(failed.lhs, failed.rhs, setting, point).satisfies(failed.rel_op):
                    return point
    return None


def _fails(relation: sp.Rel, setting: Setting, point: Point) -> bool:
    value_of = Evaluator(setting, point, 30)
    with suppress(Undefined):
        for defined in setting.definitions:
            value_of(defined)
        left, right = (complex(value_of(side)) for side in relation.args)
        if relation.is_Equality:
            return is_valid(value_of) and abs(left - right) > 1e-6
        return is_valid(value_of) and not satisfied(relation.rel_op, left.real, right.real)
    return False


def values_in(rows: Sequence[sp.Rel], value_of: Evaluator) -> dict[str, float]:
    found = {}
    for unknown in dict.fromkeys(one for row in rows for one in terms.in_order(row)):
        with suppress(Undefined):
            found[unknown.name.strip()] = round(complex(value_of(unknown)).real, 10)
    return found


def in_words(values: Mapping[str, float]) -> str:
    """Such as `A = [[1, 2], [0, 1]], c = 2`."""
    grouped: dict[str, dict[tuple[int, ...], float]] = defaultdict(dict)
    for name, value in values.items():
        found = _ENTRY.fullmatch(name)
        place = tuple(map(int, found[2].split(","))) if found else ()
        grouped[found[1] if found else name][place] = value
    hides_zeros = sum(() in entries for entries in grouped.values()) > _MOST_LISTED
    parts = []
    for name, entries in grouped.items():
        last = max(entries)
        if len(entries) == sp.prod(last) and len(entries) > 1:
            parts.append(f"{name} = {nested([entries[at] for at in sorted(entries)], last)}")
            continue
        for place, value in sorted(entries.items()):
            index = f"[{','.join(map(str, place))}]" if place else ""
            parts += [f"{name}{index} = {spelt(value)}"] * bool(value or not hides_zeros)
    return ", ".join(parts + ["the rest 0"] * (hides_zeros and not all(values.values())))


def nested(values: Sequence[Number], shape: Sequence[int]) -> str:
    if not shape:
        return spelt(values[0])
    size = len(values) // shape[0]
    parts = (nested(values[at : at + size], shape[1:]) for at in range(0, len(values), size))
    return f"[{', '.join(parts)}]"


def spelt(value: Number) -> str:
    real, imaginary = (round(part, 12) + 0 for part in (complex(value).real, complex(value).imag))
    return f"{real:.6g}" + f"{imaginary:+.6g}i" * bool(imaginary)
