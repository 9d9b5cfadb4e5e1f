"""Names equations in a sentence."""

from collections.abc import Iterable

from derivant.following.links import Link
from derivant.following.statements import Stated


def owners(links: Iterable[Link], but: Stated) -> list[Stated]:
    """The statements that a report shows, in their order."""
    found = (link.owner for link in links if link.owner is not but and not link.owner.is_aside)
    return sorted(dict.fromkeys(found), key=lambda owner: (owner.rank, owner.line))


def labels(sources: Iterable[Stated]) -> list[str]:
    return list(dict.fromkeys(source.label for source in sources))


def listed(words: Iterable[str]) -> str:
    *first, last = dict.fromkeys(words) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def titles(links: Iterable[Link], but: Stated) -> str:
    return listed(owner.title for owner in owners(links, but))
