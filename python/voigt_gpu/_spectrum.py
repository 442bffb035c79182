"""`cross_section`: all that the command `voigt spectrum` computes."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._lines import (
    Broadeners,
    LineList,
    Lines,
    Partition,
    Paths,
    Reading,
    floats,
    report,
    shares,
)

MAX_SPECTRA = 1_000_000


class Spectrum(NamedTuple):
    """A grid, and values whose last axis runs along it."""

    wavenumber: NDArray[np.float64]
    values: NDArray[np.float64]


def cross_section(
    lines: Paths | LineList | Lines,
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
    shape followed by the grid's length.

    Args:
        lines: A HITRAN, HITEMP, HAPI or CSV file, an ExoMol folder, or several of them; a
            `LineList`; or `Lines`.
        grid: Any increasing points, in cm-1, in place of `range` and `step`.
        range: The first and the last point. By default it covers the lines.
        step: The distance between points. By default it resolves the lines.
        temperature: In K; 296 by default.
        pressure: The total pressure in atm; 1 by default.
        self_fraction: The share of self-broadening; by default the mole fraction, or 0.
        mole_fraction: The absorber's share of the gas, or for several, `{"CO": 1e-4, "H2O": 0.01}`.
        molecule: Read only this molecule: its formula, its HITRAN number or its ExoMol name.
        broadeners: The gases that broaden ExoMol lines, as in `{"H2": 0.85, "He": 0.15}`.
        partition: A file of T and Q, or for several isotopologues, `{"CO:2": file}`.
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
    source: Reading | _native.Loaded | list[NDArray[np.float64]]
    already_told = []
    if not isinstance(lines, LineList | Lines):
        source = Reading(lines, molecule, broadeners, partition)
    elif not (molecule is None and broadeners is None and partition is None):
        raise TypeError("molecule, broadeners and partition apply only when files are read")
    elif isinstance(lines, LineList):
        source = lines._loaded
        already_told = source.notes()
    else:
        columns = [lines.centre, lines.strength, lines.sigma, lines.gamma, lines.shift]
        source = [column.reshape(-1) for column in _broadcast(columns)]
    if grid is not None and np.ndim(grid) != 1:
        raise ValueError(f"the grid must have one dimension, not the shape {np.shape(grid)}")
    if range is not None and np.shape(range) != (2,):
        raise ValueError(f"the range must be a pair (low, high), not {range!r}")
    if not isinstance(precision, str | None):
        raise TypeError(f"precision is 'f32' or 'f64', not {precision!r}")
    for name, word in {"device": device, "quantity": quantity, "method": method}.items():
        if not isinstance(word, str):
            raise TypeError(f"{name} is given by its name, as text, not as {word!r}")

    shape, conditions = _conditions(temperature, pressure, self_fraction, mole_fraction)
    options = {
        "grid": None if grid is None else floats(grid),
        "range": None if range is None else tuple(_number("range", end) for end in range),
        "step": _number("step", step),
        "conditions": conditions,
        "wing": str(wing),
        "remove_pedestal": bool(remove_pedestal),
        "quantity": quantity,
        "path_length": _number("path_length", path_length),
        "device": device,
        "precision": precision,
        "method": method,
    }
    wavenumber, values, notes = _native.compute(source, options)
    report(note for note in notes if note not in already_told)
    return Spectrum(wavenumber, values.reshape(*shape, len(wavenumber)))


def _number(name: str, value: Any) -> float | None:
    if value is None:
        return None
    if np.ndim(value) != 0 or np.asarray(value).dtype.kind not in "iuf":
        raise TypeError(f"{name} takes a real number, not {value!r}")
    return float(value)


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
    given = {k: argument for k, argument in enumerate(arguments) if argument is not None}
    arrays = _broadcast(list(given.values()))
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
