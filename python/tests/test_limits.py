"""Arguments that are too large for memory, though they take none themselves."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import resource
import numpy as np
from voigt_gpu import LineList, Lines, Model, cross_section

resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
huge, path = np.broadcast_to(1.0, (10**10,)), {path!r}
wide = dict(range=(2000, 2990), step=1e-5, device="cpu")
try:
    {call}
except (ValueError, MemoryError) as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to this limit")
@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("cross_section(path, huge)", "a grid may have"),
        ("Model(path, huge)", "a grid may have"),
        ("cross_section(Lines(huge, 1, 1, 1), [1, 2])", "do not fit in memory"),
        ("Model(Lines(1, 1, 1, 1, mixing=huge), [1, 2])", "do not fit in memory"),
        ("LineList(path)[np.broadcast_to(True, huge.shape)]", "the mask has"),
        ("LineList(dict(LineList(path)) | {'nu': huge})", "allocate"),
        ("cross_section(path, **wide, temperature=[300, 400, 500, 600, 700])", "memory"),
        ("Model(path, **wide)(temperature=[300, 400, 500, 600, 700])", "memory"),
    ],
)
def test_what_memory_cannot_hold_is_refused(par, call, words):
    command = [sys.executable, "-c", PROGRAM.format(path=str(par), call=call)]
    environment = os.environ | {"RAYON_NUM_THREADS": "2"}
    done = subprocess.run(
        command, check=False, capture_output=True, text=True, timeout=60, env=environment
    )
    assert words in done.stdout, done.stderr
