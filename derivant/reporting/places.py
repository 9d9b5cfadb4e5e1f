"""Where a finding is, and whether it needs a word, for every form of a report."""

import re
from collections.abc import Iterable

from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict


def place_of(finding: Finding) -> str:
    if finding.kind != "equation" and finding.label:
        return finding.label
    return f"Eq {finding.label}" if finding.label else f"line {finding.line}"


def location_of(finding: Finding) -> str:
    """As an editor or a reader of a PDF would look for it."""
    if finding.page is not None:
        return f"{finding.file}, page {finding.page}"
    return f"{finding.file}:{finding.line}"


def titles(names: Iterable[str]) -> str:
    """The equations that a finding names, in words."""
    return listed(name if name.startswith("line ") else f"Eq {name}" for name in names)


def listed(words: Iterable[str], joint: str = " and ") -> str:
    *first, last = list(words) or [""]
    return f"{', '.join(first)}{joint}{last}" if first else last


def in_ranges(labels: Iterable[str]) -> str:
    """`1–4, 6` for 1, 2, 3, 4 and 6."""
    runs: list[list[str]] = []
    for label in dict.fromkeys(labels):
        if runs and label == re.sub(r"\d{1,6}$", lambda n: str(int(n[0]) + 1), runs[-1][-1]):
            runs[-1].append(label)
        else:
            runs.append([label])
    return ", ".join(f"{run[0]}–{run[-1]}" if run[2:] else ", ".join(run) for run in runs)


def table_of(cell: Finding) -> str:
    return cell.label.partition(",")[0]


def column_and_place(cell: Finding) -> tuple[str, str]:
    column, at, place = cell.label.partition(", ")[2].rpartition(" at ")
    return (column, place) if at else (place, "")


def grounds_of(cell: Finding) -> str:
    """What it was computed by, in a document with no script."""
    return re.split(r"(?:, as in its other rows,)? gives? ", cell.reason)[0]


def worst(findings: Iterable[Finding]) -> Verdict:
    return max((finding.verdict for finding in findings), key=lambda verdict: verdict.severity)


def needs_a_word(finding: Finding) -> bool:
    if finding.verdict == Verdict.CLOSE:
        return finding.kind != "cell" or bool(finding.cause)
    return finding.verdict.severity > Verdict.CLOSE.severity


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
