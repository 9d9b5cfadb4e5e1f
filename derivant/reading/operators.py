"""Reads integrals, sums, products, limits and evaluation bars."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.rows import (
    Entry,
    atom_of,
    is_a,
    is_bare,
    marks_of,
    mentions,
    name_in,
    row_in,
    scripts_of,
    tokens_in,
)
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token
from derivant.reading.tree import Node, joined

if TYPE_CHECKING:
    from derivant.reading.meaning import Reader

TERM_COUNT = "the number of terms"
"""The name of the upper limit of a sum that gives none."""


def is_operator(entry: Entry) -> bool:
    return is_a(entry, "BIGOP") or is_a(entry, "BAR")


def big_operator(reader: Reader, item: Phrase, row: list[Entry]) -> Node:
    kind, limits = item.parts[0].value, scripts_of(item)
    if len(limits) != len(marks_of(item)):
        raise Malformed("this mark cannot stand on an operator", item.parts[1].start)
    if not row:
        raise Malformed(f"the {kind} has nothing after it", item.start)
    if kind == "integral":
        return _integral(reader, item, row)
    if kind == "limit":
        return _limit(reader, item, row)
    if len(limits) == 2:
        variable, lower = _assignment(reader, limits["LOWER"])
        if variable is None:
            raise BeyondReader(f"the {kind} does not name its index", item.start)
        parts = (_reach(reader, row, variable.text), variable, lower, reader.group(limits["UPPER"]))
        return Node(kind, "", parts, (item.start, parts[0].span[1]))
    below = limits["LOWER"].parts[1] if "LOWER" in limits else None
    if below is not None and below.kind == "chain" and len(below.parts) > 1:
        variable, *ends = _bounds(reader.links(below), item.start)
        parts = (_reach(reader, row, variable.text), variable, ends[0], ends[1])
        return Node(kind, "", parts, (item.start, parts[0].span[1]))
    return _without_limits(reader, item, row)


def _bounds(links: tuple[Node, ...], position: int) -> tuple[Node, Node, Node]:
    """The index and its ends, from `n ≥ 0` or `0 ≤ k < n`."""

    def moved(end: Node, sign: str, is_strict: bool) -> Node:
        terms = (Node("term", "", (end,)), Node("term", sign, (Node("number", "1"),)))
        return Node("add", "", terms) if is_strict else end

    first, last = links[0], links[-1]
    if len(links) == 1 and first.text in "≥>" and first.children[0].core.kind == "name":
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
    raise BeyondReader("the sum does not give both its limits", position)


def _without_limits(reader: Reader, item: Phrase, row: list[Entry]) -> Node:
    """Σ_i x_i runs over however many there are. Σ W does not even say what varies."""
    kind, limits = item.parts[0].value, scripts_of(item)
    below = row_in(limits["LOWER"]) if limits.keys() == {"LOWER"} else []
    subscripts = {t.value for e in _first_term(row) for t in tokens_in(e) if t.kind == "SUB"}
    index = name_in(below[0]) if len(below) == 1 else "i" * (not limits and "i" in subscripts)
    if reader.vocabulary.bare_sums and kind == "sum" and not index:
        reader.choices.notes["each sum has one term"] = None
        body = reader.product(row) if row[0].kind == "item" else reader.term(row)
        return Node("sum", "", (body,), (item.start, body.span[1]))
    counts = any(t.kind == "NAME" and t.value == index for e in row for t in _outside_limits(e))
    if not index or counts or not any(index in subscript for subscript in subscripts):
        raise BeyondReader(f"the {kind} does not give both its limits", item.start)
    body = _reach(reader, row, index)
    parts = (body, Node("name", index), Node("number", "1"), Node("name", TERM_COUNT))
    return Node(kind, "", parts, (item.start, body.span[1]))


def _outside_limits(entry: Entry) -> list[Token]:
    atom = atom_of(entry)
    if isinstance(entry, Token) or is_a(entry, "BIGOP"):
        return [atom] if isinstance(atom, Token) else []
    return [token for part in entry.parts for token in _outside_limits(part)]


def _first_term(row: list[Entry]) -> list[Entry]:
    return row[: next((n for n, e in enumerate(row) if n and e.kind == "ADDOP"), len(row))]


def _reach(reader: Reader, row: list[Entry], variable: str) -> Node:
    """The first term, and any after it that would leave the variable outside its operator."""
    terms = [reader.term(row)]
    while row and row[0].kind == "ADDOP":
        following = _first_term(row)
        has_own = any(t.kind == "BIGOP" for entry in following for t in tokens_in(entry))
        if has_own or not mentions(following, variable):
            break
        terms.append(reader.term(row))
    if row and is_a(row[0], "BAR") and mentions(row[:1], variable):
        terms = before_bar(reader, terms, row)
    return terms[0].children[0] if len(terms) == 1 and not terms[0].text else joined("add", *terms)


def _assignment(reader: Reader, group: Phrase) -> tuple[Node | None, Node]:
    """A limit such as `k = 1`, as its variable if it names one, and its value."""
    content = group.parts[1]
    if content.kind != "chain" or len(content.parts) == 1:
        return None, reader.group(group)
    link = reader.links(content)[0]
    if len(content.parts) > 3 or link.text not in "=→" or link.children[0].core.kind != "name":
        raise BeyondReader("this limit is not a variable and its value", group.start)
    return link.children[0].core, link.children[1]


def _limit(reader: Reader, item: Phrase, row: list[Entry]) -> Node:
    below, side = scripts_of(item).get("LOWER"), ""
    if below is None or below.parts[1].kind != "chain":
        raise BeyondReader("the limit does not say what tends to what", item.start)
    *head, target = below.parts[1].parts
    last = target.parts[-1]
    if last.parts[-1].kind == "SUP" and last.parts[-1].value in "+-":
        side, last = last.parts[-1].value, replace(last, parts=last.parts[:-1])
        chain = replace(
            below.parts[1], parts=(*head, replace(target, parts=(*target.parts[:-1], last)))
        )
        below = replace(below, parts=(below.parts[0], chain, below.parts[2]))
    variable, value = _assignment(reader, below)
    if variable is None:
        raise BeyondReader("the limit does not say what tends to what", item.start)
    body = _reach(reader, row, variable.text)
    return Node("limit", side, (body, variable, value), (item.start, body.span[1]))


def _integral(reader: Reader, item: Phrase, row: list[Entry]) -> Node:
    limits = scripts_of(item)
    if len(limits) == 1:
        raise BeyondReader("the integral does not give both its limits", item.start)
    body, named, end = _integrand(row, item.start)
    variable = reader.primary(named)[0]
    reader.integrated.append(variable.text)
    if body:
        integrand = reader.sum(body)
    elif row and row[0].kind == "item" and name_in(row[0]) != "d":
        integrand = reader.product(row)  # Physicists write the differential first.
    else:
        integrand = Node("number", "1")
    ends = [_assignment(reader, limits[place])[1] for place in ("LOWER", "UPPER") if limits]
    span = (item.start, max(end, integrand.span[1]))
    return Node("integral", "", (integrand, variable, *ends), span)


def _integrand(row: list[Entry], start: int) -> tuple[list[Entry], Phrase, int]:
    """Take everything up to the integral's own differential off the row."""
    inner = 0
    for index, entry in enumerate(row):
        inner += is_a(entry, "BIGOP", "integral")
        after_slash = (
            index > 2 and row[index - 1].kind == "SLASH" and name_in(row[index - 3]) == "d"
        )
        before_slash = row[index + 2 : index + 4] and row[index + 2].kind == "SLASH"
        if after_slash or (before_slash and name_in(row[index + 3]) == "d"):
            continue
        named = _differential(row[index : index + 2])
        freed = _without_differential(entry)
        inner -= bool(named or freed)
        if inner < 0 and named:
            body, end = row[: index - (index > 0 and row[index - 1].kind == "MULOP")], named.end
            del row[: index + 2]
            if before_slash:  # As in ∫ dx/x.
                rest = _first_term(row)
                body, end = [*(body or [_one(entry)]), *rest], rest[-1].end
                del row[: len(rest)]
            return body, named, end
        if inner < 0 and freed:
            body = [*row[:index], freed[0]]
            del row[: index + 1]
            return body, freed[1], entry.end
    if any(token.value in ("d", "δ") for entry in row for token in tokens_in(entry)):
        raise BeyondReader("the integral runs over no single symbol", start)
    raise Malformed("the integral has no differential", start)


