"""Says which names stand for complex numbers, and which for the conjugates of others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from derivant.auditing.claims.trees import bound_in, names_in, nodes_in, subjects_of, symbol
from derivant.letters import Role
from derivant.reading.choices import Choices
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import signature
from derivant.reading.tree import Node

_BAR = "\u0304"
_PARTS = ("re", "im", "arg")


@dataclass(frozen=True)
class ComplexNames:
    """A complex symbol z means `Re z + i Im z`, in two real symbols of those names."""

    meanings: dict[str, sp.Expr]
    is_complex: bool
    doubt: str


def complex_names(
    givens: Sequence[Node], links: Sequence[Node], known: Mapping[str, sp.Expr], choices: Choices
) -> ComplexNames:
    trees = [*givens, *links]
    names, defined = names_in(*trees), subjects_of(givens)
    declared = {
        given.children[0].core.text
        for given in givens
        if given.text == "∈" and given.children[1].core.text == "C"
    }
    # That Re z > 0 says where a formula holds, and its real values are enough to test it.
    parts = [call for call in nodes_in(links, "call") if call.text in _PARTS]
    parts += [call for call in nodes_in(givens, "call") if call.text in _PARTS[1:]]
    has_unit = any(map(_has_unit, trees))
    is_complex = bool(has_unit or declared or parts)
    moduli = names_in(*(group for group in nodes_in(trees, "group") if group.text == "|"))

    def may_be_complex(name: str) -> bool:
        return is_complex or Role.COMPLEX.begins(name) or name in moduli

    def is_special(tree: Node) -> bool:
        return any(signature(call) in known for call in nodes_in([tree], "apply"))

    bars = [
        accent
        for accent in nodes_in(trees, "accent")
        if accent.text in (_BAR, "*")
        and (any(map(may_be_complex, names_in(accent))) or is_special(accent))
    ]
    conjugates = {
        name: plain
        for name in names
        if (plain := name.replace(_BAR, "").removesuffix("^*")) != name
        if plain in names and name not in defined and may_be_complex(plain)
    }
    if _may_be_cartesian(givens, links):
        options = [(False, ""), (True, "{} = {} + i{}".format(*Role.CARTESIAN.value))]
        if choices.convention("cartesian", options[::-1] if is_complex else options):
            point, real, imaginary = list(Role.CARTESIAN.value)
            value = symbol(real) + sp.I * symbol(imaginary)
            mirrored = {
                name: sp.conjugate(value) for name in conjugates if conjugates[name] == point
            }
            return ComplexNames({point: value, **mirrored}, True, "")
    if not (is_complex or bars or conjugates):
        return ComplexNames({}, False, "")
    operands = [node.children[0] for node in (*parts, *bars)]
    sure = declared | {*conjugates.values()} | {one.core.text for one in operands}
    unexplained = (one for one in operands if not (_has_unit(one) or is_special(one)))
    likely = sure | set(names_in(*unexplained))
    sure |= {name for name in names_in(*operands) if Role.COMPLEX.begins(name)}
    free = set(names) - conjugates.keys() - defined - _real(givens, links) - bound_in(trees)
    free = {name for name in free if isinstance(known[name], sp.Expr) and known[name].free_symbols}
    chosen = (likely | sure) & free
    if (doubtful := chosen - sure) and chosen & sure:
        note = f"{', '.join(sorted(doubtful))} {'are' if len(doubtful) > 1 else 'is'} real"
        chosen = choices.convention("complex", [(chosen, ""), (chosen & sure, note)])
    meanings = {name: _split(name) for name in sorted(chosen) if known[name].is_Symbol}
    for name, plain in conjugates.items():
        meanings[name] = sp.conjugate(meanings.get(plain, known[plain]), evaluate=False)
    operand = sp.Dummy()
    for bar in bars:
        meanings[signature(bar)] = sp.Lambda(operand, sp.conjugate(operand, evaluate=False))
    for name in sorted((declared | chosen) - meanings.keys() - defined - _named_by(links)):
        if parts or bars or conjugates or name in moduli:
            raise BeyondReader(f"{name} is complex, and varies or is one of a family", 0)
        choices.notes[f"{name} is real"] = None
    taken_as_real = [n for n in names_in(*links) if Role.COMPLEX.begins(n) and n in free - chosen]
    doubt = f"{taken_as_real[0]} may be complex" if taken_as_real and has_unit else ""
    return ComplexNames(meanings, True, doubt)


def _may_be_cartesian(givens: Sequence[Node], links: Sequence[Node]) -> bool:
    """Whether a function of z is set against a formula in x and y, and nothing ties them."""
    point, *parts = list(Role.CARTESIAN.value)
    sides = [set(names_in(side)) for link in links for side in link.children]
    functions = [n for n in nodes_in(links, "call", "apply", "pow", "group") if n.text != "("]
    is_apart = not any(point in side and side & set(parts) for side in sides)
    is_free = not {point, *parts} & (subjects_of(givens) | bound_in(links) | _named_by(links))
    return (
        is_apart and is_free and point in names_in(*functions) and parts[1] in set().union(*sides)
    )


def _split(name: str) -> sp.Expr:
    return symbol(f"Re {name}") + sp.I * symbol(f"Im {name}")


def _has_unit(tree: Node) -> bool:
    return any(
        node.text in Role.IMAGINARY_UNIT if node.kind == "constant" else node.text == "phasor"
        for node in nodes_in([tree], "constant", "call")
    )


def _named_by(links: Sequence[Node]) -> set[str]:
    """As z is by z = x + iy."""
    return subjects_of(links[:1]) - set(names_in(links[0].children[1]))


def _real(givens: Sequence[Node], links: Sequence[Node]) -> set[str]:
    """The names that are ordered or in a set of real numbers; and one that the claim defines."""
    ranged = (
        side.core.text
        for given in givens
        if given.text in "<>≤≥" or (given.text == "∈" and given.children[1].core.text != "C")
        for side in given.children
    )
    return {*ranged, *_named_by(links)}
