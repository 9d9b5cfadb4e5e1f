"""The ways to see a formula as made of unknowns, some of which stand for whole expressions."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, islice, pairwise

import sympy as sp

from derivant.auditing.laws.shadow import NABLA, RATE, Manner, Shadow, may_be_a_product, plain_name
from derivant.checking import terms
from derivant.letters import Role
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node, Path

_MOST_PIECES = 12
_MOST_AT_ONCE = 3
_MOST_OUTLINES = 40
_LARGEST_PIECE = 24


@dataclass(frozen=True, eq=False)
class Piece:
    """An expression whose symbols stand nowhere else, so that it is as free as one symbol.

    It is printed at `paths`. Of a product within a longer one, the `absorbed` factors count as 1.
    """

    text: str
    paths: tuple[Path, ...]
    inner: frozenset[sp.Symbol]
    absorbed: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Unknown:
    """`letters` has its own name, or the names within it if it is a piece."""

    symbol: sp.Symbol
    node: Node
    letters: tuple[str, ...]
    is_piece: bool = False


@dataclass(frozen=True, eq=False)
class Outline:
    link: Node
    shadow: Shadow
    unknowns: tuple[Unknown, ...]
    pieces: tuple[Piece, ...]
    sides: tuple[sp.Expr, sp.Expr]

    def hides(self, path: Path) -> bool:
        """Whether a place is within a piece, or is a part of one."""
        return any(
            path[: len(own)] == own and (path != own or piece.absorbed)
            for piece in self.pieces
            for own in (*piece.paths, *piece.absorbed)
        )


def outlines(
    link: Node,
    manner: Manner,
    derivatives: Mapping[str, tuple[str, tuple[str, ...]]],
    counts: Container[int],
) -> list[Outline]:
    """Those that have one of these `counts` of unknowns, with the fewest pieces first."""
    nodes = [node for _, node in link.walk()]
    names = {node.text for node in nodes if node.kind == "name" and manner.has_rates}
    spellings = [{**_subscripted(names), **derivatives}]
    if any(name[0] == "Δ" for name in names):
        spellings.append({**spellings[0], NABLA: ("Δ", ())})  # Δ may be the Laplacian.
    has_products = any(may_be_a_product(node) for node in nodes)
    shadows = [
        Shadow(manner, spelling, as_products=as_products)
        for as_products in (False, True)[: 1 + has_products]
        for spelling in spellings
    ]
    each = (islice(_of_shadow(link, shadow, counts), _MOST_OUTLINES) for shadow in shadows)
    found = [one for own in each for one in own]
    return sorted(found, key=lambda outline: len(outline.pieces))


def _subscripted(names: set[str]) -> dict[str, tuple[str, tuple[str, ...]]]:
    """The derivatives in u_t = u_xx, which a document with no others may have left as names."""
    along = {
        name: (stem, tuple(label))
        for name in names
        for stem, _, label in [name.partition("_")]
        if label and all(one in Role.COORDINATE or one in Role.TIME for one in label)
    }
    timed = Counter(stem for stem, label in along.values() if Role.TIME.value in label)
    others = Counter(stem for stem, _ in along.values()) - timed
    return {name: own for name, own in along.items() if timed[own[0]] and others[own[0]]}


def _of_shadow(link: Node, plain: Shadow, counts: Container[int]) -> Iterator[Outline]:
    whole = len(terms.symbols_in(terms.add(*plain.sides(link))))
    pieces = [*_subexpressions(link, plain), *_products(link, plain)][:_MOST_PIECES]
    for count in range(_MOST_AT_ONCE + 1):
        for chosen in combinations(pieces, count):
            left = whole + count - sum(len(piece.inner) for piece in chosen)
            if left in counts and all(_are_apart(*pair) for pair in combinations(chosen, 2)):
                yield _outline(link, plain, chosen)


def _are_apart(first: Piece, second: Piece) -> bool:
    pairs = ((a, b) for a in first.paths for b in second.paths)
    return not first.inner & second.inner and all(a[: len(b)] != b[: len(a)] for a, b in pairs)


def _outline(link: Node, plain: Shadow, pieces: tuple[Piece, ...]) -> Outline:
    shadow = Shadow(plain.manner, plain.derivatives, as_products=plain.as_products)
    within: dict[sp.Symbol, tuple[str, ...]] = {}
    for piece in pieces:
        first = link.at(piece.paths[0])
        symbol = shadow.unknown(f"({piece.text})", Node("mul") if piece.absorbed else first)
        within[symbol] = tuple(sorted(letter_of(plain.printed[one]) for one in piece.inner))
        shadow.known |= {link.at(path): symbol for path in piece.paths}
        shadow.known |= {link.at(path): terms.ONE for path in piece.absorbed}
    sides = shadow.sides(link)
    symbols = dict.fromkeys(one for side in sides for one in terms.in_order(side))
    unknowns = tuple(
        Unknown(one, node, within.get(one, (letter_of(node),)), one in within)
        for one in symbols
        for node in [shadow.printed[one]]
    )
    return Outline(link, shadow, unknowns, pieces, sides)


def letter_of(node: Node) -> str:
    """The name by which an unknown is recognised: f for f(x), and P for P(X = k)."""
    if node.kind in ("rate", "prime"):
        return RATE
    if node.kind in ("integral", "sum"):
        return "∫" if node.kind == "integral" else "Σ"
    if node.kind in ("labelled", "accent", "group", "at") and node.children:
        return letter_of(node.children[0].core)
    return "P" if node.text == "Pr" and node.kind == "moment" else plain_name(node.text)


def _uses(node: Node, shadow: Shadow) -> Counter[sp.Symbol]:
    """How often each unknown is printed."""
    value = shadow.known.get(node)
    held = terms.symbols_in(value) if value is not None else None
    uses = sum((_uses(child, shadow) for child in node.children), Counter[sp.Symbol]())
    if held is None:
        return uses
    return Counter({symbol: uses[symbol] or 1 for symbol in held})


def _subexpressions(link: Node, shadow: Shadow) -> Iterator[Piece]:
    copies: dict[sp.Expr, list[Path]] = defaultdict(list)
    for path, node in link.walk():
        value = shadow.known.get(node)
        is_side = len(path) < 4 and link.children[path[0]].core is node if path else True
        is_side &= path[:1] != (0,) or node.kind not in ("rate", "name", "apply")
        is_bracket = node.kind == "group" and node.text != "|"
        if value is None or value.is_Symbol or node.core is not node or is_side or is_bracket:
            continue
        if node.kind != "term" and not _is_an_exponent(link, path):
            copies[value].append(path)
    everywhere = _uses(link, shadow)
    found = []
    for value, paths in copies.items():
        paths = [p for p in paths if not any(p != o and p[: len(o)] == o for o in paths)]
        node, inner = link.at(paths[0]), terms.symbols_in(value)
        inside = sum((_uses(link.at(path), shadow) for path in paths), Counter[sp.Symbol]())
        is_free = any(inside[symbol] >= everywhere[symbol] for symbol in inner)
        is_number = not inner and value is not terms.ONE and not value.has(sp.pi, sp.E)
        if (is_free or is_number) and terms.tree_size(value) <= _LARGEST_PIECE:
            own = frozenset(one for one in inner if inside[one] >= everywhere[one])
            found.append(Piece(plain_part(node), tuple(paths), own))
    return iter(sorted(found, key=lambda piece: len(piece.inner) < 2))


def _is_an_exponent(link: Node, path: Path) -> bool:
    """Whether it is the 2 of x², which is a part of the law and no value put into it."""
    node = link.at(path)
    holders = (link.at(path[:depth]) for depth in reversed(range(len(path))))
    holder = next(one for one in holders if one.core is not node)
    is_power = holder.kind == "pow" and holder.children[1].core is node
    return is_power and node.kind == "number" and holder.children[0].core.text != "e"


def _products(link: Node, shadow: Shadow) -> Iterator[Piece]:
    """Neighbours that are never apart, as ρg may stand for a unit weight."""
    pairs: dict[tuple[sp.Expr, sp.Expr], list[Path]] = defaultdict(list)
    for path, node in link.walk():
        if node.kind == "mul" and node in shadow.known and len(node.children) > 2:
            for place, (first, second) in enumerate(pairwise(node.children)):
                if first in shadow.known and second in shadow.known:
                    pairs[shadow.known[first], shadow.known[second]].append((*path, place))
    everywhere = _uses(link, shadow)
    for (first, second), paths in pairs.items():
        inner = frozenset(terms.symbols_in(first) | terms.symbols_in(second))
        are_plain = (first.is_Symbol or first.is_Number) and second.is_Symbol
        if are_plain and all(everywhere[one] == len(paths) for one in inner):
            following = tuple((*path[:-1], path[-1] + 1) for path in paths)
            text = "·".join(plain_part(link.at(own[0])) for own in (paths, following))
            yield Piece(text, following, inner, tuple(paths))
