"""The functions of astropy's quantities."""

import subprocess
import sys

import astropy.units as u
import pytest
import scipy.special
from astropy.tests.helper import assert_quantity_allclose

import voigt_gpu
from voigt_gpu import special


@pytest.mark.parametrize("package", [voigt_gpu, special])
@pytest.mark.parametrize("name", ["wofz", "erf", "erfc", "erfcx", "erfi", "dawsn"])
def test_pure_numbers_as_in_scipy(package, name):
    ours, theirs = getattr(package, name), getattr(scipy.special, name)
    for argument in (1 * u.one, [50, 150] * u.percent, (2 + 1j) * u.mm / u.cm):
        assert ours(argument).unit == u.one
        assert_quantity_allclose(ours(argument), theirs(argument), rtol=1e-13)
    with pytest.raises(u.UnitTypeError, match="dimensionless"):
        ours(1 * u.m)


def test_widths_are_converted_and_results_have_units(device):
    arguments, bare = (0.1 * u.nm, 2 * u.AA, 50 * u.pm), (0.1, 0.2, 0.05)
    expected = scipy.special.voigt_profile(*bare) / u.nm
    assert_quantity_allclose(special.voigt_profile(*arguments), expected)
    assert_quantity_allclose(voigt_gpu.voigt_profile(*arguments, device=device), expected)
    found = voigt_gpu.voigt_gradient(*arguments, device=device)
    for part, value, power in zip(
        found, voigt_gpu.voigt_gradient(*bare), [1, 2, 2, 2], strict=True
    ):
        assert_quantity_allclose(part, value / u.nm**power)
    assert_quantity_allclose(voigt_gpu.voigt_hwhm(0, 2 * u.AA), 0.2 * u.nm)


@pytest.mark.parametrize("gamma", [1, 1 * u.s])
def test_widths_of_another_dimension_are_refused(gamma):
    with pytest.raises(u.UnitsError):
        special.voigt_profile(1 * u.nm, 1 * u.nm, gamma)


@pytest.mark.parametrize(
    "imports",
    [
        "import astropy.units as u, voigt_gpu",
        (
            "import sys, voigt_gpu\n"
            "assert not {'astropy', 'numba', 'scipy', 'lmfit'} & set(sys.modules)\n"
            "import astropy.units as u"
        ),
    ],
)
def test_either_may_be_imported_first(imports):
    check = "assert abs(voigt_gpu.wofz(1 * u.one) - (0.36788 + 0.60716j)) < 1e-5"
    subprocess.run([sys.executable, "-c", f"{imports}\n{check}"], check=True, timeout=120)
