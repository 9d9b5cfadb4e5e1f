"""The places where a formula can be read in more than one way, and the readings they give."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, combinations, islice, product
from typing import TypeVar

from derivant.reading.errors import NotRead

T = TypeVar("T")
Place = tuple[str, int, int]
"""A kind of doubt, the number of the statement, and the position in its source."""

MOST_READINGS = 48


class Choices:
    """One reading. Each doubt has its options, the likeliest first, and a note for each."""

    def __init__(self, picks: Mapping[Place, int]) -> None:
        self._picks = picks
        self.doubts: dict[Place, int] = {}
        self.notes: dict[str, None] = {}
        self.statement = 0

    def choose(self, kind: str, position: int, options: Sequence[tuple[T, str]]) -> T:
        return self._picked((kind, self.statement, position), options)

    def convention(self, kind: str, options: Sequence[tuple[T, str]]) -> T:
        """A choice that is made once for all the statements."""
        return self._picked((kind, -1, -1), options)

    def _picked(self, place: Place, options: Sequence[tuple[T, str]]) -> T:
        if len(options) > 1:
            self.doubts[place] = len(options)
        option, note = options[min(self._picks.get(place, 0), len(options) - 1)]
        if note:
            self.notes[note] = None
        return option


def every_reading(read: Callable[[Choices], T]) -> Iterator[T]:
    """The likeliest reading, then those that differ from it least."""
    first = Choices({})
    yield read(first)
    seen: list[Mapping[Place, int]] = [{}]
    for picks in islice(_alternatives(first.doubts), MOST_READINGS):
        if picks not in seen:
            seen.append(picks)
            try:
                yield read(Choices(picks))
            except NotRead:
                continue


def _alternatives(doubts: Mapping[Place, int]) -> Iterator[dict[Place, int]]:
    kinds = list(dict.fromkeys(place[0] for place in doubts))
    # An author is usually consistent, so all doubts of one kind change together first.
    together = (
        {place: 1 for place in doubts if place[0] in changed}
        for count in range(1, len(kinds) + 1)
        for changed in combinations(kinds, count)
    )
    apart = (
        dict(zip(places, picks, strict=True))
        for count in range(1, len(doubts) + 1)
        for places in combinations(doubts, count)
        for picks in product(*(range(1, doubts[place]) for place in places))
    )
    return chain(together, apart)
