"""Writes out index notation: a repeated index is summed, and a free one takes each value."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

import sympy as sp

from derivant.reading.tree import Node

_INDICES = re.compile(r"[i-np-s]{1,4}(?:,[i-np-s]{1,3})?|,[i-np-s]{1,3}")
_WORDS = ("in", "min", "lim", "pl", "lin", "rms", "ms", "sl", "ss", "sp")
_VALUES = "123"
_MOST_COMPONENTS = 3**4
_MOST_TERMS = 3**7


class _NotIndexed(Exception):
    """Its indices do not keep to the convention."""


def shows_convention(links: Iterable[Node]) -> bool:
    """Whether some formula makes sense only with it, as δ_ij or x_k x_k does, and a_i b_i does not."""
    for link in filter(is_indexed, links):
        nodes = [node for _, node in link.walk()]
        names = [node.text for node in nodes if node.kind == "name" and _indices(node.text)]
        if any(_constant(name, "123"[: len(_indices(name))]) is not None for name in names):
            return True
        is_summed = any(_summed(node) for node in nodes)
        is_tensorial = any(len(_indices(name)) > 1 for name in names) or len(set(names)) < len(
            names
        )
        if is_summed and (is_tensorial or any(node.kind == "rate" for node in nodes)):
            return True
    return False


def is_indexed(link: Node) -> bool:
    """Whether it has indices, and all its terms agree on those that are free."""
    nodes = [node for _, node in link.walk()]
    if any(node.kind in ("sum", "product") for node in nodes):
        return False
    try:
        free = _free(link)
        for node in nodes:
            _free(node)
    except _NotIndexed:
        return False
    letters = {letter for node in nodes if node.kind == "name" for letter in _indices(node.text)}
    by = _by(nodes)
    is_a_quantity = any(
        node.kind == "name" and node.text in letters for node in nodes if node not in by
    )
    is_small = 3 ** len(free) <= _MOST_COMPONENTS and 3 ** len(letters) <= _MOST_TERMS
    return bool(letters) and is_small and not is_a_quantity


def has_sums(link: Node) -> bool:
    return is_indexed(link) and any(_summed(node) for _, node in link.walk())


def _by(nodes: list[Node]) -> list[Node]:
    return [node.children[1].core for node in nodes if node.kind == "rate"]


def components(link: Node) -> list[Node]:
    """One relation for each value of its free indices."""
    return [_written(link, values) for values in free_values(link)]


def free_values(link: Node) -> list[dict[str, str]]:
    return list(_assignments(_free(link), {}))


def _assignments(letters: Iterable[str], values: Mapping[str, str]) -> Iterator[dict[str, str]]:
    listed = sorted(letters)
    for own in product(_VALUES, repeat=len(listed)):
        yield {**values, **dict(zip(listed, own, strict=True))}


def _indices(name: str) -> str:
    subscript = name.partition("_")[2].partition("^")[0]
    is_word = subscript in _WORDS and not (name.startswith("δ_") and len(subscript) == 2)
    return subscript.replace(",", "") if _INDICES.fullmatch(subscript) and not is_word else ""


def _counted(node: Node) -> Counter[str]:
    """How often each index stands free in the parts that a node multiplies."""
    if node.kind in ("name", "apply"):
        inner = {letter for part in node.children for letter in _free(part)}
        return Counter([*_indices(node.text), *inner.difference(_indices(node.text))])
    if node.kind == "rate" and _INDICES.fullmatch(by := node.children[1].core.text):
        return Counter([*_free(node.children[0]), by])
    if node.kind in ("mul", "div", "rate"):
        return Counter(letter for part in node.children for letter in _free(part))
    if node.kind in ("add", "relation"):
        each = {_free(part) for part in node.children if part.core.text != "0"}
        if len(each) > 1:
            raise _NotIndexed
        return Counter(each.pop() if each else ())
    return Counter({letter for part in node.children for letter in _free(part)})


def _free(node: Node) -> frozenset[str]:
    counts = _counted(node)
    if any(count > 2 for count in counts.values()):
        raise _NotIndexed
    return frozenset(letter for letter, count in counts.items() if count == 1)


def _summed(node: Node) -> list[str]:
    return [letter for letter, count in _counted(node).items() if count == 2]


def _written(node: Node, values: Mapping[str, str]) -> Node:
    terms = [_term(node, own) for own in _assignments(_summed(node), values)]
    if not terms[1:]:
        return terms[0]
    return Node("add", "", tuple(Node("term", "+", (term,)) for term in terms), joint=node.joint)


def _term(node: Node, values: Mapping[str, str]) -> Node:
    parts = [_written(child, values) for child in node.children]
    if node.kind == "rate" and (by := node.children[1].core.text) in values:
        parts[1] = Node("name", f"x_{values[by]}")
    if node.kind not in ("name", "apply") or not (letters := _indices(node.text)):
        return node.with_children(*parts)
    if (number := _constant(node.text, "".join(values[letter] for letter in letters))) is not None:
        return Node("term", "-" * (number < 0), (Node("number", str(abs(number))),))
    stem, _, rest = node.text.partition("_")
    subscript, joint, label = rest.partition("^")
    own, _, along = subscript.translate(str.maketrans(dict(values))).partition(",")
    result = Node(node.kind, stem + f"_{own}" * bool(own) + joint + label, tuple(parts), node.span)
    for digit in along:
        result = Node("rate", "∂", (result, Node("name", f"x_{digit}")))
    return result


def _constant(name: str, digits: str) -> int | None:
    """The value of Kronecker's δ or of Levi-Civita's ε."""
    stem = name.partition("_")[0]
    if "," in name or "^" in name:
        return None
    if stem == "δ" and len(digits) == 2:
        return int(digits[0] == digits[1])
    return (
        int(sp.LeviCivita(*map(int, digits)))
        if stem in ("ε", "𝜀", "e") and len(digits) == 3
        else None
    )
