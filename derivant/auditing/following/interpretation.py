"""Says what each name in a claim and its givens stands for, where no script does."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from derivant.checking.calculus import Partial, Rate
from derivant.checking.functions import Applied, Member
from derivant.letters import Role
from derivant.names import underived
from derivant.reading.choices import Choices
from derivant.reading.errors import BeyondReader
from derivant.reading.expressions import PRIME
from derivant.reading.operators import TERM_COUNT
from derivant.reading.tree import Node

_BAR = "\u0304"
_INDEX = re.compile(r"(?:[+-]?(?:\d{1,3}[a-z]?|[a-zA-Zα-ω]))(?:[+-](?:\d{1,3}[a-z]?|[a-zA-Z]))*")
_SEQUENCE = re.compile(rf"(.+)_([{Role.INDEX.value}])(?:[+-]\d)?")
_X, _Y = sp.symbols("x′′ y′′", real=True)
_STANDARD = {
    "Γ": ("the gamma function", sp.gamma(_X)),
    "ζ": ("Riemann's zeta function", sp.zeta(_X)),
}
_CUSTOMARY = {
    "B": ("the beta function", sp.beta(_X, _Y)),
    "ψ": ("the digamma function", sp.polygamma(0, _X)),
}
_CUSTOMARY |= {"σ": ("the logistic function", 1 / (1 + sp.exp(-_X)))}
_CUSTOMARY |= {"Φ": ("the normal distribution function", (1 + sp.erf(_X / sp.sqrt(2))) / 2)}
_CUSTOMARY |= {"sinc": ("sin(x)/x", sp.sin(_X) / _X), "sigmoid": _CUSTOMARY["σ"]}
_BESSEL = {"J": sp.besselj, "Y": sp.bessely, "I": sp.besseli, "K": sp.besselk}


@dataclass(frozen=True)
class Interpretation:
    """`conventions` are equations that go without saying, such as what Γ is.

    A counterexample is not trusted where there is a `doubt`. Where there is a `hesitation`, it is
    trusted only if a small repair exists too.
    """

    meanings: dict[str, sp.Expr]
    conventions: list[sp.Rel]
    is_complex: bool
    doubt: str
    hesitation: str


def interpreted(givens: Sequence[Node], links: Sequence[Node], choices: Choices) -> Interpretation:
    return _Interpreter(givens, links, choices).result()


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def _nodes(trees: Sequence[Node], *kinds: str) -> list[Node]:
    return [node for tree in trees for _, node in tree.walk() if node.kind in kinds]


def _names(*trees: Node) -> list[str]:
    return list(dict.fromkeys(node.text for node in _nodes(trees, "name")))


class _Interpreter:
    def __init__(self, givens: Sequence[Node], links: Sequence[Node], choices: Choices) -> None:
        self._givens, self._links, self._choices = givens, links, choices
        self._trees = trees = [*givens, *links]
        self._names = _names(*trees)
        self._calls = _nodes(trees, "apply")
        self._meanings: dict[str, sp.Expr] = {name: symbol(name) for name in self._names}
        self._conventions: list[sp.Rel] = []
        self._doubt = ""
        # What each equation's left side is set equal to, where that side is one name.
        self._bodies: dict[str, Node] = {}
        for tree in trees:
            if tree.text == "=" and tree.children[0].core.kind in ("name", "apply"):
                self._bodies.setdefault(tree.children[0].core.text, tree.children[1])
        self._given_subjects = {tree.children[0].core.text for tree in givens if tree.text == "="}

    def result(self) -> Interpretation:
        is_complex = any(
            node.text in Role.IMAGINARY_UNIT for node in _nodes(self._trees, "constant")
        )
        self._read_functions()
        self._read_derivatives()
        self._read_families()
        self._read_conjugates(is_complex)
        return Interpretation(
            self._meanings, self._conventions, is_complex, self._doubt, self._hesitation()
        )

    def _read_functions(self) -> None:
        for call in self._calls:
            stem = underived(call.text)[0]
            if f"{stem}()" in self._meanings:
                continue
            self._meanings[f"{stem}()"] = symbol(stem)
            meaning, value = _STANDARD.get(stem) or _CUSTOMARY.get(stem) or self._bessel(stem)
            parameters = [p for p in (_X, _Y) if value is not None and value.has(p)]
            if (
                stem in self._given_subjects
                or stem in self._names
                or len(parameters) != len(call.children)
            ):
                continue
            options = [(False, ""), (True, f"{stem} is {meaning}")]
            if stem in _STANDARD:
                options = [(True, ""), (False, "")][: 1 + self._is_named_here(stem)]
            if self._choices.convention("Bessel" if stem[0] in _BESSEL else stem, options):
                self._conventions.append(
                    sp.Eq(Applied(symbol(stem), 0, *parameters), value, evaluate=False)
                )

    def _bessel(self, stem: str) -> tuple[str, sp.Expr | None]:
        letter, _, order = stem.partition("_")
        if letter in _BESSEL and _INDEX.fullmatch(order):
            return "a Bessel function", _BESSEL[letter](_index(order), _X)
        return "", None

    def _is_named_here(self, stem: str) -> bool:
        """Whether a claim such as Γ(z) = ρz may only be giving the letter a meaning of its own."""
        body = self._bodies.get(stem)
        is_plain = body is not None and not _nodes(
            [body], "integral", "sum", "product", "factorial", "apply"
        )
        return is_plain and all(call.children[0].core.kind == "name" for call in self._calls)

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
            uses = [_names(call) for call in self._calls if call.text == stem]
            variables = (
                uses[0] if uses else _names(self._bodies[stem]) if stem in self._bodies else []
            )
            if letters and set(letters) <= set(Role.VARIABLE.among(variables)):
                note = "subscripts such as x are partial derivatives"
                options = [(True, note), (False, "")][: 1 + self._brings_new_names()]
                if self._choices.convention("subscripts", options):
                    self._meanings[name] = _nested(Partial, symbol(stem), list(letters))
        if primed := _nodes(self._trees, "prime"):
            inside = [name for name in _names(*primed) if name not in stems]
            self._meanings[PRIME] = symbol(self._chosen([*inside, *self._arguments()], stems))

    def _is_derivative(self, name: str, stem: str, variable: str, is_dotted: bool) -> bool:
        operands = [node.children[0] for node in _nodes(self._trees, "rate", "prime")]
        orders = {_primes(other)[1] for other in self._names if _primes(other)[0] == stem}
        is_called = any(underived(call.text)[0] == stem for call in self._calls)
        operands += (
            _nodes(self._trees, "integral") if stem in Role.BY_PARTS and len(orders) > 1 else []
        )
        if is_called or stem in _names(*operands) or (is_dotted and len(orders) > 1):
            return True
        beside = [tree for tree in self._trees if stem in _names(tree) and variable in _names(tree)]
        is_tied = any(tree in self._givens or stem in self._bodies for tree in beside)
        is_tied |= (
            stem in Role.SOLUTION
            and stem in self._bodies
            and stem not in self._given_subjects
            and name in _names(*self._givens)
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
        given = {_primes(name)[0].partition("_")[0] for name in _names(*self._givens)}
        given |= {call.text for call in _nodes(self._givens, "apply")}
        subjects = [link.children[0].core.text for link in self._links]
        claimed = {_primes(name)[0].partition("_")[0] for name in _names(*self._links)}
        return bool(claimed - given) and not any(subject in given for subject in subjects)

    def _variable_of(self, stem: str, stems: set[str]) -> str:
        calls = [call for call in self._calls if underived(call.text)[0] == stem]
        declared = [name for call in calls for name in _names(call) if name in Role.VARIABLE]
        declared += [node.children[1].core.text for node in _nodes(self._trees, "rate", "integral")]
        body = [self._bodies[stem]] if stem in self._bodies else self._trees
        return declared[0] if declared else self._chosen(_names(*body), stems)

    def _arguments(self) -> list[str]:
        return [name for call in self._calls for name in _names(call)]

    def _chosen(self, names: list[str], stems: set[str]) -> str:
        usual = Role.PRIMED_ALONG.among(set(names) - stems)
        options = [
            (letter, f"a prime is a derivative along {letter}" * (n > 0))
            for n, letter in enumerate(usual[:2])
        ]
        unseen = next((letter for letter in Role.PRIMED_ALONG.value if letter not in stems), "")
        return self._choices.convention("variable", options or [(unseen, "")])

    def _read_families(self) -> None:
        sums = [node for node in _nodes(self._trees, "sum", "product") if node.children[1:]]
        indices = {node.children[1].text for node in (*sums, *_nodes(self._trees, "limit"))}
        indices -= set(Role.COORDINATE.value)
        for name, body in self._bodies.items():
            found = _SEQUENCE.fullmatch(name)
            if found and name in self._given_subjects and name[-1] in _names(body):
                indices.add(found[2])
        patterns = {one for name in self._names if (one := _family_of(name, indices))}
        for name in self._names:
            own = next(
                filter(None, (_member(name, *pattern) for pattern in sorted(patterns))), None
            )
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

    def _read_means(self, total: Node) -> None:
        body, index, lower, upper = total.children
        for name in _names(body):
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

    def _read_conjugates(self, is_complex: bool) -> None:
        for name in self._names:
            plain = name.replace(_BAR, "").removesuffix("^*")
            if plain != name and plain in self._names and name not in self._given_subjects:
                if is_complex and plain in self._given_subjects:
                    self._meanings[name] = sp.conjugate(symbol(plain), evaluate=False)
                elif is_complex or Role.COMPLEX.begins(plain):
                    self._doubt = (
                        f"{name} may be a complex conjugate, and nothing says what {plain} is"
                    )
        is_split = any(node.text in ("re", "im") for node in _nodes(self._trees, "call"))
        if (is_complex or is_split) and any(
            Role.COMPLEX.begins(n) and n not in self._given_subjects for n in _names(*self._links)
        ):
            self._doubt = "z and w may be complex, and nothing says what they are"

    def _hesitation(self) -> str:
        for name in _always_bracketed(self._trees):
            return f"{name} may be a function, and not a factor"
        given = _names(*self._givens)
        for name in _names(*self._links):
            found = _SEQUENCE.fullmatch(name)
            is_shifted = found and any(
                n.startswith(f"{found[1]}_") and n[-1].isdigit() and found[2] in n
                for n in self._names
            )
            if is_shifted and name not in given and self._meanings[name].is_Symbol:
                return f"nothing says how {name} is related to the rest of its sequence"
        return ""


def _always_bracketed(trees: Sequence[Node]) -> Iterator[str]:
    products = _nodes(trees, "mul")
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
        if all(node in before for node in _nodes(trees, "name") if node.text == name):
            yield name


def _primes(name: str) -> tuple[str, int]:
    if order := re.fullmatch(r"(.+)\^\((\d)\)", name):
        return order[1], int(order[2])
    return underived(name)


def _nested(rate: type[Rate], function: sp.Expr, variables: Sequence[str]) -> sp.Expr:
    for variable in variables:
        function = rate(function, symbol(variable))
    return function


def _family_of(name: str, indices: set[str]) -> tuple[str, str, int] | None:
    """What stands before and after the index in a name such as W_si, and how many indices it has."""
    stem, joint, label = name.partition("^(") if "^(" in name else name.partition("_")
    label = label.removesuffix(")")
    if not joint or not indices & set(label):
        return None
    for start in range(len(label)):
        parts = _indices(label[start:], indices)
        if parts and any(letter in indices for letter in parts[0]):
            if label[start - 1 : start].isalpha() and start > 1:
                return None  # A word such as `max`.
            return stem + joint + label[:start], ")" * (joint != "_"), len(parts)
    if re.search(r"[+\-,]", label):
        raise BeyondReader(f"the index in {name} is beyond the reader", 0)
    return None


def _indices(text: str, bound: set[str]) -> list[str] | None:
    parts = (
        list(text)
        if len(text) > 1 and set(text) <= bound | set(Role.INDEX.value)
        else text.split(",")
    )
    return parts if all(_INDEX.fullmatch(part) for part in parts) else None


def _member(name: str, before: str, after: str, count: int) -> sp.Expr | None:
    text = name[len(before) : len(name) - len(after)]
    if not (name.startswith(before) and name.endswith(after) and text):
        return None
    parts = list(text) if len(text) == count > 1 else text.split(",")
    if len(parts) != count or not all(_INDEX.fullmatch(part) for part in parts):
        return None
    return Member(symbol(f"{before}•{after}"), *map(_index, parts))


def _index(text: str) -> sp.Expr:
    terms = re.findall(r"([+-]?)(?=\w)(\d*)([^\W\d]?)", text)
    return sp.Add(
        *(int(f"{sign}{n or 1}") * (symbol(letter) if letter else 1) for sign, n, letter in terms)
    )
