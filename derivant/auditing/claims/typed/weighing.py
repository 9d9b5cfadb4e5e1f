"""Chooses between the verdict on a claim read as numbers and that on it read as arrays."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from derivant.auditing.claims.typed.signs import Evidence
from derivant.auditing.equations import Examined
from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict
from derivant.reading.errors import BeyondReader

_AMBIGUOUS = "it holds for numbers and not for vectors or matrices, so say which its symbols are"


def weighed(
    evidence: Evidence, as_typed: Callable[[], Finding], as_numbers: Callable[[], Examined]
) -> Examined:
    if evidence is Evidence.NONE:
        return as_numbers()
    if evidence is Evidence.SURE:
        return Examined(as_typed())
    try:
        plain = as_numbers()
    except BeyondReader:
        return Examined(as_typed())
    verdict = plain.finding.verdict
    is_settled = verdict.holds or verdict == Verdict.PREMISE
    if evidence is Evidence.POSSIBLE and is_settled:
        return plain
    with suppress(BeyondReader):
        typed = as_typed()
        if typed.verdict.holds:
            note = "its notation is that of vectors, matrices, summed indices or means"
            return Examined(
                replace(typed, conditions=[*typed.conditions, *[note] * (not is_settled)])
            )
        if evidence is Evidence.POSSIBLE:
            return plain
        if verdict.holds:
            reason = _AMBIGUOUS if typed.verdict.accuses else typed.reason
            blank = Finding(typed.kind, "", typed.printed, Verdict.UNDECIDED, reason)
            return Examined(replace(blank, text=typed.text))
        return plain if verdict == Verdict.PREMISE else Examined(typed)
    return plain
