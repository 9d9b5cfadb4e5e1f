"""Reads the bars and brackets that evaluate a formula at a point, or between two."""

from __future__ import annotations

from dataclasses import replace

from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader
from derivant.reading.marks import marked
from derivant.reading.rows import (
    Entry,
    is_a,
    marks_of,
    name_in,
    row_in,
    scripts_of,
    spelling,
    tokens_in,
)
from derivant.reading.syntax import Phrase
from derivant.reading.token import written
from derivant.reading.tree import Node, joined


def assignment(reader: Context, group: Phrase) -> tuple[Node | None, Node]:
    """A limit such as `k = 1`, as its variable if it names one, and its value."""
    content = group.parts[1]
    if content.kind == "chain" and len(content.parts) == 3:
        (link,) = reader.links(content)
        if link.text in "=→" and link.children[0].core.kind == "name":
            return link.children[0].core, link.children[1]
    return None, reader.group(group)


def evaluated_bracket(reader: Context, item: Phrase) -> Node | None:
    """`[F]_a^b`, or `\\left. F \\right|_a^b`."""
    if not is_a(item, "fence", "(", "[", "{", ".") or "LOWER" not in scripts_of(item):
        return None
    body, *others = reader.arguments(item.parts[0])
    is_bar = is_a(item, "fence", ".")
    if others or (body.core.kind == "name" and not reader.integrated and not is_bar):
        if not is_bar:
            return None
        raise BeyondReader("it is not clear what this evaluation bar applies to", item.start)
    if not is_bar and not _has_two_ends(reader, item):
        return None
    return _evaluated(reader, body, item, item.start)


def _has_two_ends(reader: Context, item: Phrase) -> bool:
    """Whether a bracket's scripts are limits, and not a label and a power as in (∂p/∂T)_V²."""
    limits = scripts_of(item)
    below = row_in(limits["LOWER"])
    if "UPPER" not in limits or not below or reader.integrated or not is_a(item, "fence", "("):
        return True
    return not (name_in(below[0]) and spelling(limits["UPPER"]) in ("2", "3", "-1", "T"))


def before_bar(reader: Context, terms: list[Node], row: list[Entry]) -> list[Node]:
    """The terms, with those that a lone evaluation bar applies to made one."""
    bar = row.pop(0)
    closed = ("integral", "between", "at")
    done = [n + 1 for n, t in enumerate(terms[:-1]) if any(p.kind in closed for _, p in t.walk())]
    # With one limit it is that of the last term alone, which is nearly always a derivative.
    is_local = len(scripts_of(bar)) == 1 and any(p.kind == "rate" for _, p in terms[-1].walk())
    if is_local and not reader.vocabulary.all_scalar:
        return _on_last_rate(reader, terms, bar, row)
    first = max(done, default=0)
    options = [(first, "")] + [
        (n, f"the bar applies to {reader.source[terms[n].span[0] : terms[-1].span[1]]}")
        for n in range(len(terms) - 1, first, -1)
    ]
    first = reader.choices.choose("bar", bar.start, options)
    node = _evaluated(reader, joined("add", *terms[first:]), bar, terms[first].span[0])
    factors = [node]
    if row and row[0].kind != "ADDOP" and not is_a(row[0], "BAR"):
        if row[0].kind == "SLASH" or reader.vocabulary.all_scalar:
            raise BeyondReader("it is not clear what this evaluation bar applies to", bar.start)
        joint = reader.joint(row.pop(0)) if row[0].kind == "MULOP" else ""
        factors.append(reader.term(row).core.joined_by(joint))
    return [*terms[:first], joined("term", joined("mul", *factors), text="+" * bool(first))]


def _on_last_rate(reader: Context, terms: list[Node], bar: Entry, row: list[Entry]) -> list[Node]:
    *factors, last = terms[-1].children[0].children
    factors.append(_evaluated(reader, last.joined_by(""), bar, last.span[0]).joined_by(last.joint))
    if row and row[0].kind in ("item", "MULOP") and not is_a(row[0], "BAR"):
        joint = reader.joint(row.pop(0)) if row[0].kind == "MULOP" else ""
        first, *rest = (
            reader.term(row).children[0].children if row[0].kind == "item" else [reader.term(row)]
        )
        factors += (first.joined_by(joint), *rest)
    term = terms[-1]
    return [
        *terms[:-1],
        Node(
            "term",
            term.text,
            (joined("mul", *factors),),
            (term.span[0], factors[-1].span[1]),
            term.head,
        ),
    ]


def _evaluated(reader: Context, body: Node, holder: Entry, start: int) -> Node:
    limits, span = scripts_of(holder), (start, holder.end)
    if "LOWER" not in limits or (
        reader.vocabulary.all_scalar and len(limits) != len(marks_of(holder))
    ):
        raise BeyondReader("it is not clear what this evaluation bar means", holder.start)
    others = [mark for mark in marks_of(holder) if mark.kind != "script"]
    if len(limits) == 1:
        return marked(reader, _at(reader, body, limits["LOWER"], span), others)
    ends = [assignment(reader, limits[place]) for place in ("LOWER", "UPPER")]
    variable = next((name for name, _ in ends if name), None)
    if variable is None:
        variable = Node("name", _unsaid_variable(reader, body, holder.start))
    return marked(
        reader, Node("between", "", (body, variable, *(end for _, end in ends)), span), others
    )


def _at(reader: Context, body: Node, below: Phrase, span: tuple[int, int]) -> Node:
    """At `x = 0, y = 1`. Any other subscript is a label, such as what is held constant."""
    content = below.parts[1]
    parts = content.parts[::2] if content.kind == "list" else [content]
    points = [
        assignment(reader, replace(below, parts=(below.parts[0], part, below.parts[2])))
        for part in parts
        if part.kind == "chain"
    ]
    if len(points) < len(parts) or not all(variable for variable, _ in points):
        if reader.vocabulary.all_scalar:
            raise BeyondReader("this evaluation bar does not name its variable", below.start)
        return Node("labelled", written(tokens_in(below)), (body,), span, (below.start, below.end))
    for variable, value in points:
        body = Node("at", "", (body, variable or value, value), span)
    return body


def _unsaid_variable(reader: Context, body: Node, position: int) -> str:
    names = list(dict.fromkeys(node.text for _, node in body.walk() if node.kind == "name"))
    likely = [name for name in dict.fromkeys(reversed(reader.integrated)) if name in names]
    likely = likely or sorted(names, key=lambda name: name not in "xtuyzrθs")
    if not likely:
        raise BeyondReader("this evaluation bar does not name its variable", position)
    options = [
        (name, f"the bar's limits are those of {name}" * (len(likely) > 1)) for name in likely
    ]
    return reader.choices.choose("variable", position, options)
