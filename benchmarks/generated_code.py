"""Coulomb's active coefficient: generated code beside plain NumPy, `lambdify` and two packages.

    pip install -e ".[benchmark]"
    python benchmarks/generated_code.py

Generated code checks every case against its range; plain NumPy and `lambdify` check nothing. All
four inputs vary from case to case. Rivals take turns, and each time is the least of its rounds,
in CPU time. The arrays are timed again with NumPy held to its baseline instructions.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from pathlib import Path

import mpmath
import numpy as np
import sympy as sp
from geotech_references.dm7_2.chapter4 import coulomb_active_coefficient
from groundhog.excavations.basic import earthpressurecoefficients_poncelet

from derivant import library
from derivant.codegen.sources import Module
from derivant.codegen.support._compiled import compiled
from derivant.deriving import Model
from derivant.generated.classical import coulomb_active

MILLION = 10**6


def walls(count):
    chance = np.random.default_rng(0)
    phi = chance.uniform(20, 45, count)
    delta, beta = phi * chance.uniform(0, 1, count), phi * chance.uniform(-0.9, 0.9, count)
    return {"phi": phi, "delta": delta, "theta": chance.uniform(70, 110, count), "beta": beta}


def textbook(maths, phi, delta, theta, beta):
    """With each sine taken once."""
    phi, delta, theta, beta = (angle * (maths.pi / 180) for angle in (phi, delta, theta, beta))
    sin, back = maths.sin, maths.sin(theta - delta)
    root = maths.sqrt(sin(phi + delta) * sin(phi - beta) / (back * sin(theta + beta)))
    return sin(theta + phi) ** 2 / (sin(theta) ** 2 * back * (1 + root) ** 2)


def in_c():
    model = library.built_in(f"{library.MODELS}.classical", Model)
    with tempfile.TemporaryDirectory() as folder:
        for name, text in Module(model, in_c=True).texts.items():
            Path(folder, name).write_text(text, "utf-8")
        function = compiled(Path(folder, "classical.c")).classical_coulomb_active_array

    def call(**inputs):
        K, status = np.empty(len(inputs["phi"])), np.empty(len(inputs["phi"]), np.intc)
        arrays = (array.ctypes for array in (*inputs.values(), K, status))
        assert function(ctypes.c_size_t(len(K)), *arrays) == 0
        return K

    return call


def least_times(calls, repeats=1, rounds=15):
    times = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            times[name].append(timeit.timeit(call, timer=time.process_time, number=repeats))
    return {name: min(found) / repeats for name, found in times.items()}


def extra_megabytes(function, cases):
    tracemalloc.start()
    result = function(**cases)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - result.nbytes) / 1e6


def worst_error(function, cases):
    with mpmath.workdps(50):
        rows = zip(function(**cases)[:500], *cases.values(), strict=False)
        return max(float(abs(K / textbook(mpmath, *map(mpmath.mpf, row)) - 1)) for K, *row in rows)


def array_rivals():
    symbols = sp.symbols("phi delta theta beta")
    return {
        "plain NumPy": lambda **cases: textbook(np, **cases),
        "`lambdify`, with `cse`": sp.lambdify(symbols, textbook(sp, *symbols), "numpy", cse=True),
        "generated NumPy": coulomb_active,
    }


def array_times(rivals, cases):
    return least_times({name: lambda f=f: f(**cases) for name, f in rivals.items()})


def arrays():
    rivals, cases, more = array_rivals() | {"generated C": in_c()}, walls(MILLION), walls(10**7)
    times = array_times(rivals, cases)
    print(
        "| A million cases | ms | Times as fast as plain NumPy | Worst error | Extra MB | Extra MB, ten million |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, function in rivals.items():
        memory = " | ".join(f"{extra_megabytes(function, own):.1f}" for own in (cases, more))
        speed = f"{1e3 * times[name]:.1f} | {times['plain NumPy'] / times[name]:.1f}"
        print(f"| {name} | {speed} | {worst_error(function, cases):.0e} | {memory} |")
    print("\nC's extra memory is its array of statuses.\n")
    print("| Ten times the cases | Times as long |\n|---|--:|")
    for name in ("generated NumPy", "generated C"):
        function = rivals[name]
        # Ten calls keep their results, so that both sides pay for the same fresh memory.
        pair = least_times(
            {
                1: lambda f=function: [f(**cases) for _ in range(10)],
                10: lambda f=function: f(**more),
            },
            rounds=5,
        )
        print(f"| {name} | {10 * pair[10] / pair[1]:.1f} |")


def with_baseline_instructions():
    found = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    print(f"\n| NumPy without {', '.join(found) or 'nothing'} | ms |\n|---|--:|", flush=True)
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(found)}
    subprocess.run([sys.executable, __file__, "--numpy-only"], env=environment, check=True)


def scalars():
    # The packages measure the wall's back from the vertical.
    calls = {
        "generated": lambda: coulomb_active(phi=30.0, delta=20.0, theta=85.0, beta=10.0),
        "`geotech-references`": lambda: coulomb_active_coefficient(
            phi_prime_deg=30.0, theta_deg=5.0, delta_deg=20.0, beta_deg=10.0
        ),
        "`groundhog`, active and passive": lambda: earthpressurecoefficients_poncelet(
            phi_eff=30.0, interface_friction_angle=20.0, wall_angle=5.0, top_angle=10.0
        )["KaC [-]"],
    }
    assert np.allclose([call() for call in calls.values()], calls["generated"]())
    print("\n| One case | µs |\n|---|--:|")
    for name, seconds in least_times(calls, repeats=2000).items():
        print(f"| {name} | {1e6 * seconds:.2f} |")


if __name__ == "__main__":
    if "--numpy-only" in sys.argv:
        for name, seconds in array_times(array_rivals(), walls(MILLION)).items():
            print(f"| {name} | {1e3 * seconds:.1f} |")
    else:
        arrays()
        with_baseline_instructions()
        scalars()
