"""A verdict on one relation, with its reason."""

from dataclasses import dataclass

from derivant.checking.evidence import Comparison
from derivant.checking.verdict import Verdict

NO_POINT = "no point was found that meets its conditions"


@dataclass(frozen=True)
class Decision:
    """`diverges` is set where a series or an integral had no value at some of the points.

    `is_undefined` is set where a side had no real value at any, and `is_exhausted` where
    no more work on it would help.
    """

    verdict: Verdict
    reason: str
    counterexample: Comparison | None = None
    diverges: bool = False
    is_undefined: bool = False
    is_exhausted: bool = False
