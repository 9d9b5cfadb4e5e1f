"""Reads a name before a bracket: a function of the text's own, a moment, an order, a transform."""

import re
import unicodedata

from derivant.names import underived
from derivant.reading.context import Context
from derivant.reading.errors import BeyondReader
from derivant.reading.marks import marked
from derivant.reading.rows import (
    Entry,
    atom_of,
    first_term,
    is_a,
    is_bare,
    is_lone_argument,
    marked_name,
    marks_of,
    mentions,
    name_in,
    row_in,
    scripts_of,
    spelling,
    tokens_in,
)
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token
from derivant.reading.tree import Node, joined

_TRANSFORMS = {"ℒ": "L", "ℱ": "F", "𝔏": "L", "𝔉": "F"}
_DENSITIES = "pPqfπ𝒩N"
_UPRIGHT_WORD = re.compile(r"\{*\\(?:operatorname|mathrm|text|mbox|rm)")


def named_function(reader: Context, item: Phrase, row: list[Entry]) -> Node | None:
    """`f(x)`, where f is a function of the text's own and not a factor."""
    if row and is_a(item, "NAME", "Δ", "δ") and (increment := _increment(reader, item, row)):
        return increment
    if not (row and is_a(row[0], "fence", "(", "[", "{") and (name := name_in(item))):
        return None
    if name[0] in "∇∂":
        return None
    if not reader.vocabulary.all_scalar and (node := _by_notation(reader, name, item, row)):
        return node
    if is_a(row[0], "fence", "{") or not _is_applied(reader, item, row[0]):
        return None
    fence, *after = row.pop(0).parts  # type: ignore[union-attr]
    script = scripts_of(item).get("UPPER")
    power = spelling(script) if script else ""
    marks = [mark for mark in marks_of(item) if mark.kind in ("script", "TRANSPOSE")]
    if order := re.fullmatch(r"\(([1-9])\)", power):
        name, marks = marked_name(name, [Token("PRIME", "'" * int(order[1]), 0, 0)]), []
    elif power == "-1" or power.startswith("(") or (script and _is_index(reader, name, script)):
        if reader.vocabulary.all_scalar:
            raise BeyondReader("an inverse function or nth derivative is not known", item.start)
        name, marks = marked_name(name, [Token("SUP", power, 0, 0)]), []
    span, head = (item.start, fence.end), (item.start, item.end)
    return marked(
        reader,
        marked(reader, Node("apply", name, reader.arguments(fence), span, head), marks),
        after,
    )


def _increment(reader: Context, item: Phrase, row: list[Entry]) -> Node | None:
    """Δ(ρV) or δ ln P, in a text where that letter is no quantity."""
    name, vocabulary = name_in(item), reader.vocabulary
    if not (vocabulary.is_whole_text and name in vocabulary.prefixes and is_bare(item)):
        return None
    head = (item.start, item.end)
    if is_a(row[0], "fence", "(", "["):
        fence, *after = row.pop(0).parts  # type: ignore[union-attr]
        return marked(
            reader,
            Node("apply", name, reader.arguments(fence), (item.start, fence.end), head),
            after,
        )
    is_field = name_in(row[0]) == "∇"
    if not (is_field or is_a(row[0], "FUNC") or is_a(row[0], "fraction") or is_a(row[0], "fence")):
        return None
    operand = reader.product(row) if is_field else reader.factor(row)
    return Node("apply", name, (operand,), (item.start, operand.span[1]), head)


def _is_index(reader: Context, name: str, script: Phrase) -> bool:
    """Whether it is like the m of P_n^m(x)."""
    is_letter = bool(re.fullmatch(r"-?[^\W\dTH]", spelling(script)))
    return is_letter and "_" in name and not reader.vocabulary.all_scalar


