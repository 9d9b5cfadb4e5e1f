"""What is asked of `entail`, and what it answers."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto

import sympy as sp

from derivant.checking.decision import Decision
from derivant.checking.setting import Setting
from derivant.checking.verdict import Verdict

POSITIVE_SYMBOLS = "its symbols are positive"
ONE_SOLUTION = "it is the solution that is meant, of several"
ONE_BRANCH = "its roots, angles and cases are on the branches that are meant"
CANCELS = "the factor that cancels is not zero"
EMPTY = "it would hold just as well if it were misprinted, as its terms all vanish"


class Extent(Enum):
    """How much of a setting a claim is tried in."""

    THROUGHOUT = auto()
    SPOTS = auto()
    """A few points: the second route for a step that SymPy has computed."""
    SOME_REGION = auto()


@dataclass(frozen=True)
class Context:
    """`whole` symbols take whole numbers. `awkward` premises are not to be solved for one symbol.

    A claim that is not exact has `nudged` copies, each with one decimal raised in its last digit;
    or it holds in the `limit` in which one quantity is small beside another.

    A `setting` gives the ranges and definitions of the symbols, and the claims are tried to some
    `extent` of it. With none, nothing is known of them but the premises.
    """

    whole: frozenset[sp.Symbol] = frozenset()
    prove: bool = True
    awkward: frozenset[sp.Rel] = frozenset()
    nudged: tuple[tuple[sp.Rel, ...], ...] = ()
    limit: tuple[sp.Expr, sp.Expr] | None = None
    angles: frozenset[sp.Symbol] = frozenset()
    setting: Setting | None = None
    extent: Extent = Extent.THROUGHOUT


@dataclass(frozen=True)
class Entailment:
    """A decision, with the conditions that it rests on and the setting in which it was reached.

    Where the claim has several components, `failed` is the one that the counterexample is to.
    """

    decision: Decision
    conditions: tuple[str, ...] = ()
    setting: Setting = field(default_factory=Setting)
    failed: sp.Rel | None = None

    @property
    def verdict(self) -> Verdict:
        return self.decision.verdict
