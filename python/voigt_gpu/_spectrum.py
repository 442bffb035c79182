"""`cross_section`: all that the command `voigt spectrum` computes."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._columns import Table, names_of, own_columns
from ._lines import (
    Abundance,
    Broadeners,
    LineList,
    Lines,
    Partition,
    Paths,
    Reading,
    Width,
    floats,
    load,
    number,
    report,
    shares,
)
from ._units import ATM, WAVENUMBER, by_dimension, in_unit, is_wavelength, position, unit_of

MAX_SPECTRA = 1_000_000


class Spectrum(NamedTuple):
    """A grid, and values whose last axis runs along it."""

    wavenumber: NDArray[np.float64]
    values: NDArray[np.float64]


def cross_section(
    lines: Paths | LineList | Lines | Table,
    grid: ArrayLike | None = None,
    *,
    range: tuple[float, float] | None = None,
    step: float | None = None,
    temperature: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    self_fraction: ArrayLike | None = None,
    mole_fraction: ArrayLike | Mapping[str, ArrayLike] | None = None,
    molecule: str | int | None = None,
    broadeners: Broadeners | None = None,
    partition: Partition | None = None,
    abundance: Abundance | None = None,
    mass: float | None = None,
    default_width: Width | None = None,
    wing: float | str | None = None,
    remove_pedestal: bool = False,
    quantity: Literal["cross_section", "absorption_coefficient", "transmittance"] = "cross_section",
    path_length: float | None = None,
    device: Literal["auto", "gpu", "cpu"] = "auto",
    precision: Literal["f32", "f64"] | None = None,
    method: Literal["fast", "direct"] = "fast",
) -> Spectrum:
    """Sum a line list on a grid, and return `(wavenumber, values)`.

    Temperature, pressure and the fractions broadcast against each other, and `values` has their
    shape followed by the grid's length. Quantities of astropy or pint are converted to the units
    below, and a grid or a range may then be wavelengths in vacuum, or frequencies.

    Args:
        lines: A HITRAN, HITEMP, HAPI, AER, CSV or zip file, an ExoMol folder, or several of them;
            a `LineList`; `Lines`; or a mapping or DataFrame of HITRAN's columns or those of `Lines`.
        grid: Any increasing points, in cm-1, in place of `range` and `step`.
        range: The first and the last point. By default it covers the lines.
        step: The distance between points. By default it resolves the lines.
        temperature: In K; 296 by default.
        pressure: The total pressure in atm; 1 by default.
        self_fraction: The share of self-broadening; by default the mole fraction, or 0.
        mole_fraction: The absorber's share of the gas, or for several, `{"CO": 1e-4, "H2O": 0.01}`.
        molecule: Read only this molecule (`"CO"`, `5`) or isotopologue (`"CO:2"`, `"12C-16O"`).
        broadeners: The gases that broaden the lines, as in `{"H2": 0.85, "He": 0.15}`.
        partition: A file of T and Q, or for several isotopologues, `{"CO:2": file}`.
        abundance: An isotopologue's share of its molecule, or for several, `{"CO:2": 0.5}`. By
            default it is natural for HITRAN, and 1 for ExoMol.
        mass: Of an ExoMol isotopologue, in daltons; by default from its .def file or its name.
        default_width: For ExoMol lines that no .broad row covers: a half-width in cm-1/bar, or that
            and its temperature exponent; by default from the .def file.
        wing: Where each line is cut: nowhere, at a distance (`25`), or at half-widths (`"50hw"`).
        remove_pedestal: Lower each line by its value at the cut, as MT_CKD expects.
        quantity: The cross-section (cm2/molecule), the absorption coefficient (cm-1; needs
            `mole_fraction`) or the transmittance (needs `path_length` too).
        path_length: In cm.
        device: "auto" takes a hardware GPU for large work, or else the CPU; "gpu" any adapter.
        precision: Good to 1e-5 or to 1e-8; by default "f32" on a GPU and "f64" on the CPU.
        method: "direct" evaluates every line at every point, far more slowly.

    Raises:
        OSError: A file cannot be read.
        ValueError: A file is damaged, or an argument is out of range.
        GpuError: There is no adapter, or it failed.
    """
    reading = (molecule, broadeners, partition, abundance, mass, default_width)
    source, unit = _source(lines, reading)
    already_told = lines._loaded.notes() if isinstance(lines, LineList) else []
    points, order = _points(grid, unit)
    if not isinstance(precision, str | None):
        raise TypeError(f"precision is 'f32' or 'f64', not {precision!r}")
    for name, word in {"device": device, "quantity": quantity, "method": method}.items():
        if not isinstance(word, str):
            raise TypeError(f"{name} is given by its name, as text, not as {word!r}")

    shape, conditions = _conditions(temperature, pressure, self_fraction, mole_fraction)
    options = {
        "grid": points,
        "range": _range(range, unit),
        "step": number("step", step, unit),
        "conditions": conditions,
        "wing": _wing(wing, unit),
        "remove_pedestal": bool(remove_pedestal),
        "quantity": quantity,
        "path_length": number("path_length", path_length, "cm"),
        "device": device,
        "precision": precision,
        "method": method,
    }
    wavenumber, values, notes = _native.compute(source, options)
    report(note for note in notes if note not in already_told)
    return Spectrum(wavenumber[order], values.reshape(*shape, len(wavenumber))[..., order])


def _source(
    lines: Any, reading: tuple[Any, ...]
) -> tuple[Reading | _native.Loaded | list[NDArray[np.float64]], Any]:
    """The lines as the native module takes them, and the unit of their positions, if known."""
    if own := own_columns(lines):
        lines = Lines(**own)
    if not isinstance(lines, LineList | Lines):
        source = Reading(lines, *reading) if names_of(lines) is None else load(lines, *reading)
        return source, WAVENUMBER
    if any(option is not None for option in reading):
        raise TypeError(
            "molecule, broadeners, partition, abundance, mass and default_width "
            "apply only when files are read"
        )
    if isinstance(lines, LineList):
        return lines._loaded, None if "centre" in lines._loaded.column_names() else WAVENUMBER
    unit = unit_of(lines.centre)
    names = ["centre", "strength", "sigma", "gamma", "shift"]
    columns = [
        in_unit(name, getattr(lines, name), unit_of(lines.strength) if name == "strength" else unit)
        for name in names
    ]
    return [column.reshape(-1) for column in _broadcast(columns)], unit


def _points(grid: Any, unit: Any = WAVENUMBER) -> tuple[NDArray[np.float64] | None, slice]:
    """The grid in `unit`, and the slice that puts it, or values on it, back in the user's order."""
    if grid is None:
        return None, slice(None)
    points = position("grid", grid, unit)
    if np.ndim(points) != 1:
        raise ValueError(f"the grid must have one dimension, not the shape {np.shape(points)}")
    points = floats(points)
    is_reversed = unit_of(grid) is not None and len(points) > 1 and points[0] > points[-1]
    order = slice(None, None, -1 if is_reversed else 1)
    return points[order], order


