"""The errors of a tuning's cores, for scan_tuning.py.

The recurrences are those of shaders/spectrum/core.wgsl, without fused products. They use only real
operations, on inputs that are the same everywhere, so every machine rounds them alike.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from tuning_wings import (
    LEAST_Y,
    REFERENCE_PER_NARROWEST,
    RISES,
    Array,
    Tuning,
    combinations,
    corner,
    depth_of,
    faddeeva,
    voigt,
    worst,
)

Real = type[np.floating[Any]]
Complex = tuple[Array, Array]

MOST_MOMENTS = 32
SQRT_2 = math.sqrt(2)

# The relative error that is given to each part of w and w′, in machine epsilons. It is about half
# of the kernels' worst, which is rare.
KERNEL_ERROR = 2

# The part of a core's size that is due to differences in σ, for its widest or its narrowest line.
SPREADS = [0.0, 0.3, -0.3, 1.0, -1.0]


def times_plus(a: Complex, b: Complex, re: Array, im: Array) -> Complex:
    return a[0] * b[0] - a[1] * b[1] + re, a[0] * b[1] + a[1] * b[0] + im


def shortened(values: Array) -> Array:
    """To 26 bits, which hides the last bit of a machine's exp and log."""
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.rint(mantissa * 2**26), exponent - 26))


def step_at(y0: float) -> float:
    """The spacing of the points. Its digits are many, so that products with it round."""
    return 0.1237 * max(1.0, y0 / 4)


@cache
def exact_at(index: int, y0: float) -> Array:
    """The parts of w, of w′ and of each bₖ at a point, correctly rounded."""
    with ctx.workprec(640):
        z, root_pi = acb(index * step_at(y0), y0), arb.pi().sqrt()
        w, scaled = faddeeva(z), z * arb(2).sqrt()
        values = [w, acb(0, 2) / root_pi - 2 * z * w]
        newer, older = acb(0, -1) * root_pi / arb(2).sqrt() * w, acb(1)
        for k in range(MOST_MOMENTS):
            values.append(newer)
            newer, older = (scaled * newer - older) / (k + 1), newer
        return np.array([[float(value.real), float(value.imag)] for value in values])


@dataclass(frozen=True)
class Cores:
    """Lines at the corners of the largest cores about y₀. Rows are lines, and columns points."""

    tuning: Tuning
    y0: float
    x: Array
    t: Complex
    s: Array
    # π·σ₀·V, or infinity beyond the cluster's radius, where no error counts.
    expected: Array
    # By value, part and point, as from `exact_at`.
    exact: Array

    def error(self, found: Array, wanted: Array) -> float:
        counts = np.isfinite(self.expected)
        return worst((found[counts] - wanted[counts]) / self.expected[counts])

    def moments(self, real: Real) -> list[Complex]:
        t, s = (self.t[0].astype(real), self.t[1].astype(real)), self.s.astype(real)
        moments = [(0 * s, 0 * s), (0 * s + 1, 0 * s)]
        for k in range(self.tuning.moments - 1):
            older, newer = moments[-2:]
            moments.append(times_plus(t, newer, k * s * older[0], k * s * older[1]))
        return moments[1:]

    def z(self, real: Real) -> Complex:
        return SQRT_2 * self.x.astype(real), SQRT_2 * np.full(1, self.y0, real)

    def series(self) -> Array:
        """The truncated series, from exact coefficients."""
        total = np.zeros_like(self.expected)
        for m, b in zip(self.moments(np.float64), self.exact[2:], strict=False):
            total -= m[0] * b[1] + m[1] * b[0]
        return total

    def rising(self, real: Real) -> Array:
        z, moments = self.z(real), self.moments(real)
        newer = older = (0 * z[0], 0 * z[0])
        for k in range(len(moments) - 1, 0, -1):
            lesser = (newer[0] * (1 / (k + 1)), newer[1] * (1 / (k + 1)))
            newer = times_plus(lesser, z, moments[k][0] - older[0], moments[k][1] - older[1])
            older = lesser
        # The kernel's errors take every combination of signs, in turn.
        turn = np.add.outer(5 * np.arange(len(self.s)), np.arange(len(self.x)))
        error = KERNEL_ERROR * float(np.finfo(real).eps)
        w_re, w_im, slope_re, slope_im = (
            (part * (1 + error * (2 * (turn >> bit & 1) - 1))).astype(real)
            for bit, part in enumerate(self.exact[:2].reshape(4, -1))
        )
        from_w = (1 - older[0]) * w_re + older[1] * w_im
        from_slope = newer[0] * slope_re - newer[1] * slope_im
        return np.asarray((from_w - from_slope * (1 / SQRT_2)) * math.sqrt(math.pi / 2))

    def falling(self, real: Real) -> Array:
        z, moments = self.z(real), self.moments(real)
        higher = total = (0 * z[0], 0 * z[0])
        b = (higher[0] + 2.0**-90, higher[1])
        for k in reversed(range(self.tuning.falling_depth)):
            if k < len(moments):
                total = times_plus(b, moments[k], *total)
            b, higher = times_plus(b, z, (-k - 1) * higher[0], (-k - 1) * higher[1]), b
        exponent = np.frexp(np.maximum(abs(b[0]), abs(b[1])))[1]
        re, im, total_re, total_im = (np.ldexp(part, -exponent) for part in (*b, *total))
        return np.asarray((total_re * im - total_im * re) / (re * re + im * im))


