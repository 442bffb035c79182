"""`Model`: lines that are prepared once, for spectra under many conditions."""

import re
from collections.abc import Mapping
from typing import Literal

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
    Width,
    report,
)
from ._pieces import Notes
from ._result import Spectrum

# What "auto" weighs against the cost of opening a GPU.
_SPECTRA_EXPECTED = 1000
# A number that stands alone, unlike those in CO2, CO:2 and 12C-16O.
_NUMBER = re.compile(r"(?<![\w:.-])-?\d+(\.\d+)?(e[-+]?\d+)?(?![\w-])")


class Model:
    """A line list, a grid and a device, to be called for any temperature and pressure.

    The lines are sorted once and, on a GPU, uploaded once, which makes a model the quick way to
    fit. Any number of threads may call one model. It cannot be pickled.

    The arguments mean what they do for `cross_section`. Those that stay fixed are given here, and
    the conditions and the quantity are given with each call. The grid must be stated: as points in
    cm-1, or as a range with a step or a resolution.

    A model gives each kind of `SpectrumWarning` once, however often it is called.

    Example:
        >>> import voigt_gpu
        >>> model = voigt_gpu.Model(voigt_gpu.sample(), range=(2000, 2250), step=0.01)
        >>> wavenumber, values = model(temperature=[250, 300], pressure="1bar")
        >>> values.shape
        (2, 25001)
    """

    def __init__(
        self,
        lines: Paths | LineList | Lines | Table,
        grid: ArrayLike | Path | None = None,
        *,
        range: tuple[float | str, float | str] | None = None,
        step: float | str | None = None,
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
        choices = Choices(
            molecule, broadeners, partition, abundance, mass, default_width,
            profile, line_mixing, lifetime_widths,
        )  # fmt: skip
        summing = Summing(wing, remove_pedestal, device, precision, method)
        expected = Gas(temperature=np.full(_SPECTRA_EXPECTED, 296.0))
        call = prepare(lines, choices, Axis(grid, range, step, resolution), summing, expected)
        self._prepared = _native.Model(call.recipe.source, call.recipe.options)
        self._options = call.recipe.options | {"grid": None, "resolution": None}
        self._layout = call.layout
        self._told = set(map(_kind, call.already_told))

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
        path_length: float | str | None = None,
    ) -> Spectrum:
        """Return the `Spectrum` that `cross_section` gives for the same arguments.

        Args:
            temperature: In K, or with a unit, as in `"25C"`; 296 by default.
            pressure: In atm, or with a unit, as in `"1bar"`; 1 by default.
            self_fraction: The share of self-broadening; by default the mole fraction, or 0.
            mole_fraction: The absorber's share of the gas, or a mapping from names to shares.
            quantity: The cross-section (cm2/molecule), the absorption coefficient (cm-1; needs
                `mole_fraction`) or the transmittance (needs `path_length` too).
            path_length: In cm, or with a unit, as in `"2m"`.
        """
        given = Gas(temperature, pressure, self_fraction, mole_fraction, quantity, path_length)
        gas = given.converted()
        values, notes = self._prepared.compute(self._options | gas.options)
        self._tell_once(notes)
        return self._layout.spectrum(self._prepared.grid(), values, gas)

    def _tell_once(self, notes: Notes) -> None:
        """For a public method to call. A warning that is raised as an error does not count."""
        report([note for note in notes if _kind(note) not in self._told], depth=2)
        self._told.update(map(_kind, notes))


def _kind(note: tuple[bool, str]) -> tuple[bool, str]:
    """A note without the widths and counts in it, which change with the conditions."""
    is_warning, message = note
    return is_warning, _NUMBER.sub("", message).replace("points", "point").replace("lines", "line")
