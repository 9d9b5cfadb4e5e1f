"""Documents made up for the tests and the benchmark, and the typos that are planted in them."""

import re
from string import Template

_FUNCTIONS = (r"\sin", r"\cos", r"\tan", r"\cot")
SLIPS = {
    "symbol": (
        r"\\alpha_\{cr\}|P_a|\\(?:alpha|beta|theta|phi|delta|gamma)|(?<![\\A-Za-z])[A-Z]{2}"
        r"|(?<![\\a-zA-Z])(?<!_\{)[HqRXY](?![a-z_])",
        lambda old, draw, symbols: (
            draw.choice([s for s in symbols if s not in old and old not in s]) + " "
        ),
    ),
    "sign": (r"[+-]", lambda old, draw, symbols: "+" if old == "-" else "-"),
    "function": (
        r"\\(?:sin|cos|tan|cot)",
        lambda old, draw, symbols: draw.choice([name for name in _FUNCTIONS if name != old]),
    ),
    "exponent": (
        r"\\(?:sin|cos|cot)(?!\^)|(?<![\\A-Za-z])[HRXYq](?![a-z_^])",
        lambda old, draw, symbols: f"{old}^{draw.choice('23')} ",
    ),
    "factor": (
        r"(?<=\{)2(?=[ }])|(?<![\\A-Za-z])[HR](?![a-z])",
        lambda old, draw, symbols: draw.choice("34") if old == "2" else f"2{old}",
    ),
    "lost factor": (
        r"(?<=[A-Z)] )\\(?:sin|cos) \\[a-z]+(?:_\{cr\})?|(?<=\{)2 (?=\\)|q(?=H)",
        lambda old, draw, symbols: "",
    ),
}

_CASE = Template(r"""
## Case $k

A crate of weight W rests on a ramp at the angle θ, and a rope pulls it at the angle β to the ramp.
Along the ramp the forces balance:

@@ T_{$k} \cos\beta_{$k} = W \sin\theta + F @@ (#1)

Across the ramp they balance too:

@@ N + T_{$k} \sin\beta_{$k} = W \cos\theta @@ (#2)

The friction law is

@@ F = \frac{\mu N}{$n} @@ (#3)

From (#2) the normal force is obtained as

@@ N = W \cos\theta - T_{$k} \sin\beta_{$k} @@ (#4)

Substituting (#4) into (#3),

@@ F = \frac{\mu}{$n} \left( W \cos\theta - T_{$k} \sin\beta_{$k} \right) @@ (#5)

Putting (#5) into (#1) gives

@@ T_{$k} \cos\beta_{$k} = W \sin\theta + \frac{\mu W \cos\theta - \mu T_{$k} \sin\beta_{$k}}{$n} @@ (#6)

or

@@ T_{$k} = \frac{W (\sin\theta + \mu \cos\theta / $n)}{\cos\beta_{$k} + \mu \sin\beta_{$k} / $n} @@ (#7)

The ramp's length follows from its rise:

@@ L = \frac{h_{$k}}{\sin\theta} @@ (#8)

The work that the rope does is

@@ U_{$k} = T_{$k} L \cos\beta_{$k} @@ (#9)

Combining (#7), (#8) and (#9),

@@ U_{$k} = \frac{W h_{$k} ($n + \mu \cot\theta)}{$n + \mu \tan\beta_{$k}} @@ (#10)
""")


def long_paper(count):
    """Cases of ten equations, five of them derived, which use the same symbols again and again."""
    cases = (
        re.sub(
            r"#(\d+)", lambda n, k=k: str(10 * k + int(n[1])), _CASE.substitute(k=k + 1, n=k + 2)
        )
        for k in range(count // 10)
    )
    return "# Hauling a crate\n" + "".join(cases).replace("@@", "$$")