def core_limit(tuning: Tuning, y0: float, gas_y: Array) -> Array:
    """`Tuning::core_limit`, with the tails of a gas whose least y is `gas_y`."""
    part = tuning.core_size * np.exp(-tuning.tail_power * depth_of(gas_y) / tuning.moments)
    limit = part * 0.5 * (y0 + math.sqrt(y0 * y0 + 2 * tuning.size_per_sigma**2))
    if y0 >= tuning.falling_height:
        return limit
    radius = tuning.convergence * (tuning.rising_size + tuning.size_per_doppler)
    rising_size = tuning.rising_size * np.minimum(radius / tuning.reach(gas_y), 1)
    return np.asarray(np.minimum(limit, rising_size))


def largest_cores(tuning: Tuning, y0: float) -> Cores:
    is_falling = y0 >= tuning.falling_height
    ratio = tuning.most_raising if is_falling else REFERENCE_PER_NARROWEST
    # A narrower line elsewhere in the gas makes a core smaller, but its radius greater.
    others = [1.0] + [y for y in (1e-8, LEAST_Y) if y < y0 <= ratio]
    rise, side, spread, other_y = combinations(RISES, [-1, 1], SPREADS, others)
    is_distinct = ((abs(spread) < 1) | (rise == 0) & (side > 0)) & ((other_y == 1) | (spread == 0))
    rise, side, spread, other_y = (column[is_distinct] for column in (rise, side, spread, other_y))

    # The limit and the least y depend on each other, but weakly.
    gas_y = np.minimum(other_y, y0)
    for _ in range(3):
        limit = core_limit(tuning, y0, gas_y)
        # The narrowest σ is positive, so the widest is less than 2σ₀.
        excess = np.minimum(abs(spread) * limit / tuning.size_per_doppler, 1.7)
        widest = np.sqrt(1 + excess * excess)
        poles = np.maximum(limit - tuning.size_per_doppler * excess, 0)
        extent, above, least_y = corner(ratio, y0, poles, rise)
        gas_y = np.minimum(other_y, least_y / widest)
    nearest = tuning.convergence * (poles + tuning.size_per_doppler * widest)
    radius = np.sqrt(np.maximum(nearest * nearest - y0 * y0, 0))
    clear = extent + tuning.reach(gas_y) * widest
    radius = np.where(least_y <= widest, np.maximum(radius, clear), radius)

    # The last point lies just beyond the radius, so that the radius is not missed.
    counts = (radius / step_at(y0)).astype(int) + 2
    indices = np.arange(counts.max())
    x = indices * step_at(y0)
    peak, above, doppler = (
        shortened(column)[:, None]
        for column in (side * extent, above, np.where(spread < 0, 2 - widest, widest))
    )
    expected = math.pi / SQRT_2 * voigt(x - peak, y0 + above, doppler)
    expected[indices >= counts[:, None]] = math.inf
    exact = np.stack([exact_at(index, y0) for index in range(len(x))], axis=-1)
    t, s = (SQRT_2 * peak, -SQRT_2 * above), (doppler - 1) * (doppler + 1)
    return Cores(tuning, y0, x, t, s, expected, exact)


def truncation_error(tuning: Tuning, y0: float) -> float:
    """Of the series alone, however its coefficients are found."""
    cores = largest_cores(tuning, y0)
    return cores.error(cores.series(), cores.expected)


def core_errors(tuning: Tuning, y0: float, real: Real) -> tuple[float, float]:
    """Of truncation, which includes the start of a falling recurrence, and of rounding."""
    cores = largest_cores(tuning, y0)
    if y0 < tuning.falling_height:
        unrounded, rounded = cores.series(), cores.rising(real)
    else:
        # The falling recurrence is stable, so its rounding in f64 is negligible.
        unrounded = cores.falling(np.float64)
        rounded = unrounded if real is np.float64 else cores.falling(real)
    return cores.error(unrounded, cores.expected), cores.error(rounded, unrounded)
