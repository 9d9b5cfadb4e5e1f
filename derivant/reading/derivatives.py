"""Reads derivatives in Leibniz's notation, and differentials."""

from __future__ import annotations

from typing import TYPE_CHECKING

from derivant.reading.errors import BeyondReader
from derivant.reading.rows import (
    Entry,
    atom_of,
    is_a,
    is_bare,
    marks_of,
    name_in,
    row_in,
    scripts_of,
    spelling,
)
from derivant.reading.syntax import Phrase
from derivant.reading.tree import Node, joined

if TYPE_CHECKING:
    from derivant.reading.meaning import Reader

_HIGHEST_ORDER = 12


def is_d(entry: Entry) -> bool:
    return name_in(entry) in ("d", "∂")


def halves(entry: Entry) -> tuple[list[Entry], list[Entry]] | None:
    """The rows above and below the line, if the item is a fraction that is a derivative."""
    atom = atom_of(entry)
    if is_a(entry, "fraction", "div") and isinstance(atom, Phrase):
        above, below = map(row_in, atom.parts[1:])
    elif isinstance(atom, Phrase) and atom.kind == "group" and atom.parts[1].kind == "infix":
        above, below = (list(row.parts) for row in atom.parts[1].parts[::2])
    else:
        return None
    is_plain = all(part.kind == "item" for part in below) and len(below) > 1
    return (above, below) if is_plain and above and is_d(above[0]) and is_d(below[0]) else None


def slashed(row: list[Entry]) -> int:
    """Where the slash is, if the row starts with a derivative such as `dy/dx`; else 0."""
    if not is_d(row[0]):
        return 0
    for at in (1, 2, 3):
        if len(row) > at + 2 and row[at].kind == "SLASH" and is_d(row[at + 1]):
            return at if name_in(row[at + 2]) and all(e.kind == "item" for e in row[:at]) else 0
    return 0


def starts(reader: Reader, row: list[Entry]) -> bool:
    """Whether the row starts with a differential."""
    is_sign = name_in(row[0]) == "d" and is_bare(row[0]) and "d" not in reader.vocabulary.names
    return is_sign and len(row) > 1 and bool(name_in(row[1]) or is_a(row[1], "fence", "("))


def derivative(reader: Reader, row: list[Entry]) -> Node | None:
    """Take a derivative or a differential off the row, if it starts with one."""
    item, marks = row[0], []
    if name_in(item).startswith("∂_") or _is_euler_operator(reader, row):
        row.pop(0)
        letters = name_in(item)[2:] * _order(item)
        variables = [Node("name", letter, (), (item.end, item.end)) for letter in letters]
        return _rate(_operand(reader, item, row), variables, "∂", (item.start, item.end))
    if found := halves(item):
        (above, below), marks, end = found, marks_of(item), row.pop(0).end
    elif slash := slashed(row):
        above, below, end = row[:slash], row[slash + 1 : slash + 3], row[slash + 2].end
        del row[: slash + 3]
    elif starts(reader, row):
        row.pop(0)
        if scripts_of(row[0]):
            raise BeyondReader("a power of a differential is beyond the reader", item.start)
        variable = reader.factor(row)
        return Node("differential", "", (variable,), (item.start, variable.span[1]))
    else:
        return None
    variables = _variables(reader, below, _order(above[0]))
    operand = reader.sum(above[1:]) if above[1:] else _operand(reader, item, row)
    return reader.marked(_rate(operand, variables, name_in(above[0]), (item.start, end)), marks)


def _is_euler_operator(reader: Reader, row: list[Entry]) -> bool:
    name = name_in(row[0])
    if name not in ("D_x", "D_t", "D_y") or name in reader.vocabulary.names:
        return False
    options = [(False, ""), (True, f"{name} is a derivative")]
    return bool(row[1:]) and row[1].kind == "item" and reader.choices.convention("D", options)


def _rate(operand: Node, variables: list[Node], sign: str, span: tuple[int, int]) -> Node:
    span = (span[0], max(span[1], operand.span[1]))
    for variable in variables:
        operand = Node("rate", sign, (operand, variable), span)
    return operand


def _order(entry: Entry) -> int:
    script = scripts_of(entry).get("UPPER")
    text = spelling(script) if script else "1"
    if not (text.isdigit() and len(text) < 3 and 0 < int(text) <= _HIGHEST_ORDER):
        raise BeyondReader(f"a derivative of order {text} is beyond the reader", entry.start)
    return int(text)


def _variables(reader: Reader, below: list[Entry], order: int) -> list[Node]:
    variables: list[Node] = []
    start = below[0].start
    while below:
        sign, below = below[0], below[1:]
        if not is_d(sign) or not below:
            raise BeyondReader("it is not clear what this derivative is taken along", start)
        if name_in(below[0]) and isinstance(below[0], Phrase):
            variable, marks = reader.primary(below[0])
            variables += [variable] * (_order(below[0]) if marks else _order(sign))
            below = below[1:]
        else:
            variables.append(reader.factor(below))
    if len(variables) != order:
        raise BeyondReader("the orders above and below this derivative's line differ", start)
    return variables


def _operand(reader: Reader, operator: Entry, row: list[Entry]) -> Node:
    """What follows d/dx: the whole product, or after a bracket perhaps the bracket alone."""
    if not row or row[0].kind != "item":
        raise BeyondReader("this derivative is applied to nothing", operator.start)
    bracketed = is_a(row[0], "fence")
    factors, rests = [reader.factor(row)], [list(row)]
    while row and row[0].kind != "ADDOP" and not is_a(row[0], "BAR"):
        if row[0].kind == "SLASH" or (row[0].kind == "MULOP" and row[1].kind != "item"):
            break
        if row[0].kind == "MULOP":
            row.pop(0)
        factors.append(reader.factor(row))
        rests.append(list(row))
    rates = [n for n, factor in enumerate(factors) if n and factor.kind == "rate"]
    whole = min(rates, default=len(factors))
    counts = list(dict.fromkeys([1, whole] if bracketed else [whole, 1]))
    start = factors[0].span[0]
    options = [(counts[0], "")] + [
        (count, f"the derivative applies to {reader.source[start : factors[count - 1].span[1]]}")
        for count in counts[1:]
    ]
    count = reader.choices.choose("operand", start, options)
    row[:] = rests[count - 1]
    if row and row[0].kind == "SLASH":
        raise BeyondReader("it is not clear how far this derivative reaches", row[0].start)
    return joined("mul", *factors[:count])
