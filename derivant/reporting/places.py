"""Where a finding is, and whether it needs a word, for every form of a report."""

from collections.abc import Iterable

from derivant.auditing.finding import Finding
from derivant.checking.verdict import Verdict


def place_of(finding: Finding) -> str:
    if finding.kind != "equation":
        return finding.label
    return f"Eq {finding.label}" if finding.label else f"line {finding.line}"


def table_of(cell: Finding) -> str:
    return cell.label.partition(",")[0]


def worst(findings: Iterable[Finding]) -> Verdict:
    return max((finding.verdict for finding in findings), key=lambda verdict: verdict.severity)


def needs_a_word(finding: Finding) -> bool:
    if finding.verdict == Verdict.CLOSE:
        return finding.kind != "cell" or bool(finding.cause)
    return finding.verdict.severity > Verdict.CLOSE.severity


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
