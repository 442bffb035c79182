"""The errors of a tuning's wings and of its interpolation, for scan_tuning.py.

Lengths are in Doppler widths σ√2. Every error is relative to a single line.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray
from scipy.special import voigt_profile

Array = NDArray[np.floating[Any]]

# As in src/spectrum/tuning.rs.
REFERENCE_PER_NARROWEST = 2.5
HIGHEST_CORE = 32.0
WING_SERIES = [math.prod(i - 0.5 for i in range(1, j + 1)) for j in range(12)]

NODES = 16
FIRST_KIND = np.cos(np.pi * (np.arange(NODES) + 0.5) / NODES)
SECOND_KIND = np.cos(np.pi * np.arange(NODES) / (NODES - 1))

LEAST_Y = 1e-25
LOW_YS = [LEAST_Y, 1e-20, 1e-16, 1e-12, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.6]

# How far a line lies below its reference (negative) or above it, as a part of how far it may.
RISES = [-1.0, -0.85, -0.6, -0.3, 0.0, 0.05, 0.3, 0.7, 1.0]


@dataclass(frozen=True)
class Tuning:
    """The twin of `Tuning` in src/spectrum/tuning.rs. No default limits another field's scan."""

    moments: int
    most_raising: float
    size_per_sigma: float
    convergence: float = 0.0
    bits: float = 0.0
    gaussian_depth: float = 0.0
    core_size: float = 0.0
    tail_power: float = 0.0
    rising_size: float = math.inf
    falling_height: float = 0.0
    falling_depth: int = 0
    wing_radii: tuple[float, ...] = ()
    ellipse: float = 0.0
    gentle: float = 0.0

    @property
    def size_per_doppler(self) -> float:
        return self.size_per_sigma / math.sqrt(2)

    def reach(self, y: Array) -> Array:
        return np.asarray(np.sqrt(self.gaussian_depth + depth_of(y)))


def depth_of(y: Array) -> Array:
    return np.asarray(np.maximum(-np.log(y), 0.0))


def combinations(*axes: Any) -> list[Array]:
    """Every combination of the axes' values, as one column for each axis."""
    return [column.ravel() for column in np.meshgrid(*axes, indexing="ij")]


def voigt(x: Array, y: Array, doppler: Array | float = 1.0) -> Array:
    return np.asarray(voigt_profile(x, doppler / math.sqrt(2), y))


def faddeeva(z: acb) -> acb:
    return (-z * z).exp() * (z * acb(0, -1)).erfc()


def worst(errors: Array) -> float:
    """The greatest magnitude, of which an overflow is the greatest."""
    return float(np.nan_to_num(np.abs(errors), nan=math.inf).max())


def corner(
    ratio: float, y0: Array | float, poles: Array, rise: Array
) -> tuple[Array, Array, Array]:
    """A cluster's extent, how far a line at its corner is above y₀, and its least y."""
    room_below = y0 * (1 - 1 / ratio)
    above = rise * np.where(rise < 0, np.minimum(poles, room_below), poles)
    return np.sqrt(poles * poles - above * above), above, y0 - np.minimum(abs(above), room_below)


def gaussian_error(tuning: Tuning) -> float:
    """The Gaussian as a part of the line, where it is first left out."""
    y = np.array([*LOW_YS, 1.0])
    x = tuning.reach(y)
    return worst(np.exp(-x * x) / math.sqrt(math.pi) / voigt(x, y))


def cluster_wing_error(tuning: Tuning, terms: int, sizes: float) -> float:
    """Of so many terms, at so many sizes from the reference, or at the radius if that is more."""
    # Just above y = 1, a cluster's radius no longer clears the Gaussian.
    heights = [LEAST_Y, 1e-12, 1e-6, 1e-3, 0.1, 0.5, 1.001, 1.3, 1.7, 2.503]
    sines = [0.01, 0.03, *np.linspace(0.06, 1, 20)]
    poles, row, rise, side = combinations(
        [0, 0.1, 0.4, 1, 3, 10, 100, 1e5], range(len(heights) + len(sines)), RISES, [-1, 1]
    )
    distance = sizes * (poles + tuning.size_per_doppler)
    y0 = np.array(heights + sines)[row.astype(int)] * np.where(row < len(heights), 1, distance)
    extent, above, least_y = corner(tuning.most_raising, y0, poles, rise)
    x = np.sqrt(np.maximum(distance * distance - y0 * y0, 0))
    x = np.where(least_y <= 1, np.maximum(x, extent + tuning.reach(least_y)), x)

    # Each moment is kept over its power of Z, so that nothing overflows.
    inverse = 1 / (x + 1j * y0)
    t, s = (side * extent - 1j * above) * inverse, 0.5 * inverse * inverse
    newer, older, total = inverse, 0 * inverse, 0 * inverse
    for k in range(terms):
        total, newer, older = total + newer, t * newer + k * s * older, newer
    return worst(-total.imag / math.pi / voigt(x - side * extent, y0 + above) - 1)


