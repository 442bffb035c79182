"""`voigt_gpu.special` in the place of `scipy.special`."""

import itertools
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.special
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import curve_fit

from voigt_gpu import special

# The files of scipy's tests, and which of their tests concern our functions.
SCIPYS_TESTS = {
    "test_faddeeva.py": "",
    "test_basic.py": "test_erf or test_dawsn or test_wofz",
    "test_data.py": "erf_",
    "test_mpmath.py": "test_erf",
}


@pytest.mark.parametrize("name", special.__all__)
def test_each_is_a_ufunc_like_scipys(name):
    ours, theirs = getattr(special, name), getattr(scipy.special, name)
    assert isinstance(ours, np.ufunc)
    assert (ours.__name__, sorted(ours.types)) == (theirs.__name__, sorted(theirs.types))
    assert pickle.loads(pickle.dumps(ours)) is ours


@pytest.mark.parametrize("file", SCIPYS_TESTS)
def test_scipys_own_tests(file):
    command = [sys.executable, Path(__file__).with_name("run_as_scipy.py"), "-q", "-c", os.devnull]
    command += ["-p", "no:cacheprovider", "-k", SCIPYS_TESTS[file]]
    command += [Path(scipy.special.__file__).with_name("tests") / file]
    result = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert int(re.search(r"(\d+) passed", result.stdout)[1]) >= 7


def test_widths_of_either_sign():
    x, sigma, gamma = np.random.default_rng(0).uniform(-1, 1, (3, 50_000)) * [[10], [3], [1]]
    sigma += np.copysign(0.2, sigma)
    expected = scipy.special.voigt_profile(x, sigma, gamma)
    # With widths of opposite signs the profile has zeros, so errors are measured against |w|.
    size = abs(scipy.special.wofz((x + 1j * gamma) / sigma / np.sqrt(2)) / sigma)
    assert (abs(special.voigt_profile(x, sigma, gamma) - expected) < 1e-13 * size).all()
    assert_allclose(special.voigt_profile(0, 1, -0.01), 0.402145, atol=1e-6)


@pytest.mark.parametrize(("dtype", "rtol"), [(np.float64, 1e-13), (np.float32, 1e-6)])
def test_special_values(dtype, rtol):
    values = [0.0, -0.0, 0.5, -0.5, 2.0, -2.0, np.inf, -np.inf, np.nan]
    points = np.array(list(itertools.product(values, repeat=3)), dtype)
    expected = scipy.special.voigt_profile(*points.T)
    assert_allclose(special.voigt_profile(*points.T), expected, rtol=rtol, strict=True)
    assert_allclose([special.voigt_profile(*point) for point in points], expected, rtol=rtol)


def test_a_negative_width_may_be_overwritten_by_the_result():
    gamma = np.linspace(-1, 1, 5000)
    expected = special.voigt_profile(0.5, 1.0, gamma)
    assert_array_equal(special.voigt_profile(0.5, 1.0, gamma, out=gamma), expected)


def test_unbounded_fits_end_as_scipys_do():
    x, random, lowest = np.linspace(-8, 8, 401), np.random.default_rng(0), []

    def fit(package, truth, start):
        def peak(x, area, sigma, gamma):
            lowest[-1] = min(lowest[-1], sigma, gamma)
            return area * package.voigt_profile(x, sigma, gamma)

        data = truth[0] * scipy.special.voigt_profile(x, *truth[1:])
        return curve_fit(peak, x, data, start, full_output=True)[0]

    cases = [((3, 1, 0.05), (2, 1.5, 0.5))]
    for _ in range(200):
        truth = (3, random.uniform(0.5, 1.5), 10 ** random.uniform(-2, 0))
        cases.append((truth, random.uniform([1, 0.5, 0.1], [5, 2, 1])))
    for truth, start in cases:
        lowest.append(np.inf)
        assert_allclose(fit(special, truth, start), fit(scipy.special, truth, start), rtol=1e-6)
    assert sum(width < 0 for width in lowest) >= 18