def _differential(pair: list[Entry]) -> Phrase | None:
    is_one = len(pair) == 2 and name_in(pair[0]) == "d" and is_bare(pair[0]) and name_in(pair[1])
    return pair[1] if is_one and isinstance(pair[1], Phrase) and not scripts_of(pair[1]) else None


def _one(at: Entry) -> Phrase:
    return Phrase("item", (Token("NUMBER", "1", at.start, at.start),), at.start, at.start)


def _without_differential(entry: Entry) -> tuple[Phrase, Phrase] | None:
    """A fraction with the differential taken out of its numerator, and that variable."""
    atom = atom_of(entry)
    if not is_bare(entry) or not isinstance(atom, Phrase):
        return None
    if is_a(entry, "fraction", "div"):
        above, below = map(row_in, atom.parts[1:])
    elif atom.kind == "group" and atom.parts[1].kind == "infix":
        above, below = (list(row.parts) for row in atom.parts[1].parts[::2])
    else:
        return None
    named = _differential(above[-2:])
    if named is None or not below or (name_in(below[0]) == "d" and len(below) == 2):
        return None
    rest = above[:-2] or [_one(above[0])]
    rest = rest[:-1] if rest[-1].kind == "MULOP" else rest
    rows = [Phrase("row", tuple(part), part[0].start, part[-1].end) for part in (rest, below)]
    infix = Phrase("infix", (rows[0], Token("OVER", "div", 0, 0), rows[1]), atom.start, atom.end)
    brace = Token("LBRACE", "", atom.start, atom.start)
    group = Phrase("group", (brace, infix, brace), atom.start, atom.end)
    return Phrase("item", (group,), atom.start, atom.end), named


