"""Reads a function with its arguments, which may have no brackets."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from derivant.names import underived
from derivant.reading import derivatives, operators
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.rows import (
    Entry,
    atom_of,
    is_a,
    is_bare,
    is_lone_argument,
    marks_of,
    mentions,
    name_in,
    row_in,
    scripts_of,
    spelling,
)
from derivant.reading.syntax import Phrase
from derivant.reading.tree import Node, joined

if TYPE_CHECKING:
    from derivant.reading.meaning import Reader

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_INVERTIBLE = (*CIRCULAR, "sinh", "cosh", "tanh", "coth")
_ANGLE_LETTERS = "αβγδθφψΦΘΨ𝜑ϑ"
_ARGUMENT_COUNTS = {"atan2": (2,), "max": range(2, 100), "min": range(2, 100)}
_BASES = [("", ""), ("10", "log is to base 10"), ("2", "log is to base 2")]


def all_in_degrees(reader: Reader) -> bool:
    options = [(False, ""), (True, "all angles are in degrees")]
    return "degrees" in reader.vocabulary.doubts and reader.choices.convention("angles", options)


def named_function(reader: Reader, item: Phrase, row: list[Entry]) -> Node | None:
    """`f(x)`, where f is a function of the text's own and not a factor."""
    name = name_in(item)
    if not (name and row and is_a(row[0], "fence", "(", "[") and _is_applied(reader, item, row[0])):
        return None
    fence, *after = row.pop(0).parts  # type: ignore[union-attr]
    script = scripts_of(item).get("UPPER")
    power = spelling(script) if script else ""
    if order := re.fullmatch(r"\(([1-9])\)", power):
        base, joint, subscript = name.partition("_")
        name, marks = base + "'" * int(order[1]) + joint + subscript, []
    elif power == "-1" or power.startswith("("):
        raise BeyondReader("an inverse function or nth derivative is beyond the reader", item.start)
    else:
        marks = [mark for mark in marks_of(item) if mark.kind == "script"]
    node = Node(
        "apply", name, reader.arguments(fence), (item.start, fence.end), (item.start, item.end)
    )
    return reader.marked(reader.marked(node, marks), after)


def _is_applied(reader: Reader, item: Phrase, following: Entry) -> bool:
    name, vocabulary, fence = name_in(item), reader.vocabulary, atom_of(following)
    stem = underived(name)[0]
    if not row_in(fence):
        return is_a(following, "fence", "(")
    if {name, stem} & vocabulary.functions:
        return is_a(following, "fence", "(") or not vocabulary.all_scalar
    if stem not in vocabulary.variable_functions or mentions([fence], stem):
        return False
    options = [(True, ""), (False, f"{name} multiplies its bracket")]
    if not is_lone_argument(fence) or scripts_of(item):
        options = [(False, ""), (True, f"{name} is applied to its bracket")]
    return reader.choices.choose("applied", item.start, options)


def known_function(reader: Reader, item: Phrase, row: list[Entry]) -> Node:
    function, *marks = item.parts
    name, scripts = function.value, scripts_of(item)
    if not row or row[0].kind in ("MULOP", "SLASH"):
        raise Malformed(f"{name} has no argument", function.start)
    if row[0].kind == "ADDOP":
        raise BeyondReader(f"it is not clear how far the argument of {name} runs", row[0].start)
    arguments, end, after = _arguments(reader, name, row)
    if len(arguments) not in _ARGUMENT_COUNTS.get(name, (1,)):
        raise BeyondReader(f"{name} is not known with these arguments", function.start)
    head = (function.start, function.end)
    if name in CIRCULAR and all_in_degrees(reader):
        arguments = (Node("degree", "bare", arguments, arguments[0].span),)
    elif name in CIRCULAR:
        arguments = (_in_degrees(reader, arguments[0]),)
    if name in _INVERTIBLE and len(marks) == 1 and spelling(marks[0]).lstrip("^") == "-1":
        name, marks, head = f"a{name}", [], (function.start, item.end)
    if name == "log" and "LOWER" in scripts:
        arguments += (reader.group(scripts["LOWER"]),)
        marks = [m for m in marks if not (isinstance(m, Phrase) and m.parts[0].kind == "LOWER")]
    elif name in ("log", "lg"):
        base = reader.choices.convention(name, _BASES[name == "lg" :])
        name, arguments = "log", arguments + (Node("number", base),) * bool(base)
    if any(mark.kind == "PRIME" for mark in marks):
        raise BeyondReader(f"a prime on {name} is beyond the reader", item.start)
    node = Node("call", name, arguments, (item.start, end), head)
    if name[1:] in CIRCULAR and all_in_degrees(reader):
        node = Node("degree", "count", (node,), node.span)
    return reader.marked(reader.marked(node, marks), after)


