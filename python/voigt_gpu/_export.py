"""A `Spectrum` for other programs: as a file, and as an xarray."""

import importlib
import os
import tempfile
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._result import Spectrum

UNITS = {"temperature": "K", "pressure": "atm", "path_length": "cm"}


def optional(module: str, purpose: str) -> Any:
    """A module that this package does not require."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"{purpose} needs {package}: pip install {package}") from error


def save(spectrum: "Spectrum", path: str) -> None:
    extension = os.path.splitext(path)[1].lower()
    if extension not in (".csv", ".npy", ".nc"):
        raise ValueError(f"cannot write {path}: its name must end in .csv, .npy or .nc")
    # A failure must not spoil a file that is there already.
    target = os.path.realpath(path)
    try:
        scratch = tempfile.TemporaryDirectory(prefix=".voigt-", dir=os.path.dirname(target))
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    with scratch as folder:
        whole = os.path.join(folder, f"spectrum{extension}")
        if extension == ".nc":
            data_array(spectrum).to_netcdf(whole)
        elif extension == ".npy":
            np.save(whole, _rows(spectrum))
        else:
            with open(whole, "w", encoding="ascii", newline="") as file:
                file.write(",".join(["wavenumber", *_headings(spectrum)]) + "\n")
                file.writelines(",".join(map(repr, row.tolist())) + "\n" for row in _rows(spectrum))
        os.replace(whole, target)


def data_array(spectrum: "Spectrum") -> Any:
    xarray = optional("xarray", "to_xarray(), or a .nc file,")
    conditions = dict(spectrum.conditions)
    for key in ("mole_fraction", "broadeners"):
        if isinstance(conditions.get(key), dict):
            conditions |= {f"{key}_{name}": share for name, share in conditions.pop(key).items()}
    varying = {name: _varying_axes(np.asarray(value)) for name, value in conditions.items()}

    count = np.ndim(spectrum.values) - (1 if spectrum.g is None else 2)
    dimensions: list[str] = []
    for axis in range(count):
        along = [name for name, axes in varying.items() if axis in axes]
        is_alone = len(along) == 1 and varying[along[0]] == [axis]
        name = along[0] if is_alone else "layer"
        dimensions.append(f"{name}_{axis}" if name in dimensions else name)

    coordinates: dict[str, Any] = {}
    for name, axes in varying.items():
        part = tuple(slice(None) if axis in axes else 0 for axis in range(count))
        value = np.asarray(conditions[name])
        numbers = value[part] if value.ndim else value
        coordinates[name] = ([dimensions[k] for k in axes], numbers, _units(UNITS.get(name, "1")))
    grid_unit = None if spectrum.unit is None else "cm-1"
    coordinates["wavenumber"] = ("wavenumber", spectrum.wavenumber, _units(grid_unit))
    if (wavelength := spectrum.wavelength) is not None:
        coordinates["wavelength"] = ("wavenumber", wavelength, _units("um"))
    dimensions.append("wavenumber")
    if spectrum.g is not None:
        coordinates |= {"g": spectrum.g, "weight": ("g", spectrum.weights)}
        dimensions.append("g")
    name = spectrum.quantity or "values"
    return xarray.DataArray(spectrum.values, coordinates, dimensions, name, _units(spectrum.unit))


def _units(unit: str | None) -> dict[str, str]:
    return {} if unit is None else {"units": unit}


def _varying_axes(array: NDArray[np.float64]) -> list[int]:
    return [axis for axis in range(array.ndim) if np.ptp(array, axis).any()]


def _rows(spectrum: "Spectrum") -> NDArray[np.float64]:
    """One for each point: the point, then its value in each spectrum and at each g."""
    by_point = np.moveaxis(spectrum.values, -1 if spectrum.g is None else -2, 0)
    columns = by_point.reshape(len(spectrum.wavenumber), -1)
    return np.ascontiguousarray(np.column_stack([spectrum.wavenumber, columns]))


def _headings(spectrum: "Spectrum") -> list[str]:
    name, conditions = spectrum.quantity or "values", spectrum.conditions
    count = int(np.prod(np.shape(spectrum.values)[: -1 if spectrum.g is None else -2]))
    if count == 1:
        names = [name]
    elif conditions:
        kelvins, atmospheres = (
            [np.format_float_positional(x, trim="-") for x in np.ravel(conditions[key])]
            for key in ("temperature", "pressure")
        )
        names = [f"{name}_{t}K_{p}atm" for t, p in zip(kelvins, atmospheres, strict=True)]
    else:
        names = [f"{name}_{index}" for index in range(count)]
    return names if spectrum.g is None else [f"{n}_g{g:.8f}" for n in names for g in spectrum.g]
