"""`Model`: lines that are prepared once, for spectra under many conditions."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Axis, Layout, Summing, prepare
from ._columns import Table
from ._gas import Gas, GasOptions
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
from ._path import NumberOrTable, PathQuantity, Routes
from ._pieces import Notes
from ._result import Meaning, Spectrum
from ._slits import Slit

# What "auto" weighs against the cost of opening a GPU.
_TEMPERATURES_EXPECTED = np.linspace(200, 1200, 1000)
# The version of what a pickle holds, and the options that are part of it.
_FORMAT = 1
_FIXED = (
    "grid", "range", "step", "resolution", "bins", "slit",
    "wing", "remove_pedestal", "device", "precision", "method",
)  # fmt: skip
# A number that stands alone, unlike those in CO2, CO:2 and 12C-16O.
_NUMBER = re.compile(r"(?<![\w:.-])-?\d+(\.\d+)?(e[-+]?\d+)?(?![\w-])")


class Model:
    """A line list, a grid and a device, to be called for any temperature and pressure.

    The lines are sorted once and, on a GPU, uploaded once, which makes a model the quick way to
    fit. Any number of threads may call one model. A pickle holds the lines and the arguments, so
    it needs no file, and the process that opens it prepares the lines on its own device.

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
        bins: str | None = None,
        slit: Slit | None = None,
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
        call = prepare(
            lines, choices, Axis(grid, range, step, resolution, bins, slit), summing, Gas()
        )
        fixed = {name: call.recipe.options[name] for name in _FIXED}
        if fixed["grid"] is not None:
            # The user may change the array before the model is pickled.
            fixed["grid"] = fixed["grid"].copy()
        self._set_up(_native.loaded(call.recipe.source), fixed, call.layout)
        self._told = set(map(_kind, call.already_told))

    def _set_up(self, lines: _native.Loaded, fixed: dict[str, Any], layout: Layout) -> None:
        expected = Gas(_TEMPERATURES_EXPECTED).converted()
        self._prepared = _native.Model(lines, fixed | expected.options)
        self._lines, self._fixed, self._layout = lines, fixed, layout
        self._options = fixed | {"grid": None, "resolution": None}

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
        broadeners: Mapping[str, ArrayLike] | str | None = None,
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
            broadeners: Other shares of the gases that the list was read with, which add up to 1
                and broadcast like the other conditions, as in `{"H2": [0.8, 0.9], "He": [0.2, 0.1]}`.
        """
        gas = Gas(
            temperature, pressure, self_fraction, mole_fraction, quantity, path_length, broadeners
        ).converted()
        values, notes = self._prepared.compute(self._options | gas.options)
        self._tell_once(notes)
        return self._layout.spectrum(self._prepared.points(), values, gas)

    def derivatives(
        self,
        *,
        with_respect_to: Sequence[str] | str = ("temperature", "pressure"),
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        self_fraction: ArrayLike | None = None,
        mole_fraction: ArrayLike | Mapping[str, ArrayLike] | None = None,
        quantity: Literal[
            "cross_section", "absorption_coefficient", "transmittance"
        ] = "cross_section",
        path_length: float | str | None = None,
        broadeners: Mapping[str, ArrayLike] | str | None = None,
    ) -> tuple[Spectrum, dict[str, Any]]:
        """Return the `Spectrum` of a call with the same keywords, and its analytic derivatives.

        Each derivative has the shape of the values. It is per K, per atm, per cm or per unit of
        fraction, whatever unit the condition was given in. The CPU computes them, also for a model
        on a GPU.

        Args:
            with_respect_to: Any of "temperature", "pressure", "self_fraction", "mole_fraction" and
                "path_length", which are the keys of the result. If `mole_fraction` is a mapping,
                so is its derivative; "mole_fraction:CO" asks for that of one molecule alone.

        Raises:
            ValueError: The model gives k-coefficients, or has your own lines or lines with a shape
                beyond Voigt; or the spectrum does not depend on one of the names.

        Example:
            >>> import voigt_gpu
            >>> model = voigt_gpu.Model(voigt_gpu.sample(), range=(2000, 2250), step=0.01)
            >>> spectrum, slopes = model.derivatives(temperature=[250, 300])
            >>> slopes["temperature"].shape
            (2, 25001)
        """
        gas = Gas(
            temperature, pressure, self_fraction, mole_fraction, quantity, path_length, broadeners
        ).converted()
        molecules = list(mole_fraction) if isinstance(mole_fraction, Mapping) else []
        places = _places(with_respect_to, molecules)
        parameters = _parameters(places)
        values, found, notes = self._prepared.derivatives(self._options | gas.options, parameters)
        self._tell_once(notes)
        points = self._prepared.points()
        slopes: dict[str, Any] = {}
        for (name, key), slope in zip(places, found, strict=True):
            arranged = self._layout.arranged(slope, len(points), gas)
            slopes[name] = arranged if key is None else slopes.get(name, {}) | {key: arranged}
        return self._layout.spectrum(points, values, gas), slopes

    def _channels(
        self, gas: GasOptions, places: list[tuple[str, str | None]]
    ) -> tuple[list[NDArray[np.float64]], Notes]:
        """The bare values and then each derivative, with notes that have not been told."""
        options, slopes = self._options | gas.options, list[NDArray[np.float64]]()
        if places:
            values, slopes, notes = self._prepared.derivatives(options, _parameters(places))
        else:
            values, notes = self._prepared.compute(options)
        points = len(self._prepared.points())
        return [self._layout.arranged(x, points, gas) for x in [values, *slopes]], notes

    def path(
        self,
        *,
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        mole_fraction: ArrayLike | Mapping[str, ArrayLike],
        path_length: ArrayLike,
        quantity: PathQuantity = "transmittance",
        background: NumberOrTable | None = None,
        extra_depth: NumberOrTable = 0.0,
        self_fraction: ArrayLike | None = None,
        broadeners: Mapping[str, ArrayLike] | str | None = None,
        shift: ArrayLike = 0.0,
        velocity: ArrayLike = 0.0,
    ) -> Spectrum:
        """Return the `Spectrum` of light that has crossed some homogeneous layers.

        The layers lie along the last axis of the conditions, from the far end to the observer. Any
        axes before it give a path each. The model's slit or bin means act on the final quantity.
        The conditions mean what they do in a call of the model.

        Args:
            path_length: The length of the path within each layer, in cm or with a unit.
            quantity: The optical depth, the transmittance, or the radiance in W/(m2 sr cm-1) of
                gas in local thermodynamic equilibrium.
            background: For a radiance, the temperature of a black body behind the path, or a tuple
                of wavenumbers and radiances. By default there is none.
            extra_depth: An optical depth that is added to each layer's, and emits as the layer
                does. It broadcasts like the conditions, or is a tuple of wavenumbers and depths,
                whose last axis is along those wavenumbers.
            shift: Moves each path's spectrum up against the slit, in cm-1.
            velocity: The speed at which each path recedes from the slit, in km/s.

        Example:
            >>> import voigt_gpu
            >>> model = voigt_gpu.Model(voigt_gpu.sample(), range=(2100, 2200), step=0.01)
            >>> air = dict(temperature=[280, 230], pressure=[0.8, 0.3], path_length="5km")
            >>> model.path(**air, mole_fraction=1e-7, quantity="radiance").values.shape
            (10001,)
        """
        gas = Gas(temperature, pressure, self_fraction, mole_fraction, quantity, None, broadeners)
        routes = Routes(gas, path_length, extra_depth, background, shift, velocity)
        spectrum, _, notes = self._along(routes, [])
        self._tell_once(notes)
        return spectrum

    def path_derivatives(
        self,
        *,
        with_respect_to: Sequence[str] | str = ("temperature", "pressure"),
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        mole_fraction: ArrayLike | Mapping[str, ArrayLike],
        path_length: ArrayLike,
        quantity: PathQuantity = "transmittance",
        background: NumberOrTable | None = None,
        extra_depth: NumberOrTable = 0.0,
        self_fraction: ArrayLike | None = None,
        broadeners: Mapping[str, ArrayLike] | str | None = None,
        shift: ArrayLike = 0.0,
        velocity: ArrayLike = 0.0,
    ) -> tuple[Spectrum, dict[str, Any]]:
        """Return the `Spectrum` that `path` gives for the same keywords, and its derivatives.

        Each has an axis for the layers before that of the grid, so these are the weighting
        functions of a retrieval. Those by the shift and the velocity have the shape of the values.

        Args:
            with_respect_to: The names that `derivatives` takes and, with a slit, "shift" and
                "velocity".
        """
        gas = Gas(temperature, pressure, self_fraction, mole_fraction, quantity, None, broadeners)
        routes = Routes(gas, path_length, extra_depth, background, shift, velocity)
        molecules = list(mole_fraction) if isinstance(mole_fraction, Mapping) else []
        spectrum, slopes, notes = self._along(routes, _places(with_respect_to, molecules))
        self._tell_once(notes)
        return spectrum, slopes

    def _along(
        self, routes: Routes, places: list[tuple[str, str | None]]
    ) -> tuple[Spectrum, dict[str, Any], Notes]:
        parameters = _parameters(places)
        points, notes = self._prepared.points(), []
        layers = [() if name in ("shift", "velocity") else (routes.layers,) for name in parameters]
        values, *found = (np.empty((*routes.shape, *own, len(points))) for own in [(), *layers])
        for index, gas, rest in routes:
            values[index], own, told = _native.path(
                self._prepared, self._options | gas, rest, parameters
            )
            for array, slope in zip(found, own, strict=True):
                array[index] = slope.reshape(array[index].shape)
            notes += told
        slopes: dict[str, Any] = {}
        for (name, key), array in zip(places, found, strict=True):
            arranged = array[..., self._layout.order]
            slopes[name] = arranged if key is None else slopes.get(name, {}) | {key: arranged}
        whole = routes.gas._replace(shape=routes.shape, conditions={}, as_given={})
        # Each layer may have a warning of its own, which differs only in its numbers.
        distinct = list({_kind(note): note for note in notes}.values())
        return self._layout.spectrum(points, values, whole), slopes, distinct

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "lines": self._lines.state(),
            "fixed": self._fixed,
            "order": self._layout.order,
            "meaning": vars(self._layout.meaning),
            "told": sorted(self._told),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _FORMAT:
            raise ValueError("this model was pickled by a later version of voigt_gpu")
        # The first pickles said only whether the grid was reversed.
        order = state.get("order", slice(None, None, -1 if state.get("is_reversed") else 1))
        layout = Layout(order, Meaning(**state["meaning"]))
        self._set_up(_native.Loaded(state["lines"]), state["fixed"], layout)
        self._told = set(state["told"])

    def _tell_once(self, notes: Notes) -> None:
        """For a public method to call. A warning that is raised as an error does not count."""
        report([note for note in notes if _kind(note) not in self._told], depth=2)
        self._told.update(map(_kind, notes))


def _places(names: Sequence[str] | str, molecules: list[str]) -> list[tuple[str, str | None]]:
    """Where each derivative goes in the result: under a name and, in a mixture, a molecule."""
    places: list[tuple[str, str | None]] = []
    for name in [names] if isinstance(names, str) else names:
        if not isinstance(name, str):
            raise TypeError(f"with_respect_to takes the names of conditions, not {name!r}")
        is_mixture = name == "mole_fraction" and molecules
        places += [(name, molecule) for molecule in molecules] if is_mixture else [(name, None)]
    return list(dict.fromkeys(places))


def _parameters(places: list[tuple[str, str | None]]) -> list[str]:
    return [name if key is None else f"{name}:{key}" for name, key in places]


def _kind(note: tuple[bool, str]) -> tuple[bool, str]:
    """A note without the widths and counts in it, which change with the conditions."""
    is_warning, message = note
    return is_warning, _NUMBER.sub("", message).replace("points", "point").replace("lines", "line")
