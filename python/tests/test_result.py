"""What a `Spectrum` knows, and how it is shown, stored and handed on."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pint
import pytest
import xarray as xr
from astropy import units as u
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from test_spectra import GRID

from voigt_gpu import LineList, Lines, Model, Spectrum, cross_section

TABLE = {"temperature": [[300], [900.5]], "pressure": [1, 2, 3]}
EDGES = {"range": (2100, 2110), "step": 2}


def drawn(spectrum, **options):
    return spectrum.plot(Figure().add_subplot(), **options)


def test_it_is_still_a_named_pair(par):
    wavenumber, values = spectrum = cross_section(par, GRID)
    assert isinstance(spectrum, tuple) and spectrum._fields == ("wavenumber", "values")
    assert spectrum.wavenumber is wavenumber and spectrum._asdict()["values"] is values
    match spectrum:
        case Spectrum(first, second):
            assert first is wavenumber and second is values
        case _:
            pytest.fail("it does not match by position")
    changed = spectrum._replace(values=2 * values)
    assert (type(changed), changed.unit, changed.conditions) == (Spectrum, None, {})


@pytest.mark.parametrize("is_model", [False, True])
def test_it_knows_its_quantity_and_conditions(par, is_model):
    compute = Model(par, GRID) if is_model else lambda **gas: cross_section(par, GRID, **gas)
    usual = compute()
    assert (usual.quantity, usual.unit, usual.g) == ("cross_section", "cm2/molecule", None)
    assert usual.conditions == {"temperature": 296, "pressure": 1}
    assert_allclose(usual.wavelength, 1e4 / GRID, rtol=1e-15)

    kelvins = np.array([250.0, 300.0])
    cell = compute(
        temperature=kelvins, mole_fraction={"CO": 0.1}, quantity="Transmittance", path_length="2m"
    )
    kelvins[0] = 0
    assert (cell.quantity, cell.unit) == ("transmittance", "1")
    expected = {"temperature": [250, 300], "pressure": [1, 1], "path_length": 200}
    np.testing.assert_equal(cell.conditions, expected | {"mole_fraction": {"CO": [0.1, 0.1]}})
    assert repr(cell).startswith("<Spectrum: transmittance for 2 conditions, ")


def test_own_lines_claim_no_unit(tmp_path):
    (path := tmp_path / "own.csv").write_text("centre,strength,sigma,gamma\n1,2,0.5,0.3\n")
    for lines in [Lines(1, 2, 0.5, 0.3), path, LineList(path)]:
        spectrum = cross_section(lines, range=(0, 2), step=0.1)
        assert (spectrum.unit, spectrum.wavelength, spectrum.conditions) == (None, None, {})
        assert repr(spectrum) == "<Spectrum: values of shape (21,), 21 points from 0 to 2>"
        assert drawn(spectrum).get_xlabel() == "Position"
        assert spectrum.to_xarray().attrs == {}
        with pytest.raises(ValueError, match="not known"):
            drawn(spectrum, unit="um")
        with pytest.raises(ValueError, match="own unit"):
            cross_section(lines, range=("4um", "5um"))


def test_k_has_its_quadrature(par):
    spectrum = cross_section(par, **EDGES, bins="k:20")
    points, weights = np.polynomial.legendre.leggauss(20)
    assert_allclose([spectrum.g, spectrum.weights], [(points + 1) / 2, weights / 2], rtol=1e-12)
    array = spectrum.to_xarray()
    assert array.dims == ("wavenumber", "g")
    assert_allclose(drawn(spectrum).lines[0].get_ydata(), (array * array.weight).sum("g"))
    assert cross_section(par, **EDGES, bins="k:1").values.shape == (5, 1)


@pytest.mark.parametrize(
    ("range", "temperature", "pressure"),
    [
        (("4.7um", "4.8um"), "25C", "1000hPa"),
        ([4.7, 4.8] * u.um, 25 * u.deg_C, 1000 * u.hPa),
        (pint.Quantity([4.7, 4.8], "um"), pint.Quantity(25, "degC"), pint.Quantity(1000, "hPa")),
    ],
)
def test_a_plot_has_the_users_units(par, range, temperature, pressure):
    spectrum = cross_section(par, range=range, temperature=temperature, pressure=pressure)
    ax = drawn(spectrum, log=True)
    labels = [ax.get_title(), ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()]
    assert labels == [
        "25 °C and 1000 hPa",
        "Wavelength (µm)",
        "Cross-section (cm²/molecule)",
        "log",
    ]
    assert_allclose(ax.lines[0].get_data(), [1e4 / spectrum.wavenumber, spectrum.values])
    in_gigahertz = drawn(spectrum, unit="GHz").lines[0].get_xdata()
    assert_allclose(in_gigahertz, 29.9792458 * spectrum.wavenumber)


def test_a_plot_says_how_many_spectra_it_shows(par):
    ax = drawn(cross_section(par, GRID, temperature=np.linspace(200, 390, 20)))
    assert (ax.get_title(), len(ax.lines)) == ("10 of 20 spectra", 10)
    assert ax.lines[-1].get_label() == "390 K and 1 atm"


@pytest.mark.filterwarnings("ignore:.*too coarse")
@pytest.mark.parametrize("bins", [None, "k:3"])
def test_files_are_those_of_the_command(par, command, tmp_path, bins):
    spectrum = cross_section(par, **EDGES, **TABLE, bins=bins, device="cpu")
    words = [
        "--range",
        "2100",
        "2110",
        "--step",
        "2",
        "-T",
        "300,900.5",
        "-p",
        "1,2,3",
        "--device",
        "cpu",
        "-q",
    ]
    words += ["--bins", bins] if bins else []
    readers = {"npy": np.load, "csv": lambda path: np.loadtxt(path, delimiter=",", skiprows=1)}
    for extension, read in readers.items():
        ours, theirs = tmp_path / f"ours.{extension}", tmp_path / f"theirs.{extension}"
        spectrum.save(ours)
        subprocess.run([command, "spectrum", par, *words, "-o", theirs], check=True, timeout=120)
        assert_allclose(read(ours), read(theirs), rtol=1e-12)
    assert ours.read_text().splitlines()[0] == theirs.read_text().splitlines()[0]
    with pytest.raises(ValueError, match=r"\.csv, \.npy or \.nc"):
        spectrum.save(tmp_path / "a.h5")
    with pytest.raises(FileNotFoundError, match=r"absent.a\.csv"):
        spectrum.save(tmp_path / "absent" / "a.csv")


def test_xarray_names_the_axes(par, tmp_path):
    spectrum = cross_section(par, GRID, **TABLE)
    array = spectrum.to_xarray()
    assert array.dims == ("temperature", "pressure", "wavenumber")
    assert (array.units, array.pressure.units) == ("cm2/molecule", "atm")
    assert_array_equal(array.sel(temperature=900.5, pressure=2), spectrum.values[1, 1])
    spectrum.save(tmp_path / "a.nc")
    xr.testing.assert_identical(xr.load_dataarray(tmp_path / "a.nc"), array)

    layers = cross_section(par, GRID, temperature=[220, 290], pressure=[1, 2]).to_xarray()
    assert layers.dims == ("layer", "wavenumber")
    assert layers.isel(layer=1).temperature == 290


def test_a_missing_library_is_named(par, monkeypatch):
    spectrum = cross_section(par, GRID)
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ModuleNotFoundError, match="pip install matplotlib"):
        spectrum.plot()


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_a_pickle_keeps_the_meaning(par, protocol):
    spectrum = cross_section(par, **EDGES, **TABLE, bins="k")
    back = pickle.loads(pickle.dumps(spectrum, protocol))
    xr.testing.assert_identical(back.to_xarray(), spectrum.to_xarray())


def test_stored_spectra_open():
    """Neither file is ever to be written again."""
    first = pickle.loads((Path(__file__).parent / "format_1.pickle").read_bytes())[2]
    assert (first.unit, first.conditions, first.g) == (None, {}, None)
    assert repr(first) == "<Spectrum: values of shape (1,), 1 point from 1 to 1>"

    second = pickle.loads((Path(__file__).parent / "spectrum_format_2.pickle").read_bytes())
    assert (second.quantity, second.unit) == ("absorption_coefficient", "cm-1")
    assert second.values.shape == (2, 4, 2) and np.all(second.values > 0)
    expected = {"temperature": [298.15] * 2, "pressure": [1, 0.5]}
    np.testing.assert_equal(second.conditions, expected | {"mole_fraction": {"CO": [1e-4] * 2}})
    assert_allclose([second.g, second.weights], [0.5 + np.array([-1, 1]) / 12**0.5, [0.5, 0.5]])
    ax = drawn(second)
    assert (ax.get_xlabel(), ax.lines[1].get_label()) == ("Wavelength (µm)", "25 °C and 380 Torr")
