"""Where each name of some formulas stands, and what follows it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from derivant.reading import derivatives
from derivant.reading.errors import NotRead
from derivant.reading.rows import Entry, atom_of, is_a, name_in, scripts_of, tokens_in
from derivant.reading.statements import Statement, statements
from derivant.reading.syntax import Phrase
from derivant.reading.token import Token
from derivant.reading.tokenizing import REMEMBERED, lexical
from derivant.reading.vocabulary import Vocabulary


@dataclass(frozen=True, slots=True)
class Use:
    """One place where a name stands. `bracket` is the one that follows it, if one does."""

    name: str
    item: Phrase
    bracket: Phrase | None
    after: tuple[Entry, ...]
    """The next two members of its row."""
    rest: tuple[Token, ...]
    """The right side, if it is with its bracket the whole left side of an equation."""
    is_in_rate: bool
    """Whether it is the d of a derivative."""
    is_alone: bool
    """Whether it is a whole side, or all that follows the d of a derivative."""

    @property
    def is_side(self) -> bool:
        return bool(self.rest)


@dataclass(frozen=True)
class Usage:
    """One chain of relations, with its tokens and the uses of its names."""

    chain: Phrase
    tokens: tuple[Token, ...]
    uses: tuple[Use, ...]


def usages(source: str, vocabulary: Vocabulary) -> tuple[Usage, ...]:
    """One for each chain that can be parsed."""
    return _usages(source, lexical(vocabulary))


@lru_cache(maxsize=REMEMBERED)
def _usages(source: str, vocabulary: Vocabulary) -> tuple[Usage, ...]:
    try:
        found = statements(source, vocabulary)
    except NotRead:
        return ()
    return tuple(usage for statement in found for usage in _of_statement(statement))


def _of_statement(statement: Statement) -> list[Usage]:
    try:
        parts = zip(statement.phrases, (*statement.conditions, statement.chain), strict=True)
    except NotRead:
        return []
    return [Usage(chain, tokens, tuple(_uses(chain))) for chain, tokens in parts]


def by_name(found: Iterable[Usage]) -> dict[str, list[Use]]:
    uses: dict[str, list[Use]] = defaultdict(list)
    for usage in found:
        for use in usage.uses:
            uses[use.name].append(use)
    return dict(uses)


def _rows(phrase: Phrase) -> Iterator[Phrase]:
    waiting = [phrase]
    while waiting:
        part = waiting.pop()
        if part.kind == "row":
            yield part
        waiting += (inner for inner in part.parts if isinstance(inner, Phrase))


def _uses(chain: Phrase) -> Iterator[Use]:
    in_rates: set[int] = set()
    for row in _rows(chain):
        entries = row.parts
        for index, (item, following) in enumerate(zip_longest(entries, entries[1:])):
            if not (name := name_in(item)):
                if found := derivatives.halves(item):
                    in_rates |= {entry.start for entry in (found[0][0], *found[1])}
                continue
            if name == "d" and (slash := derivatives.slashed(list(entries[index : index + 7]))):
                in_rates |= {item.start, entries[index + slash + 1].start}
            bracket = (
                atom_of(following) if following and is_a(following, "fence", "(", "[") else None
            )
            assert not isinstance(bracket, Token)
            is_whole = row is chain.parts[0] and len(entries) == 1 + bool(bracket)
            is_side = is_whole and chain.parts[1:] and chain.parts[1].value in "=≈"
            rest = chain.parts[1:] if is_side and not scripts_of(item) else ()
            right = tuple(token for part in rest for token in tokens_in(part))
            is_varied = index == len(entries) - 1 == 1 and name_in(entries[0]) in ("d", "∂")
            is_alone = is_varied or (len(entries) == 1 and any(row is p for p in chain.parts))
            after = entries[index + 1 : index + 3]
            yield Use(name, item, bracket, after, right, item.start in in_rates, is_alone)
