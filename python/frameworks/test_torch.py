"""`voigt_gpu.torch`, against scipy, finite differences and `Model.derivatives`."""

import pickle

import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special
from torch.autograd import gradcheck

from voigt_gpu import SpectrumWarning
from voigt_gpu.torch import Model, voigt_profile, wofz

# PyTorch's forward mode uses a deprecated part of PyTorch.
pytestmark = pytest.mark.filterwarnings("ignore:.*torch.jit.script")
KELVINS = [300.5, 700.5, 1500.25]


def leaf(values, dtype=torch.float64):
    return torch.tensor(values, dtype=dtype, requires_grad=True)


@pytest.fixture
def model(make):
    return make(Model)


def test_wofz():
    points = [0.5 + 0.25j, 3 + 0.1j, 20 + 4j, 1 - 1j]
    assert_allclose(wofz(leaf(points, torch.complex128)).detach(), special.wofz(points), rtol=1e-12)
    assert gradcheck(wofz, leaf(points, torch.complex128), check_forward_ad=True)
    assert gradcheck(wofz, leaf([0.5, -2.0]), check_forward_ad=True)
    assert wofz(torch.ones(2)).dtype == torch.complex64


def test_the_profile():
    point = [[-1.0], [0.5]], [0.5, 1.0, 2.0], 0.3
    found = voigt_profile(*map(leaf, point))
    assert_allclose(found.detach(), special.voigt_profile(*point), rtol=1e-12)
    assert gradcheck(voigt_profile, tuple(map(leaf, point)), check_forward_ad=True)
    assert voigt_profile(torch.ones(2), np.ones(2), 1).dtype == torch.float32


@pytest.mark.parametrize("log", [False, True])
def test_a_model_passes_gradcheck(model, log):
    def spectrum(temperature, pressure, self_fraction, per_mille, path_length):
        return model(
            temperature=temperature, pressure=pressure, self_fraction=self_fraction,
            mole_fraction={"CO": per_mille / 1000}, path_length=path_length,
            quantity="transmittance", log=log,
        )  # fmt: skip

    point = tuple(map(leaf, [KELVINS, [[0.5], [1.0]], 0.25, 1.0, [10.0, 20.0, 10.0]]))
    assert gradcheck(spectrum, point, check_forward_ad=True, atol=1e-7)


@pytest.mark.parametrize(("dtype", "tolerance"), [(torch.float32, 1e-6), (torch.float64, 1e-8)])
def test_dtype_and_torch_func(model, plain, dtype, tolerance):
    def spectrum(kelvin):
        return model(temperature=kelvin, pressure="1bar", scale=1e20)

    kelvins = leaf(KELVINS, dtype)
    (_, values), slopes = plain.derivatives(temperature=KELVINS, pressure="1bar")
    found = spectrum(kelvins)
    found.sum().backward()
    assert (found.dtype, found.device, kelvins.grad.dtype) == (dtype, kelvins.device, dtype)
    assert_allclose(found.detach(), 1e20 * values, rtol=tolerance)
    assert_allclose(kelvins.grad, 1e20 * slopes["temperature"].sum(1), rtol=tolerance)
    for jacobian in (torch.func.jacfwd, torch.func.jacrev):
        found = torch.vmap(jacobian(spectrum))(kelvins.detach())
        assert_allclose(found, 1e20 * slopes["temperature"], rtol=tolerance)


def test_a_second_derivative_is_an_error(model):
    def total(kelvin):
        return model(temperature=kelvin).sum()

    modes = (torch.func.jacfwd, torch.func.jacrev)
    seconds = [outer(inner(total)) for outer in modes for inner in modes]
    for second in [*seconds, lambda x: torch.autograd.functional.hessian(total, x)]:
        with pytest.raises(NotImplementedError, match="first derivatives only"):
            second(torch.tensor(300.0, dtype=torch.float64))


def test_warnings_of_underflow_and_of_the_range(model):
    with pytest.warns(SpectrumWarning, match="underflow"):
        model(temperature=torch.tensor(300.0))
    with pytest.warns(SpectrumWarning, match="NaN.*above 0 K"):
        found = model(temperature=torch.tensor([-1.0, 300.0]), log=True)
    assert_array_equal(found.isnan().sum(1), [16, 0])


def test_a_pickle_stays_a_model_for_torch(model, plain):
    found = pickle.loads(pickle.dumps(model))(temperature=leaf(KELVINS))
    assert_array_equal(found.detach(), plain(temperature=KELVINS).values)
