"""Seven functions of `scipy.special`, as true ufuncs with its dtypes and conventions.

    from voigt_gpu import special  # was: from scipy import special

They run on the CPU. Unlike `voigt_gpu.voigt_profile`, the profile here goes on to negative widths
as scipy's does, so an unbounded fit can step through one and come back.
"""

from ._native import continued_profile as voigt_profile
from ._native import dawsn, erf, erfc, erfcx, erfi, wofz

__all__ = ["dawsn", "erf", "erfc", "erfcx", "erfi", "voigt_profile", "wofz"]
