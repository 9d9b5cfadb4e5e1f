"""Rewrites the shorthands of a claim, such as [A, B], Δf and ∇ₓ, as the operations they stand for."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed import signs
from derivant.auditing.claims.typed.shaping import is_axis
from derivant.letters import Role
from derivant.lowering.products import transposed
from derivant.names import is_bold, underived, unstyled
from derivant.reading.tree import Node

ENTRY = "entry"
"""The function that picks one entry of an array, by its subscript."""
_BAR = "\u0304"
_INDICES = re.compile(r"[i-np-s]{1,2}|[123]{1,2}|[xyz]")
_MINUS_ONE = Node("term", "-", (Node("number", "1"),))


class Rewriter:
    """`arguments` has the variables of each function that is written with them, as in f(x, t).

    A star is a conjugate, or with `star_transposes` an adjoint. A dagger may be a pseudo-inverse.
    """

    def __init__(
        self, links: Sequence[Node], star_transposes: bool = False, dagger_inverts: bool = False
    ) -> None:
        self._star_transposes, self._dagger_inverts = star_transposes, dagger_inverts
        self._names = names = names_in(*links)
        self._has_fields = signs.shows_fields(links)
        self._letters = signs.transposing_letters(links)
        self._has_tensors = signs.has_constant_tensor(links)
        self._bars_average, self._brackets_means = (
            signs.bars_average(links),
            signs.brackets_means(links),
        )
        self._bars_conjugate = not (
            self._has_fields or self._bars_average or nodes_in(links, "moment")
        )
        rates = nodes_in(links, "rate")
        self._primes_transpose = not (rates or self._has_fields) and (
            signs.shows_matrices(links)
            or any(is_bold(n) and signs.is_capital(n) for n in names)
            or any(power.children[0].core.kind == "set" for power in nodes_in(links, "pow"))
        )
        variables = {*Role.COORDINATE.value, Role.TIME.value}
        variables |= {name for name in names if is_bold(name) and unstyled(name) in "xr"}
        variables |= {name for rate in rates for name in names_in(rate.children[1])}
        lists: dict[str, set[tuple[str, ...]]] = defaultdict(set)
        for call in nodes_in(links, "apply"):
            own = tuple(
                part.core.text if part.core.kind == "name" else "" for part in call.children
            )
            lists[underived(call.text)[0]].add(own)
        self.arguments = {
            name: min(own)
            for name, own in lists.items()
            if len(own) == 1 and variables.issuperset(min(own)) and name != "Δ"
        }

    def __call__(self, node: Node) -> Node:
        if turned := self._turned(node):
            return turned.joined_by(node.joint)
        node = node.with_children(*map(self, node.children))
        rewrite = getattr(self, f"_of_{node.kind}", None)
        return (rewrite(node) or node).joined_by(node.joint) if rewrite else node

    def _turned(self, node: Node) -> Node | None:
        found = transposed(node)
        if not found or (node.kind == "pow" and names_in(node.children[1])[0] not in self._letters):
            return None
        if self._dagger_inverts and node.text == "†":
            return _inverse(self(found[0]))
        return Node("transpose", "†" if found[1] else "T", (self(found[0]),), node.span)

    def _of_name(self, node: Node) -> Node | None:
        name = node.text
        if self._bars_average and _BAR in name:
            return Node("moment", "E", (self(Node("name", name.replace(_BAR, ""))),))
        if self._bars_average and name.endswith("'"):  # A fluctuation about the mean.
            whole = Node("name", name[:-1])
            return _difference(whole, Node("moment", "E", (whole,)))
        if name.endswith("^†"):
            return self(Node("transpose", "†", (Node("name", name[:-2]),)))
        if name.endswith("^*") and (name[:-2] in self._names or self._names_no_other(name)):
            return self(Node("accent", "*", (Node("name", name[:-2]),)))
        if _BAR in name and name.replace(_BAR, "") in self._names and self._bars_conjugate:
            return Node("accent", "conjugate", (Node("name", name.replace(_BAR, "")),))
        if name.endswith("'") and self._primes_transpose:
            return Node("transpose", "T", (Node("name", name[:-1]),))
        if name[0] == "Δ" and name[1:] in self._names and self._has_fields:
            return Node("call", "laplacian", (Node("name", name[1:]),))
        return None

    def _names_no_other(self, name: str) -> bool:
        return any(other != name and other.endswith("^*") for other in self._names)

    def _of_accent(self, node: Node) -> Node | None:
        if node.text == "*" and self._star_transposes:
            return Node("transpose", "†", node.children)
        if node.text == _BAR and self._bars_average:
            return Node("moment", "E", node.children)
        is_conjugate = node.text == "*" or (node.text == _BAR and self._bars_conjugate)
        return Node("accent", "conjugate", node.children) if is_conjugate else None

    def _of_prime(self, node: Node) -> Node | None:
        return Node("transpose", "T", node.children) if self._primes_transpose else None

    def _of_apply(self, node: Node) -> Node | None:
        if node.text == "Δ" and self._has_fields:
            return Node("call", "laplacian", node.children)
        if underived(node.text)[0] in self.arguments:
            return Node("name", node.text, (), node.span)
        if node.text in self._names and len(node.children) == 1:
            return _product(self(Node("name", node.text)), Node("group", "(", node.children))
        return None

    def _of_opaque(self, node: Node) -> Node | None:
        if node.text != "adj" or len(node.children) != 1:
            return None
        return _product(Node("call", "det", node.children), _inverse(node.children[0]))

    def _of_list(self, node: Node) -> Node | None:
        if len(node.children) == 3 and all(any(map(is_bold, names_in(n))) for n in node.children):
            a, b, c = (Node("group", "(", (part,)) for part in node.children)  # A triple product.
            return _product(_product(a, b.joined_by("×")), c.joined_by("·"))
        if node.text == "⟨" and (node.children[2:] or not all(map(names_in, node.children))):
            return Node("list", "(", node.children)
        if len(node.children) != 2:
            return None
        first, second = (Node("group", "(", (part,)) for part in node.children)
        if node.text == "⟨":
            return _product(Node("transpose", "⟨", (first,)), second)
        if not signs.is_commutator(node):
            return None
        return _difference(_product(first, second), _product(second, first))

    def _of_call(self, node: Node) -> Node | None:
        """The determinant whose first row is the unit vectors is a cross product."""
        entries = node.children[0].core.children if node.text == "det" else ()
        axes = [one.core.kind == "name" and is_axis(one.core.text, self._names) for one in entries]
        if len(entries) != 9 or axes[0] is False or axes[:3] != [0, 1, 2]:
            return None
        first, second = (Node("list", "(", entries[at : at + 3]) for at in (3, 6))
        return Node("group", "(", (_product(first, second.joined_by("×")),))

    def _of_labelled(self, node: Node) -> Node | None:
        if re.fullmatch(r",[i-n]", node.text):
            return Node("rate", "∂", (node.children[0], Node("name", f"x_{node.text[1]}")))
        if not _INDICES.fullmatch(node.text) or not names_in(node):
            return None
        inner = node.children[0].children[0].core if node.children[0].children else node
        return (
            None if inner.kind == "rate" else Node("apply", f"{ENTRY}_{node.text}", node.children)
        )

    def _of_sum(self, node: Node) -> Node | None:
        """Beside δ and ε, a sum over an index that stands twice says no more than the index does."""
        if not (self._has_tensors and node.children[1:]):
            return None
        body, index, *ends = node.children
        terms = body.core.children if body.core.kind == "add" else [body]
        counts = {
            sum(name.text.partition("_")[2].count(index.text) for name in nodes_in([term], "name"))
            for term in terms
        }
        has_symbols = not all(signs.has_constant_tensor([one]) for one in nodes_in([body], "name"))
        first, last = [end.core.text for end in ends] or ["1", "3"]
        is_whole = first == "1" and (last == "3" or (not last.isdigit() and has_symbols))
        return body if counts == {2} and is_whole else None

    def _of_mul(self, node: Node) -> Node | None:
        for place, factor in enumerate(node.children[:-1]):
            after = node.children[place + 1 :]
            if factor.text == "E" and self._brackets_means:
                is_raised = after[0].kind == "pow"
                mean = Node("moment", "E", (after[0].children[0] if is_raised else after[0],))
                mean = after[0].with_part((0,), mean) if is_raised else mean
                whole = node.with_children(*node.children[:place], mean, *after[1:])
                return self._of_mul(whole) or whole
            if factor.kind == "nabla" and not after[0].joint:
                count = 1 if after[0].kind == "group" else len(after)
                count = next((n for n in range(1, count) if after[n].joint), count)
                if by := self._vector_of(factor, after[:count]):
                    rate = Node("rate", "∇", (_product(*after[:count]), Node("name", by)))
                    factors = (*node.children[:place], rate.joined_by(factor.joint), *after[count:])
                    whole = node.with_children(*factors)
                    return self._of_mul(whole) or whole
        return None

    def _vector_of(self, nabla: Node, operand: Sequence[Node]) -> str:
        """What a gradient is taken by, if that is a vector of the claim and not the place."""
        label = nabla.text.partition("_")[2]
        if not label and not (self._letters or nodes_in(operand, "transpose")):
            return ""
        names = self._names if label else names_in(*operand)
        return next((name for name in names if unstyled(name) == unstyled(label or "x")), "")


def _product(*factors: Node) -> Node:
    return Node("mul", "", factors)


def _difference(first: Node, second: Node) -> Node:
    return Node("add", "", (Node("term", "", (first,)), Node("term", "-", (second,))))


def _inverse(matrix: Node) -> Node:
    return Node("pow", "", (matrix, _MINUS_ONE))
