"""Reads derivatives in Leibniz's notation, and differentials."""

from __future__ import annotations

from dataclasses import replace

from derivant.reading import lexicon
from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader
from derivant.reading.marks import marked
from derivant.reading.rows import (
    Entry,
    atom_of,
    first_term,
    fraction_rows,
    is_a,
    is_bare,
    is_lone_argument,
    marks_of,
    name_in,
    row_in,
    scripts_of,
    spelling,
    tokens_in,
)
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token, written
from derivant.reading.tree import Node, joined

_HIGHEST_ORDER = 12


def is_d(entry: Entry) -> bool:
    return name_in(entry) in ("d", "∂")


def halves(entry: Entry) -> tuple[list[Entry], list[Entry]] | None:
    """The rows above and below the line, if the item is a fraction that is a derivative."""
    above, below = fraction_rows(entry) or ([], [])
    below = [part for entry in below for part in _without_brackets(entry)]
    if not above or len(below) < 2 or not all(part.kind == "item" for part in below):
        return None
    is_rate = is_d(above[0]) and is_d(below[0])
    return (above, below) if is_rate or _is_material(above[0], below) else None


def _without_brackets(entry: Entry) -> list[Entry]:
    """`{∂x}²` or `(dx)²` below a line, as `∂x²`."""
    inner = row_in(atom_of(entry))
    if len(inner) != 2 or not is_d(inner[0]) or not isinstance(inner[1], Phrase):
        return [entry]
    return [inner[0], replace(inner[1], parts=(*inner[1].parts, *marks_of(entry)))]


def _is_material(sign: Entry, below: list[Entry]) -> bool:
    return name_in(sign) == name_in(below[0]) == "D" and name_in(below[1])[:1] in ("t", "τ")


def slashed(row: list[Entry]) -> int:
    """Where the slash is, if the row starts with a derivative such as `dy/dx`; else 0."""
    if name_in(row[0]) not in ("d", "∂", "D"):
        return 0
    for at in (1, 2, 3, 4):
        if len(row) > at + 2 and row[at].kind == "SLASH":
            is_rate = is_d(row[0]) and is_d(row[at + 1]) and name_in(row[at + 2])
            is_plain = all(entry.kind == "item" for entry in row[:at])
            return at if is_plain and (is_rate or _is_material(row[0], row[at + 1 :])) else 0
    return 0


def starts(reader: Context, row: list[Entry]) -> bool:
    """Whether the row starts with a differential."""
    is_sign = name_in(row[0]) == "d" and is_bare(row[0]) and "d" not in reader.vocabulary.names
    return is_sign and len(row) > 1 and bool(name_in(row[1]) or is_a(row[1], "fence", "("))


def derivative(reader: Context, row: list[Entry]) -> Node | None:
    """Take a derivative or a differential off the row, if it starts with one."""
    item, marks = row[0], []
    name = name_in(item)
    if name == "∂" and not slashed(row):
        return _partial(reader, row)
    if name.startswith("D_") and _is_euler_operator(reader, row):
        row.pop(0)
        variables = [Node("name", name[2:], (), (item.end, item.end))] * (_order(item) or 1)
        return _rate(_operand(reader, item, row), variables, "∂", (item.start, item.end))
    if found := halves(item):
        (above, below), marks, end = found, marks_of(item), row.pop(0).end
    elif name and (slash := slashed(row)):
        above, below, end = row[:slash], row[slash + 1 : slash + 3], row[slash + 2].end
        del row[: slash + 3]
    elif name == "d" and starts(reader, row):
        return _differential(reader, row)
    else:
        return None
    sign, span, order = name_in(above[0]), (item.start, end), _order(above[0])
    if not order or not (above[1:] or (row and row[0].kind == "item")):
        return marked(reader, _unknown_operator(reader, item, above, below, row), marks)
    variables = _variables(reader, below, order)
    if not above[1:] and marks:
        raise BeyondReader("a power of this operator is not known", item.start)
    operand = reader.sum(above[1:]) if above[1:] else _operand(reader, item, row)
    rate = marked(reader, _rate(operand, variables, sign, span), marks)
    is_placed = above[1:] and not marks and row and is_a(row[0], "fence", "(")
    return _at_point(reader, rate, row) if is_placed and reader.vocabulary.is_whole_text else rate


def _at_point(reader: Context, rate: Node, row: list[Entry]) -> Node:
    """∂f/∂x (0) and ∂f/∂x (x, t), whose bracket no factor would need."""
    fence = atom_of(row[0])
    assert isinstance(fence, Phrase)
    if not is_lone_argument(fence) or any(part.kind != "row" for part in fence.parts[1:-1:2]):
        return rate
    points, variable = reader.arguments(fence), rate.children[1]
    is_simple = [point.core.kind in ("name", "number") for point in points]
    if not any(is_simple) or rate.children[0].core.kind == "apply":
        return rate
    span, marks = (rate.span[0], fence.end), marks_of(row.pop(0))
    texts = [point.core.text if point.core.kind == "name" else "" for point in points]
    if variable.text in texts and all(
        text and "_" not in text for text in texts if text != variable.text
    ):
        node = replace(rate, span=span)
    elif len(points) == 1 and variable.kind == "name":
        node = Node("at", "", (rate, variable, points[0]), span)
    else:
        node = Node("opaque", "at", (rate, *points), span)
    return marked(reader, node, marks)


