"""Reads a function with its arguments, which may have no brackets."""

from __future__ import annotations

from dataclasses import replace

from derivant.reading import derivatives, lexicon
from derivant.reading.applications import moment
from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.marks import all_in_degrees, marked
from derivant.reading.rows import (
    Entry,
    atom_of,
    is_a,
    is_operator,
    marked_name,
    marks_of,
    name_in,
    row_in,
    scripts_of,
    spelling,
)
from derivant.reading.syntax import Phrase
from derivant.reading.tree import Node, joined

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_INVERTIBLE = (*CIRCULAR, *lexicon.HYPERBOLIC)
_ANGLE_LETTERS = "αβγδθφψΦΘΨ𝜑ϑ"
_ARGUMENT_COUNTS = {"atan2": (2,), "max": range(2, 100), "min": range(2, 100)}
_ARGUMENT_COUNTS |= {"diag": range(1, 100)}
_KNOWN = {
    *lexicon.FUNCTIONS.values(),
    *lexicon.MARKED_FUNCTIONS.values(),
    *lexicon.OPERATORS.values(),
}
_EXTREMES = ("max", "min", "argmax", "argmin", "sup", "inf")
_BASES = [("", ""), ("10", "log is to base 10"), ("2", "log is to base 2")]


def known_function(reader: Context, item: Phrase, row: list[Entry]) -> Node:
    function, *marks = item.parts
    name, scripts = function.value, scripts_of(item)
    if not row or row[0].kind in ("MULOP", "SLASH"):
        if name in _EXTREMES:  # As in J → min.
            raise BeyondReader(f"it is not clear what {name} applies to", function.start)
        raise Malformed(f"{name} has no argument", function.start)
    if name in lexicon.MOMENTS.values() and row[0].kind == "item":
        _unbraced(row)
        return moment(reader, name, item, row)
    if row[0].kind == "ADDOP" and reader.vocabulary.all_scalar:
        raise BeyondReader(f"it is not clear how far the argument of {name} runs", row[0].start)
    is_known = name in _KNOWN and all(mark.kind == "script" for mark in marks)
    arguments, end, after = _arguments(reader, name, row, is_known)
    if not is_known or len(arguments) not in _ARGUMENT_COUNTS.get(name, (1,)):
        if reader.vocabulary.all_scalar:
            raise BeyondReader(f"{name} is not known with these arguments", function.start)
        text = marked_name(name, marks)
        node = Node("opaque", text, arguments, (item.start, end), (item.start, item.end))
        return marked(reader, marked(reader, node, [m for m in marks if m.kind == "script"]), after)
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
    node = Node("call", name, arguments, (item.start, end), head)
    if name[1:] in CIRCULAR and all_in_degrees(reader):
        node = Node("degree", "count", (node,), node.span)
    return marked(reader, marked(reader, node, marks), after)


def _unbraced(row: list[Entry]) -> Entry:
    """The row's first item, once braces around a bracket are taken off it."""
    if is_a(row[0], "group"):
        inner = row_in(atom_of(row[0]))
        if len(inner) == 1 and is_a(inner[0], "fence") and isinstance(inner[0], Phrase):
            # SymPy prints the fourth power of a logarithm as \log{\left(x \right)}^{4}.
            row[0] = replace(inner[0], parts=(*inner[0].parts, *marks_of(row[0])), end=row[0].end)
    return row[0]


def _arguments(
    reader: Context, name: str, row: list[Entry], is_known: bool
) -> tuple[tuple[Node, ...], int, list[Entry]]:
    """The arguments, where they end, and the marks after them that apply to the result."""
    is_listed = is_a(_unbraced(row), "fence", "(", "[", "{") and not _is_matrix(row[0])
    if is_listed and not _takes_marks(reader, name, row[0]):
        holder = row.pop(0)
        fence, *after = holder.parts  # type: ignore[union-attr]
        return reader.arguments(fence), fence.end if after else holder.end, after
    # A maximum over x reaches as far as a sum would.
    if row[0].kind == "ADDOP" or (name in _EXTREMES and not is_known):
        argument = reader.term(row)
    else:
        argument = _bare_argument(reader, name, row)
    return (argument,), argument.span[1], []


def _is_matrix(entry: Entry) -> bool:
    return [atom_of(part).kind for part in row_in(atom_of(entry))] == ["table"]


def _takes_marks(reader: Context, name: str, bracket: Entry) -> bool:
    """Whether in `ln(x)^2` the power is inside the function."""
    marks = marks_of(bracket)
    if not marks or marks[0].kind != "script":
        return bool(marks) and marks[0].kind in ("FACTORIAL", "DEGREE")
    note = f"{name} applies to {reader.source[bracket.start : bracket.end]}"
    return reader.choices.choose("power", bracket.start, [(False, ""), (True, note)])


def _bare_argument(reader: Context, function: str, row: list[Entry]) -> Node:
    """The factors after a function with no bracket: all of `2πx`, but only `θ` of `θ k g`."""
    factors, rests = [reader.factor(row)], [list(row)]
    while row and row[0].kind == "item" and factors[-1].kind not in ("group", "call"):
        if is_a(row[0], "FUNC") or is_operator(row[0]) or derivatives.starts(reader, row):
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


def _is_angle(reader: Context, node: Node) -> bool:
    if node.kind != "name":
        return node.kind == "degree"
    return node.text in reader.vocabulary.angles or node.text[0] in _ANGLE_LETTERS


def _in_degrees(reader: Context, argument: Node) -> Node:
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
