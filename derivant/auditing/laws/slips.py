"""The edits that might turn a formula into a law, and what kind of slip each undoes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from derivant.auditing.repairing.edits import Editor
from derivant.auditing.repairing.splicing import Edit
from derivant.following.links import is_rounded_number
from derivant.following.statements import names_in
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node, hull

_MOST_DROPPED = 2
_MOST_EXCHANGED = 12


def edits_of(link: Node, source: str, angles: frozenset[str]) -> list[Edit]:
    """None brings in a symbol from elsewhere, or touches a measured number."""
    names = (node for _, node in link.walk() if node.kind == "name" and node.span[0] < node.span[1])
    spelt = {node.text: source[slice(*node.span)] for node in names}
    rounded = [node.span for _, node in link.walk() if is_rounded_number(node)]
    edits = (*Editor(link, source, spelt, angles).edits(), *_further(link, source))
    edits += tuple(_exchanges(link, source))
    # The x of ∂²u/∂x² is printed once, and is in the tree twice.
    spans = Counter(node.span for _, node in link.walk() if node.kind == "name")
    barred = {*rounded, *(span for span, count in spans.items() if count > 1)}
    return [e for e in edits if e.path and e.fault not in barred and _is_small(e, link)]


def _is_small(edit: Edit, link: Node) -> bool:
    """A whole bracket or term that is there, or is not, is meant."""
    if edit.description.startswith("add the term"):
        return not edit.symbol
    if (link.at(edit.path).kind, edit.part.kind) == ("number", "name"):
        return link.at(edit.path).text != "1"  # The same as another factor, and odd to read.
    if edit.description.startswith("raise") and link.at(edit.path).text == "sqrt":
        return False  # To take the root away does the same.
    old, new = (
        sum(not n.children for _, n in one.walk()) for one in (link.at(edit.path), edit.part)
    )
    return old - new <= _MOST_DROPPED


def _further(link: Node, source: str) -> Iterator[Edit]:
    """Slips of memory, which are rare in copying: a root, a square or an inverse is left out."""
    for path, node in link.walk():
        holder, (start, end) = link.at(path[:-1]), node.span
        is_whole = path == (1,) or (holder.kind == "div" and path[-1] == 1)
        is_whole |= holder.kind == "mul" and node.text in ("det", "|")
        if is_whole and start < end and node.core.text != "sqrt":
            is_braced = node.kind == "group" and node.text == "{}"
            splices = ((start, start, r"{\sqrt" if is_braced else r"\sqrt{"), (end, end, "}"))
            what = "the right side" if path == (1,) else plain_part(node)
            root = Node("call", "sqrt", (node,))
            yield Edit(
                1.5 - 0.1 * (node.text in ("det", "|")),
                f"take the square root of {what}",
                path,
                root,
                splices,
                node.span,
            )
        if holder.kind != "mul" or start == end:
            continue
        if node.kind in ("nabla", "norm", "apply") or (node.kind, node.text) == ("group", "|"):
            square = Node("pow", "", (node, Node("number", "2")))
            splice = (end, end, "^2")
            description = f"raise {plain_part(node)} to the power 2"
            yield Edit(1.4, description, path, square, (splice,), node.span)
        is_bare = "^" not in source[slice(*node.span)] and len(holder.children) > 1
        if is_bare and (node.kind == "name" or (node.kind, node.text) == ("group", "(")):
            inverse = Node("pow", "", (node, Node("term", "-", (Node("number", "1"),))))
            splice = (end, end, "^{-1}")
            description = f"raise {plain_part(node)} to the power −1"
            yield Edit(1.9, description, path, inverse, (splice,), node.span)


def _exchanges(link: Node, source: str) -> Iterator[Edit]:
    """Two symbols that are printed elsewhere too have changed places."""
    names = [(p, n) for p, n in link.walk() if n.kind == "name" and n.span[0] < n.span[1]]
    counts = Counter(node.text for _, node in names)
    repeated = [(path, node) for path, node in names if counts[node.text] > 1 and path[0] == 1]
    for (here, first), (there, second) in combinations(repeated[:_MOST_EXCHANGED], 2):
        if first.text != second.text:
            part = link.with_part(here, second).with_part(there, first).children[1]
            splices = tuple(
                (*one.span, source[slice(*other.span)])
                for one, other in ((first, second), (second, first))
            )
            description = f"exchange {plain_part(first)} and {plain_part(second)}"
            yield Edit(2, description, (1,), part, splices, hull(first, second))


def takes_out_a_symbol(edit: Edit, link: Node) -> bool:
    """As a factor. An author may have let a coefficient vary."""
    return kind_of(edit, link) == "factor" and edit.description.startswith(("drop", "do not"))


def only_scales(edit: Edit, link: Node) -> bool:
    """Whether it multiplies a whole side by something, as a use of the law might."""
    holders = [link.at(edit.path[:depth]) for depth in range(1, len(edit.path))]
    is_nested = any(
        one.kind in ("call", "pow") or (one.kind == "add" and one.children[1:]) for one in holders
    )
    return kind_of(edit, link) in ("sign", "constant", "factor") and not is_nested


def kind_of(edit: Edit, link: Node) -> str:
    """`sign`, `constant`, `factor`, `power`, `term` or `other`."""
    old, new = link.at(edit.path), edit.part
    first = edit.description.split()[0]
    if first == "exchange":
        return "other"
    if edit.description.endswith("to the power −1"):
        return "factor"
    if old.kind == "term" or (old.kind == "add" and len(old.children) == len(new.children)):
        return "other" if first == "close" else "sign"
    if old.kind == "add" and new.kind == "add":
        return "term"
    holders = (link.at(edit.path[:depth]) for depth in reversed(range(len(edit.path))))
    holder = next(one for one in holders if one.core is not old.core)
    is_exponent = holder.kind == "pow" and holder.children[1].core is old.core
    if is_exponent or old.kind == "pow" or first in ("raise", "take") or new.text == "sqrt":
        return "power"
    if first in ("add", "drop", "divide", "do") or "number" in (old.kind, new.kind):
        counts = [sum(bool(names_in(n)) for _, n in o.walk() if not n.children) for o in (old, new)]
        return "constant" if counts[0] == counts[1] else "factor"
    return "other"