def evaluated_bracket(reader: Reader, item: Phrase) -> Node | None:
    """`[F]_a^b`, or `\\left. F \\right|_a^b`."""
    if not is_a(item, "fence", "(", "[", "{", ".") or "LOWER" not in scripts_of(item):
        if is_a(item, "fence", "."):
            raise BeyondReader("this evaluation bar has no limits", item.start)
        return None
    body, *others = reader.arguments(item.parts[0])
    if others or (body.core.kind == "name" and not reader.integrated):
        raise BeyondReader("it is not clear what these brackets' subscript means", item.start)
    return _evaluated(reader, body, item, item.start)


def before_bar(reader: Reader, terms: list[Node], row: list[Entry]) -> list[Node]:
    """The terms, with those that a lone evaluation bar applies to made one."""
    bar = row.pop(0)
    closed = ("integral", "between", "at")
    done = [n + 1 for n, t in enumerate(terms[:-1]) if any(p.kind in closed for _, p in t.walk())]
    first = max(done, default=0)
    options = [(first, "")] + [
        (n, f"the bar applies to {reader.source[terms[n].span[0] : terms[-1].span[1]]}")
        for n in range(len(terms) - 1, first, -1)
    ]
    first = reader.choices.choose("bar", bar.start, options)
    node = _evaluated(reader, joined("add", *terms[first:]), bar, terms[first].span[0])
    if row and row[0].kind != "ADDOP" and not is_a(row[0], "BAR"):
        raise BeyondReader("it is not clear what this evaluation bar applies to", bar.start)
    return [*terms[:first], joined("term", joined("mul", node), text="+" * bool(first))]


def _evaluated(reader: Reader, body: Node, holder: Entry, start: int) -> Node:
    limits = scripts_of(holder)
    if "LOWER" not in limits or len(limits) != len(marks_of(holder)):
        raise BeyondReader("it is not clear what this evaluation bar means", holder.start)
    ends = [_assignment(reader, limits[place]) for place in ("LOWER", "UPPER") if place in limits]
    variable = next((name for name, _ in ends if name), None)
    if variable is None:
        if len(ends) == 1:  # In thermodynamics this is what is held constant.
            raise BeyondReader("this evaluation bar does not name its variable", holder.start)
        variable = Node("name", _unsaid_variable(reader, body, holder.start))
    kind = "between" if len(ends) == 2 else "at"
    return Node(kind, "", (body, variable, *(value for _, value in ends)), (start, holder.end))


def _unsaid_variable(reader: Reader, body: Node, position: int) -> str:
    names = list(dict.fromkeys(node.text for _, node in body.walk() if node.kind == "name"))
    likely = [name for name in dict.fromkeys(reversed(reader.integrated)) if name in names]
    likely = likely or sorted(names, key=lambda name: name not in "xtuyzrθs")
    if not likely:
        raise BeyondReader("this evaluation bar does not name its variable", position)
    options = [
        (name, f"the bar's limits are those of {name}" * (len(likely) > 1)) for name in likely
    ]
    return reader.choices.choose("variable", position, options)