def _by_notation(reader: Context, name: str, item: Phrase, row: list[Entry]) -> Node | None:
    """What the letter and the kind of bracket show, with no need of a survey."""
    fence = atom_of(row[0])
    assert isinstance(fence, Phrase)
    bracket, stem, vocabulary = fence.parts[0].value, name.partition("_")[0], reader.vocabulary
    power = "".join(map(spelling, scripts_of(item).values()))
    has_bar = any(sign.kind == "MID" for sign in fence.parts[2:-1:2])
    is_free = name not in vocabulary.names and not power
    if stem == "E" and _is_expectation(reader, name, fence, has_bar):
        return moment(reader, "E", item, row)
    if (
        name == "V"
        and "V" in vocabulary.functions
        and _capitals(fence) & set("XYZ")
        and not fence.parts[3:]
    ):
        return moment(reader, "Var", item, row)
    if name == "L" and bracket != "(" and _is_from_time(reader, fence) and power in ("", "-1"):
        return _transform(reader, "L" + "^-1" * bool(power), item, row)
    if name == "P" and any(part.kind == "chain" for part in fence.parts):
        return moment(reader, "Pr", item, row)
    if stem in _TRANSFORMS and (power == "-1" or (not power and bracket != "(")):
        return _transform(reader, _TRANSFORMS[stem] + "^-1" * bool(power), item, row)
    if name in ("O", "o", "𝒪") and is_free and len(fence.parts) == 3 and bracket != "{":
        kind, text = "order", name.replace("𝒪", "O")
    elif (has_bar and name[0] in _DENSITIES) or (bracket != "(" and _is_script(name) and is_free):
        kind, text = "opaque", name
    else:
        return None
    after = marks_of(row.pop(0))
    node = Node(
        kind, text, _conditioned(reader, fence), (item.start, fence.end), (item.start, item.end)
    )
    return marked(
        reader, marked(reader, node, [m for m in marks_of(item) if m.kind == "script"]), after
    )


def _capitals(fence: Phrase) -> set[str]:
    return {t.value[0] for t in tokens_in(fence) if t.kind == "NAME" and t.value[0].isupper()}


def _is_from_time(reader: Context, fence: Phrase) -> bool:
    """Whether the bracket holds one of t and s, and only the rest of the formula the other."""
    rest = reader.source[: fence.start] + " " + reader.source[fence.end :]
    inside = {token.value for token in tokens_in(fence)} & {"s", "t"}
    letters = set(re.sub(r"\\[A-Za-z]+", "", rest))
    return (
        len(inside) == 1 and {"s", "t"} - inside <= letters and "L" not in reader.vocabulary.names
    )


def _is_script(name: str) -> bool:
    return "SCRIPT CAPITAL" in unicodedata.name(name[0], "")


def _is_expectation(reader: Context, name: str, fence: Phrase, has_bar: bool) -> bool:
    """An italic E is more often a modulus or an energy, which the text then writes by itself."""
    vocabulary = reader.vocabulary
    if "E" in vocabulary.functions and fence.parts[0].value != "(":
        return True
    if name in vocabulary.names or (vocabulary.is_whole_text and name not in vocabulary.functions):
        return has_bar and fence.parts[0].value == "["
    capitals = _capitals(fence)
    is_single = all(sign.kind == "MID" for sign in fence.parts[2:3] if sign is not fence.parts[-1])
    is_random = capitals if fence.parts[0].value != "(" else capitals & set("UVWXYZ")
    return is_single and (bool(is_random) or (has_bar and fence.parts[0].value == "["))


def moment(reader: Context, name: str, item: Phrase, row: list[Entry]) -> Node:
    if is_a(row[0], "fence", "(", "[", "{", "⟨"):
        fence, *after = row.pop(0).parts  # type: ignore[union-attr]
        parts, end = _conditioned(reader, fence), fence.end
    else:
        parts, after = (reader.product(row),), []
        end = parts[0].span[1]
    for mark in marks_of(item):
        if mark.kind in ("SUB", "SUP"):
            label = Node("opaque", spelling(mark), (), (mark.start, mark.end))
            given = parts[-1] if parts[-1].kind == "given" else Node("given", "", (), label.span)
            parts = (
                *(p for p in parts if p is not given),
                given.with_children(*given.children, label),
            )
    node = Node("moment", name, parts, (item.start, end), (item.start, item.end))
    return marked(
        reader, marked(reader, node, [m for m in marks_of(item) if m.kind == "script"]), after
    )


