"""Finds the special functions and constants in a claim by their notation.

A word such as Ai has one meaning. A letter such as J may be the author's own, so that its
customary meaning is only one reading, which can make a claim hold and never refutes it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from derivant.auditing.claims.lookup import Meaning, Scripted, looked_up, parameter
from derivant.auditing.claims.operators import operator_meaning
from derivant.auditing.claims.trees import bound_in, names_in, nodes_in, subjects_of
from derivant.letters import Role
from derivant.names import underived
from derivant.reading.choices import Choices
from derivant.reading.expressions import signature
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

Links = tuple[Node, ...]

_MANY_VALUED = re.compile(r"\b(?:Ln|Log|Arc[a-z]+)\b")
_NUMBERED = re.compile(r"\^\s*\{?\((\d)\)")
_BRACKETED_NAME = re.compile(r"(?:\\left)?\(")
_ANALYSIS = ("integral", "sum", "product", "limit", "dots", "order", "transform")


@dataclass(frozen=True)
class Notation:
    """`meanings` are for a `Builder`. `doubt` says why they cannot be the ground of a refutation."""

    meanings: dict[str, sp.Expr]
    doubt: str
    is_many_valued: bool
    is_long_shot: bool
    """Whether it takes plain letters, as in F(x) or γ, for special ones: it counts only if it holds."""


def with_notation(
    chains: Sequence[Links], sources: Sequence[str], choices: Choices
) -> tuple[list[Links], Notation]:
    """The chains with each special function as one `apply`. The last of them is the claim."""
    everything = _Finder(chains, sources, choices, functions=True, constants=True)
    functions, constants = everything.customary_functions, everything.customary_constants
    options = [(True, True)] * bool(functions or constants)
    options += [(True, False)] * bool(functions and constants)
    # A lone letter with one argument, as in F(x), is most often the author's own.
    options.insert(len(options) * (everything.is_telling or everything.is_analysis), (False, False))
    picked = choices.convention("notation", [(option, "") for option in options])
    found = everything if all(picked) else _Finder(chains, sources, choices, *picked)
    choices.notes.update(dict.fromkeys(found.notes))
    letters = found.customary_functions + found.customary_constants
    doubt = f"{letters[0]} may be the author's own" if letters else ""
    is_many_valued = bool(_MANY_VALUED.search(sources[-1]))
    return found.chains, Notation(
        found.meanings, doubt, is_many_valued, bool(letters) and not found.is_telling
    )


class _Finder:
    def __init__(
        self,
        chains: Sequence[Links],
        sources: Sequence[str],
        choices: Choices,
        functions: bool,
        constants: bool,
    ) -> None:
        self._choices, self._functions, self._constants = choices, functions, constants
        self._claim = chains[-1]
        givens = [link for chain in chains[:-1] for link in chain]
        trees = [*givens, *self._claim]
        self._own = subjects_of(givens) | bound_in(trees)
        self._own |= {underived(call.text)[0] for call in nodes_in(givens, "apply")} - {"Γ", "ζ"}
        originals = nodes_in(nodes_in(trees, "transform"), "name", "apply")
        self._own |= {underived(original.text)[0].upper() for original in originals}
        self._bounded = set(names_in(*givens))
        self.is_analysis = bool(nodes_in(trees, *_ANALYSIS))
        self.is_telling = False
        """Whether a notation that was found would be an odd one for a function of the author's."""
        self.meanings: dict[str, sp.Expr] = {}
        self.notes: list[str] = []
        self.customary_functions: list[str] = []
        self.customary_constants: list[str] = []
        self._done: dict[Node, Node] = {}  # Neighbouring links share a side.
        self.chains: list[Links] = []
        for chain, self._source in zip(chains, sources, strict=True):
            self.chains.append(tuple(map(self._rewritten, chain)))
        for name in names_in(*self.chains[-1]) if constants else ():
            self._constant(name)

    def _rewritten(self, node: Node) -> Node:
        if node not in self._done:
            self._done[node] = self._rewrite(node).joined_by(node.joint)
        return self._done[node]

    def _rewrite(self, node: Node) -> Node:
        if node.kind == "pow" and node.children[0].kind in ("apply", "opaque"):
            call, script = node.children
            is_before = call.children and script.span[1] <= call.children[0].span[0]
            if is_before and (found := self._call(call, script, call.children, node)):
                return found
        if node.kind in ("apply", "opaque") and (
            found := self._call(node, None, node.children, node)
        ):
            return found
        if node.kind == "opaque" and (operator := operator_meaning(node)):
            self.meanings[signature(node)] = operator[0]
            self.notes += filter(None, operator[1:])
        if found := self._rising_factorial(node):
            return found
        parts = self._applied(node.children) if node.kind == "mul" else node.children
        parts = tuple(map(self._rewritten, parts))
        return node if parts == node.children else node.with_children(*parts)

    def _applied(self, factors: Sequence[Node]) -> tuple[Node, ...]:
        """The factors, with each name that the table knows applied to the bracket after it."""
        result: list[Node] = []
        for factor in factors:
            head = result[-1].core if result and not factor.joint else factor
            name, script = head.children if head.kind == "pow" else (head, None)
            bracket = factor.children[0] if factor.kind == "pow" else factor
            is_bracket = bracket.kind in ("group", "list") and bracket.text == "("
            is_word = len(Scripted.of(name.core.text).stem) > 2
            found = None
            if head is not factor and name.core.kind == "name" and (is_bracket or is_word):
                arguments = bracket.children if is_bracket else (factor,)
                whole = replace(head, span=(result[-1].span[0], bracket.span[1]))
                found = self._call(name.core, script, arguments, whole)
            if found and is_bracket and bracket is not factor:
                found = replace(
                    factor.with_children(found, factor.children[1]),
                    span=(found.span[0], factor.span[1]),
                )
            if found:
                found = found.joined_by(result.pop().joint)
                self._done[found] = found
            result.append(found or factor)
        return tuple(result)

    def _call(
        self, name: Node, script: Node | None, arguments: Sequence[Node], whole: Node
    ) -> Node | None:
        """The call, if its notation is known. A superscript is a parameter or else a power."""
        texts = [name.text]
        # The reader takes the (1) of a Hankel function for a derivative.
        if kind_number := _NUMBERED.search(self._source, *name.head):
            unprimed = name.text.replace("'", "", int(kind_number[1]))
            texts.insert(0, f"{unprimed}^({kind_number[1]})")
        if script is not None:
            texts.insert(0, f"{name.text}^{plain_part(script).replace('−', '-').replace(' ', '')}")
        options = [
            (text, meaning)
            for text in texts
            for meaning in looked_up(Scripted.of(text), len(arguments))
            if self._may_mean(name.text, meaning, arguments)
        ]
        if not options:
            return None
        kind = f"meaning of {Scripted.of(name.text).stem} {len(arguments)} {len(options)}"
        text, meaning = self._choices.convention(kind, [(option, "") for option in options])
        stem = Scripted.of(text).stem
        if not meaning.is_sure:
            self.customary_functions.append(stem)
            has_parameters = any(one.core.text not in Role.VARIABLE for one in arguments)
            self.is_telling |= underived(text)[0] != stem or (has_parameters and len(arguments) > 1)
        self.notes += [f"{stem} is {meaning.words}"] * (len(options) > 1 or not meaning.is_sure)
        call = Node("apply", text, tuple(map(self._rewritten, arguments)), whole.span, name.head)
        self.meanings[signature(call)] = meaning.value
        if script is None or text == texts[0]:
            return call
        return Node("pow", "", (call, self._rewritten(script)), whole.span, whole.head)

    def _may_mean(self, name: str, meaning: Meaning, arguments: Sequence[Node]) -> bool:
        if underived(name)[0] in self._own or not (meaning.is_sure or self._functions):
            return False
        subject, body = (side.core for side in self._claim[0].children)
        if subject.text != name or len(self._claim) > 1 or self._claim[0].text != "=":
            return True
        is_plain = not nodes_in([body], *_ANALYSIS, "factorial", "apply")
        if meaning.is_sure:  # Γ(z) = ρz gives the letter a meaning of its own.
            is_general = all(argument.core.kind == "name" for argument in arguments)
            return not (len(name) == 1 and is_plain and is_general)
        # S(0) = 0 is an initial value, whatever Fresnel's integral is there.
        return bool(names_in(*self._claim)) or not body.text.isdigit()

    def _rising_factorial(self, node: Node) -> Node | None:
        """(a)_n, which reads as the name a_n where its bracket holds one letter."""
        if node.kind == "name" and _BRACKETED_NAME.match(self._source, node.span[0]):
            stem, _, count = node.text.rpartition("_")
            node = Node("labelled", count, (Node("name", stem, (), node.span),), node.span)
        if not self._functions or node.kind != "labelled" or nodes_in([node], "rate"):
            return None
        if (count_value := parameter(node.text)) is None:
            return None
        start = sp.Dummy(real=True)
        self.meanings[signature(node)] = sp.Lambda(start, sp.rf(start, count_value, evaluate=False))
        self.customary_functions.append("(a)_n")
        self.notes.append("(a)_n is the rising factorial")
        self.is_telling = True
        inner = node.children[0]
        return node.with_children(inner if inner.kind == "name" else self._rewritten(inner))

    def _constant(self, name: str) -> None:
        """Only in analysis: B_2 = 1/6 may as well be any value of any B."""
        scripted = Scripted.of(name)
        is_general = any(letter.isalpha() for script in scripted.subscripts for letter in script)
        is_apt = (
            self.is_analysis
            or is_general
            or any(isinstance(meaning, sp.Lambda) for meaning in self.meanings.values())
        )
        if is_apt and name not in self._own | self._bounded:
            for meaning in looked_up(scripted, 0)[:1]:
                self.meanings[name] = meaning.value
                self.customary_constants.append(scripted.stem)
                self.notes.append(f"{scripted.stem} is {meaning.words}")
