"""The Hartmann-Tran profile, and spectra with it: against Arb, HAPI and measurements."""

import pickle
import runpy
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import voigt_gpu
from voigt_gpu import LineList, Lines, SpectrumWarning, cross_section, hartmann_tran

with warnings.catch_warnings(action="ignore"):
    import hapi

ROOT = Path(__file__).parents[2]
GRID = np.arange(2097.0, 2104.0, 0.01)
COLUMNS = {
    "molec_id": 5,
    "local_iso_id": 1,
    "nu": [2100.0, 2101.0],
    "sw": 1e-20,
    "elower": 0.0,
    "gamma_air": 0.07,
    "gamma_self": 0.08,
    "n_air": 0.7,
    "delta_air": 0.0,
    "gamma_SDV_2_air_296": [0.008, np.nan],
    "nu_HT_air": 0.02,
    "y_air": [0.002, -0.002],
}


@pytest.fixture
def table(tmp_path):
    rows = np.column_stack(np.broadcast_arrays(*COLUMNS.values()))
    np.savetxt(tmp_path / "co.csv", rows, delimiter=",", header=",".join(COLUMNS), comments="")
    return tmp_path / "co.csv"


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-12), (np.float32, 5e-5)])
def test_the_profile_matches_arb(device, dtype, tolerance):
    rows = np.loadtxt(ROOT / "tests/data/hartmann_tran.csv", delimiter=",", skiprows=1).T
    *reals, nu_re, nu_im, eta, _ = rows[:10].astype(dtype)
    found = hartmann_tran(*reals, nu_re + 1j * nu_im, eta, device=device)
    assert found.real.dtype == dtype
    assert_allclose(found.real, rows[10], rtol=tolerance)
    assert_allclose(found, rows[10] + 1j * rows[11], rtol=tolerance)


def test_defaults_broadcasting_and_the_domain():
    x, gamma = np.linspace(-3, 3, 50), np.array([[0.0], [0.5]])
    expected = voigt_gpu.voigt_profile(x, 1, gamma)
    assert_allclose(hartmann_tran(x, 1, gamma).real, expected, rtol=1e-12)
    assert hartmann_tran(x.astype(np.float32), 1, 0.5, nu_vc=0.1j).dtype == np.complex64
    with pytest.warns(RuntimeWarning, match="invalid"):
        assert np.isnan(hartmann_tran(0, 1, 0.3, gamma2=0.21))


def test_the_mass_ratio_corrects_only_the_real_rate():
    sigma, beta = 1 / np.sqrt(np.log(4)), 0.6818305078977194
    found = hartmann_tran(0.5, sigma, 0.1, nu_vc=0.3 + 0.1j, mass_ratio=0.5)
    assert_allclose(found, hartmann_tran(0.5, sigma, 0.1, nu_vc=0.3 * beta + 0.1j), rtol=1e-13)


def test_own_lines_have_shapes_and_either_sign(device):
    shape = {"gamma2": 0.01, "shift2": 0.002, "nu_vc": 0.02 - 0.01j, "eta": 0.1}
    lines = Lines([2100, 2101], [1, -0.5], 0.01, 0.07, -0.003, **shape, mixing=0.01)
    profiles = hartmann_tran(GRID - np.c_[lines.centre], 0.01, 0.07, shift=-0.003, **shape)
    expected = lines.strength @ (profiles.real + 0.01 * profiles.imag)
    with pytest.warns(SpectrumWarning, match=f"negative at {np.sum(expected < 0)} points"):
        found = cross_section(lines, GRID, device=device).values
    assert_allclose(found, expected, atol=1e-5)
    with pytest.warns(SpectrumWarning, match="negative"):
        assert_array_equal(voigt_gpu.Model(lines, GRID, device=device)().values, found)
    with pytest.raises(ValueError, match="negative near"), warnings.catch_warnings(action="ignore"):
        cross_section(lines, [2099, 2102], bins="k")