def _range(range: Any, unit: Any = WAVENUMBER) -> tuple[Any, ...] | None:
    if range is None:
        return None
    ends = position("range", range, unit)
    if np.shape(ends) != (2,):
        raise ValueError(f"the range must be a pair (low, high), not {range!r}")
    pair: list[Any] = [number("range", end, None) for end in ends]
    return tuple(sorted(pair) if is_wavelength(range) else pair)


def _wing(wing: Any, unit: Any = WAVENUMBER) -> str:
    return str(in_unit("wing", wing, unit))


def _broadcast(arrays: list[ArrayLike]) -> list[NDArray[np.float64]]:
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    return [np.broadcast_to(floats(array), shape) for array in arrays]


def _conditions(
    temperature: ArrayLike | None,
    pressure: ArrayLike | None,
    self_fraction: ArrayLike | None,
    mole_fraction: ArrayLike | Mapping[str, ArrayLike] | None,
) -> tuple[tuple[int, ...], list[tuple[Any, ...]]]:
    """The broadcast shape, and the four arguments for each element of it; none if none is given."""
    named = mole_fraction if isinstance(mole_fraction, Mapping) else {}
    for name, share in named.items():
        if share is None:
            raise TypeError(f"the mole fraction of {name} must be a number, not None")
    single = None if isinstance(mole_fraction, Mapping) else mole_fraction
    arguments = [temperature, pressure, self_fraction, single, *named.values()]
    names = ["temperature", "pressure", "self_fraction", "mole_fraction", *named]
    units = ["K", ATM, *[""] * (len(arguments) - 2)]
    given = {k: argument for k, argument in enumerate(arguments) if argument is not None}
    bare = [in_unit(names[k], argument, units[k]) for k, argument in given.items()]
    arrays = _broadcast(by_dimension(list(given.values()), bare))
    if arrays and not 1 <= arrays[0].size <= MAX_SPECTRA:
        raise ValueError(
            f"temperature, pressure and the fractions must give 1 to {MAX_SPECTRA} spectra, "
            f"but they broadcast to the shape {arrays[0].shape}"
        )
    conditions = []
    for numbers in zip(*(array.ravel().tolist() for array in arrays), strict=True):
        present = dict(zip(given, numbers, strict=True))
        row: list[Any] = [present.get(k) for k in range(len(arguments))]
        kelvin, atm, own_share, fraction, *fractions = row
        mixture = None if fraction is None else repr(fraction)
        if named:
            mixture = shares(dict(zip(named, fractions, strict=True)))
        conditions.append((kelvin, atm, own_share, mixture))
    return arrays[0].shape if arrays else (), conditions
