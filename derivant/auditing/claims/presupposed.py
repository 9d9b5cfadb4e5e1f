"""The conditions without which one side of a true link has no value, though the other has."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from derivant.checking.evidence import is_costly
from derivant.checking.exact import evaluated, is_moderate
from derivant.checking.laurent import TooHard
from derivant.checking.numeric import Evaluator
from derivant.checking.proof import SYMPY_FAILURES
from derivant.checking.sampling import points
from derivant.checking.setting import Setting
from derivant.checking.undefined import Undefined
from derivant.reading.expressions import Builder
from derivant.reading.plain import plain_part
from derivant.reading.tree import Node

_POINTS = 16
_MOST_OPERATIONS = 60
_DOMAINS = {"ln": "> 0", "log": "> 0", "sqrt": "≥ 0"}


def presupposed(link: Node, build: Builder, relation: sp.Rel, setting: Setting) -> list[str]:
    if is_costly(relation, setting) or not relation.is_Equality:
        return []
    found = list(_real_values(link, build, relation, setting))
    if relation == build(link) and not setting.reach(relation) & setting.definitions.keys():
        with suppress(TooHard, *SYMPY_FAILURES):
            found += _cancelled_factors(relation)
    return list(dict.fromkeys(found))


def _real_values(link: Node, build: Builder, relation: sp.Rel, setting: Setting) -> Iterator[str]:
    calls = [
        (path[0], node)
        for path, node in link.walk()
        if node.kind == "call" and node.text in _DOMAINS
    ]
    calls = [(side, call) for side, call in calls if call.text != "sqrt" or len(call.children) == 1]
    for point in (
        points(setting, relation, count=_POINTS) if calls and not setting.is_complex else ()
    ):
        value_of = Evaluator(setting, point)
        for side, call in calls:
            with suppress(Undefined):
                value_of(relation.args[1 - side])
                if value_of(build(call.children[0])) < 0:
                    yield f"{plain_part(call.children[0])} {_DOMAINS[call.text]}"


def _cancelled_factors(relation: sp.Rel) -> Iterator[str]:
    if sp.count_ops(relation) > _MOST_OPERATIONS or not is_moderate(relation):
        return
    factors: list[set[sp.Expr]] = []
    for side in relation.args:
        if not evaluated(side).is_rational_function():
            return
        divisors = (
            evaluated(p.base)
            for p in side.atoms(sp.Pow)
            if p.exp.is_negative and p.base.free_symbols
        )
        factors.append(
            {
                f
                for divisor in divisors
                for f, _ in sp.factor_list(sp.numer(sp.together(divisor)))[1]
            }
        )
    for factor in sorted(factors[0] ^ factors[1], key=str):
        if not (factor.is_positive or factor.is_negative):
            yield f"{sp.sstr(factor).replace('**', '^').replace('*', '·')} ≠ 0"
