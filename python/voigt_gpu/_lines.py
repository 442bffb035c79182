"""The sources of lines: files, a loaded list, and arrays."""

import logging
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Broadeners: TypeAlias = str | Mapping[str, float]
Partition: TypeAlias = Path | Mapping[str, Path]


class SpectrumWarning(UserWarning):
    """The result may not be what was wanted, as when the step is too coarse for the lines."""


@dataclass(frozen=True, eq=False)
class Lines:
    """Your own lines: `strength * voigt_profile(x - centre - shift, sigma, gamma)` for each.

    The five broadcast against each other. A wing cut is centred on `centre`, without the shift.
    """

    centre: ArrayLike
    strength: ArrayLike
    sigma: ArrayLike
    gamma: ArrayLike
    shift: ArrayLike = 0.0


class LineList:
    """Files that are read once, for `cross_section` at any temperature and pressure.

    The arguments are those of `cross_section`. A list takes 64 bytes a line, never changes, and
    can be shared between threads and pickled.
    """

    def __init__(
        self,
        paths: Paths,
        *,
        molecule: str | int | None = None,
        broadeners: Broadeners | None = None,
        partition: Partition | None = None,
    ) -> None:
        self._loaded = _native.load(Reading(paths, molecule, broadeners, partition))
        report(self._loaded.notes())

    @property
    def molecules(self) -> list[str]:
        """The molecules' names, as `mole_fraction` takes them."""
        return self._loaded.molecules()

    def __len__(self) -> int:
        return len(self._loaded)

    def __getstate__(self) -> bytes:
        return self._loaded.state()

    def __setstate__(self, state: bytes) -> None:
        self._loaded = _native.Loaded(state)

    def __repr__(self) -> str:
        return f"<LineList of {len(self)} lines, molecules {self.molecules}>"


class Reading:
    """Files and the options for reading them, in the form that the native module takes."""

    def __init__(
        self,
        paths: Paths,
        molecule: str | int | None,
        broadeners: Broadeners | None,
        partition: Partition | None,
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


def shares(fractions: Mapping[str, float]) -> str:
    """Named fractions as the command takes them; `repr` loses no digit."""
    return ",".join(f"{name}={float(fraction)!r}" for name, fraction in fractions.items())


def floats(values: ArrayLike) -> NDArray[np.float64]:
    """Aligned f64, copied only if need be. Text and complex numbers are refused, not converted."""
    array = np.asarray(values).astype(np.float64, casting="same_kind", copy=False)
    return array if array.flags.aligned else array.copy()


def report(notes: Iterable[tuple[bool, str]]) -> None:
    """Warn, or log, on behalf of the caller's caller."""
    for is_warning, message in notes:
        if is_warning:
            warnings.warn(message, SpectrumWarning, stacklevel=3)
        else:
            logging.getLogger("voigt_gpu").info("%s", message)
