"""Writes a printed tree as one line of Unicode, for a terminal."""

import re
from functools import lru_cache
from itertools import pairwise

from derivant.names import VARIANTS, is_bold, pretty_unit
from derivant.reading.errors import NotRead
from derivant.reading.lexicon import ACCENTS, CLOSING, SETS, SIGNS
from derivant.reading.meaning import readings
from derivant.reading.operators import TERM_COUNT
from derivant.reading.statements import statements
from derivant.reading.tree import Formula, Node, Span
from derivant.reading.vocabulary import Vocabulary

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_MARK_ON, _MARK_OFF = "\x02", "\x03"
_SHAPES = str.maketrans(VARIANTS)
_LOOSE = "add mul div term pow rate"
_SETS = {letter: sign for sign, letter in SETS.items()}
_INFIXES = {value for kind, value in SIGNS.values() if kind == "MULOP"} | {"|", "∗"}
_ACCENTS = {accent: command[1:] for command, accent in reversed(ACCENTS.items())}


def plain_text(formula: Formula, fault: Span | None = None) -> tuple[str, Span | None]:
    """The text, and the place in it of the part that has the source span `fault`."""
    write = _Writer(fault)
    text = write.chain(formula.links)
    if formula.conditions:
        arrow = "⇔" if formula.reversible else "⇒"
        text = f"{write.chain(formula.conditions)}  {arrow}  {text}"
    start = text.find(_MARK_ON)
    bare = text.replace(_MARK_ON, "").replace(_MARK_OFF, "")
    return bare, (start, text.find(_MARK_OFF) - 1) if start >= 0 else None


def plain_of(latex: str, vocabulary: Vocabulary) -> str:
    """LaTeX as plain text, or as it is if it cannot be read."""
    try:
        formulas = [next(readings(one, latex, vocabulary)) for one in statements(latex, vocabulary)]
    except NotRead:
        return latex
    return ",  ".join(plain_text(formula)[0] for formula in formulas)


@lru_cache(maxsize=1024)
def plain_part(node: Node) -> str:
    return _Writer(None)(node)


def _name(text: str) -> str:
    """With a subscript such as k − 1 in braces, lest it be read as a difference."""
    return re.sub(r"_([^^]*\w[-+/][^^]*\w\)?)", r"_{\1}", text, count=1).translate(_SHAPES)


def _is_nabla(node: Node) -> bool:
    return (node.children[0] if node.kind == "pow" else node).kind == "nabla"


def _has_vectors(node: Node) -> bool:
    parts = (part for _, part in node.walk())
    return any(
        p.kind in ("nabla", "matrix") or (p.kind in ("name", "apply") and is_bold(p.text))
        for p in parts
    )


