"""A result that its working does not give. `auditing/worked/` applies it."""

from derivant.auditing.rules.rule import Rule

_TEXT = r"""A strut carries $F = 18\,\text{kN}$ on $A = 240\,\text{mm}^2$, so

$$\sigma = \frac{F}{A} = \frac{18000}{240} = %s\,\text{MPa}$$
"""

RULE = Rule(
    "wrong-number",
    "A worked number is not what its arithmetic, or its formula and the stated values, give.",
    "It is computed with its units, and with all the rounding that the printed digits of its inputs "
    "allow. One that is off by no more than 1% is only called close. The numbers that are worked "
    "from a wrong one are not flagged again.",
    _TEXT % "57",
    _TEXT % "75",
)
