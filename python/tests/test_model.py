"""`Model`, against sums of scipy's profile and against `cross_section`."""

import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import astropy.units as u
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


@pytest.mark.parametrize("sampling", [{"bins": "mean"}, {"bins": "k:4"}, {"slit": ("sinc", 0.5)}])
def test_bins_and_slits(par, sampling):
    fixed = {"range": (2098, 2104), "step": 0.5, "device": "cpu", **sampling}
    found = Model(par, **fixed)(temperature=[300, 900])
    expected = cross_section(par, **fixed, temperature=[300, 900])
    assert_array_equal(found.wavenumber, expected.wavenumber)
    assert_array_equal(found.g, expected.g)
    assert_allclose(found.values, expected.values, rtol=1e-7, strict=True)


def test_a_call_takes_other_shares_of_the_broadeners(par):
    model, own = Model(par, GRID, device="cpu"), np.array([0, 0.25, 1])
    found = model(pressure=[[1], [2]], broadeners={"air": 1 - own, "self": own})
    expected = [[each_line(GRID, p, share).sum(0) for share in own] for p in (1, 2)]
    assert_allclose(found.values, expected, rtol=1e-7)
    assert_array_equal(found.to_xarray()["broadeners_self"], own)
    assert_array_equal(model(broadeners="self").values, found.values[0, 2])
    for wrong, words in [({"air": 0.5}, "add up to 1"), ({"He": 1}, "name He among")]:
        with pytest.raises(ValueError, match=words):
            model(broadeners=wrong)
    with pytest.raises(TypeError, match="a name or a mapping"):
        model(broadeners=0.5)


@pytest.mark.parametrize("sampling", [{}, {"bins": "k:4"}, {"slit": ("gaussian", 0.5)}])
def test_a_pickle_needs_neither_the_file_nor_the_grid(par, sampling):
    grid = np.linspace(4.760, 4.763, 60) * u.um
    model = Model(par, grid, wing=5, remove_pedestal=True, device="cpu", **sampling)
    par.unlink()
    grid *= 2
    found, expected = pickle.loads(pickle.dumps(model))(temperature=500), model(temperature=500)
    assert repr(found) == repr(expected)
    assert_array_equal(found.wavenumber, expected.wavenumber)
    assert_array_equal(found.values, expected.values)


def test_a_pickle_keeps_own_lines_as_they_were():
    x, centre = np.linspace(-5, 5, 101), np.array([1.0])
    model = Model(Lines(centre, 2, 0.5, 0.3), x)
    centre += 1
    x_then, x[:] = x.copy(), 0
    found = pickle.loads(pickle.dumps(model))().values
    assert_allclose(found, 2 * voigt_profile(x_then - 1, 0.5, 0.3))


def test_a_pickle_of_format_1_opens():
    """It holds models of the lines of `par`, on `GRID` and in bins, and one of own lines."""
    stored = (Path(__file__).parent / "model_format_1.pickle").read_bytes()
    points, bins, own = pickle.loads(stored)
    assert_allclose(points(pressure=2).values, each_line(GRID, 2).sum(0), rtol=1e-7)
    fine = np.linspace(2099, 2101, 4001)
    assert_allclose(bins().values, [np.trapezoid(each_line(fine).sum(0), fine) / 2], rtol=1e-5)
    assert_allclose(own().values, 2 * voigt_profile(np.linspace(-6, 4, 101), 0.5, 0.3))
    with pytest.raises(ValueError, match="later version"):
        object.__new__(Model).__setstate__(points.__getstate__() | {"format": 2})
