"""What is known of each symbol's dimensions before any equation is looked at."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from derivant.auditing.evidence.meanings import Sense, Senses
from derivant.auditing.evidence.unit_constraints import Demand, anything, demands
from derivant.auditing.evidence.unit_system import Powers, powers_of, product
from derivant.checking.dimensions import dimension_of
from derivant.following.links import Link
from derivant.following.statements import Stated, names_in
from derivant.letters import FIXED_UNIT, USUAL_UNIT, Role
from derivant.names import underived, unstyled
from derivant.reading.documents.quantities import PER_LENGTH
from derivant.reading.tree import Node

Derivatives = Mapping[str, tuple[str, tuple[str, ...]]]
_INCREMENTS = "Δδ"
_LABEL = re.compile(r"[_^].*")
_CLOSE_KIN = re.compile(r"^Δ[^_]$|^[^_]+_(?:0|∞|max|min|ref|[ijn](?:[-+][\d/]+)?)$")
_LOOSELY_NAMED = (*PER_LENGTH, "W", "Pa", "kg/m^3", "m^3", "kg*m^2/s")
_TRANSFORMED = frozenset(("s", "ω"))
_USUAL = list(USUAL_UNIT)


class Weight(IntEnum):
    """How a unit was learnt, the surest first. Equations are heard before any that is `LOOSE`."""

    FILE = 0
    STATED = 1
    NAMED = 2
    LOOSE = 3
    """Named, but a force or a density is often one for each unit of length, area or mass."""
    KIN = 4
    """It has the dimensions of another with the same letter, as Δx and x₀ have those of x."""
    USUAL = 5


@dataclass(eq=False)
class Said:
    """One thing that is taken for true of a symbol: that `powers` is a pure number."""

    weight: Weight
    sense: Sense
    powers: Powers
    kin: str = ""

    @property
    def unknown(self) -> Hashable:
        return next(iter(self.powers))

    @property
    def is_guessed(self) -> bool:
        return self.weight >= Weight.KIN or not (self.sense.meaning or self.sense.unit_is_stated)

    @property
    def is_close_kin(self) -> bool:
        return bool(self.kin and _CLOSE_KIN.search(self.sense.name))

    @property
    def order(self) -> tuple[Weight, int]:
        is_usual = self.weight is Weight.USUAL and self.sense.name in USUAL_UNIT
        return self.weight, _USUAL.index(self.sense.name) if is_usual else len(_USUAL)


@dataclass(frozen=True)
class Measured:
    """What a relation demands, and the sense of each unknown in that."""

    demands: list[Demand]
    ratios: list[Powers]
    senses: dict[Hashable, Sense]


class Grounds:
    """Gives each sense of each symbol an unknown, and says what is known of that."""

    def __init__(self, links: Sequence[Link], senses: Senses, derivatives: Derivatives) -> None:
        self._senses, self._derivatives = senses, derivatives
        self._unknowns: dict[Hashable, int] = {}
        self._said: dict[tuple[Hashable, Hashable], list[Said]] = {}
        is_subscripted = any(n == f"{s}_{''.join(v)}" for n, (s, v) in derivatives.items())
        self._subscripted = (
            set(Role.COORDINATE.value + Role.TIME.value) if is_subscripted else set()
        )
        """The letters that differentiate, as subscripts."""
        self._arguments: dict[str, set[str]] = defaultdict(set)
        for node in (node for link in links for _, node in link.node.walk()):
            if node.kind == "apply":
                self._arguments[node.text].add(_variables(node))

    def measured(self, node: Node, stated: Stated) -> Measured:
        senses: dict[Hashable, Sense] = {}

        def unknown(part: Node) -> Powers:
            if part.kind == "labelled":
                if not set(part.text) <= self._subscripted:
                    return anything()
                return product(*((self._of(v, stated, senses), -1) for v in part.text))
            stem, along = self._derivative(part.text, stated)
            own = self._of(stem, stated, senses, part)
            return product((own, 1), *((self._of(v, stated, senses), -1) for v in along))

        found = demands(node, unknown, self._arguments)
        if stated.is_inline:  # In `x = 1/tan θ` the 1 may be a length that was given just before.
            found = [one for one in found if not (one.is_bare and one.first is node.children[0])]
        return Measured(found, [demand.ratio for demand in found], senses)

    def _derivative(self, name: str, stated: Stated) -> tuple[str, tuple[str, ...]]:
        """A prime has too many uses, and q̇ may be named as another thing than the rate of q."""
        is_plain = "'" not in name and self._senses(name, stated).unit is None
        return self._derivatives.get(name, (name, ())) if is_plain else (name, ())

    def _of(
        self, name: str, stated: Stated, senses: dict[Hashable, Sense], part: Node | None = None
    ) -> Powers:
        sense = self._senses(name, stated)
        # The density p(x) is another thing than p(y), and so is the transform f(ω) of f(t).
        of = _variables(part) if part is not None and part.kind == "apply" else ""
        if of in _TRANSFORMED or (
            of and sense.unit is None and len(self._arguments.get(name, ())) > 1
        ):
            sense = Sense(f"{name}({of})")
        unknown = self._unknowns.setdefault(sense.key, len(self._unknowns))
        senses[unknown] = sense
        return {unknown: 1}

    def unknown(self, name: str, stated: Stated) -> Powers:
        return self._of(name, stated, {})

    def said_in(self, links: Mapping[Link, Measured]) -> list[Said]:
        uses: dict[Hashable, tuple[Sense, Stated]] = {}
        for link, measured in links.items():
            for unknown, sense in measured.senses.items():
                uses.setdefault(unknown, (sense, link.owner))
        return list(dict.fromkeys(one for u, use in uses.items() for one in self._said_of(u, *use)))

    def _said_of(self, unknown: Hashable, sense: Sense, stated: Stated) -> Iterator[Said]:
        """Of one unknown, and of those that it is akin to."""
        senses: dict[Hashable, Sense] = {}
        kin = _kin(sense.name) if sense.unit is None else ""
        other = next(iter(self._of(kin, stated, senses))) if kin else None
        if (unknown, other) not in self._said:
            self._said[unknown, other] = list(_said(unknown, sense, other, kin))
        yield from self._said[unknown, other]
        if kin:
            yield from self._said_of(other, senses[other], stated)


def _said(unknown: Hashable, sense: Sense, other: Hashable, kin: str) -> Iterator[Said]:
    def has(unit: str) -> Powers:
        return product(({unknown: 1}, 1), (powers_of(unit), -1))

    if sense.unit is not None:
        yield Said(_weight(sense), sense, has(sense.unit))
    elif unit := FIXED_UNIT.get(sense.name):
        yield Said(Weight.NAMED, Sense(sense.name, "", unit), has(unit))
    elif unit := USUAL_UNIT.get(sense.name):
        yield Said(Weight.USUAL, Sense(sense.name, "", unit), has(unit))
    elif kin:
        yield Said(Weight.KIN, sense, {unknown: 1, other: -1}, kin)


def _weight(sense: Sense) -> Weight:
    if sense.unit_is_stated:
        return Weight.FILE if sense.is_sure else Weight.STATED
    is_loose = dimension_of(sense.unit or "") in map(dimension_of, _LOOSELY_NAMED)
    return Weight.LOOSE if is_loose else Weight.NAMED


def _kin(name: str) -> str:
    """The plainer name whose dimensions it is likely to have."""
    if name.endswith(")"):
        return ""
    if name[0] in _INCREMENTS and name[1:2].isalpha():
        return name[1:]
    plainer = _LABEL.sub("", name) if _LABEL.search(name) else unstyled(name)
    return plainer if plainer != name else ""


def _variables(call: Node) -> str:
    """The letters of a function's arguments."""
    letters = {underived(name)[0][0] for part in call.children for name in names_in(part)}
    return "".join(sorted(letter for letter in letters if letter not in Role.WHOLE))
