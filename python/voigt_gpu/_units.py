"""Arguments that carry a unit (as text, or of astropy or pint) or named dimensions (xarray).

None of these libraries is imported: whoever has such an argument has imported it already.
"""

import re
import sys
from typing import Any

import numpy as np

from . import _native

WAVENUMBER = "1/cm"
ATM = "atm"
PASCALS_PER_ATM = 101_325.0
# How the `units` attribute of an xarray may spell our own unit, in lower case.
SPELLINGS = {
    ATM: {"atm", "atmosphere", "atmospheres"},
    "K": {"k", "kelvin", "kelvins", "degk"},
    WAVENUMBER: {"1/cm", "cm-1", "cm^-1", "cm**-1", "cm^{-1}", "cm⁻¹", "/cm", "wavenumber"},
}


class UnreadableText(TypeError, ValueError):
    """Text that is no number with a unit. The first releases raised `TypeError` for any text."""


def unreadable(name: str, text: Any, reason: Exception) -> UnreadableText:
    return UnreadableText(
        f"{name} takes a real number, or text with a unit, not {text!r}: {reason}"
    )


def unit_of(value: Any) -> Any:
    """The unit of a quantity, or of the first quantity in a list; otherwise None."""
    value = _unwrapped(value)
    if isinstance(value, list | tuple):
        units = (unit_of(item) for item in value if not isinstance(item, float | int))
        return next((unit for unit in units if unit is not None), None)
    if hasattr(value, "to") or hasattr(value, "rescale"):
        return getattr(value, "unit", getattr(value, "units", None))
    return None


def in_unit(name: str, value: Any, unit: Any, *, is_position: bool = False) -> Any:
    """`value` as bare numbers in `unit`, which is None if no unit applies. Bare numbers pass."""
    if unit_of(value) is None:
        _refuse_label(name, value, unit)
        return value
    value = _unwrapped(value)
    if isinstance(value, list | tuple):
        if any(unit_of(item) is None for item in value):
            raise ValueError(f"{name} has numbers both with and without a unit")
        return [in_unit(name, item, unit, is_position=is_position) for item in value]
    if unit is None:
        raise ValueError(f"{name} is in {unit_of(value)}, but the lines' centres have no unit")
    # astropy knows the atmosphere only among its optional units.
    is_atm = isinstance(unit, str) and unit == ATM
    try:
        bare = _converted(value, "Pa" if is_atm else unit, is_position)
    except (AttributeError, TypeError, ValueError) as error:
        wanted = str(unit) or "a pure number"
        raise ValueError(f"{name} in {unit_of(value)} cannot be converted to {wanted}") from error
    return bare / PASCALS_PER_ATM if is_atm else bare


def from_text(name: str, value: Any, unit: str) -> Any:
    """`value`, with any text in it read as the command reads it: "1bar", or "1bar,2bar"."""
    if isinstance(value, str):
        try:
            numbers = [_native.parse_number(item, unit) for item in value.split(",")]
        except ValueError as error:
            raise unreadable(name, value, error) from None
        return numbers if len(numbers) > 1 else numbers[0]
    if isinstance(value, list | tuple):
        return [from_text(name, item, unit) for item in value]
    return from_text(name, value.tolist(), unit) if _is_array_of_text(value) else value


def as_given(value: Any, unit: str) -> dict[float, str]:
    """For each number in `value` that has a unit: its size in `unit`, and how it was written."""
    if isinstance(value, list | tuple) or _is_array_of_text(value):
        items = (item for item in value if not isinstance(item, float | int))
        return {size: text for item in items for size, text in as_given(item, unit).items()}
    if isinstance(value, str):
        found = (re.fullmatch(r"(.*[\d.])\s*([^\d.]+)", item.strip()) for item in value.split(","))
        return {_native.parse_number(m[0], unit): f"{m[1]} {_shown(m[2])}" for m in found if m}
    if unit_of(value) is None:
        return {}
    quantity, symbol = _unwrapped(value), _shown(symbol_of(value))
    numbers = np.ravel(quantity.magnitude if hasattr(quantity, "m_as") else quantity.value)
    pairs = zip(np.ravel(in_unit("", value, unit)).tolist(), numbers, strict=True)
    return {size: f"{number:.7g} {symbol}" for size, number in pairs}


def symbol_of(value: Any) -> str:
    """The short name of a quantity's unit."""
    unit = unit_of(value)
    return str(unit) if hasattr(unit, "to_string") else f"{unit:~}"


def position(name: str, value: Any, unit: Any) -> Any:
    """As `in_unit`, but wavelengths, frequencies and energies convert to each other too."""
    return in_unit(name, value, unit, is_position=True)


def is_wavelength(value: Any) -> bool:
    try:
        return unit_of(value) is not None and in_unit("", value, "cm") is not None
    except ValueError:
        return False


def by_dimension(arguments: list[Any], arrays: list[Any]) -> list[Any]:
    """The arguments' `arrays`, with xarray's axes placed by name, in order of first appearance."""
    named = [argument for argument in arguments if _has_dimensions(argument)]
    order = list(dict.fromkeys(name for argument in named for name in argument.dims))
    labels: dict[Any, Any] = {}
    for argument in named:
        for name, index in argument.indexes.items():
            if not labels.setdefault(name, index).equals(index):
                raise ValueError(f"the conditions have different coordinates along {name!r}")

    def placed(array: Any, dimensions: tuple[Any, ...]) -> Any:
        axes = [dimensions.index(name) for name in order if name in dimensions]
        lacking = tuple(axis for axis, name in enumerate(order) if name not in dimensions)
        return np.expand_dims(np.asarray(array).transpose(axes), lacking)

    pairs = zip(arguments, arrays, strict=True)
    return [placed(x, given.dims) if _has_dimensions(given) else x for given, x in pairs]


def _is_array_of_text(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "U" and value.ndim > 0


def _shown(symbol: str) -> str:
    return "°C" if symbol in ("C", "c", "degC", "deg_C") else symbol


def _has_dimensions(value: Any) -> bool:
    return hasattr(value, "dims") and hasattr(value, "coords")


def _unwrapped(value: Any) -> Any:
    """The quantity inside an xarray, or inside a pandas column of pint's type."""
    if _has_dimensions(value):
        return value.data
    if hasattr(getattr(value, "dtype", None), "units"):
        return getattr(getattr(value, "array", value), "quantity", value)
    return value


def _converted(value: Any, unit: Any, is_position: bool) -> Any:
    if hasattr(value, "m_as"):
        return value.to(unit, *["spectroscopy"] * is_position).magnitude
    astropy = sys.modules.get("astropy.units")
    if astropy is None or not hasattr(value, "unit"):
        raise TypeError("only the quantities of astropy and pint are converted")
    laws = astropy.spectral() if is_position else astropy.temperature()
    return astropy.Quantity(value, dtype=float).to_value(unit, laws)


def _refuse_label(name: str, value: Any, unit: Any) -> None:
    """An xarray from netCDF names its unit in text, which nothing here can convert."""
    label = value.attrs.get("units") if _has_dimensions(value) else None
    spellings = SPELLINGS.get(unit) if isinstance(unit, str) else None
    if label and spellings and str(label).strip().lower() not in spellings:
        raise ValueError(f"{name} is labelled {label!r}: give it in {unit}, or as a quantity")
