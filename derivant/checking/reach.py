"""Says which limit keeps a claim from being tested in full, so that it is not taken for a premise."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import sympy as sp

from derivant.checking.numeric import Evaluator
from derivant.checking.on_arrays import tape
from derivant.checking.sampling import column_of
from derivant.checking.setting import Setting
from derivant.checking.terms import in_order
from derivant.checking.undefined import TOO_LARGE, PastALimit, Undefined

_DEEPEST = 20


def limit_passed(claims: Sequence[sp.Rel], whole: frozenset[sp.Symbol] = frozenset()) -> str:
    """The reason, or nothing if each side has a value somewhere or lacks one for another cause."""
    for side in (side for claim in claims for side in claim.args):
        columns = {s: column_of(n, s in whole) for n, s in enumerate(in_order(side))}
        if np.isfinite(tape(side)(columns)[0]).any():
            continue
        point = {symbol: float(values[0]) for symbol, values in columns.items()}
        try:
            value = Evaluator(Setting(), point, 15)(side)
        except PastALimit as error:
            return str(error)
        except Undefined:
            continue
        if not point and np.finfo(float).max < abs(value) < np.inf:
            return TOO_LARGE
    return ""


def depth_passed(claims: Sequence[sp.Rel]) -> str:
    """The reason, or nothing if it is shallow enough to be searched for a slip."""
    if max(map(_depth, claims), default=0) <= _DEEPEST:
        return ""
    return f"its functions are nested too deeply to look for a slip, as the limit is {_DEEPEST}"


@lru_cache(maxsize=1 << 14)
def _depth(node: sp.Basic) -> int:
    return int(node.is_Function) + max(map(_depth, node.args), default=0)