def convergence_error(tuning: Tuning) -> float:
    distances = [tuning.convergence * factor for factor in (1, 1.03, 1.1)]
    return max(cluster_wing_error(tuning, tuning.moments, sizes) for sizes in distances)


def fewer_terms_error(tuning: Tuning) -> float:
    """The worst at the distances where `Tuning::terms` drops a term."""
    errors = []
    for terms in range(2, tuning.moments):
        # Its logarithm is linear between powers of two.
        whole, part = divmod(2 * tuning.bits / (terms - 1), 1)
        sizes = math.sqrt(2**whole * (1 + part))
        errors.append(cluster_wing_error(tuning, terms, max(sizes, tuning.convergence)))
    return max(errors)


def line_wing_error(tuning: Tuning, terms: int, radius: float) -> float:
    """Of one line's series, at `radius` or at the reach of its Gaussian."""
    y = np.concatenate([LOW_YS, np.linspace(0.7, 3, 24), radius * np.linspace(0.01, 1, 100)])
    modulus = np.maximum(np.maximum(radius, tuning.reach(y)), y)
    x = np.sqrt(modulus * modulus - y * y)
    z = x + 1j * y
    series = np.polyval(WING_SERIES[terms - 1 :: -1], 1 / (z * z)) / z
    return worst(-series.imag / math.pi / voigt(x, y) - 1)


def exact_wing_error(terms: int, radius: float) -> float:
    """The same without a reach, and to more digits than scipy has."""
    errors = []
    with ctx.workprec(400):
        for y in [LEAST_Y, 1e-6, *(radius * step / 16 for step in range(1, 17))]:
            z = acb(math.sqrt(radius * radius - y * y), y)
            series = sum((c / z ** (2 * j + 1) for j, c in enumerate(WING_SERIES[:terms])), acb(0))
            errors.append(float(-series.imag / arb.pi().sqrt() / faddeeva(z).real - 1))
    return worst(np.array(errors))


def interpolation_error(nodes: Array, middle: Array, half_width: Array, y: Array) -> float:
    """On blocks whose middles are so far from a line's peak."""
    points = np.cos(np.pi * np.arange(4 * NODES + 1) / (4 * NODES))
    at_nodes, at_points = (
        np.polynomial.chebyshev.chebvander(where, NODES - 1) for where in (nodes, points)
    )
    samples, expected = (
        voigt(middle + half_width * where[:, None], y) for where in (nodes, points)
    )
    return worst(at_points @ np.linalg.inv(at_nodes) @ samples / expected - 1)


def ellipse_error(tuning: Tuning, nodes: Array) -> float:
    """On the widest blocks that `is_smooth` and `verdict_of` accept by their ellipse."""
    major, minor = tuning.ellipse, math.sqrt(tuning.ellipse**2 - 1)
    damped = math.sqrt(tuning.gaussian_depth)

    # Poles on the ellipse, from the nearest that clear their Gaussian or damp it.
    sine, scale = combinations(np.linspace(0.02, 1, 50), [1, 1.2, 1.6, 3, 1e3])
    along = major * np.sqrt(1 - sine * sine)
    least = damped / np.maximum(along - 1, minor * sine)
    blocks = [(along * least * scale, least * scale, minor * sine * least * scale)]

    # Low poles, as near as both the ellipse and the Gaussian allow.
    y, scale = combinations([*LOW_YS, 1, 2], [0.3, 0.6, 0.8, 1, 1.2, 1.6, 3, 1e3])
    half_width = scale * tuning.reach(y) / (major - 1)
    along = major * np.sqrt(np.maximum(half_width**2 - (y / minor) ** 2, 0))
    blocks.append((np.maximum(along, half_width + tuning.reach(y)), half_width, y))

    # Within the Gaussian only the height counts.
    y, middle = combinations(damped * np.linspace(0.1, 1, 10), np.linspace(0, 8, 33))
    blocks.append((middle, y / minor, y))
    return max(interpolation_error(nodes, *block) for block in blocks)


def gentle_error(tuning: Tuning, nodes: Array) -> float:
    y, middle = combinations([*LOW_YS, 0.8, 1, 1.5], np.linspace(0, 10, 81))
    return interpolation_error(nodes, middle, tuning.gentle / np.sqrt(1 + depth_of(y)), y)
