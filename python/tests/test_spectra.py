"""`cross_section`, against sums of scipy's profile. The physics has its own tests in Rust."""

import logging
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.constants as si
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import voigt_profile

import voigt_gpu
from voigt_gpu import LineList, Lines, SpectrumWarning, cross_section

GRID = np.linspace(2095, 2145, 2001)
CENTRES = 2100 + 2.0 * np.arange(20)
CO_MASS = 27.994915 * si.atomic_mass


def each_line(grid=GRID, pressure=1.0, self_fraction=0.0):
    """The lines of the `par` fixture at 296 K, one a row."""
    sigma = CENTRES[:, None] / si.c * np.sqrt(si.k * 296 / CO_MASS)
    gamma = pressure * (0.07 * (1 - self_fraction) + 0.08 * self_fraction)
    peaks = CENTRES[:, None] - 0.003 * pressure * (1 - self_fraction)
    return 1e-20 * voigt_profile(grid - peaks, sigma, gamma)


@pytest.mark.parametrize(("precision", "tolerance"), [("f32", 1e-5), ("f64", 1e-8)])
@pytest.mark.parametrize("method", ["fast", "direct"])
def test_arrays_of_lines(device, precision, tolerance, method):
    random = np.random.default_rng(0)
    centre, strength, gamma = random.uniform(0.1, 9, (200, 3)).T
    grid = np.sort(random.uniform(-5, 15, 3000))
    expected = voigt_profile(grid[:, None] - centre - 0.5, 0.2, gamma / 50) @ strength
    lines = Lines(centre, strength.tolist(), 0.2, gamma / 50, shift=0.5)
    spectrum = cross_section(lines, grid, device=device, precision=precision, method=method)
    assert_array_equal(spectrum.wavenumber, grid)
    assert_allclose(spectrum.values, expected, rtol=tolerance)
    # The precision reaches the engine, though f32 may be far better than it promises.
    double = cross_section(lines, grid, device=device, precision="f64", method=method)
    assert np.array_equal(spectrum.values, double.values) == (precision == "f64")


def test_one_line_and_none():
    assert_allclose(
        cross_section(Lines(0, 2, 1, 1), [0, 1]).values, 2 * voigt_profile([0, 1], 1, 1)
    )
    with pytest.warns(SpectrumWarning, match="no line"):
        assert_array_equal(cross_section(Lines([], [], [], []), [0, 1]).values, [0, 0])


def test_a_file(par):
    wavenumber, values = cross_section(
        str(par), range=(2095, 2145), step=0.025, pressure=2, self_fraction=0.25
    )
    assert_allclose(wavenumber, GRID, rtol=1e-15)
    assert_allclose(values, each_line(GRID, 2, 0.25).sum(0), rtol=1e-7)


@pytest.mark.parametrize(("wing", "reach"), [(3.01, 3.01), ("3.01", 3.01), ("43hw", 43 * 0.07)])
def test_wings(par, wing, reach):
    expected = (each_line() * (abs(GRID - CENTRES[:, None]) < reach)).sum(0)
    assert_allclose(cross_section(par, GRID, wing=wing).values, expected, rtol=1e-7, atol=1e-40)


def test_the_pedestal(write_par):
    par, near = write_par(count=1), np.linspace(2099, 2101, 50)
    with_it, without = (
        cross_section(par, near, wing=25, remove_pedestal=remove).values for remove in (False, True)
    )
    assert_allclose(with_it - without, 1e-20 * 0.07 / (np.pi * 25**2), rtol=1e-2)


def test_absorption_and_transmittance(par):
    density = 0.01 * si.atm / (si.k * 296) * 1e-6
    expected = each_line(self_fraction=0.01).sum(0) * density
    found = cross_section(par, GRID, mole_fraction=0.01, quantity="absorption_coefficient")
    assert_allclose(found.values, expected, rtol=1e-7)
    found = cross_section(par, GRID, mole_fraction=0.01, quantity="transmittance", path_length=30)
    assert_allclose(found.values, np.exp(-30 * expected), rtol=1e-7)


def test_several_molecules(par, write_par):
    files = [par, write_par("water.par", molecule=1)]
    assert LineList(files).molecules == ["CO", "H2O"]
    with pytest.raises(ValueError, match="several molecules"):
        cross_section(files, GRID)
    assert_allclose(cross_section(files, GRID, molecule=5).values, each_line().sum(0), rtol=1e-7)
    mixed = cross_section(files, GRID, mole_fraction={"CO": [0.1, 0.2], "H2O": 0})
    expected = [share * each_line(self_fraction=share).sum(0) for share in (0.1, 0.2)]
    assert_allclose(mixed.values, expected, rtol=1e-7)


def test_ones_own_partition_sums(par, tmp_path):
    flat, rising = tmp_path / "flat.txt", tmp_path / "rising.txt"
    flat.write_text("".join(f"{kelvin} 7\n" for kelvin in range(100, 900, 100)))
    rising.write_text("".join(f"{kelvin} {kelvin}\n" for kelvin in range(100, 900, 100)))
    first = cross_section(par, GRID, temperature=592, partition=flat)
    second = cross_section(LineList(par, partition={"CO:1": rising}), GRID, temperature=592)
    assert_allclose(first.values, 2 * second.values, rtol=1e-12)


