"""`cross_section`: all that the command `voigt spectrum` computes."""

import math
import os
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._columns import Table, names_of, own_columns, shape_columns
from ._functions import parts
from ._lines import (
    Abundance,
    Broadeners,
    LineList,
    Lines,
    Partition,
    Path,
    Paths,
    Profile,
    Reading,
    Width,
    floats,
    load,
    number,
    report,
    shares,
)
from ._pieces import Notes, Progress, Recipe, Run
from ._units import ATM, WAVENUMBER, by_dimension, in_unit, is_wavelength, position, unit_of

MAX_SPECTRA = 1_000_000
MAX_POINTS = 100_000_000
# The size of a line with its shape, as the native module copies it.
BYTES_A_LINE = 96


class Spectrum(NamedTuple):
    """A grid, and values whose last axis runs along it."""

    wavenumber: NDArray[np.float64]
    values: NDArray[np.float64]


def cross_section(
    lines: Paths | LineList | Lines | Table,
    grid: ArrayLike | Path | None = None,
    *,
    range: tuple[float, float] | None = None,
    step: float | None = None,
    resolution: float | None = None,
    bins: str | None = None,
    slit: tuple[str, float] | str | None = None,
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
    profile: Profile | None = None,
    line_mixing: bool = False,
    lifetime_widths: bool = False,
    wing: float | str | None = None,
    remove_pedestal: bool = False,
    quantity: Literal["cross_section", "absorption_coefficient", "transmittance"] = "cross_section",
    path_length: float | None = None,
    device: Literal["auto", "gpu", "cpu"] = "auto",
    precision: Literal["f32", "f64"] | None = None,
    method: Literal["fast", "direct"] = "fast",
    client: Any = None,
    progress: Progress | None = None,
) -> Spectrum:
    """Sum a line list on a grid, and return `(wavenumber, values)`.

    Temperature, pressure and the fractions broadcast against each other, and `values` has their
    shape followed by the grid's length. Quantities of astropy or pint are converted to the units
    below, and a grid or a range may then be wavelengths in vacuum, or frequencies.

    Args:
        lines: A HITRAN, HITEMP, HAPI, AER, CSV or zip file, an ExoMol folder, or several of them;
            a `LineList`; `Lines`; or a mapping or DataFrame of HITRAN's columns or those of `Lines`.
        grid: Any increasing points, in cm-1, in place of `range` and `step`; or a file of them,
            whose heading may name another unit.
        range: The first and the last point. By default it covers the lines.
        step: The distance between points. By default it resolves the lines.
        resolution: R, for the points `low * exp(i / R)` in place of a step.
        bins: Take the points as edges, and give each bin's "mean", or its correlated-"k"
            coefficients along a further axis: at petitRADTRANS's 16 points of g or, as in "k:20",
            at Gauss-Legendre points. `wavenumber` is then the bins' centres.
        slit: "gaussian", "triangular" or "sinc", and the full width at half maximum in cm-1, as in
            `("gaussian", 0.5)`; or text, in which it may be a frequency: `"gaussian:15GHz"`.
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
        profile: The line shape, from the list's own columns: "voigt", the default, "sdv"
            (speed-dependent Voigt) or "ht" (Hartmann-Tran). `Lines` use every field that they have.
        line_mixing: Mix the lines to first order, by the list's own columns.
        lifetime_widths: Add the width that comes from the lifetimes of ExoMol's levels.
        wing: Where each line is cut: nowhere, at a distance (`25`), or at half-widths (`"50hw"`).
        remove_pedestal: Lower each line by its value at the cut, as MT_CKD expects.
        quantity: The cross-section (cm2/molecule), the absorption coefficient (cm-1; needs
            `mole_fraction`) or the transmittance (needs `path_length` too).
        path_length: In cm.
        device: "auto" takes a hardware GPU for large work, or else the CPU; "gpu" any adapter.
        precision: Good to 1e-5 or to 1e-8; by default "f32" on a GPU and "f64" on the CPU.
        method: "direct" evaluates every line at every point, far more slowly.
        client: A Dask client, whose workers read a packed list by its path. "auto" is then the CPU.
        progress: Called after each piece of the work, with the fraction done and the seconds left.

    Raises:
        OSError: A file cannot be read.
        ValueError: A file is damaged, or an argument is out of range.
        GpuError: There is no adapter, or it failed.
    """
    call = prepare(SimpleNamespace(**locals()))
    if bins is None and slit is None and client is None and progress is None:
        wavenumber, values, notes = _native.compute(call.recipe.source, call.recipe.options)
        report(call.untold(notes))
        values = values.reshape(*call.shape, len(wavenumber))
        return Spectrum(wavenumber[call.order], values[..., call.order])
    run = Run(call.recipe, client, progress)
    values = run.array(lambda notes: report(call.untold(notes), depth=3))[:, call.order]
    has_g = bins is not None and bins.strip().lower() != "mean"
    values = values.reshape(*call.shape, *values.shape[1 : 3 if has_g else 2])
    return Spectrum(run.table.points()[call.order], values)


class Call(NamedTuple):
    """What `cross_section` was asked for, and how to hand it back."""

    recipe: Recipe
    shape: tuple[int, ...]
    order: slice
    already_told: Notes

    def untold(self, notes: Notes) -> Notes:
        return [note for note in notes if note not in self.already_told]


