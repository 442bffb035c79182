"""Sample the temperature and the mole fraction of hot CO with NumPyro's NUTS."""

# mypy: disable-error-code="import-untyped"

import jax
import numpy as np
import numpyro
from numpyro.distributions import LogUniform, Normal, Uniform
from numpyro.infer import MCMC, NUTS, init_to_median

import voigt_gpu
import voigt_gpu.jax

TRUTH, NOISE = {"temperature": 2000.0, "mole_fraction": 0.02}, 5e-3
model = voigt_gpu.jax.Model(voigt_gpu.sample(), range=(2200, 2250), step=0.01)


def transmittance(temperature: object, mole_fraction: object) -> jax.Array:
    return model(
        temperature=temperature,
        mole_fraction=mole_fraction,
        quantity="transmittance",
        path_length=20,
    )


def experiment(measured: object) -> None:
    temperature = numpyro.sample("temperature", Uniform(1000, 3000))
    mole_fraction = numpyro.sample("mole_fraction", LogUniform(1e-3, 0.1))
    numpyro.sample("seen", Normal(transmittance(temperature, mole_fraction), NOISE), obs=measured)


if __name__ == "__main__":
    measured = np.random.default_rng(0).normal(transmittance(**TRUTH), NOISE)
    kernel = NUTS(experiment, dense_mass=True, max_tree_depth=5, init_strategy=init_to_median)
    chain = MCMC(kernel, num_warmup=150, num_samples=150, progress_bar=False)
    chain.run(jax.random.key(0), measured)
    for name in TRUTH:
        samples = chain.get_samples()[name]
        print(f"{name} = {samples.mean():.6f} +- {samples.std():.6f}")