def _arguments(
    reader: Reader, name: str, row: list[Entry]
) -> tuple[tuple[Node, ...], int, list[Entry]]:
    """The arguments, where they end, and the marks after them that apply to the result."""
    if is_a(row[0], "group") and is_bare(row[0]):
        inner = row_in(atom_of(row[0]))
        if len(inner) == 1 and is_a(inner[0], "fence"):
            row[0] = replace(inner[0], end=row[0].end)
    if is_a(row[0], "fence", "(", "[", "{") and not _takes_marks(reader, name, row[0]):
        holder = row.pop(0)
        fence, *after = holder.parts  # type: ignore[union-attr]
        return reader.arguments(fence), fence.end if after else holder.end, after
    argument = _bare_argument(reader, name, row)
    return (argument,), argument.span[1], []


def _takes_marks(reader: Reader, name: str, bracket: Entry) -> bool:
    """Whether in `ln(x)^2` the power is inside the function."""
    marks = marks_of(bracket)
    if not marks or marks[0].kind != "script":
        return bool(marks) and marks[0].kind in ("FACTORIAL", "DEGREE")
    note = f"{name} applies to {reader.source[bracket.start : bracket.end]}"
    return reader.choices.choose("power", bracket.start, [(False, ""), (True, note)])


def _bare_argument(reader: Reader, function: str, row: list[Entry]) -> Node:
    """The factors after a function with no bracket: all of `2πx`, but only `θ` of `θ k g`."""
    factors, rests = [reader.factor(row)], [list(row)]
    while row and row[0].kind == "item" and factors[-1].kind not in ("group", "call"):
        if is_a(row[0], "FUNC") or operators.is_operator(row[0]) or derivatives.starts(reader, row):
            break
        factors.append(reader.factor(row))
        rests.append(list(row))
    likeliest = 1 if function == "sqrt" else len(factors)
    for count, factor in enumerate(factors[:likeliest], 1):
        leads_on = factor.kind in ("number", "constant") or factor.text == "ω"
        bulky = count < len(factors) and _is_bulky(factors[count])
        if _is_angle(reader, factor) or (bulky and not leads_on):
            likeliest = count
            break
    options = [((likeliest, False), "")]
    for count in range(len(factors), 0, -1):
        if count != likeliest and (factors[count - 1].kind != "number" or function not in CIRCULAR):
            text = reader.source[factors[0].span[0] : factors[count - 1].span[1]]
            options.append(((count, False), f"{function} applies to {text}"))
    is_divided = row[1:] and row[0].kind == "SLASH" and (is_a(row[1], "NUMBER") or name_in(row[1]))
    is_scaled = (
        row[1:] and row[0].kind == "MULOP" and factors[-1].text == "ω" and row[1].kind == "item"
    )
    if is_divided or is_scaled:
        text = reader.source[factors[0].span[0] : row[1].end]
        options.append(((len(factors), True), f"{function} applies to {text}"))
    count, runs_on = reader.choices.choose("argument", factors[0].span[0], options)
    row[:] = rests[count - 1][runs_on:]
    if runs_on and is_divided:
        return joined("div", joined("mul", *factors), reader.factor(row), text="/")
    return joined("mul", *factors[:count], *([reader.factor(row)] if runs_on else []))


def _is_bulky(factor: Node) -> bool:
    base = factor.children[0] if factor.kind == "pow" else factor
    return base.kind in ("group", "div", "unit")


def _is_angle(reader: Reader, node: Node) -> bool:
    if node.kind != "name":
        return node.kind == "degree"
    return node.text in reader.vocabulary.angles or node.text[0] in _ANGLE_LETTERS


def _in_degrees(reader: Reader, argument: Node) -> Node:
    """The argument with a bare 180 or 45 read as degrees, where this reading does so."""
    if argument.kind == "number" and float(argument.text):
        options = [(True, f"{argument.text} is in degrees"), (False, "")]
        if float(argument.text) < 10:
            options.reverse()
        degrees = reader.choices.choose("degrees", argument.span[0], options)
        return Node("degree", "bare", (argument,), argument.span) if degrees else argument
    alone = argument.kind == "mul" and len(argument.children) == 1
    if alone or argument.kind in ("add", "term", "group"):
        return argument.with_children(*(_in_degrees(reader, part) for part in argument.children))
    return argument
