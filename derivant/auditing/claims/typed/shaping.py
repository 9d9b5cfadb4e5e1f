"""Gives each name of a claim the rank that its notation shows, and the sizes at which to try it.

A document lets its formulas outweigh its notation. A lone claim cannot: a·b = a×b would then be
about matrices, and hold.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed import signs
from derivant.auditing.claims.typed.signs import is_capital
from derivant.following.declaring import learn_from_membership
from derivant.letters import Role
from derivant.lowering.declaration import Declarations, Rank, Source
from derivant.lowering.lowering import axis_of
from derivant.lowering.products import factors_of
from derivant.lowering.ranks import M, Ranks, S, V
from derivant.lowering.sizes import SPACE, Sizes
from derivant.names import ARROW, is_bold, underived, unstyled
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

Preference = tuple[str, Sequence[Rank]]


def declared(
    links: Sequence[Node], members: Sequence[Node], has_matrices: bool, dots_scale: bool
) -> Declarations:
    """With `dots_scale`, a dot or a cross beside a plain letter is no sign of a vector."""
    declarations = Declarations()
    for member in members:
        learn_from_membership(member, declarations)
        if member.children[1].core.kind == "set":
            declarations.learn(member.children[0].core.text, Source.GIVEN, rank=S)
    names = list(dict.fromkeys(node.text for node in nodes_in(links, "name", "apply")))
    ranks = Ranks(lambda _: False)
    for name in names:
        rank = declarations[name].rank
        ranks.prefer(name, [rank] if rank else _possible(name, links))
    derived = [(name, underived(name)[0]) for name in names if underived(name)[1]]
    pairs = (tuple(Node("name", one) for one in pair) for pair in derived if pair[1] in names)
    for link in (*links, *(Node("add", "", pair) for pair in pairs)):
        if not ranks.take(link):
            raise BeyondReader(
                "its scalars, vectors and matrices do not fit together", link.head[0]
            )
    for name, preferred in _preferences(names, links, has_matrices, dots_scale):
        ranks.prefer(name, preferred)
    ranks.settle()
    if signs.shows_fields(links):
        declarations.learn(SPACE, Source.USAGE, rank=V)
    for name in names:
        rank = min(ranks.of(name), key=list(Rank).index)
        is_identity = rank is M and _is_identity(name, links)
        declarations.learn(name, Source.USAGE, rank=rank, is_identity=is_identity)
        if rank is V and is_axis(name, names) is not None and not declarations[name].axes:
            declarations.learn(name, Source.NOTATION, axes=("3",))
    for name, shape in Sizes(ranks, declarations).shapes().items():
        declarations.learn(name, Source.USAGE, shape=shape)
        for axis, size in zip(declarations[name].axes, shape, strict=False):
            if axis.isdigit() and int(axis) != size:
                raise BeyondReader(f"{name} cannot be tried at the size {axis}", 0)
    return declarations


def is_axis(name: str, names: Sequence[str]) -> int | None:
    """Which axis it is the unit vector of. Bold i, j and k are such only in company."""
    letter = unstyled(name).replace("\u0302", "")
    company = {unstyled(other) for other in names if is_bold(other)} & set("ijk")
    if is_bold(name) and letter in company and len(company) > 1:
        return "ijk".index(letter)
    if letter != name and letter in ("e_1", "e_2", "e_3"):
        return int(letter[-1]) - 1
    return axis_of(name) if letter != name else None


def resized(declarations: Declarations, sizes: dict[int, int]) -> Declarations:
    return Declarations(
        {
            name: replace(known, shape=tuple(sizes.get(size, size) for size in known.shape))
            for name, known in declarations.items()
        }
    )


def free_sizes(declarations: Declarations, links: Sequence[Node]) -> set[int]:
    """Those that were only chosen, and that neither a given nor the space itself fixes."""
    sized = (one for name, one in declarations.items() if name != SPACE and not one.is_identity)
    used = {size for known in sized for size in known.shape}
    fixed = {int(axis) for known in declarations.values() for axis in known.axes if axis.isdigit()}
    factors = (factor for product in nodes_in(links, "mul") for factor in product.children)
    has_vectors = any(known.rank is V for known in declarations.values())
    if declarations[SPACE].rank or (has_vectors and any(one.joint == "×" for one in factors)):
        fixed.add(3)
    return used - fixed


def _possible(name: str, links: Sequence[Node]) -> list[Rank]:
    if any(link.children[0].core.text == name and nodes_in([link], "matrix") for link in links):
        return [S, V, M]
    is_small_latin = unstyled(name)[0].isascii() and not is_capital(name)
    if ARROW in name:
        return [V]
    if is_bold(name):
        return [V] if is_small_latin else [V, M]
    return [S, V] if is_small_latin else [S, V, M]


def _is_identity(name: str, links: Sequence[Node]) -> bool:
    stem, _, size = unstyled(name).partition("_")
    is_given = any(
        link.children[0].core.text == name and link.children[1].core.kind == "matrix"
        for link in links
    )
    # In a given such as L = Iω it would be idle, so there it is a tensor of inertia.
    sides = (side.core for link in links[:-1] for side in link.children)
    is_given = is_given or any(one.kind == "mul" and one.children[0].text == name for one in sides)
    return stem in ("I", "𝕀", "𝟙", "Id") and len(size) < 2 and not is_given


def _preferences(
    names: Sequence[str], links: Sequence[Node], has_matrices: bool, dots_scale: bool
) -> Iterator[Preference]:
    bold = [name for name in names if is_bold(name)]
    plain = [name for name in names if name not in bold]
    yield from ((name, [V]) for name in names if is_axis(name, names) is not None)
    yield from ((n, [M]) for n in names if _is_identity(n, links) and (has_matrices or n in bold))
    yield from ((name, [V]) for name in bold if not (is_capital(name) and has_matrices))
    yield from ((name, [M]) for name in bold)
    if not bold and has_matrices:
        yield from ((name, [M]) for name in _matrices(plain, links))
    if not bold:
        yield from ((name, [V]) for name in _vectors(links, has_matrices, dots_scale))
    # Of the factors of a product, a Greek letter is the likeliest to be the scalar.
    for rank in (S, V):
        yield from ((n, [rank]) for n in sorted(plain, key=lambda n: (is_capital(n), n.isascii())))


def _matrices(names: Sequence[str], links: Sequence[Node]) -> Iterator[str]:
    """The capitals, but for a count and for entries that nothing shows to be blocks."""
    operated = [
        node.children[0]
        for node in nodes_in(links, "transpose", "call", "pow")
        if node.kind == "transpose" or node.text in ("tr", "det") or signs.is_inverse(node)
    ]
    entries = names_in(*nodes_in(links, "matrix"))
    shown = names_in(*(one for one in operated if not nodes_in([one], "matrix")))
    are_blocks = any(name in entries and is_capital(name) for name in shown)
    alone = [one.core.text for one in operated]
    for name in filter(is_capital, names):
        is_scalar = name == "N" or (name in entries and not are_blocks) or name[-1] in "ijk"
        if name in alone or not is_scalar:
            yield name


def _vectors(links: Sequence[Node], has_matrices: bool, dots_scale: bool) -> Iterator[str]:
    for node in nodes_in(links, "norm", "transpose"):
        yield from _last_factors(node.children[0])
    for product in nodes_in(links, "mul"):
        factors = factors_of(product)
        for before, after in pairwise(factors):
            is_acted_on = before.kind == "transpose" or any(map(is_capital, names_in(before)))
            if has_matrices and is_acted_on and after is factors[-1]:
                yield from (
                    n for n in _last_factors(after) if n[0].isascii() and n not in Role.TIME
                )
            is_numeric = not (names_in(before) and names_in(after))
            if after.joint in ("·", "×", "⊗") and not (has_matrices or dots_scale or is_numeric):
                yield from (*_last_factors(before), *_last_factors(after))


def _last_factors(node: Node) -> Iterator[str]:
    """The names that would make it a vector, as u and v would in 2u + cv."""
    if node.kind == "name":
        yield node.text
    elif node.kind == "mul":
        yield from _last_factors(node.children[-1])
    elif node.kind in ("add", "term") or (node.kind == "group" and node.text != "|"):
        yield from (name for part in node.children for name in _last_factors(part))
