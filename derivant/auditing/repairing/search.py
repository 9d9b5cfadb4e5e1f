"""The one search for repairs: the likeliest edits first, each sifted cheaply and then confirmed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from derivant.auditing.repairing.splicing import Edit
from derivant.checking.budget import spend

MOST_REPAIRS = 3

R = TypeVar("R")
Edits = tuple[Edit, ...]


class Candidate(NamedTuple):
    """Edits that are made together. A `handicap` puts it later, but makes it no dearer."""

    cost: float
    edits: Edits
    handicap: float = 0.0


@dataclass
class RepairSearch(Generic[R]):
    """`sift` works in floats. `confirm` asks `entail`, at most `attempts` times in all.

    Repairs that are `written` alike are one.
    """

    sift: Callable[[Edits], bool]
    confirm: Callable[[Edits], R | None]
    written: Callable[[R], str]
    attempts: int

    def best(self, candidates: Iterable[Candidate], window: float) -> Iterator[R]:
        """A few repairs, none of which costs `window` more than the first."""
        ceiling, seen = float("inf"), set[str]()
        for cost, edits, _ in sorted(candidates, key=lambda one: one.cost + one.handicap):
            if not self.attempts or len(seen) == MOST_REPAIRS:
                return
            if cost > ceiling:
                continue
            spend(sum(map(_work_of_making, edits)))
            if not self.sift(edits):
                continue
            self.attempts -= 1
            repair = self.confirm(edits)
            if repair is not None and self.written(repair) not in seen:
                ceiling = min(ceiling, cost + window)
                seen.add(self.written(repair))
                yield repair


def _work_of_making(edit: Edit) -> float:
    """All that holds the edited part is built again, and what is inside that may be walked."""
    depth = len(edit.path)
    return 30 + 5 * depth + depth**2 / 8
