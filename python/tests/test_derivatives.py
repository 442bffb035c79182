"""`Model.derivatives`, against a direct sum that is differentiated in 60 digits."""

from functools import cache

import mpmath
import numpy as np
import pytest
from mpmath import mpf
from numpy.testing import assert_allclose, assert_array_equal

from voigt_gpu import LineList, Lines, Model

pytestmark = pytest.mark.filterwarnings("ignore::voigt_gpu.SpectrumWarning")

LIGHT, BOLTZMANN, PLANCK, DALTON = 299792458, 1.380649e-23, 6.62607015e-34, 1.66053906892e-27
MOLECULES = {5: ("CO", 27.994915), 1: ("H2O", 18.010565)}
# Near 600 cm-1, stimulated emission matters.
COLUMNS = {
    "molec_id": [5, 5, 5, 1, 1],
    "local_iso_id": [1] * 5,
    "nu": [600.0, 600.25, 603.0, 600.5, 640.0],
    "sw": [1e-20, 3e-22, 2e-21, 5e-21, 1e-19],
    "elower": [10.0, 2500.0, 700.0, 300.0, 0.0],
    "gamma_air": [0.07, 0.05, 0.06, 0.09, 0.1],
    "gamma_self": [0.08, 0.06, 0.09, 0.4, 0.5],
    "n_air": [0.7, 0.5, 0.75, 0.6, 0.8],
    "delta_air": [-0.003, 0.002, -0.01, 0.005, 0.0],
}
ROWS = [dict(zip(COLUMNS, row, strict=True)) for row in zip(*COLUMNS.values(), strict=True)]
GRID = np.linspace(596, 606, 10_001)
# The cores, the flanks and the far wings.
LOOKED_AT = [0, 2600, 3900, 3999, 4000, 4001, 4003, 4100, 4251, 4500, 5400, 7002, 10_000]
USUAL = {"temperature": 1234.5, "pressure": 0.5}
CELL = {"quantity": "transmittance", "path_length": 3.0}


def partition_sum(kelvin):
    """A cubic, which interpolation through four rows reproduces."""
    return 1 + kelvin / 3 + kelvin**2 / 10**4 + kelvin**3 / 10**8


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    table = tmp_path_factory.mktemp("partition") / "q.txt"
    table.write_text("".join(f"{t} {partition_sum(t)!r}\n" for t in range(50, 4001, 50)))
    return LineList(COLUMNS, partition={"CO:1": table, "H2O:1": table})


@cache
def profile(x, sigma, gamma):
    z = mpmath.mpc(x, gamma) / (sigma * mpmath.sqrt(2))
    return (mpmath.exp(-z * z) * mpmath.erfc(-1j * z)).real / (sigma * mpmath.sqrt(2 * mpmath.pi))


def term(line, nu, gas, wing, remove_pedestal):
    """One line's part of the cross-section, the absorption coefficient or the optical depth."""
    molecule, daltons = MOLECULES[line["molec_id"]]
    kelvin, pressure, centre = mpf(gas["temperature"]), mpf(gas["pressure"]), mpf(line["nu"])
    share = mpf(gas.get(molecule, gas.get("mole_fraction", 0)))
    own = mpf(gas.get("self_fraction", share))

    def population(kelvin):
        per_wavenumber = mpf(100 * PLANCK * LIGHT / BOLTZMANN) / kelvin
        emission = -mpmath.expm1(-centre * per_wavenumber)
        return mpmath.exp(-line["elower"] * per_wavenumber) * emission / partition_sum(kelvin)

    strength = line["sw"] * population(kelvin) / population(mpf(296))
    if "quantity" in gas:
        density = pressure * 101325 / (BOLTZMANN * kelvin) / 10**6
        strength *= share * density * gas.get("path_length", 1)
    elif molecule in gas:
        strength *= share
    sigma = centre / LIGHT * mpmath.sqrt(BOLTZMANN * kelvin / (daltons * DALTON))
    gamma = line["gamma_air"] * (1 - own) + line["gamma_self"] * own
    gamma *= pressure * (296 / kelvin) ** line["n_air"]
    value = profile(nu - centre - line["delta_air"] * pressure * (1 - own), sigma, gamma)
    if wing == "50hw":
        wing = 50 * max(gamma, sigma * mpmath.sqrt(mpmath.log(4)))
    if wing and not -wing < nu - centre <= wing:
        return mpf(0)
    if remove_pedestal:
        value = max(value - profile(mpf(wing), sigma, gamma), 0)
    return strength * value


def exact(rows, gas, name, wing=None, remove_pedestal=False):
    """The terms and their derivatives, by point and by line."""

    def terms(step):
        moved = gas | {name: mpf(gas[name]) + step}
        each = [
            [term(x, mpf(nu), moved, wing, remove_pedestal) for x in rows] for nu in GRID[LOOKED_AT]
        ]
        return np.array(each)

    with mpmath.workdps(60):
        step = mpf(10) ** -25
        return terms(0).astype(float), ((terms(step) - terms(-step)) / (2 * step)).astype(float)