def _conditioned(reader: Context, fence: Phrase) -> tuple[Node, ...]:
    """The arguments, with all after a bar as one `given`."""
    parts = reader.arguments(fence)
    signs = [sign.kind for sign in fence.parts[2:-1:2]]
    if "MID" not in signs:
        return parts
    count = signs.index("MID") + 1
    span = (parts[count].span[0], parts[-1].span[1])
    return (*parts[:count], Node("given", "", parts[count:], span))


def _transform(reader: Context, text: str, item: Phrase, row: list[Entry]) -> Node:
    fence, *after = row.pop(0).parts  # type: ignore[union-attr]
    parts, span = reader.arguments(fence), (item.start, fence.end)
    point = row_in(atom_of(row[0])) if row and not after and is_a(row[0], "fence", "(") else []
    if len(point) == 1 and name_in(point[0]) and not scripts_of(point[0]):
        after, span = marks_of(row[0]), (item.start, atom_of(row.pop(0)).end)  # The s of ℒ{f}(s).
    elif point:  # It may be shifted or multiplied, which differ.
        holder = row.pop(0)
        after, span = marks_of(holder), (item.start, atom_of(holder).end)
        parts += (reader.sum(point),)
    kind = "transform" if len(parts) == 1 else "opaque"
    return marked(reader, Node(kind, text, parts, span, (item.start, item.end)), after)


def _is_applied(reader: Context, item: Phrase, following: Entry) -> bool:
    name, vocabulary, fence = name_in(item), reader.vocabulary, atom_of(following)
    stem, row = underived(name)[0], row_in(fence)
    is_round = is_a(following, "fence", "(")
    if len(row) == 1 and is_a(row[0], "table"):
        return False
    if {name, stem} & vocabulary.functions:
        return is_round or not vocabulary.all_scalar
    if not row:
        if is_round or vocabulary.all_scalar:
            return is_round and not _scales_a_vector(reader, stem, fence)
        # P[i, j] is an entry, where ħ[A, B] is a multiple of a commutator.
        return bool(re.fullmatch(r"\[[a-z\d+-]{1,3}(?:,[a-z\d+-]{1,3})+\]", spelling(fence)))
    if stem not in vocabulary.variable_functions:
        is_word = len(stem.partition("_")[0]) > 1 and _UPRIGHT_WORD.match(reader.source, item.start)
        return bool(is_word and is_round and not {name, stem.partition("_")[0]} & vocabulary.names)
    options = [(True, ""), (False, f"{name} multiplies its bracket")]
    is_called = stem in vocabulary.called and is_round
    is_passed = is_called and name_in(row[0]) != stem and _is_passed(reader, row)
    if is_passed and not (scripts_of(item) or scripts_of(following)):
        return True
    if mentions([fence], stem):
        return False
    is_whole_side = reader.source[: item.start].rstrip(" &").endswith("=") and not reader.source[
        following.end :
    ].strip(" .,\n")
    if is_called and is_whole_side and all(entry.kind != "ADDOP" for entry in row):
        return True  # As in u(x, t) = f(x/t).
    if (is_passed and row[1:]) or (is_called and _is_moved(reader, stem, row)):
        return reader.choices.choose("applied", item.start, options)
    if not (
        _holds_arguments(reader, stem, following, bool(scripts_of(item)))
        if vocabulary.is_whole_text
        else is_lone_argument(fence) and not scripts_of(item)
    ):
        options = [(False, ""), (True, f"{name} is applied to its bracket")]
    return reader.choices.choose("applied", item.start, options)


def _is_passed(reader: Context, row: list[Entry]) -> bool:
    """Whether a bracket holds only `t`, `T(t)` or a dot, which no factor would be bracketed for."""
    name, vocabulary = name_in(row[0]), reader.vocabulary
    if len(row) == 2 and is_a(row[1], "fence", "("):
        return name in vocabulary.functions or name in vocabulary.called
    return len(row) == 1 and not scripts_of(row[0]) and bool(name or is_a(row[0], "WORDS", "·"))


