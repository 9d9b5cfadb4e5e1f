import pytest
import sympy as sp

from derivant.checking.numeric import Evaluator
from derivant.checking.setting import Setting
from derivant.checking.special import Special
from derivant.checking.special_table import TABLE, is_parameter
from derivant.checking.undefined import Undefined

t = sp.Symbol("t", real=True)


@pytest.mark.parametrize("entry", TABLE, ids=lambda entry: entry.notation)
def test_each_row_has_a_value_that_more_digits_do_not_change(entry):
    count = max(sum(is_parameter(slot) for group in entry.slots for slot in group), 1)
    values = [sp.S(2) if n in entry.whole else sp.Rational(17 - n, 31) for n in range(count)]
    if entry.stem[0].isdigit():  # A hypergeometric series that diverges must end.
        values[0] = sp.S(-3) if int(entry.stem[0]) > int(entry.stem[2]) + 1 else values[0]
    rough, fine = (
        Evaluator(Setting(is_complex=True), {}, n)(Special.of(entry, *values)) for n in (20, 30)
    )
    assert abs(rough - fine) <= 1e-15 * abs(fine)


def test_an_integrand_that_is_infinite_at_an_end_does_not_make_the_integral_so():
    integral = sp.Integral((1 - t) ** sp.Rational(-49, 100), (t, 0, 1))
    assert abs(Evaluator(Setting(), {}, 20)(integral) - 100 / 51) < 1e-14
    with pytest.raises(Undefined):
        Evaluator(Setting(), {}, 20)(sp.Integral((1 - t) ** sp.Rational(-3, 2), (t, 0, 1)))
