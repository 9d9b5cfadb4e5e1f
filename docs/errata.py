"""Writes errata.md from the audit of the built-in papers. A test checks that it is up to date."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import derivant
from derivant.auditing.finding import Document, Finding

PAGE = Path(__file__).with_suffix(".md")
INTRODUCTION = """\
# Errata

What `derivant audit` refutes in the five papers, written by `python docs/errata.py`. The audit gives
the evidence for each, and lists what holds, which is most. It reads copies that were extracted from
PDFs. Where a copy is damaged it says so, and that is no error of the authors'.
"""


def section(document: Document) -> str:
    return "\n\n".join(_blocks(document)) + "\n"


def _blocks(document: Document) -> Iterator[str]:
    def refuted(kind: str) -> list[Finding]:
        return [f for f in document.findings if f.kind == kind and f.verdict == "refuted"]

    yield f"## {document.id}"
    yield f"{document.title}."
    equations = ((f.label, f"`{f.text}`", _remedy(f)) for f in refuted("equation"))
    yield from _table(("Eq", "Printed", "Repair"), equations)
    by_cause: dict[tuple[str, str], list[Finding]] = {}
    for cell in refuted("cell"):
        by_cause.setdefault((cell.label.partition(",")[0], cell.cause), []).append(cell)
    yield from _table(("Table", "Cells", "Finding"), (_cells(*k, v) for k, v in by_cause.items()))
    claims = ((f.label, f.text, _why(f)) for f in refuted("claim"))
    yield from _table(("Place", "Claim, in our words", "Finding"), claims)
    if damaged := dict.fromkeys(f.label for f in document.findings if f.verdict == "unreadable"):
        yield f"Damaged or lost in our copy: Eq {', '.join(damaged)}."


def _remedy(finding: Finding) -> str:
    if not finding.repairs:
        return f"No small repair: {finding.reason}"
    return finding.repairs[0].edit + "".join(f", as in Eq {label}" for label in finding.inherits)


def _why(claim: Finding) -> str:
    return claim.evidence if claim.reason == "it has a counterexample" else claim.reason


def _cells(table: str, cause: str, cells: list[Finding]) -> tuple[str, ...]:
    first = cells[0]
    example = (
        f"{first.label.partition(', ')[2]}: printed {first.text}, derived {first.derived_text}"
    )
    return table, str(len(cells)), cause or example + ", among others" * (len(cells) > 1)


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
    if lines:
        yield "\n".join(["| " + " | ".join(header) + " |", "|---" * len(header) + "|", *lines])


if __name__ == "__main__":
    sections = map(section, derivant.audit(time_limit=300).documents)
    PAGE.write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")
