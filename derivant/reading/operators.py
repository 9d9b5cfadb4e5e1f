"""Reads sums, products and limits."""

from __future__ import annotations

import re
from dataclasses import replace

from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.evaluation import assignment, before_bar
from derivant.reading.integrals import integral
from derivant.reading.rows import (
    Entry,
    atom_of,
    first_term,
    is_a,
    marks_of,
    mentions,
    name_in,
    scripts_of,
    tokens_in,
)
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token, written
from derivant.reading.tree import Node, joined

TERM_COUNT = "the number of terms"
"""The name of the upper limit of a sum that gives none."""

_SIGNS = {"sum": "Σ", "product": "Π", "limit": "lim"}
_ONE = Node("number", "1")
_Range = tuple[Node, Node, Node]


def big_operator(reader: Context, item: Phrase, row: list[Entry]) -> Node:
    kind, limits = item.parts[0].value, scripts_of(item)
    if not row:
        raise Malformed(f"the {kind} has nothing after it", item.start)
    if row[0].kind in ("MULOP", "SLASH"):
        raise Malformed("this sign has nothing on one side", row[0].start)
    if kind == "integral" or kind in "∬∭∮∯":
        return integral(reader, item, row)
    node = None
    if len(limits) == len(marks_of(item)) and kind in _SIGNS:
        node = _limit(reader, item, row) if kind == "limit" else _series(reader, item, row)
    if node is None and reader.vocabulary.all_scalar:
        raise BeyondReader(f"the {kind} does not give both its limits", item.start)
    return node or _uninterpreted(reader, item, row)


def _uninterpreted(reader: Context, item: Phrase, row: list[Entry]) -> Node:
    """Such as a sum over the neighbours of a cell."""
    kind, below = item.parts[0].value, scripts_of(item).get("LOWER")
    names = (token.value for token in tokens_in(below or item) if token.kind == "NAME")
    body = _reach(reader, row, next(names, "\0"))
    text = _SIGNS.get(kind, kind) + written(t for m in marks_of(item) for t in tokens_in(m))
    return Node("opaque", text, (body,), (item.start, body.span[1]), (item.start, item.end))


def _series(reader: Context, item: Phrase, row: list[Entry]) -> Node | None:
    limits = scripts_of(item)
    if "LOWER" not in limits:
        if "UPPER" not in limits:
            return _without_limits(reader, item, row)
        ranges = [(_unsaid_index(row), _ONE, reader.group(limits["UPPER"]))]
    elif "UPPER" in limits:
        ranges = _ranges(reader, limits["LOWER"], reader.group(limits["UPPER"]), row)
    elif (below := limits["LOWER"].parts[1]).kind == "chain" and len(below.parts) > 1:
        bounds = _bounds(reader.links(below))
        ranges = (
            [bounds] if bounds else _ranges(reader, limits["LOWER"], Node("name", TERM_COUNT), row)
        )
    else:
        return _without_limits(reader, item, row)
    return _nested(reader, item, row, ranges)


def _nested(reader: Context, item: Phrase, row: list[Entry], ranges: list[_Range]) -> Node | None:
    if not ranges or not all(index.kind == "name" and index.text for index, _, _ in ranges):
        return None
    node = _reach(reader, row, ranges[0][0].text)
    for limits in reversed(ranges):
        node = Node(item.parts[0].value, "", (node, *limits), (item.start, node.span[1]))
    return node


def _ranges(reader: Context, below: Phrase, last: Node, row: list[Entry]) -> list[_Range]:
    """The indices in `k = 1`, `i, j = 1` or `i`, each with its ends."""
    content = below.parts[1]
    *others, final = content.parts[::2] if content.kind == "list" else [content]
    if any(part.kind != "row" for part in others) or final.kind == "infix":
        return []
    indices = [reader.member(part).core for part in others]
    if final.kind == "chain" and len(final.parts) > 1:
        link, *more = reader.links(final)
        if more or link.text != "=":
            return []
        index, first = link.children[0].core, link.children[1]
    else:
        index, first = reader.member(final if final.kind == "row" else final.parts[0]).core, _ONE
        if index.kind == "number":
            index, first = _unsaid_index(row), index
    return [
        (replace(one, kind="name") if one.kind == "constant" else one, first, last)
        for one in (*indices, index)
    ]


