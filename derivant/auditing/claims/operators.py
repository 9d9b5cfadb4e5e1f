"""Gives a meaning to notation that the reader leaves opaque, and that scalars can be put into."""

import re

import sympy as sp

from derivant.auditing.claims.lookup import parameter
from derivant.auditing.claims.trees import names_in, symbol
from derivant.checking.calculus import Partial, Rate
from derivant.letters import Role
from derivant.reading.tree import Node

_HIGHEST_ORDER = 4
_DERIVATIVE = re.compile(r"([d∂])\^(.+)/\1(\w)\^\2")
_PARITY = re.compile(r"(?:(?:if|for|when) )?(\w) ?(?:is )?(even|odd)")


def operator_meaning(node: Node) -> tuple[sp.Lambda, str] | None:
    """As a function of its operands, with the condition that this rests on."""
    operands = tuple(sp.Dummy(real=True) for _ in node.children)
    derivative = _DERIVATIVE.fullmatch(node.text)
    if derivative and len(operands) == 1 and (order := parameter(derivative[2])) is not None:
        rate, value, cases = Rate if derivative[1] == "d" else Partial, operands[0], []
        for count in range(_HIGHEST_ORDER + 1):
            cases.append((value, sp.Eq(order, count, evaluate=False)))
            value = rate(value, symbol(derivative[3]))
        note = f"{derivative[2]} ≤ {_HIGHEST_ORDER}, as higher derivatives were not tested"
        return sp.Lambda(operands, sp.Piecewise(*cases, evaluate=False)), note
    variables = Role.VARIABLE.among(names_in(node))
    if node.text == "𝒲" and len(operands) == 2 and variables:
        (f, g), along = operands, symbol(variables[0])
        wronskian = f * Rate(g, along) - g * Rate(f, along)
        return sp.Lambda(operands, wronskian), f"𝒲 is the Wronskian along {along}"
    words = " ".join(re.sub(r"\\[A-Za-z]+|\\.|[{}$,.~]", " ", node.text).split())
    if not operands and (parity := _PARITY.fullmatch(words)):
        count = symbol(parity[1])
        rule = sp.Eq(count, 2 * sp.floor(count / 2) + int(parity[2] == "odd"), evaluate=False)
        return sp.Lambda((), rule), ""
    return None
