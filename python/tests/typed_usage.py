"""What a user's type checker sees. `mypy --strict` checks this file; nothing runs it."""

from pathlib import Path
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import voigt_gpu

assert_type(voigt_gpu.wofz(1 + 2j, device="gpu"), np.complex128)
assert_type(voigt_gpu.voigt_profile(1, 2.0, 3.0), np.float64)
assert_type(voigt_gpu.erf, np.ufunc)
assert_type(voigt_gpu.special.voigt_profile, np.ufunc)
lines = voigt_gpu.LineList([Path("a.par"), "b.par"], molecule="CO")
assert_type(voigt_gpu.cross_section(lines, temperature=[200, 300]).values, NDArray[np.float64])

# A strict check fails on an `ignore` that has nothing to ignore.
voigt_gpu.wofz(1j, device="cuda")  # type: ignore[call-overload]
voigt_gpu.cross_section(lines, kelvin=300)  # type: ignore[call-arg]