class _Writer:
    def __init__(self, fault: Span | None) -> None:
        self._fault = fault

    def chain(self, links: tuple[Node, ...]) -> str:
        text = self(links[0].children[0])
        for before, link in zip((None, *links), links, strict=False):
            if before and before.children[1] is not link.children[0]:
                text += f", {self(link.children[0])}"
            text += f" {self._marked(link.text, link.head)} {self(link.children[1])}"
        return text

    def __call__(self, node: Node) -> str:
        return self._marked(self._text(node), node.span)

    def _marked(self, text: str, span: Span) -> str:
        if span != self._fault or not text:
            return text
        self._fault = None
        return f"{_MARK_ON}{text}{_MARK_OFF}"

    def _text(self, node: Node) -> str:
        parts = node.children
        match node.kind:
            case "relation":
                return self.chain((node,))
            case "add":
                rest = (self._marked(self._signed(term, " "), term.span) for term in parts[1:])
                return " ".join([self(parts[0]), *rest])
            case "term":
                return self._signed(node, "")
            case "mul":
                return self._product(parts)
            case "div":
                return f"{self._held(parts[0], 'add')} / {self._held(parts[1], 'add mul div term')}"
            case "pow":
                return self._power(node)
            case "group" if node.text in CLOSING:
                return f"{self._marked(node.text, node.head)}{self(parts[0])}{CLOSING[node.text]}"
            case "group":
                return self(parts[0])
            case "call" if node.text == "sqrt" and len(parts) == 1:
                return f"√{self._held(parts[0], 'add mul div term pow')}"
            case "call" if node.text == "phasor":
                return "∠".join(self._held(part, "add div") for part in parts)
            case "call" | "apply":
                return self._call(node, "")
            case "unit":
                return pretty_unit(node.text)
            case "degree":
                return self._held(parts[0], "" if node.text else "add div") + "°" * (
                    node.text in ("", "label")
                )
            case "factorial":
                return self._held(parts[0], "add mul div term pow") + node.text
            case "prime":
                return f"{self(parts[0])}'"
            case "differential":
                return f"d{self(parts[0])}"
            case "rate" if parts[0].core.kind in ("name", "apply"):
                return f"{node.text}{self(parts[0])}/{node.text}{self(parts[1])}"
            case "rate":
                return f"{node.text}/{node.text}{self(parts[1])} {self._held(parts[0], 'add mul div term')}"
            case "integral" | "sum" | "product" | "limit" | "between" | "at":
                return self._operator(node)
            case "set":
                return _SETS[node.text[0]] + node.text[1:]
            case "name" | "number" | "constant" | "nabla":
                return _name(node.text)
        return self._beyond_scalars(node)

    def _product(self, factors: tuple[Node, ...]) -> str:
        """Between scalars every product is a dot. Beside a vector, a dot is only the printed one."""
        text = self._factor(factors[0], len(factors) > 1)
        for before, factor in pairwise(factors):
            are_numbers = "number" in (before.core.kind, factor.core.kind)
            if factor.kind == "unit":
                sign = " "
            elif factor.joint and not are_numbers:
                sign = factor.joint
            elif _is_nabla(before):
                sign = ""
            else:
                sign = " " if _has_vectors(before) or _has_vectors(factor) else "·"
            text += sign + self._factor(factor, True)
        return text

    def _beyond_scalars(self, node: Node) -> str:
        parts, text = node.children, node.text
        match node.kind:
            case "matrix":
                width = int(text.partition("x")[2])
                rows = (self._listed(parts[n : n + width]) for n in range(0, len(parts), width))
                return f"[{'; '.join(rows)}]"
            case "list":
                return f"{text[:1]}{self._listed(parts)}{CLOSING.get(text, '')}"
            case "transpose":
                return self._held(parts[0], _LOOSE) + text.replace("T", "ᵀ")
            case "norm":
                return f"‖{self(parts[0])}‖" + f"_{text}" * bool(text)
            case "accent" if text == "*":
                return f"{self._held(parts[0], _LOOSE)}*"
            case "accent":
                return f"{_ACCENTS.get(text, 'accent')}({self(parts[0])})"
            case "labelled":
                return f"{self._held(parts[0], _LOOSE)}_{text}"
            case "moment" | "order" | "transform":
                brackets = {"moment": "[]", "order": "()", "transform": "{}"}[node.kind]
                name = text.replace("L", "ℒ").replace("F", "ℱ").replace("^-1", "⁻¹")
                return f"{name}{brackets[0]}{self._listed(parts)}{brackets[1]}"
            case "given" | "all":
                return (", " if node.kind == "given" else " and ").join(map(self, parts))
            case "cases":
                pairs = zip(parts[::2], parts[1::2], strict=True)
                rows = (
                    f"{self(v)} {'if ' * (c.kind != 'otherwise')}{self(c).removeprefix('if ')}"
                    for v, c in pairs
                )
                return f"{{{'; '.join(rows)}}}"
            case "otherwise" | "dots":
                return "…" if node.kind == "dots" else node.kind
            case "region":
                sign, _, measure = text.partition(" ")
                is_inside = any(part.kind == "differential" for part in parts[0].children)
                return f"{sign} {self._held(parts[0], 'add')} {measure * (not is_inside)}".strip()
        return self._opaque(node)

    def _opaque(self, node: Node) -> str:
        parts, text = node.children, node.text
        if not parts:
            return text
        if text in _INFIXES and len(parts) == 2:
            return f"({self(parts[0])} {text} {self(parts[1])})"
        if text == "at":
            return f"{self._held(parts[0], _LOOSE)}({self._listed(parts[1:])})"
        if text[0] == "^":
            return self._held(parts[0], _LOOSE) + text
        if text[0] in CLOSING and len(text) > 1:
            bar = f" {text[1]} " if text[2:] else ", "
            inside = bar.join(map(self, parts[: len(text) - 1])) + "".join(
                f", {self(p)}" for p in parts[len(text) - 1 :]
            )
            return text[0] + inside + text[-1]
        return f"{text}({self._listed(parts)})"

    def _listed(self, parts: tuple[Node, ...]) -> str:
        return "".join(f"{' |' if p.kind == 'given' else ','} {self(p)}" for p in parts)[
            2:
        ].lstrip()

    def _operator(self, node: Node) -> str:
        body = self._held(node.children[0], "add" * (node.kind not in ("between", "at")))
        variable, *ends = [self(part) for part in node.children[1:]] or [""]
        span = "…".join(ends)
        match node.kind:
            case "integral":
                return f"∫{f'[{span}]' * bool(ends)} {body} d{variable}"
            case "limit":
                return f"lim[{variable}→{span}{node.text}] {body}"
            case "between" | "at":
                return f"[{body}]({variable}={span})"
        limits = f"[{variable}]" if span.endswith(TERM_COUNT) else f"[{variable}={span}]"
        return f"{'Σ' if node.kind == 'sum' else 'Π'}{limits * bool(ends)} {body}"

    def _signed(self, term: Node, space: str) -> str:
        sign = self._marked(term.text.replace("-", "−"), term.head)
        return f"{sign}{space}{self(term.children[0])}"

    def _factor(self, node: Node, has_company: bool) -> str:
        return self._held(node, "add div term rate limit" if has_company else "add")

    def _held(self, node: Node, loose_kinds: str) -> str:
        return f"({self(node)})" if node.core.kind in loose_kinds.split() else self(node)

    def _call(self, node: Node, power: str) -> str:
        name = self._marked(_name(node.text), node.head)
        if node.text == "log" and node.children[1:]:
            return f"{name}_{self(node.children[1])}{power}({self(node.children[0])})"
        name = "root" if node.text == "sqrt" else name
        return f"{name}{power}({', '.join(map(self, node.children))})"

    def _power(self, node: Node) -> str:
        base, exponent = node.children
        whole = exponent.core.kind == "number" and exponent.core.text.isdigit()
        raised = (
            self(exponent).translate(_RAISED)
            if whole
            else f"^{self._held(exponent, 'add mul div term')}"
        )
        raised = self._marked(raised, node.head)
        if whole and base.kind == "call" and base.text != "sqrt":
            return self._call(base, raised)
        return self._held(base, "add mul div term pow rate") + raised
