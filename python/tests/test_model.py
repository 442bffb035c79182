"""`Model`, against sums of scipy's profile and against `cross_section`."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import voigt_profile
from test_spectra import GRID, each_line

from voigt_gpu import GpuError, LineList, Lines, Model, SpectrumWarning, cross_section


@pytest.mark.parametrize(("precision", "tolerance"), [("f32", 1e-5), ("f64", 1e-7)])
def test_one_model_serves_many_pressures(par, device, precision, tolerance):
    model = Model(par, GRID, device=device, precision=precision)
    par.unlink()
    for pressure in [1, 30, 2]:
        wavenumber, values = model(pressure=pressure, self_fraction=0.25)
        assert_array_equal(wavenumber, GRID)
        assert_allclose(values, each_line(GRID, pressure, 0.25).sum(0), rtol=tolerance)


def test_it_takes_the_keywords_of_cross_section(par):
    fixed = {"range": (2095, 2145), "step": 0.01, "wing": 5, "remove_pedestal": True}
    varied = {"temperature": [[300], [900]], "pressure": [1, 2, 3], "mole_fraction": 1e-4}
    varied |= {"quantity": "transmittance", "path_length": 100}
    found = Model(LineList(par), **fixed)(**varied)
    expected = cross_section(par, **fixed, **varied, method="direct")
    assert found.values.shape == (2, 3, 5001)
    assert_array_equal(found.wavenumber, expected.wavenumber)
    assert_allclose(1 - found.values, 1 - expected.values, rtol=1e-8, atol=1e-15)


def test_own_lines():
    x = np.linspace(-5, 5, 101)
    assert_allclose(Model(Lines(1, 2, 0.5, 0.3), x)().values, 2 * voigt_profile(x - 1, 0.5, 0.3))


def test_threads_share_a_model(par, device):
    model, pressures = Model(par, GRID, device=device), np.linspace(1, 3, 8)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda pressure: model(pressure=pressure).values, pressures))
    assert_array_equal(found, model(pressure=pressures).values)


def test_a_refusal_leaves_the_model_whole(par):
    with pytest.raises(ValueError, match="a grid, or a range with a step"):
        Model(par, range=(2095, 2145))
    model = Model(par, GRID)
    with pytest.raises(ValueError, match="temperature"):
        model(temperature=-1)
    with pytest.warns(SpectrumWarning, match="apart|coarse"):
        model(pressure=1e-4)
    assert_allclose(model().values, each_line().sum(0), rtol=1e-7)


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_is_refused_its_parents_gpu(par, gpu):
    model = Model(par, GRID, device=gpu)
    if (child := os.fork()) == 0:
        try:
            model()
        except GpuError:
            os._exit(7)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7
