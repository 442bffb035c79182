"""The arguments of `Model.path`, broadcast into paths that the native module takes one by one."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._gas import Gas
from ._lines import floats
from ._units import WAVENUMBER, from_text, in_unit, position

PathQuantity: TypeAlias = Literal["optical_depth", "transmittance", "radiance"]
NumberOrTable: TypeAlias = ArrayLike | tuple[ArrayLike, ArrayLike]


class _Given(NamedTuple):
    """Numbers or, if there are `points`, tables along the last axis of `values`."""

    values: NDArray[np.float64]
    points: NDArray[np.float64] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape if self.points is None else self.values.shape[:-1]

    def at(self, shape: tuple[int, ...], index: tuple[int, ...]) -> Any:
        if self.points is None:
            return float(np.broadcast_to(self.values, shape)[index])
        return self.points, np.broadcast_to(self.values, (*shape, len(self.points)))[index]


def _numbers(name: str, value: Any, unit: str) -> _Given:
    if value is None:
        raise TypeError(f"{name} takes numbers, not None")
    may_be_text = unit in ("K", "cm", WAVENUMBER)
    return _Given(
        floats(in_unit(name, from_text(name, value, unit) if may_be_text else value, unit))
    )


def _numbers_or_table(name: str, value: Any, unit: str, table_unit: str) -> _Given:
    if not (isinstance(value, tuple) and len(value) == 2 and np.ndim(value[0]) > 0):
        return _numbers(name, value, unit)
    points = floats(position(name, value[0], WAVENUMBER))
    values = floats(in_unit(name, value[1], table_unit))
    if points.ndim != 1 or values.shape[-1:] != points.shape:
        raise ValueError(
            f"a table for {name} is (wavenumbers, values), with the wavenumbers along the last "
            f"axis of the values, but the shapes are {points.shape} and {values.shape}"
        )
    return _Given(values, points)


class Routes:
    """Any number of paths, with the same number of layers."""

    def __init__(
        self, gas: Gas, length: Any, extra_depth: Any, background: Any, shift: Any, velocity: Any
    ) -> None:
        self.gas = gas.converted()
        if not self.gas.options["conditions"]:
            raise ValueError("a path needs a mole fraction")
        self._lengths = _numbers("path_length", length, "cm")
        self._extra = _numbers_or_table("extra_depth", extra_depth, "", "")
        self._whole = {
            "shift": _numbers("shift", shift, WAVENUMBER),
            "velocity": _numbers("velocity", velocity, "km/s"),
        }
        if background is not None:
            self._whole["background"] = _numbers_or_table(
                "background", background, "K", "W * cm / (m**2 * sr)"
            )
        shapes = [self.gas.shape, self._lengths.shape, self._extra.shape]
        try:
            whole = np.broadcast_shapes(*shapes, *((*x.shape, 1) for x in self._whole.values()))
        except ValueError:
            raise ValueError(
                "the layers lie along the last axis of the conditions, path_length and extra_depth, "
                f"whose shapes are {', '.join(map(str, shapes))}; these must broadcast, and the "
                "background, shift and velocity with their other axes"
            ) from None
        self.shape, self.layers = whole[:-1], whole[-1]

    def __iter__(self) -> Iterator[tuple[tuple[int, ...], dict[str, Any], dict[str, Any]]]:
        """The index of each path, the options for its gas, and the rest of it."""
        shape, rows = (*self.shape, self.layers), self.gas.options["conditions"]
        places = np.broadcast_to(np.arange(len(rows)).reshape(self.gas.shape), shape)
        for index in np.ndindex(self.shape):
            layers = [(*index, layer) for layer in range(self.layers)]
            rest: dict[str, Any] = {
                "lengths": [self._lengths.at(shape, layer) for layer in layers],
                "extra_depths": [self._extra.at(shape, layer) for layer in layers],
                "background": None,
            }
            rest |= {name: given.at(self.shape, index) for name, given in self._whole.items()}
            yield index, self.gas.options | {"conditions": [rows[i] for i in places[index]]}, rest
