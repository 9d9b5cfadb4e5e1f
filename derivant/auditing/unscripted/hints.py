"""The line for the symbols file that would help to settle a link."""

from __future__ import annotations

from derivant.following.ledger import Ledger
from derivant.following.tracing import Trace
from derivant.lowering.declaration import Source
from derivant.names import is_bold


def shape_hint(trace: Trace, ledger: Ledger) -> str:
    """Where shapes do not fit, for the symbol whose shape is least sure."""
    if not any(word in trace.cause for word in ("a vector", "a matrix", "a row", "a scalar")):
        return ""
    known = [ledger.notation.declarations[name] for name in trace.link.names]
    guessed = [one for one in known if one.learnt.get("rank") not in (Source.FILE, Source.GIVEN)]
    name = next((one.name for one in guessed if is_bold(one.name) or one.shape), "")
    name = name or next((one.name for one in guessed), "")
    shape = "scalar" if name and ledger.notation.declarations[name].shape else "n"
    line = f'"{name}" = {{ shape = "{shape}" }}'
    return (
        f'; if a shape is mistaken, give it in the symbols file, as {line}; a shape is "scalar", "n" or "m x n"'
        * bool(name)
    )


def stranger_hint(trace: Trace) -> str:
    """Where a derived equation has unknowns that no other has."""
    names = [name for name in trace.strangers if name != trace.link.subject][:3]
    if not names:
        return ""
    words = f"; no earlier equation has {', '.join(names)}"
    above, slash, below = names[0].partition("/∂")
    if not (slash and above.startswith("∂")):
        return words
    line = f'"{above[1:].partition("[")[0]}" = {{ varies_with = ["{below.partition("∂")[0]}"] }}'
    return f"{words}; say what varies in the symbols file, as {line}"
