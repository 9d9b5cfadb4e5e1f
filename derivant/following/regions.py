"""Integrals over a region, and by the divergence theorem those over its boundary."""

from __future__ import annotations

import re
from collections.abc import Sequence

import sympy as sp

from derivant.checking import terms
from derivant.following.calculus import PLACE, Calculus
from derivant.letters import Role
from derivant.names import unstyled
from derivant.reading.tree import Node

_OVER = re.compile(r"[∫∬∭∮∯]+_(?P<edge>∂)?(?P<region>\S+)(?: d\S+)*")


def over_a_region(
    node: Node, body: sp.Expr, calculus: Calculus, coordinates: Sequence[sp.Symbol]
) -> sp.Expr:
    """The name of a region says what is integrated over, however its element is written."""
    over = _OVER.fullmatch(node.text)
    if over is None:
        return calculus.linear(node.text, body, PLACE)
    if " " not in node.text:  # Its element was read as a name, such as ds.
        elements = (one for one in terms.symbols_in(body) if re.fullmatch("d[^\\W_]", one.name))
        body = terms.replaced(body, dict.fromkeys(elements, terms.ONE))
    inside = f"∫_{over['region']}"
    if not over["edge"]:
        return calculus.linear(inside, body, PLACE)
    normal = [one for one in terms.in_order(body) if _is_of_the_normal(one, calculus)]
    fluxes = [terms.solved_if_linear(body, one) for one in normal]
    is_a_flux = len(normal) == len(coordinates) and all(
        flux and terms.symbols_in(flux[1]).isdisjoint(normal) for flux in fluxes
    )
    if not is_a_flux or terms.replaced(body, dict.fromkeys(normal, terms.ZERO)) is not terms.ZERO:
        return calculus.linear(f"∫_∂{over['region']}", body, PLACE)
    calculus.notes[f"{calculus.atoms[normal[0]].name} is the outward normal"] = None
    by_axis = sorted(zip(normal, fluxes, strict=True), key=lambda pair: pair[0].name)
    rates = (
        calculus.derivative(flux[1], axis)
        for (_, flux), axis in zip(by_axis, coordinates, strict=True)
        if flux
    )
    return calculus.linear(inside, terms.add(*rates), PLACE)


def _is_of_the_normal(unknown: sp.Symbol, calculus: Calculus) -> bool:
    atom = calculus.atoms[unknown]
    letter = unstyled(atom.name).removesuffix("\u0302")
    return atom.is_component and not atom.along and letter in Role.NORMAL
