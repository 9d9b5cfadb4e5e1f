"""Gives a parsed row its meaning: what each function, slash and integral applies to."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from derivant.reading.choices import Choices, every_reading
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.statements import Statement
from derivant.reading.syntax import Phrase, parse
from derivant.reading.token import Token
from derivant.reading.tree import Formula, Node, joined
from derivant.reading.vocabulary import Vocabulary

Entry = Phrase | Token
"""A member of a row: an item, or the sign between two items."""

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_INVERTIBLE = (*_CIRCULAR, "sinh", "cosh", "tanh")
_ANGLE_LETTERS = "αβγδθφψΦΘΨ𝜑ϑ"


def readings(statement: Statement, source: str, vocabulary: Vocabulary) -> Iterator[Formula]:
    """Each thing that the statement can mean, the likeliest first."""
    chain = parse(statement.chain, source)
    conditions = [parse(condition, source) for condition in statement.conditions]

    def read(choices: Choices) -> Formula:
        reader = _Reader(source, vocabulary, choices)
        given = tuple(link for condition in conditions for link in reader.links(condition))
        return Formula(reader.links(chain), given, tuple(choices.notes))

    return every_reading(read)


def _atom(entry: Entry) -> Entry:
    return entry.parts[0] if isinstance(entry, Phrase) else entry


def _is(entry: Entry, kind: str, *values: str) -> bool:
    atom = _atom(entry)
    if atom.kind != kind:
        return False
    return not values or (atom if isinstance(atom, Token) else atom.parts[0]).value in values


def _is_bare(entry: Entry) -> bool:
    return isinstance(entry, Phrase) and len(entry.parts) == 1


class _Reader:
    def __init__(self, source: str, vocabulary: Vocabulary, choices: Choices) -> None:
        self._source = source
        self._vocabulary = vocabulary
        self._choices = choices

    def links(self, chain: Phrase) -> tuple[Node, ...]:
        if len(chain.parts) == 1:
            raise Malformed("it has no equals sign or other relation", chain.start)
        sides = [self._sum(list(row.parts)) for row in chain.parts[::2]]
        return tuple(
            replace(joined("relation", left, right, text=sign.value), head=(sign.start, sign.end))
            for left, sign, right in zip(sides, chain.parts[1::2], sides[1:], strict=False)
        )

    def _sum(self, row: list[Entry]) -> Node:
        terms = []
        while row:
            terms.append(self._term(row))
        return joined("add", *terms)

    def _term(self, row: list[Entry]) -> Node:
        """Take one term, with its sign, off the front of the row."""
        start = row[0].start
        sign = row.pop(0) if row[0].kind == "ADDOP" else None
        if not row:
            raise Malformed("nothing follows this sign", start)
        body = joined("mul", self._term(row)) if row[0].kind == "ADDOP" else self._product(row)
        text, end = (sign.value, sign.end) if isinstance(sign, Token) else ("", start)
        return Node("term", text, (body,), (start, body.span[1]), (start, end))

    def _product(self, row: list[Entry]) -> Node:
        factors: list[Node] = []
        while row and row[0].kind != "ADDOP":
            sign = row.pop(0) if row[0].kind in ("MULOP", "SLASH") else None
            if sign and not (row and factors):
                raise Malformed("this sign has nothing on one side", sign.start)
            if sign and sign.kind == "SLASH":
                above = joined("mul", *factors)
                factors = [joined("div", above, self._denominator(row, factors[-1]), text="/")]
            elif row[0].kind == "ADDOP":
                factors.append(self._term(row))
            else:
                if not sign and factors and factors[-1].kind == "number" and _is(row[0], "NUMBER"):
                    raise Malformed("two numbers stand side by side", row[0].start)
                factors.append(self._factor(row))
        return joined("mul", *factors)

    def _denominator(self, row: list[Entry], before: Node) -> Node:
        start = row[0].start
        if row[0].kind == "ADDOP":
            return joined("mul", self._term(row))
        factors, rests = [self._factor(row)], [list(row)]
        while row and row[0].kind == "item" and not _is(row[0], "BIGOP"):
            factors.append(self._factor(row))
            rests.append(list(row))
        counts = [len(factors), 1]
        if before.kind == factors[0].kind == "number":
            counts.reverse()
        options: list[tuple[int, str]] = []
        for count in dict.fromkeys(counts):
            text = self._source[start : factors[count - 1].span[1]]
            likeliest = not options
            options.append((count, "" if likeliest else f"the slash divides by {text}"))
        count = self._choices.choose("slash", start, options)
        row[:] = rests[count - 1]
        return joined("mul", *factors[:count])

    def _factor(self, row: list[Entry]) -> Node:
        item = row.pop(0)
        assert isinstance(item, Phrase)
        if _is(item, "FUNC"):
            return self._call(item, row)
        if _is(item, "BIGOP"):
            return self._operator(item, row)
        if self._is_differential(item, row):
            variable = self._factor(row)
            return Node("differential", "", (variable,), (item.start, variable.span[1]))
        node, marks = self._primary(item)
        if node.kind == "name" and row and self._has_arguments(node, row[0]) and not marks:
            fence, *marks = row.pop(0).parts  # type: ignore[union-attr]
            span = (node.span[0], fence.end)
            node = Node("apply", node.text, self._arguments(fence), span, node.span)
        return self._marked(node, marks)

    def _is_differential(self, item: Entry, row: list[Entry]) -> bool:
        is_d = _is(item, "NAME", "d") and _is_bare(item) and "d" not in self._vocabulary.names
        return is_d and bool(row) and _is(row[0], "NAME")

    def _has_arguments(self, name: Node, following: Entry) -> bool:
        if not _is(following, "fence", "("):
            return False
        if name.text not in self._vocabulary.functions:
            return len(_atom(following).parts) > 3  # type: ignore[union-attr]
        return True

    def _arguments(self, fence: Phrase) -> tuple[Node, ...]:
        return tuple(self._sum(list(row.parts)) for row in fence.parts[1:-1:2])

    def _primary(self, item: Phrase) -> tuple[Node, list[Entry]]:
        """An item's atom with the marks that belong to its name, and its other marks."""
        atom, *marks = item.parts
        node = self._atom(atom)
        inner = node.children[0].core if node.kind == "group" else node
        labels = [mark for mark in marks if mark.kind in ("SUB", "PRIME")]
        if labels:
            if inner.kind != "name":
                raise BeyondReader("a subscript or prime on anything but a symbol", labels[0].start)
            base, _, subscript = inner.text.partition("_")
            base = f"[{base}]" if node.text == "[" else base
            base += "".join(mark.value for mark in labels if mark.kind == "PRIME")
            subscript += "".join(mark.value for mark in labels if mark.kind == "SUB")
            name = f"{base}_{subscript}" if subscript else base
            node = Node("name", name, (), (item.start, labels[-1].end))
        elif node.text in ("π", "e") and node.text not in self._vocabulary.names:
            node = replace(node, kind="constant")
        return node, [mark for mark in marks if mark not in labels]

    def _atom(self, atom: Entry) -> Node:
        span = (atom.start, atom.end)
        if isinstance(atom, Token):
            if atom.kind == "TEXT":
                if atom.value.rstrip(".") not in ("constant", "const"):
                    raise BeyondReader(f"it has the words {atom.value!r} in it", atom.start)
                return Node("constant", "constant", (), span)
            kind = {"NUMBER": "number", "NAME": "name", "UNIT": "unit", "INFINITY": "constant"}[
                atom.kind
            ]
            return Node(kind, atom.value, (), span)
        if atom.kind == "group":
            return self._group(atom)
        if atom.kind == "fraction":
            return self._fraction(self._group(atom.parts[1]), self._group(atom.parts[2]), span)
        if atom.kind == "root":
            index = self._arguments(atom.parts[1]) if len(atom.parts) == 3 else ()
            return Node("call", "sqrt", (self._group(atom.parts[-1]), *index), span)
        content = self._arguments(atom)
        if len(content) > 1:
            raise BeyondReader("a list in brackets is not a scalar", atom.start)
        return Node("group", atom.parts[0].value, content, span, (atom.start, atom.parts[0].end))

    def _group(self, group: Phrase) -> Node:
        opening, content, _ = group.parts
        span = (group.start, group.end)
        if content.kind == "infix":
            above, below = (self._sum(list(row.parts)) for row in content.parts[::2])
            return self._fraction(above, below, span)
        if len(content.parts) > 1:
            raise BeyondReader(
                "a relation inside a formula is not a scalar", content.parts[1].start
            )
        inner = self._sum(list(content.parts[0].parts))
        return Node("group", "{}" if opening.value else "", (inner,), span)

    def _fraction(self, above: Node, below: Node, span: tuple[int, int]) -> Node:
        if above.core.kind == below.core.kind == "differential":
            return Node("rate", "", (*above.core.children, *below.core.children), span)
        return Node("div", "frac", (above, below), span)

    def _marked(self, node: Node, marks: list[Entry]) -> Node:
        for count, mark in enumerate(marks):
            span = (node.span[0], max(mark.end, node.span[1]))
            if mark.kind == "DEGREE":
                node = Node("degree", "", (node,), span)
            elif isinstance(mark, Token) or mark.parts[0].kind == "LOWER":
                raise BeyondReader("a subscript or prime on anything but a symbol", mark.start)
            elif count and marks[count - 1].kind == "script":
                raise Malformed("it has two superscripts in a row", mark.start)
            else:
                node = Node(
                    "pow", "", (node, self._group(mark.parts[1])), span, (mark.start, mark.end)
                )
        return node

    def _call(self, item: Phrase, row: list[Entry]) -> Node:
        function, *marks = item.parts
        name = function.value
        if not row or row[0].kind in ("MULOP", "SLASH"):
            raise Malformed(f"{name} has no argument", function.start)
        after: list[Entry] = []
        if row[0].kind == "ADDOP":
            raise BeyondReader(f"it is not clear how far the argument of {name} runs", row[0].start)
        if _is(row[0], "group") and _is_bare(row[0]):
            content = _atom(row[0]).parts[1]  # type: ignore[union-attr]
            if content.kind == "chain" and len(content.parts) == len(content.parts[0].parts) == 1:
                inner = content.parts[0].parts[0]
                row[0] = replace(inner, end=row[0].end) if _is(inner, "fence") else row[0]
        if _is(row[0], "fence", "(", "[", "{"):
            holder = row.pop(0)
            fence, *after = holder.parts  # type: ignore[union-attr]
            arguments, end = self._arguments(fence), fence.end if after else holder.end
        else:
            arguments = (self._bare_argument(name, row),)
            end = arguments[0].span[1]
        if name in _CIRCULAR:
            arguments = tuple(map(self._in_degrees, arguments))
        head = (function.start, function.end)
        if name in _INVERTIBLE and len(marks) == 1 and self._text(marks[0]) == "^{-1}":
            name, marks, head = f"a{name}", [], (function.start, item.end)
        node = Node("call", name, arguments, (item.start, end), head)
        return self._marked(self._marked(node, marks), after)

    def _bare_argument(self, function: str, row: list[Entry]) -> Node:
        """The factors after a function with no bracket: all of `2πx`, but only `θ` of `θ k g`."""
        factors, rests = [self._factor(row)], [list(row)]
        while row and row[0].kind == "item" and factors[-1].kind not in ("group", "call"):
            if (
                _is(row[0], "FUNC")
                or _is(row[0], "BIGOP")
                or self._is_differential(row[0], row[1:])
            ):
                break
            factors.append(self._factor(row))
            rests.append(list(row))
        likeliest = len(factors)
        for count, factor in enumerate(factors, 1):
            leads_on = factor.kind in ("number", "constant") or factor.text == "ω"
            bulky = count < len(factors) and factors[count].kind in ("group", "div")
            if self._is_angle(factor) or (bulky and not leads_on):
                likeliest = count
                break
        options = [(likeliest, "")]
        for count in range(len(factors), 0, -1):
            if count != likeliest and factors[count - 1].kind != "number":
                text = self._source[factors[0].span[0] : factors[count - 1].span[1]]
                options.append((count, f"{function} applies to {text}"))
        count = self._choices.choose("argument", factors[0].span[0], options)
        row[:] = rests[count - 1]
        return joined("mul", *factors[:count])

    def _is_angle(self, node: Node) -> bool:
        if node.kind != "name":
            return node.kind == "degree"
        return node.text in self._vocabulary.angles or node.text[0] in _ANGLE_LETTERS

    def _in_degrees(self, argument: Node) -> Node:
        """The argument with a bare 180 or 45 read as degrees, where this reading does so."""
        if argument.kind == "number":
            options = [(True, f"{argument.text} is in degrees"), (False, "")]
            if float(argument.text) < 10:
                options.reverse()
            degrees = self._choices.choose("degrees", argument.span[0], options)
            return Node("degree", "bare", (argument,), argument.span) if degrees else argument
        alone = argument.kind == "mul" and len(argument.children) == 1
        if alone or argument.kind in ("add", "term", "group"):
            return argument.with_children(*map(self._in_degrees, argument.children))
        return argument

    def _operator(self, item: Phrase, row: list[Entry]) -> Node:
        operator, *marks = item.parts
        if any(mark.kind != "script" for mark in marks):
            raise Malformed("this mark cannot stand on an operator", marks[0].start)
        limits = {mark.parts[0].kind: mark.parts[1] for mark in marks}
        if not row:
            raise Malformed(f"the {operator.value} has nothing after it", item.start)
        if len(limits) != 2:
            raise BeyondReader(f"the {operator.value} does not give both its limits", item.start)
        upper = self._group(limits["UPPER"])
        if operator.value == "integral":
            body, variable, end = self._integrand(row, item.start)
            lower = self._group(limits["LOWER"])
        else:
            first = limits["LOWER"].parts[1]
            start = self.links(first)[0] if len(first.parts) == 3 else None
            if start is None or start.text != "=" or start.children[0].core.kind != "name":
                raise BeyondReader("the sum does not name its index", item.start)
            variable, lower = start.children[0].core, start.children[1]
            body = self._product(row)
            end = body.span[1]
        return Node(operator.value, "", (body, variable, lower, upper), (item.start, end))

    def _integrand(self, row: list[Entry], start: int) -> tuple[Node, Node, int]:
        """Take everything up to the integral's own differential off the row."""
        inner = 0
        for index, entry in enumerate(row):
            inner += _is(entry, "BIGOP", "integral")
            closes = _is(entry, "NAME", "d") and _is_bare(entry) and row[index + 1 :]
            if closes and _is(row[index + 1], "NAME"):
                inner -= 1
                if inner < 0:
                    body = row[: index - (index > 0 and row[index - 1].kind == "MULOP")]
                    variable = self._primary(row[index + 1])[0]  # type: ignore[arg-type]
                    del row[: index + 2]
                    one = Node("number", "1", (), (entry.start, entry.start))
                    return self._sum(body) if body else one, variable, variable.span[1]
        raise Malformed("the integral has no differential", start)

    def _text(self, entry: Entry) -> str:
        return re.sub(r"\s", "", self._source[entry.start : entry.end])
