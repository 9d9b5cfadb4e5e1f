"""The second routes by which a computed step is checked. Each returns how, or raises."""

from collections.abc import Callable, Iterable, Mapping

import sympy as sp

from derivant.checking.decision import Decision
from derivant.checking.entailment import entail
from derivant.checking.evidence import holds_in_floats, nearly_equal
from derivant.checking.numeric import Evaluator
from derivant.checking.question import Context, Extent
from derivant.checking.sampling import points
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.checking.verdict import Verdict
from derivant.errors import DerivationError

_SCANNED_POINTS = 200


def equation(left: sp.Expr, right: sp.Expr) -> sp.Eq:
    return sp.Eq(left, right, evaluate=False)


def insist(decision: Decision, what: str) -> None:
    if decision.verdict.holds:
        return
    found = decision.counterexample
    if found is None:
        raise DerivationError(f"{what} cannot be checked: {decision.reason}")
    place = ", ".join(
        f"{symbol} = {float(value):.6g}"
        for symbol, value in found.point.items()
        if not callable(value)
    )
    sides = f"{float(found.left):.6g} and {float(found.right):.6g}"
    raise DerivationError(f"{what} is false: its sides are {sides} at {place or 'every point'}")


def spot_checked(relation: sp.Rel, setting: Setting, prove: bool = False) -> Decision:
    context = Context(setting=setting, extent=Extent.SPOTS, prove=prove)
    return entail([], [relation], context).decision


def same_values(before: sp.Rel, after: sp.Rel, setting: Setting) -> str:
    for old, new in zip(before.args, after.args, strict=True):
        if old != new:
            insist(spot_checked(equation(old, new), setting), "the step")
    return "both forms have the same values in high precision"


def vanishes(residuals: Iterable[sp.Expr], setting: Setting, what: str) -> str:
    """That each residual is zero: exactly where algebra can show it, else in high precision."""
    exactly = True
    for residual in residuals:
        decision = spot_checked(equation(residual, 0), setting, prove=True)
        insist(decision, what)
        exactly &= decision.verdict == Verdict.PROVED
    return f"{what} {'exactly' if exactly else 'in high precision'}"


def matches_slope(slope: sp.Expr, of: sp.Expr, variable: sp.Symbol, setting: Setting) -> str:
    for point in points(setting, of, variable, count=3):
        value_of = Evaluator(setting, point, 40)
        here, step = value_of(variable), value_of.ctx.mpf(10) ** -12
        ahead, behind = (value_of.with_value(variable, here + h)(of) for h in (step, -step))
        if abs((ahead - behind) / (2 * step) - value_of(slope)) > 1e-15 * (abs(ahead) + 1):
            raise DerivationError("the derivative disagrees with a finite difference")
    return "it agrees with a finite difference in high precision"


def always(relations: Iterable[sp.Rel], setting: Setting, count: int = _SCANNED_POINTS) -> bool:
    """Whether the relations hold all over a scan of the range, in floats."""
    listed = list(relations)
    for point in (sample := list(points(setting, *listed, count=count))):
        value_of = Evaluator(setting, point)
        try:
            if not all(holds_in_floats(relation, value_of) for relation in listed):
                return False
        except Undefined:
            return False
    return bool(sample)


def same_when_changed(
    before: sp.Expr, after: sp.Expr, changes: Mapping[sp.Symbol, sp.Expr], setting: Setting
) -> str:
    for point in points(setting, before, after, *changes.values(), count=3):
        here = changed = Evaluator(setting, point, 24)
        for symbol, value in changes.items():
            changed = changed.with_value(symbol, here(value))
        if not nearly_equal(changed(before), here(after), 1e-15):
            raise DerivationError("the step disagrees with the numbers put in")
    return "it agrees with the numbers put in, in high precision"


def only(candidates: Iterable[sp.Expr], fits: Callable[[sp.Expr], bool], what: str) -> sp.Expr:
    kept = [candidate for candidate in dict.fromkeys(candidates) if fits(candidate)]
    if len(kept) != 1:
        count = "no" if not kept else "more than one"
        raise DerivationError(f"{count} {what} lies in the range throughout: check its bounds")
    return kept[0]
