"""Makes whole the equations that a document breaks over several blocks or numbered rows."""

import re
from dataclasses import replace

from derivant.reading.documents.dialect import GIVEN, RELATION, outermost
from derivant.reading.documents.displays import continues, runs_on
from derivant.reading.documents.manuscript import Display, Manuscript
from derivant.reading.documents.traced import Traced

_NOTHING = re.compile(rf"(?:[\s{GIVEN}]|\\\\\*?(?:\[[^\]]*\])?|<br ?/?>)*")


def made_whole(manuscript: Manuscript) -> Manuscript:
    whole: list[Display] = []
    for display in manuscript.equations:
        before = whole[-1] if whole else None
        if before is None or "sentence" in (before.setting, display.setting):
            whole.append(display)
            continue
        touches = _NOTHING.fullmatch(manuscript.text, before.span[1], display.span[0])
        if touches and runs_on(before.latex, display.latex):
            whole[-1] = _joined(before, display)
        elif continues(display.latex):
            whole.append(_with_left_side(before, display))
        else:
            whole.append(display)
    return replace(manuscript, equations=whole)


def _joined(first: Display, second: Display) -> Display:
    assert first.source is not None and second.source is not None
    source = Traced.joined([first.source, second.source.written("\n", 0), second.source])
    return replace(
        first,
        latex=source.text,
        source=source,
        label=second.label or first.label,
        keys=first.keys + second.keys,
        given=first.given or second.given,
        span=(first.span[0], second.span[1]),
    )


def _with_left_side(before: Display, row: Display) -> Display:
    """`= c` after `a = b` says that `a = c`."""
    assert row.source is not None
    signs = outermost(RELATION.pattern, before.latex)
    if not signs or any(sign[0] != "=" for sign in signs):
        return row
    left = before.latex[: signs[0].start()].replace("&", "").strip()
    source = Traced.joined([row.source.written(f"{left} ", 0), row.source])
    return replace(row, latex=source.text, source=source, is_continued=True)
