"""Judges a printed number against a computed one, allowing for its digits."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from derivant.checking.verdict import Verdict
from derivant.reading.tree import Node, Path

CLOSE = 0.01


@dataclass(frozen=True)
class Printed:
    """A number as it is printed. `unit` is the size of its last digit."""

    text: str
    value: float
    unit: float

    @staticmethod
    def of(text: str) -> "Printed":
        """Raises `ValueError` if the text is not a number."""
        if fraction := re.fullmatch(r"\s*(\d+)/([1-9]\d*)\s*", text):
            return Printed(text.strip(), int(fraction[1]) / int(fraction[2]), 1e-12)
        try:
            number = Decimal(text.strip().replace("−", "-"))
        except InvalidOperation:
            raise ValueError(f"{text!r} is not a number") from None
        if not number.is_finite():
            raise ValueError(f"{text!r} is not a number")
        return Printed(text.strip(), float(number), 10.0 ** int(number.as_tuple().exponent))

    def excess(self, computed: float, slack: float = 0.0) -> float:
        """How far the computed number lies from all that could be rounded or cut to this one."""
        away = math.copysign(1, self.value or computed)
        beyond = (computed - self.value) * away
        margin = slack + 1e-9 * self.unit
        return max(0.0, beyond - self.unit * (1 - 2e-9) - margin, -beyond - self.unit / 2 - margin)

    def verdict(self, computed: float, slack: float = 0.0) -> Verdict:
        if not math.isfinite(computed):
            return Verdict.UNDECIDED
        excess = self.excess(computed, slack)
        if excess == 0:
            return Verdict.CONFIRMED
        return Verdict.CLOSE if excess <= CLOSE * abs(computed) else Verdict.REFUTED

    def beside(self, computed: float) -> str:
        """The computed number with one more decimal than this one, and three digits at least."""
        decimals = max(0, round(-math.log10(self.unit))) + 1
        if computed:
            decimals = max(decimals, 2 - math.floor(math.log10(abs(computed))))
        text = f"{computed:.{min(decimals, 12)}f}"
        # 24.95 shown as 25.0 would hide that it can be cut to a printed 24.
        is_hidden = self.excess(computed) == 0 and self.excess(float(text)) > 0
        return f"{computed:.{min(decimals + 1, 12)}f}" if is_hidden else text

    def miss(self, computed: float) -> str:
        if computed == 0:
            return "it should be zero"
        share = (self.value - computed) / abs(computed)
        return f"it is {abs(share):.{2 if abs(share) < 0.00095 else 1}%} {'high' if share > 0 else 'low'}"


def stated_number(link: Node) -> Path | None:
    """Where the number is, if a side is only a number with its sign, power of ten and unit."""
    is_cut = any(node.kind == "dots" for _, node in link.children[0].walk())
    for index in (0, 1) if is_cut else (1, 0):
        found = [
            (path, node) for path, node in link.children[index].walk((index,)) if not node.children
        ]
        kinds = {node.kind for _, node in link.children[index].walk() if len(node.children) != 1}
        numbers = [(path, node) for path, node in found if node.kind == "number"]
        is_scaled = len(numbers) == 3 and numbers[1][1].text == "10" and "pow" in kinds
        is_plain = not any(
            n.kind in ("call", "factorial", "apply") or n.text == "|"
            for _, n in link.children[index].walk()
        )
        if (
            is_plain
            and kinds <= {"number", "unit", "mul", "pow", "dots"}
            and (len(numbers) == 1 or is_scaled)
        ):
            return numbers[0][0]
    return None
