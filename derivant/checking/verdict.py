"""The verdicts, from the best to the worst."""

from enum import StrEnum


class Verdict(StrEnum):
    """What a check concluded. A verdict compares equal to its string."""

    PROVED = "proved"
    CONFIRMED = "confirmed"
    PREMISE = "premise"
    CLOSE = "close"
    UNDECIDED = "undecided"
    UNREADABLE = "unreadable"
    SUSPECT = "suspect"
    REFUTED = "refuted"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.CONFIRMED)

    @property
    def accuses(self) -> bool:
        return self in (Verdict.REFUTED, Verdict.SUSPECT)

    @property
    def severity(self) -> int:
        return list(Verdict).index(self)
