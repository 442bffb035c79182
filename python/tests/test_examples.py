"""The examples, run as a user runs them."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import approx_fprime

import voigt_gpu

EXAMPLES = Path(__file__).parent.parent / "examples"


def run(name, *arguments):
    command = [sys.executable, EXAMPLES / name, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=180, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_fit_recovers_its_peaks():
    truth = runpy.run_path(EXAMPLES / "fit_peaks.py")["TRUTH"].ravel()
    best, errors = np.array(re.findall(r"(\S+) \+- ([\d.]+)", run("fit_peaks.py")), float).T
    assert np.all(errors < 0.02)
    assert np.all(abs(best - truth) <= 4 * errors)


def test_the_fits_jacobian_is_that_of_its_model():
    example = runpy.run_path(EXAMPLES / "fit_peaks.py")
    x, point = np.linspace(-8, 8, 101), example["TRUTH"].ravel()
    differences = approx_fprime(point, lambda parameters: example["model"](x, *parameters))
    assert_allclose(example["jacobian"](x, *point), differences, atol=1e-6)


def test_a_fit_in_f32_on_a_gpu_recovers_the_gas(gpu):
    printed = run("fit_temperature.py", gpu)
    best, errors = np.array(re.findall(r"(\S+) \+- (\S+)", printed), float).T
    truth = np.array([2000, 0.02])
    assert np.all(errors < 0.002 * truth)
    assert np.all(abs(best - truth) <= 4 * errors)


def test_the_table_from_a_cluster_equals_the_serial_one(par, tmp_path):
    run("opacity_table.py", par, 2090, 2150, 0.005, tmp_path / "table.npy")
    example = runpy.run_path(EXAMPLES / "opacity_table.py")
    temperature, pressure = np.ix_(example["TEMPERATURES"], example["PRESSURES"])
    _, serial = voigt_gpu.cross_section(
        par, range=(2090, 2150), step=0.005, temperature=temperature, pressure=pressure
    )
    assert serial.min() > 0
    assert_array_equal(np.load(tmp_path / "table.npy"), serial, strict=True)
