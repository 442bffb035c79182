"""Values against the installed scipy, whose own error sets the tolerances."""

import itertools

import numpy as np
import pytest
import scipy.special
from numpy.testing import assert_allclose, assert_array_equal

import voigt_gpu

FAMILY = ["erf", "erfc", "erfcx", "erfi", "dawsn"]
SPECIAL = [0.0, -0.0, np.inf, -np.inf, np.nan]
COUNT = 50_000


def uniform(low, high, seed=0):
    return np.random.default_rng(seed).uniform(low, high, COUNT)


def upper_half_plane():
    return uniform(-25, 25) + 1j * 10 ** uniform(-10, 2, seed=1)


def special_points():
    """Every point with a zero, an infinity or a NaN in at least one component."""
    ordinary = [1.0, -1.0, 30.0, -30.0, 1e200, -1e200]
    pairs = [*itertools.product(SPECIAL, SPECIAL + ordinary), *itertools.product(ordinary, SPECIAL)]
    return np.array([complex(x, y) for x, y in pairs])


def assert_components_close(found, expected, rtol, atol=0):
    assert_allclose(found.real, expected.real, rtol=rtol, atol=atol)
    assert_allclose(found.imag, expected.imag, rtol=rtol, atol=atol)


def test_wofz_in_each_component(device):
    z = upper_half_plane()
    assert_components_close(voigt_gpu.wofz(z, device=device), scipy.special.wofz(z), 1e-12)


def test_wofz_in_single_precision(device):
    z = upper_half_plane().astype(np.complex64)
    expected = scipy.special.wofz(z.astype(np.complex128))
    assert_components_close(voigt_gpu.wofz(z, device=device), expected, 1e-6)


def test_wofz_below_the_axis(device):
    z = uniform(-10, 10) + 1j * uniform(-10, 0, seed=1)
    assert_allclose(voigt_gpu.wofz(z, device=device), scipy.special.wofz(z), rtol=1e-11)


def test_wofz_special_values(device):
    z = special_points()
    assert_components_close(voigt_gpu.wofz(z, device=device), scipy.special.wofz(z), 1e-13)


@pytest.mark.parametrize("name", FAMILY)
def test_family_of_real_arguments(name):
    x = np.concatenate([uniform(-26, 26), uniform(-2, 2), 10 ** uniform(-300, 300)])
    found, expected = getattr(voigt_gpu, name)(x), getattr(scipy.special, name)(x)
    assert_allclose(found, expected, rtol=3e-13, atol=1e-300)


@pytest.mark.parametrize("name", FAMILY)
def test_family_of_complex_arguments(name):
    z = 10 ** uniform(-8, 1.4) * np.exp(1j * uniform(0, 7, seed=1))
    assert_allclose(getattr(voigt_gpu, name)(z), getattr(scipy.special, name)(z), rtol=1e-11)


@pytest.mark.parametrize("name", FAMILY)
@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
def test_family_in_single_precision(name, dtype):
    z = uniform(-5, 5) + (1j * uniform(-5, 5, seed=1) if dtype is np.complex64 else 0)
    z = z.astype(dtype)
    assert_allclose(getattr(voigt_gpu, name)(z), getattr(scipy.special, name)(z), rtol=2e-7)


@pytest.mark.parametrize("name", FAMILY)
def test_family_special_values(name):
    ours, theirs = getattr(voigt_gpu, name), getattr(scipy.special, name)
    x = [*SPECIAL, 1e200, -1e200]
    assert_allclose(ours(x), theirs(x), rtol=1e-15)
    assert_array_equal(np.signbit(ours(SPECIAL[:4])), np.signbit(theirs(SPECIAL[:4])))
    assert_components_close(ours(special_points()), theirs(special_points()), 1e-13)


