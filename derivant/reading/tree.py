"""A formula as it was printed, with each part's meaning and its place in the source."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

Span = tuple[int, int]
Path = tuple[int, ...]


@dataclass(eq=False, slots=True)  # Final, as `frozen` is slow and a repair makes many thousands.
class Node:
    """One part of a formula. Its kinds, each with its `text` and children:

    relation (=, <, ...; left, right)      add (; terms)           term (+, - or none; product)
    mul (; factors)                        div (/ or frac; above, below)
    pow (; base, exponent)                 call (function; arguments)
    group (bracket; content)               apply (name; arguments)  degree (; number)
    number (digits)    name (spelling)    unit (kN/m)     constant (π, e, ∞ or `constant`)
    rate (d or ∂; y, x)    differential (; y)    prime (; y)    factorial (! or !!; n)    set (N)
    integral, sum, product and between (; body, variable[, from, to])
    limit (side; body, variable, value)          at (; body, variable, value)

    matrix (`2x3`; entries by rows)              list (bracket; items)
    transpose (T or †; matrix)                   norm (its subscript, if any; content)
    nabla (∇ with its labels, as in `∇_x`)       a factor, whose reach the types settle
    accent (combining mark or *; formula)        labelled (subscript; formula), as in (∂p/∂T)_V
    moment (E, Var, Cov, Corr or Pr; arguments[, given])        given (; conditions)
    cases (; value, condition, value, ...)       all (; relations)       otherwise
    order (O or o; size)       dots              transform (L, F, L^-1 or F^-1; body)
    region (the integral's signs, as in `∫_V dV`; body)
    opaque (the spelling of an operator, bracket or words whose laws are not known; arguments)

    The conditions in `given`, and the arguments of `moment`, `apply` and `opaque`, may be
    relations. A `moment` with a subscript is given that subscript, as an `opaque`. An `opaque`
    may have no arguments; it is also a sum over a set (`Σ_j∈N`), a derivative of order n, an
    operation such as ∪ or mod, and a label on a bracket (`^+`). A `region` whose step is a vector
    keeps it in its body, as a `differential`. A `list` has the bracket `[)` or `(]` if it is such
    an interval, and none if it is a script. A `call` may be arg, and a `set` may be C.
    The `opaque` named `at` is a formula at a point, as in (f ∗ g)(t), and an `apply` of Δ or δ is
    the increment of a formula.

    A `group` may also have the bracket ⟨, a `rate` the sign D, and a `call` the function tr, det,
    diag, div, grad, curl or phasor. A factor's `joint` is the sign that joins it to the one
    before (·, ×, ∘, ⊗ or :), if it has one. Between scalars the first two mean nothing.

    `head` is the place of its sign or function name. Every sum and product is there even when it
    has one member, as those are the places where a sign or a factor may have been lost.
    """

    kind: Final[str]
    text: Final[str] = ""
    children: Final[tuple[Node, ...]] = ()
    span: Final[Span] = (0, 0)
    head: Final[Span] = (0, 0)
    joint: Final[str] = ""

    def walk(self, path: Path = ()) -> Iterator[tuple[Path, Node]]:
        waiting = [(path, self)]
        while waiting:
            path, node = last = waiting.pop()
            yield last
            index = len(node.children)
            while index:
                index -= 1
                waiting.append(((*path, index), node.children[index]))

    def at(self, path: Path) -> Node:
        return self.children[path[0]].at(path[1:]) if path else self

    def with_part(self, path: Path, part: Node) -> Node:
        if not path:
            return part.joined_by(self.joint)
        children = list(self.children)
        children[path[0]] = children[path[0]].with_part(path[1:], part)
        return Node(self.kind, self.text, tuple(children), self.span, self.head, self.joint)

    def with_children(self, *children: Node) -> Node:
        return Node(self.kind, self.text, children, self.span, self.head, self.joint)

    def joined_by(self, joint: str) -> Node:
        if joint == self.joint:
            return self
        return Node(self.kind, self.text, self.children, self.span, self.head, joint)

    @property
    def core(self) -> Node:
        """The node without the sums, products and braces of one member that wrap it."""
        wraps = self.kind in ("add", "term", "mul", "group") and len(self.children) == 1
        return self.children[0].core if wraps and self.text in ("", "+", "{}") else self


def hull(*nodes: Node) -> Span:
    """The span that holds them all, in whatever order they were printed."""
    return min(node.span[0] for node in nodes), max(node.span[1] for node in nodes)


def joined(kind: str, *children: Node, text: str = "") -> Node:
    """A node that spans its children."""
    return Node(kind, text, children, (children[0].span[0], children[-1].span[1]))


@dataclass(frozen=True)
class Formula:
    """One reading of a statement: its links, its conditions, and what that reading assumes.

    `namings` are the equations that its braces make, as in `\\underbrace{a + b}_{c}`. It is
    `reversible` if its links imply its conditions too.
    """

    links: tuple[Node, ...]
    conditions: tuple[Node, ...]
    assumptions: tuple[str, ...]
    namings: tuple[Node, ...] = ()
    reversible: bool = False
