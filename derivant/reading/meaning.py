"""Gives a parsed row its meaning: what each sign, slash and mark applies to."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from derivant.reading import calls, derivatives, operators
from derivant.reading.choices import Choices, every_reading
from derivant.reading.errors import BeyondReader, Malformed
from derivant.reading.rows import NAME_MARKS, Entry, is_a, marked_name, name_in, spelling
from derivant.reading.scalars import require_scalars
from derivant.reading.statements import Statement
from derivant.reading.syntax import Phrase, parse
from derivant.reading.token import Token
from derivant.reading.tree import Formula, Node, joined
from derivant.reading.vocabulary import Vocabulary

INDEX_LABEL = re.compile(r"\([a-z0-9](?:[+-]\d)?\)|[ijklmnt](?:[+-]\d(?:/2)?)?")
"""A superscript that may count steps or layers, and so be part of a name."""

_LEAVES = {"NAME": "name", "UNIT": "unit", "INFINITY": "constant", "SET": "set"}


def readings(statement: Statement, source: str, vocabulary: Vocabulary) -> Iterator[Formula]:
    """Each thing that the statement can mean, the likeliest first."""
    chain = parse(statement.chain, source)
    conditions = [parse(condition, source) for condition in statement.conditions]

    def read(choices: Choices) -> Formula:
        reader = Reader(source, vocabulary, choices)
        given = tuple(link for condition in conditions for link in reader.links(condition))
        links = reader.links(chain)
        if not vocabulary.all_scalar:
            require_scalars([*given, *links])
        return Formula(links, given, tuple(choices.notes))

    return every_reading(read)


class Reader:
    """One reading of one source. The methods that take a row consume it from the front."""

    def __init__(self, source: str, vocabulary: Vocabulary, choices: Choices) -> None:
        self.source = source
        self.vocabulary = vocabulary
        self.choices = choices
        self.integrated: list[str] = []
        """The variables of the integrals so far, which an evaluation bar may leave unsaid."""

    def links(self, chain: Phrase) -> tuple[Node, ...]:
        if len(chain.parts) == 1:
            raise Malformed("it has no equals sign or other relation", chain.start)
        sides = [self.sum(list(row.parts)) for row in chain.parts[::2]]
        return tuple(
            replace(joined("relation", left, right, text=sign.value), head=(sign.start, sign.end))
            for left, sign, right in zip(sides, chain.parts[1::2], sides[1:], strict=False)
        )

    def sum(self, row: list[Entry]) -> Node:
        terms = []
        while row:
            terms.append(self.term(row))
            while row and is_a(row[0], "BAR"):
                terms = operators.before_bar(self, terms, row)
        return joined("add", *terms)

    def term(self, row: list[Entry]) -> Node:
        start = row[0].start
        sign = row.pop(0) if row[0].kind == "ADDOP" else None
        if not row:
            raise Malformed("nothing follows this sign", start)
        body = joined("mul", self.term(row)) if row[0].kind == "ADDOP" else self.product(row)
        text, end = (sign.value, sign.end) if isinstance(sign, Token) else ("", start)
        return Node("term", text, (body,), (start, body.span[1]), (start, end))

    def product(self, row: list[Entry]) -> Node:
        factors: list[Node] = []
        while row and row[0].kind != "ADDOP" and not (factors and is_a(row[0], "BAR")):
            sign = row.pop(0) if row[0].kind in ("MULOP", "SLASH") else None
            if sign and not (row and factors):
                raise Malformed("this sign has nothing on one side", sign.start)
            if sign and sign.kind == "SLASH":
                above = joined("mul", *factors)
                factors = [joined("div", above, self._denominator(row, factors[-1]), text="/")]
            elif row[0].kind == "ADDOP":
                factors.append(self.term(row))
            else:
                factors.append(self.factor(row))
                if not sign and len(factors) > 1 and factors[-2].kind == "number":
                    factors[-2:] = self._side_by_side(*factors[-2:])
        if not factors:
            raise BeyondReader("it is not clear how far this operator reaches", row[0].start)
        return joined("mul", *factors)

    def _side_by_side(self, number: Node, after: Node) -> list[Node]:
        if after.kind == "number":
            raise Malformed("two numbers stand side by side", after.span[0])
        digits = [part.core.text for part in (number, *after.children)]
        if after.kind == "div" and all(text.isdigit() and len(text) < 4 for text in digits):
            note = f"{self.source[number.span[0] : after.span[1]]} is a mixed number"
            proper = int(digits[1]) < int(digits[2])
            if proper and self.choices.choose("mixed", number.span[0], [(False, ""), (True, note)]):
                terms = joined("term", number), joined("term", after, text="+")
                return [joined("add", *terms)]
        return [number, after]

    def _denominator(self, row: list[Entry], before: Node) -> Node:
        start = row[0].start
        if row[0].kind == "ADDOP":
            return joined("mul", self.term(row))
        factors, rests = [self.factor(row)], [list(row)]
        while row and row[0].kind == "item" and not operators.is_operator(row[0]):
            factors.append(self.factor(row))
            rests.append(list(row))
        counts = [len(factors), 1]
        if before.kind == factors[0].kind == "number":
            counts.reverse()
        elif factors[1:] and factors[1].kind == "unit":
            counts[1] = 2
        counts += [2] * (len(factors) > 2 and factors[1].text == "π")
        options: list[tuple[int, str]] = []
        for count in dict.fromkeys(counts):
            text = self.source[start : factors[count - 1].span[1]]
            likeliest = not options
            options.append((count, "" if likeliest else f"the slash divides by {text}"))
        count = self.choices.choose("slash", start, options)
        row[:] = rests[count - 1]
        return joined("mul", *factors[:count])

    def factor(self, row: list[Entry]) -> Node:
        if rate := derivatives.derivative(self, row):
            return rate
        item = row.pop(0)
        if not isinstance(item, Phrase):
            raise Malformed("this sign has nothing on one side", item.start)
        if is_a(item, "FUNC"):
            return calls.known_function(self, item, row)
        if is_a(item, "BIGOP"):
            return operators.big_operator(self, item, row)
        if evaluated := operators.evaluated_bracket(self, item):
            return evaluated
        if applied := calls.named_function(self, item, row):
            return applied
        return self.marked(*self.primary(item))

    def primary(self, item: Phrase) -> tuple[Node, list[Entry]]:
        """An item's atom with the marks that belong to its name, and its other marks."""
        atom, *marks = item.parts
        node = self._atom(atom)
        inner = node.children[0].core if node.kind == "group" else node
        if inner.kind == "name":
            marks = [self._as_label(mark, name_in(item)) for mark in marks]
        labels = [mark for mark in marks if mark.kind in NAME_MARKS]
        if node.kind == "set" and [spelling(mark) for mark in marks] in (["+"], [">0"], ["0"]):
            return replace(node, text=node.text + "+" * (spelling(marks[0]) != "0")), []
        if labels and inner.kind == "name" and node.text != "|":
            stem = f"[{inner.text}]" if node.text == "[" else inner.text
            node = Node("name", marked_name(stem, labels), (), (item.start, labels[-1].end))
            return node, [mark for mark in marks if mark not in labels]
        return replace(node, kind="constant") if self._is_constant(node) else node, marks

    def _as_label(self, mark: Entry, name: str) -> Entry:
        text = spelling(mark)[1:]
        if mark.kind != "script" or name not in self.vocabulary.labelled:
            return mark
        if not INDEX_LABEL.fullmatch(text):
            return mark
        options = [(False, ""), (True, "superscripts such as n + 1 are labels")]
        if text.startswith("(") or "_" in name:
            options = [options[1], options[0]]
        if not self.choices.convention("labels", options):
            return mark
        return Token("SUP", text if text.startswith("(") else f"({text})", mark.start, mark.end)

    def _is_constant(self, node: Node) -> bool:
        letter = node.text
        if node.kind != "name" or letter in self.vocabulary.names:
            return False
        is_likely = f"imaginary {letter}" in self.vocabulary.doubts
        if letter not in self.vocabulary.doubts and not is_likely:
            return letter in ("π", "e")
        if letter == "e":
            return self.choices.convention("e", [(False, ""), (True, "e is Euler's number")])
        # No variable is set upright, and a modulus would make no sense of a real reading.
        if is_likely and (
            "rm" in self.source[slice(*node.span)] or "modulus" in self.vocabulary.doubts
        ):
            return True
        imaginary = (True, f"{letter} is the imaginary unit")
        if is_likely:
            return self.choices.convention(
                letter, [imaginary, (False, f"{letter} is a real variable")]
            )
        return self.choices.convention(letter, [(False, ""), imaginary])

    def _atom(self, atom: Entry) -> Node:
        span = (atom.start, atom.end)
        if isinstance(atom, Token):
            return self._leaf(atom)
        if atom.kind == "group":
            return self.group(atom)
        if atom.kind == "fraction":
            return _fraction(atom.parts[0].value, *map(self.group, atom.parts[1:]), span=span)
        if atom.kind == "root":
            index = self.arguments(atom.parts[1]) if len(atom.parts) == 3 else ()
            return Node("call", "sqrt", (self.group(atom.parts[-1]), *index), span)
        content = self.arguments(atom)
        if len(content) > 1:
            raise BeyondReader("a list in brackets is not a scalar", atom.start)
        return Node("group", atom.parts[0].value, content, span, (atom.start, atom.parts[0].end))

    def _leaf(self, token: Token) -> Node:
        text, span = token.value, (token.start, token.end)
        if token.kind == "NUMBER":
            if "," in text:
                decimal = (text.replace(",", "."), "the comma is a decimal mark")
                text = self.choices.convention("comma", [(text.replace(",", ""), ""), decimal])
            return Node("number", text, (), span)
        if token.kind == "TEXT" and text.rstrip(".") in ("constant", "const"):
            return Node("constant", "constant", (), span)
        if token.kind == "TEXT":
            raise BeyondReader(f"it has the words {text!r} in it", token.start)
        if token.kind not in _LEAVES or text == "∂":
            raise BeyondReader("it is not clear what this operator applies to", token.start)
        return Node(_LEAVES[token.kind], text, (), span)

    def arguments(self, fence: Phrase) -> tuple[Node, ...]:
        return tuple(self.sum(list(row.parts)) for row in fence.parts[1:-1:2])

    def group(self, group: Phrase) -> Node:
        opening, content, _ = group.parts
        span = (group.start, group.end)
        if content.kind == "infix":
            above, below = (self.sum(list(row.parts)) for row in content.parts[::2])
            return _fraction(content.parts[1].value, above, below, span=span)
        if len(content.parts) > 1:
            place = content.parts[1].start
            raise BeyondReader("a relation inside a formula is not a scalar", place)
        inner = self.sum(list(content.parts[0].parts))
        return Node("group", "{}" if opening.value else "", (inner,), span)

    def marked(self, node: Node, marks: list[Entry]) -> Node:
        for count, mark in enumerate(marks):
            span = (node.span[0], max(mark.end, node.span[1]))
            if mark.kind == "DEGREE":
                node = Node("degree", "label" * calls.all_in_degrees(self), (node,), span)
            elif mark.kind == "FACTORIAL":
                twice = count > 0 and marks[count - 1].kind == "FACTORIAL"
                node = Node(
                    "factorial", "!" + "!" * twice, node.children if twice else (node,), span
                )
            elif mark.kind == "PRIME":
                if node.kind == "number":
                    raise BeyondReader("minutes of arc and feet are beyond the reader", mark.start)
                for _ in spelling(mark):
                    node = Node("prime", "", (node,), span)
            elif isinstance(mark, Token) or mark.parts[0].kind == "LOWER":
                raise BeyondReader("a subscript or label on anything but a symbol", mark.start)
            elif count and marks[count - 1].kind == "script":
                raise Malformed("it has two superscripts in a row", mark.start)
            else:
                power = self.group(mark.parts[1])
                node = Node("pow", "", (node, power), span, (mark.start, mark.end))
        return node


def _fraction(kind: str, *parts: Node, span: tuple[int, int]) -> Node:
    return Node("div", "frac", parts, span) if kind == "div" else Node("call", kind, parts, span)
