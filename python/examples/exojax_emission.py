"""The emission of a hot atmosphere with CO, by ExoJAX's radiative transfer and our opacity."""

# mypy: disable-error-code="import-untyped, no-untyped-call"

from typing import Any

import jax
import numpy as np
from exojax.rt import ArtEmisPure

import voigt_gpu
import voigt_gpu.jax

jax.config.update("jax_enable_x64", True)

BARS_AN_ATMOSPHERE, CO_MASS, GRAVITY = 1.01325, 28.0, 2500.0
grid = np.geomspace(2140, 2160, 8000)
model = voigt_gpu.jax.Model(voigt_gpu.sample(), grid)
atmosphere = ArtEmisPure(nu_grid=grid, pressure_top=1e-3, pressure_btm=10, nlayer=20)


@jax.jit
def flux(kelvin_at_1_bar: Any, mass_fraction: Any) -> Any:
    """In erg/s/cm2 per cm-1."""
    temperature = atmosphere.powerlaw_temperature(kelvin_at_1_bar, 0.1)
    # This takes the place of `opa.xsmatrix(temperature, atmosphere.pressure)`.
    sigma = model(temperature=temperature, pressure=atmosphere.pressure / BARS_AN_ATMOSPHERE)
    profile = atmosphere.constant_mmr_profile(mass_fraction)
    return atmosphere.run(
        atmosphere.opacity_profile_xs(sigma, profile, CO_MASS, GRAVITY), temperature
    )


if __name__ == "__main__":
    mean, slope = jax.value_and_grad(lambda kelvin: flux(kelvin, 1e-3).mean())(1200.0)
    print(f"The mean flux is {mean:.6g} erg/s/cm2/cm-1, and rises by {slope:.6g} for each kelvin.")
