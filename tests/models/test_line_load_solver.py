import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq
from support import cases

from derivant.generated import line_load
from derivant.generated.line_load import pressure, solve

walls = st.builds(
    lambda H, gamma, phi, share, Q: {
        "H": H,
        "gamma": gamma,
        "phi": phi,
        "delta": share * phi,
        "Q": Q,
    },
    st.floats(2, 15),
    st.floats(14, 23),
    st.floats(10, 55),
    st.floats(0, 1),
    st.floats(1, 2000),
)


def test_it_matches_wedges_solved_by_search():
    rows = cases("line_load.csv")
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    thrust, angle = columns.pop("thrust"), columns.pop("failure_angle")
    result = solve(**columns)
    assert result.thrust == pytest.approx(thrust, rel=1e-6)
    assert result.failure_angle == pytest.approx(angle, rel=1e-6)
    assert [solve(**{name: row[name] for name in columns}).thrust for row in rows] == pytest.approx(
        thrust, rel=1e-6
    )


def test_the_load_reaches_past_the_unloaded_wedge():
    result = solve(H=10, gamma=20, phi=30, delta=10, Q=100, x=6.3)
    assert (result.thrust, result.thrust - result.load_thrust) == pytest.approx(
        (357.4, 308.5), abs=0.05
    )
    assert result.reach == pytest.approx(9.15, abs=0.005)
    assert (result.K_as, result.K_a + result.K_aq) == pytest.approx((0.3574, 0.3574), abs=5e-5)


@given(walls)
def test_the_thrust_falls_to_the_unloaded_one_with_no_jump(wall):
    end = 1.2 * solve(**wall, x=0).reach
    coarse, fine = (solve(**wall, x=np.linspace(0, end, count)).thrust for count in (2001, 20001))
    assert (np.diff(fine) <= 1e-12 * fine[0]).all()
    assert fine[-1] == solve(**wall | {"Q": 0}, x=0).thrust == fine.min()
    # A jump would stay as large however fine the steps.
    assert np.abs(np.diff(fine)).max() < 0.2 * np.abs(np.diff(coarse)).max()


@given(walls, st.floats(0.2, 15))
def test_the_pressure_adds_up_to_the_thrust(wall, x):
    soil = {name: value for name, value in wall.items() if name != "H"}

    def shortfall(depth):
        return solve(H=depth, **soil, x=x).reach - x

    jump = [brentq(shortfall, 1e-9, wall["H"], xtol=1e-14)] if shortfall(wall["H"]) > 0 else None
    total, _ = quad(lambda z: pressure(z=z, **soil, x=x), 0, wall["H"], points=jump, limit=200)
    assert total == pytest.approx(solve(**wall, x=x).thrust, rel=1e-6)


def test_no_branch_is_evaluated_where_it_is_invalid():
    phi, share, Q, x, H = (
        a.ravel()
        for a in np.meshgrid([10, 45, 60, 80], [0, 1], [0, 50, 1e5], [0, 1, 7, 1e3], [0, 10.0])
    )
    with np.errstate(divide="raise", invalid="raise"):
        assert np.isfinite(line_load._pressure_many(H, 20.0, phi, share * phi, Q, x)).all()
        assert np.isfinite(line_load._solve_many(H + 1, 20.0, phi, share * phi, Q, x)).all()
