"""What JAX and PyTorch share: a model's call as a function of plain arrays, with its slopes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._gas import UNITS, Gas
from ._lines import floats, number, report
from ._model import Model
from ._path import Routes
from ._units import from_text, in_unit

Array: TypeAlias = NDArray[np.float64]
# A condition's name and, within a mapping, the molecule or the gas.
Key: TypeAlias = tuple[str, str | None]
Tensor = TypeVar("Tensor")

SECOND_DERIVATIVE = (
    "a voigt_gpu model has first derivatives only: for a fit's curvature, use J.T @ J, "
    "where J is the Jacobian"
)
_UNITS = UNITS | {"path_length": "cm", "shift": "1/cm"}
# What a path has once, and not for each layer.
_MOVES = ("shift", "velocity")
# Conditions that every list allows, under which a refusal must have some other cause.
_HARMLESS = {"temperature": 296.0, "pressure": 1.0, "path_length": 1.0}
_TRACE = 1e-6
# The relative size of the residuals whose squares a fit should be able to hold.
_RESIDUAL = 1e-7


class TracedModel(Model, ABC, Generic[Tensor]):
    """A model whose call takes and returns a framework's arrays."""

    def __call__(  # type: ignore[override]
        self,
        *,
        temperature: Any = None,
        pressure: Any = None,
        self_fraction: Any = None,
        mole_fraction: Any = None,
        quantity: str = "cross_section",
        path_length: Any = None,
        broadeners: Any = None,
        scale: float = 1.0,
        log: bool = False,
    ) -> Tensor:
        """Return the values alone. Their points are the model's `wavenumber`.

        The keywords are those of `voigt_gpu.Model`, and `path_length` broadcasts too. A spectrum
        whose conditions are out of range is NaN, and the first such gives a `SpectrumWarning`.

        Args:
            scale: A constant that multiplies the values before they are rounded, such as a column
                density. Without one, cross-sections and their slopes can underflow in float32.
            log: Return the natural logarithm of the scaled values.
        """
        given = {
            "temperature": temperature,
            "pressure": pressure,
            "self_fraction": self_fraction,
            "mole_fraction": mole_fraction,
            "path_length": path_length,
            "broadeners": broadeners,
        }
        return self._trace(*_split(self, given, Result(quantity, scale, log)))

    def path(  # type: ignore[override]
        self,
        *,
        quantity: str = "transmittance",
        background: Any = None,
        extra_depth: Any = 0.0,
        scale: float = 1.0,
        log: bool = False,
        **conditions: Any,
    ) -> Tensor:
        """Return the values of `voigt_gpu.Model.path`, whose keywords it takes.

        They can be differentiated by each layer's conditions and length, and by the shift and the
        velocity. The background and the extra depth are constants, and the same for every path.
        `scale` and `log` are as in a call of the model.
        """
        if unknown := conditions.keys() - {*Gas._fields[:4], "path_length", "broadeners", *_MOVES}:
            raise TypeError(f"path takes no keyword {min(unknown)!r}")
        given = {"broadeners": None} | conditions
        call, numbers = _split(self, given, Result(quantity, scale, log))
        pairs = list(zip(call.keys, numbers, strict=True))
        counts = (np.shape(x)[-1:] for (name, _), x in pairs if name not in _MOVES)
        (count,) = np.broadcast_shapes((1,), *counts)
        # Each layer's number is an argument of its own, whose slope is then one spectrum.
        keys, layers, columns = [], [], []
        for key, x in pairs:
            has_layers = key[0] not in _MOVES and np.shape(x) != ()
            for layer in range(1 if key[0] in _MOVES else count):
                keys.append(key)
                layers.append(layer)
                columns.append(x[..., layer % np.shape(x)[-1]] if has_layers else x)
        routes = partial(Routes, extra_depth=extra_depth, background=background)
        whole = PathCall(self, tuple(keys), call.broadeners, call.result, tuple(layers), routes)
        return self._trace(whole, columns)

    @abstractmethod
    def _is_own(self, value: Any) -> bool:
        """Whether this is one of the framework's arrays."""

    @abstractmethod
    def _trace(self, call: "Call", numbers: Sequence[Any]) -> Tensor:
        """The values, computed so that the framework can differentiate them."""

    @cached_property
    def wavenumber(self) -> Array:
        """The points to which the values belong, in cm-1, as a NumPy array."""
        return self._prepared.points()[self._layout.order]

    @cached_property
    def _allowed(self) -> set[object]:
        """The kinds of call that the engine has been seen to accept."""
        return set()

    def _warn_once(self, kind: str, message: str) -> None:
        if (True, kind) not in self._told:
            report([(True, message)])
            self._told.add((True, kind))


