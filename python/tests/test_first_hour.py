"""What a new user meets first: the sample list, `help`, units as text, and warnings."""

import doctest
import inspect
import os
import subprocess
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from test_spectra import GRID

import voigt_gpu
from voigt_gpu import LineList, Model, SpectrumWarning, cross_section, sample, write_table

DOCUMENTED = [
    public
    for public in map(vars(voigt_gpu).get, voigt_gpu.__all__)
    if inspect.isfunction(public) or (inspect.isclass(public) and not issubclass(public, Exception))
]


@pytest.fixture
def beside_a_sample(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run([command, "sample", "co.par"], check=True, timeout=60)


def test_the_sample_is_the_commands(beside_a_sample):
    np.testing.assert_equal(dict(sample()), dict(LineList("co.par")))


@pytest.mark.parametrize("public", DOCUMENTED, ids=lambda public: public.__name__)
def test_help_is_short_and_its_example_runs(public, beside_a_sample):
    assert len(str(inspect.signature(public))) < 550
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_help_explains_every_argument():
    for function in [cross_section, Model.__call__]:
        for name in inspect.signature(function).parameters.keys() - {"self"}:
            assert f"    {name}: " in function.__doc__


def test_text_has_the_commands_units(par, tmp_path):
    cell = {"mole_fraction": 1e-4, "quantity": "transmittance"}
    text = {"temperature": "26.85C", "pressure": ["2.0265bar", 1, "1520 Torr"], "path_length": "2m"}
    axis = {"range": ("5um", "4000nm"), "step": "299.792458MHz"}
    bare = {"temperature": 300, "pressure": [2, 1, 2], "path_length": 200}
    expected = cross_section(par, range=(2000, 2500), step=0.01, **cell, **bare)
    for found in [cross_section(par, **axis, **cell, **text), Model(par, **axis)(**cell, **text)]:
        assert_allclose(found.wavenumber, expected.wavenumber, rtol=1e-14)
        assert_allclose(found.values, expected.values, rtol=1e-8)
    for pressure in ["1atm,1520Torr", np.array(["1atm", "1520Torr"])]:
        write_table(tmp_path / "a.npy", par, GRID, pressure=pressure)
        both = cross_section(par, GRID, pressure=[1, 2]).values
        assert_allclose(np.load(tmp_path / "a.npy")[:, 1:].T, both, rtol=1e-8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pressure": "1psi"}, "pressure .*'1psi'.* atm, bar"),
        ({"temperature": ["300K", "80F"]}, "temperature .*'80F'.* K or C"),
        ({"step": "1nm"}, "cannot be a wavelength"),
        ({"range": ("4um", 2500)}, "both ends"),
    ],
)
def test_a_wrong_unit_is_named(par, options, message):
    with pytest.raises(ValueError, match=message):
        cross_section(par, **options)


def test_a_model_warns_once(par):
    model = Model(par, GRID)
    with pytest.raises(SpectrumWarning):
        model(pressure=1e-4)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for kelvin in [100, 200, 300]:
            model(temperature=kelvin, pressure=1e-4)
        for name in ["CO2", "CO2", "C2H2", "C2H4"]:
            model(mole_fraction={"CO": 0.1, name: 0.1})
    coarse, *absent = (str(warning.message) for warning in caught)
    assert "coarse" in coarse and {warning.filename for warning in caught} == {__file__}
    assert_array_equal(absent, [f"no line belongs to {name}" for name in ["CO2", "C2H2", "C2H4"]])


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("more", "has_csv"), [([], False), (["-o", "-"], True)])
def test_a_plot_spares_the_terminal(command, beside_a_sample, more, has_csv):
    words = [command, "spectrum", "co.par", "--range", "2100", "2100.1", "--step", "0.01"]
    words += ["--plot", "co.svg", *more]
    screen, terminal = os.openpty()
    subprocess.run(words, stdout=terminal, stderr=terminal, check=True, timeout=120)
    shown = b""
    while b"120 lines" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert (b"wavenumber," in shown) == has_csv and os.path.exists("co.svg")
    piped = subprocess.run(words, capture_output=True, check=True, timeout=120)
    assert piped.stdout.startswith(b"wavenumber,")
