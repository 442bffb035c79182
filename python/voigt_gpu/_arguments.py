"""The arguments that `cross_section`, `Model` and `write_table` share, checked and converted."""

import copy
import math
import os
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import names_of, own_columns, shape_columns
from ._functions import parts
from ._gas import Gas, GasOptions, broadcast
from ._lines import Choices, LineList, Lines, Reading, floats, load, number, report
from ._pieces import Notes, Recipe
from ._result import Meaning, Spectrum, spectrum_of
from ._slits import native_slit
from ._units import (
    WAVENUMBER,
    from_text,
    in_unit,
    is_wavelength,
    position,
    symbol_of,
    unit_of,
    unreadable,
)

MAX_POINTS = 100_000_000
# The size of a line with its shape, as the native module copies it.
BYTES_A_LINE = 96


class Axis(NamedTuple):
    """The arguments that say where the spectrum is sampled, and how."""

    grid: Any
    range: Any
    step: Any
    resolution: Any
    bins: Any = None
    slit: Any = None


class Summing(NamedTuple):
    """The arguments that say how the lines are added up."""

    wing: Any
    remove_pedestal: Any
    device: Any
    precision: Any
    method: Any


class Layout(NamedTuple):
    """How to hand values back. It depends on the lines and the axis, and not on the gas."""

    # Puts the grid back in the user's order.
    order: slice | NDArray[np.intp]
    meaning: Meaning

    def spectrum(
        self, points: NDArray[np.float64], values: NDArray[np.float64], gas: GasOptions
    ) -> Spectrum:
        """`values` are by conditions, then by point, then by g, in any shape."""
        meaning = replace(self.meaning, quantity=gas.options["quantity"])
        if meaning.is_molecular:
            meaning = replace(meaning, conditions=gas.conditions, as_given=gas.as_given)
        return spectrum_of(points[self.order], self.arranged(values, len(points), gas), meaning)

    def arranged(
        self, values: NDArray[np.float64], points: int, gas: GasOptions
    ) -> NDArray[np.float64]:
        values = values.reshape(*gas.shape, points, -1)[..., self.order, :]
        return values[..., 0] if self.meaning.g is None else values


class Call(NamedTuple):
    """What was asked for, and how to hand it back."""

    recipe: Recipe
    gas: GasOptions
    layout: Layout
    already_told: Notes

    def untold(self, notes: Notes) -> Notes:
        return [note for note in notes if note not in self.already_told]


def prepare(lines: Any, choices: Choices, axis: Axis, summing: Summing, gas: Gas) -> Call:
    """Check and convert the arguments of a public function, which must be the caller."""
    source, unit = _source(lines, choices)
    already_told = lines._loaded.notes() if isinstance(lines, LineList) else []
    points: NDArray[np.float64] | None
    order: slice | NDArray[np.intp]
    if isinstance(axis.grid, str | os.PathLike):
        path, order = os.fsdecode(axis.grid), slice(None)
        points, notes = _native.read_grid(path, axis.bins is not None, source)
        report(notes, depth=2)
    else:
        points, order = _points(axis.grid, unit)
        # An instrument's pixels may come in any order, and may repeat.
        if axis.slit is not None and points is not None and np.any(np.diff(points) <= 0):
            points, order = np.unique(points[order], return_inverse=True)
    if not isinstance(summing.precision, str | None):
        raise TypeError(f"precision is 'f32' or 'f64', not {summing.precision!r}")
    words = {"device": summing.device, "method": summing.method}
    for name, word in (words | {"bins": "" if axis.bins is None else axis.bins}).items():
        if not isinstance(word, str):
            raise TypeError(f"{name} is given by its name, as text, not as {word!r}")
    has_only_a_range = axis.range is not None and axis.step is None and points is None
    if axis.resolution is not None and not has_only_a_range:
        raise ValueError("a resolution goes with a range, in place of a step or a grid")

    converted, (ends, written_in) = gas.converted(), _range(axis.range, unit)
    options = words | converted.options
    options |= {
        "grid": points,
        "range": ends,
        "step": number("step", from_text("step", axis.step, WAVENUMBER), unit),
        "resolution": number("resolution", axis.resolution, ""),
        "bins": axis.bins,
        "slit": None if axis.slit is None else native_slit(axis.slit, unit),
        "wing": _wing(summing.wing, unit),
        "remove_pedestal": bool(summing.remove_pedestal),
        "precision": summing.precision,
    }
    recipe = Recipe(source, options)

    are_own = _are_own_lines(source)
    step_unit = _native.parse_range(axis.step, axis.step)[1] if isinstance(axis.step, str) else None
    if are_own and (written_in or step_unit):
        raise ValueError("your own lines have their own unit: give the range and step without one")
    rule = None if axis.bins is None else _native.quadrature(axis.bins)
    g, weights = (None, None) if rule is None else map(np.array, rule)
    axis_unit = written_in or _known_unit(axis.range) or _known_unit(axis.grid)
    meaning = Meaning(is_molecular=are_own is False, axis_unit=axis_unit, g=g, weights=weights)
    return Call(recipe, converted, Layout(order, meaning), already_told)


def _are_own_lines(source: Reading | _native.Loaded | list[NDArray[np.float64]]) -> bool | None:
    if isinstance(source, Reading):
        # A partition table may come through a pipe, which can be read only once.
        only_lines = copy.copy(source)
        only_lines.partitions = []
        return _native.are_own_lines(only_lines)
    return isinstance(source, list) or "centre" in source.column_names()


def _known_unit(positions: Any) -> str | None:
    """The unit of a quantity, if the library can draw an axis in it."""
    if unit_of(positions) is None:
        return None
    one = f"1 {symbol_of(positions)}"
    try:
        return _native.parse_range(one, one)[1]
    except ValueError:
        return "um" if is_wavelength(positions) else None


def _source(
    lines: Any, reading: Choices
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
    return [column.reshape(-1) for column in broadcast(columns)], unit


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


def _range(range: Any, unit: Any) -> tuple[tuple[Any, ...] | None, str | None]:
    """The ends, and their unit if they were given as text with one."""
    if range is None:
        return None, None
    is_pair = isinstance(range, tuple | list) and len(range) == 2
    if is_pair and any(isinstance(end, str) for end in range):
        try:
            return _native.parse_range(*map(str, range))
        except ValueError as error:
            raise unreadable("range", range, error) from None
    ends = position("range", range, unit)
    if np.shape(ends) != (2,):
        raise ValueError(f"the range must be a pair (low, high), not {range!r}")
    pair: list[Any] = [number("range", end, None) for end in ends]
    return tuple(sorted(pair) if is_wavelength(range) else pair), None


def _wing(wing: Any, unit: Any = WAVENUMBER) -> str:
    return str(in_unit("wing", wing, unit))
