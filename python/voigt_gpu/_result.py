"""`Spectrum`: a grid and its values, which know what they are."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _export, _native, _plot
from ._lines import Path

_UNITS = {
    "cross_section": "cm2/molecule",
    "absorption_coefficient": "cm-1",
    "transmittance": "1",
    "optical_depth": "1",
    "radiance": "W/(m2 sr cm-1)",
}
# The version of what a pickle holds beside the two arrays. The first releases stored nothing.
_FORMAT = 2


@dataclass(frozen=True)
class Meaning:
    """All that a `Spectrum` knows beside its arrays. Pickles store these fields by name."""

    quantity: str | None = None
    # Whether the lines are a molecule's, so that the units are known.
    is_molecular: bool = False
    conditions: dict[str, Any] = field(default_factory=dict)
    # For "temperature" and "pressure", how the user wrote each value that had a unit.
    as_given: dict[str, dict[float, str]] = field(default_factory=dict)
    # The unit in which the user gave the range or the grid.
    axis_unit: str | None = None
    g: NDArray[np.float64] | None = None
    weights: NDArray[np.float64] | None = None


class _Pair(NamedTuple):
    wavenumber: NDArray[np.float64]
    values: NDArray[np.float64]


class Spectrum(_Pair):
    """The result of `cross_section` or of a `Model`. It unpacks as `(wavenumber, values)`.

    `wavenumber` is the grid in cm-1. `values` has the shape of the conditions, then an axis along
    the grid and, for correlated-k coefficients, a last axis along `g`.

    What is not known is None. That is so for the units of your own `Lines`, and for everything but
    the two arrays in a spectrum that you made or changed yourself, as with `_replace`.

    Example:
        >>> import voigt_gpu
        >>> spectrum = voigt_gpu.cross_section(voigt_gpu.sample(), range=(2000, 2250), step=0.01)
        >>> spectrum
        <Spectrum: cross-section (cm²/molecule) at 296 K and 1 atm, 25001 points from 2000 to 2250 cm⁻¹>
        >>> wavenumber, values = spectrum
    """

    _meaning = Meaning()

    @property
    def quantity(self) -> str | None:
        """What the values are, such as "cross_section", "transmittance" or "radiance"."""
        return self._meaning.quantity

    @property
    def unit(self) -> str | None:
        """The unit of the values: "cm2/molecule", "cm-1", "W/(m2 sr cm-1)" or "1"."""
        return _UNITS.get(self.quantity or "") if self._meaning.is_molecular else None

    @property
    def conditions(self) -> Mapping[str, Any]:
        """The "temperature" in K and the "pressure" in atm of each spectrum.

        Each is a number, or an array with the shape of the first axes of `values`. If they were
        given, "self_fraction", "mole_fraction", the "path_length" in cm and the "broadeners" of a
        model's call are here too. The spectrum of a path has none.
        """
        return dict(self._meaning.conditions)

    @property
    def wavelength(self) -> NDArray[np.float64] | None:
        """The grid as wavelengths in vacuum, in µm, in the same order as `wavenumber`."""
        return _native.axis_in("um", self.wavenumber)[0] if self._meaning.is_molecular else None

    @property
    def g(self) -> NDArray[np.float64] | None:
        """For correlated-k coefficients, the points of g along the last axis of `values`."""
        return self._meaning.g

    @property
    def weights(self) -> NDArray[np.float64] | None:
        """For correlated-k coefficients, the weights of `g`, which add up to 1."""
        return self._meaning.weights

    def plot(self, ax: Any = None, *, unit: str | None = None, log: bool = False) -> Any:
        """Draw the spectra with matplotlib, which must be installed, and return the axes.

        Of many spectra, ten that are evenly spread are drawn, and the title says so.
        Correlated-k coefficients are drawn as their weighted mean over g.

        Args:
            ax: The axes to draw on; by default those of a new figure.
            unit: The unit of the horizontal axis, such as "um", "nm", "GHz" or "cm-1". By default
                it is the unit in which the range or the grid was given.
            log: Give the vertical axis a logarithmic scale.
        """
        return _plot.draw(self, ax, unit, log)

    def save(self, path: Path) -> None:
        """Write a `.csv` or `.npy` file as `voigt spectrum` does, or a `.nc` file through xarray.

        The first two have the grid in their first column, and then a column for each spectrum.
        Only the netCDF file keeps the units and all the conditions. For the HDF5 tables that
        retrieval codes read, use `write_table`.
        """
        _export.save(self, os.fsdecode(path))

    def to_xarray(self) -> Any:
        """Return an `xarray.DataArray`, with the grid and the conditions as its coordinates.

        An axis along which only the temperature or only the pressure changes has that name.
        One along which several conditions change is called "layer". xarray must be installed.
        """
        return _export.data_array(self)

    def __repr__(self) -> str:
        return f"<Spectrum: {_plot.summary(self)}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_meaning": {"format": _FORMAT, **vars(self._meaning)}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = dict(state.get("_meaning", {}))
        if fields.pop("format", _FORMAT) > _FORMAT:
            raise ValueError("this spectrum was pickled by a later version of voigt_gpu")
        vars(self).update(state, _meaning=Meaning(**fields))


_Pair.__new__.__doc__ = "Pair a grid with values of your own."
_Pair.wavenumber.__doc__ = "The points of the grid, or the centres of the bins, in cm-1."
_Pair.values.__doc__ = "The spectra, in `unit`."


def spectrum_of(
    wavenumber: NDArray[np.float64], values: NDArray[np.float64], meaning: Meaning
) -> Spectrum:
    spectrum = Spectrum(wavenumber, values)
    spectrum._meaning = meaning
    return spectrum
