"""Times `strip_load.solve` beside differential evolution, and has that search try to beat it.

`--cases N` sets how many random walls the slow search is run on; 200 take about ten minutes.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from derivant.generated.strip_load import solve

BLOCKS = 6
ACCURACY = 1e-4
TIMED_CASES = 5


def thrust(shares: Any, wall: dict[str, float], apex: float) -> Any:
    """The balance of work for a fan, written out from coordinates. Every share is in (0, 1)."""
    H, c, a = wall["H"], wall["c"], wall["a"]
    phi, delta = np.radians(wall["phi"]), np.radians(wall["delta"])
    psi, top = np.arctan2(H, -apex), np.arctan2(H, apex)
    lowest = max(phi - np.pi / 2, 2 * phi - psi) + 0.05 if apex else 0.05
    alpha = first = lowest + shares[0] * (top - lowest)
    r, speed, gain, fits = np.hypot(H, apex), 1.0, 0.0, True
    for block in range(BLOCKS):
        is_last = block == BLOCKS - 1
        after = 0.0 if is_last else psi * shares[2 * block + 1]
        fits = fits & (alpha + after > (1e-3 if is_last else 2 * phi + 1e-3))
        fits = fits & (alpha + psi < np.pi - 1e-3)
        base = r * np.sin(psi - after) / np.sin(alpha + after)
        next_r = r * np.sin(alpha + psi) / np.sin(alpha + after)
        area = r * next_r * np.sin(psi - after) / 2 + (block == 0) * apex * H / 2
        gain += speed * (wall["gamma"] * area * np.sin(alpha - phi) - c * base * np.cos(phi))
        r, psi = next_r, after
        if not is_last:
            bend = shares[2 * block + 2] ** 2
            across = np.sin(alpha + bend + psi - 2 * phi)
            gain -= c * r * np.cos(phi) * speed * np.sin(bend) / across
            alpha, speed = alpha + bend, speed * np.sin(alpha + psi - 2 * phi) / across
    loaded = np.clip(apex + r - a, 0, wall["b"])
    gain += wall["q"] * loaded * speed * np.sin(alpha - phi)
    slip = abs(np.sin(first - phi))
    gain -= c * np.tan(delta) / np.tan(phi) * H * slip
    return np.where(fits, gain / (np.cos(delta) * np.cos(first - phi) + np.sin(delta) * slip), -1e9)


def searched(wall: dict[str, float], apex: float, **options: Any) -> float:
    bounds = [(1e-6, 1 - 1e-6)] * (2 * BLOCKS - 1)
    found = differential_evolution(
        lambda x: -thrust(x, wall, apex), bounds, rng=1, polish=False, **options
    )
    return float(-found.fun)


def random_walls(count: int) -> list[dict[str, float]]:
    """Walls whose footings stand, as a failing one has no largest thrust."""
    draw, walls = np.random.default_rng(4), []
    while len(walls) < count:
        H, phi = draw.uniform(3, 12), draw.uniform(20, 45)
        wall = {"H": H, "gamma": draw.uniform(16, 22), "phi": phi, "delta": draw.uniform(0, phi)}
        wall |= {"c": draw.choice([0, draw.uniform(0, 20)]), "q": draw.uniform(0, 40 * H)}
        wall |= {"a": draw.uniform(0, H), "b": draw.uniform(0.1, 1) * H}
        if solve(**wall).footing_holds:
            walls.append(wall)
    return walls


def timed(work: Callable[[], float]) -> tuple[float, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def seconds_to_match(wall: dict[str, float]) -> tuple[float, float, float]:
    """Ours; the search's, at the loosest tolerance that is accurate; and its time with an oracle."""
    best, ours = timed(lambda: solve(**wall).thrust)
    goal = best - ACCURACY * abs(best)
    for tolerance in (1e-3, 1e-4, 1e-5):
        runs = [timed(partial(searched, wall, apex, tol=tolerance)) for apex in (0, wall["a"])]
        if max(runs)[0] >= goal:
            break

    def is_done(intermediate_result: Any) -> bool:
        return bool(-intermediate_result.fun >= goal)

    apex = solve(**wall).apex
    _, told = timed(partial(searched, wall, apex, callback=is_done, tol=0, maxiter=500))
    return ours, sum(seconds for _, seconds in runs), told


def excess(wall: dict[str, float]) -> float:
    """By how much a long search over both apexes beats the solver."""
    options = {
        "vectorized": True,
        "updating": "deferred",
        "popsize": 20,
        "tol": 1e-8,
        "maxiter": 1000,
    }
    ours = solve(**wall).thrust
    return (max(searched(wall, apex, **options) for apex in (0, wall["a"])) - ours) / abs(ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10)
    count = parser.parse_args().cases
    walls = random_walls(max(count, TIMED_CASES))
    ours, theirs, told = np.mean([seconds_to_match(wall) for wall in walls[:TIMED_CASES]], axis=0)
    excesses = np.array([excess(wall) for wall in walls[:count]])
    print("| Six blocks | Result |\n|---|---|")
    print(f"| `strip_load.solve`, a case | {ours * 1000:.1f} ms |")
    print(
        f"| `differential_evolution` to {ACCURACY:g}, a case | {theirs:.2f} s, {theirs / ours:.0f} times as long |"
    )
    print(
        f"| The same, told the apex and when to stop | {told:.2f} s, {told / ours:.0f} times as long |"
    )
    print(f"| Most by which a long search beat it, in {count} cases | {excesses.max():.1e} |")
    print(
        f"| Cases in which that search came within {ACCURACY:g} | {np.sum(excesses > -ACCURACY)} |"
    )


if __name__ == "__main__":
    main()
