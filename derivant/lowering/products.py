"""Settles how far each ∇ of a product reaches, and which superscripts are transposes."""

from __future__ import annotations

from functools import lru_cache

from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

FIELD_OPERATORS = ("grad", "div", "curl", "laplacian")
_JOINTS = {"": "grad", "·": "div", "×": "curl"}


def operator_of(node: Node) -> tuple[str, str]:
    """A call's function, and the label of its ∇ if it has one."""
    name, _, label = node.text.partition(" ")
    return name, label


@lru_cache(maxsize=4096)
def factors_of(product: Node) -> tuple[Node, ...]:
    """Its factors, with each ∇ made a call of grad, div, curl or laplacian."""
    factors = list(product.children)
    for place in reversed(range(len(factors))):
        factor = factors[place]
        if applied := _applied(factor, factors[place + 1 :]):
            node, count = applied
            factors[place : place + 1 + count] = [node.joined_by(factor.joint)]
    return tuple(factors)


def _applied(operator: Node, after: list[Node]) -> tuple[Node, int] | None:
    """An operator with its operand, and how many of the factors after it that took."""
    nabla, order = _nabla(operator)
    along = _direction(operator)
    if nabla is None and along is None:
        return None
    if not after:
        raise BeyondReader("it is not clear what this ∇ applies to", operator.span[0])
    name = "laplacian" if order else _JOINTS.get(after[0].joint, "grad") if nabla else "grad"
    count = 1
    if name in ("div", "curl") and after[0].core.kind in ("name", "number"):
        while count < len(after) and not after[count].joint and after[count].core.kind != "group":
            count += 1
    operand = Node("mul", "", (after[0].joined_by(""), *after[1:count]))
    label = (nabla or along[-1]).text[1:]  # type: ignore[index]
    for _ in range(max(order // 2, 1)):
        operand = Node("call", f"{name} {label}", (operand,), operator.span)
    if along is not None:
        operand = Node("mul", "", (*along[:-1], operand.joined_by("·")), operator.span)
    return operand, count


def _nabla(node: Node) -> tuple[Node | None, int]:
    core = node.core
    if core.kind == "pow" and core.children[0].core.kind == "nabla":
        order = core.children[1].core.text
        return (core.children[0].core, int(order)) if order in ("2", "4") else (None, 0)
    return core if core.kind == "nabla" else None, 0


def _direction(node: Node) -> tuple[Node, ...] | None:
    """The factors of a bracket such as (u·∇)."""
    inner = node.children[0].core if node.kind == "group" and node.text in ("(", "[") else node
    is_one = inner is not node and inner.kind == "mul" and inner.children[-1].kind == "nabla"
    return inner.children if is_one and inner.children[-1].joint == "·" else None


def transposed(node: Node) -> tuple[Node, bool] | None:
    """What a node may be the transpose of, and whether conjugated. A power of T may be one."""
    if node.kind == "transpose":
        return node.children[0], node.text != "T"
    if node.kind == "pow" and node.children[1].core.text in ("T", "H"):
        return node.children[0], node.children[1].core.text == "H"
    sign = node.children[1].core if node.kind == "pow" else node
    if (
        sign is not node
        and (sign.kind, sign.text) == ("term", "-")
        and sign.children[0].core.text == "T"
    ):
        minus_one = Node("term", "-", (Node("number", "1"),))
        return Node("pow", "", (node.children[0], minus_one), node.span), False
    return None
