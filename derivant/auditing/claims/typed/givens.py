"""Sorts what is given about arrays and random variables, in formulas or in a few words."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import combinations

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed.varying import is_mean
from derivant.following.flattening import is_relation
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_PROPERTIES = {
    "symmetric": r"{0}^\top = {0}",
    "antisymmetric": r"{0}^\top = -{0}",
    "skew-symmetric": r"{0}^\top = -{0}",
    "orthogonal": r"{0}^\top {0} = I",
    "hermitian": r"{0}^\dagger = {0}",
    "unitary": r"{0}^\dagger {0} = I",
    "invertible": r"\det {0} \neq 0",
    "nonsingular": r"\det {0} \neq 0",
}
_RELATIONS = {
    "independent": r"{0} \perp {1}",
    "uncorrelated": r"\operatorname{{Cov}}({0}, {1}) = 0",
}
_TEXT = re.compile(r"\\(?:text\w*|mbox)\s*\{([^{}]*)\}")
_WORDED = re.compile(r"(.+?)\s+(?:(?:is|are)\s+)?([A-Za-z-]{7,})\W*")
_NORMAL = ("N", "𝒩")


def in_formulas(given: str) -> list[str]:
    """A given such as `A is symmetric` or `X, Y independent`, as the relations that say so."""
    found = _WORDED.fullmatch(
        _TEXT.sub(r" \1 ", given).replace("$", "").replace("\\ ", " ").strip()
    )
    names = re.split(r"\s*,\s*(?:and\s+)?|\s+and\s+", found[1]) if found else []
    if found and not re.search(r"[=<>\s]", "".join(names)):
        word = found[2].lower()
        if word in _RELATIONS and names[1:]:
            return [_RELATIONS[word].format(*pair) for pair in combinations(names, 2)]
        is_of_vectors = word == "orthogonal" and re.search(r"\b[a-z]\b", found[1])
        if word in _PROPERTIES and not is_of_vectors:
            return [_PROPERTIES[word].format(name) for name in names]
    return [given]


@dataclass
class Givens:
    """`unused` says which given could not be used, and `partial` which only in part."""

    relations: list[Node] = field(default_factory=list)
    members: list[Node] = field(default_factory=list)
    perpendicular: list[tuple[Node, ...]] = field(default_factory=list)
    unused: str = ""
    partial: str = ""

    def take(self, link: Node) -> None:
        subject, other = (side.core for side in link.children)
        space = other.children[0].core if other.kind == "pow" else other
        if is_relation(link):
            self.relations.append(link)
        elif link.text == "∈" and subject.kind == "name" and space.kind == "set":
            self.members.append(link)
            if space.text not in ("R", "C") and not self._is_a_size(subject.text):
                self.partial = f"{plain_part(link)} was used only in part"
        elif link.text == "⊥" and subject.kind == other.kind == "name":
            self.perpendicular.append(link.children)
        elif link.text == "∼" and other.text in _NORMAL and len(other.children) == 2:
            for name, value in zip(("E", "Var"), other.children, strict=True):
                self.relations.append(
                    Node("relation", "=", (Node("moment", name, (subject,)), value))
                )
            self.partial = f"only the mean and the variance of {subject.text} were used"
        else:
            self.unused = self.unused or f"the given {plain_part(link)} could not be used"

    def _is_a_size(self, name: str) -> bool:
        return name in names_in(*(member.children[1] for member in self.members))

    @property
    def independent(self) -> set[frozenset[str]]:
        return {frozenset(names_in(*pair)) for pair in self.perpendicular}

    def beside(self, link: Node) -> list[Node]:
        """The relations, and a ⊥ b as a·b = 0 where no mean shows it to be independence."""
        has_means = any(map(is_mean, nodes_in([*self.relations, link], "moment", "group")))
        pairs = () if has_means else self.perpendicular
        products = (Node("mul", "", (first, second.joined_by("·"))) for first, second in pairs)
        return [
            *self.relations,
            *(Node("relation", "=", (one, Node("number", "0"))) for one in products),
        ]
