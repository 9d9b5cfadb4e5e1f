"""Questions about the members of a parsed row."""

from collections.abc import Iterator, Sequence

from derivant.reading.syntax import Phrase
from derivant.reading.token import NAME_MARKS, Token

Entry = Phrase | Token
"""A member of a row: an item, or the sign between two items."""


def atom_of(entry: Entry) -> Entry:
    return entry.parts[0] if isinstance(entry, Phrase) else entry


def marks_of(entry: Entry) -> list[Entry]:
    return list(entry.parts[1:]) if isinstance(entry, Phrase) else []


def is_a(entry: Entry, kind: str, *values: str) -> bool:
    atom = atom_of(entry)
    if atom.kind != kind:
        return False
    return not values or (atom if isinstance(atom, Token) else atom.parts[0]).value in values


def is_bare(entry: Entry) -> bool:
    return isinstance(entry, Phrase) and len(entry.parts) == 1


def scripts_of(entry: Entry) -> dict[str, Phrase]:
    """The groups that an item carries, under `UPPER` and `LOWER`."""
    return {m.parts[0].kind: m.parts[1] for m in marks_of(entry) if isinstance(m, Phrase)}


def row_in(group: Entry) -> list[Entry]:
    """The one row in braces or brackets, or nothing if they hold anything else."""
    if not isinstance(group, Phrase) or group.kind not in ("group", "fence") or group.parts[3:]:
        return []
    content = group.parts[1]
    if content.kind == "chain" and len(content.parts) == 1:
        content = content.parts[0]
    if content.kind != "row":
        return []
    if len(content.parts) == 1 and is_bare(only := content.parts[0]) and is_a(only, "group"):
        return row_in(atom_of(only)) or [only]
    return list(content.parts)


def tokens_in(entry: Entry) -> Iterator[Token]:
    waiting = [entry]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Token):
            yield part
        else:
            waiting += reversed(part.parts)


def spelling(entry: Entry) -> str:
    return "".join(t.value for t in tokens_in(entry) if t.kind not in ("LBRACE", "RBRACE"))


def marked_name(stem: str, marks: Sequence[Entry]) -> str:
    """A name with its primes, its subscript and its labels, in that order."""
    if not marks:
        return stem
    stem, _, label = stem.partition("^")
    base, _, subscript = stem.partition("_")
    parts = {
        k: [m.value for m in marks if isinstance(m, Token) and m.kind == k] for k in NAME_MARKS
    }
    subscript += "".join(parts["SUB"])
    label = ",".join(filter(None, (label, *parts["SUP"])))
    return (
        base
        + "".join(parts["PRIME"])
        + f"_{subscript}" * bool(subscript)
        + f"^{label}" * bool(label)
    )


def name_in(entry: Entry) -> str:
    """The name that an item is, or is a power of. Empty for any other item."""
    atom = atom_of(entry)
    inner = row_in(atom) if atom.kind == "group" else []
    if len(inner) == 1 and not scripts_of(inner[0]) and (stem := name_in(inner[0])):
        return marked_name(stem, marks_of(entry))
    return (
        marked_name(atom.value, marks_of(entry))
        if isinstance(atom, Token) and atom.kind == "NAME"
        else ""
    )


def mentions(entries: Sequence[Entry], name: str) -> bool:
    """Whether a name occurs in the entries, as itself or in a subscript."""
    base = name.partition("_")[0]
    return any(
        token.value == base or (token.kind in ("SUB", "SUP") and name in token.value)
        for entry in entries
        for token in tokens_in(entry)
    )


def is_lone_argument(fence: Entry) -> bool:
    """Whether a bracket holds a list, or so little that as a factor it would need no bracket."""
    row = row_in(fence)
    row = row[1:] if row and row[0].kind == "ADDOP" else row
    return len(row) <= 1 and not any(scripts_of(entry) for entry in row)


def first_term(row: list[Entry]) -> list[Entry]:
    signs = (n for n, e in enumerate(row) if n and e.kind == "ADDOP" and row[n - 1].kind == "item")
    return row[: next(signs, len(row))]


def is_operator(entry: Entry) -> bool:
    return is_a(entry, "BIGOP") or is_a(entry, "BAR")


def fraction_rows(entry: Entry) -> tuple[list[Entry], list[Entry]] | None:
    """The rows above and below the line, if the item is a fraction."""
    atom = atom_of(entry)
    if isinstance(atom, Token):
        return None
    if is_a(entry, "fraction", "div"):
        return row_in(atom.parts[1]), row_in(atom.parts[2])
    if atom.kind == "group" and atom.parts[1].kind == "infix":
        return list(atom.parts[1].parts[0].parts), list(atom.parts[1].parts[2].parts)
    return None
