import math

import numpy as np
import pytest
from support import cases, python

from derivant import DomainError
from derivant.generated.inclined_wall import solve

WALL = {"H": 6, "gamma": 18, "phi": 30}
RESULTS = ("thrust", "height", "failure_angle")


def test_it_matches_wedges_solved_by_search_one_by_one_and_as_arrays():
    rows = cases("inclined_wall.csv")
    inputs = [name for name in rows[0] if name not in RESULTS]
    together = solve(**{name: [row[name] for row in rows] for name in inputs})
    for index, row in enumerate(rows):
        alone = solve(**{name: row[name] for name in inputs})
        for name in RESULTS:
            assert getattr(alone, name) == pytest.approx(row[name], rel=1e-6)
            assert getattr(together, name)[index] == pytest.approx(row[name], rel=1e-6)


def test_shapes_broadcast_and_scalars_give_floats():
    result = solve(H=[[4], [6]], gamma=18, phi=np.array([25, 30, 35], dtype=np.int8))
    assert result.K_q.shape == result.thrust.shape == result.on_wall.shape == (2, 3)
    assert result.thrust[1, 1] == pytest.approx(108)
    assert (
        type(solve(H=np.float32(6), gamma=18, phi=30).thrust) is type(solve(**WALL).thrust) is float
    )
    assert solve(H=[], gamma=18, phi=30).thrust.shape == (0,)


def test_importing_it_does_not_import_sympy():
    code = "import sys, derivant.generated.inclined_wall; print({'sympy', 'mpmath', 'scipy'} & set(sys.modules))"
    assert python("-c", code).stdout.strip() == "set()"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"beta": 31}, "beta must be at most phi; got beta = 31, phi = 30"),
        ({"H": -1}, "H must be above 0; got H = -1"),
        ({"phi": math.nan}, "phi must be a finite number; got phi = nan"),
        ({"H": [[1, 2], [3, -4]]}, "H must be above 0; got H = -4 at index (1, 1)"),
        ({"q": [1] * 20_000 + [-1, -2]}, "q must be at least 0; got q = -1 at index 20000"),
        ({"H": "6"}, "H must be a real number or an array of them; got '6'"),
    ],
)
def test_input_out_of_range_is_named(change, message):
    with pytest.raises(DomainError) as caught:
        solve(**WALL | change)
    assert str(caught.value) == message
    assert isinstance(caught.value, ValueError)


def test_bad_cases_can_be_marked_instead():
    result = solve(**WALL, beta=[0, 40, math.nan, 10], on_invalid="nan")
    assert np.isnan(result.thrust).tolist() == [False, True, True, False]
    assert result.thrust[3] == pytest.approx(solve(**WALL, beta=10).thrust)
    assert math.isnan(solve(**WALL, beta=40, on_invalid="nan").thrust)


def test_no_case_on_an_edge_gives_nan():
    phi = np.arange(1.0, 90)[:, None, None, None]
    delta = phi * np.array([0, 0.5, 1])[:, None, None]
    beta = phi * np.array([-1, 0, 1])[:, None]
    theta = np.array([90, 90, 90, 180]) - phi * np.array([1, 0, -1, 1]) - np.array([0, 0, 0, 1e-6])
    result = solve(
        H=5, gamma=18, q=10, phi=phi, delta=delta, beta=beta, theta=theta, on_invalid="nan"
    )
    valid = (theta > delta) & (theta + phi < 180) & (theta + beta > 0)
    for name in ("thrust", "height", "conventional_height", "failure_angle", "K_gamma", "K_q"):
        assert (np.isnan(getattr(result, name)) == ~valid).all()
    assert np.isfinite(result.thrust[valid]).all()


def test_on_the_steepest_slope_the_thrust_is_finite_and_the_height_is_not():
    result = solve(**WALL, delta=20, beta=30)
    assert result.K_gamma == pytest.approx(0.75 / math.cos(math.radians(20)))
    assert result.failure_angle == pytest.approx(30)
    assert (result.height, result.on_wall) == (math.inf, False)


def test_the_height_stays_finite_where_the_steepest_slope_is_rankines_state():
    assert solve(**WALL, delta=30, beta=30).height == pytest.approx(
        solve(**WALL, delta=30, beta=30 - 1e-9).height, rel=1e-4
    )


def test_the_height_by_kotter_is_not_the_conventional_one():
    rough = solve(**WALL, delta=20)
    assert (rough.height / 6, rough.conventional_height, rough.on_wall) == (
        pytest.approx(0.251, abs=5e-4),
        pytest.approx(2),
        True,
    )
    overhanging = solve(**WALL, delta=20, theta=110, beta=10)
    assert (overhanging.height / 6, overhanging.on_wall) == (pytest.approx(-0.033, abs=5e-4), False)
