"""Judges one link under each plausible reading of its symbols, and at more than one size."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from derivant.auditing.claims.trees import names_in, nodes_in
from derivant.auditing.claims.typed import signs
from derivant.auditing.claims.typed.components import Components
from derivant.auditing.claims.typed.givens import Givens
from derivant.auditing.claims.typed.rewriting import ENTRY, Rewriter
from derivant.auditing.claims.typed.shaping import declared, free_sizes, resized
from derivant.auditing.claims.typed.trial import Ruling, Trial, undecided
from derivant.auditing.claims.typed.varying import Varying, stem_of
from derivant.checking.verdict import Verdict
from derivant.letters import Role
from derivant.lowering import einstein
from derivant.lowering.declaration import Declarations, Rank
from derivant.names import is_bold, unstyled
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_SYMMETRIC = "στε𝜀ΣS"
"""Stresses, strains and covariances, whose symmetry often goes without saying."""


@dataclass(frozen=True)
class _Reading:
    """One that has a `proviso` is too unlikely to make a link hold, but stops its refutation."""

    proviso: str = ""
    is_turned: bool = False
    names_the_size: bool = False
    is_square: bool = False
    moves: bool = False
    is_sparing: bool = False
    is_symmetric: bool = False
    dagger_inverts: bool = False
    dots_scale: bool = False


def judged_link(givens: Givens, link: Node) -> Ruling:
    first: Ruling | None = None
    refusal: BeyondReader | None = None
    for reading in _readings([*givens.relations, link]):
        if reading.dots_scale and first and signs.has_triple_product([link]):
            continue
        try:
            ruling = _at_each_size(givens, link, reading)
        except BeyondReader as error:
            refusal = refusal or error
            continue
        if ruling.verdict.holds:
            is_all_there_is = first is None and reading.dots_scale
            if reading.proviso and not is_all_there_is:
                return undecided(f"it holds only if {reading.proviso}")
            return ruling
        if first is None or (first.verdict.accuses and not ruling.verdict.accuses):
            first = ruling
    if first is None:
        assert refusal is not None
        raise refusal
    return first


def _readings(links: Sequence[Node]) -> Iterator[_Reading]:
    names = names_in(*links)
    marks = {node.text for node in nodes_in(links, "accent", "transpose")}
    marks |= {name[-1] for name in names if "^" in name}
    varies = bool(nodes_in(links, "rate")) or signs.shows_fields(links)
    yield _Reading()
    if varies or "*" in marks:
        yield _Reading(is_turned=True)
    if Role.COUNT.among(names):
        yield _Reading(names_the_size=True)
    yield _Reading(is_square=True)
    if varies and {"r", "v"} <= {unstyled(name) for name in names if is_bold(name)}:
        yield _Reading(moves=True)
    if varies or nodes_in(links, "moment") or signs.brackets_means(links):
        yield _Reading("all that is not plainly variable is constant", is_sparing=True)
    if any(unstyled(name)[0] in _SYMMETRIC for name in names):
        yield _Reading("its stresses, strains and covariances are symmetric", is_symmetric=True)
    if "†" in marks:
        yield _Reading("† is a pseudo-inverse", dagger_inverts=True)
    if not any(map(is_bold, names)):
        yield _Reading("its plain letters are numbers", dots_scale=True)


def _at_each_size(givens: Givens, link: Node, reading: _Reading) -> Ruling:
    printed = [*givens.beside(link), link]
    rewrite = Rewriter([*printed, *givens.members], reading.is_turned, reading.dagger_inverts)
    links = [rewrite(one) for one in printed]
    has_matrices = _has_matrices([*printed, *links], givens.members)
    declarations = declared(links, givens.members, has_matrices, reading.dots_scale)
    is_indexed = _sums_indices(links)
    if reading.is_symmetric:
        links[:0] = _symmetries(links, declarations, is_indexed)
    notes = []
    if reading.moves:
        place, speed = map(
            {unstyled(n): n for n in names_in(*links) if is_bold(n)}.__getitem__, "rv"
        )
        rate = Node("rate", "d", (Node("name", place), Node("name", Role.TIME.value)))
        links.insert(0, Node("relation", "=", (Node("name", speed), rate)))
        notes.append(f"{speed} is the rate of {place}")
    free = free_sizes(declarations, links)
    if reading.is_square:
        shapes = (one.shape for one in declarations.values() if not (one.axes or one.is_identity))
        if not any(len(set(shape)) > 1 and free.issuperset(shape) for shape in shapes):
            raise BeyondReader("its shapes are known", 0)
        declarations, free = resized(declarations, dict.fromkeys(free, 3)), {3}
        notes.append("its matrices are square")
    # Components that are named, as in a_x and a_i, are those of space.
    has_components = any(re.search(r"_[xyz123]$", name) for name in _entries(links, declarations))
    if is_indexed or has_components:
        declarations, free = resized(declarations, dict.fromkeys(free, 3)), set()
    known = links[:-1]

    def ruling_at(sizes: dict[int, int]) -> Ruling:
        own = resized(declarations, sizes)
        varying = Varying(known, links[-1:], own, rewrite.arguments, reading.is_sparing)
        independent = givens.independent
        lower = Components(
            [*known, links[-1]],
            own,
            varying,
            rewrite.arguments,
            independent,
            is_indexed,
            reading.is_turned,
        )
        lower.notes |= dict.fromkeys(notes)
        if reading.names_the_size:
            _name_the_size(lower, links, is_indexed)
        return Trial(known, link, rewrite, lower, prove=not free).ruling()

    usual = ruling_at({})
    other = None
    if free and usual.verdict != Verdict.UNDECIDED:
        # A size that a written matrix or a block fixes after all cannot be changed.
        with suppress(BeyondReader):
            other = ruling_at({3: 2} if free == {3} else {size: size + 1 for size in free})
    if other is None:
        return usual
    if usual.verdict.holds and other.verdict.holds:
        reason = "no proof for every size, but it holds at two sizes in high precision"
        return replace(usual, verdict=Verdict.CONFIRMED, reason=reason)
    if usual.verdict.accuses and other.verdict.accuses:
        return other if free == {3} else usual
    if not other.verdict.accuses and not other.verdict.holds:
        return usual if usual.verdict.accuses else other
    # Where a given calls the size n, the claim is made for every size.
    if any(not axis.isdigit() for one in givens.members for axis in _axes(one, declarations)):
        return usual if usual.verdict.accuses else other
    return undecided("it holds at some sizes only, so give the size, as in A ∈ ℝ^(3×3)")


def _has_matrices(links: Sequence[Node], members: Sequence[Node]) -> bool:
    inverted = (power.children[0] for power in nodes_in(links, "pow") if signs.is_inverse(power))
    sizes = nodes_in([member.children[1] for member in members], "mul")
    return (
        signs.shows_matrices(links)
        or signs.suggests_matrices(links)
        or any(is_bold(one.core.text) for one in inverted)
        or any(factor.joint == "×" for size in sizes for factor in size.children)
    )


def _entries(links: Sequence[Node], declarations: Declarations) -> Iterator[str]:
    """The names that pick an entry of one of its arrays."""
    names = names_in(*links)
    arrays = {unstyled(name) for name in names if declarations[name].shape}
    return (n for n in names if n.partition("_")[0] in arrays and not declarations[n].shape)


def _axes(member: Node, declarations: Declarations) -> tuple[str, ...]:
    return declarations[member.children[0].core.text].axes


def _sums_indices(links: Sequence[Node]) -> bool:
    picks = any(call.text.startswith(ENTRY) for call in nodes_in(links, "apply"))
    is_typed = nodes_in(links, "moment") or any(
        is_bold(name) and stem_of(name) != name for name in names_in(*links)
    )
    is_shown = any(map(einstein.has_sums, links)) or einstein.shows_convention(links)
    return picks or signs.has_constant_tensor(links) or (is_shown and not is_typed)


def _name_the_size(lower: Components, links: Sequence[Node], is_indexed: bool) -> None:
    """The n of det(cA) = cⁿ det A, where nothing else says what it is."""
    shapes = (lower.declarations[name].shape for name in names_in(*links))
    sizes = {size for shape in shapes for size in shape} | ({3} if is_indexed else set())
    name = Role.COUNT.among(names_in(*links))[0]
    if len(sizes) != 1 or name in lower.sizes or lower.declarations[name].shape:
        raise BeyondReader(f"{name} is no size", 0)
    lower.sizes[name] = sizes.pop()
    lower.notes[f"{name} is the size of its vectors and matrices"] = None


def _symmetries(links: Sequence[Node], declarations: Declarations, is_indexed: bool) -> list[Node]:
    found = {}
    for name in (name for name in names_in(*links) if unstyled(name)[0] in _SYMMETRIC):
        shape = declarations[name].shape
        if declarations[name].rank is Rank.MATRIX and shape[0] == shape[1]:
            found[name] = (Node("name", name), Node("transpose", "T", (Node("name", name),)))
        elif is_indexed and len(name.partition("_")[2]) == 2:
            first, second = (Node("name", f"{stem_of(name)}_{pair}") for pair in ("ij", "ji"))
            found[stem_of(name)] = (first, second)
    if not found:
        raise BeyondReader("nothing in it can be symmetric", 0)
    return [Node("relation", "=", sides) for sides in found.values()]
