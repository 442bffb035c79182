"""Paths, slits and `convolve`, against sums in NumPy and against HAPI."""

import pickle
import warnings

import astropy.units as u
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import constants

import voigt_gpu
from voigt_gpu import Lines, Model, SpectrumWarning, convolve, cross_section

with warnings.catch_warnings(action="ignore"):
    import hapi

GRID = 2099 + 6 * np.sort(np.random.default_rng(1).random(4000))
PIXELS = np.array([2102.1, 2100.0, 2101.7, 2100.0, 2099.9])
AIR = {
    "temperature": np.array([288.0, 231.0, 262.0]),
    "pressure": np.array([1.0, 0.4, 0.2]),
    "mole_fraction": np.array([1e-3, 4e-4, 0.02]),
    "path_length": np.array([300.0, 900.0, 20.0]),
}


def planck(x, kelvin):
    photon = 100 * constants.h * constants.c * x
    return 2e6 * constants.c * photon * x**2 / np.expm1(photon / (constants.k * kelvin))


def test_paths_broadcast_and_are_the_sum_of_their_layers(par, device):
    kelvins, ground = AIR["temperature"] + [[0], [40]], np.array([300.0, 250.0])
    shares = {"air": [1, 0.5, 0.1], "self": [0, 0.5, 0.9]}
    gas = AIR | {"temperature": kelvins, "broadeners": shares}
    haze = np.outer([1, 0, 2], [0.0, 0.1])
    lengths = gas.pop("path_length")
    absorption = Model(par, GRID, device="cpu")(**gas, quantity="absorption_coefficient").values
    depths = absorption * lengths[:, None] + haze[:, 1:] * (GRID - 2090) / 20
    radiance = planck(GRID, ground[:, None])
    for layer in range(3):
        source = planck(GRID, kelvins[:, layer, None])
        radiance = source + (radiance - source) * np.exp(-depths[:, layer])

    model, tolerance = Model(par, GRID, device=device), 1e-8 if device == "cpu" else 1e-5
    gas |= {"path_length": ["3m", "9m", "20cm"], "extra_depth": ([2090, 2110], haze)}
    found = model.path(**gas, quantity="optical_depth")
    assert_allclose(found.values, depths.sum(1), rtol=tolerance)
    assert_allclose(model.path(**gas).values, np.exp(-depths.sum(1)), atol=tolerance)
    found = model.path(**gas, quantity="radiance", background=ground)
    assert_allclose(found.values, radiance, rtol=tolerance)
    assert found.unit == "W/(m2 sr cm-1)"
    assert "radiance" in repr(found)
    assert found.to_xarray().shape == (2, len(GRID))
    behind = (GRID[::-1], planck(GRID[::-1], ground[:, None]))
    found = model.path(**gas, quantity="radiance", background=behind)
    assert_allclose(found.values, radiance, rtol=tolerance)


def test_one_layer_is_hapis_radiance(par, monkeypatch):
    # HAPI's own Planck constant is 1.9e-5 too large, which lowers this radiance by 6.5e-5.
    for name, value in {"hh": constants.h, "cBolts": constants.k}.items():
        monkeypatch.setitem(hapi.radianceSpectrum.__globals__, name, 1e7 * value)
    model = Model(par, GRID, device="cpu")
    gas = {"temperature": 700, "pressure": 0.8, "mole_fraction": 0.1}
    absorption = model(**gas, quantity="absorption_coefficient").values
    _, expected = hapi.radianceSpectrum(GRID, absorption, Environment={"l": 30, "T": 700})
    found = model.path(**gas, path_length=30, quantity="radiance").values
    assert_allclose(found, 1e4 * expected, rtol=1e-10)  # HAPI's is for a cm2.


def test_derivatives_have_the_layers_before_the_pixels(par):
    model = Model(par, PIXELS, slit="gaussian:R=9000", device="cpu")
    gas = AIR | {"mole_fraction": {"CO": AIR["mole_fraction"]}, "quantity": "radiance"}
    names = ["shift", "temperature", "mole_fraction"]
    spectrum, slopes = model.path_derivatives(with_respect_to=names, shift=[0.0, 0.1], **gas)
    assert_array_equal(spectrum.wavenumber, PIXELS)
    assert slopes["temperature"].shape == slopes["mole_fraction"]["CO"].shape == (2, 3, 5)
    above, below = (model.path(shift=[h, 0.1 + h], **gas).values for h in (1e-4, -1e-4))
    assert_allclose(slopes["shift"], (above - below) / 2e-4, atol=1e-4 * slopes["shift"].max())
    warmer = [gas | {"temperature": AIR["temperature"] + [0, h, 0]} for h in (0.1, -0.1)]
    above, below = (model.path(shift=0.1, **own).values for own in warmer)
    assert_allclose(slopes["temperature"][1, 1], (above - below) / 0.2, rtol=1e-4)


def test_a_measured_slit_in_every_form_survives_a_pickle(par, tmp_path):
    nm, signal = np.array([-0.3, 0.0, 0.2, 0.9]), np.array([0.0, 2.0, 1.0, 0.0])
    (tmp_path / "slit.txt").write_text("offset (nm),signal\n-0.3,0\n0,2\n0.2,1\n0.9,0\n")
    x, y = cross_section(par, range=(2098, 2104), step=1e-4, device="cpu")
    weights = np.interp(1e7 / PIXELS[:, None] - 1e7 / x, nm, signal) / x**2
    expected = weights @ y / weights.sum(1)
    pixels = 1e7 / PIXELS * u.nm
    for slit in [(nm, signal, "nm"), (nm / 1e3 * u.um, signal), tmp_path / "slit.txt"]:
        model = pickle.loads(pickle.dumps(Model(par, pixels, slit=slit, device="cpu")))
        assert_allclose(model().values, expected, rtol=1e-5)
        assert_allclose(convolve(x, [y, 2 * y], slit, pixels), [expected, 2 * expected], rtol=1e-5)
    weights = np.interp(PIXELS[:, None] - x, nm, signal)
    found = cross_section(par, PIXELS, slit=np.column_stack([nm, signal]), device="cpu").values
    assert_allclose(found, weights @ y / weights.sum(1), rtol=1e-5)


def test_a_width_may_be_a_wavelength(par):
    slits = ["box:0.4nm", ("box", "0.4 nm"), ("box", 4e-4 * u.um)]
    first, *others = (cross_section(par, PIXELS, slit=s, device="cpu").values for s in slits)
    assert_allclose(others, [first, first], rtol=1e-9)
    with pytest.raises(ValueError, match="own unit"):
        cross_section(Lines(5, 1, 1, 1), [4, 5], slit="box:0.4nm")


def test_convolve_warns_of_a_coarse_spectrum():
    x = np.arange(100.0, 200.0)
    with pytest.warns(SpectrumWarning, match="too coarsely") as caught:
        assert_allclose(voigt_gpu.convolve(x, x, ("box", 0.5), at=150.2), 150.2)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"path_length": [1, 2]}, "last axis"),
        ({"path_length": [1, -2, 1]}, "layer 2 of 3"),
        ({"mole_fraction": None}, "mole fraction"),
        ({"background": 300}, "radiance"),
        ({"velocity": 3}, "slit"),
        ({"extra_depth": ([2000, 2100], [0, 1])}, "is needed from"),
        ({"extra_depth": ([2000, 2200], [0, 1, 2])}, "shapes"),
    ],
)
def test_refusals(par, keywords, words):
    with pytest.raises(ValueError, match=words):
        Model(par, GRID, device="cpu").path(**AIR | keywords)
