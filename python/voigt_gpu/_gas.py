"""The arguments that may differ between the calls of a `Model`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._lines import floats, number, shares
from ._units import ATM, as_given, by_dimension, from_text, in_unit

MAX_SPECTRA = 1_000_000
UNITS = {"temperature": "K", "pressure": ATM}


class GasOptions(NamedTuple):
    """A `Gas` as the native module takes it, and as its `Spectrum` will tell it."""

    shape: tuple[int, ...]
    options: dict[str, Any]
    conditions: dict[str, Any]
    as_given: dict[str, dict[float, str]]


class Gas(NamedTuple):
    """The conditions and the quantity, as the user gave them."""

    temperature: Any = None
    pressure: Any = None
    self_fraction: Any = None
    mole_fraction: Any = None
    quantity: Any = "cross_section"
    path_length: Any = None

    def converted(self) -> GasOptions:
        if not isinstance(self.quantity, str):
            raise TypeError(f"quantity is given by its name, as text, not as {self.quantity!r}")
        arrays, named = self._arrays()
        shape = next((array.shape for array in [*arrays.values(), *named.values()]), ())
        length = number("path_length", from_text("path_length", self.path_length, "cm"), "cm")
        options = {
            "conditions": _rows(arrays, named),
            "quantity": _native.quantity_name(self.quantity),
            "path_length": length,
        }

        def kept(array: ArrayLike) -> Any:
            """A copy, since the user may change the array later."""
            return np.full(shape, array) if shape else np.asarray(array).item()

        usual = dict(zip(UNITS, _native.usual_conditions(), strict=True))
        conditions = {name: kept(array) for name, array in (usual | arrays).items()}
        if named:
            conditions["mole_fraction"] = {name: kept(array) for name, array in named.items()}
        if length is not None:
            conditions["path_length"] = length
        written = {name: as_given(getattr(self, name), unit) for name, unit in UNITS.items()}
        return GasOptions(shape, options, conditions, written)

    def _arrays(self) -> tuple[dict[str, NDArray[np.float64]], dict[str, NDArray[np.float64]]]:
        """The conditions that are given, and the mole fractions by name, all of one shape."""
        is_named = isinstance(self.mole_fraction, Mapping)
        named = dict(self.mole_fraction) if is_named else {}
        for name, share in named.items():
            if share is None:
                raise TypeError(f"the mole fraction of {name} must be a number, not None")
        plain = {name: from_text(name, getattr(self, name), unit) for name, unit in UNITS.items()}
        plain["self_fraction"] = self.self_fraction
        plain["mole_fraction"] = None if is_named else self.mole_fraction
        plain = {name: argument for name, argument in plain.items() if argument is not None}
        given = [*plain.items(), *named.items()]
        for name, argument in given:
            if isinstance(argument, str):
                raise TypeError(f"{name} takes numbers, not the text {argument!r}")
        bare = [in_unit(name, argument, UNITS.get(name, "")) for name, argument in given]
        arrays = broadcast(by_dimension([argument for _, argument in given], bare))
        if arrays and not 1 <= arrays[0].size <= MAX_SPECTRA:
            raise ValueError(
                f"temperature, pressure and the fractions must give 1 to {MAX_SPECTRA} spectra, "
                f"but they broadcast to the shape {arrays[0].shape}"
            )
        first, rest = arrays[: len(plain)], arrays[len(plain) :]
        return dict(zip(plain, first, strict=True)), dict(zip(named, rest, strict=True))


def broadcast(arrays: list[ArrayLike]) -> list[NDArray[np.float64]]:
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    return [np.broadcast_to(floats(array), shape) for array in arrays]


def _rows(
    arrays: dict[str, NDArray[np.float64]], named: dict[str, NDArray[np.float64]]
) -> list[tuple[Any, ...]]:
    """The four conditions of each spectrum; none if no condition is given."""
    rows = []
    columns = (array.ravel().tolist() for array in [*arrays.values(), *named.values()])
    for numbers in zip(*columns, strict=True):
        row = dict(zip(arrays, numbers, strict=False))
        mixture = repr(row["mole_fraction"]) if "mole_fraction" in row else None
        if named:
            mixture = shares(dict(zip(named, numbers[len(arrays) :], strict=True)))
        rows.append((*map(row.get, ["temperature", "pressure", "self_fraction"]), mixture))
    return rows
