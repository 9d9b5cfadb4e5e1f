"""Edits that put in, for a printed number, the one that would make its statement hold."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from derivant.auditing.digits import stated_number
from derivant.auditing.repairing.splicing import Edit
from derivant.checking.calculus import UnknownDependence
from derivant.checking.roots import by_secants
from derivant.reading.errors import NotRead
from derivant.reading.tree import Node, Path

_MOST_NUMBERS = 24
_STEPS = 12


def solved_numbers(link: Node, gap: Callable[[Node], float], is_varying: bool) -> Iterator[Edit]:
    """In a sum of bare numbers any one could be to blame, so there only a tidy value is offered."""
    numbers = [(p, n) for p, n in link.walk() if n.kind == "number" and n.span[0] < n.span[1]]
    stated = stated_number(link)
    for path, node in numbers[:_MOST_NUMBERS] if link.text in "=≈" else ():
        with suppress(ArithmeticError, TypeError, ValueError, NotRead, UnknownDependence):
            value = _solved(link, path, gap)
            mantissa, joint, exponent = node.text.partition("e")
            places = max(-int(Decimal(mantissa).as_tuple().exponent), 0)
            scaled = value / 10 ** int(exponent or 0)
            tidy = [
                t
                for t in (f"{scaled:.{n}f}" for n in range(places, places + 3))
                if abs(float(t) - scaled) < 1e-9 * scaled
            ]
            is_rounded = not tidy and path == stated and not is_varying
            if value > 0 and (
                is_rounded or (tidy and (path == stated or "." not in tidy[0] or places))
            ):
                text = (f"{scaled:.{places or 2}f}" if is_rounded else tidy[0]) + joint + exponent
                cost = 1.15 if path == stated else 1.25 if is_varying else 1.45
                splices = ((*node.span, text),)
                part = replace(node, text=text)
                yield Edit(
                    cost + 0.3 * is_rounded,
                    f"{text} for {node.text}",
                    path,
                    part,
                    splices,
                    node.span,
                    is_rounded=is_rounded,
                )


def _solved(link: Node, path: Path, gap: Callable[[Node], float]) -> float:
    """By the secant rule, from the printed value."""

    def miss(value: float) -> float:
        return gap(link.with_part(path, replace(link.at(path), text=f"{value:.15g}")))

    printed = float(link.at(path).text)
    if (value := by_secants(miss, printed, printed + 1, 1e-11, _STEPS)) is None:
        raise ArithmeticError
    return float(value)
