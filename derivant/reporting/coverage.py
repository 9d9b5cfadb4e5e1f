"""What an audit checked and what it did not, for every form of a report."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum

from derivant.auditing.finding import Document, Finding
from derivant.checking.verdict import Verdict
from derivant.reporting.places import counted, listed

CAUTION = "an error there can go unseen, so this report does not show that the document is right"


class Standing(Enum):
    """What a reader should make of a finding, the most pressing first: a sign and its meaning."""

    FLAGGED = "✗", "flagged"
    CARRIES = "↳", "carries an error on"
    LISTED = "◆", "worth a look"
    UNREAD = "∅", "could not be read"
    UNSETTLED = "?", "could not be settled"
    GIVEN = "•", "taken as given"
    CLOSE = "≈", "close"
    FOLLOWS = "✓", "follows"

    def __init__(self, sign: str, words: str) -> None:
        self.sign, self.words = sign, words


_CHECKED = {
    Standing.FOLLOWS: ("follows from others or holds on its own", "follow from others or hold on their own"),
    Standing.CLOSE: ("is close", "are close"),
    Standing.CARRIES: ("follows but carries an error on", "follow but carry an error on"),
    Standing.FLAGGED: ("is flagged", "are flagged"),
}  # fmt: skip
_UNCHECKED = {
    Standing.LISTED: ("is worth a look", "are worth a look"),
    Standing.GIVEN: ("is taken as given", "are taken as given"),
    Standing.UNSETTLED: ("could not be settled", "could not be settled"),
    Standing.UNREAD: ("could not be read", "could not be read"),
}
_COMPUTED = _CHECKED | {
    Standing.FOLLOWS: ("agrees", "agree"),
    Standing.CARRIES: ("carries an error on", "carry an error on"),
    Standing.UNSETTLED: _UNCHECKED[Standing.UNSETTLED],
}


def standing(finding: Finding) -> Standing:
    verdict = finding.verdict
    if verdict.accuses:
        return Standing.FLAGGED
    if finding.priority:
        return Standing.LISTED
    if verdict.holds:
        return Standing.CARRIES if finding.inherits else Standing.FOLLOWS
    # The reader marks where it gave up. A rule's mark is at a fault.
    gave_up = verdict == Verdict.UNDECIDED and finding.mark and not finding.latex_mark
    if verdict == Verdict.UNREADABLE or (gave_up and not finding.rule):
        return Standing.UNREAD
    others = {Verdict.PREMISE: Standing.GIVEN, Verdict.CLOSE: Standing.CLOSE}
    return others.get(verdict, Standing.UNSETTLED)


def most_pressing(findings: Iterable[Finding]) -> Finding:
    return min(findings, key=lambda finding: list(Standing).index(standing(finding)))


def worth_a_look(findings: Iterable[Finding]) -> list[Finding]:
    chosen = (finding for finding in findings if standing(finding) == Standing.LISTED)
    return sorted(chosen, key=lambda finding: finding.priority)


def has_no_script(document: Document) -> bool:
    return all(
        f.file and (f.derived is None or f.rule or f.kind == "cell") for f in document.findings
    )


class Coverage:
    """The counts of a document with no script, in words."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        self._numbers = [finding for finding in findings if finding.kind != "equation"]
        self.counts = Counter(standing(one) for one in findings if one.kind == "equation")
        self.total = len(findings) - len(self._numbers)
        self.checked = sum(self.counts[one] for one in _CHECKED)
        self.unchecked = self.total - self.checked

    @property
    def share(self) -> str:
        return f"{self.checked} of {counted(self.total, 'equation')}"

    @property
    def of_checked(self) -> str:
        return self._told(_CHECKED, self.counts)

    @property
    def of_unchecked(self) -> str:
        return self._told(_UNCHECKED, self.counts)

    @property
    def of_numbers(self) -> str:
        """Of the tables and the prose, only what could be computed has a finding."""
        kinds = Counter(finding.kind for finding in self._numbers)
        said = [counted(kinds["cell"], "table cell")] * bool(kinds["cell"])
        said += [f"{counted(kinds['claim'], 'number')} in the prose"] * bool(kinds["claim"])
        told = self._told(_COMPUTED, Counter(map(standing, self._numbers)))
        return f"{listed(said)} could be computed: {told}" if said else ""

    @property
    def in_brief(self) -> str:
        looks = self.counts[Standing.LISTED]
        flags = self.counts[Standing.FLAGGED] + sum(one.verdict.accuses for one in self._numbers)
        more = f" and {counted(len(self._numbers), 'other number')}" * bool(self._numbers)
        parts = [f"{self.share}{more} checked", f"{flags} flagged"]
        return ", ".join(parts + [f"{looks} worth a look"] * bool(looks))

    @staticmethod
    def _told(phrases: dict[Standing, tuple[str, str]], found: Counter[Standing]) -> str:
        counts = ((found[one], forms) for one, forms in phrases.items())
        return listed((f"{count} {forms[count > 1]}" for count, forms in counts if count), ", and ")
