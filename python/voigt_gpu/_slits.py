"""The ways in which a slit may be given, and `convolve`."""

import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._lines import Path, floats, number, report
from ._units import WAVENUMBER, in_unit, is_wavelength, position

Slit: TypeAlias = str | Path | tuple[Any, ...] | ArrayLike
# Text, or a table's positions, its signal, and whether the positions are in nm.
NativeSlit: TypeAlias = str | tuple[list[float], list[float], bool]


def native_slit(slit: Any, unit: Any) -> NativeSlit:
    """`unit` is that of the lines' positions."""
    if isinstance(slit, tuple | list) and len(slit) == 2 and isinstance(slit[0], str):
        shape, width = slit
        if is_wavelength(width) and unit is WAVENUMBER:
            width = f"{number('slit', width, 'nm')!r}nm"
        slit = f"{shape}:{width if isinstance(width, str) else repr(number('slit', width, unit))}"
    native: NativeSlit
    if isinstance(slit, os.PathLike) or (isinstance(slit, str) and os.path.exists(slit)):
        native = _native.read_slit(os.fsdecode(slit))
    else:
        native = slit if isinstance(slit, str) else _table(slit, unit)
    has_unit = native.strip()[-1:].isalpha() if isinstance(native, str) else native[2]
    has_unit |= isinstance(native, str) and native.strip().lower().endswith("cm-1")
    if has_unit and unit is not WAVENUMBER:
        raise ValueError("your own lines have their own unit: give the slit's width without one")
    return native


def _table(slit: Any, unit: Any) -> NativeSlit:
    if not isinstance(slit, tuple) and np.ndim(slit) == 2 and np.shape(slit)[1] == 2:
        slit = tuple(np.transpose(slit))
    is_table = isinstance(slit, tuple) and len(slit) > 1 and slit[2:] in [(), ("nm",)]
    if not (is_table and np.ndim(slit[0]) == np.ndim(slit[1]) == 1):
        raise TypeError(
            "a slit is a shape and a full width, as in ('sinc', 0.5); or a file, an array of two "
            f"columns, (positions, signal) or (positions, signal, 'nm'), not {slit!r}"
        )
    is_in_nm = len(slit) == 3 or (is_wavelength(slit[0]) and unit is WAVENUMBER)
    positions = in_unit("slit", slit[0], "nm" if is_in_nm else unit)
    return floats(positions).tolist(), floats(slit[1]).tolist(), is_in_nm


def convolve(
    x: ArrayLike, y: ArrayLike, slit: Slit, at: ArrayLike | None = None
) -> NDArray[np.float64]:
    """Return a spectrum that you already have, as an instrument with this slit sees it.

    The points of the spectrum are joined by straight lines. A `SpectrumWarning` says if they are
    too far apart, or if the slit reaches past their ends, where the first or last value is used.

    Args:
        x: The wavenumbers in cm-1, in any order; or a quantity, which may be a wavelength.
        y: The values, with `x` along the last axis.
        slit: As for `cross_section`.
        at: The instrument's pixels, given as `x` is, in any order and with any repeats. By default
            they are `x`.

    Example:
        >>> import voigt_gpu
        >>> x, y = voigt_gpu.cross_section(voigt_gpu.sample(), range=(2100, 2200), step=0.01)
        >>> voigt_gpu.convolve(x, y, "gaussian:1nm", at=[2150.0, 2140.0]).shape
        (2,)
    """
    points, values = floats(position("x", x, WAVENUMBER)), floats(y)
    pixels = points if at is None else floats(position("at", at, WAVENUMBER))
    if points.ndim != 1 or values.shape[-1:] != points.shape:
        raise ValueError(
            f"x must have one dimension, which is the last of y, but their shapes are "
            f"{points.shape} and {values.shape}"
        )
    native, notes = native_slit(slit, WAVENUMBER), []
    seen = np.empty((*values.shape[:-1], pixels.size))
    for index in np.ndindex(values.shape[:-1]):
        seen[index], told = _native.convolve(points, values[index], native, pixels.ravel())
        notes += told
    report(dict.fromkeys(notes))
    return seen.reshape(values.shape[:-1] + pixels.shape)
