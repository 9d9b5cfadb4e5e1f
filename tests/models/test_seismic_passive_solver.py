import numpy as np
import pytest
from support import cases, python

from derivant.generated import DomainError, _numerics, classical
from derivant.generated import _minimising as minimising
from derivant.generated import _seismic_passive_kernels as kernels
from derivant.generated.seismic_passive import solve

pytestmark = pytest.mark.filterwarnings("error")

METHODS = ("moment", "paper", "planar")
WALL = {"H": 6, "gamma": 18, "phi": 30, "delta": 15}
SHAKEN = WALL | {"c": 8, "adhesion": 4, "kh": 0.2, "kv": 0.1}


def walls(count, seed=0):
    """Seeded cases all over the range of the moment method, and often on its edges."""
    chance = np.random.default_rng(seed)

    def share():
        return chance.uniform(-0.15, 1.1, count).clip(0, 1)

    phi, kv = 1 + 48 * share(), (share() - 0.5) * (share() < 0.6)
    c = 10 ** chance.uniform(-2, 2, count) * (share() < 0.6)
    limit = (1 - abs(kv)) * np.tan(np.radians(phi)) + c / 108
    soil = {
        "H": 6,
        "gamma": 18,
        "phi": phi,
        "delta": phi * share(),
        "c": c,
        "adhesion": c * share(),
    }
    waves = {"H_over_lambda": 2 * share() ** 2, "H_over_eta": 2 * share() ** 2}
    return soil | waves | {"kh": 0.99 * limit * share(), "kv": kv}


