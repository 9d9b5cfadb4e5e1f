"""Says which limit keeps a claim from having any value, so that it is not taken for a premise."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from derivant.checking.numeric import Evaluator
from derivant.checking.on_arrays import tape
from derivant.checking.sampling import column_of
from derivant.checking.setting import Setting
from derivant.checking.terms import in_order
from derivant.checking.undefined import TOO_LARGE, PastALimit, Undefined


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
