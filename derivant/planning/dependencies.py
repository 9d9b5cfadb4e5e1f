"""What a document says that each symbol depends on, whether or not that can be computed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from derivant.following.links import Link
from derivant.following.statements import free_names


class Dependencies:
    """`formulas` has the links that give a name outright, in terms of other names."""

    def __init__(self, links: Sequence[Link]) -> None:
        self.formulas: dict[str, list[Link]] = defaultdict(list)
        self._implicit: dict[str, list[Link]] = defaultdict(list)
        for link in links:
            if not link.is_equality:
                continue
            if link.subject and free_names(link.as_source.children[1]):
                self.formulas[link.subject].append(link)
            elif not link.subject:
                for name in free_names(link.as_source):
                    self._implicit[name].append(link)

    def upstream(
        self, names: Iterable[str], stop: Container[str] = (), implicitly: bool = False
    ) -> dict[str, Link]:
        """Each name that they rest on, with a link that says so. None is sought behind `stop`."""
        found: dict[str, Link] = {}
        waiting = list(names)
        for name in waiting:
            links = [*self.formulas.get(name, ()), *self._implicit.get(name, []) * implicitly]
            for link in links:
                for other in sorted(free_names(link.as_source) - found.keys() - {name}):
                    found[other] = link
                    waiting += [other] * (other not in stop)
        return found
