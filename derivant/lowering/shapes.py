"""Settles the shape of every name, from what is declared, from its use and from its notation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from derivant.lowering.declaration import Declarations, Rank, Source
from derivant.lowering.products import transposed
from derivant.lowering.ranks import ARRAYS, M, Ranks, S, V
from derivant.lowering.sizes import SPACE, Sizes
from derivant.lowering.subscripts import pieces_of
from derivant.names import is_bold, unstyled
from derivant.reading.tree import Node

_SIGNS_OF_ARRAYS = frozenset("matrix list transpose nabla norm tr det diag div grad curl".split())
_IDENTITIES = ("I", "𝕀", "𝟙", "Id")


def learn_shapes(links: Sequence[Node], declarations: Declarations) -> None:
    nodes = [node for link in links for _, node in link.walk()]
    uses = Counter(node.text for node in nodes if node.kind in ("name", "apply"))
    powers = Counter(node.children[1].core.text for node in nodes if node.kind == "pow")

    def is_transpose(node: Node) -> bool:
        """A T that is only ever an exponent, and of no number, is no temperature or period."""
        is_numeric = node.children[0].core.kind in ("number", "constant")
        return node.children[1].core.text == "T" and uses["T"] == powers["T"] and not is_numeric

    has_arrays = any(map(is_bold, uses)) or any(known.rank for known in declarations.values())
    if not (has_arrays or any(_is_a_sign(node) or transposed(node) for node in nodes)):
        return
    ranks = Ranks(is_transpose)
    for name in uses:
        if rank := declarations[name].rank:
            ranks.prefer(name, [rank])
    for link in links:
        ranks.take(link)
    for name, preferred in _preferences(nodes, uses, ranks):
        ranks.prefer(name, preferred)
    ranks.settle()
    if any(node.kind == "nabla" for node in nodes):
        declarations.learn(SPACE, Source.USAGE, rank=V)
    for name in ranks.names:
        rank = min(ranks.of(name), key=list(Rank).index)
        declarations.learn(name, Source.NOTATION if is_bold(name) else Source.USAGE, rank=rank)
        is_unit = unstyled(name).partition("_")[0] in _IDENTITIES and "^" not in name
        if rank is M and is_unit and not _is_defined(name, links):
            declarations.learn(name, Source.NOTATION, is_identity=True)
    for name, shape in Sizes(ranks, declarations).shapes().items():
        declarations.learn(name, Source.USAGE, shape=shape)


def _is_a_sign(node: Node) -> bool:
    is_call = node.kind == "call" and node.text in _SIGNS_OF_ARRAYS
    return is_call or (node.kind in _SIGNS_OF_ARRAYS and node.kind != "div")


def _is_defined(name: str, links: Sequence[Node]) -> bool:
    """As an inertia tensor is, by its entries."""
    return any(
        [side.core.text, other.core.kind] == [name, "matrix"]
        for side, other in (link.children for link in links)
    )


def _preferences(
    nodes: Sequence[Node], uses: Counter[str], ranks: Ranks
) -> Iterator[tuple[str, Sequence[Rank] | frozenset[Rank]]]:
    """The choices to make where the formulas leave one, the surest first."""
    bold = [name for name in uses if is_bold(name)]
    indexed = [name for name in bold if pieces_of(name)[1:]]
    # Where sin(𝛂ᵢ) shows that an index picks one entry of a bold array, it does so throughout.
    if sum(ranks.of(name) == {S} for name in indexed) > len(indexed) / 10:
        yield from ((name, [S]) for name in indexed)
    yield from ((name, ARRAYS) for name in bold)
    for node in nodes if not bold else ():
        if node.kind == "norm" and not any(map(_is_capital, _names(node))):
            yield from ((name, [V]) for name in _multiplied_as_vectors(node))
        if node.kind == "transpose" or node.text in ("tr", "det") or transposed(node):
            operand = node.children[0]
            if any(ranks.of(name) != {S} for name in _names(operand)) and _is_array(node, ranks):
                yield from ((name, [M]) for name in _names(operand) if _is_capital(name))
    plain = sorted((name for name in uses if not is_bold(name)), key=lambda name: -uses[name])
    yield from ((name, [S]) for name in sorted(plain, key=_is_capital))
    yield from ((name, [V]) for name in uses if not _is_capital(name))
    yield from ((name, [M]) for name in uses)


def _is_array(node: Node, ranks: Ranks) -> bool:
    return node.kind != "pow" or ranks.is_surely_transposed(node)


def _multiplied_as_vectors(norm: Node) -> list[str]:
    """Those in a norm that stand alone in their term, or beside a cross."""
    found = []
    for _, node in norm.walk():
        factors = node.children if node.kind == "mul" else ()
        is_vectorial = len(factors) == 1 or any(factor.joint == "×" for factor in factors)
        found += [f.text for f in (factors if is_vectorial else factors[-1:]) if f.kind == "name"]
    return found


def _names(node: Node) -> list[str]:
    return [part.text for _, part in node.walk() if part.kind in ("name", "apply")]


def _is_capital(name: str) -> bool:
    return unstyled(name)[:1].isupper()
