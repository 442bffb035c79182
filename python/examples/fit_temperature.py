"""Fit the temperature and the mole fraction of hot CO to a noisy transmittance, in f32.

    python fit_temperature.py [auto|gpu|cpu]

Finite differences of an f32 spectrum are mostly rounding, so the Jacobian is the analytic one.
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import voigt_gpu

NAMES = ("temperature", "mole_fraction")
TRUTH, START, NOISE = (2000.0, 0.02), (1200.0, 0.01), 1e-3
CELL: dict[str, Any] = {"pressure": 1, "quantity": "transmittance", "path_length": 20}


def main(device: Any = "auto") -> None:
    model = voigt_gpu.Model(
        voigt_gpu.sample(), range=(2000, 2250), step=0.01, device=device, precision="f32"
    )
    clean = model(temperature=TRUTH[0], mole_fraction=TRUTH[1], **CELL).values
    measured = np.random.default_rng(0).normal(clean, NOISE)

    def residuals(x: NDArray[np.float64]) -> NDArray[np.float64]:
        return (model(temperature=x[0], mole_fraction=x[1], **CELL).values - measured) / NOISE

    def jacobian(x: NDArray[np.float64]) -> NDArray[np.float64]:
        _, slopes = model.derivatives(
            temperature=x[0], mole_fraction=x[1], with_respect_to=NAMES, **CELL
        )
        return np.column_stack([slopes[name] / NOISE for name in NAMES])

    fit = least_squares(residuals, START, jacobian, bounds=([300, 0], [4000, 1]), x_scale="jac")
    at_best = jacobian(fit.x)
    errors = np.sqrt(np.diag(np.linalg.inv(at_best.T @ at_best)))
    for name, best, error in zip(NAMES, fit.x, errors, strict=True):
        print(f"{name} = {best:.6f} +- {error:.6f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
