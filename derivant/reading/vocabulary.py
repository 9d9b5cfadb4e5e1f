"""What the reader is told about a text's symbols before it reads."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Vocabulary:
    """Names are in their one spelling, such as `α_cr`.

    `names` lets `AC` be one length. `functions` are written with their arguments, as in `Q(t)`.
    `all_scalar` promises that there are no matrices, so that one can only be a tall bracket.

    The rest is what a survey of the text adds. `variable_functions` are written both with their
    arguments and without. `labelled` symbols carry superscripts that may be labels. `doubts` are
    the conventions that the text leaves open: `degrees`, and the letters `d`, `e`, `i` and `j`, with
    `imaginary i` where that reading is the likelier and `modulus` where there is one. A
    whole document may have `real i`, where i is a variable of its own.
    `typed_units` have no markup. With `bare_sums`, a Σ that has no index is read as one term.
    `is_whole_text` says that a whole document has settled which runs of letters are names.
    `labels` are the superscripts that it has settled to be part of a name, each with that name,
    and `arguments` the variables with which the `variable_functions` are written. `operators`
    are those of `V`, `E`, `Re` and `Im` that are operators before a bracket, though typed plain.
    """

    names: frozenset[str] = frozenset()
    angles: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    all_scalar: bool = False
    variable_functions: frozenset[str] = frozenset()
    labelled: frozenset[str] = frozenset()
    doubts: frozenset[str] = frozenset()
    typed_units: bool = False
    bare_sums: bool = False
    is_whole_text: bool = False
    labels: frozenset[tuple[str, str]] = frozenset()
    arguments: frozenset[tuple[str, str]] = frozenset()
    prefixes: frozenset[str] = frozenset("ΔΣ")
    """The letters that join the name after them, unless they are among `names` themselves."""
    operators: frozenset[str] = frozenset()
    called: frozenset[str] = frozenset()
    """The `variable_functions` that the text defines with an argument, or gives one again and again."""
    never_factors: frozenset[str] = frozenset()
    """Those of them that have no argument only as a whole side, or in a derivative."""
