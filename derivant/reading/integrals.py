"""Reads integrals: between limits, as antiderivatives, and over regions and paths."""

from __future__ import annotations

from dataclasses import replace

from derivant.names import is_bold
from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.evaluation import assignment
from derivant.reading.rows import (
    Entry,
    atom_of,
    first_term,
    fraction_rows,
    is_a,
    is_bare,
    marks_of,
    name_in,
    scripts_of,
    spelling,
    tokens_in,
)
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token, written
from derivant.reading.tree import Node, joined

_SIGNS = ("integral", "∮", "∬", "∯", "∭")


def integral(reader: Context, item: Phrase, row: list[Entry]) -> Node:
    sign, limits = item.parts[0].value, scripts_of(item)
    found = _integrand(row)
    if found is None:
        if reader.vocabulary.all_scalar:
            raise Malformed("the integral has no differential", item.start)
        return _region(reader, item, reader.term(row).core, [], item.end)
    body, named, end, joint = found
    measures = [named]
    while more := _differential(row[:2]):  # An outer integral has already taken its own.
        measures.append(more)
        end = more.end
        del row[:2]
    variable = reader.primary(named)[0]
    reader.integrated.append(variable.text)
    leads = not body
    if body:
        integrand = reader.sum(body)
    elif is_bold(variable.text) and row[1:] and reader.joint(row[0]) and row[1].kind == "item":
        sign_after = reader.joint(row.pop(0))
        first, *rest = reader.product(row).children
        integrand = joined("mul", first.joined_by(sign_after), *rest)
    elif row and row[0].kind == "item" and name_in(row[0]) != "d":
        integrand = reader.product(row)  # Physicists write the differential first.
    else:
        integrand = Node("number", "1")
    if is_bold(variable.text) and (reader.joint(joint) or leads):
        step = Node("differential", "", (variable,), variable.span, joint=reader.joint(joint))
        return _region(
            reader,
            item,
            _times(step, integrand) if leads else _times(integrand, step),
            measures,
            end,
        )
    is_plain = sign == "integral" and len(measures) == 1 and len(limits) in (0, 2)
    if not is_plain or len(limits) != len(marks_of(item)):
        return _region(reader, item, integrand, measures, end)
    if (is_bold(variable.text) and not limits) or scripts_of(named):
        return _region(reader, item, integrand, measures, end)
    ends = [assignment(reader, limits[place])[1] for place in ("LOWER", "UPPER") if limits]
    span = (item.start, max(end, integrand.span[1]))
    return Node("integral", "", (integrand, variable, *ends), span)


def _times(*parts: Node) -> Node:
    cores = (part if part.kind == "mul" else part.core for part in parts)
    factors = [f for core in cores for f in (core.children if core.kind == "mul" else (core,))]
    ends = [end for factor in factors if factor.span[1] for end in factor.span]
    return Node("mul", "", tuple(factors), (min(ends), max(ends)))


def _region(reader: Context, item: Phrase, body: Node, measures: list[Phrase], end: int) -> Node:
    if reader.vocabulary.all_scalar:
        raise BeyondReader("the integral does not give both its limits", item.start)
    sign = item.parts[0].value.replace("integral", "∫") + written(
        t for m in marks_of(item) for t in tokens_in(m)
    )
    text = " ".join([sign, *(f"d{name_in(one) or spelling(one)}" for one in measures)])
    return Node(
        "region", text, (body,), (item.start, max(end, body.span[1])), (item.start, item.end)
    )


def _integrand(row: list[Entry]) -> tuple[list[Entry], Phrase, int, Entry | None] | None:
    """Take everything up to the integral's own differential off the row.

    That gives the integrand, the variable, where they end, and the sign between the two.
    """
    inner = 0
    for index, entry in enumerate(row):
        inner += is_a(entry, "BIGOP", *_SIGNS)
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
            joint = row[index - 1] if index and row[index - 1].kind == "MULOP" else None
            body, end = row[: index - bool(joint)], named.end
            if body and body[-1].kind != "item":  # As in ∫ −dx.
                body.append(_one(entry))
            del row[: index + 2]
            if before_slash:  # As in ∫ dx/x.
                rest = first_term(row)
                body, end = [*(body or [_one(entry)]), *rest], rest[-1].end
                del row[: len(rest)]
            return body, named, end, joint
        if inner < 0 and freed:
            body = [*row[:index], freed[0]]
            del row[: index + 1]
            return body, freed[1], entry.end, None
    return None


def _differential(pair: list[Entry]) -> Phrase | None:
    """The x of dx or d³x."""
    if len(pair) < 2 or name_in(pair[0]) != "d" or not isinstance(pair[1], Phrase):
        return None
    if not is_bare(pair[0]):
        is_volume = spelling(pair[0])[2:] in ("2", "3", "4", "n", "d") and name_in(pair[1])
        return replace(pair[1], parts=(*pair[1].parts, *marks_of(pair[0]))) if is_volume else None
    return pair[1] if name_in(pair[1]) and not scripts_of(pair[1]) else None


def _one(at: Entry) -> Phrase:
    return Phrase("item", (Token("NUMBER", "1", at.start, at.start),), at.start, at.start)


def _without_differential(entry: Entry) -> tuple[Phrase, Phrase] | None:
    """A fraction with the differential taken out of its numerator, and that variable."""
    atom = atom_of(entry)
    if not is_bare(entry) or not isinstance(atom, Phrase):
        return None
    above, below = fraction_rows(entry) or ([], [])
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