def test_a_table_of_own_lines_uses_what_is_chosen():
    own = {"centre": 2100, "strength": 1, "sigma": 0.01, "gamma": 0.07, "gamma2": 0.01, "eta": 7}
    for profile, gamma2 in ((None, 0), ("sdv", 0.01)):
        expected = hartmann_tran(GRID - 2100, 0.01, 0.07, gamma2).real
        assert_allclose(cross_section(own, GRID, profile=profile).values, expected, rtol=1e-8)
    with pytest.warns(SpectrumWarning, match="no column mixing"):
        cross_section(own, GRID, profile="sdv", line_mixing=True)


def test_every_way_in_gives_one_spectrum(table, tmp_path):
    chosen = {"profile": "ht", "line_mixing": True}
    expected = cross_section(table, GRID, **chosen).values
    assert abs(expected / cross_section(table, GRID).values - 1).max() > 0.01
    loaded = LineList(COLUMNS, **chosen)
    voigt_gpu.pack(table, tmp_path / "co.voigt")
    for found in (
        cross_section(pickle.loads(pickle.dumps(loaded)), GRID),
        cross_section(dict(loaded), GRID, **chosen),
        cross_section(tmp_path / "co.voigt", GRID, **chosen),
        cross_section(loaded, GRID, progress=lambda *_: None),
        voigt_gpu.Model(table, GRID, **chosen)(),
    ):
        assert_allclose(found.values, expected, rtol=1e-7)
    fine = cross_section(loaded, np.linspace(2099.9, 2100.1, 2001))
    mean = cross_section(loaded, [2099.9, 2100.1], bins="mean").values
    assert_allclose(mean, np.trapezoid(fine.values, fine.wavenumber) / 0.2, rtol=1e-4)
    with pytest.raises(TypeError, match="when it is made"):
        cross_section(loaded, GRID, profile="sdv")


def test_the_command_takes_the_same_choice(table, tmp_path, command):
    words = ["--profile", "sdv", "--line-mixing", "--range", "2099", "2102", "--step", "0.01"]
    subprocess.run(
        [command, "spectrum", table, *words, "-o", tmp_path / "out.csv"], check=True, timeout=60
    )
    nu, found = np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1).T
    assert_allclose(
        found, cross_section(table, nu, profile="sdv", line_mixing=True).values, rtol=1e-6
    )


@pytest.mark.filterwarnings("ignore::voigt_gpu.SpectrumWarning")
@pytest.mark.parametrize("atm", [1, 0.1])
@pytest.mark.parametrize(("name", "low", "high"), [("co_sdv", 6250, 6420), ("co2_sdv", 6310, 6385)])
def test_real_bands_agree_with_hapi(shared, tmp_path, name, low, high, atm):
    for source in (shared / "lines/shapes").glob(f"{name}.*"):
        shutil.copyfile(source, tmp_path / source.name)
    grid = np.arange(low + 0.0007, high, 0.011)
    with warnings.catch_warnings(action="ignore"):
        hapi.db_begin(str(tmp_path))
        _, expected = hapi.absorptionCoefficient_SDVoigt(
            SourceTables=name,
            Environment={"T": 296, "p": atm},
            Diluent={"air": 1},
            WavenumberGrid=grid,
            WavenumberWing=25,
            WavenumberWingHW=0,
            LineMixingRosen=True,
        )
    columns = dict(LineList(tmp_path / f"{name}.data", profile="sdv"))
    # HAPI ignores this shift, since the list has no temperature coefficient for it.
    del columns["delta_sdv_0_air_296"]
    found = cross_section(columns, grid, pressure=atm, wing=25, profile="sdv", line_mixing=True)
    error = abs(found.values - expected).max() / expected.max()
    print(f"{name} at {atm} atm: {error:.1e} of the peak")
    assert error < 1e-4


@pytest.mark.filterwarnings("ignore::voigt_gpu.SpectrumWarning")
@pytest.mark.parametrize("torr", [56, 101, 271])
def test_measured_spectra_are_matched(shared, torr):
    residual, folder = (
        runpy.run_path(ROOT / "python/examples/ring_down.py")["residual"],
        shared / "lines/shapes",
    )
    voigt, shaped = (
        abs(
            residual(
                LineList(folder / "co2_sdv.data", **chosen),
                folder / f"nist_co2_r16e_{torr}torr.csv",
            )[1]
        ).max()
        for chosen in ({}, {"profile": "sdv", "line_mixing": True})
    )
    assert shaped < 0.0045
    assert voigt > 0.01
