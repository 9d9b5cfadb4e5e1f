"""Applies the scripts and other marks that follow a formula."""

from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.rows import Entry, spelling
from derivant.reading.token import Token
from derivant.reading.tree import Node, Span


def all_in_degrees(reader: Context) -> bool:
    options = [(False, ""), (True, "all angles are in degrees")]
    return "degrees" in reader.vocabulary.doubts and reader.choices.convention("angles", options)


def marked(reader: Context, node: Node, marks: list[Entry]) -> Node:
    if not marks:
        return node
    # A subscript says which thing it is, and so comes before its power.
    marks = sorted(marks, key=lambda mark: not _is_lower(mark))
    whole = max(mark.end for mark in marks)
    for count, mark in enumerate(marks):
        span = (node.span[0], max(mark.end, node.span[1]))
        if mark.kind == "DEGREE":
            node = Node("degree", "label" * all_in_degrees(reader), (node,), span)
        elif mark.kind == "FACTORIAL":
            twice = count > 0 and marks[count - 1].kind == "FACTORIAL"
            node = Node("factorial", "!" + "!" * twice, node.children if twice else (node,), span)
        elif mark.kind == "PRIME":
            if node.kind == "number":
                raise BeyondReader("minutes of arc and feet are beyond the reader", mark.start)
            for _ in spelling(mark):
                node = Node("prime", "", (node,), span)
        elif isinstance(mark, Token) or _is_lower(mark):
            if reader.vocabulary.all_scalar:
                raise BeyondReader("a subscript or label on anything but a symbol", mark.start)
            node = _labelled(node, mark, (span[0], min(span[1], whole)))
        elif (
            node.kind == "accent"
            and node.text == "\u0304"
            and spelling(mark.parts[1]) in set("xyztθ")
        ):
            node = Node("opaque", spelling(mark), (node,), span)  # A mean along that axis.
        elif count and marks[count - 1].kind == "script" and not _is_lower(marks[count - 1]):
            raise Malformed("it has two superscripts in a row", mark.start)
        else:
            node = Node(
                "pow", "", (node, reader.group(mark.parts[1])), span, (mark.start, mark.end)
            )
    return node


def _is_lower(mark: Entry) -> bool:
    return mark.kind == "SUB" if isinstance(mark, Token) else mark.parts[0].kind == "LOWER"


def _labelled(node: Node, mark: Entry, span: Span) -> Node:
    text = mark.value if isinstance(mark, Token) else spelling(mark.parts[1])
    head = (mark.start, mark.end)
    if mark.kind == "TRANSPOSE" or (mark.kind, text) == ("SUP", "†"):
        return Node("transpose", text, (node,), span, head)
    if (mark.kind, text) == ("SUP", "*"):
        return Node("accent", "*", (node,), span, head)
    if mark.kind == "SUP":
        return Node("opaque", f"^{text}", (node,), span, head)
    if node.kind == "norm" and not node.text:
        return Node("norm", text, node.children, span, node.head)
    if node.kind == "number" and text.isdecimal() and (value := _in_base(node.text, text)):
        return Node("number", value, (), span)
    return Node("labelled", text, (node,), span, head)


def _in_base(digits: str, base: str) -> str:
    """`37_8` as 31."""
    is_fit = digits.isdecimal() and len(digits) < 100 and len(base) < 3 and 2 <= int(base) <= 36
    return str(int(digits, int(base))) if is_fit and int(max(digits)) < int(base) else ""
