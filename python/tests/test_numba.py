"""The functions inside `numba.njit`."""

import subprocess
import sys

import numba
import numpy as np
import pytest
import scipy.special
from numpy.testing import assert_allclose

import voigt_gpu
from voigt_gpu import special


@pytest.mark.parametrize("name", ["wofz", "erf", "erfc", "erfcx", "erfi", "dawsn"])
def test_scalars_as_in_scipy(name):
    function = getattr(special, name)
    found = numba.njit(lambda x, z: (function(x), function(z)))(0.7, 1 - 0.5j)
    for value, argument in zip(found, (0.7, 1 - 0.5j), strict=True):
        assert_allclose(value, getattr(scipy.special, name)(argument), rtol=1e-13, strict=True)


@pytest.mark.parametrize("dtype", [np.int64, np.float32, np.complex64])
def test_arrays_have_scipys_dtypes(dtype):
    x = np.arange(6).reshape(2, 3).astype(dtype)
    found = numba.njit(lambda x: special.erfcx(x))(x)
    assert_allclose(found, special.erfcx(x), rtol=2e-7, strict=True)
    assert_allclose(found, scipy.special.erfcx(x), rtol=2e-7)


def test_broadcasting_expressions_out_and_parallel_loops():
    @numba.njit(parallel=True)
    def profiles(x, gamma):
        looped, filled = np.empty_like(x), np.empty_like(x)
        for i in numba.prange(len(x)):
            looped[i] = special.voigt_profile(x[i], 2, -0.1)
        special.voigt_profile(x, 2, -0.1, filled)
        return looped, filled

    x, gamma = np.linspace(-3, 3, 7), np.array([[-0.1], [0.5]])
    expected = scipy.special.voigt_profile(x, 2, gamma)
    assert_allclose(profiles(x, gamma), expected[[0, 0]], rtol=1e-13)
    fused = numba.njit(lambda x, gamma: 3 * special.voigt_profile(x + 0, 2, gamma))
    assert_allclose(fused(x, gamma), 3 * expected, rtol=1e-13)


def test_the_top_level_functions():
    def values():
        return (
            voigt_gpu.wofz(1 + 2j),
            voigt_gpu.wofz_derivative(1 + 2j),
            voigt_gpu.plasma_dispersion(1.5),
            voigt_gpu.voigt_profile(1, 2.0, 0.5),
            voigt_gpu.voigt_hwhm(2, 0.5),
        ) + voigt_gpu.voigt_gradient(1, 2.0, 0.5)

    assert_allclose(numba.njit(values)(), values(), rtol=1e-14)
    assert np.isnan(numba.njit(lambda: voigt_gpu.voigt_profile(1, 1, -1))())


def test_a_complex_width_is_refused():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda: special.voigt_profile(1, 1, 1j))()


def test_compiled_code_is_cached_between_processes(tmp_path):
    (tmp_path / "cached.py").write_text(
        "import numba, numpy\n"
        "from voigt_gpu.special import erf\n"
        "@numba.njit(cache=True)\n"
        "def f(x): return erf(x)[0] + erf(x[0])\n"
        "print(round(f(numpy.ones(1)), 6), len(f.stats.cache_hits))\n"
    )
    command = [sys.executable, "-W", "error", tmp_path / "cached.py"]
    outputs = [subprocess.check_output(command, text=True, timeout=300) for _ in range(2)]
    assert outputs == ["1.685402 0\n", "1.685402 1\n"]
