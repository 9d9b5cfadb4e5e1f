"""Says which names of a claim vary, and which are random, where no text does."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.letters import Role
from derivant.lowering.declaration import Declarations, Rank
from derivant.lowering.products import FIELD_OPERATORS, factors_of, operator_of
from derivant.names import underived, unstyled
from derivant.reading.tree import Node

_COMPONENT = re.compile(r"_(?:[i-np-s]{1,4}|[123]{1,4})?(?:,[i-np-s123]+)?$")


class Varying:
    """Only what surely varies does so if `is_sparing`. Otherwise, all but the usual constants do."""

    def __init__(
        self,
        givens: Sequence[Node],
        claims: Sequence[Node],
        declarations: Declarations,
        arguments: Mapping[str, tuple[str, ...]],
        is_sparing: bool,
    ) -> None:
        self._declarations, self._is_sparing = declarations, is_sparing
        links = [*givens, *claims]
        self._indexed = {
            stem_of(name)
            for name in names_in(*links)
            if re.search(r"_[i-np-s]{0,4}(?:,[i-n]+)?$", name)
        }
        self.rates = [node for link in links for node in _operators(link)]
        self.by = {name for rate in self.rates for by in rate.children[1:] for name in names_in(by)}
        marked = {name for name in names_in(*links) if underived(name)[1] or "," in name}
        self.fields = self._fields({*map(self.key, marked), *arguments}, givens)
        self.random = self._random(links)
        for given in [*givens] * 2:
            subject, *others = names_in(given.children[0]) or [""]
            sources = set(map(self.key, names_in(given.children[1])))
            if given.text == "=" and not others and not nodes_in([given.children[0]], "moment"):
                is_moving = sources & self.fields or any(map(self._is_place, sources))
                self.fields |= {self.key(subject)} if is_moving else set()
                is_random = set(map(self.key, _outside_moments(given.children[1]))) & self.random
                self.random |= {self.key(subject)} if is_random else set()
                if self.key(subject) in self.random and not is_random:
                    inner = map(self.key, _outside_moments(given.children[1]))
                    self.random |= {name for name in inner if not self._is_coefficient(name)}

    def key(self, name: str) -> str:
        """One name for a quantity, its derivatives and its components."""
        stem = stem_of(name)
        return stem if stem in self._indexed else underived(name)[0]

    def _is_place(self, name: str) -> bool:
        is_position = unstyled(name) == "r" and self._declarations["∇"].rank is not None
        is_coordinate = stem_of(unstyled(name)) in Role.COORDINATE and any(
            rate.kind == "call" or stem_of(names_in(rate.children[1])[0]) in "xyzijk"
            for rate in self.rates
        )
        return name in self.by or is_position or is_coordinate

    def _is_array(self, name: str) -> bool:
        return bool(self._declarations[name].shape) or name in self._indexed

    def _is_coefficient(self, name: str) -> bool:
        is_matrix = self._declarations[name].rank is Rank.MATRIX and unstyled(name)[0].isascii()
        return is_matrix or Role.COEFFICIENT.begins(unstyled(name)) or name.endswith("_0")

    def _fields(self, shown: set[str], givens: Sequence[Node]) -> set[str]:
        operands = [{*map(self.key, names_in(rate.children[0]))} for rate in self.rates]
        shown = shown | {name for names in operands if len(names) == 1 for name in names}
        found = set(shown)
        for names in sorted(operands, key=len):
            is_explicit = any(map(self._is_place, names))
            for name in names - shown:
                is_field = Role.FIELD.begins(unstyled(name))
                # If a is differentiated alone, the b of a·b is no constant either.
                is_twin = self._is_array(name) and any(
                    self._is_coefficient(other) and self._is_array(other) for other in names & shown
                )
                is_usual = not self._is_coefficient(name)
                if is_explicit:
                    varies = is_field and not self._is_array(name)
                elif self._is_sparing:
                    varies = is_field or (is_usual and self._is_array(name))
                else:
                    varies = is_usual or is_twin
                found |= {name} if varies else set()
            found |= names if not is_explicit and names.isdisjoint(found) else set()
        for given in givens if self.rates and not self._is_sparing else ():
            names = set(map(self.key, names_in(given)))
            if any(_operators(given)):
                found |= {name for name in names if not self._is_coefficient(name)}
        return found

    def _random(self, links: Sequence[Node]) -> set[str]:
        means = [node for node in nodes_in(links, "moment", "group") if is_mean(node)]
        named = {self.key(name) for name in names_in(*links) if Role.RANDOM.begins(name)}
        operands = [
            (mean, {*map(self.key, _outside_moments(part))})
            for mean in means
            for part in mean.children
        ]
        is_usual = bool(means) and not self._is_sparing
        found = {name for name in named if is_usual and not self._declarations[name].shape}
        for mean, names in sorted(operands, key=lambda pair: len(pair[1])):
            scalars = {name for name in names if not self._declarations[name].shape}
            if names.isdisjoint(found):
                usual = {name for name in names if not self._is_coefficient(name)}
                is_fixed = mean.kind == "moment" and all(n.islower() for n in names & scalars)
                capitals = {name for name in usual & scalars if name[0].isupper()}
                found |= capitals or usual or (set() if is_fixed and names == scalars else names)
        return found


def stem_of(name: str) -> str:
    return _COMPONENT.sub("", underived(name)[0])


def is_mean(node: Node) -> bool:
    return node.kind == "moment" or (node.kind, node.text) == ("group", "⟨")


def _outside_moments(node: Node) -> list[str]:
    if is_mean(node):
        return []
    own = [node.text] if node.kind == "name" else []
    return own + [name for part in node.children for name in _outside_moments(part)]


def _operators(node: Node) -> Iterator[Node]:
    is_field = node.kind == "call" and operator_of(node)[0] in FIELD_OPERATORS
    if is_field or (node.kind == "rate" and names_in(node.children[1])):
        yield node
    for part in factors_of(node) if node.kind == "mul" else node.children:
        yield from _operators(part)
