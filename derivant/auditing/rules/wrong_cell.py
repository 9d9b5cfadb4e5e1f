"""A cell that its column's formula does not give. `auditing/worked/` applies it."""

from derivant.auditing.rules.rule import Rule

_TEXT = r"""With $g = 9.81$ m/s², the speed after a fall is $$v = \sqrt{2 g h}$$

| $h$ (m) | $v$ (m/s) |
|---|---|
| 1 | 4.43 |
| 2 | 6.26 |
| 5 | %s |
| 10 | 14.0 |
"""

RULE = Rule(
    "wrong-cell",
    "A cell of a table is not what the formula of its column gives.",
    "A column may hold measurements under the symbol of a formula, so the formula must first be "
    "borne out by most of its rows. A miss is then flagged, unless another case may apply there.",
    _TEXT % "9.09",
    _TEXT % "9.90",
)
