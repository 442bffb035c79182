"""Time this package beside scipy.special, in one run: python python/benches/against_scipy.py"""

import os
import timeit
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy
import scipy.special

import voigt_gpu

POINTS = 1 << 20
ROUNDS = 9
SCALAR_CALLS = 20_000

# A label, the function's name in both packages, and its arguments.
Case = tuple[str, str, tuple[Any, ...]]


def best_times(name: str, arguments: tuple[Any, ...], calls: int) -> tuple[float, float]:
    """Seconds a call, ours and scipy's, taking turns so that both meet the same disturbances."""
    names = {f"a{k}": argument for k, argument in enumerate(arguments)}
    ours, theirs = (
        timeit.Timer(f"f({', '.join(names)})", globals={"f": getattr(package, name), **names})
        for package in (voigt_gpu, scipy.special)
    )
    rounds = [(ours.timeit(calls), theirs.timeit(calls)) for _ in range(ROUNDS)]
    return min(pair[0] for pair in rounds) / calls, min(pair[1] for pair in rounds) / calls


def array_cases() -> Iterator[Case]:
    random = np.random.default_rng(1)
    x, y = random.uniform(0, 22, POINTS), 10 ** random.uniform(-10, -1, POINTS)
    box = random.uniform(0, 10, POINTS) + 1j * random.uniform(0, 10, POINTS)
    yield "strip", "wofz", (x + 1j * y,)
    yield "strip, complex64", "wofz", ((x + 1j * y).astype(np.complex64),)
    yield "wing", "wofz", (random.uniform(22, 4000, POINTS) + 1j * y,)
    yield "box", "wofz", (box,)
    yield "one pair of widths", "voigt_profile", (x, 1.0, 0.01)
    yield "a gamma a point", "voigt_profile", (x, 1.0, y)
    real = random.uniform(-5, 5, POINTS)
    for name in ("erf", "erfc", "erfcx", "erfi", "dawsn"):
        yield "real", name, (real,)
        yield "complex", name, (box - (5 + 5j),)


def scalar_cases() -> Iterator[Case]:
    for z in (1 + 0.01j, 3 + 2j, 100 + 0.01j):
        yield str(z), "wofz", (z,)
    yield "(1.0, 1.0, 0.1)", "voigt_profile", (1.0, 1.0, 0.1)
    for name in ("erf", "erfc", "erfcx", "erfi", "dawsn"):
        yield "1.5", name, (1.5,)


def main() -> None:
    print(f"scipy {scipy.__version__}, NumPy {np.__version__}, {os.cpu_count()} cores")
    print(f"\n{f'{POINTS} points, ns a point':36}{'ours':>8}{'scipy':>8}{'speed-up':>10}")
    for label, name, arguments in array_cases():
        ours, theirs = (1e9 * time / POINTS for time in best_times(name, arguments, 1))
        print(f"{name:15}{label:21}{ours:8.2f}{theirs:8.2f}{theirs / ours:9.1f}x")
    print(f"\n{'scalars, ns a call':36}{'ours':>8}{'scipy':>8}{'cost':>10}")
    for label, name, arguments in scalar_cases():
        ours, theirs = (1e9 * time for time in best_times(name, arguments, SCALAR_CALLS))
        print(f"{name:15}{label:21}{ours:8.0f}{theirs:8.0f}{ours / theirs:9.2f}x")


if __name__ == "__main__":
    main()
