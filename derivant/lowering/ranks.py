"""Finds which names are scalars, vectors and matrices, from how the formulas combine them.

Each operation allows a few combinations of ranks. These are propagated through all the formulas,
and where a choice is left the notation makes it. A formula that no choice fits is left out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass

from derivant.lowering.declaration import Rank
from derivant.lowering.products import FIELD_OPERATORS, factors_of, operator_of, transposed
from derivant.reading.errors import NotRead
from derivant.reading.tree import Node

S, V, R, M = Rank
ANY, ARRAYS = frozenset(Rank), frozenset((V, R, M))
_NAMED = frozenset((S, V, M))
_SCALED = {*((S, k, k) for k in Rank), *((k, S, k) for k in Rank)}
_COMPOSED = {(M, V, V), (M, M, M), (R, V, S), (R, M, R)}
_ALLOWED: dict[str, set[tuple[Rank, ...]]] = {
    "same": {(k, k) for k in Rank},
    "equal": {(k, k) for k in Rank} | {(V, R), (R, V)},
    "": _SCALED | _COMPOSED | {(V, R, M)},
    "·": _SCALED | _COMPOSED | {(V, V, S), (V, M, V)},
    "×": _SCALED | _COMPOSED | {(V, V, V)},
    "∘": {(k, k, k) for k in Rank},
    "⊗": {(V, V, M), (S, S, S)},
    ":": {(M, M, S), (S, S, S)},
    "transpose": {(S, S), (V, R), (R, V), (M, M)},
    "square": {(S, S), (M, M), (V, S)},
    "power": {(S, S), (M, M)},
    "invariant": {(M, S)},
    "grad": {(S, V), (V, M)},
    "div": {(V, S), (M, V)},
    "curl": {(V, V)},
    "rate": {*((k, S, k) for k in Rank), (S, V, V), (V, V, M), (S, M, M)},
    "covariance": {(S, S), (V, M)},
}
_KEEPS_RANK = frozenset(
    "term group integral sum product limit at between region labelled accent differential prime".split()
)

Variable = Hashable
"""A name, or a part of a formula."""


@dataclass(frozen=True, eq=False)
class Operation:
    """The last of the variables is the result. A literal has its rows and columns as `counts`."""

    name: str
    variables: tuple[Variable, ...]
    counts: tuple[int, ...] = ()


class Ranks:
    """`is_transpose` says whether a superscript T can be nothing else."""

    def __init__(self, is_transpose: Callable[[Node], bool]) -> None:
        self.operations: list[Operation] = []
        self.names: dict[str, None] = {}
        self.is_surely_transposed = is_transpose
        self._domains: dict[Variable, frozenset[Rank]] = {}
        self._watchers: dict[Variable, list[Operation]] = defaultdict(list)
        self._new: list[Operation] = []
        self._limits: list[tuple[Variable, frozenset[Rank]]] = []

    def of(self, variable: Variable) -> frozenset[Rank]:
        return self._domains.get(variable, _NAMED if isinstance(variable, str) else ANY)

    def take(self, link: Node) -> bool:
        """Add a formula, unless it fits no ranks that are still open."""
        self._new, self._limits = [], []
        try:
            self._visit(link)
        except NotRead:
            return False
        for operation in self._new:
            for variable in operation.variables:
                self._watchers[variable].append(operation)
        if self._narrowed(self._limits, self._new):
            self.operations += self._new
            return True
        for operation in self._new:
            for variable in operation.variables:
                self._watchers[variable].pop()
        return False

    def prefer(self, variable: Variable, ranks: Iterable[Rank]) -> bool:
        """Keep it to these ranks, if that can be done."""
        return self._narrowed([(variable, frozenset(ranks))], [])

    def settle(self) -> None:
        """Choose for whatever is still open."""
        for operation in self.operations:
            for variable in operation.variables:
                if len(self.of(variable)) > 1:
                    any(self.prefer(variable, [rank]) for rank in Rank)

    def _narrowed(
        self, limits: Sequence[tuple[Variable, frozenset[Rank]]], fresh: Sequence[Operation]
    ) -> bool:
        before: dict[Variable, frozenset[Rank]] = {}
        waiting, changes = list(fresh), list(limits)
        while changes or waiting:
            if not changes:
                changes = self._supported(waiting.pop())
                continue
            variable, ranks = changes.pop()
            if self.of(variable) <= ranks:
                continue
            before.setdefault(variable, self.of(variable))
            self._domains[variable] = self.of(variable) & ranks
            if not self._domains[variable]:
                self._domains |= before
                return False
            waiting += self._watchers[variable]
        return True

    def _supported(self, operation: Operation) -> list[tuple[Variable, frozenset[Rank]]]:
        if operation.name not in _ALLOWED:
            return []
        domains = [self.of(variable) for variable in operation.variables]
        fitting = [
            ranks
            for ranks in _ALLOWED[operation.name]
            if all(rank in domain for rank, domain in zip(ranks, domains, strict=True))
        ]
        return [
            (variable, frozenset(ranks[place] for ranks in fitting))
            for place, variable in enumerate(operation.variables)
        ]

    def _result(self, name: str, *operands: Variable, counts: tuple[int, ...] = ()) -> Variable:
        result = object()
        self._new.append(Operation(name, (*operands, result), counts))
        return result

    def _limited(self, variable: Variable, *ranks: Rank) -> Variable:
        self._limits.append((variable, frozenset(ranks)))
        return variable

    def _visit(self, node: Node) -> Variable:
        if turned := transposed(node):
            operand = self._visit(turned[0])
            is_sure = node.kind == "transpose" or self.is_surely_transposed(node)
            return self._result("transpose", self._limited(operand, *(ARRAYS if is_sure else ANY)))
        if node.kind == "mul":
            first, *others = factors_of(node)
            product = self._visit(first)
            for factor in others:
                product = self._result(factor.joint, product, self._visit(factor))
            return product
        parts = [self._visit(child) for child in node.children]
        match node.kind:
            case "name" | "apply" | "opaque":
                self.names[node.text] = None
                return node.text
            case "add" | "cases":
                terms = parts[:: 1 + (node.kind == "cases")]
                self._new += [Operation("same", (terms[0], other)) for other in terms[1:]]
                return parts[0]
            case "relation" if node.text in ("=", "≈"):
                self._new.append(Operation("equal", tuple(parts)))
            case "div":
                self._limited(parts[1], S)
                return parts[0]
            case "pow":
                self._limited(parts[1], S)
                return self._result(
                    "square" if node.children[1].core.text == "2" else "power", parts[0]
                )
            case "rate":
                return self._result("rate", *parts)
            case "call":
                return self._call(node, parts)
            case "matrix":
                rows, columns = map(int, node.text.split("x"))
                result = self._result("literal", *parts, counts=(rows, columns))
                usual = M if min(rows, columns) > 1 else V if rows > 1 else R if columns > 1 else S
                return self._limited(result, usual, M)
            case "list" if node.text in ("(", "["):
                return self._limited(self._result("literal", *parts, counts=(len(parts), 1)), V, R)
            case "moment" if node.text in ("Var", "Cov"):
                return self._result("covariance", parts[0])
            case "moment" if node.text == "E":
                return parts[0]
            case kind if kind in _KEEPS_RANK and node.text not in ("|", "⌊", "⌈"):
                return parts[0]
            case kind if kind in ("dots", "order") or (kind, node.text) == ("number", "0"):
                return object()
        return self._limited(object(), S)

    def _call(self, node: Node, parts: list[Variable]) -> Variable:
        name = operator_of(node)[0]
        if name == "laplacian" or name in ("re", "im"):
            return parts[0]
        if name in FIELD_OPERATORS:
            return self._result(name, parts[0])
        if name in ("tr", "det"):
            return self._result("invariant", parts[0])
        if name == "diag":
            counts = (len(parts),) * 2 if parts[1:] else ()
            return self._limited(self._result("diagonal", counts=counts), M)
        if name == "exp":
            return self._result("power", parts[0])
        for part in parts:
            self._limited(part, S)
        return parts[0]