@pytest.mark.parametrize("widths", ["scalars", "arrays", "one of each"])
def test_voigt_profile(device, widths):
    x = uniform(-30, 30)
    sigma = 10 ** uniform(-2, 1, seed=1) if widths == "arrays" else 0.7
    gamma = 0.02 if widths == "scalars" else 10 ** uniform(-6, 2, seed=2)
    expected = scipy.special.voigt_profile(x, sigma, gamma)
    assert_allclose(voigt_gpu.voigt_profile(x, sigma, gamma, device=device), expected, rtol=1e-12)


def test_voigt_profile_special_values(device):
    widths = [0.0, 0.5, np.inf, np.nan]
    points = np.array(list(itertools.product([*SPECIAL, 1.0], widths, widths))).T
    expected = scipy.special.voigt_profile(*points)
    assert_allclose(voigt_gpu.voigt_profile(*points, device=device), expected, rtol=1e-14)


@pytest.mark.parametrize("name", ["voigt_profile", "voigt_gradient"])
@pytest.mark.parametrize("widths", [(-1, 1), (1, -1), ([-1, 1], [1, -1])])
def test_a_negative_width_gives_nan_and_a_warning(device, name, widths):
    with pytest.warns(RuntimeWarning, match=f"invalid value encountered in {name}"):
        assert np.isnan(getattr(voigt_gpu, name)(1.0, *widths, device=device)).all()


@pytest.mark.parametrize("dtype", [float, np.int16], ids=["threads", "many buffers"])
@pytest.mark.parametrize("place", [0, COUNT // 2, -1])
def test_one_negative_width_among_many_obeys_errstate(dtype, place):
    gamma = np.ones(COUNT, dtype)
    gamma[place] = -1
    for call in (
        lambda: voigt_gpu.voigt_profile(1, 1, gamma),
        lambda: voigt_gpu.voigt_hwhm(1, gamma),
    ):
        with np.errstate(invalid="raise"), pytest.raises(FloatingPointError):
            call()
        with np.errstate(invalid="ignore"):
            assert np.isnan(call()).sum() == 1
    assert voigt_gpu.voigt_profile(1, -0.0, 1) > 0


@pytest.mark.parametrize("sigma", [0.7, uniform(0.3, 2, seed=1)], ids=["scalar", "array"])
def test_gradient_against_differences_of_scipy(device, sigma):
    arguments = [uniform(-10, 10), sigma, 0.4]
    value, *derivatives = voigt_gpu.voigt_gradient(*arguments, device=device)
    assert_allclose(value, scipy.special.voigt_profile(*arguments), rtol=1e-12)
    assert len(derivatives) == 3
    for k, derivative in enumerate(derivatives):
        above, below = (
            scipy.special.voigt_profile(*arguments[:k], arguments[k] + step, *arguments[k + 1 :])
            for step in (1e-5, -1e-5)
        )
        assert_allclose(derivative, (above - below) / 2e-5, atol=1e-8)


def test_derivative_in_the_core_and_the_far_wing(device):
    z = uniform(-3, 3) + 1j * uniform(0, 3, seed=1)
    expected = 2j / np.sqrt(np.pi) - 2 * z * scipy.special.wofz(z)
    assert_allclose(voigt_gpu.wofz_derivative(z, device=device), expected, rtol=1e-11)
    far = 1000 + 1j
    expected = -1j / np.sqrt(np.pi) * (far**-2 + 1.5 * far**-4)
    assert_allclose(voigt_gpu.wofz_derivative(np.complex64(far), device=device), expected, 1e-5)


def test_plasma_dispersion():
    z = uniform(-5, 5) + 1j * uniform(-5, 5, seed=1)
    expected = 1j * np.sqrt(np.pi) * scipy.special.wofz(z)
    assert_allclose(voigt_gpu.plasma_dispersion(z), expected, rtol=1e-11)


def test_half_width_halves_scipys_profile():
    sigma, gamma = 10 ** uniform(-4, 4), 10 ** uniform(-4, 4, seed=1)
    at_half_width = scipy.special.voigt_profile(voigt_gpu.voigt_hwhm(sigma, gamma), sigma, gamma)
    assert_allclose(at_half_width, scipy.special.voigt_profile(0, sigma, gamma) / 2, rtol=1e-13)
