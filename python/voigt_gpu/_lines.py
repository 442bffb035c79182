"""The sources of lines: files, a loaded list, and arrays."""

import logging
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._columns import Table, hitran_columns, names_of
from ._units import in_unit

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Broadeners: TypeAlias = str | Mapping[str, float]
Partition: TypeAlias = Path | Mapping[str, Path]
Abundance: TypeAlias = float | Mapping[str, float]
Width: TypeAlias = float | tuple[float, float]
Profile: TypeAlias = Literal["voigt", "sdv", "ht"]


class SpectrumWarning(UserWarning):
    """The result may not be what was wanted, as when the step is too coarse for the lines."""


@dataclass(frozen=True, eq=False)
class Lines:
    """Your own lines: `strength * voigt_profile(x - centre - shift, sigma, gamma)` for each.

    With any of the fields after `shift`, a line is `strength * (I.real + mixing * I.imag)`, where I
    is `hartmann_tran`. All broadcast against each other, and a strength may be negative. A wing cut
    is centred on `centre`, without the shift. If `centre` has a unit, the widths, the shifts and the
    grid are converted to it.

    `sigma` is the Gaussian's standard deviation and `gamma` the Lorentzian's half-width at half
    maximum, both in the unit of `centre`. `strength` is the area of the line.

    Example:
        >>> import voigt_gpu
        >>> peaks = voigt_gpu.Lines(centre=[284.8, 286.3], strength=[3, 1], sigma=0.4, gamma=0.1)
        >>> voigt_gpu.cross_section(peaks, range=(280, 292), step=0.01).values.shape
        (1201,)
    """

    centre: ArrayLike
    strength: ArrayLike
    sigma: ArrayLike
    gamma: ArrayLike
    shift: ArrayLike = 0.0
    gamma2: ArrayLike = 0.0
    shift2: ArrayLike = 0.0
    nu_vc: ArrayLike = 0.0
    eta: ArrayLike = 0.0
    mixing: ArrayLike = 0.0

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle may predate some fields.
        vars(self).update(vars(Lines(**state)))


class LineList:
    """Lines that are read once, for `cross_section` at any temperature and pressure.

    `paths` are files, or a mapping or DataFrame of HITRAN's columns; the other arguments are those
    of `cross_section`. `lines["nu"]` is a column, and `lines[mask]` a list of some of the lines.
    A list takes 64 bytes a line, never changes, and can be shared between threads and pickled.

    Example:
        >>> import voigt_gpu
        >>> lines = voigt_gpu.sample()  # or voigt_gpu.LineList("co.par")
        >>> len(lines[lines["nu"] > 2143])
        60
    """

    def __init__(
        self,
        paths: Paths | Table,
        *,
        molecule: str | int | None = None,
        broadeners: Broadeners | None = None,
        partition: Partition | None = None,
        abundance: Abundance | None = None,
        mass: float | None = None,
        default_width: Width | None = None,
        profile: Profile | None = None,
        line_mixing: bool = False,
        lifetime_widths: bool = False,
    ) -> None:
        options = (molecule, broadeners, partition, abundance, mass, default_width)
        self._loaded = load(paths, *options, profile, line_mixing, lifetime_widths)
        report(self._loaded.notes())

    @property
    def molecules(self) -> list[str]:
        """The molecules' names, as `mole_fraction` takes them."""
        return self._loaded.molecules()

    def keys(self) -> list[str]:
        """The columns' names, so that `dict(lines)` holds them all."""
        return self._loaded.column_names()

    @overload
    def __getitem__(self, key: str) -> NDArray[np.float64]: ...
    @overload
    def __getitem__(self, key: NDArray[np.bool] | Sequence[bool] | slice) -> "LineList": ...
    def __getitem__(self, key: Any) -> "NDArray[np.float64] | LineList":
        """A copy of the column of this name, or the lines that a mask or a slice keeps, in order."""
        if isinstance(key, str):
            if key.lower() not in map(str.lower, self.keys()):
                raise KeyError(f"there is no column {key!r}, only {', '.join(self.keys())}")
            return self._loaded.column(key)
        if isinstance(key, slice):
            keep = np.zeros(len(self), bool)
            keep[key] = True
        else:
            keep = np.asarray(key)
        if keep.dtype != bool or keep.ndim != 1:
            raise TypeError("a LineList takes a column's name, a slice, or a boolean for each line")
        if len(keep) != len(self):
            raise ValueError(f"the mask has {len(keep)} elements, for {len(self)} lines")
        chosen = object.__new__(type(self))
        chosen._loaded = self._loaded.select(keep)
        return chosen

    def __len__(self) -> int:
        return len(self._loaded)

    def __getstate__(self) -> bytes:
        return self._loaded.state()

    def __setstate__(self, state: bytes) -> None:
        self._loaded = _native.Loaded(state)

    def __repr__(self) -> str:
        return f"<LineList of {len(self)} lines, molecules {self.molecules}>"