@pytest.mark.parametrize("method", METHODS)
def test_the_stored_cases(method):
    stored = [case for case in cases("seismic_passive.csv") if f"thrust_{method}" in case]
    inputs = {name: [case[name] for case in stored] for name in stored[0] if "thrust" not in name}
    expected = [case[f"thrust_{method}"] for case in stored]
    assert solve(**inputs, method=method).thrust == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_finer_search_finds_nothing_weaker(method, monkeypatch):
    usual = solve(**walls(400), method=method, on_invalid="nan")
    search = minimising.minimise
    monkeypatch.setattr(
        minimising, "minimise", lambda f, low, high, grid, _: search(f, low, high, 3 * grid, True)
    )
    finer = solve(**walls(400), method=method, on_invalid="nan")
    valid = np.isfinite(finer.K)
    assert valid.sum() > 300
    assert usual.converged[valid].all()
    assert usual.K[valid] == pytest.approx(finer.K[valid], rel=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_the_gauss_rule_is_right_to_five_digits_and_to_eight_for_long_waves(method, monkeypatch):
    given = walls(400, 3)
    usual = solve(**given, method=method, on_invalid="nan").K
    nodes, weights = np.polynomial.legendre.leggauss(40)
    monkeypatch.setattr(_numerics, "_gauss_rule", lambda: ((nodes + 1) / 2, weights / 2))
    error = abs(usual / solve(**given, method=method, on_invalid="nan").K - 1)
    assert 0 < np.nanmax(error) < 1e-5
    assert np.nanmax(error[np.maximum(given["H_over_lambda"], given["H_over_eta"]) <= 1]) < 2e-8


def test_the_weaker_of_two_half_cycles_is_found():
    waves = {"kh": 0.34, "kv": -0.144, "H_over_lambda": 0, "H_over_eta": 0}
    found = solve(H=1, gamma=2, phi=50, delta=50, **waves)
    dips, turns = np.radians(np.mgrid[10:30:0.2, 50:70:0.2])
    scan = kernels.by_moments(1, 2, *np.radians([50, 50]), 0, 0, *waves.values(), dips, turns)[0]
    assert 0.9999 * scan.min() < found.K <= scan.min()  # The other minimum is 0.8% higher.


def test_moments_never_give_more_than_a_plane():
    plane = solve(**walls(600, 1), method="planar", on_invalid="nan").thrust
    assert not (solve(**walls(600, 1)).thrust > plane * (1 + 1e-8)).any()


@pytest.mark.parametrize(("name", "step"), [("phi", 1), ("c", 1), ("delta", 0.5), ("kh", -0.003)])
def test_the_trends_hold_over_the_whole_range(name, step):
    given = walls(300, 2) | ({"kv": 0} if name == "kh" else {})
    before = solve(**given).thrust
    after = solve(**given | {name: given[name] + step}, on_invalid="nan").thrust
    valid = np.isfinite(after)
    assert valid.sum() > 200
    assert (after[valid] > before[valid]).all()


def test_with_a_negative_kv_a_plane_takes_the_worse_half_cycle():
    inputs = {"phi": 30, "delta": 10, "kv": 0.3}
    found = solve(
        **WALL | inputs | {"kv": -0.3}, kh=0.01, H_over_lambda=0, H_over_eta=0, method="planar"
    )
    upward = 0.7 * classical.mononobe_okabe_passive(**inputs, kh=0)
    assert upward < found.K < 1.02 * upward


def test_a_rough_wall_in_clay_is_close_to_the_exact_fan():
    found = solve(H=6, gamma=18, phi=0, c=200, adhesion=200)
    assert found.k_pc == pytest.approx(1 + np.pi / 2, rel=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_long_waves_tend_to_a_steady_shaking(method):
    lengths = np.array([0, 1e-300, 1e-12, 1e-8, 1e-5])
    found = solve(**SHAKEN, H_over_lambda=lengths, H_over_eta=lengths / 2, method=method)
    assert found.thrust == pytest.approx(found.thrust[0], rel=1e-9)
    assert found.t_over_T[0] == pytest.approx(0.25)


GROUND = (6, 18, 0.6, 0.1, 8, 4, 0.2, 0.1, 0.3, 0.16)


def test_a_spiral_that_straightens_is_the_plane():
    turns = np.array([0, 1e-300, 1e-15, -1e-15, 1e-10, -1e-10])
    spiral = kernels.by_moments(*GROUND, 0.5, turns)
    for curved, straight in zip(spiral, kernels.on_plane(*GROUND, np.pi / 2 - 1.1), strict=False):
        assert curved == pytest.approx(straight, rel=1e-8)
    for part in kernels.by_forces(*GROUND, np.array([1e-100, 1e-15, 1e-10]))[:3]:
        assert part == pytest.approx(part[0], rel=1e-8)


def test_the_published_method_gives_its_two_coefficients_and_is_flagged():
    found = solve(H=6, gamma=18, phi=30, c=10, method=list(METHODS))
    assert found.k_pw == pytest.approx([3, 3.3704, 3], abs=1e-4)
    assert found.k_pc == pytest.approx(2 * np.sqrt(3))
    assert found.sound_method.tolist() == [True, False, True]
    assert "unsafe" in solve.__doc__


@pytest.mark.parametrize(("method", "warns"), [("paper", True), ("moment", False)])
def test_calc_warns_of_the_published_method(method, warns):
    arguments = ("H=6", "gamma=18", "phi=30", f"method={method}")
    run = python("-m", "derivant", "calc", "seismic_passive", *arguments)
    assert run.returncode == 0
    assert ("unsafe" in run.stdout + run.stderr) == warns


@pytest.mark.parametrize("method", METHODS)
def test_the_surface_runs_from_the_heel_to_the_ground_with_no_kink(method):
    found = solve(**SHAKEN, method=method)
    assert found.surface[0] == pytest.approx([0, -6])
    assert found.surface[-1, 1] == 0
    slopes = np.degrees(np.arctan2(*np.diff(found.surface, axis=0).T[::-1]))
    assert slopes[-1] == pytest.approx(60 - found.theta_2)
    assert slopes[0] == pytest.approx(slopes[-1] - found.theta_1, abs=found.theta_1 / 25 + 1e-9)
    end = found.surface[-2]
    assert np.degrees(np.arctan2(-end[1], end[0])) == pytest.approx(found.theta_2)


def test_the_inertia_of_the_zones_is_that_of_the_polygon_that_is_drawn():
    from derivant.checking.numeric import Evaluator
    from derivant.derivations.mechanics import spiral, waves
    from derivant.derivations.mechanics import spiral_zones as zones

    point = {waves.H: 6, waves.gamma: 18, waves.phi: 35, waves.kh: 0.2, waves.H_over_lambda: 0.8}
    point |= {waves.g: 9.8, waves.phase: 70, spiral.theta_1: 55, spiral.theta_2: 25}
    value_of = Evaluator(zones.d.setting(), point)
    x, z, _ = kernels.outline(6, np.radians(35), 0, *np.radians([25, 55]), np.linspace(0, 1, 4001))
    x, z = np.r_[x, np.linspace(x[-1], 0, 4001)], np.r_[z, np.linspace(z[-1], 0, 4001)]
    shaking = 0.2 * np.sin(np.radians(70) - 2 * np.pi * 0.8 * (1 - z / 6))
    assert value_of(zones.W_ABE) == pytest.approx(-18 * np.trapezoid(x, z), rel=1e-6)
    assert value_of(zones.Q_h.ABE) == pytest.approx(-18 * np.trapezoid(x * shaking, z), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_shaking_that_the_ground_cannot_stand_is_refused(method):
    with pytest.raises(
        DomainError, match=r"ground cannot stand this shaking.* at index 1"
    ) as caught:
        solve(**WALL, kh=[0.4, 0.47], kv=-0.2, method=method)
    assert caught.value.argument == "kh"


def test_cohesion_lets_the_ground_stand_more_but_not_in_the_published_method():
    given = WALL | {"c": 20, "kh": 0.65}
    assert 0 < solve(**given).thrust < solve(**given, method="planar").thrust
    with pytest.raises(DomainError, match="by friction alone the ground cannot stand"):
        solve(**given, method="paper")


def test_a_plane_is_refused_where_it_cannot_slide():
    with pytest.raises(DomainError, match="no plane wedge can slide"):
        solve(H=6, gamma=18, phi=45, delta=45, method="planar")


def test_cases_broadcast_and_bad_ones_can_be_marked():
    found = solve(**WALL, kh=[[0.1], [0.9]], method=list(METHODS), on_invalid="nan")
    assert found.surface.shape == (2, 3, 18, 2)
    assert found.thrust[0] == pytest.approx(
        [solve(**WALL, kh=0.1, method=m).thrust for m in METHODS]
    )
    assert np.isnan(found.thrust[1]).all()
    assert solve(**WALL, kh=[]).thrust.shape == (0,)
    assert np.isnan(solve(**WALL, kh=0.9, on_invalid="nan").thrust)


def test_the_minimiser_finds_minima_inside_on_a_face_and_beyond_a_ridge():
    centres = np.array([[0.3, 1.7, 0.9], [0.6, 0.4, 0.1]])

    def objective(x, chosen):
        bowl = ((x - centres[:, None, chosen]) ** 2).sum(axis=0)
        return 1 + np.minimum(bowl, 0.6 + ((x - 0.1) ** 2).sum(axis=0))

    place, converged = minimising.minimise(objective, np.zeros((2, 3)), np.ones((2, 3)), 6)
    assert converged.all()
    assert place == pytest.approx(centres.clip(0, 1), abs=1e-4)


def test_the_minimiser_says_when_it_finds_nothing():
    box = np.zeros((1, 2)), np.ones((1, 2))
    with np.errstate(all="ignore"):
        _, converged = minimising.minimise(lambda x, _: np.full(x.shape[1:], np.inf), *box, 6)
    assert not converged.any()
