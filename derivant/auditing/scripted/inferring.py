"""Sets a script's findings among those that the document gives with no script."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from derivant.auditing.finding import Finding
from derivant.auditing.scripted.numbering import keyed_displays
from derivant.auditing.unscripted import Inferred
from derivant.auditing.unscripted.garbage import seldom_collected
from derivant.checking.recursion import deep_recursion
from derivant.reading.documents import Display


def among_the_inferred(
    paired: Sequence[Finding], printed: Sequence[Display], path: Path, seconds: float
) -> list[Finding]:
    with deep_recursion(), seldom_collected():
        inferred = Inferred(path, (), seconds)
        unscripted = inferred.document().findings
    keyed = keyed_displays(printed)
    keys = {display.span: key for display, key in keyed.items()}
    key_of = {(s.file, s.line, s.latex): keys.get(s.display.span) for s in inferred.statements}
    lines = {key: f"line {display.line}" for display, key in keyed.items() if not display.label}
    waiting: dict[str | None, list[Finding]] = {}
    for one in paired:
        sources, carried = (
            [lines.get(k, k) for k in own] for own in (one.follows_from, one.inherits)
        )
        label = "" if one.label in lines else one.label
        renamed = replace(one, label=label, follows_from=sources, inherits=carried)
        waiting.setdefault(one.label, []).append(renamed)
    findings, replaced = [], set(waiting)
    for one in unscripted:
        key = key_of.get((one.file, one.line or 0, str(one.printed)))
        if key in replaced:
            findings += [replace(own, file=one.file, page=one.page) for own in waiting.pop(key, [])]
        else:
            findings.append(one)
    return findings + [lost for own in waiting.values() for lost in own]
