"""Lists that go out through their columns and come back, and ExoMol's lifetimes."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.constants import c

from voigt_gpu import LineList, Model, SpectrumWarning, cross_section, pack

GRID = np.linspace(2095, 2105, 2001)
SECONDS = 4e-12


@pytest.fixture
def dataset(tmp_path):
    """One line, whose upper level lives for `SECONDS`."""
    files = {
        "def": "1 # Lifetime availability\n0.07 # Default value of Lorentzian half-width\n"
        "0.5 # Default value of temperature exponent\n",
        "states": f"1 0.0 1 0 Inf\n2 2100.0 3 1 {SECONDS:.4E}\n",
        "trans": "2 1 1.0E+01\n",
    }
    for kind, text in files.items():
        (tmp_path / f"12C-16O__Toy.{kind}").write_text(text)
    return tmp_path


def spectrum(lines, **keywords):
    return cross_section(lines, GRID, device="cpu", **keywords).values


def test_an_abundance_is_applied_once(par):
    half = LineList(par, abundance=0.5)
    for columns in [dict(half), pd.DataFrame(dict(pickle.loads(pickle.dumps(half))))]:
        for abundance, factor in [(None, 1), (0.5, 1), (1, 2)]:
            found = spectrum(LineList(columns, abundance=abundance))
            np.testing.assert_allclose(found, factor * spectrum(half), rtol=1e-10)


def test_an_exomol_list_comes_back(dataset):
    lines = LineList(dataset, lifetime_widths=True)
    back = LineList(pd.DataFrame(dict(lines)))
    np.testing.assert_allclose(spectrum(back), spectrum(lines), rtol=1e-10)
    with pytest.raises(ValueError, match="partition"):
        spectrum(back, temperature=500)


def test_lifetimes_are_a_warning_or_a_width(dataset):
    with pytest.warns(SpectrumWarning, match="lifetime_widths"):
        spectrum(dataset)
    pack(dataset, dataset / "toy.voigt", lifetime_widths=True)
    model = Model(dataset, GRID, lifetime_widths=True, device="cpu")
    half_width = 1 / (4 * np.pi * 100 * c * SECONDS)
    lorentzian = 1 / (1 + ((GRID - 2100) / half_width) ** 2)
    for values in [model(pressure=0).values, spectrum(dataset / "toy.voigt", pressure=0)]:
        # Doppler's width is 0.3% of the lifetime's, and counts by its square.
        np.testing.assert_allclose(values / values.max(), lorentzian, rtol=1e-4)