def sample() -> LineList:
    """Return the 120 lines of CO's fundamental band, near 4.7 µm, to try things on.

    The list is an illustration, not data. Its positions and intensities are computed from the
    molecule's constants, and every line has the same width. The command `voigt sample co.par`
    writes the same lines to a file.

    Example:
        >>> import voigt_gpu
        >>> voigt_gpu.sample()
        <LineList of 120 lines, molecules ['CO']>
    """
    lines = object.__new__(LineList)
    lines._loaded = _native.sample()
    return lines


class Choices(NamedTuple):
    """The arguments that say how lines are read, in the order that `Reading` takes them."""

    molecule: Any
    broadeners: Any
    partition: Any
    abundance: Any
    mass: Any
    default_width: Any
    profile: Any
    line_mixing: Any
    lifetime_widths: Any


class Reading:
    """Files and the options for reading them, in the form that the native module takes."""

    def __init__(
        self,
        paths: Paths,
        molecule: str | int | None,
        broadeners: Broadeners | None,
        partition: Partition | None,
        abundance: Abundance | None = None,
        mass: float | None = None,
        default_width: Width | None = None,
        profile: Profile | None = None,
        line_mixing: bool = False,
        lifetime_widths: bool = False,
    ) -> None:
        several = [paths] if isinstance(paths, str | bytes | os.PathLike) else paths
        try:
            self.paths = [os.fsdecode(path) for path in several]
        except TypeError:
            raise TypeError(
                f"expected a path or several paths, not this {type(paths).__name__}; "
                "arrays of lines go in voigt_gpu.Lines(centre, strength, sigma, gamma), "
                "and several files are loaded together by LineList([first, second])"
            ) from None
        self.molecule = None if molecule is None else str(molecule)
        if isinstance(broadeners, Mapping):
            broadeners = shares(broadeners)
        if not isinstance(broadeners, str | None):
            raise TypeError(f"broadeners is a name or a mapping to fractions, not {broadeners!r}")
        self.broadeners = broadeners or None
        self.partitions: list[tuple[str | None, str]] = []
        if isinstance(partition, Mapping):
            self.partitions += [(str(name), os.fsdecode(path)) for name, path in partition.items()]
        elif partition is not None:
            self.partitions += [(None, os.fsdecode(partition))]
        named = abundance.items() if isinstance(abundance, Mapping) else [(None, abundance)]
        self.abundances = [
            (None if name is None else str(name), number("abundance", share, ""))
            for name, share in named
            if (name, share) != (None, None)
        ]
        self.mass = number("mass", mass, "Da")
        self.default_width = None if default_width is None else _width(default_width)
        if not isinstance(profile, str | None):
            raise TypeError(f"profile is 'voigt', 'sdv' or 'ht', not {profile!r}")
        self.profile, self.line_mixing = profile, bool(line_mixing)
        self.lifetime_widths = bool(lifetime_widths)


def load(source: Any, *options: Any) -> _native.Loaded:
    """The lines of files or of a table of HITRAN's columns, with the options of `Reading`."""
    if names_of(source) is None:
        return _native.load(Reading(source, *options))
    return _native.Loaded.from_columns(hitran_columns(source), Reading([], *options))


def _width(width: Any) -> str:
    """A half-width and perhaps its exponent, as the command takes them."""
    half_width, *exponent = width if isinstance(width, tuple | list) else [width]
    numbers = [number("default_width", half_width, "1/(cm bar)")]
    return ",".join(map(repr, numbers + [number("default_width", n, "") for n in exponent]))


def number(name: str, value: Any, unit: Any) -> float | None:
    """One real number, in `unit` if it has a unit of its own."""
    if value is None:
        return None
    bare = in_unit(name, value, unit)
    if np.ndim(bare) != 0 or np.asarray(bare).dtype.kind not in "iuf":
        raise TypeError(f"{name} takes a real number, not {value!r}")
    return float(bare)


def shares(fractions: Mapping[str, float]) -> str:
    """Named fractions as the command takes them; `repr` loses no digit."""
    return ",".join(f"{name}={float(in_unit(name, x, ''))!r}" for name, x in fractions.items())


def floats(values: ArrayLike) -> NDArray[np.float64]:
    """Aligned f64, copied only if need be. Text and complex numbers are refused, not converted."""
    array = np.asarray(values).astype(np.float64, casting="same_kind", copy=False)
    return array if array.flags.aligned else array.copy()


def report(notes: Iterable[tuple[bool, str]], depth: int = 1) -> None:
    """Warn, or log, on behalf of the user, who is `depth` calls above the caller."""
    for is_warning, message in notes:
        if is_warning:
            warnings.warn(message, SpectrumWarning, stacklevel=2 + depth)
        else:
            logging.getLogger("voigt_gpu").info("%s", message)