def assert_within_contract(found, terms, slopes, gas, name):
    # At zero the contract would ask nothing, so a thousandth stands in for it.
    x = gas[name] or 1e-3
    size = (abs(terms) + abs(x * slopes)).sum(1)
    if gas.get("quantity") == "transmittance":
        found = -found / np.exp(-terms.sum(1))
    error = abs(x * (found - slopes.sum(1))) / np.maximum(size, 1e-12 * size.max())
    print(f"{name}: {error.max():.1e}")
    assert error.max() < 1e-7


@pytest.mark.parametrize(
    ("gas", "cut"),
    [
        ({"self_fraction": 0.25}, {}),
        ({"temperature": 180.5, "pressure": 30, "self_fraction": 1}, {}),
        ({"pressure": 1e-3, "self_fraction": 0}, {}),
        ({"pressure": 0}, {}),
        ({"quantity": "absorption_coefficient", "mole_fraction": 0}, {}),
        ({"quantity": "absorption_coefficient", "mole_fraction": 1}, {}),
        ({"mole_fraction": 0.1, **CELL}, {}),
        ({"mole_fraction": 0.1, "self_fraction": 0.5, **CELL}, {}),
        ({"self_fraction": 0.25}, {"wing": 1.5}),
        ({"self_fraction": 0.25}, {"wing": 1.5, "remove_pedestal": True}),
        ({"self_fraction": 0.25}, {"wing": "50hw"}),
        ({"self_fraction": 0.25}, {"wing": "50hw", "remove_pedestal": True}),
    ],
)
def test_one_molecule(lines, gas, cut):
    gas = USUAL | gas
    names = [name for name in gas if name != "quantity"]
    model = Model(lines[lines["molec_id"] == 5], GRID, device="cpu", **cut)
    _, slopes = model.derivatives(with_respect_to=names, **gas)
    assert list(slopes) == names
    for name in names:
        terms, expected = exact(ROWS[:3], gas, name, **cut)
        if expected.any():
            assert_within_contract(slopes[name][LOOKED_AT], terms, expected, gas, name)
        else:
            assert not slopes[name].any()


@pytest.mark.parametrize("precision", ["f32", "f64"])
@pytest.mark.parametrize("cell", [{}, CELL], ids=["cross_section", "transmittance"])
def test_a_mixture(lines, device, precision, cell):
    mixture, model = {"CO": 0.1, "H2O": 0.3}, Model(lines, GRID, device=device, precision=precision)
    _, slopes = model.derivatives(
        with_respect_to=["mole_fraction", *USUAL], mole_fraction=mixture, **USUAL, **cell
    )
    gas, found = USUAL | cell | mixture, slopes.pop("mole_fraction") | slopes
    assert list(found) == [*mixture, *USUAL]
    for name, slope in found.items():
        assert_within_contract(slope[LOOKED_AT], *exact(ROWS, gas, name), gas, name)


@pytest.mark.parametrize("sampling", [{"bins": "mean"}, {"slit": ("gaussian", 0.5)}])
def test_bins_and_slits_average_the_derivatives_at_points(lines, sampling):
    gas = {"temperature": 1234.5, "mole_fraction": {"CO": 0.1, "H2O": 0.3}}
    _, fine = Model(lines, GRID, device="cpu").derivatives(**gas)
    _, found = Model(lines, [600, 601], device="cpu", **sampling).derivatives(**gas)
    if "bins" in sampling:
        weights = np.zeros((1, len(GRID)))
        weights[0, 4000:5001] = [1, *[4, 2] * 499, 4, 1]
    else:
        weights = np.exp(-np.log(16) * ((GRID - [[600], [601]]) / 0.5) ** 2)
    weights /= weights.sum(1, keepdims=True)
    for name, slope in fine.items():
        assert np.all(abs(found[name] - weights @ slope) < 1e-5 * weights @ abs(slope))


def test_conditions_broadcast_as_in_a_call(par):
    model, gas = Model(par, GRID + 1500), {"temperature": [[300], [900]], "pressure": [1, 2, 3]}
    spectrum, slopes = model.derivatives(**gas)
    assert_allclose(spectrum.values, model(**gas).values, rtol=1e-8, strict=True)
    assert_array_equal(spectrum.conditions["pressure"], [[1, 2, 3]] * 2)
    _, one = model.derivatives(temperature=900, pressure="2atm", with_respect_to="pressure")
    assert_allclose(slopes["pressure"][1, 1], one["pressure"], rtol=0, atol=1e-27)


def test_refusals(par):
    for model, names, words in [
        (Model(par, GRID), ["density"], "with respect to temperature"),
        (Model(par, GRID), ["path_length"], "do not depend on path_length"),
        (Model(par, GRID[:3], bins="k"), ["pressure"], "k-coefficients have no derivatives"),
        (Model(Lines(600, 1, 1, 1), GRID), ["pressure"], "own lines"),
    ]:
        with pytest.raises(ValueError, match=words):
            model.derivatives(with_respect_to=names)
