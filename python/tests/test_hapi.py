"""The guide's table for those who come from HAPI, against HAPI itself."""

import gc
import json
import shutil
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import voigt_gpu

with warnings.catch_warnings(action="ignore"):
    import hapi

GRID = np.arange(2090.003, 2170, 0.01)
DILUTED = {"Diluent": {"air": 0.9, "self": 0.1}}
# HAPI's w is Humlicek's approximation.
TOLERANCE = 2e-4


@pytest.fixture
def both(par, tmp_path):
    """HAPI's result and ours for one table, each with its own options."""
    table = tmp_path / "hapi" / "CO.data"
    table.parent.mkdir()
    shutil.copy(par, table)
    table.with_suffix(".header").write_text(json.dumps(hapi.HITRAN_DEFAULT_HEADER))

    def compute(theirs, **ours):
        with warnings.catch_warnings(action="ignore"):
            hapi.db_begin(str(table.parent))
            _, expected = hapi.absorptionCoefficient_Voigt(
                SourceTables="CO", Environment={"T": 500, "p": 0.8}, WavenumberGrid=GRID, **theirs
            )
            gc.collect()  # HAPI leaves files open, which would fail some later test.
        return expected, voigt_gpu.cross_section(
            table, GRID, temperature=500, pressure=0.8, **ours
        )[1]

    return compute


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ({}, {"wing": "50hw"}),
        ({"WavenumberWing": 25, "WavenumberWingHW": 0}, {"wing": 25}),
        ({"WavenumberWing": 0.5}, {"wing": "50hw"}),
        (DILUTED, {"wing": "50hw", "self_fraction": 0.1}),
    ],
)
def test_cuts_and_diluents(both, theirs, ours):
    assert_allclose(*both(theirs, **ours), rtol=TOLERANCE)


def test_with_no_cut_there_is_more_between_the_lines(both):
    expected, found = both({})
    assert (found > 1.1 * expected).any()


def test_hitran_units_false_is_for_the_whole_gas(both):
    theirs = {**DILUTED, "HITRAN_units": False}
    ours = {"wing": "50hw", "quantity": "absorption_coefficient"}
    expected, found = both(theirs, **ours, mole_fraction=1, self_fraction=0.1)
    assert_allclose(found, expected, rtol=TOLERANCE)
    assert_allclose(both(theirs, **ours, mole_fraction=0.1)[1], expected / 10, rtol=TOLERANCE)

    ours |= {"quantity": "transmittance", "path_length": 100}
    _, passed = hapi.transmittanceSpectrum(GRID, expected, Environment={"l": 100})
    found = both(theirs, **ours, mole_fraction=1, self_fraction=0.1)[1]
    assert_allclose(found, passed, atol=TOLERANCE)
