"""The `voigt` command that the wheel installs."""

import signal
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import voigt_gpu


def run(*arguments):
    return subprocess.run(arguments, capture_output=True, text=True, timeout=120, check=False)


def test_a_spectrum(command, par, tmp_path):
    assert run(command, "spectrum", par, "--device=cpu", "-o", tmp_path / "co.npy").returncode == 0
    assert_array_equal(np.load(tmp_path / "co.npy").T, voigt_gpu.cross_section(par, device="cpu"))


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["--version"], 0, f"voigt {voigt_gpu.__version__}"),
        (["w", "0", "1"], 0, "0.42758357615"),
        (["spectrum", "absent.par"], 1, "error: absent.par"),
        (["--absent"], 2, "Usage: voigt"),
    ],
)
def test_messages_and_exit_statuses(command, arguments, status, text):
    result = run(command, *arguments)
    assert result.returncode == status
    assert text in (result.stderr if status else result.stdout)


def test_ctrl_c_ends_it(command, par):
    arguments = [command, "spectrum", par, "--range", "2000", "2200", "--step", "0.001"]
    # A background job ignores the signal, and its children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
        signal.signal(signal.SIGINT, before)
        # It has begun to write, and waits for us to read the rest.
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == -signal.SIGINT
