"""Names equations in a sentence."""

from collections.abc import Iterable

from derivant.following.links import Link
from derivant.following.statements import Stated

_LONGEST_LINK = 50
_ORDINALS = "first second third fourth fifth sixth seventh eighth".split()


def owners(links: Iterable[Link], but: Stated) -> list[Stated]:
    """The statements that a report shows, in their order."""
    found = (link.owner for link in links if link.owner is not but and not link.owner.is_aside)
    return sorted(dict.fromkeys(found), key=lambda owner: (owner.rank, owner.line))


def labels(sources: Iterable[Stated]) -> list[str]:
    return list(dict.fromkeys(source.label for source in sources))


def listed(words: Iterable[str]) -> str:
    *first, last = dict.fromkeys(words) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def in_words(link: Link) -> str:
    """A link of a chain: in full, or by its place if it is too long to take in."""
    if len(link.text) <= _LONGEST_LINK or link.case or link.place >= len(_ORDINALS):
        return f"the link {link.text}"
    return f"its {_ORDINALS[link.place]} link"


def titles(links: Iterable[Link], but: Stated) -> str:
    return listed(owner.title for owner in owners(links, but))
