"""What the machine may lack: a GPU adapter, and the folder of real line lists."""

import os
import shutil
import sysconfig
from pathlib import Path

import pytest

import voigt_gpu


@pytest.fixture(scope="session")
def gpu():
    try:
        voigt_gpu.wofz([1j, 2j], device="gpu")
    except voigt_gpu.GpuError as error:
        if os.environ.get("VOIGT_REQUIRE_GPU") == "1":
            raise
        pytest.skip(str(error))
    return "gpu"


@pytest.fixture(params=["cpu", "gpu", "auto"])
def device(request):
    return request.getfixturevalue("gpu") if request.param == "gpu" else request.param


@pytest.fixture(scope="session")
def shared():
    if not os.environ.get("VOIGT_TEST_DATA"):
        pytest.skip("VOIGT_TEST_DATA is not set")
    return Path(os.environ["VOIGT_TEST_DATA"])


@pytest.fixture
def write_par(tmp_path):
    """Writes invented HITRAN records: every 2 cm-1 from 2100, with the same widths and shift."""

    def write(name="lines.par", molecule=5, count=20):
        fields = " 1.000E-20 1.000E+01.07000.080  100.00000.70-.003000"
        # HAPI needs the statistical weights at the end.
        fields += "    3.0    1.0".rjust(93)
        records = (f"{molecule:2}1{2100 + 2 * k:12.6f}{fields}" for k in range(count))
        (tmp_path / name).write_text("".join(f"{record}\n" for record in records))
        return tmp_path / name

    return write


@pytest.fixture
def par(write_par):
    return write_par()


@pytest.fixture(scope="session")
def command():
    """The `voigt` that was installed with this package, in an environment or by `--target`."""
    folders = [Path(voigt_gpu.__file__).parents[1] / "bin", sysconfig.get_path("scripts")]
    found = shutil.which("voigt", path=os.pathsep.join(map(str, folders)))
    assert found
    return found
