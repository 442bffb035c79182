"""The arguments that may differ between the calls of a `Model`."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._lines import floats, number, shares
from ._units import ATM, as_given, by_dimension, from_text, in_unit

Columns: TypeAlias = dict[str, NDArray[np.float64]]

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
    # Not the `broadeners` with which the list is read, but other shares of them.
    broadener_shares: Any = None

    def converted(self) -> GasOptions:
        if not isinstance(self.quantity, str):
            raise TypeError(f"quantity is given by its name, as text, not as {self.quantity!r}")
        arrays, named, gases = self._arrays()
        shape = next(
            (array.shape for group in (arrays, named, gases) for array in group.values()), ()
        )
        text = self.broadener_shares if isinstance(self.broadener_shares, str) else None
        length = number("path_length", from_text("path_length", self.path_length, "cm"), "cm")
        options = {
            "conditions": _rows(arrays, named, text or gases),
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
        if text or gases:
            conditions["broadeners"] = text or {name: kept(array) for name, array in gases.items()}
        if length is not None:
            conditions["path_length"] = length
        written = {name: as_given(getattr(self, name), unit) for name, unit in UNITS.items()}
        return GasOptions(shape, options, conditions, written)

    def _arrays(self) -> tuple[Columns, Columns, Columns]:
        """The plain conditions, the named mole fractions and the broadeners, all of one shape."""
        is_named = isinstance(self.mole_fraction, Mapping)
        named = dict(self.mole_fraction) if is_named else {}
        if not isinstance(self.broadener_shares, Mapping | str | None):
            raise TypeError(
                f"broadeners is a name or a mapping to fractions, not {self.broadener_shares!r}"
            )
        gases = dict(self.broadener_shares) if isinstance(self.broadener_shares, Mapping) else {}
        for kind, group in [("mole fraction", named), ("share", gases)]:
            for name, share in group.items():
                if share is None:
                    raise TypeError(f"the {kind} of {name} must be a number, not None")
        plain = {name: from_text(name, getattr(self, name), unit) for name, unit in UNITS.items()}
        plain["self_fraction"] = self.self_fraction
        plain["mole_fraction"] = None if is_named else self.mole_fraction
        plain = {name: argument for name, argument in plain.items() if argument is not None}
        given = [*plain.items(), *named.items(), *gases.items()]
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
        each = iter(arrays)
        return (
            {name: next(each) for name in plain},
            {name: next(each) for name in named},
            {name: next(each) for name in gases},
        )


def broadcast(arrays: list[ArrayLike]) -> list[NDArray[np.float64]]:
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    return [np.broadcast_to(floats(array), shape) for array in arrays]


def _rows(arrays: Columns, named: Columns, gases: Columns | str) -> list[tuple[Any, ...]]:
    """The five conditions of each spectrum; none if no condition is given."""
    columns: dict[str, list[Any]] = {name: x.ravel().tolist() for name, x in arrays.items()}
    if "mole_fraction" in columns:
        columns["mole_fraction"] = list(map(repr, columns["mole_fraction"]))
    if named:
        columns["mole_fraction"] = _each_as_text(named)
    if isinstance(gases, str):
        columns["broadeners"] = [gases] * max(map(len, columns.values()), default=1)
    elif gases:
        columns["broadeners"] = _each_as_text(gases)
    absent = [None] * max(map(len, columns.values()), default=0)
    names = ["temperature", "pressure", "self_fraction", "mole_fraction", "broadeners"]
    return list(zip(*(columns.get(name, absent) for name in names), strict=True))


def _each_as_text(fractions: Columns) -> list[str]:
    rows = zip(*(array.ravel().tolist() for array in fractions.values()), strict=True)
    return [shares(dict(zip(fractions, row, strict=True))) for row in rows]
