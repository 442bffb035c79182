"""Scan for the fastest constants that keep a sum of lines within its error budget.

Each constant is the last safe value on a coarse lattice, given those found before it. The errors
are of Voigt lines' values, for y from 1e-25 up, against scipy's and Arb's Faddeeva functions.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from generated import write_or_check
from tuning_cores import Real, core_errors, truncation_error
from tuning_wings import (
    FIRST_KIND,
    HIGHEST_CORE,
    LOW_YS,
    REFERENCE_PER_NARROWEST,
    SECOND_KIND,
    Array,
    Tuning,
    convergence_error,
    ellipse_error,
    exact_wing_error,
    fewer_terms_error,
    gaussian_error,
    gentle_error,
    line_wing_error,
)


@dataclass(frozen=True)
class Target:
    name: str
    purpose: str
    moments: int
    # The budgets.
    truncation: float
    interpolation: float
    rounding: float
    # A deeper falling recurrence holds lower down but is slower. It must hold from this y on.
    falls_from: float
    real: Real = np.float64
    nodes: tuple[Array, ...] = (FIRST_KIND,)
    # In f32 the rising recurrence serves only tiny cores, so the falling one must reach lower lines.
    most_raising: float = REFERENCE_PER_NARROWEST


BOTH_KINDS = (FIRST_KIND, SECOND_KIND)
TARGETS = [
    Target("COARSE", "k-coefficients on the CPU", 16, 3e-4, 3e-4, 1.5e-4, 2.0),
    Target("SINGLE", "f32 results on the CPU", 24, 2e-6, 2e-6, 1e-6, 2.0),
    Target("DOUBLE", "f64 on the CPU and the GPU", 32, 2e-9, 2e-9, 1e-9, 2.25, nodes=BOTH_KINDS),
    Target("SHADER", "f32 on the GPU", 20, 2e-6, 2e-7, 5e-6, 1.6, np.float32, (SECOND_KIND,), 6.0),
]

# An input: the series of Hartmann-Tran lines is not scanned.
SHAPE_SIZES = (13.5, 2.0)

# Machines agree on every error to better than this part of it.
TIE = 1e-5

WING_TERMS = (3, 6, 12)
EXACT_BUDGET = 1e-15

# The Gaussian that a wing leaves out adds to the other errors, so it gets this part of a budget.
GAUSSIAN_SHARE = 0.25

CORE_YS = [*LOW_YS, 0.8, 1.0, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6.5, 8, 12, 16, 24, HIGHEST_CORE]


def lattice(first: float, last: float, step: float) -> list[float]:
    count = round(abs(last - first) / step)
    return [round(first + (last - first) * i / count, 6) for i in range(count + 1)]


RADII = lattice(3, 20, 0.1) + lattice(20.5, 100, 0.5) + lattice(105, 1000, 5)


def is_safe(loads: Iterable[float]) -> bool:
    """Whether all these errors, each over its budget, are below 1."""
    for load in loads:
        if abs(load - 1) < TIE:
            raise ArithmeticError("another machine might break this tie the other way")
        if load > 1:
            return False
    return True


def first_safe(values: Sequence[float], loads: Callable[[float], Iterable[float]]) -> float:
    """By bisection, among values that go from the fastest to the safest."""
    unsafe, safe = -1, len(values)
    while safe - unsafe > 1:
        middle = (unsafe + safe) // 2
        unsafe, safe = (unsafe, middle) if is_safe(loads(values[middle])) else (middle, safe)
    if safe == len(values):
        raise ArithmeticError(f"nothing from {values[0]} to {values[-1]} is safe")
    return values[safe]


def settled(
    tuning: Tuning, field: str, values: Sequence[float], loads: Callable[[Tuning], Iterable[float]]
) -> Tuning:
    """The tuning with the first safe value in one field."""

    def trial(value: Any) -> Tuning:
        return replace(tuning, **{field: value})

    return trial(first_safe(values, lambda value: loads(trial(value))))


def wing_radii(
    error: Callable[[int, float], float], budget: float, least: float = 0
) -> tuple[float, ...]:
    radii = [radius for radius in RADII if radius >= least]

    def radius_for(terms: int) -> float:
        return first_safe(radii, lambda radius: [error(terms, radius) / budget])

    return tuple(map(radius_for, WING_TERMS))


def with_wings(tuning: Tuning, target: Target) -> Tuning:
    budget, gaussian = target.truncation, min(target.truncation, target.interpolation)
    tuning = settled(
        tuning,
        "gaussian_depth",
        lattice(5, 40, 0.5),
        lambda trial: [gaussian_error(trial) / (GAUSSIAN_SHARE * gaussian)],
    )
    tuning = settled(
        tuning,
        "convergence",
        lattice(1.5, 4, 0.01),
        lambda trial: [convergence_error(trial) / budget],
    )
    tuning = settled(
        tuning, "bits", lattice(8, 44, 0.5), lambda trial: [fewer_terms_error(trial) / budget]
    )
    # `Tuning::tails` would raise a radius below the least reach.
    radii = wing_radii(partial(line_wing_error, tuning), budget, math.sqrt(tuning.gaussian_depth))
    return replace(tuning, wing_radii=radii)


def falling_ys(tuning: Tuning) -> list[float]:
    return [tuning.falling_height, *(y for y in CORE_YS if y > tuning.falling_height)]


def rising_ys(tuning: Tuning) -> list[float]:
    return [*(y for y in CORE_YS if y < tuning.falling_height), tuning.falling_height - 1e-6]


def with_cores(tuning: Tuning, target: Target) -> Tuning:
    def series(ys: Iterable[float], trial: Tuning) -> Iterator[float]:
        return (truncation_error(trial, y) / target.truncation for y in ys)

    def recurrences(ys_of: Callable[[Tuning], list[float]], trial: Tuning) -> Iterator[float]:
        for y in ys_of(trial):
            truncation, rounding = core_errors(trial, y, target.real)
            yield max(truncation / target.truncation, rounding / target.rounding)

    falling, rising = partial(recurrences, falling_ys), partial(recurrences, rising_ys)
    tuning = replace(tuning, falling_height=target.falls_from)
    tuning = settled(
        tuning, "core_size", lattice(0.8, 0.2, 0.01), partial(series, falling_ys(tuning))
    )
    # Not by bisection, since a deep recurrence overflows f32.
    for depth in range(target.moments, 65, 2):
        tuning = replace(tuning, falling_depth=depth)
        if is_safe(falling(tuning)):
            break
    tuning = settled(tuning, "falling_height", lattice(0.5, target.falls_from, 0.05), falling)

    # Each of these two limits relieves the other. The power is found first by itself, and then
    # again with the help of the rising size.
    powers = lattice(0, 1.5, 0.02)
    tuning = settled(tuning, "tail_power", powers, partial(series, [y for y in LOW_YS if y <= 0.1]))
    tuning = settled(tuning, "rising_size", lattice(2, 0.02, 0.01), rising)
    return settled(tuning, "tail_power", [p for p in powers if p <= tuning.tail_power], rising)


def with_blocks(tuning: Tuning, target: Target) -> Tuning:
    def loads(error: Callable[[Tuning, Array], float], trial: Tuning) -> Iterator[float]:
        return (error(trial, nodes) / target.interpolation for nodes in target.nodes)

    tuning = settled(tuning, "ellipse", lattice(1.1, 4, 0.01), partial(loads, ellipse_error))
    return settled(tuning, "gentle", lattice(4, 0.2, 0.02), partial(loads, gentle_error))


def scanned(target: Target) -> Tuning:
    # Moment K of a Gaussian is about (σ·√(K/e))ᴷ.
    size_per_sigma = math.ceil(20 * math.sqrt(target.moments / math.e)) / 20
    tuning = with_wings(Tuning(target.moments, target.most_raising, size_per_sigma), target)
    return with_blocks(with_cores(tuning, target), target)


def worst_errors(tuning: Tuning, target: Target) -> dict[str, float]:
    """Of the finished tuning, by source. None may exceed its budget."""
    rising, falling = (
        np.max([core_errors(tuning, y, target.real) for y in ys], axis=0)
        for ys in (rising_ys(tuning), falling_ys(tuning))
    )
    lines = map(partial(line_wing_error, tuning), WING_TERMS, tuning.wing_radii)
    ellipse, gentle = (
        max(error(tuning, nodes) for nodes in target.nodes)
        for error in (ellipse_error, gentle_error)
    )
    sources = {
        "the Gaussian left out of a wing": (gaussian_error(tuning), target.truncation),
        "a cluster's wing, with all its terms": (convergence_error(tuning), target.truncation),
        "a cluster's wing, with fewer": (fewer_terms_error(tuning), target.truncation),
        "one line's wing": (max(lines), target.truncation),
        "a rising core's truncation": (rising[0], target.truncation),
        "a falling core's truncation": (falling[0], target.truncation),
        "a core's rounding": (max(rising[1], falling[1]), target.rounding),
        "interpolation outside the ellipse": (ellipse, target.interpolation),
        "interpolation on a gentle block": (gentle, target.interpolation),
    }
    if not is_safe(error / budget for error, budget in sources.values()):
        raise ArithmeticError(f"{target.name} exceeds a budget: {sources}")
    return {source: error for source, (error, _) in sources.items()}


def figure(error: float) -> str:
    low, high = (f"{error * (1 + side * TIE):.1e}" for side in (-1, 1))
    if low != high:
        raise ArithmeticError(f"another machine might round {error} the other way")
    return low.replace("e-0", "e-")


def literal(value: float | tuple[float, ...]) -> str:
    return repr(list(value) if isinstance(value, tuple) else value)


def constant(name: str, kind: str, value: str) -> str:
    return f"pub(in crate::spectrum) const {name}: {kind} = {value};\n"


def tuning_item(target: Target) -> str:
    tuning = scanned(target)
    errors = worst_errors(tuning, target).items()
    fields = "".join(f"    {name}: {literal(value)},\n" for name, value in asdict(tuning).items())
    return (
        f"/// For {target.purpose}. The worst errors found, relative to one line:\n///\n"
        + "".join(f"/// - {source}: {figure(error)}\n" for source, error in errors)
        + constant(target.name, "Tuning", f"Tuning {{\n{fields}}}")
    )


def generate() -> str:
    radii = wing_radii(exact_wing_error, EXACT_BUDGET)
    error = max(map(exact_wing_error, WING_TERMS, radii))
    items = [
        "// Generated by tools/scan_tuning.py. Do not edit.\n",
        "use super::Tuning;\n",
        f"/// The `wing_radii` that give every digit. The worst error found is {figure(error)}.\n"
        + constant("EXACT_WING_RADII", "[f64; 3]", literal(radii)),
        *map(tuning_item, TARGETS),
        "/// What |c| and |h| add to the size of a shaped line. These are chosen, not scanned.\n"
        + constant("SHAPE_SIZES", "[f64; 2]", literal(SHAPE_SIZES)),
    ]
    return "\n".join(items)


if __name__ == "__main__":
    write_or_check(__doc__, "src/spectrum/tuning/scanned.rs", generate)
