"""A list's columns, lists made from columns, and the options for reading."""

import contextlib
import io
import pickle
import shutil
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import Table
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import voigt_profile

from voigt_gpu import LineList, SpectrumWarning, cross_section

GRID = np.linspace(2095, 2145, 2001)
# The lines of the `par` fixture.
COLUMNS = {
    "molec_id": 5,
    "local_iso_id": 1,
    "nu": 2100 + 2.0 * np.arange(20),
    "sw": 1e-20,
    "elower": 100.0,
    "gamma_air": 0.07,
    "gamma_self": 0.08,
    "n_air": 0.7,
    "delta_air": -0.003,
}


def hot(lines, **options):
    return cross_section(lines, GRID, temperature=700, **options).values


def test_a_list_gives_its_columns(par):
    pd.testing.assert_frame_equal(
        pd.DataFrame(dict(LineList(par))), pd.DataFrame(COLUMNS, dtype=float), check_exact=True
    )
    with pytest.raises(KeyError, match="gamma_air"):
        LineList(par)["gamma_H2"]


def test_a_mask_chooses_lines(par, write_par):
    lines = LineList([par, write_par("water.par", molecule=1)])
    chosen = lines[(lines["molec_id"] == 5) & (lines["nu"] < 2105)]
    expected = hot(write_par("three.par", count=3))
    for same in (chosen, lines[:3], pickle.loads(pickle.dumps(chosen))):
        assert_array_equal(hot(same), expected)
    assert len(lines) == 40
    with pytest.raises(ValueError, match="2 elements, for 40 lines"):
        lines[[True, False]]
    with pytest.raises(TypeError, match="a boolean for each line"):
        lines[np.arange(40)]


def test_any_table_of_hitrans_columns_is_a_list(par, tmp_path):
    frame = pd.DataFrame(COLUMNS).assign(quanta="P 6", gamma_H2="#")
    with_units = {"nu": (COLUMNS["nu"] / u.cm).to(u.um, u.spectral())}
    with_units["gamma_air"] = 0.07 / 1.01325 / (u.cm * u.bar)
    frame.to_csv(tmp_path / "lines.csv")
    with zipfile.ZipFile(tmp_path / "lines.zip", "w") as archive:
        archive.write(par, "lines.par")
    for table in [
        COLUMNS,
        COLUMNS | with_units,
        frame,
        frame.astype(str).rename(columns=str.upper),
        pd.concat([frame, frame["elower"]], axis=1),
        frame.to_records(),
        frame.to_xarray(),
        Table.from_pandas(frame),
        tmp_path / "lines.csv",
        tmp_path / "lines.zip",
    ]:
        assert_allclose(hot(table), hot(par), rtol=1e-9)
        assert_allclose(hot(LineList(table)), hot(par), rtol=1e-9)


def test_a_table_of_ones_own_lines_is_summed():
    frame = pd.DataFrame({"centre": [0, 1], "strength": 2, "sigma": 1, "gamma": 0.5, "name": "a"})
    assert_allclose(cross_section(frame, [0.0]).values, 2 * voigt_profile([0, 1], 1, 0.5).sum())
    with pytest.raises(ValueError, match="no column gamma"):
        cross_section(frame.drop(columns="gamma"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sw": [1e-20] * 19 + [-1]}, "index 19 of the columns, sw is -1"),
        ({"sw": [1e-20] * 3}, "sw has 3 values"),
        ({"sw": "strong"}, "sw holds 'strong'"),
        ({"sw": np.ones((20, 2))}, "one dimension"),
        ({"nu": None}, "nu is missing"),
        ({"nu": 1 * u.kg}, "cannot be converted"),
    ],
)
def test_bad_columns_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        LineList(COLUMNS | change)


def test_masked_widths_are_missing_and_counted():
    widths = np.ma.array(np.full(20, 0.1), mask=np.arange(20) < 3)
    with pytest.warns(SpectrumWarning, match="3 lines without gamma_H2"):
        lines = LineList(COLUMNS | {"gamma_H2": widths, "n_H2": 0.5}, broadeners="H2")
    assert_array_equal(lines["gamma_H2"], widths.filled(0.07))


def test_abundances(par):
    assert_allclose(hot(par, molecule="CO:1", abundance=0.5), hot(par) * 0.5 / 0.9865444, rtol=1e-6)
    assert_array_equal(hot(par, abundance={"CO:1": 0.5}), hot(par, abundance=50 * u.percent))


def test_exomol_with_no_definition(tmp_path):
    (tmp_path / "toy.states").write_text("1    0.0 1 0\n2 2120.0 3 1\n")
    (tmp_path / "toy.trans").write_text("2 1 10.0\n")
    with pytest.raises(ValueError, match="`mass`"):
        LineList(tmp_path)
    with pytest.raises(ValueError, match="`default_width`"):
        LineList(tmp_path, mass=28)
    lines = LineList(tmp_path, mass=28 * u.u, default_width=(0.05, 0.3))
    assert_allclose([lines["gamma_default"], lines["n_default"]], [[0.05 * 1.01325], [0.3]])


@pytest.mark.parametrize("kelvin", [220, 296, 1000])
@pytest.mark.parametrize(
    ("table", "mix"),
    [
        ("co_broadeners", {"H2": 0.85, "He": 0.15}),
        ("co_broadeners", {"CO2": 0.6, "H2O": 0.2, "air": 0.1, "self": 0.1}),
        ("co2_broadeners", {"H2": 0.85, "He": 0.15}),
        ("co2_broadeners", {"H2O": 0.3, "air": 0.3, "self": 0.4}),
    ],
)
def test_broadeners_agree_with_hapi(shared, tmp_path, monkeypatch, table, mix, kelvin):
    """HAPI's widths, shifts and intensities, with scipy's profile and CODATA's c2 for its own."""
    for extension in ("data", "header"):
        shutil.copy(shared / "lines" / "shapes" / f"{table}.{extension}", tmp_path)
    grid = np.arange(6330, 6360, 0.01)

    def profile(Nu, GammaD, Gamma0, Delta0, WnGrid, Sw, **_):
        return Sw * voigt_profile(WnGrid - Nu - Delta0, GammaD / np.sqrt(np.log(4)), Gamma0)

    def intensity(at_296, t, t_296, q, q_296, energy, nu):
        weight = [
            np.exp(-1.438776877 * energy / x) * np.expm1(-1.438776877 * nu / x) for x in (t, t_296)
        ]
        return at_296 * q_296 / q * weight[0] / weight[1]

    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        from hapi import hapi

        monkeypatch.setattr(hapi, "EnvironmentDependency_Intensity", intensity)
        hapi.db_begin(str(tmp_path))
        _, expected = hapi.absorptionCoefficient_Generic(
            SourceTables=table,
            profile=profile,
            calcpars=hapi.calculateProfileParametersVoigt,
            Environment={"T": kelvin, "p": 2.0},
            Diluent=mix,
            WavenumberGrid=grid,
            WavenumberWing=1000,
        )
    path = tmp_path / f"{table}.data"
    found = cross_section(path, grid, temperature=kelvin, pressure=2, broadeners=mix, device="cpu")
    assert_allclose(found.values, expected, rtol=1e-7)
