"""The command's tables in the programs that they are for, and its slits against HAPI's.

`scripts/check-tables` runs this, with the command's path in VOIGT.
"""

import contextlib
import io
import os
import socket
import subprocess

import exo_k
import h5py
import numpy as np
import pytest
from scipy import constants
from taurex.opacity.hdf5opacity import HDF5Opacity
from taurex.opacity.ktables import HDF5KTable

with contextlib.redirect_stdout(io.StringIO()):
    import hapi

KELVINS, BARS = [300.0, 600.0, 900.0], [0.01, 1.0]
# Out of order, which the file must mend.
CONDITIONS = "-T 900,300,600 -p 1bar,0.01bar"


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    """petitRADTRANS keeps settings in the home folder, and fetches a table that it cannot find."""

    def refuse(*arguments):
        raise AssertionError("a reader tried to use the network")

    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)


@pytest.fixture
def spectrum(tmp_path):
    """Runs `voigt spectrum` on invented lines of CO, or of `CO2`, and returns the file that it wrote."""
    random = np.random.default_rng(1)
    records = (
        f" 51{nu:12.6f}{10 ** random.uniform(-23, -19):10.3E} 1.000E+01.07000.080"
        f"{random.uniform(0, 2000):10.4f}0.70-.003000".ljust(160)
        for nu in random.uniform(2050, 2250, 300)
    )
    (tmp_path / "co.par").write_text("".join(f"{record}\n" for record in records))

    dataset = {
        "def.json": '{"dataset": {"doi": "10.1234/toy"}}',
        "states": "1 0.0 1 0\n2 2130.0 3 1\n3 2170.0 3 1\n",
        "trans": "2 1 4.0E+02\n3 1 2.0E+02\n",
    }
    (tmp_path / "CO2").mkdir()
    for kind, text in dataset.items():
        (tmp_path / "CO2" / f"16O-12C-18O__Toy.{kind}").write_text(text)

    def run(arguments, name, lines="co.par"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        words = f"spectrum {lines} --device cpu {arguments} -o {name}".split()
        subprocess.run([os.environ["VOIGT"], *words], cwd=tmp_path, check=True, timeout=300)
        return tmp_path / name

    return run


def test_cross_sections_reach_h5py_exo_k_and_taurex(spectrum):
    grid = "--range 2100 2200 --resolution 15000 --wing 25"
    path = spectrum(f"{grid} {CONDITIONS}", "CO.h5")
    points, single = np.load(spectrum(f"{grid} -T 600 -p 0.01bar", "one.npy")).T
    np.testing.assert_allclose(points, 2100 * np.exp(np.arange(698) / 15000), rtol=1e-15)

    with h5py.File(path) as file:
        assert file["xsecarr"].shape == (2, 3, len(points))
        np.testing.assert_allclose(file["xsecarr"][0, 1], single, rtol=2e-8)
        assert (list(file["p"]), list(file["t"])) == (BARS, KELVINS)
        units = {name: file[name].attrs["units"] for name in ["xsecarr", "bin_edges", "p", "t"]}
        assert units == {"xsecarr": "cm^2/molecule", "bin_edges": "cm^-1", "p": "bar", "t": "K"}
        assert file["mol_mass"][:] == pytest.approx([27.994915])
        made = file.attrs
        assert (made["files"], made["wings"]) == ("co.par", "25")
        assert made["broadening"] == "air=1.0,self=0.0"
        assert made["version"].startswith("voigt-gpu 0.")

    table = exo_k.Xtable(filename=str(path))
    assert (table.mol, table.p_unit, table.kdata_unit) == ("CO", "bar", "cm^2/molecule")
    np.testing.assert_array_equal(table.wns, points)
    seen = table.interpolate_kdata(logp_array=-2.0, t_array=600.0, log_interp=False)[0]
    np.testing.assert_allclose(seen, single, rtol=1e-7)

    opacity = HDF5Opacity(path, interpolation_mode="linear", in_memory=True)
    assert opacity.moleculeName == "CO"
    # TauREx works in Pa and m2.
    np.testing.assert_allclose(opacity.opacity(600.0, 1000.0), 1e-4 * single, rtol=1e-7)


def test_k_coefficients_are_those_that_exo_k_makes_from_a_fine_table(spectrum):
    path = spectrum(f"--range 2140 2150 --resolution 1000 --bins k {CONDITIONS}", "k.h5")
    ours = exo_k.Ktable(filename=str(path))
    assert ours.kdata.shape == (2, 3, 4, 16)
    assert (ours.mol, ours.weights.sum()) == ("CO", pytest.approx(1))
    with h5py.File(path) as file:
        assert (file["ngauss"][()], file["bin_centers"].shape) == (16, (4,))

    fine = spectrum(f"--range 2139 2151 --step 1e-5 {CONDITIONS}", "fine.h5")
    theirs = exo_k.Ktable(
        xtable=exo_k.Xtable(filename=str(fine)),
        wnedges=ours.wnedges,
        weights=ours.weights,
        ggrid=ours.ggrid,
    )
    np.testing.assert_allclose(ours.kdata, theirs.kdata, rtol=0.01)


CO2 = "CO2 --default-width 0.07"


def test_a_definition_gives_its_doi_and_a_symmetric_molecule_its_formula(spectrum):
    grid = f"--range 2100 2200 --resolution 15000 {CONDITIONS}"
    path = spectrum(grid, "CO2.h5", CO2)
    with h5py.File(path) as file, h5py.File(spectrum(grid, "CO.h5")) as other:
        assert (list(file["DOI"]), "DOI" in other) == ([b"10.1234/toy"], False)
        np.testing.assert_array_equal(file["bin_edges"], other["bin_edges"])
    opacity = HDF5Opacity(path, interpolation_mode="linear", in_memory=True)
    assert opacity.moleculeName == "CO2"


def test_k_coefficients_reach_taurex(spectrum):
    path = spectrum(f"--range 2100 2200 --resolution 1000 --bins k {CONDITIONS}", "CO_R1000.h5")
    table = HDF5KTable(path, interpolation_mode="linear", in_memory=True)
    with h5py.File(path) as file:
        assert (table.moleculeName, list(table.weights)) == ("CO", list(file["weights"]))
        np.testing.assert_array_equal(table.wavenumberGrid, file["bin_centers"])
        expected = 1e-4 * file["kcoeff"][0, 1]
    np.testing.assert_allclose(table.opacity(600.0, 1000.0), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("mode", "folder", "kind", "grid"),
    [
        ("c-k", "correlated_k", "R1000_4.5-4.8mu.ktable", "--resolution 1000 --bins k"),
        ("lbl", "line_by_line", "R1e6_4.5-4.8mu.xsec", "--resolution 1e6"),
    ],
)
def test_two_species_reach_petitradtrans(spectrum, tmp_path, mode, folder, kind, grid):
    from petitRADTRANS.radtrans import Radtrans

    species = {"12C-16O": ("CO", "co.par"), "12C-16O-18O": ("CO2", CO2)}
    paths = [
        spectrum(
            f"--range 4.5um 4.8um {grid} {CONDITIONS}",
            f"data/opacities/lines/{folder}/{molecule}/{name}/{name}__Toy.{kind}.petitRADTRANS.h5",
            lines,
        )
        for name, (molecule, lines) in species.items()
    ]
    model = Radtrans(
        pressures=np.geomspace(*BARS, 20),
        line_species=list(species),
        wavelength_boundaries=[4.55, 4.75],
        line_opacity_mode=mode,
        path_input_data=str(tmp_path / "data"),
    )
    wavenumbers = model.frequencies / (100 * constants.c)
    for name, path in zip(species, paths, strict=True):
        with h5py.File(path) as file:
            points = file["bin_centers" if mode == "c-k" else "bin_edges"][:]
            values = file["kcoeff" if mode == "c-k" else "xsecarr"][0, 1].reshape(len(points), -1)
            grams = 1000 * constants.atomic_mass * file["mol_mass"][0]
        places = np.searchsorted(points, wavenumbers * (1 - 1e-9))
        np.testing.assert_allclose(points[places], wavenumbers, rtol=1e-12)
        # It holds cm2/g, by g, frequency and condition; the pressure varies fastest.
        loaded = model.lines_loaded_opacities["opacity_grid"][name][:, :, len(BARS)]
        np.testing.assert_allclose(loaded.T, values[places] / grams, rtol=1e-6)

    _, flux, _ = model.calculate_flux(
        temperatures=np.linspace(400, 800, 20),
        mass_fractions={name: np.full(20, 1e-5) for name in species},
        mean_molar_masses=np.full(20, 2.3),
        reference_gravity=1000.0,
    )
    assert 0 < flux.min() < 0.7 * flux.max()


def test_a_table_of_means_has_centres_and_lends_its_grid(spectrum):
    path = spectrum(f"--range 2100 2110 --step 2 --bins mean {CONDITIONS}", "mean.h5")
    centres = [2101, 2103, 2105, 2107, 2109]
    assert list(exo_k.Xtable(filename=str(path)).wns) == centres
    with h5py.File(path.with_name("grid.h5"), "w") as file:
        file.create_dataset("bin_edges", data=np.float32(centres), compression="gzip")
    for source in ["mean.h5", "grid.h5"]:
        assert list(np.load(spectrum(f"--grid {source}", "same.npy"))[:, 0]) == centres
    assert list(np.load(spectrum("--grid mean.h5 --bins mean", "bins.npy"))[:, 0]) == centres


@pytest.mark.parametrize(
    ("shape", "width", "function", "resolution", "wing"),
    [
        ("gaussian", 0.5, hapi.SLIT_GAUSSIAN, 0.5, 3.0),
        ("triangular", 0.5, hapi.SLIT_TRIANGULAR, 0.5, 1.0),
        # HAPI states a sinc by the distance between its first two zeros. It gives the middle
        # sample the value 1, which is right only if that distance is 2.
        ("sinc", 1.20670913, hapi.SLIT_MICHELSON, 2.0, 64.0),
    ],
)
def test_slits_agree_with_hapi(spectrum, shape, width, function, resolution, wing):
    gas = "-p 0.2 --mole-fraction 0.01 --quantity transmittance --path-length 1000"
    fine = np.load(spectrum(f"--range 2050 2250 --step {1 / 512} {gas}", "fine.npy")).T
    assert fine[1].min() < 0.01
    points, theirs, *_ = hapi.convolveSpectrum(
        *fine, Resolution=resolution, AF_wing=wing, SlitFunction=function
    )
    grid = "--range 2140 2160 --step 0.125"
    ours = np.load(spectrum(f"{grid} {gas} --slit {shape}:{width}", "ours.npy")).T
    np.testing.assert_allclose(ours[1], np.interp(ours[0], points, theirs), atol=1e-5, rtol=0)
