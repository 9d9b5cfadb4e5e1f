"""Says how plainly the notation of a claim shows that it is about more than numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.letters import Role
from derivant.lowering import einstein
from derivant.lowering.lowering import axis_of
from derivant.lowering.products import FIELD_OPERATORS, transposed
from derivant.names import ARROW, is_bold, unstyled
from derivant.reading.tree import Node

_CONSTANT_TENSOR = re.compile(r"δ_[i-n]{2}|[ε𝜀]_[i-np-s]{3}")
_DIFFERENTIATED = re.compile(r"^,[i-n]$")


class Evidence(IntEnum):
    NONE = 0
    POSSIBLE = 1
    """Numbers are the likelier reading, as in a × b."""
    LIKELY = 2
    """Numbers are the less likely reading, as in I + AB."""
    SURE = 3


def evidence_in(links: Sequence[Node]) -> Evidence:
    nodes = [node for link in links for _, node in link.walk()]
    joints = {joint for node in nodes for joint in _joints_of_symbols(node)}
    names = names_in(*links)
    axes = {name[0] for name in names if axis_of(name) is not None}
    if (
        shows_matrices(links)
        or axes >= {"i", "j"}
        or brackets_means(links)
        or shows_fields(links)
        or any(map(_is_typed, nodes))
        or any(map(is_bold, names))
        or has_constant_tensor(links)
        or (joints == {"·", "×"} and has_triple_product(links))
        or (joints and all(axis_of(n) is not None for n in _joined_names(nodes) or [""]))
        or (joints and sum(axis_of(name) is not None for name in names) > 1)
    ):
        return Evidence.SURE
    has_commas = any(_DIFFERENTIATED.search(node.text) for node in nodes if node.kind == "labelled")
    if (
        joints == {"·", "×"}
        or has_commas
        or einstein.shows_convention(links)
        or suggests_matrices(links)
    ):
        return Evidence.LIKELY
    has_bars = bars_average(links)
    is_measured = len(axes) > 1 and any(node.text == "|" for node in nodes)
    if is_measured or (has_bars and any(name.endswith("'") for name in names)):
        return Evidence.LIKELY
    is_possible = "×" in joints or has_bars or any(map(einstein.has_sums, links))
    return Evidence.POSSIBLE if is_possible else Evidence.NONE


def brackets_means(links: Sequence[Node]) -> bool:
    """Whether E stands more than once, and always before square or curly brackets."""
    applied = [
        first
        for product in nodes_in(links, "mul")
        for first, second in pairwise(product.children)
        if first.text == "E"
        and (second.children[0] if second.kind == "pow" else second).text in ("[", "{")
    ]
    return len(applied) == sum(name.text == "E" for name in nodes_in(links, "name")) > 1


def bars_average(links: Sequence[Node]) -> bool:
    """Whether it has a bar over a formula, and nothing to show that it is a conjugate."""
    nodes = [node for link in links for _, node in link.walk()]
    names = names_in(*links)
    is_complex = any(
        node.text in ("†", "*", "re", "im", "|", "i", "j", "H") or node.kind in ("set", "list")
        for node in nodes
    ) or any(name[0] in "zψ" or name[-1] in "†*" for name in names)
    return not is_complex and any((node.kind, node.text) == ("accent", "\u0304") for node in nodes)


def has_constant_tensor(links: Sequence[Node]) -> bool:
    return any(_CONSTANT_TENSOR.fullmatch(name) for name in names_in(*links))


def has_triple_product(links: Sequence[Node]) -> bool:
    """Whether a bracketed cross product is itself dotted or crossed."""
    return any(
        factor.kind == "group" and "×" in _joints_of_symbols(factor.children[0].core)
        for product in nodes_in(links, "mul")
        if _joints_of_symbols(product)
        for factor in product.children
    )


def shows_fields(links: Sequence[Node]) -> bool:
    return any(
        node.kind == "nabla"
        or (node.kind == "call" and node.text in FIELD_OPERATORS)
        or (node.kind, node.text) == ("rate", "D")
        for link in links
        for _, node in link.walk()
    )


def shows_matrices(links: Sequence[Node]) -> bool:
    return bool(
        nodes_in(links, "matrix", "transpose")
        or any(call.text in ("tr", "det", "diag") for call in nodes_in(links, "call"))
        or any(one.text == "adj" for one in nodes_in(links, "opaque"))
        or any(name.endswith("†") for name in names_in(*links))
        or any(is_commutator(one) for one in _equated_lists(links))
        or transposing_letters(links)
    )


def suggests_matrices(links: Sequence[Node]) -> bool:
    """Whether its letters are those of matrices, with an identity or the inverse of a product."""
    names = set(names_in(*links))
    capitals = set(filter(is_capital, names))
    inverses = (one.children[0] for one in nodes_in(links, "pow") if is_inverse(one))
    is_inverted = any(one.kind == "group" and names_in(one)[1:] for one in inverses)
    is_added = any(
        term.children[0].children[-1].text == "I"
        for total in nodes_in(links, "add")
        for term in total.children
        if total.children[1:] and term.children and term.children[0].children
    )
    is_identity = is_added or any(link.children[1].core.text == "I" for link in links)
    is_usual = all(Role.MATRIX.begins(name) or name == "I" for name in capitals)
    return is_usual and (
        (is_identity and bool(names & set("ABM")) and not names - capitals - {"λ"})
        or (is_added and bool(names & set("AB")))
        or (is_inverted and names == capitals and names >= set("AB"))
    )


def transposing_letters(links: Sequence[Node]) -> set[str]:
    """A T that is only ever raised, and once on no number, is no period. Nor is an H on a matrix."""
    found = set()
    for letter in "TH":
        turned = [
            one.children[0]
            for one in nodes_in(links, "pow")
            if transposed(one) and names_in(one.children[1]) == [letter]
        ]
        uses = sum(one.text == letter for one in nodes_in(links, "name"))
        arrays = [n for n in names_in(*turned) if is_bold(n) or is_capital(n)]
        is_bare = letter == "T" and any(not nodes_in([t], "number", "constant") for t in turned)
        if any(map(is_bold, arrays)) or (uses == len(turned) and (arrays or is_bare)):
            found.add(letter)
    return found


def is_capital(name: str) -> bool:
    return unstyled(name)[:1].isupper()


def is_inverse(node: Node) -> bool:
    exponent = node.children[1].core if node.kind == "pow" else node
    return exponent is not node and exponent.text == "-" and exponent.children[0].core.text == "1"


def is_commutator(node: Node) -> bool:
    is_pair = (node.kind, node.text, len(node.children)) == ("list", "[", 2)
    return is_pair and all(any(map(is_capital, names_in(part))) for part in node.children)


def _equated_lists(links: Sequence[Node]) -> list[Node]:
    return nodes_in([link for link in links if link.text == "="], "list")


def _is_typed(node: Node) -> bool:
    if node.kind == "list":
        is_triple = len(node.children) == 3 and any(
            one.core.kind != "name" for one in node.children
        )
        return node.text == "⟨" or (node.text in ("(", "[") and is_triple)
    if node.kind == "mul":
        is_tuple = any(one.kind == "list" and one.text in ("(", "[") for one in node.children)
        joints = {one.joint for one in node.children}
        is_field = any(one.kind == "apply" and is_bold(one.text) for one in node.children)
        return "⊗" in joints or ((is_tuple or is_field) and bool(joints & {"·", "×"}))
    if node.kind == "apply":  # A bold capital may be a special function, such as Struve's.
        return is_bold(node.text) and (not is_capital(node.text) or ARROW in node.text)
    if node.kind == "moment":
        return node.text != "Pr"
    is_space = node.kind == "pow" and node.children[0].core.kind == "set"
    return is_space or node.kind == "norm" or (node.kind, node.text) == ("group", "⟨")


def _joints_of_symbols(node: Node) -> list[str]:
    """The dots and crosses of a product that have a symbol on both sides."""
    factors = node.children if node.kind == "mul" else ()
    return [
        after.joint
        for before, after in pairwise(factors)
        if after.joint in ("·", "×") and all(_may_be_vector(one) for one in (before, after))
    ]


def _may_be_vector(factor: Node) -> bool:
    return factor.kind in ("name", "group") and bool(names_in(factor))


def _joined_names(nodes: Sequence[Node]) -> list[str]:
    return names_in(*(node for node in nodes if _joints_of_symbols(node)))