class Result(NamedTuple):
    """What the caller wants back."""

    quantity: str
    scale: float
    log: bool


@dataclass(frozen=True)
class Call:
    """All of a model's call but its numbers, which come as one array for each of `keys`."""

    model: TracedModel[Any]
    keys: tuple[Key, ...]
    broadeners: str | None
    result: Result

    @property
    def shape(self) -> tuple[int, ...]:
        """That of one spectrum."""
        points, g = len(self.model.wavenumber), self.model._layout.meaning.g
        return (points,) if g is None else (points, len(g))

    def check(self, wanted: tuple[int, ...]) -> None:
        """Raise what no values of the conditions could mend, so that it never becomes NaN."""
        if any(self.keys[index][0] == "broadeners" for index in wanted):
            raise ValueError("a spectrum has no derivative with respect to the broadeners' shares")
        kind = (type(self), self.keys, self.broadeners, self.result.quantity, wanted)
        if kind not in self.model._allowed:
            gases = sum(name == "broadeners" for name, _ in set(self.keys))
            usual = _HARMLESS | {"broadeners": 1 / max(gases, 1)}
            self._compute(np.array([[usual.get(name, _TRACE) for name, _ in self.keys]]), wanted)
            self.model._allowed.add(kind)

    def evaluate(self, wanted: tuple[int, ...], tiny: float, *arrays: Any) -> list[Array]:
        """The values, and their slopes by the arrays that are `wanted`. All have one shape.

        `tiny` is the least normal number of the type to which the caller will round them.
        """
        shape = np.shape(arrays[0]) if arrays else ()
        rows = np.empty((int(np.prod(shape)), len(arrays)))
        for column, array in zip(rows.T, arrays, strict=True):
            column[:] = np.ravel(np.asarray(array))
        channels = np.full((1 + len(wanted), len(rows), *self.shape), np.nan)
        # The engine takes one path length for a batch.
        lengths = rows[:, [name == "path_length" for name, _ in self.keys]].sum(axis=1)
        groups = np.unique(lengths, return_inverse=True)[1]
        for group in np.unique(groups):
            self._fill(channels, rows, np.flatnonzero(groups == group), wanted)
        self._rescale(channels, tiny)
        return list(channels.reshape(len(channels), *shape, *self.shape))

    def _fill(
        self, channels: Array, rows: Array, chosen: NDArray[np.intp], wanted: tuple[int, ...]
    ) -> None:
        """A batch that is refused is halved until the spectra at fault stand alone."""
        try:
            found, notes = self._compute(rows[chosen], wanted)
        except ValueError as error:
            if len(chosen) == 1:
                message = f"a spectrum is NaN, as any others out of range will be: {error}"
                self.model._warn_once("out of range", message)
            else:
                for half in np.array_split(chosen, 2):
                    self._fill(channels, rows, half, wanted)
            return
        self.model._tell_once(notes)
        for channel, own in zip(channels, found, strict=True):
            channel[chosen] = own

    def _compute(
        self, rows: Array, wanted: tuple[int, ...]
    ) -> tuple[list[Array], list[tuple[bool, str]]]:
        given: dict[str, Any] = {}
        for (name, key), column in zip(self.keys, rows.T, strict=True):
            value = column[0] if name == "path_length" else column
            given[name] = value if key is None else given.get(name, {}) | {key: value}
        shares = given.pop("broadeners", self.broadeners)
        gas = Gas(**given, quantity=self.result.quantity, broadener_shares=shares).converted()
        return self.model._channels(gas, [self.keys[index] for index in wanted])

    def _rescale(self, channels: Array, tiny: float) -> None:
        values, slopes = channels[0], channels[1:]
        if self.result.log:
            # Where no line reaches, the logarithm stays at minus infinity.
            np.divide(slopes, values, out=slopes, where=values != 0)
            with np.errstate(divide="ignore", invalid="ignore"):
                values[:] = np.log(values) + np.log(self.result.scale)
            return
        channels *= self.result.scale
        # A transmittance that rounds to zero has lost nothing.
        if self.result.quantity != "transmittance" and tiny > np.finfo(float).tiny:
            sizes = abs(channels)
            largest = np.fmax.reduce(sizes[0], axis=None, initial=0)
            if 0 < largest * _RESIDUAL < np.sqrt(tiny) or np.any((sizes > 0) & (sizes < tiny)):
                self.model._warn_once(
                    "underflow",
                    f"the values reach {largest:.1e}, and some of them, their slopes or their "
                    "squares underflow in this precision: give a scale, such as a column "
                    "density, or log=True, or use float64",
                )


