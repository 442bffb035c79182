"""The arguments of `cross_section` with units or named dimensions, and what it prints."""

import os
import subprocess
import sys

import numpy as np
import pint
import pytest
import xarray as xr
from astropy import units as u
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import voigt_profile

from voigt_gpu import Lines, SpectrumWarning, cross_section

GRID = np.linspace(2095, 2145, 2001)


@pytest.fixture(scope="module", params=["astropy", "pint"])
def quantity(request):
    if request.param == "pint":
        return pint.UnitRegistry().Quantity
    return lambda value, unit: u.Quantity(value, unit.replace("degC", "deg_C"))


def test_conditions_are_converted(par, quantity):
    cell = {"quantity": "transmittance", "grid": GRID}
    found = cross_section(
        par,
        temperature=quantity(26.85, "degC"),
        pressure=[quantity(101325, "Pa"), quantity(2.0265, "bar")],
        mole_fraction={"CO": quantity(1, "percent")},
        path_length=quantity(2, "m"),
        wing=quantity(301, "1/m"),
        **cell,
    )
    bare = {"temperature": 300, "pressure": [1, 2], "mole_fraction": 0.01, "path_length": 200}
    assert_allclose(found.values, cross_section(par, wing=3.01, **bare, **cell).values, rtol=1e-9)


def test_wavelengths_keep_their_order(par, quantity):
    wavenumber, values = cross_section(par, quantity(1e4 / GRID[::-1], "um"), pressure=[1, 2])
    assert_allclose(wavenumber, GRID[::-1], rtol=1e-14)
    assert_allclose(values, cross_section(par, GRID, pressure=[1, 2]).values[:, ::-1], rtol=1e-8)
    for ends in (quantity([4, 5], "um"), (quantity(5000, "nm"), quantity(4, "um"))):
        wavenumber, _ = cross_section(par, range=ends, step=quantity(5, "1/m"))
        assert_allclose(wavenumber[[0, 1, -1]], [2000, 2000.05, 2500])


def test_own_lines_take_the_unit_of_their_centres(quantity):
    lines = Lines(quantity(500, "nm"), 1, quantity(1, "angstrom"), quantity(1, "angstrom"))
    for grid in ([500.0], quantity([0.5], "um")):
        assert_allclose(cross_section(lines, grid).values, voigt_profile(0, 0.1, 0.1))
    with pytest.raises(ValueError, match="centres have no unit"):
        cross_section(Lines(500, 1, quantity(1, "angstrom"), 1))


@pytest.mark.parametrize(
    ("name", "unit"),
    [("pressure", "K"), ("temperature", "Pa"), ("step", "nm"), ("self_fraction", "m")],
)
def test_a_unit_that_does_not_fit_is_refused(par, quantity, name, unit):
    with pytest.raises(ValueError, match=f"{name} in .* cannot be converted"):
        cross_section(par, **{name: quantity(1, unit)})


def test_named_dimensions_are_crossed(par):
    def table(temperature, pressure):
        return cross_section(par, GRID, temperature=temperature, pressure=pressure).values

    kelvins, atmospheres = xr.DataArray([200, 300], dims="T"), xr.DataArray([1, 2], dims="p")
    expected = table([[200], [300]], [1, 2])
    assert_array_equal(table(kelvins, atmospheres), expected)
    assert_array_equal(table(kelvins, atmospheres + 0 * kelvins), expected)
    assert_array_equal(table(kelvins, atmospheres.rename(p="T")), table([200, 300], [1, 2]))
    with pytest.raises(ValueError, match="labelled 'hPa'"):
        table(kelvins, atmospheres.assign_attrs(units="hPa"))
    with pytest.raises(ValueError, match="different coordinates"):
        table(kelvins.assign_coords(T=[0, 1]), kelvins.assign_coords(T=[1, 0]))


def test_a_coarse_grid_warns(par):
    with pytest.warns(SpectrumWarning, match="too coarse"):
        cross_section(par, np.linspace(2000, 2300, 3001), pressure=1e-5)


def test_opening_a_device_prints_nothing_and_leaves_no_trace(par):
    script = f"""if True:
        import contextlib, os, sys, voigt_gpu
        voigt_gpu.cross_section({str(par)!r})
        with contextlib.suppress(voigt_gpu.GpuError):
            voigt_gpu.wofz([1j, 2j], device="gpu")
        assert not {{"astropy", "pint", "pandas", "xarray"}} & set(sys.modules)
        assert os.name != "posix" or os.system('test -z "$XDG_RUNTIME_DIR"') == 0
    """
    without = {name: value for name, value in os.environ.items() if name != "XDG_RUNTIME_DIR"}
    run = subprocess.run(
        [sys.executable, "-c", script], env=without, capture_output=True, timeout=120, check=False
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")