def _is_moved(reader: Context, stem: str, row: list[Entry]) -> bool:
    """Whether a sum in a function's bracket is likely a shifted argument, whatever its letters."""
    names = [name_in(entry) for entry in row]
    if not names[0] or any(name.startswith(f"{names[0]}_") for name in names):
        return False
    is_step = len(row) == 3 and row[1].kind == "ADDOP" and spelling(row[2]) == "1"
    return stem in reader.vocabulary.never_factors or (is_step and len(stem) > 2)


def _holds_arguments(reader: Context, stem: str, bracket: Entry, is_raised: bool) -> bool:
    """Whether a name that is also written bare is likelier applied to this bracket than its factor."""
    row = row_in(atom_of(bracket))
    row = row[1:] if row[0].kind == "ADDOP" else row
    names = [name_in(entry) for entry in row]
    known = [
        n
        for n in names
        if (stem, n.removeprefix("Δ")) in reader.vocabulary.arguments
        or (stem, n) in reader.vocabulary.arguments
    ]
    if len(row) == 1:
        is_plain = bool(names[0]) or is_a(row[0], "NUMBER") or is_a(row[0], "INFINITY")
        return bool(known) or (
            is_plain
            and not (is_raised and spelling(row[0]) != "0")
            and not (names[0] and scripts_of(bracket))
        )
    if stem == "δ" and not scripts_of(bracket):
        return True  # Dirac's, as the text writes δ(t) too.
    if not is_a(bracket, "fence", "(") or not known:
        return is_a(row[0], "NUMBER") and is_a(row[1], "UNIT") and len(row) == 2
    # It is a shift in x(t − τ) and a scaling in x(2t), but k(T − T₀) is a product.
    is_difference = any(name.startswith(f"{known[0]}_") for name in names)
    if len(row) == 3 and row[1].kind == "SLASH" and names[0] in known and is_a(row[2], "NUMBER"):
        return True
    leading = first_term(row)
    is_first = len(leading) == 1 and names[0] == known[0] and not scripts_of(row[0])
    return (is_first and not is_difference) or (
        len(leading) == len(row) == 2 and names[1] == known[0]
    )


def _scales_a_vector(reader: Context, stem: str, fence: Entry) -> bool:
    """Whether, in ω(v − u, −w), the list is a vector. A whole text would show ω to be a function."""
    vocabulary = reader.vocabulary
    if not vocabulary.is_whole_text or stem in vocabulary.variable_functions:
        return False
    return isinstance(fence, Phrase) and len(fence.parts) > 3


def of_functions(
    reader: Context, before: Node, sign: Entry | None, row: list[Entry]
) -> Node | None:
    """What only looks like a product: a convolution f * g, or (f + g)(t) which is a value."""
    vocabulary = reader.vocabulary
    if not vocabulary.is_whole_text or row[0].kind != "item":
        return None
    functions = vocabulary.functions | vocabulary.variable_functions if sign else frozenset()
    if isinstance(sign, Token):
        if sign.value == "*" and before.kind == "transform":
            return joined("opaque", before.joined_by(""), reader.factor(row), text="∗")
        stems = {underived(before.text)[0], underived(name_in(row[0]))[0]}
        is_bracketed = before.kind == "name" and is_a(row[0], "fence") and before.text in functions
        if sign.value != "*" or not (stems <= functions or is_bracketed):
            return None
        return joined("opaque", before.joined_by(""), reader.factor(row), text="∗")
    base = before.children[0] if before.kind == "prime" else before
    base = base.children[0] if base.kind == "prime" else base
    if not (
        base.kind in ("group", "labelled")
        and base.text not in ("|", "{}")
        and is_a(row[0], "fence", "(")
    ):
        return None
    fence = atom_of(row[0])
    assert isinstance(fence, Phrase)
    points = fence.parts[1:-1:2]
    are_names = all(
        len(p.parts) == 1 and is_bare(p.parts[0]) and name_in(p.parts[0]) for p in points
    )
    if not (are_names and len(points) == 1 and is_bare(row[0])) and not (
        base.kind == "labelled" and points[1:]
    ):
        return None
    node = Node(
        "opaque",
        "at",
        (before.joined_by(""), *reader.arguments(fence)),
        (before.span[0], fence.end),
    )
    return marked(reader, node, marks_of(row.pop(0)))
