"""`line_load.solve` on a million walls, beside a loop of `scipy.optimize.minimize_scalar`.

    python benchmarks/line_load_solver.py

The loop searches the trial planes of the first thousand walls, in plain `math`. The thrust jumps
where a plane passes the load, so it searches each side. Times are the least of five, in CPU time.
"""

import math
import time
import timeit

import numpy as np
from scipy.optimize import minimize_scalar

from derivant.generated import line_load

CASES, LOOPED = 10**6, 1000


def walls():
    chance = np.random.default_rng(0)
    ranges = {"H": (3, 12), "gamma": (16, 22), "phi": (20, 40), "delta": (0, 20)}
    ranges |= {"Q": (0, 300), "x": (0, 15)}
    return {name: chance.uniform(*ends, CASES) for name, ends in ranges.items()}


def searched(H, gamma, phi, delta, Q, x):
    phi, delta = math.radians(phi), math.radians(delta)

    def largest(load, steepest):
        def negative_thrust(plane):
            weight = gamma * H * H / (2 * math.tan(plane)) + load
            return -weight * math.sin(plane - phi) / math.cos(plane - phi - delta)

        best = minimize_scalar(negative_thrust, bounds=(phi, steepest), method="bounded")
        return -min(best.fun, negative_thrust(steepest))

    through_load = math.atan2(H, x)
    return max(largest(0, math.pi / 2), largest(Q, through_load) if through_load > phi else 0)


def least_time(call):
    return min(timeit.repeat(call, timer=time.process_time, number=1, repeat=5))


if __name__ == "__main__":
    cases = walls()
    rows = list(zip(*(column[:LOOPED].tolist() for column in cases.values()), strict=True))
    ours = least_time(lambda: line_load.solve(**cases)) / CASES
    theirs = least_time(lambda: [searched(*row) for row in rows]) / LOOPED
    gaps = line_load.solve(**cases).thrust[:LOOPED] / [searched(*row) for row in rows] - 1
    print("| Solver | Cases | µs a case | Times as fast |\n|---|--:|--:|--:|")
    print(f"| `minimize_scalar` loop | {LOOPED:,} | {1e6 * theirs:.1f} | 1 |")
    print(f"| `line_load.solve` | {CASES:,} | {1e6 * ours:.3f} | {theirs / ours:,.0f} |")
    print(f"\nTheir thrusts differ by at most {abs(gaps).max():.0e} of the thrust.")
