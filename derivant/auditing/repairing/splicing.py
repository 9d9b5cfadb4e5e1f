"""An edit, and how it is made to a formula's tree and to its LaTeX alike."""

from dataclasses import dataclass

from derivant.reading.tree import Node, Path, Span


@dataclass(frozen=True)
class Edit:
    """Puts `part` at `path`. `splices` do the same to the source; `fault` is what to point at."""

    cost: float
    description: str
    path: Path
    part: Node
    splices: tuple[tuple[int, int, str], ...]
    fault: Span
    symbol: str = ""
    """The name that it brings in, if any."""
    is_rounded: bool = False
    """Whether it can hold only to its printed digits."""


def spliced(source: str, edits: tuple[Edit, ...], link: Node) -> str:
    """The source with the edits made, and with braces where a bare argument now needs them."""
    splices = [splice for edit in edits for splice in edit.splices]
    for edit in edits:
        holders = (link.at(edit.path[:depth]) for depth in range(len(edit.path)))
        for start, end in {node.span for node in holders if node.kind == "group" and not node.text}:
            if edit.splices != ((start, end, edit.splices[0][2][:1]),):
                splices = [(start, start, "{"), *splices, (end, end, "}")]
    result, position = "", 0
    for start, end, text in sorted(splices, key=lambda splice: splice[:2]):
        for addition in (source[position:start], text):
            result += " " * _would_fuse(result, addition) + addition
        position = max(position, end)
    rest = source[position:]
    return result + " " * _would_fuse(result, rest) + rest


def combined(link: Node, first: Edit, second: Edit) -> Node | None:
    """The tree with both edits made, or None if one undoes or overwrites the other."""
    outer, inner = sorted((first, second), key=lambda edit: len(edit.path))
    if inner.path[: len(outer.path)] != outer.path:
        return link.with_part(outer.path, outer.part).with_part(inner.path, inner.part)
    if any(a < d and c < b for a, b, _ in outer.splices for c, d, _ in inner.splices):
        return None
    target = link.at(inner.path)
    place = next((path for path, node in outer.part.walk() if node is target), None)
    return (
        None
        if place is None
        else link.with_part(outer.path, outer.part.with_part(place, inner.part))
    )


def _would_fuse(before: str, after: str) -> bool:
    command = before.rstrip("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
    return command != before and command.endswith("\\") and after[:1].isalpha()
