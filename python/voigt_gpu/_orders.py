"""The rules that give derivatives of any order from the library's w(z) and w'(z)."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._functions import wofz, wofz_derivative

Complexes: TypeAlias = NDArray[np.complex128]

# From this |z| on, the recurrence cancels, and so many terms of the asymptotic series do better.
_FAR = 6.5
_TERMS = 36


def of_wofz(order: int, z: Complexes) -> Any:
    """The derivative of w of this order."""
    if order < 2:
        return (wofz, wofz_derivative)[order](z)
    is_below, gaussian = z.imag < 0, np.exp(-z * z)
    far = math.sqrt(math.pi) * _series(order, z, math.sqrt(0.5))
    far += np.where(is_below, 2 * _recurrence(order, z, gaussian, -2 * z * gaussian), 0)
    return np.where(abs(z) < _FAR, _recurrence(order, z, wofz(z), wofz_derivative(z)), far)


def of_profile(order: int, x: Any, sigma: Any, gamma: Any) -> Any:
    """The derivative by x of the complex profile, whose real part is the Voigt profile."""
    offset, width = x + 1j * gamma, math.sqrt(2) * sigma
    near = of_wofz(order, offset / width) / (math.sqrt(math.pi) * width ** (order + 1))
    value = np.where(abs(offset) < _FAR * width, near, _series(order, offset, sigma))
    return np.where((sigma < 0) | (gamma < 0), complex(np.nan, np.nan), value)


def _recurrence(order: int, z: Complexes, value: Any, slope: Any) -> Any:
    """Both w and exp(-z**2) obey it, from the second derivative on."""
    for n in range(1, order):
        value, slope = slope, -2 * (z * slope + n * value)
    return slope


def _series(order: int, offset: Complexes, sigma: Any) -> Any:
    """The derivative of the complex profile far from its centre, which holds for sigma = 0 too."""
    ratio, total = (sigma / offset) ** 2, 1.0
    for k in range(2 * _TERMS, 0, -2):
        total = 1 + total * ratio * ((k + order - 1) * (k + order) / k)
    return -1j / math.pi * math.factorial(order) * (-1 / offset) ** (order + 1) * total
