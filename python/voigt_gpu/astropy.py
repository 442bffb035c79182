"""A Voigt model for `astropy.modeling`. Importing this module needs astropy."""

# mypy: disable-error-code="import-untyped"

import math
from typing import Any

from astropy.modeling import models

from ._native import continued_gradient, continued_profile

__all__ = ["Voigt1D"]

_SIGMA_PER_FWHM = 1 / math.sqrt(8 * math.log(2))


class Voigt1D(models.Voigt1D):  # type: ignore[misc]
    """astropy's `Voigt1D(x_0, amplitude_L, fwhm_L, fwhm_G)`, on our profile and its gradient.

    The profile's area is amplitude_L * fwhm_L * pi / 2. `method` has no effect.
    """

    def evaluate(self, x: Any, x_0: Any, amplitude_L: Any, fwhm_L: Any, fwhm_G: Any) -> Any:
        profile = continued_profile(x - x_0, fwhm_G * _SIGMA_PER_FWHM, fwhm_L / 2)
        return amplitude_L * (math.pi / 2 * fwhm_L * profile)

    # astropy would take them for units.
    evaluate.__annotations__.clear()

    def fit_deriv(self, x: Any, x_0: Any, amplitude_L: Any, fwhm_L: Any, fwhm_G: Any) -> list[Any]:
        gamma = fwhm_L / 2
        value, dx, dsigma, dgamma = continued_gradient(x - x_0, fwhm_G * _SIGMA_PER_FWHM, gamma)
        area = amplitude_L * math.pi * gamma
        return [
            -area * dx,
            math.pi * gamma * value,
            amplitude_L * math.pi / 2 * (value + gamma * dgamma),
            area * _SIGMA_PER_FWHM * dsigma,
        ]
