"""What every generated function does with arrays, scalars and bad input."""

import math
import tracemalloc

import mpmath
import numpy as np
import pandas as pd
import pint
import pytest

from derivant.generated import DomainError, _numerics, classical, inclined_wall, line_load

K = classical.coulomb_active


@pytest.mark.parametrize("phi", [30, 30.0, np.float32(30), np.int64(30), np.array(30.0)])
def test_scalars_in_give_floats_out(phi):
    assert type(K(phi=phi)) is float
    wall = inclined_wall.solve(H=6, gamma=18, phi=phi)
    assert (type(wall.thrust), wall.thrust, wall.on_wall) == (float, pytest.approx(108), True)


def test_lists_columns_and_mixed_shapes_broadcast():
    table = pd.DataFrame(
        {"phi": [25, 30, 35], "beta": pd.array([0, 5, 10], "Int64")}, index=[7, 8, 9]
    )
    got = K(phi=table.phi, beta=table.beta, delta=[[0], [20]], theta=np.float32(80))
    wanted = [[K(phi=p, beta=b, delta=d, theta=80) for p, b in table.values] for d in (0, 20)]
    assert got == pytest.approx(np.array(wanted), rel=1e-14)
    assert K(phi=[]).shape == (0,)
    assert K(phi=[[30]]).shape == (1, 1)


def test_a_bad_case_is_named_wherever_it_lies():
    phi = np.full((3, 20_000), 30.0)
    phi[2, 5] = math.nan
    with pytest.raises(DomainError, match="phi must be a finite number") as caught:
        K(phi=phi)
    assert (caught.value.argument, caught.value.index) == ("phi", (2, 5))
    assert np.array_equal(np.isnan(K(phi=phi, on_invalid="nan")), np.isnan(phi))
    assert math.isnan(K(phi=95, on_invalid="nan"))


@pytest.mark.parametrize(
    "phi", ["30", None, 30j, 10**400, pint.Quantity(0.5, "rad"), [30, pd.NA]], ids=type
)
def test_what_is_no_plain_number_is_refused(phi):
    with pytest.raises(DomainError, match="phi must be"):
        K(phi=phi)


def test_extra_memory_does_not_grow_with_the_cases():
    def extra(count):
        x = np.linspace(0, 20, count)
        tracemalloc.start()
        line_load.solve(H=10, gamma=20, phi=30, Q=100, x=x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - 7 * x.nbytes

    assert extra(1_000_000) < 1.1 * extra(100_000)


@pytest.mark.parametrize("length", [500, 5000])
@pytest.mark.parametrize(("low", "high"), [(0, 180), (-800, 800), (-1e-9, 1e-9), (179.999, 180)])
def test_the_sine_keeps_its_last_digits(length, low, high):
    x = np.random.default_rng(0).uniform(low, high, length)
    with mpmath.workdps(30):
        exact = [float(mpmath.sinpi(mpmath.mpf(angle) / 180)) for angle in x[:500]]
    for sine in [_numerics.sin_degrees, *[_numerics.sin_half_turn] * (low >= 0)]:
        assert sine(x)[:500] == pytest.approx(exact, rel=6e-16, abs=0)


def test_the_sine_is_exact_at_right_angles_and_never_above_one():
    right = _numerics.sin_degrees(np.tile([0.0, 90, 180, 270, -90, 360], 500))
    assert right[:6].tolist() == [0, 1, 0, -1, -1, 0]
    assert _numerics.sin_degrees(np.linspace(90 - 1e-6, 90 + 1e-6, 50_000)).max() == 1


def test_a_branch_sees_only_its_own_cases():
    x = np.array([[-4.0], [9.0]])
    with np.errstate(all="raise"):
        got = _numerics.piecewise((x > 0, np.sqrt, [x]), (True, None, [np.array([1.0, 2.0])]))
    assert got.tolist() == [[1, 2], [3, 3]]
