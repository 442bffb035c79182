"""`path` in JAX and PyTorch, against `Model.path_derivatives` and finite differences."""

import jax
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

import voigt_gpu
import voigt_gpu.jax
import voigt_gpu.torch

# PyTorch's forward mode uses a deprecated part of PyTorch.
pytestmark = pytest.mark.filterwarnings("ignore:.*torch.jit.script")
KELVINS = np.array([[288.0, 231.0, 262.0], [300.0, 250.0, 210.0]])
AIR = {"path_length": [3e5, 9e5, 2e5], "quantity": "radiance", "background": "20C"}


def model_of(kind):
    return kind(voigt_gpu.sample(), [2147.3, 2146.9, 2147.1], slit="gaussian:0.2", device="cpu")


def test_jax_gives_the_weighting_functions_under_jit_and_vmap():
    gas = AIR | {"pressure": [1.0, 0.4, 0.2], "mole_fraction": {"CO": 1e-7}}
    spectrum, slopes = model_of(voigt_gpu.Model).path_derivatives(
        with_respect_to=["temperature", "velocity"], temperature=KELVINS, velocity=3.0, **gas
    )
    model = model_of(voigt_gpu.jax.Model)

    def seen(kelvins, velocity):
        return model.path(temperature=kelvins, velocity=velocity, **gas)

    with jax.enable_x64(True):
        assert_allclose(jax.jit(seen)(KELVINS, 3.0), spectrum.values, rtol=1e-12)
        found = jax.jit(jax.vmap(jax.jacrev(seen, (0, 1)), (0, None)))(KELVINS, 3.0)
        assert_allclose(found[0], slopes["temperature"].swapaxes(1, 2), rtol=1e-9)
        assert_allclose(found[1], slopes["velocity"], rtol=1e-9)
        with pytest.raises(ValueError, match="same background"):
            model.path(temperature=KELVINS, **gas | {"background": [280, 290]})
        with pytest.raises(TypeError, match="'presure'"):
            model.path(presure=1.0, **gas)


def test_torch_passes_gradcheck():
    model = model_of(voigt_gpu.torch.Model)

    def seen(kelvins, pressure, ppm, shift):
        gas = {"temperature": kelvins, "pressure": pressure, "mole_fraction": 1e-6 * ppm}
        return model.path(**gas, **AIR, shift=shift, log=True)

    point = [KELVINS, [1.0, 0.4, 0.2], 0.1, [0.02, -0.05]]
    leaves = [torch.tensor(x, dtype=torch.float64, requires_grad=True) for x in point]
    assert torch.autograd.gradcheck(seen, leaves, eps=1e-4, check_forward_ad=True)
