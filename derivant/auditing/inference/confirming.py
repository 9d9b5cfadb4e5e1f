"""Decides what the sieve has let through: by exact algebra, or else in high precision."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derivant.auditing.inference.facts import Fact, bare
from derivant.auditing.inference.flattening import TERMS, symbol
from derivant.checking.decision import Decision, decide, spot_check
from derivant.checking.exact import evaluated, is_moderate, substituted
from derivant.checking.givens import Unsolved, branches
from derivant.checking.laurent import TooHard
from derivant.checking.sampling import points
from derivant.checking.setting import Range, Setting, deg
from derivant.checking.verdict import Verdict

POSITIVE = "its symbols are positive"
ONE_SOLUTION = "it is the solution that is meant, of several"
_SUMS = "each sum runs over the same terms, and what stands outside a sum is the same for all"
_CANCELS = "the factor that cancels is not zero"
_MOST_CASES = 4
_USUAL = (sp.S.Half, sp.S(6))
_ACUTE = (5 * deg, 85 * deg)


@dataclass(frozen=True)
class Confirmation:
    """`setting` is where a counterexample was found."""

    decision: Decision
    conditions: tuple[str, ...] = ()
    setting: Setting | None = None

    @property
    def verdict(self) -> Verdict:
        return self.decision.verdict


def confirm(claim: Fact, sources: Sequence[Fact], angles: frozenset[str]) -> Confirmation:
    relations = [fact.relation for fact in (claim, *sources)]
    has_sums = any(symbol(TERMS) in fact.symbols for fact in (claim, *sources))
    relation, *givens = _with_two_terms(relations) if has_sums else relations
    equations = [given for given in givens if given.is_Equality]
    unknowns = list(dict.fromkeys(s for fact in sources for s in fact.essential))
    solved = _solved_in_turn(equations, [*unknowns, *map(_second, unknowns)])
    found = Confirmation(Decision(Verdict.UNDECIDED, "what it rests on could not be solved"))
    for conditions, setting in _settings([relation, *givens], angles):
        with suppress(Unsolved, TooHard):
            setting = setting.given(*(given for given in givens if not given.is_Equality))
            cases = branches(setting, equations) if solved is None else [_with(setting, solved)]
            found = _on_every(relation, cases, conditions) or found
        is_sign_blind = solved is not None and not any(map(_minds_signs, (relation, *givens)))
        if is_sign_blind or (found.verdict.holds and ONE_SOLUTION not in found.conditions):
            break
    if not found.verdict.holds:
        return replace(found, setting=None) if has_sums else found
    cancelled = {s for fact in sources for s in fact.symbols - {*fact.essential, symbol(TERMS)}}
    conditions = (
        *found.conditions,
        *[_CANCELS] * bool(cancelled - claim.symbols),
        *[_SUMS] * has_sums,
    )
    decision = Decision(Verdict.CONFIRMED, "it holds for sums of two unlike terms")
    return Confirmation(decision if has_sums else found.decision, conditions)


def _solved_in_turn(
    equations: list[sp.Rel], unknowns: list[sp.Symbol]
) -> dict[sp.Symbol, sp.Expr] | None:
    """Each equation solved for a symbol in which it is linear, as an author would; or None."""
    solved: dict[sp.Symbol, sp.Expr] = {}
    with suppress(TooHard):
        for equation in sorted(equations, key=lambda one: not bare(one.lhs).is_Symbol):
            gap = Setting(definitions=solved).expand(
                evaluated(equation.lhs) - evaluated(equation.rhs)
            )
            found = _linear_solution(gap, unknowns, bare(equation.lhs))
            if found is None and is_moderate(gap):
                found = _linear_solution(sp.numer(sp.together(gap)), unknowns, None)
            if found is None:
                return None
            solved[found[0]] = found[1]
        return solved
    return None


def _linear_solution(
    gap: sp.Expr, unknowns: list[sp.Symbol], subject: sp.Expr | None
) -> tuple[sp.Symbol, sp.Expr] | None:
    """Only `c = 0` makes a symbol zero: in any other equation that is a factor that cancels."""
    for unknown in sorted(filter(gap.has, unknowns), key=lambda s: (s != subject, gap.count(s))):
        slope = gap.diff(unknown)
        if slope != 0 and not slope.has(unknown):
            rest = gap.xreplace({unknown: 0})
            if rest != 0 or gap == subject:
                return unknown, -rest / slope
    return None


def _with(setting: Setting, solved: dict[sp.Symbol, sp.Expr]) -> Setting:
    ranges = {s: replace(r, bounds=()) if s in solved else r for s, r in setting.ranges.items()}
    bounds = (bound for s in solved for bound in setting.ranges.get(s, Range()).bounds)
    return replace(setting, ranges=ranges).where(solved).given(*bounds)


def _minds_signs(relation: sp.Rel) -> bool:
    """Whether it could hold for positive values, and fail for others."""
    has_root = any(not bare(power.exp).is_Integer for power in relation.atoms(sp.Pow))
    has_branch = any(
        not isinstance(f, TrigonometricFunction | sp.exp) for f in relation.atoms(sp.Function)
    )
    return has_root or has_branch or not relation.is_Equality


def _second(first: sp.Symbol) -> sp.Symbol:
    return symbol(f"{first.name} again")


def _settings(
    relations: list[sp.Rel], angles: frozenset[str]
) -> Iterator[tuple[tuple[str, ...], Setting]]:
    """All real values, and then the positive ones that most authors have in mind."""
    symbols = sorted({s for relation in relations for s in relation.free_symbols}, key=str)
    acute = Range(typical=_ACUTE, angle=True)
    yield (), Setting({s: acute if s.name in angles else Range(typical=_USUAL) for s in symbols})
    ranges = {}
    for s in symbols:
        above = sp.Gt(s, 0, evaluate=False)
        is_angle = s.name in angles
        ranges[s] = (
            replace(acute, bounds=(above, sp.Lt(s, sp.pi / 2, evaluate=False)))
            if is_angle
            else Range((above,))
        )
    yield (
        (POSITIVE + (" and its angles acute" if angles & set(map(str, symbols)) else ""),),
        Setting(ranges),
    )


def _on_every(
    relation: sp.Rel, cases: list[Setting], conditions: tuple[str, ...]
) -> Confirmation | None:
    """The verdict on all the cases that have points, or on one of them if only some bear it out."""
    inhabited = [case for case in cases if next(points(case, relation, count=1), None) is not None]
    glances = [(case, spot_check(relation, case)) for case in inhabited[:_MOST_CASES]]
    holding = [case for case, glance in glances if glance.verdict.holds]
    failing = [case for case, glance in glances if glance.counterexample]
    if not holding:
        return (
            Confirmation(decide(relation, failing[0]), conditions, failing[0]) if failing else None
        )
    is_partial = bool(failing or inhabited[_MOST_CASES:])
    decisions = (
        Confirmation(decide(relation, case), conditions, case)
        for case in holding[: 1 if is_partial else None]
    )
    weakest = max(decisions, key=lambda result: result.verdict.severity)
    return replace(weakest, conditions=(*conditions, ONE_SOLUTION)) if is_partial else weakest


def _with_two_terms(relations: list[sp.Rel]) -> list[sp.Rel]:
    """Each sum written out over two slices, and each relation within a slice stated for both."""
    count = symbol(TERMS)

    def sums(part: sp.Basic) -> list[sp.Expr]:
        return [m for m in part.atoms(sp.Mul) if m.args[0] == count and len(m.args) == 2]

    summed = [relation for relation in relations if relation.has(count)]
    shared = {
        s for r in summed for s in substituted(r, dict.fromkeys(sums(r), sp.S.One)).free_symbols
    }
    own = {s for relation in relations for s in relation.free_symbols} - shared
    second = {s: _second(s) for s in own - {count}}
    written = []
    for relation in relations:
        both = {
            m: sp.Add(m.args[1], substituted(m.args[1], second), evaluate=False)
            for m in sums(relation)
        }
        written.append(substituted(relation, both))
    if not relations[0].has(count):
        return written
    return written + [
        substituted(r, second) for r in relations if not r.has(count) and r.free_symbols & own
    ]
