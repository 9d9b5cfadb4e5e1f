"""What the reader is told about a text's symbols before it reads."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Vocabulary:
    """Names are in their one spelling, such as `α_cr`.

    `names` lets `AC` be one length. `functions` are written with their arguments, as in `Q(t)`.
    `all_scalar` promises that there are no matrices, so that one can only be a tall bracket.
    """

    names: frozenset[str] = frozenset()
    angles: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    all_scalar: bool = False