def test_a_loaded_list_serves_a_table_without_its_file(par):
    temperatures, pressures = [200, 296, 900], [1, 3]
    expected = [
        [cross_section(par, GRID, temperature=t, pressure=p).values for p in pressures]
        for t in temperatures
    ]
    lines = LineList(par)
    par.unlink()
    assert (len(lines), repr(lines)) == (20, "<LineList of 20 lines, molecules ['CO']>")
    for copy in (lines, pickle.loads(pickle.dumps(lines))):
        table = cross_section(copy, GRID, temperature=np.c_[temperatures], pressure=pressures)
        assert_array_equal(table.values, np.array(expected), strict=True)
    assert_allclose(table.values[1, 1], each_line(pressure=3).sum(0), rtol=1e-7)
    assert table.values[2, 0].max() != table.values[1, 0].max()


def test_a_chosen_grid_is_logged_and_a_coarse_one_warns(par, caplog):
    with caplog.at_level(logging.INFO, "voigt_gpu"):
        wavenumber, values = cross_section(par)
    assert "chose the range" in caplog.text
    assert_allclose(np.trapezoid(values, wavenumber), 20e-20, rtol=0.02)
    with pytest.warns(SpectrumWarning, match="step") as caught:
        cross_section(par, range=(2090, 2150), step=5)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"temperature": -1}, "above 0 K"),
        ({"temperature": []}, "1 to 1000000 spectra"),
        ({"temperature": np.ones((10**5, 1)), "pressure": np.ones(10**5)}, "1 to 1000000 spectra"),
        ({"temperature": [1, 2], "pressure": [1, 2, 3]}, "broadcast"),
        ({"pressure": np.nan}, "pressure"),
        ({"mole_fraction": 2}, "between 0 and 1"),
        ({"range": (2, 1), "step": 1}, "reversed"),
        ({"range": (1, 2, 3)}, "pair"),
        ({"range": (0, 1e9), "step": 1e-9}, "limit"),
        ({"grid": [2, 1]}, "increase"),
        ({"grid": [[1, 2]]}, "one dimension"),
        ({"grid": [1, 2], "step": 1}, "either a grid"),
        ({"wing": "wide"}, "50hw"),
        ({"device": "cuda"}, "auto, gpu or cpu"),
        ({"precision": "f16"}, "f16"),
        ({"method": "slow"}, "slow"),
        ({"quantity": "transmittance"}, "mole fraction"),
        ({"broadeners": {"H2": 1}}, "ExoMol"),
    ],
)
def test_bad_values_are_named(par, options, message):
    with pytest.raises(ValueError, match=message):
        cross_section(par, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"precision": np.float32}, "'f32' or 'f64'"),
        ({"device": None}, "device is given by its name"),
        ({"step": "a"}, "step takes a real number"),
        ({"range": (1, "b")}, "range takes a real number"),
        ({"mole_fraction": {"CO": None}}, "CO must be a number"),
    ],
)
def test_bad_types_are_named(par, options, message):
    with pytest.raises(TypeError, match=message):
        cross_section(par, **options)


def test_a_pickle_of_the_first_release_opens():
    """The file is never to be written again."""
    stored = (Path(__file__).parent / "format_1.pickle").read_bytes()
    lines, own, spectrum, functions = pickle.loads(stored)
    assert_allclose(cross_section(lines, GRID).values, each_line().sum(axis=0), rtol=1e-8)
    assert (type(own), vars(own)) == (Lines, vars(Lines(1.0, 2.0, 3.0, 4.0, 5.0)))
    assert (type(spectrum), spectrum) == (voigt_gpu.Spectrum, ([1.0], [2.0]))
    assert len(functions) == 12
    assert all(function is getattr(voigt_gpu, name) for name, function in functions.items())


def test_bad_sources_are_named(par, tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        cross_section(tmp_path / "missing.par")
    assert caught.value.filename == str(tmp_path / "missing.par")
    with pytest.raises(TypeError, match="voigt_gpu.Lines"):
        cross_section(np.ones((4, 3)))
    with pytest.raises(TypeError, match="only when files are read"):
        cross_section(LineList(par), molecule="CO")
    with pytest.raises(TypeError, match="a name or a mapping"):
        cross_section(par, broadeners=["H2"])
    with pytest.raises(TypeError, match="complex"):
        cross_section(Lines(1j, 1, 1, 1))
    with pytest.raises(ValueError, match="sigma and gamma"):
        cross_section(Lines([0, 1], 1, [1, -1], 1))
    par.write_text(par.read_text().replace("2104.0", "21x4.0"))
    with pytest.raises(ValueError, match=r"lines\.par, line 3"):
        LineList(par)


def test_exomol_broadeners_mix_in_the_far_wing(shared):
    def far_wing(broadeners):
        lines = LineList(shared / "lines" / "exomol_co", broadeners=broadeners)
        assert len(lines) == 125_496
        with pytest.warns(SpectrumWarning, match="outside the range"):
            return cross_section(lines, [30_000.0]).values

    hydrogen, helium = far_wing("H2"), far_wing("He")
    assert hydrogen > 1.1 * helium
    assert_allclose(far_wing({"H2": 0.75, "He": 0.25}), 0.75 * hydrogen + 0.25 * helium, rtol=1e-6)
