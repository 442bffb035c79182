"""Fit two overlapping Voigt peaks with scipy.optimize and an exact Jacobian."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import curve_fit

from voigt_gpu import voigt_gradient, voigt_hwhm, voigt_profile

Array = NDArray[np.float64]

# One row a peak: area, centre, Gaussian standard deviation, Lorentzian half-width.
TRUTH = np.array([[3.0, -1.0, 0.6, 0.3], [1.5, 1.2, 0.4, 0.5]])
GUESS = np.array([[1.0, -1.5, 1.0, 1.0], [1.0, 1.5, 1.0, 1.0]])
NOISE = 0.005


def model(x: Array, *parameters: float) -> Array:
    total = np.zeros_like(x)
    for area, centre, sigma, gamma in np.reshape(parameters, (-1, 4)):
        total += area * voigt_profile(x - centre, sigma, gamma)
    return total


def jacobian(x: Array, *parameters: float) -> Array:
    columns = []
    for area, centre, sigma, gamma in np.reshape(parameters, (-1, 4)):
        value, dx, dsigma, dgamma = voigt_gradient(x - centre, sigma, gamma)
        columns += [value, -area * dx, area * dsigma, area * dgamma]
    return np.column_stack(columns)


def fit() -> tuple[Array, Array]:
    """The parameters fitted to noisy data, and their standard errors."""
    x = np.linspace(-8, 8, 2001)
    data = model(x, *TRUTH.flat) + np.random.default_rng(1).normal(0, NOISE, x.size)
    lowest = np.tile([0, -np.inf, 0, 0], len(GUESS))
    best, covariance = curve_fit(
        model, x, data, GUESS.ravel(), jac=jacobian, bounds=(lowest, np.inf)
    )
    return best.reshape(-1, 4), np.sqrt(np.diag(covariance)).reshape(-1, 4)


if __name__ == "__main__":
    for peak, errors in zip(*fit(), strict=True):
        for name, value, error in zip(
            ["area", "centre", "sigma", "gamma"], peak, errors, strict=True
        ):
            print(f"{name} {value:.3f} +- {error:.3f}", end=", ")
        print(f"FWHM {2 * voigt_hwhm(peak[2], peak[3]):.3f}")
