"""Gives meaning to what stands as one thing: a symbol, a bracket, a fraction or a table."""

from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.rows import Entry, spelling
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token
from derivant.reading.tree import Node, Span, hull

_LEAVES = {"NAME": "name", "UNIT": "unit", "INFINITY": "constant", "SET": "set", "WORDS": "opaque"}
_LEAVES |= {"CONSTANT": "constant", "TEXT": "opaque"}
_GROUPING = ("(", "[", "{", "⌊", "⌈", "|", "⟨")
_UNINTERPRETED = {"⟦": "⟦⟧", "|⟩": "|⟩", "⟨|": "⟨|"}


def atom(reader: Context, part: Entry) -> Node:
    span = (part.start, part.end)
    if isinstance(part, Token):
        return _leaf(reader, part)
    first = part.parts[0]
    match part.kind:
        case "group":
            return reader.group(part)
        case "fraction":
            return fraction(first.value, *map(reader.group, part.parts[1:]), span=span)
        case "root":
            index = reader.arguments(part.parts[1]) if len(part.parts) == 3 else ()
            return Node("call", "sqrt", (reader.group(part.parts[-1]), *index), span)
        case "accent":
            inner = reader.group(part.parts[1])
            return Node("accent", first.value, (inner,), span, (first.start, first.end))
        case "macro":
            arguments = tuple(map(reader.group, part.parts[1:-1]))
            return Node("opaque", first.value, arguments, span, (first.start, first.end))
        case "table":
            return _cases(reader, part) if first.value == "cases" else _matrix(reader, part)
    return _fence(reader, part)


def fraction(kind: str, *parts: Node, span: Span) -> Node:
    return Node("div", "frac", parts, span) if kind == "div" else Node("call", kind, parts, span)


def _leaf(reader: Context, token: Token) -> Node:
    text, span = token.value, (token.start, token.end)
    if token.kind == "NUMBER":
        if "," in text:
            decimal = (text.replace(",", "."), "the comma is a decimal mark")
            text = reader.choices.convention("comma", [(text.replace(",", ""), ""), decimal])
        return Node("number", text, (), span)
    if token.kind == "TEXT" and text.rstrip(".") in ("constant", "const"):
        return Node("constant", "constant", (), span)
    if token.kind == "TEXT" and reader.vocabulary.all_scalar:
        raise BeyondReader(f"it has the words {text!r} in it", token.start)
    if token.kind == "DOTS":
        return Node("dots", "", (), span)
    if token.kind not in _LEAVES:
        raise BeyondReader("it is not clear what this operator applies to", token.start)
    return Node(_LEAVES[token.kind], text, (), span)


def _fence(reader: Context, fence: Phrase) -> Node:
    opening, span = fence.parts[0], (fence.start, fence.end)
    bracket, head = opening.value, (opening.start, opening.end)
    content = reader.arguments(fence)
    signs = "".join(sign.value for sign in fence.parts[2:-1:2] if sign.kind == "MID")
    inner = content[0].core
    if signs or bracket in _UNINTERPRETED:
        text = _UNINTERPRETED.get(bracket) or bracket[0] + signs + fence.parts[-1].value
        return Node("opaque", text, content, span, head)
    if len(content) > 1:
        return Node("list", bracket, content, span, head)
    if inner.kind in ("relation", "all"):
        return Node("opaque", bracket[0] + fence.parts[-1].value, content, span, head)
    if inner.kind == "matrix" and bracket in "([{|":
        if bracket == "|" and inner.span[1] >= fence.parts[1].end and _is_bare_table(fence):
            return Node("call", "det", (inner,), span, head)
        if _is_bare_table(fence):
            return Node("matrix", inner.text, inner.children, span, head)
    is_doubled = bracket == inner.text == "|" and inner.kind == "group"
    if bracket == "‖" or (is_doubled and not reader.vocabulary.all_scalar):
        return Node("norm", "", inner.children if is_doubled else content, span, head)
    if bracket not in _GROUPING:
        raise BeyondReader("this evaluation bar has no limits", fence.start)
    return Node("group", bracket, content, span, head)


def _is_bare_table(fence: Phrase) -> bool:
    return bool(fence.parts[1].parts[0].parts[0].kind == "table")


def _matrix(reader: Context, table: Phrase) -> Node:
    rows = [[reader.member(cell) for cell in row.parts] for row in table.parts[1:-1]]
    width, span = max(map(len, rows)), (table.start, table.end)
    entries = [entry for row in rows for entry in row]
    if len(entries) < width * len(rows):
        if any(entry.core.kind == "dots" for entry in entries):
            return Node("opaque", "matrix", tuple(entries), span)
        short = next(row for row in rows if len(row) < width)
        raise Malformed("this row is shorter than the others", short[0].span[0])
    return Node("matrix", f"{len(rows)}x{width}", tuple(entries), span)


def _cases(reader: Context, table: Phrase) -> Node:
    parts: list[Node] = []
    for row in table.parts[1:-1]:
        value, condition = row.parts
        parts += (reader.member(value), _condition(reader, condition))
    return Node("cases", "", tuple(parts), (table.start, table.end))


def _condition(reader: Context, condition: Phrase) -> Node:
    span = (condition.start, condition.end)
    if not condition.parts:
        return Node("otherwise", "", (), span)
    if condition.parts[0].kind == "row":
        return Node("opaque", spelling(condition), (), span)
    return conjunction([link for chain in condition.parts for link in reader.links(chain)])


def conjunction(links: list[Node]) -> Node:
    return links[0] if len(links) == 1 else Node("all", "", tuple(links), hull(*links))
