"""A number put into a formula that is not the stated value. `auditing/worked/` applies it."""

from derivant.auditing.rules.rule import Rule

_TEXT = r"""The beam has $w = 12\,\text{kN/m}$ and $L = 6.5\,\text{m}$.

$$M = \frac{w L^2}{8} = \frac{12 \times %s^2}{8} = %s\,\text{kN m}$$
"""

RULE = Rule(
    "wrong-value",
    "The number that is put in for a symbol is not the value that the document gives it.",
    "A value is miscopied, or is left over from an earlier case, and the arithmetic then goes on "
    "without fault. The rule speaks only if nothing since the value was stated can have changed it.",
    _TEXT % ("5.6", "47.0"),
    _TEXT % ("6.5", "63.4"),
)
