"""Opacity tables in files, and packed line lists."""

import inspect
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Axis, Summing, prepare
from ._columns import Table
from ._gas import Gas
from ._lines import (
    Abundance,
    Broadeners,
    Choices,
    LineList,
    Lines,
    Partition,
    Path,
    Paths,
    Profile,
    Reading,
    Width,
    floats,
    report,
)
from ._pieces import Run
from ._spectrum import cross_section
from ._units import ATM, from_text, in_unit


def pack(
    paths: Paths,
    output: Path,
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
) -> int:
    """Store line lists of any length in one sorted file, and return the number of lines.

    That file takes their place everywhere, and is read far faster, and only in part. It keeps the
    widths of every gas and the parameters of every profile, with those chosen here as its default.
    The keywords are those of `cross_section`.

    Example:
        >>> import voigt_gpu
        >>> voigt_gpu.pack("co.par", "co.voigt")  # after `voigt sample co.par`
        120
    """
    options = (molecule, broadeners, partition, abundance, mass, default_width)
    reading = Reading(paths, *options, profile, line_mixing, lifetime_widths)
    count, notes = _native.pack(reading, os.fsdecode(output))
    report(notes)
    return count


def write_table(
    output: Path,
    lines: Paths | LineList | Lines | Table,
    grid: ArrayLike | Path | None = None,
    *,
    temperature: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    **keywords: Any,
) -> None:
    """Write the spectra for every temperature (K) with every pressure (atm), as they are computed.

    `output` ends in `.h5`, for the layout that TauREx, petitRADTRANS and exo_k read, or in `.npy` or
    `.csv`. It appears only when it is whole. After any interruption the same call goes on from
    where it stopped. The other arguments are those of `cross_section`, `client` among them.

    Example:
        >>> import voigt_gpu
        >>> voigt_gpu.write_table(
        ...     "CO.h5", voigt_gpu.sample(), range=("4.4um", "5um"), resolution=1000, bins="k",
        ...     temperature=[500, 1000], pressure=["0.1bar", "1bar"],
        ... )
    """
    kelvins, atmospheres = _axis("temperature", temperature, "K"), _axis("pressure", pressure, ATM)
    column = None if kelvins is None else kelvins[:, np.newaxis]
    bound = inspect.signature(cross_section).bind(
        lines, grid, temperature=column, pressure=atmospheres, **keywords
    )
    bound.apply_defaults()
    given, path = bound.arguments, os.fsdecode(output)
    groups: list[Any] = [Choices, Axis, Summing, Gas]
    call = prepare(lines, *(group._make(map(given.get, group._fields)) for group in groups))
    folder = os.path.dirname(os.path.abspath(path))
    run = Run(call.recipe, given["client"], given["progress"], folder)
    run.write(path, lambda notes: report(call.untold(notes), depth=3))


def _axis(name: str, values: Any, unit: str) -> Any:
    if values is None:
        return None
    axis = np.atleast_1d(floats(in_unit(name, from_text(name, values, unit), unit)))
    if axis.ndim != 1:
        raise ValueError(f"a table's {name} must have one dimension, not the shape {axis.shape}")
    return axis
