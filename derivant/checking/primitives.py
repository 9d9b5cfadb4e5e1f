"""The antiderivative of a power times an exponential times a wave, by parts.

SymPy finds the same through its general algorithms, a hundred times more slowly.
"""

import sympy as sp

from derivant.checking.metering import metered


def by_parts(term: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The antiderivative of one term. Any other kind of term is left to SymPy."""
    constant, rest = term.as_independent(x, as_Add=False)
    degree, exponent, waves = 0, sp.S.Zero, []
    for factor in sp.Mul.make_args(rest) if rest != 1 else ():
        base, power = factor.as_base_exp()
        if base == x and power.is_Integer and power > 0:
            degree += int(power)
        elif base is sp.E:
            exponent += power
        else:
            waves.append(factor)
    wave = sp.Mul(*waves)
    angle = wave.args[0] if isinstance(wave, sp.sin | sp.cos) else sp.S.Zero
    growth, turning = exponent.diff(x), angle.diff(x)
    if (waves and angle == 0) or growth.has(x) or turning.has(x):
        return metered(lambda: sp.integrate(term, x, conds="none"))
    size = growth**2 + turning**2
    if size == 0:
        return term * x / (degree + 1)
    even, odd = (0, 1) if isinstance(wave, sp.sin) else (1, 0)
    parts = []
    for order in range(degree + 1):
        even, odd = (growth * even - turning * odd) / size, (growth * odd + turning * even) / size
        weight = (-1) ** order * sp.ff(degree, order) * x ** (degree - order)
        parts += [weight * even * sp.cos(angle), weight * odd * sp.sin(angle)]
    return sp.Add(*(constant * sp.exp(exponent) * part for part in parts))