def _unsaid_index(row: list[Entry]) -> Node:
    """The one index among the subscripts of the terms. It has no text if there is none."""
    subscripts = {t.value for e in first_term(row) for t in tokens_in(e) if t.kind == "SUB"}
    found = [letter for letter in "ijknm" if letter in subscripts]
    return Node("name", found[0] if len(found) == 1 else "")


def _bounds(links: tuple[Node, ...]) -> _Range | None:
    """The index and its ends, from `n ≥ 0` or `0 ≤ k < n`."""

    def moved(end: Node, sign: str, is_strict: bool) -> Node:
        terms = (Node("term", "", (end,)), Node("term", sign, (Node("number", "1"),)))
        return Node("add", "", terms) if is_strict else end

    first, last = links[0], links[-1]
    is_from = first.text in "≥>" and first.children[1].core.kind == "number"
    if len(links) == 1 and is_from and first.children[0].core.kind == "name":
        return (
            first.children[0].core,
            moved(first.children[1], "+", first.text == ">"),
            Node("constant", "∞"),
        )
    if (
        len(links) == 2
        and first.text in "≤<"
        and last.text in "≤<"
        and first.children[1].core.kind == "name"
    ):
        lower = moved(first.children[0], "+", first.text == "<")
        return first.children[1].core, lower, moved(last.children[1], "-", last.text == "<")
    return None


def _without_limits(reader: Context, item: Phrase, row: list[Entry]) -> Node | None:
    """Σ_i x_i runs over however many there are. Σ W does not even say what varies."""
    below = scripts_of(item).get("LOWER")
    marks = {t.value for e in first_term(row) for t in tokens_in(e) if t.kind in ("SUB", "SUP")}
    if below:
        rows = below.parts[1].parts[::2]
        indices = [
            name_in(entry) if part.kind == "row" else "" for part in rows for entry in part.parts
        ]
    else:
        indices = ["i"] * ("i" in marks)
    if reader.vocabulary.bare_sums and item.parts[0].value == "sum" and not below and not indices:
        reader.choices.notes["each sum has one term"] = None
        body = reader.product(row) if row[0].kind == "item" else reader.term(row)
        return Node("sum", "", (body,), (item.start, body.span[1]))
    # Where the index is a factor too, it matters where the count starts.
    counts = any(t.kind == "NAME" and t.value in indices for e in row for t in _outside_limits(e))
    is_used = all(index and any(index in mark for mark in marks) for index in indices)
    if counts or not is_used:
        return None
    return _nested(
        reader, item, row, [(Node("name", i), _ONE, Node("name", TERM_COUNT)) for i in indices]
    )


def _outside_limits(entry: Entry) -> list[Token]:
    atom = atom_of(entry)
    if isinstance(entry, Token) or is_a(entry, "BIGOP"):
        return [atom] if isinstance(atom, Token) else []
    return [token for part in entry.parts for token in _outside_limits(part)]


def _reach(reader: Context, row: list[Entry], variable: str) -> Node:
    """The first term, and any after it that would leave the variable outside its operator."""
    terms = [reader.term(row)]
    while row and row[0].kind == "ADDOP":
        following = first_term(row)
        has_own = any(t.kind == "BIGOP" for entry in following for t in tokens_in(entry))
        if has_own or not mentions(following, variable):
            break
        terms.append(reader.term(row))
    if row and is_a(row[0], "BAR") and mentions(row[:1], variable):
        terms = before_bar(reader, terms, row)
    return terms[0].children[0] if len(terms) == 1 and not terms[0].text else joined("add", *terms)


def _limit(reader: Context, item: Phrase, row: list[Entry]) -> Node | None:
    below, side = scripts_of(item).get("LOWER"), ""
    if below is None or below.parts[1].kind != "chain":
        return None
    *head, target = below.parts[1].parts
    last = target.parts[-1]
    if last.parts[-1].kind == "SUP" and last.parts[-1].value in "+-":
        side, last = last.parts[-1].value, replace(last, parts=last.parts[:-1])
        chain = replace(
            below.parts[1], parts=(*head, replace(target, parts=(*target.parts[:-1], last)))
        )
        below = replace(below, parts=(below.parts[0], chain, below.parts[2]))
    variable, value = assignment(reader, below)
    if variable is None:
        return None
    # An arrow that points up or down says from which side.
    if arrow := re.search(r"(down|se)arrow|(?:up|ne)arrow", reader.source[below.start : below.end]):
        side = "+" if arrow[1] else "-"
    body = _reach(reader, row, variable.text)
    return Node("limit", side, (body, variable, value), (item.start, body.span[1]))