@dataclass(frozen=True)
class PathCall(Call):
    """A call of `path`. A key comes once for each layer, and `layers` says which that is."""

    layers: tuple[int, ...]
    routes: Callable[..., Routes]

    def _compute(
        self, rows: Array, wanted: tuple[int, ...]
    ) -> tuple[list[Array], list[tuple[bool, str]]]:
        given: dict[str, Any] = {}
        for name, key in dict.fromkeys(self.keys):
            value = rows[:, [own == (name, key) for own in self.keys]]
            given[name] = value if key is None else given.get(name, {}) | {key: value}
        shift, velocity = (np.ravel(given.pop(name, 0.0)) for name in _MOVES)
        length, shares = given.pop("path_length", None), given.pop("broadeners", self.broadeners)
        gas = Gas(**given, quantity=self.result.quantity, broadener_shares=shares)
        routes = self.routes(gas, length, shift=shift, velocity=velocity)
        if routes.shape != (len(rows),) or routes.layers != 1 + max(self.layers):
            raise ValueError(
                "here every path has the same background and extra depth, and the conditions "
                "alone give the number of layers"
            )
        places = list(dict.fromkeys(self.keys[index] for index in wanted))
        spectrum, found, notes = self.model._along(routes, places)
        channels = [spectrum.values]
        for index in wanted:
            name, key = self.keys[index]
            slopes = found[name] if key is None else found[name][key]
            channels.append(slopes if name in _MOVES else slopes[:, self.layers[index]])
        return channels, notes


def _split(
    model: TracedModel[Any], given: Mapping[str, Any], result: Result
) -> tuple[Call, Sequence[Any]]:
    """The call, and its numbers. Those that are not the framework's own lose their units here."""
    scale = number("scale", result.scale, "")
    if scale is None or not 0 < scale < np.inf:
        raise ValueError(f"the scale must be finite and above 0, not {result.scale}")
    given = dict(given)
    text = given.pop("broadeners") if isinstance(given["broadeners"], str) else None
    numbers: dict[Key, Any] = {}
    for name, value in given.items():
        if isinstance(value, Mapping) and name in ("mole_fraction", "broadeners"):
            numbers |= {(name, key): share for key, share in value.items()}
        elif value is not None and name == "broadeners":
            raise TypeError(f"broadeners is a name or a mapping to fractions, not {value!r}")
        elif value is not None:
            numbers[name, None] = from_text(name, value, _UNITS[name]) if name in _UNITS else value
    arrays = [x if model._is_own(x) else _bare(name, x) for (name, _), x in numbers.items()]
    return Call(model, tuple(numbers), text, result._replace(scale=scale)), arrays


def _bare(name: str, value: Any) -> Array | float:
    """A Python number leaves single precision single."""
    array = floats(in_unit(name, value, "km/s" if name == "velocity" else _UNITS.get(name, "")))
    return array if array.ndim else float(array)
