"""`Model`: lines that are prepared once, for spectra under many conditions."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._columns import Table
from ._lines import (
    Abundance,
    Broadeners,
    LineList,
    Lines,
    Partition,
    Path,
    Paths,
    Profile,
    Width,
    report,
)
from ._spectrum import Spectrum, gas_options, prepare

# What "auto" weighs against the cost of opening a GPU.
_SPECTRA_EXPECTED = 1000


class Model:
    """A line list, a grid and a device, to be called for any temperature and pressure.

    The lines are sorted once and, on a GPU, uploaded once. The arguments are those of
    `cross_section`, but the grid must be given: as points, or as a range with a step or a
    resolution. Any number of threads may call one model. It cannot be pickled.
    """

    def __init__(
        self,
        lines: Paths | LineList | Lines | Table,
        grid: ArrayLike | Path | None = None,
        *,
        range: tuple[float, float] | None = None,
        step: float | None = None,
        resolution: float | None = None,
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
        device: Literal["auto", "gpu", "cpu"] = "auto",
        precision: Literal["f32", "f64"] | None = None,
        method: Literal["fast", "direct"] = "fast",
    ) -> None:
        unasked = dict.fromkeys(["bins", "slit", "path_length", "pressure"])
        unasked |= dict.fromkeys(["self_fraction", "mole_fraction"])
        arguments = locals() | unasked | {"quantity": "cross_section"}
        call = prepare(SimpleNamespace(**arguments, temperature=np.full(_SPECTRA_EXPECTED, 296.0)))
        self._prepared = _native.Model(call.recipe.source, call.recipe.options)
        self._options = call.recipe.options | {"grid": None, "resolution": None}
        self._order, self._already_told = call.order, list(call.already_told)

    def __call__(
        self,
        *,
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        self_fraction: ArrayLike | None = None,
        mole_fraction: ArrayLike | Mapping[str, ArrayLike] | None = None,
        quantity: Literal[
            "cross_section", "absorption_coefficient", "transmittance"
        ] = "cross_section",
        path_length: float | None = None,
    ) -> Spectrum:
        """Return `(wavenumber, values)`, as `cross_section` does for the same arguments."""
        shape, gas = gas_options(SimpleNamespace(**locals()))
        values, notes = self._prepared.compute(self._options | gas)
        report(note for note in notes if note not in self._already_told)
        wavenumber = self._prepared.grid()
        values = values.reshape(*shape, len(wavenumber))
        return Spectrum(wavenumber[self._order], values[..., self._order])
