"""Times the seismic solver on a batch, beside SciPy searches of one case at a time.

The plain search shares no code with the solver, so their agreement is also a check of both.
"""

import cmath
import math
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize

from derivant.generated import _seismic_passive_kernels as kernels
from derivant.generated.seismic_passive import solve

CASES = 2000
SAMPLE = 100
"""How many of the cases SciPy is timed on."""
GRID = 4

Wall = dict[str, float]


def batch() -> dict[str, Any]:
    share = partial(np.random.default_rng(0).uniform, size=CASES)
    phi, c, kh, lag = share(25, 45), share(-10, 20).clip(0), share(0, 0.3), share(0.05, 0.6)
    wall = {"H": share(3, 10), "gamma": share(16, 22), "phi": phi, "delta": phi * share(0, 1)}
    shaking = {"kh": kh, "kv": kh * share(0, 1), "H_over_lambda": lag, "H_over_eta": lag / 1.87}
    return wall | {"c": c, "adhesion": c * share(0, 1)} | shaking


def plain_thrust(wall: Wall, theta_2: float, theta_1: float) -> float:
    """Moments about the pole, from coordinates with z down. A wave is a complex amplitude."""
    H, gamma, c = wall["H"], wall["gamma"], wall["c"]
    phi, delta = math.radians(wall["phi"]), math.radians(wall["delta"])
    theta_1 = math.copysign(max(abs(theta_1), 1e-5), theta_1)  # A plane has no pole.
    slope, sin_2, cos_2 = math.tan(phi), math.sin(theta_2), math.cos(theta_2)
    OA, OB = (H * math.cos(angle) / math.sin(theta_1) for angle in (theta_1 + theta_2, theta_2))
    OE = OB * math.exp(theta_1 * slope)
    AE, behind, above = OE - OA, OA * cos_2, OA * sin_2
    arms = [(above + z) * math.cos(delta) - behind * math.sin(delta) for z in (2 * H / 3, H / 2)]
    if AE <= 0 or min(arm * theta_1 for arm in arms) <= 0:
        return math.inf
    spread = math.cos(phi) / math.cos(phi + theta_2)

    def weight(z: float) -> tuple[complex, complex]:
        return 0, 1

    def inertia(z: float) -> tuple[complex, complex]:
        lag = -2j * math.pi * (1 - z / H)
        shear, primary = (cmath.exp(lag * wall[name]) for name in ("H_over_lambda", "H_over_eta"))
        return wall["kh"] * shear, -wall["kv"] * primary

    def moment(body: Callable[[float], tuple[complex, complex]]) -> complex:
        def of_slice(x: float, z: float) -> complex:
            sideways, downward = body(z)
            return x * (downward * (behind + x / 2) - sideways * (above + z))

        def below_E(angle: float) -> complex:
            r, dip = OE * math.exp(-angle * slope), theta_2 + angle
            x, z = r * math.cos(dip) - behind, r * math.sin(dip) - above
            return of_slice(x, z) * r * (math.cos(dip) - slope * math.sin(dip))

        def above_E(s: float) -> complex:
            sideways, downward = body(s * sin_2)
            on_AE = spread * (downward * cos_2 - sideways * sin_2) * (OE**2 - (OA + s) ** 2) / 2
            return (of_slice(s * cos_2, s * sin_2) + on_AE) * sin_2

        def both(share: float) -> complex:
            return below_E(share * theta_1) * theta_1 + above_E(share * AE) * AE

        return complex(gamma * quad(both, 0, 1, complex_func=body is inertia)[0])

    by_weight = moment(weight).real / arms[0] - abs(moment(inertia) / arms[0])
    on_spiral, on_AE = (OE**2 - OB**2) / (2 * slope), spread * sin_2 * (OE**2 - OA**2) / 2
    return by_weight + (c * (on_spiral + on_AE) + wall["adhesion"] * H * behind) / arms[1]


def kernel_thrust(wall: Wall, theta_2: float, theta_1: float) -> float:
    angles = {name: math.radians(wall[name]) for name in ("phi", "delta")}
    by_weight, by_cohesion, _, *lengths = kernels.by_moments(
        **wall | angles, theta_2=theta_2, theta_1=theta_1
    )
    return float(by_weight + by_cohesion) if min(lengths) > 0 else math.inf


def searched(thrust: Callable[[Wall, float, float], float], wall: Wall) -> float:
    """Nelder-Mead over the dips of AE and OB, from the best node of a coarse grid."""
    bounds = np.radians([(1e-6, 90 - wall["phi"] - 1e-6), (wall["delta"], 90)])

    def objective(dips: Any) -> float:
        return thrust(wall, float(dips[0]), float(dips[1] - dips[0]))

    nodes = product(*(np.linspace(*ends, 2 * GRID + 1)[1::2] for ends in bounds))
    start = min(nodes, key=objective)
    options = {"xatol": 1e-4, "fatol": 1e-9 * objective(start)}
    return float(
        minimize(objective, start, method="Nelder-Mead", bounds=bounds, options=options).fun
    )


def timed(work: Callable[[], Any], repeats: int) -> tuple[Any, float]:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


def main() -> None:
    given = batch()
    sample = [{name: float(column[i]) for name, column in given.items()} for i in range(SAMPLE)]
    found, seconds = timed(lambda: solve(**given), 5)
    ours = seconds / CASES
    print("| Search | CPU ms a case | Times the solver's | Largest difference in thrust |")
    print("|---|---|---|---|")
    print(f"| `seismic_passive.solve`, {CASES:,} cases at once | {1000 * ours:.3f} | 1 | |")
    peers = {
        "Plain SciPy: `quad` and Nelder-Mead": plain_thrust,
        "Nelder-Mead on the generated kernel": kernel_thrust,
    }
    for name, thrust in peers.items():
        theirs, seconds = timed(lambda: [searched(thrust, wall) for wall in sample], 2)  # noqa: B023
        each, gap = seconds / SAMPLE, abs(theirs / found.thrust[:SAMPLE] - 1).max()
        print(f"| {name}, {SAMPLE} of them | {1000 * each:.1f} | {each / ours:.0f} | {gap:.0e} |")


if __name__ == "__main__":
    main()