def prepare(given: SimpleNamespace) -> Call:
    """Check and convert the arguments of `cross_section`, which are the attributes of `given`."""
    reading = ["molecule", "broadeners", "partition", "abundance", "mass", "default_width"]
    reading += ["profile", "line_mixing", "lifetime_widths"]
    source, unit = _source(given.lines, tuple(getattr(given, name) for name in reading))
    already_told = given.lines._loaded.notes() if isinstance(given.lines, LineList) else []
    points: NDArray[np.float64] | None
    if isinstance(given.grid, str | os.PathLike):
        path, order = os.fsdecode(given.grid), slice(None)
        points, notes = _native.read_grid(path, given.bins is not None, source)
        report(notes, depth=2)
    else:
        points, order = _points(given.grid, unit)
    if not isinstance(given.precision, str | None):
        raise TypeError(f"precision is 'f32' or 'f64', not {given.precision!r}")
    words = {name: getattr(given, name) for name in ["device", "method"]}
    for name, word in (words | {"bins": "" if given.bins is None else given.bins}).items():
        if not isinstance(word, str):
            raise TypeError(f"{name} is given by its name, as text, not as {word!r}")
    has_only_a_range = given.range is not None and given.step is None and points is None
    if given.resolution is not None and not has_only_a_range:
        raise ValueError("a resolution goes with a range, in place of a step or a grid")

    shape, gas = gas_options(given)
    options = words | gas
    options |= {
        "grid": points,
        "range": _range(given.range, unit),
        "step": number("step", given.step, unit),
        "resolution": number("resolution", given.resolution, ""),
        "wing": _wing(given.wing, unit),
        "remove_pedestal": bool(given.remove_pedestal),
        "precision": given.precision,
    }
    recipe = Recipe(source, options, given.bins, _slit(given.slit, unit))
    return Call(recipe, shape, order, already_told)


def gas_options(given: SimpleNamespace) -> tuple[tuple[int, ...], dict[str, Any]]:
    """The shape of the conditions, and the options that may differ between calls of a `Model`."""
    if not isinstance(given.quantity, str):
        raise TypeError(f"quantity is given by its name, as text, not as {given.quantity!r}")
    shape, conditions = _conditions(
        given.temperature, given.pressure, given.self_fraction, given.mole_fraction
    )
    length = number("path_length", given.path_length, "cm")
    return shape, {"conditions": conditions, "quantity": given.quantity, "path_length": length}


def _source(
    lines: Any, reading: tuple[Any, ...]
) -> tuple[Reading | _native.Loaded | list[NDArray[np.float64]], Any]:
    """The lines as the native module takes them, and the unit of their positions, if known."""
    *options, profile, line_mixing, lifetime_widths = reading
    if own := own_columns(lines):
        chosen, notes = shape_columns(lines, profile, line_mixing)
        report(notes, depth=3)
        lines = Lines(**own, **chosen)
    if not isinstance(lines, LineList | Lines):
        source = Reading(lines, *reading) if names_of(lines) is None else load(lines, *reading)
        return source, WAVENUMBER
    if lifetime_widths or any(option is not None for option in options):
        raise TypeError(
            "molecule, broadeners, partition, abundance, mass, default_width and lifetime_widths "
            "apply only when files are read"
        )
    if isinstance(lines, LineList):
        if profile is not None or line_mixing:
            raise TypeError("a LineList is given its profile and line_mixing when it is made")
        return lines._loaded, None if "centre" in lines._loaded.column_names() else WAVENUMBER
    _check_room(lines)
    unit = unit_of(lines.centre)
    names = ["centre", "strength", "sigma", "gamma", "shift"]
    columns = [
        in_unit(name, getattr(lines, name), unit_of(lines.strength) if name == "strength" else unit)
        for name in names
    ]
    shape = [in_unit(name, getattr(lines, name), unit) for name in ("gamma2", "shift2", "nu_vc")]
    shape += [in_unit(name, getattr(lines, name), "") for name in ("eta", "mixing")]
    if any(np.any(numbers) for numbers in shape):
        gamma2, shift2, nu_vc, eta, mixing = shape
        columns += [gamma2, shift2, *parts(nu_vc), *parts(eta), mixing]
    elif not own and (profile not in (None, "voigt") or line_mixing):
        report([(True, "these Lines have no parameters beyond Voigt's")], depth=3)
    return [column.reshape(-1) for column in _broadcast(columns)], unit


def _check_room(lines: Lines) -> None:
    """A broadcast array takes no memory until Rust copies it, and Rust aborts if there is none."""
    count = math.prod(np.broadcast_shapes(*(getattr(x, "shape", ()) for x in vars(lines).values())))
    try:
        np.empty((count, BYTES_A_LINE), np.uint8)
    except MemoryError:
        raise MemoryError(f"{count} lines do not fit in memory") from None


def _points(grid: Any, unit: Any = WAVENUMBER) -> tuple[NDArray[np.float64] | None, slice]:
    """The grid in `unit`, and the slice that puts it, or values on it, back in the user's order."""
    if grid is None:
        return None, slice(None)
    if math.prod(getattr(grid, "shape", ())) > MAX_POINTS:
        raise ValueError(
            f"a grid may have {MAX_POINTS} points, and this has the shape {grid.shape}"
        )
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


def _slit(slit: Any, unit: Any) -> str | None:
    if (
        isinstance(slit, str)
        and slit.strip().lower().endswith(("hz", "cm-1"))
        and unit is not WAVENUMBER
    ):
        raise ValueError("your own lines have their own unit: give the slit's width without one")
    if isinstance(slit, str | None):
        return slit
    if not (isinstance(slit, tuple | list) and len(slit) == 2):
        raise TypeError(f"a slit is a shape and a full width, as in ('sinc', 0.5), not {slit!r}")
    return f"{slit[0]}:{number('slit', slit[1], unit)!r}"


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
