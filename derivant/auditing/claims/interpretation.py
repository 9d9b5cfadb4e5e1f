"""Says what each name in a claim and its givens stands for, where no script does."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from derivant.auditing.claims.complexes import complex_names
from derivant.auditing.claims.families import family_of, member
from derivant.auditing.claims.notation import Notation
from derivant.auditing.claims.transforms import transforms_in
from derivant.auditing.claims.trees import names_in, nodes_in, symbol
from derivant.checking.calculus import Partial, Rate
from derivant.checking.functions import Preimage
from derivant.letters import Role
from derivant.names import underived
from derivant.reading.choices import Choices
from derivant.reading.expressions import PRIME, UNKNOWN, signature
from derivant.reading.operators import TERM_COUNT
from derivant.reading.tree import Node

_BAR, _HAT = "\u0304", "\u0302"
_SEQUENCE = re.compile(rf"(.+)_([{Role.INDEX.value}])(?:[+-]\d)?")


@dataclass(frozen=True)
class Interpretation:
    """`conventions` are equations that go without saying, such as what x̄ is.

    A counterexample is not trusted where there is a `doubt`. Where there is a `hesitation`, it is
    trusted only if a small repair exists too.
    """

    meanings: dict[str, sp.Expr]
    conventions: list[sp.Rel]
    is_complex: bool
    doubt: str
    hesitation: str
    is_many_valued: bool


def interpreted(
    givens: Sequence[Node], links: Sequence[Node], notation: Notation, choices: Choices
) -> Interpretation:
    return _Interpreter(givens, links, notation, choices).result()


class _Interpreter:
    def __init__(
        self, givens: Sequence[Node], links: Sequence[Node], notation: Notation, choices: Choices
    ) -> None:
        self._notation = notation
        self._givens, self._links, self._choices = givens, links, choices
        self._trees = trees = [*givens, *links]
        self._names = [name for name in names_in(*trees) if name not in notation.meanings]
        self._calls = [c for c in nodes_in(trees, "apply") if signature(c) not in notation.meanings]
        self._meanings: dict[str, sp.Expr] = {name: symbol(name) for name in self._names}
        self._conventions: list[sp.Rel] = []
        self._meanings |= notation.meanings
        # What each equation's left side is set equal to, where that side is one name.
        self._bodies: dict[str, Node] = {}
        for tree in trees:
            if tree.text == "=" and tree.children[0].core.kind in ("name", "apply"):
                self._bodies.setdefault(tree.children[0].core.text, tree.children[1])
        self._given_subjects = {tree.children[0].core.text for tree in givens if tree.text == "="}

    def result(self) -> Interpretation:
        for call in self._calls:
            stem = underived(call.text)[0]
            self._meanings[f"{stem}()"] = symbol(stem)
            function, value = call.text.removesuffix("^-1"), sp.Dummy(real=True)
            is_inverse = function != call.text and len(call.children) == 1
            if is_inverse and any(other.text == function for other in self._calls):
                self._meanings[signature(call)] = sp.Lambda(
                    value, Preimage(symbol(function), value)
                )
        self._read_derivatives()
        self._read_families()
        numbers = complex_names(self._givens, self._links, self._meanings, self._choices)
        transforms = transforms_in(self._givens, self._links, self._choices)
        meanings = self._meanings | numbers.meanings | transforms.meanings | {UNKNOWN: sp.S.One}
        return Interpretation(
            meanings,
            [*self._conventions, *transforms.conventions],
            numbers.is_complex or any(meaning.has(sp.I) for meaning in meanings.values()),
            self._notation.doubt or numbers.doubt or _reordered_hats(self._links),
            self._hesitation(),
            self._notation.is_many_valued,
        )

    def _read_derivatives(self) -> None:
        marked = [name for name in self._names if _primes(name)[1]]
        stems = {_primes(name)[0] for name in marked}
        for name in marked:
            stem, order = _primes(name)
            is_dotted = "'" not in name and "^" not in name
            variable = Role.TIME.value if is_dotted else self._variable_of(stem, stems)
            if self._is_derivative(name, stem, variable, is_dotted):
                self._meanings[name] = _nested(Rate, symbol(stem), [variable] * order)
        for name in self._names:
            stem, _, letters = name.partition("_")
            uses = [names_in(call) for call in self._calls if call.text == stem]
            variables = (
                uses[0] if uses else names_in(self._bodies[stem]) if stem in self._bodies else []
            )
            if letters and set(letters) <= set(Role.VARIABLE.among(variables)):
                note = "subscripts such as x are partial derivatives"
                options = [(True, note), (False, "")][: 1 + self._brings_new_names()]
                if self._choices.convention("subscripts", options):
                    self._meanings[name] = _nested(Partial, symbol(stem), list(letters))
        if primed := nodes_in(self._trees, "prime"):
            inside = [name for name in names_in(*primed) if name not in stems]
            self._meanings[PRIME] = symbol(self._chosen([*inside, *self._arguments()], stems))

    def _is_derivative(self, name: str, stem: str, variable: str, is_dotted: bool) -> bool:
        operands = [node.children[0] for node in nodes_in(self._trees, "rate", "prime")]
        orders = {_primes(other)[1] for other in self._names if _primes(other)[0] == stem}
        is_called = any(underived(call.text)[0] == stem for call in self._calls)
        operands += (
            nodes_in(self._trees, "integral") if stem in Role.BY_PARTS and len(orders) > 1 else []
        )
        if is_called or stem in names_in(*operands) or (is_dotted and len(orders) > 1):
            return True
        beside = [
            tree for tree in self._trees if stem in names_in(tree) and variable in names_in(tree)
        ]
        is_tied = any(tree in self._givens or stem in self._bodies for tree in beside)
        is_tied |= (
            stem in Role.SOLUTION
            and stem in self._bodies
            and stem not in self._given_subjects
            and name in names_in(*self._givens)
        )
        if "^" in name and not (is_tied and 0 in orders):
            return False
        if len(orders) < 2 or not (is_tied or (max(orders) > 1 and Role.FUNCTION.begins(stem))):
            return False
        options = [(True, f"a prime is a derivative along {variable}"), (False, "")]
        if not Role.FUNCTION.begins(stem) and variable not in Role.ABSCISSA:
            options.reverse()
        elif not self._brings_new_names():
            options.pop()
        return self._choices.convention("primes", options)

    def _brings_new_names(self) -> bool:
        given = {_primes(name)[0].partition("_")[0] for name in names_in(*self._givens)}
        given |= {call.text for call in nodes_in(self._givens, "apply")}
        subjects = [link.children[0].core.text for link in self._links]
        claimed = {_primes(name)[0].partition("_")[0] for name in names_in(*self._links)}
        return bool(claimed - given) and not any(subject in given for subject in subjects)

    def _variable_of(self, stem: str, stems: set[str]) -> str:
        calls = [call for call in self._calls if underived(call.text)[0] == stem]
        declared = [name for call in calls for name in names_in(call) if name in Role.VARIABLE]
        declared += [
            node.children[1].core.text for node in nodes_in(self._trees, "rate", "integral")
        ]
        body = [self._bodies[stem]] if stem in self._bodies else self._trees
        return declared[0] if declared else self._chosen(names_in(*body), stems)

    def _arguments(self) -> list[str]:
        return [name for call in self._calls for name in names_in(call)]

    def _chosen(self, names: list[str], stems: set[str]) -> str:
        usual = Role.PRIMED_ALONG.among(set(names) - stems)
        options = [
            (letter, f"a prime is a derivative along {letter}" * (n > 0))
            for n, letter in enumerate(usual[:2])
        ]
        unseen = next((letter for letter in Role.PRIMED_ALONG.value if letter not in stems), "")
        return self._choices.convention("variable", options or [(unseen, "")])

    def _read_families(self) -> None:
        sums = [node for node in nodes_in(self._trees, "sum", "product") if node.children[1:]]
        indices = {node.children[1].text for node in (*sums, *nodes_in(self._trees, "limit"))}
        indices -= set(Role.COORDINATE.value)
        for name, body in self._bodies.items():
            found = _SEQUENCE.fullmatch(name)
            if found and name in self._given_subjects and name[-1] in names_in(body):
                indices.add(found[2])
        has_dots = bool(nodes_in(self._trees, "dots"))
        for found in filter(None, map(_SEQUENCE.fullmatch, self._names)):
            if has_dots or self._is_solved_for(found[0], found[1], found[2]):
                indices.add(found[2])
        # p_j is only a name, if nothing runs over its j and nothing beside it has one.
        indexed = set(names_in(*sums, *nodes_in(self._trees, "limit")))
        for tree in self._trees:
            own_names = [n for n in names_in(tree) if n in indices or family_of(n, indices)]
            indexed |= set(own_names if own_names[1:] or has_dots else ())
        patterns = {one for name in indexed if (one := family_of(name, indices))}
        for name in self._names:
            own = next(filter(None, (member(name, *pattern) for pattern in sorted(patterns))), None)
            self._meanings[name] = self._meanings[name] if own is None else own
        if TERM_COUNT in self._names:
            counts = [
                (name, f"each sum has {name} terms") for name in Role.COUNT.among(self._names)
            ]
            self._meanings[TERM_COUNT] = symbol(
                self._choices.convention("count", counts or [("N", "")])
            )
        for node in sums:
            self._read_means(node)

    def _is_solved_for(self, name: str, stem: str, index: str) -> bool:
        """Whether a claim gives a formula for a_n, and a given ties a_n to its neighbours."""
        claim = self._links[0]
        is_formula = claim.children[0].core.text == name and index in names_in(claim.children[1])
        steps = (
            [one for one in names_in(given) if one.startswith(f"{stem}_{index}")]
            for given in self._givens
        )
        return is_formula and any(len(members) > 1 for members in steps)

    def _read_means(self, total: Node) -> None:
        body, index, lower, upper = total.children
        for name in names_in(body):
            mean = name.partition("_")[0] + _BAR
            is_open = mean in self._names and mean not in self._bodies and lower.core.text == "1"
            is_new = all(known.lhs != symbol(mean) for known in self._conventions)
            if (
                is_open
                and is_new
                and name == f"{mean[:-1]}_{index.text}"
                and upper.core.kind == "name"
            ):
                note = "a barred symbol is the mean of its family"
                if self._choices.convention("mean", [(False, ""), (True, note)]):
                    count = self._meanings[upper.core.text]
                    value = sp.Sum(self._meanings[name], (symbol(index.text), 1, count)) / count
                    self._conventions.append(sp.Eq(symbol(mean), value, evaluate=False))

    def _hesitation(self) -> str:
        for name in _always_bracketed(self._trees):
            return f"{name} may be a function, and not a factor"
        given = names_in(*self._givens)
        for name in names_in(*self._links):
            found = _SEQUENCE.fullmatch(name)
            is_shifted = found and any(
                n.startswith(f"{found[1]}_") and n[-1].isdigit() and found[2] in n
                for n in self._names
            )
            if is_shifted and name not in given and self._meanings[name].is_Symbol:
                return f"nothing says how {name} is related to the rest of its sequence"
        return ""


def _reordered_hats(links: Sequence[Node]) -> str:
    """Operators and unit vectors need not commute."""
    products = nodes_in(links, "mul")
    hatted = {tuple(f.text for f in one.children if _HAT in f.text) for one in products}
    is_reordered = any(order != order[::-1] and order[::-1] in hatted for order in hatted)
    return "its hatted symbols may not commute" * is_reordered


def _always_bracketed(trees: Sequence[Node]) -> Iterator[str]:
    products = nodes_in(trees, "mul")
    pairs = (
        pair
        for product in products
        for pair in zip(product.children, product.children[1:], strict=False)
    )
    before = [
        name
        for name, after in pairs
        if name.kind == "name" and after.text in ("(", "[", "{") and after.span[0] == name.span[1]
    ]
    for name in dict.fromkeys(node.text for node in before):
        if all(node in before for node in nodes_in(trees, "name") if node.text == name):
            yield name


def _primes(name: str) -> tuple[str, int]:
    if order := re.fullmatch(r"(.+)\^\((\d)\)", name):
        return order[1], int(order[2])
    return underived(name)


def _nested(rate: type[Rate], function: sp.Expr, variables: Sequence[str]) -> sp.Expr:
    for variable in variables:
        function = rate(function, symbol(variable))
    return function
