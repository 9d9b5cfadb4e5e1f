import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from support import outside

from derivant import DomainError
from derivant.generated import classical, inclined_wall


def test_published_coefficients():
    for line in outside("cases", "published_coefficients.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        assert getattr(classical, case["function"])(**case["inputs"]) == pytest.approx(
            case["K"], abs=case["tolerance"]
        )


@pytest.mark.parametrize("name", ["rankine", "coulomb", "mononobe_okabe"])
@pytest.mark.parametrize(("phi", "active"), [(30, 1 / 3), (0, 1)])
def test_a_smooth_wall(name, phi, active):
    inputs = {"phi": phi} | ({"kh": 0} if name == "mononobe_okabe" else {})
    assert getattr(classical, f"{name}_active")(**inputs) == pytest.approx(active)
    assert getattr(classical, f"{name}_passive")(**inputs) == pytest.approx(1 / active)


def by_trial_planes(sense, phi, delta, theta, beta, kh, kv):
    """Solves the force balance on many planes, from coordinates."""
    phi, delta, theta, beta = np.radians([phi, delta, theta, beta])
    alpha = np.linspace(beta, math.pi - theta, 200_001)[1:-1]
    top = complex(-1 / math.tan(theta), 1)
    exit = np.exp(1j * alpha) * (top * np.exp(-1j * beta)).imag / np.sin(alpha - beta)
    force = (exit.conj() * top).imag * complex(-sense * kh / (1 - kv), -1)
    across = np.exp(1j * (alpha - sense * phi)).conj()
    push = (1j * np.exp(1j * (sense * delta - theta)) * across).real
    K = (-(force * across).real / push)[push > 0]
    return K.max() if sense == 1 else K.min()


@given(
    st.floats(25, 40),
    st.floats(0, 0.6),
    st.floats(70, 100),
    st.floats(-8, 8),
    st.floats(0, 0.2),
    st.floats(-0.2, 0.2),
)
def test_mononobe_okabe_is_the_extreme_over_trial_planes(phi, share, theta, beta, kh, kv):
    case = {"phi": phi, "delta": share * phi, "theta": theta, "beta": beta, "kh": kh, "kv": kv}
    assert classical.mononobe_okabe_active(**case) == pytest.approx(
        by_trial_planes(1, **case), rel=1e-7
    )
    assert classical.mononobe_okabe_passive(**case) == pytest.approx(
        by_trial_planes(-1, **case), rel=1e-7
    )


@given(st.floats(15, 45), st.floats(0, 1))
def test_coulomb_is_rankine_where_the_wall_friction_is_the_slope(phi, share):
    slope = share * phi
    expected = classical.rankine_active(phi=phi, beta=slope)
    assert classical.coulomb_active(phi=phi, delta=slope, beta=slope) == pytest.approx(expected)
    assert inclined_wall.solve(
        H=1, gamma=1, phi=phi, delta=slope, beta=slope
    ).K_gamma == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "inputs", "cause"),
    [
        ("coulomb_passive", {"phi": 45, "delta": 40, "beta": 30}, "past the pole"),
        (
            "mononobe_okabe_passive",
            {"phi": 45, "delta": 40, "beta": 30, "kh": 0.1},
            "past the pole",
        ),
        ("mononobe_okabe_active", {"phi": 30, "beta": 20, "kh": 0.2}, "Mononobe-Okabe's limit"),
        ("mononobe_okabe_passive", {"phi": 30, "kh": 0.5, "kv": 0.2}, "Mononobe-Okabe's limit"),
        ("rankine_active", {"phi": 30, "beta": 31}, "beta must be at most phi"),
    ],
)
def test_a_case_with_no_answer_is_refused(name, inputs, cause):
    with pytest.raises(DomainError, match=cause):
        getattr(classical, name)(**inputs)


@given(st.floats(1, 12), st.floats(0.2, 8), st.floats(0.5, 6))
def test_the_elastic_solutions_are_integrals_of_one_another(H, a, b):
    def total(function, start, stop):
        return pytest.approx(quad(function, start, stop)[0], rel=1e-7)

    assert classical.elastic_line_thrust(H=H, Q=9, x=a) == total(
        lambda z: classical.elastic_line_pressure(z=z, Q=9, x=a), 0, H
    )
    assert classical.elastic_strip_pressure(z=H, q=9, a=a, b=b) == total(
        lambda x: classical.elastic_line_pressure(z=H, Q=9, x=x), a, a + b
    )
    assert classical.elastic_strip_thrust(H=H, q=9, a=a, b=b) == total(
        lambda z: classical.elastic_strip_pressure(z=z, q=9, a=a, b=b), 0, H
    )


def test_a_very_wide_strip_presses_on_a_rigid_wall_as_hard_as_on_the_ground():
    assert classical.elastic_strip_pressure(z=[0, 3], q=9, a=0, b=1e9) == pytest.approx([9, 9])
