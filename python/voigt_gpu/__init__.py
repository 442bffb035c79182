"""The Faddeeva function, the Voigt profile and line-by-line spectra, on GPUs and SIMD CPUs.

The module `special` stands in for `scipy.special`. `cross_section` sums a line list, a
`Model` does so under many conditions, and `write_table` makes opacity tables.
`sample` gives a small line list to try them on.
"""

from . import _after_import, _quantities, _signatures, special
from ._functions import hartmann_tran, voigt_gradient, voigt_profile, wofz, wofz_derivative
from ._lines import LineList, Lines, SpectrumWarning, sample
from ._model import Model
from ._native import (
    GpuError,
    __version__,
    dawsn,
    erf,
    erfc,
    erfcx,
    erfi,
    plasma_dispersion,
    voigt_hwhm,
)
from ._result import Spectrum
from ._slits import convolve
from ._spectrum import cross_section
from ._tables import pack, write_table

__all__ = [
    "GpuError",
    "LineList",
    "Lines",
    "Model",
    "Spectrum",
    "SpectrumWarning",
    "__version__",
    "convolve",
    "cross_section",
    "dawsn",
    "erf",
    "erfc",
    "erfcx",
    "erfi",
    "hartmann_tran",
    "pack",
    "plasma_dispersion",
    "sample",
    "special",
    "voigt_gradient",
    "voigt_hwhm",
    "voigt_profile",
    "wofz",
    "wofz_derivative",
    "write_table",
]

# A pickle names the module of what it holds, and only this one is promised to stay.
for _public in (
    LineList,
    Lines,
    Model,
    Spectrum,
    SpectrumWarning,
    convolve,
    cross_section,
    hartmann_tran,
    pack,
    sample,
    voigt_gradient,
    voigt_profile,
    wofz,
    wofz_derivative,
    write_table,
):
    _public.__module__ = __name__
    _signatures.shorten(_public)

_after_import.after_import("astropy.units", _quantities.register)