def _differential(reader: Context, row: list[Entry]) -> Node:
    """dx, or dx² which is its square."""
    sign, item = row.pop(0), row[0]
    marks: list[Entry] = []
    if not scripts_of(item):
        variable = reader.factor(row)
    elif reader.vocabulary.all_scalar or not isinstance(item, Phrase):
        raise BeyondReader("a power of a differential is beyond the reader", sign.start)
    else:
        variable, marks = reader.primary(item)
        row.pop(0)
    return marked(
        reader, Node("differential", "", (variable,), (sign.start, variable.span[1])), marks
    )


def _partial(reader: Context, row: list[Entry]) -> Node:
    """`∂_x u` and `∂_{xy} u`. With no subscript, ∂Ω is the name of a boundary."""
    item = row.pop(0)
    below = scripts_of(item).get("LOWER")
    order, span = _order(item), (item.start, item.end)
    has_operand = bool(row) and row[0].kind == "item"
    if not marks_of(item) and has_operand and name_in(row[0]) and not scripts_of(row[0]):
        return Node("name", f"∂{name_in(row[0])}", (), (item.start, row.pop(0).end))
    content = below.parts[1] if below else None
    rows = content.parts[::2] if content else ()
    entries = [entry for part in rows for entry in part.parts]
    if not (has_operand and order and entries and all(name_in(entry) for entry in entries)):
        operand = (_operand(reader, item, row),) if has_operand else ()
        return Node(
            "opaque",
            written(tokens_in(item)),
            operand,
            (span[0], operand[0].span[1] if operand else span[1]),
        )
    variables = [reader.primary(entry)[0] for entry in entries]
    variables = [Node("name", one.text, (), one.span) for one in variables]
    variables *= order if len(variables) == 1 else 1
    return _rate(_operand(reader, item, row), variables, "∂", span)


def _unknown_operator(
    reader: Context, item: Entry, above: list[Entry], below: list[Entry], row: list[Entry]
) -> Node:
    """A derivative of order n, or one that is applied to nothing."""
    text = f"{spelling(above[0])}/{''.join(map(spelling, below))}"
    if above[1:]:
        return Node(
            "opaque", text, (reader.sum(above[1:]),), (item.start, max(item.end, below[-1].end))
        )
    operand = (_operand(reader, item, row),) if row and row[0].kind == "item" else ()
    return Node("opaque", text, operand, (item.start, operand[0].span[1] if operand else item.end))


def _is_euler_operator(reader: Context, row: list[Entry]) -> bool:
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
    """The superscript as a whole number, or 0 if it is something else."""
    script = scripts_of(entry).get("UPPER")
    text = spelling(script) if script else "1"
    if text.isdecimal() and (len(text) > 2 or int(text) > _HIGHEST_ORDER):
        raise BeyondReader(f"a derivative's order is above {_HIGHEST_ORDER}", entry.start)
    return int(text) if text.isdecimal() else 0


def _variables(reader: Context, below: list[Entry], order: int) -> list[Node]:
    variables: list[Node] = []
    start = below[0].start
    while below:
        sign, below = below[0], below[1:]
        if name_in(sign) not in ("d", "∂", "D") or not below:
            raise BeyondReader("it is not clear what this derivative is taken along", start)
        own = next((n for n, entry in enumerate(below) if n and is_d(entry)), len(below))
        if own > 1:  # Such as ∂ ln T, or ∂x(t).
            variables.append(reader.product(below[:own]).core)
            below = below[own:]
        elif order == 1 and scripts_of(below[0]):  # Such as ∂σ², along the variance.
            variables.append(reader.factor(below))
        elif isinstance(below[0], Phrase) and (name_in(below[0]) or _order(below[0]) > 1):
            variable, marks = reader.primary(below[0])
            variables += [variable] * (_order(below[0]) if marks else _order(sign))
            below = below[1:]
        else:
            variables.append(reader.factor(below))
    # A density is written dσ/dx dy, with no order above the line.
    is_density = (
        order == 1
        and name_in(sign) == "d"
        and len({reader.source[slice(*v.span)] for v in variables}) == len(variables)
    )
    if len(variables) != order and not is_density:
        raise BeyondReader("the orders above and below this derivative's line differ", start)
    return variables


def _operand(reader: Context, operator: Entry, row: list[Entry]) -> Node:
    """What follows d/dx: the whole product, or after a bracket perhaps the bracket alone."""
    if not row or row[0].kind != "item":
        raise BeyondReader("this derivative is applied to nothing", operator.start)
    bracketed = is_a(row[0], "fence")
    term = first_term(row)
    if not bracketed and any(e.kind == "SLASH" for e in term) and not reader.vocabulary.all_scalar:
        return reader.product(row)
    factors, rests = [reader.factor(row)], [list(row)]
    while row and row[0].kind != "ADDOP" and not is_a(row[0], "BAR"):
        if row[0].kind == "SLASH" or (row[0].kind == "MULOP" and row[1].kind != "item"):
            break
        if isinstance(row[0], Token) and row[0].value not in lexicon.PRODUCTS:
            break
        sign = row.pop(0) if row[0].kind == "MULOP" else None
        factors.append(reader.factor(row).joined_by(reader.joint(sign)))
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
    if row and row[0].kind == "SLASH" and reader.vocabulary.all_scalar:
        raise BeyondReader("it is not clear how far this derivative reaches", row[0].start)
    return joined("mul", *factors[:count])
