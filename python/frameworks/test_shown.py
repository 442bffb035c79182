"""The examples and the manual's blocks that need a framework, run as a user runs them."""

import re
import runpy
import subprocess
import sys

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import constants as si
from test_manual import NEEDS_A_FRAMEWORK, PAGES, ROOT, blocks, run

EXAMPLES = ROOT / "python/examples"


def test_the_package_imports_no_framework():
    code = "import sys, voigt_gpu; sys.exit('jax' in sys.modules or 'torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60, check=False).returncode == 0


def test_the_manual(tmp_path):
    found = [text for page in PAGES for kind, text in blocks(page) if kind == "python"]
    found = list(filter(NEEDS_A_FRAMEWORK.search, found))
    assert found
    for text in found:
        run(sys.executable, "-c", text, cwd=tmp_path, timeout=120)


def test_nuts_recovers_the_gas():
    printed = run(sys.executable, EXAMPLES / "numpyro_nuts.py", timeout=300)
    means, spreads = np.array(re.findall(r"(\S+) \+- (\S+)", printed), float).T
    truth = np.array([2000, 0.02])
    assert np.all(spreads < 0.02 * truth)
    assert np.all(abs(means - truth) < 4 * spreads)


# ExoJAX and its dependencies warn of their own affairs.
@pytest.mark.filterwarnings("ignore", "error::voigt_gpu.SpectrumWarning")
def test_exojax_emits_through_our_opacity():
    example = runpy.run_path(EXAMPLES / "exojax_emission.py", run_name="__main__")
    flux, grid = example["flux"], example["grid"]

    def black_body(kelvin):
        exponent = 100 * si.h * si.c * grid / (si.k * kelvin)
        return 2e11 * np.pi * si.h * si.c**2 * grid**3 / np.expm1(exponent)

    # With so much gas, only the top layer is seen.
    assert_allclose(flux(1200.0, 1e9), black_body(1200 * 1e-3**0.1), rtol=1e-3)
    found = flux(1200.0, 1e-3)
    assert min(abs(grid[found.argmin()] - np.array([2147.08, 2150.86, 2154.60, 2158.30]))) < 0.02
    assert found.max() > 3 * found.min()
    differences = (flux(1200.01, 1e-3) - flux(1199.99, 1e-3)) / 0.02
    assert_allclose(jax.jacfwd(flux)(1200.0, 1e-3), differences, rtol=1e-4)
